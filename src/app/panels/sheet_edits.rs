//! What an edit on a sheet does to the study's files. Each changed file is read again before the study takes it.

use crate::app::context::PageContext;
use crate::app::widgets::sheet::Edit;
use crate::import::{Address, Correction, Grid, Source};
use crate::study::TableSlot;

/// The tables that are read from the same file as one, and that one.
pub fn sharing(context: &PageContext, slot: TableSlot) -> Vec<TableSlot> {
    let Some(own) = context.source(slot) else { return Vec::new() };
    let mut slots: Vec<TableSlot> =
        context.study.slots().map(|(slot, _)| slot).chain(context.view.pending.keys().copied()).collect();
    slots.sort_unstable();
    slots.dedup();
    slots.retain(|other| *other == slot || context.source(*other).is_some_and(|source| source.is_same_file(own)));
    slots
}

/// For all tables of the file.
pub fn set_corrections(context: &mut PageContext, slot: TableSlot, corrections: &[Correction]) {
    for slot in sharing(context, slot) {
        context.amend(slot, |source| source.options.corrections = corrections.into());
    }
}

/// Typing what the file has takes a correction back.
pub fn apply(context: &mut PageContext, slot: TableSlot, grid: &Grid, edit: &Edit) {
    let Some(source) = context.source(slot) else { return };
    if source.is_typed {
        match source.with_typed_cell(edit.cell, &edit.text) {
            Ok(typed) => context.amend(slot, |source| *source = typed),
            Err(error) => *context.failure = Some(error.to_string()),
        }
        return;
    }
    let mut corrections = source.options.corrections.clone();
    corrections.retain(|known| grid.locate(known) != Some(edit.cell));
    corrections.extend(Some(grid.correction(edit.cell, &edit.text)).filter(|new| new.now != new.was));
    for slot in sharing(context, slot) {
        if is_header(context, slot, grid, edit.cell) {
            context.amend(slot, |source| source.options.forget_columns());
        }
    }
    set_corrections(context, slot, &corrections);
}

/// Columns are fixed by their headers, so they must be found again when one changes.
fn is_header(context: &PageContext, slot: TableSlot, grid: &Grid, cell: Address) -> bool {
    context.reading(slot).is_ok_and(|reading| {
        let placements = reading.placements().iter().filter(|placement| placement.sheet == grid.name);
        placements.flat_map(|placement| &placement.headers).any(|header| header.cell == Some(cell))
    })
}

/// The corrections that no cell of the file answers to any more.
pub fn lapsed<'a>(source: &'a Source, grids: &[Grid]) -> Vec<&'a Correction> {
    let corrections = source.options.corrections.iter();
    corrections.filter(|correction| grids.iter().all(|grid| grid.locate(correction).is_none())).collect()
}
