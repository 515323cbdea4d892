//! The house file, a study's copy of it, and the deal's review.

use crate::pricing::decision::{cover, straight};
use crate::support::renewal::{self, costs, with};
use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::import::{Slip, Source};
use firstloss::pricing::{Layer, QuoteUnit};
use firstloss::progress::Progress;
use firstloss::records::{Money, TableKind};
use firstloss::study::steps::{self, ReviewState};
use firstloss::study::{Analysis, ClassTerms, House, Immediate, Review, Status, Study};
use jiff::civil::date;

fn with_loadings(brokerage: f64, expenses: f64) -> House {
    let mut house = House::default();
    (house.terms.loadings.brokerage, house.terms.loadings.expenses) = (brokerage, expenses);
    house
}

#[test]
fn a_study_follows_the_house_only_when_told_and_only_where_it_has_no_word_of_its_own() {
    let (old, new) = (with_loadings(0.1, 0.03), with_loadings(0.15, 0.05));
    let mut study = renewal::study().adopting(&old);
    assert!(study.differences_from(&study.adopting(&old)).is_empty());
    study.pricing.rules.loadings.brokerage = 0.2;
    let adopted = study.adopting(&new);
    assert_eq!(study.differences_from(&adopted), ["loadings"]);
    let effect = steps::house_effect(&Analysis::new(&study, &Immediate::default()), &adopted).unwrap();
    assert_eq!(effect.expected_loss[0], effect.expected_loss[1]);
    near(effect.technical[1] / effect.technical[0], 0.77 / 0.75, 1e-9);
}

#[test]
fn a_slips_brokerage_does_not_follow_the_house_that_it_happens_to_equal() {
    let mut study = straight(2e6).adopting(&with_loadings(0.1, 0.05));
    let slip = Slip::of(&Source::from_bytes("slip.txt", "4m xs 1m\nBrokerage 10%"), &Progress::default()).unwrap();
    study.take_slip(&slip, QuoteUnit::Premium);
    let adopted = study.adopting(&with_loadings(0.2, 0.05));
    assert_eq!(renewal::priced(&adopted).layers[0].rating().price.income.costs.brokerage, 0.1);
}

#[test]
fn the_houses_classes_fill_in_what_the_user_leaves_open() {
    let mut house = House::default();
    let terms = ClassTerms { loss_ratio: Some(0.4), curve: Some(CurveSpec::swiss_re(0.0)) };
    house.terms.classes.insert("Saw mills".into(), terms);
    let mut study = with(Study::of_house(&house), TableKind::Profile, "class,sum_insured,premium\nSAW-MILLS,10m,5m\n");
    study.pricing.tower_mut().covers = vec![Layer { limit: 4e6, retention: 1e6 }.into()];
    near(costs(&study)[0], 0.4 * 5e6 * 0.4, 1e-6);
    study.pricing.portfolio.set_loss_ratio(0.7);
    near(costs(&study)[0], 0.7 * 5e6 * 0.4, 1e-6);
}

#[test]
fn the_houses_index_restates_an_account_without_one_and_leaves_its_year_alone() {
    let mut house = House::default();
    house.terms.indices.insert(String::new(), (2020..2031).map(|year| (year, 1.05_f64.powi(year.into()))).collect());
    let experience = |study: &Study| steps::experience(&Analysis::new(study, &Immediate::default())).unwrap();
    let study = renewal::study().adopting(&house);
    let restated = experience(&study);
    assert_eq!(restated.pricing_year, 2026);
    all_near(&[restated.years[0].claims_factor, restated.years[9].claims_factor], &[1.05_f64.powi(10), 1.05], 1e-9);
    says(restated.notes.text(), &["from 2020 to 2030", "carried on at its mean rate"]);
    let flat: String = (2016..2027).map(|year| format!("{year},100\n")).collect();
    assert_eq!(experience(&with(study, TableKind::Index, &format!("Year,Index\n{flat}"))).years[0].claims_factor, 1.0);
}

#[test]
fn the_houses_rates_serve_any_currency_of_a_study() {
    let mut house = House::default();
    house.terms.money = Money { currency: "EUR".into(), rates: [("USD".into(), 0.8), ("GBP".into(), 1.2)].into() };
    let premium = |study: &Study| {
        let runner = Immediate::default();
        let analysis = Analysis::new(study, &runner);
        (steps::currency(&analysis).unwrap(), steps::subject_premium(&analysis).unwrap().unwrap().round())
    };
    let one = with(Study::of_house(&house), TableKind::Profile, "currency,sum_insured,premium\nUSD,10m,5m\n");
    assert_eq!(premium(&one), ("USD".into(), 5e6));
    let mut two = with(one, TableKind::Profile, "currency,sum_insured,premium\nUSD,10m,5m\nGBP,10m,1m\n");
    assert_eq!(premium(&two), ("EUR".into(), 5.2e6));
    two.money.currency = "USD".into();
    assert_eq!(premium(&two), ("USD".into(), 6.5e6));
    two.money.rates.insert("GBP".into(), 2.0);
    assert_eq!(premium(&two), ("USD".into(), 7e6));
}

#[test]
fn the_command_line_takes_the_house_where_no_flag_speaks() {
    let folder = Folder::new();
    with_loadings(0.1, 0.1).save(&folder.path("house.json")).unwrap();
    folder.write("risk.csv", "sum_insured,premium\n10m,5m\n");
    let call = "price risk.csv --curve swissre:0 --loss-ratio 60% --layer '4m xs 1m' --quote 2m --sd-load 0 --house house.json";
    let json = folder.json(&format!("{call} --line 25% --cedant 'Ash Mutual' --save a.firstloss"));
    all_near(&["expected_loss", "technical_premium"].map(|key| number(&json["layers"][0][key])), &[1.2e6, 1.5e6], 1e-6);
    let ours = ["premium", "expected_loss", "profit"].map(|key| number(&json["our_line"][key]));
    all_near(&ours, &[500e3, 300e3, 100e3], 1e-6);
    near(of_layers(&folder.json(&format!("{call} --brokerage 0")), "technical_premium")[0], 1.2e6 / 0.9, 1e-6);
    std::fs::remove_file(folder.path("house.json")).unwrap();
    near(of_layers(&folder.json("run a.firstloss")["towers"][0], "technical_premium")[0], 1.5e6, 1e-6);
    folder.refuses(call, 1, &["There is no file house.json"]);
    folder.write(
        "house.json",
        r#"{"format": "firstloss-house", "version": 1, "content": {"terms": {"loadings": {"brokerage": 10}}}}"#,
    );
    folder.refuses(call, 1, &["house.json cannot be used", "less than 100%"]);
}

#[test]
fn two_people_may_change_different_parts_of_one_house() {
    let known = House::default();
    let (ours, mut theirs) = (with_loadings(0.1, 0.0), House::default());
    theirs.terms.money.currency = "EUR".into();
    let both = theirs.with_changes(&known, &ours);
    assert_eq!((both.terms.loadings.brokerage, both.terms.money.currency.as_str()), (0.1, "EUR"));
    assert!(theirs.clashes(&known, &ours).is_empty());
    assert_eq!(with_loadings(0.2, 0.0).clashes(&known, &ours), ["the loadings"]);
}

#[test]
fn the_fixtures_of_the_house_and_of_a_deal_open_whole() {
    let path = |name: &str| format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
    let source = Source::from_path(path("house-1.json").as_ref()).unwrap();
    let (house, folder) = (House::read(&source).unwrap(), Folder::new());
    house.save(&folder.path("again.json")).unwrap();
    let content = |bytes: &[u8]| serde_json::from_slice::<serde_json::Value>(bytes).unwrap()["content"].take();
    assert_eq!(content(&std::fs::read(folder.path("again.json")).unwrap()), content(&source.bytes));

    let study = Study::read(&Source::from_path(path("deal-3.firstloss").as_ref()).unwrap()).unwrap();
    assert_eq!((study.deal.status, study.pricing.tower().covers[0].line.written), (Status::Bound, Some(0.2)));
    assert!(study.differences_from(&study.adopting(&house)).is_empty());
    // This is the price that it was saved with.
    near(costs(&study)[0], 1_806_366.0, 1e-6);
}

fn review(study: &Study) -> ReviewState {
    steps::review(&Analysis::new(study, &Immediate::default())).unwrap()
}

#[test]
fn a_review_lapses_when_an_input_changes_and_only_then() {
    let mut study = Study::sample_renewal();
    let inputs = study.inputs_alone().fingerprint();
    study.deal.review = Some(Review { by: "A reviewer".into(), on: date(2026, 12, 1), inputs });
    let holds_after = |change: fn(&mut Study)| {
        let mut changed = study.clone();
        change(&mut changed);
        matches!(review(&changed), ReviewState::Holds(_))
    };
    assert!(holds_after(|study| {
        (study.deal.status, study.curves.logarithmic, cover(study).line.signed) = (Status::Bound, true, Some(0.1));
    }));
    assert!(holds_after(|study| {
        let folder = Folder::new();
        study.save(&folder.path("a.firstloss")).unwrap();
        *study = folder.study("a.firstloss");
    }));
    assert!(holds_after(
        |study| *study = steps::copy_to_share(&Analysis::new(study, &Immediate::default()), false).unwrap()
    ));
    assert!(!holds_after(|study| study.pricing.portfolio.set_loss_ratio(0.7)));
    assert!(!holds_after(|study| cover(study).line.written = Some(0.1)));
    assert!(!holds_after(|study| cover(study).set_quote(None)));
    assert!(!holds_after(|study| study.deal.expiry = Some(date(2027, 6, 30))));
    assert!(!holds_after(|study| *study = with(study.clone(), TableKind::Premiums, &renewal::premiums())));
}

#[test]
fn a_renewal_keeps_the_deals_names_and_starts_its_period_and_its_status_anew() {
    let mut study = straight(2e6);
    (study.deal.cedant, study.deal.priced_by) = ("Ash Mutual".into(), "A pricer".into());
    (study.deal.inception, study.deal.status) = (Some(date(2027, 3, 1)), Status::Bound);
    assert_eq!(study.deal.period().unwrap(), "2027-03-01 to 2028-02-29");
    cover(&mut study).set_firm_order(crate::pricing::decision::premium(1.8e6));
    cover(&mut study).line.signed = Some(0.1);
    let mut renewed = study.renewed(None);
    let deal = renewed.deal.clone();
    assert_eq!((deal.inception, deal.status, deal.priced_by.as_str()), (Some(date(2028, 3, 1)), Status::Quoted, ""));
    assert_eq!(renewed.renewal.expiring.covers[0].quote.unwrap().value, 1.8e6);
    assert_eq!((cover(&mut renewed).current_price(), cover(&mut renewed).line.written), (None, Some(0.1)));
}
