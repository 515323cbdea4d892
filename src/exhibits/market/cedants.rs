//! How each cedant was prepared, and how much it moves the curve.

use super::headed;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::market::{Calibration, Cedant, Influence, Market, Retentions, claims_trend};
use crate::notation::{percent, significant};
use crate::study::{Analysis, Outcome, Shared, Step, optional};
use std::collections::BTreeMap;

/// The charts of influence show this many cedants.
const MOST_DRAWN: usize = 9;

#[derive(PartialEq)]
struct Inputs {
    market: Shared<Market>,
    calibration: Outcome<Calibration>,
    retentions: Retentions,
    ticks: BTreeMap<String, bool>,
}

/// It is shown even when no curve can be calibrated, since it tells why.
pub fn cedants(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.market;
    let inputs = || {
        Ok(Inputs {
            market: analysis.market()?,
            calibration: optional(analysis.calibration())?,
            retentions: settings.retentions,
            ticks: settings.calibration.ticks.clone(),
        })
    };
    analysis.step(Step::ShowCedants, inputs, |Inputs { market, calibration, retentions, ticks }, _| {
        let mut exhibit = calibration.as_ref().map(|calibration| headed(calibration)).unwrap_or_default();

        exhibit.note(calibration.as_ref().err().map(|unavailable| crate::error::Error::from(unavailable.clone())));
        exhibit.summary = "Each cedant counts from its restated threshold on. Untick one at the left, or choose it \
                           there to overrule a step."
            .into();
        exhibit.tables.push(cedants_table(market, retentions, ticks));
        Ok(exhibit)
    })
}

pub fn cedants_table(market: &Market, retentions: &Retentions, ticks: &BTreeMap<String, bool>) -> Table {
    let row = |cedant: &Cedant| {
        let reason = cedant.reason(ticks);
        let usable = cedant.fault.is_none();
        let years = cedant
            .years
            .first()
            .zip(cedant.years.last())
            .map(|(first, last)| format!("{}–{} ({})", first.year, last.year, cedant.years.len()));
        let remarks = [
            reason.clone().into_iter().collect(),
            cedant.remarks.clone(),
            if usable { cedant.profile.flags(retentions.from) } else { Vec::new() },
        ]
        .concat();
        let known = |format: Format, value: f64| format.of(usable.then_some(value));
        [
            cedant.name.as_str().into(),
            if reason.is_some() { "out" } else { "in" }.into(),
            Some(cedant.currency.clone()).filter(|code| !code.is_empty()).into(),
            years.into(),
            known(Format::Amount, cedant.threshold),
            known(Format::Amount, retentions.admission.entry(cedant)),
            known(Format::Decimals(2), cedant.profile_ratio),
            known(Format::Decimals(2), cedant.gross_up),
            Cell::from(cedant.profile.eml_converted.then_some("converted")),
            Some(remarks.join("; ")).filter(|text| !text.is_empty()).into(),
        ]
    };
    Table::new(
        "Cedants",
        [
            "Cedant",
            "Use",
            "Currency",
            "Years",
            "Reported above",
            "Enters at",
            "Profile ratio",
            "Gross-up",
            "EML edges",
            "Why, and remarks",
        ],
        market.cedants.iter().map(row),
    )
    .trimmed()
}

pub fn influence(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || Ok((analysis.calibration()?, analysis.influence()?));
    analysis
        .step(Step::ShowInfluence, inputs, |(calibration, influences), _| influence_exhibit(calibration, influences))
}

fn influence_exhibit(calibration: &Calibration, influences: &[Influence]) -> Result<Exhibit> {
    let c = calibration.best.c;
    let mut exhibit = headed(calibration);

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
        bars("Premium per risk", Axis::new("Premium", Format::Amount), 0.0, &|influence| influence.premium_per_risk),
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

/// The chart that checks the index, and a warning if the restated claims still have a trend.
pub(super) fn index_check(calibration: &crate::market::Calibration) -> (Chart, Option<String>) {
    let trend = claims_trend(calibration);
    let mut chart = Chart::new(
        "The index against large claims",
        Axis::new("Year", Format::Plain),
        Axis::new("Mean restated claim", Format::Amount),
    )
    .with("", ColourRole::Data, Mark::Points(trend.means.clone()));
    let yearly = |slope: f64| percent(slope.exp_m1());
    if let Some((line, _)) = trend.line {
        chart.add(
            format!("Trend, {} a year", yearly(line.slope)),
            ColourRole::Faint,
            Mark::Dashes(trend.means.iter().map(|[year, _]| [*year, line.at(*year).exp()]).collect()),
        );
    }
    (
        chart,
        trend.line.filter(|(_, telling)| *telling).map(|(line, _)| {
            format!(
                "After restating, the mean large claim still moves by {} a year. The index may not suit these claims.",
                yearly(line.slope)
            )
        }),
    )
}
