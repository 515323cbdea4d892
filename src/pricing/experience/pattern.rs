//! Cumulative patterns of reporting or payment: typed, from a triangle by chain ladder, or smoothed.

use crate::error::{Result, ensure};
use crate::numerics::chain_ladder::{links, shares_known};
use crate::numerics::search::nelder_mead;
use crate::records::Matrix;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Pattern {
    /// The share known by the end of each year.
    pub typed: Vec<f64>,
    /// Cumulative amounts, a row for each origin year. If there are any, they take the place of `typed`.
    pub triangle: Vec<Vec<f64>>,
    /// Fit 1 − exp(−a·t^b) to the shares, and cut it off after this many years.
    pub smooth_years: Option<usize>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shares {
    /// Empty, or ending at 1.
    pub cumulative: Vec<f64>,
    pub fitted: Option<Smoothing>,
}

/// The parameters of 1 − exp(−a·t^b).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Smoothing {
    pub a: f64,
    pub b: f64,
}

impl Pattern {
    pub fn typed(typed: Vec<f64>) -> Self {
        Self { typed, ..Self::default() }
    }

    /// The rows of a triangle, which may not have gaps.
    pub fn triangle_of(matrix: &Matrix) -> Result<Vec<Vec<f64>>> {
        let rows = matrix.rows.iter().map(|(year, cells)| {
            let row: Vec<f64> = cells.iter().map_while(|cell| *cell).collect();
            ensure!(
                cells[row.len()..].iter().all(Option::is_none),
                "The triangle has a gap in year {} of {year}.",
                row.len() + 1
            );
            Ok(row)
        });
        let rows = rows.collect::<Result<Vec<_>>>()?;
        chain_ladder(&rows).map(|_| rows)
    }

    pub fn shares(&self) -> Result<Shares> {
        let cumulative = if self.triangle.is_empty() { self.typed.clone() } else { chain_ladder(&self.triangle)? };
        ensure!(
            cumulative.iter().all(|share| (0.0..=2.0).contains(share)),
            "A pattern is a list of shares such as 20%, 55%, 100%."
        );
        let Some(years) = self.smooth_years.filter(|_| !cumulative.is_empty()) else {
            ensure!(
                cumulative.last().is_none_or(|last| (last - 1.0).abs() < 1e-9),
                "A pattern is cumulative, and must end at 100%."
            );
            return Ok(Shares { cumulative, fitted: None });
        };
        ensure!((1..=100).contains(&years), "A smoothed pattern is cut off after 1 to 100 years.");
        ensure!(
            cumulative.iter().filter(|share| **share > 0.0 && **share < 1.0).count() >= 2,
            "Smoothing needs two shares between 0% and 100%."
        );
        let at = |logs: &[f64], year: usize| -(-logs[0].exp() * (year as f64).powf(logs[1].exp())).exp_m1();
        let misfit =
            |logs: &[f64]| cumulative.iter().zip(1..).map(|(share, year)| (at(logs, year) - share).powi(2)).sum();
        let (logs, settled) = nelder_mead(&misfit, &[-1.0, 0.0], 0.5, 1e-15);
        ensure!(settled, "The smoothing of the pattern did not converge.");
        Ok(Shares {
            cumulative: (1..years).map(|year| at(&logs, year)).chain([1.0]).collect(),
            fitted: Some(Smoothing { a: logs[0].exp(), b: logs[1].exp() }),
        })
    }
}

impl Shares {
    /// The share known after `age` + 1 years.
    pub fn at(&self, age: usize) -> f64 {
        self.cumulative.get(age).copied().unwrap_or(1.0)
    }

    /// The mean delay in years, with each year's part at its middle.
    pub fn mean_delay(&self) -> Option<f64> {
        (!self.cumulative.is_empty()).then(|| 0.5 + self.cumulative.iter().map(|share| 1.0 - share).sum::<f64>())
    }
}

fn chain_ladder(rows: &[Vec<f64>]) -> Result<Vec<f64>> {
    let links = links(rows);
    ensure!(!links.is_empty(), "A triangle needs at least two years of development.");
    for link in links.iter().rev() {
        ensure!(
            link.after > 0.0 && link.before >= 0.0,
            "Development year {} of the triangle has no positive total.",
            link.age + 2
        );
    }
    let shares = shares_known(&links, |link| link.before / link.after);
    ensure!(shares.iter().all(|share| *share <= 2.0), "The triangle's amounts fall steeply. They must be cumulative.");
    Ok(shares)
}
