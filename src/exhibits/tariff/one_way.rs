//! Each factor alone.

use super::level_chart;
use crate::error::Result;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::percent;
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use crate::tariff::{Factor, Factors, Level, Policies};

#[derive(PartialEq)]
struct Inputs {
    factors: Shared<Factors>,
    policies: Shared<Policies>,
    name: String,
    marked: Option<usize>,
}

/// `marked` is a level that waits to be merged with the next that is clicked.
pub fn one_way(analysis: &Analysis, name: &str, marked: Option<usize>) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            factors: steps::factors(analysis)?,
            policies: steps::policies(analysis)?,
            name: name.to_owned(),
            marked,
        })
    };
    worded(analysis, Step::quick("Drawing one factor"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { factors, policies, name, marked } = inputs;
    let factor = &factors.all[factors.in_view(name)?];
    let mut exhibit = Exhibit::default();
    let exposure = total(factor, |level| level.exposure);
    exhibit.figure("Factor", factor.name.as_str(), if factor.used { "in the model" } else { "not in the model" });
    exhibit.figure("Levels", factor.levels.len(), if factor.linear.is_some() { "for this chart only" } else { "" });
    exhibit.figure(
        "Base level",
        factor.levels[factor.base].name.as_str(),
        format!("{} of the exposure", percent(factor.levels[factor.base].exposure / exposure)),
    );
    exhibit.summary = match marked.and_then(|level| factor.levels.get(level)) {
        Some(level) => format!("Now click the level to merge with {}.", level.name),
        None => {
            "Each level against the whole book, before the other factors are allowed for.".to_owned()
                + if factor.can_merge() { " Click two levels to merge them." } else { "" }
        }
    };
    exhibit.note(factors.notes.iter().chain(&policies.notes));

    exhibit.tables = vec![levels_table(factor, policies)];
    exhibit.charts = vec![one_way_chart(factor, *marked)];
    Ok(exhibit)
}

fn total(factor: &Factor, amount: fn(&Level) -> f64) -> f64 {
    factor.levels.iter().map(amount).sum()
}

/// Each level's amount per unit of exposure, over the whole book's.
fn against_the_book(factor: &Factor, amount: fn(&Level) -> f64) -> Vec<Xy> {
    let whole = total(factor, amount) / total(factor, |level| level.exposure);
    factor
        .levels
        .iter()
        .enumerate()
        .map(|(position, level)| [position as f64, amount(level) / level.exposure / whole])
        .collect()
}

fn one_way_chart(factor: &Factor, marked: Option<usize>) -> Chart {
    let frequency = against_the_book(factor, |level| level.count);
    let premium = against_the_book(factor, |level| level.cost);
    let top =
        frequency.iter().chain(&premium).map(|point| point[1]).filter(|value| value.is_finite()).fold(1.0, f64::max);
    let mut chart = level_chart(
        format!("{}, one way", factor.name),
        factor,
        Axis::new("Against the whole book", Format::Decimals(2)),
        top,
    )
    .with("", ColourRole::Faint, Mark::Horizontal(1.0));
    // Every level can be clicked on either point, and along its bar.
    let heights =
        |level: usize| [frequency[level][1], premium[level][1], 0.02 * top, 0.1 * top, 0.18 * top, 0.26 * top];
    chart.spots = (0..6)
        .flat_map(|kind| (0..factor.levels.len()).map(move |level| [level as f64, heights(level)[kind]]))
        .filter(|_| factor.can_merge())
        .collect();
    for (name, colour, points) in
        [("Claim frequency", ColourRole::Nth(0), &frequency), ("Pure premium", ColourRole::Nth(1), &premium)]
    {
        if factor.edges.is_some() {
            chart.add("", colour, Mark::Line(points[..factor.missing().unwrap_or(points.len())].into()));
        }
        chart.add(name, colour, Mark::Points(points.clone()));
        marked
            .and_then(|level| points.get(level))
            .into_iter()
            .for_each(|point| chart.add("", ColourRole::Recommended, Mark::Ring(*point)));
    }
    chart
}

fn levels_table(factor: &Factor, policies: &Policies) -> Table {
    let count = total(factor, |level| level.count);
    let cost = total(factor, |level| level.cost);
    let rows = factor.levels.iter().map(|level| {
        let count = (count > 0.0).then_some(level.count);
        let cost = (cost > 0.0).then_some(level.cost);
        [
            level.name.as_str().into(),
            Format::Count.of(level.exposure),
            Format::Count.of(count),
            Format::Number.of(count.map(|count| count / level.exposure)),
            Format::Amount.of(cost.zip(count).map(|(cost, count)| cost / count)),
            if policies.settings.on_turnover { Format::Percent } else { Format::Amount }
                .of(cost.map(|cost| cost / level.exposure)),
        ]
    });
    Table::new(
        "Levels, on the training rows",
        ["Level", "Exposure", "Claims", "Claim frequency", "Mean cost", "Pure premium"],
        rows,
    )
    .trimmed()
}
