//! A page's tables, one at a time: sorted by a click on a header, copied or exported whole.

use super::Host;
use super::glossary::explained;
use crate::app::commands::{Command, FigureRead, Purpose};
use crate::app::theme::{self, Palette};
use crate::exhibits::{ColumnStyle, OnClick, Table};
use crate::study::Step;
use egui::{Align, FontId, Label, Layout, RichText, Sense, Ui};
use egui_extras::{Column, TableBuilder};

const ROW_HEIGHT: f32 = 21.0;

/// The bar above a table, and its header.
const HEAD_HEIGHT: f32 = 58.0;

/// The room between a column of numbers and one of text, which are set towards each other.
const GUTTER: f32 = 28.0;
const PADDING: f32 = 4.0;

#[derive(Clone, Copy, Default)]
struct State {
    shown: usize,
    /// The column, and whether it falls.
    sort: Option<(usize, bool)>,
    /// Whether the table has taken the room of the charts.
    fills_the_page: bool,
}

/// What the user has done with some tables is remembered by the headers of the first, since a title may hold a number.
fn memory(tables: &[Table]) -> egui::Id {
    egui::Id::unique(("tables", tables.first().map(|table| &table.headers)))
}

fn state(ui: &Ui, tables: &[Table]) -> State {
    let state: State = ui.data(|data| data.get_temp(memory(tables))).unwrap_or_default();
    State { shown: state.shown.min(tables.len().saturating_sub(1)), ..state }
}

/// The position of the table in view.
pub fn shown(ui: &Ui, tables: &[Table]) -> usize {
    state(ui, tables).shown
}

pub fn fills_the_page(ui: &Ui, tables: &[Table]) -> bool {
    state(ui, tables).fills_the_page
}

/// The height that shows a table whole, and at least a few rows of the next.
pub fn natural_height(rows: usize) -> f32 {
    HEAD_HEIGHT + ROW_HEIGHT * rows.clamp(3, 100) as f32
}

/// With `can_grow`, a table that is cut short offers to take the room of the charts.
pub fn show(ui: &mut Ui, host: &mut Host, tables: &[Table], can_grow: bool) {
    let mut state = state(ui, tables);
    let is_cut_short = natural_height(tables[state.shown].rows) > ui.available_height() + 1.0;
    let mut table = tables[state.shown].clone();
    if let Some(sort) = state.sort.filter(|(column, _)| *column < table.headers.len()) {
        let sorted = host.analysis.step(
            Step::quick("Sorting"),
            || Ok((table.clone(), sort)),
            |(table, (column, falling)), _| Ok((table.clone(), table.sorted(*column, *falling))),
        );
        if let Some(sorted) = sorted.ok().filter(|sorted| sorted.0.0 == table) {
            table = sorted.1.clone();
        }
    }
    ui.horizontal(|ui| {
        titles(ui, tables, &mut state);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            exports(ui, host.commands, &table);
            if can_grow && (is_cut_short || state.fills_the_page) {
                let label = if state.fills_the_page { "Show the charts" } else { "Show more rows" };
                state.fills_the_page ^= quiet_button(ui, label).clicked();
            }
            let advice = table.on_click.as_ref().map(|on_click| advice_on(on_click).into());
            if let Some(text) = advice.or_else(|| table.caption(&host.currency)) {
                ui.add(Label::new(RichText::new(text).small().weak()).truncate());
            }
        });
    });
    let clicked = egui::ScrollArea::horizontal()
        .id_salt(state.shown)
        .auto_shrink(false)
        .show(ui, |ui| grid(ui, &table, &mut state.sort));
    host.commands.extend(clicked.inner.zip(table.on_click.as_ref()).map(|(figure, on_click)| match on_click {
        OnClick::Trace => Command::Trace(figure),
        OnClick::Review => Command::ReviewAccount(figure.row),
        OnClick::PickClaim => Command::PickClaim(figure.row),
        OnClick::LeaveOut(rows) => Command::ToggleClaim(rows[figure.row]),
        OnClick::Open(files) => Command::UseFile(Purpose::Open, files[figure.row].clone()),
    }));
    ui.data_mut(|data| data.insert_temp(memory(tables), state));
}

/// The title of a single table is no button.
fn titles(ui: &mut Ui, tables: &[Table], state: &mut State) {
    if let [only] = tables {
        ui.label(theme::strong(&only.title));
        return;
    }
    for (position, table) in tables.iter().enumerate() {
        if ui.selectable_label(position == state.shown, &table.title).clicked() {
            *state = State { shown: position, sort: None, ..*state };
        }
    }
}

fn quiet_button(ui: &mut Ui, label: &str) -> egui::Response {
    ui.add(egui::Button::new(label).frame_when_inactive(false))
}

/// The buttons that take a table away, from right to left.
pub fn exports(ui: &mut Ui, commands: &mut Vec<Command>, table: &Table) {
    if quiet_button(ui, "Export…").on_hover_text("Save the table as CSV").clicked() {
        commands.push(Command::Choose(Purpose::Export(table.clone())));
    }
    if quiet_button(ui, "Copy").on_hover_text("Copy the table, to paste it into a spreadsheet").clicked() {
        commands.push(Command::Copy(table.clone()));
    }
}

fn advice_on(click: &OnClick) -> &'static str {
    match click {
        OnClick::Trace => "Click a figure to see its cell",
        OnClick::Review => "Click an account for its true curve",
        OnClick::PickClaim => "Click a claim to adjust it",
        OnClick::LeaveOut(_) => "Click a claim to leave it out",
        OnClick::Open(_) => "Click a treaty to open it",
    }
}

/// Gives a figure that was clicked.
fn grid(ui: &mut Ui, table: &Table, sort: &mut Option<(usize, bool)>) -> Option<FigureRead> {
    let font = FontId::proportional(12.5);

    let columns: Vec<Shape> = (0..table.headers.len()).map(|column| Shape::of(ui, table, column, &font)).collect();
    let needed: f32 = columns.iter().map(|column| column.width).sum();
    let spare = ((ui.available_width() - 12.0 - needed) / columns.len() as f32).clamp(0.0, 70.0);
    let mut clicked = None;
    ui.spacing_mut().item_spacing = egui::Vec2::ZERO;
    let builder = columns.iter().fold(
        TableBuilder::new(ui)
            .id_salt(&table.headers)
            .striped(true)
            .min_scrolled_height(0.0)
            .max_scroll_height(f32::INFINITY),
        |builder, column| builder.column(Column::exact(column.width + spare)),
    );
    builder
        .header(24.0, |mut row| {
            for (column, header) in table.headers.iter().enumerate() {
                row.col(|ui| sorting_header(ui, header, column, &columns[column], sort));
            }
        })
        .body(|body| {
            body.rows(ROW_HEIGHT, table.rows, |mut row| {
                let index = row.index();
                for (column, shape) in columns.iter().enumerate() {
                    row.col(|ui| {
                        if ui.is_rect_visible(ui.max_rect()) {
                            let text = shape.style.text(&table.cell(index, column));
                            let label = Label::new(RichText::new(text).font(font.clone()));
                            if table.on_click.is_none() {
                                shape.add(ui, label);
                            } else if shape
                                .add(ui, label.sense(Sense::CLICK))
                                .on_hover_cursor(egui::CursorIcon::PointingHand)
                                .clicked()
                            {
                                clicked = Some(FigureRead { row: table.unsorted_row(index), column });
                            }
                        }
                    });
                }
            })
        });
    clicked
}

/// How a column is laid out.
struct Shape {
    width: f32,
    is_text: bool,
    /// The room on the side that its cells are set to.
    indent: f32,
    style: ColumnStyle,
}

impl Shape {
    /// Rows from all over the table stand for the rest.
    fn of(ui: &Ui, table: &Table, column: usize, font: &FontId) -> Self {
        let measure = |text: String, font: &FontId| {
            ui.painter().layout_no_wrap(text, font.clone(), egui::Color32::PLACEHOLDER).size().x
        };
        let (style, is_text) = (ColumnStyle::of(table, column), table.is_text(column));
        let sampled = (0..table.rows).step_by(table.rows.div_ceil(24).max(1)).chain(table.rows.checked_sub(1));
        let longest = sampled.map(|row| style.text(&table.cell(row, column))).max_by_key(String::len);
        let header = measure(table.headers[column].clone(), &header_font());
        let indent = if is_text && column > 0 && !table.is_text(column - 1) { GUTTER } else { PADDING };
        let width = measure(longest.unwrap_or_default(), font).max(header).min(560.0) + indent + 10.0;
        Self { width, is_text, indent, style }
    }

    /// Text goes to the left, and numbers go to the right.
    fn add(&self, ui: &mut Ui, label: Label) -> egui::Response {
        let layout = if self.is_text { Layout::left_to_right } else { Layout::right_to_left };
        let cell = ui.with_layout(layout(Align::Center), |ui| {
            ui.add_space(self.indent);
            ui.add(label.truncate())
        });
        cell.inner
    }
}

fn sorting_header(ui: &mut Ui, header: &str, column: usize, shape: &Shape, sort: &mut Option<(usize, bool)>) {
    let palette = Palette::of(ui);
    let arrow = arrow(*sort, column);
    let text = RichText::new(format!("{header}{arrow}")).font(header_font()).color(if arrow.is_empty() {
        palette.weak
    } else {
        palette.accent
    });
    if explained(shape.add(ui, Label::new(text).sense(Sense::click())), header).clicked() {
        *sort = match arrow {
            "" => Some((column, false)),
            "↑" => Some((column, true)),
            _ => None,
        };
    }
}

fn header_font() -> FontId {
    theme::strong_font(11.5)
}

fn arrow(sort: Option<(usize, bool)>, column: usize) -> &'static str {
    match sort.filter(|(sorted, _)| *sorted == column) {
        Some((_, true)) => "↓",
        Some((_, false)) => "↑",
        None => "",
    }
}
