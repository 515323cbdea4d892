//! A submission in the window: its overview, its sheets, and what the user changes on them.

use crate::support::driver::Window;
use crate::support::*;
use egui::{Event, Key, Modifiers};
use firstloss::exhibits::{Cedants, Report};
use firstloss::import::{Heeds, Source};
use firstloss::records::{Role, TableKind};
use firstloss::study::{Analysis, Immediate, Study, steps};

fn numbers_of(window: &Window, kind: TableKind, role: Role) -> Vec<f64> {
    steps::table(&Analysis::new(window.0.state().study(), &Immediate::default()), kind)
        .unwrap()
        .records
        .numbers(role)
        .collect()
}

fn losses(window: &Window) -> Vec<f64> {
    numbers_of(window, TableKind::Claims, Role::Loss)
}

/// A tab or a line feed in the text is that key.
fn type_over(window: &mut Window, cell: &str, text: &str) {
    window.click(&format!("Cell {cell}"));
    for letter in text.chars() {
        match letter {
            '\t' => window.0.key_press(Key::Tab),
            '\n' => window.0.key_press(Key::Enter),
            _ => window.0.event(Event::Text(letter.into())),
        }
        window.0.step();
    }
    window.settle();
}

fn with_file(folder: &Folder, text: &str) -> Window {
    let mut window = Window::new(None);
    window.open(&folder.write("losses.csv", text));
    window
}

#[test]
fn the_overview_of_the_sample_workbook_reconciles() {
    let mut window = Window::new(None);
    window.open("sample_data/renewal.xlsx".as_ref());
    // The sums are those of the generated plain tables.
    window.shows(&["they reconcile", "Large losses!B4:E33", "Risk profile!B4:F15", "History!B8:N9", "26 claims"]);
    window.shows(&[
        "rows 39,798,418",
        "the cedant's total 20,084,090",
        "17,502,940",
        "claim 6.27m",
        "risk 30m",
        "claims 2016 to 2025",
    ]);
    assert!(!window.text().contains("Differ"));
}

#[test]
fn a_correction_mends_a_cell_is_undone_and_is_reported() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "year,loss\n2020,500\n2021,see note\n2022,900\n");
    window.shows(&["line 3", "see note"]);
    type_over(&mut window, "B3", "700\n");
    assert_eq!(losses(&window), [500.0, 700.0, 900.0]);
    type_over(&mut window, "B2", "50\n");
    assert_eq!(losses(&window), [50.0, 700.0, 900.0]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(losses(&window), [500.0, 700.0, 900.0]);

    window.0.state().study().save(&folder.path("s.firstloss")).unwrap();
    let mut study = Study::read(&Source::from_path(&folder.path("s.firstloss")).unwrap()).unwrap();
    says(String::from_utf8_lossy(&study.sources[&TableKind::Claims].bytes), &["see note"]);
    // Studies store this: the start of the SHA-256 of "2021\nsee note\n", by Python's hashlib.
    assert_eq!(study.sources[&TableKind::Claims].options.corrections[0].row_digest, "be6b4495cb0a826e");
    study.pricing.tower_mut().covers = vec!["500 xs 400".parse::<firstloss::pricing::Layer>().unwrap().into()];
    let report = Report::of(&Analysis::new(&study, &Immediate::default()), "memo", false, Cedants::Withheld).unwrap();
    let listed = &report.sections.iter().find(|section| section.title == "Corrections").unwrap().exhibit.tables[0];
    let row: Vec<String> = (0..4).map(|column| listed.cell(0, column).to_string()).collect();
    assert_eq!(row, ["losses.csv", "B3", "see note", "700"]);
}

#[test]
fn a_correction_follows_its_row_into_a_later_edition_or_lapses() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "year,loss\n2020,500\n2021,7000\n");
    window.click("As sent");
    type_over(&mut window, "B3", "700\n");
    let reload = |window: &mut Window, text: &str| {
        folder.write("losses.csv", text);
        window.0.event(Event::WindowFocused(true));
        window.settle();
        window.click("Reload it");
    };
    reload(&mut window, "year,loss\n2019,100\n2019,7000\n2020,500\n2021,7000\n");
    assert_eq!(losses(&window), [100.0, 7000.0, 500.0, 700.0]);
    reload(&mut window, "year,loss\n2020,500\n2021,750\n");
    assert_eq!(losses(&window), [500.0, 750.0]);
    window.shows(&["has changed under 1 correction"]);
}

#[test]
fn a_drawn_range_is_read_alone_with_the_unit_of_its_title() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "Amounts in EUR '000,\nyear,loss\n2020,500\n2021,700\n2022,900\n");
    window.click("As sent");
    window.click("Cell A2");
    for key in [Key::ArrowDown, Key::ArrowDown, Key::ArrowRight] {
        window.press(Modifiers::SHIFT, key);
    }
    window.click("Read A2:B4 as the claims");
    assert_eq!(losses(&window), [500e3, 700e3]);
    window.click("As read");
    window.shows(&["the row below it looks like data"]);
}

#[test]
fn a_click_on_a_header_gives_its_column_a_role() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "year,loss,as if\n2020,500,550\n2021,700,730\n");
    window.click("As sent");
    window.click("Cell C1");
    window.click("Read as Loss");
    assert_eq!(losses(&window), [550.0, 730.0]);
}

#[test]
fn a_figure_leads_to_its_cell() {
    let mut window = Window::new(None);
    window.open("sample_data/renewal.xlsx".as_ref());
    window.click("Premiums ✓");
    window.click("10,814,764");
    window.shows(&["Sheet History", "E5", "10814764"]);
}

#[test]
fn a_table_is_typed_from_nothing() {
    let mut window = Window::new(None);
    window.click("Open my files");
    window.click("Premiums");
    window.click("Type");
    type_over(&mut window, "A2", "2024\t9m\n2025\t9500000\n");
    assert_eq!(numbers_of(&window, TableKind::Premiums, Role::Premium), [9e6, 9.5e6]);
}

#[test]
fn the_overview_asks_with_buttons_and_shows_what_it_has() {
    let folder = Folder::new();
    let mut window = Window::new(None);
    for (name, text) in [
        ("bands.csv", "from,to,premium\n0,1000000,400000\n1000000,5000000,600000\n"),
        ("income.csv", "year,premium\n2020/21,900\n2021/22,950\n"),
        ("losses.csv", "date,loss\n03/04/2021,500000\n05/06/2022,700000\n"),
    ] {
        let path = folder.write(name, text);
        window.0.state_mut().open(path);
    }
    window.settle();
    for (question, answer) in [
        ("day or the month", "Day first: 31/12"),
        ("another unit?", "Take the premiums times 1,000"),
        ("In which month", "July"),
    ] {
        window.shows(&[question]);
        let text = window.text();
        window.click(text.lines().find(|line| line.starts_with(answer)).unwrap());
    }
    window.shows(&["they reconcile", "claims 2020 to 2021", "2021: 950k"]);
}

#[test]
fn an_old_study_keeps_its_reading_and_offers_the_new_one() {
    let folder = Folder::new();
    let mut source = Source::from_bytes("losses.csv", "Claim no,Year,Loss\nK1,2020,60\nK1,2020,40\nK2,2021,7\n");
    source.options.heeds = Heeds {
        formats: false,
        layouts: false,
        details: false,
        wording: false,
        totals: false,
        particulars: false,
        doubts: false,
    };
    Study { sources: [(TableKind::Claims, source)].into(), ..Study::of_first_release() }
        .save(&folder.path("old.firstloss"))
        .unwrap();
    let mut window = Window::new(None);
    window.open(&folder.path("old.firstloss"));
    assert_eq!(losses(&window), [60.0, 40.0, 7.0]);
    window.click("Data");
    window.click("Read it as a new study does");
    assert_eq!(losses(&window), [100.0, 7.0]);
}

#[test]
fn a_corrected_claim_stays_corrected_in_next_years_file() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "year,loss\n2020,500\n2021,7000\n");
    window.click("As sent");
    type_over(&mut window, "B3", "700\n");
    window.click("File");
    window.click("Renew this study");
    window.click("Discard changes");
    window.open(&folder.write("next.csv", "year,loss\n2022,900\n2020,500\n2021,7000\n"));
    assert_eq!(losses(&window), [900.0, 500.0, 700.0]);
}

#[test]
fn a_name_that_is_typed_over_is_not_reported() {
    let folder = Folder::new();
    let mut window = with_file(&folder, "year,loss,claimant\n2020,500,Private\n2021,700,Other\n");
    window.click("As sent");
    type_over(&mut window, "C2", "x\n");
    let mut study = window.0.state().study().clone();
    study.pricing.tower_mut().covers = vec!["500 xs 400".parse::<firstloss::pricing::Layer>().unwrap().into()];
    study.save(&folder.path("a.firstloss")).unwrap();
    folder.json("report a.firstloss --out a.xlsx");
    let workbook = unzipped(&folder.path("a.xlsx"));
    assert!(workbook.contains("other words") && !workbook.contains("Private"));
}
