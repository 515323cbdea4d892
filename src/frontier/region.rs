//! The books that the limits allow, and the nearest of them to any other. Tied lines share one variable.

use super::lines::same_name;
use super::settings::Limits;
use super::{Lever, Line, ModelSettings};
use crate::error::{Result, ensure};
use crate::notation::{counted, listed, percent, trimmed, typed_percent};
use crate::numerics::Span;

#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    pub low: f64,
    pub high: f64,
    pub premium: f64,
    /// About its capital when alone. Distances are measured in it.
    pub size: f64,
    lines: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Region {
    pub variables: Vec<Variable>,
    /// Each line's variable.
    owners: Vec<usize>,
    floor: f64,
    most_moved: usize,
    change: f64,
    decay: f64,
}

/// A least result: Σ margin·x less the costs of change must reach `target`.
pub(super) struct Demand<'a> {
    pub margins: &'a [f64],
    pub target: f64,
}

/// The Lagrange multipliers of the two constraints. One projection starts from those of the last.
#[derive(Clone, Copy, Default)]
pub(super) struct Prices {
    of_result: f64,
    of_premium: f64,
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
        let newton = Some((at - value / slope).clamp(0.0, most))
            .filter(|next| slope > 0.0 && low.is_none_or(|low| *next > low) && high.is_none_or(|high| *next < high));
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
    pub fn new(lines: &[Line], sizes: &[f64], settings: &ModelSettings) -> Result<Self> {
        let limits = settings.limits;
        let (variables, owners) = variables_of_lines(lines, sizes, limits)?;
        let premium: f64 = variables.iter().map(|variable| variable.premium).sum();
        ensure!(premium > 0.0, "The book has no premium.");
        let volume = f64::from(u8::from(limits.lever == Lever::Volume));
        let region = Self {
            variables,
            owners,
            floor: limits.premium_floor * premium,
            most_moved: limits.most_moved.unwrap_or(usize::MAX),
            change: volume * limits.cost_of_change,
            decay: volume * limits.margin_decay,
        };
        let forced: usize =
            region.variables.iter().filter(|variable| variable.must_move()).map(|variable| variable.lines).sum();
        ensure!(
            forced <= region.most_moved,
            "No book keeps the limits: the bounds force {} to move, but at most {} may.",
            counted(forced, "line"),
            region.most_moved
        );
        let most = region.premium(&region.fullest());
        ensure!(
            most >= region.floor * (1.0 - 1e-12),
            "No book keeps the limits: the bounds allow at most {} of today's premium, and the floor is {}.",
            percent(most / premium),
            typed_percent(limits.premium_floor)
        );
        Ok(Self { floor: (region.floor * (1.0 + 1e-11)).min(most), ..region })
    }

    /// The book with the most premium.
    pub fn fullest(&self) -> Vec<f64> {
        let confined =
            self.confined(|position| self.variables[position].premium * (self.variables[position].high - 1.0) + 1e-300);
        confined.variables.iter().map(|variable| variable.high).collect()
    }

    pub fn limits_moves(&self) -> bool {
        self.most_moved < self.owners.len()
    }

    /// With only as many variables free as may move: those that must, then those of most positive `merit`.
    pub fn confined(&self, merit: impl Fn(usize) -> f64) -> Self {
        let mut region = self.clone();
        let mut room = self.most_moved;
        let mut order: Vec<(usize, f64)> = (0..self.variables.len())
            .filter(|_| self.limits_moves())
            .map(|position| {
                (position, if self.variables[position].must_move() { f64::INFINITY } else { merit(position) })
            })
            .collect();
        order.sort_by(|a, b| b.1.total_cmp(&a.1));
        for (position, merit) in order {
            let variable = &mut region.variables[position];
            match room.checked_sub(variable.lines).filter(|_| merit > 0.0) {
                Some(left) => room = left,
                None => (variable.low, variable.high) = (1.0, 1.0),
            }
        }
        region
    }

    /// Confined to the variables that `x` moves most.
    pub fn around(&self, x: &[f64]) -> Self {
        self.confined(|position| (x[position] - 1.0).abs() * self.variables[position].size)
    }

    /// Within the bounds, and with the smallest moves undone if there are too many.
    pub fn repair(&self, x: &mut [f64]) {
        let confined = self.limits_moves().then(|| self.around(x));
        x.iter_mut()
            .zip(&confined.as_ref().unwrap_or(self).variables)
            .for_each(|(x, variable)| *x = x.clamp(variable.low, variable.high));
    }

    pub fn factors(&self, x: &[f64]) -> Vec<f64> {
        self.owners.iter().map(|owner| x[*owner]).collect()
    }

    pub fn variables_of(&self, factors: &[f64]) -> Vec<f64> {
        let mut x = vec![1.0; self.variables.len()];
        self.owners.iter().zip(factors).for_each(|(owner, factor)| x[*owner] = *factor);
        x
    }

    /// A gradient by line as one by variable.
    pub fn gathered(&self, by_line: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.variables.len()];
        self.owners.iter().zip(by_line).for_each(|(owner, slope)| sums[*owner] += slope);
        sums
    }

    pub fn bounds_of(&self, line: usize) -> Span {
        self.variables[self.owners[line]].bounds()
    }

    fn premium(&self, x: &[f64]) -> f64 {
        self.variables.iter().zip(x).map(|(variable, x)| variable.premium * x).sum()
    }

    /// By what share the premium misses the floor.
    pub fn shortfall(&self, x: &[f64]) -> f64 {
        Some(1.0 - self.premium(x) / self.floor).filter(|short| *short > 1e-11).unwrap_or(0.0)
    }

    pub fn admits(&self, factors: &[f64]) -> bool {
        let x = self.variables_of(factors);
        let bounded = self.variables.iter().zip(&x).all(|(variable, x)| (variable.low..=variable.high).contains(x));
        bounded
            && self.factors(&x) == factors
            && self.shortfall(&x) < 1e-9
            && factors.iter().filter(|factor| **factor != 1.0).count() <= self.most_moved
    }

    /// Of moving a line to a factor, for each unit of its premium.
    pub fn cost(&self, factor: f64) -> f64 {
        self.change * (factor - 1.0).abs() + 0.5 * self.decay * (factor - 1.0).max(0.0).powi(2)
    }

    pub fn result(&self, margins: &[f64], x: &[f64]) -> f64 {
        self.variables
            .iter()
            .zip(margins)
            .zip(x)
            .map(|((variable, margin), x)| margin * x - variable.premium * self.cost(*x))
            .sum()
    }

    /// The nearest point to `from` that keeps the bounds and the floor, and comes as near the demand as any can.
    pub fn project(&self, from: &[f64], demand: &Demand, prices: &mut Prices) -> Vec<f64> {
        let mut x = from.to_vec();
        let scales: Vec<f64> = self.variables.iter().map(|variable| variable.size.powi(-2)).collect();
        let unit = |rates: &mut dyn Iterator<Item = f64>| {
            (scales.len() as f64 / rates.zip(&scales).map(|(rate, scale)| rate.abs() * scale).sum::<f64>()).min(1e200)
        };
        let costs = self.variables.iter().map(|variable| (self.change + self.decay) * variable.premium);
        let units = [
            unit(&mut demand.margins.iter().zip(costs).map(|(margin, cost)| margin.abs() + cost)),
            unit(&mut self.variables.iter().map(|variable| variable.premium)),
        ];
        let Prices { mut of_result, mut of_premium } = *prices;
        let span: f64 = demand.margins.iter().map(|margin| margin.abs()).sum();
        // At this price even the largest line is pushed to a bound by a margin a millionth of the usual.
        let most = 1e6 * units[0] * crate::numerics::statistics::mean(&scales)
            / scales.iter().copied().fold(f64::MAX, f64::min);
        of_result = multiplier(
            if demand.target == f64::INFINITY { most } else { of_result.min(most) },
            units[0],
            most,
            1e-12 * span,
            |of_result| {
                // Sums over the variables that are free to move: margin², margin × premium and premium².
                let mut curvature = [0.0; 3];
                of_premium = multiplier(of_premium, units[1], 1e14 * units[1], 2e-12 * self.floor, |of_premium| {
                    curvature = [0.0; 3];
                    for (position, variable) in self.variables.iter().enumerate() {
                        let scale = scales[position];
                        let premium = variable.premium;
                        let margin = demand.margins[position];
                        let pull = from[position] - 1.0 + scale * (of_result * margin + of_premium * premium);
                        let friction = scale * of_result * premium * self.change;
                        let damping =
                            if pull > 0.0 { 1.0 / (1.0 + scale * of_result * premium * self.decay) } else { 1.0 };
                        let moved = (pull.abs() - friction).max(0.0).copysign(pull) * damping;
                        x[position] = (1.0 + moved).clamp(variable.low, variable.high);
                        if x[position] == 1.0 + moved && pull.abs() >= friction {
                            let margin = margin - premium * (self.change.copysign(pull) + self.decay * moved.max(0.0));
                            curvature
                                .iter_mut()
                                .zip([margin * margin, margin * premium, premium * premium])
                                .for_each(|(sum, term)| *sum += scale * damping * term);
                        }
                    }
                    (self.premium(&x) - self.floor, curvature[2])
                });
                let held = if of_premium > 0.0 && curvature[2] > 0.0 {
                    curvature[1] * curvature[1] / curvature[2]
                } else {
                    0.0
                };
                (
                    self.result(demand.margins, &x) - demand.target,
                    Some(curvature[0] - held).filter(|slope| *slope > 1e-9 * curvature[0]).unwrap_or(0.0),
                )
            },
        );
        *prices = Prices { of_result, of_premium };
        x
    }
}

/// The variables, and each line's position among them.
fn variables_of_lines(lines: &[Line], sizes: &[f64], limits: Limits) -> Result<(Vec<Variable>, Vec<usize>)> {
    let mut variables = Vec::<Variable>::new();
    let mut owners = Vec::new();
    let least_size = sizes.iter().map(|size| 0.03 * size).fold(1e-30, f64::max);
    for (position, line) in lines.iter().enumerate() {
        let [low, high] = match limits.lever {
            Lever::Volume => [line.min.unwrap_or(limits.bounds.low), line.max.unwrap_or(limits.bounds.high)],
            Lever::QuotaShare => [1.0 - limits.most_ceded, 1.0],
        };
        ensure!(
            0.0 <= low && low <= high && high <= 10.0,
            "No factor of {} lies from {} to {}. Bounds run upwards, within 0 to 10.",
            line.name,
            trimmed(low, 4),
            trimmed(high, 4)
        );
        let tied = |other: &Line| !line.group.is_empty() && same_name(&other.group, &line.group);
        let owner = lines[..position].iter().position(tied).map_or(variables.len(), |first| owners[first]);
        variables.extend((owner == variables.len()).then_some(Variable {
            low,
            high,
            premium: 0.0,
            size: 0.0,
            lines: 0,
        }));
        let own = variables[owner];
        variables[owner] = Variable {
            low: own.low.max(low),
            high: own.high.min(high),
            premium: own.premium + line.premium.unwrap_or_default(),
            size: own.size + sizes[position].max(least_size),
            lines: own.lines + 1,
        };
        ensure!(
            variables[owner].low <= variables[owner].high,
            "{} are tied, but their bounds have no factor in common.",
            listed(lines.iter().filter(|other| tied(other)).map(|other| &other.name))
        );
        owners.push(owner);
    }
    Ok((variables, owners))
}

impl Variable {
    pub fn bounds(&self) -> Span {
        Span::new(self.low, self.high)
    }

    fn must_move(&self) -> bool {
        !(self.low..=self.high).contains(&1.0)
    }
}
