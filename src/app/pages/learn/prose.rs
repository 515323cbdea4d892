//! Text that is meant to be read through.

use crate::app::theme;
use egui::{RichText, Ui};

const WIDEST: f32 = 620.0;

pub fn paragraph(ui: &mut Ui, text: &str) {
    ui.label(RichText::new(text).size(13.5).line_height(Some(18.5)));
}

/// A title, and paragraphs beneath it.
pub fn article<'a>(ui: &mut Ui, title: &str, paragraphs: impl IntoIterator<Item = &'a str>) {
    ui.set_max_width(ui.available_width().min(WIDEST));
    ui.spacing_mut().item_spacing.y = 7.0;
    ui.label(theme::strong(title).size(19.0));
    paragraphs.into_iter().for_each(|text| paragraph(ui, text));
}
