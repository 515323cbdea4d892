//! The day up to which a listing runs, and the day of a profile.

use crate::support::renewal::{self, LOSSES, PROFILE, costs, premiums, priced, with};
use crate::support::*;
use firstloss::pricing::{Approach, Trend, TrendSource};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use jiff::civil::date;

fn dated(title: &str, more: &str) -> Study {
    let rows = LOSSES
        .iter()
        .zip((2016..2026).cycle())
        .zip(2..)
        .map(|((loss, year), day)| format!("{year}-05-{day:02},{loss}000\n"));
    with(renewal::study(), TableKind::Claims, &format!("{title}Date,Loss\n{}{more}", rows.collect::<String>()))
}

fn burnt(study: &Study) -> f64 {
    priced(study).layers[0].expected_loss(Approach::BurningCost).unwrap()
}

#[test]
fn a_listing_as_at_september_covers_three_quarters_of_its_last_year() {
    let whole = burnt(&dated("", ""));
    let mut typed = dated("", "");
    typed.pricing.experience.as_at = Some(date(2025, 9, 30));
    for study in [&typed, &dated("Large losses as at 30.09.2025\n", ""), &dated("Claims as of 30 September 2025\n", "")]
    {
        near(burnt(study), whole * 10.0 / 9.75, 1e-9);
    }
    // A premium that is itself for nine months needs no share.
    let to_date = with(typed, TableKind::Premiums, &premiums().replace("2025,9000000", "2025,6750000"));
    near(burnt(&to_date), whole * 10.0 / 9.75, 1e-9);
}

#[test]
fn a_january_claim_does_not_make_an_estimate_a_year_of_experience() {
    let table = premiums().replace("Premium\n", "Premium,Status\n").replace("000\n", "000,actual\n")
        + "2026,9900000,estimate\n";
    let [before, after] = ["", "2026-01-10,600000\n"].map(|more| with(dated("", more), TableKind::Premiums, &table));
    let runner = Immediate::default();
    let experience = steps::experience(&Analysis::new(&after, &runner)).unwrap();
    assert_eq!((experience.pricing_year, priced(&after).subject_premium), (2026, Some(9.9e6)));
    near(experience.mature_years() * experience.mean_premium(), 90e6 + 9.9e6 * 9.0 / 31.0 / 12.0, 1e-9);
    near(costs(&after)[0], costs(&before)[0], 0.02);
}

#[test]
fn a_profile_is_aged_to_the_middle_of_the_treaty_year() {
    let inflated = |profile: &str| {
        let mut study = with(renewal::study(), TableKind::Profile, profile);
        study.pricing.experience.claims_trend = Trend { source: TrendSource::Flat, rate: 0.21, ..Trend::default() };
        study
    };
    let mut typed = inflated("sum_insured,premium\n10m,9m\n");
    typed.pricing.portfolio.in_force = Some(date(2025, 12, 31));
    let titled = inflated("In force at 31.12.2025\nsum_insured,premium\n10m,9m\n");
    for study in [typed, titled] {
        all_near(&costs(&study), &costs(&inflated("sum_insured,premium\n11m,9m\n")), 1e-6);
    }
    assert_eq!(
        costs(&with(renewal::study(), TableKind::Profile, &format!("As at 31.12.2025\n{PROFILE}"))),
        costs(&renewal::study())
    );
}
