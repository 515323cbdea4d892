//! Turns a table as a cedant lays it out into tables with one header row and one record a row.
//!
//! Rows that come from one claim get one line, by which the next stage knows them.

use super::block::Block;
use super::groups::Groups;
use super::heading::{names_any, says};
use super::limit_grid;
use super::measure::Measure;
use super::series::{classes_across, is_yearly_series, years_down};
use super::spans::{with_band_edges, with_deductible_types, with_layer_terms};
use super::subheadings::by_subheading;
use super::totals::{is_net, is_total_label};
use super::unit::split_unit;
use crate::import::cells::dates;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// `None` for a table that is tidy already.
pub fn reshaped(block: &Block, kind: TableKind) -> Option<Vec<Block>> {
    let grouped = matches!(kind, TableKind::Claims | TableKind::Profile).then(|| by_subheading(block, kind)).flatten();
    let Some(groups) = grouped else { return turned(block, kind) };
    Some(groups.into_iter().flat_map(|group| turned(&group, kind).unwrap_or(vec![group])).collect())
}

fn turned(block: &Block, kind: TableKind) -> Option<Vec<Block>> {
    match kind {
        TableKind::Claims if is_yearly_series(block) => None,
        TableKind::Claims => {
            let filled = with_claims_filled_in(block);
            let block = filled.as_ref().unwrap_or(block);
            claims_by_group(block).or(filled.clone().map(|block| vec![block]))
        }
        TableKind::Profile => {
            if let Some(rows) = limit_grid::as_rows(block) {
                return Some(vec![rows]);
            }
            let banded = with_band_edges(block)
                .or_else(|| with_layer_terms(block))
                .or_else(|| with_deductible_types(block))
                .or_else(|| with_premium_as_title(block));
            let block = banded.as_ref().unwrap_or(block);
            let lowered = with_header_lowered(block);
            let apart = |block: &Block| Some(Groups::above(block, kind)?.apart(block));
            apart(block).or_else(|| apart(lowered.as_ref()?)).or(banded.clone().map(|block| vec![block]))
        }
        TableKind::RateChanges => None,
        _ => years_down(block, kind)
            .or_else(|| classes_across(block).filter(|_| kind == TableKind::Premiums))
            .map(|block| vec![block])
            .or_else(|| Some(Groups::above(block, kind)?.apart(block))),
    }
}

fn claims_by_group(block: &Block) -> Option<Vec<Block>> {
    let mut groups = Groups::above(block, TableKind::Claims).or_else(|| Groups::by_valuation(block))?;
    let all = |test: &dyn Fn(&str) -> bool| groups.labels.iter().all(|label| test(label));
    if all(&|label| dates::valuation(label).is_some()) {
        Some(vec![groups.stacked(block, "Valuation date")])
    } else if all(&|label| says(label, Sense::Section) || is_total_label(label)) {
        // The cedant's own sum stands for its parts.
        if groups.labels.iter().any(|label| is_total_label(label)) {
            groups.labels.retain(|label| is_total_label(label));
        }
        Some(vec![groups.stacked(block, "Section")])
    } else {
        groups.labels.iter().any(|label| is_net(label)).then(|| groups.apart(block))
    }
}

/// Where a claim has a row each for paid, outstanding and incurred, only the first says which claim it is.
fn with_claims_filled_in(block: &Block) -> Option<Block> {
    let measure = (1..block.header.cells.len()).find(|column| Measure::fill(block.column(*column)))?;
    let mut block = block.clone();
    for at in 1..block.body.len() {
        let (before, rest) = block.body.split_at_mut(at);
        let above = &before[at - 1];
        let row = &mut rest[0];
        let repeats = |column: usize| row.cell(column).is_empty() || row.cell(column) == above.cell(column);
        if Measure::named(row.cell(measure)).is_some()
            && Measure::named(above.cell(measure)).is_some()
            && (0..measure).all(repeats)
        {
            row.cells[..measure].clone_from_slice(&above.cells[..measure]);
            row.origins[..measure].copy_from_slice(&above.origins[..measure]);
            row.line = above.line;
        }
    }
    Some(block)
}

/// A schedule whose premium stands only in its total row.
fn with_premium_as_title(block: &Block) -> Option<Block> {
    let column = block
        .header
        .cells
        .iter()
        .position(|cell| names_any(cell, &[Role::Premium], TableKind::Profile) && split_unit(cell).1.power == 0)?;
    let mut filled = block.body.iter().filter(|row| !row.cell(column).is_empty());
    let total = filled.next().filter(|row| {
        filled.next().is_none() && block.body.len() > 1 && row.cells.iter().any(|cell| is_total_label(cell))
    })?;
    let title = Entry::default().reworded(format!("Premium: {}", total.cell(column)));
    let mut block = block.clone();
    block.above.push(Row::of(block.header.line.saturating_sub(1), [title]));
    block
        .body
        .iter_mut()
        .chain([&mut block.header])
        .filter_map(|row| row.cells.get_mut(column))
        .for_each(String::clear);
    Some(block)
}

/// Where the first row under the header has no values, that row as the header.
fn with_header_lowered(block: &Block) -> Option<Block> {
    let (lower, body) = block.body.split_first().filter(|(row, _)| !row.cells.iter().any(|cell| is_value(cell)))?;
    let above = [&block.above[..], std::slice::from_ref(&block.header)].concat();
    Some(Block { above, header: lower.clone(), body: body.into(), ..block.clone() })
}
