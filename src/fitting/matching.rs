//! Estimators that match a curve rather than claims.
//!
//! Least squares minimises Σ (H(y) − Ĥ(y))² against the empirical curve Ĥ. Moments match the mean rate and the share of
//! total losses, as Bernegger does (ASTIN Bulletin 27, 1997), or the second moment where no loss is total.

use super::Method;
use super::likelihood::{Theta, bounds, parameters, starts};
use crate::curves::{CurveSpec, ExposureCurve, Family, Polyline};
use crate::numerics::Xy;
use crate::numerics::elementary::{evenly, ln_exprel};
use crate::numerics::newton::{Ending, clamped};
use crate::numerics::search::{brent_minimum, nelder_mead, root};

/// Where least squares compares two curves: evenly spaced in √y, to see the steep start.
pub fn comparison_points() -> impl Iterator<Item = f64> + Clone {
    (1..50).map(|k| (f64::from(k) / 50.0).powi(2))
}

/// The part of a curve above a threshold, as a curve H of y = (x − t) / (1 − t).
pub fn above(curve: &dyn ExposureCurve, threshold: f64, y: f64) -> f64 {
    let below = curve.retained_share(threshold);
    (curve.retained_share(threshold + y * (1.0 - threshold)) - below) / (1.0 - below)
}

/// Where `cost` of a family's curve is least.
fn least(
    family: Family,
    threshold: f64,
    start: Theta,
    cost: &dyn Fn(&dyn ExposureCurve) -> f64,
) -> (Theta, f64, Ending) {
    let bounds = bounds(family);
    let at = |theta: Theta| family.tail(&parameters(family, theta), threshold).map_or(f64::NAN, |curve| cost(&*curve));
    let (theta, settled) = if family.parameter_names().len() == 1 {
        ([brent_minimum(&|first| at([first, 0.0]), bounds[0][0], bounds[0][1], 51), 0.0], true)
    } else {
        let (found, settled) = nelder_mead(&|theta| at(clamped([theta[0], theta[1]], &bounds)), &start, 0.3, 1e-17);
        (clamped([found[0], found[1]], &bounds), settled)
    };
    let on_bound =
        theta.iter().zip(bounds).any(|(value, [low, high])| low < high && (value - low).min(high - value) < 1e-4);
    (
        theta,
        at(theta),
        if on_bound {
            Ending::Boundary
        } else if settled {
            Ending::Converged
        } else {
            Ending::Stalled
        },
    )
}

fn least_squares(family: Family, threshold: f64, start: Theta, target: &dyn Fn(f64) -> f64) -> (Theta, f64, Ending) {
    let points: Vec<Xy> = comparison_points().map(|y| [y, target(y)]).collect();
    least(family, threshold, start, &|curve| {
        points.iter().map(|[y, share]| (curve.retained_share(*y) - share).powi(2)).sum::<f64>() / points.len() as f64
    })
}

/// The MBBEFD curve nearest to `target` by least squares, and the largest gap that remains.
pub fn nearest_mbbefd(target: &dyn Fn(f64) -> f64) -> (CurveSpec, f64) {
    let tries =
        starts(Family::Mbbefd, 0.02).into_iter().take(4).map(|start| least_squares(Family::Mbbefd, 0.0, start, target));
    let theta = tries.min_by(|a, b| a.1.total_cmp(&b.1)).map_or([0.0; 2], |(theta, ..)| theta);
    let spec = CurveSpec::Parametric { family: Family::Mbbefd, parameters: parameters(Family::Mbbefd, theta) };
    let gap = spec.build().map_or(1.0, |curve| {
        comparison_points().map(|y| (curve.retained_share(y) - target(y)).abs()).fold(0.0, f64::max)
    });
    (spec, gap)
}

/// E[y²] / (2·E[y]) = ∫ (1 − H), by Simpson's rule in y^(1/4).
fn second_moment_ratio(share: &dyn Fn(f64) -> f64) -> f64 {
    let terms = evenly(0.0, 1.0, 129)
        .enumerate()
        .map(|(i, s)| (2 + 2 * (i % 2)) as f64 * 4.0 * s.powi(3) * (1.0 - share(s.powi(4))));
    terms.sum::<f64>() / (3.0 * 128.0)
}

/// Matches the mean and, with two parameters, the share of total losses or else the second moment.
fn moments(family: Family, body: &Polyline, threshold: f64, start: Theta) -> (Theta, Ending) {
    let reaching = body.survival(threshold);
    let mean = (body.mean() - body.limited_mean(threshold)) / (reaching * (1.0 - threshold));
    let totals = body.total_loss_probability() / reaching;
    if family == Family::Mbbefd && totals > 0.0 {
        let theta = |beta: f64| [beta, (totals.recip() - 1.0).ln() - ln_exprel(-beta)];
        let excess = |beta: f64| ln_exprel(beta) - ln_exprel(beta - totals.ln()) - mean.ln();
        let [low, high] = bounds(family)[0];
        return match root(&excess, low, high, 1e-12) {
            Some(beta) => (theta(beta), Ending::Converged),
            None => (theta(if excess(low) < 0.0 { low } else { high }), Ending::Boundary),
        };
    }
    let second = second_moment_ratio(&|y| above(body, threshold, y));
    let (theta, cost, ending) = least(family, threshold, start, &|curve| {
        let ratio = match family.parameter_names().len() {
            1 => 1.0,
            _ if totals > 0.0 => curve.total_loss_probability() / totals,
            _ => second_moment_ratio(&|y| curve.retained_share(y)) / second,
        };
        (curve.mean() / mean).ln().powi(2) + ratio.ln().powi(2)
    });
    (theta, if cost > 1e-10 && ending == Ending::Converged { Ending::Boundary } else { ending })
}

/// The estimate by least squares or by moments, from the empirical curve `body`.
pub fn matched(method: Method, family: Family, body: &Polyline, threshold: f64, start: Theta) -> (Theta, Ending) {
    if method == Method::Moments {
        return moments(family, body, threshold, start);
    }
    let (theta, _, ending) = least_squares(family, threshold, start, &|y| above(body, threshold, y));
    (theta, ending)
}
