//! Index clauses, which share inflation between the cedant and the reinsurer.
//!
//! Each payment is divided by a divisor that follows r, the index at that payment over the base index. With
//! F = Σ payments / Σ divided payments, the layer c xs a becomes F·c xs F·a.

use crate::choice::choice;
use crate::error::{Error, Result};
use crate::notation::{parse, typed_percent};
use serde::{Deserialize, Serialize};

choice! {
    /// Markets use these names differently, so each is shown with its rule.
    pub enum IndexRule {
        None = "none", "None";
        Full = "full", "Full";
        Franchise = "franchise", "Franchise";
        Retroactive = "retroactive-franchise", "Retroactive franchise";
        Severe = "severe", "Severe inflation";
        Settlement = "settlement", "At settlement";
    }
}

impl IndexRule {
    /// That of a slip which names none. `None` for a rule without a margin.
    pub fn usual_margin(self) -> Option<f64> {
        match self {
            Self::Franchise | Self::Retroactive => Some(0.1),
            Self::Severe => Some(0.2),
            Self::None | Self::Full | Self::Settlement => None,
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct IndexClause {
    pub rule: IndexRule,
    pub margin: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Payment {
    pub amount: f64,
    /// The r of the formula.
    pub index: f64,
}

impl IndexClause {
    pub fn usual(rule: IndexRule) -> Self {
        Self { rule, margin: rule.usual_margin().unwrap_or(0.0) }
    }

    /// The F of one claim's payments so far.
    pub fn factor(self, payments: &[Payment]) -> f64 {
        let Some(last) = payments.iter().rfind(|payment| payment.amount != 0.0) else { return 1.0 };
        let is_past_margin = |payment: &Payment| payment.index >= (1.0 + self.margin) * (1.0 - 1e-12);
        let divisor = |payment: &Payment| match self.rule {
            IndexRule::Full => payment.index,
            IndexRule::Franchise if is_past_margin(payment) => payment.index,
            IndexRule::Retroactive if is_past_margin(last) => payment.index,
            IndexRule::Severe => (payment.index / (1.0 + self.margin)).max(1.0),
            IndexRule::Settlement => last.index,
            IndexRule::None | IndexRule::Franchise | IndexRule::Retroactive => 1.0,
        };
        payments.iter().map(|payment| payment.amount).sum::<f64>()
            / payments.iter().map(|payment| payment.amount / divisor(payment)).sum::<f64>()
    }

    pub fn rule_in_words(self) -> String {
        let margin = typed_percent(self.margin);
        match self.rule {
            IndexRule::None => "The layer stays as it is written.".into(),
            IndexRule::Full => "Each payment is indexed from its own date.".into(),
            IndexRule::Franchise => format!("A payment is indexed in full once the index has risen by {margin}."),
            IndexRule::Retroactive => format!("All payments are indexed in full once the index has risen by {margin}."),
            IndexRule::Severe => format!("Only the rise of the index beyond {margin} counts."),
            IndexRule::Settlement => "All payments take the index of the last one.".into(),
        }
    }
}

impl std::fmt::Display for IndexClause {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.rule.usual_margin() {
            Some(_) => write!(f, "{} at {}", self.rule, typed_percent(self.margin)),
            None => write!(f, "{}", self.rule),
        }
    }
}

/// Reads `full` or `franchise:10%`.
impl std::str::FromStr for IndexClause {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((rule, margin)) = text.split_once(':') else { return text.parse().map(Self::usual) };
        let rule: IndexRule = rule.parse()?;
        crate::error::ensure!(rule.usual_margin().is_some(), "That index clause takes no margin.");
        Ok(Self { rule, margin: parse(margin)? })
    }
}
