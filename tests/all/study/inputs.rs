//! No output replaces an input, and a study tells nothing of its author's folders.

use crate::support::driver::Window;
use crate::support::renewal::{self, FLAGS};
use crate::support::*;
use egui::{Key, Modifiers};
use firstloss::import::Source;
use firstloss::records::TableKind;
use firstloss::study::Study;
use std::path::Path;

const REFUSAL: &str = "is one of the inputs, so it is not replaced";

/// The small renewal, with its premiums from a file.
fn study_with_premiums(file: &Path) -> Study {
    let mut study = renewal::study();
    study.sources.insert(TableKind::Premiums, Source::from_path(file).unwrap());
    study
}

#[test]
fn no_command_writes_over_a_file_that_it_reads() {
    let folder = renewal::folder();
    folder.json("fit claims.csv --save curve.json");
    std::fs::create_dir(folder.path("below")).unwrap();
    std::fs::hard_link(folder.path("claims.csv"), folder.path("link.csv")).unwrap();
    for (line, input) in [
        ("fit claims.csv --save claims.csv", "claims.csv"),
        ("fit claims.csv --save below/../claims.csv", "claims.csv"),
        ("fit claims.csv --save link.csv", "claims.csv"),
        ("tariff claims.csv --response loss --family gamma --save claims.csv", "claims.csv"),
        ("price large.csv bands.csv years.csv --save years.csv", "years.csv"),
        ("price large.csv bands.csv --curve curve.json --save curve.json", "curve.json"),
    ] {
        let before = std::fs::read(folder.path(input)).unwrap();
        folder.refuses(line, 1, &[REFUSAL]);
        assert_eq!(std::fs::read(folder.path(input)).unwrap(), before, "{line}");
    }
    folder.json("fit claims.csv --save curve.json");
}

#[test]
fn a_report_spares_its_studys_source_wherever_that_lies() {
    let (folder, elsewhere) = (Folder::new(), Folder::new());
    let workbook = include_bytes!("../../../sample_data/renewal.xlsx");
    let (near, far) = (folder.write("near.xlsx", workbook), elsewhere.write("far.xlsx", workbook));
    for (source, study) in [(&near, "near.firstloss"), (&far, "far.firstloss")] {
        folder.json(&format!("price '{}' --save {study}", source.display()));
        folder.refuses(&format!("report {study} --out '{}'", source.display()), 1, &[REFUSAL]);
        // The cedant's next edition is no less an input.
        std::fs::write(source, "edited").unwrap();
        folder.refuses(&format!("report {study} --out '{}'", source.display()), 1, &[REFUSAL]);
    }
}

#[test]
fn the_window_writes_over_no_file_that_it_has_read() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    let claims = folder.path("claims.csv");
    let before = std::fs::read(&claims).unwrap();
    window.open(&claims);
    window.click("Export…");
    window.enter("Path of the file", claims.to_str().unwrap());
    window.click("Replace the file");
    window.shows(&[REFUSAL]);
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path of the file", claims.to_str().unwrap());
    window.click("Replace the file");
    window.shows(&[REFUSAL, "unsaved changes"]);
    assert_eq!(std::fs::read(&claims).unwrap(), before);
}

#[test]
fn a_new_study_cannot_be_begun_while_a_file_is_asked_for() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    window.click("A renewal");
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::S);
    window.press(Modifiers::COMMAND, Key::N);
    window.press(Modifiers::COMMAND, Key::O);
    window.enter("Path of the file", folder.path("deal").to_str().unwrap());
    assert_eq!(folder.study("deal.firstloss").fingerprint(), Study::sample_renewal().fingerprint());
}

#[test]
fn a_study_holds_only_the_paths_within_its_folder_and_they_move_with_it() {
    let (folder, elsewhere, moved) = (renewal::folder(), Folder::new(), Folder::new());
    std::fs::create_dir(folder.path("sent")).unwrap();
    let mut study = study_with_premiums(&folder.write("sent/years.csv", renewal::premiums()));
    study.sources.insert(TableKind::Index, Source::from_path(&elsewhere.path("index.csv")).unwrap());
    study.hold_last_year(&study.clone());
    study.save(&folder.path("deal.firstloss")).unwrap();
    let stored = unzipped(&folder.path("deal.firstloss"));
    for private in [&folder, &elsewhere] {
        assert!(!stored.contains(private.0.path().file_name().unwrap().to_str().unwrap()));
    }
    std::fs::copy(folder.path("deal.firstloss"), moved.path("deal.firstloss")).unwrap();
    let opened = moved.study("deal.firstloss");
    assert_eq!(opened.sources[&TableKind::Premiums].path, Some(moved.path("sent/years.csv")));
    assert_eq!(opened.sources[&TableKind::Index].path, None);
}

#[test]
fn a_file_elsewhere_is_remembered_for_its_user_and_only_looked_at_on_request() {
    let (folder, elsewhere, home) = (Folder::new(), renewal::folder(), tempfile::tempdir().unwrap());
    let mut window = Window::new(Some(home.path()));
    window.open(&elsewhere.path("years.csv"));
    window.press(Modifiers::COMMAND, Key::S);
    window.enter("Path of the file", folder.path("deal").to_str().unwrap());
    drop(window);
    elsewhere.write("years.csv", "year,premium\n2024,100\n");
    for (home, answer) in [(Some(home.path()), "years.csv has changed on disk"), (None, "does not know where")] {
        let mut window = Window::new(home);
        window.open(&folder.path("deal.firstloss"));
        assert!(!window.text().contains("changed on disk"));
        window.click("File");
        window.click("Look for changed files");
        window.shows(&[answer]);
    }
}

#[test]
fn a_path_in_someone_elses_study_is_not_followed() {
    let (folder, elsewhere) = (Folder::new(), renewal::folder());
    let upwards = Path::new("..").join(elsewhere.0.path().file_name().unwrap()).join("years.csv");
    let mut study = study_with_premiums(&elsewhere.path("years.csv"));
    elsewhere.write("years.csv", "year,premium\n2024,100\n");
    for path in [elsewhere.path("years.csv"), folder.0.path().join(&upwards), upwards] {
        study.sources.get_mut(&TableKind::Premiums).unwrap().path = Some(path);
        study.write(std::fs::File::create(folder.path("theirs.firstloss")).unwrap()).unwrap();
        let mut window = Window::new(None);
        window.open(&folder.path("theirs.firstloss"));
        window.0.event(egui::Event::WindowFocused(true));
        window.settle();
        window.shows(&["theirs, saved"]);
        assert!(!window.text().contains("changed on disk"));
    }
}

#[test]
fn a_saved_study_names_no_folder_of_the_command_line() {
    let folder = renewal::folder();
    folder.json(&format!(
        "price '{}' bands.csv years.csv {FLAGS} --save a.firstloss",
        folder.path("large.csv").display()
    ));
    assert!(!unzipped(&folder.path("a.firstloss")).contains(folder.0.path().file_name().unwrap().to_str().unwrap()));
}
