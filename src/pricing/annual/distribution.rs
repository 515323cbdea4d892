//! A discrete distribution of an amount.

use crate::numerics::Xy;

#[derive(Debug, Clone, PartialEq)]
pub struct Distribution {
    /// Rising and distinct.
    values: Vec<f64>,
    probabilities: Vec<f64>,
}

impl Distribution {
    /// From values that do not fall, each with a weight. The weights are scaled to add up to 1.
    pub fn new(weighted: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let weighted = weighted.into_iter();
        let mut values = Vec::with_capacity(weighted.size_hint().0);
        let mut probabilities: Vec<f64> = Vec::with_capacity(values.capacity());
        let mut previous = f64::NAN;
        let mut total = 0.0;
        for (value, weight) in weighted {
            total += weight;
            match probabilities.last_mut() {
                Some(last) if value <= previous => *last += weight,
                _ => {
                    values.push(value);
                    probabilities.push(weight);
                    previous = value;
                }
            }
        }
        let scale = total.recip();
        probabilities.iter_mut().for_each(|p| *p *= scale);
        Self { values, probabilities }
    }

    pub(super) fn pairs(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> {
        self.values.iter().copied().zip(self.probabilities.iter().copied())
    }

    /// The distribution of a function of the amount that never falls.
    pub fn map(&self, function: impl Fn(f64) -> f64) -> Self {
        Self::new(self.pairs().map(|(value, p)| (function(value), p)))
    }

    pub fn expectation(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.pairs().map(|(value, p)| p * function(value)).sum()
    }

    pub fn probability(&self, event: impl Fn(f64) -> bool) -> f64 {
        self.expectation(|value| f64::from(u8::from(event(value)))).min(1.0)
    }

    pub fn mean(&self) -> f64 {
        self.expectation(|value| value)
    }

    pub fn standard_deviation(&self) -> f64 {
        let mean = self.mean();
        self.expectation(|value| (value - mean).powi(2)).sqrt()
    }

    pub fn largest(&self) -> f64 {
        self.values.last().copied().unwrap_or(0.0)
    }

    /// The least amount that is exceeded with a probability of at most 1 − `level`.
    pub fn value_at_risk(&self, level: f64) -> f64 {
        let mut above = 0.0;
        let found = self.pairs().rev().find(|(_, p)| {
            above += p;
            above > 1.0 - level + 1e-13
        });
        found.map_or(0.0, |(value, _)| value)
    }

    /// The mean of the worst 1 − `level` of the years.
    pub fn tail_value_at_risk(&self, level: f64) -> f64 {
        let at_risk = self.value_at_risk(level);
        at_risk + self.expectation(|value| (value - at_risk).max(0.0)) / (1.0 - level)
    }

    /// Points (amount, probability of more) that trace the steps down to `least`, thinned to those that the eye can
    /// tell apart.
    pub fn exceedance(&self, least: f64) -> Vec<Xy> {
        let stride = self.value_at_risk(1.0 - least) / 300.0;
        let (mut points, mut above): (Vec<Xy>, f64) = (Vec::new(), 1.0);
        for (value, p) in self.pairs() {
            if points.last().is_none_or(|[x, y]| value - x > stride || above - p < 0.97 * y) {
                points.extend((value > 0.0).then_some([value, above]));
                points.push([value, (above - p).max(least)]);
            }
            above -= p;
            if above < least {
                break;
            }
        }
        points
    }
}
