//! The Data page: loads each table, and shows how it was understood.

mod scope;
mod source;

use super::{Desk, tabs};
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::{self, banner};
use crate::app::widgets::{form, table};
use crate::choice::Choice;
use crate::error::{Error, Topic};
use crate::exhibits;
use crate::import::Reading;
use crate::records::Kind;
use crate::study::Halt;
use egui::Ui;

/// Puts each pending file into the study once it can be read. Gives whether any was.
pub fn admit_pending(desk: &mut Desk) -> bool {
    let waiting = desk.view.pending.len();
    for (kind, source) in desk.view.pending.clone() {
        let trial = desk.fresh_analysis();
        if let Ok(reading) = trial.trial_reading(kind, &source)
            && reading.loaded.is_ok()
            && !trial.is_stale()
        {
            let accepted = trial.accept(kind, &source, &reading);
            desk.study.put_source(kind, accepted);
            desk.view.pending.remove(&kind);
            desk.view.changed.remove(&kind);
        }
    }
    desk.view.pending.len() < waiting
}

pub fn settings(ui: &mut Ui, desk: &mut Desk) {
    ui.push_id(desk.view.table, |ui| source::settings(ui, desk));
    scope::currency(ui, desk);
    scope::filter(ui, desk);
}

pub fn result(ui: &mut Ui, desk: &mut Desk) {
    let mark = |kind: &Kind| {
        if desk.view.pending.contains_key(kind) {
            " …"
        } else if desk.study.sources.contains_key(kind) {
            " ✓"
        } else {
            ""
        }
    };
    let names = Kind::IN_STUDY.map(|kind| (kind, format!("{}{}", kind.label(), mark(&kind))));
    tabs(ui, &mut desk.view.table, names);
    let (kind, analysis) = (desk.view.table, desk.fresh_analysis());
    ui.push_id(kind, |ui| {
        if let Some(source) = desk.view.pending.get(&kind) {
            return match analysis.trial_reading(kind, source) {
                Ok(reading) if !analysis.is_stale() => question(ui, desk, &reading),
                other => exhibit::halted(ui, desk, &other.err().unwrap_or(Halt::Waiting), true),
            };
        }
        if let Some(fresh) = desk.view.changed.get(&kind).cloned() {
            banner(
                ui,
                Palette::of(ui).warning,
                &format!("{} has changed on disk. The study holds the earlier version.", fresh.name),
                |ui| {
                    ui.horizontal(|ui| {
                        let reload = ui.button("Reload it").clicked();
                        if reload || ui.button("Keep the earlier version").clicked() {
                            desk.view.changed.remove(&kind);
                        }
                        if reload {
                            desk.view.pending.insert(kind, fresh.clone());
                        }
                    });
                },
            );
        }
        let outcome = exhibits::data::table(desk.analysis, kind);
        exhibit::show(ui, desk, &outcome, None);
    });
}

/// Says why a pending file cannot be read yet, with the control that settles it, over the file's first rows.
fn question(ui: &mut Ui, desk: &mut Desk, reading: &Reading) {
    let (kind, Err(error)) = (desk.view.table, &reading.loaded) else { return };
    let colour = if matches!(error, Error::Question(..)) { Palette::of(ui).warning } else { Palette::of(ui).error };
    banner(ui, colour, &error.to_string(), |ui| {
        let Some(options) = desk.view.pending.get_mut(&kind).map(|source| &mut source.options) else { return };

        fn answers<T: Choice>(ui: &mut Ui, setting: &mut Option<T>) {
            for option in T::ALL {
                if form::primary(ui, option.label()).clicked() {
                    *setting = Some(*option);
                }
            }
        }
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
                Error::Question(..) => {
                    ui.label("Choose the columns at the left.");
                }
                _ => {}
            }
            ui.button(if desk.study.sources.contains_key(&kind) { "Keep what was loaded" } else { "Drop this file" })
                .clicked()
        });
        if cancel.inner {
            desk.view.pending.remove(&kind);
        }
    });
    if !reading.preview.rows.is_empty() {
        table::show(ui, desk, &[exhibits::data::preview(&reading.preview)], "");
    }
}
