//! The Data page: loads each table, and shows how it was understood.

mod overview;
mod scope;

use crate::app::context::PageContext;
use crate::app::panels::files::{file_result, marked};
use crate::app::panels::{currency, source};
use crate::app::widgets::tab_row::tabs;

use crate::records::TableKind;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let table = (!context.view.overview).then_some(context.view.table);
    if let Some(kind) = table {
        ui.push_id(kind, |ui| source::settings(ui, context, kind.into()));
    }
    if table.is_none_or(|kind| kind == TableKind::Claims) {
        scope::reporting_threshold(ui, context);
    }
    currency::settings(ui, context);
    scope::filter(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let tables = TableKind::ACCOUNT.map(|kind| marked(context, kind)).map(|(kind, name)| (Some(kind), name));
    let mut tab = (!context.view.overview).then_some(context.view.table);
    tabs(ui, &mut tab, [(None, "Overview".into())].into_iter().chain(tables));
    context.view.overview = tab.is_none();
    context.view.table = tab.unwrap_or(context.view.table);
    match tab {
        Some(kind) => file_result(ui, context, kind.into()),
        None => overview::show(ui, context),
    }
}
