//! Which earlier year's risk profile is in view.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, YEAR, section};
use crate::study::steps;
use egui::Ui;

fn last_year() -> i16 {
    jiff::tz::Offset::UTC.to_datetime(jiff::Timestamp::now()).year() - 1
}

pub fn years(ui: &mut Ui, context: &mut PageContext) {
    let loaded: Vec<i16> = context.study.past_profiles.keys().copied().collect();
    let first_year = || Some(steps::experience(context.analysis).ok()?.years.first()?.year);
    let usual = || loaded.last().copied().or_else(first_year).unwrap_or_else(last_year);
    let year = context.view.past_year.get_or_insert_with(usual);
    section(ui, "Year", true, |ui| {
        form::field(ui, "Profile of", year, YEAR);
        ui.horizontal_wrapped(|ui| {
            for known in &loaded {
                ui.selectable_value(year, *known, format!("{known} ✓"));
            }
        });
        form::hint(ui, "Type another year to add its profile.");
    });
}
