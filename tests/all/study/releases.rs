//! An old file is migrated into explicit settings, and keeps its fingerprint.

use crate::support::*;
use firstloss::import::{Heeds, Source};
use firstloss::pricing::{DefaultPrice, TrendSource, YoungYears};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, sha256, steps};
use serde_json::{Value, json};
use sha2::{Digest, Sha256};
use std::io::{Cursor, Read, Write};

/// Opens a study file of any content. Each source that it may name is there, and empty.
fn opened(version: u32, content: Value) -> Study {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for entry in ["sources/claims", "past-profiles/2020", "market/1", "last-year/sources/claims", "study.json"] {
        archive.start_file(entry, zip::write::SimpleFileOptions::default()).unwrap();
    }
    let manifest = json!({"format": "firstloss-study", "version": version, "content": content});
    archive.write_all(manifest.to_string().as_bytes()).unwrap();
    Study::read(&Source::from_bytes("a.firstloss", archive.finish().unwrap().into_inner())).unwrap()
}

#[test]
fn a_silent_file_means_what_the_first_release_did() {
    let study = opened(1, json!({"pricing": {"seed": 1, "experience": {"premium_trend": {"rate": 0.0}}}}));
    let pricing = &study.pricing;
    assert_eq!(pricing.rules.default_price, DefaultPrice::Blend);
    assert_eq!(pricing.experience.young_years, YoungYears::GrossUp);
    assert_eq!(pricing.experience.premium_trend.source, TrendSource::File);
    assert!(study.has_old_methods() && !pricing.is_proposed());
    assert_eq!(study, Study::of_first_release());
    assert_eq!(opened(1, json!({})), study);
}

#[test]
fn the_edition_of_format_2_becomes_explicit_settings() {
    let explicit = |edition: &str, infers: bool| {
        let pricing = json!({"rules": {"edition": edition}, "experience": {"infer_threshold": infers}});
        let Study { curves, pricing, .. } = opened(2, json!({"pricing": pricing}));
        let of_edition = [
            curves.own_stands_in,
            pricing.rules.credits_surprises,
            pricing.asks_about_units,
            pricing.prints_whole_range,
        ];
        (of_edition, curves.sample.is_wary_of_few)
    };
    assert_eq!(explicit("1", true), ([false; 4], true));
    assert_eq!(explicit("2", false), ([true; 4], false));
}

#[test]
fn each_file_of_both_years_is_read_as_its_release_read_it() {
    let with = |source: Value| {
        let study = opened(
            2,
            json!({
                "sources": {"claims": source}, "past_profiles": {"2020": source},
                "market": {"files": {"1": {"kind": "claims", "cedant": "", "source": source}}},
                "renewal": {"last_year": {"sources": {"claims": source}}},
            }),
        );
        let last_year = &study.renewal.last_year.as_ref().unwrap().sources[&TableKind::Claims];
        study
            .slots()
            .map(|(_, source)| source)
            .chain([last_year])
            .map(|source| source.options.heeds)
            .collect::<Vec<_>>()
    };
    let nothing = Heeds {
        formats: false,
        layouts: false,
        details: false,
        wording: false,
        totals: false,
        particulars: false,
        doubts: false,
    };
    assert_eq!(with(json!({})), [nothing; 4]);
    assert_eq!(with(json!({"options": {"literal": true}})), [nothing; 4]);
    assert_eq!(
        with(json!({"options": {"literal": false}})),
        [Heeds { particulars: false, doubts: false, ..Heeds::default() }; 4]
    );
    let some = Heeds { layouts: false, ..Heeds::default() };
    assert_eq!(with(json!({"options": {"heeds": some}})), [some; 4]);
}

#[test]
fn adopting_the_new_methods_undoes_the_whole_preset() {
    let mut study = Study::of_first_release();
    study.adopt_new_methods();
    assert_eq!(json!(study), json!(Study::default()));
    assert!(!study.has_old_methods());
}

/// Works out a fingerprint from the file alone, as docs/guide.md defines it. The study must hold no year before it.
fn fingerprint_as_stored(file: &[u8], study: &Study) -> String {
    let mut manifest = String::new();
    zip::ZipArchive::new(Cursor::new(file))
        .unwrap()
        .by_name("study.json")
        .unwrap()
        .read_to_string(&mut manifest)
        .unwrap();
    let mut settings = serde_json::from_str::<Value>(&manifest).unwrap()["content"].take();
    settings["sources"].as_object_mut().unwrap().values_mut().for_each(|source| source["path"] = Value::Null);
    let mut content: Vec<u8> = study.slots().flat_map(|(_, source)| Sha256::digest(&*source.bytes)).collect();
    content.extend(settings.to_string().bytes());
    sha256(&content)
}

#[test]
fn a_migrated_study_keeps_its_fingerprint_and_each_new_setting_changes_it() {
    let file = include_bytes!("../../fixtures/study-3.firstloss");
    let study = Study::read(&Source::from_bytes("a.firstloss", file)).unwrap();
    assert_eq!(study.fingerprint(), fingerprint_as_stored(file, &study));
    let changes: [fn(&mut Study); 12] = [
        |study| study.pricing.bases.reads_headers = true,
        |study| study.pricing.portfolio.follows_history = true,
        |study| study.pricing.portfolio.stacks_layers = true,
        |study| study.pricing.experience.weighs_unknowns = true,
        |study| study.pricing.experience.allows_for_clusters = true,
        |study| study.pricing.experience.heeds_dates = true,
        |study| study.curves.own_stands_in = false,
        |study| study.curves.sample.is_wary_of_few = false,
        |study| study.pricing.rules.credits_surprises = false,
        |study| study.pricing.asks_about_units = false,
        |study| study.pricing.prints_whole_range = false,
        |study| study.slots_mut().for_each(|(_, source)| source.options.heeds.totals = false),
    ];
    let mut fingerprints = std::collections::BTreeSet::from([study.fingerprint()]);
    for change in changes {
        let mut changed = study.clone();
        change(&mut changed);
        assert!(fingerprints.insert(changed.fingerprint()));
    }
}

#[test]
fn price_takes_todays_defaults_and_the_other_commands_the_first_releases() {
    let folder = Folder::new();
    folder.write("two.csv", "year,loss\n2020,1500000\n2021,1200000\n");
    folder.write("years.csv", "year,premium\n2020,10m\n2021,10m\n");
    let flags = "--premiums years.csv --layer '1m xs 1m' --development 50%,100% --reporting-threshold 1m";
    // Grossed up, the years cost 500k and 400k. By Cape Cod, the 700k that is known stands for 1.5 years.
    near(number(&folder.json(&format!("burn two.csv {flags}"))["layers"][0]["expected_loss"]), 450e3, 1e-9);
    let priced = folder.json(&format!("price --claims two.csv {flags}"));
    near(number(&priced["layers"][0]["methods"]["burning_cost"]["expected_loss"]), 700e3 / 1.5, 1e-9);
}

#[test]
fn a_study_of_format_2_reads_no_particulars_until_it_adopts_the_new_methods() {
    let content =
        json!({"pricing": {"rules": {"edition": "2"}}, "sources": {"claims": {"options": {"literal": false}}}});
    let mut study = opened(2, content);
    let claims = study.sources.get_mut(&TableKind::Claims).unwrap();
    claims.bytes = b"year,loss,share\n2020,4000000,50%\n".to_vec().into();
    let largest =
        |study: &Study| steps::experience(&Analysis::new(study, &Immediate::default())).unwrap().claims[0].amount;
    assert!(study.has_old_methods() && largest(&study) == 4e6);
    study.adopt_new_methods();
    assert!(!study.has_old_methods() && largest(&study) == 2e6);
}
