//! One lesson: its words and its exercise at the left, and its picture at the right.

use super::prose::{article, paragraph};
use crate::app::context::PageContext;
use crate::app::schooling::{Attempt, Schooling, Topic};
use crate::app::theme::{self, Palette};
use crate::app::widgets::form::{self, AMOUNT, NUMBER, PERCENT, section};
use crate::exhibits::Format;
use crate::exhibits::lessons::{self, Dial, Exercise, Lesson, Marking};
use crate::study::Step;
use egui::{Frame, Margin, RichText, Ui};

/// After this many wrong answers the working is shown unasked.
const MOST_TRIES: usize = 3;

fn values<'a>(state: &'a mut Schooling, lesson: &Lesson) -> &'a mut Vec<f64> {
    state.dials.entry(lesson.key).or_insert_with(|| lesson.defaults())
}

/// What is dragged on the picture has sliders too, for the keyboard, but they are folded away.
pub fn dials(ui: &mut Ui, state: &mut Schooling, lesson: &Lesson) {
    let (dragged, others) = values(state, lesson).split_at_mut(lesson.dragged);
    ui.push_id(lesson.key, |ui| {
        if !others.is_empty() {
            section(ui, "Dials", true, |ui| sliders(ui, &lesson.dials[lesson.dragged..], others));
        }
        if !dragged.is_empty() {
            section(ui, "The handles, as sliders", false, |ui| sliders(ui, lesson.dials, dragged));
        }
    });
}

fn sliders(ui: &mut Ui, dials: &[Dial], values: &mut [f64]) {
    for (dial, value) in dials.iter().zip(values) {
        let notation = match dial.format {
            Format::Amount => AMOUNT,
            Format::Percent => PERCENT,
            _ => NUMBER,
        };
        form::slider(ui, dial.label, value, dial.range.low..=dial.range.high, notation);
        *value = dial.held(*value);
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext, lesson: &'static Lesson) {
    let frame = Frame::new().inner_margin(Margin { right: 26, ..Margin::ZERO });
    let words = egui::Panel::left("lesson").exact_size((0.43 * ui.available_width()).min(500.0)).resizable(false);
    words.show_separator_line(false).frame(frame).show(ui, |ui| {
        egui::ScrollArea::vertical().id_salt(lesson.key).show(ui, |ui| {
            article(ui, lesson.title(), lesson.paragraphs());
            let card = Frame::new().fill(Palette::of(ui).card).corner_radius(6).inner_margin(12);
            card.show(ui, |ui| exercise(ui, &mut context.view.learn, lesson));
        });
    });
    ui.push_id(lesson.key, |ui| picture(ui, context, lesson));
}

fn picture(ui: &mut Ui, context: &mut PageContext, lesson: &'static Lesson) {
    let dials = values(&mut context.view.learn, lesson).clone();
    let outcome = context.fresh_analysis().step(
        Step::quick("Drawing the lesson").of(lesson.key),
        || Ok((lesson.key, dials)),
        |(key, dials), _| lessons::with_key(key).map_or(Ok(Default::default()), |lesson| (lesson.picture)(dials)),
    );
    if let Some((spot, height)) = context.show(ui, &outcome).and_then(|touch| Some((touch.spot, touch.dragged_to?))) {
        values(&mut context.view.learn, lesson)[spot] = lesson.dials[spot].dragged_to(height);
        ui.ctx().request_repaint();
    }
}

fn exercise(ui: &mut Ui, state: &mut Schooling, lesson: &Lesson) {
    let attempt = state.attempts.entry(lesson.key).or_insert_with(Attempt::fresh);
    let exercise = match lesson.exercise(attempt.seed) {
        Ok(exercise) => exercise,
        Err(error) => return form::complaint(ui, Some(error)),
    };
    ui.set_width(ui.available_width());
    ui.label(theme::strong("Exercise"));
    paragraph(ui, &exercise.question);
    let had_working = attempt.shows_working;
    let has_acted = ask(ui, attempt, &exercise);
    let is_right = matches!(attempt.marking, Some(Ok(Marking::Right(_))));
    if is_right && !had_working {
        state.record.passed.insert(lesson.key.into());
    }
    attempt.shows_working |= is_right || attempt.wrong_answers >= MOST_TRIES;
    respond(ui, attempt, &exercise);
    if attempt.shows_working {
        go_on(ui, state, lesson);
    }
    if has_acted {
        ui.scroll_to_cursor(None);
    }
}

/// Gives whether the learner has answered, or asked for help.
fn ask(ui: &mut Ui, attempt: &mut Attempt, exercise: &Exercise) -> bool {
    let row = ui.horizontal(|ui| {
        let field = egui::TextEdit::singleline(&mut attempt.typed).hint_text("Your answer").desired_width(96.0);
        let field = ui.add(field.margin(egui::vec2(6.0, 3.0))).accessible_name("Your answer");
        let is_answered = form::primary(ui, "Check").clicked() || form::is_entered(ui, &field);
        if is_answered {
            let marking = exercise.mark(&attempt.typed);
            if !matches!(marking, Ok(Marking::Right(_))) {
                form::try_again(ui, &field, &attempt.typed);
            }
            attempt.wrong_answers += usize::from(matches!(marking, Ok(Marking::Wrong(_))));
            attempt.shows_hint |= attempt.wrong_answers > 0;
            attempt.marking = Some(marking);
        }
        let label = if attempt.shows_hint { "Show the working" } else { "Hint" };
        let wants_help = !attempt.shows_working && ui.button(label).clicked();
        attempt.shows_working |= wants_help && attempt.shows_hint;
        attempt.shows_hint |= wants_help;
        is_answered || wants_help
    });
    row.inner
}

fn respond(ui: &mut Ui, attempt: &Attempt, exercise: &Exercise) {
    let palette = Palette::of(ui);
    match &attempt.marking {
        Some(Ok(Marking::Right(praise))) => _ = ui.label(theme::strong(praise).color(palette.accent)),
        Some(Ok(Marking::Wrong(diagnosis))) => _ = ui.label(RichText::new(diagnosis).color(palette.warning)),
        Some(Err(error)) => form::complaint(ui, Some(error)),
        None => {}
    }
    if attempt.shows_working {
        paragraph(ui, &exercise.working.join("\n"));
    } else if attempt.shows_hint {
        ui.weak(format!("Hint: {}", exercise.hint));
    }
}

fn go_on(ui: &mut Ui, state: &mut Schooling, lesson: &Lesson) {
    let here = Topic::Lesson(lesson.key);
    if !here.is_passed(&state.record) {
        ui.weak("To pass the lesson, answer one without its working.");
    }
    ui.horizontal(|ui| {
        if ui.button("New numbers").clicked() {
            state.attempts.insert(lesson.key, Attempt::fresh());
        }
        if let Some(next) = Topic::all().skip_while(|topic| *topic != here).nth(1)
            && ui.button("Next lesson").clicked()
        {
            state.topic = next;
        }
    });
}
