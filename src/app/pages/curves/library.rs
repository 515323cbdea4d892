//! The user's own curve, the overlays, and the curves that are saved.

use super::price_button::with_price_button;
use super::{effect, sets};
use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::panels::curve::own_curve;
use crate::app::view::Renaming;
use crate::app::widgets::form::{self, section};
use crate::choice::Choice;
use crate::curves::{CurveSpec, Family};
use crate::exhibits::curves::saved_as_table;
use crate::fitting::nearest_mbbefd;
use crate::records::Business;
use crate::study::{PricingCurve, SavedCurve, steps};
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    sets::list(ui, context);
    // Undo may have taken the study's own set away.
    let offered = context.curve_sets();
    context.view.curves.set.take_if(|set| !offered.contains(set));
    if let Some(set) = context.view.curves.set.clone() {
        sets::in_view(ui, context, &set);
        if ui.button("Show the single curves").clicked() {
            context.view.show_library(None);
        }
    } else {
        saved(ui, context);
        own(ui, context, true);
    }
    section(ui, "Chart", false, |ui| form::check(ui, "Logarithmic retention", &mut context.study.curves.logarithmic));
}

pub fn own(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "My curve", open, |ui| {
        let settings = &mut context.study.curves;
        with_price_button(ui, &mut settings.pricing_curve, PricingCurve::Own, "my curve", |ui| {
            form::check(ui, "Draw it with the fits", &mut settings.show_own)
        });
        let is_changed = own_curve(ui, context);
        context.study.curves.show_own |= is_changed;
        if context.study.curves.pricing_curve == PricingCurve::Own {
            effect::show(ui, context);
        }
    });
}

pub fn overlays(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Overlays", open, |ui| {
        for saved in context.named_curves() {
            let settings = &mut context.study.curves;
            let name = saved.name;
            with_price_button(ui, &mut settings.pricing_curve, PricingCurve::Library(name.clone()), &name, |ui| {
                form::member(ui, &name, &mut settings.overlays, name.clone(), false)
            });
        }
        effect_of_a_named_curve(ui, context);
    });
}

pub fn saved(ui: &mut Ui, context: &mut PageContext) {
    let columns = match context.business() {
        Business::Property => "retentions and shares of loss",
        Business::Liability => "limits and factors",
    };
    section(ui, "Single curves", true, |ui| {
        ui.horizontal(|ui| {
            if ui
                .button("Load…")
                .on_hover_text(format!("A saved curve, a curve set, or a table of {columns}"))
                .clicked()
            {
                context.commands.push(Command::Choose(Purpose::Curve));
            }
            if ui.button("Paste a table").clicked() {
                context.commands.push(Command::Paste);
            }
            ui.menu_button("Keep a curve", |ui| match context.business() {
                Business::Property => keep(ui, context),
                Business::Liability => keep_in_money(ui, context),
            });
        });
        for saved in context.named_curves() {
            if context.view.renaming.as_ref().is_some_and(|renaming| renaming.old == saved.name) {
                rename(ui, context);
                continue;
            }
            let mut pricing = context.study.curves.pricing_curve.clone();
            let before = pricing.clone();
            with_price_button(ui, &mut pricing, PricingCurve::Library(saved.name.clone()), &saved.name, |ui| {
                ui.menu_button("…", |ui| actions(ui, context, &saved))
                    .response
                    .accessible_name(format!("Actions for {}", saved.name));
                ui.label(&saved.name);
            });
            if pricing != before {
                context.study.curves.pricing_curve = pricing;
            }
        }
        effect_of_a_named_curve(ui, context);
    });
}

fn effect_of_a_named_curve(ui: &mut Ui, context: &mut PageContext) {
    if matches!(context.study.curves.pricing_curve, PricingCurve::Library(_)) {
        effect::show(ui, context);
    }
}

/// The field that takes a curve's new name, until the user leaves it.
fn rename(ui: &mut Ui, context: &mut PageContext) {
    let Some(Renaming { typed, .. }) = &mut context.view.renaming else { return };
    let field = ui.add(egui::TextEdit::singleline(typed).desired_width(f32::INFINITY)).accessible_name("New name");
    if !field.lost_focus() {
        return field.request_focus();
    }
    let is_given_up = ui.input(|input| input.key_pressed(egui::Key::Escape));
    if let Some(Renaming { old, typed }) = context.view.renaming.take().filter(|_| !is_given_up) {
        *context.failure = context.study.rename_curve(&old, typed.trim()).err().map(|error| error.to_string());
    }
}

fn keep(ui: &mut Ui, context: &mut PageContext) {
    let fits = Family::ALL
        .iter()
        .map(|family| steps::family_fit(context.analysis, *family))
        .chain([steps::recommended_fit(context.analysis, None)]);
    let mut names = Vec::new();
    for fit in fits.flatten() {
        if !names.contains(&fit.name()) && ui.button(fit.name()).clicked() {
            context.study.add_curve(SavedCurve::of_fit(&fit, context.analysis.study));
        }
        names.push(fit.name());
    }
    let own = context.study.curves.own.clone();
    if own.build().is_ok() && ui.button(format!("My curve, {own}")).clicked() {
        context.study.add_curve(SavedCurve::new(own.to_string(), own));
    }
}

fn keep_in_money(ui: &mut Ui, context: &mut PageContext) {
    let mut curves = vec![SavedCurve::own_in_money(&context.study.curves)];
    if let (Ok(fits), Ok(money)) = (steps::limit_fits(context.analysis), steps::todays_money(context.analysis)) {
        curves.extend(fits.found().map(|fit| money.curve_of(fit)));
    }
    for (position, saved) in curves.into_iter().enumerate() {
        let is_own = position == 0;
        if ui.button(if is_own { format!("My curve, {}", saved.name) } else { saved.name.clone() }).clicked() {
            context.study.add_curve(if is_own { saved } else { saved.fitted_in(context.analysis.study) });
        }
    }
}

fn actions(ui: &mut Ui, context: &mut PageContext, saved: &SavedCurve) {
    if ui.button("Save to a file…").clicked() {
        context.commands.push(Command::Choose(Purpose::SaveCurve(saved.clone())));
    }
    if let Ok(table) = saved_as_table(&saved.curve) {
        if ui.button("Export as a table…").clicked() {
            context.commands.push(Command::Choose(Purpose::Export(table.clone())));
        }
        if ui.button("Copy as a table").clicked() {
            context.commands.push(Command::Copy(table));
        }
    }
    if let CurveSpec::InMoney(curve) = &*saved.curve
        && ui.button("Make it my curve, to change it").clicked()
    {
        context.study.curves.own_in_money = curve.clone();
    }
    if let Ok(curve) = saved.curve.build()
        && !matches!(*saved.curve, CurveSpec::Parametric { .. })
        && ui.button("Add the nearest MBBEFD").clicked()
    {
        context.study.add_curve(SavedCurve {
            name: format!("MBBEFD for {}", saved.name),
            curve: nearest_mbbefd(&|d| curve.retained_share(d)).0.into(),
            fitted_to: saved.fitted_to.clone(),
        });
    }
    if !context.study.library.contains(saved) {
        return;
    }
    if ui.button("Rename").clicked() {
        context.view.renaming = Some(Renaming { old: saved.name.clone(), typed: saved.name.clone() });
    }
    if ui.button("Remove from the library").clicked() {
        context.study.remove_curve(&saved.name);
    }
}
