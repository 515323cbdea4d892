//! Prices from the literature, through the command line.

use crate::support::*;

/// Sundt's example, as recomputed on a fine grid.
#[test]
fn reinstatements() {
    let folder = Folder::new();
    for (terms, loss, premium) in [
        ("--reinstatements none", 27.84762498, 27.84762498),
        ("--reinstatements 0", 31.93604442, 31.93604442),
        ("--reinstatements 100%", 31.93604442, 24.97977137),
        ("--reinstatements 100%,50%", 32.33234627, 24.89174654),
        ("--aad 100 --reinstatements none", 4.08841944, 4.08841944),
        ("--aad 100 --reinstatements 1,1", 4.513061254, 4.319350426),
    ] {
        let found = folder
            .json(&format!("aggregate --count 0.5 --severity pareto:alpha=1.2,min=100 --layer '100 xs 100' {terms}"));
        near(number(&found["expected_loss"]), loss, 1e-4);
        near(number(&found["pure_premium"]), premium, 1e-4);
    }
}

/// The flags for classes given by their expected loss to a layer and their Pareto α from its retention.
pub fn classes(limit: f64, retention: f64, classes: &[[f64; 2]]) -> String {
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

/// Levi's table I.
#[test]
fn sliding_scale() {
    let folder = Folder::new();
    for (flags, published) in [
        ("--interest 0", 2.66),
        ("--interest 4%", 2.32),
        ("--interest 8%", 2.20),
        ("--interest 3% --sd-load 20%", 2.87),
        ("--interest 8% --sd-load 20%", 2.39),
    ] {
        let found = folder.json(&format!("{LEVI} --minimum 60% {flags}"));
        within(number(&found["maximum_premium"]) / number(&found["minimum_premium"]), published, 0.015);
        let back = folder.json(&format!("{LEVI} --scale-in amount --maximum {} {flags}", found["maximum_premium"]));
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
