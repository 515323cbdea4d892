//! What goes to other people holds no more than they need.

use crate::support::driver::Window;
use crate::support::renewal::{self, costs};
use crate::support::*;
use firstloss::import::{Source, tables_in};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Immediate, Study, steps};
use serde_json::Value;

/// The small renewal, with its claims from a workbook that says too much.
fn indiscreet() -> Study {
    let mut book = rust_xlsxwriter::Workbook::new();
    let claims = book.add_worksheet().set_name("Large losses").unwrap();
    claims.write(0, 0, "Strictly private").unwrap().write_row(2, 0, ["Year", "Loss", "Claimant"]).unwrap();
    for ((loss, year), row) in renewal::LOSSES.iter().zip((2016..2026).cycle()).zip(3..) {
        claims.write_row(row, 0, [year, loss * 1000]).unwrap().write(row, 2, format!("Private person {row}")).unwrap();
    }
    book.add_worksheet().set_name("Private notes").unwrap().set_hidden(true).write(0, 0, "A private remark").unwrap();
    let source = Source::from_bytes("broker.xlsx", book.save_to_buffer().unwrap());
    let mut study = renewal::study();
    study.sources.extend(tables_in(&source, &Progress::default()).tables);
    assert!(study.sources.values().any(|source| source.name == "broker.xlsx"));
    study
}

fn copy_of(study: &Study, with_market: bool) -> Study {
    steps::copy_to_share(&Analysis::new(study, &Immediate::default()), with_market).unwrap()
}

/// All that `run` gives, but for the notes.
fn results(study: &Study) -> Value {
    let folder = Folder::new();
    study.save(&folder.path("a.firstloss")).unwrap();
    let mut results = folder.json("run a.firstloss");
    results.as_object_mut().unwrap().remove("notes");
    results
}

#[test]
fn a_copy_to_share_has_the_prices_and_none_of_the_names() {
    let (folder, mut study) = (Folder::new(), indiscreet());
    study.hold_last_year(&indiscreet());
    copy_of(&study, false).save(&folder.path("copy.firstloss")).unwrap();
    let stored = unzipped(&folder.path("copy.firstloss")).to_lowercase();
    // A workbook is a zip archive in its turn, whose text would not show.
    assert!(!stored.contains("private") && !stored.contains("xl/worksheets"));
    all_near(&costs(&folder.study("copy.firstloss")), &renewal::UPDATED.map(|layer| layer[0]), 0.02);
}

#[test]
fn a_copy_of_each_sample_gives_every_result_of_its_original() {
    let first_release = Source::from_bytes("old.firstloss", include_bytes!("../../fixtures/study-1.firstloss"));
    let old = Study::read(&first_release).unwrap();
    for study in [Study::sample_renewal(), Study::sample_liability(), Study::sample(), old] {
        assert_eq!(results(&copy_of(&study, true)), results(&study));
    }
}

#[test]
fn a_copy_of_a_copy_prices_alike() {
    assert_eq!(costs(&copy_of(&copy_of(&indiscreet(), false), false)), costs(&indiscreet()));
}

#[test]
fn the_window_shows_what_a_copy_keeps_and_opens_it() {
    let (folder, mut window) = (Folder::new(), crate::app::renewal::window_with(&indiscreet()));
    window.click("File");
    window.click("Save a copy to share…");
    window.shows(&["Claims: 24 rows from broker.xlsx"]);
    assert!(!window.text().contains("Claimant"));
    window.click("Save the copy…");
    window.enter("Path of the file", folder.path("copy").to_str().unwrap());
    window.shows(&["deal, saved"]);
    window.open(&folder.path("copy.firstloss"));
    window.click("Data");
    window.click("Claims ✓");
    window.shows(&["Rows read: 24", "shared copy"]);
}

#[test]
fn the_markets_cedants_are_left_out_unless_they_are_asked_for() {
    let (folder, mut study) = (Folder::new(), Study::sample());
    study.sources.retain(|kind, _| firstloss::records::TableKind::ACCOUNT.contains(kind));
    study.frontier.structures.retentions = vec![2e6];
    study.save(&folder.path("a.firstloss")).unwrap();
    copy_of(&study, false).save(&folder.path("copy.firstloss")).unwrap();
    folder.json("report a.firstloss --out pooled.xlsx");
    folder.json("report a.firstloss --out named.xlsx --market-data");
    for (file, is_named) in [("copy.firstloss", false), ("pooled.xlsx", false), ("named.xlsx", true)] {
        let text = unzipped(&folder.path(file));
        assert_eq!(["Cedant 01", "Cedant 14", "68064130"].map(|part| text.contains(part)), [is_named; 3], "{file}");
    }
    says(unzipped(&folder.path("pooled.xlsx")), &["Market calibration"]);
}

#[test]
fn the_details_for_a_bug_report_hold_nothing_of_the_user() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    window.open(&folder.write("private.csv", "loss,sum_insured,class\n54321,100000,private\n7,100,private\n"));
    window.click("Help");
    let details = window.copied_by("Copy details for a bug report");
    says(&details, &[env!("CARGO_PKG_VERSION"), std::env::consts::OS, "Tables: Claims"]);
    assert!(["private", "54321", folder.0.path().to_str().unwrap()].iter().all(|part| !details.contains(part)));
}
