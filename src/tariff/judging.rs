//! How well a tariff ranks and fits.
//!
//! Gini is 1 − 2 × the area under the Lorenz curve. Vuong's statistic (Econometrica 57, 1989) is
//! √n·mean(d) / sd(d), for each of n rows' difference d in log-probability.

use super::laws::count_cost;
use super::model::Observed;
use super::{Glm, Tariff};
use crate::numerics::Xy;
use crate::numerics::statistics::{map_chunks, mean, standard_deviation};
use rayon::prelude::*;

/// Rows of about equal predicted rate.
#[derive(Debug, Clone, Copy, Default)]
pub struct Group {
    pub exposure: f64,
    pub observed: f64,
    pub predicted: f64,
    /// Σ (observed − predicted)², which estimates the variance of their difference.
    squares: f64,
}

impl Group {
    pub fn residual(&self) -> f64 {
        (self.observed - self.predicted) / self.squares.sqrt()
    }

    fn add(&mut self, other: &Self, share: f64) {
        *self = Self {
            exposure: self.exposure + share * other.exposure,
            observed: self.observed + share * other.observed,
            predicted: self.predicted + share * other.predicted,
            squares: self.squares + share * other.squares,
        };
    }
}

#[derive(Debug, Clone)]
pub struct Judgement {
    /// A hundred groups of equal exposure, by rising predicted rate.
    hundredths: Vec<Group>,
    /// Under the Lorenz curve: a half for no power to rank, and less for more.
    pub area: f64,
}

impl Judgement {
    pub fn gini(&self) -> f64 {
        1.0 - 2.0 * self.area
    }

    /// `count` divides 100.
    pub fn groups(&self, count: usize) -> Vec<Group> {
        self.hundredths
            .chunks(100 / count)
            .map(|some| {
                some.iter().fold(Group::default(), |mut sum, group| {
                    sum.add(group, 1.0);
                    sum
                })
            })
            .collect()
    }

    /// The share of what was observed against the share of exposure.
    pub fn lorenz(&self) -> Vec<Xy> {
        let total = self.groups(1)[0].observed;
        let shares = self.hundredths.iter().scan(0.0, |sum, group| {
            *sum += group.observed / total;
            Some(*sum)
        });
        [0.0].into_iter().chain(shares).zip(0..).map(|(share, step)| [f64::from(step) / 100.0, share]).collect()
    }
}

/// `None` for rows without a claim. Rows of one rate are taken together, so their order cannot matter.
pub fn judge(tariff: &Tariff, rows: &[u32]) -> Option<Judgement> {
    let observed = tariff.observed();
    let predicted = tariff.predicted();
    let row = |row: &u32| {
        let Observed { amount: observed, exposure } = observed(*row as usize);
        let predicted = predicted(*row as usize, exposure);
        (tariff.rates[*row as usize], Group { exposure, observed, predicted, squares: (observed - predicted).powi(2) })
    };
    let mut ranked: Vec<(f64, Group)> = rows.iter().map(row).filter(|(_, group)| group.exposure > 0.0).collect();
    ranked.par_sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.dedup_by(|next, kept| {
        next.0 == kept.0 && {
            kept.1.add(&next.1, 1.0);
            true
        }
    });
    let [exposure, total] =
        ranked.iter().fold([0.0; 2], |sums, (_, group)| [sums[0] + group.exposure, sums[1] + group.observed]);
    let mut hundredths = vec![Group::default(); 100];
    let mut area = 0.0;
    let mut from = 0.0;
    let mut below = 0.0;
    for (_, group) in &ranked {
        let width = 100.0 * group.exposure / exposure;
        for (position, hundredth) in
            hundredths.iter_mut().enumerate().take((from + width) as usize + 1).skip(from as usize)
        {
            hundredth.add(group, ((from + width).min(position as f64 + 1.0) - f64::max(from, position as f64)) / width);
        }
        area += width / 100.0 * (below + group.observed / 2.0) / total;
        from += width;
        below += group.observed;
    }
    (total > 0.0).then_some(Judgement { hundredths, area })
}

/// ln P(N = count) in a row, under one of a tariff's count models.
pub(super) fn ln_probability<'a>(tariff: &'a Tariff, glm: &'a Glm) -> impl Fn(usize, f64) -> f64 + Sync + 'a {
    let columns = tariff.factors.columns();
    move |row, count| {
        let [rate, odds, theta] = glm.linear(&columns, row);
        -count_cost(glm.spec.family, count, [rate + tariff.policies.exposure[row].ln(), odds, theta]).value
    }
}

/// Vuong's statistic for two count models on the training rows. It is standard normal if they are equally good, and
/// positive if the first is better.
pub fn vuong(first: &Tariff, second: &Tariff) -> Option<f64> {
    let a = ln_probability(first, first.glms.first()?);
    let b = ln_probability(second, second.glms.first()?);
    let policies = &first.policies;
    let gaps: Vec<f64> = policies.rows[0]
        .par_iter()
        .map(|row| *row as usize)
        .map(|row| a(row, policies.count[row]) - b(row, policies.count[row]))
        .collect();
    Some(standard_deviation(&gaps))
        .filter(|spread| *spread > 1e-7)
        .map(|spread| (gaps.len() as f64).sqrt() * mean(&gaps) / spread)
}

/// The training rows with 0, 1, 2, 3 and more claims: as observed, and as a count model expects.
pub fn count_table(tariff: &Tariff) -> Option<[[f64; 5]; 2]> {
    let probability = ln_probability(tariff, tariff.glms.first()?);
    let rows = &tariff.policies.rows[0];
    let mut observed = [0.0; 5];
    rows.iter().for_each(|row| observed[(tariff.policies.count[*row as usize] as usize).min(4)] += 1.0);
    let mut expected = [0.0, 1.0, 2.0, 3.0, 4.0].map(|count| {
        map_chunks(rows.len(), |some| rows[some].iter().map(|row| probability(*row as usize, count).exp()).sum::<f64>())
            .iter()
            .sum::<f64>()
    });
    expected[4] = (rows.len() as f64 - expected[..4].iter().sum::<f64>()).max(0.0);
    Some([observed, expected])
}
