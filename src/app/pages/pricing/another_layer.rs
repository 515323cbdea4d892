//! The layer that is dragged over one severity through the tower.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, section};
use crate::numerics::elementary::round_significant;
use crate::pricing::Layer;
use egui::Ui;

/// At first, the lowest layer with a higher retention.
pub fn layer(context: &PageContext) -> Layer {
    let layers = context.study.pricing.tower().covers.iter().map(|cover| cover.layer);
    let lowest =
        layers.min_by(|a, b| a.retention.total_cmp(&b.retention)).unwrap_or(Layer { limit: 1e6, retention: 1e6 });
    let retention = round_significant((1.5 * lowest.retention).min(lowest.midpoint()), 2);
    context.view.quotes.another.unwrap_or(Layer::between(retention, lowest.exhaustion()))
}

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "The layer to price", open, |ui| {
        let before = layer(context);
        let layers = || context.study.pricing.tower().covers.iter().map(|cover| cover.layer);
        let top = layers().map(Layer::exhaustion).fold(before.exhaustion().min(1.0), f64::max);
        let range = top / 200.0..=1.5 * top;
        let mut retention = before.retention;
        let mut limit = before.limit;
        form::slider(ui, "Retention", &mut retention, range.clone(), AMOUNT);
        form::slider(ui, "Limit", &mut limit, range, AMOUNT);
        if (Layer { limit, retention }) != before {
            context.view.quotes.another = Some(Layer { limit, retention });
        }
        form::hint(ui, "It is priced on one severity that gives each layer of the tower its price.");
    });
}
