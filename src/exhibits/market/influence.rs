//! How much each cedant moves the curve.

use super::calibration::{by_retention, chart};
use super::warned;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::market::{Calibration, Influence};
use crate::notation::significant;
use crate::study::{Analysis, Outcome, Step, steps};

/// The charts show this many cedants.
const MOST_DRAWN: usize = 9;

/// The burning cost is drawn without the cedant `left_out`, or else the most influential.
pub fn influence(analysis: &Analysis, left_out: Option<&str>) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::calibration(analysis)?, steps::influences(analysis)?, left_out.map(str::to_owned)));
    worded(analysis, Step::quick("Drawing the influence"), inputs, |(calibration, influences, left_out)| {
        let mut exhibit = influence_exhibit(calibration, influences)?;
        let chosen = influences.iter().find(|each| Some(&each.name) == left_out.as_ref()).or(influences.first());
        exhibit.charts.splice(..0, chosen.map(|chosen| with_and_without(calibration, chosen)));
        Ok(exhibit)
    })
}

fn with_and_without(calibration: &Calibration, influence: &Influence) -> Chart {
    let all = by_retention(calibration, calibration.pool.burning_cost.iter().copied());
    chart("Burning cost", Axis::log("Rate", Format::Percent))
        .with("All cedants", ColourRole::Data, Mark::Line(all))
        .with(format!("Without {}", influence.name), ColourRole::Up, Mark::Line(influence.others_burning_cost.clone()))
}

fn influence_exhibit(calibration: &Calibration, influences: &[Influence]) -> Result<Exhibit> {
    let c = calibration.best.c;
    let mut exhibit = warned(calibration);

    exhibit.summary = influences.first().map_or(String::new(), |most| {
        let claims = most.claims_over_expected.map_or(String::new(), |ratio| {
            format!(" It has {} times the claims that the curve expects of it.", significant(ratio, 2))
        });
        c_without(most).map_or(format!("The curve rests on {} alone.", most.name), |other| {
            format!("{} moves the curve most: without it, c goes from {c:.2} to {other:.2}.{claims}", most.name)
        })
    });
    let shown: Vec<&Influence> = influences.iter().take(MOST_DRAWN).rev().collect();
    let bars = |title: &str, x: Axis, from: f64, value: &dyn Fn(&Influence) -> Option<f64>| {
        let blocks = shown
            .iter()
            .enumerate()
            .filter_map(|(position, influence)| {
                let value = value(influence)?;
                Some(Block {
                    colour: (position + 1 == shown.len()).then_some(ColourRole::Up),
                    ..Block::row(position as f64, from, value, format!("{}: {}", influence.name, x.format.text(value)))
                })
            })
            .collect();
        Chart::new(title, x, Axis::named("", shown.iter().map(|influence| &influence.name))).with(
            "",
            ColourRole::Nth(0),
            Mark::Blocks(blocks),
        )
    };
    exhibit.charts = vec![
        bars("Without each cedant", Axis::new("c", Format::Number), c, &c_without),
        bars("Claims for its premium", Axis::new("Claims over expected", Format::Number), 0.0, &|influence| {
            influence.claims_over_expected
        })
        .with("", ColourRole::Data, Mark::Vertical(1.0)),
    ];
    exhibit.tables.push(influence_table(influences, c));
    Ok(exhibit)
}

fn c_without(influence: &Influence) -> Option<f64> {
    influence.without.as_ref().map(|(c, _)| *c)
}

fn influence_table(influences: &[Influence], c: f64) -> Table {
    let rows = influences.iter().map(|influence| {
        [
            influence.name.as_str().into(),
            Format::Decimals(2).of(c_without(influence)),
            Format::Decimals(2).of(c_without(influence).map(|other| other - c)),
            influence.without.as_ref().map(|(_, fit)| fit.spec.to_string()).into(),
            Format::Decimals(2).of(influence.claims_over_expected),
            Format::Number.of(influence.claims_per_premium.map(|count| count * 1e8)),
            Format::Amount.of(influence.premium_per_risk),
        ]
    });
    Table::new(
        "Influence",
        [
            "Cedant",
            "c without it",
            "Change",
            "Curve without it",
            "Claims over expected",
            "Claims per 100m of premium",
            "Premium per risk",
        ],
        rows,
    )
    .trimmed()
}
