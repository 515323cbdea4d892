//! A file on its way into the study: how it was read, or why it was not.

use super::{questions, sheet, sheet_edits, source};
use crate::app::commands::Command;
use crate::app::context::PageContext;
use crate::app::theme::Palette;
use crate::app::view::View;
use crate::app::widgets::dropping::with_offer;
use crate::app::widgets::exhibit::{self, banner};
use crate::app::widgets::form;
use crate::choice::Choice;
use crate::exhibits;
use crate::pricing::QuoteUnit;
use crate::records::TableKind;
use crate::study::{TableSlot, Unavailable, steps};
use egui::Ui;

/// Puts the pending files that can be read into the study, all at once so that one undo takes them back.
pub fn admit_pending(context: &mut PageContext) {
    let trial = context.fresh_analysis();
    let pending = context.view.pending.clone();
    let readings: Vec<_> = pending.iter().map(|(slot, source)| steps::trial_reading(trial, *slot, source)).collect();
    if trial.is_stale() {
        return;
    }
    for ((slot, source), reading) in pending.iter().zip(readings) {
        if let Some(reading) = reading.ok().filter(|reading| reading.loaded.is_ok()) {
            if context.study.source(*slot).is_none_or(|old| old.bytes != source.bytes) {
                context.view.changed.remove(slot);
            }
            context.study.put_source(*slot, steps::accept_reading(trial, *slot, source, &reading));
            context.view.pending.remove(slot);
        }
    }
}

/// A submission's structure becomes the tower once its tables are read, unless that would undo the user's work.
pub fn admit_structure(context: &mut PageContext) {
    let study = &*context.study;
    let awaits_slip = study.renewal.last_year.is_some() && study.pricing.tower().quote_unit().is_none();
    let is_wanted = (study.pricing.is_proposed() || awaits_slip) && context.view.pending_of_account().next().is_none();
    let is_ready = |context: &PageContext| {
        let analysis = context.fresh_analysis();
        analysis.study == study
            && !matches!(steps::subject_premium(analysis), Err(Unavailable::Waiting))
            && !analysis.is_stale()
    };
    if context.view.structure.as_ref().is_some_and(|slip| is_wanted && !slip.lacks_unit() && is_ready(context)) {
        context
            .commands
            .extend(context.view.structure.take().map(|slip| Command::TakeSlip(slip, QuoteUnit::RateOnLine)));
    }
}

/// A table's name, marked if it is loaded or on its way.
pub fn marked(context: &PageContext, kind: TableKind) -> String {
    let mark = if context.view.pending.contains_key(&TableSlot::Own(kind)) {
        " …"
    } else if context.study.sources.contains_key(&kind) {
        " ✓"
    } else {
        ""
    };
    format!("{kind}{mark}")
}

/// How every page that takes files begins: the button that opens some, and its list of them. Gives the one in view.
pub fn list<T: PartialEq>(ui: &mut Ui, context: &mut PageContext, mut in_view: T, files: Vec<(T, String)>) -> T {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        if form::primary(ui, "Open a file…").clicked() {
            context.commands.push(Command::Choose(context.view.open_target()));
        }
        form::hint(ui, with_offer(ui, "", "or drop files on the window"));
    });
    form::list(ui, &mut in_view, files);
    in_view
}

/// On a page with files of its own, shows which of them is in view, and its settings.
pub fn file_settings(
    ui: &mut Ui,
    context: &mut PageContext,
    kinds: [TableKind; 3],
    in_view: fn(&mut View) -> &mut Option<TableKind>,
) {
    let names = kinds.map(|kind| (kind, marked(context, kind)));
    let kind = in_view(context.view).unwrap_or(kinds[0]);
    let kind = list(ui, context, kind, names.into());
    *in_view(context.view) = Some(kind);
    ui.push_id(kind, |ui| source::settings(ui, context, kind.into()));
}

/// How one file was read, or why it was not.
pub fn file_result(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    ui.push_id(slot, |ui| {
        questions::about_file(ui, context, slot);
        offer_reload(ui, context, slot);
        offer_better_reading(ui, context, slot);
        let is_pending = context.view.pending.contains_key(&slot);
        let has_failed = context.reading(slot).is_ok_and(|reading| reading.loaded.is_err());
        let has_sheets = context.source(slot).is_some_and(|source| !source.is_extract);
        if has_sheets && !has_failed {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut context.view.sheet.is_shown, false, "As read");
                ui.selectable_value(&mut context.view.sheet.is_shown, true, "As sent");
            });
        }
        if has_sheets && (has_failed || context.view.sheet.is_shown) {
            sheet::show(ui, context, slot);
        } else if is_pending && context.study.source(slot).is_none() {
            let unavailable = context.reading(slot).err().unwrap_or(Unavailable::Waiting);
            exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, true);
        } else {
            let outcome = exhibits::data::table(context.fresh_analysis(), slot);
            context.show(ui, &outcome);
        }
    });
}

/// All tables of a file are reloaded together, each with the answers and corrections that it has.
pub fn offer_reload(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let Some(fresh) = context.view.changed.get(&slot).cloned() else { return };
    let text = format!("{} has changed on disk. The study holds the earlier version.", fresh.name);
    banner(ui, Palette::of(ui).warning, &text, |ui| {
        ui.horizontal(|ui| {
            let reloads = ui.button("Reload it").clicked();
            if reloads || ui.button("Keep the earlier version").clicked() {
                for slot in sheet_edits::sharing(context, slot) {
                    context.view.changed.remove(&slot);
                    if reloads {
                        context.amend(slot, |source| source.bytes = fresh.bytes.clone());
                    }
                }
            }
        });
    });
}

pub fn offer_better_reading(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let Some(better) = steps::better_source(context.analysis, slot) else { return };
    let text = format!(
        "This study reads its {} as it did when it was saved. A new study would read the file otherwise: with its \
         number formats, all its tables, and one row for each claim.",
        slot.kind().label().to_lowercase()
    );
    banner(ui, Palette::of(ui).accent, &text, |ui| {
        if ui.button("Read it as a new study does").clicked() {
            context.view.pending.insert(slot, better);
        }
    });
}
