//! How far exposure rating may be from the truth, given that its loss ratio and its curve are guesses.
//!
//! The layer is rated again with every risk on a heavier and on a lighter Swiss Re curve than its nearest one. That
//! factor, the loss ratio's and any sampling error of a fitted curve are taken as independent.

use super::{Exposure, LayerExposure};
use crate::numerics::elementary::two_sided_z;
use crate::pricing::{Layer, Priors, Range, YEARLY_DRIFT};

/// The doubt about a standard curve, in standard deviations of its c. It exceeds 1 since c also varies with the size
/// of a risk, and the truth need not be MBBEFD.
const DOUBT_OF_A_GUESS: f64 = 1.4;
/// Those two doubts remain for a curve that was fitted to claims.
const DOUBT_OF_A_FIT: f64 = 0.8;

impl Exposure {
    /// The range of the layer's expected loss before annual terms, for the profile's own premium.
    pub fn range(&self, layer: Layer, rated: &LayerExposure, priors: Priors, level: f64) -> Range {
        // A set comes from other claims than the account's, so it is as much a guess at that as a standard curve is.
        let doubt =
            if rated.interval.is_some() && self.curve_set().is_none() { DOUBT_OF_A_FIT } else { DOUBT_OF_A_GUESS };
        let shift = two_sided_z(level) * doubt * priors.c_deviation();
        let [heavier, centre, lighter] = [-shift, 0.0, shift].map(|shift| self.loss_with_c_shifted(layer, shift));
        let of_curve = if centre > 0.0 {
            Range::exactly(1.0).including(heavier / centre).including(lighter / centre)
        } else {
            Range::exactly(1.0)
        };
        let of_loss_ratio = Range::lognormal(1.0, priors.level_deviation().hypot(YEARLY_DRIFT), level);
        let of_sampling = rated.interval.map_or(Range::exactly(rated.loss), |interval| {
            Range::exactly(rated.loss).including(interval.lower).including(interval.upper)
        });
        of_sampling.compounded(of_curve).compounded(of_loss_ratio)
    }
}
