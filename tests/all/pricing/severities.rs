//! The gamma law and the integrals of severities, against mpmath at 40 digits. Each ends in a bounded number of steps.

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::numerics::gamma::{gamma_probability, gamma_quantile, ln_gamma_tail};
use firstloss::numerics::quadrature::falling_integral;
use firstloss::pricing::{Severity, SeverityFamily};
use proptest::prelude::*;
use std::cell::Cell;

#[test]
fn the_gamma_tail_holds_from_tiny_shapes_to_huge_ones() {
    for (shape, x, expected) in [
        (1e-12, 0.3, -27.730_094_049_175),
        (1e-7, 2.5, -19.810_384_020_173),
        (0.005, 1e-4, -3.163_739_863_396_8),
        (0.5, 0.2, -0.640_385_376_915_6),
        (3.0, 40.0, -33.265_408_340_027),
        (250.0, 240.0, -0.311_496_832_601_2),
        (9e5, 9.02e5, -4.042_143_368_279),
        (4e6, 4.004e6, -3.781_998_725_790_9),
        (2.0, 900.0, -893.196_494_742_39),
    ] {
        within(ln_gamma_tail(shape, x), expected, if shape > 1e5 { 1e-7 } else { 1e-10 });
    }
}

/// The first is the kind of gamma that a fit to large losses reaches, whose tail is rounding noise unless it is
/// worked out with care.
#[test]
fn a_claim_above_500k_costs_a_thin_a_wide_and_an_unlimited_layer_its_integral() {
    use SeverityFamily::*;
    for (family, parameters, expected) in [
        (Gamma, [1e-13, 2.5e6], [5_717.447_888_813, 16_976.417_290_28, 17_046.219_829_75]),
        (Gamma, [2.0, 4e5], [4_417.147_496_709, 0.028_137_053_629_71, 0.028_137_053_629_72]),
        (Weibull, [0.3, 2e4], [5_422.964_251_046, 160_683.259_521_3, 216_093.181_695_1]),
        (Lognormal, [12.0, 1.8], [5_851.253_904_236, 338_995.995_953, 647_393.612_101_8]),
        (GeneralisedPareto, [0.6, 7e5], [5_491.167_899_269, 202_130.958_391_6, 459_657.671_740_7]),
        (InverseGaussian, [1e6, 2e5], [6_034.451_734_123, 231_662.858_856_3, 269_794.293_873_9]),
    ] {
        let severity = Severity { family, parameters, min: 500e3 };
        let found = [[1e6, 1.01e6], [8e6, 20e6], [8e6, f64::INFINITY]].map(|[from, to]| severity.between(from, to));
        all_near(&found, &expected, 1e-7);
    }
}

#[test]
fn an_integral_of_noise_ends() {
    let calls = Cell::new(0);
    let noisy = |x: f64| {
        calls.set(calls.get() + 1);
        (-x).exp() * (1.0 + 1e-3 * (1e15 * x).sin())
    };
    near(falling_integral(&noisy, 0.0, 30.0), 1.0, 1e-3);
    assert!(calls.get() < 10_000);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_gamma_quantile_inverts_its_probability(ln_shape in -2.0..20.0_f64, probability in 0.001..0.999) {
        within(gamma_probability(ln_shape.exp(), gamma_quantile(ln_shape.exp(), probability)), probability, 1e-7);
    }

    #[test]
    fn two_layers_cost_what_their_union_does(
        family in prop::sample::select(SeverityFamily::ALL),
        parameters in [0.2..3.0_f64, 0.5..4.0_f64],
        [from, middle, to] in [0.5..3.0_f64, 3.0..8.0_f64, 8.0..500.0_f64],
    ) {
        let severity = Severity { family, parameters, min: 1.0 };
        near(severity.between(from, middle) + severity.between(middle, to), severity.between(from, to), 1e-6);
    }
}

#[test]
fn a_cancelled_fit_gives_no_severity() {
    let (claims, progress) = ([2.5, 3.0, 4.0, 7.0, 12.0, 30.0], firstloss::progress::Progress::default());
    assert!(Severity::fit(SeverityFamily::Weibull, &claims, 2.0, &progress).is_ok());
    progress.cancel();
    assert!(Severity::fit(SeverityFamily::Weibull, &claims, 2.0, &progress).is_err());
}
