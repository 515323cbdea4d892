//! Rows of one day and one insured may be the parts of one loss, its valuations, or separate claims.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::identity::claim_groups;
use crate::import::meaning::one_table::Account;
use crate::import::meaning::screening::Reason;
use crate::import::tables::heading::says;
use crate::records::{Labels, Records, Role, Values};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;
use std::hash::Hash;

/// Where this share of the rows comes in groups, the listing is laid out so, and it is no chance.
const USUAL: f64 = 0.25;

/// What the rows of a group are to each other.
#[derive(Clone, Copy, PartialEq)]
enum Kinship {
    Separate,
    Parts,
    /// A column says of each row when it was valued, or whether it is paid or outstanding.
    Stages,
    LastCounts,
    FirstCounts,
}

impl Kinship {
    fn name(self) -> &'static str {
        match self {
            Self::Separate => "Separate claims",
            Self::Parts => "Parts of one loss: add them",
            Self::Stages => "One claim, at several stages",
            Self::LastCounts => "One claim: the last row counts",
            Self::FirstCounts => "One claim: the first row counts",
        }
    }
}

pub(super) fn groups_by<K: Hash + Eq>(records: &Records, key: impl Fn(usize) -> Option<K>) -> Vec<Vec<usize>> {
    let mut by_key: foldhash::HashMap<K, Vec<usize>> = Default::default();
    (0..records.len())
        .filter_map(|row| Some((key(row)?, row)))
        .for_each(|(key, row)| by_key.entry(key).or_default().push(row));
    let mut groups: Vec<Vec<usize>> = by_key.into_values().filter(|rows| rows.len() > 1).collect();
    groups.sort_unstable();
    groups
}

fn other_labels(records: &Records) -> impl Iterator<Item = &Labels> {
    records
        .others
        .iter()
        .filter_map(|(_, values)| if let Values::Labels(labels) = values { Some(labels) } else { None })
}

fn share_in(groups: &[Vec<usize>], records: &Records) -> f64 {
    groups.iter().map(Vec::len).sum::<usize>() as f64 / records.len() as f64
}

/// The chance that a claim shares its day with another, if all fall evenly over the listing's time.
fn chance_of_sharing(records: &Records) -> f64 {
    let times = || (0..records.len()).filter_map(|row| records.time(row));
    let days = 365.0 * (times().fold(f64::MIN, f64::max) - times().fold(f64::MAX, f64::min));
    -(-(records.len() as f64) / days.max(1.0)).exp_m1()
}

/// Whether far more rows share their day than chance would have it.
pub(super) fn come_in_groups(records: &Records, by_day: &[Vec<usize>]) -> bool {
    share_in(by_day, records) >= USUAL + 2.0 * chance_of_sharing(records)
}

/// The rows of one day that share an insured, or another name that few rows share. Without any name, the day alone
/// tells, but only where sharing it is usual or the amounts are equal.
fn likely_groups(records: &Records) -> Vec<Vec<usize>> {
    let by_name = |names: &Labels| {
        groups_by(records, |row| {
            records
                .date(row)
                .map(|day| day.to_string())
                .or(records.year(row).map(|year| year.to_string()).filter(|_| !records.has(Role::Date)))
                .zip(names.codes[row])
        })
    };
    let names_few = |labels: &&Labels| 6 * labels.names.len() >= records.len() && labels.names.len() > 3;
    let names = records
        .labels(Role::Insured)
        .filter(|names| names.names.len() > 3)
        .into_iter()
        .chain(other_labels(records).filter(names_few));
    let by_day = || {
        Some(groups_by(records, |row| records.date(row))).filter(|groups| {
            come_in_groups(records, groups)
                && !records.has(Role::Insured)
                && 2 * records.labels_in_use(Role::Event).len() < groups.len()
        })
    };
    let by_amount =
        || groups_by(records, |row| records.date(row).zip(records.number(Role::Loss, row).map(f64::to_bits)));
    names.map(by_name).find(|groups| !groups.is_empty()).or_else(by_day).unwrap_or_else(by_amount)
}

impl Scales<'_> {
    pub(super) fn weigh_repeats(&mut self, records: &mut Records, account: &mut Account) {
        let has_stages = records.has(Role::Valuation) || records.has(Role::Measure);
        let is_told =
            (has_stages && records.has(Role::ClaimNumber)) || records.lines.windows(2).any(|pair| pair[0] == pair[1]);
        let is_own_file = records.roles().all(|role| records.has_own_name(role)) && records.others.is_empty();
        if is_told || is_own_file || !records.has(Role::Loss) {
            return;
        }
        let mut numbered = if records.has(Role::ClaimNumber) { claim_groups(records).0 } else { Vec::new() };
        numbered.retain(|rows| rows.iter().any(|row| records.fingerprints[*row] != records.fingerprints[rows[0]]));
        let likely = Some(likely_groups(records)).filter(|groups| {
            groups.iter().any(|rows| {
                rows.iter().any(|row| {
                    !records.has(Role::ClaimNumber)
                        || records.code(Role::ClaimNumber, *row) != records.code(Role::ClaimNumber, rows[0])
                })
            })
        });
        let are_numbered = likely.is_none();
        let has_parts_by_number = !are_numbered && !numbered.is_empty();
        let groups = likely.unwrap_or(numbered);
        if groups.is_empty() {
            return;
        }
        let has_sections = other_labels(records)
            .chain([Role::Class, Role::Cause, Role::Description].into_iter().filter_map(|role| records.labels(role)))
            .any(|labels| {
                labels.names.len() < 20 && labels.names.iter().filter(|name| says(name, Sense::Section)).count() > 1
            });
        let is_usual = share_in(&groups, records) >= USUAL;
        let are_equal = groups
            .iter()
            .all(|rows| rows.iter().all(|row| records.number(Role::Loss, *row) == records.number(Role::Loss, rows[0])));
        let mut readings = vec![Kinship::Separate, Kinship::Parts, Kinship::LastCounts, Kinship::FirstCounts];
        if are_equal && is_usual && !has_parts_by_number {
            readings.swap(0, 2);
        } else if has_stages && is_usual {
            readings = vec![Kinship::Stages, Kinship::Separate];
        } else if are_numbered || has_sections || (is_usual && !are_equal) {
            readings.swap(0, 1);
        }
        readings.retain(|reading| !are_equal || *reading != Kinship::FirstCounts);
        let is_settled = has_sections && (are_numbered || records.has(Role::Insured)) && !are_equal;
        let text = format!(
            "Some rows have one {}. What are they?",
            if are_numbered {
                "claim number"
            } else if records.has(Role::Insured) {
                "date and one insured"
            } else {
                "date"
            }
        );
        let places = groups.iter().flatten().map(|row| self.place_of_line(account, records.lines[*row]));
        let doubt = Doubt::about(records.kind, "repeats", text, Standing::settled_if(is_settled)).at(places);
        match readings[self.doubts.settle(doubt, readings.iter().map(|reading| reading.name()))] {
            Kinship::Separate if are_numbered => records.remove(Role::ClaimNumber),
            Kinship::Parts | Kinship::Stages if !are_numbered => number_alike(records, &groups),
            Kinship::Separate | Kinship::Parts | Kinship::Stages => {}
            Kinship::LastCounts => keep_one(records, account, &groups, |rows| rows[rows.len() - 1]),
            Kinship::FirstCounts => keep_one(records, account, &groups, |rows| rows[0]),
        }
    }
}

/// Gives the rows of each group the claim number of its first, by which they are merged.
fn number_alike(records: &mut Records, groups: &[Vec<usize>]) {
    let by_line = || Labels {
        names: records.lines.iter().map(|line| format!("line {line}")).collect(),
        codes: (0..records.len() as u32).map(Some).collect(),
    };
    let mut numbers = records.labels(Role::ClaimNumber).cloned().unwrap_or_else(by_line);
    for rows in groups {
        rows.iter().for_each(|row| numbers.codes[*row] = numbers.codes[rows[0]]);
    }
    records.set(Role::ClaimNumber, records.header(Role::ClaimNumber).into(), Values::Labels(numbers));
}

pub(super) fn keep_one(
    records: &mut Records,
    account: &mut Account,
    groups: &[Vec<usize>],
    pick: impl Fn(&[usize]) -> usize,
) {
    let mut gone = BTreeMap::new();
    for rows in groups {
        let kept = pick(rows);
        gone.extend(rows.iter().filter(|row| **row != kept).map(|row| (*row, Reason::Superseded(records.lines[kept]))));
    }
    account.leave_out(records, gone);
}
