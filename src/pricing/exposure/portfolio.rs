//! A risk profile made ready for rating: risks with their expected loss and policy terms, net of inuring treaties.

use super::risk::Risk;
use crate::note::Notes;
use crate::records::Business;

/// A row of the profile, or in a long one the risks of like size.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Group {
    pub name: String,
    pub premium: f64,
    pub expected_loss: f64,
}

/// The rows of the profile that are of one class.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Class {
    pub name: String,
    pub premium: f64,
    pub expected_loss: f64,
    /// The Swiss Re c that suits its name, where it has no curve of its own and proposals are wanted.
    pub proposed_c: Option<f64>,
}

/// A band that is rated at its mean, though it holds larger risks. Both are the cedant's share.
#[derive(Debug)]
pub(super) struct UnspreadBand {
    pub mean: f64,
    pub upper: f64,
}

#[derive(Debug, Default)]
pub struct Portfolio {
    pub(in crate::pricing) risks: Vec<Risk>,
    pub groups: Vec<Group>,
    pub classes: Vec<Class>,
    /// Whether the curves are drawn on the PML.
    pub is_on_pml: bool,
    /// Where they are, and no chance of failure is typed, a loss may be up to this many times the largest that is rated.
    pub unknown_reach: Option<f64>,
    /// In liability, the value of a risk is the top of its policy.
    pub business: Business,
    /// The premium net of inuring treaties. It is `None` where rows have an expected loss alone.
    pub subject_premium: Option<f64>,
    /// The share of the premium that inuring treaties leave; of the expected loss, where the premium is not known.
    pub retained: f64,
    /// Whether the profile came net of inuring cover, and so cannot tell how much that takes.
    pub is_stated_net: bool,
    /// Whether any row takes the account's loss ratio, for want of its own or its class's.
    pub takes_common_loss_ratio: bool,
    pub(super) unspread: Vec<UnspreadBand>,
    pub notes: Notes,
}

impl Portfolio {
    /// What its groups are told apart by.
    pub fn group_title(&self) -> &'static str {
        match self.business {
            Business::Property => "Sums insured",
            Business::Liability => "Limits",
        }
    }

    pub fn class_of(&self, risk: &Risk) -> Option<&str> {
        Some(&self.classes[risk.class? as usize].name)
    }

    pub fn expected_loss(&self) -> f64 {
        self.groups.iter().map(|group| group.expected_loss).sum()
    }

    /// The most that one risk with an expected loss can cost the cedant.
    pub fn largest_loss(&self) -> f64 {
        self.risks.iter().find(|risk| risk.expected_loss > 0.0).map_or(0.0, |risk| risk.largest_loss(1.0))
    }

    /// Half of the expected loss comes from risks that can cost more than this.
    pub fn middle_loss(&self) -> f64 {
        let mut rest = self.expected_loss() / 2.0;
        let middle = self.risks.iter().find(|risk| {
            rest -= risk.expected_loss;
            rest <= 0.0
        });
        middle.map_or(0.0, |risk| risk.largest_loss(1.0))
    }

    /// Whether spreading its bands would change nothing.
    pub fn is_spread(&self) -> bool {
        self.unspread.is_empty()
    }

    /// The risks by falling largest loss, in eighths of an octave; below `coarse_below`, in halves.
    pub fn by_size(&self, coarse_below: f64) -> Vec<&[Risk]> {
        let top = self.largest_loss();

        let class = |risk: &Risk| {
            let eighths = eighth_of_octave(top / risk.largest_loss(1.0));
            if risk.largest_loss(1.0) < coarse_below { eighths | 3 } else { eighths }
        };
        let mut rest = &self.risks[..];
        let mut classes = Vec::new();
        while let Some(first) = rest.first() {
            let (alike, smaller) = rest.split_at(rest.partition_point(|risk| class(risk) <= class(first)).max(1));
            classes.push(alike);
            rest = smaller;
        }
        classes
    }

    /// Whether any risk is rated on the pricing curve.
    pub fn needs_curve(&self) -> bool {
        self.risks.iter().any(|risk| risk.own_curve.is_none())
    }
}

/// Numbers the eighths of an octave, which a positive float's exponent and its first three bits count.
pub(super) fn eighth_of_octave(amount: f64) -> u64 {
    amount.to_bits() >> 49
}
