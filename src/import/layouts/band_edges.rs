//! A band over two cells under one header, perhaps with a word before each: "from | 1 | to | 500".

use crate::import::cells::row::Row;
use crate::import::tables::block::Block;
use crate::import::tables::unit::unit_of;
use crate::notation::numeral::Numeral;
use crate::records::Role;
use crate::vocabulary::Sense;

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let header = &block.header;
    let holds = |column: usize, sense: Sense, signs: &[&str]| {
        block.mostly(column, |cell| signs.contains(&cell) || sense.terms().any(|term| term == cell.to_lowercase()))
    };
    let edges = |lower: usize| {
        let upper = if holds(lower + 1, Sense::To, &["-", "–", "—", "<"]) { lower + 2 } else { lower + 1 };
        let number = |row: &Row, column: usize| Numeral::read(row.cell(column)).map(|numeral| numeral.value());
        let follows = |pair: &&[Row]| {
            number(&pair[0], upper)
                .zip(number(&pair[1], lower))
                .is_some_and(|(end, start)| (start - end).abs() <= 1.0_f64.max(0.01 * end))
        };
        let is_unnamed = (lower + 1..=upper).all(|column| header.cell(column).is_empty());
        (is_unnamed
            && upper < header.cells.len()
            && 2 * block.body.windows(2).filter(follows).count() >= block.body.len())
        .then_some((lower, upper))
    };
    let (lower, upper) = (0..header.cells.len()).find_map(edges)?;
    let first = lower
        .checked_sub(1)
        .filter(|before| header.cell(lower).is_empty() && holds(*before, Sense::From, &[">"]))
        .unwrap_or(lower);
    let unit = unit_of(header.cell(first));
    let mut block = block.clone();
    block.header.cells[first].clear();
    block.header.name(lower, format!("Band from {unit}"), Role::Lower);
    block.header.name(upper, format!("Band to {unit}"), Role::Upper);
    Some(vec![block])
}
