//! A profile with a column for each band, and a row for each edge and figure.

use super::{Evidence, Reading};
use crate::import::cells::row::Row;
use crate::import::meaning::figures::Figures;
use crate::import::tables::block::{Block, has_bands_across, has_edges_across};
use crate::records::TableKind;

pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    const MOST_ROWS: usize = 20;
    let in_header = (has_bands_across(&block.header) || has_edges_across(&block.header, block.body.first()?))
        .then_some(&block.header);
    let rows: Vec<&Row> =
        in_header.into_iter().chain(&block.body).filter(|row| row.filled() > 3).take(MOST_ROWS + 1).collect();
    let labels = block
        .body
        .first()?
        .cells
        .iter()
        .position(|cell| !cell.is_empty())
        .filter(|_| (2..=MOST_ROWS).contains(&rows.len()))?;
    let down = |column: usize| Row::of(block.header.line + 1, rows.iter().map(|row| row.entry(column)));
    let body: Vec<Row> = (labels + 1..block.header.cells.len()).map(down).collect();
    let [lower, upper] = [0, 1].map(|edge| Figures::of(&body.iter().collect::<Vec<_>>(), edge));
    if in_header.is_none() && !lower.follows(&upper) {
        return None;
    }
    let table = Block {
        above: block.above.iter().map(Row::as_title).collect(),
        header: Row { line: block.header.line, ..down(labels) },
        body,
        hidden_columns: Default::default(),
        ..block.clone()
    };
    Some(Reading { name: "A column for each band", evidence: Evidence::Arithmetic, tables: vec![table] })
}
