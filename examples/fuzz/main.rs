//! Feeds one stage of the importer with mutated files, and keeps those on which it panics or stalls.
//!
//! `cargo run --example fuzz -- cells|tables|meaning SECONDS FOLDER…` mutates the small files of the folders, and
//! writes what fails to `target/fuzz/`. The dev profile checks for overflows.

mod mutate;

use firstloss::exhibits;
use firstloss::import::{Address, Area, Grid, Heeds, ReadOptions, Source, grids, read, read_matrix, tables_in};
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study};
use mutate::Rows;
use rand::{Rng, RngExt};
use std::error::Error;
use std::time::{Duration, Instant};

const LARGEST_SEED: usize = 30_000;
const STALL: Duration = Duration::from_secs(5);

fn rows_of(grid: &Grid) -> Rows {
    let cells = |row| grid.columns.clone().map(|column| grid.cell(Address { row, column }).into()).collect();
    (0..grid.height().min(40)).map(cells).collect()
}

fn find_tables(source: &Source) {
    let progress = Progress::default();
    drop(read_matrix(source, &progress));
    tables_in(source, &progress);
    for kind in TableKind::ACCOUNT {
        let Ok(Ok(loaded)) = read(source, kind, &progress).map(|reading| reading.loaded) else { continue };
        for row in 0..loaded.records.len() {
            assert!(loaded.records.roles().all(|role| loaded.trace(row, Some(role)).is_some()), "a figure has no cell");
        }
    }
}

fn show_account(source: &Source) {
    let study =
        Study { sources: tables_in(source, &Progress::default()).tables.into_iter().collect(), ..Study::default() };
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let of_tables = study.slots().map(|(slot, _)| exhibits::data::table(&analysis, slot));
    for exhibit in of_tables.chain([exhibits::overview(&analysis)]).flatten() {
        let figures: String = exhibit.figures.iter().map(|figure| figure.text("")).collect();
        assert!(!figures.contains("NaN"), "a figure is not a number");
    }
}

fn options(random: &mut impl Rng) -> ReadOptions {
    let mut corner = || Address { row: random.random_range(0..14), column: random.random_range(0..7) };
    let range = Area::between(corner(), corner());
    ReadOptions {
        range: random.random_bool(0.1).then_some(range),
        header_line: random.random_bool(0.05).then(|| random.random_range(0..6)),
        skip_bad_rows: random.random(),
        heeds: Heeds {
            doubts: true,
            formats: random.random_bool(0.95),
            layouts: random.random_bool(0.95),
            details: random.random_bool(0.95),
            wording: random.random_bool(0.95),
            totals: random.random_bool(0.95),
            particulars: random.random_bool(0.95),
        },
        ..ReadOptions::default()
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [stage, seconds, folders @ ..] = &arguments[..] else { return Err("give a stage, seconds and folders".into()) };
    let mut files = Vec::new();
    for folder in folders {
        for entry in std::fs::read_dir(folder)? {
            files.extend(std::fs::read(entry?.path()).ok().filter(|bytes| (1..LARGEST_SEED).contains(&bytes.len())));
        }
    }
    let sheets = files.iter().flat_map(|bytes| grids(&Source::from_bytes("seed", bytes.clone()), &Progress::default()));
    let sheets: Vec<Rows> = sheets.flatten().map(|grid| rows_of(&grid)).collect();
    std::fs::create_dir_all("target/fuzz")?;
    let end = Instant::now() + Duration::from_secs(seconds.parse()?);
    let mut failures = 0;
    let mut cases = 0;
    while Instant::now() < end {
        cases += 1;
        let random = &mut stream(cases, 0);
        let (bytes, work): (Vec<u8>, fn(&Source)) = match stage.as_str() {
            "cells" => (mutate::file(&files, random)?, |source| drop(grids(source, &Progress::default()))),
            "tables" => (mutate::layout(&sheets, random), find_tables),
            _ => (mutate::values(&sheets, random), show_account),
        };
        let source = Source { options: options(random), ..Source::from_bytes("case", bytes) };
        // A crash that cannot be caught leaves its case here.
        std::fs::write(format!("target/fuzz/{stage}-last"), &*source.bytes)?;
        let start = Instant::now();
        if std::panic::catch_unwind(|| work(&source)).is_err() || start.elapsed() > STALL {
            failures += 1;
            println!("case {cases} fails after {:?}, with {:?}", start.elapsed(), source.options);
            std::fs::write(format!("target/fuzz/{stage}-{cases}"), &*source.bytes)?;
        }
    }
    println!("{stage}: {failures} of {cases} cases failed");
    Ok(())
}
