//! A submission is priced as the account that it was made from, or it asks, and the right reading is among the answers.

use crate::support::answering::{questions_to, study_of, takes};
use crate::support::pack::{Account, Claim, ESTIMATE, Pack, THRESHOLD};
use crate::support::*;
use firstloss::study::{Analysis, Immediate, steps};
use proptest::prelude::*;

const PRICE: &str = "price pack.xlsx --layer '4m xs 1m'";

/// Facultative cover takes half of every third claim.
fn gross_and_net(account: &Account) -> String {
    account.listing("Gross incurred|Ceded to fac|Net of fac", |claim, number| {
        let ceded = if number % 3 == 1 { claim.loss } else { 0.0 };
        format!("{}|{ceded}|{}", claim.loss + ceded, claim.loss)
    })
}

fn with_further_rows(account: &Account, header: &str, usual: &str, further: &str) -> String {
    let rows = ["X1|2019-02-11|6400000", "X2|2021-05-30|9100000", "X3|2024-08-19|7300000"]
        .map(|row| format!("{row}|{further}\n"));
    account.listing(&format!("Incurred|{header}"), |claim, _| format!("{}|{usual}", claim.loss)) + &rows.concat()
}

#[test]
fn a_plain_account_asks_nothing() {
    takes(0, |_, pack| pack);
}

#[test]
fn gross_beside_net_asks_unless_the_workbook_says_which() {
    takes(1, |account, pack| pack.with("Claims", gross_and_net(account)));
    takes(0, |account, pack| {
        pack.with("Claims", gross_and_net(account))
            .with("Cover", "Facultative cover inures to the benefit of this treaty.")
    });
}

#[test]
fn what_comes_off_or_on_a_loss_is_offered() {
    takes(1, |account, pack| {
        pack.with(
            "Claims",
            account.listing("Incurred|Salvage", |claim, number| {
                format!("{}|{}", claim.loss + 2e5 * (number % 3) as f64, -2e5 * (number % 3) as f64)
            }),
        )
    });
    takes(1, |account, pack| {
        pack.with(
            "Claims",
            account.listing("Indemnity incurred|Adjusters fees", |claim, _| {
                format!("{}|{}", 0.9 * claim.loss, 0.1 * claim.loss)
            }),
        )
    });
    takes(0, |account, pack| {
        pack.with(
            "Claims",
            account.listing("Our share %|Incurred (100%)", |claim, number| {
                if number % 2 == 0 { format!("0.5|{}", 2.0 * claim.loss) } else { format!("0.25|{}", 4.0 * claim.loss) }
            }),
        )
    });
}

#[test]
fn indexed_amounts_and_those_of_a_layer_are_no_rivals() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, number| {
            format!("{}|{}|{}", claim.loss * (1.5 - 0.01 * number as f64), claim.loss, (claim.loss - 7e5).max(0.0))
        };
        pack.with("Claims", account.listing("As-if incurred|Incurred|Zq", row))
    });
}

#[test]
fn marked_rows_ask() {
    takes(1, |account, pack| pack.with("Claims", with_further_rows(account, "Status", "Closed", "Declined")));
    takes(1, |account, pack| pack.with("Claims", with_further_rows(account, "Class", "Fire", "Marine")));
    takes(1, |account, pack| pack.with("Claims", with_further_rows(account, "Cat code", "", "N17")));
    takes(1, |account, pack| pack.with("Claims", with_further_rows(account, "Zq", "Wl", "Kp")));
}

#[test]
fn rows_of_one_day_and_one_insured_are_one_loss() {
    takes(0, |account, pack| {
        let rows = |(claim, number): (&Claim, usize)| {
            [("Building", 0.75), ("Contents", 0.25)].map(|(part, share)| {
                format!("{part}{number}|{}|Firm {number}|{part}|{}\n", claim.day, share * claim.loss)
            })
        };
        pack.with(
            "Claims",
            format!(
                "Claim no|Date of loss|Insured|Coverage|Incurred\n{}",
                String::from_iter(account.claims.iter().zip(0..).flat_map(rows))
            ),
        )
    });
}

#[test]
fn an_extract_an_earlier_edition_and_a_structure_are_not_added_to_the_profile() {
    takes(0, |_, pack| {
        pack.with("Top risks", "Insured|Sum insured|Premium\nA|19000000|30000\nB|18000000|29000\nC|16000000|27000")
    });
    takes(0, |_, pack| {
        pack.with(
            "Profile",
            format!("Profile 2024\n{}\n\nProfile 2025\n{}", Account::profile(2.0), Account::profile(1.0)),
        )
    });
    takes(0, |_, pack| {
        pack.with(
            "Structure",
            "Layer|Limit|Excess|Reinstatements|Premium\n1|2000000|1000000|2|900000\n2|7000000|3000000|1|400000",
        )
    });
}

fn in_units(account: &Account, unit: f64) -> Pack {
    let claims = account
        .listing("Incurred", |claim, _| (claim.loss / unit).to_string())
        .replace("Losses above 500,000", "Large losses");
    account
        .plain()
        .with("Claims", claims)
        .with("Profile", Account::profile(unit))
        .with("Income", Account::premiums("GNPI", |premium| (premium / unit).to_string()))
}

#[test]
fn a_cover_gives_the_unit_and_the_layers_doubt_one_that_is_not_given() {
    for (unit, sentence) in [
        (1e3, "All amounts in RM'000"),
        (1e4, "Unit: RMB 10,000"),
        (1e5, "Rs. in lakhs"),
        (1e3, "Cifras en miles de pesos"),
        (1e6, "Belopp i MSEK"),
        (1e3, "Importi in €/000"),
    ] {
        takes(0, |account, _| in_units(account, unit).with("Cover", sentence));
    }
    takes(1, |account, _| in_units(account, 1e3));
    takes(1, |_, pack| pack.with("Profile", Account::profile(1e3)));
}

#[test]
fn the_profile_settles_which_premium_is_meant() {
    takes(0, |_, pack| {
        pack.with(
            "Income",
            Account::premiums("Earned premium|Written premium", |premium| format!("{premium}|{}", 1.2 * premium)),
        )
    });
    takes(1, |_, pack| {
        pack.with(
            "Income",
            Account::premiums("Earned premium|Written premium", |premium| format!("{}|{premium}", 0.8 * premium)),
        )
    });
}

#[test]
fn a_profile_that_is_short_of_the_premium_does_not_agree() {
    let study = study_of(
        &Account::drawn(1).plain().with("Income", Account::premiums("GNPI", |premium| (premium / 0.84).to_string())),
    );
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    says(steps::reconciliation(&analysis).unwrap().notes().text(), &["The profile has a premium of 20m", "23.8m"]);
    says(&steps::questions(&analysis).unwrap().open[0].text, &["84%"]);
}

#[test]
fn the_command_line_prices_each_answer_and_gives_no_verdict_meanwhile() {
    let folder = Folder::new();
    let account = Account::drawn(1);
    folder.write("pack.xlsx", account.plain().with("Claims", gross_and_net(&account)).bytes());
    let provisional = folder.json(&format!("{PRICE} --quote 1m"));
    says(&provisional["layers"][0]["quote"]["verdict"], &["No verdict"]);
    says(&provisional["notes"], &["provisional"]);
    let answers = provisional["questions"][0]["answers"].as_array().unwrap();
    assert_eq!([&answers[0]["text"], &answers[1]["text"]], ["Net of fac", "Gross incurred"]);
    for answer in answers {
        let flags: String =
            answer["flags"].as_array().unwrap().iter().map(|flag| format!(" '{}'", flag.as_str().unwrap())).collect();
        let answered = folder.json(&format!("{PRICE} --strict{flags}"));
        assert_eq!(answered["questions"], serde_json::json!([]));
        near(of_layers(&answered, "expected_loss")[0], number(&answer["expected_loss"]), 1e-9);
    }
    assert_eq!(folder.run(&format!("{PRICE} --strict")).status.code(), Some(1));
}

#[test]
fn where_nothing_can_be_priced_the_questions_are_the_result() {
    let folder = Folder::new();
    folder.write("pack.xlsx", Account::drawn(1).plain().with("Profile", Account::profile(1e3)).bytes());
    let output = folder.run(&format!("{PRICE} --json"));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(Vec::from_iter(result.as_object().unwrap().keys()), ["questions", "notes"]);
}

#[test]
fn a_doubt_that_moves_no_layer_is_a_note() {
    let account = Account::drawn(1);
    let claims = account
        .listing("Incurred|Salvage", |claim, number| format!("{}|{}", claim.loss, if number == 0 { 3000 } else { 0 }));
    let study = study_of(&account.plain().with("Claims", claims));
    let questions = steps::questions(&Analysis::new(&study, &Immediate::default())).unwrap();
    assert!(questions.open.is_empty());
    says(questions.notes.text(), &["Taken: Incurred"]);
}

#[test]
fn a_saved_study_keeps_its_open_question_and_its_answer() {
    let folder = Folder::new();
    let account = Account::drawn(1);
    folder.write("pack.xlsx", account.plain().with("Claims", gross_and_net(&account)).bytes());
    for (flags, open) in [("", 1), ("--answer 'claims.loss=Gross incurred'", 0)] {
        let priced = folder.json(&format!("{PRICE} {flags} --save a.firstloss"));
        let study = folder.study("a.firstloss");
        let runner = Immediate::default();
        let analysis = Analysis::new(&study, &runner);
        assert_eq!(steps::questions(&analysis).unwrap().open.len(), open);
        near(
            steps::priced_tower(&analysis).unwrap().total(|price| price.expected_loss),
            of_layers(&priced, "expected_loss")[0],
            1e-9,
        );
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn an_account_under_unknown_headers_is_priced_right_or_asks(seed: u64, words in prop::collection::vec("z[qx][a-z]{4}", 20), hidden in prop::collection::vec(prop::bool::weighted(0.7), 20)) {
        let account = Account::drawn(seed);
        let mut pack = account.plain();
        let mut words = words.into_iter().zip(hidden);
        for (name, cells) in &mut pack.0 {
            let header = cells.lines().find(|line| line.contains('|')).unwrap().to_owned();
            let unknown: Vec<String> = header.split('|').zip(words.by_ref()).map(|(own, (word, is_hidden))| if is_hidden { word } else { own.into() }).collect();
            *cells = cells.replace(&header, &unknown.join("|"));
            *name = words.next().unwrap().0;
        }
        prop_assert!(questions_to(&account, &study_of(&pack), 0).is_some());
    }

    #[test]
    fn an_account_with_a_decoy_column_is_priced_right_or_asks(seed: u64, factor in 0.3..3.0_f64, is_decoy_known: bool, is_in_claims: bool) {
        let account = Account::drawn(seed);
        let headers = |known: &str| if is_decoy_known { format!("{known}|Zq") } else { format!("Zq|{known}") };
        let cells = |right: f64| if is_decoy_known { format!("{}|{right}", (factor * right).round()) } else { format!("{}|{right}", (right / factor).round()) };
        let pack = match is_in_claims {
            true => account.plain().with("Claims", account.listing(&headers("Incurred"), |claim, _| cells(claim.loss))),
            false => account.plain().with("Income", Account::premiums(&headers("Premium"), cells)),
        };
        prop_assert!(questions_to(&account, &study_of(&pack), 0).is_some());
    }
}

#[test]
fn a_profile_may_run_across_the_columns_or_hold_running_totals() {
    let across = "Band|A|B|C|D|E\nFrom|0|1000000|2000000|5000000|10000000\nTo|1000000|2000000|5000000|10000000|20000000\n\
        Average sum insured|500000|1500000|3500000|7500000|15000000\nPremium|6000000|5000000|4000000|3000000|2000000";
    takes(0, |_, pack| pack.with("Profile", across));
    let running = "Up to|Average sum insured|Cumulative premium\n1000000|500000|6000000\n2000000|1500000|11000000\n\
        5000000|3500000|15000000\n10000000|7500000|18000000\n20000000|15000000|20000000";
    takes(0, |_, pack| pack.with("Profile", running));
}

#[test]
fn a_missing_table_beside_a_sheet_that_was_not_understood_asks() {
    let study = study_of(&Account::drawn(1).plain().with("Income", "Zq|Wl\n".to_owned() + &"a|17\nb|19\n".repeat(6)));
    let questions = steps::questions(&Analysis::new(&study, &Immediate::default())).unwrap();
    says(&questions.open[0].text, &["No premiums", "Income"]);
}

#[test]
fn losses_in_excess_of_the_threshold_or_in_other_currencies_ask() {
    takes(1, |account, pack| {
        pack.with("Claims", account.listing("Incurred", |claim, _| (claim.loss - THRESHOLD).to_string()))
    });
    takes(1, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            if number.is_multiple_of(2) { format!("SGD|{}", claim.loss) } else { format!("MYR|{}", 4.0 * claim.loss) }
        };
        pack.with("Claims", account.listing("Ccy|Incurred", row)).with("Rates", "Currency|Units per SGD\nSGD|1\nMYR|4")
    });
}

#[test]
fn an_estimate_is_found_by_an_unknown_word_or_in_another_column() {
    let plain = Account::premiums("GNPI", |premium| premium.to_string());
    takes(0, |_, pack| pack.with("Income", plain.replace("(est.)", "zqwl")));
    let row =
        |premium: f64| if premium == ESTIMATE { format!("{premium}|") } else { format!("{}|{premium}", 0.9 * premium) };
    takes(0, |_, pack| {
        pack.with("Income", Account::premiums("First estimate of the year|Final premium", row).replace(" (est.)", ""))
    });
}

#[test]
fn the_rate_on_the_values_tells_a_total_from_a_mean_and_a_rate_from_a_premium() {
    takes(1, |_, pack| {
        pack.with("Profile", "Name|Risks|Sum insured|Premium\nSmall|1000|500000000|10000000\nMiddle|400|600000000|7000000\nLarge|20|300000000|3000000")
    });
    takes(0, |_, pack| {
        pack.with("Profile", "From|To|Risks|Total sum insured|Premium ‰\n0|1000000|10000|5000000000|2\n1000000|10000000|1000|4000000000|1.75\n10000000|20000000|200|3000000000|1")
    });
    takes(0, |_, pack| {
        pack.with("Profile", "Band|0 - 1m|1m - 2m|2m - 10m|10m - 20m\nRisks|900|400|190|9\nTotal sum insured|450000000|600000000|900000000|135000000\nPremium|6000000|5000000|7000000|2000000")
    });
}

#[test]
fn a_shared_copy_of_a_provisional_price_is_provisional() {
    let account = Account::drawn(1);
    for (pack, is_provisional) in
        [(account.plain(), false), (account.plain().with("Claims", gross_and_net(&account)), true)]
    {
        let copy = steps::copy_to_share(&Analysis::new(&study_of(&pack), &Immediate::default()), false).unwrap();
        assert_eq!(steps::is_provisional(&Analysis::new(&copy, &Immediate::default())), is_provisional);
    }
}

#[test]
fn a_missing_table_under_another_on_its_sheet_asks() {
    let unknown = String::from_iter((18..26).map(|year| format!("'{year} zq|{year} wl\n")));
    let mut pack = Account::drawn(1).plain().with("Profile", format!("{}\nYear|Zq\n{unknown}", Account::profile(1.0)));
    pack.0.retain(|(name, _)| name != "Income");
    let questions = steps::questions(&Analysis::new(&study_of(&pack), &Immediate::default())).unwrap();
    says(&questions.open[0].text, &["No premiums", "Profile"]);
}

#[test]
fn the_rest_of_a_list_and_a_word_that_holds_another_stay_in() {
    let kinds = ["County", "City", "Town", "Misc"].into_iter().cycle();
    let rows = kinds
        .zip(1..=24)
        .map(|(kind, number)| format!("{},{number}000,{kind},screenstornoutside{number}\n", 2000 + number));
    let claims = format!("Year,Loss,EntityType,Description\n{}", rows.collect::<String>());
    let study = crate::support::renewal::with(Default::default(), firstloss::records::TableKind::Claims, &claims);
    let runner = firstloss::study::Immediate::default();
    let read = firstloss::study::steps::listing(&firstloss::study::Analysis::new(&study, &runner)).unwrap();
    assert_eq!(read.records.len(), 24);
}
