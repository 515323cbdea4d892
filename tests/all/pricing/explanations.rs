//! There is one exposure price, and steps that lead from it to ours.

use crate::support::renewal::{self, LOSSES, PROFILE_ALONE, UPDATED, listing, priced, study_of};
use crate::support::*;
use firstloss::exhibits::pricing;
use firstloss::pricing::Approach;
use firstloss::study::{Analysis, Immediate, Study};

#[test]
fn a_column_of_sums_insured_changes_no_price_and_the_profile_has_one() {
    let folder = renewal::folder();
    folder.write("sized.csv", listing(&LOSSES).replace("000\n", "000,18m\n").replace("Loss", "Loss,Sum insured"));
    for premiums in ["years.csv", ""] {
        let [plain, sized] = ["large.csv", "sized.csv"]
            .map(|claims| folder.json(&format!("price {claims} bands.csv {premiums} {}", renewal::FLAGS)));
        assert_eq!(of_layers(&plain, "expected_loss"), of_layers(&sized, "expected_loss"));
        for (layer, alone) in sized["layers"].as_array().unwrap().iter().zip(PROFILE_ALONE) {
            let exposure = number(&layer["methods"]["exposure"]["expected_loss"]);
            near(exposure, alone, 0.01);
            if !premiums.is_empty() {
                near(number(&layer["update"]["profile_alone"]), exposure, 1e-12);
            }
        }
    }
}

#[test]
fn the_steps_add_up_and_claims_of_like_sizes_change_only_the_number() {
    let steps = |study: &Study| {
        let exhibit = pricing::updated(&Analysis::new(study, &Immediate::default()), 0).unwrap();
        numbers_in(table(&exhibit, "Layer by layer"), 0)[..4].to_vec()
    };
    let [alone, for_number, for_sizes, price] = steps(&renewal::study())[..] else { panic!() };
    near(alone, PROFILE_ALONE[0], 0.01);
    near(price, UPDATED[0][0], 0.015);
    near(alone + for_number + for_sizes, price, 1e-12);
    // Twice the claims lift the level by most of that, and as many small ones leave it.
    let doubled = steps(&study_of(&[LOSSES, LOSSES].concat()));
    assert!((0.6..1.0).contains(&(doubled[1] / alone)) && doubled[2].abs() < 0.15 * doubled[3], "{doubled:?}");
    let small = steps(&study_of(&LOSSES.map(|loss| 500 + loss / 30)));
    assert!(small[1].abs() < 0.15 * alone && small[2] < -0.5 * alone, "{small:?}");
}

#[test]
fn a_price_outside_every_other_method_says_why() {
    let mut outside = 0;
    for losses in
        [&LOSSES[..12], &LOSSES[8..], &LOSSES[..], &[510, 520, 530, 540, 550, 560, 570, 580, 590, 9000, 9500, 9900]]
    {
        for layer in &priced(&study_of(losses)).layers {
            let price = layer.rating().price.expected_loss;
            let others = || {
                layer
                    .ratings
                    .iter()
                    .filter(|(approach, _)| **approach != Approach::Updated)
                    .map(|(_, other)| other.price.expected_loss)
            };
            let side = [
                (others().all(|other| price < 0.99 * other), "below"),
                (others().all(|other| price > 1.01 * other), "above"),
            ];
            for (_, side) in side.into_iter().filter(|(is_outside, _)| *is_outside) {
                says(layer.notes.text(), &[&format!("lies {side} every other method"), "all the evidence expects"]);
                outside += 1;
            }
        }
    }
    assert!(outside > 0);
}

#[test]
fn the_liability_sample_says_that_the_sizes_halve_its_price() {
    let study = Study::sample_liability();
    let summary = pricing::tower(&Analysis::new(&study, &Immediate::default()), 2).unwrap().summary.clone();
    says(summary, &["Their number", "their sizes take off"]);
}
