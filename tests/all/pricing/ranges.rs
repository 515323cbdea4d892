//! The ranges of prices, and what is said from them.

use crate::support::renewal::*;
use crate::support::*;
use firstloss::pricing::{Approach, Layer, Range, Selection};
use firstloss::records::TableKind;

#[test]
fn a_poisson_count_has_its_exact_interval() {
    // Garwood's limits for 10 events and for none.
    let ten = Range::of_poisson_sum(10.0, 10.0, 1.0, 0.95);
    near(ten.lower, 4.7954, 1e-4);
    near(ten.upper, 18.390, 1e-4);
    near(Range::of_poisson_sum(0.0, 0.0, 1.0, 0.95).upper, 3.6889, 1e-4);
}

#[test]
fn lognormal_ranges_compound_and_give_their_chances() {
    let range = Range::lognormal(2.0, 0.3, 0.95).compounded(Range::lognormal(5.0, 0.4, 0.95));
    near(range.upper, 10.0 * (1.959964_f64 * 0.5).exp(), 1e-6);
    near(range.chance_below(10.0 * 0.5_f64.exp(), 0.95), 0.841345, 1e-5);
    near(range.chance_below(range.lower, 0.95), 0.025, 1e-5);
}

#[test]
fn every_method_and_the_users_own_figure_have_a_range_around_their_price() {
    let mut study = study();
    study.pricing.tower_mut().covers[0].selection = Some(Selection {
        approach: Approach::Own,
        own: Some((1.5e6, LAYERS[0])),
        reason: String::new(),
        ..Default::default()
    });
    let layer = &priced(&study).layers[0];
    assert_eq!(layer.ratings.len(), 6);
    for (approach, rating) in &layer.ratings {
        let (range, price) = (rating.loss_range().unwrap(), rating.price.expected_loss);
        assert!(range.lower < 0.9 * price && 1.1 * price < range.upper, "{approach}: {range}");
    }
}

#[test]
fn a_layer_that_takes_every_loss_is_in_doubt_by_its_loss_ratio_alone() {
    let mut study = study();
    study.sources.retain(|kind, _| *kind == TableKind::Profile);
    study.pricing.tower_mut().covers = vec![Layer { limit: 50e6, retention: 0.0 }.into()];
    let range = priced(&study).layers[0].rating().loss_range().unwrap();
    // The level's variance is 1 / 10, and the yearly drift's 0.1².
    near(range.upper, 0.65 * 9e6 * (1.959964 * 0.11_f64.sqrt()).exp(), 1e-3);
}

#[test]
fn frequency_severity_stops_at_the_largest_risk_in_a_new_study_only() {
    let mut study = study();
    study.pricing.tower_mut().covers = vec![Layer { limit: 20e6, retention: 20e6 }.into()];
    let cost = |study: &_| priced(study).layers[0].expected_loss(Approach::FrequencySeverity).unwrap();
    assert_eq!(cost(&study), 0.0);
    study.pricing.frequency.stop_at_risks = false;
    assert!(cost(&study) > 0.0);
}

#[test]
fn methods_that_differ_by_more_than_their_ranges_say_so() {
    let notes = |loss_ratio: f64| {
        let mut study = study();
        study.pricing.portfolio.loss_ratio = Some(loss_ratio);
        priced(&study).layers[0].all_notes().map(ToString::to_string).collect::<String>()
    };
    says(notes(0.05), &["differ on 2m xs 1m by more than their ranges"]);
    assert_eq!(notes(0.65), "");
}

#[test]
fn a_quote_at_an_end_of_the_range_has_that_ends_chance() {
    let quotes = format!("--quote {} --quote {} --quote 1m", UPDATED[0][1], UPDATED[1][2]);
    let found = folder().json(&format!("price large.csv bands.csv years.csv {FLAGS} {quotes}"));
    let quote = |layer: usize| &found["layers"][layer]["quote"];
    within(number(&quote(0)["chance_of_adequacy"]), 0.025, 0.005);
    within(number(&quote(1)["chance_of_adequacy"]), 0.975, 0.005);
    says(&quote(2)["verdict"], &["covers the expected loss with a chance of 99% or more"]);
}
