//! The Pricing page: a tower of layers, priced by each method.

mod methods;
mod premium;
mod stack;
mod treaty;
mod updating;
mod working;

use super::{Desk, choice_tabs};
use crate::app::widgets::exhibit;
use crate::choice::choice;
use crate::exhibits::pricing;
use egui::Ui;

choice! {
    pub enum Tab {
        Tower = "tower", "Tower";
        Quote = "quote", "Quote check";
        Updated = "updated", "Updated";
        Exposure = "exposure", "Exposure";
        Burning = "burning", "Burning cost";
        Frequency = "frequency", "Frequency-severity";
        Annual = "annual", "Annual loss";
        Sensitivity = "sensitivity", "Sensitivity";
        Sliding = "sliding", "Sliding scale";
        Compare = "compare", "Compare";
    }
}

pub fn settings(ui: &mut Ui, desk: &mut Desk) {
    type Section = fn(&mut Ui, &mut Desk, bool);
    let by_updating = updating::is_default(desk);
    let sections: [(Section, &[Tab]); 11] = [
        (premium::quote, &[Tab::Quote]),
        (updating::settings, if by_updating { &[Tab::Tower, Tab::Updated, Tab::Sensitivity] } else { &[Tab::Updated] }),
        (
            methods::exposure,
            if by_updating { &[Tab::Exposure] } else { &[Tab::Tower, Tab::Exposure, Tab::Sensitivity] },
        ),
        (treaty::terms, &[Tab::Tower, Tab::Quote, Tab::Compare]),
        (methods::burning, &[Tab::Burning]),
        (methods::frequency, &[Tab::Frequency]),
        (methods::blend, &[]),
        (premium::loadings, &[Tab::Annual]),
        (premium::checks, &[Tab::Annual]),
        (premium::sliding, &[Tab::Sliding]),
        (treaty::account, &[]),
    ];
    updating::offer(ui, desk);
    treaty::layers(ui, desk);
    working::switch(ui, desk);
    // What the tab is about comes first, and the rest is folded.
    let tab = desk.view.pricing;
    for open in [true, false] {
        sections
            .iter()
            .filter(|(_, tabs)| tabs.contains(&tab) == open)
            .for_each(|(section, _)| section(ui, desk, open));
    }
}

pub fn result(ui: &mut Ui, desk: &mut Desk) {
    let before = desk.view.pricing;
    choice_tabs(ui, &mut desk.view.pricing);
    desk.view.working &= desk.view.pricing == before;
    let analysis = desk.fresh_analysis();
    let tab = desk.view.pricing;
    let layer = desk.view.layer.min(analysis.study.pricing.tower().covers.len().saturating_sub(1));
    if desk.view.working {
        return working::show(ui, desk, layer);
    }
    let outcome = match tab {
        Tab::Tower => pricing::tower(analysis, layer),
        Tab::Quote => pricing::quote(analysis, layer),
        Tab::Updated => pricing::updated(analysis, layer),
        Tab::Exposure => pricing::exposure(analysis, layer),
        Tab::Burning => pricing::burning(analysis, layer, true),
        Tab::Frequency => pricing::frequency(analysis, layer),
        Tab::Annual => pricing::annual(analysis, layer, None),
        Tab::Sensitivity => pricing::sensitivity(analysis, layer),
        Tab::Sliding => pricing::sliding(analysis, layer, None),
        Tab::Compare => pricing::alternatives(analysis),
    };
    ui.push_id(tab, |ui| exhibit::show(ui, desk, &outcome, (tab == Tab::Tower).then_some(&stack::show)));
}

/// The layer in view, if the tower has any.
fn cover<'a>(desk: &'a mut Desk) -> Option<&'a mut crate::pricing::Cover> {
    desk.study.pricing.tower_mut().covers.get_mut(desk.view.layer)
}
