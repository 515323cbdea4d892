//! Cuts a sheet into its tables, which may stand side by side or one under another.

use super::heading::{names_any, says};
use super::layout::{is_about_all_amounts, stated_unit};
use super::totals::is_bare_total;
use crate::import::cells::amounts::is_missing;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::marks::Marks;
use crate::import::cells::row::Row;
use crate::import::cells::value::is_value;
use crate::import::cells::{bands, dates};
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::{Sense, words};
use std::collections::BTreeSet;
use std::ops::Range;

/// Fewer years in a row could be chance.
const LEAST_YEARS_ACROSS: usize = 3;

/// How the tables of a sheet are told apart, the least thorough way first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Search {
    ByHeaders,
    /// A table is known by its shape too, in any language.
    ByShapeToo,
}

/// One table of a sheet.
#[derive(Debug, Clone)]
pub struct Block {
    /// Titles, and any upper rows of the header.
    pub above: Vec<Row>,
    pub header: Row,
    pub body: Vec<Row>,
    pub hidden_columns: BTreeSet<usize>,
    /// What tells it from the sheet's other tables; empty if nothing does.
    pub label: String,
    /// The label of the table that it was cut from, if it was.
    pub outer_label: String,
}

/// The columns of a row that hold consecutive years, if nothing else in it is a value.
pub fn years_across(row: &Row) -> Vec<usize> {
    let years: Vec<(usize, i16)> = (0..row.cells.len())
        .filter(|column| row.cell(*column).len() > 3)
        .filter_map(|column| {
            Some((column, dates::year(row.cell(column)).filter(|year| row.cell(column).contains(&year.to_string()))?))
        })
        .collect();
    // The running year may be missing before the estimate for the next.
    let are_in_turn = years.windows(2).all(|pair| (pair[1].1 - pair[0].1).abs() <= 2)
        && years.first().map(|first| first.1) != years.last().map(|last| last.1);
    let columns: Vec<usize> = years.into_iter().map(|(column, _)| column).collect();
    let has_amounts = || (0..row.cells.len()).any(|column| !columns.contains(&column) && is_value(row.cell(column)));
    if columns.len() >= LEAST_YEARS_ACROSS && are_in_turn && !has_amounts() { columns } else { Vec::new() }
}

/// Whether a row right under some years across, or under their figures, says which of them are estimates.
fn marks_years(block: &Block, row: &Row) -> bool {
    let is_mark = |column: &usize| Firmness::of(row.cell(*column)) != Firmness::Unmarked;
    !row.cells.iter().any(|cell| is_value(cell))
        && years_across(&block.header).last().is_some_and(is_mark)
        && block.body.iter().chain([&block.header]).any(|above| above.line + 1 == row.line)
}

/// Whether a row has a label, and then a band in each cell.
pub fn has_bands_across(row: &Row) -> bool {
    let is_band =
        |cell: &String| bands::is_range(cell) && dates::year(cell).is_none_or(|year| !cell.contains(&year.to_string()));
    let filled = row.filled();
    filled > 4 && row.cells.iter().filter(|cell| !cell.is_empty()).skip(1).take(filled - 2).all(is_band)
}

/// Whether a row has a label and the lower edges of bands, whose upper edges are in the next.
pub fn has_edges_across(row: &Row, next: &Row) -> bool {
    const LEAST_BANDS: usize = 4;
    let edge = |row: &Row, column: usize| Some(Numeral::read(row.cell(column))?.as_amount());
    let meets = |column: &usize| {
        let (Some(lower), Some(end), Some(start)) = (edge(row, *column), edge(next, *column), edge(row, column + 1))
        else {
            return false;
        };
        end > lower + 1.0 && (0.0..=1.0).contains(&(start - end))
    };
    row.filled() > LEAST_BANDS && (0..row.cells.len()).filter(meets).count() + 1 >= LEAST_BANDS.max(row.filled() - 2)
}

/// Whether some ages rise in equal steps of at most twelve.
pub fn rise_evenly(ages: &[u16]) -> bool {
    let mut steps = ages.windows(2).map(|pair| pair[1].saturating_sub(pair[0]));
    steps.next().is_some_and(|step| (1..=12).contains(&step) && steps.all(|next| next == step))
}

/// Whether a row names a claim's columns, and then has bare ages in equal steps, such as 12, 24 and 36.
fn has_ages_across(row: &Row) -> bool {
    let names = row.cells.iter().take_while(|cell| !cell.starts_with(|c: char| c.is_ascii_digit())).count();
    let ages: Option<Vec<u16>> = row.cells[names..].iter().map(|cell| cell.parse().ok()).collect();
    let names_claims = |cell: &String| names_any(cell, &[Role::ClaimNumber, Role::Year, Role::Date], TableKind::Claims);
    ages.is_some_and(|ages| ages.len() >= LEAST_YEARS_ACROSS && ages[0] <= 24 && rise_evenly(&ages))
        && row.cells[..names].iter().any(names_claims)
}

/// Whether a row of words in any language opens a table: it stands over values, and under none.
fn opens_table(rows: &[Row], at: usize) -> bool {
    let (row, Some(next)) = (&rows[at], rows.get(at + 1)) else { return false };
    let has_values = |row: &Row| row.cells.iter().any(|cell| is_value(cell));
    let stands_free = |above: &Row| !is_header(above) && (above.line + 1 < row.line || is_title(above));
    // A year or a band may be written in words that are not known.
    let has_figure =
        |cell: &str| is_value(cell) || (cell.len() < 40 && !cell.is_ascii() && cell.contains(char::is_numeric));
    let over_figures =
        || (0..row.cells.len()).filter(|column| !row.cell(*column).is_empty() && has_figure(next.cell(*column)));
    row.filled() >= 2
        && !has_values(row)
        && at.checked_sub(1).is_none_or(|above| stands_free(&rows[above]))
        && has_values(next)
        && over_figures().count() >= 2
        && !row.cells.iter().any(|cell| is_missing(cell) && !cell.is_empty())
}

fn names_a_role(cell: &str) -> bool {
    !cell.is_empty()
        && cell.len() < 80
        && (TableKind::ACCOUNT[..5].iter().any(|kind| names_any(cell, kind.roles(), *kind))
            || says(cell, Sense::Paid)
            || says(cell, Sense::Outstanding))
}

pub fn is_header(row: &Row) -> bool {
    if crate::import::layouts::is_header_of_grid(row) || has_ages_across(row) || has_bands_across(row) {
        return true;
    }

    let is_amount = |cell: &String| {
        is_value(cell)
            && !dates::is_date(cell)
            && dates::year(cell).is_none_or(|year| !cell.contains(&year.to_string()))
    };
    if row.filled() < 2 || row.cells.iter().any(is_amount) {
        return false;
    }
    let is_time = |cell: &&String| is_value(cell);
    let times = row.cells.iter().filter(is_time).count();
    // A claim without an amount has one date, and may have words such as "loss" in its description.
    (times != 1 && row.cells.iter().filter(|cell| names_a_role(cell)).count() >= 2)
        || (times == 0
            && row.cells.iter().any(|cell| names_any(cell, &[Role::Year], TableKind::Premiums) && cell.len() < 25)
            && row.cells.iter().all(|cell| cell.len() < 40))
        || !years_across(row).is_empty()
}

fn is_title(row: &Row) -> bool {
    let mut filled = row.cells.iter().filter(|cell| !cell.is_empty());
    let is_time = |cell: &str| dates::is_date(cell) || dates::year_alone(cell).is_some();
    row.filled() == 1 && filled.clone().all(|cell| !is_value(cell) || is_time(cell))
        || filled.all(|cell| !is_value(cell)) && !is_bare_total(row.cell(0))
}

/// Whether a header has all that some table of an account needs.
fn is_whole(header: &Row) -> bool {
    let names = |roles: &[Role], kind: TableKind| {
        header.cells.iter().any(|cell| !cell.is_empty() && names_any(cell, roles, kind))
    };
    let has_needs = |kind: &TableKind| {
        kind.needs()
            .iter()
            .all(|need| names(need, *kind) || (need.contains(&Role::SumInsured) && names(&[Role::PolicyLimit], *kind)))
            && (*kind != TableKind::Claims || names(&[Role::Date, Role::Year, Role::ClaimNumber], *kind))
    };
    TableKind::ACCOUNT.iter().any(has_needs)
}

/// The tables, or none if no header is recognised.
pub fn blocks(rows: &[Row], marks: &Marks, search: Search) -> Vec<Block> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let cut_again = |block: Block| side_by_side(&block.rows(), marks, search).unwrap_or(vec![block]);
    let mut blocks = side_by_side(rows, marks, search)
        .unwrap_or_else(|| stacked(rows, 0..width, marks, search).into_iter().flat_map(cut_again).collect());
    // The first titles of a sheet speak for all its tables.
    let general: Vec<Row> = blocks
        .first()
        .into_iter()
        .flat_map(|first| first.above.iter().filter(|row| row.filled() == 1 && row.cells.concat() != first.label))
        .cloned()
        .collect();
    for block in blocks.iter_mut().skip(1) {
        let has_unit = block.above.iter().any(|row| stated_unit(&row.cells.join(" ")).is_some());
        let inherited =
            general.iter().filter(|row| !has_unit || stated_unit(&row.cells.join(" ")).is_none()).map(Row::as_title);
        block.above.splice(..0, inherited);
    }
    blocks
}

/// `None` unless empty columns part whole tables.
fn side_by_side(rows: &[Row], marks: &Marks, search: Search) -> Option<Vec<Block>> {
    let sides: Vec<Vec<Block>> = sides(rows).into_iter().map(|columns| stacked(rows, columns, marks, search)).collect();
    let is_table = |block: &Block| is_whole(&block.header) || !years_across(&block.header).is_empty();
    let headers = |side: &[Block]| side.iter().map(|block| block.header.cells.clone()).collect::<Vec<_>>();
    let stand_alone = sides.len() > 1
        && sides.iter().all(|side| !side.is_empty())
        && (sides.iter().flatten().all(is_table)
            || (search == Search::ByShapeToo && differ_in_length(&sides))
            || sides.iter().all(|side| headers(side) == headers(&sides[0])));
    stand_alone.then(|| sides.concat())
}

/// The two halves of one table with an empty column between them would end together.
fn differ_in_length(sides: &[Vec<Block>]) -> bool {
    let end = |side: &[Block]| side.last().and_then(|block| block.body.last()).map_or(0, |row| row.line);
    let is_full = |block: &Block| block.body.iter().take(3).all(|row| row.filled() > 1);
    sides.iter().flatten().all(is_full) && sides.windows(2).any(|pair| end(&pair[0]).abs_diff(end(&pair[1])) > 3)
}

/// Clears each "Page 2 of 3" of a printed report. Gives whether there was any.
pub fn clear_page_numbers(rows: &mut [Row]) -> bool {
    let is_page_number = |cell: &&mut String| {
        cell.len() < 20
            && matches!(&words(cell)[..], [page, number, ..] if ["page", "seite"].contains(&page.as_str()) && number.parse::<u16>().is_ok())
    };
    rows.iter_mut().flat_map(|row| &mut row.cells).filter(is_page_number).map(String::clear).count() > 0
}

/// The stretches of columns between those that are empty throughout.
fn sides(rows: &[Row]) -> Vec<Range<usize>> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let used: Vec<usize> = (0..width).filter(|column| rows.iter().any(|row| !row.cell(*column).is_empty())).collect();
    let sides: Vec<Range<usize>> =
        used.chunk_by(|a, b| a + 1 == *b).map(|side| side[0]..side[side.len() - 1] + 1).collect();
    if sides.len() > 1 { sides } else { Vec::new() }
}

/// The tables within some columns, from the top down.
fn stacked(all: &[Row], columns: Range<usize>, marks: &Marks, search: Search) -> Vec<Block> {
    let cut = |row: &Row| {
        Row::of(
            row.line,
            columns.clone().take_while(|column| *column < row.cells.len()).map(|column| row.entry(column)),
        )
    };
    let hidden_columns: BTreeSet<usize> =
        marks.hidden_columns.range(columns.clone()).map(|column| column - columns.start).collect();
    let mut blocks: Vec<Block> = Vec::new();
    let mut pending: Vec<Row> = Vec::new();
    let rows: Vec<Row> = all.iter().map(cut).filter(|row| row.filled() > 0).collect();
    let repeated = sparse_header(&rows);
    let stands_apart = |at: usize| at.checked_sub(1).is_none_or(|above| rows[above].filled() == 1);
    let opens_with_edges =
        |at: usize| stands_apart(at) && rows.get(at + 1).is_some_and(|next| has_edges_across(&rows[at], next));
    let are_headers: Vec<bool> = (0..rows.len())
        .map(|at| {
            is_header(&rows[at])
                || Some(&rows[at].cells) == repeated.as_ref()
                || (search == Search::ByShapeToo && (opens_table(&rows, at) || opens_with_edges(at)))
        })
        .collect();
    let is_its_status = |block: &Block, row: &Row| search == Search::ByShapeToo && marks_years(block, row);
    for (row, is_header) in rows.into_iter().zip(are_headers) {
        if !is_header || blocks.last().is_some_and(|last| is_its_status(last, &row)) {
            blocks.last_mut().map_or(&mut pending, |block| &mut block.body).push(row);
            continue;
        }
        if let Some(last) = blocks.last_mut() {
            let titles = last.body.iter().rev().take_while(|row| is_title(row) && !is_its_status(last, row)).count();
            pending = last.body.split_off(last.body.len() - titles);
        }
        // A header right under another is its lower row.
        if let Some(upper) = blocks.pop_if(|last| last.body.is_empty() && pending.is_empty()) {
            pending = [upper.above, vec![upper.header]].concat();
        }
        let above = std::mem::take(&mut pending);
        let titles = above.iter().filter(|row| row.filled() == 1).map(|row| row.cells.concat());
        let label = titles
            .rev()
            .find(|title| !is_about_all_amounts(title) && (stated_unit(title).is_none() || names_something(title)))
            .unwrap_or_default();
        blocks.push(Block {
            above,
            header: row,
            body: Vec::new(),
            hidden_columns: hidden_columns.clone(),
            label,
            outer_label: String::new(),
        });
    }
    blocks
}

/// A header of which only one name is known shows itself by coming again, or by there being no other.
fn sparse_header(rows: &[Row]) -> Option<Vec<String>> {
    let first = rows.iter().find(|row| row.filled() > 1)?;
    let is_header = !first.cells.iter().any(|cell| is_value(cell)) && first.cells.iter().any(|cell| names_a_role(cell));
    let opens_table = rows
        .iter()
        .skip_while(|row| row.line <= first.line)
        .find(|row| row.filled() > 1)
        .is_some_and(|next| next.cells.iter().any(|cell| is_value(cell)));
    let is_alone = !rows.iter().any(self::is_header);
    (is_header && opens_table && (is_alone || rows.iter().filter(|row| row.cells == first.cells).count() > 1))
        .then(|| first.cells.clone())
}

pub fn names_something(title: &str) -> bool {
    !super::unit::split_unit(title).0.is_empty()
}

impl Block {
    /// Repeats a merged cell in the rows that it spans, unless it is an amount that would then count several times.
    pub fn unmerge(rows: &mut [Row], marks: &Marks) -> bool {
        const SUMS: [Role; 5] = [Role::Loss, Role::Premium, Role::ExpectedLoss, Role::TotalSumInsured, Role::Risks];
        let headers: Vec<usize> =
            (0..rows.len()).filter(|at| !marks.merges.is_empty() && is_header(&rows[*at])).collect();
        let mut changed = false;
        for merge in &marks.merges {
            let column = merge.top.column as usize;
            let top = rows.partition_point(|row| row.line <= merge.top.row);
            let end = rows.partition_point(|row| row.line <= merge.last_row.saturating_add(1));
            let Some(header) =
                headers.iter().rfind(|at| **at < end).filter(|at| **at < top).map(|at| rows[*at].cell(column))
            else {
                continue;
            };
            let value = rows
                .get(top)
                .filter(|row| row.line == merge.top.row + 1)
                .map(|row| row.entry(column))
                .unwrap_or_default();
            let is_sum = names_any(header, &SUMS, TableKind::Profile)
                || says(header, Sense::Paid)
                || says(header, Sense::Outstanding);
            if !(is_sum && is_value(&value.text)) {
                for row in rows[top..end].iter_mut().filter(|row| column < row.cells.len()) {
                    row.cells[column].clone_from(&value.text);
                    row.origins[column] = value.origin;
                    changed = true;
                }
            }
        }
        changed
    }

    pub fn rows(&self) -> Vec<Row> {
        [&self.above[..], std::slice::from_ref(&self.header), &self.body].concat()
    }

    /// Whether most cells of a column pass a test.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.column(column).filter(|cell| test(cell)).count() > self.body.len()
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body.iter().map(move |row| row.cell(column))
    }
}
