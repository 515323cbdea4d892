//! Events in a layer's price: their share of its loss, what the event limit saves, and a typed catastrophe load.
//!
//! Burning cost has the past events themselves. The other methods know only single claims, so they take the share of the
//! loss that comes in events, and the limit's saving, from the as-if claims.

use super::basis::Basis;
use super::cover::Cover;
use super::layer_model::LayerModel;
use crate::error::{Result, ensure};
use crate::pricing::annual::{Clusters, Lattice};
use crate::pricing::experience::{EventPattern, Experience};
use crate::pricing::range::Range;
use crate::pricing::treaty::ClaimCover;
use crate::progress::Progress;

/// What events do to a layer's loss before the annual terms.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct EventTerms {
    /// The mean cost of an event is at the volume of the year that is priced.
    pub pattern: Option<EventPattern>,
    pub load: f64,
}

impl Basis {
    pub fn event_terms(&self, cover: &Cover) -> Result<EventTerms> {
        let load = cover.catastrophe_load.unwrap_or(0.0);
        ensure!(load >= 0.0, "The catastrophe load of {} cannot be negative.", cover.layer);
        Ok(EventTerms { pattern: self.event_pattern(cover.per_claim()), load })
    }

    /// A model of single claims, with the past events' share and saving but without any load.
    pub fn with_events(&self, singly: LayerModel, progress: &Progress) -> Result<LayerModel> {
        EventTerms { pattern: self.event_pattern(singly.treaty.per_claim), load: 0.0 }.apply(singly, progress)
    }

    fn event_pattern(&self, cover: ClaimCover) -> Option<EventPattern> {
        let experience = self.past_events.as_ref()?;
        let pattern = experience.event_pattern(cover)?;
        Some(EventPattern { mean_cost: pattern.mean_cost * experience.volume(self.subject_premium), ..pattern })
    }
}

impl EventTerms {
    /// The terms for a method that has the past events in it already.
    pub fn load_alone(self) -> Self {
        Self { pattern: None, ..self }
    }

    /// The share of the single claims' loss that the event limit takes off.
    pub fn saving(self) -> f64 {
        self.pattern.map_or(0.0, |pattern| pattern.saving)
    }

    /// A layer's loss with events, from its loss as single claims.
    pub fn loss(self, singly: f64) -> f64 {
        singly * (1.0 - self.saving()) + self.load
    }

    /// A layer's loss as single claims, from its loss with events.
    pub fn singly(self, loss: f64) -> f64 {
        (loss - self.load) / (1.0 - self.saving())
    }

    /// The load is added as it is typed, so it moves a range and does not widen it.
    pub(super) fn range(self, singly: Range) -> Range {
        singly.map(|loss| self.loss(loss))
    }

    pub fn apply(self, singly: LayerModel, progress: &Progress) -> Result<LayerModel> {
        let cover = singly.treaty.per_claim;
        let mut lattice = None;
        if let Some(EventPattern { share, saving, mean_cost, scatter }) =
            self.pattern.filter(|_| singly.lattice.moment(1) > 0.0)
        {
            let clusters = Clusters {
                single: 1.0 - share,
                in_events: share - saving,
                mean_cost,
                scatter,
                limit: cover.event_limit,
            };
            lattice = Some(singly.lattice.clustered(clusters, progress)?);
        }
        // A catastrophe is taken to use up the event limit, or without one the layer's own.
        let limit = cover.cost_factor() * cover.layer.finite().limit;
        let catastrophe = if cover.event_limit.is_finite() { cover.event_limit } else { limit };
        let catastrophes = self.load / catastrophe;
        if catastrophes > 0.0 {
            lattice = Some(lattice.as_ref().unwrap_or(&singly.lattice).with_occurrences(catastrophe, catastrophes));
        }
        let Some(lattice) = lattice else { return Ok(singly) };
        let count = singly.count + catastrophes;
        Ok(LayerModel {
            loss: self.loss(singly.loss),
            occurrences_per_claim: (lattice.moment(0) / count).min(1.0),
            count,
            count_through: singly.count_through + catastrophes,
            lattice,
            ..singly
        })
    }
}

/// The past claims of an average year, with those of each event as one amount.
pub(super) fn with_past_events(singly: LayerModel, experience: &Experience) -> LayerModel {
    let cover = singly.treaty.per_claim;
    if experience.event_pattern(cover).is_none() {
        return singly;
    }
    let costs: Vec<(f64, f64)> =
        experience.occurrences(cover).iter().map(|occurrence| (occurrence.cost, occurrence.weight)).collect();
    LayerModel {
        lattice: Lattice::of_costs(&costs, singly.treaty.finest()),
        off_grid: Default::default(),
        loss: costs.iter().map(|(cost, count)| cost * count).sum(),
        occurrences_per_claim: (costs.iter().map(|(_, count)| count).sum::<f64>() / singly.count).min(1.0),
        ..singly
    }
}
