//! Premiums or an index with the years across the columns, and a row for each class or kind of figure.

use super::series::{addends, figure};
use super::{Evidence, Reading};
use crate::import::cells::firmness::Firmness;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::import::tables::block::{Block, years_across};
use crate::import::tables::heading::{names_any, says};
use crate::import::tables::layout::stated_unit;
use crate::import::tables::totals::is_net;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

pub fn turn(block: &Block, kind: TableKind) -> Option<Reading> {
    let years = years_across(&block.header);
    let table = Across { block, first: *years.first()?, years };
    let role = if kind == TableKind::Premiums { Role::Premium } else { Role::Index };
    let rows = table.rows_of(role, kind)?;
    let is_figure = |row: &&Row| table.is_figure(row);
    let year_header = block.header.entry(table.first.saturating_sub(1)).naming("Year", Role::Year);
    let changes =
        block.body.iter().find(|row| role == Role::Premium && names_any(&table.name(row), &[Role::RateChange], kind));
    let (mut header, mut body): (Vec<Entry>, Vec<Row>) = if rows.len() == 1
        || rows.iter().any(is_figure)
        || role == Role::Index
    {
        let is_named =
            |row: &Row| names_any(&table.name(row), &[role], kind) || table.is_figure(row) || !table.is_titled(role);
        let name =
            |row: &&Row| if is_named(row) { table.label(row) } else { table.label(row).naming(role.to_string(), role) };
        let of_year = |column: &usize| {
            Row::of(rows[0].line, [table.year(*column)].into_iter().chain(rows.iter().map(|row| row.entry(*column))))
        };
        ([year_header].into_iter().chain(rows.iter().map(name)).collect(), table.years.iter().map(of_year).collect())
    } else {
        let of_class =
            |row: &Row, column: usize| Row::of(row.line, [table.year(column), row.entry(column), table.label(row)]);
        let body = rows.iter().flat_map(|row| table.years.iter().map(|column| of_class(row, *column))).collect();
        (
            vec![
                year_header,
                Entry::default().naming("Premium", Role::Premium),
                Entry::default().naming("Class", Role::Class),
            ],
            body,
        )
    };
    if let Some(changes) = changes {
        header.push(table.label(changes));
        for (row, column) in body.iter_mut().zip(table.years.iter().cycle()) {
            row.push(changes.entry(*column));
        }
    }
    let corner = Row::of(block.header.line.saturating_sub(1), [Entry::default().reworded(table.name(&block.header))]);
    let above = block.above.iter().map(Row::as_title).chain(stated_unit(corner.cell(0)).map(|_| corner.clone()));
    let turned = Block {
        above: above.collect(),
        header: Row::of(block.header.line, header),
        body,
        hidden_columns: Default::default(),
        ..block.clone()
    };
    Some(Reading { name: "A column for each year", evidence: Evidence::Words, tables: vec![turned] })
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

    /// Whether a title says what the rows are. Without one, a single row keeps its own label as its header.
    fn is_titled(&self, role: Role) -> bool {
        let rows = self.block.above.iter().chain([&self.block.header]).map(|row| row.cells.join(" "));
        rows.chain([self.block.label.clone()])
            .any(|title| says(&title, if role == Role::Index { Sense::Index } else { Sense::Premium }))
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
        if rows.iter().any(is_named) {
            rows.retain(is_named);
        } else if rows.is_empty() || !(self.is_titled(role) || (!is_index && rows.len() == 1)) {
            return None;
        }
        let names: Vec<String> = rows.iter().map(|row| self.name(row)).collect();
        let series: Vec<Vec<f64>> =
            rows.iter().map(|row| self.years.iter().map(|column| figure(row.cell(*column))).collect()).collect();
        Some(addends(&names, &series).into_iter().map(|at| rows[at]).collect())
    }
}
