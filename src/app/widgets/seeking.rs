//! How a setting is found by its name, with no list of settings to keep.
//!
//! Every section and row of a form announces itself here as it is drawn. During a survey, which draws the forms where
//! nobody sees them, their names are collected. At any other time, the one that is sought opens, shows and takes the focus.

use crate::app::theme::Palette;
use egui::{Align, Context, FocusDirection, Id, Ui};

/// Seconds for which a setting is waited for, as it may appear only with a result.
const PATIENCE: f64 = 5.0;
/// Seconds for which one that was found is kept in view while its section unfolds, and for which it is lit.
const UNFOLDING: f64 = 0.4;
const LIT: f64 = 1.5;

/// A row of a form, or a section itself.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Field {
    /// It is empty for a row outside any section.
    pub section: String,
    pub name: String,
}

#[derive(Clone)]
struct Sought {
    field: Field,
    asked_at: f64,
    found_at: Option<f64>,
}

#[derive(Clone, Default)]
struct State {
    /// The section that is being drawn.
    section: String,
    surveyed: Option<Vec<Field>>,
    sought: Option<Sought>,
}

fn with_state<T>(context: &Context, work: impl FnOnce(&mut State) -> T) -> T {
    context.data_mut(|data| work(data.get_temp_mut_or_default(Id::unique("seeking"))))
}

/// The fields that `form` draws, with every section open.
pub fn survey(context: &Context, mut form: impl FnMut(&mut Ui)) -> Vec<Field> {
    let output = context.run_ui(egui::RawInput::default(), |ui| {
        with_state(ui.ctx(), |state| state.surveyed = Some(Vec::new()));
        form(ui);
    });
    output.drop_without_applying_deltas();
    with_state(context, |state| state.surveyed.take()).unwrap_or_default()
}

pub fn seek(context: &Context, field: Field) {
    let asked_at = context.input(|input| input.time);
    with_state(context, |state| state.sought = Some(Sought { field, asked_at, found_at: None }));
    context.request_repaint();
}

/// Draws a section. `draw` is told whether it must be open.
pub fn section(ui: &mut Ui, title: &str, draw: impl FnOnce(&mut Ui, bool)) {
    let must_open = with_state(ui.ctx(), |state| {
        state.section = title.into();
        let is_within = |sought: &Sought| sought.field.section == title && sought.found_at.is_none();
        state.surveyed.is_some() || state.sought.as_ref().is_some_and(is_within)
    });
    announce(ui, title);
    draw(ui, must_open);
    with_state(ui.ctx(), |state| state.section.clear());
}

/// To be called just before a control of this name is drawn.
pub fn announce(ui: &Ui, name: &str) {
    let sought = with_state(ui.ctx(), |state| {
        if let Some(fields) = state.surveyed.as_mut().filter(|_| !name.is_empty()) {
            fields.push(Field { section: state.section.clone(), name: name.into() });
        }
        state.sought.take_if(|sought| sought.field.name == name && sought.field.section == state.section)
    });
    if let Some(sought) = sought.and_then(|sought| reveal(ui, sought)) {
        with_state(ui.ctx(), |state| state.sought = Some(sought));
    }
}

/// Gives it back for as long as there is more to do.
fn reveal(ui: &Ui, mut sought: Sought) -> Option<Sought> {
    let now = ui.input(|input| input.time);
    ui.ctx().request_repaint();
    if sought.found_at.is_none() {
        // A dialog keeps the focus for a frame after it has closed.
        if ui.memory(|memory| memory.top_modal_layer().is_some()) {
            return Some(sought);
        }
        sought.found_at = Some(now).filter(|now| now - sought.asked_at < PATIENCE);
        sought.found_at.inspect(|_| focus_next(ui));
    }
    let age = now - sought.found_at?;
    let top = ui.cursor().top();
    let line = egui::Rect::from_x_y_ranges(ui.clip_rect().x_range(), top..=top + ui.spacing().interact_size.y);
    if age <= UNFOLDING {
        ui.scroll_to_rect(line, Some(Align::Center));
    }
    ui.painter().rect_filled(
        line,
        0.0,
        Palette::of(ui).accent.gamma_multiply((0.2 * (1.0 - age / LIT)).max(0.0) as f32),
    );
    (age < LIT).then_some(sought)
}

/// Gives the focus to the next control that is drawn.
pub fn focus_next(ui: &Ui) {
    ui.memory_mut(|memory| {
        memory.focused().into_iter().for_each(|focused| memory.surrender_focus(focused));
        memory.move_focus(FocusDirection::Next);
    });
}
