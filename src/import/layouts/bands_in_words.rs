//! Bands in the words of an unknown language, such as "od 500 001 do 1 000 000". Their edges follow one another.

use crate::import::cells::bands;
use crate::import::cells::dates::LIVING_MEMORY;
use crate::import::cells::prose::{amounts_in, numbers_in};
use crate::import::meaning::figures::Figures;
use crate::import::tables::block::Block;
use crate::records::Role;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    (0..block.header.cells.len()).find_map(|column| with_bands_in(block, column)).map(|block| vec![block])
}

fn with_bands_in(block: &Block, column: usize) -> Option<Block> {
    let is_unread =
        |cell: &str| cell.contains(char::is_alphabetic) && !bands::is_range(cell) && !numbers_in(cell).is_empty();
    if !block.column(column).any(is_unread) {
        return None;
    }
    let mut pairs: Vec<[f64; 2]> =
        block.column(column).filter_map(|cell| Vec::from_iter(amounts_in(cell)).try_into().ok()).collect();
    pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
    pairs.dedup();
    let [lower, upper] = [0, 1].map(|edge| Figures(pairs.iter().map(|pair| pair[edge]).collect()));
    if pairs.len() < 3 || !lower.follows(&upper) || upper.given().all(|edge| LIVING_MEMORY.contains(&edge)) {
        return None;
    }
    let mut block = block.clone();
    block.header.roles.insert(column, Role::Band);
    for cell in block.body.iter_mut().filter_map(|row| row.cells.get_mut(column)).filter(|cell| is_unread(cell)) {
        // A lone number is the top of the first band, or the bottom of the last.
        let is_lowest = amounts_in(cell).all(|edge| edge <= pairs[0][0]);
        match &numbers_in(cell)[..] {
            [lower, upper] => *cell = format!("{lower} - {upper}"),
            [only] if is_lowest => *cell = format!("0 - {only}"),
            [only] => *cell = format!("> {only}"),
            _ => {}
        }
    }
    Some(block)
}
