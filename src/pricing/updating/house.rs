//! What a book of similar accounts has taught, and how an account starts from that.
//!
//! The account's prior is then a mixture. Nine tenths are the learnt law, with the factor by amount on each of its curves.
//! One tenth is the usual prior, which takes over where the claims show that the account is of another market.

use super::amount_factors::AmountFactors;
use super::law::{CurveScores, Factored, Law, Point};
use super::priors::{CurveKind, CurveShift, Priors};
use super::risks::TypicalRisk;
use crate::error::{Result, ensure};
use crate::numerics::elementary::evenly;
use serde::{Deserialize, Serialize};

/// The c from which a learnt law counts. It is the one that a new study starts with.
pub const USUAL_C: f64 = 3.0;
/// The odds of the learnt law against the usual prior, before the claims are seen.
pub(super) const ODDS_OF_THE_HOUSE: f64 = 9.0;

/// The curves of the learnt law lie on a lattice of its scores, within this many standard deviations.
const SPAN: f64 = 3.0;
const SCORES_OF_C: usize = 13;
const SCORES_OF_RISE: usize = 7;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct HouseCurve {
    /// The number of cedants that it was learnt from.
    pub accounts: usize,
    pub law: Law,
    pub by_amount: AmountFactors,
}

impl HouseCurve {
    pub fn check(&self) -> Result<()> {
        ensure!(self.accounts > 0, "A house curve was learnt from no account.");
        self.law.factored()?;
        self.by_amount.check()
    }
}

/// A house curve that is offered to an account.
#[derive(Debug, Clone, PartialEq)]
pub struct HouseOffer {
    /// The kind of starting curve that the book's accounts had. It is of no use to an account of another kind.
    pub kind: CurveKind,
    pub curve: HouseCurve,
    /// What one unit of the account's currency is worth in that of the factors by amount.
    pub exchange_rate: f64,
}

/// A house curve as one account's grid takes it.
#[derive(Debug, Clone)]
pub(super) struct HouseStart {
    pub offer: HouseOffer,
    pub law: Factored,
    /// How far the account's own starting curve lies from the usual c.
    offset: f64,
}

impl HouseStart {
    /// Takes the offer that suits the risks, if any does.
    pub fn of(offers: &[HouseOffer], risks: &[TypicalRisk]) -> Result<Option<Self>> {
        let suited = offers.iter().find(|offer| offer.kind == TypicalRisk::kind_of(risks));
        let start = |offer: &HouseOffer| {
            Ok(Self { offer: offer.clone(), law: offer.curve.law.factored()?, offset: offset_of(risks) })
        };
        suited.map(start).transpose()
    }

    pub fn curve_shifts(&self) -> Vec<CurveShift> {
        let lattice = evenly(-SPAN, SPAN, SCORES_OF_C)
            .flat_map(|of_c| evenly(-SPAN, SPAN, SCORES_OF_RISE).map(move |of_rise| [of_c, of_rise, 0.0, 0.0]));
        let shift = |scores: Point| CurveShift { is_learnt: true, ..shift_to(self.law.point(scores), self.offset) };
        // The corners have next to no weight.
        lattice.filter(|[of_c, of_rise, ..]| of_c.hypot(*of_rise) < 1.1 * SPAN).map(shift).collect()
    }

    pub fn scores(&self, shift: &CurveShift) -> CurveScores {
        self.law.scores(shift.shift + self.offset, shift.extra_rise)
    }

    /// The factor on the number of claims of an amount in the account's currency.
    pub fn factor_at(&self, amount: f64) -> f64 {
        self.offer.curve.by_amount.at(amount * self.offer.exchange_rate)
    }
}

/// The house curve takes the place of a starting curve that is common to all risks, so a choice of that counts for
/// nothing. The curves of classes and bands keep their distance from it.
pub(super) fn offset_of(risks: &[TypicalRisk]) -> f64 {
    let of_risk = |risk: &TypicalRisk| risk.expected_loss * risk.on_common_curve * (risk.c - USUAL_C);
    risks.iter().map(of_risk).sum::<f64>() / risks.iter().map(|risk| risk.expected_loss).sum::<f64>()
}

/// The shift that takes an account's curves to a point of a law.
pub(super) fn shift_to([c, rise, ..]: Point, offset: f64) -> CurveShift {
    CurveShift { shift: c - offset, extra_rise: rise, ..Priors::default().middle_shift() }
}
