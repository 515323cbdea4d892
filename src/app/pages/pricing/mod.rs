//! The Pricing page: a tower of layers, priced by each method.

mod methods;
mod premium;
mod stack;
mod treaty;
mod updating;
mod working;

use crate::app::context::PageContext;
use crate::app::tabs::PricingTab as Tab;
use crate::app::widgets::exhibit;
use crate::app::widgets::tab_row::choice_tabs;
use crate::exhibits::pricing;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    type Section = fn(&mut Ui, &mut PageContext, bool);
    let by_updating = updating::is_default(context);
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
    updating::offer(ui, context);
    treaty::layers(ui, context);
    working::switch(ui, context);
    // What the tab is about comes first, and the rest is folded.
    let tab = context.view.pricing;
    for open in [true, false] {
        sections
            .iter()
            .filter(|(_, tabs)| tabs.contains(&tab) == open)
            .for_each(|(section, _)| section(ui, context, open));
    }
}

pub fn result(ui: &mut Ui, context: &mut PageContext) {
    let before = context.view.pricing;
    choice_tabs(ui, &mut context.view.pricing);
    context.view.working &= context.view.pricing == before;
    let analysis = context.fresh_analysis();
    let tab = context.view.pricing;
    let layer = context.view.layer.min(analysis.study.pricing.tower().covers.len().saturating_sub(1));
    if context.view.working {
        return working::show(ui, context, layer);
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
    ui.push_id(tab, |ui| {
        let layers = context.study.pricing.tower().covers.len();
        let areas = exhibit::Areas::of(ui, &outcome, (tab == Tab::Tower).then_some(layers));
        if let Some(lead) = areas.lead {
            exhibit::within(ui, "lead", lead, |ui| stack::show(ui, context));
        }
        exhibit::show(ui, &mut context.host(), &outcome, areas)
    });
}
