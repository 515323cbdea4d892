//! What the past events cost a layer. Under the event limit K, an event costs it min(Σ layer(x), K).

use super::claim::RestatedClaim;
use super::past::Experience;
use crate::pricing::treaty::ClaimCover;

/// Before any event is seen, the sizes of events are taken to have this relative variance, with the weight of two events.
const USUAL_SCATTER: f64 = 1.5;
const EVENTS_OF_THE_PRIOR: f64 = 2.0;

/// One claim, or one event, that cost a layer something.
#[derive(Debug, Clone, Copy, Default)]
pub struct Occurrence {
    /// How many of an average year it stands for.
    pub weight: f64,
    /// The cost before the event limit.
    pub gross: f64,
    pub cost: f64,
}

/// What the past events say of a layer, for the methods that have no events of their own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EventPattern {
    /// The share of the layer's loss that came in events, before the event limit.
    pub share: f64,
    /// The share of the layer's loss that the event limit took off.
    pub saving: f64,
    /// What an event cost the layer on average, before the limit, at the volume of the average year.
    pub mean_cost: f64,
    /// The relative variance of an event's force, with the doubt about its mean after so few events.
    pub scatter: f64,
}

impl Experience {
    /// The claims that reach a layer, each with what it costs once, before the event limit.
    fn gross_costs(&self, cover: ClaimCover) -> impl Iterator<Item = (&RestatedClaim, f64)> + Clone {
        let least = if self.has_expenses { 0.0 } else { cover.reached().least_claim() };
        let cost = move |claim: &RestatedClaim| cover.with_own_expenses(claim.expense_ratio).pays(claim.amount);
        self.above(least).iter().map(move |claim| (claim, cost(claim))).filter(|(_, cost)| *cost > 0.0)
    }

    /// Each of the events, in their order. One that misses the layer costs nothing.
    pub fn event_costs(&self, cover: ClaimCover) -> Vec<Occurrence> {
        let mut events = vec![Occurrence::default(); self.events.len()];
        for (claim, cost) in self.gross_costs(cover).take_while(|_| !self.events.is_empty()) {
            if let Some(event) = claim.event.map(|event| &mut events[event as usize]) {
                event.weight += cost * self.weight(claim);
                event.gross += cost;
            }
        }
        for event in events.iter_mut().filter(|event| event.gross > 0.0) {
            event.weight /= event.gross;
            event.cost = event.gross.min(cover.event_limit);
        }
        events
    }

    /// The claims that reach a layer, each with what it costs once. Those of an event share its limit.
    pub fn costs(&self, cover: ClaimCover) -> impl Iterator<Item = (&RestatedClaim, f64)> + Clone {
        let events = self.event_costs(cover);
        self.gross_costs(cover).map(move |(claim, cost)| {
            let event = claim.event.map(|event| events[event as usize]);
            (claim, event.map_or(cost, |event| cost * event.cost / event.gross))
        })
    }

    /// The single claims and the events that cost a layer something.
    pub fn occurrences(&self, cover: ClaimCover) -> Vec<Occurrence> {
        let singles = self.gross_costs(cover).filter(|(claim, _)| claim.event.is_none());
        let singles = singles.map(|(claim, cost)| Occurrence { weight: self.weight(claim), gross: cost, cost });
        singles.chain(self.event_costs(cover).into_iter().filter(|event| event.gross > 0.0)).collect()
    }

    /// `None` where no event reached the layer.
    pub fn event_pattern(&self, cover: ClaimCover) -> Option<EventPattern> {
        let events = self.event_costs(cover);
        let in_events: f64 = events.iter().map(|event| event.weight * event.gross).sum();
        if in_events == 0.0 {
            return None;
        }
        let all: f64 = self.gross_costs(cover).map(|(claim, cost)| self.weight(claim) * cost).sum();
        let count = events.len() as f64;
        let mean_claims = self.events.iter().map(|event| event.claims as f64).sum::<f64>() / count;
        let squares: f64 = self.events.iter().map(|event| (event.claims as f64 / mean_claims - 1.0).powi(2)).sum();
        let seen = (squares + EVENTS_OF_THE_PRIOR * USUAL_SCATTER) / (count - 1.0 + EVENTS_OF_THE_PRIOR);
        Some(EventPattern {
            share: (in_events / all).min(1.0),
            saving: events.iter().map(|event| event.weight * (event.gross - event.cost)).sum::<f64>() / all,
            mean_cost: events.iter().map(|event| event.gross).sum::<f64>() / count,
            scatter: (1.0 + seen) * (1.0 + seen / count) - 1.0,
        })
    }
}
