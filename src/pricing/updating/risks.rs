//! The profile as a few hundred typical risks, so that an update takes as long on a million risks as on ten bands.
//!
//! Risks are pooled by the largest loss that each can cause, and within that by their terms and their curve.

use super::priors::CurveShift;
use crate::curves::{Curve, ExposureCurve, Mbbefd, nearest_swiss_re};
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

/// The curve of the risks that have none of their own. It must not come from the claims that will update it.
#[derive(Debug, Clone, PartialEq)]
pub struct StartingCurve {
    pub name: String,
    /// That of the nearest Swiss Re curve.
    pub c: f64,
    /// Whether it is the user's own, and not from the library.
    pub is_own: bool,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct TypicalRisk {
    pub expected_loss: f64,
    /// To the cedant, after policy terms and inuring cover.
    pub largest_loss: f64,
    /// The destruction rate at which the cedant starts to pay.
    first_rate: f64,
    /// From there to the rate that gives its largest loss.
    rate_span: f64,
    c: f64,
    /// ln(v / v₀).
    size: f64,
    /// The share of it that is on the starting curve.
    on_common_curve: f64,
}

/// A typical risk with one of the curves that it may have.
pub struct RiskOnCurve {
    risk: TypicalRisk,
    curve: Mbbefd,
    /// Claims a year from the ground up.
    frequency: f64,
}

impl TypicalRisk {
    pub fn c(&self, shift: &CurveShift) -> f64 {
        let rise = shift.extra_rise + shift.usual_rise * self.on_common_curve;
        // A chosen curve beyond the usual range is respected.
        (self.c + shift.shift + rise * self.size).clamp(LEAST_C.min(self.c), GREATEST_C.max(self.c))
    }

    pub fn on_curve(&self, shift: &CurveShift) -> Result<RiskOnCurve> {
        let curve = Mbbefd::swiss_re(self.c(shift))?;
        let insured = curve.retained_share(self.first_rate + self.rate_span) - curve.retained_share(self.first_rate);
        let ground_up = self.expected_loss / insured.max(f64::EPSILON);
        Ok(RiskOnCurve {
            risk: *self,
            frequency: ground_up * self.rate_span / (self.largest_loss * curve.mean()),
            curve,
        })
    }

    /// A risk of the typical size, insured in full.
    pub fn plain(c: f64, sum_insured: f64) -> Self {
        Self { expected_loss: 1.0, largest_loss: sum_insured, rate_span: 1.0, c, ..Self::default() }
    }

    /// With its expected loss and its amounts multiplied, and its c shifted.
    pub fn changed(&self, losses: f64, amounts: f64, c: f64) -> Self {
        Self {
            expected_loss: self.expected_loss * losses,
            largest_loss: self.largest_loss * amounts,
            c: (self.c + c).max(0.0),
            ..*self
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

impl RiskOnCurve {
    /// Claims a year of at least an amount, which does not exceed the largest loss.
    pub fn count_reaching(&self, amount: f64) -> f64 {
        let rate = self.risk.first_rate + self.risk.rate_span * amount / self.risk.largest_loss;
        self.frequency * self.curve.survival_inside(rate.min(1.0))
    }
}

/// The geometric mean of the sums insured, weighted by expected loss: the v₀ of the model.
pub fn typical_size(portfolio: &Portfolio) -> f64 {
    let risks = &portfolio.risks;
    let parts = map_chunks(risks.len(), |stretch| {
        risks[stretch].iter().map(|risk| risk.expected_loss * risk.value.ln()).sum::<f64>()
    });
    (parts.iter().sum::<f64>() / portfolio.expected_loss()).exp()
}

/// By falling largest loss. Sizes that matter to the update are pooled in eighths of an octave, the rest in halves.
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
    };
    let sizes = portfolio.by_size(threshold / 2.0);
    let most = (MOST_RISKS / sizes.len().max(1)).max(LEAST_OF_A_SIZE);
    let pooled = |alike: &&[Risk]| pool(alike.iter().filter(|risk| risk.expected_loss > 0.0).map(typical), most);
    sizes.par_iter().flat_map_iter(pooled).collect()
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

/// At most `most` risks, all with one largest loss, for some of like size.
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
