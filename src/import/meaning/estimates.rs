//! Keeps the firmest premium of each year, and sets the estimates for the last two years apart.

use super::identity::Merged;
use super::screening::Reason;
use crate::import::Heeds;
use crate::import::cells::firmness::Firmness;
use crate::import::tables::heading::says;
use crate::records::{Records, Role, Values};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

fn firmness_of_rows(records: &Records, heeds: Heeds) -> Vec<Firmness> {
    let is_heeded = |status: &&str| heeds.doubts || status.ends_with('*') || says(status, Sense::PlainFirmness);
    (0..records.len())
        .map(|row| match records.label(Role::Status, row) {
            _ if !records.filled(Role::Premium, row) => Firmness::Estimated,
            status => status.filter(is_heeded).map_or(Firmness::Unmarked, Firmness::of),
        })
        .collect()
}

/// The years after the last that has a firm premium, from the latest back.
pub fn estimated_years(records: &Records) -> Vec<i16> {
    let rows = firmness_of_rows(records, Heeds::default()).into_iter().enumerate();
    let mut firmest = BTreeMap::new();
    for (year, firmness) in rows.filter_map(|(row, firmness)| Some((records.year(row)?, firmness))) {
        firmest.entry(year).and_modify(|best| *best = firmness.max(*best)).or_insert(firmness);
    }
    firmest.into_iter().rev().take_while(|(_, firmness)| *firmness <= Firmness::Revised).map(|(year, _)| year).collect()
}

pub fn settle_estimates(records: &mut Records, heeds: Heeds) -> Merged {
    if !records.has(Role::Status) && !records.has(Role::EstimatedPremium) {
        return Merged::default();
    }
    let firmness = firmness_of_rows(records, heeds);
    let key = |row: usize| {
        (records.year(row), [Role::Class, Role::Cedant, Role::Currency].map(|role| records.code(role, row)))
    };
    let mut firmest = BTreeMap::new();
    for row in 0..records.len() {
        let best = firmest.entry(key(row)).or_insert(row);
        if firmness[row] > firmness[*best] {
            *best = row;
        }
    }
    let replaced =
        (0..records.len()).map(|row| (row, firmest[&key(row)])).filter(|(row, best)| firmness[*row] < firmness[*best]);
    let rows = replaced.map(|(row, best)| (row, Reason::Superseded(records.lines[best]))).collect();
    let last = (0..records.len()).filter_map(|row| records.year(row)).max();
    // The running year may be an estimate too.
    let is_coming = |row: usize| firmness[row] <= Firmness::Revised && records.year(row).map(|year| year + 1) >= last;
    let amount = |row: usize| {
        records.number(Role::Premium, row).or(records.number(Role::EstimatedPremium, row)).unwrap_or(f64::NAN)
    };
    let [past, coming] = [false, true].map(|wanted| {
        (0..records.len()).map(|row| if is_coming(row) == wanted { amount(row) } else { f64::NAN }).collect()
    });
    let header =
        records.header(if records.has(Role::EstimatedPremium) { Role::EstimatedPremium } else { Role::Premium }).into();
    records.set(Role::Premium, records.header(Role::Premium).into(), Values::Numbers(past));
    records.set(Role::EstimatedPremium, header, Values::Numbers(coming));
    records.remove(Role::Status);
    Merged { rows, ..Merged::default() }
}
