//! Prices from the literature, through the command line.

use crate::support::*;
use serde_json::Value;

/// From Dinh's ISFA thesis on Nordic market curves: each band's premium, mean sum insured and loss to 4m xs 2m.
const DINH: [[f64; 3]; 13] = [
    [7_077_451.1, 609_167.6, 0.0],
    [9_899_295.98, 1_404_017.8, 0.0],
    [4_255_148.9, 2_343_627.4, 136_545.456],
    [676_409.62, 3_370_584.1, 70_842.659],
    [210_210.23, 4_400_309.2, 33_076.164],
    [91_766.71, 5_344_538.5, 17_930.739],
    [79_956.15, 6_431_311.1, 17_374.455],
    [23_721.36, 7_485_000.0, 5124.286],
    [26_421.8, 8_647_333.3, 5676.919],
    [13_499.15, 9_760_000.0, 2887.551],
    [40_444.19, 10_941_000.0, 8615.22],
    [25_006.15, 26_948_000.0, 5124.295],
    [31_599.31, 32_296_000.0, 6407.408],
];

/// From Guggisberg's "Exposure Rating" (Swiss Re, 2004): each band's mean maximum loss, premium and c.
const SWISS_RE: [[f64; 3]; 22] = [
    [75.0, 33_434.0, 1.5],
    [200.0, 14_568.0, 1.5],
    [325.0, 6324.0, 1.5],
    [500.0, 4584.0, 2.0],
    [700.0, 3341.0, 2.0],
    [900.0, 1405.0, 2.0],
    [1125.0, 1169.0, 3.0],
    [1375.0, 683.0, 3.0],
    [1625.0, 613.0, 3.0],
    [1875.0, 554.0, 3.0],
    [2250.0, 700.0, 4.0],
    [2750.0, 552.0, 4.0],
    [3500.0, 1194.0, 4.0],
    [4750.0, 1490.0, 4.0],
    [7250.0, 4177.0, 4.0],
    [10_750.0, 3527.0, 4.0],
    [15_250.0, 3249.0, 4.0],
    [21_000.0, 2712.0, 4.0],
    [30_000.0, 2588.0, 4.0],
    [42_000.0, 1988.0, 4.0],
    [60_000.0, 657.0, 4.0],
    [81_000.0, 1918.0, 4.0],
];

/// The layer that `rate` gives for a profile, at a loss ratio of 100%.
fn rated(profile: String, flags: &str) -> Value {
    let folder = Folder::new();
    folder.write("bands.csv", profile);
    folder.json(&format!("rate bands.csv --loss-ratio 1 {flags}"))["layers"][0].take()
}

#[test]
fn each_band_of_dinhs_table_cedes_what_is_printed() {
    let rows = DINH.map(|[premium, value, _]| format!("{premium},{value}\n")).concat();
    let found = rated(format!("premium,sum_insured\n{rows}"), "--curve swissre:4 --layer '4m xs 2m'");
    for (band, [.., loss]) in DINH.into_iter().enumerate() {
        within(number(&found["bands"][band]["loss"]), loss, 0.02);
    }
}

/// Swiss Re prints the band of 3,500. The total is recomputed, since the printed one treats large risks otherwise.
#[test]
fn swiss_res_table_is_rated_on_a_curve_for_each_band() {
    let rows = SWISS_RE.map(|[value, premium, c]| format!("{value},{premium},{c}\n")).concat();
    let found = rated(format!("sum_insured,premium,curve\n{rows}"), "--layer '2908.181818 xs 1246.363636'");
    let band = number(&found["bands"][12]["loss"]);
    within(band, 244.8, 0.05);
    within(band, 244.843596, 1e-5);
    near(number(&found["expected_loss"]), 5525.920232, 1e-8);
}

/// Sundt's example, as recomputed on a fine grid.
#[test]
fn reinstatements() {
    let folder = Folder::new();
    for (terms, loss, premium) in [
        ("--reinstatements none", 27.84762498, 27.84762498),
        ("--reinstatements 0", 31.93604442, 31.93604442),
        ("--reinstatements 100%", 31.93604442, 24.97977137),
        ("--reinstatements 100%,100%", 32.33234627, 24.50607521),
        ("--reinstatements 100%,50%", 32.33234627, 24.89174654),
        ("--aad 100 --reinstatements none", 4.08841944, 4.08841944),
        ("--aad 100 --reinstatements 0", 4.484721289, 4.484721289),
        ("--aad 100 --reinstatements 100%", 4.484721289, 4.30856892),
        ("--aad 100 --reinstatements 100%,100%", 4.513061254, 4.319350426),
        ("--aad 100 --reinstatements 100%,50%", 4.513061254, 4.327557459),
    ] {
        let found = folder
            .json(&format!("aggregate --count 0.5 --severity pareto:alpha=1.2,min=100 --layer '100 xs 100' {terms}"));
        near(number(&found["expected_loss"]), loss, 1e-4);
        near(number(&found["pure_premium"]), premium, 1e-4);
    }
}

/// The flags for classes given by their expected loss to a layer and their Pareto α from its retention.
fn classes(limit: f64, retention: f64, classes: &[[f64; 2]]) -> String {
    let flags = classes.iter().map(|[loss, alpha]| {
        let per_claim = retention * ((1.0 + limit / retention).powf(1.0 - alpha) - 1.0) / (1.0 - alpha);
        format!("--count {} --severity pareto:alpha={alpha},min={retention} ", loss / per_claim)
    });
    flags.collect::<String>() + &format!("--layer '{limit} xs {retention}'")
}

/// Bear and Nemlick (1990), whose rates are printed to 0.01%.
#[test]
fn four_treaties() {
    let folder = Folder::new();
    let first = classes(160.0, 40.0, &[[360.0, 0.9], [90.0, 0.95]]);
    for (flags, divisor, rate) in [
        (format!("{first} --aad 360"), 12000.0 * 0.75, 0.0158),
        (
            classes(700.0, 300.0, &[[200.0, 1.5], [280.0, 1.3], [420.0, 1.1]]) + " --aal 2800 --share 80%",
            6000.0 * 0.6,
            0.1989,
        ),
        (classes(400.0, 100.0, &[[350.0, 1.1]]) + " --corridor '350 xs 350'", 10000.0 * 0.7, 0.0367),
    ] {
        within(number(&folder.json(&format!("aggregate {flags}"))["expected_loss"]) / divisor, rate, 1e-4);
    }
    let swing = folder.json(&format!(
        "swing {first} --loading 25% --subject-premium 12000 --scale-in subject-premium --minimum 3% --maximum 10%"
    ));
    within(number(&swing["worth"]) / 12000.0, 0.052, 1e-4);
}

pub const LEVI: &str = "swing --count 5 --severity pareto:alpha=2,min=1 --layer '3 xs 1' --pattern \
                        20%,55%,85%,95%,100% --settlement-years 4.5 --loading 25%";

/// Levi's table I (ASTIN Bulletin): interest and deviation load in %, then maximum over minimum premium as printed and
/// as recomputed. The printed 3.43 at 1% with the load is left out: the solution is steepest there.
const LEVI_RATIOS: [(u32, u32, Option<f64>, f64); 17] = [
    (0, 0, Some(2.66), 2.6637),
    (1, 0, Some(2.54), 2.5423),
    (2, 0, Some(2.45), 2.4531),
    (3, 0, Some(2.38), 2.3845),
    (4, 0, Some(2.32), 2.3302),
    (5, 0, Some(2.29), 2.2862),
    (6, 0, Some(2.25), 2.2499),
    (7, 0, Some(2.22), 2.2195),
    (8, 0, Some(2.20), 2.1936),
    (1, 20, None, 3.7825),
    (2, 20, Some(3.13), 3.1425),
    (3, 20, Some(2.87), 2.8722),
    (4, 20, Some(2.71), 2.7075),
    (5, 20, Some(2.59), 2.5918),
    (6, 20, Some(2.51), 2.5049),
    (7, 20, Some(2.43), 2.4371),
    (8, 20, Some(2.39), 2.3826),
];

#[test]
fn sliding_scale() {
    let folder = Folder::new();
    for (interest, load, printed, recomputed) in LEVI_RATIOS {
        let call = format!("{LEVI} --interest {interest}% --sd-load {load}%");
        let found = folder.json(&format!("{call} --minimum 60%"));
        let ratio = number(&found["maximum_premium"]) / number(&found["minimum_premium"]);
        within(ratio, recomputed, 0.005);
        if let Some(printed) = printed {
            within(ratio, printed, 0.015);
        }
        let back = folder.json(&format!("{call} --scale-in amount --maximum {}", found["maximum_premium"]));
        near(number(&back["minimum_premium"]), number(&found["minimum_premium"]), 1e-7);
    }
}

#[test]
fn a_scale_that_cannot_balance_names_the_least_minimum() {
    let folder = Folder::new();
    let found = folder.json(&format!("{LEVI} --sd-load 20% --minimum 60%"));
    assert!(found["maximum_premium"].is_null());
    says(&found["notes"], &["No maximum balances", "at least"]);
    let with = |factor: f64| {
        folder.json(&format!(
            "{LEVI} --sd-load 20% --scale-in amount --minimum {}",
            factor * number(&found["least_minimum_premium"])
        ))["maximum_premium"]
            .is_null()
    };
    assert_eq!((with(0.999), with(1.001)), (true, false));
}
