//! Cells, headers and rows as cedants write them, and the questions that ambiguous ones raise.

use crate::support::*;
use firstloss::choice::Choice;
use firstloss::error::{Error, Topic};
use firstloss::import::{DateOrder, DecimalMark, ReadOptions, Source, guess_kind, read};
use firstloss::progress::Progress;
use firstloss::records::{Role, RowWarning, TableKind, warnings};
use proptest::prelude::*;

#[track_caller]
fn column(kind: TableKind, text: &str, role: Role) -> Vec<f64> {
    load(kind, text).unwrap().records.numbers(role).collect()
}

fn with(text: &str, options: ReadOptions) -> firstloss::import::Loaded {
    read(&Source { options, ..Source::from_bytes("file.csv", text) }, TableKind::Claims, &Progress::default())
        .unwrap()
        .loaded
        .unwrap()
}

#[test]
fn amounts_in_every_dress() {
    for (cell, value) in [
        ("1.234,56", 1234.56),
        ("1 234,56", 1234.56),
        ("1,234.56", 1234.56),
        ("1'234", 1234.0),
        ("(500)", -500.0),
        ("€1.2m", 1.2e6),
        ("750k", 750e3),
        ("1.300,--", 1300.0),
        ("1.200,-", 1200.0),
        ("1.5E+06", 1.5e6),
        ("1\u{a0}234\u{a0}567", 1_234_567.0),
        ("USD 12", 12.0),
    ] {
        assert_eq!(
            column(TableKind::Claims, &format!("year\tloss\n2020\t{cell}\n2021\t7\n"), Role::Loss),
            [value, 7.0],
            "{cell}"
        );
    }
    assert_eq!(column(TableKind::Profile, "premium;sum_insured;share\n5;100;65%\n", Role::Share), [0.65]);
    assert_eq!(column(TableKind::Premiums, "Year,GNPI (EUR '000)\n2020,1.1\n", Role::Premium), [1100.0]);
}

#[test]
fn missing_cells_are_listed_not_dropped() {
    let loaded = load(TableKind::Claims, "year,loss\n2020,5\n2020,NA\n2021,-\n2022,9\n").unwrap();
    assert_eq!(loaded.skipped.iter().map(|row| row.line).collect::<Vec<_>>(), [3, 4]);
    says(loaded.notes.text(), &["2 rows", "no loss"]);
}

#[test]
fn bands_in_words() {
    let text = "Band;Premium\nup to 500k;1\n500,001 - 1,000,000;2\n1,000,001 - 2,500,000;3\n> 10m;4\n";
    assert_eq!(column(TableKind::Profile, text, Role::Lower), [0.0, 500_001.0, 1_000_001.0, 1e7]);
    assert_eq!(column(TableKind::Profile, text, Role::Upper), [5e5, 1e6, 2.5e6]);
    assert_eq!(column(TableKind::Profile, "upper,premium\n100,1\n250,2\n", Role::Lower), [0.0, 100.0]);
}

#[test]
fn bands_with_open_tops_shared_suffixes_or_lower_edges_alone() {
    assert_eq!(column(TableKind::Profile, "From,To,Premium\n0,100,1\n100,and above,2\n", Role::Upper), [100.0]);
    assert_eq!(column(TableKind::Profile, "Sum insured (EUR m),Premium\n0-1,1000\n1-5,800\n", Role::Upper), [1e6, 5e6]);
    assert_eq!(
        column(TableKind::Profile, "Band;Premium\n250 - 500k;1\n500 - 1m;2\nüber 1 Mio. bis 5 Mio.;4\n", Role::Lower),
        [250e3, 500e3, 1e6]
    );
    assert_eq!(column(TableKind::Profile, "Band,Premium\n> 0,1\n> 1m,2\n> 5m,4\n", Role::Upper), [1e6, 5e6]);
}

#[test]
fn a_profiles_value_is_found_among_lookalikes() {
    let banded = "Band,Risks,Sum \
                  insured,Premium\n0-1m,100,50000000,1000\n1m-5m,20,50000000,800\n5m-10m,1,7000000,80\n10m-20m,0,0,0\n";
    assert_eq!(load(TableKind::Profile, banded).unwrap().records.bands().next().unwrap().mean, Some(500e3));
    for (other, role) in [("PML %", Role::EmlShare), ("EML", Role::Eml)] {
        let loaded = load(TableKind::Profile, format!("Policy,TSI,{other},Premium\nA,1000,40,10\n")).unwrap();
        assert_eq!(loaded.records.number(Role::SumInsured, 0), Some(1000.0));
        assert_eq!(loaded.records.header(role), other);
    }
}

#[test]
fn summary_rows_go_and_a_company_called_total_stays() {
    assert_eq!(
        column(
            TableKind::Claims,
            "Nr;Schadenaufwand\nA;120\nB;30\nÜbertrag;150\nC;60\nSumme;210\nAverage;70\n",
            Role::Loss
        ),
        [120.0, 30.0, 60.0]
    );
    let text = "Insured,Date of Loss,Paid,Reserve\nAcme,13/04/2019,100,50\nTotal \
                Raffinage,14/04/2019,700,\nB,14/05/2020,1,50\n";
    assert_eq!(column(TableKind::Claims, text, Role::Loss), [150.0, 700.0, 51.0]);
}

#[test]
fn a_value_written_once_for_its_group_is_carried_down() {
    assert_eq!(
        column(TableKind::Claims, "Year,Loss\n2019,5\n,17\n2020,8\n,9\n", Role::Year),
        [2019.0, 2019.0, 2020.0, 2020.0]
    );
    assert_eq!(column(TableKind::Claims, "Year,Loss\n2019,5\n2019,17\n,8\n,9\n", Role::Year).len(), 2);
}

#[test]
fn rates_of_inflation_are_told_from_levels() {
    for text in ["Year,CPI %\n2019,2.0\n2020,3.0\n", "Year,Inflation\n2019,2%\n2020,3%\n"] {
        all_near(&column(TableKind::Index, text, Role::Index), &[102.0, 105.06], 1e-12);
    }
    assert_eq!(column(TableKind::Index, "Year,Inflation index\n2026*,1\n2027e,1.04\n", Role::Year), [2026.0, 2027.0]);
}

#[test]
fn a_unit_over_some_columns_serves_all_amounts() {
    assert_eq!(
        column(TableKind::Profile, ",Amounts in EUR '000,\nBand,Risks,Premium\n0-500,3,7\n500-1000,2,9\n", Role::Upper),
        [5e5, 1e6]
    );
}

#[test]
fn a_whole_line_is_no_date() {
    assert_eq!(column(TableKind::Claims, "Date,Insured,Loss\n2020-05-14,Big Mill,3500\n", Role::Loss), [3500.0]);
}

#[test]
fn dates_in_every_order() {
    for cells in [
        ["03/04/2021", "25/12/2021"],
        ["04/03/2021", "12/25/2021"],
        ["3 avril 2021", "25-Dec-21"],
        ["03.04.2021", "25. Dezember 2021"],
        ["44289", "44555"],
        ["2021-04-03 10:00:00", "Dec 25, 2021"],
    ] {
        let records = load(TableKind::Claims, format!("date;loss\n{};1\n{};2\n", cells[0], cells[1])).unwrap().records;
        assert_eq!([0, 1].map(|row| records.date(row).unwrap().to_string()), ["2021-04-03", "2021-12-25"], "{cells:?}");
    }
}

#[test]
fn headers_in_three_languages() {
    for header in [
        "FGU,TSI",
        "INCURRED,TIV",
        "Gross loss,MPL",
        "Claim amount,EML",
        "Montant du sinistre,Capital assuré",
        "Schadenaufwand,Versicherungssumme",
        "loss,SI",
    ] {
        let records = load(TableKind::Claims, format!("Ref,{header}\nA1,5,100\nA2,7,300\n")).unwrap().records;
        assert_eq!(
            (records.number(Role::Loss, 1), records.number(Role::SumInsured, 1)),
            (Some(7.0), Some(300.0)),
            "{header}"
        );
    }
}

#[test]
fn a_role_can_be_a_sum_and_rivals_are_named() {
    assert_eq!(column(TableKind::Claims, "year,Paid,Outstanding\n2020,5,2\n2021,1,\n", Role::Loss), [7.0, 1.0]);
    assert_eq!(
        column(TableKind::Profile, "BuildingTIV,OtherTIV,ContentsTIV,BITIV,premium\n100,20,3,4,1\n", Role::SumInsured),
        [127.0]
    );
    says(
        load(TableKind::Claims, "loss,TSI,MPL\n1,100,50\n").unwrap().notes.text(),
        &["\"TSI\"", "\"MPL\" could also be meant"],
    );
}

#[test]
fn what_is_ambiguous_is_asked() {
    let topic = |text: &str| match load(TableKind::Claims, text) {
        Err(Error::Question(topic, _)) => topic,
        other => panic!("{other:?}"),
    };
    let (mark, order, bad) = (
        "year;loss\n2020;1.234\n2021;5.678\n",
        "date,loss\n03/04/2021,1\n05/06/2021,2\n",
        "year,loss\n2020,5\n2021,tbc\n2022,7\n",
    );
    assert_eq!(
        [mark, order, bad, "a,b\n1,2\n"].map(topic),
        [Topic::DecimalMark, Topic::DateOrder, Topic::BadRows, Topic::Columns]
    );
    assert_eq!(
        with(mark, ReadOptions { decimal_mark: Some(DecimalMark::Comma), ..ReadOptions::default() })
            .records
            .number(Role::Loss, 0),
        Some(1234.0)
    );
    assert_eq!(
        with(order, ReadOptions { date_order: Some(DateOrder::MonthFirst), ..ReadOptions::default() })
            .records
            .date(0)
            .unwrap()
            .month(),
        3
    );
    assert_eq!(with(bad, ReadOptions { skip_bad_rows: true, ..ReadOptions::default() }).skipped[0].line, 3);
}

#[test]
fn doubtful_rows_keep_their_lines() {
    let records = load(TableKind::Claims, "Title\n\nloss,sum_insured\n5,100\n200,100\n5,100\n").unwrap().records;
    assert_eq!(
        warnings(&records).iter().map(|(row, doubt)| (records.lines[*row], *doubt)).collect::<Vec<_>>(),
        [(5, RowWarning::LossAboveValue), (6, RowWarning::Repeats(4))]
    );
}

#[test]
fn the_sample_files_are_told_apart() {
    for (kind, source) in
        firstloss::study::Study::sample().sources.into_iter().filter(|(kind, _)| *kind != TableKind::PolicyClaims)
    {
        assert_eq!(guess_kind(&source, &Progress::default()), kind);
    }
}

#[test]
fn limits_are_refused_by_name() {
    says(load(TableKind::Claims, format!("loss{}\n1\n", ",x".repeat(1000))).unwrap_err(), &["1,000 columns"]);
    says(load(TableKind::Claims, format!("loss,note\n1,{}\n", "x".repeat(40_000))).unwrap_err(), &["line 2", "32,768"]);
    says(load(TableKind::Claims, format!("loss\n{}", "7\n".repeat(10_000_001))).unwrap_err(), &["10 million rows"]);
}

#[test]
fn a_long_file_keeps_its_lines_wherever_it_is_cut() {
    for (remark, lines_a_row) in [("plain", 1), ("\"quoted, once\"", 1), ("\"over\n1,1\nthree lines\"", 3)] {
        let rows: String = (1..=60_000).map(|loss| format!("{loss},{remark}\r\n")).collect();
        let records = load(TableKind::Claims, format!("loss,remark\n{rows}")).unwrap().records;
        assert!(records.numbers(Role::Loss).eq((1..=60_000).map(f64::from)));
        assert!(records.lines.iter().copied().eq((0..60_000).map(|row| 2 + row * lines_a_row)));
    }
}

#[test]
fn a_file_of_several_blocks_arrives_whole() {
    let (folder, bytes): (_, Vec<u8>) = (Folder::new(), (0..9_000_001_u32).map(|place| (place % 251) as u8).collect());
    assert!(*Source::from_path(&folder.write("long.csv", &bytes)).unwrap().bytes == *bytes);
}

#[test]
fn a_cancelled_reading_stops() {
    let progress = Progress::default();
    progress.cancel();
    assert_eq!(
        read(&Source::from_bytes("file.csv", "loss\n1\n"), TableKind::Claims, &progress).unwrap_err(),
        Error::Cancelled
    );
}

/// Either way there is something to show: rows, or a message that names the file.
fn gives_a_table_or_an_error(bytes: &[u8]) {
    for kind in TableKind::ALL {
        match load(*kind, bytes) {
            Ok(loaded) => assert!(!loaded.records.is_empty()),
            Err(error) => says(error, &["file.csv"]),
        }
    }
}

const PIECES: [&str; 36] = [
    "loss",
    "date",
    "premium",
    "band",
    "year",
    "share",
    "Total",
    "sum insured",
    ",",
    ",",
    ";",
    "\t",
    "\n",
    "\n",
    "\r",
    "\"",
    "1",
    "234",
    "2020",
    ".",
    "-",
    "/",
    "%",
    "€",
    "m",
    "(",
    ")",
    " ",
    "é",
    "1e400",
    "'000",
    "up to ",
    ">",
    "NA",
    "\u{feff}",
    ":",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_give_a_table_or_an_error(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        gives_a_table_or_an_error(&bytes);
    }

    #[test]
    fn any_jumble_of_cells_gives_a_table_or_an_error(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..60)) {
        gives_a_table_or_an_error(pieces.concat().as_bytes());
        gives_a_table_or_an_error(format!("loss;date;band;premium;year\n{}", pieces.concat()).as_bytes());
    }

    #[test]
    fn a_damaged_workbook_gives_a_table_or_an_error(place in any::<prop::sample::Index>(), byte in any::<u8>()) {
        let mut bytes = crate::import::messy_files::workbook(&[vec!["loss".into()], vec!["5".into()]]);
        *place.get_mut(&mut bytes) = byte;
        gives_a_table_or_an_error(&bytes);
    }
}
