//! The tower's terms on single claims: their expenses, and the index clause.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, PERCENT, PERCENTS, section};
use crate::numerics::elementary::round_significant;
use crate::pricing::{ClaimTerms, ClaimsExpenses, IndexClause};
use crate::records::Business;
use crate::study::steps;
use egui::Ui;

/// The claims expenses that are proposed where the listing has none to go by.
const USUAL_EXPENSES: f64 = 0.2;

/// A property account has no use for them, unless it has them already.
pub fn are_offered(context: &PageContext) -> bool {
    context.business() == Business::Liability || context.study.pricing.tower().claim_terms() != ClaimTerms::default()
}

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    if !are_offered(context) {
        return;
    }
    section(ui, "Expenses and index clause", open, |ui| {
        let before = context.study.pricing.tower().claim_terms();
        let mut terms = before.clone();
        expenses(ui, &mut terms.expenses, || steps::listed_expense_ratio(context.analysis).ok().flatten());
        form::hinted(ui, "Payment pattern", "20%, 55%, 100%…", &mut terms.payment_pattern, PERCENTS);
        form::field(ui, "Future inflation", &mut terms.future_inflation, PERCENT);
        let clause = &mut terms.index_clause;
        if form::choose(ui, "Index clause", &mut clause.rule) {
            *clause = IndexClause::usual(clause.rule);
        }
        if clause.rule.usual_margin().is_some() {
            form::field(ui, "Its margin", &mut clause.margin, PERCENT);
        }
        form::hint(ui, clause.rule_in_words());
        form::complaint(ui, terms.check().err());
        if terms != before {
            context.study.pricing.tower_mut().set_claim_terms(&terms);
        }
    });
}

fn expenses(ui: &mut Ui, expenses: &mut Option<ClaimsExpenses>, listed_ratio: impl Fn() -> Option<f64>) {
    let mut basis = expenses.map(|expenses| expenses.basis);
    if form::choose_or(ui, "Claims expenses", "Not covered", &mut basis) {
        let usual = || listed_ratio().map_or(USUAL_EXPENSES, |ratio| round_significant(ratio, 3));
        let ratio = expenses.map_or_else(usual, |expenses| expenses.ratio);
        *expenses = basis.map(|basis| ClaimsExpenses { basis, ratio });
    }
    if let Some(expenses) = expenses {
        form::field(ui, "Share of the loss", &mut expenses.ratio, PERCENT);
    }
}
