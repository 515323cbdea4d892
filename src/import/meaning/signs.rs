//! Listings that come from a ledger, in which a payment has a minus sign.

use crate::error::{Error, Result, Topic};
use crate::import::LossSign;
use crate::note::Note;
use crate::records::{Records, Role, TableKind};

/// A listing of movements has many falls among its rises, but not this many for each.
const NEGATIVE_FOR_EACH_POSITIVE: usize = 3;

/// Makes the losses positive, and with them any other column of losses that is written in the same way.
pub(super) fn turn_signs(records: &mut Records) -> Note {
    for role in [Role::Loss, Role::OriginalLoss, Role::ClaimsExpenses] {
        if role == Role::Loss || records.numbers(role).sum::<f64>() < 0.0 {
            records.numbers_mut(role).iter_mut().for_each(|amount| *amount = 0.0 - *amount);
        }
    }
    Note::done(format!("In {}, losses are written with a minus sign, which is turned.", records.file))
}

/// Asks about a listing whose losses are nearly all negative, as it would be priced as free of claims.
pub fn check_signs(records: &Records, sign: Option<LossSign>) -> Result<()> {
    if records.kind != TableKind::Claims || sign == Some(LossSign::Positive) {
        return Ok(());
    }
    let negative = records.numbers(Role::Loss).filter(|loss| *loss < 0.0).count();
    if negative == 0 {
        return Ok(());
    }
    let positive = records.numbers(Role::Loss).filter(|loss| *loss > 0.0).count();
    if negative <= NEGATIVE_FOR_EACH_POSITIVE * positive {
        return Ok(());
    }
    let losses = if positive == 0 {
        "every loss is".into()
    } else {
        format!("{negative} of {} losses are", negative + positive)
    };
    let text = format!(
        "{}, column \"{}\": {losses} negative{}. How are losses written?",
        records.file,
        records.header(Role::Loss),
        if sign.is_some() { " once the sign is turned" } else { "" }
    );
    Err(Error::Question(Topic::LossSign, text))
}
