//! A column that marks some rows may mark another line of business, or rows to leave out.

use super::Scales;
use super::labels::{MOST_VALUES, Sorting, are_lines_of_business};
use super::repeats::{come_in_groups, groups_by};
use crate::import::cells::prose::amounts_in;
use crate::import::cells::value::is_value;
use crate::import::doubts::{Doubt, Standing, quoting};
use crate::import::meaning::figures::data_rows;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::one_table::Account;
use crate::import::meaning::screening::Reason;
use crate::import::tables::heading::{says, senses_of};
use crate::import::tables::remarks::has_name;
use crate::notation::amount;
use crate::records::{Labels, Records, Role, TableKind, Values};
use crate::vocabulary::{Sense, words};
use std::collections::{BTreeMap, BTreeSet};

/// The columns without a role that could sort the rows: those of words, and those of flags such as 0 and 1.
pub fn label_columns(mapping: &Mapping) -> Vec<usize> {
    let layout = mapping.layout;
    let rows = data_rows(layout);
    let sorts = |column: &usize| {
        let cells: BTreeSet<&str> = rows.iter().map(|row| row.cell(*column)).collect();
        let is_flag = cells.iter().all(|cell| cell.len() <= 1);
        let names_each_row = cells.len() == rows.len() && !layout.is_whole();
        (is_flag || 2 * cells.iter().filter(|cell| is_value(cell)).count() < cells.len()) && !names_each_row
    };
    mapping
        .free_columns()
        .filter(|column| mapping.terms.iter().all(|term| term.column != *column))
        .filter(sorts)
        .collect()
}

/// Whether a table has one row for each year or band, so that no label can sort its rows.
fn has_single_rows(records: &Records) -> bool {
    let role = if records.kind == TableKind::Premiums { Role::Year } else { Role::Upper };
    let distinct: BTreeSet<_> = (0..records.len())
        .map(|row| (records.number(role, row).map(f64::to_bits), records.code(Role::Class, row)))
        .collect();
    4 * distinct.len() > 3 * records.len()
}

/// The losses that a note about one claim could give it: each sum that it mentions, and the loss with or without that.
fn restated_losses(records: &Records, rows: &[usize], note: &str) -> Vec<f64> {
    let Some(loss) = records.number(Role::Loss, rows[0]).filter(|_| rows.len() == 1) else { return Vec::new() };
    let sums = amounts_in(note).filter(|sum| (0.05..20.0).contains(&(sum / loss)) && *sum != loss).take(3);
    sums.flat_map(|sum| [sum, loss - sum, loss + sum]).filter(|restated| *restated > 0.0).collect()
}

/// Whether a label differs among the rows of most claims, as the kind of a booking does, and so sorts no claims.
fn tells_rows_of_a_claim_apart(records: &Records, labels: &Labels) -> bool {
    let groups = groups_by(records, |row| records.date(row));
    let mixed = groups.iter().filter(|rows| rows.iter().any(|row| labels.codes[*row] != labels.codes[rows[0]]));
    come_in_groups(records, &groups) && 2 * mixed.count() > groups.len()
}

impl Scales<'_> {
    pub(super) fn weigh_marked_rows(&mut self, records: &mut Records, account: &mut Account) {
        if records.kind != TableKind::Claims && has_single_rows(records) {
            return;
        }
        let described = [Role::Cause, Role::Description, Role::Insured]
            .into_iter()
            .filter_map(|role| Some((records.header(role), records.labels(role)?, true)));
        let others = records.others.iter().filter_map(|(header, values)| match values {
            Values::Labels(labels) => Some((header.as_str(), labels, false)),
            _ => None,
        });
        let mut gone = BTreeMap::new();
        for (header, labels, has_role) in described.chain(others) {
            let reason = Reason::NotCovered(format!("by its \"{header}\""));
            gone.extend(
                self.rows_marked_by(records, header, labels, has_role).into_iter().map(|row| (row, reason.clone())),
            );
        }
        gone.extend(self.claims_in_remarks(records, account));
        if gone.len() < records.len() {
            account.leave_out(records, gone);
        }
    }

    /// A filter hides rows that are as real as the others, but a row may also be hidden because it does not count.
    pub(in crate::import::meaning) fn weigh_hidden_rows(
        &mut self,
        records: &mut Records,
        account: &mut Account,
        hidden: &BTreeSet<u32>,
    ) {
        let rows: Vec<usize> = (0..records.len())
            .take_while(|_| !hidden.is_empty())
            .filter(|row| hidden.contains(&(records.lines[*row] - 1)))
            .collect();
        if rows.is_empty() || rows.len() == records.len() {
            return;
        }
        let text = format!("Do the hidden rows of the {} count?", records.kind.to_string().to_lowercase());
        let places = rows.iter().map(|row| self.place_of_line(account, records.lines[*row]));
        if self.doubts.settle(Doubt::about(records.kind, "hidden-rows", text, Standing::Open).at(places), ["Yes", "No"])
            == 1
        {
            account.leave_out(
                records,
                rows.into_iter().map(|row| (row, Reason::NotCovered("as it is hidden".into()))).collect(),
            );
        }
    }

    fn rows_marked_by(&mut self, records: &Records, header: &str, labels: &Labels, has_role: bool) -> Vec<usize> {
        let codes: Vec<Option<u32>> = labels.codes.iter().copied().collect::<BTreeSet<_>>().into_iter().collect();
        let values: Vec<&str> = codes.iter().map(|code| code.map_or("", |code| &labels.names[code as usize])).collect();
        let is_sparse = 2 * labels.codes.iter().flatten().count() < labels.codes.len();
        let is_descriptive = has_role || (senses_of(header).has(Sense::Descriptive) && !are_lines_of_business(&values));
        let is_harmless = |value: &&str| {
            senses_of(value).has_any(&[
                Sense::Section,
                Sense::Settlement,
                Sense::Paid,
                Sense::Outstanding,
                Sense::PropertyClass,
                Sense::Actual,
                Sense::Revised,
                Sense::Estimated,
            ])
        };
        let describes = [Sense::Peril, Sense::Section]
            .into_iter()
            .any(|sense| values.iter().filter(|value| says(value, sense)).count() > 1);
        let could_sort = (values.len() <= MOST_VALUES && 2 * values.len() <= records.len()) || is_sparse;
        let is_mentioned = !has_role && self.remarks.restricts(header);
        let is_explained = || {
            is_descriptive
                || describes
                || values.iter().all(is_harmless)
                || tells_rows_of_a_claim_apart(records, labels)
        };
        let is_unexplained = could_sort && (is_mentioned || !is_explained());
        let alarms: &[Sense] = match records.kind {
            _ if is_descriptive || !could_sort => &[Sense::Dropped],
            TableKind::Claims => &[Sense::Dropped, Sense::OtherLine, Sense::Catastrophe],
            _ => &[Sense::Dropped, Sense::OtherLine, Sense::Ceded, Sense::Gross],
        };
        let subject = format!("rows-by-{}", words(header).join("-"));
        let text = format!(
            "By \"{header}\", which rows of the {} does the treaty cover?",
            records.kind.to_string().to_lowercase()
        );
        let column = self.layout.headings.iter().position(|heading| heading.name == header);
        let doubt = Doubt::about(records.kind, &subject, text, Standing::Open)
            .at(column.and_then(|column| self.place_of_column(column)));
        let out = Sorting { values, alarms, is_unexplained }.settle(doubt, self.remarks, self.doubts);
        let out: BTreeSet<Option<u32>> = out.into_iter().map(|value| codes[value]).collect();
        (0..records.len()).filter(|row| out.contains(&labels.codes[*row])).collect()
    }

    /// A note that names a claim may say that it does not count, or give its loss anew.
    fn claims_in_remarks(&mut self, records: &mut Records, account: &Account) -> Vec<(usize, Reason)> {
        let is_named_by = |records: &Records, row: usize, sentence: &String| {
            [Role::ClaimNumber, Role::Insured]
                .into_iter()
                .filter_map(|role| records.label(role, row))
                .any(|name| name.len() > 4 && has_name(sentence, name))
        };
        let mut gone = Vec::new();
        for (sentence, number) in self.remarks.all().filter(|_| self.layout.is_whole()).zip(1..) {
            let rows: Vec<usize> = (0..records.len()).filter(|row| is_named_by(records, *row, sentence)).collect();
            if rows.is_empty() || rows.len() == records.len() {
                continue;
            }
            let text = quoting(sentence, "Do the claims that it names count?");
            let places = rows.iter().map(|row| self.place_of_line(account, records.lines[*row]));
            let doubt = Doubt::about(records.kind, &format!("note-{number}"), text, Standing::Open).at(places);
            let restated = restated_losses(records, &rows, sentence);
            let readings = ["Yes".into(), "No".into()]
                .into_iter()
                .chain(restated.iter().map(|loss| format!("Yes, at {}", amount(*loss))));
            match self.doubts.settle(doubt, readings) {
                0 => {}
                1 => gone.extend(rows.into_iter().map(|row| (row, Reason::NotCovered("by a note".into())))),
                taken => records.numbers_mut(Role::Loss)[rows[0]] = restated[taken - 2],
            }
        }
        gone
    }
}
