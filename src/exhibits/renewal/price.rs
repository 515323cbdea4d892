//! Why our own price moved.

use crate::choice::Choice;
use crate::exhibits::waterfall::waterfall;
use crate::exhibits::{Cell, Exhibit, Format, Table, rounded, worded};
use crate::notation::compact;
use crate::note::Note;
use crate::pricing::{Approach, Cause, PriceChange, PricedTower};
use crate::study::{Analysis, Outcome, Step, steps};

/// The steps from last year's price to this year's, of one layer or of the tower.
struct Walk {
    start: f64,
    changes: Vec<(Cause, f64)>,
}

impl Walk {
    fn of(change: &PriceChange, layer: Option<usize>) -> Self {
        let dropped = if layer.is_some() { 0.0 } else { change.dropped };
        let part = |amounts: &[f64]| layer.map_or(amounts.iter().sum(), |layer| amounts[layer]);
        let step = |(cause, amounts): &(Cause, Vec<f64>)| {
            (*cause, part(amounts) - if *cause == Cause::Layer { dropped } else { 0.0 })
        };
        Self { start: part(&change.start) + dropped, changes: change.changes.iter().map(step).collect() }
    }

    fn end(&self) -> f64 {
        self.start + self.changes.iter().map(|(_, change)| change).sum::<f64>()
    }
}

/// The headline and the chart are of one layer, or else of the tower.
pub fn price_change(analysis: &Analysis, layer: Option<usize>) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::price_change(analysis)?, steps::priced_tower(analysis)?, layer));
    worded(analysis, Step::quick("Drawing the change in our price"), inputs, |(change, tower, layer)| {
        Ok(build(change, tower, *layer))
    })
}

fn phrase(cause: Cause) -> &'static str {
    match cause {
        Cause::Layer => "the change of layer",
        Cause::Exposure => "the change in exposure",
        Cause::Inflation => "inflation",
        Cause::NewClaims => "the new year with its claims",
        Cause::OldClaims => "the movement of old claims",
        Cause::Assumptions => "the change in assumptions",
    }
}

fn build(change: &PriceChange, tower: &PricedTower, layer: Option<usize>) -> Exhibit {
    let names: Vec<String> =
        tower.layers.iter().take(change.start.len()).map(|layer| layer.cover.layer.to_string()).collect();
    let layer = layer.filter(|layer| *layer < names.len());
    let name = layer.map_or("the tower", |layer| &names[layer]);
    let walk = Walk::of(change, layer);
    let mut exhibit = Exhibit::default();
    exhibit.figure("Last year", Format::Estimate.of(walk.start), "technical premium");
    exhibit.figure("This year", Format::Estimate.of(walk.end()), name);
    exhibit.figure("Change", Format::Change.of(walk.end() / walk.start - 1.0), "");
    exhibit.summary = format!("Our price of {name} goes from {} to {}.", compact(walk.start), compact(walk.end()));
    let largest = walk.changes.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    if let Some((cause, amount)) = largest.filter(|(_, amount)| rounded(*amount, walk.end()) != 0.0) {
        exhibit.summary += &format!(
            " The largest cause is {}, which {} {}.",
            phrase(*cause),
            if *amount > 0.0 { "adds" } else { "takes off" },
            compact(amount.abs())
        );
    }
    let learns = tower.layers.iter().any(|layer| layer.selected != Approach::Exposure);
    exhibit.note(learns.then(|| {
        Note::done(
            "Each step is priced against the claims again, so Exposure differs from Profile and Volume in the rate \
             change, which holds the model still.",
        )
    }));
    let changes = walk.changes.iter().map(|(cause, amount)| (cause.label(), *amount));
    exhibit.charts.push(waterfall(
        "From last year's technical premium to this year's",
        ("Last year", walk.start),
        changes,
        "This year",
    ));

    let row = |(name, layer): (String, Option<usize>)| -> Vec<Cell> {
        let walk = Walk::of(change, layer);
        let amounts = [walk.start]
            .into_iter()
            .chain(walk.changes.iter().map(|(_, amount)| rounded(*amount, walk.end())))
            .chain([walk.end()]);
        [name.into()].into_iter().chain(amounts.map(|amount| Format::Amount.of(amount))).collect()
    };
    let headers = ["Steps of", "Last year"]
        .into_iter()
        .chain(change.changes.iter().map(|(cause, _)| cause.label()))
        .chain(["This year"]);
    let rows = names.iter().cloned().zip((0..).map(Some)).chain([("Whole tower".into(), None)]);
    exhibit.tables.push(Table::new("Our price", headers, rows.map(row)));
    exhibit
}
