//! Premiums and indices with the years, or the classes, across the columns.

use super::block::{Block, years_across};
use super::heading::{names_any, says};
use super::layout::stated_unit;
use super::spans::unit_of;
use super::totals::{is_net, is_total_label, sum_among};
use super::unit::split_unit;
use crate::import::cells::dates;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// Premiums or an index that could pass for claims: one with its valuations, or a total for each year.
pub fn is_yearly_series(block: &Block) -> bool {
    let names_claims = |header: &String| names_any(header, &[Role::ClaimNumber, Role::Date], TableKind::Claims);
    let names_series = |text: &String| says(text, Sense::Premium) || says(text, Sense::Index);
    let rows = block.above.iter().chain([&block.header]).chain(&block.body);
    let has_years_across =
        [TableKind::Premiums, TableKind::Index].into_iter().any(|kind| years_down(block, kind).is_some());
    !block.header.cells.iter().any(names_claims)
        && (has_years_across || classes_across(block).is_some())
        && rows.flat_map(|row| &row.cells).any(names_series)
}

fn named(text: &str) -> Entry {
    Entry::default().reworded(text)
}

/// An empty cell is 0. Where the mark is in doubt, it is taken to set off thousands.
fn figure(cell: &str) -> f64 {
    Numeral::read(cell).map_or(0.0, |numeral| numeral.value().max(numeral.with_comma.unwrap_or(0.0)))
}

/// Chooses which of some named series to add up. They are all but their total, or the total alone if the others do not
/// make it up.
fn addends(names: &[String], series: &[Vec<f64>]) -> Vec<usize> {
    let all = 0..names.len();
    match (sum_among(series), all.clone().rfind(|at| is_total_label(&names[*at]))) {
        (Some(total), _) => all.filter(|at| *at != total).collect(),
        (None, Some(total)) => vec![total],
        (None, None) => all.collect(),
    }
}

/// Turns a block that has years across its columns, and a row for each class or kind of figure.
pub fn years_down(block: &Block, kind: TableKind) -> Option<Block> {
    let years = years_across(&block.header);
    let table = Across { block, first: *years.first()?, years };
    let role = if kind == TableKind::Premiums { Role::Premium } else { Role::Index };
    let rows = table.rows_of(role, kind)?;
    let is_figure = |row: &&Row| table.is_figure(row);
    let year_header = block.header.entry(table.first.saturating_sub(1)).reworded("Year");
    let changes =
        block.body.iter().find(|row| role == Role::Premium && names_any(&table.name(row), &[Role::RateChange], kind));
    let (mut header, mut body): (Vec<Entry>, Vec<Row>) = if rows.len() == 1
        || rows.iter().any(is_figure)
        || role == Role::Index
    {
        let is_named = |row: &Row| names_any(&table.name(row), &[role], kind) || table.is_figure(row);
        let name =
            |row: &&Row| if is_named(row) { table.label(row) } else { table.label(row).reworded(role.to_string()) };
        let of_year = |column: &usize| {
            Row::of(rows[0].line, [table.year(*column)].into_iter().chain(rows.iter().map(|row| row.entry(*column))))
        };
        ([year_header].into_iter().chain(rows.iter().map(name)).collect(), table.years.iter().map(of_year).collect())
    } else {
        let of_class =
            |row: &Row, column: usize| Row::of(row.line, [table.year(column), row.entry(column), table.label(row)]);
        let body = rows.iter().flat_map(|row| table.years.iter().map(|column| of_class(row, *column))).collect();
        (vec![year_header, named("Premium"), named("Class")], body)
    };
    if let Some(changes) = changes {
        header.push(table.label(changes));
        for (row, column) in body.iter_mut().zip(table.years.iter().cycle()) {
            row.push(changes.entry(*column));
        }
    }
    let corner = Row::of(block.header.line.saturating_sub(1), [named(&table.name(&block.header))]);
    let above = block.above.iter().map(Row::as_title).chain(stated_unit(corner.cell(0)).map(|_| corner.clone()));
    Some(Block {
        above: above.collect(),
        header: Row::of(block.header.line, header),
        body,
        hidden_columns: Default::default(),
        label: block.label.clone(),
    })
}

struct Across<'a> {
    block: &'a Block,
    /// The columns of the years, and the first of them.
    years: Vec<usize>,
    first: usize,
}

impl<'a> Across<'a> {
    fn name(&self, row: &Row) -> String {
        row.cells[..self.first.min(row.cells.len())].join(" ").trim().into()
    }

    fn label(&self, row: &Row) -> Entry {
        row.entry(row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0)).reworded(self.name(row))
    }

    /// A column's year, with a word such as "Plan" from the cell above or below it.
    fn year(&self, column: usize) -> Entry {
        let neighbours = self
            .block
            .above
            .last()
            .into_iter()
            .chain(self.block.body.first())
            .filter(|row| row.filled() > 1 || row.cell(0).is_empty());
        let mark = neighbours.map(|row| row.cell(column)).find(|cell| Firmness::of(cell) != Firmness::Unmarked);
        let year = self.block.header.entry(column);
        let text = mark.map_or(year.text.clone(), |mark| format!("{} ({mark})", year.text));
        year.reworded(text)
    }

    /// Whether a row is one way of stating the whole premium, and so no class.
    fn is_figure(&self, row: &Row) -> bool {
        let name = self.name(row);
        Firmness::of(&name) != Firmness::Unmarked || is_net(&name) || says(&name, Sense::Written)
    }

    /// The rows that hold a role, if any do.
    fn rows_of(&self, role: Role, kind: TableKind) -> Option<Vec<&'a Row>> {
        let is_index = role == Role::Index;
        let is_other = |name: &str| {
            if is_index {
                says(name, Sense::Premium) && !says(name, Sense::Index)
            } else {
                says(name, Sense::BesidePremium) || says(name, Sense::Index) || name.contains('%')
            }
        };
        let has_values = |row: &&Row| self.years.iter().any(|column| is_value(row.cell(*column)));
        let mut rows: Vec<&Row> =
            self.block.body.iter().filter(has_values).filter(|row| !is_other(&self.name(row))).collect();
        let is_named = |row: &&Row| names_any(&self.name(row), &[role], kind) || (!is_index && self.is_figure(row));
        let mut titles = self
            .block
            .above
            .iter()
            .chain([&self.block.header])
            .map(|row| row.cells.join(" "))
            .chain([self.block.label.clone()]);
        if rows.iter().any(is_named) {
            rows.retain(is_named);
        } else if rows.is_empty()
            || !titles.any(|title| says(&title, if is_index { Sense::Index } else { Sense::Premium }))
        {
            return None;
        }
        let names: Vec<String> = rows.iter().map(|row| self.name(row)).collect();
        let series: Vec<Vec<f64>> =
            rows.iter().map(|row| self.years.iter().map(|column| figure(row.cell(*column))).collect()).collect();
        Some(addends(&names, &series).into_iter().map(|at| rows[at]).collect())
    }
}

/// Premiums with a row for each year and a column for each class; or with one column, which only the title names.
pub fn classes_across(block: &Block) -> Option<Block> {
    let header = &block.header;
    let all = 0..header.cells.len();
    let year = all.clone().find(|column| {
        names_any(header.cell(*column), &[Role::Year], TableKind::Premiums)
            && block.mostly(*column, |cell| dates::year(cell).is_some())
    })?;
    let names_premium = |column: &usize| says(header.cell(*column), Sense::Premium);
    let is_amount = |column: &usize| {
        let name = header.cell(*column);
        *column != year
            && !says(name, Sense::BesidePremium)
            && !split_unit(name).1.percent
            && !block.hidden_columns.contains(column)
            && block.mostly(*column, |cell| Numeral::read(cell).is_some_and(|numeral| numeral.power >= 0))
    };
    let mut columns: Vec<usize> = all.clone().filter(is_amount).collect();
    let is_titled =
        says(&block.label, Sense::Premium) || block.above.iter().any(|row| says(&row.cells.join(" "), Sense::Premium));
    let has_other_roles = all.clone().any(|column| {
        names_any(header.cell(column), &[Role::Class, Role::Cedant, Role::Currency, Role::Status], TableKind::Premiums)
    });
    if has_other_roles || !(is_titled || columns.iter().any(names_premium)) {
        return None;
    }
    let names: Vec<String> = columns.iter().map(|column| header.cell(*column).into()).collect();
    let series: Vec<Vec<f64>> = columns.iter().map(|column| block.column(*column).map(figure).collect()).collect();
    let is_nameless = !columns.iter().any(names_premium);
    let are_classes = sum_among(&series).is_some()
        || (names.len() > 1
            && names.iter().all(|name| says(name, Sense::PropertyClass))
            && names.iter().any(|name| class_of(name) != class_of(&names[0])))
        || (is_nameless && names.iter().any(|name| is_total_label(name)));
    // Gross less ceded is net, and that is no sum of classes.
    let is_figure =
        |name: &String| is_net(name) || Firmness::of(name) != Firmness::Unmarked || says(name, Sense::Ceded);
    if !(are_classes || (is_nameless && names.len() == 1)) || names.iter().any(is_figure) {
        return None;
    }
    columns = addends(&names, &series).into_iter().map(|at| columns[at]).collect();
    Some(stacked_by_class(block, year, &columns))
}

fn stacked_by_class(block: &Block, year: usize, columns: &[usize]) -> Block {
    let header = &block.header;
    let width = if columns.len() > 1 { 3 } else { 2 };
    let entries = |row: &Row, column: usize| {
        let class = header.entry(column).reworded(class_of(header.cell(column)));
        Row::of(row.line, [row.entry(year), row.entry(column), class].into_iter().take(width))
    };
    let premium = named(&format!("Premium {}", unit_of(header.cell(columns[0]))));
    Block {
        above: block.above.iter().map(Row::as_title).collect(),
        header: Row::of(header.line, [header.entry(year), premium, named("Class")].into_iter().take(width)),
        body: block
            .body
            .iter()
            .flat_map(|row| {
                columns
                    .iter()
                    .filter(|column| row.filled() > 1 || **column == columns[0])
                    .map(|column| entries(row, *column))
            })
            .collect(),
        hidden_columns: Default::default(),
        label: block.label.clone(),
    }
}

/// "Fire" of "Fire premium (EUR)".
fn class_of(header: &str) -> String {
    let name = header.strip_suffix(unit_of(header)).unwrap_or(header);
    name.split_whitespace()
        .filter(|word| !says(word, Sense::Premium) || says(word, Sense::PropertyClass))
        .collect::<Vec<_>>()
        .join(" ")
}
