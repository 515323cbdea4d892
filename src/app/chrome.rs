//! What surrounds the pages: the menu bar with its shortcuts, the rail and the status bar.

use super::commands::{Command, Departure, Purpose};
use super::jobs::ANNOUNCED_AFTER;
use super::state::App;
use super::tabs::Page;
use super::theme::{self, Palette};
use crate::choice::Choice;
use crate::records::TableKind;
use egui::{
    Align, Align2, Button, Context, Frame, Key, KeyboardShortcut, Layout, Margin, Modifiers, Panel, Rect, RichText,
    Sense, Stroke, Ui, pos2, vec2,
};
use std::time::Duration;

type Item = (&'static str, Option<KeyboardShortcut>, fn() -> Command);
const fn command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}
const fn shifted(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

const OPENING: [Item; 5] = [
    ("New study", command(Key::N), || Command::Depart(Departure::New)),
    ("Open…", command(Key::O), || Command::Choose(Purpose::Open)),
    ("Sample renewal", None, || Command::Depart(Departure::Renewal)),
    ("Sample liability account", None, || Command::Depart(Departure::Liability)),
    ("Sample study", None, || Command::Depart(Departure::Sample)),
];
const SAVING: [Item; 3] = [
    ("Save", command(Key::S), || Command::Save),
    ("Save as…", shifted(Key::S), || Command::Choose(Purpose::SaveStudy)),
    ("Quit", command(Key::Q), || Command::Depart(Departure::Quit)),
];
const REPORTS: [Item; 4] = [
    ("Renew this study", None, || Command::Renew),
    ("Export a brief…", command(Key::B), || Command::Choose(Purpose::Brief)),
    ("Export a pricing memo…", command(Key::P), || Command::ComposeMemo),
    ("Export a workbook…", command(Key::E), || Command::Choose(Purpose::Report("xlsx"))),
];
const UNDOING: [Item; 2] = [("Undo", command(Key::Z), || Command::Undo), ("Redo", shifted(Key::Z), || Command::Redo)];

impl App {
    pub(super) fn shortcuts(&mut self, context: &Context) {
        // A text field has an undo of its own. Shortcuts with Shift go first, as the plain ones would match them too.
        let redo: Item = ("Redo", command(Key::Y), || Command::Redo);
        let undoing = UNDOING.iter().chain([&redo]).filter(|_| !context.text_edit_focused());
        let pressed = |shortcut: &Option<KeyboardShortcut>| {
            shortcut.is_some_and(|shortcut| context.input_mut(|input| input.consume_shortcut(&shortcut)))
        };
        self.commands.extend(
            OPENING
                .iter()
                .chain(&SAVING)
                .chain(&REPORTS)
                .chain(undoing)
                .rev()
                .filter(|(_, shortcut, _)| pressed(shortcut))
                .map(|(.., command)| command()),
        );
        for (page, key) in
            Page::ALL.iter().zip([Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7])
        {
            if pressed(&command(key)) {
                self.view.started = true;
                self.view.page = *page;
            }
        }
    }

    fn item(&mut self, ui: &mut Ui, (label, shortcut, command): Item, enabled: bool) {
        let button = Button::new(label)
            .shortcut_text(shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default());
        self.commands.extend(ui.add_enabled(enabled, button).clicked().then(command));
    }

    pub(super) fn menu_bar(&mut self, ui: &mut Ui) {
        let frame = Frame::new().fill(Palette::of(ui).chrome).inner_margin(Margin::symmetric(10, 3));
        Panel::top("menu").frame(frame).show(ui, |ui| {
            egui::MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 8.0;
                ui.menu_button("File", |ui| {
                    OPENING.into_iter().for_each(|item| self.item(ui, item, true));
                    ui.add_enabled_ui(!self.preferences.recent.is_empty(), |ui| {
                        ui.menu_button("Open recent", |ui| {
                            for path in self.preferences.recent.clone() {
                                if ui.button(path.display().to_string()).clicked() {
                                    self.open(path);
                                }
                            }
                        })
                    });
                    ui.separator();
                    for kind in TableKind::ACCOUNT.map(|kind| Purpose::Table(kind.into())) {
                        if ui.button(kind.title() + "…").clicked() {
                            self.commands.push(Command::Choose(kind));
                        }
                    }
                    ui.separator();
                    REPORTS.into_iter().for_each(|item| self.item(ui, item, self.view.started));
                    ui.separator();
                    SAVING.into_iter().for_each(|item| self.item(ui, item, true));
                });
                ui.menu_button("Edit", |ui| {
                    self.item(ui, UNDOING[0], self.document.history.can_undo());
                    self.item(ui, UNDOING[1], self.document.history.can_redo());
                    self.item(ui, ("Paste cells", command(Key::V), || Command::Paste), true);
                });
                ui.menu_button("View", |ui| {
                    for (label, dark) in
                        [("System theme", None), ("Light theme", Some(false)), ("Dark theme", Some(true))]
                    {
                        if ui.radio(self.preferences.dark == dark, label).clicked() {
                            self.commands.push(Command::Theme(dark));
                        }
                    }
                    ui.separator();
                    egui::gui_zoom::zoom_menu_buttons(ui);
                });
            })
        });
    }

    pub(super) fn status_bar(&mut self, ui: &mut Ui) {
        let frame = Frame::new().fill(Palette::of(ui).chrome).inner_margin(Margin::symmetric(12, 0));
        let running = self.jobs.running();
        if !running.is_empty() {
            ui.ctx().request_repaint_after(Duration::from_millis(100));
        }
        Panel::bottom("status").exact_size(26.0).frame(frame).show(ui, |ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let state = if self.document.is_changed() {
                    "unsaved changes"
                } else if self.document.path.is_some() {
                    "saved"
                } else {
                    "no changes"
                };
                ui.label(RichText::new(format!("{}, {state}", self.document.name())).small().weak());
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let slow: Vec<_> =
                        running.iter().filter(|job| job.since.elapsed() > ANNOUNCED_AFTER).take(3).collect();
                    if slow.is_empty() {
                        let news =
                            self.file_tasks.pending.front().map_or(self.said.clone(), |label| format!("{label}…"));
                        ui.add(egui::Label::new(RichText::new(news).small().weak()).truncate());
                    } else if ui.small_button("Cancel").clicked() {
                        self.jobs.cancel();
                    }
                    for job in slow {
                        ui.small(format!("{}…", job.label));
                        if let Some(fraction) = job.fraction {
                            ui.add(
                                egui::ProgressBar::new(fraction)
                                    .desired_width(90.0)
                                    .desired_height(6.0)
                                    .fill(Palette::of(ui).accent),
                            )
                            .accessible_name(job.label);
                        }
                    }
                });
            })
        });
    }

    pub(super) fn rail(&mut self, ui: &mut Ui) {
        let palette = Palette::of(ui);
        Panel::left("rail")
            .exact_size(68.0)
            .resizable(false)
            .frame(Frame::new().fill(palette.chrome).inner_margin(6))
            .show(ui, |ui| {
                for &page in Page::ALL {
                    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), Sense::click());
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
