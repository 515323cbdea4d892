//! What burning cost borrows from exposure rating: a prior, the drift in the mix, and a price for free cover.
//!
//! Free cover (Clark, Basics of Reinsurance Pricing, 2014) is the part of a layer above the largest restated claim. It
//! costs the burning cost below that claim × exposure above / exposure below. For a layer that no claim reaches, "below"
//! starts where the listing is complete.

use super::{Basis, Cover};
use crate::error::{Result, ensure};
use crate::notation::{compact, percent};
use crate::note::{Note, Notes};
use crate::pricing::{Borrowed, BurningCost, ClaimCover, ClaimModel, Experience, Layer, YoungYears};

/// A layer's burning cost for the year that is priced. Amounts are before the annual terms.
#[derive(Debug, Clone)]
pub struct BurntLayer {
    pub cost: BurningCost,
    pub borrowed: Borrowed,
    /// The expected loss includes the free cover.
    pub loss: f64,
    pub free_cover: f64,
    /// The loss without exposure rating's prior and free cover, which a blend would count twice.
    pub own_loss: f64,
    pub notes: Notes,
}

impl Basis {
    pub(super) fn burn(&self, experience: &Experience, cover: &Cover) -> Result<BurntLayer> {
        let layer = cover.layer;
        ensure!(cover.prior_rate.is_none_or(|rate| rate >= 0.0), "The prior rate of {layer} cannot be negative.");
        let premium = self.burning_premium(experience);
        let per_claim = cover.per_claim();
        let borrowed = self.borrowed(experience, per_claim, cover.prior_rate);
        let cost = experience.burning_cost(layer, &cover.terms, self.subject_premium, &borrowed)?;
        let own = Borrowed { prior_rate: borrowed.prior_rate.and(cover.prior_rate), ..borrowed.clone() };
        let free_cover = self.free_cover(experience, per_claim, cover.prior_rate);

        let mut notes = Notes::from_iter(experience.incomplete(per_claim));
        match free_cover {
            Some(loss) => notes.push(Note::done(format!(
                "The free cover of {layer}, above the largest claim of {}, adds {} to its burning cost.",
                compact(experience.largest()),
                compact(loss)
            ))),
            None => notes.extend(experience.free_cover(per_claim)),
        }
        notes.extend(
            (experience.has_expenses && cover.terms.per_claim.expenses.is_none())
                .then_some("The claims have expenses, which the treaty is taken not to cover."),
        );
        notes.extend(experience.own_expenses(per_claim));
        let is_young = experience.years.iter().any(|year| year.developed != 1.0);
        let uses_prior = experience.young_years == YoungYears::BornhuetterFerguson && is_young;
        if !uses_prior && cover.prior_rate.is_some() {
            notes.push(Note::check(format!(
                "The prior rate of {layer} is not used: it needs Bornhuetter-Ferguson and a development pattern."
            )));
        }
        if uses_prior && cover.prior_rate.is_none() {
            notes.push(match borrowed.prior_rate.filter(|_| experience.has_premiums) {
                Some(rate) => Note::done(format!("The prior rate of {layer} is exposure rating's, {}.", percent(rate))),
                None if borrowed.prior_rate.is_some() => {
                    Note::done(format!("The prior of {layer} is exposure rating."))
                }
                None => {
                    Note::check(format!("{layer} has no prior rate, so Cape Cod stands in for Bornhuetter-Ferguson."))
                }
            });
        }
        let free_cover = free_cover.unwrap_or(0.0);
        Ok(BurntLayer {
            loss: premium * cost.loss_rate + free_cover,
            own_loss: premium
                * if own.prior_rate == borrowed.prior_rate {
                    cost.loss_rate
                } else {
                    experience.loss_rate(per_claim, &own)
                },
            free_cover,
            cost,
            borrowed,
            notes,
        })
    }

    /// The premium of the year that is priced. Without premiums it is 1.
    fn burning_premium(&self, experience: &Experience) -> f64 {
        experience.mean_premium() * experience.volume(self.subject_premium)
    }

    fn borrowed(&self, experience: &Experience, cover: ClaimCover, typed_rate: Option<f64>) -> Borrowed {
        let by_exposure = || {
            let guide = self.guide.as_ref()?;
            Some(self.volume_of(guide) * guide.cost(cover) / self.burning_premium(experience))
        };
        let has_prior = experience.young_years == YoungYears::BornhuetterFerguson;
        Borrowed {
            prior_rate: has_prior
                .then(|| typed_rate.filter(|_| experience.has_premiums).or_else(by_exposure))
                .flatten(),
            mix: self
                .past_profiles
                .iter()
                .flat_map(|past| past.mix_of_layer(cover.reached(), &experience.years))
                .collect(),
        }
    }

    /// `None` where it is not priced, or there is none.
    fn free_cover(&self, experience: &Experience, cover: ClaimCover, typed_rate: Option<f64>) -> Option<f64> {
        let layer = cover.reached();
        let guide = self.guide.as_ref().filter(|_| experience.prices_free_cover)?;
        let largest = experience.largest();
        let bottom = if layer.retention < largest { layer.retention } else { experience.complete_above };
        if largest >= layer.exhaustion() || largest <= bottom {
            return None;
        }
        let below = Layer { limit: largest - bottom, retention: bottom };
        let free = Layer::between(largest.max(layer.retention), layer.exhaustion());
        // A prior has already given the young years their share of the free cover.
        let own = Borrowed { prior_rate: None, ..self.borrowed(experience, below.into(), typed_rate) };
        let prior = self.borrowed(experience, cover, typed_rate).prior_rate;
        let share = if prior.is_some() { experience.mature_years() / experience.years.len() as f64 } else { 1.0 };
        let burnt = share * self.burning_premium(experience) * experience.loss_rate(below.into(), &own);
        Some(cover.scale() * burnt * guide.layer_loss(free) / guide.layer_loss(below))
            .filter(|loss| loss.is_finite() && *loss > 0.0)
    }
}
