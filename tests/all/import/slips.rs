//! Slips in files, in the wording of a contract.

use crate::support::pack::Account;
use crate::support::*;
use serde_json::{Value, json};

fn read(text: &str) -> Value {
    let folder = Folder::new();
    folder.write("slip.txt", text);
    folder.json("read slip.txt --as slip")
}

#[test]
fn one_contract_reads_alike_in_three_languages() {
    let layer = |limit: f64, retention: f64, event_limit: f64, reinstatements: &[f64], rate: f64| json!({"limit": limit, "retention": retention, "aad": 0.0, "event_limit": event_limit, "reinstatements": reinstatements, "rate": rate, "premium": null, "brokerage": 0.1});
    for text in [
        "Period: 12 months from 1 July 2027\nLayer 1: 2,000,000 each risk, each loss, in excess of 1,000,000. Limited to 4,000,000 any one event.\n\
         Layer 2: 5,000,000 each risk in excess of 3,000,000, 10,000,000 per event.\nLayer 1: first free, second and third at 100%\n\
         Layer 2: one at 100%\nLayer 1: adjustable at 4% of GNPI\nLayer 2: adjustable at 1.5% of GNPI\nBrokerage: 10%",
        "Période : 12 mois au 1er juillet 2027\nTranche 1 : 2 000 000 par risque en excédent de 1 000 000, limite par événement 4 000 000\n\
         Reconstitutions : 1 gratuite, 2 à 100 %\nTaux 4 %\nTranche 2 : 5 000 000 par risque en excédent de 3 000 000, 10 000 000 par événement\n\
         Reconstitutions : 1 à 100 %\nTaux 1,5 %\nCourtage 10 %",
        "Layer 1: 2 Mio. nach einer Priorität von 1 Mio., Ereignislimit 4 Mio.\nWiederauffüllungen: 1 frei, 2 zu 100 %\nPrämiensatz 4 %\n\
         Layer 2: 5 Mio. nach 3 Mio., höchstens 10 Mio. je Ereignis\nWiederauffüllungen: 1 zu 100 %\nPrämiensatz 1,5 %\nMaklercourtage 10 %",
    ] {
        let slip = read(text);
        assert_eq!(
            slip["layers"],
            json!([layer(2e6, 1e6, 4e6, &[0.0, 1.0, 1.0], 0.04), layer(5e6, 3e6, 10e6, &[1.0], 0.015)]),
            "{text}"
        );
        assert_eq!(slip["unread"], json!([]), "{text}");
    }
}

#[test]
fn a_limit_is_read_as_the_trade_means_it() {
    for (text, limit) in [
        ("Layer 1 500k xs 250k", 5e5),
        ("40 xs 1m", 40e6),
        ("500 xs 1m", 5e5),
        ("2 xs 500k", 2e6),
        ("4m xs 1m; total premium 500k", 4e6),
    ] {
        assert_eq!(of_layers(&read(text), "limit"), [limit], "{text}");
    }
}

#[test]
fn every_unused_figure_is_named() {
    let slip =
        read("\tLayer 1\tLayer 2\nLimit\t2m\t5m\nRetention\t1m\t3m\nRate\t4%\t1%\nMDP\t700k\t150k\nWidgets\t77\t88");
    says(&slip["unread"], &["Widgets 77 88", "the deposit of 2m xs 1m"]);
}

#[test]
fn a_price_takes_the_terms_of_a_slip() {
    let folder = Folder::new();
    folder.write("pack.xlsx", Account::drawn(1).plain().bytes());
    folder.write("slip.txt", "4m xs 1m, rate 10%, minimum and deposit 1.68m, event limit 8m\nBrokerage 15%");
    let priced = folder.json("price pack.xlsx --slip slip.txt --save a.firstloss");
    // The rate is on the estimate of 21m, and the deposit is four fifths of that premium.
    near(number(&priced["layers"][0]["quote"]["premium"]), 2.1e6, 1e-12);
    let pricing = folder.study("a.firstloss").pricing;
    let terms = &pricing.tower().covers[0].terms;
    all_near(
        &[terms.clauses.minimum_premium.unwrap(), terms.event_limit.unwrap(), pricing.rules.loadings.brokerage],
        &[0.8, 8e6, 0.15],
        1e-12,
    );
}
