//! Whose money a table is in. A treaty protects the cedant's share of each risk, net of the cover that inures to it.

use super::layer::Inuring;
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::records::{Records, Role, TableKind, is_net_of_reinsurance, is_the_cedants_share};
use serde::{Deserialize, Serialize};

choice! {
    pub enum MoneyBasis {
        /// The amounts are the cedant's share, before the cover that inures.
        Gross = "gross", "Gross";
        /// The amounts are for all co-insurers together.
        Whole = "100%", "At 100%";
        Net = "net", "Net";
    }
}

/// What the user has said of each table. Where that is nothing, its columns decide.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Bases {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<MoneyBasis>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claims: Option<MoneyBasis>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub premiums: Option<MoneyBasis>,
    /// The cedant's share in the rows that are at 100% and state none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub usual_share: Option<f64>,
    /// Whether a header such as "Net incurred" or "GNPI" makes its table net.
    pub reads_headers: bool,
}

impl Default for Bases {
    fn default() -> Self {
        Self { profile: None, claims: None, premiums: None, usual_share: None, reads_headers: true }
    }
}

/// The way from one table's amounts to those that the treaty sees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Netting {
    pub basis: MoneyBasis,
    usual_share: f64,
    /// The inuring treaties that the table is not net of yet.
    pub inuring: Inuring,
}

impl Bases {
    pub fn check(self) -> Result<()> {
        ensure!(
            self.usual_share.is_none_or(|share| share > 0.0 && share <= 1.0),
            "The cedant's share must be above 0% and at most 100%."
        );
        Ok(())
    }

    /// The place of the user's word on a table. Only the three main tables have a basis.
    pub fn of_kind(&mut self, kind: TableKind) -> Option<&mut Option<MoneyBasis>> {
        match kind {
            TableKind::Profile => Some(&mut self.profile),
            TableKind::Claims => Some(&mut self.claims),
            TableKind::Premiums => Some(&mut self.premiums),
            _ => None,
        }
    }

    pub fn netting(mut self, table: &Records, inuring: Inuring) -> Netting {
        let typed = self.of_kind(table.kind).and_then(|typed| *typed);
        let basis = typed.unwrap_or_else(|| self.shown_by(table));
        Netting {
            basis,
            usual_share: self.usual_share.unwrap_or(1.0),
            inuring: if basis == MoneyBasis::Net { Inuring::default() } else { inuring },
        }
    }

    /// The basis that a table's columns suggest.
    pub fn shown_by(self, table: &Records) -> MoneyBasis {
        let amounts: &[Role] = match table.kind {
            TableKind::Claims => &[Role::Loss],
            TableKind::Premiums => &[Role::Premium],
            _ => &Role::SIZES,
        };
        let headers = || amounts.iter().filter(|role| table.has(**role)).map(|role| table.header(*role));
        let is_net = headers().any(is_net_of_reinsurance);
        let is_the_cedants = table.kind == TableKind::Claims && headers().any(is_the_cedants_share);
        if is_net && self.reads_headers {
            MoneyBasis::Net
        } else if table.has(Role::Share) && !is_the_cedants {
            MoneyBasis::Whole
        } else {
            MoneyBasis::Gross
        }
    }
}

impl Netting {
    /// The cedant's share of the amounts in a row, which may state one.
    pub fn share(self, stated: Option<f64>) -> f64 {
        if self.basis == MoneyBasis::Whole { stated.unwrap_or(self.usual_share) } else { 1.0 }
    }

    /// A listing at 100%, with every amount brought to the cedant's share.
    pub fn cedants_claims(self, claims: &Records) -> Result<Records> {
        let share = |row: usize| {
            let share = self.share(claims.number(Role::Share, row));
            let address = || claims.cell_address(row, Role::Share);
            ensure!((0.0..=1.0).contains(&share), "{}: a share must lie between 0% and 100%.", address());
            Ok(share)
        };
        let shares = (0..claims.len()).map(share).collect::<Result<Vec<f64>>>()?;
        let mut own = claims.clone();
        for role in [
            Role::Loss,
            Role::SumInsured,
            Role::Deductible,
            Role::PolicyLimit,
            Role::ClaimsExpenses,
            Role::Paid,
            Role::Outstanding,
        ] {
            own.numbers_mut(role).iter_mut().zip(&shares).for_each(|(amount, share)| *amount *= share);
        }
        for (history, share) in own.histories.iter_mut().zip(&shares) {
            history.iter_mut().for_each(|valuation| valuation.loss *= share);
        }
        Ok(own)
    }
}
