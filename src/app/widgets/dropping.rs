//! Offers to take dropped files only where they arrive: winit gets none under Wayland.

use egui::{Context, Id, Ui};
use wgpu::rwh::RawWindowHandle;

fn id() -> Id {
    Id::unique("takes dropped files")
}

pub fn note_window_system(context: &Context, window: RawWindowHandle) {
    context.data_mut(|data| data.insert_temp(id(), !matches!(window, RawWindowHandle::Wayland(_))));
}

/// The text, and after it the sentence on dropping if files can be dropped.
pub fn with_offer(ui: &Ui, text: &str, offer: &str) -> String {
    if ui.data(|data| data.get_temp(id())).unwrap_or(true) {
        format!("{text} {offer}").trim_start().into()
    } else {
        text.into()
    }
}
