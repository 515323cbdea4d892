//! A limits profile as a grid: premiums, with the limits down one side and the attachments along the other.

use super::{Evidence, Reading};
use crate::import::cells::row::{Entry, Row};
use crate::import::tables::block::Block;
use crate::import::tables::heading::{names_any, says};
use crate::import::tables::totals::is_total_label;
use crate::import::tables::unit::unit_of;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// A limit or an attachment as a header gives it, such as "xs 1m" or "Primary".
fn amount_in(cell: &str) -> Option<String> {
    if says(cell, Sense::NoAttachment) {
        return Some("0".into());
    }
    let amount = cell.trim_start_matches(|c: char| !c.is_ascii_digit());
    (says(cell, Sense::Unlimited) || Numeral::read(amount).is_some_and(|numeral| numeral.power >= 0))
        .then(|| if amount.is_empty() { cell.into() } else { amount.into() })
}

/// The column of the corner, and the role of the side that it heads: the one that it names first.
fn corner(row: &Row) -> Option<(usize, Role)> {
    let column = row.cells.iter().position(|cell| !cell.is_empty())?;
    let role_of = |word: &str| {
        [(Sense::Limit, Role::PolicyLimit), (Sense::Attachment, Role::Deductible)]
            .into_iter()
            .find(|(sense, _)| says(word, *sense))
            .map(|(_, role)| role)
    };
    Some((column, row.cell(column).split(|c: char| !c.is_alphabetic()).find_map(role_of)?))
}

fn amount_columns(row: &Row, corner: usize) -> Vec<usize> {
    (corner + 1..row.cells.len())
        .filter(|column| !row.cell(*column).is_empty() && !is_total_label(row.cell(*column)))
        .collect()
}

pub fn is_header(row: &Row) -> bool {
    if row.filled() < 3
        || row
            .cells
            .iter()
            .find(|cell| !cell.is_empty())
            .is_some_and(|cell| cell.len() > 60 || cell.contains(|c: char| c.is_ascii_digit()) && !cell.contains("000"))
    {
        return false;
    }
    corner(row).is_some_and(|(corner, _)| {
        let columns = amount_columns(row, corner);
        let is_amount = |column: &usize| {
            amount_in(row.cell(*column)).is_some()
                && !names_any(row.cell(*column), &[Role::Premium], TableKind::Profile)
        };
        let is_year = |column: &usize| row.cell(*column).parse().is_ok_and(|year: u16| (1980..2100).contains(&year));
        !columns.iter().all(is_year) && columns.len() >= 2 && columns.iter().all(is_amount)
    })
}

/// With a row for each cell that has a premium.
pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    let (corner, down) = corner(&block.header).filter(|_| is_header(&block.header))?;
    let counts = block
        .above
        .iter()
        .any(|row| says(&row.cells.join(" "), Sense::Count) && !says(&row.cells.join(" "), Sense::Premium));
    let amount = |entry: Entry| Some(entry.clone().reworded(amount_in(&entry.text)?));
    let mut body = Vec::new();
    for row in block.body.iter().filter(|row| !is_total_label(row.cell(corner))) {
        for column in amount_columns(&block.header, corner)
            .into_iter()
            .filter(|column| !["", "-", "–"].contains(&row.cell(*column)))
        {
            let side = amount(row.entry(corner)).unwrap_or_else(|| row.entry(corner));
            body.push(Row::of(row.line, [side, amount(block.header.entry(column))?, row.entry(column)]));
        }
    }
    let across = if down == Role::PolicyLimit { Role::Deductible } else { Role::PolicyLimit };
    let unit = unit_of(block.header.cell(corner));
    let figure = if counts { Role::Risks } else { Role::Premium };
    let name = |role: Role, unit: &str| block.header.entry(corner).naming(format!("{role} {unit}").trim(), role);
    let above = block.above.iter().filter(|row| !is_axis_title(row)).cloned().collect();
    let header = Row::of(block.header.line, [name(down, unit), name(across, unit), name(figure, "")]);
    let table = Block { above, header, body, hidden_columns: Default::default(), ..block.clone() };
    Some(Reading { name: "A grid of limits and attachments", evidence: Evidence::Words, tables: vec![table] })
}

/// Such as "Attachment" over the columns, which would be taken for a part of the header.
fn is_axis_title(row: &Row) -> bool {
    let text = row.cells.concat();
    text.split_whitespace().count() <= 3 && (says(&text, Sense::Limit) || says(&text, Sense::Attachment))
}
