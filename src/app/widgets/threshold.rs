//! The fields of the reporting threshold, which several pages offer.

use super::form::{self, AMOUNT, YEARLY};
use crate::pricing::ExperienceSettings;
use crate::records::{ReportingThreshold, ThresholdOrigin};
use egui::Ui;

/// `current` is the threshold as it stands, once that is known.
pub fn fields(ui: &mut Ui, current: Option<&ReportingThreshold>, settings: &mut ExperienceSettings) {
    let untyped = current.map_or(String::new(), |threshold| match threshold.origin {
        ThresholdOrigin::Typed => "by year".into(),
        ThresholdOrigin::Column => format!("{}, from the file", threshold.amounts()),
        ThresholdOrigin::Inferred => format!("{}, inferred", threshold.amounts()),
        ThresholdOrigin::Absent => "none found".into(),
    });
    form::optional(ui, "Reported above", &untyped, &mut settings.reporting_threshold, AMOUNT);
    form::hinted(ui, "Changes by year", "such as 2021=750k", &mut settings.yearly_thresholds, YEARLY);
    if current.is_some_and(ReportingThreshold::is_ignored) && ui.button("Use the inferred threshold").clicked() {
        settings.infer_threshold = true;
    }
}
