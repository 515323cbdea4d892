//! The allowed book nearest to any other. Each variable moves by the Lagrange multipliers of the return and the premium,
//! which two nested searches find.

use super::region::{AtLeast, Region};
use crate::numerics::statistics::mean;

/// On a broken line, Newton's method can leap between the two ends of its bracket for ever. A step of more than this share
/// of the bracket gives way to halving it.
const LONGEST_STEP: f64 = 0.999;

pub(super) struct Demand {
    /// The least result after the costs of change.
    pub result: AtLeast,
    pub premium: AtLeast,
}

/// The Lagrange multipliers of the two constraints. One projection starts from those of the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Prices {
    of_result: f64,
    of_premium: f64,
}

/// Sums over the variables that are free to move, which give the slopes in the multipliers.
#[derive(Default)]
struct Curvature {
    margins: f64,
    mixed: f64,
    premiums: f64,
}

impl Curvature {
    /// The slope of the result in its multiplier, while the premium stays on the floor if it is there.
    fn of_result(&self, is_on_floor: bool) -> f64 {
        let held = if is_on_floor && self.premiums > 0.0 { self.mixed * self.mixed / self.premiums } else { 0.0 };
        Some(self.margins - held).filter(|slope| *slope > 1e-9 * self.margins).unwrap_or(0.0)
    }
}

/// The least multiplier in `0..=most` at which a rising function reaches 0, by Newton's method within a bracket. The
/// last call is at the answer.
fn multiplier(
    start: f64,
    unit: f64,
    most: f64,
    tolerance: f64,
    mut value_and_slope: impl FnMut(f64) -> (f64, f64),
) -> f64 {
    let mut at = start;
    let mut low = None::<f64>;
    let mut high = None::<f64>;
    for _ in 0..200 {
        let (value, slope) = value_and_slope(at);
        let pinched =
            high.is_some_and(|high| high - at <= 1e-15 * high) || low.is_some_and(|low| at - low <= 4e-15 * at);
        if value.abs() <= tolerance
            || (value > 0.0 && (at == 0.0 || (pinched && high.is_some())))
            || (value < 0.0 && at >= most)
        {
            break;
        }
        *(if value > 0.0 { &mut high } else { &mut low }) = Some(at);
        let width = low.zip(high).map_or(f64::INFINITY, |(low, high)| high - low);
        let is_within = |next: &f64| low.is_none_or(|low| *next > low) && high.is_none_or(|high| *next < high);
        let newton = Some((at - value / slope).clamp(0.0, most))
            .filter(|next| slope > 0.0 && is_within(next) && (next - at).abs() < LONGEST_STEP * width);
        at = newton.unwrap_or(match (low, high) {
            (Some(low), Some(high)) => {
                if high - low <= 1e-15 * high {
                    high
                } else {
                    low.midpoint(high)
                }
            }
            (Some(low), None) => (8.0 * low + unit).min(most),
            _ => 0.0,
        });
    }
    at
}

impl Region {
    /// The nearest point to `from` that keeps the bounds and the floor, and comes as near the result as any can.
    pub fn project(&self, from: &[f64], demand: &Demand, prices: &mut Prices) -> Vec<f64> {
        let Demand { result, premium } = demand;
        let mut x = from.to_vec();
        let scales: Vec<f64> = self.variables.iter().map(|variable| variable.size.powi(-2)).collect();
        let unit = |rates: &mut dyn Iterator<Item = f64>| {
            (scales.len() as f64 / rates.zip(&scales).map(|(rate, scale)| rate.abs() * scale).sum::<f64>()).min(1e200)
        };
        let costs = self.variables.iter().map(|variable| variable.cost.change + variable.cost.decay);
        let result_unit = unit(&mut result.rates.iter().zip(costs).map(|(margin, cost)| margin.abs() + cost));
        let premium_unit = unit(&mut premium.rates.iter().copied());
        let premium_tolerance = 2e-12 * premium.scale();
        // At this price even the largest line is pushed to a bound by a margin a millionth of the usual.
        let most = 1e6 * result_unit * mean(&scales) / scales.iter().copied().fold(f64::MAX, f64::min);
        let start = if result.least == f64::INFINITY { most } else { prices.of_result.min(most) };
        let mut of_premium = prices.of_premium;
        let of_result = multiplier(start, result_unit, most, 1e-12 * result.scale(), |of_result| {
            let mut curvature = Curvature::default();
            of_premium = multiplier(of_premium, premium_unit, 1e14 * premium_unit, premium_tolerance, |of_premium| {
                curvature = self.pull(from, &scales, demand, Prices { of_result, of_premium }, &mut x);
                (premium.surplus(&x), curvature.premiums)
            });
            (result.surplus(&x) - self.cost(&x), curvature.of_result(of_premium > 0.0))
        });
        *prices = Prices { of_result, of_premium };
        x
    }

    /// Sets `x` to where these prices pull each variable from `from`.
    fn pull(&self, from: &[f64], scales: &[f64], demand: &Demand, prices: Prices, x: &mut [f64]) -> Curvature {
        let mut curvature = Curvature::default();
        for (position, variable) in self.variables.iter().enumerate() {
            let scale = scales[position];
            let premium = demand.premium.rates[position];
            let margin = demand.result.rates[position];
            let pull = from[position] - 1.0 + scale * (prices.of_result * margin + prices.of_premium * premium);
            let friction = scale * prices.of_result * variable.cost.change;
            let damping = if pull > 0.0 { 1.0 / (1.0 + scale * prices.of_result * variable.cost.decay) } else { 1.0 };
            let moved = (pull.abs() - friction).max(0.0).copysign(pull) * damping;
            x[position] = (1.0 + moved).clamp(variable.low, variable.high);
            if x[position] == 1.0 + moved && pull.abs() >= friction {
                let margin = margin - variable.cost.change.copysign(pull) - variable.cost.decay * moved.max(0.0);
                curvature.margins += scale * damping * margin * margin;
                curvature.mixed += scale * damping * margin * premium;
                curvature.premiums += scale * damping * premium * premium;
            }
        }
        curvature
    }
}
