//! The pairs of factors that interact.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, section};
use crate::study::steps;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let factors = steps::factors(context.analysis).ok();
    let pairs = &mut context.study.tariff.interactions;
    let view = &mut context.view.tariff;
    section(ui, "Interactions", true, |ui| {
        pairs.retain(|[first, second]| {
            let row = ui.horizontal(|ui| {
                let is_removed = form::remove_button(ui, &format!("Remove {first} × {second}"));
                ui.add(egui::Label::new(format!("{first} × {second}")).truncate());
                is_removed
            });
            !row.inner
        });
        let names =
            factors.iter().flat_map(|factors| &factors.all).filter(|factor| factor.used && factor.can_interact());
        let current = view.crossed.as_ref().map_or("Choose a factor…".into(), |first| format!("{first} with…"));
        let mut chosen = None;
        form::row(ui, "Add an interaction", |ui| {
            form::drop_down(ui, "Factor to cross", &current, |ui| {
                chosen = names.filter(|factor| ui.selectable_label(false, &factor.name).clicked()).last();
            })
        });
        let Some(second) = chosen.map(|factor| factor.name.clone()) else { return };
        match view.crossed.take() {
            None => view.crossed = Some(second),
            Some(first)
                if first == second || pairs.iter().any(|pair| pair.contains(&first) && pair.contains(&second)) => {}
            Some(first) => {
                view.factor = format!("{first} × {second}");
                pairs.push([first, second]);
            }
        }
    });
}
