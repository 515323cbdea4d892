//! The menu bar, and the shortcuts of its items.

use super::commands::{Command, Purpose};
use super::menu_items::{HELP, Item, OPENING, REPORTS, SAVING, SEARCH, UNDOING, command};
use super::place::Page;
use super::state::App;
use super::theme::Palette;
use super::view::Pane;
use crate::choice::Choice;
use crate::export::Convention;
use crate::records::TableKind;
use egui::{Button, Context, Frame, Key, KeyboardShortcut, Margin, Modifiers, Panel, Ui};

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
                .chain(&HELP)
                .chain([&SEARCH])
                .chain(undoing)
                .rev()
                .filter(|(_, shortcut, _)| pressed(shortcut))
                .map(|(.., command)| command()),
        );
        for (modifiers, pane) in [(Modifiers::SHIFT, Pane::Settings), (Modifiers::NONE, Pane::Result)] {
            if pressed(&Some(KeyboardShortcut::new(modifiers, Key::F6))) {
                self.view.next_focus = Some(pane);
            }
        }
        for (page, key) in Page::ALL.iter().zip([
            Key::Num1,
            Key::Num2,
            Key::Num3,
            Key::Num4,
            Key::Num5,
            Key::Num6,
            Key::Num7,
            Key::Num8,
        ]) {
            if pressed(&command(key)) {
                self.view.turn_to(*page);
            }
        }
    }

    fn item(&mut self, ui: &mut Ui, (label, shortcut, command): Item, enabled: bool) {
        let mut button = Button::new(label);
        if let Some(shortcut) = shortcut {
            button = button.shortcut_text(ui.ctx().format_shortcut(&shortcut));
        }
        self.commands.extend(ui.add_enabled(enabled, button).clicked().then(command));
    }

    pub(super) fn menu_bar(&mut self, ui: &mut Ui) {
        let frame = Frame::new().fill(Palette::of(ui).chrome).inner_margin(Margin::symmetric(10, 3));
        Panel::top("menu").frame(frame).show(ui, |ui| {
            egui::MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 8.0;
                ui.menu_button("File", |ui| self.file_menu(ui));
                ui.menu_button("Edit", |ui| self.edit_menu(ui));
                ui.menu_button("View", |ui| self.view_menu(ui));
                ui.menu_button("Help", |ui| HELP.into_iter().for_each(|item| self.item(ui, item, true)));
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| self.search_box(ui));
            })
        });
    }

    /// It only looks like a field. The typing is done in the box that it opens.
    fn search_box(&mut self, ui: &mut Ui) {
        let (label, shortcut, command) = SEARCH;
        let palette = Palette::of(ui);
        let keys = shortcut.map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
        let button = Button::new(egui::RichText::new("Find a view or a setting").weak()).shortcut_text(keys);
        let button = button.fill(palette.page).stroke((1.0, palette.line)).min_size(egui::vec2(260.0, 20.0));
        self.commands.extend(ui.add(button).accessible_name(label).clicked().then(command));
    }

    fn file_menu(&mut self, ui: &mut Ui) {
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
        ui.menu_button("Load a table", |ui| {
            for kind in TableKind::ACCOUNT.map(|kind| Purpose::Table(kind.into())) {
                if ui.button(kind.title() + "…").clicked() {
                    self.commands.push(Command::Choose(kind));
                }
            }
        });
        ui.separator();
        REPORTS.into_iter().for_each(|item| self.item(ui, item, self.view.started));
        ui.separator();
        SAVING.into_iter().for_each(|item| self.item(ui, item, true));
    }

    fn edit_menu(&mut self, ui: &mut Ui) {
        self.item(ui, UNDOING[0], self.document.history.can_undo());
        self.item(ui, UNDOING[1], self.document.history.can_redo());
        self.item(ui, ("Paste cells", command(Key::V), || Command::Paste), true);
        ui.separator();
        ui.menu_button("Numbers for spreadsheets", |ui| {
            let system = (None, format!("As the system has them: {}", Convention::of_system()));
            let fixed = Convention::ALL.iter().map(|convention| (Some(*convention), convention.to_string()));
            for (convention, label) in [system].into_iter().chain(fixed) {
                if ui.radio(self.preferences.convention == convention, label).clicked() {
                    self.commands.push(Command::Convention(convention));
                }
            }
        });
        let mut types_paths = self.preferences.types_paths;
        if ui.checkbox(&mut types_paths, "Type paths in place of file dialogs").changed() {
            self.commands.push(Command::TypePaths(types_paths));
        }
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        for (label, dark) in [("System theme", None), ("Light theme", Some(false)), ("Dark theme", Some(true))] {
            if ui.radio(self.preferences.dark == dark, label).clicked() {
                self.commands.push(Command::Theme(dark));
            }
        }
        ui.separator();
        egui::gui_zoom::zoom_menu_buttons(ui);
    }
}
