//! The year that follows a run of years, written as "B2026" or only as "Budget".

use crate::import::cells::dates::{self, year_in};
use crate::import::cells::firmness::Firmness;
use crate::import::tables::block::{Block, years_across};
use crate::vocabulary::words;

/// The cell with its year first, if it is not read as a year and stands for one soon after `last`.
fn as_year(cell: &str, last: i16) -> Option<String> {
    let is_estimate = Firmness::of(cell) < Firmness::Unmarked && !cell.contains(char::is_numeric);
    let year = year_in(cell).or(is_estimate.then_some(last + 1)).filter(|year| (last + 1..=last + 2).contains(year))?;
    let marks: Vec<String> = words(cell).into_iter().filter(|word| *word != year.to_string()).collect();
    dates::year(cell).is_none().then(|| format!("{year} ({})", marks.join(" ")))
}

fn across(block: &Block) -> Option<Block> {
    let last = *years_across(&block.header).last()?;
    let year = as_year(block.header.cell(last + 1), dates::year(block.header.cell(last))?)?;
    let mut block = block.clone();
    block.header.cells[last + 1] = year;
    Some(block)
}

fn down(block: &Block) -> Option<Block> {
    let is_year = |cell: &str| dates::year_alone(cell).is_some();
    let column = (0..block.header.cells.len()).find(|column| block.mostly(*column, is_year))?;
    let last = block.body.iter().rposition(|row| dates::year(row.cell(column)).is_some())?;
    let next = block.body.get(last + 1).filter(|row| row.filled() > 1)?;
    let year = as_year(next.cell(column), dates::year(block.body[last].cell(column))?)?;
    let mut block = block.clone();
    block.body[last + 1].cells[column] = year;
    Some(block)
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    across(block).or_else(|| down(block)).map(|block| vec![block])
}
