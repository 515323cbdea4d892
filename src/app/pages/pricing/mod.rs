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

pub use account::is_seldom_shown;

use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::widgets::exhibit;
use crate::app::widgets::glossary::explained;
use crate::app::widgets::tab_row;
use crate::app::widgets::tiles::within;
use crate::choice::Choice;
use crate::exhibits::views::PricingView as View;
use crate::records::TableKind;
use crate::study::steps;
use egui::Ui;

const CORNER: egui::Vec2 = egui::vec2(260.0, 24.0);
const BRIEF_WIDTH: f32 = 66.0;

/// The views about kinds of data that the study has.
pub fn offered(context: &PageContext) -> Vec<View> {
    let is_offered = |view: &View| match view {
        View::Triangle => {
            steps::table(context.analysis, TableKind::Claims).is_ok_and(|claims| !claims.records.histories.is_empty())
        }
        View::IndexClauses => claim_terms::are_offered(context),
        _ => true,
    };
    View::ALL.iter().copied().filter(is_offered).collect()
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let (current, offered) = (context.view.pricing, offered(context));
    tab_row::list(ui, &mut context.view.pricing, &offered);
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
    if matches!(view, View::RateChange | View::PriceChange | View::DataChanges) && renewal::ask(ui, context) {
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

/// The tabs, and at their right the tower that every view is about, and the way to its brief.
fn tabs(ui: &mut Ui, context: &mut PageContext) {
    let (before, offered) = (context.view.pricing, offered(context));
    let row = ui.available_rect_before_wrap();
    tab_row::tabs(ui, &mut context.view.pricing, &offered);
    context.view.working &= context.view.pricing == before;
    let corner = egui::Rect::from_min_size(row.right_top() + egui::vec2(-CORNER.x, 2.0), CORNER);
    within(ui, "corner", corner, |ui| {
        ui.horizontal(|ui| {
            explained(ui.weak("Tower"), "Tower");
            ui.allocate_ui(egui::vec2(ui.available_width() - BRIEF_WIDTH, CORNER.y), |ui| treaty::towers(ui, context));
            if ui.button("Brief…").on_hover_text("One page for the meeting, as a PDF").clicked() {
                context.commands.push(Command::Choose(Purpose::Brief));
            }
        });
    });
}
