//! Keeps typing and acting in their order, however slow the frames are.
//!
//! A frame gets all the input since the last one at once, and cannot tell which field a letter was meant for. So an
//! action waits a frame for the typing before it, and typing waits until the action before it has moved the focus.

use egui::{Context, Event, Key, RawInput};
use std::collections::VecDeque;

/// A command opens its dialog in the next frame, which takes a frame to be measured and another to take the focus.
const FRAMES_TO_FOCUS: u8 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Typing,
    /// A key or a click that may use what was typed, or move the focus.
    Action,
    Other,
}

fn part_of(event: &Event) -> Part {
    match event {
        Event::Key { pressed: true, key: Key::Enter | Key::Tab | Key::Escape, .. } | Event::PointerButton { .. } => {
            Part::Action
        }
        Event::Key { pressed: true, modifiers, .. } if modifiers.command => Part::Action,
        Event::Key { pressed: true, .. } | Event::Text(_) | Event::Paste(_) => Part::Typing,
        _ => Part::Other,
    }
}

#[derive(Default)]
pub struct InputOrder {
    waiting: VecDeque<Event>,
    /// How many more frames typing has to wait.
    pause: u8,
}

impl egui::Plugin for InputOrder {
    fn debug_name(&self) -> &'static str {
        "InputOrder"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.waiting.extend(input.events.drain(..));
        self.pause = self.pause.saturating_sub(1);
        let mut has_typed = false;
        while let Some(next) = self.waiting.front() {
            match part_of(next) {
                Part::Typing if self.pause > 0 => break,
                Part::Action if has_typed => break,
                Part::Typing => has_typed = true,
                Part::Action => self.pause = FRAMES_TO_FOCUS,
                Part::Other => {}
            }
            input.events.extend(self.waiting.pop_front());
        }
    }

    fn on_end_pass(&mut self, ui: &mut egui::Ui) {
        if self.pause > 0 || !self.waiting.is_empty() {
            ui.ctx().request_repaint();
        }
    }
}
