//! Lays out a result: figures on top, then its sentence and notes, the charts, and the tables below.

use super::dropping::with_offer;
use super::figures::{FIGURE_HEIGHT, figures};
use super::form::primary;
use super::screen::Touch;
use super::tiles::{GAP, within};
use super::{Host, charts, notes, table};
use crate::app::commands::{Command, Purpose};
use crate::app::theme::Palette;
use crate::error::{Error, Topic};
use crate::exhibits::Exhibit;
use crate::note::{Cure, Notes, Rank};
use crate::study::{Outcome, Unavailable};
use egui::{Color32, Frame, Label, Rect, RichText, Ui, vec2};
use std::time::Duration;

/// The key under which the room of the charts is remembered.
const ROOM: &str = "room of the charts";

/// Seconds for which a stale result is shown as it is. Most are replaced sooner, and dimming them would flicker.
const PATIENCE: f64 = 0.2;

/// A chart that may give way to a long table does so with less height than this.
const LEAST_CHART_HEIGHT: f32 = 150.0;

/// Once the words and the charts have this height, a table may take the rest.
const AMPLE_CHART_HEIGHT: f32 = 440.0;
/// They make do with this, if that lets a table be seen whole.
const SCANT_CHART_HEIGHT: f32 = 330.0;

/// Where the parts of an exhibit go.
#[derive(Clone, Copy)]
pub struct Areas {
    whole: Rect,
    figures: Rect,
    /// For a control of the page's own, at the left of the charts.
    pub lead: Option<Rect>,
    charts: Rect,
    pub tables: Rect,
    /// Whether the page draws the tables itself.
    has_own_table: bool,
    /// Whether the charts give way to the tables where there is little room.
    favours_tables: bool,
}

impl Areas {
    /// With `lead_rows` there is a lead, and the tables get that many rows whatever the result: the lead must not move
    /// while it is dragged.
    pub fn of(ui: &Ui, outcome: &Outcome<Exhibit>, lead_rows: Option<usize>) -> Self {
        let whole = ui.available_rect_before_wrap();
        let has_figures = lead_rows.is_some() || outcome.as_ref().map_or(true, |exhibit| !exhibit.figures.is_empty());
        let (top, rest) =
            whole.split_top_bottom_at_y(whole.top() + if has_figures { FIGURE_HEIGHT + GAP } else { 0.0 });
        let most = (0.3 * whole.height()).max(rest.height() - AMPLE_CHART_HEIGHT);
        let beside_charts = |rows: usize| {
            let whole_table = table::natural_height(rows);
            if whole_table <= rest.height() - SCANT_CHART_HEIGHT { whole_table } else { whole_table.min(most) }
        };
        let height = match (lead_rows, outcome) {
            (Some(rows), _) => beside_charts(rows),
            (None, Ok(exhibit)) => {
                let shown = exhibit.tables.get(table::shown(ui, &exhibit.tables));
                shown.map_or(0.0, |table| beside_charts(table.rows))
            }
            (None, Err(_)) => 0.0,
        };
        let tables = rest.with_min_y(rest.bottom() - height);
        let mut charts = rest.with_max_y(tables.top() - GAP / 2.0);
        let lead = lead_rows.map(|_| charts.with_max_x(charts.left() + (0.3 * charts.width()).min(420.0)));
        if let Some(lead) = lead {
            charts.min.x = lead.right() + 2.0 * GAP;
        }
        Self {
            whole,
            figures: top.with_max_y(top.bottom() - GAP),
            lead,
            charts,
            tables,
            has_own_table: false,
            favours_tables: false,
        }
    }

    /// The first table gets the rows that it needs, and the charts what is left, if that is enough to draw in.
    pub fn for_long_table(ui: &Ui, outcome: &Outcome<Exhibit>) -> Self {
        let areas = Self::of(ui, outcome, None);
        let rows = outcome.as_ref().ok().and_then(|exhibit| exhibit.tables.first()).map_or(0, |table| table.rows);
        let tables = areas.whole.with_min_y(areas.whole.bottom() - table::natural_height(rows));
        Self { tables, favours_tables: true, ..areas }
    }

    /// With so much room at the bottom for a table of the page's own.
    pub fn with_own_table(ui: &Ui, height: f32) -> Self {
        let areas = Self::of(ui, &Err(Unavailable::Waiting), None);
        let tables = areas.whole.with_min_y(areas.whole.bottom() - height.min(0.45 * areas.whole.height()));
        let above = tables.top() - GAP / 2.0;
        Self {
            whole: areas.whole.with_max_y(above),
            charts: areas.charts.with_max_y(above),
            tables,
            has_own_table: true,
            ..areas
        }
    }
}

pub fn show(ui: &mut Ui, host: &mut Host, outcome: &Outcome<Exhibit>, areas: Areas) -> Option<Touch> {
    let overdue = is_overdue(ui, host.analysis.is_stale());
    let exhibit = match outcome {
        Ok(exhibit) => exhibit,
        Err(unavailable) => {
            let area = if areas.lead.is_some() { areas.charts } else { areas.whole };
            within(ui, "unavailable", area, |ui| explain_unavailable(ui, host, unavailable, overdue));
            return None;
        }
    };
    let mut touch = None;
    ui.scope(|ui| {
        ui.multiply_opacity(if overdue { 0.45 } else { 1.0 });
        within(ui, "figures", areas.figures, |ui| figures(ui, &exhibit.figures, &host.currency));
        let held = held_room(ui, exhibit);
        let mut room = areas.charts;
        within(ui, "words", areas.charts.with_max_y(held.map_or(room.bottom(), |held| held.top() - 8.0)), |ui| {
            ui.add(Label::new(RichText::new(&exhibit.summary).size(13.5)).selectable(true));
            notes::show(ui, host.commands, &exhibit.notes, if areas.whole.height() < 760.0 { 2 } else { 4 });
            room.min.y = ui.cursor().top() + 4.0;
        });
        let (mut room, mut tables) = (held.unwrap_or(room), areas.tables);
        if areas.favours_tables {
            room.max.y = tables.top() - GAP / 2.0;
        }
        ui.data_mut(|data| data.insert_temp(ui.scope_id().with(ROOM), room));
        let may_fill = !areas.has_own_table && areas.lead.is_none();
        if (areas.favours_tables && room.height() < LEAST_CHART_HEIGHT)
            || (may_fill && (exhibit.charts.is_empty() || table::fills_the_page(ui, &exhibit.tables)))
        {
            tables.min.y = room.top();
        } else {
            within(ui, "charts", room, |ui| touch = charts::show(ui, host, exhibit));
        }
        if !exhibit.tables.is_empty() && !areas.has_own_table {
            within(ui, "tables", tables, |ui| {
                table::show(ui, host, &exhibit.tables, may_fill && !exhibit.charts.is_empty())
            });
        }
    });
    if overdue {
        let corner = Rect::from_min_size(areas.whole.right_top() - vec2(350.0, 36.0), vec2(80.0, 20.0));
        ui.put(corner, Label::new(RichText::new("Updating…").weak()));
    }
    touch
}

/// The room that the charts had, while one of them is dragged. Notes that come and go must not move it under the pointer.
fn held_room(ui: &Ui, exhibit: &Exhibit) -> Option<Rect> {
    let room: Rect = ui.data(|data| data.get_temp(ui.scope_id().with(ROOM)))?;
    let has_controls = exhibit.charts.iter().any(|chart| chart.draggable || !chart.controls.is_empty());
    let is_held = |input: &egui::InputState| {
        input.pointer.primary_released() || input.pointer.press_origin().is_some_and(|origin| room.contains(origin))
    };
    (has_controls && ui.input(is_held)).then_some(room)
}

/// One without charts, from the top down, with every table and every note in full.
pub fn flowing(ui: &mut Ui, host: &mut Host, exhibit: &Exhibit) {
    let next = |ui: &mut Ui, height: f32| ui.allocate_space(vec2(ui.available_width(), height)).1;
    let top = next(ui, FIGURE_HEIGHT);
    within(ui, "figures", top, |ui| figures(ui, &exhibit.figures, &host.currency));
    ui.add_space(GAP / 2.0);
    ui.add(Label::new(RichText::new(&exhibit.summary).size(13.5)).selectable(true));
    let (done, weighty): (Notes, Notes) = exhibit.notes.iter().partition(|note| note.rank == Rank::Done);
    notes::in_full(ui, host.commands, &weighty);
    for table in &exhibit.tables {
        ui.add_space(GAP / 2.0);
        let rect = next(ui, table::natural_height(table.rows));
        within(ui, &table.title, rect, |ui| table::show(ui, host, std::slice::from_ref(table), false));
    }
    notes::in_full(ui, host.commands, &done);
}

pub fn is_overdue(ui: &Ui, stale: bool) -> bool {
    let id = ui.scope_id().with("stale since");
    let now = ui.input(|input| input.time);
    let since = ui.data_mut(|data| {
        let since = data.get_temp_mut_or(id, None);
        *since = since.or(Some(now)).filter(|_| stale);
        *since
    });
    if stale {
        ui.ctx().request_repaint_after(Duration::from_millis(100));
    }
    // During a drag each result is stale as it arrives, yet only a frame or two behind.
    since.is_some_and(|since: f64| now - since > PATIENCE)
        && !ui.input(|input| input.pointer.is_decidedly_dragging() && input.pointer.is_moving())
}

/// A message in a tinted box, with whatever answers it.
pub fn banner(ui: &mut Ui, colour: Color32, text: &str, controls: impl FnOnce(&mut Ui)) {
    Frame::new()
        .fill(colour.gamma_multiply(0.09))
        .stroke((1.0, colour.gamma_multiply(0.4)))
        .corner_radius(6)
        .inner_margin(12)
        .show(ui, |ui| {
            ui.set_width(ui.available_width());
            ui.add(Label::new(RichText::new(text).color(colour)).selectable(true));
            controls(ui);
        });
    ui.add_space(4.0);
}

/// In the middle of an empty page.
pub fn centred(ui: &mut Ui, content: impl FnOnce(&mut Ui)) {
    ui.add_space(0.28 * ui.available_height());
    ui.vertical_centered(|ui| {
        ui.set_max_width(460.0);
        ui.spacing_mut().item_spacing.y = 12.0;
        content(ui);
    });
}

/// Says why there is nothing to show, and offers the way on.
pub fn explain_unavailable(ui: &mut Ui, host: &mut Host, unavailable: &Unavailable, overdue: bool) {
    match unavailable {
        Unavailable::Waiting => centred(ui, |ui| {
            if overdue {
                ui.weak("Working…");
            }
        }),
        Unavailable::Needs(slot, text) => centred(ui, |ui| {
            ui.label(RichText::new(*text).size(14.0));
            if primary(ui, &format!("{}…", Purpose::Table(*slot).title())).clicked() {
                host.commands.push(Command::Choose(Purpose::Table(*slot)));
            }
            ui.weak(with_offer(ui, "A whole workbook will do.", "You can also drop files on this window."));
        }),
        Unavailable::Failed(Error::Cancelled) => centred(ui, |ui| {
            ui.label("The work was cancelled.");
            if primary(ui, "Run again").clicked() {
                host.commands.push(Command::Resume);
            }
        }),
        Unavailable::Failed(error) => banner(ui, Palette::of(ui).error, &error.to_string(), |ui| match error {
            Error::Question(Topic::Correlation, _) => host
                .commands
                .extend(primary(ui, "Use the nearest valid matrix").clicked().then_some(Command::MendCorrelation)),
            Error::Question(..) if host.answers_on_data_page => {
                host.commands.extend(ui.button("Go to the Data page").clicked().then_some(Command::Cure(Cure::SeeData)))
            }
            _ => {}
        }),
    }
}
