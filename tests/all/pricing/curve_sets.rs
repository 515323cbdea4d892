//! Curve sets: how they are fitted and stored, and how they price a profile.

use crate::support::claims;
use crate::support::renewal::{self, with};
use crate::support::*;
use firstloss::curves::{CurveSet, ExposureCurve, Mbbefd, Member, SetSource, SizedCurve};
use firstloss::error::Error;
use firstloss::exhibits::curves::{self, CurvesInView};
use firstloss::fitting::set_retentions;
use firstloss::import::Source;
use firstloss::pricing::{Approach, Layer};
use firstloss::records::TableKind;
use firstloss::study::steps::CurveEffect;
use firstloss::study::{Analysis, Immediate, PricingCurve, Study, steps};
use jiff::civil::date;
use std::sync::Arc;

const PROFILE: &str = "class,sum_insured,premium\nHomes,1000000,100000\nmills,2000000,200000\nShops,4000000,300000\n";

fn above(c: f64, d: f64) -> f64 {
    Mbbefd::swiss_re(c).unwrap().share_above(d)
}

/// A member on Swiss Re's curves, from pairs of a sum insured and a c. Each error is this part of its share.
fn member(name: &str, curves: &[(f64, f64)], error: f64) -> Member {
    let sized = |&(sum_insured, c): &(f64, f64)| {
        let shares_above: Vec<f64> = set_retentions().iter().map(|d| above(c, *d)).collect();
        SizedCurve { sum_insured, errors: shares_above.iter().map(|share| error * share).collect(), shares_above }
    };
    Member {
        name: name.into(),
        classes: Vec::new(),
        claims: 500,
        model: "Typed".into(),
        warnings: Vec::new(),
        curves: curves.iter().map(sized).collect(),
    }
}

fn set_of(members: Vec<Member>) -> CurveSet {
    let source = SetSource {
        file: "fire.csv".into(),
        fitted_to: None,
        made_on: date(2026, 3, 1),
        years: None,
        currency: String::new(),
    };
    CurveSet { name: "Fire".into(), source, retentions: set_retentions(), members }
}

pub fn typed_set() -> CurveSet {
    set_of(vec![
        member("All classes", &[(1e6, 3.0), (16e6, 5.0)], 0.1),
        member("Homes", &[(1.0, 1.5)], 0.1),
        member("Mills", &[(1e5, 2.0), (1e6, 4.0)], 0.1),
    ])
}

fn on_set(mut study: Study, set: CurveSet) -> Study {
    study.price_with_set(set.into());
    study
}

fn profile() -> Study {
    let mut study = with(Study::default(), TableKind::Profile, PROFILE);
    study.pricing.tower_mut().covers = vec![Layer { limit: 4e6, retention: 400e3 }.into()];
    study
}

/// Homes have one curve, mills lie beyond their largest size, and shops halfway between two curves of all classes.
fn expected_loss() -> f64 {
    0.65 * (100e3 * above(1.5, 0.4) + 200e3 * above(4.0, 0.2) + 300e3 * above(3.0, 0.1).midpoint(above(5.0, 0.1)))
}

#[test]
fn each_risk_gets_the_curve_of_its_class_and_its_size_and_the_table_says_which() {
    let (study, runner) = (on_set(profile(), typed_set()), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    near(renewal::costs(&study)[0], expected_loss(), 1e-6);
    let interval = renewal::priced(&study).layers[0].exposure.as_ref().unwrap().interval.unwrap();
    near(interval.standard_error, 0.1 * expected_loss(), 1e-6);
    let exhibit =
        curves::library(&analysis, &CurvesInView { set: study.curve_set.clone(), ..CurvesInView::default() }).unwrap();
    assert_eq!(figures(&exhibit), [500.0, 2.0]);
    let bands = table(&exhibit, "Curves of the bands");
    all_near(&numbers_in(bands, row_of(bands, "Mills")), &[2e6, 4.0, above(4.0, 0.1), 130e3], 1e-3);
    assert_eq!((row_of(bands, "Beyond the sizes fitted"), row_of(bands, "All classes")), (1, 2));
    let tower = firstloss::exhibits::pricing::tower(&analysis, 0).unwrap();
    says(tower.notes.text(), &["33% of the expected loss is on risks beyond", "has no curves for Shops"]);
}

#[test]
fn a_set_in_another_currency_needs_a_rate_and_then_gives_the_same_price() {
    let mut set = typed_set();
    set.source.currency = "SEK".into();
    set.members.iter_mut().flat_map(|member| &mut member.curves).for_each(|curve| curve.sum_insured *= 10.0);
    let mut study = on_set(profile(), set);
    study.money.currency = "EUR".into();
    let refusal = steps::priced_tower(&Analysis::new(&study, &Immediate::default())).err().unwrap();
    says(Error::from(refusal), &["in SEK, with no rate to EUR"]);
    study.money.rates.insert("SEK".into(), 0.1);
    near(renewal::costs(&study)[0], expected_loss(), 1e-6);
}

#[test]
fn a_set_is_the_prior_of_the_update_and_its_error_widens_that() {
    let flat = |c: f64, error: f64| on_set(renewal::study(), set_of(vec![member("All classes", &[(1.0, c)], error)]));
    // A set of one certain Swiss Re curve is that curve, whose updated prices were worked out apart.
    all_near(&renewal::costs(&flat(3.0, 0.0)), &renewal::UPDATED.map(|layer| layer[0]), 0.025);
    let deviation = |study: &Study| {
        steps::updated_exposure(&Analysis::new(study, &Immediate::default())).unwrap().priors.c_deviation()
    };
    // A tenth more of the loss above each retention takes c from 3 to 2.6.
    assert!(deviation(&flat(3.0, 0.0)) == 1.0 && (1.05..1.12).contains(&deviation(&flat(3.0, 0.1))));
    let by_size = on_set(renewal::study(), set_of(vec![member("All classes", &[(1e6, 2.0), (2e6, 6.0)], 0.0)]));
    let updated = steps::updated_exposure(&Analysis::new(&by_size, &Immediate::default())).unwrap();
    assert!((4.5..5.6).contains(&updated.starting_c()) && renewal::costs(&by_size)[2] < renewal::UPDATED[2][0]);
}

#[test]
fn a_set_or_a_fit_from_the_studys_own_claims_moves_no_updated_price_and_says_why() {
    let mut set = typed_set();
    set.source.fitted_to = renewal::study().digest_of_claims();
    let mut study = on_set(renewal::study(), set);
    all_near(&renewal::costs(&study), &renewal::UPDATED.map(|layer| layer[0]), 0.025);
    let effect = |study: &Study| steps::curve_effect(&Analysis::new(study, &Immediate::default())).unwrap();
    let CurveEffect::Beside { selected: Approach::Updated, starting: Some(starting), expected_loss, .. } =
        effect(&study)
    else {
        panic!("the set is said to price")
    };
    assert_eq!(starting, "Swiss Re c = 3");
    near(expected_loss, renewal::UPDATED.iter().map(|layer| layer[0]).sum(), 0.025);
    study.curves.pricing_curve = PricingCurve::Library("Y4".into());
    assert!(matches!(effect(&study), CurveEffect::Prices(_)));
    study.remove_source(TableKind::Profile.into());
    assert_eq!(effect(&study), CurveEffect::NoProfile);
}

#[test]
fn a_fitted_set_recovers_each_class_and_pools_the_thin_ones() {
    let c = |class: &str, ln_size: f64| 0.3 * ln_size + if class == "Homes" { 2.0 } else { 3.5 };
    let mut all = claims::claims(9000, 9, &["Homes", "Mills"], c);
    all.extend(claims::claims(40, 10, &["Kiosks", "Barns"], c));
    let study = claims::study(&all);
    let steps::FittedSet { set, notes } =
        steps::fitted_set(&Analysis::new(&study, &Immediate::default()), date(2026, 3, 1)).unwrap();
    let members: Vec<_> = set.members.iter().map(|member| (member.name.as_str(), member.claims)).collect();
    assert_eq!(members, [("All classes", 9040), ("Homes", 4500), ("Mills", 4500)]);
    says(notes.text(), &["serve Kiosks and Barns"]);
    assert_eq!(set.source.years.map(<(f64, f64)>::from), Some((2016.0, 2025.0)));
    let mut priced = on_set(profile(), set);
    priced.sources.insert(TableKind::Profile, Source::from_bytes("bands.csv", PROFILE.replace("Shops", "Mills")));
    let truth = [(1e6, 100e3, "Homes"), (2e6, 200e3, "Mills"), (4e6, 300e3, "Mills")].map(
        |(size, premium, class): (f64, f64, &str)| 0.65 * premium * above(c(class, (size / 1e6).ln()), 400e3 / size),
    );
    near(renewal::costs(&priced)[0], truth.iter().sum(), 0.05);
}

#[test]
fn a_set_is_one_file_that_prices_in_a_study_and_on_the_command_line() {
    let folder = Folder::new();
    typed_set().save(&folder.path("fire.json")).unwrap();
    folder.write("bands.csv", PROFILE);
    for command in ["rate", "price"] {
        let found =
            folder.json(&format!("{command} bands.csv --curve fire.json --loss-ratio 65% --layer '4m xs 400k'"));
        near(of_layers(&found, "expected_loss")[0], expected_loss(), 1e-6);
    }
    folder.refuses("curve fire.json", 1, &["is a set of curves"]);
    on_set(profile(), typed_set()).save(&folder.path("deal.firstloss")).unwrap();
    near(renewal::costs(&folder.study("deal.firstloss"))[0], expected_loss(), 1e-6);
    type Damage = fn(&mut CurveSet);
    let damages: [(Damage, &str); 4] = [
        (|set| set.members.clear(), "has no curves"),
        (
            |set| set.members[2].curves.reverse(),
            "Mills, in the set Fire: It needs curves at positive sums insured that rise",
        ),
        (|set| set.members[0].curves[0].shares_above.truncate(3), "one share and one error for each retention"),
        (|set| set.members[1].curves[0].shares_above[50] = 0.9, "The curve falls"),
    ];
    for (damage, cause) in damages {
        let mut set = typed_set();
        damage(&mut set);
        set.save(&folder.path("torn.json")).unwrap();
        folder.refuses(
            "rate bands.csv --curve torn.json --loss-ratio 65% --layer '4m xs 400k'",
            1,
            &["torn.json is damaged", cause],
        );
    }
}

#[test]
fn the_fixture_of_version_1_keeps_its_price() {
    let set = CurveSet::read(&Source::from_bytes(
        "curve-set-1.json",
        include_bytes!("../../fixtures/curve-set-1.json").to_vec(),
    ))
    .unwrap();
    // Homes are among its dwellings. Mills lie at the first size of all classes, and shops halfway to the second.
    near(
        renewal::costs(&on_set(profile(), Arc::unwrap_or_clone(set)))[0],
        0.65 * (100e3 * 0.5 + 200e3 * 0.4 + 300e3 * 0.5),
        1e-9,
    );
}
