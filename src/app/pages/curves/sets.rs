//! The user's curve sets: making one, pricing with it, and renaming its curves.

use super::effect;
use super::price_button::price_row;
use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, Notation, TEXT, section};
use crate::curves::CurveSet;
use crate::error::ensure;
use crate::study::steps;
use egui::Ui;
use std::sync::Arc;

const NAME: Notation<String> = Notation {
    read: |text| {
        ensure!(!text.is_empty(), "It needs a name.");
        Ok(text.into())
    },
    ..TEXT
};

pub fn keep_button(ui: &mut Ui, context: &mut PageContext) {
    let purpose = "Fit the curves by class and size, and keep them in your library for every study";
    if steps::sample(context.analysis).is_ok() && ui.button("Keep as a curve set").on_hover_text(purpose).clicked() {
        context.commands.push(Command::FitSet);
    }
}

pub fn list(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Curve sets", true, |ui| {
        let sets = context.curve_sets();
        for set in &sets {
            let is_pricing = context.study.pricing_set() == Some(set);
            let is_shown = context.view.curves.set.as_ref() == Some(set);
            let is_chosen = price_row(ui, is_pricing, &set.name, |ui| {
                if ui.selectable_label(is_shown, &set.name).clicked() {
                    context.view.show_library((!is_shown).then(|| set.clone()));
                }
            });
            if is_chosen {
                context.study.price_with_set(set.clone());
                context.view.show_library(Some(set.clone()));
            }
        }
        if sets.is_empty() {
            form::hint(ui, "A set keeps curves by class and size, for every study.");
        }
        if context.study.pricing_set().is_some() {
            effect::show(ui, context);
        }
        keep_button(ui, context);
    });
}

pub fn in_view(ui: &mut Ui, context: &mut PageContext, set: &Arc<CurveSet>) {
    section(ui, "This set", true, |ui| {
        names(ui, context, set);
        super::selection::layer_field(ui, context);
        ui.horizontal_wrapped(|ui| {
            if ui.button("Save to a file…").clicked() {
                context.commands.push(Command::Choose(Purpose::SaveSet(set.clone())));
            }
            if context.shelf.sets().all(|shelved| shelved != set) {
                context
                    .commands
                    .extend(ui.button("Keep in my library").clicked().then(|| Command::Shelve(set.clone())));
            } else if ui.button("Remove from my library").on_hover_text("Studies keep their own copies").clicked() {
                context.commands.push(Command::ChangeSet(set.clone(), None));
            }
        });
    });
}

fn names(ui: &mut Ui, context: &mut PageContext, set: &Arc<CurveSet>) {
    let mut name = set.name.clone();
    form::field(ui, "Name of the set", &mut name, NAME);
    let position = &mut context.view.curves.member;
    *position = (*position).min(set.members.len() - 1);
    form::select(ui, "Curve in view", position, set.members.iter().map(|member| member.name.clone()).enumerate());
    let mut member = set.members[*position].name.clone();
    let read = |text: &str| (NAME.read)(text).and_then(|name| set.check_name(*position, &name).map(|()| name));
    let label = "Name of the curve";
    let field = |ui: &mut Ui| form::entry(ui, label, ui.available_width(), "", &mut member, &NAME.write, &read);
    let error = ui.push_id(*position, |ui| form::row(ui, label, field)).inner;
    form::complaint(ui, error);
    form::hint(ui, "A curve serves the class of its name. The first serves all other classes.");
    if name != set.name || member != set.members[*position].name {
        let mut renamed = CurveSet { name, ..CurveSet::clone(set) };
        renamed.members[*position].name = member;
        context.commands.push(Command::ChangeSet(set.clone(), Some(renamed.into())));
    }
}
