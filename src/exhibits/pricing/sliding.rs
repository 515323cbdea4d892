//! The sliding scale, and how it follows the claim count and interest.

use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, percent, significant};
use crate::pricing::{Approach, ScaleYear, SlidingScale, Unknown, VariedScale};
use crate::study::steps::{self, ExploredScale, OfLayer};
use crate::study::{Analysis, Outcome, Step};

type Ratio = fn(&SlidingScale) -> Option<f64>;

pub fn sliding(analysis: &Analysis, layer: usize, only: Option<Approach>) -> Outcome<Exhibit> {
    let inputs = || steps::explored_scale(analysis, layer, only);
    worded(analysis, Step::quick("Charting the scale"), inputs, |explored| Ok(build(explored)))
}

fn build(OfLayer { focus, found }: &OfLayer<ExploredScale>) -> Exhibit {
    let ExploredScale { scale, unknown, variations } = found;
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
    exhibit.charts = vec![
        ratio_chart(
            "Against the claim count",
            Axis::log("Claims a year in the layer", Format::Number),
            &variations.by_count,
            *unknown,
        ),
        ratio_chart("Against interest", Axis::new("Interest", Format::Percent), &variations.by_interest, *unknown),
    ];
    let rows = scale.years.iter().enumerate().map(|(year, &ScaleYear { reported, due })| {
        [Cell::from(year), Format::Percent.of(reported), Format::Amount.of(due), Format::Percent.of(due / fixed)]
    });
    exhibit.tables.extend((!scale.years.is_empty()).then(|| {
        Table::new("Premium due", ["After year", "Reported", "Expected premium so far", "Of the fixed premium"], rows)
    }));
    exhibit
}

fn ratio_chart(title: &str, x: Axis, scales: &[VariedScale], unknown: Unknown) -> Chart {
    let mut chart = Chart::new(title, x, Axis::new("Ratio", Format::Number));
    for (position, (name, ratio)) in telling_ratios(unknown).into_iter().enumerate() {
        let points = scales.iter().filter_map(|varied| Some([varied.at, ratio(&varied.scale)?]));
        chart.add(name, ColourRole::Nth(position), Mark::Line(points.collect()));
    }
    chart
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
