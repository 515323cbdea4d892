//! One risk, and the way from its ground-up loss to the cedant's.
//!
//! A risk of value V, with the deductible D, the policy limit M and the cedant's share s, has cost the cedant x at the rate
//! r(x) = (D + min(x / s, M)) / V. A [`Site`] takes the place of D and M where the terms are more than one layer.

use std::sync::Arc;

use super::overrun::Overrun;
use super::site::Site;
use crate::curves::{Curve, ExposureCurve};

#[derive(Debug, Clone)]
pub struct Risk {
    /// What the curve's rates are shares of: the sum insured, or the PML.
    pub value: f64,
    /// The cedant's expected loss, net of inuring treaties but before facultative cover.
    pub expected_loss: f64,
    pub deductible: f64,
    pub limit: f64,
    pub share: f64,
    pub group: usize,
    /// The position of its class among the portfolio's.
    pub class: Option<u32>,
    /// A curve that the profile or the risk's class gives it.
    pub own_curve: Option<Curve>,
    pub site: Option<Arc<Site>>,
    pub overrun: Option<Overrun>,
}

impl Risk {
    /// Whether it is one policy layer, on a curve that ends at its value.
    pub fn is_plain(&self) -> bool {
        self.site.is_none() && self.overrun.is_none()
    }

    /// The cedant's loss when the ground-up loss is `reach` times the value, or as far as a PML that fails lets it go.
    pub fn largest_loss(&self, reach: f64) -> f64 {
        let ground_up = self.overrun.map_or(reach, |overrun| overrun.reach.max(reach)) * self.value;
        self.share
            * self.site.as_ref().map_or((ground_up - self.deductible).min(self.limit), |site| site.kept(ground_up))
    }

    /// The destruction rate at which the cedant has lost `amount`.
    pub fn rate_at(&self, amount: f64) -> f64 {
        let whole = amount / self.share;
        self.site.as_ref().map_or(self.deductible + whole.min(self.limit), |site| site.ground_up(whole)) / self.value
    }

    /// The share of the ground-up loss that lies below an amount.
    fn share_below(&self, curve: &dyn ExposureCurve, ground_up: f64) -> f64 {
        let rate = ground_up / self.value;
        self.overrun.map_or_else(|| curve.retained_share(rate), |overrun| overrun.share_below(curve, rate))
    }

    /// The share of the ground-up loss that the policies cover.
    pub fn insured_share(&self, curve: &dyn ExposureCurve) -> f64 {
        let below = |ground_up: f64| self.share_below(curve, ground_up);
        match &self.site {
            Some(site) => site.insured_share(below),
            None => below(self.deductible + self.limit) - below(self.deductible),
        }
    }

    /// The share of the ground-up loss that costs the cedant up to an amount, plus a constant for any deductible.
    pub fn kept_share(&self, curve: &dyn ExposureCurve, amount: f64) -> f64 {
        let rate = self.rate_at(amount);
        match (&self.site, self.overrun) {
            (Some(site), _) => site.kept_share(rate * self.value, |ground_up| self.share_below(curve, ground_up)),
            (None, Some(overrun)) => overrun.share_below(curve, rate),
            (None, None) => curve.retained_share(rate),
        }
    }

    /// The claims a year that cost the cedant more than an amount below its largest loss, for an expected ground-up
    /// loss of `ground_up` at the cedant's share.
    pub fn count_above(&self, curve: &dyn ExposureCurve, ground_up: f64, amount: f64) -> f64 {
        let rate = self.rate_at(amount);
        let slope = self.overrun.map_or_else(|| curve.slope(rate), |overrun| overrun.slope(curve, rate));
        ground_up * slope / (self.value * self.share)
    }
}
