//! One severity through a tower. Published figures are those of Riegel's R package Pareto 2.4.5.

use crate::support::renewal;
use crate::support::*;
use firstloss::pricing::{ClaimModel, KnownLayer, Layer, MatchedSeverity, Quote, QuoteUnit, Reinstatements};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Immediate, steps};
use proptest::prelude::*;
use serde_json::Value;

fn matched(known: &[&str], flags: &str) -> Value {
    let known: String = known.iter().map(|known| format!("--known '{known}' ")).collect();
    Folder::new().json(&format!("match {known} {flags}"))
}

fn of_layers(found: &Value, key: &str) -> Vec<f64> {
    found["layers"].as_array().unwrap().iter().map(|layer| number(&layer[key])).collect()
}

#[test]
fn the_vignettes_tower() {
    let known = ["500 xs 1000=100", "500 xs 1500=90", "500 xs 2000=50", "500 xs 2500=40", "unlimited xs 3000=100"];
    let found = matched(&known, "");
    near(number(&found["severity"]["count"]), 0.213_697_1, 5e-7);
    all_near(
        &numbers(&found["severity"]["thresholds"]),
        &[1000.0, 1500.0, 1932.059, 2000.0, 2147.531, 2500.0, 2847.756, 3000.0],
        1e-6,
    );
    all_near(
        &numbers(&found["severity"]["alphas"]),
        &[0.309_120_9, 0.175_361_3, 9.685_189, 3.538_534, 0.817_398, 0.766_369_8, 5.086_828, 2.845_488],
        1e-5,
    );
    all_near(&of_layers(&found, "expected_loss"), &[100.0, 90.0, 50.0, 40.0, 100.0], 1e-9);
    // These were computed apart from Firstloss.
    all_near(
        &of_layers(&matched(&known, "--layer '600 xs 1200' --layer '2000 xs 1750'"), "expected_loss"),
        &[114.113_626_134, 167.271_533_144],
        1e-7,
    );
}

#[test]
fn the_alpha_between_two_layers() {
    for (known, flags, alpha) in [
        (["30 xs 10=26.66", "60 xs 40=15.95"], "", 1.086_263),
        (["1000 xs 1000=100", "2000 xs 2000=100"], "", 1.0),
        (["1000 xs 1000=100", "2000 xs 2000=50"], "", 2.0),
        (["1000 xs 1000=100", "2000 xs 2000=50"], "--largest-loss 5000", 1.387_131_376),
        (["1000 xs 1000=100", "unlimited xs 2000=100"], "--largest-loss 10000", 1.436_489_169_5),
        // The package extrapolates these from α = 2.
        (["4000 xs 1000=500", "5000 xs 5000=62.5"], "", 2.0),
        (["1000 xs 1000=1000", "2000 xs 2000=142.857142857143"], "--largest-loss 3000", 2.0),
    ] {
        near(numbers(&matched(&known, flags)["severity"]["alphas"])[0], alpha, 5e-7);
    }
}

#[test]
fn gaps_are_filled_and_a_thin_layer_stands_for_a_count() {
    let known =
        ["1000 xs 1000=100", "1000 xs 2000=50", "0.01 xs 4000=0.0004", "1000 xs 5000=10", "0.01 xs 10000=0.00005"];
    all_near(&of_layers(&matched(&known, ""), "expected_loss"), &[100.0, 50.0, 0.0004, 10.0, 0.00005], 1e-7);
    let gaps =
        matched(&known, "--layer '1000 xs 3000' --layer '1000 xs 4000' --layer '4000 xs 6000' --layer '1 xs 10000'");
    all_near(&of_layers(&gaps, "expected_loss")[..3], &[42.661_676, 24.879_052, 26.570_575], 1e-4);
    let counts = of_layers(&gaps, "expected_count");
    all_near(&[counts[1], counts[3]], &[0.04, 0.005], 1e-5);
}

#[test]
fn above_the_tower_the_last_alpha_goes_on_but_never_without_a_mean() {
    all_near(
        &of_layers(
            &matched(&["1000 xs 1000=100", "2000 xs 2000=50"], "--layer 'unlimited xs 4000' --layer '500 xs 500'"),
            "expected_loss",
        ),
        &[50.0, 200.0],
        1e-9,
    );
    assert_eq!(numbers(&matched(&["1000 xs 1000=100", "2000 xs 2000=120"], "")["severity"]["alphas"]).pop(), Some(1.1));
}

#[test]
fn layers_that_no_severity_gives_are_named() {
    let folder = Folder::new();
    folder.refuses(
        "match --known '500 xs 1000=100' --known '500 xs 1500=110' --known '1000 xs 2000=20'",
        1,
        &["500 xs 1k and 500 xs 1.5k", "dearer"],
    );
    folder.refuses("match --known '500 xs 1000=100' --known '500 xs 1200=50'", 1, &["overlaps"]);
    folder.refuses("match --known '500 xs 1000=100'", 1, &["two layers"]);
    folder.refuses("match --known '500 xs 1000'", 2, &["4m xs 1m=900k"]);
}

#[test]
fn the_severity_from_the_quotes_gives_the_quotes_back() {
    let mut study = renewal::study();
    study.pricing.rules.loadings.brokerage = 0.1;
    for (cover, rate) in study.pricing.tower_mut().covers.iter_mut().zip([0.6, 0.2, 0.05]) {
        cover.terms.reinstatements = Some(Reinstatements(vec![1.0; 2]));
        cover.quote = Some(Quote { unit: QuoteUnit::RateOnLine, value: rate });
    }
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let tower = steps::priced_tower(&analysis).unwrap();
    for layer in &tower.layers {
        let price = |severity: &MatchedSeverity| {
            tower
                .price_another(severity, layer.cover.layer, &study.pricing.rules.loadings, &Progress::default())
                .unwrap()
                .price
        };
        near(
            price(&steps::quoted_severity(&analysis).unwrap()).premium.technical,
            layer.cover.quote.unwrap().value * layer.cover.layer.limit,
            3e-4,
        );
        near(
            steps::selected_severity(&analysis).unwrap().layer_loss(layer.cover.layer),
            layer.rating().model.loss,
            1e-8,
        );
    }
}

#[test]
fn aggregate_takes_a_tower_whose_layers_share_their_claims() {
    let found =
        Folder::new().json("aggregate --count 2 --severity pareto:alpha=2,min=1 --layer '1 xs 1' --layer '2 xs 2'");
    all_near(&of_layers(&found, "expected_loss"), &[1.0, 0.5], 1e-9);
    // Together they are 3 xs 1, whose variance is 4·(ln 4 − ¾).
    near(number(&found["expected_loss"]), 1.5, 1e-9);
    near(number(&found["standard_deviation"]), (4.0 * (4f64.ln() - 0.75)).sqrt(), 1e-3);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_falling_tower_is_matched_by_a_falling_count(steps in prop::collection::vec((0.05..6.0, 0.02..0.98, any::<bool>()), 2..7)) {
        let mut known = Vec::new();
        let mut retention = 1e6;
        let mut on_line = 2.0;
        for (width, fall, has_gap) in steps {
            let layer = Layer { limit: width * retention, retention };
            on_line *= fall;
            known.push(KnownLayer { layer, loss: on_line * layer.limit });
            retention = layer.exhaustion() * if has_gap { 1.3 } else { 1.0 };
        }
        let severity = MatchedSeverity::of(&known, None).unwrap();
        known.iter().for_each(|known| near(severity.layer_loss(known.layer), known.loss, 1e-7));
        prop_assert!(severity.pieces.iter().all(|piece| piece.alpha >= 0.0));
    }
}
