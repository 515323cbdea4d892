//! What the tests share.

pub mod answering;
pub mod claims;
pub mod driver;
pub mod pack;
pub mod renewal;

use firstloss::curves::Mbbefd;
use firstloss::exhibits::{Cell, Exhibit, Table};
use firstloss::fitting::{Observation, Sample, Weighting};
use firstloss::import::{Loaded, Source, read};
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::Study;
use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;
use serde_json::Value;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

#[track_caller]
pub fn near(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "found {found}, expected {expected} to {relative}");
}

#[track_caller]
pub fn within(found: f64, expected: f64, absolute: f64) {
    assert!((found - expected).abs() <= absolute, "found {found}, expected {expected} ± {absolute}");
}

#[track_caller]
pub fn says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    assert!(parts.iter().all(|part| text.contains(part)), "{text:?} lacks one of {parts:?}");
}

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn draw(curve: &Mbbefd, count: usize, seed: u64) -> Vec<f64> {
    let mut random = stream(seed, 0);
    (0..count).map(|_| curve.rate_exceeded_with(1.0 - random.random::<f64>())).collect()
}

pub fn sample(rates: &[f64]) -> Sample {
    Sample::new(rates.iter().map(|rate| Observation::complete(*rate)).collect(), Weighting::PerClaim).unwrap()
}

pub fn load(kind: TableKind, bytes: impl Into<Vec<u8>>) -> firstloss::error::Result<Loaded> {
    read(&Source::from_bytes("file.csv", bytes), kind, &Progress::default())?.loaded
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is not a number"))
}

pub fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(number).collect()
}

#[track_caller]
pub fn table<'a>(exhibit: &'a Exhibit, title: &str) -> &'a Table {
    exhibit.tables.iter().find(|table| table.title == title).expect(title)
}

/// The numbers of a row, without its text and blanks.
pub fn numbers_in(table: &Table, row: usize) -> Vec<f64> {
    let cells = (0..table.headers.len()).map(|column| table.cell(row, column));
    cells.filter_map(|cell| if let Cell::Number(value, _) = cell { Some(value) } else { None }).collect()
}

/// The headline figures that are numbers.
pub fn figures(exhibit: &Exhibit) -> Vec<f64> {
    let values = exhibit.figures.iter().map(|figure| &figure.value);
    values.filter_map(|cell| if let Cell::Number(value, _) = cell { Some(*value) } else { None }).collect()
}

/// The first row with a cell of this text.
#[track_caller]
pub fn row_of(table: &Table, text: &str) -> usize {
    let has_text = |row: &usize| (0..table.headers.len()).any(|column| table.cell(*row, column) == text.into());
    (0..table.rows).find(has_text).expect(text)
}

#[track_caller]
pub fn all_near(found: &[f64], expected: &[f64], relative: f64) {
    let is_near = |(found, expected): (&f64, &f64)| (found - expected).abs() <= relative * expected.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "found {found:?}, expected {expected:?} to {relative}"
    );
}

/// The names and contents of all that a zip archive holds.
pub fn unzipped(path: &Path) -> String {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut all = Vec::new();
    for position in 0..archive.len() {
        let mut entry = archive.by_index(position).unwrap();
        all.extend(entry.name_raw());
        entry.read_to_end(&mut all).unwrap();
    }
    String::from_utf8_lossy(&all).into()
}

/// A folder to run the command line in. It starts with the sample data.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for name in ["claims.csv", "profile.csv", "premiums.csv", "index.csv"] {
            std::fs::copy(format!("{}/sample_data/{name}", env!("CARGO_MANIFEST_DIR")), folder.path(name)).unwrap();
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn study(&self, name: &str) -> Study {
        Study::read(&Source::from_path(&self.path(name)).unwrap()).unwrap()
    }

    /// Words in single quotes stay together.
    pub fn command(&self, line: &str) -> Command {
        let words = line
            .split('\'')
            .enumerate()
            .flat_map(|(place, part)| if place % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        let mut command = Command::new(env!("CARGO_BIN_EXE_firstloss-cli"));
        command.args(words).current_dir(self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        let output = self.run(&format!("{line} --json"));
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        serde_json::from_slice(&output.stdout).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, code: i32, parts: &[&str]) {
        let output = self.run(line);
        assert_eq!(output.status.code(), Some(code), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        assert!(output.stdout.is_empty());
        says(String::from_utf8_lossy(&output.stderr), parts);
    }
}

/// One key of each layer in a command's JSON.
pub fn of_layers(json: &Value, key: &str) -> Vec<f64> {
    json["layers"].as_array().unwrap().iter().map(|layer| number(&layer[key])).collect()
}
