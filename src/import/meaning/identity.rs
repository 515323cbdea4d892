//! Makes one record of the rows that are about one claim, or one location.

use super::placement::RowId;
use super::screening::Reason;
use crate::import::cells::amounts::is_missing;
use crate::import::tables::heading::says;
use crate::import::tables::measure::Measure;
use crate::note::{Cure, Note};
use crate::records::{Records, Role, Valuation};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

/// A claim has a few sections, each with a value. A number with more values than this stands on different claims.
const MOST_VALUES: usize = 4;
/// Or one with more rows at one valuation, unless they all have one date.
const MOST_ROWS: usize = 24;

/// What the rows of one claim have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Line(u32),
    Numbered {
        number: u32,
        cedant: Option<u32>,
        currency: Option<u32>,
        /// Numbers may start again each year.
        time: Option<(i16, i16)>,
    },
}

/// The rows of each key that has several, in the order of the file.
fn groups(rows: usize, key: impl Fn(usize) -> Key) -> Vec<Vec<usize>> {
    let mut by_key: foldhash::HashMap<Key, Vec<usize>> = Default::default();
    (0..rows).for_each(|row| by_key.entry(key(row)).or_default().push(row));
    let mut groups: Vec<Vec<usize>> = by_key.into_values().filter(|rows| rows.len() > 1).collect();
    groups.sort_unstable();
    groups
}

/// For each name of a role, whether it could identify anything.
fn are_real(records: &Records, role: Role) -> Vec<bool> {
    let is_real = |name: &String| {
        !is_missing(name)
            && !name.trim_matches(['0', '9', 'x', 'X']).is_empty()
            && (name.ends_with(|c: char| c.is_ascii_digit()) || !says(name, Sense::Placeholder))
    };
    records
        .labels(role)
        .iter()
        .flat_map(|labels| &labels.names)
        .map(|name| is_real(name) || (name.len() < 4 && name.starts_with('9')))
        .collect()
}

fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = crate::numerics::statistics::sorted(values);
    values.dedup();
    values
}

/// Without the rows that repeat an earlier one.
fn without_repeats(records: &Records, rows: &[usize], merged: &mut BTreeMap<usize, Reason>) -> Vec<usize> {
    let mut first_of: foldhash::HashMap<u64, usize> = Default::default();
    let is_first = |row: &usize| {
        let first = *first_of.entry(records.fingerprints[*row]).or_insert(*row);
        if first != *row {
            merged.insert(*row, Reason::Repeat(records.lines[first]));
        }
        first == *row
    };
    rows.iter().copied().filter(is_first).collect()
}

#[derive(Default)]
pub struct Merged {
    /// The rows that are now part of another.
    pub rows: BTreeMap<usize, Reason>,
    /// For each row that others went into, those whose amounts count.
    pub counted: BTreeMap<RowId, Vec<RowId>>,
    pub note: Option<Note>,
}

pub(super) fn claim_groups(records: &Records) -> (Vec<Vec<usize>>, bool) {
    let mut real = are_real(records, Role::ClaimNumber);
    // A name without a digit may be a way of saying "not given", so it takes a date to bear it out.
    for (real, name) in real.iter_mut().zip(records.labels(Role::ClaimNumber).iter().flat_map(|labels| &labels.names)) {
        *real &= name.contains(|c: char| c.is_ascii_digit())
            || records.has(Role::Date)
            || records.has(Role::Valuation)
            || records.has(Role::Measure);
    }
    let has_valuations = records.has(Role::Valuation);
    // A date may be corrected from one valuation to the next.
    let day = |row: usize| records.date(row).filter(|_| !has_valuations).map_or(0, |date| date.day_of_year());
    let mut times: Vec<Option<(i16, i16)>> =
        (0..records.len()).map(|row| Some((records.year(row)?, day(row)))).collect();
    let number = |row: usize| records.code(Role::ClaimNumber, row).filter(|code| real[*code as usize]);
    for row in (1..records.len()).filter(|row| number(*row) == number(row - 1)) {
        times[row] = times[row].or(times[row - 1]);
    }
    let key = |row: usize| {
        number(row).map_or(Key::Line(records.lines[row]), |number| Key::Numbered {
            number,
            cedant: records.code(Role::Cedant, row),
            currency: records.code(Role::Currency, row),
            time: times[row],
        })
    };
    let is_one_claim = |rows: &Vec<usize>| {
        let count = |role: Role| distinct(rows.iter().filter_map(|row| records.number(role, *row))).len();
        let valuations = count(Role::Valuation).max(1);
        count(Role::SumInsured) <= MOST_VALUES * valuations
            && (rows.len() <= MOST_ROWS * valuations || records.date(rows[0]).is_some())
    };
    let found = groups(records.len(), key);
    if found.iter().all(is_one_claim) {
        (found, true)
    } else {
        (groups(records.len(), |row| Key::Line(records.lines[row])), false)
    }
}

/// The rows of one claim that make up its loss at one valuation: the incurred amount if it is stated, and else all.
/// Increments count with all earlier ones.
fn counted_at(records: &Records, rows: &[usize], valuation: Option<f64>, measures: &[Option<Measure>]) -> Vec<usize> {
    let are_increments = says(records.header(Role::Loss), Sense::Increment);
    let counts = |time: Option<f64>| time == valuation || (are_increments && time < valuation);
    let mut counted: Vec<usize> =
        rows.iter().copied().filter(|row| counts(records.number(Role::Valuation, *row))).collect();
    let is_incurred = |row: &usize| {
        records.code(Role::Measure, *row).is_some_and(|code| measures[code as usize] == Some(Measure::Incurred))
    };
    if counted.iter().any(is_incurred) {
        counted.retain(is_incurred);
    }
    counted
}

fn loss_of(records: &Records, rows: &[usize]) -> f64 {
    rows.iter().filter_map(|row| records.number(Role::Loss, *row)).sum()
}

/// Puts one claim into the first of its rows: at its latest valuation, with the earlier ones as its history.
fn merge_claim(records: &mut Records, group: &[usize], measures: &[Option<Measure>], merged: &mut Merged) {
    let rows = without_repeats(records, group, &mut merged.rows);
    let kept = rows[0];
    let valuation = |row: &usize| records.number(Role::Valuation, *row);
    let times = distinct(rows.iter().filter_map(valuation));
    let latest = times.last().copied();
    let line = records.lines[kept];
    let reason = |row: &usize| if valuation(row) == latest { Reason::PartOf(line) } else { Reason::Superseded(line) };
    merged.rows.extend(rows[1..].iter().map(|row| (*row, reason(row))));
    let at = |time: &f64| Valuation {
        time: *time,
        loss: loss_of(records, &counted_at(records, &rows, Some(*time), measures)),
    };
    let history = times.iter().map(at).collect();
    let counted = counted_at(records, &rows, latest, measures);
    merged.counted.insert(RowId::of(records, kept), counted.iter().map(|row| RowId::of(records, *row)).collect());
    // Sections state either the whole value, or each its own part.
    let values = distinct(counted.iter().filter_map(|row| records.number(Role::SumInsured, *row)));
    records.numbers_mut(Role::Loss)[kept] = loss_of(records, &counted);
    if !values.is_empty() {
        records.numbers_mut(Role::SumInsured)[kept] = values.iter().sum();
    }
    let expenses = distinct(counted.iter().filter_map(|row| records.number(Role::ClaimsExpenses, *row)));
    if !expenses.is_empty() {
        records.numbers_mut(Role::ClaimsExpenses)[kept] = expenses.iter().sum();
    }
    for role in [Role::Paid, Role::Outstanding] {
        if let Some(sum) = counted.iter().filter_map(|row| records.number(role, *row)).reduce(|a, b| a + b) {
            records.numbers_mut(role)[kept] = sum;
        }
    }
    if let Some(own) = records.histories.get_mut(kept) {
        *own = history;
    }
}

pub fn merge_claims(records: &mut Records) -> Merged {
    let mut merged = Merged::default();
    if !records.has(Role::Loss)
        || (!records.has(Role::ClaimNumber) && records.lines.windows(2).all(|pair| pair[0] != pair[1]))
    {
        return merged;
    }
    if records.has(Role::Valuation) {
        let own = |row: usize| {
            Some(Valuation { time: records.number(Role::Valuation, row)?, loss: loss_of(records, &[row]) })
        };
        records.histories = (0..records.len()).map(|row| Vec::from_iter(own(row))).collect();
    }
    let names = records.labels(Role::Measure).into_iter().flat_map(|labels| &labels.names);
    let measures: Vec<Option<Measure>> = names.map(|name| Measure::named(name)).collect();
    let (groups, is_trusted) = claim_groups(records);
    groups.iter().for_each(|group| merge_claim(records, group, &measures, &mut merged));
    let file = &records.file;
    let header = records.header(Role::ClaimNumber);
    let how = if records.has(Role::Valuation) { "at its latest valuation" } else { "with its rows added up" };
    merged.note = if is_trusted {
        let claims = crate::notation::counted(groups.len(), "claim");
        let has_parts = merged.rows.values().any(|reason| !matches!(reason, Reason::Repeat(_)));
        has_parts.then(|| Note::done(format!("{file} has several rows for {claims}. Each counts once, {how}.")))
    } else {
        Some(Note::check(format!(
            "In {file}, \"{header}\" has one number on many different claims, so no rows are merged by it."
        )))
    };
    [Role::Valuation, Role::Measure].into_iter().for_each(|role| records.remove(role));
    merged
}

/// A location that stands once for each peril, with one value, is one risk with the premiums of all.
pub fn merge_locations(records: &mut Records) -> Merged {
    let mut merged = BTreeMap::new();
    let real = are_real(records, Role::Location);
    let is_schedule = records.has(Role::Location) && !records.has(Role::Risks) && !records.has(Role::Upper);
    let key = |row: usize| match records.code(Role::Location, row).filter(|code| real[*code as usize]) {
        Some(number) => Key::Numbered {
            number,
            cedant: records.code(Role::Cedant, row),
            currency: records.code(Role::Currency, row),
            time: None,
        },
        None => Key::Line(records.lines[row]),
    };
    let mut groups = groups(if is_schedule { records.len() } else { 0 }, key);
    // Rows with other values or terms are other buildings or layers. The sites of a policy stay with it.
    groups.retain(|rows| {
        let is_tied = |row: &usize| records.filled(Role::PolicyPremium, *row);
        !rows.iter().any(is_tied)
            && [Role::SumInsured, Role::Deductible, Role::PolicyLimit, Role::Share]
                .iter()
                .all(|role| rows.iter().all(|row| records.number(*role, *row) == records.number(*role, rows[0])))
    });
    let mut counted = BTreeMap::new();
    for group in &groups {
        let rows = without_repeats(records, group, &mut merged);
        counted.insert(RowId::of(records, rows[0]), rows.iter().map(|row| RowId::of(records, *row)).collect());
        merged.extend(rows[1..].iter().map(|row| (*row, Reason::PartOf(records.lines[rows[0]]))));
        for role in [Role::Premium, Role::ExpectedLoss] {
            if let Some(sum) = rows.iter().filter_map(|row| records.number(role, *row)).reduce(|a, b| a + b) {
                records.numbers_mut(role)[rows[0]] = sum;
            }
        }
    }
    let note = (!groups.is_empty()).then(|| {
        Note::done(format!(
            "{} repeats {}. Each is one risk, with the premium of all its rows.",
            records.file,
            crate::notation::counted(groups.len(), "location")
        ))
    });
    Merged { rows: merged, counted, note }
}

/// Without claim numbers, two equal rows may be two claims. In a short listing with dates that is unlikely.
pub fn repeats(records: &Records) -> Option<Note> {
    const SHORT_LISTING: usize = 500;
    let rows: Vec<usize> = (0..records.len())
        .take_while(|_| records.len() <= SHORT_LISTING)
        .filter(|row| records.date(*row).is_some())
        .collect();
    let mut found = BTreeMap::new();
    without_repeats(records, &rows, &mut found);
    let pairs = found.iter().map(|(row, reason)| format!("line {} is {reason}", records.lines[*row]));
    let text =
        format!("In {}, {}. With no claim number to tell, both count.", records.file, crate::notation::listed(pairs));
    (!found.is_empty()).then(|| Note::check(text).cured_by(Cure::SeeData))
}
