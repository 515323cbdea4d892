//! Summaries of a list of numbers.
//!
//! statrs has most of these by other conventions: its quantile is not that of R and Excel, and it gives NaN for a short
//! list where callers here count on 0.

use super::span::Xy;

use rayon::prelude::*;

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The `p`-quantile of sorted values, interpolated linearly. An empty list gives 0.
pub fn quantile(sorted: &[f64], p: f64) -> f64 {
    let Some(last) = sorted.len().checked_sub(1) else { return 0.0 };
    let position = p * last as f64;
    let below = (position as usize).min(last);
    sorted[below] + position.fract() * (sorted[(below + 1).min(last)] - sorted[below])
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len().max(1) as f64
}

/// The sample standard deviation; 0 for fewer than two values.
pub fn standard_deviation(values: &[f64]) -> f64 {
    let centre = mean(values);
    (values.iter().map(|v| (v - centre).powi(2)).sum::<f64>() / (values.len().max(2) - 1) as f64).sqrt()
}

/// The sample covariances between the columns of some rows.
pub fn covariances(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let columns = 0..rows.first().map_or(0, Vec::len);
    let centres: Vec<f64> =
        columns.clone().map(|k| rows.iter().map(|row| row[k]).sum::<f64>() / rows.len() as f64).collect();
    let between = |i: usize, j: usize| {
        rows.iter().map(|row| (row[i] - centres[i]) * (row[j] - centres[j])).sum::<f64>()
            / (rows.len().max(2) - 1) as f64
    };
    columns.clone().map(|i| columns.clone().map(|j| between(i, j)).collect()).collect()
}

/// Kolmogorov's D: the largest gap between the distribution of sorted values and the uniform on 0 to 1.
pub fn largest_gap_from_uniform(sorted: &[f64]) -> f64 {
    let count = sorted.len() as f64;
    let gap = |(value, rank): (&f64, u32)| (value - f64::from(rank) / count).max(f64::from(rank + 1) / count - value);
    sorted.iter().zip(0..).map(gap).fold(0.0, f64::max)
}

/// The p-value of the Kolmogorov-Smirnov test that sorted values are uniform on 0 to 1, with Stephens's correction.
pub fn kolmogorov_smirnov(sorted: &[f64]) -> f64 {
    let count = sorted.len() as f64;
    let scaled = largest_gap_from_uniform(sorted) * (count.sqrt() + 0.12 + 0.11 / count.sqrt());
    let series: f64 =
        (1..=100).map(|k| -2.0 * (-1.0_f64).powi(k) * (-2.0 * (f64::from(k) * scaled).powi(2)).exp()).sum();
    if scaled < 0.2 { 1.0 } else { series.clamp(0.0, 1.0) }
}

/// A least-squares line.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Regression {
    pub intercept: f64,
    pub slope: f64,
    pub r_squared: f64,
}

impl Regression {
    /// `None` unless the points have two different x.
    pub fn of(points: &[Xy]) -> Option<Self> {
        let centre = [0, 1].map(|k| points.iter().map(|p| p[k]).sum::<f64>() / points.len() as f64);
        let moment = |i: usize, j: usize| points.iter().map(|p| (p[i] - centre[i]) * (p[j] - centre[j])).sum::<f64>();
        let xx = moment(0, 0);
        let xy = moment(0, 1);
        let yy = moment(1, 1);
        (xx > 0.0).then(|| Self {
            intercept: centre[1] - xy / xx * centre[0],
            slope: xy / xx,
            r_squared: if yy > 0.0 { xy * xy / (xx * yy) } else { 1.0 },
        })
    }

    pub fn at(&self, x: f64) -> f64 {
        self.intercept + self.slope * x
    }
}

/// `work` on each chunk of `0..count`, in order, and in parallel when there are several.
///
/// The chunks are fixed, so a sum of the results is the same on any number of threads.
pub fn map_chunks<T: Send>(count: usize, work: impl Fn(std::ops::Range<usize>) -> T + Sync) -> Vec<T> {
    /// Long enough to outweigh the cost of a task.
    const CHUNK: usize = 16_384;
    if count <= CHUNK {
        return vec![work(0..count)];
    }
    (0..count.div_ceil(CHUNK)).into_par_iter().map(|i| work(i * CHUNK..count.min((i + 1) * CHUNK))).collect()
}
