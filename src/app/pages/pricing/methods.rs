//! The settings of exposure rating, of frequency-severity, and of the blend.

use super::loss_ratio;
use crate::app::context::PageContext;
use crate::app::panels::curve;
use crate::app::widgets::form::{self, AMOUNT, NUMBER, Notation, PERCENT, TEXT, section};
use crate::choice::Choice;
use crate::notation::{compact, symbol, trimmed, typed_percent};
use crate::pricing::{Approach, BlendRule, FrequencySettings, Selection, Severity, SeverityFamily};
use crate::records::{Business, TableKind};
use crate::study::steps;
use egui::Ui;

pub fn exposure(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Exposure rating", open, |ui| {
        curve::pricing_curve(ui, context);
        if context.study.tariff.feeds_exposure_rating || context.study.sources.contains_key(&TableKind::Policies) {
            form::check(ui, "Expected losses from the tariff", &mut context.study.tariff.feeds_exposure_rating);
        }
        loss_ratio::slider(ui, context);
        if context.business() == Business::Property {
            form::check(ui, "Spread each band over its range", &mut context.study.pricing.portfolio.spread);
        }
    });
}

pub fn frequency(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Frequency and severity", open, |ui| {
        let model = steps::frequency_model(context.analysis).ok();
        let settings = &mut context.study.pricing.frequency;
        form::select(
            ui,
            "Parameters",
            &mut settings.typed,
            [(false, "Fitted to claims".into()), (true, "Typed".into())],
        );
        if context.study.sources.contains_key(&TableKind::Profile) {
            form::check(ui, "Stop at the profile's risks", &mut settings.stop_at_risks);
        }
        if settings.typed {
            return typed_classes(ui, settings);
        }
        form::optional(
            ui,
            "Fit claims above",
            &model.as_ref().map_or(String::new(), |model| compact(model.threshold())),
            &mut settings.threshold,
            AMOUNT,
        );
        form::choose(ui, "Severity", &mut settings.family);
        form::choose(ui, "Claim count", &mut settings.counts);
        if let Some(model) = model
            && ui.button("Edit these parameters").clicked()
        {
            settings.typed = true;
            settings.classes = model.classes.clone();
            settings.variance_ratio = model.variance_ratio();
        }
    });
}

fn typed_classes(ui: &mut Ui, settings: &mut FrequencySettings) {
    form::field(ui, "Variance ratio", &mut settings.variance_ratio, NUMBER);
    let several = settings.classes.len() > 1;
    let mut removed = None;
    for (index, class) in settings.classes.iter_mut().enumerate() {
        ui.push_id(index, |ui| {
            if several {
                ui.horizontal(|ui| {
                    ui.label(format!("Class {}", index + 1));
                    if form::remove_button(ui, &format!("Remove class {}", index + 1)) {
                        removed = Some(index);
                    }
                });
            }
            let severity = &mut class.severity;
            form::field(ui, "Claims a year", &mut class.count, NUMBER);
            form::field(ui, "Above", &mut severity.min, AMOUNT);
            if form::choose(ui, "Severity", &mut severity.family) {
                severity.parameters = Severity::usual_parameters(severity.family, severity.min);
            }
            for (name, value) in severity.family.parameter_names().iter().zip(&mut severity.parameters) {
                form::field(ui, symbol(name), value, Notation { write: |value| trimmed(*value, 5), ..NUMBER });
            }
            form::complaint(ui, severity.check().err());
        });
    }
    if let Some(index) = removed {
        settings.classes.remove(index);
    }
    if ui.button("Add a class").clicked() {
        settings.classes.push(settings.classes.last().copied().unwrap_or(crate::pricing::TypedClass {
            count: 1.0,
            severity: Severity { family: SeverityFamily::Pareto, parameters: [1.5, 1.0], min: 1e6 },
        }));
    }
}

/// The methods that can be given a weight.
const WEIGHTED: [Approach; 4] =
    [Approach::Updated, Approach::Exposure, Approach::BurningCost, Approach::FrequencySeverity];

fn weights(ui: &mut Ui, selection: &mut Selection) {
    for approach in WEIGHTED {
        let mut weight = selection.weights.remove(&approach);
        let error = form::row(ui, approach.label(), |ui| {
            let name = format!("Weight on {}", approach.label().to_lowercase());
            form::optional_entry(ui, &name, ui.available_width(), "no weight", &mut weight, &PERCENT)
        });
        form::complaint(ui, error);
        selection.weights.extend(weight.map(|weight| (approach, weight)));
    }
    let total: f64 = selection.weights.values().sum();
    if total > 0.0 && (total - 1.0).abs() > 1e-9 {
        form::hint(ui, format!("They add up to {}, and are scaled to 100%.", typed_percent(total)));
    }
}

pub fn blend(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Blend and selection", open, |ui| {
        let rules = &mut context.study.pricing.rules;
        form::choose(ui, "Default price", &mut rules.default_price);
        form::choose(ui, "Blend", &mut rules.blend);
        if rules.blend == BlendRule::Credibility {
            form::field(ui, "Credibility k", &mut rules.credibility_claims, NUMBER);
        }
        let position = (context.study.pricing.active, context.view.layer);
        let tower = steps::priced_tower(context.analysis).ok();
        let priced = tower.as_ref().and_then(|tower| tower.layers.get(position.1));
        let current = priced.map(|layer| layer.rating().price.expected_loss);
        let Some(cover) = context.cover() else { return };
        form::hint(ui, format!("For {}", cover.layer));
        let mut approach = cover.selection.as_ref().map(|selection| selection.approach);
        if form::choose_or(ui, "Selection", "Automatic", &mut approach) {
            let reason = cover.selection.take().map(|selection| selection.reason).unwrap_or_default();
            let own = current.filter(|_| approach == Some(Approach::Own));
            // The weights start on the method that priced the layer, so that choosing them moves nothing.
            let first = priced.map(|layer| layer.selected).filter(|first| WEIGHTED.contains(first));
            let weights = first.filter(|_| approach == Some(Approach::Weighted)).map(|first| (first, 1.0));
            cover.selection = approach.map(|approach| Selection {
                approach,
                own: None,
                reason,
                weights: weights.into_iter().collect(),
            });
            cover.set_own_figure(own.map(|loss| crate::numerics::elementary::round_significant(loss, 3)));
        }
        ui.push_id(position, |ui| {
            if approach == Some(Approach::Own) {
                let mut loss = cover.own_figure();
                form::optional(ui, "Own expected loss", "an amount a year", &mut loss, AMOUNT);
                if loss != cover.own_figure() {
                    cover.set_own_figure(loss);
                }
            }
            if let Some(selection) = &mut cover.selection {
                if selection.approach == Approach::Weighted {
                    weights(ui, selection);
                }
                form::hinted(ui, "Reason", "kept with the study", &mut selection.reason, TEXT);
            }
        });
    });
}
