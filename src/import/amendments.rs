//! A claim that stands in two tables: one may bring the other up to date, or each may hold a part of its loss.

use super::doubts::{Doubt, Doubts, Standing};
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

fn identity(records: &Records, named_by: Option<Role>, row: usize) -> Option<Identity<'_>> {
    /// A shorter number may only count the rows of its table.
    const SHORTEST_NUMBER: usize = 5;
    let name = named_by.and_then(|role| records.label(role, row));
    let is_numbered = named_by == Some(Role::ClaimNumber) && name.is_some_and(|name| name.len() >= SHORTEST_NUMBER);
    (records.date(row).is_some() || is_numbered).then(|| Identity { day: records.date(row), name })
}

fn twins([one, other]: [&Records; 2], named_by: Option<Role>) -> Vec<Twins> {
    let mut rows: foldhash::HashMap<Identity, usize> =
        (0..one.len()).filter_map(|row| Some((identity(one, named_by, row)?, row))).collect();
    (0..other.len()).filter_map(|row| Some(Twins([rows.remove(&identity(other, named_by, row)?)?, row]))).collect()
}

/// What twins are to each other.
#[derive(Clone, Copy)]
enum Kinship {
    /// Only the row of the first table counts, or that of the second.
    OneCounts(usize),
    Parts,
    Separate,
}

/// Leaves out one of each pair of twins. `side` says which.
fn drop_twins(piece: &mut Piece, twins: &[Twins], side: usize) {
    let mut kept = vec![true; piece.loaded.records.len()];
    twins.iter().for_each(|Twins(rows)| kept[rows[side]] = false);
    piece.retain(&kept, &Reason::InAnotherTable);
}

fn weigh_pair(pair: [&mut Piece; 2], doubts: &mut Doubts) {
    let tables = [&*pair[0].loaded.records, &*pair[1].loaded.records];
    let named_by =
        [Role::ClaimNumber, Role::Insured].into_iter().find(|role| tables.iter().all(|table| table.has(*role)));
    let twins = twins(tables, named_by);
    if twins.is_empty() {
        return;
    }
    // An update is shorter than the listing that it is for. A few claims of one day, without a name, may be chance.
    let shorter = usize::from(tables[1].len() <= tables[0].len());
    let may_be_chance = named_by.is_none() && 3 * twins.len() < tables[shorter].len();
    let mut readings =
        [Kinship::OneCounts(shorter), Kinship::OneCounts(1 - shorter), Kinship::Parts, Kinship::Separate];
    readings.rotate_right(usize::from(may_be_chance));
    let name = |reading: Kinship| match reading {
        Kinship::OneCounts(side) if pair[0].label != pair[1].label => format!("Only that in \"{}\"", pair[side].label),
        Kinship::OneCounts(side) => format!("Only that in the {} table", ["first", "second"][side]),
        Kinship::Parts => "Both, as parts of one loss".into(),
        Kinship::Separate => "Both, as separate claims".into(),
    };
    let doubt =
        Doubt::about(TableKind::Claims, "twins", "Some claims stand in two tables. Which row counts?", Standing::Open);
    let places = [0, 1].into_iter().flat_map(|side| pair[side].loaded.places());
    match readings[doubts.settle(doubt.at(places), readings.map(name))] {
        Kinship::OneCounts(side) => {
            drop_twins(pair[1 - side], &twins, 1 - side);
            // A listing that has been brought up to date stands at the day of the update.
            let day = pair[side].loaded.records.as_at;
            pair[1 - side].records().as_at = day.max(pair[1 - side].loaded.records.as_at);
        }
        Kinship::Parts => {
            for Twins([first, second]) in &twins {
                let part = pair[1].loaded.records.number(Role::Loss, *second).unwrap_or(0.0);
                pair[0].records().numbers_mut(Role::Loss).get_mut(*first).into_iter().for_each(|loss| *loss += part);
            }
            drop_twins(pair[1], &twins, 1);
        }
        Kinship::Separate => {}
    }
}

pub fn weigh_amendments(pieces: &mut [Piece], doubts: &mut Doubts) {
    for later in 1..pieces.len() {
        let (earlier, rest) = pieces.split_at_mut(later);
        earlier.iter_mut().for_each(|piece| weigh_pair([piece, &mut rest[0]], doubts));
    }
}
