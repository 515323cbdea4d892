//! A claim that stands in two tables: one may bring the other up to date, or each may hold a part of its loss.

use super::doubts::{Doubt, Doubts, Place, Standing};
use super::meaning::join::Piece;
use super::meaning::screening::Reason;
use crate::records::{Records, Role, TableKind};
use jiff::civil::Date;

/// What a claim is known by in another table: its day, and its number or else its insured.
#[derive(PartialEq, Eq, Hash)]
struct Identity<'a> {
    day: Option<Date>,
    name: Option<&'a str>,
}

/// The rows of one claim in two tables.
#[derive(Clone, Copy)]
struct Twins([usize; 2]);

fn twins(one: &Records, other: &Records) -> Vec<Twins> {
    let role = [Role::ClaimNumber, Role::Insured].into_iter().find(|role| one.has(*role) && other.has(*role));
    fn identity(records: &Records, role: Option<Role>, row: usize) -> Option<Identity<'_>> {
        let name = role.and_then(|role| records.label(role, row));
        (records.date(row).is_some() || (role == Some(Role::ClaimNumber) && name.is_some_and(|name| name.len() > 4)))
            .then(|| Identity { day: records.date(row), name })
    }
    let mut rows: foldhash::HashMap<Identity, usize> =
        (0..one.len()).filter_map(|row| Some((identity(one, role, row)?, row))).collect();
    (0..other.len()).filter_map(|row| Some(Twins([rows.remove(&identity(other, role, row)?)?, row]))).collect()
}

/// Leaves out one of each pair of twins. `side` says which.
fn drop_twins(piece: &mut Piece, twins: &[Twins], side: usize) {
    let mut kept = vec![true; piece.loaded.records.len()];
    twins.iter().for_each(|Twins(rows)| kept[rows[side]] = false);
    piece.retain(&kept, &Reason::InAnotherTable);
}

fn weigh_pair(pair: [&mut Piece; 2], doubts: &mut Doubts) {
    let twins = twins(&pair[0].loaded.records, &pair[1].loaded.records);
    if twins.is_empty() {
        return;
    }
    // An update is shorter than the listing that it is for.
    let shorter = usize::from(pair[1].loaded.records.len() <= pair[0].loaded.records.len());
    let counts = |side: usize| format!("Only that in \"{}\"", pair[side].label);
    let readings =
        [counts(shorter), counts(1 - shorter), "Both, as parts of one loss".into(), "Both, as separate claims".into()];
    let placements = pair.iter().flat_map(|piece| &piece.loaded.placements);
    let places = placements.map(|placement| Place { sheet: placement.sheet.clone(), area: placement.area });
    let doubt =
        Doubt::about(TableKind::Claims, "twins", "Some claims stand in two tables. Which row counts?", Standing::Open);
    match doubts.settle(doubt.at(places), readings) {
        0 => drop_twins(pair[1 - shorter], &twins, 1 - shorter),
        1 => drop_twins(pair[shorter], &twins, shorter),
        2 => {
            for Twins([first, second]) in &twins {
                let part = pair[1].loaded.records.number(Role::Loss, *second).unwrap_or(0.0);
                pair[0].records().numbers_mut(Role::Loss).get_mut(*first).into_iter().for_each(|loss| *loss += part);
            }
            drop_twins(pair[1], &twins, 1);
        }
        _ => {}
    }
}

pub fn weigh_amendments(pieces: &mut [Piece], doubts: &mut Doubts) {
    for later in 1..pieces.len() {
        let (earlier, rest) = pieces.split_at_mut(later);
        earlier.iter_mut().for_each(|piece| weigh_pair([piece, &mut rest[0]], doubts));
    }
}
