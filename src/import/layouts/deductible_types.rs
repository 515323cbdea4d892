//! A deductible of 5 with a type of "% of TIV" beside it is one of 5% of the value.

use crate::import::tables::block::Block;
use crate::import::tables::heading::{names_any, says};
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let headers = &block.header.cells;
    let amounts = headers
        .iter()
        .position(|cell| names_any(cell, &[Role::Deductible], TableKind::Profile) && !says(cell, Sense::Type))?;
    let is_share = |cell: &str| Numeral::read(cell).is_none() && (cell.contains('%') || says(cell, Sense::Percent));
    let types = (0..headers.len()).find(|column| {
        *column != amounts && says(&headers[*column], Sense::Type) && block.column(*column).any(is_share)
    })?;
    let mut block = block.clone();
    for row in block.body.iter_mut().filter(|row| is_share(row.cell(types)) && !row.cell(amounts).is_empty()) {
        // A fraction is a share already.
        if Numeral::read(row.cell(amounts)).is_some_and(|numeral| numeral.power == 0 && numeral.value() >= 0.2) {
            let base = row.cell(types).split_once('%').map_or("", |(_, base)| base);
            row.cells[amounts] = format!("{} %{base}", row.cell(amounts));
        }
    }
    Some(vec![block])
}
