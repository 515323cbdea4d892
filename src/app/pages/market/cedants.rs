//! The market's files, which cedants count, and the user's word on each.

use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::panels::{currency, files, source};
use crate::app::widgets::form::{self, AMOUNT, NUMBER, TEXT, YEARS, section};
use crate::market::Overrides;
use crate::notation::{compact, significant};
use crate::records::{Role, TableKind};
use crate::study::{TableSlot, steps};
use egui::Ui;
use std::collections::BTreeMap;

/// The market's files, with those that are not read yet, and their names.
fn slots(context: &PageContext) -> BTreeMap<TableSlot, String> {
    let pending = context.view.pending.iter().map(|(slot, source)| (*slot, source));
    context
        .study
        .slots()
        .chain(pending)
        .filter(|(slot, _)| matches!(slot, TableSlot::Market(..)))
        .map(|(slot, source)| (slot, source.name.clone()))
        .collect()
}

pub fn file_in_view(context: &PageContext) -> Option<TableSlot> {
    let slots = slots(context);
    context.view.market_file.filter(|slot| slots.contains_key(slot)).or(slots.into_keys().next())
}

pub fn files(ui: &mut Ui, context: &mut PageContext) {
    let name = |(slot, name): (TableSlot, String)| {
        let is_waiting = context.view.pending.contains_key(&slot) || context.view.changed.contains_key(&slot);
        (Some(slot), format!("{}: {name}{}", slot.kind(), if is_waiting { " …" } else { "" }))
    };
    let names = slots(context).into_iter().map(name).collect();
    let current = files::list(ui, context, file_in_view(context), names);
    context.view.market_file = current;
    section(ui, "Add a table", current.is_none(), |ui| {
        ui.horizontal_wrapped(|ui| {
            for kind in [TableKind::Claims, TableKind::Premiums, TableKind::Profile, TableKind::Index] {
                if ui.small_button(format!("{kind}…")).clicked() {
                    context.commands.push(Command::Choose(Purpose::Table(TableSlot::Market(kind, TableSlot::NEW))));
                }
            }
        });
        form::hint(ui, "Add pooled files, or one for each cedant.");
    });
    if let Some(slot @ TableSlot::Market(kind, id)) = current {
        let names_cedants = steps::reading(context.analysis, slot)
            .is_ok_and(|reading| reading.preview.roles.contains_key(&Role::Cedant));
        ui.push_id(slot, |ui| {
            if let Some(file) =
                context.study.market.files.get_mut(&id).filter(|_| kind != TableKind::Index && !names_cedants)
            {
                form::hinted(ui, "Cedant of this file", "its name", &mut file.cedant, TEXT);
            }
            source::settings(ui, context, slot);
        });
    }
    currency::settings(ui, context);
}

pub fn ticks(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let Ok(market) = steps::prepared_market(context.analysis) else { return };
    let ticks = &mut context.study.market.calibration.ticks;
    section(ui, "Cedants in the pool", open, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.columns(2, |columns| {
            for (position, cedant) in market.cedants.iter().enumerate() {
                let mut ticked = cedant.is_in(ticks);
                let response = columns[2 * position / market.cedants.len()]
                    .add_enabled(cedant.fault.is_none(), egui::Checkbox::new(&mut ticked, &cedant.name));
                if response.changed() {
                    if ticked == cedant.warning.is_none() {
                        ticks.remove(&cedant.name);
                    } else {
                        ticks.insert(cedant.name.clone(), ticked);
                    }
                }
                if let Some(reason) = cedant.reason(ticks).map(|reason| format!("Left out: {reason}.")) {
                    response.on_hover_text(&reason).on_disabled_hover_text(reason);
                }
            }
        });
    });
}

pub fn overrides(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let Ok(market) = steps::prepared_market(context.analysis) else { return };
    section(ui, "Overrule a cedant", open, |ui| {
        form::select(
            ui,
            "Cedant",
            &mut context.view.cedant,
            market.cedants.iter().map(|cedant| cedant.name.clone()).enumerate(),
        );
        let Some(cedant) = market.cedants.get(context.view.cedant) else { return };
        let all = &mut context.study.market.preparation.overrides;
        let mut own = all.remove(&cedant.name).unwrap_or_default();
        let found = |text: String| if cedant.fault.is_none() { text } else { String::new() };
        ui.push_id(&cedant.name, |ui| {
            form::optional(ui, "Reported above", &found(compact(cedant.threshold)), &mut own.threshold, AMOUNT);
            form::hinted(ui, "Excluded years", "none", &mut own.excluded_years, YEARS);
            let readings = [(None, "By its frequency"), (Some(true), "Free of claims"), (Some(false), "Not listed")];
            form::select(ui, "Empty years", &mut own.clean_years, readings.map(|(option, name)| (option, name.into())));
            form::optional(ui, "Gross-up", &found(significant(cedant.gross_up, 3)), &mut own.gross_up, NUMBER);
            form::select(
                ui,
                "EML edges",
                &mut own.eml,
                [(None, "Detect"), (Some(true), "Convert"), (Some(false), "Leave as they are")]
                    .map(|(option, name)| (option, name.into())),
            );
        });
        form::complaint(ui, cedant.fault.as_ref().map(|fault| format!("It cannot be used: {fault}.")));
        if own != Overrides::default() {
            all.insert(cedant.name.clone(), own);
        }
    });
}
