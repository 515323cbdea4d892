//! The fields of the loadings, for a study or for the house.

use crate::app::widgets::form::{self, NUMBER, PERCENT};
use crate::pricing::{Loadings, RiskLoad};
use egui::Ui;

/// A payment pattern takes the place of the years to payment.
pub fn fields(ui: &mut Ui, loadings: &mut Loadings, has_pattern: bool) {
    form::field(ui, "Brokerage", &mut loadings.brokerage, PERCENT);
    form::field(ui, "Expenses", &mut loadings.expenses, PERCENT);
    form::field(ui, "Least margin", &mut loadings.least_margin, PERCENT);
    form::choose(ui, "Risk load on", &mut loadings.risk_load);
    match loadings.risk_load {
        RiskLoad::Deviation => form::field(ui, "Deviation load", &mut loadings.deviation_load, PERCENT),
        RiskLoad::Capital => form::field(ui, "Cost of capital", &mut loadings.cost_of_capital, PERCENT),
    }
    form::field(ui, "Value at risk level", &mut loadings.level, PERCENT);
    form::field(ui, "Interest", &mut loadings.interest, PERCENT);
    if !has_pattern {
        form::field(ui, "Years to payment", &mut loadings.delay, NUMBER);
    }
    form::complaint(ui, loadings.check().err());
}
