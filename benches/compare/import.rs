//! Loading claims, beside pandas.

use crate::{Figures, Outcome, against, peer};
use firstloss::import::{Source, read};
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::Kind;
use rand::RngExt;
use std::io::Write;
use std::path::Path;

/// The word with which this program is started again to load one file, so that its peak memory is that load's.
pub const LOAD: &str = "load";

pub fn load_once(file: &Path) -> Outcome {
    let start = std::time::Instant::now();
    let loaded = read(&Source::from_path(file)?, Kind::Claims, &Progress::default())?.loaded?;
    let seconds = start.elapsed().as_secs_f64();
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak: f64 = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok())
        .unwrap_or(0.0);
    println!(
        "{}",
        serde_json::json!({"seconds": seconds, "megabytes": peak * 1024.0 / 1e6, "rows": loaded.records.len()})
    );
    Ok(())
}

fn write_claims(path: &Path, rows: usize) -> Outcome {
    let (mut file, mut random) = (std::io::BufWriter::new(std::fs::File::create(path)?), stream(1, 0));
    writeln!(file, "date,class,loss,sum_insured")?;
    for _ in 0..rows {
        let value = random.random_range(11.0..17.0_f64).exp().round();
        let date = jiff::civil::date(
            random.random_range(2010..2026),
            random.random_range(1..=12),
            random.random_range(1..=28),
        );
        writeln!(
            file,
            "{date},{},{:.2},{value}",
            ["Offices", "Retail", "Industry"][random.random_range(0..3)],
            value * random.random::<f64>().powi(8) + 1.0
        )?;
    }
    Ok(file.flush()?)
}

pub fn run(folder: &Path) -> Outcome {
    let path = folder.join("claims.csv");
    let load = |rows: usize| -> Outcome<[f64; 2]> {
        write_claims(&path, rows)?;
        let mut runs = Vec::new();
        for _ in 0..5 {
            let figures = Figures::of(std::process::Command::new(std::env::current_exe()?).arg(LOAD).arg(&path))?;
            assert_eq!(figures.get("rows")?, rows as f64);
            runs.push([figures.get("seconds")?, figures.get("megabytes")?]);
        }
        runs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(runs[2])
    };
    let [seconds, megabytes] = load(1_000_000)?;
    against("a million claims", seconds, "pandas read_csv", peer("read_csv", &path)?.get("seconds")?);
    println!("  peak memory: {megabytes:.0} MB");
    let [longer, larger] = load(10_000_000)?;
    println!(
        "  ten times the rows: {:.1} times the time, {:.1} times the memory",
        longer / seconds,
        larger / megabytes
    );
    Ok(())
}
