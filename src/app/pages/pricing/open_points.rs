//! What to ask the broker: each question with its worth, and a button to answer it or to dismiss it.

use super::{account, experience, loss_ratio, updating};
use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit::{self, Areas};
use crate::app::widgets::form::{self, AMOUNT, section};
use crate::app::widgets::threshold;
use crate::app::widgets::tiles::within;
use crate::choice::Choice;
use crate::exhibits::pricing::span_in_words;
use crate::exhibits::views::PricingView;
use crate::notation::{compact, listed};
use crate::records::TableKind;
use crate::study::OpenPoint;
use crate::study::steps;
use crate::study::steps::PricedQuery;
use egui::{Label, RichText, Ui};

const ROW_HEIGHT: f32 = 40.0;
/// The width of a row's worth and its two buttons.
const END_WIDTH: f32 = 220.0;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let outcome = PricingView::OpenPoints.exhibit(context.fresh_analysis(), &context.view.in_view());
    let worth = steps::worth_of_queries(context.analysis).ok();
    let queries = worth.as_ref().map_or(&[][..], |worth| &worth.queries);
    let areas = Areas::with_own_table(ui, ROW_HEIGHT * queries.len() as f32);
    exhibit::show(ui, &mut context.host(), &outcome, areas);
    within(ui, "questions", areas.tables, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for priced in queries {
                ui.push_id(priced.query.point, |ui| row(ui, context, priced));
            }
        });
    });
}

fn row(ui: &mut Ui, context: &mut PageContext, priced: &PricedQuery) {
    let point = priced.query.point;
    let (area, _) = ui.allocate_exact_size(egui::vec2(ui.available_width() - 12.0, ROW_HEIGHT), egui::Sense::hover());
    let is_answered = context.view.answering == Some(point);
    let palette = Palette::of(ui);
    ui.painter().rect_filled(
        area.shrink2(egui::vec2(0.0, 1.5)),
        4.0,
        if is_answered { palette.accent_wash } else { palette.card },
    );
    let (words, end) = area.shrink2(egui::vec2(10.0, 4.0)).split_left_right_at_x(area.right() - END_WIDTH);
    ui.new_child(egui::UiBuilder::new().max_rect(words)).scope(|ui| {
        ui.add(Label::new(&priced.query.text).truncate());
        ui.add(Label::new(RichText::new(format!("From {}", span_in_words(priced))).small().weak()).truncate());
    });
    let ui = &mut ui
        .new_child(egui::UiBuilder::new().max_rect(end).layout(egui::Layout::right_to_left(egui::Align::Center)));
    if ui
        .button("Dismiss")
        .accessible_name(format!("Dismiss: {point}"))
        .on_hover_text("Keep the assumption, and do not ask again")
        .clicked()
    {
        context.study.pricing.dismissed.insert(point);
        context.view.answering.take_if(|answering| *answering == point);
    }
    if ui
        .button("Supply")
        .accessible_name(format!("Supply: {point}"))
        .on_hover_text("Give the answer, at the left")
        .clicked()
    {
        context.view.answering = Some(point);
    }
    ui.label(theme::strong(compact(priced.worth())));
}

/// The fields that answer the question in view. They stay after it has left the list, so that a value can be typed out.
pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    match context.view.answering {
        Some(point) => section(ui, point.label(), open, |ui| answer(ui, context, point)),
        None => form::hint(ui, "Click Supply beside a question, and its fields appear here."),
    }
    let dismissed = &mut context.study.pricing.dismissed;
    if !dismissed.is_empty() {
        ui.add_space(8.0);
        form::hint(ui, format!("Dismissed: {}", listed(dismissed.iter())));
        if ui.button("Ask them again").clicked() {
            dismissed.clear();
        }
    }
}

fn answer(ui: &mut Ui, context: &mut PageContext, point: OpenPoint) {
    match point {
        OpenPoint::Share | OpenPoint::ClaimsBasis => account::bases(ui, context),
        OpenPoint::Inflation => {
            experience::trends(ui, context);
            load_button(ui, context, TableKind::Index);
        }
        OpenPoint::RateChanges => {
            experience::yearly_rate_change(ui, &mut context.study.pricing.experience);
            load_button(ui, context, TableKind::RateChanges);
        }
        OpenPoint::Development => experience::young_years(ui, context),
        OpenPoint::Threshold => {
            let threshold = steps::priced_threshold(context.analysis).ok();
            threshold::fields(ui, threshold.as_ref(), &mut context.study.pricing.experience);
        }
        OpenPoint::LossRatio => loss_ratio::slider(ui, context),
        OpenPoint::Curve => updating::starting_curve(ui, context),
        OpenPoint::PmlFailure => account::pml(ui, context),
        OpenPoint::EventLimit => {
            let covers = context.study.pricing.tower_mut().covers.iter_mut().enumerate();
            for (position, cover) in covers {
                ui.push_id(position, |ui| {
                    form::optional(ui, &cover.layer.to_string(), "no event limit", &mut cover.terms.event_limit, AMOUNT)
                });
            }
        }
        OpenPoint::ListingDate => account::listing_date(ui, context),
        OpenPoint::ProfileDate => account::profile_date(ui, context),
    }
}

fn load_button(ui: &mut Ui, context: &mut PageContext, kind: TableKind) {
    if ui.button(format!("Load the {}…", kind.label().to_lowercase())).clicked() {
        context.commands.push(Command::Choose(Purpose::Table(kind.into())));
    }
}
