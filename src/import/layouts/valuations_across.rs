//! A claim in each row, with its amount at each valuation across the columns: "Incurred 31.12.2023", or "24 months".

use super::{Evidence, Reading};
use crate::import::tables::block::Block;
use crate::import::tables::groups::Groups;
use crate::import::tables::heading::names_any;
use crate::records::{Role, TableKind};

pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    let groups = Groups::by_valuation(block).filter(|_| Groups::above(block, TableKind::Claims).is_none())?;
    let names_claims = |cell: &String| names_any(cell, &[Role::ClaimNumber, Role::Date, Role::Year], TableKind::Claims);
    Some(Reading {
        name: "One claim a row, valued again in each column",
        evidence: if block.header.cells.iter().any(names_claims) { Evidence::Words } else { Evidence::Habit },
        tables: vec![groups.stacked(block, "Valuation date", Some(Role::Valuation))],
    })
}
