//! The settings of the deal: whose it is, who priced and reviewed it, and each layer's brokerage.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, DATE, PERCENT, TEXT, section};
use crate::notation::{today, typed_percent};
use crate::study::steps::{self, ReviewState};
use crate::study::{Review, plain_name};
use egui::Ui;
use std::collections::BTreeMap;

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Deal", open, |ui| {
        let deal = &mut context.study.deal;
        form::field(ui, "Cedant", &mut deal.cedant, TEXT);
        form::field(ui, "Broker", &mut deal.broker, TEXT);
        form::optional(ui, "Inception", "such as 2027-01-01", &mut deal.inception, DATE);
        let usual = deal.last_day().map(|day| day.to_string()).unwrap_or_default();
        form::optional(ui, "Last day", &usual, &mut deal.expiry, DATE);
        form::complaint(ui, deal.complaint());
        segment(ui, context);
        form::choose(ui, "Status", &mut context.study.deal.status);
        form::field(ui, "Priced by", &mut context.study.deal.priced_by, TEXT);
        review(ui, context);
    });
}

/// The segments that the house and the book already have are offered, so that one is not spelt in two ways.
fn segment(ui: &mut Ui, context: &mut PageContext) {
    let mut segment = context.study.deal.segment.clone();
    form::field(ui, "Segment", &mut segment, TEXT);
    let of_book = context.desk.book.iter().flat_map(|book| &book.entries).map(|entry| &entry.deal.segment);
    let names = of_book.chain(context.house.segments.iter().map(|segment| &segment.name));
    let known: BTreeMap<String, &String> =
        names.filter(|name| !name.is_empty()).map(|name| (plain_name(name), name)).collect();
    if !known.is_empty() && !known.contains_key(&plain_name(&segment)) {
        ui.horizontal_wrapped(|ui| {
            if let Some(chosen) = known.values().filter(|name| ui.small_button(name.as_str()).clicked()).last() {
                segment.clone_from(chosen);
            }
        });
    }
    if segment != context.study.deal.segment {
        context.study.move_to_segment(segment, &context.house);
    }
}

fn review(ui: &mut Ui, context: &mut PageContext) {
    let analysis = context.fresh_analysis();
    if let Ok(ReviewState::Holds(review)) = steps::review(analysis) {
        form::row(ui, "Reviewed by", |ui| {
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                context.study.deal.review.take_if(|_| form::remove_button(ui, "Withdraw the review"));
                let text = egui::Label::new(format!("{}, {}", review.by, review.on)).truncate();
                ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| ui.add(text));
            })
        });
        return;
    }
    form::hinted(ui, "Reviewed by", "the reviewer's name", &mut context.view.reviewer, TEXT);
    if context.view.reviewer.is_empty() {
        return;
    }
    let inputs = steps::inputs_digest(analysis).ok().filter(|_| !analysis.is_stale());
    let button = ui.add_enabled(inputs.is_some(), egui::Button::new("Mark as reviewed"));
    if let Some(inputs) = inputs.filter(|_| button.on_hover_text("The review lapses when an input changes").clicked()) {
        let by = context.view.reviewer.clone();
        context.study.deal.review = Some(Review { by, on: today(), inputs: String::clone(&inputs) });
    }
}

pub fn brokerage(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let pricing = &mut context.study.pricing;
    let (usual, tower) = (typed_percent(pricing.rules.loadings.brokerage), pricing.active);
    section(ui, "Brokerage by layer", open, |ui| {
        for (position, cover) in pricing.tower_mut().covers.iter_mut().enumerate() {
            let (number, clauses) = (position + 1, &mut cover.terms.clauses);
            let has_paid_reinstatements =
                cover.terms.reinstatements.iter().flat_map(|own| &own.0).any(|price| *price > 0.0);
            let error = ui.push_id((tower, position), |ui| {
                form::row(ui, &cover.layer.to_string(), |ui| {
                    let name = format!("Brokerage of layer {number}");
                    let error = form::optional_entry(ui, &name, 54.0, &usual, &mut clauses.brokerage, &PERCENT);
                    if has_paid_reinstatements {
                        let mut is_charged = !clauses.no_brokerage_on_reinstatements;
                        let tick = ui.checkbox(&mut is_charged, "on reinst.");
                        tick.accessible_name(format!("{name} on reinstatements"))
                            .on_hover_text("Whether reinstatement premiums bear brokerage too");
                        clauses.no_brokerage_on_reinstatements = !is_charged;
                    }
                    error
                })
            });
            form::complaint(ui, error.inner);
        }
    });
}
