//! The study and the house: the offer of a house that has changed, and the choice of a house curve.

use crate::app::context::PageContext;
use crate::app::theme::Palette;
use crate::app::widgets::exhibit::banner;
use crate::app::widgets::form;
use crate::notation::{compact, listed};
use crate::study::steps::{self, HouseEffect};
use crate::study::{House, Unavailable, plain_name, segment_label};
use egui::{Label, RichText, Ui};

/// The offer keeps its height while the prices are worked out, so that a slider below it stays under the pointer.
pub fn offer(ui: &mut Ui, context: &mut PageContext) {
    if *context.house == House::default() {
        return;
    }
    let adopted = context.analysis.study.adopting(&context.house);
    let parts = context.analysis.study.differences_from(&adopted);
    if parts.is_empty() {
        return;
    }
    let opening =
        if context.study.house.is_blank() { "This study lacks the house's" } else { "The house has changed its" };
    let effect = steps::house_effect(context.analysis, &adopted);
    ui.add_space(6.0);
    banner(ui, Palette::of(ui).accent, &format!("{opening} {}.", listed(parts)), |ui| {
        for line in in_words(&effect) {
            ui.add(Label::new(RichText::new(line).small()).truncate());
        }
        let explanation = "A loading that you have changed in this study stays. Undo brings the old price back.";
        if ui.button("Adopt the house").on_hover_text(explanation).clicked() {
            *context.study = context.study.adopting(&context.house);
        }
    });
}

fn in_words(effect: &Result<HouseEffect, Unavailable>) -> [String; 2] {
    let line = |name: &str, [now, then]: [f64; 2]| match [now, then].map(compact) {
        [now, then] if now == then => format!("{name} would stay {now}."),
        [now, then] => format!("{name}: {now} would be {then}."),
    };
    match effect {
        Ok(effect) => [line("Expected loss", effect.expected_loss), line("Technical premium", effect.technical)],
        Err(Unavailable::Waiting) => ["Working out what that would do…".into(), " ".into()],
        Err(unavailable) => {
            ["There is no price to compare:".into(), crate::error::Error::from(unavailable.clone()).to_string()]
        }
    }
}

/// Choosing a house curve puts the deal in its segment. Gives whether the price starts from one.
pub fn curve(ui: &mut Ui, context: &mut PageContext) -> bool {
    let study = &mut *context.study;
    let mut names: Vec<(String, String)> = Vec::new();
    for segment in context.house.segments.iter().chain(&study.house.segments) {
        if names.iter().all(|(known, _)| plain_name(known) != plain_name(&segment.name)) {
            names.push((segment.name.clone(), segment_label(&segment.name).into()));
        }
    }
    if names.is_empty() {
        return false;
    }
    let is_held = study.house.segments.iter().any(|segment| segment.is_named(&study.deal.segment));
    let own = names.iter().map(|(name, _)| name).find(|name| plain_name(name) == plain_name(&study.deal.segment));
    let mut chosen = own.filter(|_| is_held && !study.house.shuns_curve).cloned();
    let options = [(None, "None".into())].into_iter().chain(names.into_iter().map(|(name, label)| (Some(name), label)));
    if form::select(ui, "House curve", &mut chosen, options) {
        study.house.shuns_curve = chosen.is_none();
        chosen.clone().into_iter().for_each(|segment| study.move_to_segment(segment, &context.house));
    }
    chosen.is_some()
}
