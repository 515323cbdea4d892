//! The Data page: loads each table, and shows how it was understood.

mod overview;
mod past_profiles;
mod question;
mod scope;

use crate::app::context::PageContext;
use crate::app::panels::files::{file_result, marked};
use crate::app::panels::{currency, source};
use crate::app::tabs::DataTab;
use crate::app::widgets::tab_row::tabs;

use crate::records::TableKind;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    if context.view.data == DataTab::PastProfiles {
        past_profiles::years(ui, context);
    }
    if let Some(slot) = context.view.data_slot() {
        ui.push_id(slot, |ui| source::settings(ui, context, slot));
    }
    if matches!(context.view.data, DataTab::Overview | DataTab::Table(TableKind::Claims)) {
        scope::reporting_threshold(ui, context);
    }
    currency::settings(ui, context);
    scope::filter(ui, context);
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let tables = TableKind::ACCOUNT.map(|kind| marked(context, kind)).map(|(kind, name)| (DataTab::Table(kind), name));
    let past = if context.study.past_profiles.is_empty() { "Past profiles" } else { "Past profiles ✓" };
    let all = [(DataTab::Overview, "Overview".into())]
        .into_iter()
        .chain(tables)
        .chain([(DataTab::PastProfiles, past.into())]);
    tabs(ui, &mut context.view.data, all);
    match (context.view.data, context.view.data_slot()) {
        (_, Some(slot)) => file_result(ui, context, slot),
        (DataTab::Overview, _) => overview::show(ui, context),
        _ => {}
    }
}
