//! The tornado and the grid of rates.

use crate::support::renewal::{self, with};
use crate::support::*;
use firstloss::curves::{CurveSpec, ExposureCurve, Mbbefd};
use firstloss::exhibits::{Exhibit, pricing};
use firstloss::pricing::Layer;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Outcome, PricingCurve, Study};

const TORNADO: &str = "Technical premium";

fn sensitivity(study: &Study, layer: usize) -> Outcome<Exhibit> {
    pricing::sensitivity(&Analysis::new(study, &Immediate::default()), layer)
}

/// Each assumption with its lowered and its raised premium, in the table's order.
#[track_caller]
fn assert_tornado(study: &Study, expected: &[(&str, [f64; 2])]) {
    let exhibit = sensitivity(study, 0).unwrap();
    let tornado = table(&exhibit, TORNADO);
    assert_eq!(tornado.rows, expected.len());
    for (row, (name, premiums)) in expected.iter().enumerate() {
        says(tornado.cell(row, 0), &[name]);
        all_near(&numbers_in(tornado, row)[..2], premiums, 1e-4);
    }
}

/// The expected loss and a load on the standard deviation, for Poisson claims that are Pareto from 500k.
fn pareto_premium(count: f64, alpha: f64, [limit, retention]: [f64; 2], load: f64) -> f64 {
    let integral = |power: f64| ((retention + limit).powf(power) - retention.powf(power)) / power;
    let scale = count * 500e3_f64.powf(alpha);
    let mean = scale * integral(1.0 - alpha);
    let variance = 2.0 * (scale * integral(2.0 - alpha) - retention * mean);
    mean + load * variance.sqrt()
}

#[test]
fn the_tornado_of_a_typed_pareto_follows_its_closed_form() {
    let mut study = Study::of_first_release();
    study.pricing.frequency.typed = true;
    study.pricing.tower_mut().covers = vec![Layer { limit: 2e6, retention: 1e6 }.into()];
    assert_tornado(
        &study,
        &[
            ("severity", [1.35, 1.65].map(|alpha| pareto_premium(5.0, alpha, [2e6, 1e6], 0.2))),
            ("Claim count", [4.5, 5.5].map(|count| pareto_premium(count, 1.5, [2e6, 1e6], 0.2))),
            ("Retention", [0.9e6, 1.1e6].map(|retention| pareto_premium(5.0, 1.5, [2e6, retention], 0.2))),
            ("Limit", [1.8e6, 2.2e6].map(|limit| pareto_premium(5.0, 1.5, [limit, 1e6], 0.2))),
            ("Risk load", [0.15, 0.25].map(|load| pareto_premium(5.0, 1.5, [2e6, 1e6], load))),
        ],
    );
}

/// Two bands on Swiss Re's c = 3 at a loss ratio of 65%, under 400 xs 200.
fn two_bands() -> Study {
    let mut study = with(Study::of_first_release(), TableKind::Profile, "premium,sum_insured\n1500,1000\n500,3000\n");
    study.curves.pricing_curve = PricingCurve::Own;
    study.pricing.tower_mut().covers = vec![Layer { limit: 400.0, retention: 200.0 }.into()];
    study
}

/// The premiums were worked out apart from Firstloss, with scipy.
#[test]
fn the_tornado_of_a_blend_moves_both_its_parts_and_their_weights() {
    let claims = "year,loss\n2020,100\n2020,260\n2021,340\n2021,190\n2022,900\n2022,480\n";
    let premiums = "year,premium\n2020,2000\n2021,2000\n2022,2000\n";
    assert_tornado(
        &with(with(two_bands(), TableKind::Claims, claims), TableKind::Premiums, premiums),
        &[
            ("Limit", [370.257, 423.005]),
            ("Loss ratio", [370.502, 422.053]),
            ("Retention", [416.028, 380.655]),
            ("Risk load", [380.170, 413.972]),
            ("Past claims", [385.505, 409.581]),
            ("Credibility", [388.081, 403.856]),
            ("Sums insured", [404.539, 390.703]),
        ],
    );
}

fn updated_renewal() -> Study {
    let mut study = renewal::study();
    study.curves.pricing_curve = PricingCurve::Own;
    study
}

/// The renewal with one input lowered (−1) or raised (1), as a user would edit it.
fn edited(assumption: &str, side: f64) -> Study {
    let mut study = updated_renewal();
    let factor = 1.0 + 0.1 * side;
    match assumption {
        "Loss ratio ±10%" => study.pricing.portfolio.loss_ratio = Some(0.65 * factor),
        "Starting curve, c ±1" => study.curves.own = CurveSpec::swiss_re(3.0 + side),
        "Retention ±10%" => study.pricing.tower_mut().covers[1].layer.retention *= factor,
        "Past claims ±10%" => {
            let losses = renewal::LOSSES.map(|loss| (f64::from(loss) * factor).round() as u32);
            study = with(study, TableKind::Claims, &renewal::listing(&losses));
            study.pricing.experience.reporting_threshold = Some(500e3 * factor);
        }
        _ => unreachable!(),
    }
    study
}

#[test]
fn the_tornado_of_updated_exposure_gives_the_prices_of_edited_studies() {
    let exhibit = sensitivity(&updated_renewal(), 1).unwrap();
    let tornado = table(&exhibit, TORNADO);
    let premium = |study: Study| renewal::priced(&study).layers[1].rating().price.premium.technical;
    for assumption in ["Loss ratio ±10%", "Starting curve, c ±1", "Retention ±10%", "Past claims ±10%"] {
        let expected = [-1.0, 1.0].map(|side| premium(edited(assumption, side)));
        all_near(&numbers_in(tornado, row_of(tornado, assumption))[..2], &expected, 1e-3);
    }
}

#[test]
fn the_grid_has_the_exposure_rate_of_each_limit_and_retention() {
    let exhibit = sensitivity(&two_bands(), 0).unwrap();
    let grid = table(&exhibit, "By limit and retention");
    let curve = Mbbefd::swiss_re(3.0).unwrap();
    let below = |amount: f64| 0.75 * curve.retained_share(amount / 1e3) + 0.25 * curve.retained_share(amount / 3e3);
    let retentions = [50.0, 100.0, 150.0, 200.0, 300.0, 400.0, 600.0];
    assert_eq!(grid.headers[1..], retentions.map(|retention| format!("xs {retention}")));
    for (row, limit) in [100.0, 200.0, 300.0, 400.0, 600.0, 800.0, 1200.0].into_iter().enumerate() {
        let found = numbers_in(grid, row);
        assert_eq!(found[0], limit);
        all_near(&found[1..], &retentions.map(|from| 0.65 * (below(from + limit) - below(from))), 1e-9);
    }
}
