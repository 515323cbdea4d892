//! Last year's terms, and which of its layers each of this year's renews.

use crate::pricing::{Cover, Layer, Quote};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Expiring {
    /// Each with the price at which it was placed, as its quote.
    pub covers: Vec<Cover>,
    /// Net of inuring treaties. By default that of last year's study, or of that year in the premiums.
    pub subject_premium: Option<f64>,
    /// By default this year's.
    pub brokerage: Option<f64>,
    /// By how much this year's wording widens the cover, as a share of its cost.
    pub change_of_cover: f64,
}

/// The share of the stretch of both layers that they have in common.
fn overlap(a: Layer, b: Layer) -> f64 {
    let [a, b] = [a, b].map(Layer::finite);
    let common = a.exhaustion().min(b.exhaustion()) - a.retention.max(b.retention);
    common / (a.exhaustion().max(b.exhaustion()) - a.retention.min(b.retention))
}

/// For each new layer, the old one that it renews: those that overlap most go together. Two towers of equal length
/// without any overlap go together in order.
pub(super) fn pair(old: &[Cover], new: &[Cover]) -> Vec<Option<usize>> {
    let shared = |&(earlier, later): &(usize, usize)| overlap(old[earlier].layer, new[later].layer);
    let all = (0..new.len()).flat_map(|later| (0..old.len()).map(move |earlier| (earlier, later)));
    let mut candidates: Vec<(usize, usize)> = all.filter(|pair| shared(pair) > 0.0).collect();
    if candidates.is_empty() && old.len() == new.len() {
        return (0..old.len()).map(Some).collect();
    }
    candidates.sort_by(|a, b| shared(b).total_cmp(&shared(a)));
    let mut renews = vec![None; new.len()];
    for (earlier, later) in candidates {
        if renews[later].is_none() && !renews.contains(&Some(earlier)) {
            renews[later] = Some(earlier);
        }
    }
    renews
}

/// Whether at least half of a layer lies in another.
fn lies_in(part: Layer, whole: Layer) -> bool {
    part.exhaustion().min(whole.exhaustion()) - part.retention.max(whole.retention) >= part.limit / 2.0
}

/// For each new layer, all the old ones that it takes over: the one that it renews, those merged into it, or the one from
/// which it is split.
pub(super) fn predecessors(old: &[Cover], new: &[Cover]) -> Vec<Vec<usize>> {
    let renews = pair(old, new);
    let split_from = |cover: &Cover| old.iter().position(|whole| lies_in(cover.layer, whole.layer));
    let mut all: Vec<Vec<usize>> =
        new.iter().zip(&renews).map(|(cover, earlier)| Vec::from_iter(earlier.or_else(|| split_from(cover)))).collect();
    for (earlier, cover) in old.iter().enumerate() {
        let merged_into = new.iter().position(|whole| lies_in(cover.layer, whole.layer));
        if let Some(later) = merged_into.filter(|_| !all.iter().flatten().any(|taken| *taken == earlier)) {
            all[later].push(earlier);
            all[later].sort_unstable();
        }
    }
    all
}

impl Expiring {
    /// For each of this year's layers, the position of the expiring one that it renews.
    pub fn renewed_by(&self, covers: &[Cover]) -> Vec<Option<usize>> {
        pair(&self.covers, covers)
    }

    /// Sets the expiring price of one of this year's layers. One that renews none is taken to have expired as it is.
    pub fn set_price(&mut self, covers: &[Cover], position: usize, quote: Option<Quote>) {
        match self.renewed_by(covers)[position] {
            Some(earlier) => self.covers[earlier].quote = quote,
            None if quote.is_some() => {
                self.covers.push(Cover { quote, selection: None, ..covers[position].expired() });
                self.covers.sort_by(|a, b| a.layer.retention.total_cmp(&b.layer.retention));
            }
            None => {}
        }
    }
}
