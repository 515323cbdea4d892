//! The Learn page: a course that ends in a price, a season to play, and the glossary.

mod coach;
mod glossary;
mod lesson;
mod prose;
mod season;
mod walk;

pub use coach::bar;

use crate::app::context::PageContext;
use crate::app::schooling::Topic;
use crate::app::widgets::form;
use crate::exhibits::lessons;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let state = &mut context.view.learn;
    let named = |topic: Topic, number: String| {
        (topic, format!("{number}{}{}", topic.title(), if topic.is_passed(&state.record) { " ✓" } else { "" }))
    };
    let course = Topic::course().zip(1..).map(|(topic, number)| named(topic, format!("{number}. ")));
    let topics: Vec<_> =
        course.chain([Topic::Season, Topic::Glossary].map(|topic| named(topic, String::new()))).collect();
    let side_trips: Vec<_> = Topic::side_trips().map(|topic| named(topic, String::new())).collect();
    form::list(ui, &mut state.topic, topics);
    let is_on_a_trip = side_trips.iter().any(|(topic, _)| *topic == state.topic);
    form::section(ui, "Side trips", is_on_a_trip, |ui| form::list(ui, &mut state.topic, side_trips));
    match state.topic {
        Topic::Lesson(key) => lessons::with_key(key).into_iter().for_each(|lesson| lesson::dials(ui, state, lesson)),
        Topic::Season => season::settings(ui, context),
        Topic::Walk | Topic::Glossary => {}
    }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    ui.add_space(8.0);
    match context.view.learn.topic {
        Topic::Lesson(key) => lessons::with_key(key).into_iter().for_each(|lesson| lesson::show(ui, context, lesson)),
        Topic::Walk => walk::introduction(ui, context),
        Topic::Season => season::show(ui, context),
        Topic::Glossary => glossary::show(ui, &mut context.view.learn.search),
    }
}
