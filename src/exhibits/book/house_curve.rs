//! A segment's house curve beside the standard curves, with its score.

use crate::curves::{ExposureCurve, Mbbefd, STANDARD_CURVES};
use crate::error::Result;
use crate::exhibits::curves::{RETENTIONS, curve_chart};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{compact, counted, percent, rough_percent, trimmed};
use crate::note::Note;
use crate::pricing::{Approach, HouseCurve, Law, USUAL_C, USUAL_RISE, UpdatedCurve};
use crate::records::Business;
use crate::study::{LayerScore, Segment};

const HOUSE: ColourRole = ColourRole::Approach(Approach::Updated);
/// The band holds this share of the segment's accounts.
const BAND: f64 = 0.9;
/// So many accounts give about 60% of what a large book can.
const ENOUGH_ACCOUNTS: usize = 10;
/// Forecasts are told apart only if the last years are e², about 7, times likelier under one of them.
const TELLING: f64 = 2.0;
/// A correction by amount is drawn if some factor lies this far from 1, in its logarithm.
const NOTABLE_FACTOR: f64 = 0.15;

pub fn house_curve(segment: &Segment) -> Result<Exhibit> {
    let curve = &segment.curve;
    let mut exhibit = Exhibit::default();
    exhibit.figure("Learnt from", counted(curve.accounts, "account"), segment.title());
    exhibit.tables.extend(score_table(&segment.score));
    if segment.kind.business() == Business::Property {
        add_curve(&mut exhibit, segment)?;
    }
    if curve.by_amount.factors.iter().any(|factor| factor.ln().abs() > NOTABLE_FACTOR) {
        exhibit.charts.push(factors_chart(curve));
    } else {
        exhibit.note([Note::done(
            "The family of curves follows the book's claims, so the correction by amount is slight.",
        )]);
    }
    exhibit.tables.push(unknowns_table(segment));
    let layers: usize = segment.score.iter().map(|score| score.layers).sum();
    let held: usize = segment.score.iter().map(|score| score.with_house.held).sum();
    let share = (layers > 0).then(|| rough_percent(held as f64 / layers as f64));
    exhibit.figure("Ranges that held", share, format!("of {}; 95% should", counted(layers, "layer")));
    exhibit.summary += verdict(&segment.score);
    exhibit.note((curve.accounts < ENOUGH_ACCOUNTS).then(|| {
        Note::done("With fewer than ten accounts, the house curve stays near the usual prior and gains little.")
    }));
    Ok(exhibit)
}

fn verdict(scores: &[LayerScore]) -> &'static str {
    // The layers of a tower share their claims, so their gains are averaged and not added.
    let gains = scores.iter().map(|score| score.with_house.ln_chance - score.without_house.ln_chance);
    match gains.sum::<f64>() / scores.len() as f64 {
        TELLING.. => "It foretold the accounts' last three years better than the usual prior did.",
        gain if gain <= -TELLING => {
            "It foretold the accounts' last three years worse than the usual prior did: they may not be of one segment."
        }
        gain if gain.is_finite() => "The accounts' last three years cannot yet tell it from the usual prior.",
        _ => "It has no score: that needs two cedants with six years, and layers above their reporting thresholds.",
    }
}

fn add_curve(exhibit: &mut Exhibit, segment: &Segment) -> Result<()> {
    let drawn = segment.curve.exposure_curve(segment.typical_size, segment.threshold, BAND)?;
    let law = &segment.curve.law;
    let point = drawn.at(0.1);
    let usual = 1.0 - Mbbefd::swiss_re(USUAL_C)?.retained_share(point.retention);
    exhibit.figure(
        "Swiss Re c",
        Format::Decimals(2).of(USUAL_C + law.mean[0]),
        format!("± {} between accounts", trimmed(law.deviations()[0], 2)),
    );
    let range = format!("{} to {}", percent(1.0 - point.upper), percent(1.0 - point.lower));
    exhibit.figure("Loss above 10%", Format::Percent.of(1.0 - point.share), range);
    exhibit.summary = format!(
        "On a risk of {}, the house curve puts {} of the loss above 10% of the sum insured, and Y3 {}. ",
        compact(segment.typical_size),
        percent(1.0 - point.share),
        percent(usual)
    );
    exhibit.note([Note::done(format!(
        "Do not price on this c alone: it goes with {} of each profile's loss ratio, and with the rest of what was learnt.",
        rough_percent(law.mean[3].exp())
    ))]);
    exhibit.charts.push(beside_the_standards(&drawn)?);
    let rows = RETENTIONS
        .map(|retention| drawn.at(retention))
        .map(|point| [point.retention, point.share, point.lower, point.upper].map(|share| Format::Percent.of(share)));
    exhibit.tables.push(Table::new("Share of loss retained", ["Retention", "House curve", "Lower", "Upper"], rows));
    Ok(())
}

fn beside_the_standards(drawn: &UpdatedCurve) -> Result<Chart> {
    let (mut chart, positions) = curve_chart("The house curve, with nine accounts in ten", false);
    for (position, (name, c)) in STANDARD_CURVES.into_iter().enumerate() {
        let standard = Mbbefd::swiss_re(c)?;
        chart.trace(name, ColourRole::Standard(position), &positions, |rate| standard.retained_share(rate));
    }
    let band = drawn.points.iter().map(|point| [point.retention, point.lower, point.upper]);
    let line = drawn.points.iter().map(|point| [point.retention, point.share]);
    let chart = chart.with("House curve", HOUSE, Mark::Band(band.collect()));
    Ok(Chart { breadth: 1.5, ..chart.with("House curve", HOUSE, Mark::Line(line.collect())) })
}

fn factors_chart(curve: &HouseCurve) -> Chart {
    let factors = curve.by_amount.amounts().map(|amount| [amount, curve.by_amount.at(amount)]);
    Chart::new(
        "Correction by amount",
        Axis::log("Amount of a claim", Format::Amount),
        Axis::log("Factor on the claims", Format::Number),
    )
    .with("", ColourRole::Faint, Mark::Horizontal(1.0))
    .with("", HOUSE, Mark::Line(factors.collect()))
}

fn score_table(scores: &[LayerScore]) -> Option<Table> {
    let row = |score: &LayerScore| -> [Cell; 7] {
        let held = |count: usize| Format::Percent.of(count as f64 / score.layers as f64);
        [
            score.height.as_str().into(),
            score.layers.into(),
            score.claims.into(),
            Format::Decimals(2).of(score.with_house.actual_over_expected),
            Format::Decimals(2).of(score.without_house.actual_over_expected),
            held(score.with_house.held),
            held(score.without_house.held),
        ]
    };
    let headers =
        ["Layer", "Tried", "Claims", "Actual over expected", "Without the house", "Ranges held", "Held without it"];
    (!scores.is_empty()).then(|| Table::new("Score on the last three years", headers, scores.iter().map(row)))
}

fn unknowns_table(segment: &Segment) -> Table {
    let values = |law: &Law| {
        let [c, rise, ln_tilt, ln_level] = law.mean;
        [USUAL_C + c, USUAL_RISE + rise, ln_tilt.exp(), ln_level.exp()]
    };
    let [usual, learnt] = [&Law::usual(segment.kind), &segment.curve.law].map(values);
    let names = ["Swiss Re c", "Rise of c", "Tilt", "Level"];
    // A curve in money has no c.
    let first = if segment.kind.business() == Business::Property { 0 } else { 2 };
    let rows = (first..names.len())
        .map(|at| [names[at].into(), Format::Decimals(2).of(usual[at]), Format::Decimals(2).of(learnt[at])]);
    Table::new("What was learnt", ["Unknown", "Usual prior", "House"], rows)
}
