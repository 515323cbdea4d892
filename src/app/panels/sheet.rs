//! A file as the cedant made it, with its tables outlined and their roles marked.

use super::sheet_edits::{self, sharing};
use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::view::SheetView;
use crate::app::widgets::sheet::{self, Cursor, Edit, Markings, Outline};
use crate::app::widgets::{exhibit, form};
use crate::exhibits::ColourRole;
use crate::import::{Address, Area, Grid, Place, Placement, ReadOptions, Reading, Reason, Source, unpadded};
use crate::notation::{counted, listed};
use crate::study::{Shared, TableSlot, steps};
use egui::{Align, Layout, Ui};

/// Shows a table's file at the cells that a question is about.
pub fn show_places(ui: &mut Ui, context: &mut PageContext, slot: TableSlot, places: &[Place]) {
    let view = &mut context.view.sheet;
    if view.in_question != places {
        *view = SheetView { in_question: places.into(), ..SheetView::default() };
        if let Some(first) = places.first() {
            view.slot = Some(slot);
            view.name.clone_from(&first.sheet);
            view.cursor.to_reveal = Some(Address { column: first.area.last.column, ..first.area.first });
        }
    }
    if context.source(slot).is_some_and(|source| !source.is_extract) {
        show(ui, context, slot);
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let Some(source) = context.source(slot).cloned() else { return };
    let grids = match steps::sheet_grids(context.analysis, slot, &source) {
        Ok(grids) => grids,
        Err(unavailable) => return exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, true),
    };
    let reading = context.reading(slot).ok();
    let placements = reading.as_ref().map_or(&[][..], |reading| reading.placements());
    if let Some(reading) = &reading {
        arrive(context, slot, reading);
    }
    let grid = choose_sheet(ui, context, &grids);
    let placements: Vec<&Placement> = placements.iter().filter(|placement| placement.sheet == grid.name).collect();
    let left_out = |cell: Address| {
        let table = placements.iter().find(|placement| placement.area.contains(cell))?;
        table
            .left_out
            .iter()
            .find(|row| row.line == cell.row + 1 && !matches!(row.reason, Reason::PartOf(_)))
            .map(|row| row.reason.to_string())
    };
    let corrections = source.options.corrections.iter();
    let view = &context.view.sheet;
    let markings = Markings {
        grid,
        outlines: outlines(ui, context, slot, grid),
        headers: placements
            .iter()
            .flat_map(|table| &table.headers)
            .filter_map(|header| Some((header.cell?, header.role)))
            .collect(),
        corrected: corrections
            .filter_map(|correction| Some((grid.locate(correction)?, correction.now.as_str())))
            .collect(),
        faults: placements.iter().flat_map(|table| &table.faults).copied().collect(),
        traced: view.traced.iter().copied().filter(|_| view.traced.first() == view.cursor.cell.as_ref()).collect(),
        in_question: view
            .in_question
            .iter()
            .filter(|place| context.view.shows_overview() && place.sheet == grid.name)
            .map(|place| place.area)
            .collect(),
        left_out: &left_out,
    };
    let mut options = source.options.clone();
    let mut edits = Vec::from_iter(toolbar(ui, &markings, &context.view.sheet.cursor, slot, &mut options));
    offer_to_forget(ui, context, slot, &source, &grids);
    let mut menu = |ui: &mut Ui, cell: Address| role_menu(ui, slot, &placements, cell, &mut options);
    edits.extend(sheet::show(ui, &markings, &mut context.view.sheet.cursor, &mut menu));
    // Mending a file does not take its sheet away.
    context.view.sheet.is_shown |= options != source.options || !edits.is_empty();
    if options != source.options {
        context.amend(slot, |source| source.options = options);
    }
    edits.iter().for_each(|edit| sheet_edits::apply(context, slot, grid, edit));
}

/// Goes to a figure that is to be traced; or, for another table than before, to its first fault or its corner.
fn arrive(context: &mut PageContext, slot: TableSlot, reading: &Reading) {
    let view = &mut context.view.sheet;
    let traced = view.to_trace.take().and_then(|figure| {
        let loaded = reading.loaded.as_ref().ok()?;
        loaded.trace(figure.row, figure.column.checked_sub(1).and_then(|column| loaded.records.roles().nth(column)))
    });
    let is_new = view.slot.replace(slot) != Some(slot);
    let opening = reading.placements().first().filter(|_| is_new);
    let Some(placement) = traced.as_ref().map(|(placement, _)| *placement).or(opening) else { return };
    view.name.clone_from(&placement.sheet);
    view.traced = traced.map(|(_, cells)| cells).unwrap_or_default();
    let first_row = Address { row: placement.area.first.row + 1, ..placement.area.first };
    view.cursor = Cursor::default();
    view.cursor.wants_keys = true;
    view.cursor.go_to(view.traced.first().or(placement.faults.first()).copied().unwrap_or(first_row), false);
}

fn choose_sheet<'a>(ui: &mut Ui, context: &mut PageContext, grids: &'a Shared<Vec<Grid>>) -> &'a Grid {
    let view = &mut context.view.sheet;
    let current = grids.iter().find(|grid| grid.name == view.name).unwrap_or(&grids[0]);
    if grids.len() > 1 {
        ui.horizontal_wrapped(|ui| {
            for grid in grids.iter() {
                let name = grid.name.clone().unwrap_or_default() + if grid.is_hidden { " (hidden)" } else { "" };
                if ui
                    .selectable_label(grid.name == current.name, &name)
                    .accessible_name(format!("Sheet {name}"))
                    .clicked()
                {
                    view.name.clone_from(&grid.name);
                    view.cursor = Cursor::default();
                }
            }
        });
    }
    current
}

/// The table in view comes last, and so lies on top.
fn outlines(ui: &Ui, context: &PageContext, slot: TableSlot, grid: &Grid) -> Vec<Outline> {
    let palette = Palette::of(ui);
    let mut slots = sharing(context, slot);
    slots.sort_by_key(|other| *other == slot);
    let mut outlines = Vec::new();
    for (other, reading) in slots.into_iter().filter_map(|other| Some((other, context.reading(other).ok()?))) {
        for placement in reading.placements().iter().filter(|placement| placement.sheet == grid.name) {
            let mut area = placement.area;
            if area.last.row == u32::MAX {
                area.last.row = grid.height().saturating_sub(1);
            }
            let colour = if other == slot { palette.accent } else { palette.colour(ColourRole::Nth(2)) };
            outlines.push(Outline { area, name: other.kind().to_string(), colour });
        }
    }
    outlines
}

/// The selected cell with its text to edit, and what can be done with the selection.
fn toolbar(
    ui: &mut Ui,
    markings: &Markings,
    cursor: &Cursor,
    slot: TableSlot,
    options: &mut ReadOptions,
) -> Option<Edit> {
    let row = ui.horizontal(|ui| {
        let edit = cursor.cell.and_then(|cell| cell_field(ui, markings, cell));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let table = slot.kind().to_string().to_lowercase();
            let drawn = |area: &Area| area.rows().count() > 1 && Some(*area) != options.range;
            if let Some(area) = cursor.selection().filter(drawn) {
                if form::primary(ui, &format!("Read {area} as the {table}")).clicked() {
                    options.set_range(markings.grid.name.clone(), Some(area));
                }
            } else if let Some(range) = options.range {
                if ui.button(format!("Forget the range {range}")).clicked() {
                    options.set_range(None, None);
                }
            } else {
                ui.add(
                    egui::Label::new(
                        egui::RichText::new("Type over a cell, click a header, or drag a range.").small().weak(),
                    )
                    .truncate(),
                );
            }
        });
        edit
    });
    row.inner
}

fn cell_field(ui: &mut Ui, markings: &Markings, cell: Address) -> Option<Edit> {
    ui.add_sized([52.0, 22.0], egui::Label::new(theme::strong(cell.to_string())));
    let id = egui::Id::unique(("text of", cell));
    let mut text = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| markings.text(cell).into_owned());
    let field = ui
        .add(egui::TextEdit::singleline(&mut text).id(id).desired_width(220.0).margin(egui::vec2(6.0, 3.0)))
        .accessible_name("Text of the cell");
    if field.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text.clone()));
    }
    let original = markings.grid.cell(cell);
    if markings.corrected.contains_key(&cell)
        && ui.button("Restore").on_hover_text(format!("The file has \"{}\"", unpadded(original))).clicked()
    {
        return Some(Edit { cell, text: original.into() });
    }
    let is_escaped = ui.input(|input| input.key_pressed(egui::Key::Escape));
    (field.lost_focus() && !is_escaped && text != markings.text(cell)).then_some(Edit { cell, text })
}

fn offer_to_forget(ui: &mut Ui, context: &mut PageContext, slot: TableSlot, source: &Source, grids: &[Grid]) {
    let lapsed = sheet_edits::lapsed(source, grids);
    if lapsed.is_empty() {
        return;
    }
    let text = format!("The file has changed under {}: {}.", counted(lapsed.len(), "correction"), listed(&lapsed));
    exhibit::banner(ui, Palette::of(ui).warning, &text, |ui| {
        if ui.button("Go by the file").clicked() {
            let kept: Vec<_> =
                source.options.corrections.iter().filter(|known| !lapsed.contains(known)).cloned().collect();
            sheet_edits::set_corrections(context, slot, &kept);
        }
    });
}

fn role_menu(ui: &mut Ui, slot: TableSlot, placements: &[&Placement], cell: Address, options: &mut ReadOptions) {
    let Some(header) = placements.iter().flat_map(|table| &table.headers).find(|header| header.cell == Some(cell))
    else {
        return;
    };
    egui::ScrollArea::vertical().max_height(340.0).show(ui, |ui| {
        if ui.selectable_label(header.role.is_none(), "Not used").clicked()
            && let Some(role) = header.role
        {
            options.give_role(role, Vec::new());
        }
        for &role in slot.kind().roles() {
            if ui
                .selectable_label(header.role == Some(role), role.to_string())
                .accessible_name(format!("Read as {role}"))
                .clicked()
            {
                options.give_role(role, vec![header.name.clone()]);
            }
        }
    });
}
