//! A renewal in the window: from three files to a price that can be defended.

use crate::support::driver::{TABS, Window};
use crate::support::renewal::{self, folder};
use crate::support::*;
use firstloss::notation::parse;
use firstloss::pricing::Approach;
use firstloss::study::Study;

pub fn window_with(study: &Study) -> Window {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    study.save(&folder.path("deal.firstloss")).unwrap();
    window.open(&folder.path("deal.firstloss"));
    window
}

/// The number of a headline figure.
#[track_caller]
pub fn figure(window: &Window, label: &str) -> f64 {
    let text = window.text();
    let value = text.lines().find_map(|line| line.strip_prefix(&format!("{label}: ")));
    parse(value.unwrap_or_else(|| panic!("no {label} in {text}"))).unwrap()
}

#[test]
fn three_files_give_a_tower_with_updated_prices() {
    let (folder, mut window) = (folder(), Window::new(None));
    window.open(&folder.path("large.csv"));
    window.shows(&["Reporting threshold: 500k", "inferred from the claims"]);
    window.open(&folder.path("bands.csv"));
    window.open(&folder.path("years.csv"));
    window.click("Pricing");
    window.shows(&["The profile alone says", "After 24 claims above 500k, where it expected 25, we say"]);
    let proposed = folder.json("price large.csv bands.csv years.csv");
    let shown = renewal::costs(window.0.state().study());
    for (layer, shown) in proposed["layers"].as_array().unwrap().iter().zip(shown) {
        assert_eq!(number(&layer["expected_loss"]), shown);
    }
}

#[test]
fn the_updated_tab_shows_what_the_claims_changed() {
    let mut window = window_with(&renewal::study());
    window.tab("Methods");
    near(figure(&window, "Expected loss, 2m xs 1m"), renewal::UPDATED[0][0], 0.012);
    near(figure(&window, "Profile alone"), renewal::PROFILE_ALONE[0], 0.012);
    assert_eq!(figure(&window, "Claims listed"), 24.0);
    within(figure(&window, "Decided by the claims"), 0.775, 0.015);
    window.shows(&["Chart: Claims a year above each amount", "One more total loss"]);
    window.choose("How sure is the curve?", "Very sure: c ± 0.4");
    assert!(figure(&window, "Decided by the claims") < 0.75);
}

#[test]
fn a_listing_without_sums_insured_fills_the_curves_page() {
    let mut window = window_with(&renewal::study());
    window.click("Curves");
    window.shows(&["Chart: The curves against the burning cost", "Chart: The updated exposure curve"]);
    let logarithms: f64 = renewal::LOSSES.iter().map(|loss| (f64::from(*loss) / 500.0).ln()).sum();
    near(figure(&window, "Pareto α"), 24.0 / logarithms, 0.005);
}

#[test]
fn an_old_study_is_offered_the_update() {
    let mut window = window_with(&Study { sources: renewal::study().sources, ..Study::of_first_release() });
    let selected = |window: &Window| renewal::priced(window.0.state().study()).layers[0].selected;
    assert_eq!(selected(&window), Approach::Blend);
    window.click("Price as a new study does");
    assert_eq!(selected(&window), Approach::Updated);
}

#[test]
fn the_sample_renewal_has_a_chart_on_every_tab_of_pricing() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.shows(&["The profile alone says"]);
    window.view("Quotes", "Quote check");
    window.shows(&["with a chance of"]);
    for tab in TABS.iter().filter(|(page, _)| *page == "Pricing").flat_map(|(_, tabs)| *tabs) {
        window.tab(tab);
        window.shows(&["Chart: "]);
    }
}
