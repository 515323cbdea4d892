//! A typical risk, which stands for many of the profile, and its claims under each curve that it may have.

use super::policies::TypicalPolicy;
use super::priors::{CurveKind, CurveShift};
use crate::curves::{ExposureCurve, LimitLaw, Mbbefd, SetCurves};
use crate::error::Result;
use crate::pricing::Risk;
use std::sync::Arc;

/// Beyond these, Swiss Re's curves are all but the diagonal, or lighter than any that was seen.
const LEAST_C: f64 = 0.3;
const GREATEST_C: f64 = 9.0;

/// For a policy, a shift of 1 in c takes this much off the logarithm of its large claims, about as it does for property.
const FREQUENCY_PER_C: f64 = 0.45;

/// The curve of the risks that have none of their own. It must not come from the claims that will update it.
#[derive(Debug, Clone, PartialEq)]
pub struct StartingCurve {
    pub name: String,
    pub shape: StartingShape,
    /// Whether it is the user's own, and not from the library.
    pub is_own: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub enum StartingShape {
    /// The c of the nearest one.
    SwissRe(f64),
    /// Each risk starts from the nearest c to the curve of its class and its size.
    Set(Arc<SetCurves>),
    InMoney(Arc<LimitLaw>),
}

#[derive(Debug, Clone, Default)]
pub struct TypicalRisk {
    /// Whether it is a policy without a limit, whose claims go on beyond its `largest_loss`.
    pub(super) is_open: bool,
    pub expected_loss: f64,
    /// The largest loss to the cedant, after policy terms and inuring cover.
    pub largest_loss: f64,
    /// The destruction rate at which the cedant starts to pay.
    pub(super) first_rate: f64,
    /// The span from that rate to the one that gives the risk's largest loss.
    pub(super) rate_span: f64,
    pub(super) c: f64,
    /// ln(v / v₀).
    pub(super) size: f64,
    /// The share of it that is on one starting curve for all sizes.
    pub(super) on_common_curve: f64,
    /// A risk of a limits profile has a policy. Then c starts from 0, and the rates play no part.
    pub(super) policy: Option<TypicalPolicy>,
    /// Risks with several layers, facultative cover or a PML that fails take the shape of the weightiest among them.
    pub(super) model: Option<Arc<Risk>>,
}

/// A typical risk with one of the curves that it may have.
pub struct RiskOnCurve<'a> {
    risk: &'a TypicalRisk,
    shape: Shape<'a>,
    /// Claims a year from the ground up.
    frequency: f64,
}

enum Shape<'a> {
    Rates(Mbbefd),
    Money(&'a TypicalPolicy),
    Like(&'a Risk, Mbbefd),
}

impl TypicalRisk {
    pub fn c(&self, shift: &CurveShift) -> f64 {
        let rise = shift.extra_rise + shift.usual_rise * self.on_common_curve;
        // A chosen curve beyond the usual range is respected.
        (self.c + shift.shift + rise * self.size).clamp(LEAST_C.min(self.c), GREATEST_C.max(self.c))
    }

    pub fn kind_of(risks: &[Self]) -> CurveKind {
        if risks.iter().all(|risk| risk.policy.as_ref().is_some_and(TypicalPolicy::is_on_riebesell)) {
            CurveKind::Riebesell
        } else if risks[0].is_policy() {
            CurveKind::OtherInMoney
        } else {
            CurveKind::Property
        }
    }

    /// Beyond the grid, the claims of a policy without a limit go on as a Pareto, with their curve's α over the next
    /// decade.
    pub fn open_alpha(&self) -> Option<f64> {
        let policy = self.policy.as_ref().filter(|_| self.is_open)?;
        let fall = policy.survival(self.largest_loss) / policy.survival(10.0 * self.largest_loss);
        Some(fall.log10()).filter(|alpha| *alpha > 1.0)
    }

    pub fn is_policy(&self) -> bool {
        self.policy.is_some()
    }

    /// The factor by which a shift multiplies the claims of a policy.
    pub fn frequency_factor(&self, shift: &CurveShift) -> f64 {
        (-FREQUENCY_PER_C * (self.c + shift.shift) - shift.extra_rise * self.size).exp()
    }

    pub fn on_curve(&self, shift: &CurveShift) -> Result<RiskOnCurve<'_>> {
        if let Some(policy) = &self.policy {
            let frequency = self.expected_loss * policy.claims_per_loss * self.frequency_factor(shift);
            return Ok(RiskOnCurve { risk: self, shape: Shape::Money(policy), frequency });
        }

        let curve = Mbbefd::swiss_re(self.c(shift))?;
        if let Some(model) = &self.model {
            let ground_up = self.expected_loss / model.insured_share(&curve).max(f64::EPSILON);
            let frequency = ground_up * model.largest_loss(1.0) / self.largest_loss;
            return Ok(RiskOnCurve { risk: self, shape: Shape::Like(model, curve), frequency });
        }
        let insured = curve.retained_share(self.first_rate + self.rate_span) - curve.retained_share(self.first_rate);
        let ground_up = self.expected_loss / insured.max(f64::EPSILON);
        Ok(RiskOnCurve {
            risk: self,
            frequency: ground_up * self.rate_span / (self.largest_loss * curve.mean()),
            shape: Shape::Rates(curve),
        })
    }

    /// A risk of the typical size, insured in full.
    pub fn plain(c: f64, sum_insured: f64) -> Self {
        Self { expected_loss: 1.0, largest_loss: sum_insured, rate_span: 1.0, c, ..Self::default() }
    }

    /// The risk with its expected loss and its amounts multiplied, and its c shifted.
    pub fn changed(&self, losses: f64, amounts: f64, c: f64) -> Self {
        Self {
            expected_loss: self.expected_loss * losses,
            largest_loss: self.largest_loss * amounts,
            c: if self.is_policy() { self.c + c } else { (self.c + c).max(0.0) },
            ..self.clone()
        }
    }

    /// Weighted by expected loss.
    pub fn mean_c(risks: &[Self]) -> f64 {
        let mut all = Self::default();
        risks.iter().for_each(|risk| all.absorb(risk));
        all.c
    }

    /// Takes in another, weighted by expected loss.
    pub(super) fn absorb(&mut self, other: &Self) {
        self.expected_loss += other.expected_loss;
        let weight = other.expected_loss / self.expected_loss;
        let blend = |own: &mut f64, theirs: f64| *own += weight * (theirs - *own);
        blend(&mut self.largest_loss, other.largest_loss);
        blend(&mut self.first_rate, other.first_rate);
        blend(&mut self.rate_span, other.rate_span);
        blend(&mut self.c, other.c);
        blend(&mut self.size, other.size);
        blend(&mut self.on_common_curve, other.on_common_curve);
        let weight_of = |risk: &Self| risk.model.as_ref().map(|model| model.expected_loss);
        if weight_of(other) > weight_of(self) {
            self.model.clone_from(&other.model);
        }
    }

    /// Equal for risks of one size that can be pooled.
    pub(super) fn likeness(&self) -> [i64; 5] {
        let half_octave = |value: f64| (value.to_bits() >> 51) as i64;
        let deductible = half_octave(self.first_rate / self.rate_span + 1e-3);
        let [c, size] = [2.0 * self.c, self.size].map(|value| value.round() as i64);
        [c, half_octave(self.rate_span), deductible, size, self.on_common_curve as i64]
    }
}

impl RiskOnCurve<'_> {
    /// Claims a year of at least an amount, which does not exceed the largest loss.
    pub fn count_reaching(&self, amount: f64) -> f64 {
        let risk = self.risk;
        self.frequency
            * match &self.shape {
                Shape::Rates(curve) => {
                    curve.survival_inside((risk.first_rate + risk.rate_span * amount / risk.largest_loss).min(1.0))
                }
                Shape::Money(policy) => policy.survival(amount),
                Shape::Like(model, curve) => {
                    let just_below = (amount / risk.largest_loss).min(1.0 - 1e-6) * model.largest_loss(1.0);
                    model.count_above(curve, 1.0, just_below)
                }
            }
    }
}
