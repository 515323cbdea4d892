//! The Data page: loads each table, and shows how it was understood.

mod overview;
mod past_profiles;
mod question;
mod scope;

use crate::app::context::PageContext;
use crate::app::panels::files::{self, file_result, marked};
use crate::app::panels::{currency, source};
use crate::app::place::DataView;
use crate::records::TableKind;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let name = |view: DataView| match view {
        DataView::Table(kind) => marked(context, kind),
        DataView::PastProfiles if !context.study.past_profiles.is_empty() => format!("{} ✓", view.label()),
        _ => view.label().into(),
    };
    let names = DataView::all().map(|view| (view, name(view))).collect();
    context.view.data = files::list(ui, context, context.view.data, names);
    if context.view.data == DataView::PastProfiles {
        past_profiles::years(ui, context);
    }
    if let Some(slot) = context.view.data_slot() {
        ui.push_id(slot, |ui| source::settings(ui, context, slot));
    }
    if matches!(context.view.data, DataView::Overview | DataView::Table(TableKind::Claims)) {
        scope::reporting_threshold(ui, context);
    }
    currency::settings(ui, context);
    scope::filter(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    ui.add_space(8.0);
    match (context.view.data, context.view.data_slot()) {
        (_, Some(slot)) => file_result(ui, context, slot),
        (DataView::Overview, _) => overview::show(ui, context),
        _ => {}
    }
}
