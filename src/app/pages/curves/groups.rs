//! The settings of the groups, and of the curves by sum insured.

use super::price_button::with_price_button;
use super::{effect, fitting, selection, sets};
use crate::app::context::PageContext;
use crate::app::panels::source;
use crate::app::widgets::form::{self, AMOUNT, AMOUNTS, COUNT, PERCENT, section};
use crate::choice::Choice;
use crate::fitting::{Banding, Grouping, SizeAnalysis, SizeBand, SizeModel};
use crate::records::{Role, TableKind};
use crate::study::{CurveSettings, PricingCurve, steps};
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Groups", true, |ui| {
        grouping(ui, context);
        selection::layer_field(ui, context);
        sets::keep_button(ui, context);
    });
    if context.view.curves.grouping == Grouping::Size {
        let analysis = steps::size_analysis(context.analysis).ok();
        section(ui, "Dependence on size", true, |ui| model(ui, context, analysis.as_deref()));
        bands(ui, &mut context.study.curves, analysis.as_ref().map_or(&[], |analysis| &analysis.bands));
    } else {
        section(ui, "Fits", true, |ui| fitting::fit_in_view(ui, context));
    }
    selection::claims(ui, context, false);
    section(ui, "Chart", false, |ui| fitting::bands_and_scale(ui, &mut context.study.curves));
    fitting::estimation(ui, context);
}

/// A class or a cause may be in a column that was not recognised, so that can be chosen here.
fn grouping(ui: &mut Ui, context: &mut PageContext) {
    let has_sizes = steps::all_claims(context.analysis).map_or(true, |all| all.has_sizes());
    let grouping = &mut context.view.curves.grouping;
    if *grouping == Grouping::Size && !has_sizes {
        *grouping = Grouping::Class;
    }
    let offered = Grouping::ALL.iter().filter(|grouping| has_sizes || **grouping != Grouping::Size);
    form::select(ui, "Group by", grouping, offered.map(|grouping| (*grouping, grouping.label().into())));
    if let Some(role) = grouping.role() {
        source::column_of(ui, context, TableKind::Claims.into(), role);
    }
}

/// The role that the claims are to be grouped by, while no column has it.
pub fn awaited_column(context: &PageContext) -> Option<Role> {
    let claims = steps::all_claims(context.analysis).ok()?.table.clone()?;
    context.view.curves.grouping.role().filter(|role| !claims.has(*role))
}

fn model(ui: &mut Ui, context: &mut PageContext, analysis: Option<&SizeAnalysis>) {
    let curves = &mut context.study.curves;
    // A saved study keeps its curves until the user chooses a model, which is then today's.
    curves.size.has_local_body |= form::choose(ui, "Model", &mut curves.size.model);
    let is_joint = matches!(curves.size.model, SizeModel::JointC | SizeModel::JointG);
    if curves.size.model != SizeModel::Bands && (curves.size.has_local_body || !is_joint) {
        form::slider(ui, "Threshold", &mut curves.fit.threshold, 0.0..=0.2, PERCENT);
    }
    if let Some(analysis) = analysis {
        let before = curves.sum_insured.unwrap_or_else(|| analysis.middle());
        let mut size = before;
        form::slider(ui, "Sum insured", &mut size, analysis.range.low..=analysis.range.high, AMOUNT);
        if size != before && size > 0.0 {
            curves.sum_insured = Some(size);
        }
    }
    if curves.size.model == SizeModel::Scaled {
        let names = analysis.iter().flat_map(|analysis| &analysis.bands).map(SizeBand::name);
        form::select(ui, "Reference band", &mut curves.size.reference, names.enumerate());
        form::check(ui, "A Pareto as the reference", &mut curves.size.pareto_reference);
        form::check(ui, "Estimate the exponent β", &mut curves.size.free_exponent);
    }
    form::check(ui, "Saunier's regressions", &mut context.view.curves.shows_regressions);
    if context.view.curves.shows_regressions {
        form::field(ui, "Read at retention", &mut curves.size.retention, PERCENT);
    }
    with_price_button(ui, &mut curves.pricing_curve, PricingCurve::BySize, "curves by size", |ui| {
        ui.label("Each risk on its size's curve");
    });
    if curves.pricing_curve == PricingCurve::BySize {
        effect::show(ui, context);
    }
}

fn bands(ui: &mut Ui, curves: &mut CurveSettings, bands: &[SizeBand]) {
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
