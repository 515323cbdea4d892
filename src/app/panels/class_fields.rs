//! The rows of each class's loss ratio and curve, for a study or for the house.

use crate::app::widgets::form::{self, PERCENT};
use crate::curves::{CurveSpec, Family};
use crate::error::{Result, unusable};
use crate::notation::{parse, trimmed};
use crate::study::SavedCurve;
use egui::{Label, RichText, Ui};

const FIELD_WIDTH: f32 = 62.0;

pub fn headers(ui: &mut Ui) {
    line(ui, "", |ui| {
        for header in ["Loss ratio", "Curve, c"] {
            ui.add_sized([FIELD_WIDTH, 14.0], Label::new(RichText::new(header).small().weak()));
        }
    });
}

/// The hints say what holds while each field is empty. Gives what is wrong with a field, if anything is.
pub fn row(
    ui: &mut Ui,
    name: &str,
    ratio: &mut Option<f64>,
    curve: &mut Option<CurveSpec>,
    named: &[SavedCurve],
    [usual_ratio, usual_curve]: [&str; 2],
) -> Option<String> {
    let write = |curve: &Option<CurveSpec>| curve.as_ref().map(|curve| curve_text(curve, named)).unwrap_or_default();
    let read = |text: &str| (!text.is_empty()).then(|| typed_curve(text, named)).transpose();
    line(ui, name, |ui| {
        let of_ratio =
            form::optional_entry(ui, &format!("Loss ratio of {name}"), FIELD_WIDTH, usual_ratio, ratio, &PERCENT);
        of_ratio.or(form::entry(ui, &format!("Curve of {name}"), FIELD_WIDTH, usual_curve, curve, &write, &read))
    })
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
