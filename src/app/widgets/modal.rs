//! A box that takes all input until it is answered.

use super::form::primary;
use crate::app::theme;
use egui::{Context, Ui};

/// Gives what `content` does, and whether the user has pressed Escape or clicked outside.
pub fn modal<T>(context: &Context, title: &str, text: &str, content: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    sized(context, title, 440.0, |ui| {
        ui.label(theme::strong(title).size(16.0));
        ui.label(text);
        content(ui)
    })
}

/// Shows a dialog of a given width, without a heading.
pub fn sized<T>(context: &Context, name: &str, width: f32, content: impl FnOnce(&mut Ui) -> T) -> (T, bool) {
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(20);
    let modal = egui::Modal::new(egui::Id::unique(name)).frame(frame).show(context, |ui| {
        ui.set_width(width);
        ui.spacing_mut().item_spacing.y = 10.0;
        content(ui)
    });
    let dismissed = modal.should_close();
    (modal.inner, dismissed)
}

/// A row of buttons. The first stands out, and takes Enter unless the focus is elsewhere. Gives the position of the one that
/// was clicked.
pub fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    let click = |ui: &mut Ui, position: usize, label: &str| {
        let button = if position == 0 { primary(ui, label) } else { ui.button(label) };
        if position == 0 && ui.memory(|memory| memory.focused().is_none()) {
            button.request_focus();
        }
        button.clicked()
    };
    let clicks = ui.horizontal(|ui| {
        labels.iter().enumerate().map(|(position, label)| click(ui, position, label)).collect::<Vec<_>>()
    });
    clicks.inner.into_iter().position(|clicked| clicked)
}
