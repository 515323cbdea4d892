//! The rate change, why our price moved, and what changed in the data.

use crate::app::renewal::{figure, window_with};
use crate::support::driver::Window;
use crate::support::renewal;
use crate::support::*;
use firstloss::exhibits::renewal as exhibits;
use firstloss::import::Source;
use firstloss::pricing::{Cause, Cover, Layer, Quote, QuoteUnit};
use firstloss::records::{Role, TableKind};
use firstloss::study::{Analysis, Immediate, Study, steps};
use serde_json::Value;

fn steps(found: &Value, keys: &[&str]) -> f64 {
    keys.iter().map(|key| number(&found["steps"][key])).sum()
}

const EXPOSURE: [&str; 3] = ["profile", "volume", "inflation"];

/// Computed apart, after Lloyd's categories. This year's profile has 5% of inflation in it.
#[test]
fn a_treaty_whose_layer_wording_and_profile_all_change() {
    let folder = Folder::new();
    folder.write("old.csv", "sum_insured,premium\n500k,5m\n2m,4m\n5m,2m\n");
    folder.write("new.csv", "sum_insured,premium\n525k,4.725m\n2.1m,4.725m\n5.25m,3.15m\n");
    // Last year's own model plays no part.
    folder
        .json("price old.csv --curve swissre:5 --loss-ratio 90% --layer '2m xs 1m' --quote 1.2m --save old.firstloss");
    for inflation in ["0", "5%"] {
        folder.json(&format!("price new.csv --curve swissre:3 --loss-ratio 60% --layer '1.75m xs 1.25m' --quote 1.25m --claims-inflation {inflation} --premium-inflation {inflation} --save new.firstloss"));
        let found = folder.json("renewal old.firstloss new.firstloss --change-of-cover -3%");
        for part in [&found["layers"][0], &found["tower"]] {
            near(number(&part["rate_change"]), 0.020_617_782_649_165, 1e-7);
            near(number(&part["premium_change"]), 0.041_666_666_666_667, 1e-9);
            let parts =
                [steps(part, &["layer"]), steps(part, &["cover"]), steps(part, &EXPOSURE), steps(part, &["pure_rate"])];
            all_near(&parts, &[-299_052.556_757, -27_028.423_297, 350_829.383_669, 25_251.596_386], 1e-7);
        }
    }
}

/// On a straight curve, a layer's expected loss is its share of the risk: 600, 510, 535.5 and 642.6.
#[test]
fn the_plain_example_gross_and_net_of_brokerage() {
    let folder = Folder::new();
    folder.write("line.csv", "retention,retained_share\n0,0\n1,1\n");
    folder.write("b.csv", "sum_insured,premium\n1000,2000\n");
    let price = "price b.csv --curve line.csv --loss-ratio 50%";
    folder.json(&format!("{price} --layer '600 xs 100' --quote 1000 --brokerage 10% --save old.firstloss"));
    folder.json(&format!(
        "{price} --layer '510 xs 190' --quote 1100 --brokerage 12.5% --subject-premium 2400 --save new.firstloss"
    ));
    let tower = &folder.json("renewal old.firstloss new.firstloss --change-of-cover 5%")["tower"];
    all_near(
        &["layer", "cover", "volume", "pure_rate"].map(|key| steps(tower, &[key])),
        &[-150.0, 42.5, 178.5, 29.0],
        1e-9,
    );
    near(number(&tower["rate_change"]), 0.027_077_497_665_732_9, 1e-9);
    near(number(&tower["net_rate_change"]), -0.001_452_432_824_981_98, 1e-7);
}

#[test]
fn reinstatement_premiums_count_and_a_new_layer_has_no_rate_change() {
    let folder = Folder::new();
    let price = "price profile.csv --curve Y3";
    let old = folder.json(&format!(
        "{price} --layer '3m xs 2m' --layer '5m xs 5m' --reinstatements 100% --quote 3m --quote 1m --save old.firstloss"
    ));
    let new = folder.json(&format!("{price} --layer '5m xs 5m' --layer '10m xs 10m' --reinstatements 50%,50% --quote 1.5m --quote 1m --save new.firstloss"));
    let found = folder.json("renewal old.firstloss new.firstloss");
    let adequacy = |layer: &Value, quote: f64| quote / number(&layer["pure_premium"]);
    let expected = adequacy(&new["layers"][0], 1.5e6) / adequacy(&old["layers"][1], 1e6) - 1.0;
    near(number(&found["layers"][0]["rate_change"]), expected, 1e-6);
    near(number(&found["tower"]["rate_change"]), expected, 1e-6);
    near(number(&found["tower"]["premium_change"]), 2.5 / 4.0 - 1.0, 1e-12);
    assert!(found["layers"][1]["rate_change"].is_null());
    says(&found["notes"], &["10m xs 10m has no rate change: it is new", "No layer renews 3m xs 2m"]);
}

#[test]
fn the_same_cover_at_the_same_price_has_no_rate_change_when_merged_or_split() {
    let folder = Folder::new();
    let price = "price profile.csv --curve Y3";
    folder.json(&format!("{price} --layer '3m xs 2m' --layer '5m xs 5m' --quote 3m --quote 1m --save two.firstloss"));
    folder.json(&format!("{price} --layer '8m xs 2m' --quote 4m --save one.firstloss"));
    for studies in ["two.firstloss one.firstloss", "one.firstloss two.firstloss"] {
        let tower = &folder.json(&format!("renewal {studies}"))["tower"];
        near(1.0 + number(&tower["rate_change"]), 1.0, 1e-9);
        near(steps(tower, &["expiring"]), 4e6, 1e-9);
    }
}

fn quoted(layer: Layer, unit: QuoteUnit, value: f64) -> Cover {
    Cover { quote: Some(Quote { unit, value }), ..layer.into() }
}

#[test]
fn typed_terms_feel_the_leverage_of_inflation_on_a_pareto() {
    let mut study = Study::default();
    let layer = Layer { limit: 4e6, retention: 1e6 };
    study.pricing.frequency.typed = true;
    study.pricing.subject_premium = Some(11e6);
    study.pricing.experience.claims_trend.rate = 0.1;
    study.pricing.experience.premium_trend.rate = 0.1;
    study.pricing.tower_mut().covers = vec![quoted(layer, QuoteUnit::Rate, 0.2)];
    study.renewal.expiring.covers = vec![quoted(layer, QuoteUnit::Rate, 0.2)];
    let renewal = |study: &Study| steps::rate_change(&Analysis::new(study, &Immediate::default()));
    says(firstloss::error::Error::from(renewal(&study).unwrap_err()), &["expiring subject premium"]);
    study.renewal.expiring.subject_premium = Some(10e6);
    // The premium grows by 1.1, and the layer's cost by 1.1^α.
    near(renewal(&study).unwrap().tower.unwrap().rate_change(), 1.1f64.powf(1.0 - 1.5) - 1.0, 1e-9);
}

fn account() -> Study {
    let mut study = renewal::study();
    for cover in &mut study.pricing.tower_mut().covers {
        cover.quote = Some(Quote { unit: QuoteUnit::RateOnLine, value: 0.2 });
    }
    study
}

#[test]
fn each_change_alone_falls_to_its_own_cause() {
    let old = account();
    let with_claims = |study: &mut Study, text: String| {
        study.put_source(TableKind::Claims.into(), Source::from_bytes("large.csv", text))
    };
    let listing = String::from_utf8(old.sources[&TableKind::Claims].bytes.to_vec()).unwrap();
    let first = listing.lines().nth(1).unwrap().to_owned();
    let (year, loss) = first.rsplit_once(',').unwrap();
    let moved = format!("{year},{}", 1.4 * loss.parse::<f64>().unwrap());
    type Change<'a> = &'a dyn Fn(&mut Study);
    let changes: [(Cause, Change); 5] = [
        (Cause::Layer, &|study| study.pricing.tower_mut().move_edge(1e6, 1.2e6, 1.0)),
        (Cause::Exposure, &|study| study.pricing.subject_premium = Some(12e6)),
        (Cause::NewClaims, &|study| with_claims(study, format!("{listing}{year},7000000\n"))),
        (Cause::OldClaims, &|study| with_claims(study, listing.replacen(&first, &moved, 1))),
        (Cause::Assumptions, &|study| study.pricing.portfolio.loss_ratio = Some(0.8)),
    ];
    for (cause, change) in changes {
        let mut study = old.clone();
        study.hold_last_year(&old);
        change(&mut study);
        let technical = |study: &Study| renewal::priced(study).total(|price| price.premium.technical);
        let whole = technical(&study) - technical(&old);
        assert!(whole.abs() > 1000.0, "{cause}");
        for (step, amounts) in &steps::price_change(&Analysis::new(&study, &Immediate::default())).unwrap().changes {
            within(amounts.iter().sum(), if *step == cause { whole } else { 0.0 }, 1e-3);
        }
    }
}

#[test]
fn a_year_of_inflation_is_its_own_cause() {
    let mut old = account();
    old.pricing.experience.claims_trend.rate = 0.05;
    let pricing_year = steps::pricing_year(&Analysis::new(&old, &Immediate::default())).unwrap();
    let study = old.renewed(pricing_year);
    assert_eq!(study.pricing.experience.pricing_year, pricing_year.map(|year| year + 1));
    let exhibit = exhibits::price_change(&Analysis::new(&study, &Immediate::default()), None).unwrap();
    let [then, now] = [&old, &study].map(|study| renewal::priced(study).total(|price| price.premium.technical));
    all_near(&figures(&exhibit), &[then, now, now / then - 1.0], 1e-9);
    all_near(&numbers_in(table(&exhibit, "Our price"), 3), &[then, 0.0, 0.0, now - then, 0.0, 0.0, 0.0, now], 1e-9);
}

#[test]
fn the_same_risk_at_a_tenth_more_is_a_tenth_more_rate() {
    let old = account();
    let mut study = old.clone();
    study.hold_last_year(&old);
    study.pricing.tower_mut().covers.iter_mut().flat_map(|cover| &mut cover.quote).for_each(|quote| quote.value *= 1.1);
    let exhibit = exhibits::rate_change(&Analysis::new(&study, &Immediate::default()), Some(0)).unwrap();
    all_near(&figures(&exhibit), &[0.1, 0.1, 400e3], 1e-9);
    all_near(&numbers_in(table(&exhibit, "Rate change"), 0), &[400e3, 400e3, 440e3, 0.1, 0.1, 0.1], 1e-9);
    all_near(&numbers_in(table(&exhibit, "Steps"), 0), &[400e3, 0.0, 0.0, 0.0, 0.0, 0.0, 40e3, 440e3], 1e-9);
}

#[test]
fn the_sample_shows_what_its_generator_changed_and_is_saved_whole() {
    let folder = Folder::new();
    let sample = Study::sample_renewal();
    sample.save(&folder.path("s.firstloss")).unwrap();
    let study = Study::read(&Source::from_path(&folder.path("s.firstloss")).unwrap()).unwrap();
    assert_eq!(study.fingerprint(), sample.fingerprint());
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let claims = steps::table(&analysis, TableKind::Claims).unwrap();
    let of_last_year = (0..claims.records.len()).filter(|row| claims.records.year(*row) == Some(2025)).count();
    let exhibit = exhibits::data_changes(&analysis).unwrap();
    assert_eq!(figures(&exhibit)[..4], [of_last_year as f64 + 1.0, 2.0, 1.0, 1.0]);
    let changed = table(&exhibit, "Claims");
    assert_eq!(numbers_in(changed, row_of(changed, "vanished")), [640e3, -640e3]);
    near(numbers_in(table(&exhibit, "Premiums"), 8)[3], 1.0 / 0.96 - 1.0, 1e-4);
    near(numbers_in(table(&exhibit, "Profiles"), 4)[2], 1.04 * 1.03 - 1.0, 1e-4);
}

#[test]
fn renewing_keeps_the_tower_and_the_users_choice_of_column() {
    let folder = Folder::new();
    folder.write("old.csv", "Year,Incurred,Our share\n2021,900,450\n2022,800,400\n");
    folder.write("new.csv", "Year,Incurred,Our share\n2021,900,450\n2022,800,400\n2023,600,300\n");
    folder
        .json("price --claims old.csv --column 'loss=Our share' --layer '500 xs 100' --quote 400 --save old.firstloss");
    let mut window = Window::new(None);
    window.open(&folder.path("old.firstloss"));
    window.click("Pricing");
    window.tab("Renewal");
    window.click("Renew this study");
    window.shows(&["still has last year's claims", "At last year's rates, the tower would cost 400"]);
    window.open(&folder.path("new.csv"));
    let study = window.0.state().study().clone();
    assert_eq!(study.sources[&TableKind::Claims].options.columns[&Role::Loss], ["Our share"]);
    assert_eq!(study.pricing.experience.pricing_year, Some(2024));
    assert_eq!((study.pricing.tower().covers[0].quote, study.awaited_tables()), (None, vec![]));
    window.click("Pricing");
    window.click("What changed in the data");
    assert_eq!(figure(&window, "New claims"), 1.0);
}

#[test]
fn expiring_terms_can_be_typed_in_the_window() {
    let mut window = window_with(&account());
    window.tab("Renewal");
    window.click("Type them, starting from this year's layers");
    window.enter("Price of expiring layer 1", "16");
    window.enter("Its subject premium", "7.5m");
    // A quarter more premium, for a fifth more business.
    window.shows(&["The rate of the tower changes by +4.2%"]);
}

#[test]
fn the_window_asks_for_an_expiring_subject_premium_that_it_cannot_find() {
    let mut study = account();
    study.sources.remove(&TableKind::Premiums);
    let layer = study.pricing.tower().covers[0].layer;
    study.renewal.expiring.covers = vec![quoted(layer, QuoteUnit::RateOnLine, 0.16)];
    let mut window = window_with(&study);
    window.tab("Renewal");
    window.enter("Expiring subject premium", "7.5m");
    window.shows(&["The rate of the tower changes by +4.2%"]);
}

#[test]
fn a_book_that_has_only_grown_with_prices_has_no_step_for_exposure() {
    let folder = Folder::new();
    folder.write("old.csv", "sum_insured,premium\n2m,4m\n5m,2m\n");
    folder.write("new.csv", "sum_insured,premium\n2.2m,4.4m\n5.5m,2.2m\n");
    let flags = "--layer '2m xs 1m' --quote 1m --claims-inflation 10% --premium-inflation 10%";
    let [then, now] = ["old", "new"].map(|year| number(&folder.json(&format!("price {year}.csv {flags} --save {year}.firstloss"))["layers"][0]["technical_premium"]));
    let layer = &folder.json("renewal old.firstloss new.firstloss")["layers"][0];
    within(number(&layer["price_steps"]["exposure"]), 0.0, 1e-3);
    near(number(&layer["price_steps"]["inflation"]), now - then, 1e-9);
    within(steps(layer, &["profile"]).abs() + steps(layer, &["volume"]).abs(), 0.0, 1e-3);
}
