//! What a listing says of a claim beyond its date and its amount.

use super::{Records, Role};
use crate::vocabulary::Sense;

/// Whether a cause of loss is one that strikes many risks at once.
pub fn is_natural_peril(cause: &str) -> bool {
    let cause = cause.to_lowercase();
    let names_one =
        |word: &str| Sense::NaturalPeril.terms().any(|peril| word.starts_with(peril)) || word.ends_with("storm");
    cause.split(|letter: char| !letter.is_alphabetic()).any(|word| names_one(word) && !word.starts_with("window"))
}

/// Who suffered a claim, what happened, and how far it is settled.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Particulars {
    pub insured: Option<String>,
    pub cause: Option<String>,
    pub event: Option<String>,
    pub description: Option<String>,
    /// The cedant's share of the risk.
    pub share: Option<f64>,
    pub paid: Option<f64>,
    pub outstanding: Option<f64>,
}

impl Records {
    pub fn particulars(&self, row: usize) -> Particulars {
        let text = |role: Role| self.label(role, row).map(String::from);
        Particulars {
            insured: text(Role::Insured),
            cause: text(Role::Cause),
            event: text(Role::Event),
            description: text(Role::Description),
            share: self.number(Role::Share, row),
            paid: self.number(Role::Paid, row),
            outstanding: self.number(Role::Outstanding, row),
        }
    }

    /// Whether the header of a role has one of some words, in any case.
    pub fn header_says(&self, role: Role, words: &[&str]) -> bool {
        self.has(role) && super::whose_money::has_word(self.header(role), words)
    }
}
