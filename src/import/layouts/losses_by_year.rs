//! A column for each year, which lists that year's losses.

use super::{Evidence, Reading};
use crate::import::cells::row::{Entry, Row};
use crate::import::tables::block::{Block, years_across};
use crate::import::tables::totals::is_total_label;
use crate::records::{Role, TableKind};

pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    let years = years_across(&block.header);
    let mut others = (0..block.header.cells.len()).filter(|column| !years.contains(column));
    let is_rank = |column: usize| block.mostly(column, |cell| cell.len() <= 3);
    if years.is_empty() || !others.all(is_rank) {
        return None;
    }
    let losses = |row: &Row| {
        let filled = years.iter().filter(|column| !row.cell(**column).is_empty());
        filled.map(|column| Row::of(row.line, [block.header.entry(*column), row.entry(*column)])).collect::<Vec<_>>()
    };
    let rows = block.body.iter().filter(|row| !row.cells.iter().any(|cell| is_total_label(cell)));
    // Valuations need a column that says which claim each row is.
    let evidence = if years.len() == block.header.cells.len() { Evidence::Arithmetic } else { Evidence::Habit };
    let header = [Role::Year, Role::Loss].map(|role| Entry::default().naming(role.to_string(), role));
    let table = Block {
        above: block.above.iter().map(Row::as_title).collect(),
        header: Row::of(block.header.line, header),
        body: rows.flat_map(losses).collect(),
        hidden_columns: Default::default(),
        ..block.clone()
    };
    Some(Reading { name: "Each cell is a claim of its column's year", evidence, tables: vec![table] })
}
