//! The settings of the Frontier page.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, COUNT, NUMBER, PERCENT, SEED, section};
use crate::choice::Choice;
use crate::exhibits::views::FrontierView as View;
use crate::frontier::{Account, Lever, Pick, Variation};
use crate::records::TableKind;
use crate::study::steps;
use egui::Ui;

fn names(context: &PageContext) -> Vec<String> {
    steps::book(context.analysis).iter().flat_map(|book| &book.lines).map(|line| line.name.clone()).collect()
}

pub fn pick(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Book in view", true, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for pick in Pick::NAMED {
            ui.radio_value(&mut context.view.frontier.pick, pick, pick.label());
        }
        if context.view.frontier.shown == View::Frontier {
            form::hint(ui, "Or point at the chart, and click to keep a book.");
            ui.add_space(8.0);
            let lines = names(context).into_iter().enumerate().map(|(line, name)| (Some(line), name));
            form::select(
                ui,
                "Colour by",
                &mut context.view.frontier.coloured,
                [(None, "No line".into())].into_iter().chain(lines),
            );
        }
    });
    if context.view.frontier.pick == Pick::Own {
        section(ui, "Your own factors", true, |ui| {
            for name in names(context) {
                let own = &mut context.study.frontier.own_factors;
                let mut factor = own.remove(&name).unwrap_or(1.0);
                form::slider(ui, &name, &mut factor, 0.0..=2.0, NUMBER);
                own.extend((factor != 1.0).then(|| (name, factor.clamp(0.0, 10.0))));
            }
        });
    }
}

pub fn line(ui: &mut Ui, context: &mut PageContext) {
    let names = names(context);
    if !names.is_empty() {
        ui.add_space(6.0);
        context.view.frontier.line %= names.len();
        form::select(ui, "Line in view", &mut context.view.frontier.line, names.into_iter().enumerate());
    }
}

pub fn limits(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let has_net = steps::book(context.analysis).is_ok_and(|book| book.has_net());
    let model = &mut context.study.frontier.model;
    section(ui, "Limits", open, |ui| {
        if (has_net || model.account == Account::Net) && model.limits.lever != Lever::Reinsurance {
            form::choose(ui, "Account", &mut model.account);
        }
        let limits = &mut model.limits;
        let levers = Lever::ALL.iter().filter(|lever| has_net || **lever != Lever::Reinsurance);
        form::select(ui, "Lever", &mut limits.lever, levers.map(|lever| (*lever, lever.to_string())));
        if limits.lever != Lever::QuotaShare {
            form::slider(ui, "Least factor", &mut limits.bounds.low, 0.0..=1.0, NUMBER);
            form::slider(ui, "Greatest factor", &mut limits.bounds.high, 1.0..=2.0, NUMBER);
        } else {
            form::slider(ui, "Greatest cession", &mut limits.most_ceded, 0.0..=1.0, PERCENT);
            form::field(ui, "Cost of ceding", &mut limits.cession_cost, PERCENT);
        }
        form::slider(ui, "Premium floor", &mut limits.premium_floor, 0.0..=1.2, PERCENT);
        if model.account == Account::Net && limits.lever != Lever::Reinsurance {
            form::choose(ui, "Floor on", &mut limits.floor_on);
        }
    });
}

pub fn capital(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let has_scenarios = context.study.sources.contains_key(&TableKind::Scenarios);
    let has_matrix =
        context.study.sources.contains_key(&TableKind::Correlation) || context.study.frontier.correlation.is_some();
    let settings = &mut context.study.frontier;
    section(ui, "Return and capital", open, |ui| {
        if has_scenarios {
            if has_matrix {
                form::select(
                    ui,
                    "Add lines up by",
                    &mut settings.scenarios_alone,
                    [(true, "Scenarios".into()), (false, "Correlation matrix".into())],
                );
            }
            form::choose(ui, "Risk measure", &mut settings.model.measure);
            form::field(ui, "Level", &mut settings.model.level, PERCENT);
            if has_matrix && !settings.scenarios_alone {
                form::field(ui, "Cat correlation", &mut settings.model.cat_correlation, NUMBER);
            }
        }
        form::field(ui, "Tax", &mut settings.model.tax, PERCENT);
        form::field(ui, "Interest", &mut settings.model.interest, PERCENT);
        form::field(ui, "Cost of capital", &mut settings.model.cost_of_capital, PERCENT);
        if has_matrix {
            form::check(ui, "Mend an invalid matrix", &mut settings.nearest_correlation);
        }
    });
}

pub fn practical(ui: &mut Ui, context: &mut PageContext) {
    let limits = &mut context.study.frontier.model.limits;
    section(ui, "Practical limits", false, |ui| {
        form::optional(ui, "Most lines moved", "all", &mut limits.most_moved, COUNT);
        if limits.lever == Lever::Volume {
            form::field(ui, "Cost of change", &mut limits.cost_of_change, PERCENT);
            form::field(ui, "Fall in margin", &mut limits.margin_decay, PERCENT);
        }
        form::hint(ui, "Tie lines together, or give each its own bounds and costs, on the Lines tab.");
    });
}

pub fn search(ui: &mut Ui, context: &mut PageContext) {
    let search = &mut context.study.frontier.search;
    section(ui, "Search", false, |ui| {
        form::choose(ui, "Solver", &mut search.solver);
        form::field(ui, "Points", &mut search.points, COUNT);
        form::optional(ui, "Generations", "automatic", &mut search.generations, COUNT);
        form::field(ui, "Seed", &mut search.seed, SEED);
    });
}

pub fn stability(ui: &mut Ui, context: &mut PageContext) {
    let settings = &mut context.study.frontier.stability;
    section(ui, "Stability", true, |ui| {
        form::choose(ui, "Repeat with", &mut settings.variation);
        form::field(ui, "Runs", &mut settings.runs, COUNT);
        if settings.variation != Variation::Seeds {
            form::field(ui, "Noise in margin", &mut settings.margin_noise, PERCENT);
            form::field(ui, "Noise in capital", &mut settings.capital_noise, PERCENT);
        }
    });
}
