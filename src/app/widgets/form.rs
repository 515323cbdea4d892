//! The rows of a settings panel: a label at the left, its control at the right.

use super::glossary::explained;
use super::seeking;
use crate::app::theme::{self, Palette};
use crate::choice::Choice;
use crate::error::{Result, ensure};
use crate::notation::{parse, parse_list, parse_yearly, trimmed, typed, typed_percent};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Layer, parse_limit, typed_limit};
use crate::records::Yearly;
use egui::{Align, Layout, Response, RichText, Ui, vec2};
use jiff::civil::Date;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::PathBuf;

const LABEL_WIDTH: f32 = 124.0;
const ROW_HEIGHT: f32 = 22.0;

/// How a value is written in a field, and read from it.
pub struct Notation<T> {
    pub write: fn(&T) -> String,
    pub read: fn(&str) -> Result<T>,
}

pub const AMOUNT: Notation<f64> = Notation { write: |value| typed(*value), read: parse };
pub const LIMIT: Notation<f64> = Notation { write: |limit| typed_limit(*limit), read: parse_limit };
pub const NUMBER: Notation<f64> = Notation { write: |value| trimmed(*value, 6), read: parse };

/// A bare number is per cent.
pub const PERCENT: Notation<f64> = Notation { write: |value| typed_percent(*value), read: read_percent };
pub const PERCENTS: Notation<Vec<f64>> = Notation {
    write: |values| joined(values.iter().map(|value| typed_percent(*value))),
    read: |text| items(text).map(read_percent).collect(),
};
pub const AMOUNTS: Notation<Vec<f64>> =
    Notation { write: |values| joined(values.iter().map(|value| typed(*value).replace(',', ""))), read: parse_list };
pub const COUNT: Notation<usize> =
    Notation { write: usize::to_string, read: |text| whole(text, 0.0..=1e9).map(|count| count as usize) };
pub const COUNTS: Notation<Vec<usize>> =
    Notation { write: |counts| joined(counts), read: |text| items(text).map(COUNT.read).collect() };
pub const SEED: Notation<u64> =
    Notation { write: u64::to_string, read: |text| whole(text, 0.0..=1e15).map(|seed| seed as u64) };
pub const LINE: Notation<u32> =
    Notation { write: u32::to_string, read: |text| whole(text, 0.0..=1e9).map(|line| line as u32) };
pub const YEAR: Notation<i16> =
    Notation { write: i16::to_string, read: |text| whole(text, 1800.0..=2199.0).map(|year| year as i16) };
pub const YEARS: Notation<BTreeSet<i16>> =
    Notation { write: |years| joined(years), read: |text| items(text).map(YEAR.read).collect() };
pub const YEARLY: Notation<Yearly> = Notation {
    write: |values| joined(values.iter().map(|(year, value)| format!("{year}={}", typed(*value).replace(',', "")))),
    read: parse_yearly,
};
pub const DATE: Notation<Date> = Notation {
    write: Date::to_string,
    read: |text| text.parse().map_err(|_| crate::error::unusable!("Write a day as 2026-09-30.")),
};
pub const TEXT: Notation<String> = Notation { write: String::clone, read: |text| Ok(text.trim().into()) };
pub const LAYER: Notation<Layer> = Notation { write: Layer::to_string, read: str::parse };

pub fn joined(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ';', ' ', '\t', '\n']).filter(|item| !["", "%"].contains(item))
}

pub fn read_percent(text: &str) -> Result<f64> {
    if text.contains(['%', '‰']) {
        parse(text)
    } else {
        parse(&format!("{text}%"))
            .or_else(|_| parse(text).and(Err(crate::error::unusable!("\"{text}\" is not a share such as 65%."))))
    }
}

/// A number, or the complaint if it is too small.
pub fn at_least(text: &str, least: f64, complaint: &str) -> Result<f64> {
    let value = parse(text)?;
    ensure!(value >= least, "{complaint}");
    Ok(value)
}

fn whole(text: &str, range: RangeInclusive<f64>) -> Result<f64> {
    let value = parse(text)?;
    ensure!(
        value.fract() == 0.0 && range.contains(&value),
        "This takes a whole number from {} to {}.",
        range.start(),
        range.end()
    );
    Ok(value)
}

/// A path as it is pasted from a file manager, often in quotes.
pub fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

pub fn section(ui: &mut Ui, title: &str, open: bool, content: impl FnOnce(&mut Ui)) {
    ui.add_space(4.0);
    seeking::section(ui, title, |ui, must_open| {
        let header = egui::CollapsingHeader::new(theme::strong(title)).id_salt((title, open)).default_open(open);
        header.open(must_open.then_some(true)).show_unindented(ui, |ui| {
            content(ui);
            ui.add_space(4.0);
        });
    });
}

pub fn row<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    seeking::announce(ui, label);
    labelled(ui, label, control)
}

fn labelled<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    ui.push_id(label, |ui| {
        ui.horizontal(|ui| {
            ui.allocate_ui_with_layout(vec2(LABEL_WIDTH, ROW_HEIGHT), Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_width(LABEL_WIDTH);
                // A question is asked in full, on two lines if need be.
                let text = egui::Label::new(RichText::new(label).weak());
                let text = if label.ends_with('?') { text.wrap() } else { text.truncate() };
                explained(ui.add(text.sense(egui::Sense::hover())), label);
            });
            control(ui)
        })
        .inner
    })
    .inner
}

pub fn hint(ui: &mut Ui, text: impl Into<String>) {
    ui.label(RichText::new(text).small().weak());
}

pub fn warning(ui: &mut Ui, text: impl ToString) {
    ui.label(RichText::new(text.to_string()).small().color(Palette::of(ui).warning));
}

pub fn complaint(ui: &mut Ui, error: Option<impl ToString>) {
    if let Some(error) = error {
        ui.label(RichText::new(error.to_string()).small().color(Palette::of(ui).error));
    }
}

pub fn primary(ui: &mut Ui, label: &str) -> Response {
    let accent = Palette::of(ui).accent;
    ui.add(egui::Button::new(theme::strong(label).color(theme::text_on(accent))).fill(accent).stroke((1.0, accent)))
}

pub fn remove_button(ui: &mut Ui, name: &str) -> bool {
    ui.add(egui::Button::new("×").frame_when_inactive(false)).accessible_name(name).on_hover_text(name).clicked()
}

/// A text that is being typed, and the value from before it.
#[derive(Clone)]
struct Draft<T> {
    text: String,
    before: T,
    error: Option<String>,
}

/// A bare field. The value follows each key while the text can be read, and goes back while it cannot; then the error
/// is given.
pub fn entry<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    hint: &str,
    value: &mut T,
    write: &dyn Fn(&T) -> String,
    read: &dyn Fn(&str) -> Result<T>,
) -> Option<String> {
    let id = ui.scope_id().with(name);
    let focused = ui.memory(|memory| memory.has_focus(id));
    let kept = ui
        .data_mut(|data| data.get_temp::<Draft<T>>(id))
        .filter(|draft| focused || (draft.error.is_some() && draft.before == *value));
    let mut draft = kept.unwrap_or_else(|| Draft { text: write(value), before: value.clone(), error: None });
    let colour = draft.error.as_ref().map(|_| Palette::of(ui).error);
    let field = egui::TextEdit::singleline(&mut draft.text)
        .id(id)
        .hint_text(hint.to_owned())
        .text_color_opt(colour)
        .align(egui::Align2::LEFT_CENTER)
        .margin(vec2(6.0, 2.0));
    let response = ui.add_sized([width, ROW_HEIGHT], field).accessible_name(name);
    if response.gained_focus() || (focused && !ui.memory(|memory| memory.had_focus_last_frame(id))) {
        select_all(ui, id, &draft.text);
    }
    if response.changed() {
        let parsed = read(draft.text.trim());
        draft.error = parsed.as_ref().err().map(ToString::to_string);
        *value = parsed.unwrap_or_else(|_| draft.before.clone());
    }
    let error = draft.error.clone();
    ui.data_mut(|data| data.insert_temp(id, draft));
    error
}

/// Whether Enter was pressed in a field.
pub fn is_entered(ui: &Ui, field: &Response) -> bool {
    field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter))
}

/// Puts the user back in a field whose text was not right, ready to type over it.
pub fn try_again(ui: &Ui, field: &Response, text: &str) {
    field.request_focus();
    select_all(ui, field.id, text);
}

/// So that typing replaces the value, as in a spreadsheet.
fn select_all(ui: &Ui, id: egui::Id, text: &str) {
    use egui::text::{CCursor, CCursorRange};
    let mut state = egui::TextEdit::load_state(ui.ctx(), id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(ui.ctx(), id);
}

pub fn field<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    notation: Notation<T>,
) {
    hinted(ui, label, "", value, notation);
}

pub fn hinted<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    label: &str,
    hint: &str,
    value: &mut T,
    notation: Notation<T>,
) {
    let error =
        row(ui, label, |ui| entry(ui, label, ui.available_width(), hint, value, &notation.write, &notation.read));
    complaint(ui, error);
}

/// `hint` says what holds while it is empty.
pub fn optional<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    label: &str,
    hint: &str,
    value: &mut Option<T>,
    notation: Notation<T>,
) {
    let error = row(ui, label, |ui| optional_entry(ui, label, ui.available_width(), hint, value, &notation));
    complaint(ui, error);
}

/// A bare field that may be empty.
pub fn optional_entry<T: Clone + PartialEq + Send + Sync + 'static>(
    ui: &mut Ui,
    name: &str,
    width: f32,
    hint: &str,
    value: &mut Option<T>,
    notation: &Notation<T>,
) -> Option<String> {
    let write = |value: &Option<T>| value.as_ref().map(notation.write).unwrap_or_default();
    let read = |text: &str| (!text.is_empty()).then(|| (notation.read)(text)).transpose();
    entry(ui, name, width, hint, value, &write, &read)
}

/// A slider with a field beside it, which also takes values beyond its range. A range that spans a thousandfold is
/// logarithmic.
pub fn slider(ui: &mut Ui, label: &str, value: &mut f64, range: RangeInclusive<f64>, notation: Notation<f64>) {
    const FIELD: f32 = 62.0;
    let logarithmic = *range.start() > 0.0 && range.end() / range.start() >= 100.0;
    let step = 10f64.powf(((range.end() - range.start()) / 150.0).log10().floor());
    let error = labelled(ui, label, |ui| {
        ui.spacing_mut().slider_width = ui.available_width() - FIELD - ui.spacing().item_spacing.x;
        let mut moved = value.clamp(*range.start(), *range.end());
        if ui
            .add(egui::Slider::new(&mut moved, range).logarithmic(logarithmic).smart_aim(false).show_value(false))
            .accessible_name(format!("{label} slider"))
            .changed()
        {
            *value = if logarithmic {
                round_significant(moved, 3)
            } else {
                round_significant((moved / step).round() * step, 8)
            };
        }
        seeking::announce(ui, label);
        entry(ui, label, FIELD, "", value, &notation.write, &notation.read)
    });
    complaint(ui, error);
}

/// A drop-down list. Gives whether the value changed.
pub fn select<T: PartialEq + Clone>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, String)>,
) -> bool {
    let (options, before): (Vec<(T, String)>, T) = (options.into_iter().collect(), value.clone());
    let current = options.iter().find(|(option, _)| option == value).map_or("", |(_, name)| name);
    row(ui, label, |ui| {
        drop_down(ui, label, current, |ui| {
            for (option, name) in &options {
                ui.selectable_value(value, option.clone(), name);
            }
        })
    });
    *value != before
}

/// A list of views at the top of a panel.
pub fn list<T: PartialEq>(ui: &mut Ui, value: &mut T, options: impl IntoIterator<Item = (T, String)>) {
    ui.add_space(6.0);
    ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
        for (option, name) in options {
            ui.selectable_value(value, option, name);
        }
    });
    ui.separator();
}

pub fn drop_down(ui: &mut Ui, name: &str, current: &str, list: impl FnOnce(&mut Ui)) {
    let combo = egui::ComboBox::from_id_salt(name).selected_text(current).width(ui.available_width()).truncate();
    combo.show_ui(ui, list).response.accessible_name(name);
}

pub fn choose<T: Choice>(ui: &mut Ui, label: &str, value: &mut T) -> bool {
    select(ui, label, value, T::ALL.iter().map(|option| (*option, option.label().into())))
}

pub fn choose_or<T: Choice>(ui: &mut Ui, label: &str, none: &str, value: &mut Option<T>) -> bool {
    select(
        ui,
        label,
        value,
        [(None, none.into())].into_iter().chain(T::ALL.iter().map(|option| (Some(*option), option.label().into()))),
    )
}

pub fn check(ui: &mut Ui, label: &str, value: &mut bool) {
    seeking::announce(ui, label);
    explained(ui.checkbox(value, label), label);
}

/// A tick box for whether a set holds an item, or with `inverted` for whether it lacks it.
pub fn member<T: Ord>(ui: &mut Ui, label: &str, set: &mut BTreeSet<T>, item: T, inverted: bool) {
    let mut ticked = set.contains(&item) != inverted;
    check(ui, label, &mut ticked);
    if ticked != inverted {
        set.insert(item);
    } else {
        set.remove(&item);
    }
}
