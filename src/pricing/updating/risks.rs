//! The profile as a few hundred typical risks, so that an update takes as long on a million risks as on ten bands.
//!
//! Risks are pooled by the largest loss that each can cause, and within that by their terms and their curve.

use super::policies::TypicalPolicy;
use super::priors::{CurveKind, CurveShift};
use crate::curves::{Curve, ExposureCurve, LimitLaw, Mbbefd, NO_LIMIT, nearest_swiss_re};
use crate::error::Result;
use crate::numerics::statistics::map_chunks;
use crate::pricing::{Portfolio, Risk};
use foldhash::HashMap;
use rayon::prelude::*;
use std::sync::Arc;

/// Beyond these, Swiss Re's curves are all but the diagonal, or lighter than any that was seen.
const LEAST_C: f64 = 0.3;
const GREATEST_C: f64 = 9.0;
/// About as many typical risks as the grid can afford, and the fewest that stand for one size.
const MOST_RISKS: usize = 300;
const LEAST_OF_A_SIZE: usize = 3;

/// For a policy, a shift of 1 in c takes this much off the logarithm of its large claims, about as it does for property.
const FREQUENCY_PER_C: f64 = 0.45;
/// A policy without a limit is followed to this many times the largest limit or claim.
const UNLIMITED_SPAN: f64 = 100.0;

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
    InMoney(Arc<LimitLaw>),
}

#[derive(Debug, Clone, Default)]
pub struct TypicalRisk {
    /// Whether it is a policy without a limit, whose claims go on beyond its `largest_loss`.
    is_open: bool,
    pub expected_loss: f64,
    /// The largest loss to the cedant, after policy terms and inuring cover.
    pub largest_loss: f64,
    /// The destruction rate at which the cedant starts to pay.
    first_rate: f64,
    /// The span from that rate to the one that gives the risk's largest loss.
    rate_span: f64,
    c: f64,
    /// ln(v / v₀).
    size: f64,
    /// The share of it that is on the starting curve.
    on_common_curve: f64,
    /// A risk of a limits profile has a policy. Then c starts from 0, and the rates play no part.
    policy: Option<TypicalPolicy>,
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
    fn absorb(&mut self, other: &Self) {
        self.expected_loss += other.expected_loss;
        let weight = other.expected_loss / self.expected_loss;
        let blend = |own: &mut f64, theirs: f64| *own += weight * (theirs - *own);
        blend(&mut self.largest_loss, other.largest_loss);
        blend(&mut self.first_rate, other.first_rate);
        blend(&mut self.rate_span, other.rate_span);
        blend(&mut self.c, other.c);
        blend(&mut self.size, other.size);
        blend(&mut self.on_common_curve, other.on_common_curve);
    }

    /// Equal for risks of one size that can be pooled.
    fn likeness(&self) -> [i64; 5] {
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
            }
    }
}

/// The geometric mean of the sums insured, weighted by expected loss: the v₀ of the model.
/// No sum insured counts as larger than `reach`.
pub fn typical_size(portfolio: &Portfolio, reach: f64) -> f64 {
    let risks = &portfolio.risks;
    let parts = map_chunks(risks.len(), |stretch| {
        risks[stretch].iter().map(|risk| risk.expected_loss * risk.value.min(reach).ln()).sum::<f64>()
    });
    (parts.iter().sum::<f64>() / portfolio.expected_loss()).exp()
}

/// Pools risks, by falling largest loss: in eighths of an octave where size matters to the update, else in halves.
pub fn typical_risks(portfolio: &Portfolio, starting_c: f64, typical_size: f64, threshold: f64) -> Vec<TypicalRisk> {
    let own_c = own_curves(&portfolio.risks);
    let typical = |risk: &Risk| TypicalRisk {
        expected_loss: risk.expected_loss,
        largest_loss: risk.largest_loss(1.0),
        first_rate: risk.deductible / risk.value,
        rate_span: risk.largest_loss(1.0) / (risk.share * risk.value),
        c: risk.own_curve.as_ref().map_or(starting_c, |curve| own_c[&identity(curve)]),
        size: (risk.value / typical_size).ln(),
        on_common_curve: if risk.own_curve.is_some() { 0.0 } else { 1.0 },
        is_open: false,
        policy: None,
    };
    let sizes = portfolio.by_size(threshold / 2.0);
    let most = (MOST_RISKS / sizes.len().max(1)).max(LEAST_OF_A_SIZE);
    let pooled = |alike: &&[Risk]| pool(alike.iter().filter(|risk| risk.expected_loss > 0.0).map(typical), most);
    sizes.par_iter().flat_map_iter(pooled).collect()
}

/// The typical risks of a limits profile. A policy without a limit is taken to be of the size `reach`.
pub fn typical_policies(
    portfolio: &Portfolio,
    starting: &Arc<LimitLaw>,
    typical_size: f64,
    reach: f64,
) -> Vec<TypicalRisk> {
    let mut risks = Vec::new();
    for alike in portfolio.by_size(0.0) {
        let pools = TypicalPolicy::pools(alike, starting);
        let loss: f64 = alike.iter().map(|risk| risk.expected_loss).sum();
        let mean_limit = alike.iter().map(|risk| risk.expected_loss / loss * risk.largest_loss(1.0)).sum::<f64>();
        risks.extend(pools.into_iter().map(|policy| TypicalRisk {
            expected_loss: policy.expected_loss,
            is_open: alike.iter().all(|risk| risk.value >= NO_LIMIT),
            largest_loss: mean_limit.min(UNLIMITED_SPAN * reach),
            size: (mean_limit.min(reach) / typical_size).ln(),
            policy: Some(policy),
            ..TypicalRisk::default()
        }));
    }
    risks
}

fn identity(curve: &Curve) -> usize {
    Arc::as_ptr(curve).addr()
}

/// The nearest c of each curve that a risk has of its own.
fn own_curves(risks: &[Risk]) -> HashMap<usize, f64> {
    let mut found = HashMap::default();
    for curve in risks.iter().filter_map(|risk| risk.own_curve.as_ref()) {
        found.entry(identity(curve)).or_insert_with(|| nearest_swiss_re(&**curve));
    }
    found
}

/// Pools risks of like size into at most `most`, which all have one largest loss.
fn pool(risks: impl Iterator<Item = TypicalRisk>, most: usize) -> Vec<TypicalRisk> {
    let mut kinds: HashMap<[i64; 5], TypicalRisk> = HashMap::default();
    let mut all = TypicalRisk::default();
    for risk in risks {
        kinds.entry(risk.likeness()).or_default().absorb(&risk);
        all.absorb(&risk);
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    kinds.sort_unstable_by_key(|(likeness, _)| *likeness);
    // Neighbouring kinds merge into parts of about equal expected loss.
    let mut parts = vec![TypicalRisk::default(); most.min(kinds.len())];
    let mut loss_before = 0.0;
    for (position, (_, kind)) in kinds.iter().enumerate() {
        let middle = (loss_before + kind.expected_loss / 2.0) / all.expected_loss;
        let part = if kinds.len() <= most { position } else { ((middle * most as f64) as usize).min(most - 1) };
        parts[part].absorb(kind);
        loss_before += kind.expected_loss;
    }
    let filled = parts.into_iter().filter(|part| part.expected_loss > 0.0);
    filled.map(|part| TypicalRisk { largest_loss: all.largest_loss, ..part }).collect()
}
