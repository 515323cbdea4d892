//! The Data page: loads each table, and shows how it was understood.

mod scope;

use crate::app::context::PageContext;
use crate::app::panels::files::{file_result, marked};
use crate::app::panels::{currency, source};
use crate::app::widgets::tab_row::tabs;
use crate::records::TableKind;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    ui.push_id(context.view.table, |ui| source::settings(ui, context, context.view.table.into()));
    if context.view.table == TableKind::Claims {
        scope::reporting_threshold(ui, context);
    }
    currency::settings(ui, context);
    scope::filter(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let names = TableKind::ACCOUNT.map(|kind| marked(context, kind));
    tabs(ui, &mut context.view.table, names);
    file_result(ui, context, context.view.table.into());
}
