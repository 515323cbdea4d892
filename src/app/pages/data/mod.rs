//! The Data page: loads each table, and shows how it was understood.

mod scope;
mod source;

pub use scope::currency;
pub use source::settings as source_settings;

use super::{Desk, Page, View, tabs};
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::{self, banner};
use crate::app::widgets::{form, table};
use crate::choice::Choice;
use crate::error::{Error, Topic};
use crate::exhibits;
use crate::import::Reading;
use crate::records::TableKind;
use crate::study::{Place, Unavailable};
use egui::Ui;

/// Puts each pending file into the study once it can be read. Gives whether any was.
pub fn admit_pending(desk: &mut Desk) -> bool {
    let waiting = desk.view.pending.len();
    for (place, source) in desk.view.pending.clone() {
        let trial = desk.fresh_analysis();
        if let Ok(reading) = trial.trial_reading(place, &source)
            && reading.loaded.is_ok()
            && !trial.is_stale()
        {
            let accepted = trial.accept(place, &source, &reading);
            desk.study.put_source(place, accepted);
            desk.view.pending.remove(&place);
            desk.view.changed.remove(&place);
        }
    }
    desk.view.pending.len() < waiting
}

pub fn settings(ui: &mut Ui, desk: &mut Desk) {
    ui.push_id(desk.view.table, |ui| source::settings(ui, desk, desk.view.table.into()));
    if desk.view.table == TableKind::Claims {
        scope::reporting_threshold(ui, desk);
    }
    currency(ui, desk, Page::Data);
    scope::filter(ui, desk);
}

/// A table's name, marked if it is loaded or on its way.
fn marked(desk: &Desk, kind: TableKind) -> (TableKind, String) {
    let mark = if desk.view.pending.contains_key(&Place::Own(kind)) {
        " …"
    } else if desk.study.sources.contains_key(&kind) {
        " ✓"
    } else {
        ""
    };
    (kind, format!("{kind}{mark}"))
}

/// For a page with files of its own: which of them is in view, and its settings.
pub fn file_settings(
    ui: &mut Ui,
    desk: &mut Desk,
    kinds: [TableKind; 3],
    in_view: fn(&mut View) -> &mut Option<TableKind>,
) {
    let names = kinds.map(|kind| marked(desk, kind));
    let kind = in_view(desk.view).get_or_insert(kinds[0]);
    form::list(ui, kind, names);
    let kind = *kind;
    ui.push_id(kind, |ui| source::settings(ui, desk, kind.into()));
}

pub fn result(ui: &mut Ui, desk: &mut Desk) {
    let names = TableKind::ACCOUNT.map(|kind| marked(desk, kind));
    tabs(ui, &mut desk.view.table, names);
    file_result(ui, desk, desk.view.table.into());
}

/// How one file was read, or why it was not.
pub fn file_result(ui: &mut Ui, desk: &mut Desk, place: Place) {
    let analysis = desk.fresh_analysis();
    ui.push_id(place, |ui| {
        if let Some(source) = desk.view.pending.get(&place) {
            return match analysis.trial_reading(place, source) {
                Ok(reading) if !analysis.is_stale() => question(ui, desk, place, &reading),
                other => exhibit::explain_unavailable(ui, desk, &other.err().unwrap_or(Unavailable::Waiting), true),
            };
        }
        if let Some(fresh) = desk.view.changed.get(&place).cloned() {
            banner(
                ui,
                Palette::of(ui).warning,
                &format!("{} has changed on disk. The study holds the earlier version.", fresh.name),
                |ui| {
                    ui.horizontal(|ui| {
                        let reload = ui.button("Reload it").clicked();
                        if reload || ui.button("Keep the earlier version").clicked() {
                            desk.view.changed.remove(&place);
                        }
                        if reload {
                            desk.view.pending.insert(place, fresh.clone());
                        }
                    });
                },
            );
        }
        let outcome = exhibits::data::table(desk.analysis, place);
        exhibit::show(ui, desk, &outcome, None);
    });
}

/// Says why a pending file cannot be read yet, with the control that settles it, over the file's first rows.
fn question(ui: &mut Ui, desk: &mut Desk, place: Place, reading: &Reading) {
    let Err(error) = &reading.loaded else { return };
    let colour = if matches!(error, Error::Question(..)) { Palette::of(ui).warning } else { Palette::of(ui).error };
    banner(ui, colour, &error.to_string(), |ui| {
        let Some(options) = desk.view.pending.get_mut(&place).map(|source| &mut source.options) else { return };

        fn answers<T: Choice>(ui: &mut Ui, setting: &mut Option<T>) {
            for option in T::ALL {
                if form::primary(ui, option.label()).clicked() {
                    *setting = Some(*option);
                }
            }
        }
        let mut none_reported = false;
        let cancel = ui.horizontal_wrapped(|ui| {
            match error {
                Error::Question(Topic::DecimalMark, _) => answers(ui, &mut options.decimal_mark),
                Error::Question(Topic::DateOrder, _) => answers(ui, &mut options.date_order),
                Error::Question(Topic::Sheet, _) => {
                    for sheet in &reading.preview.sheets {
                        if form::primary(ui, sheet).clicked() {
                            options.sheet = Some(sheet.clone());
                        }
                    }
                }
                Error::Question(Topic::BadRows, _) => {
                    options.skip_bad_rows |= form::primary(ui, "Leave such rows out").clicked()
                }
                Error::Question(Topic::NoClaims, _) if place == TableKind::Claims.into() => {
                    none_reported = form::primary(ui, "No claim was reported").clicked()
                }
                Error::Question(Topic::NoClaims, _) => {}
                Error::Question(..) => {
                    ui.label("Choose the columns at the left.");
                }
                _ => {}
            }
            ui.button(if desk.study.source(place).is_some() { "Keep what was loaded" } else { "Drop this file" })
                .clicked()
        });
        if none_reported {
            desk.study.remove_source(place);
            desk.study.pricing.experience.no_claims = true;
        }
        if cancel.inner || none_reported {
            desk.view.pending.remove(&place);
        }
    });
    if !reading.preview.rows.is_empty() {
        table::show(ui, desk, &[exhibits::data::preview(&reading.preview)], "");
    }
}
