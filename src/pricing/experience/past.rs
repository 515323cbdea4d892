//! An account's experience: its restated years and claims, and the average year that they make.
//!
//! Of T years, a claim of a year that is developed to the share p stands for 1 / (p·T) claims of the average year.
//! By Cape Cod, every claim stands for 1 / (p̄·T), where p̄ is the mean of p weighted by premium.

use super::gathering::{Gatherer, RestatedClaim};
use super::restating::LossBasis;
use super::sources::{ExperienceSettings, ExperienceSources, YoungYears};
use super::treatment::LargeClaim;
use super::triangle::{History, Valuations};
use super::years::{Volumes, Year, mean_developed, volumes};
use crate::error::{Result, ensure, unusable};
use crate::notation::{counted, rough_percent};
use crate::note::{Cure, Note, Notes};
use crate::pricing::ClaimModel;
use crate::records::{Records, ReportingThreshold, Role};
use std::sync::Arc;

/// Over more years than these, leaving inflation out needs a word.
const YEARS_WITHOUT_INFLATION: i16 = 4;

/// By a triangle, a year counts as at least this developed, or one early claim would stand for dozens.
const LEAST_DEVELOPED: f64 = 0.05;

/// As a [`ClaimModel`] it is the average year: see [`Experience::mean_premium`].
#[derive(Debug, Clone)]
pub struct Experience {
    pub pricing_year: i16,
    pub years: Vec<Year>,
    pub has_premiums: bool,
    pub young_years: YoungYears,
    /// Whether exposure rating is to price the part of a layer above the largest claim.
    pub prices_free_cover: bool,
    /// Whether claims have expenses of their own.
    pub has_expenses: bool,
    /// The p̄ of Cape Cod.
    mean_developed: f64,
    /// The cedant's estimate for the coming year, net of inuring treaties.
    pub coming_premium: Option<f64>,
    /// The restated claims, the largest first.
    pub claims: Vec<RestatedClaim>,
    /// The largest claims and the adjusted ones, by falling amount before any adjustment.
    pub large: Vec<LargeClaim>,
    /// The claims' histories, where they were valued several times.
    pub valuations: Option<Arc<Valuations>>,
    /// Below this restated amount, some years lack claims.
    pub complete_above: f64,
    pub threshold: ReportingThreshold,
    /// The totals of the claims before each, and of all.
    running: Vec<Totals>,
    pub notes: Notes,
}

/// The totals of some claims, developed, for one average year.
#[derive(Debug, Clone, Copy, Default)]
struct Totals {
    count: f64,
    amount: f64,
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
        let mut notes = notes_on_sources(sources, settings);
        let Volumes { by_year: premiums, coming, coming_year } = volumes(sources, &mut notes)?;
        let latest = *premiums.keys().last().ok_or_else(|| unusable!("No year has a positive premium."))?;
        let pricing_year = settings.pricing_year.or(sources.trends.last_year()).or(coming_year).unwrap_or(latest + 1);
        ensure!((1800..2200).contains(&pricing_year), "{pricing_year} cannot be the pricing year.");
        let development = settings.development.shares()?;
        let restate = |(&year, &premium): (&i16, &f64)| {
            Year::of(sources, year, pricing_year, premium, development.at((latest - year) as usize))
        };
        let included = premiums.iter().filter(|(year, _)| !settings.excluded_years.contains(year));
        let mut years = included.map(restate).collect::<Result<Vec<Year>>>()?;
        ensure!(!years.is_empty(), "Every year is excluded from the burning cost.");
        notes.extend(note_on_inflation(sources, years[0].year, pricing_year)?);
        notes.prepend(years_out_of_line(sources, settings, years[0].year, pricing_year));
        let gathered = Gatherer::new(sources, settings, &years, pricing_year)?.gather()?;
        if settings.young_years == YoungYears::Schnieper {
            let no_triangle = || {
                unusable!(
                    "{} has one valuation of each claim, which gives no triangle. Choose another way for young years.",
                    claims.file
                )
            };
            develop_by_counts(&mut years, gathered.valuations.as_ref().ok_or_else(no_triangle)?);
        }

        Ok(Self {
            pricing_year,
            complete_above: gathered.complete_above(sources, &years),
            threshold: sources.threshold.clone(),
            mean_developed: mean_developed(&years),
            years,
            has_premiums: sources.premiums.is_some(),
            young_years: settings.young_years,
            prices_free_cover: settings.free_cover,
            has_expenses: claims.has(Role::ClaimsExpenses),
            coming_premium: coming,
            claims: gathered.claims,
            large: gathered.large,
            valuations: gathered.valuations.map(Arc::new),
            running: Vec::new(),
            notes: notes.and(gathered.notes),
        }
        .summed())
    }

    /// How many claims of an average year one past claim stands for.
    pub(in crate::pricing) fn weight(&self, claim: &RestatedClaim) -> f64 {
        claim.times / (self.known_share(claim) * self.years.len() as f64)
    }

    /// What a claim is divided by to allow for those yet to come.
    pub(super) fn known_share(&self, claim: &RestatedClaim) -> f64 {
        match self.young_years {
            YoungYears::GrossUp => self.years[claim.year as usize].developed,
            YoungYears::CapeCod | YoungYears::BornhuetterFerguson | YoungYears::Schnieper => self.mean_developed,
        }
    }

    fn summed(mut self) -> Self {
        let mut sums = Totals::default();
        let running = self.claims.iter().map(|claim| {
            let weight = self.weight(claim);
            sums.count += weight;
            sums.amount += weight * claim.amount;
            sums
        });
        self.running = std::iter::once(Totals::default()).chain(running).collect();
        self
    }

    /// The experience with the claims that could reach `least` multiplied, and without the others.
    pub(in crate::pricing) fn inflated(&self, factor: f64, least: f64) -> Self {
        let claims = self.above(least / factor).iter().map(|claim| claim.inflated(factor)).collect();
        Self {
            claims,
            years: self.years.clone(),
            large: Vec::new(),
            valuations: self.valuations.as_ref().map(|valuations| Arc::new(valuations.inflated(factor))),
            threshold: self.threshold.clone(),
            running: Vec::new(),
            notes: Notes::new(),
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
        self.mean_developed * self.years.len() as f64
    }
}

fn notes_on_sources(sources: &ExperienceSources, settings: &ExperienceSettings) -> Notes {
    let claims = sources.claims;
    let mut notes = sources.threshold.notes.clone();
    notes.extend(sources.threshold.inference_note(claims).filter(|_| sources.threshold.infer));
    let on_terms = match (settings.policy_terms, sources.loss_basis) {
        (false, _) => {
            "Burning cost takes each loss as the cedant's own, and does not apply the file's deductibles or policy \
             limits."
        }
        (true, LossBasis::GroundUp) => {
            "Each claim's deductible and limit are applied to its restated loss, which is from the ground up."
        }
        (true, _) => {
            "Burning cost takes each loss as the cedant's own. Its deductible and limit stand still as it is restated."
        }
    };
    notes.extend((claims.has(Role::Deductible) || claims.has(Role::PolicyLimit)).then(|| Note::done(on_terms)));
    let changes = &sources.trends.rate_changes;
    notes.and((!changes.is_empty()).then(|| {
        let basis = settings.premium_basis.to_string().to_lowercase();
        Note::done(format!(
            "The premiums, taken as {basis}, are put on level by {}.",
            counted(changes.len(), "rate change")
        ))
    }))
}

/// Burning cost is a ratio of claims to premiums, so it is wrong where only one of them is restated.
fn note_on_inflation(sources: &ExperienceSources, first: i16, pricing_year: i16) -> Result<Option<Note>> {
    let trends = sources.trends;
    let of_claims = trends.of_claims(first, None, pricing_year)?;
    let of_premiums = sources.premiums.map(|_| trends.of_premiums(first, pricing_year)).transpose()?;
    let is_long = pricing_year - first > YEARS_WITHOUT_INFLATION;
    Ok(if trends.lacks_inflation {
        (is_long || of_premiums > Some(1.0)).then(|| {
            Note::check(
                "Past claims are not restated for inflation, which understates a layer's cost. Give an index or a rate.",
            )
        })
    } else if of_claims == 1.0 || of_premiums.is_none() {
        None
    } else if trends.premiums_keep_index {
        of_premiums.map(|of_premiums| {
            Note::check(format!(
                "The claims of {first} are inflated by {}, but its premium by the index file's {}. The gap counts as a \
                 trend in the loss ratio.",
                rough_percent(of_claims - 1.0),
                rough_percent(of_premiums - 1.0)
            ))
        })
    } else if trends.premiums_follow_claims {
        Some(Note::check(
            "Past premiums are inflated as the claims are. Give them a rate of their own if the insured values grew \
             otherwise.",
        ))
    } else {
        (of_premiums == Some(1.0) && of_claims > 1.0).then(|| {
            let text = format!(
                "The claims of {first} are inflated by {}, but no premium is. Unless the insured values stood still, \
                 that overstates a layer's cost.",
                rough_percent(of_claims - 1.0)
            );
            Note::check(text).cured_by(Cure::InflatePremiums)
        })
    })
}

/// The doubts about the indices and the premiums, unless they are about a year that takes no part.
fn years_out_of_line(
    sources: &ExperienceSources,
    settings: &ExperienceSettings,
    first: i16,
    pricing_year: i16,
) -> Notes {
    let takes_part = |year: &i16| *year == pricing_year || (*year >= first && !settings.excluded_years.contains(year));
    let of_premiums = sources.premiums.map(Records::series_doubts).unwrap_or_default();
    let doubts = sources.trends.doubts.iter().chain(&of_premiums).filter(|doubt| doubt.years.iter().all(takes_part));
    doubts.map(|doubt| doubt.note.clone().cured_by(Cure::SeeData)).collect()
}

/// Develops each year as far as the number of its listed claims has developed, for the methods that count claims.
fn develop_by_counts(years: &mut [Year], valuations: &Valuations) {
    let volumes: Vec<f64> = years.iter().map(|year| year.premium).collect();
    let is_listed =
        |claim: &History, amount: f64| f64::from(u8::from(amount > 0.0 && amount >= years[claim.year].threshold));
    let triangle = valuations.triangle(years, &volumes, is_listed);
    for (position, year) in years.iter_mut().enumerate() {
        year.developed = triangle.share_known(position).max(LEAST_DEVELOPED);
    }
}

impl ClaimModel for Experience {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let sums: Vec<Totals> = edges.iter().map(|edge| self.running[self.above(*edge).len()]).collect();
        let slice = |(edge, sum): (&[f64], &[Totals])| {
            let through = if sum[1].count > 0.0 { sum[1].count * (edge[1] - edge[0]) } else { 0.0 };
            let ending_inside = sum[0].amount - sum[1].amount - edge[0] * (sum[0].count - sum[1].count);
            through + ending_inside.max(0.0)
        };
        edges.windows(2).zip(sums.windows(2)).map(slice).collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.running[self.above(amount).len()].count
    }

    fn largest(&self) -> f64 {
        self.claims.first().map_or(0.0, |claim| claim.amount)
    }
}
