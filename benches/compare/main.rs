//! Times Firstloss beside Python packages, on the same inputs in the same run.
//!
//! `cargo bench` runs everything, and `cargo bench -- import` one part. The peers are in `benches/requirements.txt`.

mod accuracy;
mod book;
mod dragging;
mod fitting;
mod frames;
mod frontier;
mod import;
mod market;
mod pricing;
mod season;
mod tariff;
mod trial;

use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

type Part = fn(&Path) -> Outcome;

/// The word with which this program is started again for one piece of work, so that its peak memory is that work's.
const ALONE: &str = "alone";

fn alone(part: &str, path: &Path) -> Outcome<Figures> {
    Figures::of(Command::new(std::env::current_exe()?).args([ALONE, part]).arg(path))
}

fn once(part: &str, path: &Path) -> Outcome {
    let start = Instant::now();
    let count = match part {
        "frontier" => frontier::once(path),
        _ => tariff::once(path),
    }?;
    let (seconds, status) =
        (start.elapsed().as_secs_f64(), std::fs::read_to_string("/proc/self/status").unwrap_or_default());
    let peak: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok())
        .unwrap_or(0.0);
    println!("{}", serde_json::json!({"seconds": seconds, "megabytes": peak * 1024.0 / 1e6, "count": count}));
    Ok(())
}

fn main() -> Outcome {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if let [word, part, path] = &wanted[..]
        && word == ALONE
    {
        return once(part, Path::new(path));
    }
    let folder = tempfile::tempdir()?;
    let parts: [(&str, Part); _] = [
        ("frames", frames::run),
        ("dragging", dragging::run),
        ("frontier", frontier::run),
        ("tariff", tariff::run),
        ("market", market::run),
        ("import", import::run),
        ("fitting", fitting::run),
        ("pricing", pricing::run),
        ("book", book::run),
        ("season", season::run),
        ("accuracy", accuracy::run),
        ("house", accuracy::with_a_house),
    ];
    for (name, part) in
        parts.into_iter().filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|word| word == name))
    {
        println!("\n{name}");
        part(folder.path())?;
    }
    Ok(())
}

/// The median seconds of several runs, each given its number, and the last result.
fn timed<T>(runs: usize, mut work: impl FnMut(usize) -> firstloss::error::Result<T>) -> Outcome<(f64, T)> {
    let mut last = work(0)?;
    let mut seconds = Vec::new();
    for run in 1..=runs {
        let start = Instant::now();
        last = std::hint::black_box(work(run)?);
        seconds.push(start.elapsed().as_secs_f64());
    }
    seconds.sort_by(f64::total_cmp);
    Ok((seconds[runs / 2], last))
}

/// The figures that a program prints as a JSON object.
struct Figures(Value);

impl Figures {
    fn of(command: &mut Command) -> Outcome<Self> {
        let output = command.stderr(Stdio::inherit()).output()?;
        if !output.status.success() {
            return Err(format!("{command:?} failed").into());
        }
        Ok(Self(serde_json::from_slice(&output.stdout)?))
    }

    fn get(&self, key: &str) -> Outcome<f64> {
        Ok(self.0[key].as_f64().ok_or_else(|| format!("no figure {key}"))?)
    }
}

/// Runs one function of `peers.py`.
fn peer(name: &str, argument: impl AsRef<std::ffi::OsStr>) -> Outcome<Figures> {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    Figures::of(
        Command::new(python)
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/peers.py"))
            .arg(name)
            .arg(argument),
    )
}

fn against(what: &str, own: f64, peer: &str, theirs: f64) {
    println!("  {what}: {:.3} ms; {peer} {:.3} ms; {:.1} times as fast", 1e3 * own, 1e3 * theirs, theirs / own);
}

fn within_frame(what: &str, own: f64, budget_ms: f64) {
    println!("  {what}: {:.2} ms, {:.2} of the {budget_ms} ms allowed", 1e3 * own, 1e3 * own / budget_ms);
}
