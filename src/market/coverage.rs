//! Whether a cedant's years without a claim are clean, or only missing from its listing.
//!
//! Given n claims in all, each falls into a year in proportion to its premium. So a run of empty years has the chance
//! (1 − Q / P)ⁿ, for its premium Q and the premium P of all years. A run in the middle could have lain anywhere, so its
//! chance is multiplied by the number of years. The least likely run goes first, and the others are judged without it.

use super::ledger::Ledger;
use crate::notation::listed;
use std::collections::{BTreeMap, BTreeSet};

/// A run of empty years that is less likely than this is taken as not listed.
const CREDIBLE: f64 = 0.05;

#[derive(Debug, Clone, Copy, Default)]
struct Year {
    year: i16,
    premium: f64,
    claims: i32,
}

/// A cedant's years of premium without a claim, over all its classes.
#[derive(Debug)]
pub(super) struct EmptyYears {
    pub all: BTreeSet<i16>,
    /// Those that chance does not explain.
    pub unlisted: BTreeSet<i16>,
}

impl EmptyYears {
    pub fn of(ledger: &Ledger, excluded: &BTreeSet<i16>) -> Self {
        let mut by_year = BTreeMap::<i16, Year>::new();
        for entry in ledger.premiums.iter().filter(|entry| !excluded.contains(&entry.content.0)) {
            let (year, premium) = entry.content;
            by_year.entry(year).or_insert(Year { year, ..Year::default() }).premium += premium * entry.rate;
        }
        for claim in &ledger.claims {
            by_year.entry(claim.content.year).and_modify(|year| year.claims += 1);
        }
        let mut years: Vec<Year> = by_year.into_values().filter(|year| year.premium > 0.0).collect();
        let empty = years.iter().filter(|year| year.claims == 0);
        let all = empty.map(|year| year.year).collect();
        let mut unlisted = BTreeSet::new();
        while let Some(run) = least_credible_run(&years) {
            years.retain(|year| !run.contains(&year.year));
            unlisted.extend(run);
        }
        Self { all, unlisted }
    }

    /// The years to leave out, and a remark on them. `are_clean` is the user's word.
    pub fn settle(self, are_clean: Option<bool>) -> (BTreeSet<i16>, Option<String>) {
        let remark =
            |years: &BTreeSet<i16>, fate: &str| (!years.is_empty()).then(|| format!("{} {fate}", in_runs(years)));
        match are_clean {
            None => {
                let remark = remark(
                    &self.unlisted,
                    "left out, as its listing has no claim there and chance does not explain that",
                );
                (self.unlisted, remark)
            }
            Some(false) => {
                let remark = remark(&self.all, "left out as not listed");
                (self.all, remark)
            }
            Some(true) => (BTreeSet::new(), remark(&self.unlisted, "counted as free of claims, which is unlikely")),
        }
    }
}

/// `None` if chance explains every run of empty years.
fn least_credible_run(years: &[Year]) -> Option<Vec<i16>> {
    let premium = |years: &[Year]| years.iter().map(|year| year.premium).sum::<f64>();
    let claims: i32 = years.iter().map(|year| year.claims).sum();
    let runs: Vec<&[Year]> = years.chunk_by(|a, b| (a.claims == 0) == (b.claims == 0)).collect();
    let chance = |position: usize| {
        let places = if position == 0 || position + 1 == runs.len() { 1 } else { years.len() };
        places as f64 * (1.0 - premium(runs[position]) / premium(years)).powi(claims)
    };
    let doubted = (0..runs.len()).filter(|position| runs[*position][0].claims == 0 && chance(*position) < CREDIBLE);
    let worst = doubted.min_by(|a, b| chance(*a).total_cmp(&chance(*b)))?;
    Some(runs[worst].iter().map(|year| year.year).collect())
}

/// "2012–2020 and 2023".
fn in_runs(years: &BTreeSet<i16>) -> String {
    let years: Vec<i16> = years.iter().copied().collect();
    listed(years.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    }))
}
