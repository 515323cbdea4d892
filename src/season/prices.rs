//! An account of a season, as its rivals and a careful underwriter price it.

use super::trap::{Hidden, Trap};
use super::truth::Truth;
use crate::error::Result;
use crate::numerics::Xy;
use crate::pricing::{Approach, Basis, ClaimModel, PricedLayer};
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study, steps};

/// The yearly number of claims above each amount, as the methods see it.
pub struct ClaimCurves {
    pub exposure: Vec<Xy>,
    pub burning_cost: Vec<Xy>,
    /// With the trap allowed for, but without a catastrophe load.
    pub updated: Vec<Xy>,
}

/// A study's only layer, with the methods that priced it.
pub(super) struct Priced {
    layer: PricedLayer,
    basis: Basis,
}

impl Priced {
    fn of(study: &Study, progress: &Progress) -> Result<Self> {
        let runner = Immediate::within(progress);
        let analysis = Analysis::new(study, &runner);
        Ok(Self {
            layer: steps::priced_tower(&analysis)?.layers[0].clone(),
            basis: steps::methods(&analysis, None)?.basis.clone(),
        })
    }

    /// A method that has no figure gives way to the one that prices the layer.
    pub fn technical(&self, approach: Approach) -> f64 {
        self.layer.ratings.get(&approach).unwrap_or(self.layer.rating()).price.premium.technical
    }
}

fn traced(model: Option<&impl ClaimModel>, volume: f64) -> Vec<Xy> {
    let at = |amount: f64| Some([amount, volume * model?.count_above(amount)]);
    Truth::edges().into_iter().filter_map(at).collect()
}

pub(super) struct Prices {
    /// With what the rivals know.
    by_market: Priced,
    without_claims: Priced,
    /// With the trap allowed for.
    pub careful: Priced,
}

impl Prices {
    pub fn of(study: &Study, hidden: Hidden, progress: &Progress) -> Result<Self> {
        let (mut careful, mut without_claims) = (study.clone(), study.clone());
        hidden.allow_for(&mut careful);
        without_claims.sources.remove(&TableKind::Claims);
        let by_market = if hidden.trap.is_some_and(Trap::is_known_to_rivals) { &careful } else { study };
        Ok(Self {
            by_market: Priced::of(by_market, progress)?,
            without_claims: Priced::of(&without_claims, progress)?,
            careful: Priced::of(&careful, progress)?,
        })
    }

    /// The technical premiums by burning cost, by exposure and by both.
    pub fn of_rivals(&self) -> [f64; 3] {
        [
            self.by_market.technical(Approach::BurningCost),
            self.without_claims.technical(Approach::Exposure),
            self.by_market.technical(Approach::Blend),
        ]
    }

    pub fn curves(&self) -> ClaimCurves {
        let [market, profile, careful] = [&self.by_market, &self.without_claims, &self.careful].map(|own| &own.basis);
        let past = market.experience.as_deref();
        ClaimCurves {
            exposure: traced(profile.exposure.as_deref(), profile.exposure_volume()),
            burning_cost: traced(past, past.map_or(0.0, |past| past.volume(market.subject_premium))),
            updated: traced(careful.updated.as_deref(), careful.updated_volume()),
        }
    }
}
