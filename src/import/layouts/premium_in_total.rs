//! A schedule whose premium stands only in its total row.

use crate::import::cells::row::{Entry, Row};
use crate::import::tables::block::Block;
use crate::import::tables::heading::names_any;
use crate::import::tables::totals::is_total_label;
use crate::import::tables::unit::split_unit;
use crate::records::{Role, TableKind};

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let column = block
        .header
        .cells
        .iter()
        .position(|cell| names_any(cell, &[Role::Premium], TableKind::Profile) && split_unit(cell).1.power == 0)?;
    let mut filled = block.body.iter().filter(|row| !row.cell(column).is_empty());
    let total = filled.next().filter(|row| {
        filled.next().is_none() && block.body.len() > 1 && row.cells.iter().any(|cell| is_total_label(cell))
    })?;
    let title = Entry::default().reworded(format!("Premium: {}", total.cell(column)));
    let mut block = block.clone();
    block.above.push(Row::of(block.header.line.saturating_sub(1), [title]));
    block
        .body
        .iter_mut()
        .chain([&mut block.header])
        .filter_map(|row| row.cells.get_mut(column))
        .for_each(String::clear);
    Some(vec![block])
}
