//! A profile that gives each band's share of the premium or the values, whose totals stand above it.

use crate::import::cells::row::{Entry, Row};
use crate::import::meaning::figures::Figures;
use crate::import::tables::block::Block;
use crate::import::tables::heading::names_any;
use crate::import::tables::totals::is_total_label;
use crate::import::tables::unit::split_unit;
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};

/// Rounded shares may miss the whole by this much of it.
const ROUNDING: f64 = 0.01;

/// A line above the table that gives a total.
struct Stated {
    label: Entry,
    total: f64,
}

/// The first line whose label names a role, and which ends in an amount.
fn stated(block: &Block, role: Role) -> Option<Stated> {
    let of_row = |row: &Row| {
        let label = row.entry(row.cells.iter().position(|cell| !cell.is_empty())?);
        let total = Numeral::read(row.cells.iter().rfind(|cell| !cell.is_empty())?)?.as_amount();
        (row.filled() == 2 && names_any(&label.text, &[role], TableKind::Profile)).then_some(Stated { label, total })
    };
    block.above.iter().find_map(of_row)
}

/// Turns the shares of one role into amounts, unless a column has those already.
fn share_out(block: &mut Block, role: Role) -> Option<()> {
    let Stated { label, total } = stated(block, role)?;
    let is_named =
        |column: &usize| names_any(&split_unit(block.header.cell(*column)).0.join(" "), &[role], TableKind::Profile);
    let [column] = (0..block.header.cells.len()).filter(is_named).collect::<Vec<_>>()[..] else { return None };
    let is_band = |row: &&Row| row.filled() > 1 && !row.cells.iter().any(|cell| is_total_label(cell));
    let sum = Figures::of(&block.body.iter().filter(is_band).collect::<Vec<_>>(), column).total();
    let whole = [1.0, 100.0].into_iter().find(|whole| (sum / whole - 1.0).abs() < ROUNDING)?;
    for cell in block.body.iter_mut().filter_map(|row| row.cells.get_mut(column)) {
        if let Some(share) = Numeral::read(cell) {
            *cell = (total * share.value() / whole).to_string();
        }
    }
    block.header.name(column, label.text, role);
    Some(())
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    stated(block, Role::Premium).or_else(|| stated(block, Role::TotalSumInsured))?;
    let mut block = block.clone();
    let mended = [Role::Premium, Role::TotalSumInsured, Role::Risks].map(|role| share_out(&mut block, role));
    mended.contains(&Some(())).then(|| vec![block])
}
