//! Columns that repeat under labels in the row above: a class, a basis, a section or a valuation each.

use super::{Evidence, Reading};
use crate::import::cells::dates;
use crate::import::cells::value::is_value;
use crate::import::tables::block::Block;
use crate::import::tables::groups::Groups;
use crate::import::tables::heading::says;
use crate::import::tables::totals::{is_net, is_total_label};
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

pub fn turn(block: &Block, kind: TableKind) -> Option<Reading> {
    let apart = |block: &Block| Some(Groups::above(block, kind)?.apart(block));
    let tables = match kind {
        TableKind::Claims => of_claims(block)?,
        TableKind::Profile => apart(block).or_else(|| apart(&with_header_lowered(block)?))?,
        _ => apart(block)?,
    };
    Some(Reading { name: "A group of columns for each label above", evidence: Evidence::Words, tables })
}

fn of_claims(block: &Block) -> Option<Vec<Block>> {
    let mut groups = Groups::above(block, TableKind::Claims)?;
    let all = |test: &dyn Fn(&str) -> bool| groups.labels.iter().all(|label| test(label));
    if all(&|label| dates::valuation(label).is_some()) {
        Some(vec![groups.stacked(block, "Valuation date", Some(Role::Valuation))])
    } else if all(&|label| says(label, Sense::Section) || is_total_label(label)) {
        // The cedant's own sum stands for its parts.
        if groups.labels.iter().any(|label| is_total_label(label)) {
            groups.labels.retain(|label| is_total_label(label));
        }
        Some(vec![groups.stacked(block, "Section", None)])
    } else {
        groups.labels.iter().any(|label| is_net(label)).then(|| groups.apart(block))
    }
}

/// Where the first row under the header has no values, that row as the header.
fn with_header_lowered(block: &Block) -> Option<Block> {
    let (lower, body) = block.body.split_first().filter(|(row, _)| !row.cells.iter().any(|cell| is_value(cell)))?;
    let above = [&block.above[..], std::slice::from_ref(&block.header)].concat();
    Some(Block { above, header: lower.clone(), body: body.into(), ..block.clone() })
}
