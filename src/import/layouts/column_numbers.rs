//! A row under the header that numbers the columns, as statutory forms have: 1, 2, 3, or (1), (2), (3).

use crate::import::tables::block::Block;

/// Fewer numbers in turn may be data.
const LEAST_COLUMNS: usize = 3;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let first = block.body.first().filter(|row| row.filled() >= LEAST_COLUMNS.max(block.header.filled()))?;
    let numbers =
        first.cells.iter().filter(|cell| !cell.is_empty()).map(|cell| cell.trim_matches(['(', ')', '-']).parse());
    numbers.eq((1..=first.filled()).map(Ok)).then(|| vec![Block { body: block.body[1..].into(), ..block.clone() }])
}
