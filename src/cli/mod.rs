//! Flags → study → exhibits or JSON. The flags and JSON keys are a promise: add to them, never change them.

mod book;
mod commands;
mod curve_flags;
mod deal_flags;
mod file_flags;
mod frontier;
mod json;
mod liability;
mod market_flags;
mod matching;
mod outputs;
mod price;
mod price_flags;
mod questions;
mod renewal;
mod report;
mod slip;
mod tariff;
mod tariff_flags;
mod text;
mod treaty_flags;
mod work;

use crate::error::{Error, Topic};
use crate::exhibits::Exhibit;
use crate::study::Immediate;
use clap::{CommandFactory, FromArgMatches, Parser};
use commands::Command;
use report::Report;
use std::io::{IsTerminal, Write};
use std::process::ExitCode;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Exposure curves and per-risk pricing for reinsurance.
///
/// Amounts take 4m, 750k or 4000000; shares take 0.7 or 70%; a layer is "4m xs 2m".
#[derive(Parser)]
#[command(name = "firstloss-cli", version)]
struct Call {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object at full precision
    #[arg(long, global = true)]
    json: bool,
}

pub fn main() -> ExitCode {
    let mut program = Call::command();
    let matches = program.get_matches_mut();
    let call = Call::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let runner = Immediate::default();
    let (finished, waiting) = channel::<()>();
    let progress = runner.progress.clone();
    let ticker = std::io::stderr().is_terminal().then(|| {
        std::thread::spawn(move || {
            while waiting.recv_timeout(Duration::from_millis(300)) == Err(RecvTimeoutError::Timeout) {
                eprint!("\rWorking… {:3.0}%", 100.0 * progress.fraction().unwrap_or(0.0));
            }
            eprint!("\r{:14}\r", "");
        })
    });
    let report = outputs::spare_inputs(&program, &matches).and_then(|()| call.command.run(&runner, call.json));
    drop(finished);
    drop(ticker.map(std::thread::JoinHandle::join));
    let mut code = ExitCode::SUCCESS;
    let printed = match report {
        Ok(report) => {
            if let Some(error) = &report.refusal {
                eprintln!("error: {error}{}", hint(error));
                code = ExitCode::FAILURE;
            }
            print(report, call.json)
        }
        Err(error) => {
            eprintln!("error: {error}{}", hint(&error));
            return ExitCode::FAILURE;
        }
    };
    match printed {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            eprintln!("error: the result cannot be written: {error}.");
            ExitCode::FAILURE
        }
        _ => code,
    }
}

fn print(report: Report, json: bool) -> std::io::Result<()> {
    let mut all = Exhibit::default();
    all.note(report.notes.iter().chain(report.exhibits.iter().flat_map(|exhibit| &exhibit.notes)));
    all.notes.iter().try_for_each(|note| writeln!(std::io::stderr(), "note: {note}"))?;
    let mut out = std::io::BufWriter::new(std::io::stdout().lock());
    if json {
        json::write(&mut out, report.json, report.rows.as_deref(), all.notes)?;
    } else if report.is_unpriced() {
        report.exhibits.iter().try_for_each(|exhibit| text::write(&mut std::io::stderr(), exhibit))?;
    } else {
        report.exhibits.iter().try_for_each(|exhibit| text::write(&mut out, exhibit))?;
    }
    out.flush()
}

/// The flag that answers a question.
fn hint(error: &Error) -> &'static str {
    let Error::Question(topic, _) = error else { return "" };
    match topic {
        Topic::Sheet => " Choose with --sheet NAME.",
        Topic::Columns => " Name the column with --column ROLE=HEADER.",
        Topic::DecimalMark => " Say which with --decimal-mark point or --decimal-mark comma.",
        Topic::DateOrder => " Say which with --date-order day-first or --date-order month-first.",
        Topic::LossSign => " Say which with --loss-sign negative or --loss-sign positive.",
        Topic::BadRows => " Mend the file, or leave such rows out with --skip-bad-rows.",
        Topic::NoClaims => {
            " If no claim was reported, price takes that with --premiums and --reporting-threshold AMOUNT."
        }
        Topic::YearStart => " Say which with --year-starts MONTH.",
        Topic::Units => {
            " Answer with --unit TABLE:UNIT, where TABLE is claims, profile or premiums, and UNIT is 1, 1k or 1m."
        }
        Topic::Correlation => " Mend it, or use the nearest valid matrix with --nearest-correlation.",
        Topic::ExchangeRates => " Use --currency CODE and --exchange-rate CODE=RATE.",
    }
}
