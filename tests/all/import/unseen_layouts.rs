//! Layouts that no header explains are read by their arithmetic, or the right reading is among the answers.

use crate::support::answering::{questions_to, study_of, takes};
use crate::support::pack::{Account, Claim, ESTIMATE};
use firstloss::records::{Role, TableKind};
use firstloss::study::{Analysis, Immediate, Reply, steps};

fn rows(account: &Account, row: impl Fn(&Claim, usize) -> String) -> String {
    account.claims.iter().zip(0..).map(|(claim, number)| row(claim, number) + "\n").collect()
}

fn premiums() -> String {
    Account::premiums("GNPI", |premium| premium.to_string())
}

/// A row of figures from 2018 to 2026, each made from that year's premium.
fn across(label: &str, figure: impl Fn(f64) -> f64) -> String {
    let premiums = (13..=20).map(|millions| 1e6 * f64::from(millions)).chain([ESTIMATE]);
    format!("{label}{}\n", String::from_iter(premiums.map(|premium| format!("|{}", figure(premium)))))
}

const YEARS: &str = "Year|2018|2019|2020|2021|2022|2023|2024|2025|2026";

#[test]
fn a_date_may_stand_in_several_cells() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, _| format!("{}|{}", claim.day.replace('-', "|"), claim.loss);
        pack.with("Claims", format!("Year|Month|Day|Incurred\n{}", rows(account, row)))
    });
    takes(0, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            let year = if number.is_multiple_of(4) { &claim.day[..4] } else { "" };
            format!("{year}|{} {}|{}", &claim.day[8..], ["Jan", "Apr", "Jul", "Oct"][number % 4], claim.loss)
        };
        pack.with("Claims", format!("Loss year|Day|Incurred\n{}", rows(account, row)))
    });
}

#[test]
fn bands_and_years_are_read_among_unknown_words() {
    takes(0, |_, pack| {
        let profile = "Zq|Risks|Total sum insured|Premium\nwl 1 000 000|900|450000000|6000000\n\
            kp 1 000 001 wl 2 000 000|400|600000000|5000000\nkp 2 000 001 wl 5 000 000|150|525000000|4000000\n\
            kp 5 000 001 wl 10 000 000|40|300000000|3000000\nxv 10 000 000|9|135000000|2000000";
        pack.with("Profile", profile)
    });
    takes(0, |_, pack| {
        let years =
            (2018..=2026).fold(premiums(), |cells, year| cells.replace(&format!("\n{year}"), &format!("\n{year}年")));
        pack.with("Income", years.replace("Year|GNPI", "年|保険料"))
    });
}

#[test]
fn every_row_under_years_across_is_weighed() {
    takes(1, |_, pack| {
        let [whole, part] =
            [across("Premium", |premium| 1.5 * premium), across("of which earthquake", |premium| 0.5 * premium)];
        pack.with("Income", format!("{YEARS} est.\n{whole}{part}"))
    });
    takes(0, |_, pack| {
        pack.with(
            "Income",
            format!("{YEARS}\n{}Status{}|Estimate", across("Premium", |premium| premium), "|Final".repeat(8)),
        )
    });
}

#[test]
fn a_tax_beside_the_premium_is_no_class() {
    takes(1, |_, pack| {
        let row = |premium: f64| format!("{}|{}|{premium}", 1.25 * premium, 0.25 * premium);
        pack.with("Income", Account::premiums("Premium incl. VAT|VAT|Premium excl. VAT", row))
    });
}

#[test]
fn a_premium_that_only_the_title_names_keeps_its_status() {
    takes(0, |_, pack| {
        let row = |premium: f64| format!("{premium}|{}", if premium == ESTIMATE { "Estimate" } else { "Actual" });
        pack.with("Income", format!("Premium income\n{}", Account::premiums("Zq|Wl", row).replace(" (est.)", "")))
    });
}

#[test]
fn the_last_of_several_columns_of_estimates_is_found() {
    takes(0, |_, pack| {
        let row = |premium: f64| match premium {
            ESTIMATE => format!("{premium}||"),
            _ => format!("{}|{}|{premium}", 0.8 * premium, 0.9 * premium),
        };
        pack.with("Income", Account::premiums("Estimate zq|Revised|Actual premium", row).replace(" (est.)", ""))
    });
}

#[test]
fn a_stroke_in_the_word_for_an_estimate_splits_no_year() {
    takes(0, |_, pack| pack.with("Income", premiums().replace("(est.)", "(f/cast)")));
}

#[test]
fn the_top_of_a_band_is_no_mean_and_a_mean_premium_no_total() {
    takes(0, |_, pack| {
        let profile = "Sum insured|Risks|Total sum insured|Premium\n1000000|900|450000000|6000000\n\
            10000000|400|1600000000|12000000\n20000000|9|135000000|2000000";
        pack.with("Profile", profile)
    });
    takes(0, |_, pack| {
        let profile = "From|To|Risks|Mean sum insured|Mean premium\n0|1000000|1000|500000|6000\n\
            1000000|10000000|400|4000000|30000\n10000000|20000000|10|15000000|200000";
        pack.with("Profile", profile)
    });
}

#[test]
fn an_unnamed_column_is_the_loss_only_if_it_meets_a_sum_in_the_title() {
    for (title, questions) in [("Wl 500.000 kp", 0), ("Wl 100.000 kp", 1)] {
        takes(questions, |account, pack| {
            pack.with(
                "Claims",
                format!("{title}\n\nXv|Zq\n{}", rows(account, |claim, _| format!("{}|{}", claim.day, claim.loss))),
            )
        });
    }
}

#[test]
fn a_change_of_currency_is_converted_by_the_stated_parity() {
    takes(1, |account, pack| {
        let loss = |claim: &Claim, _| (claim.loss * if claim.day.as_str() < "2023" { 7.5 } else { 1.0 }).to_string();
        pack.with("Claims", account.listing("Incurred", loss))
            .with("Cover", "Amounts are in HRK until 2022, and then in EUR.\nThe rate is 1 EUR = 7.5 HRK.")
            .with(
                "Income",
                Account::premiums("GNPI|Currency", |premium| match premium {
                    ..=17e6 => format!("{}|HRK", 7.5 * premium),
                    _ => format!("{premium}|EUR"),
                }),
            )
    });
}

#[test]
fn a_table_of_changes_brings_the_listing_up_to_date() {
    takes(2, |account, pack| {
        let old = account
            .listing("Incurred", |claim, number| (claim.loss + if number >= 28 { 2e6 } else { 0.0 }).to_string());
        let new = account.listing("Incurred", |claim, _| claim.loss.to_string());
        let changes: Vec<&str> = new.lines().take(2).chain(new.lines().skip(30)).collect();
        pack.with("Claims", format!("As at 30 June 2025\n{old}"))
            .with("Changes", format!("As at 31 December 2025\n{}", changes.join("\n")))
    });
}

#[test]
fn a_note_may_give_the_loss_of_a_claim_anew() {
    takes(1, |account, pack| {
        let loss = |claim: &Claim, number| if number == 5 { "4,000,000".into() } else { claim.loss.to_string() };
        pack.with("Claims", account.listing("Incurred", loss))
            .with("Cover", format!("Claim C0005 has since been settled for {}.", account.claims[5].loss))
    });
}

#[test]
fn a_ledger_in_an_unknown_language_asks_only_what_its_rows_are() {
    takes(1, |account, pack| {
        let bookings = |claim: &Claim, number| {
            format!("K{number:04}|{0}|Wl|{1}\nK{number:04}|{0}|Kp|{2}", claim.day, claim.loss + 3e5, -3e5)
        };
        pack.with("Claims", format!("Xv|Date of loss|Zq|Incurred\n{}", rows(account, bookings)))
    });
}

#[test]
fn years_of_the_buddhist_and_japanese_eras_are_read() {
    let buddhist = |year: i32| (year + 543).to_string();
    let japanese =
        |year: i32| if year < 2019 { format!("平成{}年", year - 1988) } else { format!("令和{}年", year - 2018) };
    for era in [buddhist, japanese] as [fn(i32) -> String; 2] {
        let years = (2018..=2026)
            .fold(premiums(), |cells, year| cells.replace(&format!("\n{year}"), &format!("\n{}", era(year))));
        takes(0, |_, pack| pack.with("Income", years));
    }
}

#[test]
fn a_row_that_sums_up_some_bands_is_no_band() {
    let sum = "0|5000000|1450|1575000000|15000000\n5000000|10000000";
    takes(0, |_, pack| pack.with("Profile", Account::profile(1.0).replace("5000000|10000000", sum)));
}

#[test]
fn a_provision_within_the_incurred_is_doubted() {
    takes(1, |account, pack| {
        let row = |claim: &Claim, _| {
            let Claim { loss, reserve, .. } = claim;
            format!("{}|{reserve}|{}|{}", loss - reserve, 2.0 * reserve, loss + 2.0 * reserve)
        };
        pack.with("Claims", account.listing("Paid|Outstanding|IBNR|Total incurred", row))
    });
}

#[test]
fn quarters_without_a_sum_are_added() {
    takes(0, |_, pack| {
        let row = |premium: f64| [0.4, 0.1, 0.2, 0.3].map(|share| (share * premium).round().to_string()).join("|");
        pack.with("Income", format!("Premium income\n{}", Account::premiums("Q1|Q2|Q3|Q4", row)))
    });
}

#[test]
fn a_list_of_risks_that_begins_where_the_bands_end_is_added() {
    takes(0, |_, pack| {
        let bands = Account::profile(1.0).lines().take(5).collect::<Vec<_>>().join("\n");
        let risks =
            String::from_iter((1..=8).map(|risk| format!("\nPlant {risk}|{}|250000", 14_200_000 + 100_000 * risk)));
        pack.with("Profile", bands).with("Top risks", format!("Insured|Sum insured|Premium{risks}"))
    });
}

#[test]
fn claims_that_are_placed_by_date_fill_the_last_underwriting_year() {
    takes(0, |_, pack| {
        pack.with("Income", premiums().replace("Year|", "U/W Year|")).with("Cover", "Data as at 31 December 2025")
    });
}

#[test]
fn a_header_over_several_bases_makes_each_a_loss() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, _| format!("{}|{}|{}", 1.5 * claim.loss + 2e5, 0.5 * claim.loss + 2e5, claim.loss);
        let headers = ["Gross", "Surplus", "Retention"].map(|basis| format!("Paid + outstanding {basis}")).join("|");
        pack.with("Claims", account.listing(&headers, row))
    });
}

#[test]
fn a_column_that_follows_the_currency_converts_it() {
    takes(1, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            let (code, rate) = [("SGD", 1.0), ("MYR", 3.3), ("THB", 25.5)][number % 3];
            format!("{code}|{}|{rate}", claim.loss * rate)
        };
        pack.with("Claims", account.listing("Ccy|Incurred|Zq", row))
    });
}

#[test]
fn codes_under_the_word_for_a_loss_number_the_claims() {
    takes(0, |account, pack| {
        let valuations = |claim: &Claim, number| {
            let [earlier, later] = [("2025-06-30", 0.5), ("2025-12-31", 1.0)]
                .map(|(day, share)| format!("CL{number:05}|{day}|{}|{}", claim.day, share * claim.loss));
            format!("{earlier}\n{later}")
        };
        let headers = "Siniestro|Fecha de corte|Fecha de ocurrencia|Incurrido";
        pack.with("Claims", format!("{headers}\n{}", rows(account, valuations)))
    });
}

#[test]
fn a_column_that_changes_from_claim_to_claim_is_no_threshold() {
    takes(1, |account, pack| {
        let excess = |claim: &Claim, _| (claim.loss - 5e5).to_string();
        pack.with("Claims", account.listing("Amount above the reporting threshold", excess))
    });
}

#[test]
fn losses_in_cents_ask() {
    takes(1, |account, pack| {
        pack.with("Claims", account.listing("Incurred", |claim, _| (100.0 * claim.loss).to_string()))
    });
}

#[test]
fn an_extract_of_the_open_and_the_closed_claims_is_not_added() {
    takes(0, |account, pack| {
        let listing = account.listing("Incurred", |claim, _| claim.loss.to_string());
        let lines: Vec<&str> = listing.lines().collect();
        let part = |claims: std::ops::Range<usize>| [&lines[..2], &lines[2..][claims]].concat().join("\n");
        let mut pack = pack.with("Closed claims", part(0..20)).with("Open claims", part(20..32));
        pack.0.retain(|(name, _)| name != "Claims");
        pack.with("Top losses", part(16..24))
    });
}

#[test]
fn two_profiles_of_one_premium_on_other_values_ask() {
    takes(1, |_, pack| {
        let values = "From|To|Risks|Total sum insured|Premium\n0|2000000|900|900000000|6000000\n\
            2000000|20000000|590|5900000000|12000000\n20000000|40000000|9|270000000|2000000";
        pack.with("Profile", values).with("PML profile", Account::profile(1.0))
    });
}

#[test]
fn a_profile_across_the_columns_may_open_with_its_edges() {
    takes(0, |_, pack| {
        let profile = Account::profile(1.0);
        let row = |column| Vec::from_iter(profile.lines().flat_map(|line| line.split('|').nth(column))).join("|");
        pack.with("Profile", Vec::from_iter((0..5).map(row)).join("\n"))
    });
}

#[test]
fn shares_of_a_stated_premium_are_amounts() {
    takes(0, |_, pack| {
        let profile = "Total premium|20000000\n\nFrom|To|Risks|Total sum insured|% of premium\n\
            0|1000000|900|450000000|30\n1000000|10000000|590|1425000000|60\n10000000|20000000|9|135000000|10";
        pack.with("Profile", profile)
    });
}

#[test]
fn a_quota_share_on_the_cover_asks_unless_the_claims_are_net() {
    let cover = "A 40% quota share inures to this treaty.";
    takes(1, |_, pack| pack.with("Cover", cover));
    takes(0, |account, pack| {
        pack.with("Cover", cover).with("Claims", account.listing("Net incurred", |claim, _| claim.loss.to_string()))
    });
    let study = study_of(&Account::drawn(1).plain().with("Cover", cover));
    let questions = steps::questions(&Analysis::new(&study, &Immediate::default())).unwrap();
    assert_eq!(questions.open[0].answers[1].replies, [Reply::QuotaShare(0.4)]);
}

#[test]
fn the_coming_year_may_be_a_word_or_follow_a_letter() {
    for coming in ["B2026", "Budget"] {
        takes(0, |_, pack| pack.with("Income", premiums().replace("2026 (est.)", coming)));
        let years = YEARS.replace("2026", coming);
        takes(0, |_, pack| pack.with("Income", format!("{years}\n{}", across("Premium", |premium| premium))));
    }
}

#[test]
fn a_period_may_name_its_year_only_at_its_end() {
    takes(0, |_, pack| pack.with("Income", premiums().replace("\n2", "\n1 Jan - 31 Dec 2")));
}

#[test]
fn a_threshold_is_no_year_and_has_the_mark_that_the_losses_bear_out() {
    let threshold = |title: &str, cover: &str, unit: f64| {
        let account = Account::drawn(1);
        let listing = account.listing("Incurred", |claim, _| (unit * claim.loss).to_string());
        let pack = account.plain().with("Claims", listing.replace("Losses above 500,000", title)).with("Cover", cover);
        let (study, runner) = (study_of(&pack), Immediate::default());
        let reading = steps::reading(&Analysis::new(&study, &runner), TableKind::Claims).unwrap();
        reading.loaded.as_ref().unwrap().records.number(Role::ReportingThreshold, 0)
    };
    assert_eq!(threshold("Losses of 2018 to 2025 (k€)", "Reporting threshold: 500,000", 1e-3), Some(5e5));
    assert_eq!(threshold("Siniestros superiores a COP 2.000 millones", "Notas", 4e3), Some(2e9));
}

#[test]
fn long_numbers_that_begin_with_a_year_are_no_losses() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            format!("{}{:06}|{}|{}", &claim.day[..4], 37 * number + 1, claim.day, claim.loss)
        };
        pack.with("Claims", format!("Claim|Date of loss|Settled amount\n{}", rows(account, row)))
    });
}

#[test]
fn a_plan_beyond_the_treaty_year_asks() {
    for plan in ["2027 (plan)|25000000", "2027 (plan)|25000000\n2028 (plan)|28000000"] {
        takes(1, |_, pack| pack.with("Income", premiums() + plan));
    }
}

#[test]
fn a_day_and_a_month_take_the_year_of_their_subheading() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            let heading =
                if number.is_multiple_of(4) { format!("Loss year {}\n", &claim.day[..4]) } else { String::new() };
            format!("{heading}{}/{}|{}", &claim.day[8..], &claim.day[5..7], claim.loss)
        };
        pack.with("Claims", format!("Date of loss|Incurred\n{}", rows(account, row)))
    });
}

#[test]
fn a_bands_share_of_the_portfolio_is_not_the_cedants() {
    let with_shares = |header: &str, shares: [f64; 5]| {
        let cells = [header.to_owned()].into_iter().chain(shares.map(|share| share.to_string()));
        let profile: String =
            Account::profile(1.0).lines().zip(cells).map(|(row, cell)| format!("{row}|{cell}\n")).collect();
        let study = study_of(&Account::drawn(1).plain().with("Profile", profile));
        let runner = Immediate::default();
        let analysis = Analysis::new(&study, &runner);
        let is_applied = steps::table(&analysis, TableKind::Profile).unwrap().records.has(Role::Share);
        (is_applied, steps::questions(&analysis).unwrap().open.len())
    };
    assert_eq!(with_shares("Participación", [0.3, 0.25, 0.2, 0.15, 0.1]), (false, 0));
    assert_eq!(with_shares("Share of risks", [60.0, 26.7, 10.0, 2.7, 0.6]), (false, 0));
    assert_eq!(with_shares("Anteil", [0.3, 0.55, 0.75, 0.9, 1.0]), (false, 0));
    assert_eq!(with_shares("Anteil", [0.1, 0.2, 0.3, 0.25, 0.15]), (false, 1));
    assert_eq!(with_shares("Anteil", [1.0, 0.9, 0.7, 0.5, 0.4]), (true, 1));
    assert_eq!(with_shares("Our share", [1.0, 0.9, 0.7, 0.5, 0.4]), (true, 0));
}

#[test]
fn a_premium_on_the_cover_asks_unless_the_table_has_it() {
    let past_years = || premiums().replace("2026 (est.)|21000000\n", "");
    for cover in
        ["Estimated GNPI|21000000", "Zq wl 2026: 21m", "Amounts in EUR\nWe expect an income of EUR 21 million."]
    {
        takes(1, |_, pack| pack.with("Cover", cover).with("Income", past_years()));
        takes(0, |_, pack| pack.with("Cover", cover));
    }
    takes(1, |_, pack| {
        pack.with("Cover", "Revised EPI 2026|21000000").with("Income", premiums().replace("21000000", "24000000"))
    });
    takes(0, |_, pack| pack.with("Cover", "Largest risk in 2026|25000000"));
}

#[test]
fn the_size_of_its_neighbours_gives_an_amount_its_decimal_mark() {
    for typed in ["€ 510,000", "€ 510.000"] {
        takes(0, |account, pack| {
            let loss = |claim: &Claim, number| if number == 0 { typed.into() } else { claim.loss.to_string() };
            pack.with("Claims", account.listing("Incurred", loss))
        });
    }
}

#[test]
fn a_header_that_gives_its_percentage_stands_over_amounts() {
    takes(0, |account, pack| {
        let shares = |kept: f64| format!("{}|{}|{kept}", 2.5 * kept, 1.5 * kept);
        pack.with("Claims", account.listing("Loss 100%|Q/S share 60%|Retained 40%", |claim, _| shares(claim.loss)))
            .with("Income", Account::premiums("Premium 100%|Ceded 60%|Retained GNPI 40%", shares))
    });
}

#[test]
fn months_to_a_day_are_no_date() {
    takes(1, |_, pack| {
        let row = |premium: f64| format!("{}|{premium}", 0.7 * premium);
        pack.with("Income", Account::premiums("9 months to 30 Sep|12 months to 31 Dec", row))
    });
}

#[test]
fn a_row_that_numbers_the_columns_is_no_data() {
    takes(0, |account, pack| {
        let claims = account.listing("Incurred", |claim, _| claim.loss.to_string());
        pack.with("Claims", claims.replace("Incurred\n", "Incurred\n(1)|(2)|(3)\n"))
            .with("Profile", Account::profile(1.0).replace("Premium\n", "Premium\n1|2|3|4|5\n"))
    });
}

#[test]
fn valuations_may_stand_under_one_header() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, _| format!("{}|{}|{}", 0.7 * claim.loss, 0.9 * claim.loss, claim.loss);
        pack.with("Claims", account.listing("Incurred as at\n||Dec 2023|Dec 2024|Dec 2025", row))
    });
    takes(0, |account, pack| {
        let row = |claim: &Claim, number: usize| match number {
            ..28 => format!("{}|{}|{}", 0.7 * claim.loss, 0.9 * claim.loss, claim.loss),
            _ => claim.loss.to_string(),
        };
        pack.with("Claims", account.listing("Incurred at month\n||12|24|36", row))
    });
}

#[test]
fn a_band_may_be_an_interval() {
    let profile = "Band (EUR '000)|Risks|Total sum insured|Premium\n(0, 1,000]|900|450000000|6000000\n\
        (1,000, 10,000]|590|1425000000|12000000\n(10,000, 20,000]|9|135000000|2000000";
    takes(0, |_, pack| pack.with("Profile", profile));
    takes(0, |_, pack| pack.with("Profile", profile.replace("\n(", "\n> ").replace(", ", " ≤ ").replace(']', "")));
}

#[test]
fn taiwans_years_follow_1911() {
    takes(0, |account, pack| {
        let claims = account.listing("Incurred", |claim, _| claim.loss.to_string());
        let in_era = |cells: String, year: i32| {
            let own = year - 1911;
            cells
                .replace(&format!("|{year}-"), &format!("|{own}-"))
                .replace(&format!("\n{year}"), &format!("\n民國{own}年"))
        };
        pack.with("Claims", (2018..=2026).fold(claims, in_era)).with("Income", (2018..=2026).fold(premiums(), in_era))
    });
}

#[test]
fn per_mille_is_a_rate_and_no_unit() {
    let profile = "From|To|Risks|Total sum insured|Premium rate per mille\n0|1000000|900|450000000|13.33333\n\
        1000000|10000000|590|1425000000|8.42105\n10000000|20000000|9|135000000|14.81481";
    takes(0, |_, pack| pack.with("Profile", profile));
}

#[test]
fn one_answer_on_classes_serves_tables_that_have_other_classes() {
    let account = Account::drawn(1);
    let claims = account.listing("Class|Incurred", |claim, _| format!("Fire|{}", claim.loss))
        + "M0001|2020-02-02|Marine|4000000\nZ0001|2021-02-02|Zq|4000000\n";
    let profile: String = Account::profile(1.0).lines().map(|row| format!("{row}|Fire\n")).collect();
    let profile = profile.replacen("Fire", "Class", 1) + "0|5000000|900|2000000000|9000000|Marine";
    let mut study = study_of(&account.plain().with("Claims", claims).with("Profile", profile));
    Reply::answer("classes", "Only \"Fire\"").apply(&mut study);
    assert_eq!(questions_to(&account, &study, 0), Some(0));
}

#[test]
fn a_sheets_name_says_what_its_rows_are_where_the_title_is_only_a_currency() {
    // One question is whether the rows are classes, and the other which of them are covered.
    takes(2, |_, pack| {
        let [fire, marine] = [across("Incendie", |premium| premium), across("Transport", |premium| 0.3 * premium)];
        pack.with("Income", format!("En euros\n{YEARS} est.\n{fire}{marine}"))
    });
}

#[test]
fn premiums_far_too_small_for_their_bands_ask() {
    takes(1, |account, pack| {
        let profile = "Band|Mean sum insured|Premium\n0 - 1m|500000|6\n1m - 10m|3000000|12\n10m - 20m|15000000|2";
        let claims = account.listing("Incurred", |claim, _| (claim.loss / 1e6).to_string());
        pack.with("Claims", claims.replace("Losses above 500,000\n", ""))
            .with("Profile", profile)
            .with("Income", Account::premiums("GNPI", |premium| (premium / 1e6).to_string()))
    });
}

#[test]
fn the_only_amounts_of_a_listing_are_confirmed_unless_they_meet_its_threshold() {
    takes(0, |account, pack| pack.with("Claims", account.listing("Zq", |claim, _| claim.loss.to_string())));
    takes(1, |account, pack| {
        let claims = account.listing("Zq", |claim, _| claim.loss.to_string());
        pack.with("Claims", claims.replace("Losses above 500,000\n", ""))
    });
}

#[test]
fn losses_may_stand_only_in_their_original_currency_beside_a_rate() {
    takes(1, |account, pack| {
        let row = |claim: &Claim, number: usize| {
            let (currency, rate) = [("SEK", 1.0), ("EUR", 10.0), ("NOK", 0.8)][number % 3];
            format!("{currency}|{}|{rate}", claim.loss / rate)
        };
        pack.with("Claims", account.listing("Currency|Incurred, original currency|SEK per unit", row))
    });
}

#[test]
fn years_across_may_have_their_status_under_them_and_ratios_beside_the_premium() {
    takes(0, |_, pack| {
        pack.with(
            "Income",
            format!("{YEARS}\nStatus{}|Estimate\n{}", "|Actual".repeat(8), across("GNPI", |premium| premium)),
        )
    });
    takes(0, |_, mut pack| {
        pack.0.pop();
        pack.with(
            "Xv",
            format!("{YEARS} est.\n{}{}", across("Zq", |premium| premium), across("Wl", |premium| premium / 4e7)),
        )
    });
}

#[test]
fn an_index_that_falls_towards_one_holds_factors() {
    let factors = String::from_iter((2018..=2026).map(|year| format!("{year}|{}\n", 1.05_f64.powi(2026 - year))));
    let study = study_of(&Account::drawn(1).plain().with("Index", format!("Year|Factor to 2026\n{factors}")));
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let levels = Vec::from_iter(steps::table(&analysis, TableKind::Index).unwrap().records.numbers(Role::Index));
    assert!(levels.len() == 9 && levels.windows(2).all(|pair| (pair[1] / pair[0] - 1.05).abs() < 1e-9), "{levels:?}");
    assert_eq!(steps::questions(&analysis).unwrap().open[0].kind, TableKind::Index);
}

#[test]
fn edges_that_add_up_make_no_subtotal() {
    let profile = "From|To|Mid-point|Risks|Total sum insured|Premium\n0|1000000|500000|900|450000000|6000000\n\
        1000000|2000000|1500000|400|600000000|5000000\n2000000|3000000|2500000|90|225000000|2500000\n\
        3000000|5000000|4000000|60|240000000|1500000\n5000000|20000000|12500000|49|735000000|5000000";
    takes(0, |_, pack| pack.with("Profile", profile));
}

#[test]
fn amounts_are_no_shares_and_shares_no_counts() {
    takes(0, |_, pack| {
        pack.with("Profile", Account::profile(1.0).replace("Total sum insured", "Somma assicurata ns. quota"))
    });
    takes(0, |_, pack| {
        let shares = ["% riesgos", "0.6", "0.267", "0.1", "0.027", "0.006"];
        let profile = Account::profile(1.0).replace("Risks", "No. de riesgos");
        pack.with(
            "Profile",
            String::from_iter(profile.lines().zip(shares).map(|(row, share)| format!("{row}|{share}\n"))),
        )
    });
}

#[test]
fn means_above_their_bands_ask() {
    let profile = "From|To|Average sum insured|Premium\n0|1000000|1700000|6000000\n\
        1000000|10000000|17000000|12000000\n10000000|20000000|50000000|2000000";
    let mut study = study_of(&Account::drawn(1).plain().with("Profile", profile));
    let runner = Immediate::default();
    let questions = steps::questions(&Analysis::new(&study, &runner)).unwrap();
    questions.open[0].answers[1].replies[0].apply(&mut study);
    let table = steps::table(&Analysis::new(&study, &runner), TableKind::Profile).unwrap();
    assert!(table.records.bands().all(|band| band.mean.is_none()));
}

#[test]
fn the_bands_tell_their_risks_from_policies_and_their_means_from_running_totals() {
    let beside = |cells: [&str; 6], profile: String| {
        String::from_iter(cells.iter().zip(profile.lines()).map(|(cell, row)| format!("{cell}|{row}\n")))
    };
    let of_sites = || Account::profile(1.0).replace("Risks", "Zq");
    takes(1, |_, pack| pack.with("Profile", beside(["Policies", "800", "350", "130", "35", "8"], of_sites())));
    takes(0, |_, pack| pack.with("Profile", beside(["Policies", "800", "350", "130", "35", "5"], of_sites())));
    takes(0, |_, pack| {
        let running = ["Cumulative TSI", "450000000", "1050000000", "1575000000", "1875000000", "2010000000"];
        let profile = Account::profile(1.0).replace("Total sum insured", "TSI");
        pack.with("Profile", String::from_iter(profile.lines().zip(running).map(|(row, sum)| format!("{row}|{sum}\n"))))
    });
}

#[test]
fn a_list_of_documents_holds_no_claims() {
    let documents = "Document|Received|Pages\nSlip|2026-01-08|21\nWording|2026-01-13|3\nSanctions|2026-01-10|24\n\
        Bank|2026-01-09|12\nMandate|2026-01-07|5";
    takes(0, |_, pack| pack.with("Documents", documents));
    takes(1, |_, pack| pack.with("Documents", documents.replace("|21", "|2100000").replace("Pages", "Bytes")));
}

#[test]
fn the_number_of_a_policy_is_no_rival_of_the_loss() {
    takes(0, |account, pack| {
        let row = |claim: &Claim, number: usize| format!("{}|{}", 1_000_003 + 231_779 * number, claim.loss);
        pack.with("Claims", account.listing("Policy|Incurred", row))
    });
}

#[test]
fn lines_of_business_are_asked_about_under_any_header() {
    for header in ["Line of Business", "Branch", "Office"] {
        takes(1, |account, pack| {
            let claims = account.listing(&format!("{header}|Incurred"), |claim, _| format!("Property|{}", claim.loss));
            pack.with("Claims", claims + "M0001|2020-02-02|Motor|4000000")
        });
    }
}

#[test]
fn a_stroke_and_a_dash_may_close_an_amount() {
    takes(0, |account, pack| {
        pack.with("Claims", account.listing("Incurred", |claim, _| format!("Rs. {}/-", claim.loss)))
    });
}
