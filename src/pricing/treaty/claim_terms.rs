//! The terms that act on single claims: their expenses, and inflation until they are paid.
//!
//! Expenses of e times the loss x cost the layer layer(x)·(1 + e) pro rata, or layer(x·(1 + e)) if they are included in the
//! loss (Clark, Basics of Reinsurance Pricing, 2014). The k-th part of a claim is paid k years on, at r = (1 + inflation)ᵏ, so
//! the claim grows by g = Σ part·r, and an index clause makes it cost F·layer(g·x / F). Together, a claim costs K·layer(m·x).

use super::{IndexClause, IndexRule, Layer, Payment};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::notation::typed_percent;
use crate::note::{Note, Notes};
use serde::{Deserialize, Serialize};

choice! {
    pub enum ExpenseBasis {
        ProRata = "pro-rata", "Pro rata, in addition";
        Included = "included", "Included in the loss";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ClaimsExpenses {
    pub basis: ExpenseBasis,
    /// Expenses as a share of the loss. A listed claim's own expenses come first.
    pub ratio: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ClaimTerms {
    /// `None` where the treaty does not cover them.
    pub expenses: Option<ClaimsExpenses>,
    pub index_clause: IndexClause,
    /// The share of a claim that is paid by the end of each year, in today's money.
    pub payment_pattern: Vec<f64>,
    pub future_inflation: f64,
}

/// What a claim in today's money costs a layer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ClaimCover {
    pub layer: Layer,
    expenses: Option<ClaimsExpenses>,
    /// The g of the formula.
    pub growth: f64,
    /// The F.
    pub indexation: f64,
    /// The most that the claims of one event cost together. It is infinite without an event limit.
    pub event_limit: f64,
}

impl From<Layer> for ClaimCover {
    fn from(layer: Layer) -> Self {
        Self { layer, expenses: None, growth: 1.0, indexation: 1.0, event_limit: f64::INFINITY }
    }
}

impl ClaimCover {
    /// The m of the formula.
    pub fn claim_factor(self) -> f64 {
        self.with_expenses_on(ExpenseBasis::Included) * self.growth / self.indexation
    }

    pub fn expense_ratio(self) -> Option<f64> {
        self.expenses.map(|expenses| expenses.ratio)
    }

    /// The K.
    pub fn cost_factor(self) -> f64 {
        self.with_expenses_on(ExpenseBasis::ProRata) * self.indexation
    }

    fn with_expenses_on(self, basis: ExpenseBasis) -> f64 {
        1.0 + self.expenses.filter(|expenses| expenses.basis == basis).map_or(0.0, |expenses| expenses.ratio)
    }

    /// The stretch of a claim, in today's money and without its expenses, that reaches the layer.
    pub fn reached(self) -> Layer {
        let factor = self.claim_factor();
        Layer { limit: self.layer.limit / factor, retention: self.layer.retention / factor }
    }

    /// What each unit of that stretch costs.
    pub fn scale(self) -> f64 {
        self.claim_factor() * self.cost_factor()
    }

    /// What a claim that goes right through the layer costs.
    pub fn full_loss(self) -> f64 {
        self.cost_factor() * self.layer.limit
    }

    pub fn costing_at_most(self, most: f64) -> Self {
        Self { layer: Layer { limit: self.layer.limit.min(most / self.cost_factor()), ..self.layer }, ..self }
    }

    /// One claim is an event too, so it costs no more than the event limit.
    pub fn within_event_limit(self, limit: Option<f64>) -> Self {
        limit.map_or(self, |event_limit| Self { event_limit, ..self.costing_at_most(event_limit) })
    }

    pub fn pays(self, claim: f64) -> f64 {
        self.cost_factor() * self.layer.pays(self.claim_factor() * claim)
    }

    /// For a claim whose own expenses may be known, as a share of its loss.
    pub fn with_own_expenses(self, ratio: Option<f64>) -> Self {
        Self {
            expenses: self.expenses.map(|usual| ClaimsExpenses { ratio: ratio.unwrap_or(usual.ratio), ..usual }),
            ..self
        }
    }
}

impl ClaimTerms {
    pub fn check(&self) -> Result<()> {
        let pattern = &self.payment_pattern;
        ensure!(
            self.expenses.is_none_or(|expenses| (0.0..=5.0).contains(&expenses.ratio)),
            "Claims expenses are a share of the loss from 0% to 500%, such as 20%."
        );
        ensure!(
            pattern.is_sorted()
                && pattern.first().is_none_or(|first| *first >= 0.0)
                && pattern.last().is_none_or(|last| (last - 1.0).abs() < 1e-9)
                && pattern.len() <= 100,
            "A payment pattern is cumulative: it never falls, and ends at 100%."
        );
        ensure!((-0.2..=0.5).contains(&self.future_inflation), "Future inflation must lie between -20% and 50%.");
        ensure!(
            (0.0..=2.0).contains(&self.index_clause.margin),
            "The margin of an index clause is a share such as 10%."
        );
        ensure!(
            !pattern.is_empty() || (self.index_clause.rule == IndexRule::None && self.future_inflation == 0.0),
            "An index clause, and future inflation, need a payment pattern, such as 20%, 55%, 100%."
        );
        Ok(())
    }

    /// The payments of a claim of 1.
    fn payments(&self) -> Vec<Payment> {
        let before = [&0.0].into_iter().chain(&self.payment_pattern);
        let payment = |((paid, before), year): ((&f64, &f64), i32)| {
            let index = (1.0 + self.future_inflation).powi(year);
            Payment { amount: (paid - before) * index, index }
        };
        self.payment_pattern.iter().zip(before).zip(1..).map(payment).collect()
    }

    /// For what is paid by the end of each year, once anything is. Empty without a pattern.
    pub fn covers_by_year(&self, layer: Layer) -> Vec<Option<ClaimCover>> {
        let payments = self.payments();
        let until = |years: usize| {
            let growth: f64 = payments[..years].iter().map(|payment| payment.amount).sum();
            (growth > 0.0).then(|| ClaimCover {
                layer,
                expenses: self.expenses,
                growth,
                indexation: self.index_clause.factor(&payments[..years]),
                event_limit: f64::INFINITY,
            })
        };
        (1..=payments.len()).map(until).collect()
    }

    pub fn cover(&self, layer: Layer) -> ClaimCover {
        self.covers_by_year(layer).pop().flatten().unwrap_or(ClaimCover { expenses: self.expenses, ..layer.into() })
    }

    pub(super) fn notes(&self, has_annual_amounts: bool) -> Notes {
        let rule = self.index_clause.rule;
        let has_clause = rule != IndexRule::None;
        let notes = [
            (has_clause && self.future_inflation == 0.0)
                .then(|| Note::check("Without future inflation, the index clause has no effect.")),
            (has_clause && has_annual_amounts)
                .then(|| Note::done("The index clause leaves annual deductibles and limits as they are.")),
            rule.usual_margin().map(|_| {
                Note::check(
                    "An index clause with a margin is an option on inflation, which one fixed rate of inflation \
                     understates.",
                )
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    pub(super) fn summary(&self) -> [Option<String>; 2] {
        let expenses = |expenses: ClaimsExpenses| {
            let basis = if expenses.basis == ExpenseBasis::ProRata { "pro rata" } else { "included" };
            let ratio = (expenses.ratio > 0.0).then(|| format!(" of {}", typed_percent(expenses.ratio)));
            format!("expenses{} {basis}", ratio.unwrap_or_default())
        };
        let clause = self.index_clause;
        [
            self.expenses.map(expenses),
            (clause.rule != IndexRule::None).then(|| format!("index clause: {}", clause.to_string().to_lowercase())),
        ]
    }
}
