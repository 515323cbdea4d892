//! The loss ratio of the account, and the small table of each class's loss ratio and curve.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, PERCENT, section};
use crate::curves::{CurveSpec, Family};
use crate::error::{Result, unusable};
use crate::notation::{parse, rough_percent, trimmed};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Class, LossHistory, PortfolioSettings, USUAL_LOSS_RATIO};
use crate::records::TableKind;
use crate::study::SavedCurve;
use crate::study::steps;
use egui::{Label, RichText, Ui};

const FIELD_WIDTH: f32 = 62.0;

/// The slider starts from the cedant's own loss ratio, where the premiums give one.
pub fn slider(ui: &mut Ui, context: &mut PageContext) {
    let history = steps::loss_history(context.analysis).ok().flatten().and_then(Result::ok);
    let has_history =
        steps::table(context.analysis, TableKind::Premiums).is_ok_and(|table| LossHistory::is_in(&table.records));
    let settings = &mut context.study.pricing.portfolio;
    let history = history.filter(|_| settings.follows_history).map(|history| round_significant(history.loss_ratio, 3));
    let before = history.unwrap_or(*settings.loss_ratio.get_or_insert(USUAL_LOSS_RATIO));
    let mut ratio = before;
    form::slider(ui, "Loss ratio", &mut ratio, 0.0..=1.5, PERCENT);
    if ratio != before {
        settings.set_loss_ratio(ratio);
    }
    if history.is_some() {
        form::hint(ui, "The cedant's own, from its past years.");
    } else if has_history && !settings.follows_history && ui.small_button("Take the cedant's own").clicked() {
        settings.follows_history = true;
    }
}

pub fn classes(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let classes = steps::classes_in(context.analysis, &[TableKind::Profile]);
    if classes.is_empty() {
        return;
    }
    let portfolio = steps::portfolio(context.analysis).ok();
    let named = context.named_curves();
    section(ui, "Classes", open, |ui| {
        line(ui, "", |ui| {
            for header in ["Loss ratio", "Curve, c"] {
                ui.add_sized([FIELD_WIDTH, 14.0], Label::new(RichText::new(header).small().weak()));
            }
        });
        for name in classes {
            let class = portfolio.iter().flat_map(|portfolio| &portfolio.classes).find(|class| class.name == name);
            let error = line(ui, &name, |ui| fields(ui, &name, class, &named, &mut context.study.pricing.portfolio));
            form::complaint(ui, error);
        }
    });
}

/// A class's name, with room for two fields at its right.
fn line<T>(ui: &mut Ui, name: &str, fields: impl FnOnce(&mut Ui) -> T) -> T {
    let width = ui.available_width() - 2.0 * (FIELD_WIDTH + ui.spacing().item_spacing.x);
    let line = ui.horizontal(|ui| {
        ui.allocate_ui_with_layout(egui::vec2(width, 14.0), egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_width(width);
            ui.add(Label::new(RichText::new(name).weak()).truncate());
        });
        fields(ui)
    });
    line.inner
}

/// An empty field shows what holds for the class. Gives what is wrong with a field, if anything is.
fn fields(
    ui: &mut Ui,
    name: &str,
    class: Option<&Class>,
    named: &[SavedCurve],
    settings: &mut PortfolioSettings,
) -> Option<String> {
    let mut ratio = settings.class_loss_ratios.remove(name);
    let usual =
        class.filter(|class| class.premium > 0.0).map(|class| rough_percent(class.expected_loss / class.premium));
    let of_ratio = form::optional_entry(
        ui,
        &format!("Loss ratio of {name}"),
        FIELD_WIDTH,
        &usual.unwrap_or_default(),
        &mut ratio,
        &PERCENT,
    );
    settings.class_loss_ratios.extend(ratio.map(|ratio| (name.into(), ratio)));

    let mut curve = settings.class_curves.remove(name);
    let proposed = class.and_then(|class| class.proposed_c).map_or("as above".into(), |c| c.to_string());
    let write = |curve: &Option<CurveSpec>| curve.as_ref().map(|curve| curve_text(curve, named)).unwrap_or_default();
    let read = |text: &str| (!text.is_empty()).then(|| typed_curve(text, named)).transpose();
    let of_curve = form::entry(ui, &format!("Curve of {name}"), FIELD_WIDTH, &proposed, &mut curve, &write, &read);
    settings.class_curves.extend(curve.map(|curve| (name.into(), curve)));
    of_ratio.or(of_curve)
}

fn curve_text(curve: &CurveSpec, named: &[SavedCurve]) -> String {
    match curve {
        CurveSpec::Parametric { family: Family::SwissRe, parameters } => {
            form::joined(parameters.iter().map(|c| trimmed(*c, 4)))
        }
        _ => named
            .iter()
            .find(|saved| *saved.curve == *curve)
            .map_or_else(|| curve.to_string(), |saved| saved.name.clone()),
    }
}

/// Reads a Swiss Re c, the name of a curve in the library, or a curve as the command line takes it.
fn typed_curve(text: &str, named: &[SavedCurve]) -> Result<CurveSpec> {
    if let Ok(c) = parse(text) {
        return CurveSpec::swiss_re(c).build().map(|_| CurveSpec::swiss_re(c));
    }
    let saved =
        named.iter().find(|saved| saved.name.eq_ignore_ascii_case(text)).map(|saved| CurveSpec::clone(&saved.curve));
    saved
        .or_else(|| text.parse().ok())
        .ok_or_else(|| unusable!("Type a Swiss Re c such as 3, or the name of a curve in the library."))
}
