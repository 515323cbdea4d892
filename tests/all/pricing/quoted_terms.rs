//! A quote, and an own figure, belong to the terms that they were given for.

use crate::support::driver::Window;
use crate::support::*;
use firstloss::import::Source;
use firstloss::pricing::{Approach, Cover, Quote, QuoteUnit, Reinstatements, Selection};
use firstloss::study::{Analysis, Immediate, Study, steps};

/// The middle layer of the sample with liability terms, quoted in a unit.
fn quoted(unit: QuoteUnit) -> Cover {
    let mut cover = Study::sample_liability().pricing.tower().covers[1].clone();
    cover.set_quote(Some(Quote { unit, value: 0.2 }));
    cover
}

fn holds_after(unit: QuoteUnit, change: fn(&mut Cover)) -> bool {
    let mut cover = quoted(unit);
    change(&mut cover);
    cover.current_quote().is_some()
}

#[test]
fn a_quote_lapses_with_any_term_but_not_with_an_assumption() {
    let terms: [fn(&mut Cover); 7] = [
        |cover| cover.layer.retention *= 2.0,
        |cover| cover.layer.limit *= 2.0,
        |cover| cover.terms.deductible = 1e6,
        |cover| cover.terms.reinstatements = Some(Reinstatements(vec![0.0; 3])),
        |cover| cover.terms.clauses.profit_commission = 0.2,
        |cover| cover.terms.per_claim.index_clause = Default::default(),
        |cover| cover.terms.per_claim.expenses = None,
    ];
    assert_eq!(terms.map(|change| holds_after(QuoteUnit::RateOnLine, change)), [false; 7]);
    let assumptions: [fn(&mut Cover); 4] = [
        |cover| cover.terms.per_claim.future_inflation = 0.09,
        |cover| cover.terms.per_claim.payment_pattern = vec![1.0],
        |cover| cover.terms.per_claim.expenses.iter_mut().for_each(|expenses| expenses.ratio = 0.3),
        |cover| cover.terms.clauses.subject_premium_doubt = 0.2,
    ];
    assert_eq!(assumptions.map(|change| holds_after(QuoteUnit::Premium, change)), [true; 4]);
    let units = [QuoteUnit::Rate, QuoteUnit::RateOnLine, QuoteUnit::Premium];
    assert_eq!(units.map(|unit| holds_after(unit, |cover| cover.terms.share = 0.5)), [true, true, false]);
}

#[test]
fn a_lapsed_quote_gets_no_verdict_and_no_rate_change_and_does_not_expire() {
    let mut study = Study::sample_renewal();
    study.pricing.tower_mut().covers[1].layer.retention = 6e6;
    let folder = Folder::new();
    study.save(&folder.path("a.firstloss")).unwrap();
    let (study, runner) = (folder.study("a.firstloss"), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let has_verdict: Vec<bool> = steps::tower_quotes(&analysis).unwrap().layers.iter().map(Option::is_some).collect();
    assert_eq!(has_verdict, [true, false, true]);
    let renewal = steps::rate_change(&analysis).unwrap();
    assert_eq!((renewal.layers[1].steps, renewal.premium_change()), (None, None));
    says(&folder.json("run a.firstloss")["notes"], &["quote of 19% on line was for 5m xs 3m (2 reinst. at 100%)"]);
    let expiring = study.renewed(None).renewal.expiring.covers;
    assert_eq!(Vec::from_iter(expiring.iter().map(|cover| cover.quote.is_some())), has_verdict);
}

#[test]
fn the_figures_of_an_older_study_are_for_the_terms_that_it_was_saved_with() {
    let mut study = Study::read(&Source::from_bytes("a", *include_bytes!("../../fixtures/study-1.firstloss"))).unwrap();
    let cover = &mut study.pricing.tower_mut().covers[0];
    assert!(cover.current_quote().is_some());
    assert_eq!(cover.own_figure(), Some(2.5e6));
    cover.terms.deductible += 1e6;
    assert_eq!((cover.current_quote(), cover.own_figure()), (None, None));
}

#[test]
fn an_own_figure_is_not_used_on_other_terms() {
    let mut study = Study::sample_renewal();
    let cover = &mut study.pricing.tower_mut().covers[0];
    cover.selection =
        Some(Selection { approach: Approach::Own, own: None, reason: "Sprinklers".into(), ..Default::default() });
    cover.set_own_figure(Some(1e6));
    cover.terms.deductible = 2e6;
    let tower = steps::priced_tower(&Analysis::new(&study, &Immediate::default())).unwrap();
    assert_eq!(tower.layers[0].selected, Approach::Updated);
    says(tower.layers[0].notes.text(), &["own figure was for other terms"]);
}

#[test]
fn in_the_window_a_quote_comes_back_with_its_terms_or_by_a_click() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.tab("Quotes");
    window.enter("Layer 3", "12m xs 15m");
    window.shows(&["2 quoted layers", "The quote of 7.5% on line was for 12m xs 8m"]);
    window.enter("Layer 3", "12m xs 8m");
    window.shows(&["Whole tower"]);
    window.enter("Annual deductible of layer 1", "1m");
    window.shows(&["2 quoted layers"]);
    window.click("The quote is for these terms");
    window.shows(&["Whole tower"]);
}
