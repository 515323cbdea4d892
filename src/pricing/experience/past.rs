//! Experience rating: past claims and premiums as if in the pricing year, and their burning cost.

use crate::error::{Result, ensure, unusable};
use crate::numerics::notation::{compact, counted, listed};
use crate::pricing::{AnnualTerms, ClaimModel, Inuring, Layer, Pattern, Treaty, Trend};
use crate::records::{Records, Role, Yearly};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ExperienceSettings {
    /// By default the index's last year, or else the year after the last premium.
    pub pricing_year: Option<i16>,
    pub claims_trend: Trend,
    pub premium_trend: Trend,
    /// The share of a year's losses that is known at each age. The last year with premium is the youngest.
    pub development: Pattern,
    pub excluded_years: BTreeSet<i16>,
    /// Claims to leave out, by their line in the file.
    pub excluded_lines: BTreeSet<u32>,
    /// By default the file's own column, or else its smallest claim.
    pub reporting_threshold: Option<f64>,
}

pub struct ExperienceSources<'a> {
    pub claims: &'a Records,
    pub premiums: Option<&'a Records>,
    pub index: Option<Yearly>,
    pub premium_index: Option<Yearly>,
    pub inuring: Inuring,
    /// The share of the premium that inuring treaties leave, where a profile tells.
    pub premium_retained: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Year {
    pub year: i16,
    /// Restated; 1 in every year where there are no premiums.
    pub premium: f64,
    pub claims_factor: f64,
    /// The share of its losses that is known by now.
    pub developed: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RestatedClaim {
    pub amount: f64,
    pub line: u32,
    /// Its place in [`Experience::years`].
    pub year: u32,
}

/// As a [`ClaimModel`] it is the average year: see [`Experience::mean_premium`].
#[derive(Debug, Clone)]
pub struct Experience {
    pub pricing_year: i16,
    pub years: Vec<Year>,
    pub has_premiums: bool,
    /// By falling amount.
    pub claims: Vec<RestatedClaim>,
    /// Below this restated amount, some years lack claims.
    pub complete_above: f64,
    /// The developed count and amount of the claims before each, for one average year.
    running: Vec<[f64; 2]>,
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct YearCost {
    pub claims: usize,
    /// Developed, before the annual terms.
    pub loss: f64,
    pub recovery: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BurningCost {
    pub years: Vec<YearCost>,
    /// Σ recoveries / Σ premium.
    pub rate: f64,
    /// Premium with reinstatement premiums, over premium.
    pub income_factor: f64,
    /// The standard error over the mean, for Poisson claims, before the annual terms.
    pub relative_error: f64,
}

impl Experience {
    pub fn of(sources: &ExperienceSources, settings: &ExperienceSettings) -> Result<Self> {
        let (claims, inuring) = (sources.claims, sources.inuring);
        inuring.check()?;
        ensure!(
            claims.has(Role::Loss),
            "{} has no column recognised as loss, and burning cost needs amounts.",
            claims.file
        );
        let mut notes = Vec::new();
        notes.extend((claims.has(Role::Deductible) || claims.has(Role::PolicyLimit)).then(|| {
            "Burning cost takes each loss as the cedant's own, and does not apply the file's deductibles or policy \
             limits."
                .into()
        }));
        let premiums = volumes(sources, &mut notes)?;
        let latest = *premiums.keys().last().ok_or_else(|| unusable!("No year has a positive premium."))?;
        let of_claims = settings.claims_trend.restatement(sources.index.as_ref())?;
        let of_premiums =
            settings.premium_trend.restatement(sources.premium_index.as_ref().or(sources.index.as_ref()))?;
        let pricing_year =
            settings.pricing_year.or(of_claims.last_year()).or(of_premiums.last_year()).unwrap_or(latest + 1);
        ensure!((1800..2200).contains(&pricing_year), "{pricing_year} cannot be the pricing year.");
        let development = settings.development.shares()?;
        let mut years = Vec::new();
        for (&year, premium) in premiums.iter().filter(|(year, _)| !settings.excluded_years.contains(year)) {
            let developed = development.at((latest - year) as usize);
            ensure!(developed > 0.0, "The pattern says that nothing of {year} is known yet. Exclude that year.");
            let factor = if sources.premiums.is_some() {
                of_premiums.factor("premiums", year, None, pricing_year)?
            } else {
                1.0
            };
            years.push(Year {
                year,
                premium: premium * factor,
                claims_factor: of_claims.factor("claims", year, None, pricing_year)?,
                developed,
            });
        }
        ensure!(!years.is_empty(), "Every year is excluded from the burning cost.");
        let (mut restated, mut unmatched, mut tally) = (Vec::new(), BTreeMap::<i16, usize>::new(), [0; 3]);
        let (mut smallest, mut stated) = (f64::INFINITY, None::<f64>);
        let [undated, no_loss, excluded] = &mut tally;
        for claim in claims.claims() {
            let Some(year) = claims.year(claim.row) else {
                *undated += 1;
                continue;
            };
            let Some(loss) = claim.loss else {
                *no_loss += 1;
                continue;
            };
            smallest = smallest.min(loss);
            let line = claims.lines[claim.row];
            if settings.excluded_years.contains(&year) || settings.excluded_lines.contains(&line) {
                *excluded += 1;
                continue;
            }
            let Ok(place) = years.binary_search_by_key(&year, |known| known.year) else {
                *unmatched.entry(year).or_default() += 1;
                continue;
            };
            let factor = of_claims.factor("claims", year, claims.time(claim.row), pricing_year)?;
            ensure!(
                inuring.surplus.is_none() || claim.sum_insured.is_some(),
                "{}: an inuring surplus needs each claim's sum insured.",
                claims.place(claim.row, Role::SumInsured)
            );
            if let Some(threshold) = claim.reporting_threshold {
                stated = Some(stated.unwrap_or(0.0).max(threshold * factor));
            }
            restated.push(RestatedClaim {
                amount: loss * factor * inuring.retained(claim.sum_insured.unwrap_or(loss) * factor),
                line,
                year: place as u32,
            });
        }
        let reasons = ["without a date", "without a positive loss", "that you excluded"];
        notes.extend(
            tally
                .iter()
                .zip(reasons)
                .filter(|(count, _)| **count > 0)
                .map(|(count, reason)| format!("Left out of the burning cost: {} {reason}.", counted(*count, "claim"))),
        );
        if !unmatched.is_empty() {
            let left_out = format!(
                "{} in years without premium ({})",
                counted(unmatched.values().sum(), "claim"),
                listed(unmatched.keys())
            );
            ensure!(
                !restated.is_empty(),
                "No claim of {} falls in a year with premium: it has {left_out}.",
                claims.file
            );
            notes.push(format!("Left out of the burning cost: {left_out}."));
        }
        restated.par_sort_by(|a, b| b.amount.total_cmp(&a.amount));
        let most = years.iter().map(|year| year.claims_factor).fold(0.0, f64::max);
        let threshold = settings
            .reporting_threshold
            .map(|threshold| threshold * most)
            .or(stated)
            .unwrap_or(if smallest.is_finite() { smallest * most } else { 0.0 });
        let complete_above = threshold * (1.0 - inuring.quota_share);
        Ok(Self {
            pricing_year,
            years,
            has_premiums: sources.premiums.is_some(),
            claims: restated,
            complete_above,
            running: Vec::new(),
            notes,
        }
        .summed())
    }

    /// How many claims of an average year one past claim stands for.
    pub(in crate::pricing) fn weight(&self, claim: &RestatedClaim) -> f64 {
        1.0 / (self.years[claim.year as usize].developed * self.years.len() as f64)
    }

    fn summed(mut self) -> Self {
        let mut sums = [0.0; 2];
        let running = self.claims.iter().map(|claim| {
            let weight = self.weight(claim);
            sums = [sums[0] + weight, sums[1] + weight * claim.amount];
            sums
        });
        self.running = std::iter::once([0.0; 2]).chain(running).collect();
        self
    }

    /// With the claims that could reach `least` multiplied, and without the others.
    pub(in crate::pricing) fn inflated(&self, factor: f64, least: f64) -> Self {
        let claims = self
            .above(least / factor)
            .iter()
            .map(|claim| RestatedClaim { amount: claim.amount * factor, ..*claim })
            .collect();
        Self { claims, years: self.years.clone(), running: Vec::new(), notes: Vec::new(), ..*self }.summed()
    }

    pub fn above(&self, amount: f64) -> &[RestatedClaim] {
        &self.claims[..self.claims.partition_point(|claim| claim.amount > amount)]
    }

    pub fn mean_premium(&self) -> f64 {
        self.years.iter().map(|year| year.premium).sum::<f64>() / self.years.len() as f64
    }

    /// The last year's restated premium.
    pub fn latest_premium(&self) -> Option<f64> {
        self.years.last().filter(|_| self.has_premiums).map(|year| year.premium)
    }

    /// How many average years make a year with this subject premium.
    pub fn volume(&self, subject_premium: Option<f64>) -> f64 {
        subject_premium.filter(|_| self.has_premiums).map_or(1.0, |premium| premium / self.mean_premium())
    }

    /// The experience's length in average years, with immature years counted in part.
    pub fn mature_years(&self) -> f64 {
        self.years.iter().map(|year| year.premium * year.developed).sum::<f64>() / self.mean_premium()
    }

    pub fn burning_cost(&self, layer: Layer, terms: &AnnualTerms, subject_premium: Option<f64>) -> Result<BurningCost> {
        let mut years = vec![YearCost { claims: 0, loss: 0.0, recovery: 0.0 }; self.years.len()];
        let mut squares = 0.0;
        for claim in self.above(layer.retention) {
            let paid = layer.pays(claim.amount) / self.years[claim.year as usize].developed;
            years[claim.year as usize].claims += 1;
            years[claim.year as usize].loss += paid;
            squares += paid * paid;
        }
        let mut income = 0.0;
        for (cost, year) in years.iter_mut().zip(&self.years) {
            let treaty =
                Treaty::new(layer, terms, if self.has_premiums { Some(year.premium) } else { subject_premium })?;
            cost.recovery = treaty.recovery(cost.loss);
            income += year.premium * (1.0 + treaty.reinstatement_cost(cost.loss));
        }
        let premium = self.mean_premium() * self.years.len() as f64;
        let sum = |of: fn(&YearCost) -> f64| years.iter().map(of).sum::<f64>();
        let relative_error = if squares > 0.0 { squares.sqrt() / sum(|year| year.loss) } else { 0.0 };
        Ok(BurningCost {
            rate: sum(|year| year.recovery) / premium,
            income_factor: income / premium,
            relative_error,
            years,
        })
    }

    /// The warning that the data lacks claims which would reach this layer.
    pub fn incomplete(&self, layer: Layer) -> Option<String> {
        (layer.retention < self.complete_above).then(|| {
            format!(
                "The retention of {layer} lies below {}, the restated reporting threshold. Smaller claims are \
                 missing, so its burning cost is too low.",
                compact(self.complete_above)
            )
        })
    }

    pub fn doubts(&self, layer: Layer) -> Vec<String> {
        let largest = compact(self.largest());
        let free = if self.largest() <= layer.retention {
            Some(format!("No past claim reaches {layer} (the largest is {largest}), so burning cost gives it away."))
        } else {
            (self.largest() < layer.exhaustion())
                .then(|| format!("Burning cost gives away the part of {layer} above the largest claim, {largest}."))
        };
        self.incomplete(layer).into_iter().chain(free).collect()
    }
}

/// Each year's premium net of inuring treaties; without premiums, 1 for each year from the first claim to the last.
fn volumes(sources: &ExperienceSources, notes: &mut Vec<String>) -> Result<Yearly> {
    let claims = sources.claims;
    let years = || (0..claims.len()).filter_map(|row| claims.year(row));
    let (first, last) = years().min().zip(years().max()).ok_or_else(|| {
        unusable!("{} has no column recognised as date or year, which burning cost needs.", claims.file)
    })?;
    let Some(premiums) = sources.premiums else {
        notes.push(format!("Without premiums, each year from {first} to {last} counts alike."));
        return Ok((first..=last).map(|year| (year, 1.0)).collect());
    };
    ensure!(
        sources.inuring.surplus.is_none() || sources.premium_retained.is_some(),
        "An inuring surplus needs a risk profile, to tell how much premium it takes."
    );
    let retained = sources
        .premium_retained
        .filter(|_| sources.inuring.surplus.is_some())
        .unwrap_or(1.0 - sources.inuring.quota_share);
    let by_year = premiums.premium_by_year()?;
    let split = [Role::Class, Role::Cedant, Role::Currency].into_iter().any(|role| premiums.has(role));
    notes.extend(
        (!split && premiums.numbers(Role::Premium).filter(|premium| *premium != 0.0).count() > by_year.len())
            .then(|| format!("{} has several rows for some years, which are added up.", premiums.file)),
    );
    let outside: Vec<_> = by_year.keys().filter(|year| !(first..=last).contains(year)).collect();
    notes.extend((!outside.is_empty()).then(|| {
        format!(
            "Counted as free of claims, though outside the years of {}: {}. Exclude any that it does not cover.",
            claims.file,
            listed(outside)
        )
    }));
    Ok(by_year.into_iter().map(|(year, premium)| (year, premium * retained)).collect())
}

impl ClaimModel for Experience {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let sums: Vec<[f64; 2]> = edges.iter().map(|edge| self.running[self.above(*edge).len()]).collect();
        let slice = |(edge, sum): (&[f64], &[[f64; 2]])| {
            sum[1][0] * (edge[1] - edge[0]) + (sum[0][1] - sum[1][1] - edge[0] * (sum[0][0] - sum[1][0])).max(0.0)
        };
        edges.windows(2).zip(sums.windows(2)).map(slice).collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.running[self.above(amount).len()][0]
    }

    fn largest(&self) -> f64 {
        self.claims.first().map_or(0.0, |claim| claim.amount)
    }
}
