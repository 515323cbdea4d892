//! The ages or the dates of a claim's valuations in a row of their own, under one header such as "Incurred as at".

use crate::import::cells::row::Row;
use crate::import::tables::block::{Block, rise_evenly, years_across};
use crate::import::tables::heading::says;
use crate::vocabulary::Sense;

/// Fewer ages show no even step.
const LEAST_AGES: usize = 3;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    with_ages(block).or_else(|| with_dates(block)).map(|block| vec![block])
}

/// A row of dates has been taken for the header, and the names of the other columns stand above it.
fn with_dates(block: &Block) -> Option<Block> {
    let first = *years_across(&block.header).first().filter(|first| **first > 0)?;
    let (upper, titles) = block.above.split_last().filter(|(upper, _)| upper.filled() == first + 1)?;
    let is_one_header =
        block.header.cells[..first].iter().all(String::is_empty) && says(upper.cell(first), Sense::Incurred);
    let entries =
        (0..block.header.cells.len()).map(|column| if column < first { upper } else { &block.header }.entry(column));
    is_one_header.then(|| Block { above: titles.into(), header: Row::of(block.header.line, entries), ..block.clone() })
}

/// A row of ages has been taken for the first claim.
fn with_ages(block: &Block) -> Option<Block> {
    let row = block.body.first()?;
    let first = row.cells.iter().position(|cell| !cell.is_empty()).filter(|first| *first > 0)?;
    let ages: Vec<u16> = row.cells[first..].iter().map_while(|cell| cell.parse::<u8>().ok()).map(u16::from).collect();
    if ages.len() < LEAST_AGES || ages.len() < row.filled() || !rise_evenly(&ages) {
        return None;
    }
    let mut header = block.header.clone();
    (header.cells.len()..first + ages.len()).for_each(|column| header.push(row.entry(column)));
    let name = header.cell(first).to_owned();
    // Payments by age may be those of each period alone.
    if says(&name, Sense::Paid) {
        return None;
    }
    for (cell, age) in header.cells[first..].iter_mut().zip(ages.iter().map(u16::to_string)) {
        if !cell.is_empty() && *cell != name && *cell != age {
            return None;
        }
        *cell = age;
    }
    Some(Block { header, body: block.body[1..].into(), ..block.clone() })
}
