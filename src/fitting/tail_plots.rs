//! Hill's estimate (Annals of Statistics 3, 1975) and the mean excess, for choosing a threshold.
//!
//! For the k claims x above u, α = k / Σ ln(x / u) with the standard error α / √k, and the mean excess is Σ x / k − u. A
//! claim that was cut off counts in the sum of logarithms, but not in that k. One that could not have been seen at u
//! counts nowhere.

use super::Sample;
use super::tail::LEAST_CLAIMS;

/// A claim's amount or its rate.
#[derive(Debug, Clone, Copy)]
pub struct Exceedance {
    pub size: f64,
    /// The size below which it would not be in the file.
    pub entry: f64,
    /// Whether its policy limit or its sum insured cut it off.
    pub is_cut_off: bool,
}

impl Exceedance {
    pub fn complete(size: f64) -> Self {
        Self { size, entry: 0.0, is_cut_off: false }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct TailPoint {
    pub threshold: f64,
    pub alpha: f64,
    pub alpha_error: f64,
    pub mean_excess: f64,
    pub mean_excess_error: f64,
}

/// The sums over the claims that count at a threshold.
#[derive(Default)]
struct Sums {
    claims: f64,
    ending: f64,
    logarithms: f64,
    sizes: f64,
    squares: f64,
}

impl Sums {
    /// `sign` is 1 for a claim that begins to count, and −1 for one that stops.
    fn add(&mut self, claim: &Exceedance, sign: f64) {
        self.claims += sign;
        self.ending += if claim.is_cut_off { 0.0 } else { sign };
        self.logarithms += sign * claim.size.ln();
        self.sizes += sign * claim.size;
        self.squares += sign * claim.size.powi(2);
    }

    fn at(&self, threshold: f64) -> TailPoint {
        let alpha = self.ending / (self.logarithms - self.claims * threshold.ln());
        let mean = self.sizes / self.claims;
        TailPoint {
            threshold,
            alpha,
            alpha_error: alpha / self.ending.sqrt(),
            mean_excess: mean - threshold,
            mean_excess_error: ((self.squares / self.claims - mean * mean).max(0.0) / (self.claims - 1.0)).sqrt(),
        }
    }
}

/// From claims by falling size. The points are by rising threshold: at each of the hundred largest claims, and ever more
/// sparsely below them.
pub fn hill_and_mean_excess(claims: &[Exceedance]) -> Vec<TailPoint> {
    let mut late: Vec<&Exceedance> = claims.iter().filter(|claim| claim.entry > 0.0).collect();
    late.sort_by(|a, b| a.entry.total_cmp(&b.entry));
    let mut sums = Sums::default();
    let mut points = Vec::new();
    let mut next_due = 0;
    for (pair, above) in claims.windows(2).zip(1_usize..) {
        let threshold = pair[1].size;
        sums.add(&pair[0], 1.0);
        while let Some(unseen) = late.pop_if(|claim| claim.entry > threshold) {
            sums.add(unseen, -1.0);
        }
        if sums.ending >= LEAST_CLAIMS as f64 && threshold < pair[0].size && above >= next_due {
            next_due = above + 1 + above / 100;
            points.push(sums.at(threshold));
        }
    }
    points.reverse();
    points
}

impl Sample {
    /// The rates, the largest first.
    pub fn exceedances(&self) -> Vec<Exceedance> {
        let claims = self.observations.iter().rev();
        claims
            .map(|claim| Exceedance {
                size: claim.rate,
                entry: claim.entry,
                is_cut_off: claim.censored || claim.rate >= 1.0,
            })
            .collect()
    }
}
