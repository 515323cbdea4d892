//! From a file of claims to a fitted curve, beside the time that Polars and fastexcel take only to read it.

use crate::{Figures, Outcome, peer};
use firstloss::curves::Family;
use firstloss::error::Error;
use firstloss::import::{Source, tables_in};
use firstloss::numerics::random::stream;
use firstloss::pricing::Layer;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use jiff::civil::Date;
use rand::RngExt;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use std::io::Write;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const HEADERS: [&str; 4] = ["date", "class", "loss", "sum_insured"];
const RUNS: usize = 7;

struct Claim {
    date: Date,
    class: &'static str,
    loss: f64,
    value: f64,
}

fn claims(rows: usize) -> impl Iterator<Item = Claim> {
    let mut random = stream(1, 0);
    (0..rows).map(move |_| {
        let value = random.random_range(11.0..17.0_f64).exp().round();
        Claim {
            date: jiff::civil::date(
                random.random_range(2010..2026),
                random.random_range(1..=12),
                random.random_range(1..=28),
            ),
            class: ["Offices", "Retail", "Industry"][random.random_range(0..3)],
            loss: (100.0 * value * random.random::<f64>().powi(8)).round() / 100.0 + 1.0,
            value,
        }
    })
}

pub fn write_claims(path: &Path, rows: usize) -> Outcome {
    let mut file = std::io::BufWriter::new(std::fs::File::create(path)?);
    writeln!(file, "{}", HEADERS.join(","))?;
    for Claim { date, class, loss, value } in claims(rows) {
        writeln!(file, "{date},{class},{loss:.2},{value}")?;
    }
    Ok(file.flush()?)
}

fn write_workbook(path: &Path, rows: usize) -> Outcome {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, HEADERS)?;
    let as_date = Format::new().set_num_format("yyyy-mm-dd");
    for (Claim { date, class, loss, value }, row) in claims(rows).zip(1..) {
        sheet.write_with_format(row, 0, &ExcelDateTime::parse_from_str(&date.to_string())?, &as_date)?;
        sheet.write(row, 1, class)?.write_row(row, 2, [loss, value])?;
    }
    Ok(book.save(path)?)
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The whole command, from its start to its end, takes turns with the reader.
fn compare(path: &Path, rows: usize, reader: &str) -> Outcome {
    let mut own = Vec::new();
    let mut peaks = Vec::new();
    let mut first = Vec::new();
    let mut later = Vec::new();
    let peak_file = path.with_extension("peak");
    for _ in 0..RUNS {
        let mut command = Command::new("time");
        command.args(["--format=%M", "--output"]).arg(&peak_file).arg(env!("CARGO_BIN_EXE_firstloss-cli"));
        let start = Instant::now();
        let fit = Figures::of(command.arg("fit").arg(path).args(["--family", "mbbefd", "--json"]))?;
        own.push(start.elapsed().as_secs_f64());
        assert_eq!(fit.get("claims_used")?, rows as f64);
        peaks.push(1024.0 * std::fs::read_to_string(&peak_file)?.trim().parse::<f64>()?);
        let theirs = peer(reader, path)?;
        first.push(theirs.get("first")?);
        later.push(theirs.get("seconds")?);
    }
    let [own, peak, first, later] = [own, peaks, first, later].map(median);
    let size = std::fs::metadata(path)?.len() as f64;
    println!("  {rows} claims in {:.0} MB: {:.0} ms", size / 1e6, 1e3 * own);
    println!("    {:.2} times the first {reader} of a process ({:.0} ms)", own / first, 1e3 * first);
    println!("    {:.2} times a repeated one ({:.0} ms)", own / later, 1e3 * later);
    println!("    peak memory {:.0} MB, {:.2} times the file", peak / 1e6, peak / size);
    Ok(())
}

fn timed<T>(stage: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    println!("    {stage}: {:.0} ms", 1e3 * start.elapsed().as_secs_f64());
    result
}

/// The stages of one run from the file to the curve, within this process.
fn stages(path: &Path) -> Outcome {
    let source = timed("the bytes", || Source::from_path(path))?;
    let study = Study { sources: [(TableKind::Claims, source)].into(), ..Study::of_first_release() };
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    timed("cells to records", || steps::reading(&analysis, TableKind::Claims)).map_err(Error::from)?;
    timed("rates, checked and sorted", || steps::sample(&analysis)).map_err(Error::from)?;
    timed("the fit, with its band", || steps::family_fit(&analysis, Family::Mbbefd)).map_err(Error::from)?;
    Ok(())
}

/// Fifty small sheets that hold no table of an account.
fn unrelated_sheets(path: &Path) -> Outcome {
    let mut book = Workbook::new();
    let mut random = stream(2, 0);
    for number in 0..50 {
        let sheet = book.add_worksheet().write_row(0, 0, (0..8).map(|column| format!("Measure {number} {column}")))?;
        for row in 1..30 {
            sheet.write(row, 0, format!("Item {row}"))?.write_row(
                row,
                1,
                (1..8).map(|_| random.random_range(1..900)),
            )?;
        }
    }
    book.save(path)?;
    let source = Source::from_path(path)?;
    let start = Instant::now();
    std::hint::black_box(tables_in(&source, &Progress::default()));
    let own = start.elapsed().as_secs_f64();
    let theirs = peer("read_sheets", path)?.get("seconds")?;
    println!(
        "  fifty unrelated sheets: {:.0} ms, {:.0} times fastexcel ({:.1} ms)",
        1e3 * own,
        own / theirs,
        1e3 * theirs
    );
    Ok(())
}

/// The questions of an account whose tables all stand gross beside net, and whose claims have a mark of no known sense.
fn doubts() -> Outcome {
    let mut listing = String::from("Date of loss,Mark,Gross incurred,Net incurred\n");
    for (Claim { date, value, .. }, mark) in claims(40).zip(["A", "B", "C"].into_iter().cycle()) {
        listing += &format!("{date},{mark},{},{}\n", 7e5 + 0.6 * value, 5e5 + 0.4 * value);
    }
    let band = |band: i32| {
        format!(
            "{},{},{},6000000,4000000\n",
            5e5 * f64::from(band * band),
            5e5 * f64::from((band + 1).pow(2)),
            900 >> band
        )
    };
    let profile = format!("From,To,Risks,Gross premium,Net premium\n{}", String::from_iter((0..8).map(band)));
    let years = String::from_iter((2010..2026).map(|year| format!("{year},48000000,32000000\n")));
    let files = [listing, profile, format!("Year,Gross premium,Net premium\n{years}")];
    let found = files.map(|text| tables_in(&Source::from_bytes("table.csv", text.into_bytes()), &Progress::default()));
    let mut study = Study { sources: found.into_iter().flat_map(|found| found.tables).collect(), ..Study::default() };
    let layers = [1e6, 2e6, 4e6, 8e6].map(|retention| Layer { limit: retention, retention }.into());
    study.pricing.tower_mut().covers = layers.into();
    let runner = Immediate::default();
    let start = Instant::now();
    let questions = steps::questions(&Analysis::new(&study, &runner)).map_err(Error::from)?;
    let answers: usize = questions.open.iter().map(|question| question.answers.len()).sum();
    println!(
        "  {} questions with {answers} answers, read and priced: {:.0} ms",
        questions.open.len(),
        1e3 * start.elapsed().as_secs_f64()
    );
    Ok(())
}

pub fn run(folder: &Path) -> Outcome {
    let text = folder.join("claims.csv");
    write_claims(&text, 2_000_000)?;
    compare(&text, 2_000_000, "read_csv")?;
    stages(&text)?;
    unrelated_sheets(&folder.join("sheets.xlsx"))?;
    doubts()?;
    let workbook = folder.join("claims.xlsx");
    write_workbook(&workbook, 300_000)?;
    compare(&workbook, 300_000, "read_excel")
}
