//! Our line, the brokerage, the walk-away price, own weights and the burn table.
//!
//! On Swiss Re's curve c = 0 every loss is total, so the number of claims to a layer is Poisson, and each figure follows by
//! hand.

use crate::support::renewal::{self, priced, with};
use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::exhibits::{Exhibit, pricing};
use firstloss::import::{Slip, Source};
use firstloss::pricing::{
    Approach, Cover, Decision, Layer, OurLine, Quote, QuoteUnit, Reinstatements, Selection, Severity, Standing,
    TypedClass, Verdict,
};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use proptest::prelude::*;

const LAYER: Layer = Layer { limit: 4e6, retention: 1e6 };
/// Total losses a year.
const CLAIMS: f64 = 0.3;

pub fn premium(value: f64) -> Option<Quote> {
    Some(Quote { unit: QuoteUnit::Premium, value })
}

/// Its layer expects 1.2m. Brokerage is 10%, expenses are 5%, and the least margin is 5%.
pub fn straight(quote: f64) -> Study {
    let mut study = with(Study::default(), TableKind::Profile, "sum_insured,premium\n10m,5m\n");
    study.curves.own = CurveSpec::swiss_re(0.0);
    study.pricing.portfolio.set_loss_ratio(0.6);
    study.pricing.tower_mut().covers = vec![LAYER.into()];
    cover(&mut study).set_quote(premium(quote));
    let loadings = &mut study.pricing.rules.loadings;
    (loadings.brokerage, loadings.expenses, loadings.least_margin) = (0.1, 0.05, 0.05);
    study
}

pub fn cover(study: &mut Study) -> &mut Cover {
    &mut study.pricing.tower_mut().covers[0]
}

fn decided(study: &Study) -> Decision {
    steps::decision(&Analysis::new(study, &Immediate::default())).unwrap().found.clone()
}

fn shown(study: &Study) -> Exhibit {
    Exhibit::clone(&pricing::decision(&Analysis::new(study, &Immediate::default()), QuoteUnit::Premium).unwrap())
}

fn standing(study: &Study) -> Standing {
    steps::tower_quotes(&Analysis::new(study, &Immediate::default())).unwrap().whole.unwrap()
}

#[test]
fn the_table_goes_by_the_firm_order_and_the_signed_line() {
    let mut study = straight(2e6);
    cover(&mut study).set_firm_order(premium(1.6e6));
    cover(&mut study).line = OurLine { written: Some(0.25), signed: Some(0.2) };
    let exhibit = shown(&study);
    let expected = [2e6, 1.6e6, 0.25, 0.2, 320e3, 800e3, 0.75, 0.9, 32e3, 1.5e6];
    all_near(&numbers_in(&exhibit.tables[0], 0), &expected, 1e-6);
    all_near(&figures(&exhibit), &[320e3, 800e3, 0.9, 32e3], 1e-6);
    says(&exhibit.summary, &["Write 4m xs 1m", "margin of 5%"]);
    assert_eq!(standing(&study).premium, 1.6e6);

    cover(&mut study).set_firm_order(premium(1.25e6));
    says(shown(&study).summary, &["Walk away from 4m xs 1m unless its price rises by 20%, to 1.5m."]);
}

#[test]
fn a_firm_order_for_other_terms_gives_way_to_the_quote() {
    let mut study = straight(2e6);
    cover(&mut study).set_firm_order(premium(1.6e6));
    cover(&mut study).terms.deductible = 1e6;
    cover(&mut study).set_quote(premium(1.8e6));
    assert_eq!(standing(&study).premium, 1.8e6);
    says(shown(&study).notes.text(), &["The firm order of 1.6m was for", "judged by its quote"]);
    cover(&mut study).keep_lapsed_price();
    assert_eq!(standing(&study).premium, 1.6e6);
}

#[test]
fn our_line_is_of_the_placed_share_and_moves_no_rate() {
    let mut study = straight(1e6);
    cover(&mut study).terms.share = 0.5;
    cover(&mut study).set_quote(premium(1e6));
    study.renewal.expiring.covers = vec![cover(&mut study).expired()];
    study.renewal.expiring.subject_premium = Some(5e6);
    cover(&mut study).line.written = Some(0.15);
    let decision = decided(&study);
    all_near(
        &[decision.ours().premium, decision.ours().expected_loss, decision.our_limit()],
        &[150e3, 90e3, 300e3],
        1e-6,
    );
    let renewal = steps::rate_change(&Analysis::new(&study, &Immediate::default())).unwrap();
    assert_eq!(renewal.premium_change(), Some(0.0));
}

#[test]
fn reinstatement_premiums_may_bear_no_brokerage() {
    let any = 1.0 - (-CLAIMS).exp();
    let loss = 4e6 * (2.0 * any - CLAIMS * (-CLAIMS).exp());
    for (is_spared, brokerage) in [(false, 0.15 * (1.0 + any)), (true, 0.15)] {
        let mut study = straight(1.5e6);
        study.pricing.rules.loadings.deviation_load = 0.0;
        let terms = &mut cover(&mut study).terms;
        terms.reinstatements = Some(Reinstatements(vec![1.0]));
        cover(&mut study).set_quote(premium(1.5e6));
        let clauses = &mut cover(&mut study).terms.clauses;
        (clauses.brokerage, clauses.no_brokerage_on_reinstatements) = (Some(0.15), is_spared);

        let kept = 0.95 * (1.0 + any) - brokerage;
        let layer = &decided(&study).layers[0];
        near(layer.whole.profit, 1.5e6 * kept - loss, 1e-4);
        assert_eq!(shown(&study).figures[0].detail, "1.89m with reinstatements");
        near(layer.technical, loss / kept, 1e-4);
        near(layer.walk_away.unwrap(), loss / (kept - 0.05 * (1.0 + any)), 1e-4);
        near(standing(&study).margin, (1.5e6 * kept - loss) / (1.5e6 * (1.0 + any)), 1e-4);
    }
}

#[test]
fn a_layers_own_brokerage_counts_in_the_net_rate_change() {
    let mut study = straight(2e6);
    study.renewal.expiring.covers = vec![cover(&mut study).expired()];
    study.renewal.expiring.subject_premium = Some(5e6);
    cover(&mut study).terms.clauses.brokerage = Some(0.19);
    let renewal = steps::rate_change(&Analysis::new(&study, &Immediate::default())).unwrap();
    near(renewal.tower.unwrap().net_of_brokerage(), 0.81 / 0.9 - 1.0, 1e-9);
}

#[test]
fn a_slip_gives_each_layer_its_brokerage() {
    let clauses = |text: &str| {
        let mut study = Study::default();
        let slip = Slip::of(&Source::from_bytes("slip.txt", text), &Progress::default()).unwrap();
        assert_eq!(slip.doubts(), None, "{text}");
        study.take_slip(&slip, QuoteUnit::RateOnLine);
        let usual = study.pricing.rules.loadings.brokerage;
        let of = |cover: &Cover| {
            assert_eq!(cover.terms.reinstatements, Some(Reinstatements(vec![1.0])), "{text}");
            (cover.terms.clauses.brokerage.unwrap_or(usual), cover.terms.clauses.no_brokerage_on_reinstatements)
        };
        study.pricing.tower().covers.iter().map(of).collect::<Vec<_>>()
    };
    let layers = "2m xs 1m, 1 @ 100%\n5m xs 3m, 1 @ 100%\n";
    for waiver in [
        "Brokerage: 10% (nil on reinstatement premiums)",
        "Brokerage 10%, 0% on reinstatements",
        "Brokerage: 10%\nNo brokerage on reinstatements",
        "Brokerage: 10% (Nil on R/Ps)",
        "Brokerage: 10%. Reinstatement premiums are payable net.",
        "Total brokerage: 10%, payable on original premium only",
        "Brokerage: 10%\nReinstatement premiums are free of brokerage",
        "Deductions: 10% brokerage, nil on reinstatements",
        "Courtage 10 %, sans courtage sur reconstitutions",
    ] {
        assert_eq!(clauses(&format!("{layers}{waiver}")), [(0.1, true); 2], "{waiver}");
    }
    let by_layer =
        "Layer\tReinstatements\tBrokerage\n2m xs 1m\t1 @ 100%\t5%\n5m xs 3m\t1 @ 100%\t10%, nil on reinstatements";
    assert_eq!(clauses(by_layer), [(0.05, false), (0.1, true)]);
    for line in
        ["10% / 5%", "10% first layer, 5% other layers", "10%, but 5% on the top layer", "layer 2 5%, layer 1 10%"]
    {
        assert_eq!(clauses(&format!("{layers}Brokerage: {line}")), [(0.1, false), (0.05, false)], "{line}");
    }
    let in_blocks = "2m xs 1m, 1 @ 100%\nBrokerage 10%\n5m xs 3m, 1 @ 100%\nBrokerage 5%";
    let in_blocks = Slip::of(&Source::from_bytes("slip.txt", in_blocks), &Progress::default()).unwrap();
    assert_eq!(Vec::from_iter(in_blocks.terms().iter().map(|own| own.brokerage)), [Some(0.1), Some(0.05)]);
    let nil = Slip::of(&Source::from_bytes("slip.txt", "4m xs 1m\nBrokerage: nil"), &Progress::default()).unwrap();
    assert_eq!(nil.brokerage(), Some(0.0));
    let both = "Brokerage 10% on layer 1, 5% on layer 2. No brokerage on reinstatement premiums.";
    assert_eq!(clauses(&format!("{layers}{both}")), [(0.1, true), (0.05, true)]);
}

#[test]
fn a_clause_on_the_brokerage_that_is_not_understood_is_named_and_changes_no_other_term() {
    for clause in [
        ": 10%, 5% on reinstatement premiums",
        ": 10%, half on reinstatements",
        ": 10% (nil on APs)",
        ": 10% / 7.5% / 5%",
        "\t10% / 7.5% / 5%",
        ": 10%, 5% on layer 3",
    ] {
        let text = format!("2m xs 1m, 1 @ 100%\n5m xs 3m, 1 @ 100%\nBrokerage{clause}");
        let slip = Slip::of(&Source::from_bytes("slip.txt", text), &Progress::default()).unwrap();
        says(slip.doubts().expect(clause), &[&clause[2..]]);
        assert!(
            slip.terms().iter().all(|own| own.cover.terms.reinstatements == Some(Reinstatements(vec![1.0]))),
            "{clause}"
        );
    }
}

#[test]
fn a_period_that_is_not_the_priced_year_is_named() {
    let notes = |first: &str, last: Option<&str>| {
        let mut study = renewal::study();
        (study.deal.inception, study.deal.expiry) = (first.parse().ok(), last.map(|day| day.parse().unwrap()));
        let brief = firstloss::exhibits::Brief::of(&Analysis::new(&study, &Immediate::default()), "").unwrap();
        assert_eq!(brief.notes.text().contains("The treaty "), shown(&study).notes.text().contains("The treaty "));
        brief.notes.text()
    };
    assert!(!notes("2025-07-01", None).contains("The treaty "));
    says(notes("2026-01-01", Some("2026-06-30")), &["The treaty runs for 181 days", "subject premium"]);
    says(notes("2028-01-01", None), &["The treaty begins in 2028, but the price is for 2026"]);
    says(notes("2026-01-01", Some("2025-12-31")), &["The treaty ends before it begins"]);
}

#[test]
fn a_quote_that_is_about_as_likely_to_be_enough_as_not_is_borderline() {
    let mut study = renewal::study();
    study.pricing.tower_mut().covers.drain(..2);
    let loss = renewal::costs(&study)[0];
    cover(&mut study).set_quote(premium(0.97 * loss));
    let found = standing(&study);
    assert!(found.margin < 0.0 && found.chance_of_adequacy > Some(0.5), "{found:?}");
    says(found.sentence(), &["Borderline: on average the quote falls short"]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_verdict_the_margin_and_the_walk_away_price_agree(
        multiple in 0.3..2.5, margin in 0.0..0.3, commission in 0.0..0.3, interest in 0.0..0.1, is_spared: bool,
    ) {
        let mut study = straight(1.0);
        let loadings = &mut study.pricing.rules.loadings;
        (loadings.least_margin, loadings.interest, loadings.delay) = (margin, interest, 2.0);
        let terms = &mut cover(&mut study).terms;
        terms.reinstatements = Some(Reinstatements(vec![1.0, 0.5]));
        (terms.clauses.profit_commission, terms.clauses.no_brokerage_on_reinstatements) = (commission, is_spared);
        let walk_away = decided(&study).layers[0].walk_away.unwrap();
        cover(&mut study).set_quote(premium(walk_away));
        within(standing(&study).margin, margin, 1e-7);

        cover(&mut study).set_quote(premium(multiple * walk_away));
        let found = standing(&study);
        prop_assert_eq!(decided(&study).layers[0].is_worth_writing(), Some(multiple > 1.0));
        match found.verdict() {
            Verdict::TooCheap => prop_assert!(found.margin < 0.0 && found.chance_of_adequacy < Some(0.4)),
            Verdict::Borderline => prop_assert!(found.margin < 0.0),
            Verdict::Fair | Verdict::Ample => prop_assert!(multiple > 1.0 && found.chance_of_adequacy > Some(0.5)),
            verdict => prop_assert!(verdict == Verdict::Thin && found.margin >= 0.0),
        }
    }
}

#[test]
fn own_weights_average_the_methods() {
    let mut study = renewal::study();
    let weights = [(Approach::Exposure, 0.3), (Approach::BurningCost, 0.1)].into();
    cover(&mut study).selection = Some(Selection { approach: Approach::Weighted, weights, ..Selection::default() });
    let burnt = renewal::LOSSES.iter().map(|loss| (f64::from(*loss) - 1e3).clamp(0.0, 2e3)).sum::<f64>() * 100.0;
    let tower = priced(&study);
    let rating = tower.layers[0].rating();
    near(rating.price.expected_loss, 0.75 * renewal::PROFILE_ALONE[0] + 0.25 * burnt, 0.005);
    assert!(rating.loss_range().is_some_and(|range| range.lower < 0.8 * rating.price.expected_loss));
}

/// Every past year used the cover up, so the burning cost is its whole limit. The typed claims often leave some of it.
#[test]
fn a_weight_on_a_method_that_always_uses_the_cover_up_keeps_its_number_of_claims() {
    let claims: String = (0..200).map(|claim| format!("{},{}k\n", 2016 + claim % 10, 3000 + claim)).collect();
    let mut study = with(Study::default(), TableKind::Claims, &format!("Year,Loss\n{claims}"));
    study.pricing.experience.reporting_threshold = Some(1e6);
    (study.pricing.frequency.typed, study.pricing.frequency.variance_ratio) = (true, 30.0);
    study.pricing.frequency.classes = vec![TypedClass { count: 20.0, severity: Severity::pareto(1.5, 2e6) }];
    study.pricing.tower_mut().covers = vec![Layer { limit: 1e6, retention: 1e6 }.into()];
    cover(&mut study).terms.reinstatements = Some(Reinstatements(Vec::new()));
    let weights = [(Approach::BurningCost, 1.0)].into();
    cover(&mut study).selection = Some(Selection { approach: Approach::Weighted, weights, ..Selection::default() });
    let tower = priced(&study);
    let price = &tower.layers[0].rating().price;
    all_near(&[price.expected_loss, price.expected_count], &[1e6, 20.0], 1e-4);
}

#[test]
fn the_burn_table_has_each_year_and_its_averages() {
    let claims = "Year,Loss,Cause\n2014,2m,Fire\n2017,4m,Fire\n2022,1.5m,Fire\n2024,6m,Flood\n2024,1.2m,Fire\n";
    let premiums: String =
        (2014..2026).map(|year| format!("{year},{}\n", if year > 2020 { "20m" } else { "10m" })).collect();
    let study = with(Study::default(), TableKind::Claims, claims);
    let mut study = with(study, TableKind::Premiums, &format!("Year,Premium\n{premiums}"));
    study.pricing.experience.reporting_threshold = Some(1e6);
    study.pricing.tower_mut().covers = renewal::LAYERS[..2].iter().map(|layer| (*layer).into()).collect();
    let exhibit = pricing::burn_table(&Analysis::new(&study, &Immediate::default())).unwrap();
    let years = table(&exhibit, "Years by layers");
    all_near(&numbers_in(years, row_of(years, "2024")), &[20e6, 2.2e6, 3e6, 5.2e6, 0.26], 1e-9);
    let averages = [
        ("Last 5 years", [2.7, 3.0], 100.0),
        ("Last 10 years", [4.7, 4.0], 150.0),
        ("All 12 years", [5.7, 4.0], 170.0),
        ("Without catastrophes", [3.7, 1.0], 170.0),
    ];
    for (position, (name, [low, high], premium)) in averages.into_iter().enumerate() {
        all_near(&numbers_in(years, row_of(years, name)), &[low, high, low + high].map(|paid| paid / premium), 1e-9);
        near(figures(&exhibit)[position], (low + high) / premium, 1e-9);
        near(numbers_in(table(&exhibit, "Average burn"), 1)[position], high / premium, 1e-9);
    }
    near(figures(&exhibit)[4], renewal::costs(&study).iter().sum::<f64>() / 20e6, 1e-9);
    says(&exhibit.summary, &["9.7m in 12 years", "2024, has 53.6%"]);
}
