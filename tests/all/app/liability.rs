//! A liability account in the window.

use crate::app::renewal::{figure, window_with};
use crate::fitting::limits::{lognormal_claims, study_of};
use crate::support::driver::{TABS, Window};
use crate::support::*;
use firstloss::exhibits::pricing;
use firstloss::import::Source;
use firstloss::pricing::{ClaimTerms, IndexClause, Layer, Severity, TypedClass};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};

#[test]
fn the_sample_is_priced_near_its_true_cost_and_shows_on_every_tab() {
    let mut study = Study::sample_liability();
    study.pricing.tower_mut().set_claim_terms(&ClaimTerms::default());
    let tower = steps::priced_tower(&Analysis::new(&study, &Immediate::default())).unwrap();
    for (layer, truth) in tower.layers.iter().zip([3_093_509.0, 2_346_114.0, 738_382.0]) {
        assert!(layer.is_by_updating());
        near(layer.rating().model.loss, truth, 0.4);
    }
    let mut window = Window::new(None);
    window.click("A liability account");
    window.view("Price", "Index clauses");
    window.shows(&["A payment is indexed in full"]);
    visit(
        &mut window,
        &["Burning cost", "Diagnostics", "Tail", "Library", "Explore"],
        &["Swiss Re c =", "Sum insured"],
    );
}

/// The Curves page's own tabs and all of Pricing, none of which shows a fault or an unwanted word.
fn visit(window: &mut Window, curves: &[&str], unwanted: &[&str]) {
    for (page, tabs) in [("Curves", curves), TABS[4]] {
        window.click(page);
        for tab in tabs.iter().filter(|tab| **tab != "-Triangle") {
            window.tab(tab);
            let text = window.text();
            assert!(
                ["NaN", "fault in Firstloss"].iter().chain(unwanted).all(|word| !text.contains(word)),
                "{tab}: {text}"
            );
        }
    }
}

#[test]
fn from_a_typed_curve_to_a_price_with_expenses() {
    let mut study = study_of(lognormal_claims(300, 1));
    study.sources.insert(TableKind::Profile, Source::from_bytes("limits.csv", "limit,premium\n4m,10m\n"));
    study.pricing.tower_mut().covers = vec![Layer { limit: 2e6, retention: 2e6 }.into()];
    let mut window = window_with(&study);
    window.click("Curves");
    window.shows(&["Recommended"]);
    window.tab("Library");
    window.enter("Doubling adds", "30");
    window.click("Price with my curve");
    window.click("Pricing");

    window.choose("Claims expenses", "Pro rata, in addition");
    near(figure(&window, "Expected loss, 2m xs 2m"), 1.2 * 6.5e6 * 0.3 / 1.3, 0.005);
}

#[test]
fn a_property_account_has_none_of_its_settings() {
    let mut window = window_with(&crate::support::renewal::study());
    visit(&mut window, &["Library"], &["ndex clause", "Riebesell", "Claims expenses"]);
}

/// All is paid after a year of 10% inflation, and α is 2. So a full clause takes 600k × 1.21 to 600k × 1.1.
#[test]
fn the_figures_of_an_index_clause() {
    let mut study = Study::default();
    let settings = &mut study.pricing;
    settings.frequency.typed = true;
    settings.frequency.classes = vec![TypedClass { count: 3.0, severity: Severity::pareto(2.0, 500e3) }];
    settings.rules.loadings.interest = 0.21;
    settings.tower_mut().covers = vec![Layer { limit: 4e6, retention: 1e6 }.into()];
    let index_clause: IndexClause = "full".parse().unwrap();
    settings.tower_mut().set_claim_terms(&ClaimTerms {
        index_clause,
        payment_pattern: vec![1.0],
        future_inflation: 0.1,
        expenses: None,
    });
    let exhibit = pricing::index_clauses(&Analysis::new(&study, &Immediate::default()), 0).unwrap();
    all_near(&figures(&exhibit), &[660e3, 1.0 / 1.1 - 1.0, 1.1e6, 1.0 / 1.1], 1e-6);
    let clauses = table(&exhibit, "Index clauses");
    all_near(&numbers_in(clauses, 0)[..2], &[1.0, 726e3], 1e-6);
    all_near(&numbers_in(clauses, row_of(clauses, "Severe inflation at 20%"))[..2], &[1.0, 726e3], 1e-6);
}
