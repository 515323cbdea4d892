//! No command replaces one of its own inputs.

use crate::disk::refusal_to_replace;
use crate::error::Result;
use clap::{ArgMatches, Command};
use std::path::Path;

/// The flags that name a file to write.
const OUTPUTS: [&str; 2] = ["save", "out"];

/// Compares each output with every other argument, so that a flag which is added later is covered too.
pub fn spare_inputs(program: &Command, matches: &ArgMatches) -> Result<()> {
    let Some((name, matches)) = matches.subcommand() else { return Ok(()) };
    let flags = program.find_subcommand(name).into_iter().flat_map(Command::get_arguments);
    let (outputs, others): (Vec<&str>, Vec<&str>) =
        flags.map(|flag| flag.get_id().as_str()).partition(|id| OUTPUTS.contains(id));
    let values = |ids: Vec<&str>| -> Vec<&Path> {
        ids.into_iter().filter_map(|id| matches.try_get_raw(id).ok().flatten()).flatten().map(Path::new).collect()
    };
    let inputs: Vec<&Path> = values(others).into_iter().flat_map(files_in).collect();
    let is_input = |output: &&Path| inputs.iter().any(|input| same_file::is_same_file(input, output).unwrap_or(false));
    values(outputs)
        .into_iter()
        .filter(|output| output.is_file())
        .find(is_input)
        .map_or(Ok(()), |output| Err(refusal_to_replace(output)))
}

/// An argument may be a file, or have the form NAME=FILE. A pipe is none: opening it would use it up.
fn files_in(argument: &Path) -> impl Iterator<Item = &Path> {
    let named = argument.to_str().and_then(|text| text.split_once('=')).map(|(_, file)| Path::new(file));
    [argument].into_iter().chain(named).filter(|path| path.is_file())
}
