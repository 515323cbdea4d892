//! The Market page: one curve from many cedants' burning cost.

mod cedants;
mod settings;

use super::{Desk, Page, choice_tabs, data};
use crate::app::widgets::exhibit;
use crate::choice::choice;
use crate::exhibits::market;
use egui::Ui;

choice! {
    pub enum Tab {
        Calibration = "calibration", "Calibration";
        Cedants = "cedants", "Cedants";
        Curve = "curve", "Curve and checks";
        Evidence = "evidence", "Evidence";
        Influence = "influence", "Influence";
        Classes = "classes", "By class";
        Files = "files", "Files";
    }
}

pub fn settings(ui: &mut Ui, desk: &mut Desk) {
    let tab = desk.view.market;
    if tab == Tab::Files {
        return cedants::files(ui, desk);
    }
    let about_cedants = matches!(tab, Tab::Cedants | Tab::Influence);
    settings::calibration(ui, desk, !about_cedants);
    cedants::overrides(ui, desk, tab == Tab::Cedants);
    cedants::ticks(ui, desk, about_cedants);
    settings::method(ui, desk);
    settings::band(ui, desk, tab == Tab::Curve);
    data::currency(ui, desk, Page::Market);
}

pub fn result(ui: &mut Ui, desk: &mut Desk) {
    choice_tabs(ui, &mut desk.view.market);
    let build = match (desk.view.market, cedants::file_in_view(desk)) {
        (Tab::Files, Some(place)) => return data::file_result(ui, desk, place),
        (Tab::Calibration | Tab::Files, _) => market::calibration,
        (Tab::Cedants, _) => market::cedants,
        (Tab::Curve, _) => market::curve,
        (Tab::Evidence, _) => market::evidence,
        (Tab::Influence, _) => market::influence,
        (Tab::Classes, _) => market::classes,
    };
    let outcome = build(desk.fresh_analysis());
    ui.push_id(desk.view.market, |ui| exhibit::show(ui, desk, &outcome, None));
}
