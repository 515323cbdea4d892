//! Claims expenses, index clauses, and the layer's own payment pattern. Unless a source is named, values are computed apart.

use crate::support::*;
use firstloss::pricing::{IndexClause, Layer, Loadings, Payment};

const CLAUSES: [&str; 6] = ["none", "full", "franchise:10%", "retroactive-franchise:10%", "severe:20%", "settlement"];

/// Clark, Basics of Reinsurance Pricing.
#[test]
fn burning_cost_uses_each_claims_own_expenses() {
    let folder = Folder::new();
    folder.write("years.csv", "year,premium\n2024,10m\n2025,10m\n");
    folder.write("large.csv", "year,loss,alae\n2024,640000,320000\n2025,920000,460000\n");
    let burn = "burn large.csv --premiums years.csv --layer '600k xs 400k'";
    for (flags, expected) in [
        ("", [240e3, 520e3]),
        ("--alae-basis pro-rata", [360e3, 780e3]),
        ("--alae 5% --alae-basis included", [560e3, 600e3]),
    ] {
        let layer = &folder.json(&format!("{burn} {flags}"))["layers"][0];
        all_near(&[0, 1].map(|year| number(&layer["years"][year]["recovery"])), &expected, 1e-9);
        near(number(&layer["expected_loss"]), (expected[0] + expected[1]) / 2.0, 1e-9);
    }
    says(&folder.json(burn)["notes"], &["expenses, which the treaty is taken not to cover"]);
}

#[test]
fn expenses_count_once_however_the_listing_gives_them() {
    let folder = Folder::new();
    folder.write("years.csv", "year,premium\n2024,10m\n");
    let burn = |listing: &str, flags: &str| {
        folder.write("large.csv", listing);
        number(
            &folder.json(&format!("burn large.csv --premiums years.csv --layer '4m xs 1m' {flags}"))["layers"][0]["expected_loss"],
        )
    };
    for listing in [
        "Year,Indemnity,Limit,ALAE,Total incurred\n2024,3000000,5000000,600000,3600000\n",
        "Year,Incurred incl. ALAE,ALAE\n2024,3600000,600000\n",
        "Year,Indemnity,LAE\n2024,3000000,600000\n",
        "Year,Expense incurred,Loss incurred\n2024,600000,3000000\n",
        "Year,Paid ALAE,Outstanding ALAE,Paid loss,Outstanding loss\n2024,100000,500000,1000000,2000000\n",
    ] {
        all_near(
            &["", "--alae-basis pro-rata", "--alae-basis included"].map(|flags| burn(listing, flags)),
            &[2e6, 2.4e6, 2.6e6],
            1e-9,
        );
    }
    // A property treaty covers an adjuster's fees as loss.
    near(burn("Year,Damage,Expenses,Total incurred\n2024,3000000,600000,3600000\n", ""), 2.6e6, 1e-9);
}

#[test]
fn expenses_scale_a_pareto_by_their_ratio_or_its_power() {
    let folder = Folder::new();
    let loss = |flags: &str| {
        number(
            &folder.json(&format!("aggregate --count 3 --severity pareto:alpha=2,min=500k --layer '4m xs 1m' {flags}"))
                ["expected_loss"],
        )
    };
    all_near(&["", "--alae 20%", "--alae 20% --alae-basis included"].map(loss), &[600e3, 720e3, 864e3], 1e-8);
}

fn recoveries(clause: &str, amounts: &[f64], indices: &[f64]) -> Vec<f64> {
    let payments: Vec<Payment> =
        amounts.iter().zip(indices).map(|(&amount, &index)| Payment { amount, index }).collect();
    let so_far = |count: usize| {
        let factor = clause.parse::<IndexClause>().unwrap().factor(&payments[..count]);
        Layer { limit: 4e6 * factor, retention: 1e6 * factor }.pays(amounts[..count].iter().sum())
    };
    (1..=payments.len()).map(so_far).collect()
}

#[test]
fn each_clause_on_a_claims_payments() {
    let partial = [
        [0.0, 200e3, 1e6, 2e6],
        [0.0, 137_034.700_315, 893_121.763_822, 1_830_162.727_749],
        [0.0, 200e3, 935_018.050_542, 1_861_714.152_083],
        [0.0, 200e3, 893_121.763_822, 1_830_162.727_749],
        [0.0, 200e3, 1e6, 1_968_750.0],
        [0.0, 120e3, 820e3, 1_680e3],
    ];
    let total = [
        [1e6, 4e6],
        [950e3, 4_907_865.168_539],
        [1e6, 4_837_209.302_326],
        [1e6, 4_907_865.168_539],
        [1e6, 4_244_897.959_184],
        [950e3, 5.2e6],
    ];
    for ((clause, partial), total) in CLAUSES.into_iter().zip(partial).zip(total) {
        all_near(&recoveries(clause, &[500e3, 700e3, 800e3, 1e6], &[1.04, 1.08, 1.18, 1.32]), &partial, 1e-9);
        all_near(&recoveries(clause, &[2e6, 6e6], &[1.05, 1.3]), &total, 1e-9);
    }
}

#[test]
fn each_clause_in_a_price() {
    let folder = Folder::new();
    let factors = [1.0, 1.196_011_375_698, 1.183_982_117_386, 1.196_011_375_698, 1.028_507_323_579, 1.368_569_050_405];
    let losses = [689_731.719_849, 556_413.715_317, 563_204.385_082, 556_413.715_317, 666_854.878_847, 473_325.760_994];
    let aggregate = "aggregate --count 3 --severity pareto:alpha=2.2,min=500k --layer '4m xs 1m'";
    for ((clause, factor), loss) in CLAUSES.into_iter().zip(factors).zip(losses) {
        let found = folder.json(&format!("{aggregate} --index-clause {clause} --payment-pattern 5%,15%,30%,50%,70%,85%,95%,100% --future-inflation 4%"));
        all_near(&[number(&found["index_factor"]), number(&found["expected_loss"])], &[factor, loss], 1e-8);
    }
    folder.refuses(&format!("{aggregate} --index-clause full"), 1, &["need a payment pattern"]);
}

#[test]
fn the_reinsurer_pays_last() {
    let found = Folder::new().json("aggregate --count 1 --severity pareto:alpha=2,min=500k --layer '2m xs 1m' --payment-pattern 20%,50%,75%,90%,100% --interest 4%");
    all_near(&numbers(&found["payment_pattern"]), &[0.04, 0.25, 0.5625, 0.81, 1.0], 1e-8);
    near(number(&found["discount"]), 0.895_550_885_933, 1e-8);
    let loadings = Loadings { interest: 0.04, ..Loadings::default() };
    near(loadings.discount(&[0.2, 0.5, 0.75, 0.9, 1.0]), 0.920_206_779_086, 1e-9);
}

/// An index clause leaves a reinstatement as one whole layer: with none, one total loss uses up the cover.
#[test]
fn annual_terms_meet_the_indexed_layer() {
    let found = Folder::new().json("aggregate --count 0.5 --severity pareto:alpha=2,min=100m --layer '1m xs 1m' --reinstatements none --index-clause full --payment-pattern 100% --future-inflation 10%");
    near(number(&found["expected_loss"]), 1.1e6 * (1.0 - (-0.5f64).exp()), 1e-6);
}
