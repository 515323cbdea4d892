//! The lesson on updated exposure.

use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Exhibit, Format, pricing};
use crate::import::Source;
use crate::note::Notes;
use crate::numerics::Span;
use crate::pricing::Layer;
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study};

const PROFILE: &str = "band from,band to,premium\n0.5m,2m,2m\n2m,5m,2m\n5m,10m,1.5m\n10m,20m,1m\n";
const PREMIUM: f64 = 6.5e6;
const THRESHOLD: f64 = 500e3;
const LARGEST_RISK: f64 = 20e6;
const TOWER: [f64; 4] = [1e6, 3e6, 8e6, 20e6];
const FIRST_YEAR: usize = 2016;
const YEARS: usize = 10;

pub const UPDATING: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/7-updating.txt"),
    dials: &[
        Dial { label: "Claims in ten years", start: 12.0, range: Span::new(1.0, 80.0), format: Format::Count },
        Dial { label: "Their median", start: 1e6, range: Span::new(0.6e6, 2e6), format: Format::Amount },
    ],
    exhibit: |dials| exhibit(dials[0] as usize, dials[1]),
    answer: || Ok(2e6 * (10.0 + 14.0) / (10.0 + 30.0)),
};

/// The quantiles of a Pareto law above the threshold, dealt out over the years.
fn listing(claims: usize, median: f64) -> String {
    let alpha = std::f64::consts::LN_2 / (median / THRESHOLD).ln();
    let row = |rank: usize| {
        let loss = THRESHOLD * ((rank + 1) as f64 / (claims + 1) as f64).powf(-1.0 / alpha);
        format!("{},{:.0}\n", FIRST_YEAR + 3 * rank % YEARS, loss.min(0.9 * LARGEST_RISK))
    };
    format!("year,loss\n{}", (0..claims).map(row).collect::<String>())
}

fn exhibit(claims: usize, median: f64) -> Result<Exhibit> {
    let premiums: String = (FIRST_YEAR..FIRST_YEAR + YEARS).map(|year| format!("{year},{PREMIUM}\n")).collect();
    let tables = [
        (TableKind::Profile, PROFILE.to_owned()),
        (TableKind::Claims, listing(claims, median)),
        (TableKind::Premiums, format!("year,premium\n{premiums}")),
    ];
    let sources = tables.into_iter().map(|(kind, text)| (kind, Source::from_bytes("the lesson", text))).collect();
    let mut study = Study { sources, ..Study::default() };
    study.pricing.portfolio.loss_ratio = Some(0.6);
    study.pricing.experience.reporting_threshold = Some(THRESHOLD);
    study.pricing.tower_mut().covers =
        TOWER.windows(2).map(|edges| Layer::between(edges[0], edges[1]).into()).collect();
    let whole = pricing::updated(&Analysis::new(&study, &Immediate::default()), 0)?;
    Ok(Exhibit {
        figures: whole.figures.iter().take(3).cloned().collect(),
        summary: whole.summary.clone(),
        notes: Notes::new(),
        charts: whole.charts.iter().take(1).cloned().collect(),
        tables: whole.tables.iter().take(1).cloned().collect(),
    })
}
