//! Events in the annual loss. An event is one amount on the grid, so the grid reaches beyond the layer's limit.
//!
//! An event's force follows a gamma law, and it has a Poisson number of claims at that force. Their sizes are those of the
//! single claims, so its cost is their compound sum, up to the event limit.

use super::compound::{Algorithm, compound};
use super::lattice::Lattice;
use crate::error::Result;
use crate::progress::Progress;

/// A lattice with events has no more steps than this, so that a dragged layer is still priced within a frame.
const MOST_STEPS: usize = 2048;
/// A single claim needs no more steps than this beside the events.
const STEPS_OF_A_CLAIM: usize = 64;
/// Events are cut off at the size that this share of them stays below.
const CUT_OFF: f64 = 1.0 - 1e-4;

/// How a layer's claims come in events.
#[derive(Debug, Clone, Copy)]
pub struct Clusters {
    /// The share of the loss that comes singly, and the share that comes in events and is within their limit.
    pub single: f64,
    pub in_events: f64,
    /// The mean cost of an event, before the limit.
    pub mean_cost: f64,
    /// The relative variance of an event's force.
    pub scatter: f64,
    pub limit: f64,
}

impl Lattice {
    /// The lattice with some of its claims gathered into events.
    pub fn clustered(&self, clusters: Clusters, progress: &Progress) -> Result<Self> {
        let loss = self.moment(1);
        let claims = self.no_finer_than(self.step * (self.counts.len() - 1) as f64 / STEPS_OF_A_CLAIM as f64);
        let of_one_event = Self { contagion: clusters.scatter, ..claims.scaled(clusters.mean_cost / loss) };
        let costs = compound(&of_one_event, Algorithm::Automatic, progress)?;
        let largest =
            costs.value_at_risk(CUT_OFF).max(claims.step * (claims.counts.len() - 1) as f64).min(clusters.limit);
        let mut all = claims.scaled(clusters.single).no_finer_than(largest / MOST_STEPS as f64);
        let rate = clusters.in_events * loss / costs.expectation(|cost| cost.min(largest));
        costs.pairs().for_each(|(cost, chance)| all.add(cost.min(largest), rate * chance));
        Ok(all)
    }

    /// The lattice with so many further occurrences a year of one cost.
    pub fn with_occurrences(&self, cost: f64, count: f64) -> Self {
        let mut all = self.no_finer_than(cost / MOST_STEPS as f64);
        all.add(cost, count);
        all
    }

    /// A lattice of just some costs, each with its number a year. `finest` is the least amount that the terms tell apart.
    pub fn of_costs(costs: &[(f64, f64)], finest: f64) -> Self {
        let largest = costs.iter().map(|(cost, _)| *cost).fold(0.0, f64::max);
        let steps = (64.0 * largest / finest).clamp(1024.0, 8192.0).round();
        let mut lattice = Self { step: largest / steps, counts: vec![0.0; 2], contagion: 0.0, added_variance: 0.0 };
        costs.iter().for_each(|(cost, count)| lattice.add(*cost, *count));
        lattice
    }

    fn no_finer_than(&self, step: f64) -> Self {
        let mut lattice = self.clone();
        while 2.0 * lattice.step <= step * (1.0 + 1e-9) {
            let coarser = lattice.coarser();
            lattice =
                Self { added_variance: lattice.added_variance + coarser.moment(2) - lattice.moment(2), ..coarser };
        }
        lattice
    }

    /// Shares the occurrences between the two nearest steps, so that their mean is kept.
    fn add(&mut self, cost: f64, count: f64) {
        let place = cost / self.step;
        let below = (place * (1.0 - 1e-12)) as usize;
        let part = (place - below as f64).min(1.0);
        self.counts.resize(self.counts.len().max(below + 2), 0.0);
        self.counts[below] += count * (1.0 - part);
        self.counts[below + 1] += count * part;
        self.counts[0] = 0.0;
        self.added_variance += count * part * (1.0 - part) * self.step * self.step;
    }
}
