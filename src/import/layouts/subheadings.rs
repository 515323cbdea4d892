//! A table under one header, whose rows are grouped by subheadings: a class or a year each.

use crate::import::cells::dates::{year_alone, year_in};
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::import::tables::block::Block;
use crate::import::tables::heading::names_any;
use crate::import::tables::totals::{is_gross, is_net, is_summary, is_total_label};
use crate::records::{Role, TableKind};

/// A longer text is a note.
const LONGEST: usize = 50;

fn subheading(row: &Row) -> Option<Entry> {
    let entry = row.entry(row.cells.iter().position(|cell| !cell.is_empty())?);
    let is_name = !is_value(&entry.text) || year_alone(&entry.text).is_some();
    (row.filled() == 1 && is_name && entry.text.len() <= LONGEST).then_some(entry)
}

/// With the subheadings in a column; or apart, where the groups may not be added up.
pub fn split(block: &Block, kind: TableKind) -> Option<Vec<Block>> {
    let groups = block.body.chunk_by(|_, next| subheading(next).is_none());
    let groups: Vec<(Entry, &[Row])> =
        groups.map(|rows| Some((subheading(&rows[0])?, &rows[1..]))).collect::<Option<_>>()?;
    if groups.iter().filter(|(_, rows)| !rows.is_empty()).count() < 2 {
        return None;
    }
    let names = |roles: &[Role]| block.header.cells.iter().any(|cell| names_any(cell, roles, kind));
    let titles = || groups.iter().filter(|(_, rows)| !rows.is_empty()).map(|(title, _)| title.text.as_str());
    let are_years = titles().all(|title| year_in(title).is_some());
    if titles().any(|title| is_net(title) || is_gross(title) || is_summary(title))
        || (are_years && kind == TableKind::Profile)
    {
        let apart = |(title, rows): &(Entry, &[Row])| Block {
            body: rows.to_vec(),
            label: title.text.clone(),
            outer_label: block.label.clone(),
            ..block.clone()
        };
        return Some(groups.iter().filter(|(_, rows)| !rows.is_empty()).map(apart).collect());
    }
    let role = if are_years { Role::Year } else { Role::Class };
    if names(if are_years { &[Role::Year, Role::Date] } else { &[Role::Class] }) {
        return None;
    }
    let width = block.body.iter().chain([&block.header]).map(|row| row.cells.len()).max()?;
    let with = |row: &Row, last: Entry| Row::of(row.line, (0..width).map(|column| row.entry(column)).chain([last]));
    let mut body = Vec::new();
    for (title, rows) in &groups {
        let name = title
            .clone()
            .reworded(year_in(&title.text).filter(|_| are_years).map_or(title.text.clone(), |year| year.to_string()));
        // One with no rows under it is a note.
        body.extend(block.body.iter().filter(|row| rows.is_empty() && row.origins.contains(&title.origin)).cloned());
        let is_total = |row: &Row| row.cells.iter().any(|cell| is_total_label(cell));
        body.extend(rows.iter().map(|row| with(row, if is_total(row) { Entry::default() } else { name.clone() })));
    }
    Some(vec![Block {
        header: with(&block.header, Entry::default().naming(role.to_string(), role)),
        body,
        ..block.clone()
    }])
}
