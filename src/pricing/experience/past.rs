//! An account's experience: its restated years and claims, and the average year that they make.
//!
//! Of T years, a claim of a year that is developed to the share p stands for 1 / (p·T) claims of the average year.
//! By Cape Cod, every claim stands for 1 / (p̄·T), where p̄ is the mean of p weighted by premium.

use super::as_if::{AsIf, Gathered, RestatedClaim, Volumes, Year, volumes};
use super::sources::{ExperienceSettings, ExperienceSources, YoungYears};
use crate::error::{Result, ensure, unusable};
use crate::notation::counted;
use crate::note::{Note, Notes};
use crate::pricing::ClaimModel;
use crate::records::{ReportingThreshold, Role};

/// As a [`ClaimModel`] it is the average year: see [`Experience::mean_premium`].
#[derive(Debug, Clone)]
pub struct Experience {
    pub pricing_year: i16,
    pub years: Vec<Year>,
    pub has_premiums: bool,
    pub young_years: YoungYears,
    /// The p̄ of Cape Cod.
    mean_developed: f64,
    /// The cedant's estimate for the coming year, net of inuring treaties.
    pub coming_premium: Option<f64>,
    /// By falling amount.
    pub claims: Vec<RestatedClaim>,
    /// Below this restated amount, some years lack claims.
    pub complete_above: f64,
    pub threshold: ReportingThreshold,
    /// Of the claims before each, and of all.
    running: Vec<Totals>,
    pub notes: Notes,
}

/// Of some claims, developed, for one average year.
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
        let mut notes = sources.threshold.notes.clone();
        notes.extend(sources.threshold.inference_note(claims).filter(|_| sources.threshold.infer));
        notes.extend((claims.has(Role::Deductible) || claims.has(Role::PolicyLimit)).then(|| {
            Note::done(
                "Burning cost takes each loss as the cedant's own, and does not apply the file's deductibles or \
                 policy limits.",
            )
        }));
        let Volumes { by_year: premiums, coming } = volumes(sources, &mut notes)?;
        notes.extend((!sources.rate_changes.is_empty()).then(|| {
            let basis = settings.premium_basis.to_string().to_lowercase();
            Note::done(format!(
                "The premiums, taken as {basis}, are put on level by {}.",
                counted(sources.rate_changes.len(), "rate change")
            ))
        }));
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
            mean_developed: years.iter().map(|year| year.premium * year.developed).sum::<f64>()
                / years.iter().map(|year| year.premium).sum::<f64>(),
            years,
            has_premiums: sources.premiums.is_some(),
            young_years: settings.young_years,
            coming_premium: coming,
            claims: gathered.claims,
            running: Vec::new(),
            notes,
        }
        .summed())
    }

    /// How many claims of an average year one past claim stands for.
    pub(in crate::pricing) fn weight(&self, claim: &RestatedClaim) -> f64 {
        1.0 / (self.known_share(claim) * self.years.len() as f64)
    }

    /// What a claim is divided by to allow for those yet to come.
    pub(super) fn known_share(&self, claim: &RestatedClaim) -> f64 {
        match self.young_years {
            YoungYears::GrossUp => self.years[claim.year as usize].developed,
            YoungYears::CapeCod => self.mean_developed,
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

impl ClaimModel for Experience {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let sums: Vec<Totals> = edges.iter().map(|edge| self.running[self.above(*edge).len()]).collect();
        let slice = |(edge, sum): (&[f64], &[Totals])| {
            let through = sum[1].count * (edge[1] - edge[0]);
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
