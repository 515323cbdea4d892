//! Clicks on the window's charts.

use crate::app::renewal::{figure, window_with};
use crate::support::driver::Window;
use crate::support::renewal;
use crate::support::*;
use crate::tariff::checks;
use egui::{Pos2, vec2};
use egui_kittest::kittest::Queryable;
use firstloss::exhibits::frontier::structures;
use firstloss::frontier::{Correlation, Line};
use firstloss::study::{Analysis, Immediate, Study, TariffModel, steps};

/// Clicks at shares of what a chart's data span, from the lower left, and takes the pointer away.
fn click_chart(window: &mut Window, title: &str, shares: [f64; 2]) {
    const MARGIN: f32 = 0.04;
    let frame = window.0.get_by_label(&format!("Chart: {title}")).rect();
    let [x, y] = shares.map(|share| (MARGIN + share as f32) / (1.0 + 2.0 * MARGIN));
    let place = frame.left_bottom() + vec2(x * frame.width(), -y * frame.height());
    window.0.hover_at(place);
    window.settle();
    window.0.drag_at(place);
    window.0.drop_at(place);
    window.settle();
    window.0.hover_at(Pos2::ZERO);
    window.settle();
}

#[test]
fn a_click_on_the_frontier_keeps_that_book_in_view() {
    let line = |(name, result, capital): (&str, f64, f64)| Line {
        premium: Some(100.0),
        result: Some(result),
        capital: Some(capital),
        ..Line::named(name)
    };
    let mut study = Study::of_first_release();
    study.frontier.lines = Some([("A", 20.0, 300.0), ("B", 80.0, 400.0)].map(line).into());
    study.frontier.correlation =
        Some(Correlation { names: vec!["A".into(), "B".into()], cells: vec![vec![1.0, 0.0], vec![0.0, 1.0]] });
    let mut window = window_with(&study);
    window.click("Frontier");
    near(figure(&window, "Return"), 100.0, 1e-3);
    // The top right is the book with both independent lines at their bound of 1.2.
    click_chart(&mut window, "Return against capital", [1.0, 1.0]);
    window.shows(&["Chart: Chosen book", "Return: 120", "Capital: 600"]);
    window.click("Line by line");
    window.shows(&["Return: 120", "Capital: 600"]);
}

fn click_structure(window: &mut Window, name: &str) {
    let exhibit = structures(&Analysis::new(window.0.state().study(), &Immediate::default()), None).unwrap();
    let all = table(&exhibit, "All structures");
    let shares = ["Net capital", "Cedant's result"].map(|header| {
        let column = all.headers.iter().position(|other| other == header).unwrap();
        let values: Vec<f64> = (0..all.rows).map(|row| numbers_in(all, row)[column - 1]).collect();
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        (values[row_of(all, name)] - least) / (most - least)
    });
    click_chart(window, &exhibit.charts[0].title, shares);
}

#[test]
fn a_click_on_a_treaty_structure_opens_it_as_a_tower_of_its_own() {
    let mut study = renewal::study();
    study.frontier.structures.retentions = vec![2e6, 6e6];
    study.frontier.structures.limits = vec![14e6];
    study.frontier.structures.deductibles = vec![0.0];
    study.frontier.structures.reinstatements = Vec::new();
    study.frontier.structures.years = 5000;
    let mut window = window_with(&study);
    window.click("Frontier");
    window.tab("Treaty structures");
    click_structure(&mut window, "No cover");
    assert_eq!(window.0.state().study().pricing.towers, study.pricing.towers);
    click_structure(&mut window, "14m xs 6m");
    window.shows(&["Expected loss, 14m xs 6m"]);
    let towers = &window.0.state().study().pricing.towers;
    assert_eq!(towers.len(), 2);
    assert_eq!(towers[0], study.pricing.towers[0]);
}

#[test]
fn clicks_on_two_levels_merge_them_and_a_second_click_on_one_lets_it_go() {
    let mut window = window_with(&checks::study(checks::POLICIES, &["zone"], TariffModel::Count));
    let click_bar = |window: &mut Window, level: f64| click_chart(window, "zone, one way", [(level + 0.5) / 3.0, 0.1]);
    window.click("Tariff");
    window.tab("Factors");
    click_bar(&mut window, 0.0);
    window.shows(&["Now click the level to merge with east"]);
    click_bar(&mut window, 0.0);
    window.shows(&["Click two levels to merge them", "Levels: 3"]);
    click_bar(&mut window, 1.0);
    click_bar(&mut window, 2.0);
    // North has 29 claims on an exposure of 64, and west 24 on 66.
    window.shows(&["Levels: 2", "north & west", &format!("{:.4}", 53.0 / 130.0)]);
}

#[test]
fn a_click_on_a_layer_of_the_tower_brings_its_price_into_view() {
    let mut window = window_with(&renewal::study());
    for index in [2, 1, 0] {
        let layer = renewal::LAYERS[index];
        window.click(&format!("Layer {layer}"));
        window.tab("Methods");
        near(figure(&window, &format!("Expected loss, {layer}")), renewal::UPDATED[index][0], 0.02);
        window.tab("Price");
    }
}

#[test]
fn an_interaction_is_added_from_two_factors_and_removed_again() {
    let mut window = window_with(&checks::study(checks::POLICIES, &["zone", "trade"], TariffModel::Count));
    window.click("Tariff");
    window.tab("Model");
    for factor in ["zone", "trade"] {
        window.0.get_by_role_and_label(egui::accesskit::Role::ComboBox, "Factor to cross").click();
        window.settle();
        window.0.get_by_role_and_label(egui::accesskit::Role::Button, factor).click();
        window.settle();
    }
    window.shows(&["Chart: zone by trade", "AIC 102.5"]);
    window.click("Remove zone × trade");
    assert!(window.0.state().study().tariff.interactions.is_empty());
}

#[test]
fn the_market_becomes_the_prior_of_updated_exposure_with_its_uncertainty() {
    let mut window = Window::sample();
    window.click("Market");
    window.click("Curve and checks");
    window.click("Start updated exposure from it");
    let study = window.0.state().study().clone();
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let prior = steps::market_prior(&analysis).unwrap();
    assert_eq!(steps::updated_exposure(&analysis).unwrap().priors.c_deviation(), prior.deviation);
    says(&steps::starting_curve(&analysis).unwrap().name, &["Market"]);
    window.shows(&["Market: c ±"]);
    window.choose("How sure is the curve?", "Fairly sure: c ± 1");
    assert_eq!(window.0.state().study().pricing.rules.priors.from_market, None);
}
