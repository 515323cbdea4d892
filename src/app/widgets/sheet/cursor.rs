//! The selected cells, and the keys that move and type as they do in a spreadsheet.

use crate::import::{Address, Area};
use egui::{Event, Key, Vec2};

const ROWS_IN_A_PAGE: i32 = 20;

pub struct Edit {
    pub cell: Address,
    pub text: String,
}

#[derive(Default)]
pub struct Cursor {
    pub cell: Option<Address>,
    /// The far corner of the selection.
    corner: Option<Address>,
    /// What is being typed over the cell.
    pub(super) draft: Option<String>,
    /// Where a run of tabs began. Enter goes back there, a row further down.
    first_tabbed: Option<u32>,
    /// Keys are to go to the sheet without a click on it.
    pub wants_keys: bool,
    pub(super) is_dragging: bool,
    pub to_reveal: Option<Address>,
    pub(super) offset: Vec2,
}

impl Cursor {
    pub fn selection(&self) -> Option<Area> {
        self.cell.map(|cell| Area::between(cell, self.corner.unwrap_or(cell)))
    }

    /// With `extends`, the selection reaches to the cell.
    pub fn go_to(&mut self, cell: Address, extends: bool) {
        self.corner = self.cell.filter(|_| extends).map(|_| cell);
        self.cell = self.cell.filter(|_| extends).or(Some(cell));
        self.first_tabbed = None;
        self.to_reveal = Some(cell);
    }

    pub(super) fn keep_within(&mut self, last: Address) {
        for cell in [&mut self.cell, &mut self.corner, &mut self.to_reveal].into_iter().flatten() {
            *cell = Address { row: cell.row.min(last.row), column: cell.column.min(last.column) };
        }
    }

    pub(super) fn commit(&mut self) -> Option<Edit> {
        Some(Edit { text: self.draft.take()?, cell: self.cell? })
    }

    pub(super) fn take(&mut self, event: &Event) -> Option<Edit> {
        let cell = self.cell?;
        match event {
            Event::Text(text) => self.draft.get_or_insert_default().push_str(text),
            Event::Key { key: Key::Backspace, pressed: true, .. } => drop(self.draft.get_or_insert_default().pop()),
            Event::Key { key: Key::Escape, pressed: true, .. } => self.draft = None,
            Event::Key { key: Key::Delete, pressed: true, .. } => {
                self.draft = None;
                return Some(Edit { cell, text: String::new() });
            }
            Event::Key { key, pressed: true, modifiers, .. } => return self.step(cell, *key, modifiers.shift),
            _ => {}
        }
        None
    }

    fn step(&mut self, cell: Address, key: Key, shift: bool) -> Option<Edit> {
        let extends = shift && ![Key::Tab, Key::Enter].contains(&key);
        let from = self.corner.filter(|_| extends).unwrap_or(cell);
        let moved = |down: i32, right: i32| Address {
            row: from.row.saturating_add_signed(down),
            column: from.column.saturating_add_signed(right),
        };
        let target = match key {
            Key::ArrowUp => moved(-1, 0),
            Key::ArrowDown => moved(1, 0),
            Key::ArrowLeft => moved(0, -1),
            Key::ArrowRight => moved(0, 1),
            Key::PageUp => moved(-ROWS_IN_A_PAGE, 0),
            Key::PageDown => moved(ROWS_IN_A_PAGE, 0),
            Key::Tab => moved(0, if shift { -1 } else { 1 }),
            Key::Enter => Address { column: self.first_tabbed.unwrap_or(cell.column), ..moved(1, 0) },
            _ => return None,
        };
        let edit = self.commit();
        let first_tabbed = (key == Key::Tab).then(|| self.first_tabbed.unwrap_or(cell.column));
        self.go_to(target, extends);
        self.first_tabbed = first_tabbed;
        edit
    }
}
