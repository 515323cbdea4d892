//! Loading claims, beside pandas.

use crate::{Outcome, against, alone, peer};
use firstloss::import::{Source, read};
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use rand::RngExt;
use std::io::Write;
use std::path::Path;

pub fn once(file: &Path) -> Outcome<usize> {
    Ok(read(&Source::from_path(file)?, TableKind::Claims, &Progress::default())?.loaded?.records.len())
}

pub fn write_claims(path: &Path, rows: usize) -> Outcome {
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
            let figures = alone("import", &path)?;
            assert_eq!(figures.get("count")?, rows as f64);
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
