//! The settings that hold for the whole account: the reporting threshold and the filter.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, YEAR, section};
use crate::app::widgets::threshold;
use crate::error::Error;
use crate::records::{Filter, TableKind};
use crate::study::{Unavailable, steps};
use egui::Ui;

pub fn reporting_threshold(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Reporting threshold", true, |ui| {
        let has_file = context.study.sources.contains_key(&TableKind::Claims);
        let settings = &mut context.study.pricing.experience;
        if !has_file {
            form::check(ui, "No claim was reported", &mut settings.no_claims);
        }
        if has_file || settings.no_claims {
            let current = steps::priced_threshold(context.analysis);
            threshold::fields(ui, current.as_ref().ok(), settings);
            if let Err(Unavailable::Failed(error @ Error::Unusable(_))) = current {
                form::complaint(ui, Some(error));
            }
        }
    });
}

pub fn filter(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Filter", false, |ui| {
        let filter = &mut context.study.filter;
        form::optional(ui, "First year", "any", &mut filter.first_year, YEAR);
        form::optional(ui, "Last year", "any", &mut filter.last_year, YEAR);
        form::optional(ui, "Sum insured from", "any", &mut filter.least_sum_insured, AMOUNT);
        form::optional(ui, "Sum insured up to", "any", &mut filter.greatest_sum_insured, AMOUNT);
        form::optional(ui, "Loss from", "any", &mut filter.least_loss, AMOUNT);
        let mut classes =
            steps::classes_in(context.analysis, &[TableKind::Claims, TableKind::Profile, TableKind::Premiums]);
        classes.extend(filter.classes.iter().cloned());
        if !classes.is_empty() {
            form::hint(ui, "Tick classes to keep only those.");
        }
        for class in classes {
            form::member(ui, &class.clone(), &mut filter.classes, class, false);
        }
        if *filter != Filter::default() && ui.button("Clear the filter").clicked() {
            *filter = Filter::default();
        }
    });
}
