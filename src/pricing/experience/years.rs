//! Past years as if in the pricing year.
//!
//! A premium is multiplied by the trend's factor, put on level, and netted of inuring treaties.

use super::sources::ExperienceSources;

use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, listed};
use crate::note::{Note, Notes};
use crate::records::{Role, Yearly};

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

impl Year {
    pub(super) fn of(
        sources: &ExperienceSources,
        year: i16,
        pricing_year: i16,
        premium: f64,
        developed: f64,
    ) -> Result<Self> {
        ensure!(developed > 0.0, "The pattern says that nothing of {year} is known yet. Exclude that year.");
        let trends = sources.trends;
        let premium_factor = if sources.premiums.is_some() { trends.of_premiums(year, pricing_year)? } else { 1.0 };
        let claims_factor = trends.of_claims(year, None, pricing_year)?;
        let threshold = sources.threshold.of_year(year) * claims_factor * (1.0 - sources.inuring.quota_share);
        let on_level = trends.on_level(year, pricing_year);
        Ok(Self { year, premium: premium * premium_factor * on_level, on_level, claims_factor, developed, threshold })
    }
}

/// Weighted by premium.
pub(super) fn mean_developed(years: &[Year]) -> f64 {
    years.iter().map(|year| year.premium * year.developed).sum::<f64>()
        / years.iter().map(|year| year.premium).sum::<f64>()
}

pub(super) struct Volumes {
    pub by_year: Yearly,
    /// The estimate for the year after them.
    pub coming: Option<f64>,
    pub coming_year: Option<i16>,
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
        return Ok(Volumes {
            by_year: (first..=last).map(|year| (year, 1.0)).collect(),
            coming: None,
            coming_year: None,
        });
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
        let net = (retained < 1.0).then(|| format!(" or {} net of inuring treaties,", compact(premium * retained)));
        Note::done(format!(
            "The estimate for {year}, {},{} is the subject premium unless another is typed.",
            compact(premium),
            net.unwrap_or_default()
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
        coming_year: coming.map(|(year, _)| year),
    })
}
