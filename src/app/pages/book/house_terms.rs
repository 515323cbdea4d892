//! The fields of the house: its loadings, classes, indices, exchange rates and curve sets.

use crate::app::context::PageContext;
use crate::app::panels::{class_fields, currency, loadings};
use crate::app::widgets::form::{self, NUMBER, Notation, TEXT, YEARLY, section};
use crate::records::{TableKind, Yearly};
use crate::study::{ClassTerms, Study, plain_name, steps};
use egui::Ui;
use std::collections::BTreeMap;

const CODE_WIDTH: f32 = 60.0;
/// The room of the button that removes a row.
const BUTTON_WIDTH: f32 = 32.0;

pub fn sections(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Loadings", true, |ui| loadings::fields(ui, &mut context.desk.draft.terms.loadings, false));
    section(ui, "Classes", true, |ui| classes(ui, context));
    section(ui, "Indices", false, |ui| indices(ui, context));
    section(ui, "Exchange rates", false, |ui| rates(ui, context));
    section(ui, "Curve sets", false, |ui| curve_sets(ui, context));
}

/// A field for the name of one more row. It gives the name once that is confirmed.
fn new_row(ui: &mut Ui, name: &str, hint: &str, notation: Notation<String>) -> Option<String> {
    let id = ui.scope_id().with(("typed", name));
    let mut typed: String = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let is_added = ui.horizontal(|ui| {
        form::entry(ui, name, ui.available_width() - 52.0, hint, &mut typed, &notation.write, &notation.read);
        let is_clicked = ui.button("Add").accessible_name(format!("Add the {}", name.to_lowercase())).clicked();
        !typed.is_empty() && (is_clicked || ui.input(|input| input.key_pressed(egui::Key::Enter)))
    });
    let added = is_added.inner.then(|| std::mem::take(&mut typed));
    ui.data_mut(|data| data.insert_temp(id, typed));
    added
}

/// One row for each entry, with a button that removes it. `fields` gives what is wrong with a field, if anything is.
fn rows<T>(
    ui: &mut Ui,
    noun: &str,
    entries: &mut BTreeMap<String, T>,
    mut fields: impl FnMut(&mut Ui, &str, &mut T) -> Option<String>,
) {
    entries.retain(|name, entry| {
        let row = ui.horizontal(|ui| {
            let size = egui::vec2(ui.available_width() - BUTTON_WIDTH, ui.available_height());
            let error = ui.allocate_ui(size, |ui| fields(ui, name, entry)).inner;
            (error, form::remove_button(ui, &format!("Remove the {noun} {name}")))
        });
        let (error, is_removed) = row.inner;
        form::complaint(ui, error);
        !is_removed
    });
}

fn classes(ui: &mut Ui, context: &mut PageContext) {
    let of_study = steps::classes_in(context.analysis, &[TableKind::Profile]);
    let (named, classes) = (Study::default().named_curves(), &mut context.desk.draft.terms.classes);
    if !classes.is_empty() {
        ui.allocate_ui(egui::vec2(ui.available_width() - BUTTON_WIDTH, 14.0), class_fields::headers);
    }
    rows(ui, "class", classes, |ui, name, ClassTerms { loss_ratio, curve }| {
        class_fields::row(ui, name, loss_ratio, curve, &named, ["", ""])
    });
    let mut added = Vec::from_iter(new_row(ui, "New class", "its name in the profiles", TEXT));
    let is_new = |name: &String| classes.keys().all(|known| plain_name(known) != plain_name(name));
    if of_study.iter().any(is_new) && ui.small_button("Add the open study's classes").clicked() {
        added.extend(of_study);
    }
    added.retain(is_new);
    classes.extend(added.into_iter().map(|name| (name, ClassTerms::default())));
}

fn code_label(ui: &mut Ui, text: &str) {
    ui.allocate_ui_with_layout(egui::vec2(CODE_WIDTH, 22.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
        ui.set_min_width(CODE_WIDTH);
        ui.weak(text);
    });
}

fn indices(ui: &mut Ui, context: &mut PageContext) {
    let currency = steps::currency(context.analysis).unwrap_or_default();
    let table = steps::table(context.analysis, TableKind::Index).ok();
    let of_study = table.and_then(|table| table.records.index_by_year(&currency).ok());
    let indices = &mut context.desk.draft.terms.indices;
    form::hint(ui, "An index restates the claims of an account that has none. Type or paste: 2024=100, 2025=104.");
    rows(ui, "index of", indices, |ui, code, index| {
        let code = if code.is_empty() { "Others" } else { code };
        code_label(ui, code);
        form::entry(ui, &format!("Index of {code}"), ui.available_width(), "", index, &YEARLY.write, &YEARLY.read)
    });
    if let Some(code) = new_row(ui, "Currency of a new index", "such as EUR", currency::CODE) {
        indices.entry(code).or_default();
    }
    ui.horizontal_wrapped(|ui| {
        if !indices.contains_key("") && ui.small_button("Add one for all others").clicked() {
            indices.insert(String::new(), Yearly::new());
        }
        if let Some(index) = of_study.filter(|index| indices.get(&currency) != Some(index))
            && ui.small_button("Take the open study's").clicked()
        {
            indices.insert(currency, index);
        }
    });
}

fn rates(ui: &mut Ui, context: &mut PageContext) {
    let money = &mut context.desk.draft.terms.money;
    form::hinted(ui, "Book's currency", "such as EUR", &mut money.currency, currency::CODE);
    if money.currency.is_empty() && money.rates.is_empty() {
        return;
    }
    rows(ui, "rate of", &mut money.rates, |ui, code, rate| {
        code_label(ui, &format!("1 {code} ="));
        form::entry(ui, &format!("Rate of {code}"), ui.available_width(), "", rate, &NUMBER.write, &NUMBER.read)
    });
    // A rate of 0 cannot be saved, so it must be typed.
    let added = new_row(ui, "Currency of a new rate", "such as USD", currency::CODE);
    added.filter(|code| *code != money.currency).into_iter().for_each(|code| _ = money.rates.entry(code).or_default());
}

/// A set of the user's takes the place of the house's of the same name.
fn curve_sets(ui: &mut Ui, context: &mut PageContext) {
    let sets = &mut context.desk.draft.curve_sets;
    let mut offered: Vec<_> = context.desk.house.curve_sets.clone();
    for set in sets.iter().chain(context.shelf.sets()) {
        offered.extend((!offered.contains(set)).then(|| set.clone()));
    }
    if offered.is_empty() {
        form::hint(ui, "Keep a curve set on the Curves page, and you can give it to the team here.");
    }
    for (position, set) in offered.iter().enumerate() {
        let mut is_in = sets.contains(set);
        ui.push_id(position, |ui| form::check(ui, &format!("{}, of {}", set.name, set.source.made_on), &mut is_in));
        if is_in != sets.contains(set) {
            sets.retain(|other| other.name != set.name);
            sets.extend(is_in.then(|| set.clone()));
        }
    }
}
