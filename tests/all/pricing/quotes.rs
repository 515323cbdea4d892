//! The whole tower's quotes, and slips.

use crate::app::renewal::{figure, window_with};
use crate::support::driver::Window;
use crate::support::renewal;
use crate::support::*;
use firstloss::exhibits::pricing;
use firstloss::import::Slip;
use firstloss::pricing::{Cover, Layer, Quote, QuoteUnit, Severity, TypedClass};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};

/// Each layer as "layer; terms; quote; expiring price".
fn pasted(text: &str) -> Vec<String> {
    let slip = Slip::read(text).unwrap();
    assert!(slip.doubts().is_none() && !slip.lacks_unit(), "{text}: {slip:?}");
    applied(&slip)
}

fn applied(slip: &Slip) -> Vec<String> {
    let mut study = Study::default();
    study.take_slip(slip, QuoteUnit::Premium);
    let price = |cover: &Cover| cover.quote.map_or(String::new(), |quote| format!("{} {}", quote.unit, quote.value));
    let expiring = |position: usize| study.renewal.expiring.covers.get(position).map(price).unwrap_or_default();
    let describe = |(position, cover): (usize, &Cover)| {
        format!("{}; {}; {}; {}", cover.layer, cover.terms.summary(), price(cover), expiring(position))
    };
    study.pricing.tower().covers.iter().enumerate().map(describe).collect()
}

#[test]
fn a_slip_is_read_from_rows_columns_or_sentences() {
    let expected =
        ["4m xs 1m; 2 reinst. at 100%; Rate on line 0.125; ", "5m xs 5m; 1 reinst. at 100%; Rate on line 0.04; "];
    for text in [
        "Layer\tReinstatements\tROL\n4m xs 1m\t2 @ 100%\t12.5%\n5m xs 5m\t1 @ 100%\t4%\nTotal\t\t7.8%",
        "No\tROL %\tLimit (EUR m)\tDeductible (EUR m)\tReinst.\n2\t4\t5\t5\t1\n1\t12.5\t4\t1\t2",
        "Layer 1: EUR 4,000,000 xs EUR 1,000,000, 2 @ 100%, 12.5% ROL\nLayer 2: EUR 5,000,000 in excess of EUR \
         5,000,000, 1 reinstatement at 100%, rate on line 4%",
        "1st layer 4m xs 1m\nReinstatements: 2 x 100%\nRate on line: 12.5%\n\n2nd layer 5m xs \
         5m\nReinstatements:\t1@100%\nRate on line:\t4%",
        "\tLayer 1\tLayer 2\nLimit\t4,000,000\t5,000,000\nRetention\t1,000,000\t5,000,000\nReinstatements\t2 @ \
         100%\t1 @ 100%\nRate on line\t12.5%\t4%",
        "Haftung;Priorität;Wiederauffüllungen;ROL\n4.000.000;1.000.000;2 @ 100%;12,5%\n5.000.000;5.000.000;1 @ \
         100%;4,000%",
        "Portée | Priorité | Reconstitutions | ROL\n4 000 000 € | 1 000 000 € | 2 à 100 % | 12,5 %\n5 M€ | 5 M€ | 1 \
         à 100 % | 4 %",
        "4m xs 1m   2 @ 100%   12.5% on line\n5m xs 5m   1 @ 100%   4% on line",
    ] {
        assert_eq!(pasted(text), expected, "{text}");
    }
}

#[test]
fn a_slip_gives_its_other_terms_and_the_expiring_price() {
    assert_eq!(
        pasted(
            "Layer\tAAD\tShare\tReinstatements\tRate 2026\tRate 2027\n750k xs 250k\t500k\t80%\t1 free, 1 @ \
             50%\t3%\t3.25%"
        ),
        ["750k xs 250k; AAD 500k; reinst. at 0%, 50%; 80% placed; Rate 0.0325; Rate 0.03"]
    );
    assert_eq!(
        pasted("2m xs 1m, reinstatements nil, premium 450,000, expiring premium 400k"),
        ["2m xs 1m; no reinstatement; Premium 450000; Premium 400000"]
    );
    assert_eq!(
        pasted(include_str!("../../../sample_data/slip.txt"))[0],
        "2m xs 1m; ; Rate on line 1.25; Rate on line 1.12"
    );
}

#[test]
fn what_a_slip_leaves_open_is_asked_or_named() {
    assert!(Slip::read("4m xs 1m 2 @ 100% 12.5%").unwrap().lacks_unit());
    for (text, doubt) in [
        ("4m xs 1m\tROL 12%\tcommission 10%", "in \"commission 10%\""),
        ("Limit\tRetention\tRate\n4m\t1m\t2%\n5m\ttba\t1%", "in \"5m tba 1%\""),
        ("4m xs 1m ROL 12%\n5m xs 5m ROL 4%\nReinstatements: 1 @ 100%", "was taken for 5m xs 5m alone"),
        ("Layer\tOrder\tPremium\n4m xs 1m\t50%\t500k", "for the placed 50%"),
    ] {
        let doubts = Slip::read(text).unwrap().doubts().unwrap();
        assert!(doubts.contains(doubt), "{doubts}");
    }
    says(Slip::read("Dear all, terms to follow").unwrap_err(), &["no layer"]);
}

#[test]
fn a_brokers_own_words_and_layouts_give_the_same_tower() {
    let expected = ["2m xs 1m; 2 reinst. at 0%; Rate on line 0.5; ", "5m xs 3m; 1 reinst. at 50%; Rate on line 0.19; "];
    for text in [
        "Layer\tReinstatements\tReinstatement premium\tROL\n2m xs 1m\t2\tFree\t50%\n5m xs 3m\tOne\t50%\t19%",
        "2m xs 1m, two free reinstatements, ROL 50%\n5m xs 3m, one reinstatement, at 50%, 19% ROL",
        "2m xs 1m, deux reconstitutions gratuites, ROL 50 %\n5m xs 3m, une reconstitution à 50 %, ROL 19 %",
        "EUR '000\tLayer 1\tLayer \
         2\nLimit\t2,000\t5,000\nRetention\t1,000\t3,000\nReinstatements\t2\t1\nReinstatement \
         premium\tFree\t50%\nROL\t50%\t19%",
        "2 xs 1m: 50% ROL\n5 xs 3m: 19% ROL\nAll layers 1 reinstatement at 50%.\nThe first layer has 2 free \
         reinstatements.",
        "Layer\tFrom\tTo\tReinst.\tROL\n1\t1m\t3m\t2 free\t50%\n2\t3m\t8m\t1 @ 50%\t19%",
    ] {
        assert_eq!(pasted(text), expected, "{text}");
    }
}

#[test]
fn each_figure_of_a_sentence_goes_to_its_own_term() {
    for (text, expected) in [
        ("5m xs 3m, ROL up from 17.5% to 19%", "5m xs 3m; ; Rate on line 0.19; Rate on line 0.175"),
        ("5m xs 3m, 7.5% ROL vs 7% last year", "5m xs 3m; ; Rate on line 0.075; Rate on line 0.07"),
        ("5m xs 3m, taux 12,5 % (contre 11,2 % en 2026)", "5m xs 3m; ; Rate 0.125; Rate 0.112"),
        (
            "5 Mio. xs 3 Mio., Prämie 2,5 Mio. EUR (Vorjahr 2,24 Mio. EUR)",
            "5m xs 3m; ; Premium 2500000; Premium 2240000",
        ),
        ("12m xs 8m, sans reconstitution, taux 45 ‰", "12m xs 8m; no reinstatement; Rate 0.045; "),
        ("2m xs 1m xs 2m AAD, premium 1.1m", "2m xs 1m; AAD 2m; Premium 1100000; "),
        ("$12MM p/o $24MM xs $8MM, ROL 5%", "24m xs 8m; 50% placed; Rate on line 0.05; "),
        ("Layer\tOrder\tPremium for 100%\n2m xs 1m\t50%\t2,500,000", "2m xs 1m; 50% placed; Premium 1250000; "),
        (
            "2m xs 1m, ROL 9%\n5m xs 3m, ROL 4%\nAAD of 1m applies to the first layer only.",
            "2m xs 1m; AAD 1m; Rate on line 0.09; ",
        ),
        (
            "Expiring programme:\n2m xs 1m @ 80% ROL\nRenewal programme:\n1.5m xs 1.5m @ 70% ROL",
            "1.5m xs 1.5m; ; Rate on line 0.7; Rate on line 0.8",
        ),
    ] {
        assert_eq!(pasted(text)[0], expected, "{text}");
    }
    // A deposit and a change are named, and never taken for the quote.
    for (text, expected) in [
        (
            "FIRST LAYER\nLIMIT: EUR 5,000,000 any one loss in excess of EUR 3,000,000\nREINSTATEMENT: First at 50% \
             additional premium, second at 100%, 100% as to time\nPREMIUM: Minimum and deposit EUR 760,000 \
             adjustable at 4.75% of GNPI",
            "5m xs 3m; reinst. at 50%, 100%; Rate 0.0475; ",
        ),
        ("Layer\tRate change\tROL\n2m xs 1m\t5%\t25%", "2m xs 1m; ; Rate on line 0.25; "),
        ("2m xs 1m, expiring premium 875k, +10%", "2m xs 1m; ; ; Premium 875000"),
    ] {
        let slip = Slip::read(text).unwrap();
        assert!(slip.doubts().is_some(), "{text}");
        assert_eq!(applied(&slip), [expected], "{text}");
    }
}

/// Half a claim a year goes right through 1m xs 1m and 2m xs 2m, which are quoted at 600k and 1.2m.
fn full_losses() -> Study {
    let mut study = Study::default();
    study.pricing.frequency.typed = true;
    study.pricing.frequency.classes = vec![TypedClass { count: 0.5, severity: Severity::pareto(2.0, 10e6) }];
    let cover = |size: f64| Cover {
        quote: Some(Quote { unit: QuoteUnit::RateOnLine, value: 0.6 }),
        ..Layer { limit: size, retention: size }.into()
    };
    study.pricing.tower_mut().covers = vec![cover(1e6), cover(2e6)];
    study
}

#[test]
fn the_towers_line_has_the_chance_and_the_size_of_a_losing_year() {
    let study = full_losses();
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    // Any claim makes a losing year, and the worst in a hundred has three.
    let chance = 1.0 - (-0.5f64).exp();
    let years = steps::tower_quotes(&analysis).unwrap().losing_years.unwrap();
    within(years.chance, chance, 0.007);
    near(years.once_in_a_hundred, 9e6 - 1.8e6, 1e-9);
    let technical_rate = 0.5 + 0.2 * 0.5f64.sqrt();
    let exhibit = pricing::quotes(&analysis, QuoteUnit::RateOnLine).unwrap();
    all_near(&figures(&exhibit)[..3], &[1.8e6, 3e6 * technical_rate, 0.5 / 0.6], 1e-4);
    near(figures(&exhibit)[3], 3e6 * 0.5 / chance - 1.8e6, 0.02);
    for row in 0..3 {
        all_near(&numbers_in(&exhibit.tables[0], row), &[0.6, technical_rate], 1e-4);
        assert_eq!(exhibit.tables[0].cell(row, 6), "Thin".into());
    }
    says(exhibit.notes.text(), &["No severity gives both 1m xs 1m and 2m xs 2m"]);
}

#[test]
fn a_pasted_slip_fills_the_table_which_can_then_be_edited() {
    let mut window = window_with(&renewal::study());
    window.tab("Quotes");
    window.paste("4m xs 1m\t2 @ 100%\t30%\n5m xs 5m\t1 @ 100%\t8%");
    window.click("Rates on line");
    assert_eq!(figure(&window, "Quoted"), 1.6e6);
    window.choose("Prices as", "Premium");
    window.enter("Quote of layer 2", "500k");
    window.enter("Expiring price of layer 2", "450k");
    window.enter("Layer 1", "3m xs 2m");
    assert_eq!(figure(&window, "Quoted"), 500e3);
    window.click("The quote is for these terms");
    assert_eq!(figure(&window, "Quoted"), 1.4e6);
    let expiring = &window.0.state().study().renewal.expiring.covers;
    assert_eq!((expiring.len(), expiring[0].layer.retention, expiring[0].quote.unwrap().value), (1, 5e6, 450e3));
}

#[test]
fn another_layer_is_priced_as_it_is_dragged() {
    let mut study = full_losses();
    study.pricing.frequency.classes[0] = TypedClass { count: 1.0, severity: Severity::pareto(2.0, 1e6) };
    study.pricing.rules.loadings.deviation_load = 0.0;
    // The market charges twice what our Pareto expects.
    for (cover, rate) in study.pricing.tower_mut().covers.iter_mut().zip([1.0, 0.25]) {
        cover.quote = Some(Quote { unit: QuoteUnit::RateOnLine, value: rate });
    }
    let mut window: Window = window_with(&study);
    window.click("Pricing");
    window.view("Quotes", "Another layer");
    window.enter("Retention", "1.6m");
    window.enter("Limit", "900k");
    window.shows(&["At the market's prices, a retention of 1.6m with a limit of 900k would cost 450k; at ours, 225k."]);
    assert_eq!(figure(&window, "Expected loss, at our prices"), 225e3);
}

#[test]
fn the_sample_workbook_and_its_slip_give_a_rate_change() {
    let mut window = Window::new(None);
    window.click("Open my files");
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_data/renewal.xlsx");
    window.enter("Path", path.to_str().unwrap());
    window.click("Pricing");
    window.tab("Quotes");
    window.paste(include_str!("../../../sample_data/slip.txt"));
    let study = window.0.state().study();
    assert!(TableKind::ACCOUNT[..3].iter().all(|kind| study.sources.contains_key(kind)));
    let renewal = steps::rate_change(&Analysis::new(study, &Immediate::default())).unwrap();
    near(renewal.premium_change().unwrap(), 4350.0 / 3955.0 - 1.0, 1e-9);
}
