//! The methods that an account has data for, and how many of their years make the year that is priced.

use super::{Approach, DefaultPrice, Rules};
use crate::notation::{compact, trimmed};
use crate::note::Note;
use crate::pricing::{ClaimModel, Experience, Exposure, FrequencyModel, PastProfiles, Updated};
use crate::records::Business;
use std::sync::Arc;

/// An account seldom grows or shrinks by more than this factor from its profile to the year that is priced.
const USUAL_GROWTH: f64 = 1.5;

/// The methods that have data.
#[derive(Debug, Clone, Default)]
pub struct Basis {
    pub exposure: Option<Arc<Exposure>>,
    pub experience: Option<Arc<Experience>>,
    pub frequency: Option<Arc<FrequencyModel>>,
    pub updated: Option<Arc<Updated>>,
    pub subject_premium: Option<f64>,
    /// Exposure rating, where burning cost borrows from it.
    pub guide: Option<Arc<Exposure>>,
    pub past_profiles: Option<Arc<PastProfiles>>,
    /// The experience, where it has events. Every method takes those from it.
    pub past_events: Option<Arc<Experience>>,
    /// Exposure rating, where it is on the very curves and bands that the update starts from.
    pub prior: Option<Arc<Exposure>>,
}

/// A method that can price any layer.
pub struct Leading<'a> {
    pub approach: Approach,
    pub model: &'a dyn ClaimModel,
    /// How many of its years make the year that is priced.
    pub volume: f64,
}

impl Basis {
    /// The business of the profile. Without one, the methods treat the account as property.
    pub fn business(&self) -> Business {
        self.exposure.as_ref().map(|exposure| exposure.portfolio.business).unwrap_or_default()
    }

    /// How many times the profile's premium the year that is priced has.
    pub fn exposure_volume(&self) -> f64 {
        self.exposure.as_ref().map_or(1.0, |exposure| self.volume_of(exposure))
    }

    pub(super) fn volume_of(&self, exposure: &Exposure) -> f64 {
        self.subject_premium.zip(exposure.portfolio.subject_premium).map_or(1.0, |(wanted, own)| wanted / own)
    }

    /// Every price is in proportion to the subject premium, so one that is far from the account's own needs a word.
    pub fn doubt_about_subject_premium(&self) -> Option<Note> {
        let of_profile = self.exposure.as_ref().and_then(|exposure| exposure.portfolio.subject_premium);
        let (own, source) = match of_profile {
            Some(own) => (own, "the profile's"),
            None => (self.experience.as_ref()?.latest_premium()?, "the last year's"),
        };
        let factor = self.subject_premium? / own;
        (factor.max(factor.recip()) > USUAL_GROWTH).then(|| {
            Note::check(format!(
                "The subject premium of {} is {} times {source} {}, and the losses are scaled by as much. Check that \
                 both are of one account, and in one unit.",
                compact(factor * own),
                trimmed(factor, 2),
                compact(own)
            ))
        })
    }

    /// How many times the premium of updated exposure the year that is priced has.
    pub fn updated_volume(&self) -> f64 {
        self.subject_premium.zip(self.updated.as_ref()).map_or(1.0, |(wanted, updated)| wanted / updated.premium)
    }

    /// Updated exposure if it is the default price, or else the first method that has data.
    pub fn leading(&self, rules: &Rules) -> Option<Leading<'_>> {
        let of = |approach, model, volume| Leading { approach, model, volume };
        let updated = || self.updated.as_deref().map(|model| of(Approach::Updated, model, self.updated_volume()));
        updated()
            .filter(|_| rules.default_price == DefaultPrice::Updated)
            .or_else(|| self.exposure.as_deref().map(|model| of(Approach::Exposure, model, self.exposure_volume())))
            .or_else(|| self.frequency.as_deref().map(|model| of(Approach::FrequencySeverity, model, 1.0)))
            .or_else(|| {
                let model = self.experience.as_deref()?;
                Some(of(Approach::BurningCost, model, model.volume(self.subject_premium)))
            })
            .or_else(updated)
    }
}
