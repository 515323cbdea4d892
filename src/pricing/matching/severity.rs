//! The count of claims above each amount that gives every known layer its loss.
//!
//! The count at each retention is that of the one Pareto through the layers on either side. A gap is filled from the Pareto
//! through its neighbours, and the last α goes on above the tower. Where no claim exceeds T, N(x) = M(x) − M(T), and M is
//! matched in the same way to the losses with M(T) × the limit added.

use super::KnownLayer;
use super::pareto::{Stretch, through, with_alpha};
use crate::error::{Result, ensure, unusable};
use crate::notation::typed;
use crate::numerics::search::root;
use crate::pricing::{ClaimModel, CountCurve, Layer, ParetoPiece};

/// Above the tower, this stands in for an α of 1 or less, which would give no finite mean.
const LEAST_TOP_ALPHA: f64 = 1.1;
/// Below the first retention the first α goes on, down to this share of it.
const LOWEST: f64 = 1e-3;

#[derive(Debug, Clone)]
pub struct MatchedSeverity {
    /// The layers are sorted by rising retention.
    pub known: Vec<KnownLayer>,
    /// The Pareto pieces of M, from the first retention up.
    pub pieces: Vec<ParetoPiece>,
    counts: CountCurve,
    largest: f64,
    /// M(T).
    beyond: f64,
}

impl MatchedSeverity {
    /// `largest` is the T that no claim exceeds, if there is one.
    pub fn of(known: &[KnownLayer], largest: Option<f64>) -> Result<Self> {
        let mut known = known.to_vec();
        known.sort_by(|a, b| a.layer.retention.total_cmp(&b.layer.retention));
        known.iter().try_for_each(|known| known.check())?;
        ensure!(known.len() >= 2, "One severity through a tower needs at least two layers.");
        let reached = known.iter().map(|known| up_to(*known, largest)).collect::<Result<Vec<_>>>()?;
        let conflicts: Vec<String> = reached.windows(2).filter_map(|pair| pair[0].conflict_with(pair[1])).collect();
        let cut = largest
            .filter(|_| reached != known)
            .map(|largest| format!(" Layers end at the largest loss, {}.", typed(largest)));
        ensure!(conflicts.is_empty(), "{}{}", conflicts.join(" "), cut.unwrap_or_default());
        let beyond = largest.map_or(Ok(0.0), |largest| count_beyond(&reached, largest))?;
        let raised: Vec<KnownLayer> = reached.iter().map(|known| raised(*known, beyond)).collect();
        let pieces = pieces(&without_gaps(&raised)?, largest.is_some())?;
        Ok(Self { counts: from_the_ground(&pieces), known, pieces, largest: largest.unwrap_or(f64::INFINITY), beyond })
    }

    /// Whether a layer reaches below or above the known ones.
    pub fn extrapolates(&self, layer: Layer) -> bool {
        self.known.iter().all(|known| layer.retention < known.layer.retention)
            || self.known.iter().all(|known| layer.exhaustion() > known.layer.exhaustion())
    }
}

fn up_to(known: KnownLayer, largest: Option<f64>) -> Result<KnownLayer> {
    let Some(largest) = largest else { return Ok(known) };
    let layer = known.layer;
    ensure!(layer.retention < largest, "{layer} has an expected loss, but no claim exceeds {}.", typed(largest));
    Ok(KnownLayer { layer: Layer { limit: layer.limit.min(largest - layer.retention), ..layer }, ..known })
}

/// A known layer with `count` more claims a year that go right through it.
fn raised(known: KnownLayer, count: f64) -> KnownLayer {
    if count == 0.0 { known } else { KnownLayer { loss: known.loss + count * known.layer.limit, ..known } }
}

/// M(T), which the last two layers decide.
fn count_beyond(known: &[KnownLayer], largest: f64) -> Result<f64> {
    let low = known[known.len() - 2];
    let high = known[known.len() - 1];
    let excess = |count: f64| {
        through(raised(low, count), raised(high, count)).map_or(f64::NAN, |pareto| pareto.count_above(largest) - count)
    };
    let most = (0..10).map(|power| high.loss_on_line() * 4f64.powi(power)).find(|count| excess(*count) < 0.0);
    most.and_then(|most| root(&excess, 0.0, most, 1e-14 * most)).ok_or_else(|| {
        unusable!("{} is too dear beside {} for a Pareto that stops at {}.", high.layer, low.layer, typed(largest))
    })
}

fn without_gaps(known: &[KnownLayer]) -> Result<Vec<KnownLayer>> {
    let mut touching = vec![known[0]];
    for pair in known.windows(2) {
        if let Some(gap) = pair[0].gap_below(pair[1]) {
            touching.push(KnownLayer { layer: gap, loss: through(pair[0], pair[1])?.layer_loss(gap) });
        }
        touching.push(pair[1]);
    }
    Ok(touching)
}

fn pieces(touching: &[KnownLayer], is_truncated: bool) -> Result<Vec<ParetoPiece>> {
    let pairs = touching.windows(2).map(|pair| through(pair[0], pair[1])).collect::<Result<Vec<_>>>()?;
    let last = touching[touching.len() - 1];
    let last_alpha = pairs[pairs.len() - 1].alpha;
    let alpha = if last_alpha > 1.0 + 1e-9 || is_truncated || last.layer.limit.is_infinite() {
        last_alpha
    } else {
        LEAST_TOP_ALPHA
    };
    let top = if last.layer.limit.is_finite() { last.layer.exhaustion() } else { last.layer.retention };
    let tail = ParetoPiece { from: top, to: f64::INFINITY, count: with_alpha(last, alpha).count_above(top), alpha };
    let inner = pairs.iter().zip(&touching[1..]).map(|(pareto, known)| pareto.count_above(known.layer.retention));
    let counts: Vec<f64> = [pairs[0].count].into_iter().chain(inner).chain([tail.count]).collect();

    let mut pieces = Vec::new();
    for (known, ends) in touching.iter().zip(counts.windows(2)).filter(|(known, _)| known.layer.limit.is_finite()) {
        pieces.extend(Stretch { known: *known, first_count: ends[0], last_count: ends[1] }.pieces()?);
    }
    pieces.push(tail);
    pieces.dedup_by(|next, kept| {
        let is_same = (next.alpha / kept.alpha - 1.0).abs() < 1e-9;
        kept.to = if is_same { next.to } else { next.from };
        is_same
    });
    Ok(pieces)
}

fn from_the_ground(pieces: &[ParetoPiece]) -> CountCurve {
    let first = pieces[0];
    let lowest = LOWEST * first.from;
    let count = first.count_above(lowest).min(f64::MAX.sqrt());
    let below = [
        ParetoPiece { from: 0.0, to: lowest, count, alpha: 0.0 },
        ParetoPiece::through(lowest, count, first.from, first.count),
    ];
    CountCurve::new([&below, pieces].concat())
}

impl ClaimModel for MatchedSeverity {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let edges: Vec<f64> = edges.iter().map(|edge| edge.min(self.largest)).collect();
        let excess = |edge: &[f64]| if self.beyond > 0.0 { self.beyond * (edge[1] - edge[0]) } else { 0.0 };
        self.counts
            .slices(&edges)
            .into_iter()
            .zip(edges.windows(2))
            .map(|(slice, edge)| (slice - excess(edge)).max(0.0))
            .collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        if amount < self.largest { (self.counts.count_above(amount) - self.beyond).max(0.0) } else { 0.0 }
    }

    fn largest(&self) -> f64 {
        self.largest
    }
}
