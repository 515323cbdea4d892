//! Past claims and premiums as if in the pricing year.
//!
//! A claim becomes loss × the trend's factor × the share that inuring treaties leave, and a premium likewise.

use super::on_level::PremiumBasis;
use super::sources::{ExperienceSettings, ExperienceSources};
use super::trend::Restatement;
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, listed};
use crate::note::{Note, Notes};
use crate::records::{Claim, Role, Yearly};
use rayon::prelude::*;
use std::collections::BTreeMap;

#[derive(Debug, Clone, PartialEq)]
pub struct Year {
    pub year: i16,
    /// Restated; 1 in every year where there are no premiums.
    pub premium: f64,
    pub claims_factor: f64,
    /// The part of the premium's restatement that is due to rate changes.
    pub on_level: f64,
    /// The share of its losses that is known by now.
    pub developed: f64,
    /// The restated amount from which its claims are all listed.
    pub threshold: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RestatedClaim {
    pub amount: f64,
    pub line: u32,
    /// Its position in the list of years.
    pub year: u32,
    /// Whether it reaches its year's reporting threshold.
    pub is_listed: bool,
}

/// How past years become the pricing year.
pub(super) struct AsIf<'a> {
    of_claims: Restatement<'a>,
    of_premiums: Restatement<'a>,
    basis: PremiumBasis,
    /// Of a policy, in years.
    term: f64,
    pub pricing_year: i16,
}

impl<'a> AsIf<'a> {
    pub fn of(sources: &'a ExperienceSources, settings: &'a ExperienceSettings, latest_year: i16) -> Result<Self> {
        let of_claims = settings.claims_trend.restatement(sources.index.as_ref())?;
        let of_premiums =
            settings.premium_trend.restatement(sources.premium_index.as_ref().or(sources.index.as_ref()))?;
        let pricing_year =
            settings.pricing_year.or(of_claims.last_year()).or(of_premiums.last_year()).unwrap_or(latest_year + 1);
        ensure!((1800..2200).contains(&pricing_year), "{pricing_year} cannot be the pricing year.");
        let term = settings.term_in_months.map_or(1.0, |months| months / 12.0);
        ensure!(term > 0.0, "The term of a policy must be positive.");
        Ok(Self { of_claims, of_premiums, basis: settings.premium_basis, term, pricing_year })
    }

    fn claims_factor(&self, year: i16, time: Option<f64>) -> Result<f64> {
        self.of_claims.factor("claims", year, time, self.pricing_year)
    }

    pub fn year(&self, sources: &ExperienceSources, year: i16, premium: f64, developed: f64) -> Result<Year> {
        ensure!(developed > 0.0, "The pattern says that nothing of {year} is known yet. Exclude that year.");
        let premium_factor = if sources.premiums.is_some() {
            self.of_premiums.factor("premiums", year, None, self.pricing_year)?
        } else {
            1.0
        };
        let claims_factor = self.claims_factor(year, None)?;
        let threshold = sources.threshold.of_year(year) * claims_factor * (1.0 - sources.inuring.quota_share);
        let on_level = sources.rate_changes.factor(year, self.pricing_year, self.basis, self.term);
        Ok(Year { year, premium: premium * premium_factor * on_level, on_level, claims_factor, developed, threshold })
    }
}

/// The claims that take part, as if in the pricing year, and a count of those that do not.
#[derive(Default)]
pub(super) struct Gathered {
    pub claims: Vec<RestatedClaim>,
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
    pub fn of(
        sources: &ExperienceSources,
        settings: &ExperienceSettings,
        as_if: &AsIf,
        years: &[Year],
    ) -> Result<Self> {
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

    pub fn notes(&self, file: &str) -> Result<Notes> {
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
    pub fn complete_above(&self, sources: &ExperienceSources, years: &[Year]) -> f64 {
        if sources.threshold.overrules_column() {
            return years.iter().map(|year| year.threshold).fold(0.0, f64::max);
        }
        let largest_factor = years.iter().map(|year| year.claims_factor).fold(0.0, f64::max);
        let gross = self.highest_stated.unwrap_or(self.smallest.unwrap_or(0.0) * largest_factor);
        gross * (1.0 - sources.inuring.quota_share)
    }
}

pub(super) struct Volumes {
    pub by_year: Yearly,
    /// The estimate for the year after them.
    pub coming: Option<f64>,
}

/// Each year's premium net of inuring treaties; without premiums, 1 for each year from the first claim to the last.
pub(super) fn volumes(sources: &ExperienceSources, notes: &mut Notes) -> Result<Volumes> {
    let claims = sources.claims;
    let years = || (0..claims.len()).filter_map(|row| claims.year(row));
    // A listing without any claim covers the years of the premiums.
    let (first, last) =
        years().min().zip(years().max()).or(claims.is_empty().then_some((i16::MIN, i16::MAX))).ok_or_else(|| {
            unusable!("{} has no column recognised as date or year, which burning cost needs.", claims.file)
        })?;
    let Some(premiums) = sources.premiums else {
        notes.push(format!("Without premiums, each year from {first} to {last} counts alike."));
        return Ok(Volumes { by_year: (first..=last).map(|year| (year, 1.0)).collect(), coming: None });
    };
    ensure!(
        sources.inuring.surplus.is_none() || sources.premium_retained.is_some(),
        "An inuring surplus needs a risk profile, to tell how much premium it takes."
    );
    let retained = sources
        .premium_retained
        .filter(|_| sources.inuring.surplus.is_some())
        .unwrap_or(1.0 - sources.inuring.quota_share);
    let mut by_year = premiums.premium_by_year()?;
    let mut estimates = premiums.estimates();
    // An estimated year that already has claims is experience.
    for (year, premium) in estimates.extract_if(.., |year, _| !claims.is_empty() && *year <= last) {
        *by_year.entry(year).or_default() += premium;
    }
    let coming = estimates.pop_last();
    notes.extend(coming.map(|(year, premium)| {
        Note::done(format!(
            "The estimate for {year}, {}, is the subject premium unless another is typed.",
            compact(premium)
        ))
    }));
    notes.extend(estimates.keys().map(|year| {
        Note::done(format!("{year} has only an estimate and no claim yet, so it is no year of experience."))
    }));
    let split = [Role::Class, Role::Cedant, Role::Currency].into_iter().any(|role| premiums.has(role));
    notes.extend(
        (!split && premiums.numbers(Role::Premium).filter(|premium| *premium != 0.0).count() > by_year.len())
            .then(|| Note::done(format!("{} has several rows for some years, which are added up.", premiums.file))),
    );
    let outside: Vec<_> = by_year.keys().filter(|year| !(first..=last).contains(year)).collect();
    notes.extend((!outside.is_empty()).then(|| {
        format!(
            "Counted as free of claims, though outside the years of {}: {}. Exclude any that it does not cover.",
            claims.file,
            listed(outside)
        )
    }));
    Ok(Volumes {
        by_year: by_year.into_iter().map(|(year, premium)| (year, premium * retained)).collect(),
        coming: coming.map(|(_, premium)| premium * retained),
    })
}
