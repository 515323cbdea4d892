//! The market curve with its band, and one for each class.

use super::trend::add_index_check;
use super::warned;
use crate::curves::{CurveSpec, ExposureCurve, STANDARD_CURVES};
use crate::error::{Error, Result, ensure};
use crate::exhibits::curves::{RETENTIONS, curve_chart};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::market::{Calibration, MarketBand, MarketPrior};
use crate::notation::{counted, percent, significant, typed_percent};
use crate::numerics::Span;
use crate::study::steps::{self, MarketChecks};
use crate::study::{Analysis, Outcome, Shared, Step, optional};

#[derive(PartialEq)]
struct Inputs {
    calibration: Shared<Calibration>,
    checks: Shared<MarketChecks>,
    band: Outcome<MarketBand>,
    prior: Option<Shared<MarketPrior>>,
}

pub fn curve(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            calibration: steps::calibration(analysis)?,
            checks: steps::market_checks(analysis)?,
            band: optional(steps::market_band(analysis))?,
            prior: optional(steps::market_prior(analysis))?.ok(),
        })
    };
    worded(analysis, Step::quick("Drawing the market curve"), inputs, build)
}

fn build(Inputs { calibration, checks, band, prior }: &Inputs) -> Result<Exhibit> {
    let fit = calibration.fit();
    let mut exhibit = warned(calibration);
    let (mut chart, positions) = curve_chart("Market curve", false);
    exhibit.summary = format!(
        "{} puts {} of the loss above 10% of the sum insured.",
        fit.spec,
        percent(1.0 - fit.curve.retained_share(0.1))
    );
    match band {
        Ok(band) => {
            describe_band(&mut exhibit, calibration, band);
            chart.add(
                "Market",
                ColourRole::Own,
                Mark::Band(
                    positions
                        .iter()
                        .step_by(2)
                        .map(|d| {
                            let Span { low, high } = band.of_curve(*d);
                            [*d, low, high]
                        })
                        .collect(),
                ),
            );
        }
        Err(unavailable) => exhibit.notes.prepend([Error::from(unavailable.clone())]),
    }
    if let Some(MarketPrior { c, deviation }) = prior.as_deref() {
        exhibit.summary += &format!(" For one more cedant, expect {c:.2} ± {deviation:.2}.");
    }
    chart.trace("Market", ColourRole::Own, &positions, |d| fit.curve.retained_share(d));
    for (position, (name, c)) in STANDARD_CURVES.iter().enumerate().skip(2) {
        let standard = CurveSpec::swiss_re(*c).build()?;
        chart.add(
            *name,
            ColourRole::Nth(position),
            Mark::Dashes(positions.iter().map(|d| [*d, standard.retained_share(*d)]).collect()),
        );
    }
    let errors = Chart::new(
        "The error against c",
        Axis::new("c", Format::Number),
        Axis::new("Root mean square error", Format::Percent),
    )
    .with("", ColourRole::Family(crate::curves::Family::SwissRe), Mark::Line(checks.errors.clone()))
    .with("Best c", ColourRole::Faint, Mark::Vertical(calibration.best.c));
    exhibit.charts = vec![chart, errors];
    let rows = RETENTIONS.map(|d| {
        let ends = band.as_ref().ok().map(|band| band.of_curve(d));
        [Some(d), Some(fit.curve.retained_share(d)), ends.map(|ends| ends.low), ends.map(|ends| ends.high)]
            .map(|share| Format::Percent.of(share))
    });
    exhibit
        .tables
        .push(Table::new("Share of loss retained", ["Retention", "Market curve", "Lower", "Upper"], rows).trimmed());
    add_index_check(&mut exhibit, &checks.trends);
    Ok(exhibit)
}

fn describe_band(exhibit: &mut Exhibit, calibration: &Calibration, band: &MarketBand) {
    let Span { low, high } = band.of_c();
    exhibit.summary += &format!(
        " Drawing the cedant-years again puts c between {low:.2} and {high:.2}, with {} confidence.",
        typed_percent(band.level)
    );
    if calibration.settings.estimate_loss_ratio {
        let Span { low, high } = band.of_loss_ratio();
        exhibit.summary += &format!(" The loss ratio lies between {} and {}.", percent(low), percent(high));
    }
    exhibit.note((band.failed > 0).then(|| {
        format!("{} could not be fitted, so the band rests on the others.", counted(band.failed, "resample"))
    }));
}

pub fn classes(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the classes"),
        || steps::market_classes(analysis),
        |classes| by_class(classes),
    )
}

fn by_class(classes: &[(String, Result<Calibration>)]) -> Result<Exhibit> {
    ensure!(
        !classes.is_empty(),
        "The market's premiums have no class. To calibrate by class, give claims, premiums and profiles a \
                 class column."
    );
    let mut exhibit = Exhibit::default();
    let mut rows = Vec::new();
    let (mut curves, positions) = curve_chart("Market curves by class", false);
    let mut rates = Chart::new(
        "Burning cost, and exposure rates dashed",
        Axis::new("Retention", Format::Amount),
        Axis::log("Rate", Format::Percent),
    );
    for (position, (class, calibration)) in classes.iter().enumerate() {
        let calibration = match calibration {
            Ok(calibration) => calibration,
            Err(error) => {
                exhibit.note([format!("{class}: {error}")]);
                continue;
            }
        };
        let fit = calibration.fit();
        let pool = &calibration.pool;
        if position < 5 {
            exhibit.figure(
                class,
                format!("c = {:.2}", calibration.best.c),
                format!("{} claims a year", significant(pool.yearly_claims[0], 3)),
            );
        }
        exhibit.note(calibration.notes.iter().map(|note| note.about(class)));
        curves.trace(class, ColourRole::Nth(position), &positions, |d| fit.curve.retained_share(d));
        let points =
            |values: &[f64]| pool.retentions.iter().copied().zip(values.iter().copied()).map(Into::into).collect();
        rates.add(class, ColourRole::Nth(position), Mark::Line(points(&pool.burning_cost)));
        rates.add("", ColourRole::Nth(position), Mark::Dashes(points(&fit.exposure_rate)));
        rows.push([
            class.as_str().into(),
            fit.spec.to_string().into(),
            Format::Percent.of(fit.loss_ratio),
            Format::Percent.of(fit.rmse),
            Cell::from(pool.cedants.iter().copied().max()),
            Format::Decimals(1).of(pool.yearly_claims[0]),
        ]);
    }
    exhibit.summary = "Each class is calibrated on its own claims, premiums and bands. Choose one at the left \
                               to study it in the other views, or to price with it."
        .into();
    exhibit.charts = vec![curves, rates];
    exhibit.tables.push(Table::new(
        "Classes",
        ["Class", "Curve", "Loss ratio", "Error", "Cedants", "Claims a year"],
        rows,
    ));
    Ok(exhibit)
}
