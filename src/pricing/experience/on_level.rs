//! Premiums on today's rate level, by the parallelogram method (Werner and Modlin, Basic Ratemaking, chapter 5).
//!
//! Changes give the levels L₀ = 1, L₁, … A year's premium is multiplied by the last level over its mean level,
//! 1 + Σ (Lₖ − Lₖ₋₁)·sₖ, where sₖ is the share of it that was written after change k, at the time d.
//! Of written premium, s = y + 1 − d held to 0…1. Of earned premium with the policy term T, s = H(y + 1 − d) − H(y − d),
//! where H(w) is 0 below 0, w² / 2T up to T, and w − T/2 beyond.

use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::notation::percent;
use crate::note::Note;
use crate::numerics::statistics::{quantile, sorted};
use crate::records::{Records, Role, SeriesDoubt, YearBasis};
use std::collections::BTreeMap;

/// A change is large if it moves the rates by this factor more than the usual one does.
const LARGE_CHANGE: f64 = 1.4;
/// One that is this many times the usual size is in per cent, where the others are fractions.
const OTHER_UNIT: f64 = 40.0;

choice! {
    pub enum PremiumBasis {
        Earned = "earned", "Earned";
        Written = "written", "Written";
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct RateChange {
    /// In the years of the premiums.
    time: f64,
    change: f64,
}

/// By rising time.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct RateChanges(Vec<RateChange>);

impl RateChanges {
    /// From a table of their own, or a column of the premiums. One with a year alone takes effect as that year begins.
    /// The rows of one time, such as those of several classes, give their mean by premium.
    pub fn of(records: &Records, years: YearBasis) -> Result<Self> {
        let lag = if matches!(years, YearBasis::From { .. }) { years.lag() } else { 0.0 };
        let mut by_time: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for row in (0..records.len()).filter(|row| records.filled(Role::RateChange, *row)) {
            let is_possible = records.number(Role::RateChange, row) > Some(-1.0);
            ensure!(is_possible, "{}: rates cannot fall by 100% or more.", records.cell_address(row, Role::RateChange));
            let by_date = records.date(row).and_then(|_| records.time(row)).map(|time| time - lag);
            if let Some(time) = by_date.or(records.year(row).map(f64::from)) {
                by_time.entry(time.to_bits()).or_default().push(row);
            }
        }
        let weight = |row: &usize| {
            records
                .number(Role::Premium, *row)
                .or(records.number(Role::EstimatedPremium, *row))
                .filter(|premium| *premium > 0.0)
                .unwrap_or(1.0)
        };
        let mean = |(time, rows): (u64, Vec<usize>)| {
            let sum: f64 = rows.iter().map(|row| weight(row) * records.cells(Role::RateChange)[*row]).sum();
            RateChange { time: f64::from_bits(time), change: sum / rows.iter().map(weight).sum::<f64>() }
        };
        Ok(Self(by_time.into_iter().map(mean).collect()))
    }

    /// A large change is more likely a slip than a market's turn.
    pub(super) fn doubts(&self) -> impl Iterator<Item = SeriesDoubt> {
        let changes = sorted(self.0.iter().map(|known| known.change));
        let usual = if changes.len() > 2 { quantile(&changes, 0.5) } else { 0.0 };
        let sizes = sorted(changes.iter().map(|change| change.abs()).filter(|size| *size > 0.0));
        let largest_size = if sizes.len() > 2 { OTHER_UNIT * quantile(&sizes, 0.5) } else { f64::INFINITY };
        let is_large = move |known: &&RateChange| {
            ((1.0 + known.change) / (1.0 + usual)).ln().abs() > LARGE_CHANGE.ln() || known.change.abs() > largest_size
        };
        self.0.iter().filter(is_large).map(|known| {
            let year = known.time as i16;
            let text =
                format!("The rate change of {year} is {}, far out of line with the others.", percent(known.change));
            SeriesDoubt { years: vec![year], note: Note::check(text) }
        })
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// To the last level that is known for the pricing year. `term` is that of a policy, in years.
    pub fn factor(&self, year: i16, pricing_year: i16, basis: PremiumBasis, term: f64) -> f64 {
        let earned = |since: f64| if since < term { since.max(0.0).powi(2) / (2.0 * term) } else { since - term / 2.0 };
        let mut level = 1.0;
        let mut mean_level = 1.0;
        for RateChange { time, change } in self.0.iter().filter(|change| change.time < f64::from(pricing_year + 1)) {
            let since = f64::from(year + 1) - time;
            let share = match basis {
                PremiumBasis::Written => since.clamp(0.0, 1.0),
                PremiumBasis::Earned => earned(since) - earned(since - 1.0),
            };
            mean_level += level * change * share;
            level *= 1.0 + change;
        }
        level / mean_level
    }
}
