//! What holds for every curve, and the published ones.

use crate::support::*;
use firstloss::curves::{CurveSpec, ExposureCurve, Family, Mbbefd, Polyline};
use firstloss::fitting::nearest_mbbefd;
use firstloss::numerics::elementary::evenly;
use firstloss::numerics::vector;
use proptest::prelude::*;

fn any_curve() -> impl Strategy<Value = (Family, Vec<f64>)> {
    let log = |low: f64, high: f64| (low.ln()..high.ln()).prop_map(f64::exp);
    prop_oneof![
        (log(1e-12, 1e6), log(1e-9, 1e9)).prop_map(|(b, odds)| (Family::Mbbefd, vec![b, 1.0 + odds])),
        (0.0..25.0).prop_map(|c| (Family::SwissRe, vec![c])),
        (-3.0..6.0).prop_map(|alpha| (Family::Pareto, vec![alpha])),
        (0.05..6.0).prop_map(|alpha| (Family::CappedPareto, vec![alpha])),
        (-9.0..1.0, 0.2..4.0).prop_map(|(mu, sigma)| (Family::Lognormal, vec![mu, sigma])),
        (log(1e-4, 3.0), 0.15..3.0).prop_map(|(scale, shape)| (Family::Weibull, vec![scale, shape]))
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn every_curve_is_concave_from_0_to_1((family, parameters) in any_curve(), threshold in 0.005..0.3) {
        check_shape(&*family.tail(&parameters, threshold).unwrap());
    }

    #[test]
    fn the_vector_functions_match_the_standard_ones(x in -690.0..690.0_f64) {
        near(vector::exp(x), x.exp(), 1e-15);
        near(vector::ln(x.exp()), x.exp().ln(), 1e-15);
    }
}

fn check_shape(curve: &dyn ExposureCurve) {
    let points: Vec<[f64; 2]> = evenly(0.0, 1.0, 101).map(|s| s * s).map(|d| [d, curve.retained_share(d)]).collect();
    assert_eq!((points[0][1], points[100][1]), (0.0, 1.0));
    within(curve.retained_share(1.0 - 1e-12), 1.0, 1e-9);
    for pair in points.windows(2) {
        // A concave curve's chord lies between the slopes at its ends, and those come from the survival function.
        let (rise, run) = (pair[1][1] - pair[0][1], pair[1][0] - pair[0][0]);
        assert!(
            rise <= curve.slope(pair[0][0]) * run + 1e-9 && rise >= curve.slope(pair[1][0]) * run - 1e-9,
            "{curve:?} at {pair:?}"
        );
    }
}

#[test]
fn mbbefd_matches_berneggers_special_cases() {
    near(Mbbefd::new(1.0, 10.0).unwrap().retained_share(0.3), 3.7_f64.ln() / 10f64.ln(), 1e-14);
    near(Mbbefd::new(0.25, 4.0).unwrap().retained_share(0.5), 2.0 / 3.0, 1e-14);
    near(Mbbefd::new(7.0, 1.0).unwrap().retained_share(0.3), 0.3, 1e-14);
    let (a, b): (f64, f64) = (0.2, 0.04);
    near(
        Mbbefd::from_a_b(a, b).unwrap().retained_share(0.4),
        ((a + b.powf(0.4)) / (a + 1.0)).ln() / ((a + b) / (a + 1.0)).ln(),
        1e-13,
    );
}

#[test]
fn impossible_parameters_are_refused() {
    for text in
        ["swissre:-1", "swissre:x", "mbbefd:b=-1,g=3", "mbbefd:b=1,g=0.5", "mbbefd:b=1", "pareto:alpha=2", "nonsense:1"]
    {
        assert!(text.parse::<CurveSpec>().is_err(), "{text}");
    }
    assert!(Mbbefd::new(f64::NAN, 2.0).is_err());
}

#[test]
fn a_table_must_be_concave_and_may_pass_the_value() {
    says(Polyline::from_table(&[[0.1, 0.2], [0.5, 0.4], [0.6, 0.9], [1.0, 1.0]]).unwrap_err(), &["not concave"]);
    let curve = Polyline::from_table(&[[0.5, 0.7], [1.0, 0.95], [1.2, 1.0]]).unwrap();
    near(curve.retained_share(1.1), 0.975, 1e-12);
}

#[test]
fn the_nearest_mbbefd_to_one_is_itself() {
    let truth = Mbbefd::new(0.07, 650.0).unwrap();
    let (spec, gap) = nearest_mbbefd(&|d| truth.retained_share(d));
    assert!(gap < 1e-5, "{spec} is {gap} off");
}
