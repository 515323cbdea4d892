//! The layer that is dragged over one severity through the tower.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, section};
use crate::pricing::Layer;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "The layer to price", open, |ui| {
        let before = context.view.quotes.another.unwrap_or(context.study.pricing.tower().nearby_layer());
        let layers = || context.study.pricing.tower().covers.iter().map(|cover| cover.layer.finite());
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
