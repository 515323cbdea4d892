//! The way between the views of a page: a row of tabs, and at the left a list of the views that share one.

use super::form;
use crate::app::theme::{self, Palette};
use crate::exhibits::views::PageView;
use egui::{Sense, Ui, vec2};

/// A tab opens on the first of its views that is offered.
pub fn tabs<V: PageView>(ui: &mut Ui, current: &mut V, offered: &[V]) {
    let mut firsts = offered.to_vec();
    firsts.dedup_by_key(|view| view.tab());
    let palette = Palette::of(ui);
    let row = ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 0.0;
        for first in firsts {
            let (name, is_current) = (first.tab(), first.tab() == current.tab());
            let text = ui.painter().layout_no_wrap(name.into(), theme::strong_font(12.5), egui::Color32::PLACEHOLDER);
            let (rect, response) = ui.allocate_exact_size(vec2(text.size().x + 18.0, 30.0), Sense::click());
            response.widget_info(|| {
                egui::WidgetInfo::selected(egui::Role::Button, true, is_current, format!("{name} tab"))
            });
            if response.clicked() && !is_current {
                *current = first;
                ui.ctx().request_repaint();
            }
            let colour = if is_current {
                palette.accent
            } else if response.hovered() || response.has_focus() {
                palette.text
            } else {
                palette.weak
            };
            ui.painter().galley(rect.center() - text.size() / 2.0, text, colour);
            if response.has_focus() {
                ui.painter().rect_stroke(rect.shrink(2.0), 4.0, (1.0, palette.accent), egui::StrokeKind::Inside);
            }
            if is_current {
                ui.painter().hline(rect.x_range().shrink(6.0), rect.bottom() - 1.0, (2.0, colour));
            }
        }
    });
    ui.painter().hline(ui.max_rect().x_range(), row.response.rect.bottom() + 0.5, (1.0, palette.line));
    ui.add_space(6.0);
}

/// The views that share the current one's tab, if there are several.
pub fn list<V: PageView>(ui: &mut Ui, current: &mut V, offered: &[V]) {
    let views: Vec<V> = offered.iter().copied().filter(|view| view.tab() == current.tab()).collect();
    if views.len() > 1 {
        form::list(ui, current, views.into_iter().map(|view| (view, view.label().into())));
    }
}
