//! The Pricing page: a tower of layers, with its price, its quotes, its renewal, its methods and its risk.

mod account;
mod another_layer;
mod claim_terms;
mod claims;
mod deal;
mod decision;
mod experience;
mod grid;
mod house;
mod loss_ratio;
mod methods;
mod open_points;
mod premium;
mod price_field;
mod quotes;
mod renewal;
mod sections;
mod stack;
mod treaty;
mod updating;
mod working;

use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::widgets::tab_row::choice_tabs;
use crate::app::widgets::tiles::within;
use crate::app::widgets::{exhibit, form};
use crate::choice::Choice;
use crate::exhibits::views::{PricingTab, PricingView as View};
use crate::records::TableKind;
use crate::study::steps;
use egui::Ui;

const BRIEF_WIDTH: f32 = 70.0;

/// Whether the study has the kind of data that a view is about.
fn is_offered(view: View, context: &PageContext) -> bool {
    match view {
        View::Triangle => {
            steps::table(context.analysis, TableKind::Claims).is_ok_and(|claims| !claims.records.histories.is_empty())
        }
        View::IndexClauses => claim_terms::are_offered(context),
        _ => true,
    }
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let current = context.view.pricing;
    let views = View::ALL.iter().filter(|view| view.tab() == current.tab() && is_offered(**view, context));
    let views: Vec<_> = views.map(|view| (*view, view.to_string())).collect();
    if views.len() > 1 {
        form::list(ui, &mut context.view.pricing, views);
    }
    context.view.working &= context.view.pricing == current;
    updating::offer(ui, context);
    house::offer(ui, context);
    sections::show(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    tabs(ui, context);
    renewal::await_submission(ui, context);
    let analysis = context.fresh_analysis();
    let view = context.view.pricing;
    let layers = analysis.study.pricing.tower().covers.len();
    let layer = context.view.layer.min(layers.saturating_sub(1));
    if context.view.working {
        return working::show(ui, context, layer);
    }
    if view.tab() == PricingTab::Renewal && renewal::ask(ui, context) {
        return;
    }
    if view == View::OpenPoints {
        return open_points::show(ui, context);
    }
    if view == View::Quotes {
        return quotes::show(ui, context);
    }
    if view == View::Decision {
        return decision::show(ui, context);
    }
    let outcome = view.exhibit(analysis, &context.view.in_view());
    ui.push_id(view, |ui| {
        let areas = match view {
            View::BurnTable => exhibit::Areas::for_long_table(ui, &outcome),
            _ => exhibit::Areas::of(ui, &outcome, (view == View::Tower).then_some(layers)),
        };
        if let Some(lead) = areas.lead {
            within(ui, "lead", lead, |ui| stack::show(ui, context));
        }
        if let Some(touch) = exhibit::show(ui, &mut context.host(), &outcome, areas)
            && touch.clicked
            && view == View::LargeClaims
        {
            context.view.claim = touch.spot;
        }
    });
}

/// A tab opens on its first view.
fn tabs(ui: &mut Ui, context: &mut PageContext) {
    let before = context.view.pricing.tab();
    let mut tab = before;
    let row = ui.available_rect_before_wrap();
    choice_tabs(ui, &mut tab);
    let corner =
        egui::Rect::from_min_size(row.right_top() + egui::vec2(-BRIEF_WIDTH, 2.0), egui::vec2(BRIEF_WIDTH, 24.0));
    within(ui, "brief", corner, |ui| {
        if ui
            .add_sized(corner.size(), egui::Button::new("Brief…"))
            .on_hover_text("One page for the meeting, as a PDF")
            .clicked()
        {
            context.commands.push(Command::Choose(Purpose::Brief));
        }
    });
    if let Some(first) = View::ALL.iter().find(|view| tab != before && view.tab() == tab) {
        context.view.pricing = *first;
        context.view.working = false;
    }
}
