//! The settings of the curves by sum insured.

use super::price_button::with_price_button;
use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, AMOUNTS, COUNT, PERCENT, section};
use crate::fitting::{Banding, SizeModel};
use crate::study::{PricingCurve, steps};
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let analysis = steps::size_analysis(context.analysis).ok();
    let curves = &mut context.study.curves;
    let bands = analysis.as_ref().map_or(&[][..], |analysis| &analysis.bands);
    section(ui, "Dependence on size", true, |ui| {
        form::choose(ui, "Model", &mut curves.size.model);
        if let Some(analysis) = &analysis {
            let before = curves.sum_insured.unwrap_or_else(|| analysis.middle());
            let mut size = before;
            form::slider(ui, "Sum insured", &mut size, analysis.range.low..=analysis.range.high, AMOUNT);
            if size != before && size > 0.0 {
                curves.sum_insured = Some(size);
            }
        }
        form::field(ui, "Read at retention", &mut curves.size.retention, PERCENT);
        if curves.size.model == SizeModel::Scaled {
            form::select(
                ui,
                "Reference band",
                &mut curves.size.reference,
                bands.iter().map(|band| band.name()).enumerate(),
            );
            form::check(ui, "A Pareto as the reference", &mut curves.size.pareto_reference);
            form::check(ui, "Estimate the exponent β", &mut curves.size.free_exponent);
        }
        with_price_button(ui, &mut curves.pricing_curve, PricingCurve::BySize, "curves by size", |ui| {
            ui.label("Each band on its own curve");
        });
    });
    section(ui, "Bands", true, |ui| {
        let size = &mut curves.size;
        let before = (size.banding, size.bands, size.edges.clone());
        form::choose(ui, "Banding", &mut size.banding);
        if size.banding == Banding::Edges {
            form::hinted(ui, "Edges", "1m, 5m, 20m", &mut size.edges, AMOUNTS);
        } else {
            form::field(ui, "Number of bands", &mut size.bands, COUNT);
        }
        if before != (size.banding, size.bands, size.edges.clone()) {
            (size.excluded, size.reference) = Default::default();
        }
        for (position, band) in bands.iter().enumerate() {
            form::member(ui, &band.name(), &mut size.excluded, position, true);
        }
    });
}
