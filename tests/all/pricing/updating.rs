//! Updated exposure, against an independent computation and its own invariants.

use crate::support::renewal::*;
use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::pricing::{Approach, ClaimModel, Layer, Sureness};
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use proptest::prelude::*;

fn width(study: &Study, layer: usize) -> f64 {
    let range = priced(study).layers[layer].rating().loss_range().unwrap();
    range.upper / range.lower
}

#[track_caller]
fn alike(found: &Study, expected: &Study, factor: f64, relative: f64) {
    costs(found).into_iter().zip(costs(expected)).for_each(|(found, cost)| near(found, factor * cost, relative));
}

#[test]
fn prices_and_ranges_match_an_independent_computation() {
    // That computation puts each claim whole in its cell.
    let mut study = study();
    study.pricing.experience.weighs_unknowns = false;
    for (layer, [cost, lower, upper]) in priced(&study).layers.iter().zip(UPDATED) {
        let range = layer.rating().loss_range().unwrap();
        assert_eq!(layer.selected, Approach::Updated);
        near(layer.rating().price.expected_loss, cost, 0.01);
        near(range.lower, lower, 0.03);
        near(range.upper, upper, 0.015);
    }
}

#[test]
fn the_explanation_matches_an_independent_computation() {
    let (study, runner) = (study(), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let (updated, methods) = (steps::updated_exposure(&analysis).unwrap(), steps::methods(&analysis, None).unwrap());
    near(updated.claims_expected_before(), 25.281, 0.005);
    near(updated.unknowns_after().level, 0.9493, 0.005);
    near(updated.listing.observed_count(2e6), 6.0 / 10.0, 1e-12);
    let expected = [(0.775, 1_374_827.0, 1_177_037.0), (0.746, 775_314.0, 608_988.0), (0.727, 204_172.0, 143_538.0)];
    for (place, (share, total_loss, clean_year)) in expected.into_iter().enumerate() {
        let explanation = methods
            .basis
            .explain(&steps::priced_tower(&analysis).unwrap().layers[place], &Progress::default())
            .unwrap()
            .unwrap();
        near(explanation.steps.profile_alone, PROFILE_ALONE[place], 0.01);
        within(explanation.share_decided.unwrap(), share, 0.01);
        near(explanation.with_total_loss.unwrap(), total_loss, 0.015);
        near(explanation.with_clean_year.unwrap(), clean_year, 0.015);
    }
}

#[test]
fn no_claim_at_all_is_evidence() {
    let mut study = study();
    study.sources.remove(&TableKind::Claims);
    study.pricing.experience.no_claims = true;
    costs(&study).into_iter().zip([44_882.0, 22_186.0, 5_149.0]).for_each(|(found, cost)| near(found, cost, 0.015));
}

#[test]
fn surer_priors_narrow_the_range_and_hold_the_price_nearer_the_profile() {
    let few: Vec<u32> = LOSSES.into_iter().step_by(2).collect();
    let [very, fairly, unsure] = [Sureness::Very, Sureness::Fairly, Sureness::Unsure].map(|sureness| {
        let mut study = study_of(&few);
        (study.pricing.rules.priors.curve, study.pricing.rules.priors.loss_ratio) = (sureness, sureness);
        study
    });
    assert!(width(&very, 2) < width(&fairly, 2) && width(&fairly, 2) < width(&unsure, 2));
    assert!(PROFILE_ALONE[0] > costs(&very)[0] && costs(&very)[0] > costs(&fairly)[0]);
}

#[test]
fn a_loss_ratio_ten_times_too_low_is_overruled_and_named() {
    let mut study = study();
    study.pricing.portfolio.loss_ratio = Some(0.065);
    let range = priced(&study).layers[0].rating().loss_range().unwrap();
    let burning_cost = LOSSES.iter().map(|loss| LAYERS[0].pays(1e3 * f64::from(*loss))).sum::<f64>() / 10.0;
    assert!(range.lower < burning_cost && burning_cost < range.upper, "{range}");
    says(steps::updated_exposure(&Analysis::new(&study, &Immediate::default())).unwrap().notes.text(), &["overruled"]);
}

#[test]
fn claims_beyond_the_profile_are_a_conflict_and_widen_the_range() {
    let mut study = study_of(&[&LOSSES[..], &[45_000, 60_000, 70_000]].concat());
    study.pricing.tower_mut().covers = vec![Layer { limit: 30e6, retention: 15e6 }.into()];
    let layer = &priced(&study).layers[0];
    says(layer.all_notes().next().unwrap(), &["one account"]);
    assert!(layer.rating().loss_range().unwrap().upper >= 3.0 * 30e6 / 10.0 - 1.0);
}

#[test]
fn a_bands_own_curve_centres_the_prior() {
    let own_curves: String =
        PROFILE.lines().zip(["Curve", "5", "5", "5", "5"]).map(|(row, curve)| format!("{row},{curve}\n")).collect();
    let mut chosen = study();
    chosen.curves.own = CurveSpec::swiss_re(5.0);
    let [own, chosen] = [with(study(), TableKind::Profile, &own_curves), chosen]
        .map(|study| steps::updated_exposure(&Analysis::new(&study, &Immediate::default())).unwrap());
    near(own.starting_c(), 5.0, 1e-3);
    near(own.profile_alone.layer_loss(LAYERS[1]), chosen.profile_alone.layer_loss(LAYERS[1]), 1e-3);
}

#[test]
fn policy_terms_act_on_the_prior_as_in_exposure_rating() {
    let profile = "Sum insured,Premium,Deductible,Policy limit,Share\n2m,3m,50k,2m,100%\n12m,4m,250k,9m,60%\n\
                   60m,2m,1m,30m,50%\n";
    let mut study = with(study(), TableKind::Profile, profile);
    study.curves.own = CurveSpec::swiss_re(3.0);
    let updated = steps::updated_exposure(&Analysis::new(&study, &Immediate::default())).unwrap();
    for layer in &priced(&study).layers {
        near(
            updated.profile_alone.layer_loss(layer.cover.layer),
            layer.expected_loss(Approach::Exposure).unwrap(),
            0.005,
        );
    }
    near(updated.largest(), 15e6, 1e-9);
}

#[test]
fn doubt_about_the_level_makes_the_annual_loss_wider_than_poissons() {
    let study = study();
    let updated = steps::updated_exposure(&Analysis::new(&study, &Immediate::default())).unwrap();
    let edges: Vec<f64> = (0..=400).map(|step| 1e6 + 5e3 * f64::from(step)).collect();
    let poisson: f64 =
        updated.slices(&edges).iter().zip(&edges).map(|(slice, from)| 2.0 * (from + 2.5e3 - 1e6) * slice).sum();
    // The range's ends give the standard deviation of the expected loss, roughly.
    let doubt = (UPDATED[0][2] - UPDATED[0][1]) / 3.92;
    near(priced(&study).layers[0].rating().price.standard_deviation.powi(2) - poisson, doubt * doubt, 0.1);
}

#[test]
fn an_old_study_keeps_the_blend_until_it_adopts_the_update() {
    let new = study();
    let mut old = Study { sources: new.sources.clone(), ..Study::of_first_release() };
    (old.pricing.portfolio, old.pricing.towers) = (new.pricing.portfolio.clone(), new.pricing.towers.clone());
    old.pricing.experience.reporting_threshold = Some(500e3);
    let layer = &priced(&old).layers[0];
    assert_eq!(layer.selected, Approach::Blend);
    near(layer.expected_loss(Approach::Updated).unwrap(), UPDATED[0][0], 0.01);
    old.adopt_new_methods();
    alike(&old, &new, 1.0, 1e-12);
}

#[test]
fn twice_the_subject_premium_costs_twice_as_much() {
    let mut doubled = study();
    doubled.pricing.subject_premium = Some(18e6);
    alike(&doubled, &study(), 2.0, 1e-6);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn layers_add_up_and_the_range_holds_the_price(
        losses in prop::collection::vec(501..15_000_u32, 10..60),
        split in 1.1e6..19e6,
    ) {
        let mut study = study_of(&losses);
        let layers = [Layer::between(1e6, split), Layer::between(split, 20e6), Layer::between(1e6, 20e6)];
        study.pricing.tower_mut().covers = layers.map(Into::into).into();
        let costs = costs(&study);
        near(costs[0] + costs[1], costs[2], 1e-6);
        for (layer, cost) in priced(&study).layers.iter().zip(costs) {
            let range = layer.rating().loss_range().unwrap();
            prop_assert!(range.lower <= cost && cost <= range.upper);
        }
    }

    #[test]
    fn one_more_claim_through_a_layer_makes_it_dearer(losses in prop::collection::vec(501..6_000_u32, 10..60)) {
        let more = [&losses[..], &[9_000]].concat();
        prop_assert!(costs(&study_of(&more))[1] > costs(&study_of(&losses))[1]);
    }
}
