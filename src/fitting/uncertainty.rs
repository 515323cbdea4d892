//! How far the true curve may lie from an estimate, kept at fixed knots so that bands and prices share one account.
//!
//! A normal band is logistic(logit G ± z·se / (G·(1 − G))), for the standard error se and the level's normal quantile z.

use crate::numerics::Span;
use crate::numerics::elementary::two_sided_z;
use crate::numerics::linear::{dot, square_root};
use crate::numerics::random::stream;
use crate::numerics::statistics::{quantile, sorted, standard_deviation};
use rand::RngExt;
use rand_distr::StandardNormal;
use statrs::function::logistic::{checked_logit, logistic};
use std::sync::LazyLock;

/// Round retentions from 0 to 1, dense near 0. Between knots the error, not the curve, is interpolated.
pub static KNOTS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    const DECADE: [u32; 20] =
        [100, 110, 125, 140, 150, 175, 200, 225, 250, 275, 300, 325, 350, 400, 450, 500, 600, 700, 800, 900];
    let small = (4..=9).rev().flat_map(|power| DECADE.map(|step| f64::from(step) / 10f64.powi(power)));
    [0.0].into_iter().chain(small).chain((10..=100).map(|step| f64::from(step) / 100.0)).collect()
});

/// A quantity's response to the curve: it moves by Σ weight × (the error of G at a knot).
#[derive(Debug, Clone, PartialEq)]
pub struct Sensitivity(Vec<f64>);

impl Default for Sensitivity {
    fn default() -> Self {
        Self(vec![0.0; KNOTS.len()])
    }
}

impl Sensitivity {
    /// That of G(d) itself.
    pub fn at(d: f64) -> Self {
        let mut sensitivity = Self::default();
        sensitivity.add(d, 1.0);
        sensitivity
    }

    /// Adds the term `weight`·G(d).
    pub fn add(&mut self, d: f64, weight: f64) {
        if d > 0.0 && d < 1.0 {
            let above = KNOTS.partition_point(|knot| *knot <= d);
            let along = (d - KNOTS[above - 1]) / (KNOTS[above] - KNOTS[above - 1]);
            self.0[above - 1] += weight * (1.0 - along);
            self.0[above] += weight * along;
        }
    }

    /// The knots that matter, with their weights.
    pub(super) fn terms(&self) -> Vec<(usize, f64)> {
        self.0.iter().copied().enumerate().filter(|(_, weight)| *weight != 0.0).collect()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
    pub standard_error: f64,
}

impl Interval {
    /// Normal on the logarithmic scale, which keeps an amount's interval positive.
    pub fn around_amount(value: f64, standard_error: f64, level: f64) -> Self {
        let spread = if value > 0.0 { (two_sided_z(level) * standard_error / value).min(10.0).exp() } else { 1.0 };
        Self { lower: value / spread, upper: value * spread, standard_error }
    }

    /// Normal on the logit scale, which keeps a share's interval within 0 and 1.
    pub fn around_share(share: f64, standard_error: f64, z: f64) -> Self {
        let Some(centre) = checked_logit(share).filter(|centre| centre.is_finite()) else {
            return Self { lower: share, upper: share, standard_error };
        };
        let half = z * standard_error / (share * (1.0 - share));
        Self { lower: logistic(centre - half), upper: logistic(centre + half), standard_error }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { lower: self.lower * factor, upper: self.upper * factor, standard_error: self.standard_error * factor }
    }
}

#[derive(Debug)]
pub(super) enum Errors {
    /// The covariance of G at the knots, row-major.
    Normal(Vec<f64>),
    /// For each resample, its G less the estimate at the knots.
    Resampled(Vec<Vec<f64>>),
}

#[derive(Debug)]
pub struct Uncertainty {
    errors: Errors,
    pub level: f64,
    /// The standard errors by which a band must reach out to hold at every knot at once, if one is wanted.
    simultaneous: Option<f64>,
}

impl Uncertainty {
    pub(super) fn new(errors: Errors, settings: &super::BandSettings) -> Self {
        let mut uncertainty = Self { errors, level: settings.level, simultaneous: None };
        uncertainty.simultaneous = settings.simultaneous.then(|| uncertainty.largest_error(settings.seed));
        uncertainty
    }

    /// The standard error, and the sorted errors where they were resampled.
    fn spread(&self, sensitivity: &Sensitivity) -> (f64, Option<Vec<f64>>) {
        let terms = sensitivity.terms();
        let weighted = |row: &[f64]| terms.iter().map(|(knot, weight)| weight * row[*knot]).sum::<f64>();
        match &self.errors {
            Errors::Normal(covariance) => {
                let variance: f64 =
                    terms.iter().map(|(knot, weight)| weight * weighted(&covariance[knot * KNOTS.len()..])).sum();
                (variance.max(0.0).sqrt(), None)
            }
            Errors::Resampled(draws) => {
                let errors = sorted(draws.iter().map(|draw| weighted(draw)));
                (standard_deviation(&errors), Some(errors))
            }
        }
    }

    fn percentiles(&self, value: f64, standard_error: f64, errors: &[f64], most: f64) -> Interval {
        let [lower, upper] =
            [-1.0, 1.0].map(|side| (value + quantile(errors, 0.5 + side * self.level / 2.0)).clamp(0.0, most));
        Interval { lower, upper, standard_error }
    }

    /// The band around the estimate `share` of G(d).
    pub fn band(&self, d: f64, share: f64) -> Interval {
        let band = match (self.spread(&Sensitivity::at(d)), self.simultaneous) {
            ((error, Some(errors)), None) => self.percentiles(share, error, &errors, 1.0),
            ((error, _), z) => Interval::around_share(share, error, z.unwrap_or(two_sided_z(self.level))),
        };
        // No exposure curve lies below the diagonal.
        Interval { lower: band.lower.max(d.min(share)), ..band }
    }

    /// The interval of `share`, which is the share of the loss in a layer between two retentions.
    pub fn of_layer(&self, layer: Span, share: f64) -> Interval {
        let mut sensitivity = Sensitivity::at(layer.high);
        sensitivity.add(layer.low, -1.0);
        match self.spread(&sensitivity) {
            (error, Some(errors)) => self.percentiles(share, error, &errors, 1.0),
            (error, None) => Interval::around_share(share, error, two_sided_z(self.level)),
        }
    }

    /// The interval of a price, from the same covariance or resamples as the band.
    pub fn of_amount(&self, value: f64, sensitivity: &Sensitivity) -> Interval {
        match self.spread(sensitivity) {
            (error, Some(errors)) => self.percentiles(value, error, &errors, f64::INFINITY),
            (error, None) => Interval::around_amount(value, error, self.level),
        }
    }

    /// The level's quantile of the largest standardised error over the knots.
    fn largest_error(&self, seed: u64) -> f64 {
        let errors: Vec<f64> = KNOTS.iter().map(|d| self.spread(&Sensitivity::at(*d)).0).collect();
        let largest = |draw: &dyn Fn(usize) -> f64| {
            (0..errors.len()).filter(|k| errors[*k] > 1e-9).map(|k| draw(k).abs() / errors[k]).fold(0.0, f64::max)
        };
        let maxima = match &self.errors {
            Errors::Resampled(draws) => sorted(draws.iter().map(|draw| largest(&|k| draw[k]))),
            Errors::Normal(covariance) => {
                let vectors = square_root(covariance, errors.len());
                let loadings: Vec<Vec<f64>> =
                    (0..errors.len()).map(|k| vectors.iter().map(|vector| vector[k]).collect()).collect();
                let mut random = stream(seed, 0);
                sorted((0..2000).map(|_| {
                    let normals: Vec<f64> = vectors.iter().map(|_| random.sample(StandardNormal)).collect();
                    largest(&|k| dot(&loadings[k], &normals))
                }))
            }
        };
        quantile(&maxima, self.level).max(two_sided_z(self.level))
    }
}
