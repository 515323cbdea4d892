//! The profile as a few hundred typical risks, so that an update takes as long on a million risks as on ten bands.
//!
//! Risks are pooled by the largest loss that each can cause, and within that by their terms and their curve.

use super::policies::TypicalPolicy;
use super::risks::{StartingShape, TypicalRisk};
use crate::curves::{Curve, LimitLaw, NO_LIMIT, nearest_swiss_re};
use crate::numerics::statistics::map_chunks;
use crate::pricing::{Portfolio, Risk};
use foldhash::HashMap;
use rayon::prelude::*;
use std::sync::Arc;

/// About as many typical risks as the grid can afford, and the fewest that stand for one size.
const MOST_RISKS: usize = 300;

const LEAST_OF_A_SIZE: usize = 3;

/// A policy without a limit is followed to this many times the largest limit or claim.
const UNLIMITED_SPAN: f64 = 100.0;

/// Makes typical risks of a portfolio's, on a starting curve.
pub struct Typifier<'a> {
    portfolio: &'a Portfolio,
    starting: &'a StartingShape,
    /// The nearest c of each curve that a risk has of its own.
    own_c: HashMap<usize, f64>,
    pub typical_size: f64,
    /// A policy without a limit is taken to be of this size.
    reach: f64,
}

impl<'a> Typifier<'a> {
    pub fn new(portfolio: &'a Portfolio, starting: &'a StartingShape, reach: f64) -> Self {
        let own_c = match starting {
            StartingShape::SwissRe(_) | StartingShape::Set(_) => own_curves(&portfolio.risks),
            StartingShape::InMoney(_) => HashMap::default(),
        };
        Self { portfolio, starting, own_c, typical_size: typical_size(portfolio, reach), reach }
    }

    /// One risk, before any pooling.
    pub fn single(&self, risk: &Risk) -> TypicalRisk {
        let (starting_c, follows_size) = match self.starting {
            StartingShape::SwissRe(c) => (*c, false),
            StartingShape::Set(curves) => {
                let member = curves.for_class(self.portfolio.class_of(risk));
                (member.nearest_c(risk.value), member.sizes().is_some())
            }
            StartingShape::InMoney(law) => {
                return self.of_policy(TypicalPolicy::of(risk, law), risk.largest_loss(1.0), false);
            }
        };
        TypicalRisk {
            expected_loss: risk.expected_loss,
            largest_loss: risk.largest_loss(1.0),
            first_rate: risk.deductible / risk.value,
            rate_span: risk.largest_loss(1.0) / (risk.share * risk.value),
            c: risk.own_curve.as_ref().map_or(starting_c, |curve| self.own_c[&identity(curve)]),
            size: (risk.value / self.typical_size).ln(),
            on_common_curve: if risk.own_curve.is_some() || follows_size { 0.0 } else { 1.0 },
            is_open: false,
            policy: None,
            model: (!risk.is_plain()).then(|| Arc::new(risk.clone())),
        }
    }

    /// The standard error of a set's c, on average over the expected loss. Other starting curves have none.
    pub fn sampling_error(&self) -> Option<f64> {
        let StartingShape::Set(curves) = self.starting else { return None };
        let on_the_set = self.portfolio.risks.iter().filter(|risk| risk.own_curve.is_none());
        let error =
            |risk: &Risk| risk.expected_loss * curves.for_class(self.portfolio.class_of(risk)).c_error(risk.value);
        Some(on_the_set.map(error).sum::<f64>() / self.portfolio.expected_loss())
    }

    fn of_policy(&self, policy: TypicalPolicy, limit: f64, is_open: bool) -> TypicalRisk {
        TypicalRisk {
            expected_loss: policy.expected_loss,
            is_open,
            largest_loss: limit.min(UNLIMITED_SPAN * self.reach),
            size: (limit.min(self.reach) / self.typical_size).ln(),
            policy: Some(policy),
            ..TypicalRisk::default()
        }
    }

    /// Pools the risks by falling largest loss, each with its expected loss multiplied by its `level`.
    pub fn pooled(&self, threshold: f64, level: impl Fn(&Risk) -> f64 + Sync) -> Vec<TypicalRisk> {
        match self.starting {
            StartingShape::SwissRe(_) | StartingShape::Set(_) => self.pooled_risks(threshold, &level),
            StartingShape::InMoney(law) => self.pooled_policies(law, &level),
        }
    }

    /// The pools are eighths of an octave where size matters to the update, and else halves.
    fn pooled_risks(&self, threshold: f64, level: &(impl Fn(&Risk) -> f64 + Sync)) -> Vec<TypicalRisk> {
        let sizes = self.portfolio.by_size(threshold / 2.0);
        let most = (MOST_RISKS / sizes.len().max(1)).max(LEAST_OF_A_SIZE);
        let typical =
            |risk: &Risk| TypicalRisk { expected_loss: risk.expected_loss * level(risk), ..self.single(risk) };
        let pooled = |alike: &&[Risk]| {
            let of_kind = |is_plain: bool| {
                alike.iter().filter(move |risk| risk.expected_loss > 0.0 && risk.is_plain() == is_plain)
            };
            let mut pools = [true, false].map(|is_plain| pool(of_kind(is_plain).map(typical), most)).concat();
            pools.sort_by(|a, b| b.largest_loss.total_cmp(&a.largest_loss));
            pools
        };
        sizes.par_iter().flat_map_iter(pooled).collect()
    }

    fn pooled_policies(&self, starting: &Arc<LimitLaw>, level: &impl Fn(&Risk) -> f64) -> Vec<TypicalRisk> {
        let mut risks = Vec::new();
        for alike in self.portfolio.by_size(0.0) {
            let loss: f64 = alike.iter().map(|risk| risk.expected_loss).sum();
            let mean_limit = alike.iter().map(|risk| risk.expected_loss / loss * risk.largest_loss(1.0)).sum::<f64>();
            let is_open = alike.iter().all(|risk| risk.value >= NO_LIMIT && risk.site.is_none());
            let pools = TypicalPolicy::pools(alike, starting, level);
            risks.extend(pools.into_iter().map(|policy| self.of_policy(policy, mean_limit, is_open)));
        }
        risks
    }
}

/// The geometric mean of the sums insured, weighted by expected loss: the v₀ of the model.
/// No sum insured counts as larger than `reach`.
fn typical_size(portfolio: &Portfolio, reach: f64) -> f64 {
    let risks = &portfolio.risks;
    let parts = map_chunks(risks.len(), |stretch| {
        risks[stretch].iter().map(|risk| risk.expected_loss * risk.value.min(reach).ln()).sum::<f64>()
    });
    (parts.iter().sum::<f64>() / portfolio.expected_loss()).exp()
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
