//! The Learn page: lessons with their exercises, and the glossary.

use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::view::LearnView;
use crate::app::widgets::form::{self, AMOUNT, NUMBER, PERCENT};
use crate::app::widgets::glossary;
use crate::exhibits::Format;
use crate::exhibits::lessons::{Dial, LESSONS};
use crate::study::Step;
use egui::{Frame, Margin, RichText, Ui};

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let state = &mut context.view.learn;
    let is_done =
        |position: usize| state.attempts.get(&position).is_some_and(|attempt| attempt.verdict == Some(Ok(true)));
    let titles: Vec<String> = LESSONS
        .iter()
        .enumerate()
        .map(|(position, lesson)| {
            format!("{}. {}{}", position + 1, lesson.parts()[0], if is_done(position) { " ✓" } else { "" })
        })
        .collect();
    form::list(ui, &mut state.lesson, titles.into_iter().chain(["Glossary".into()]).enumerate());
    let Some(lesson) = LESSONS.get(state.lesson) else { return };
    ui.push_id(state.lesson, |ui| {
        for (&Dial { label, range, format, .. }, value) in lesson.dials.iter().zip(&mut state.attempt().dials) {
            form::slider(
                ui,
                label,
                value,
                range.low..=range.high,
                match format {
                    Format::Amount => AMOUNT,
                    Format::Percent => PERCENT,
                    _ => NUMBER,
                },
            );
            *value = if format == Format::Count { value.round() } else { *value }.clamp(range.low, range.high);
        }
    });
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let position = context.view.learn.lesson;
    if position == LESSONS.len() {
        return terms(ui, &mut context.view.learn.search);
    }
    let frame = Frame::new().inner_margin(Margin { left: 0, right: 16, top: 8, bottom: 4 });
    egui::Panel::left("lesson")
        .exact_size((0.37 * ui.available_width()).min(460.0))
        .resizable(false)
        .show_separator_line(false)
        .frame(frame)
        .show(ui, |ui| {
            egui::ScrollArea::vertical().id_salt(position).show(ui, |ui| text(ui, &mut context.view.learn));
        });
    ui.add_space(8.0);
    let dials = context
        .view
        .learn
        .attempts
        .get(&position)
        .map_or_else(|| LESSONS[position].defaults(), |attempt| attempt.dials.clone());
    let outcome = context.fresh_analysis().step(
        Step::quick("Working the lesson").of(position),
        || Ok((position, dials)),
        |(position, dials), _| (LESSONS[*position].exhibit)(dials),
    );
    let touch = ui.push_id(position, |ui| context.show(ui, &outcome)).inner;
    if let Some((spot, rate)) = touch.and_then(|touch| Some((touch.spot, touch.dragged_to?))) {
        context.view.learn.attempt().dials[spot] = (100.0 * rate).round().clamp(1.0, 100.0) / 100.0;
        ui.ctx().request_repaint();
    }
}

fn text(ui: &mut Ui, state: &mut LearnView) {
    let lesson = &LESSONS[state.lesson];
    let palette = Palette::of(ui);
    let [title, body, exercise, solution] = lesson.parts();
    let prose = |ui: &mut Ui, text: &str| {
        text.lines().filter(|line| !line.is_empty()).for_each(|paragraph| {
            ui.label(RichText::new(paragraph).size(13.5).line_height(Some(19.0)));
        })
    };
    ui.spacing_mut().item_spacing.y = 8.0;
    ui.label(theme::strong(title).size(19.0));
    prose(ui, body);
    Frame::new().fill(palette.card).corner_radius(6).inner_margin(12).show(ui, |ui| {
        let attempt = state.attempt();
        ui.label(theme::strong("Exercise"));
        prose(ui, exercise);
        let verdict = ui
            .horizontal(|ui| {
                let field = ui
                    .add(
                        egui::TextEdit::singleline(&mut attempt.typed)
                            .hint_text("Your answer")
                            .desired_width(110.0)
                            .margin(egui::vec2(6.0, 3.0)),
                    )
                    .accessible_name("Your answer");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
                (form::primary(ui, "Check").clicked() || entered).then(|| lesson.is_right(&attempt.typed))
            })
            .inner;
        let answered = verdict.is_some();
        attempt.verdict = verdict.or(attempt.verdict.take());
        match &attempt.verdict {
            Some(Ok(true)) => {
                ui.label(theme::strong("Right.").color(palette.accent));
            }
            Some(Ok(false)) => {
                ui.label(RichText::new("Not yet. Try again.").color(palette.warning));
                attempt.revealed |= !attempt.revealed && ui.button("Show the solution").clicked();
            }
            Some(Err(error)) => form::complaint(ui, Some(error)),
            None => {}
        }
        if attempt.revealed || attempt.verdict == Some(Ok(true)) {
            prose(ui, solution);
            if state.lesson + 1 < LESSONS.len() && ui.button("Next lesson").clicked() {
                state.lesson += 1;
            }
        }
        answered.then(|| ui.scroll_to_cursor(None));
    });
}

fn terms(ui: &mut Ui, search: &mut String) {
    ui.add_space(8.0);
    ui.add(egui::TextEdit::singleline(search).hint_text("Search in English or French").desired_width(360.0).margin(6))
        .accessible_name("Search the glossary");
    let found = glossary::matching(search);
    if found.is_empty() {
        ui.weak("No term matches.");
    }
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(760.0);
        ui.spacing_mut().item_spacing.y = 1.0;
        for term in found {
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                ui.label(theme::strong(term.name()));
                ui.label(RichText::new(term.french).color(Palette::of(ui).accent));
            });
            ui.label(term.meaning);
        }
    });
}
