//! A file on its way into the study: the questions about it, and how it was read.

use super::source;
use crate::app::context::PageContext;
use crate::app::theme::Palette;
use crate::app::view::View;
use crate::app::widgets::exhibit::{self, banner};
use crate::app::widgets::{Host, form, table};
use crate::choice::Choice;
use crate::error::{Error, Topic};
use crate::exhibits;
use crate::import::Reading;
use crate::records::TableKind;
use crate::study::{TableSlot, Unavailable};
use egui::Ui;

/// Puts each pending file into the study once it can be read. Gives whether any was.
pub fn admit_pending(context: &mut PageContext) -> bool {
    let waiting = context.view.pending.len();
    for (slot, source) in context.view.pending.clone() {
        let trial = context.fresh_analysis();
        if let Ok(reading) = trial.trial_reading(slot, &source)
            && reading.loaded.is_ok()
            && !trial.is_stale()
        {
            let accepted = trial.accept(slot, &source, &reading);
            context.study.put_source(slot, accepted);
            context.view.pending.remove(&slot);
            context.view.changed.remove(&slot);
        }
    }
    context.view.pending.len() < waiting
}

/// A table's name, marked if it is loaded or on its way.
pub fn marked(context: &PageContext, kind: TableKind) -> (TableKind, String) {
    let mark = if context.view.pending.contains_key(&TableSlot::Own(kind)) {
        " …"
    } else if context.study.sources.contains_key(&kind) {
        " ✓"
    } else {
        ""
    };
    (kind, format!("{kind}{mark}"))
}

/// For a page with files of its own: which of them is in view, and its settings.
pub fn file_settings(
    ui: &mut Ui,
    context: &mut PageContext,
    kinds: [TableKind; 3],
    in_view: fn(&mut View) -> &mut Option<TableKind>,
) {
    let names = kinds.map(|kind| marked(context, kind));
    let kind = in_view(context.view).get_or_insert(kinds[0]);
    form::list(ui, kind, names);
    let kind = *kind;
    ui.push_id(kind, |ui| source::settings(ui, context, kind.into()));
}

/// How one file was read, or why it was not.
pub fn file_result(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let analysis = context.fresh_analysis();
    ui.push_id(slot, |ui| {
        if let Some(source) = context.view.pending.get(&slot) {
            return match analysis.trial_reading(slot, source) {
                Ok(reading) if !analysis.is_stale() => question(ui, context, slot, &reading),
                other => exhibit::explain_unavailable(
                    ui,
                    &mut context.host(),
                    &other.err().unwrap_or(Unavailable::Waiting),
                    true,
                ),
            };
        }
        if let Some(fresh) = context.view.changed.get(&slot).cloned() {
            banner(
                ui,
                Palette::of(ui).warning,
                &format!("{} has changed on disk. The study holds the earlier version.", fresh.name),
                |ui| {
                    ui.horizontal(|ui| {
                        let reload = ui.button("Reload it").clicked();
                        if reload || ui.button("Keep the earlier version").clicked() {
                            context.view.changed.remove(&slot);
                        }
                        if reload {
                            context.view.pending.insert(slot, fresh.clone());
                        }
                    });
                },
            );
        }
        offer_better_reading(ui, context, slot);
        let outcome = exhibits::data::table(context.fresh_analysis(), slot);
        context.show(ui, &outcome);
    });
}

fn offer_better_reading(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let Some(better) = context.analysis.better_source(slot) else { return };
    let text = "This study reads the file as it did when it was saved. A new study would read it otherwise: \
                with its number formats, all its tables, and one row for each claim.";
    banner(ui, Palette::of(ui).warning, text, |ui| {
        if ui.button("Read it as a new study does").clicked() {
            context.view.pending.insert(slot, better);
        }
    });
}

/// Says why a pending file cannot be read yet, with the control that settles it, over the file's first rows.
fn question(ui: &mut Ui, context: &mut PageContext, slot: TableSlot, reading: &Reading) {
    let Err(error) = &reading.loaded else { return };
    let colour = if matches!(error, Error::Question(..)) { Palette::of(ui).warning } else { Palette::of(ui).error };
    banner(ui, colour, &error.to_string(), |ui| {
        let Some(options) = context.view.pending.get_mut(&slot).map(|source| &mut source.options) else { return };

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
                Error::Question(Topic::NoClaims, _) if slot == TableKind::Claims.into() => {
                    none_reported = form::primary(ui, "No claim was reported").clicked()
                }
                Error::Question(Topic::NoClaims, _) => {}
                Error::Question(..) => {
                    ui.label("Choose the columns at the left.");
                }
                _ => {}
            }
            ui.button(if context.study.source(slot).is_some() { "Keep what was loaded" } else { "Drop this file" })
                .clicked()
        });
        if none_reported {
            context.study.remove_source(slot);
            context.study.pricing.experience.no_claims = true;
        }
        if cancel.inner || none_reported {
            context.view.pending.remove(&slot);
        }
    });
    if !reading.preview.rows.is_empty() {
        let mut host = Host { currency: String::new(), ..context.host() };
        table::show(ui, &mut host, &[exhibits::data::preview(&reading.preview)]);
    }
}
