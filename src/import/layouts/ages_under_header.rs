//! The ages of a claim's valuations in a row of their own, under one header such as "Incurred at month".

use crate::import::tables::block::Block;
use crate::import::tables::heading::says;
use crate::vocabulary::Sense;

/// Fewer ages show no even step.
const LEAST_AGES: usize = 3;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let row = block.body.first()?;
    let first = row.cells.iter().position(|cell| !cell.is_empty()).filter(|first| *first > 0)?;
    let ages: Vec<u8> = row.cells[first..].iter().map_while(|cell| cell.parse().ok()).collect();
    let step = ages.get(1)?.checked_sub(ages[0]).filter(|step| (1..=12).contains(step))?;
    let rise_evenly = ages.windows(2).all(|pair| pair[1].checked_sub(pair[0]) == Some(step));
    if ages.len() < LEAST_AGES || ages.len() < row.filled() || !rise_evenly {
        return None;
    }
    let mut block = Block { body: block.body[1..].into(), ..block.clone() };
    while block.header.cells.len() < first + ages.len() {
        block.header.push(row.entry(block.header.cells.len()));
    }
    let name = block.header.cells[first].clone();
    let is_one_header = block.header.cells[first..]
        .iter()
        .zip(&ages)
        .all(|(cell, age)| cell.is_empty() || *cell == name || *cell == age.to_string());
    block.header.cells[first..].iter_mut().zip(&ages).for_each(|(cell, age)| *cell = age.to_string());
    // Payments by age may be those of each period alone.
    (is_one_header && !says(&name, Sense::Paid)).then(|| vec![block])
}
