//! The items of the menus, each with its shortcut and its command.

use super::commands::{Command, Departure, DeskCommand, HelpPage, Purpose};
use egui::{Key, KeyboardShortcut, Modifiers};

pub type Item = (&'static str, Option<KeyboardShortcut>, fn() -> Command);
pub const fn command(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND, key))
}
const fn shifted(key: Key) -> Option<KeyboardShortcut> {
    Some(KeyboardShortcut::new(Modifiers::COMMAND.plus(Modifiers::SHIFT), key))
}

pub const OPENING: [Item; 7] = [
    ("New study", command(Key::N), || Command::Depart(Departure::New)),
    ("Open…", command(Key::O), || Command::Choose(Purpose::Open)),
    ("Open a book…", None, || Command::Choose(Purpose::Book)),
    ("Sample book", None, || DeskCommand::OpenSample.into()),
    ("Sample renewal", None, || Command::Depart(Departure::Renewal)),
    ("Sample liability account", None, || Command::Depart(Departure::Liability)),
    ("Sample study", None, || Command::Depart(Departure::Sample)),
];
pub const SAVING: [Item; 4] = [
    ("Save", command(Key::S), || Command::Save),
    ("Save as…", shifted(Key::S), || Command::Choose(Purpose::SaveStudy)),
    ("Save a copy to share…", None, || Command::ComposeCopy),
    ("Quit", command(Key::Q), || Command::Depart(Departure::Quit)),
];
pub const REPORTS: [Item; 5] = [
    ("Look for changed files", None, || Command::LookForChanges),
    ("Renew this study", None, || Command::Renew),
    ("Export a brief…", command(Key::B), || Command::Choose(Purpose::Brief)),
    ("Export a pricing memo…", command(Key::P), || Command::ComposeMemo),
    ("Export a workbook…", command(Key::E), || Command::ComposeWorkbook),
];
pub const UNDOING: [Item; 2] =
    [("Undo", command(Key::Z), || Command::Undo), ("Redo", shifted(Key::Z), || Command::Redo)];
pub const SEARCH: Item = ("Search", command(Key::F), || Command::Search);
pub const HELP: [Item; 4] = [
    ("Guide", Some(KeyboardShortcut::new(Modifiers::NONE, Key::F1)), || Command::Help(HelpPage::Guide)),
    ("Shortcuts", None, || Command::Help(HelpPage::Shortcuts)),
    ("Copy details for a bug report", None, || Command::CopyBugReport),
    ("About Firstloss", None, || Command::Help(HelpPage::About)),
];

/// The View menu has controls of its own for these.
const LOOKS: [Item; 4] = [
    ("Light theme", None, || Command::Theme(Some(false))),
    ("Dark theme", None, || Command::Theme(Some(true))),
    ("Zoom in", None, || Command::Zoom(egui::gui_zoom::zoom_in)),
    ("Zoom out", None, || Command::Zoom(egui::gui_zoom::zoom_out)),
];

fn items() -> impl Iterator<Item = &'static Item> {
    OPENING.iter().chain(&SAVING).chain(&REPORTS).chain(&UNDOING).chain(&HELP)
}

/// Each item's label, with what it asks for.
pub fn commands() -> impl Iterator<Item = (&'static str, fn() -> Command)> {
    items().chain(&LOOKS).map(|(label, _, command)| (*label, *command))
}

/// Each item that has a shortcut, with it.
pub fn shortcuts() -> impl Iterator<Item = (&'static str, KeyboardShortcut)> {
    [&SEARCH].into_iter().chain(items()).filter_map(|(label, shortcut, _)| Some((*label, (*shortcut)?)))
}
