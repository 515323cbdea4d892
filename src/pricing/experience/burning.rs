//! Burning cost (Clark, Basics of Reinsurance Pricing, 2014).
//!
//! The year t has restated losses Sₜ to the layer, the share pₜ developed, and the volume Vₜ: its restated premium, times the
//! layer's exposure in that year's profile over today's (Mata and Verheyen, 2005). The rate is Σ ultimate losses / Σ Vₜ.
//!
//! | young years | a year's ultimate loss |
//! |---|---|
//! | Gross-up | Sₜ / pₜ |
//! | Bornhuetter-Ferguson | Sₜ + ρ·Vₜ·(1 − pₜ), for a prior rate ρ |
//! | Cape Cod | the same, with ρ = Σ Sₜ / Σ Vₜ·pₜ |
//! | Schnieper | by the layer's [`Triangle`] |
//!
//! A past year of a smaller book reaches an annual deductible less often than the next will. So the recoveries of past
//! years are only shown, and the price takes the annual terms from the annual loss at today's volume.

use super::{Experience, Triangle, YoungYears};
use crate::error::Result;
use crate::notation::{compact, percent, rough_percent};
use crate::note::{Cure, Note, Notes};
use crate::pricing::{AnnualTerms, ClaimCover, ClaimModel, Layer, Treaty};

/// A triangle that moves the cost by more than this share is worth using.
const MATERIAL_DEVELOPMENT: f64 = 0.05;
/// A gap between two shares of expenses is worth a note if it is larger than this.
const MATERIAL_EXPENSES: f64 = 0.05;

/// What burning cost takes from elsewhere, for one layer.
#[derive(Debug, Clone, Default)]
pub struct Borrowed {
    /// The ρ of Bornhuetter-Ferguson. Without one, Cape Cod's stands in.
    pub prior_rate: Option<f64>,
    /// Each year's exposure to the layer over today's, for one premium. Empty without past profiles.
    pub mix: Vec<f64>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct YearCost {
    pub claims: usize,
    pub reported: f64,
    /// Developed, before the annual terms.
    pub loss: f64,
    pub recovery: f64,
    pub volume: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct BurningCost {
    pub years: Vec<YearCost>,
    /// Σ recoveries / Σ premium, with the years as they stood.
    pub rate: f64,
    /// Σ developed losses / Σ volume, before the annual terms.
    pub loss_rate: f64,
    /// The standard error over the mean, for Poisson claims and events, before the annual terms.
    pub relative_error: f64,
}

impl Experience {
    pub fn burning_cost(
        &self,
        layer: Layer,
        terms: &AnnualTerms,
        subject_premium: Option<f64>,
        borrowed: &Borrowed,
    ) -> Result<BurningCost> {
        let cover = terms.cover(layer);
        let mut years = self.developed_years(cover, borrowed);
        for (cost, year) in years.iter_mut().zip(&self.years) {
            let treaty =
                Treaty::new(layer, terms, if self.has_premiums { Some(year.premium) } else { subject_premium })?;
            cost.recovery = treaty.recovery(cost.loss);
        }
        let premium = self.mean_premium() * self.years.len() as f64;
        let rate = years.iter().map(|year| year.recovery).sum::<f64>() / premium;
        Ok(BurningCost { rate, loss_rate: loss_rate(&years), relative_error: self.relative_error(cover), years })
    }

    /// The layer's burning cost as a rate, before the annual terms.
    pub fn loss_rate(&self, cover: ClaimCover, borrowed: &Borrowed) -> f64 {
        loss_rate(&self.developed_years(cover, borrowed))
    }

    fn volumes(&self, mix: &[f64]) -> Vec<f64> {
        self.years.iter().enumerate().map(|(position, year)| year.premium * mix.get(position).unwrap_or(&1.0)).collect()
    }

    /// `None` unless claims were valued several times.
    pub fn triangle(&self, cover: ClaimCover, mix: &[f64]) -> Option<Triangle> {
        Some(self.valuations.as_ref()?.triangle(&self.years, &self.volumes(mix), |claim, amount| {
            cover.with_own_expenses(claim.expense_ratio).pays(amount)
        }))
    }

    fn developed_years(&self, cover: ClaimCover, borrowed: &Borrowed) -> Vec<YearCost> {
        let mut costs: Vec<YearCost> =
            self.volumes(&borrowed.mix).into_iter().map(|volume| YearCost { volume, ..YearCost::default() }).collect();
        for (claim, cost) in self.costs(cover) {
            costs[claim.year as usize].claims += 1;
            costs[claim.year as usize].reported += claim.times * cost;
        }
        let used_up: f64 = costs.iter().zip(&self.years).map(|(cost, year)| cost.volume * year.developed).sum();
        let cape_cod_rate = costs.iter().map(|cost| cost.reported).sum::<f64>() / used_up;
        let triangle =
            (self.young_years == YoungYears::Schnieper).then(|| self.triangle(cover, &borrowed.mix)).flatten();
        for (position, (cost, year)) in costs.iter_mut().zip(&self.years).enumerate() {
            let with_rate = |rate: f64| cost.reported + rate * cost.volume * (1.0 - year.developed);
            cost.loss = match self.young_years {
                YoungYears::GrossUp => cost.reported / year.developed,
                YoungYears::CapeCod => with_rate(cape_cod_rate),
                YoungYears::BornhuetterFerguson => with_rate(borrowed.prior_rate.unwrap_or(cape_cod_rate)),
                YoungYears::Schnieper => {
                    triangle.as_ref().map_or(cost.reported, |triangle| triangle.projections[position].ultimate())
                }
            };
        }
        costs
    }

    /// An event is one throw of the dice, however many claims it has.
    fn relative_error(&self, cover: ClaimCover) -> f64 {
        let occurrences = self.occurrences(cover);
        let parts = occurrences.iter().map(|occurrence| occurrence.weight * occurrence.cost);
        let squares: f64 = parts.clone().map(|part| part * part).sum();
        if squares > 0.0 { squares.sqrt() / parts.sum::<f64>() } else { 0.0 }
    }

    /// That the listed claims' expenses, which burning cost uses, are far from the treaty's share.
    pub fn own_expenses(&self, cover: ClaimCover) -> Option<Note> {
        let typed = cover.expense_ratio()?;
        let stated = || self.claims.iter().filter_map(|claim| Some((claim.amount, claim.expense_ratio?)));
        let own = stated().map(|(amount, ratio)| amount * ratio).sum::<f64>()
            / stated().map(|(amount, _)| amount).sum::<f64>();
        ((own - typed).abs() > MATERIAL_EXPENSES).then(|| {
            Note::check(format!(
                "Burning cost takes the claims' own expenses, {} of their losses, and not the {} that is given. Give \
                 the two alike, or its count and its deviation are off.",
                percent(own),
                percent(typed)
            ))
        })
    }

    /// That the claims' valuations show a development for which the price does not allow.
    pub fn unused_development(&self, cover: ClaimCover) -> Option<Note> {
        let layer = cover.layer;
        let triangle =
            self.years.iter().all(|year| year.developed == 1.0).then(|| self.triangle(cover, &[])).flatten()?;
        let latest: f64 = triangle.projections.iter().map(|year| year.latest).sum();
        let change = triangle.projections.iter().map(|year| year.ultimate()).sum::<f64>() / latest - 1.0;
        let is_material =
            self.young_years != YoungYears::Schnieper && change.is_finite() && change.abs() > MATERIAL_DEVELOPMENT;
        is_material.then(|| {
            let direction = if change > 0.0 { "rise" } else { "fall" };
            let text = format!(
                "By the claims' own valuations, the past losses to {layer} will yet {direction} by {}. The price \
                 takes them as final.",
                rough_percent(change.abs())
            );
            Note::check(text).cured_by(Cure::UseTriangle)
        })
    }

    /// The warning that the data lacks claims which would reach this layer.
    pub fn incomplete(&self, cover: ClaimCover) -> Option<String> {
        let layer = cover.layer;
        let reached = cover.reached().retention;
        (reached < self.complete_above).then(|| {
            let reach = if reached < layer.retention {
                format!(", which claims of {} will reach,", compact(reached))
            } else {
                String::new()
            };
            format!(
                "The retention of {layer}{reach} lies below {}, the restated reporting threshold. Smaller claims are \
                 missing, so its burning cost is too low.",
                compact(self.complete_above)
            )
        })
    }

    /// The warning that no claim reaches a part of this layer.
    pub fn free_cover(&self, cover: ClaimCover) -> Notes {
        let layer = cover.layer;
        let largest = compact(self.largest());
        let text = if self.claims.is_empty() {
            Some(format!("There is no past claim, so burning cost gives {layer} away."))
        } else if self.costs(cover).next().is_none() {
            Some(format!("No past claim reaches {layer} (the largest is {largest}), so burning cost gives it away."))
        } else {
            (self.largest() < cover.reached().exhaustion()).then(|| {
                format!("Burning cost gives away the part of {layer} above the largest claim, {largest}: free cover.")
            })
        };
        Notes::from_iter(text)
    }
}

fn loss_rate(years: &[YearCost]) -> f64 {
    years.iter().map(|year| year.loss).sum::<f64>() / years.iter().map(|year| year.volume).sum::<f64>()
}
