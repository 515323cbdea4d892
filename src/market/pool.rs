//! The admitted cedants at each retention, added up.
//!
//! The burning cost is Σ losses / Σ Pᵢ, for their restated premiums Pᵢ. The exposure rate is Σ wᵢ·eᵢ / Σ wᵢ, for their own
//! rates eᵢ and by default wᵢ = Pᵢ.

use super::Panel;
use super::panel::{Member, Series, TERMS};
use crate::choice::choice;
use crate::curves::ExposureCurve;
use crate::numerics::linear::quick_dot;

choice! {
    /// How the cedants' exposure rates are averaged.
    pub enum CedantWeights {
        /// As the burning cost weights them.
        Experience = "experience", "Premium of all years";
        Profile = "profile", "Profile premium";
    }
}

/// A member, with how often each of its years counts.
pub(super) type Part<'a> = (&'a Member, Vec<f64>);

/// Its lists leave out the retentions at which no cedant is admitted.
#[derive(Debug, Clone, Default)]
pub struct Pool {
    pub retentions: Vec<f64>,
    pub burning_cost: Vec<f64>,
    /// Restated, over all years.
    pub premium: Vec<f64>,
    pub cedants: Vec<usize>,
    /// The sum of each cedant's mean yearly count.
    pub yearly_claims: Vec<f64>,
    /// Each layer's share of the expected loss, as a row for a curve's series.
    rows: Vec<Series>,
}

pub(super) struct PartSize {
    pub premium: f64,
    /// Among the exposure rates.
    weight: f64,
}

impl Panel {
    pub(super) fn size(&self, (member, counts): &Part, weights: CedantWeights) -> PartSize {
        let cedant = &self.market.cedants[member.cedant];
        let premium: f64 = cedant.years.iter().zip(counts).map(|(year, count)| year.premium * count).sum();
        let weight = match weights {
            CedantWeights::Experience => premium,
            CedantWeights::Profile => cedant.profile.premium() * cedant.gross_up * premium / cedant.premium(),
        };
        PartSize { premium, weight }
    }

    pub(super) fn pool(&self, parts: &[Part], weights: CedantWeights) -> Pool {
        let sizes: Vec<PartSize> = parts.iter().map(|part| self.size(part, weights)).collect();
        let mut pool = Pool::default();
        for (k, retention) in self.retentions.iter().enumerate() {
            let admitted =
                || parts.iter().zip(&sizes).filter(|((member, _), size)| member.first <= k && size.premium > 0.0);
            let premium: f64 = admitted().map(|(_, size)| size.premium).sum();
            let weight: f64 = admitted().map(|(_, size)| size.weight).sum();
            if premium == 0.0 {
                continue;
            }
            let mut row = [0.0; TERMS];
            let mut loss = 0.0;
            let mut claims = 0.0;
            for ((member, counts), size) in admitted() {
                let share = size.weight / weight;
                row.iter_mut()
                    .zip(member.above[k].iter().zip(&member.above[k + 1]))
                    .for_each(|(sum, (below, beyond))| *sum += share * (below - beyond));
                loss += member.losses.iter().zip(counts).map(|(year, count)| year[k] * count).sum::<f64>();
                claims += member.claims[k] / counts.len() as f64;
            }
            pool.retentions.push(*retention);
            pool.burning_cost.push(loss / premium);
            pool.premium.push(premium);
            pool.cedants.push(admitted().count());
            pool.yearly_claims.push(claims);
            pool.rows.push(row);
        }
        pool
    }
}

impl Pool {
    /// The exposure rates at a loss ratio of 100%.
    pub(super) fn rates(&self, panel: &Panel, curve: &dyn ExposureCurve) -> Vec<f64> {
        let series = panel.series(curve);
        self.rows.iter().map(|row| quick_dot(row, &series).max(0.0)).collect()
    }
}
