//! The sliding scale, and how it follows the claim count and interest.

use super::Focus;
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{compact, percent, significant};
use crate::numerics::elementary::{evenly, geometrically};
use crate::pricing::{
    Approach, LayerModel, ScaleUnit, ScaleYear, SlidingScale, SlidingSettings, Unknown, sliding_scale,
};
use crate::progress::Progress;
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use rayon::prelude::*;

type Ratio = fn(&SlidingScale) -> Option<f64>;

#[derive(PartialEq)]
struct Inputs {
    focus: Focus,
    scale: Shared<SlidingScale>,
    settings: SlidingSettings,
}

pub fn sliding(analysis: &Analysis, layer: usize, only: Option<Approach>) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            focus: Focus::of(analysis, layer, only)?,
            scale: steps::balanced_scale(analysis, layer, only)?,
            settings: analysis.study.pricing.sliding.clone(),
        })
    };
    analysis.step(Step::quick("Charting the scale"), inputs, build)
}

fn build(inputs: &Inputs, progress: &Progress) -> Result<Exhibit> {
    let Inputs { focus, scale, settings } = inputs;
    let mut exhibit = focus.exhibit();
    let fixed = scale.fixed_premium;
    let model = &focus.layer().rating().model;
    exhibit.notes.prepend(scale.notes.iter().cloned());
    exhibit.figure(
        format!("Fixed premium, {}", model.treaty.layer),
        Format::Estimate.of(fixed),
        format!("settled after {} years", significant(scale.settlement_years, 2)),
    );
    for (label, premium) in
        [("Minimum premium", scale.minimum), ("Maximum premium", scale.maximum), ("Worth of the scale", scale.worth)]
    {
        exhibit.figure(
            label,
            Format::Estimate.of(premium),
            premium.map_or("none balances".into(), |premium| format!("{} of fixed", percent(premium / fixed))),
        );
    }
    exhibit.summary = match (scale.minimum, scale.maximum, scale.worth) {
        (Some(low), Some(high), Some(worth)) => format!(
            "A premium that slides from {} to {} is worth {} today, against a fixed premium of {}.",
            compact(low),
            compact(high),
            compact(worth),
            compact(fixed)
        ),
        _ => "No scale with these terms is worth the fixed premium.".into(),
    };
    exhibit.charts = ratio_charts(model, scale, settings, progress);
    progress.check()?;
    let rows = scale.years.iter().enumerate().map(|(year, &ScaleYear { reported, due })| {
        [Cell::from(year), Format::Percent.of(reported), Format::Amount.of(due), Format::Percent.of(due / fixed)]
    });
    exhibit.tables.extend((!scale.years.is_empty()).then(|| {
        Table::new("Premium due", ["After year", "Reported", "Expected premium so far", "Of the fixed premium"], rows)
    }));
    Ok(exhibit)
}

fn ratio_charts(
    model: &LayerModel,
    scale: &SlidingScale,
    settings: &SlidingSettings,
    progress: &Progress,
) -> Vec<Chart> {
    let fixed = scale.fixed_premium;
    // As the count changes, the given ends keep their proportion to the fixed premium.
    let share = |end: Option<f64>| end.map_or(0.0, |end| end / fixed);
    let relative = SlidingSettings {
        unit: ScaleUnit::FixedPremium,
        minimum: share(scale.minimum),
        maximum: share(scale.maximum),
        ..settings.clone()
    };

    let ratios = telling_ratios(settings.unknown);
    let chart = |title: &str, x: Axis, positions: Vec<f64>, case: &(dyn Fn(f64) -> (LayerModel, f64) + Sync)| {
        let solve = |position: &f64| {
            let (model, interest) = case(*position);
            sliding_scale(&model, &SlidingSettings { interest, ..relative.clone() }, None, progress).ok()
        };
        let scales: Vec<Option<SlidingScale>> = positions.par_iter().map(solve).collect();
        let mut chart = Chart::new(title, x, Axis::new("Ratio", Format::Number));
        for (index, (name, ratio)) in ratios.into_iter().enumerate() {
            chart.add(
                name,
                ColourRole::Nth(index),
                Mark::Line(
                    positions
                        .iter()
                        .zip(&scales)
                        .filter_map(|(position, scale)| Some([*position, ratio(scale.as_ref()?)?]))
                        .collect(),
                ),
            );
        }
        chart
    };
    vec![
        chart(
            "Against the claim count",
            Axis::log("Claims a year in the layer", Format::Number),
            geometrically(model.count / 4.0, model.count * 8.0, 21).collect(),
            &|count| (model.scaled(count / model.count), settings.interest),
        ),
        chart(
            "Against interest",
            Axis::new("Interest", Format::Percent),
            evenly(0.0, 0.1, 21).collect(),
            &|interest| (model.clone(), interest),
        ),
    ]
}

/// What is worth plotting, for the end of the scale that is sought.
fn telling_ratios(unknown: Unknown) -> [(&'static str, Ratio); 2] {
    match unknown {
        Unknown::Maximum => [
            ("Maximum over minimum", |scale| Some(scale.maximum? / scale.minimum?)),
            ("Maximum over fixed", |scale| Some(scale.maximum? / scale.fixed_premium)),
        ],
        Unknown::Minimum => [
            ("Minimum over maximum", |scale| Some(scale.minimum? / scale.maximum?)),
            ("Minimum over fixed", |scale| Some(scale.minimum? / scale.fixed_premium)),
        ],
        Unknown::Worth => [
            ("Worth over fixed", |scale| Some(scale.worth? / scale.fixed_premium)),
            ("Expected loss over worth", |scale| Some(scale.expected_loss / scale.worth?)),
        ],
    }
}
