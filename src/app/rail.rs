//! The rail of pages, with their icons.

use super::place::Page;
use super::state::App;
use super::theme::{self, Palette};
use crate::choice::Choice;
use egui::{Align2, Frame, Panel, Rect, Sense, Stroke, Ui, pos2, vec2};

impl App {
    pub(super) fn rail(&mut self, ui: &mut Ui) {
        let palette = Palette::of(ui);
        Panel::left("rail")
            .exact_size(68.0)
            .resizable(false)
            .frame(Frame::new().fill(palette.chrome).inner_margin(6))
            .show(ui, |ui| {
                ui.spacing_mut().item_spacing.y = 2.0;
                for (position, &page) in Page::ALL.iter().enumerate() {
                    if position == 0 || Page::ALL[position - 1].group() != page.group() {
                        group_heading(ui, page.group(), position == 0);
                    }
                    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 52.0), Sense::click());
                    let current = self.view.page == page;
                    response
                        .widget_info(|| egui::WidgetInfo::selected(egui::Role::Button, true, current, page.label()));
                    if response.clicked() {
                        self.view.page = page;
                    }
                    if current || response.hovered() || response.has_focus() {
                        ui.painter().rect_filled(
                            rect,
                            6.0,
                            if current { palette.accent_wash } else { palette.control },
                        );
                    }
                    let colour = if current { palette.accent } else { palette.weak };
                    icon(
                        ui,
                        page,
                        Rect::from_center_size(rect.center() - vec2(0.0, 8.0), vec2(20.0, 18.0)),
                        Stroke::new(1.6, colour),
                    );
                    ui.painter().text(
                        rect.center_bottom() - vec2(0.0, 6.0),
                        Align2::CENTER_BOTTOM,
                        page.label(),
                        theme::strong_font(11.0),
                        colour,
                    );
                }
            });
    }
}

fn group_heading(ui: &mut Ui, name: &str, is_first: bool) {
    if !is_first {
        ui.add(egui::Separator::default().spacing(12.0));
    }
    if !name.is_empty() {
        let text = egui::RichText::new(name.to_uppercase()).font(theme::strong_font(9.0)).weak();
        ui.vertical_centered(|ui| ui.label(text));
    }
}

fn icon(ui: &Ui, page: Page, rect: Rect, stroke: Stroke) {
    let at = |(x, y): (f32, f32)| pos2(rect.left() + x * rect.width(), rect.bottom() - y * rect.height());
    let line = |points: &[(f32, f32)]| {
        ui.painter().line(points.iter().copied().map(at).collect(), stroke);
    };
    let dot = |position: (f32, f32)| {
        ui.painter().circle_filled(at(position), 1.7, stroke.color);
    };
    let frame = |[left, right]: [f32; 2], [bottom, top]: [f32; 2]| {
        line(&[(0.5, top), (right, top), (right, bottom), (left, bottom), (left, top), (0.5, top)])
    };
    match page {
        Page::Book => {
            line(&[(0.5, 0.8), (1.0, 0.8), (1.0, 0.0), (0.0, 0.0), (0.0, 1.0), (0.35, 1.0), (0.5, 0.8)]);
            [0.26, 0.52].into_iter().for_each(|y| line(&[(0.22, y), (0.78, y)]));
        }
        Page::Data => {
            frame([0.0, 1.0], [0.0, 1.0]);
            [0.34, 0.67].into_iter().for_each(|y| line(&[(0.0, y), (1.0, y)]));
            line(&[(0.35, 0.0), (0.35, 1.0)]);
        }
        Page::Curves => {
            line(&[(0.0, 1.0), (0.0, 0.0), (1.0, 0.0)]);
            line(&(0..=12_u8).map(|i| f32::from(i) / 12.0).map(|s| (s.powf(2.6), 0.95 * s)).collect::<Vec<_>>());
        }
        Page::Market => {
            [(0.1, 0.62), (0.3, 0.9), (0.38, 0.2), (0.66, 0.55), (0.9, 0.3)].into_iter().for_each(dot);
            line(&(0..=8_u8).map(|i| f32::from(i) / 8.0).map(|x| (x, (1.0 - x).powi(2))).collect::<Vec<_>>());
        }
        Page::Frontier => {
            line(&(0..=10_u8).map(|i| f32::from(i) / 10.0).map(|s| (0.05 + 0.95 * s.powi(3), s)).collect::<Vec<_>>());
            [(0.42, 0.12), (0.55, 0.5), (0.88, 0.3)].into_iter().for_each(dot);
        }
        Page::Tariff => {
            [(0.1, 0.25), (0.5, 0.45), (0.9, 0.15)]
                .into_iter()
                .for_each(|(x, top)| line(&[(x - 0.1, 0.0), (x - 0.1, top), (x + 0.1, top), (x + 0.1, 0.0)]));
            [(0.1, 0.6), (0.5, 0.75), (0.9, 0.95)].into_iter().for_each(dot);
        }
        Page::Learn => {
            [0.0, 1.0].into_iter().for_each(|x| line(&[(0.5, 0.85), (x, 1.0), (x, 0.15), (0.5, 0.0), (0.5, 0.85)]))
        }
        Page::Pricing => [0.0, 0.38, 0.76].into_iter().for_each(|y| frame([y / 3.0, 1.0 - y / 3.0], [y, y + 0.24])),
    }
}
