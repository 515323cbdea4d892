//! Turns a table as a cedant lays it out into tables with one header row and one record a row.
//!
//! Each layout has one file, and one row in [`MENDERS`] or [`TURNERS`]. It gives each column that it makes a role, and
//! rows that come from one claim get one line, by which the next stage knows them.

mod band_edges;
mod bands_across;
mod bands_in_words;
mod classes_across;
mod column_groups;
mod column_numbers;
mod coming_year;
mod date_in_parts;
mod days_without_year;
mod deductible_types;
mod layer_terms;
mod limit_grid;
mod losses_by_year;
mod measure_rows;
mod months_across;
mod nested_bands;
mod other_calendars;
mod premium_in_total;
mod series;
mod shares_of_totals;
mod subheadings;
mod valuations_across;
mod valuations_under_header;
mod years_across;

pub use limit_grid::is_header as is_header_of_grid;

use super::cells::dates;
use super::cells::firmness::Firmness;
use super::doubts::{Doubt, Doubts, Standing};
use super::tables::block::{Block, Search};
use super::tables::heading::{names_any, says};
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use Search::{ByHeaders, ByShapeToo};
use TableKind::{Claims, Index, PremiumIndex, Premiums, Profile};

/// A layout that mends some cells, and leaves the table's shape to the next.
struct Mender {
    kind: TableKind,
    /// The least thorough search that tries it. A saved study keeps the search of its release.
    from: Search,
    mend: fn(&Block) -> Option<Vec<Block>>,
}

/// A layout that gives the whole table another shape. Those that recognise one table are rivals.
struct Turner {
    kinds: &'static [TableKind],
    from: Search,
    turn: fn(&Block, TableKind) -> Option<Reading>,
}

const MENDERS: &[Mender] = &[
    Mender { kind: Claims, from: ByShapeToo, mend: column_numbers::mend },
    Mender { kind: Profile, from: ByShapeToo, mend: column_numbers::mend },
    Mender { kind: Premiums, from: ByShapeToo, mend: column_numbers::mend },
    Mender { kind: Claims, from: ByShapeToo, mend: valuations_under_header::mend },
    Mender { kind: Claims, from: ByShapeToo, mend: days_without_year::mend },
    Mender { kind: Claims, from: ByHeaders, mend: |block| subheadings::split(block, Claims) },
    Mender { kind: Claims, from: ByHeaders, mend: measure_rows::mend },
    Mender { kind: Claims, from: ByShapeToo, mend: other_calendars::mend },
    Mender { kind: Premiums, from: ByShapeToo, mend: other_calendars::mend },
    Mender { kind: Premiums, from: ByShapeToo, mend: coming_year::mend },
    Mender { kind: Claims, from: ByShapeToo, mend: date_in_parts::mend },
    Mender { kind: Profile, from: ByHeaders, mend: |block| subheadings::split(block, Profile) },
    Mender { kind: Profile, from: ByShapeToo, mend: shares_of_totals::mend },
    Mender { kind: Profile, from: ByShapeToo, mend: nested_bands::mend },
    Mender { kind: Profile, from: ByShapeToo, mend: bands_in_words::mend },
    Mender { kind: Profile, from: ByHeaders, mend: band_edges::mend },
    Mender { kind: Profile, from: ByHeaders, mend: layer_terms::mend },
    Mender { kind: Profile, from: ByHeaders, mend: deductible_types::mend },
    Mender { kind: Profile, from: ByHeaders, mend: premium_in_total::mend },
];

const TURNERS: &[Turner] = &[
    Turner { kinds: &[Profile], from: ByHeaders, turn: limit_grid::turn },
    Turner { kinds: &[Premiums, Index, PremiumIndex], from: ByHeaders, turn: years_across::turn },
    Turner { kinds: &[Premiums], from: ByHeaders, turn: classes_across::turn },
    Turner { kinds: &[Claims, Profile, Premiums, Index, PremiumIndex], from: ByHeaders, turn: column_groups::turn },
    Turner { kinds: &[Claims], from: ByHeaders, turn: valuations_across::turn },
    Turner { kinds: &[Premiums], from: ByShapeToo, turn: years_across::turn_every_row },
    Turner { kinds: &[Premiums], from: ByShapeToo, turn: classes_across::keep },
    Turner { kinds: &[Profile], from: ByShapeToo, turn: bands_across::turn },
    Turner { kinds: &[Index, PremiumIndex], from: ByShapeToo, turn: months_across::turn },
    Turner { kinds: &[Claims], from: ByShapeToo, turn: losses_by_year::turn },
];

/// What speaks for a reading, weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Habit,
    Arithmetic,
    Words,
    /// The words speak for it, and it leaves no row unexplained.
    EveryRow,
}

/// One way to read a table.
struct Reading {
    name: &'static str,
    evidence: Evidence,
    tables: Vec<Block>,
}

/// The tidy tables of a block, or `None` if it is tidy already.
pub fn tidied(block: &Block, kind: TableKind, search: Search, doubts: &mut Doubts) -> Option<Vec<Block>> {
    if kind == Claims && is_yearly_series(block) {
        return None;
    }
    let plain = (search == ByHeaders).then(|| without_further_estimates(block));
    let block = plain.as_ref().unwrap_or(block);
    let mut tables = None;
    for mender in MENDERS.iter().filter(|mender| mender.kind == kind && mender.from <= search) {
        tables = each(tables, block, mender.mend);
    }
    each(tables, block, |table| turned(table, kind, search, doubts))
}

/// To the readings of earlier releases, a header such as "2026 Proj." is no year.
fn without_further_estimates(block: &Block) -> Block {
    let is_further = |cell: &&mut String| {
        let is_marked = Firmness::of(cell) != Firmness::Unmarked && !says(cell, Sense::PlainFirmness);
        is_marked && dates::year_alone(cell).is_none() && dates::year(cell).is_some()
    };
    let mut block = block.clone();
    block.header.cells.iter_mut().filter(is_further).for_each(String::clear);
    block
}

/// Changes each of the tables so far, which are `block` alone until something has changed it.
fn each(
    so_far: Option<Vec<Block>>,
    block: &Block,
    mut change: impl FnMut(&Block) -> Option<Vec<Block>>,
) -> Option<Vec<Block>> {
    match so_far {
        None => change(block),
        Some(tables) => Some(tables.into_iter().flat_map(|table| change(&table).unwrap_or(vec![table])).collect()),
    }
}

fn turned(block: &Block, kind: TableKind, search: Search, doubts: &mut Doubts) -> Option<Vec<Block>> {
    let turners = TURNERS.iter().filter(|turner| turner.kinds.contains(&kind) && turner.from <= search);
    let mut readings: Vec<Reading> = turners.filter_map(|turner| (turner.turn)(block, kind)).collect();
    readings.sort_by_key(|reading| std::cmp::Reverse(reading.evidence));
    let standing = Standing::settled_if(readings.first()?.evidence > Evidence::Habit);
    let doubt = Doubt::about(kind, "layout", "How is the table laid out?", standing);
    let taken = doubts.settle(doubt, readings.iter().map(|reading| reading.name));
    Some(readings.swap_remove(taken).tables)
}

/// Premiums or an index that could pass for claims: one with its valuations, or a total for each year.
pub fn is_yearly_series(block: &Block) -> bool {
    let names_claims = |header: &String| names_any(header, &[Role::ClaimNumber, Role::Date], Claims);
    let names_series = |text: &String| says(text, Sense::Premium) || says(text, Sense::Index);
    let rows = block.above.iter().chain([&block.header]).chain(&block.body);
    let has_years_across = [Premiums, Index].into_iter().any(|kind| years_across::turn(block, kind).is_some());
    !block.header.cells.iter().any(names_claims)
        && (has_years_across || classes_across::turn(block, Premiums).is_some())
        && rows.flat_map(|row| &row.cells).any(names_series)
}
