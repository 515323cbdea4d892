//! ℓ = Σ ln f(x) over the claims below their limit + Σ ln S(x) over those at it − Σ ln S(entry) over all
//! (Klugman, Panjer and Willmot, Loss Models).

use super::survivors::Amount;
use crate::curves::LimitLaw;
use crate::numerics::elementary::ln_normal_cdf;
use crate::numerics::statistics::sorted;
use std::f64::consts::TAU;

/// Where there are more amounts than this, those within 1/128 of an octave are taken at their mean.
const MOST_EXACT: usize = 4000;

struct Pooled {
    amount: f64,
    claims: f64,
}

pub(super) struct Likelihood {
    ended: Vec<Pooled>,
    censored: Vec<Pooled>,
    entries: Vec<Pooled>,
}

fn pooled(amounts: impl Iterator<Item = f64>) -> Vec<Pooled> {
    let amounts = sorted(amounts.filter(|amount| *amount > 0.0));
    let dropped_bits = if amounts.len() > MOST_EXACT { 45 } else { 0 };
    let pool =
        |alike: &[f64]| Pooled { amount: alike.iter().sum::<f64>() / alike.len() as f64, claims: alike.len() as f64 };
    amounts.chunk_by(|a, b| a.to_bits() >> dropped_bits == b.to_bits() >> dropped_bits).map(pool).collect()
}

impl Likelihood {
    pub fn of(amounts: &[Amount]) -> Self {
        let sizes = |is_censored: bool| {
            pooled(amounts.iter().filter(|amount| amount.is_censored == is_censored).map(|amount| amount.size))
        };
        Self { ended: sizes(false), censored: sizes(true), entries: pooled(amounts.iter().map(|amount| amount.entry)) }
    }

    pub fn at(&self, law: &LimitLaw) -> f64 {
        let sum = |pools: &[Pooled], term: fn(&LimitLaw, f64) -> f64| -> f64 {
            pools.iter().map(|pool| pool.claims * term(law, pool.amount)).sum()
        };
        sum(&self.ended, ln_density) + sum(&self.censored, ln_survival) - sum(&self.entries, ln_survival)
    }
}

fn ln_survival(law: &LimitLaw, x: f64) -> f64 {
    match *law {
        LimitLaw::Lognormal { mu, sigma } => ln_normal_cdf((mu - x.ln()) / sigma),
        LimitLaw::Pareto { alpha, scale } => -alpha * (x / scale).ln_1p(),
        _ => law.survival(x).ln(),
    }
}

fn ln_density(law: &LimitLaw, x: f64) -> f64 {
    match *law {
        LimitLaw::Lognormal { mu, sigma } => -0.5 * ((x.ln() - mu) / sigma).powi(2) - (x * sigma * TAU.sqrt()).ln(),
        LimitLaw::Pareto { alpha, scale } => (alpha / (scale + x)).ln() + ln_survival(law, x),
        LimitLaw::MixedExponential { ref means, ref weights } => {
            means.iter().zip(weights).map(|(mean, weight)| weight / mean * (-x / mean).exp()).sum::<f64>().ln()
        }
        LimitLaw::Riebesell { z } => ((1.0 - (1.0 + z).log2()) / x).ln() + ln_survival(law, x),
        // These are typed, and never fitted.
        LimitLaw::ParetoAbove { .. } | LimitLaw::Table { .. } => f64::NEG_INFINITY,
    }
}
