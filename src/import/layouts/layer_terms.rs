//! In a list of risks, a column of layers such as "8m xs 2m" gives the policies' limits and deductibles.

use crate::import::cells::row::Row;
use crate::import::tables::block::Block;
use crate::import::tables::heading::{names_any, says};
use crate::import::tables::unit::unit_of;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// The limit and the attachment of "8m xs 2m".
fn layer_in(cell: &str) -> Option<[String; 2]> {
    let text = cell.to_lowercase();
    let (limit, attachment) =
        [" xs ", " excess of ", " excess ", " x/s "].iter().find_map(|word| text.split_once(word))?;
    Some([limit, attachment].map(|part| part.trim().into()))
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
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
    let mut header = split(&block.header, Default::default());
    header.name(column, format!("Policy limit {unit}"), Role::PolicyLimit);
    header.name(width, format!("Deductible {unit}"), Role::Deductible);
    Some(vec![Block { header, body: block.body.iter().map(|row| split(row, terms(row))).collect(), ..block.clone() }])
}
