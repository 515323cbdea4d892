//! Each table is at 100%, gross or net. An account has one price, on whichever basis its tables are stated.

use crate::support::renewal::{self, LOSSES, PROFILE, costs, listing, premiums, with};
use crate::support::*;
use firstloss::pricing::{Layer, MoneyBasis};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};

/// The shared profile with every amount doubled, or with only its sums insured.
fn doubled(premium: f64) -> String {
    let row = |[from, to, risks, total, own]: [f64; 5]| {
        format!("{},{},{risks},{},{}\n", 2e6 * from, 2e6 * to, 2e6 * total, 1e6 * premium * own)
    };
    let bands = [
        [0.5, 2.0, 1500.0, 1650.0, 3.0],
        [2.0, 5.0, 600.0, 1920.0, 3.0],
        [5.0, 10.0, 200.0, 1400.0, 2.0],
        [10.0, 20.0, 50.0, 700.0, 1.0],
    ];
    format!("{}\n{}", PROFILE.lines().next().unwrap(), bands.map(row).concat())
}

#[test]
fn a_gross_profile_with_net_claims_and_net_premiums_prices_as_the_net_account() {
    let mut study = with(renewal::study(), TableKind::Profile, &doubled(2.0));
    study.pricing.inuring.quota_share = 0.5;
    let by_headers = with(study.clone(), TableKind::Claims, &listing(&LOSSES).replace("Loss", "Net incurred"));
    let by_headers = with(by_headers, TableKind::Premiums, &premiums().replace("Premium", "GNPI"));
    study.pricing.bases.claims = Some(MoneyBasis::Net);
    study.pricing.bases.premiums = Some(MoneyBasis::Net);
    for study in [study, by_headers] {
        all_near(&costs(&study), &costs(&renewal::study()), 1e-6);
    }
}

#[test]
fn net_claims_need_no_sums_insured_under_a_surplus_and_gross_premiums_need_a_gross_profile() {
    let mut study = renewal::study();
    study.pricing.inuring.surplus = Some(Layer { limit: 40e6, retention: 10e6 });
    study.pricing.bases.claims = Some(MoneyBasis::Net);
    let experience = |study: &Study| {
        steps::experience(&Analysis::new(study, &Immediate::default())).map_err(firstloss::error::Error::from)
    };
    // The top band's premium of 1m is on a mean of 14m, of which the line keeps 10m.
    near(experience(&study).unwrap().years[0].premium, 8e6 + 1e6 / 1.4, 1e-9);
    study.pricing.bases.profile = Some(MoneyBasis::Net);
    says(experience(&study).unwrap_err(), &["gross risk profile", "net"]);
}

#[test]
fn tables_at_100_percent_are_brought_to_the_cedants_share() {
    let plain = costs(&renewal::study());
    let mut study = with(renewal::study(), TableKind::Profile, &doubled(1.0));
    study.pricing.bases.profile = Some(MoneyBasis::Whole);
    study.pricing.bases.usual_share = Some(0.5);
    all_near(&costs(&study), &plain, 1e-6);

    let claims = |header: &str, factor: u32| {
        let rows = listing(&LOSSES.map(|loss| factor * loss)).replace("\n", ",25%\n").replacen(
            "Loss,25%",
            &format!("{header},Share"),
            1,
        );
        costs(&with(renewal::study(), TableKind::Claims, &rows))
    };
    all_near(&claims("Loss", 4), &plain, 1e-9);
    all_near(&claims("Gross loss (100%)", 4), &plain, 1e-9);
    all_near(&claims("Net incurred", 1), &plain, 1e-9);
}

#[test]
fn the_command_line_takes_a_basis_for_each_table() {
    let folder = renewal::folder();
    let call = "burn large.csv --premiums years.csv --layer '2m xs 1m' --quota-share 50%";
    let net = folder.json(&format!("{call} --basis claims=net --basis premiums=net"));
    let in_layer: u32 = LOSSES.iter().map(|loss| (*loss).clamp(1000, 3000) - 1000).sum();
    near(of_layers(&net, "expected_loss")[0], 100.0 * f64::from(in_layer), 1e-9);
    near(number(&net["subject_premium"]), 9e6, 1e-12);
    folder.refuses(&format!("{call} --basis index=net"), 2, &["claims, profile or premiums"]);
    folder.refuses(&format!("{call} --basis claims=100% --cedant-share 0"), 1, &["share must be above 0%"]);
}
