//! Listings that come from a ledger, in which a payment has a minus sign.

use super::join::Piece;
use crate::error::{Error, Result, Topic};
use crate::note::Note;
use crate::records::{Records, Role};

/// A listing of movements has many falls among its rises, but not this many for each.
const NEGATIVE_FOR_EACH_POSITIVE: usize = 3;
/// One table of several needs so many negative losses to be asked about, as a few may be its only recoveries.
const LEAST_OF_A_PART: usize = 3;

/// Makes the losses of a table positive if they add up to less than nothing, and likewise its other columns of losses.
pub(super) fn turn_signs(records: &mut Records) -> Option<Note> {
    let is_negative = |records: &Records, role: Role| records.numbers(role).sum::<f64>() < 0.0;
    if !is_negative(records, Role::Loss) {
        return None;
    }
    for role in [Role::Loss, Role::OriginalLoss, Role::ClaimsExpenses] {
        if is_negative(records, role) {
            records.numbers_mut(role).iter_mut().for_each(|amount| *amount = 0.0 - *amount);
        }
    }
    Some(Note::done(format!("In {}, losses are written with a minus sign, which is turned.", records.file)))
}

/// Asks about a listing, or one of its tables, whose losses are nearly all negative: it would count as free of claims.
pub fn check_signs(pieces: &[Piece]) -> Result<()> {
    let all: Vec<&Records> = pieces.iter().map(|piece| &*piece.loaded.records).collect();
    check_together(&all, 1, "")?;
    pieces.iter().zip(&all).filter(|_| all.len() > 1).try_for_each(|(piece, records)| {
        check_together(&[records], LEAST_OF_A_PART, &format!(" in \"{}\"", piece.label))
    })
}

fn check_together(tables: &[&Records], least: usize, place: &str) -> Result<()> {
    let losses = || tables.iter().flat_map(|records| records.numbers(Role::Loss));
    let negative = losses().filter(|loss| *loss < 0.0).count();
    if negative < least {
        return Ok(());
    }
    let losses = match losses().filter(|loss| *loss > 0.0).count() {
        0 => "every loss is".into(),
        positive if negative > NEGATIVE_FOR_EACH_POSITIVE * positive => {
            format!("{negative} of {} losses are", negative + positive)
        }
        _ => return Ok(()),
    };
    let column = tables[0].header(Role::Loss);
    let text = format!("{}, column \"{column}\": {losses} negative{place}. How are losses written?", tables[0].file);
    Err(Error::Question(Topic::LossSign, text))
}
