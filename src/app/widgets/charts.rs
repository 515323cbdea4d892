//! An exhibit's charts, each with its buttons: to save it, and to let it fill the window.

use super::Host;
use super::chart;
use super::figures::{FIGURE_HEIGHT, figures};
use super::screen::Touch;
use super::tiles::{GAP, tiles, within};
use crate::app::commands::{Command, Picture, Purpose};
use crate::app::theme::Palette;
use crate::exhibits::{Chart, Exhibit};
use crate::study::Shared;
use egui::{Rect, RichText, Sense, Stroke, Ui, vec2};

pub const SAVE_BUTTON: egui::Vec2 = vec2(52.0, 20.0);
const SIZE_BUTTON: f32 = 20.0;
/// The margin around a chart that fills the window.
const MARGIN: f32 = 16.0;

pub fn show(ui: &mut Ui, host: &mut Host, exhibit: &Exhibit) -> Option<Touch> {
    let memory = ui.scope_id().with("enlarged");
    let before: Option<usize> = ui.data(|data| data.get_temp(memory)).flatten();
    let mut enlarged = before.filter(|position| *position < exhibit.charts.len());
    let mut touch = None;
    if let Some(position) = enlarged {
        let outcome = filling_the_window(ui, host, exhibit, &exhibit.charts[position]);
        touch = outcome.touch;
        enlarged.take_if(|_| outcome.is_resized);
    } else {
        let breadths: Vec<f32> = exhibit.charts.iter().map(|chart| chart.breadth).collect();
        let places = tiles(ui.available_rect_before_wrap(), &breadths);
        for (position, (chart, place)) in exhibit.charts.iter().zip(places).enumerate() {
            let outcome = ui.push_id(position, |ui| with_buttons(ui, host, chart, place, false)).inner;
            touch = outcome.touch.or(touch);
            enlarged = enlarged.or(outcome.is_resized.then_some(position));
        }
    }
    if enlarged != before {
        ui.data_mut(|data| data.insert_temp(memory, enlarged));
        ui.ctx().request_repaint();
    }
    touch
}

/// What the user did with one chart.
struct Handled {
    touch: Option<Touch>,
    /// Whether it is to fill the window, or to stop doing so.
    is_resized: bool,
}

fn with_buttons(ui: &mut Ui, host: &mut Host, chart: &Chart, place: Rect, is_enlarged: bool) -> Handled {
    let mut handled = Handled { touch: None, is_resized: false };
    within(ui, "chart", place, |ui| handled.touch = chart::show(ui, host, chart, SAVE_BUTTON.x + SIZE_BUTTON));
    within(ui, "buttons", place, |ui| {
        save_button(ui, host, place.with_max_x(place.right() - SIZE_BUTTON), chart);
        let corner = Rect::from_min_size(place.right_top() - vec2(SIZE_BUTTON, 3.0), egui::Vec2::splat(SIZE_BUTTON));
        handled.is_resized = size_button(ui, corner, chart, is_enlarged);
    });
    handled
}

/// The exhibit's figures stay above it, since a drag on the chart moves them.
fn filling_the_window(ui: &Ui, host: &mut Host, exhibit: &Exhibit, chart: &Chart) -> Handled {
    let size = ui.ctx().content_rect().size() - egui::Vec2::splat(2.0 * MARGIN);
    let frame = egui::Frame::new().fill(Palette::of(ui).page).inner_margin(MARGIN);
    let modal = egui::Modal::new(ui.scope_id().with("whole window")).frame(frame).show(ui.ctx(), |ui| {
        let mut place = ui.allocate_space(size).1;
        if !exhibit.figures.is_empty() {
            let row = place.with_max_y(place.top() + FIGURE_HEIGHT);
            within(ui, "figures", row, |ui| figures(ui, &exhibit.figures, &host.currency));
            place.min.y = row.bottom() + GAP;
        }
        with_buttons(ui, host, chart, place, true)
    });
    Handled { is_resized: modal.inner.is_resized || modal.should_close(), ..modal.inner }
}

/// Two corners that point outwards, or a cross on a chart that fills the window. Gives whether it was clicked.
fn size_button(ui: &Ui, place: Rect, chart: &Chart, is_enlarged: bool) -> bool {
    let palette = Palette::of(ui);
    let name = if is_enlarged { "Back to the page".into() } else { format!("Fill the window with {}", chart.title) };
    let response = ui.interact(place, ui.scope_id().with("size"), Sense::click());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &name));
    let stroke =
        Stroke::new(1.3, if response.hovered() || response.has_focus() { palette.accent } else { palette.weak });
    let icon = place.shrink(5.5);
    ui.painter().line_segment([icon.left_bottom(), icon.right_top()], stroke);
    if is_enlarged {
        ui.painter().line_segment([icon.left_top(), icon.right_bottom()], stroke);
    } else {
        ui.painter().line(vec![icon.center_top(), icon.right_top(), icon.right_center()], stroke);
        ui.painter().line(vec![icon.left_center(), icon.left_bottom(), icon.center_bottom()], stroke);
    }
    response.on_hover_text(if is_enlarged { "Back to the page (Esc)" } else { "Fill the window" }).clicked()
}

/// In the top right corner of a chart's place.
pub fn save_button(ui: &mut Ui, host: &mut Host, place: Rect, chart: &Chart) {
    let corner = Rect::from_min_size(place.right_top() - vec2(SAVE_BUTTON.x, 3.0), SAVE_BUTTON);
    within(ui, "save", corner, |ui| {
        let button = ui
            .add(egui::Button::new(RichText::new("Save…").small().weak()).frame_when_inactive(false))
            .accessible_name(format!("Save the chart {}", chart.title));
        let currency = &host.currency;
        let picture = || Picture { chart: Shared(chart.clone().into()), currency: currency.clone() };
        egui::Popup::menu(&button).show(|ui| {
            host.commands.extend(ui.button("Copy the picture").clicked().then(|| Command::CopyPicture(picture())));
            for ending in ["png", "svg"] {
                if ui.button(format!("As {}…", ending.to_uppercase())).clicked() {
                    host.commands.push(Command::Choose(Purpose::Picture(picture(), ending)));
                }
            }
        });
    });
}
