//! Turns a table as a cedant lays it out into tables with one header row and one record a row.
//!
//! Rows that come from one claim get one line, by which the next stage knows them.

use super::block::{Block, years_across};
use super::synonyms::{INDEX, Measure, names_any, says};
use super::totals::{is_net, is_total_label};
use crate::import::cells::dates;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};

/// The parts of one loss.
const SECTIONS: &str = "damage interruption building buildings contents stock pd md bi dommages exploitation pe sach bu betriebsunterbrechung";

const PREMIUM: &str = "premium premiums gnpi epi gwp income prime primes assiette pramie pramien beitrag beitrage";

/// `None` for a table that is tidy already.
pub fn reshaped(block: &Block, kind: TableKind) -> Option<Vec<Block>> {
    match kind {
        TableKind::Claims if is_yearly_series(block) => None,
        TableKind::Claims => {
            let filled = with_claims_filled_in(block);
            let block = filled.as_ref().unwrap_or(block);
            claims_by_group(block).or(filled.clone().map(|block| vec![block]))
        }
        TableKind::Profile => {
            let banded = with_band_edges(block);
            let block = banded.as_ref().unwrap_or(block);
            Groups::above(block, kind).map(|groups| groups.apart(block)).or(banded.clone().map(|block| vec![block]))
        }
        _ => by_year(block, kind).map(|block| vec![block]).or_else(|| Some(Groups::above(block, kind)?.apart(block))),
    }
}

/// Premiums or an index with the years across the columns, which could pass for a claim and its valuations.
pub fn is_yearly_series(block: &Block) -> bool {
    let names_claims = |header: &String| names_any(header, &[Role::ClaimNumber, Role::Date], TableKind::Claims);
    let names_series = |text: &str| says(text, PREMIUM) || says(text, INDEX);
    let rows = block.above.iter().chain([&block.header]).chain(&block.body);
    !block.header.cells.iter().any(names_claims)
        && [TableKind::Premiums, TableKind::Index].into_iter().any(|kind| by_year(block, kind).is_some())
        && rows.flat_map(|row| &row.cells).any(|cell| names_series(cell))
}

fn claims_by_group(block: &Block) -> Option<Vec<Block>> {
    let mut groups = Groups::above(block, TableKind::Claims).or_else(|| Groups::by_valuation(block))?;
    let all = |test: &dyn Fn(&str) -> bool| groups.labels.iter().all(|label| test(label));
    if all(&|label| dates::valuation(label).is_some()) {
        Some(vec![groups.stacked(block, "Valuation date")])
    } else if all(&|label| says(label, SECTIONS) || is_total_label(label)) {
        // The cedant's own sum stands for its parts.
        if groups.labels.iter().any(|label| is_total_label(label)) {
            groups.labels.retain(|label| is_total_label(label));
        }
        Some(vec![groups.stacked(block, "Section")])
    } else {
        groups.labels.iter().any(|label| is_net(label)).then(|| groups.apart(block))
    }
}

/// Columns that repeat under several labels, beside those that all labels share.
struct Groups {
    labels: Vec<String>,
    /// Each column's label, if it has one, and its own name.
    columns: Vec<(Option<String>, String)>,
    /// The rows above the header that are left.
    titles: Vec<Row>,
}

impl Groups {
    fn new(mut columns: Vec<(Option<String>, String)>, titles: &[Row]) -> Option<Self> {
        let all = columns.clone();
        for (label, name) in &mut columns {
            let repeats =
                all.iter().any(|(other, same)| other.is_some() && other != label && same.eq_ignore_ascii_case(name));
            label.take_if(|_| !repeats || name.is_empty());
        }
        let mut labels: Vec<String> = Vec::new();
        for label in columns.iter().filter_map(|(label, _)| label.as_ref()) {
            if !labels.contains(label) {
                labels.push(label.clone());
            }
        }
        (labels.len() > 1).then(|| Self { labels, columns, titles: titles.into() })
    }

    /// With the labels in the row above the header, each over its first column.
    fn above(block: &Block, kind: TableKind) -> Option<Self> {
        let (upper, titles) =
            block.above.split_last().filter(|(upper, _)| upper.filled() > 1 && upper.line + 2 >= block.header.line)?;
        let mut label = None;
        let column = |(column, name): (usize, &String)| {
            label = Some(upper.cell(column)).filter(|cell| !cell.is_empty()).or(label);
            (label.map(String::from), name.clone())
        };
        let mut groups = Self::new(block.header.cells.iter().enumerate().map(column).collect(), titles)?;
        // In "Premium: total, mean" the upper row names the column.
        let is_role = |label: &String| {
            !is_total_label(label)
                && !says(label, SECTIONS)
                && names_any(label, kind.roles(), kind)
                && dates::valuation(label).is_none()
        };
        if groups.labels.iter().any(is_role) {
            return None;
        }
        for (column, (label, name)) in groups.columns.iter_mut().enumerate() {
            if label.is_none()
                && !upper.cell(column).is_empty()
                && !groups.labels.iter().any(|known| known == upper.cell(column))
            {
                *name = format!("{} {name}", upper.cell(column));
            }
        }
        Some(groups)
    }

    /// With a date or a year in each header, as in "Incurred 31.12.2023".
    fn by_valuation(block: &Block) -> Option<Self> {
        let split = |header: &String| {
            let (name, date) = header.split_at(header.find(|c: char| c.is_ascii_digit()).unwrap_or(header.len()));
            let name = name.trim_end_matches([' ', '(']);
            match dates::valuation(date) {
                Some(time) if time > 1800.0 => (
                    Some(date.trim_end_matches(')').into()),
                    if name.len() <= "as at".len() && Measure::named(name).is_none() { "Incurred" } else { name }
                        .into(),
                ),
                _ => (None, header.clone()),
            }
        };
        let mut groups = Self::new(block.header.cells.iter().map(split).collect(), &block.above)?;
        for ((label, name), header) in groups.columns.iter_mut().zip(&block.header.cells) {
            if label.is_none() {
                name.clone_from(header);
            }
        }
        // "Paid in 2023" is a movement, and no valuation.
        groups
            .columns
            .iter()
            .all(|(label, name)| label.is_none() || !name.to_lowercase().ends_with(" in"))
            .then_some(groups)
    }

    /// The column of each name under a label: first the shared ones, then those of the first label.
    fn columns_of(&self, label: &str) -> Vec<(String, Option<usize>)> {
        let mut found: Vec<(String, Option<usize>)> = Vec::new();
        for (column, (own, name)) in self.columns.iter().enumerate() {
            let under_label = || {
                self.columns
                    .iter()
                    .position(|(other, same)| other.as_deref() == Some(label) && same.eq_ignore_ascii_case(name))
            };
            if own.is_none() {
                found.push((name.clone(), Some(column)));
            } else if !found.iter().any(|(known, _)| known.eq_ignore_ascii_case(name)) {
                found.push((name.clone(), under_label()));
            }
        }
        found
    }

    /// The table of one label, without the rows that have nothing under it.
    fn of_label(&self, block: &Block, label: &str) -> Block {
        let columns = self.columns_of(label);
        let has_cells = |row: &&Row| {
            self.columns
                .iter()
                .enumerate()
                .any(|(column, (own, _))| own.as_deref() == Some(label) && !row.cell(column).is_empty())
        };
        let entry = |row: &Row, column: Option<usize>| column.map(|column| row.entry(column)).unwrap_or_default();
        let pick = |row: &Row| Row::of(row.line, columns.iter().map(|(_, column)| entry(row, *column)));
        let is_hidden = |at: &usize| columns[*at].1.is_some_and(|column| block.hidden_columns.contains(&column));
        Block {
            above: self.titles.iter().map(Row::as_title).collect(),
            header: Row::of(
                block.header.line,
                columns.iter().map(|(name, column)| entry(&block.header, *column).reworded(name)),
            ),
            body: block.body.iter().filter(has_cells).map(pick).collect(),
            hidden_columns: (0..columns.len()).filter(is_hidden).collect(),
            label: label.into(),
        }
    }

    fn apart(&self, block: &Block) -> Vec<Block> {
        self.labels.iter().map(|label| self.of_label(block, label)).collect()
    }

    /// One table, with the labels in a column of their own.
    fn stacked(&self, block: &Block, header: &str) -> Block {
        let mut parts = self.apart(block);
        let mut body = Vec::new();
        for part in &mut parts {
            part.body.iter_mut().for_each(|row| row.cells.push(part.label.clone()));
            body.append(&mut part.body);
        }
        body.sort_by_key(|row| row.line);
        let mut whole = Block { body, label: block.label.clone(), ..parts.swap_remove(self.labels.len() - 1) };
        whole.header.cells.push(header.into());
        whole
    }
}

/// Where a claim has a row each for paid, outstanding and incurred, only the first says which claim it is.
fn with_claims_filled_in(block: &Block) -> Option<Block> {
    let measure = (1..block.header.cells.len()).find(|column| Measure::fill(block.column(*column)))?;
    let mut block = block.clone();
    for at in 1..block.body.len() {
        let (before, rest) = block.body.split_at_mut(at);
        let above = &before[at - 1];
        let row = &mut rest[0];
        let repeats = |column: usize| row.cell(column).is_empty() || row.cell(column) == above.cell(column);
        if Measure::named(row.cell(measure)).is_some()
            && Measure::named(above.cell(measure)).is_some()
            && (0..measure).all(repeats)
        {
            row.cells[..measure].clone_from_slice(&above.cells[..measure]);
            row.origins[..measure].copy_from_slice(&above.origins[..measure]);
            row.line = above.line;
        }
    }
    Some(block)
}

/// A band over two cells, or three with a dash between, under one header.
fn with_band_edges(block: &Block) -> Option<Block> {
    let header = &block.header;
    let is_link = |cell: &str| ["-", "–", "—", "to", "bis", "à", "a", "<"].contains(&cell);
    let mostly = |column: usize, test: &dyn Fn(&str) -> bool| {
        2 * block.column(column).filter(|cell| test(cell)).count() > block.body.len()
    };
    let edges = |lower: usize| {
        let upper = if mostly(lower + 1, &is_link) { lower + 2 } else { lower + 1 };
        let number = |row: &Row, column: usize| Numeral::read(row.cell(column)).map(|numeral| numeral.value());
        let follows = |pair: &&[Row]| {
            number(&pair[0], upper)
                .zip(number(&pair[1], lower))
                .is_some_and(|(end, start)| (start - end).abs() <= 1.0_f64.max(0.01 * end))
        };
        let is_unnamed = (lower + 1..=upper).all(|column| header.cell(column).is_empty());
        (is_unnamed
            && upper < header.cells.len()
            && 2 * block.body.windows(2).filter(follows).count() >= block.body.len())
        .then_some((lower, upper))
    };
    let (lower, upper) = (0..header.cells.len()).find_map(edges)?;
    let unit = header.cell(lower).find(['(', '[']).map_or("", |at| &header.cell(lower)[at..]);
    let mut block = block.clone();
    block.header.cells[lower] = format!("Band from {unit}");
    block.header.cells[upper] = format!("Band to {unit}");
    Some(block)
}

/// Years across the columns, with a row for each class, or for each kind of figure.
fn by_year(block: &Block, kind: TableKind) -> Option<Block> {
    let years = years_across(&block.header);
    let first = *years.first()?;
    let role = if kind == TableKind::Premiums { Role::Premium } else { Role::Index };
    let name = |row: &Row| row.cells[..first.min(row.cells.len())].join(" ").trim().to_owned();
    let mut rows: Vec<&Row> =
        block.body.iter().filter(|row| years.iter().any(|column| is_value(row.cell(*column)))).collect();
    let other_series = if role == Role::Index { PREMIUM } else { INDEX };
    rows.retain(|row| !says(&name(row), other_series) || (role == Role::Index && says(&name(row), INDEX)));
    let is_figure = |row: &&Row| Firmness::of(&name(row)) != Firmness::Unmarked || is_net(&name(row));
    let is_named = |row: &&Row| names_any(&name(row), &[role], kind) || is_figure(row);
    if rows.iter().any(is_named) {
        rows.retain(is_named);
    } else if rows.is_empty()
        || !block
            .above
            .iter()
            .chain([&block.header])
            .any(|row| says(&row.cells.join(" "), if role == Role::Index { "index indice" } else { PREMIUM }))
    {
        return None;
    }
    if rows.iter().any(|row| !is_total_label(&name(row))) {
        rows.retain(|row| !is_total_label(&name(row)));
    }
    let label = |row: &Row| row.entry(row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0));
    let year_header = block.header.entry(first.saturating_sub(1)).reworded("Year");
    let (header, body): (Vec<Entry>, Vec<Row>) = if rows.len() == 1 || rows.iter().any(is_figure) || role == Role::Index
    {
        let names =
            rows.iter().map(|row| label(row).reworded(if is_named(row) { name(row) } else { role.to_string() }));
        let of_year =
            |column: &usize| Row::of(rows[0].line, [&block.header].iter().chain(&rows).map(|row| row.entry(*column)));
        ([year_header].into_iter().chain(names).collect(), years.iter().map(of_year).collect())
    } else {
        let of_class = |row: &&Row| {
            let of_year = |column: &usize| {
                Row::of(row.line, [block.header.entry(*column), row.entry(*column), label(row).reworded(name(row))])
            };
            years.iter().map(of_year).collect::<Vec<_>>()
        };
        let [premium, class] = ["Premium", "Class"].map(|name| Entry::default().reworded(name));
        (vec![year_header, premium, class], rows.iter().flat_map(of_class).collect())
    };
    let corner = Row::of(block.header.line.saturating_sub(1), [Entry::default().reworded(name(&block.header))]);
    let above =
        block.above.iter().map(Row::as_title).chain(super::layout::stated_unit(corner.cell(0)).map(|_| corner.clone()));
    Some(Block {
        above: above.collect(),
        header: Row::of(block.header.line, header),
        body,
        hidden_columns: Default::default(),
        label: block.label.clone(),
    })
}
