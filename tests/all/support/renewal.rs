//! A small renewal that several tests share. Its prices were worked out apart from Firstloss, with numpy and scipy.

use crate::support::Folder;
use firstloss::import::Source;
use firstloss::pricing::{Layer, PricedTower};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use std::sync::Arc;

pub const PROFILE: &str = "Band from,Band to,Risks,Total sum insured,Premium\n500k,2m,1500,1650m,3m\n\
                           2m,5m,600,1920m,3m\n5m,10m,200,1400m,2m\n10m,20m,50,700m,1m\n";

/// The losses, in thousands. They fall in the years from 2016 in turn.
pub const LOSSES: [u32; 24] = [
    520, 560, 590, 610, 640, 700, 720, 780, 810, 880, 950, 1000, 1100, 1250, 1300, 1500, 1700, 1900, 2200, 2600, 3100,
    3900, 5400, 8800,
];

pub const LAYERS: [Layer; 3] =
    [Layer { limit: 2e6, retention: 1e6 }, Layer { limit: 5e6, retention: 3e6 }, Layer { limit: 12e6, retention: 8e6 }];

/// Each layer's updated cost, and the ends of its 95% range, with sharp cells. Soft ones move a cost by up to 2%.
pub const UPDATED: [[f64; 3]; 3] =
    [[1_269_102.0, 682_525.0, 2_056_774.0], [656_700.0, 253_900.0, 1_271_052.0], [154_710.0, 40_346.0, 353_418.0]];
pub const PROFILE_ALONE: [f64; 3] = [1_222_019.0, 607_586.0, 139_840.0];

pub const FLAGS: &str =
    "--layer '2m xs 1m' --layer '5m xs 3m' --layer '12m xs 8m' --loss-ratio 65% --reporting-threshold 500k";

pub fn listing(losses: &[u32]) -> String {
    let rows = losses.iter().zip((2016..2026).cycle()).map(|(loss, year)| format!("{year},{loss}000\n"));
    format!("Year,Loss\n{}", rows.collect::<String>())
}

pub fn premiums() -> String {
    format!("Year,Premium\n{}", (2016..2026).map(|year| format!("{year},9000000\n")).collect::<String>())
}

pub fn with(mut study: Study, kind: TableKind, text: &str) -> Study {
    study.sources.insert(kind, Source::from_bytes("file.csv", text));
    study
}

pub fn study_of(losses: &[u32]) -> Study {
    let study = with(Study::default(), TableKind::Profile, PROFILE);
    let mut study = with(with(study, TableKind::Claims, &listing(losses)), TableKind::Premiums, &premiums());
    study.pricing.portfolio.loss_ratio = Some(0.65);
    study.pricing.experience.reporting_threshold = Some(500e3);
    study.pricing.tower_mut().covers = LAYERS.map(Into::into).into();
    study
}

pub fn study() -> Study {
    study_of(&LOSSES)
}

pub fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("bands.csv", PROFILE);
    folder.write("large.csv", listing(&LOSSES));
    folder.write("years.csv", premiums());
    folder
}

pub fn priced(study: &Study) -> Arc<PricedTower> {
    steps::priced_tower(&Analysis::new(study, &Immediate::default())).unwrap().0
}

pub fn costs(study: &Study) -> Vec<f64> {
    priced(study).layers.iter().map(|layer| layer.rating().price.expected_loss).collect()
}
