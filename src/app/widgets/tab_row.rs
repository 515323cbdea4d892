//! A row of tabs.

use crate::app::theme::{self, Palette};
use crate::choice::Choice;
use egui::{Sense, Ui, vec2};

/// Each tab comes with its name.
pub fn tabs<T: Copy + PartialEq>(ui: &mut Ui, current: &mut T, tabs: impl IntoIterator<Item = (T, String)>) {
    let palette = Palette::of(ui);
    let row = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for (tab, name) in tabs {
            let text = ui.painter().layout_no_wrap(name.clone(), theme::strong_font(12.5), egui::Color32::PLACEHOLDER);
            let (rect, response) = ui.allocate_exact_size(vec2(text.size().x + 18.0, 30.0), Sense::click());
            response.widget_info(|| {
                egui::WidgetInfo::selected(egui::Role::Button, true, *current == tab, format!("{name} tab"))
            });
            if response.clicked() {
                *current = tab;
                ui.ctx().request_repaint();
            }
            let colour = if *current == tab {
                palette.accent
            } else if response.hovered() || response.has_focus() {
                palette.text
            } else {
                palette.weak
            };
            ui.painter().galley(rect.center() - text.size() / 2.0, text, colour);
            if *current == tab || response.has_focus() {
                ui.painter().hline(rect.x_range().shrink(6.0), rect.bottom() - 1.0, (2.0, colour));
            }
        }
    });
    ui.painter().hline(ui.max_rect().x_range(), row.response.rect.bottom() + 0.5, (1.0, palette.line));
    ui.add_space(6.0);
}

pub fn choice_tabs<T: Choice>(ui: &mut Ui, current: &mut T) {
    tabs(ui, current, T::ALL.iter().map(|tab| (*tab, tab.label().into())));
}
