//! A claim has a row each for paid, outstanding and incurred, and only the first says which claim it is.

use crate::import::tables::block::Block;
use crate::import::tables::measure::Measure;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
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
    Some(vec![block])
}
