//! Bands and deductibles that take several cells, and layers that take one.

use super::block::Block;
use super::heading::{names_any, says};
use crate::import::cells::row::Row;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

const LINKS: [&str; 8] = ["-", "–", "—", "to", "bis", "à", "a", "<"];
const OPENINGS: [&str; 6] = ["from", "de", "von", "über", "over", ">"];

/// A band over two cells under one header, perhaps with a word before each: "from | 1 | to | 500".
pub fn with_band_edges(block: &Block) -> Option<Block> {
    let header = &block.header;
    let holds =
        |column: usize, words: &[&str]| block.mostly(column, |cell| words.contains(&cell.to_lowercase().as_str()));
    let edges = |lower: usize| {
        let upper = if holds(lower + 1, &LINKS) { lower + 2 } else { lower + 1 };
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
        .filter(|before| header.cell(lower).is_empty() && holds(*before, &OPENINGS))
        .unwrap_or(lower);
    let unit = unit_of(header.cell(first));
    let mut block = block.clone();
    block.header.cells[first].clear();
    block.header.cells[lower] = format!("Band from {unit}");
    block.header.cells[upper] = format!("Band to {unit}");
    Some(block)
}

/// The part of a header that states its unit.
pub(super) fn unit_of(header: &str) -> &str {
    let start = header.find(['(', '[']).or_else(|| [" in ", " en "].iter().find_map(|word| header.find(word)));
    start.map_or("", |at| header[at..].trim_start())
}

/// The limit and the attachment of "8m xs 2m".
fn layer_in(cell: &str) -> Option<[String; 2]> {
    let text = cell.to_lowercase();
    let (limit, attachment) =
        [" xs ", " excess of ", " excess ", " x/s "].iter().find_map(|word| text.split_once(word))?;
    Some([limit, attachment].map(|part| part.trim().into()))
}

/// In a list of risks, a column of layers becomes the policies' limits and deductibles.
pub fn with_layer_terms(block: &Block) -> Option<Block> {
    let names = |role: Role| block.header.cells.iter().any(|cell| names_any(cell, &[role], TableKind::Profile));
    let width = block.header.cells.len();
    let column = (0..width).find(|column| block.mostly(*column, |cell| layer_in(cell).is_some()))?;
    let is_limits_profile = !names(Role::SumInsured)
        && !names(Role::Upper)
        && names(Role::Premium)
        && says(block.header.cell(column), Sense::PolicyLimit);
    if names(Role::Deductible) || !(is_limits_profile || (names(Role::SumInsured) && !names(Role::Risks))) {
        return None;
    }
    let unit = unit_of(block.header.cell(column));
    let split = |row: &Row, [limit, attachment]: [String; 2]| {
        let entry = |at: usize| if at == column { row.entry(at).reworded(&limit) } else { row.entry(at) };
        Row::of(row.line, (0..width).map(entry).chain([row.entry(column).reworded(attachment)]))
    };
    let terms = |row: &Row| layer_in(row.cell(column)).unwrap_or_else(|| [row.cell(column).into(), String::new()]);
    Some(Block {
        header: split(&block.header, [format!("Policy limit {unit}"), format!("Deductible {unit}")]),
        body: block.body.iter().map(|row| split(row, terms(row))).collect(),
        ..block.clone()
    })
}

/// A deductible of 5 with a type of "% of TIV" beside it becomes "5 % of TIV".
pub fn with_deductible_types(block: &Block) -> Option<Block> {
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
    Some(block)
}
