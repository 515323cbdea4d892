//! Studies and curves survive their files.

use crate::support::*;
use firstloss::curves::CurveSpec;
use firstloss::import::Source;
use firstloss::records::TableKind;
use firstloss::study::{History, SavedCurve, Study};
use proptest::prelude::*;
use serde_json::Value;
use std::io::{Cursor, Read, Write};

fn bytes_of(study: &Study) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    study.write(&mut file).unwrap();
    file.into_inner()
}

fn open(bytes: impl Into<Vec<u8>>) -> firstloss::error::Result<Study> {
    Study::read(&Source::from_bytes("a.firstloss", bytes))
}

fn assert_same(mut opened: Study, study: &Study) {
    for ((_, source), (_, original)) in opened.slots_mut().zip(study.slots()) {
        assert!(*source.bytes == *original.bytes);
        source.bytes = original.bytes.clone();
    }
    assert_eq!(&opened, study);
}

/// The sample study with each of its fractional numbers replaced.
fn scrambled(numbers: &[f64], name: &str, bytes: Vec<u8>) -> Study {
    fn replace(value: &mut Value, numbers: &mut dyn Iterator<Item = &f64>) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| replace(item, numbers)),
            Value::Object(keys) => keys.values_mut().for_each(|item| replace(item, numbers)),
            _ if value.is_f64() => *value = numbers.next().copied().into(),
            _ => {}
        }
    }
    let mut json = serde_json::to_value(Study::sample()).unwrap();
    replace(&mut json, &mut numbers.iter().cycle());
    let mut study: Study = serde_json::from_value(json).unwrap();
    study.sources.insert(TableKind::Claims, Source::from_bytes(name, bytes));
    study.add_curve(SavedCurve::new(name, CurveSpec::swiss_re(numbers[0])));
    study
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_study_survives_saving_exactly(
        numbers in prop::collection::vec(prop::num::f64::NORMAL, 1..50), name in ".*", bytes in any::<Vec<u8>>()
    ) {
        let study = scrambled(&numbers, &name, bytes);
        assert_same(open(bytes_of(&study)).unwrap(), &study);
    }

    #[test]
    fn a_damaged_study_is_refused_or_whole(place in any::<prop::sample::Index>(), flip in 1..=255_u8) {
        let study = Study::sample();
        let mut bytes = bytes_of(&study);
        prop_assert!(open(&bytes[..place.index(bytes.len())]).is_err());
        *place.get_mut(&mut bytes) ^= flip;
        match open(bytes) {
            Ok(opened) => assert_same(opened, &study),
            Err(error) => says(error, &["a.firstloss", "damaged"]),
        }
    }
}

#[test]
fn a_users_policies_replace_the_samples_claims_and_settings() {
    let mut study = Study::sample();
    study.put_source(TableKind::Policies.into(), study.sources[&TableKind::Policies].clone());
    assert_eq!(study.tariff, Study::sample().tariff);
    study.put_source(TableKind::Policies.into(), Source::from_bytes("mine.csv", "count\n1\n"));
    assert!(!study.sources.contains_key(&TableKind::PolicyClaims) && study.sources.contains_key(&TableKind::Scenarios));
    assert_eq!(study.tariff, Default::default());
}

#[test]
fn a_newer_study_is_refused() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("study.json", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(br#"{"format": "firstloss-study", "version": 999, "content": []}"#).unwrap();
    says(open(archive.finish().unwrap().into_inner()).unwrap_err(), &["newer Firstloss", "999"]);
}

#[test]
fn a_value_of_the_wrong_kind_is_named() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("study.json", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(br#"{"format": "firstloss-study", "version": 2, "content": {"pricing": {"seed": -1}}}"#).unwrap();
    says(open(archive.finish().unwrap().into_inner()).unwrap_err(), &["a.firstloss", "pricing.seed", "-1"]);
}

/// These keys of format 2 become explicit settings, which `releases` tests.
const MIGRATED: [&str; 2] = ["edition", "literal"];

/// Every value of `old` is in `new`, which may have more keys.
fn assert_kept(old: &Value, new: &Value, path: &str) {
    match old {
        Value::Object(keys) => keys
            .iter()
            .filter(|(key, _)| !MIGRATED.contains(&key.as_str()))
            .for_each(|(key, value)| assert_kept(value, &new[key], &format!("{path}.{key}"))),
        Value::Array(items) => items.iter().enumerate().for_each(|(place, item)| assert_kept(item, &new[place], path)),
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[track_caller]
fn assert_opens_whole(study: &[u8]) {
    let mut manifest = String::new();
    let mut archive = zip::ZipArchive::new(Cursor::new(study)).unwrap();
    archive.by_name("study.json").unwrap().read_to_string(&mut manifest).unwrap();
    let stored = serde_json::from_str::<Value>(&manifest).unwrap();
    assert_kept(&stored["content"], &serde_json::to_value(open(study).unwrap()).unwrap(), "study");
}

#[test]
fn a_study_of_format_2_opens_whole() {
    let study = include_bytes!("../../fixtures/study-2.firstloss");
    assert_opens_whole(study);
    assert!(open(study).unwrap().has_old_methods());
}

/// It has losses with a minus sign, premiums that follow the claims, an unlimited layer, and quotes with their terms.
#[test]
fn a_study_of_format_3_opens_whole() {
    let file = include_bytes!("../../fixtures/study-3.firstloss");
    assert_opens_whole(file);
    let tower = crate::support::renewal::priced(&open(file).unwrap());
    // The layers take all of each claim, which is 15% of its year's premium.
    let burnt = tower.layers.iter().filter_map(|layer| layer.expected_loss(firstloss::pricing::Approach::BurningCost));
    near(burnt.sum(), 1.5e6, 1e-12);
    assert!(tower.layers.iter().all(|layer| layer.cover.current_quote().is_some()));
}

#[test]
fn a_shared_copy_of_format_2_opens_whole() {
    let copy = include_bytes!("../../fixtures/shared-2.firstloss");
    assert_opens_whole(copy);
    all_near(
        &crate::support::renewal::costs(&open(copy).unwrap()),
        &crate::support::renewal::UPDATED.map(|layer| layer[0]),
        0.01,
    );
}

#[test]
fn the_preferences_of_format_2_are_kept() {
    let (home, old) = (Folder::new(), include_bytes!("../../fixtures/preferences-2.json"));
    let file = home.write("preferences.json", old);
    drop(crate::support::driver::Window::new(Some(home.0.path())));
    let stored: Value = serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap();
    assert!(stored["size"].is_array(), "the window has stored them again");
    assert_kept(&serde_json::from_slice(old).unwrap(), &stored, "preferences");
}

#[test]
fn a_study_of_format_1_keeps_the_prices_that_its_release_gave() {
    let folder = Folder::new();
    folder.write("old.firstloss", include_bytes!("../../fixtures/study-1.firstloss"));
    let layers = &folder.json("run old.firstloss")["towers"][0]["layers"];
    // The second layer has annual terms, whose burning cost that release had wrong.
    let layer = &layers[1];
    assert_eq!((&layer["selected"], &layer["lower"]), (&"blend".into(), &Value::Null));
    near(number(&layers[0]["methods"]["blend"]["expected_loss"]), 1_387_103.021, 1e-9);
    near(number(&layers[0]["methods"]["burning_cost"]["upper"]), 2_930_939.737, 1e-9);
    near(number(&layer["methods"]["frequency_severity"]["expected_loss"]), 224_700.492_9, 1e-9);
    assert!(number(&layer["range_lower"]) < 333e3 && 334e3 < number(&layer["range_upper"]));
}

#[test]
fn the_files_of_format_1_open_whole() {
    let (study, curve) =
        (include_bytes!("../../fixtures/study-1.firstloss"), include_bytes!("../../fixtures/curve-1.json"));
    assert_opens_whole(study);
    let folder = Folder::new();
    folder.write("old.firstloss", study);
    let results = folder.json("run old.firstloss");
    assert_eq!(results["market"]["cedants"][1]["reason"], "you left it out");
    assert_eq!(
        (number(&results["frontier"]["current"]["capital"]), &results["tariff"]["converged"]),
        (60.0, &true.into())
    );
    let layer = &results["towers"][0]["layers"][0];
    assert_eq!((&layer["selected"], number(&layer["expected_loss"])), (&"own".into(), 2.5e6));
    folder.write("old.json", curve);
    // Its body is a table, whose share at the threshold can be read off the file.
    near(number(&folder.json("curve old.json --at 0.1")["curve"][0]), 0.5, 1e-12);
}

#[test]
fn undo_and_redo_walk_the_settled_states() {
    let mut study = Study::of_first_release();
    let mut history = History::new(&study);
    for seed in [2, 3] {
        study.pricing.seed = seed;
        history.settle(&study);
    }
    history.undo(&mut study);
    history.undo(&mut study);
    assert_eq!((study.pricing.seed, history.can_undo()), (1, false));
    history.redo(&mut study);
    assert_eq!(study.pricing.seed, 2);
    study.pricing.seed = 9;
    history.settle(&study);
    assert!(!history.can_redo());
}

#[test]
fn a_setting_out_of_range_is_named_and_the_study_still_opens() {
    let (folder, mut study) = (Folder::new(), Study::sample_renewal());
    assert_eq!(
        [&study, &Study::sample(), &Study::of_first_release()].map(|study| study.check_settings("")),
        [Ok(()), Ok(()), Ok(())]
    );
    study.curves.fit.band.level = 95.0;
    study.frontier.search.points = 0;
    study.save(&folder.path("a.firstloss")).unwrap();
    let named = ["out of range", "Curves page: The confidence level of the curves' bands is 9,500%", "Frontier page"];
    folder.refuses("run a.firstloss", 1, &[&named[..], &["a.firstloss"]].concat());
    folder.refuses("report a.firstloss --brief --out a.pdf", 1, &named);
    let mut window = crate::support::driver::Window::new(None);
    window.open(&folder.path("a.firstloss"));
    window.shows(&named);
    assert!(!window.text().contains("Premium of the tower"));
    window.click("Curves");
    window.click("Uncertainty");
    window.enter("Confidence level", "95");
    window.click("Pricing");
    window.shows(&["Premium of the tower"]);
}
