//! A generated account, and the sheets in which a broker might send it.

use firstloss::numerics::random::stream;
use rand::RngExt;
use rust_xlsxwriter::{Workbook, Worksheet};

/// Writes lines of cells, parted by bars, from a corner.
pub fn put(sheet: &mut Worksheet, top: u32, left: u16, text: &str) {
    for (row, line) in (top..).zip(text.lines()) {
        for (column, cell) in (left..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
}

pub fn workbook(fill: impl FnOnce(&mut Workbook)) -> Vec<u8> {
    let mut book = Workbook::new();
    fill(&mut book);
    book.save_to_buffer().unwrap()
}

pub const THRESHOLD: f64 = 500e3;
pub const ESTIMATE: f64 = 21e6;
/// Each band's upper edge, risks and premium. The premiums come to that of 2025.
const BANDS: [[f64; 3]; 5] =
    [[1e6, 900.0, 6e6], [2e6, 400.0, 5e6], [5e6, 150.0, 4e6], [10e6, 40.0, 3e6], [20e6, 9.0, 2e6]];

pub struct Claim {
    pub day: String,
    pub loss: f64,
    pub reserve: f64,
}

/// The sheets of a submission, as lines of cells parted by bars.
#[derive(Clone, Debug)]
pub struct Pack(pub Vec<(String, String)>);

pub struct Account {
    pub claims: Vec<Claim>,
}

impl Account {
    /// Four claims a year from 2018 to 2025, with a Pareto tail. The first lies just above the threshold.
    pub fn drawn(seed: u64) -> Self {
        let mut random = stream(seed, 0);
        let claim = |number: usize| {
            let size = if number == 0 { 1.02 } else { random.random_range(0.02..1.0_f64).powf(-0.8) };
            let loss = (THRESHOLD * size / 1e4).ceil() * 1e4;
            let day = format!("{}-{:02}-{:02}", 2018 + number / 4, 1 + 3 * (number % 4), random.random_range(2..28));
            Claim { day, loss, reserve: if number >= 22 { 0.4 * loss } else { 0.0 } }
        };
        Self { claims: (0..32).map(claim).collect() }
    }

    fn premium(year: i32) -> f64 {
        20e6 - 1e6 * f64::from(2025 - year)
    }

    /// The burning cost of 4m xs 1m, worked out without Firstloss.
    pub fn burning_cost(&self) -> f64 {
        let paid: f64 = self.claims.iter().map(|claim| (claim.loss - 1e6).clamp(0.0, 4e6)).sum();
        ESTIMATE * paid / (2018..=2025).map(Self::premium).sum::<f64>()
    }

    /// A listing with a claim number and a date, and then the cells that `row` gives.
    pub fn listing(&self, headers: &str, row: impl Fn(&Claim, usize) -> String) -> String {
        let rows = self
            .claims
            .iter()
            .zip(0..)
            .map(|(claim, number)| format!("C{number:04}|{}|{}\n", claim.day, row(claim, number)));
        format!("Losses above 500,000\nClaim no|Date of loss|{headers}\n{}", String::from_iter(rows))
    }

    /// The profile, with its amounts divided by a unit.
    pub fn profile(unit: f64) -> String {
        let lowers = [0.0].into_iter().chain(BANDS.map(|[upper, ..]| upper));
        let row = |([upper, risks, premium], lower): ([f64; 3], f64)| {
            format!(
                "{}|{}|{risks}|{}|{}\n",
                lower / unit,
                upper / unit,
                risks * (lower + upper) / 2.0 / unit,
                premium / unit
            )
        };
        format!(
            "From|To|Risks|Total sum insured|Premium\n{}",
            String::from_iter(BANDS.into_iter().zip(lowers).map(row))
        )
    }

    pub fn premiums(headers: &str, row: impl Fn(f64) -> String) -> String {
        let rows = (2018..=2025).map(|year| format!("{year}|{}\n", row(Self::premium(year))));
        format!("Year|{headers}\n{}2026 (est.)|{}\n", String::from_iter(rows), row(ESTIMATE))
    }

    pub fn plain(&self) -> Pack {
        let claims = self.listing("Paid|Outstanding|Incurred", |claim, _| {
            format!("{}|{}|{}", claim.loss - claim.reserve, claim.reserve, claim.loss)
        });
        Pack(Vec::new())
            .with("Claims", claims)
            .with("Profile", Self::profile(1.0))
            .with("Income", Self::premiums("GNPI", |premium| premium.to_string()))
    }
}

impl Pack {
    /// Adds a sheet, or replaces the one of that name.
    pub fn with(mut self, name: &str, cells: impl Into<String>) -> Self {
        self.0.retain(|(own, _)| own != name);
        self.0.push((name.into(), cells.into()));
        self
    }

    pub fn bytes(&self) -> Vec<u8> {
        workbook(|book| {
            self.0.iter().for_each(|(name, cells)| put(book.add_worksheet().set_name(name).unwrap(), 0, 0, cells))
        })
    }
}
