//! What a GLM leaves unexplained in each row.
//!
//! Pearson's residual is (y − μ) / √(V(μ) / w), and the deviance residual ±√(w·d), for the row's weight w and unit deviance
//! d. Both are divided by √φ. Quantile residuals are Φ⁻¹(F(y)), randomised where the fitted law F jumps (Dunn and Smyth,
//! 1996).

use super::judging::ln_probability;
use super::laws::{RowFit, count_cost, dispersed_probability};
use super::{Family, Glm, Response, Tariff};
use crate::choice::choice;
use crate::numerics::random::stream;
use crate::numerics::statistics::{mean, quantile, sorted};
use crate::numerics::{Span, Xy};
use rand::RngExt;
use statrs::distribution::{ContinuousCDF, Normal};
use statrs::function::logistic::logistic;

choice! {
    pub enum ResidualKind {
        Deviance = "deviance", "Deviance";
        Pearson = "pearson", "Pearson";
    }
}

/// Gives for each level of a factor the residuals of its training rows in rising order.
pub fn residuals_by_level(tariff: &Tariff, glm: &Glm, factor: usize, kind: ResidualKind) -> Vec<Vec<f64>> {
    let policies = &tariff.policies;
    let rows = glm.spec.usable(policies, &glm.spec.training_rows(policies)).unwrap_or_default();
    let seen = glm.spec.observations(policies, &rows);
    let columns = tariff.factors.columns();
    let mut levels = vec![Vec::new(); tariff.factors.all[factor].levels.len()];
    for (position, row) in rows.iter().map(|row| *row as usize).enumerate() {
        let mut linear = glm.linear(&columns, row);
        linear[0] += seen.offsets[position];
        let residual = residual(glm, seen.y[position], linear, kind) * (seen.weights[position] / glm.dispersion).sqrt();
        levels[usize::from(columns[factor].codes[row])].extend(residual.is_finite().then_some(residual));
    }
    levels.into_iter().map(sorted).collect()
}

/// A row's residual before the weight and the dispersion. `linear` includes the offset.
fn residual(glm: &Glm, y: f64, linear: [f64; 3], kind: ResidualKind) -> f64 {
    let family = glm.spec.family;
    let mut fit = RowFit::of(family, glm.spec.variance_power(), glm.theta(), y, linear[0]);
    let centre = match family {
        Family::Logistic => logistic(linear[0]),
        Family::Lognormal => linear[0].exp(),
        _ => glm.rate(linear),
    };
    if family.is_inflated() {
        let spread = logistic(linear[1]) + glm.theta().map_or(0.0, f64::recip);
        let perfect = if y > 0.0 { count_cost(Family::Poisson, y, [y.ln(), 0.0, 0.0]).value } else { 0.0 };
        fit.pearson = (y - centre).powi(2) / (centre * (1.0 + linear[0].exp() * spread));
        fit.deviance = 2.0 * (count_cost(family, y, linear).value - perfect);
    }
    let square = if kind == ResidualKind::Pearson { fit.pearson } else { fit.deviance };
    square.max(0.0).sqrt().copysign(y - centre)
}

/// Dunn and Smyth's randomised quantile residuals of some rows, in order, each beside the normal quantile that it
/// should equal.
pub fn quantile_residuals(tariff: &Tariff, glm: &Glm, rows: &[u32]) -> Vec<Xy> {
    let usable = glm.spec.usable(&tariff.policies, rows).unwrap_or_default();
    let rows: Vec<u32> = usable.iter().copied().step_by(usable.len().div_ceil(2000).max(1)).collect();
    let seen = glm.spec.observations(&tariff.policies, &rows);
    let columns = tariff.factors.columns();
    let normal = Normal::standard();
    let of_count = ln_probability(tariff, glm);
    let mut random = stream(tariff.policies.settings.seed, 0);
    let residual = |(position, row): (usize, &u32)| {
        let row = *row as usize;
        let y = seen.y[position];
        let draw = random.random::<f64>();
        let ln_mean = glm.linear(&columns, row)[0] + seen.offsets[position];
        let probability = match glm.spec.family {
            Family::Lognormal => {
                normal.cdf((y.ln() - ln_mean) * (seen.weights[position] / glm.dispersion.max(1e-300)).sqrt())
            }
            Family::Logistic if y > 0.0 => 1.0 - draw * logistic(ln_mean),
            Family::Logistic => draw * logistic(-ln_mean),
            family if family.response() == Response::Count => (0..=y.min(5e3) as u32)
                .map(f64::from)
                .map(|count| of_count(row, count).exp() * if count == y { draw } else { 1.0 })
                .sum(),
            _ => {
                dispersed_probability(
                    y,
                    ln_mean.exp(),
                    glm.likeliest_dispersion / seen.weights[position],
                    glm.spec.variance_power(),
                ) * if y == 0.0 { draw } else { 1.0 }
            }
        };
        probability.is_finite().then(|| normal.inverse_cdf(probability.clamp(1e-9, 1.0 - 1e-9)))
    };
    let residuals = sorted(rows.iter().enumerate().filter_map(residual));
    residuals
        .iter()
        .enumerate()
        .map(|(rank, residual)| [normal.inverse_cdf((rank as f64 + 0.5) / residuals.len() as f64), *residual])
        .collect()
}

/// The residuals of one level of a factor, in summary.
pub struct BoxPlot {
    pub level: usize,
    pub rows: usize,
    pub mean: f64,
    pub median: f64,
    pub quartiles: Span,
    /// It runs from the 1% quantile to the 99% quantile.
    pub whisker: Span,
}

impl BoxPlot {
    /// Gives `None` for a level without rows.
    pub fn of(level: usize, sorted: &[f64]) -> Option<Self> {
        let between = |tail: f64| Span::new(quantile(sorted, tail), quantile(sorted, 1.0 - tail));
        (!sorted.is_empty()).then(|| Self {
            level,
            rows: sorted.len(),
            mean: mean(sorted),
            median: quantile(sorted, 0.5),
            quartiles: between(0.25),
            whisker: between(0.01),
        })
    }
}
