//! An index as statistical offices publish it: by months or quarters, or as yearly rates of change. A broker may
//! give factors instead.

use super::identity::Merged;
use super::screening::Reason;
use super::values::Converter;
use crate::error::{Result, ensure};
use crate::import::cells::amounts::Numbers;
use crate::import::doubts::{Doubt, Doubts, Standing};
use crate::import::tables::heading::mentions;
use crate::note::Note;
use crate::records::{Records, Role, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

const FACTORS: &str = "The factor that brings each year to today";
/// No yearly rate is written as a larger number, and no level as a smaller one unless it starts from 1.
const GREATEST_RATE: f64 = 30.0;
/// A column of rates in per cent has at least one this large.
const LEAST_PER_CENT: f64 = 0.3;
/// With fewer rows, a year's second is a slip and no quarter.
const LEAST_PERIODS: usize = 4;

impl Converter<'_> {
    /// Turns a column of yearly rates into fractions, and marks it as one.
    pub(super) fn settle_index(&mut self, numbers: &mut Numbers, column: usize) -> Result<()> {
        let heading = &self.layout.headings[column];
        let has_signs = !numbers.suffixed.is_empty();
        let says_rates = heading.unit.percent || has_signs || mentions(heading, Sense::Inflation);
        let is_a_level = |value: &f64| {
            *value > GREATEST_RATE
                || (*value > 0.5 && has_signs)
                || (*value == 1.0
                    && !has_signs
                    && !heading.unit.percent
                    && numbers.values.iter().all(|other| other.is_nan() || (0.3..2.5).contains(other)))
        };
        self.holds_rates = says_rates && !numbers.values.iter().any(is_a_level);
        ensure!(
            !self.holds_rates || self.options.heeds.doubts,
            "{}, column \"{}\": these look like yearly rates, but an index needs levels such as 100, 103, 106.1.",
            self.sheet.file,
            heading.name
        );
        if self.holds_rates && !has_signs && numbers.values.iter().any(|value| value.abs() >= LEAST_PER_CENT) {
            numbers.scale(0.01);
        }
        Ok(())
    }
}

/// The rows of each currency's years, from the earliest on. A table may run backwards.
fn rows_by_year(records: &Records) -> BTreeMap<(Option<u32>, i16), Vec<usize>> {
    let mut rows: Vec<usize> = (0..records.len()).collect();
    if records.year(0) > records.year(records.len() - 1) {
        rows.reverse();
    }
    let mut by_year: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (year, row) in rows.into_iter().filter_map(|row| Some((records.year(row)?, row))) {
        by_year.entry((records.code(Role::Currency, row), year)).or_default().push(row);
    }
    by_year
}

/// Puts each year's mean into its first row. A running year's level is last year's, grown as its months so far have.
pub fn to_yearly_levels(records: &mut Records, holds_rates: bool) -> Result<Merged> {
    let by_year = rows_by_year(records);
    let has_periods = by_year.values().any(|rows| rows.len() >= LEAST_PERIODS);
    let mut merged = Merged::default();
    if !has_periods && !holds_rates {
        return Ok(merged);
    }
    let stated = records.cells(Role::Index).to_vec();
    let mean = |rows: &[usize]| rows.iter().map(|row| stated[*row]).sum::<f64>() / rows.len() as f64;
    let mut levels = BTreeMap::new();
    for (&(currency, year), rows) in &by_year {
        let before = by_year.get(&(currency, year - 1));
        let level = match before {
            _ if holds_rates => {
                let is_first = levels.range((currency, i16::MIN)..(currency, year)).next().is_none();
                ensure!(
                    is_first || before.is_some(),
                    "{} has no rate for {}, so the years cannot be chained.",
                    records.file,
                    year - 1
                );
                levels.get(&(currency, year - 1)).unwrap_or(&100.0) * (1.0 + mean(rows))
            }
            Some(before) if rows.len() < before.len() && before.len() <= 12 => {
                mean(before) * mean(rows) / mean(&before[..rows.len()])
            }
            _ => mean(rows),
        };
        levels.insert((currency, year), level);
        records.numbers_mut(Role::Index)[rows[0]] = level;
        merged.rows.extend(rows[1..].iter().map(|row| (*row, Reason::PartOf(records.lines[rows[0]]))));
    }
    let how = if holds_rates {
        "yearly rates, which are chained to levels"
    } else {
        "several values a year, whose mean is taken"
    };
    merged.note = Some(Note::done(format!("{} has {how}.", records.file)));
    Ok(merged)
}

/// Figures that fall from year to year, and end near 1, may be the factors that bring each year to today's level.
pub fn weigh_factors(records: &mut Records, doubts: &mut Doubts) {
    let figures: Vec<f64> =
        rows_by_year(records).values().filter_map(|rows| records.number(Role::Index, rows[0])).collect();
    let header = records.header(Role::Index).to_owned();
    let ends_near = |unit: f64| figures.last().is_some_and(|last| (0.95..1.25).contains(&(last / unit)));
    let falls = figures.windows(2).filter(|pair| pair[1] < pair[0]).count();
    if records.has_own_name(Role::Index) || 3 * falls < 2 * figures.len() || ![1.0, 100.0].into_iter().any(ends_near) {
        return;
    }
    let mut readings = ["The level of each year", FACTORS];
    // Rates do fall for years on end, and the cost of claims does not.
    readings.rotate_left(usize::from(records.kind == TableKind::Index));
    let text = format!("\"{header}\" falls from year to year. What is it?");
    let doubt = Doubt::about(records.kind, "falling", text, Standing::Open).beyond_premiums();
    if readings[doubts.settle(doubt, readings)] == FACTORS {
        records
            .numbers_mut(Role::Index)
            .iter_mut()
            .filter(|factor| **factor > 0.0)
            .for_each(|factor| *factor = factor.recip());
    }
}
