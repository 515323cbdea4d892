//! Premiums or an index with the years across the columns, and a row for each class or kind of figure.

use super::series::{addends, figure};
use super::{Evidence, Reading};
use crate::import::cells::firmness::Firmness;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::import::tables::block::{Block, years_across};
use crate::import::tables::heading::{names_any, says, senses_of};
use crate::import::tables::layout::stated_unit;
use crate::import::tables::totals::is_net;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// No ratio is this large, even in per cent.
const SURELY_AN_AMOUNT: f64 = 1e3;

/// Reads the rows that hold premiums or an index, and no other.
pub fn turn(block: &Block, kind: TableKind) -> Option<Reading> {
    let table = Across::of(block)?;
    let role = if kind == TableKind::Premiums { Role::Premium } else { Role::Index };
    let rows = table.rows_of(role, kind)?;
    let mut turned =
        if table.are_classes(&rows, role) { table.by_class(&rows) } else { table.by_figure(&rows, role, kind) };
    let is_of_changes = |row: &&Row| role == Role::Premium && names_any(&table.name(row), &[Role::RateChange], kind);
    block.body.iter().find(is_of_changes).into_iter().for_each(|changes| table.add_column(&mut turned, changes));
    Some(Reading { name: "A column for each year", evidence: Evidence::Words, tables: vec![turned] })
}

/// Makes a column of every row, so that what comes off the premium, or marks it, is weighed too.
pub fn turn_every_row(block: &Block, kind: TableKind) -> Option<Reading> {
    let table = Across::of(block)?;
    let rows = table.rows_of(Role::Premium, kind)?;
    let is_further = |row: &&Row| {
        !rows.contains(row) && table.years.iter().filter(|column| !row.cell(**column).is_empty()).count() > 1
    };
    let further: Vec<&Row> = block.body.iter().filter(is_further).collect();
    let are_classes = table.are_classes(&rows, Role::Premium);
    let is_a_part = |row: &&Row| senses_of(&table.name(row)).has_any(&[Sense::OfWhich, Sense::Ceded]);
    let evidence = if are_classes && !rows.iter().any(is_a_part) { Evidence::Habit } else { Evidence::EveryRow };
    let own = if are_classes { &rows[..1] } else { &rows };
    let mut turned = table.by_figure(own, Role::Premium, kind);
    rows[own.len()..].iter().chain(&further).for_each(|row| table.add_column(&mut turned, row));
    (are_classes || !further.is_empty()).then(|| Reading {
        name: "A column for each year, and a row for each figure",
        evidence,
        tables: vec![turned],
    })
}

struct Across<'a> {
    block: &'a Block,
    /// The columns of the years, and the first of them.
    years: Vec<usize>,
    first: usize,
}

impl<'a> Across<'a> {
    fn of(block: &'a Block) -> Option<Self> {
        let years = years_across(&block.header);
        Some(Self { block, first: *years.first()?, years })
    }

    fn are_classes(&self, rows: &[&Row], role: Role) -> bool {
        rows.len() > 1 && role == Role::Premium && !rows.iter().any(|row| self.is_figure(row))
    }

    /// A table with a row for each year, and a column for each of some rows.
    fn by_figure(&self, rows: &[&Row], role: Role, kind: TableKind) -> Block {
        let is_named =
            |row: &Row| names_any(&self.name(row), &[role], kind) || self.is_figure(row) || !self.is_titled(role);
        let name =
            |row: &&Row| if is_named(row) { self.label(row) } else { self.label(row).naming(role.to_string(), role) };
        let of_year = |column: &usize| {
            Row::of(rows[0].line, [self.year(*column)].into_iter().chain(rows.iter().map(|row| row.entry(*column))))
        };
        self.turned(rows.iter().map(name), self.years.iter().map(of_year).collect())
    }

    /// A table with a row for each class and year.
    fn by_class(&self, rows: &[&Row]) -> Block {
        let of_class =
            |row: &Row, column: usize| Row::of(row.line, [self.year(column), row.entry(column), self.label(row)]);
        let body = rows.iter().flat_map(|row| self.years.iter().map(|column| of_class(row, *column))).collect();
        self.turned([Role::Premium, Role::Class].map(|role| Entry::default().naming(role.to_string(), role)), body)
    }

    /// `headers` follow that of the years.
    fn turned(&self, headers: impl IntoIterator<Item = Entry>, body: Vec<Row>) -> Block {
        let Block { header, above, .. } = self.block;
        let of_years = header.entry(self.first.saturating_sub(1)).naming("Year", Role::Year);
        let corner = Row::of(header.line.saturating_sub(1), [Entry::default().reworded(self.name(header))]);
        Block {
            above: above.iter().map(Row::as_title).chain(stated_unit(corner.cell(0)).map(|_| corner.clone())).collect(),
            header: Row::of(header.line, [of_years].into_iter().chain(headers)),
            body,
            hidden_columns: Default::default(),
            ..self.block.clone()
        }
    }

    fn add_column(&self, turned: &mut Block, row: &Row) {
        turned.header.push(self.label(row));
        turned.body.iter_mut().zip(self.years.iter().cycle()).for_each(|(own, column)| own.push(row.entry(*column)));
    }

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
        // Among amounts, a row of fractions holds ratios.
        let has_amounts =
            |row: &&Row| self.years.iter().any(|column| figure(row.cell(*column)).abs() > SURELY_AN_AMOUNT);
        if !is_index && rows.iter().any(has_amounts) && !rows.iter().any(is_named) {
            rows.retain(|row| self.years.iter().any(|column| figure(row.cell(*column)) > 1.0));
        }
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
