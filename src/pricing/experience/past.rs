//! Experience rating: past claims and premiums as if in the pricing year, and their burning cost.

use super::trend::Restatement;
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, listed};
use crate::pricing::{AnnualTerms, ClaimModel, Inuring, Layer, Pattern, Treaty, Trend};
use crate::records::{Claim, Records, ReportingThreshold, Role, Yearly};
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
    /// The study's one reporting threshold, if it is typed. It overrules the file's own column.
    pub reporting_threshold: Option<f64>,
    /// Typed thresholds that each hold from their year on.
    pub yearly_thresholds: Yearly,
    /// Whether fits and burning cost go by an inferred threshold. If not, burning cost takes the smallest claim.
    pub infer_threshold: bool,
    /// There is no file of claims because none was reported above the typed threshold.
    pub no_claims: bool,
}

impl ExperienceSettings {
    pub fn has_typed_threshold(&self) -> bool {
        self.reporting_threshold.is_some() || !self.yearly_thresholds.is_empty()
    }
}

pub struct ExperienceSources<'a> {
    pub claims: &'a Records,
    pub threshold: &'a ReportingThreshold,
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
    /// The restated amount from which its claims are all listed.
    pub threshold: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RestatedClaim {
    pub amount: f64,
    pub line: u32,
    /// Its position in [`Experience::years`].
    pub year: u32,
    /// Whether it reaches its year's reporting threshold.
    pub is_listed: bool,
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
    pub threshold: ReportingThreshold,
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

/// How past years become the pricing year.
struct AsIf<'a> {
    of_claims: Restatement<'a>,
    of_premiums: Restatement<'a>,
    pricing_year: i16,
}

impl<'a> AsIf<'a> {
    fn of(sources: &'a ExperienceSources, settings: &'a ExperienceSettings, latest_year: i16) -> Result<Self> {
        let of_claims = settings.claims_trend.restatement(sources.index.as_ref())?;
        let of_premiums =
            settings.premium_trend.restatement(sources.premium_index.as_ref().or(sources.index.as_ref()))?;
        let pricing_year =
            settings.pricing_year.or(of_claims.last_year()).or(of_premiums.last_year()).unwrap_or(latest_year + 1);
        ensure!((1800..2200).contains(&pricing_year), "{pricing_year} cannot be the pricing year.");
        Ok(Self { of_claims, of_premiums, pricing_year })
    }

    fn claims_factor(&self, year: i16, time: Option<f64>) -> Result<f64> {
        self.of_claims.factor("claims", year, time, self.pricing_year)
    }

    fn year(&self, sources: &ExperienceSources, year: i16, premium: f64, developed: f64) -> Result<Year> {
        ensure!(developed > 0.0, "The pattern says that nothing of {year} is known yet. Exclude that year.");
        let premium_factor = if sources.premiums.is_some() {
            self.of_premiums.factor("premiums", year, None, self.pricing_year)?
        } else {
            1.0
        };
        let claims_factor = self.claims_factor(year, None)?;
        let threshold = sources.threshold.of_year(year) * claims_factor * (1.0 - sources.inuring.quota_share);
        Ok(Year { year, premium: premium * premium_factor, claims_factor, developed, threshold })
    }
}

/// The claims that take part, as if in the pricing year, and a count of those that do not.
#[derive(Default)]
struct Gathered {
    claims: Vec<RestatedClaim>,
    /// Of the dated claims, before restating.
    smallest: Option<f64>,
    /// The highest restated threshold in the file's own column.
    highest_stated: Option<f64>,
    undated: usize,
    without_loss: usize,
    excluded: usize,
    /// By year.
    without_premium: BTreeMap<i16, usize>,
}

impl Gathered {
    fn of(sources: &ExperienceSources, settings: &ExperienceSettings, as_if: &AsIf, years: &[Year]) -> Result<Self> {
        let claims = sources.claims;
        let mut gathered = Self::default();
        for claim in claims.claims() {
            let Some(year) = claims.year(claim.row) else {
                gathered.undated += 1;
                continue;
            };
            let Some(loss) = claim.loss else {
                gathered.without_loss += 1;
                continue;
            };
            gathered.smallest = Some(gathered.smallest.unwrap_or(loss).min(loss));
            if settings.excluded_years.contains(&year) || settings.excluded_lines.contains(&claims.lines[claim.row]) {
                gathered.excluded += 1;
            } else if let Ok(position) = years.binary_search_by_key(&year, |known| known.year) {
                let factor = as_if.claims_factor(year, claims.time(claim.row))?;
                gathered.add(sources, &claim, loss, factor, position, year)?;
            } else {
                *gathered.without_premium.entry(year).or_default() += 1;
            }
        }
        gathered.claims.par_sort_by(|a, b| b.amount.total_cmp(&a.amount));
        Ok(gathered)
    }

    fn add(
        &mut self,
        sources: &ExperienceSources,
        claim: &Claim,
        loss: f64,
        factor: f64,
        position: usize,
        year: i16,
    ) -> Result<()> {
        let inuring = sources.inuring;
        ensure!(
            inuring.surplus.is_none() || claim.sum_insured.is_some(),
            "{}: an inuring surplus needs each claim's sum insured.",
            sources.claims.cell_address(claim.row, Role::SumInsured)
        );
        if let Some(threshold) = claim.reporting_threshold {
            self.highest_stated = Some(self.highest_stated.unwrap_or(0.0).max(threshold * factor));
        }
        let retained = inuring.retained(claim.sum_insured.unwrap_or(loss) * factor);
        self.claims.push(RestatedClaim {
            amount: loss * factor * retained,
            line: sources.claims.lines[claim.row],
            year: position as u32,
            is_listed: loss * retained >= sources.threshold.of_year(year) * (1.0 - inuring.quota_share),
        });
        Ok(())
    }

    fn notes(&self, file: &str) -> Result<Vec<String>> {
        let counts = [
            (self.undated, "without a date"),
            (self.without_loss, "without a positive loss"),
            (self.excluded, "that you excluded"),
        ];
        let raised = counts.into_iter().filter(|(count, _)| *count > 0);
        let mut left_out: Vec<String> =
            raised.map(|(count, reason)| format!("{} {reason}", counted(count, "claim"))).collect();
        if !self.without_premium.is_empty() {
            let claims = counted(self.without_premium.values().sum(), "claim");
            let unmatched = format!("{claims} in years without premium ({})", listed(self.without_premium.keys()));
            ensure!(!self.claims.is_empty(), "No claim of {file} falls in a year with premium: it has {unmatched}.");
            left_out.push(unmatched);
        }
        Ok(left_out.iter().map(|claims| format!("Left out of the burning cost: {claims}.")).collect())
    }

    /// The restated amount above which every year has all its claims.
    fn complete_above(&self, sources: &ExperienceSources, years: &[Year]) -> f64 {
        if sources.threshold.overrules_column() {
            return years.iter().map(|year| year.threshold).fold(0.0, f64::max);
        }
        let largest_factor = years.iter().map(|year| year.claims_factor).fold(0.0, f64::max);
        let gross = self.highest_stated.unwrap_or(self.smallest.unwrap_or(0.0) * largest_factor);
        gross * (1.0 - sources.inuring.quota_share)
    }
}

impl Experience {
    pub fn of(sources: &ExperienceSources, settings: &ExperienceSettings) -> Result<Self> {
        let claims = sources.claims;
        sources.inuring.check()?;
        ensure!(
            claims.has(Role::Loss),
            "{} has no column recognised as loss, and burning cost needs amounts.",
            claims.file
        );
        let mut notes = sources.threshold.notes.clone();
        notes.extend(sources.threshold.inference_note(claims).filter(|_| sources.threshold.infer));
        notes.extend((claims.has(Role::Deductible) || claims.has(Role::PolicyLimit)).then(|| {
            "Burning cost takes each loss as the cedant's own, and does not apply the file's deductibles or policy \
             limits."
                .into()
        }));
        let premiums = volumes(sources, &mut notes)?;
        let latest = *premiums.keys().last().ok_or_else(|| unusable!("No year has a positive premium."))?;
        let as_if = AsIf::of(sources, settings, latest)?;
        let development = settings.development.shares()?;
        let years = premiums
            .iter()
            .filter(|(year, _)| !settings.excluded_years.contains(year))
            .map(|(&year, &premium)| as_if.year(sources, year, premium, development.at((latest - year) as usize)))
            .collect::<Result<Vec<Year>>>()?;
        ensure!(!years.is_empty(), "Every year is excluded from the burning cost.");
        let gathered = Gathered::of(sources, settings, &as_if, &years)?;
        notes.extend(gathered.notes(&claims.file)?);
        Ok(Self {
            pricing_year: as_if.pricing_year,
            complete_above: gathered.complete_above(sources, &years),
            threshold: sources.threshold.clone(),
            years,
            has_premiums: sources.premiums.is_some(),
            claims: gathered.claims,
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
        Self {
            claims,
            years: self.years.clone(),
            threshold: self.threshold.clone(),
            running: Vec::new(),
            notes: Vec::new(),
            ..*self
        }
        .summed()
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

    pub fn warnings(&self, layer: Layer) -> Vec<String> {
        let largest = compact(self.largest());
        let free = if self.claims.is_empty() {
            Some(format!("There is no past claim, so burning cost gives {layer} away."))
        } else if self.largest() <= layer.retention {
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
    // A listing without any claim covers the years of the premiums.
    let (first, last) =
        years().min().zip(years().max()).or(claims.is_empty().then_some((i16::MIN, i16::MAX))).ok_or_else(|| {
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
