//! The claims that the curves are fitted to, where the user has narrowed them.

use super::sample::SHORT;
use super::{Coverage, Observation, Sample};
use crate::error::{Result, unusable};
use crate::notation::{compact, counted, fixed, listed};
use crate::note::{Cure, Note, Notes};
use crate::numerics::Span;
use crate::records::{Records, Role};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// A claim that the user has left out of the curves. It is found again by its rate, which no change of currency or of
/// unit moves. Of several with that rate, it is the one nearest to its line.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct LeftOut {
    pub line: u32,
    /// The loss over the sum insured, as the file states them.
    pub rate: f64,
}

fn stated_rate(claims: &Records) -> impl Fn(usize) -> Option<f64> {
    let [rates, losses, values] = [Role::Rate, Role::Loss, Role::SumInsured].map(|role| claims.cells(role));
    move |row| rates.get(row).copied().or_else(|| Some(losses.get(row)? / values.get(row)?))
}

impl LeftOut {
    pub fn of(claims: &Records, row: usize) -> Option<Self> {
        Some(Self { line: *claims.lines.get(row)?, rate: stated_rate(claims)(row)? })
    }

    /// Its row, unless the table no longer has it.
    pub fn row_in(self, claims: &Records) -> Option<usize> {
        let rate_of = stated_rate(claims);
        let is_alike = |row: &usize| rate_of(*row).is_some_and(|rate| (rate - self.rate).abs() <= 1e-12 * self.rate);
        (0..claims.len()).filter(is_alike).min_by_key(|row| claims.lines[*row].abs_diff(self.line))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Selection {
    pub sums_insured: Option<Span>,
    /// The first and the last year.
    pub years: Option<Span>,
    pub left_out: Vec<LeftOut>,
}

impl Selection {
    /// Whether it takes every claim.
    pub fn is_whole(&self) -> bool {
        *self == Self::default()
    }

    /// Whether a claim of a sample lies within the ranges.
    pub fn spans(&self, sample: &Sample, claim: &Observation) -> bool {
        let is_in_years = |years: Span| sample.year_of(claim).is_some_and(|year| years.contains(year.into()));
        self.sums_insured.is_none_or(|sizes| sizes.contains(claim.sum_insured)) && self.years.is_none_or(is_in_years)
    }

    /// Whether it takes each row of a table, whatever the claim's rate.
    pub fn takes_rows(&self, claims: &Records) -> impl Fn(usize) -> bool {
        let left_out = self.rows_left_out(claims);
        let is_within = |range: Option<Span>, value: Option<f64>| {
            range.is_none_or(|range| value.is_some_and(|value| range.contains(value)))
        };
        move |row| {
            is_within(self.sums_insured, claims.number(Role::SumInsured, row))
                && is_within(self.years, claims.year(row).map(f64::from))
                && !left_out.contains(&row)
        }
    }

    /// Leaves the claim of a row out, or takes it back.
    pub fn toggle(&mut self, claims: &Records, row: usize) {
        let count = self.left_out.len();
        self.left_out.retain(|claim| claim.row_in(claims) != Some(row));
        if self.left_out.len() == count {
            self.left_out.extend(LeftOut::of(claims, row));
        }
    }

    pub fn rows_left_out(&self, claims: &Records) -> BTreeSet<usize> {
        self.left_out.iter().filter_map(|claim| claim.row_in(claims)).collect()
    }

    /// "sums insured of 1m to 5m and the years 2019 to 2023", or nothing without a range.
    pub fn ranges_in_words(&self) -> String {
        let sizes =
            self.sums_insured.map(|sizes| format!("sums insured of {} to {}", compact(sizes.low), compact(sizes.high)));
        let years =
            self.years.map(
                |Span { low, high }| {
                    if low == high { format!("the year {low}") } else { format!("the years {low} to {high}") }
                },
            );
        listed(sizes.into_iter().chain(years))
    }

    /// The claims of `all` that it takes, without those of the `excluded` rows.
    pub fn apply(&self, all: &Sample, excluded: &BTreeSet<usize>, is_wary_of_few: bool) -> Result<Sample> {
        let left_out = all.table.as_deref().map(|claims| self.rows_left_out(claims)).unwrap_or_default();
        let is_out = |row: usize| left_out.contains(&row) || excluded.contains(&row);
        let mut sample = all
            .subset(|claim| self.spans(all, claim) && !is_out(claim.row as usize))
            .map_err(|_| unusable!("The selection on the Curves page leaves no claim to fit a curve to."))?;
        let has_become_short = all.coverage == Coverage::Full && is_wary_of_few && sample.claims() < SHORT;
        sample.coverage = if has_become_short { Coverage::Short } else { all.coverage };
        sample.notes = all.notes.clone();
        sample.notes_on_selection = self.notes(all, &sample, left_out.len(), excluded.len());
        Ok(sample)
    }

    fn notes(&self, all: &Sample, taken: &Sample, left_out: usize, excluded: usize) -> Notes {
        let ranges = self.ranges_in_words();
        let narrowing = [
            (!ranges.is_empty()).then(|| format!("only {ranges}")),
            (left_out > 0).then(|| format!("{} left out", counted(left_out, "claim"))),
        ];
        let narrowing: Vec<String> = narrowing.into_iter().flatten().collect();
        let lapsed = self.left_out.len() - left_out;
        let notes = [
            (!narrowing.is_empty()).then(|| {
                let [taken, all] = [taken, all].map(|sample| fixed(sample.claims() as f64, 0));
                Note::check(format!("The fits rest on {taken} of the {all} claims: {}.", narrowing.join("; ")))
                    .cured_by(Cure::FitEveryClaim)
            }),
            (excluded > 0).then(|| {
                Note::done(format!("Left out of the curve: {} excluded under Pricing.", counted(excluded, "claim")))
            }),
            (lapsed > 0).then(|| {
                Note::check(format!(
                    "No longer in the file as it was: {} left out of the curve.",
                    counted(lapsed, "claim")
                ))
                .cured_by(Cure::FitEveryClaim)
            }),
        ];
        notes.into_iter().flatten().collect()
    }
}
