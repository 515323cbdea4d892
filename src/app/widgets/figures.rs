//! The few large figures on top of a page.

use super::glossary::explained;
use super::tiles::{columns, within};
use crate::app::theme::{self, Palette};
use crate::exhibits::Figure;
use egui::{Label, RichText, Ui, vec2};

pub const FIGURE_HEIGHT: f32 = 68.0;
/// One or two figures do not stretch across the page.
const FEWEST_PLACES: f32 = 3.0;

pub fn figures(ui: &mut Ui, figures: &[Figure], currency: &str) {
    let palette = Palette::of(ui);
    let row = ui.max_rect();
    let row = row.with_max_x(row.left() + row.width() * (figures.len() as f32 / FEWEST_PLACES).min(1.0));
    for (position, (figure, rect)) in figures.iter().zip(columns(row, &vec![1.0; figures.len()], 8.0)).enumerate() {
        ui.painter().rect_filled(rect, 6.0, palette.card);
        within(ui, &position.to_string(), rect.shrink2(vec2(11.0, 6.0)), |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            // A label that is too long drops its first words rather than the layer that it is about.
            let width = ui
                .painter()
                .layout_no_wrap(figure.label.clone(), egui::FontId::proportional(11.5), palette.weak)
                .size()
                .x;
            let label = figure
                .label
                .strip_prefix("Expected loss")
                .filter(|_| width > ui.available_width())
                .map_or(figure.label.clone(), |rest| format!("Loss{rest}"));
            explained(ui.add(Label::new(RichText::new(label).small().weak()).truncate()), &figure.label);
            let value = figure.text(currency);
            let natural = ui.painter().layout_no_wrap(value.clone(), theme::strong_font(20.0), palette.text).size().x;
            let size = (20.0 * (ui.available_width() - 2.0) / natural).floor().clamp(12.0, 20.0);
            ui.add(Label::new(theme::strong(&value).size(size).line_height(Some(25.0))).truncate())
                .accessible_name(format!("{}: {value}", figure.label));
            ui.add(Label::new(RichText::new(&figure.detail).small().weak()).truncate());
        });
    }
}
