//! A price follows its claims without jumps, though the threshold is not stated.

use crate::support::renewal::{self, LAYERS, costs, with};
use crate::support::*;
use firstloss::pricing::{Layer, Trend, TrendSource};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use proptest::prelude::*;

#[derive(Debug, Clone, Copy)]
struct Claim {
    year: i16,
    loss: f64,
}

/// Claims from a Pareto above 500k, of which one in ten was settled below that.
fn listings() -> impl Strategy<Value = Vec<Claim>> {
    let claim = (2016..2026_i16, 0.01..1.0_f64, 0.0..1.0_f64).prop_map(|(year, chance, stray)| Claim {
        year,
        loss: if stray < 0.1 { 500e3 * chance } else { 500e3 / chance.powf(0.75) },
    });
    prop::collection::vec(claim, 15..60)
}

/// The shared account with these claims and no stated threshold, in a currency of which `rate` make one of its own.
fn account(claims: &[Claim], rate: f64) -> Study {
    let money = |millions: f64| 1e6 * millions * rate;
    let volume = claims.len() as f64 / 24.0;
    let band = |[from, to, risks, total, premium]: [f64; 5]| {
        format!("{},{},{risks},{},{}\n", money(from), money(to), money(total), money(premium))
    };
    let bands = [
        [0.5, 2.0, 1500.0, 1650.0, 3.0],
        [2.0, 5.0, 600.0, 1920.0, 3.0],
        [5.0, 10.0, 200.0, 1400.0, 2.0],
        [10.0, 20.0, 50.0, 700.0, 1.0],
    ];
    let tables = [
        (TableKind::Profile, "Band from,Band to,Risks,Total sum insured,Premium", bands.map(band).concat()),
        (
            TableKind::Premiums,
            "Year,Premium",
            (2016..2026).map(|year| format!("{year},{}\n", money(9.0 * volume.round()))).collect(),
        ),
        (
            TableKind::Claims,
            "Year,Loss",
            claims.iter().map(|claim| format!("{},{}\n", claim.year, claim.loss * rate)).collect(),
        ),
    ];
    let mut study = tables
        .into_iter()
        .fold(renewal::study(), |study, (kind, header, rows)| with(study, kind, &format!("{header}\n{rows}")));
    study.pricing.experience.reporting_threshold = None;
    study.pricing.experience.claims_trend = Trend { source: TrendSource::Flat, rate: 0.04, ..Trend::default() };
    study.pricing.tower_mut().covers =
        LAYERS.map(|layer| Layer { limit: layer.limit * rate, retention: layer.retention * rate }.into()).into();
    study
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_claim_that_moves_by_one_percent_moves_no_price_by_three(mut claims in listings(), other in 0..15_usize, factor in prop_oneof![Just(0.99), Just(1.01)]) {
        claims.sort_by(|a, b| a.loss.total_cmp(&b.loss));
        let before = costs(&account(&claims, 1.0));
        let at_the_edge = claims.partition_point(|claim| claim.loss < 500e3);
        for position in [at_the_edge, other, claims.len() - 1] {
            let mut moved = claims.clone();
            moved[position].loss *= factor;
            all_near(&costs(&account(&moved, 1.0)), &before, 0.03);
        }
    }

    #[test]
    fn a_change_of_currency_moves_no_price(claims in listings(), rate in 0.2..170.0_f64) {
        let converted: Vec<f64> = costs(&account(&claims, rate)).iter().map(|cost| cost / rate).collect();
        all_near(&converted, &costs(&account(&claims, 1.0)), 0.01);
    }

    #[test]
    fn a_further_claim_never_makes_its_layer_cheaper(claims in listings(), year in 2016..2026_i16, layer in 0..3_usize, depth in 0.0..1.2_f64) {
        let study = account(&claims, 1.0);
        let further = format!("{year},{}\n", LAYERS[layer].retention + depth * LAYERS[layer].limit);
        let listing = String::from_utf8_lossy(&study.sources[&TableKind::Claims].bytes).into_owned() + &further;
        prop_assert!(costs(&with(study.clone(), TableKind::Claims, &listing))[layer] >= costs(&study)[layer]);
    }
}

/// Six claims a year, at even chances of a Pareto above the year's threshold.
fn above(threshold: impl Fn(i16) -> f64) -> Vec<Claim> {
    let claim = |number: i16| {
        let year = 2016 + number % 10;
        Claim { year, loss: threshold(year) / (f64::from(number * 37 % 60) / 60.0 + 0.01).powf(0.7) }
    };
    (0..60).map(claim).collect()
}

#[test]
fn a_threshold_that_changed_is_found_and_priced_as_if_it_were_stated() {
    for (early, late, course) in
        [(250e3, 500e3, "250k, and 500k from 2021"), (750e3, 300e3, "750k, and 300k from 2021")]
    {
        let mut study = account(&above(|year| if year < 2021 { early } else { late }), 1.0);
        assert_eq!(steps::priced_threshold(&Analysis::new(&study, &Immediate::default())).unwrap().course(), course);
        let found = costs(&study);
        study.pricing.experience.yearly_thresholds = [(2016, early), (2021, late)].into();
        all_near(&found, &costs(&study), 0.1);
    }
}

#[test]
fn years_that_a_listing_leaves_out_are_not_free_of_claims_and_one_claim_does_not_decide() {
    let late: Vec<Claim> = above(|_| 500e3).into_iter().filter(|claim| claim.year > 2019).collect();
    let mut stated = account(&late, 1.0);
    stated.pricing.experience.excluded_years = (2016..2020).collect();
    all_near(&costs(&account(&late, 1.0)), &costs(&stated), 0.03);
    let with_stray = [&late[..], &[Claim { year: 2016, loss: 1.5e6 }]].concat();
    all_near(&costs(&account(&with_stray, 1.0)), &costs(&stated), 0.05);
}

#[test]
fn a_listing_is_never_taken_as_complete_without_a_word() {
    for spread in [0.7, 2.0, 5.0] {
        // Log-logistic amounts have no edge.
        let claim = |number: i16| {
            let chance = (f64::from(number) + 0.5) / 40.0;
            Claim { year: 2016 + number * 3 % 10, loss: 400e3 * (chance / (1.0 - chance)).powf(spread / 4.0) }
        };
        let study = account(&(0..40).map(claim).collect::<Vec<_>>(), 1.0);
        says(
            steps::experience(&Analysis::new(&study, &Immediate::default())).unwrap().notes.text(),
            &["reporting threshold"],
        );
    }
}
