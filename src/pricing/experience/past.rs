//! An account's experience: its restated years and claims, and the average year that they make.
//!
//! Of T years, a claim of a year that is developed to the share p stands for 1 / (p·T) claims of the average year.
//! By Cape Cod, every claim stands for 1 / (p̄·T), where p̄ is the mean of p weighted by premium.

use super::claim::RestatedClaim;
use super::clustering::Clustering;
use super::events::Event;
use super::gathering::{Gatherer, particulars};
use super::remarks::{
    note_on_clusters, note_on_house_index, note_on_inflation, notes_on_sources, notes_on_threshold, years_out_of_line,
};
use super::sources::{ExperienceSettings, ExperienceSources, YoungYears};
use super::thresholds::weigh_thresholds;
use super::treatment::LargeClaim;
use super::triangle::{History, Valuations};
use super::volumes::{Volumes, note_on_part};
use super::years::{Year, mean_developed};
use crate::error::{Result, ensure, unusable};
use crate::note::Notes;
use crate::pricing::ClaimModel;
use crate::records::{Particulars, Records, ReportingThreshold, Role};
use std::sync::Arc;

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
    /// Whether the update takes what the account does not state as uncertain, such as its threshold.
    pub weighs_unknowns: bool,
    /// The events fall by loss.
    pub events: Arc<[Event]>,
    pub clustering: Clustering,
    /// The table that the claims come from.
    pub listing: Arc<Records>,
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
        let volumes = Volumes::of(sources, settings, &mut notes)?;
        let latest = volumes.latest().ok_or_else(|| unusable!("No year has a positive premium."))?;
        let pricing_year =
            settings.pricing_year.or(sources.trends.last_year()).or(volumes.coming_year).unwrap_or(latest + 1);
        ensure!((1800..2200).contains(&pricing_year), "{pricing_year} cannot be the pricing year.");
        let mut years = restated_years(sources, settings, &volumes, pricing_year)?;
        notes.extend(years.iter().filter_map(|year| note_on_part(year.year, year.covered)));
        notes.extend(note_on_inflation(sources, years[0].year, pricing_year)?);
        notes.extend(note_on_house_index(sources, years[0].year, pricing_year));
        notes.prepend(years_out_of_line(sources, settings, years[0].year, pricing_year));
        let mut gathered = Gatherer::new(sources, settings, &years, pricing_year)?.gather()?;
        let weighed = settings.weighs_unknowns.then(|| weigh_thresholds(sources, &mut years, &mut gathered.claims));
        let threshold = weighed.flatten().unwrap_or_else(|| sources.threshold.clone());
        notes.prepend(notes_on_threshold(&threshold, claims, settings));
        if settings.young_years == YoungYears::Schnieper {
            let no_triangle = || {
                unusable!(
                    "{} has one valuation of each claim, which gives no triangle. Choose another way for young years.",
                    claims.file
                )
            };
            develop_by_counts(&mut years, gathered.valuations.as_ref().ok_or_else(no_triangle)?);
        }

        let clustering = if settings.allows_for_clusters {
            Clustering::of(&gathered.claims, &years, gathered.events.len())
        } else {
            Clustering::NONE
        };
        notes.extend(note_on_clusters(&gathered.events, clustering));
        Ok(Self {
            pricing_year,
            complete_above: gathered.complete_above(sources, &threshold, &years),
            threshold,
            weighs_unknowns: settings.weighs_unknowns,
            events: gathered.events.into(),
            clustering,
            listing: claims.clone(),
            mean_developed: mean_developed(&years),
            years,
            has_premiums: sources.premiums.is_some(),
            young_years: settings.young_years,
            prices_free_cover: settings.free_cover,
            has_expenses: claims.has(Role::ClaimsExpenses),
            coming_premium: volumes.coming,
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
            events: self.events.clone(),
            listing: self.listing.clone(),
            running: Vec::new(),
            notes: Notes::new(),
            ..*self
        }
        .summed()
    }

    pub fn above(&self, amount: f64) -> &[RestatedClaim] {
        &self.claims[..self.claims.partition_point(|claim| claim.amount > amount)]
    }

    pub fn particulars(&self, claim: &RestatedClaim) -> Particulars {
        particulars(&self.listing, claim, &self.events)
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

fn restated_years(
    sources: &ExperienceSources,
    settings: &ExperienceSettings,
    volumes: &Volumes,
    pricing_year: i16,
) -> Result<Vec<Year>> {
    let development = settings.development.shares()?;
    let has_pattern = !development.cumulative.is_empty() || settings.young_years == YoungYears::Schnieper;
    let latest = volumes.latest().unwrap_or(pricing_year);
    let restate = |(&year, &premium): (&i16, &f64)| {
        let covered = volumes.covered(year, has_pattern);
        let developed = covered * development.at((latest - year).max(0) as usize);
        Ok(Year { covered, ..Year::of(sources, year, pricing_year, premium, developed)? })
    };
    let included = volumes.by_year.iter().filter(|(year, _)| !settings.excluded_years.contains(year));
    let years = included.map(restate).collect::<Result<Vec<Year>>>()?;
    ensure!(!years.is_empty(), "Every year is excluded from the burning cost.");
    Ok(years)
}

/// Develops each year as far as the number of its listed claims has developed, for the methods that count claims.
fn develop_by_counts(years: &mut [Year], valuations: &Valuations) {
    let volumes: Vec<f64> = years.iter().map(|year| year.premium).collect();
    let is_listed =
        |claim: &History, amount: f64| f64::from(u8::from(amount > 0.0 && amount >= years[claim.year].threshold));
    let triangle = valuations.triangle(years, &volumes, is_listed);
    for (position, year) in years.iter_mut().enumerate() {
        year.developed = year.covered * triangle.share_known(position).max(LEAST_DEVELOPED);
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
