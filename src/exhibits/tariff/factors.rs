//! Each factor alone, and how the factors go together.

use super::{factor_in_view, level_chart};
use crate::error::ensure;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{counted, fixed, percent};
use crate::study::{Analysis, Outcome, Step};

/// Above this Cramér's V, two factors say much the same.
const STRONG: f64 = 0.5;

/// `marked` is a level that waits to be merged with the next that is clicked.
pub fn one_way(analysis: &Analysis, name: &str, marked: Option<usize>) -> Outcome<Exhibit> {
    let inputs = || Ok((analysis.factors()?, analysis.policies()?, name.to_owned(), marked));
    analysis.step(Step::ShowOneWay, inputs, |(factors, policies, name, marked), _| {
        let factor = &factors.all[factor_in_view(factors, name)?];
        let mut exhibit = Exhibit::default();
        let [exposure, count, cost] = factor
            .levels
            .iter()
            .fold([0.0; 3], |sums, level| [sums[0] + level.exposure, sums[1] + level.count, sums[2] + level.cost]);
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
                    + if factor.linear.is_none() { " Click two levels to merge them." } else { "" }
            }
        };
        exhibit.note(factors.notes.iter().chain(&policies.notes));
        let relative = |of: &dyn Fn(usize) -> f64, total: f64| {
            (0..factor.levels.len())
                .map(|level| [level as f64, of(level) / factor.levels[level].exposure / (total / exposure)])
                .collect::<Vec<_>>()
        };
        let frequency = relative(&|level| factor.levels[level].count, count);
        let premium = relative(&|level| factor.levels[level].cost, cost);
        let top = frequency
            .iter()
            .chain(&premium)
            .map(|point| point[1])
            .filter(|value| value.is_finite())
            .fold(1.0, f64::max);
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
            .filter(|_| factor.linear.is_none())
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
        exhibit.tables = vec![
            Table::new(
                "Levels, on the training rows",
                ["Level", "Exposure", "Claims", "Claim frequency", "Mean cost", "Pure premium"],
                rows,
            )
            .trimmed(),
        ];
        exhibit.charts = vec![chart];
        Ok(exhibit)
    })
}

pub fn association(analysis: &Analysis) -> Outcome<Exhibit> {
    analysis.step(
        Step::ShowAssociation,
        || Ok((analysis.factors()?, analysis.policies()?)),
        |(factors, policies), _| {
            let name = |factor: &usize| factors.all[*factor].name.as_str();
            let names: Vec<&str> = factors.used().iter().map(name).collect();
            ensure!(!names.is_empty(), "No factor is in use. Tick some at the left.");
            let found = crate::tariff::association(policies, factors);
            let mut exhibit = Exhibit::default();
            let pairs = || (0..names.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
            exhibit.figure("Factors in use", names.len(), counted(found.numeric.len(), "number"));
            if let Some((a, b)) = pairs().max_by(|x, y| found.cramers_v[x.0][x.1].total_cmp(&found.cramers_v[y.0][y.1]))
            {
                exhibit.figure(
                    "Cramér's V, strongest",
                    Format::Decimals(2).of(found.cramers_v[a][b]),
                    format!("{} and {}", names[b], names[a]),
                );
            }
            exhibit.summary = "Cramér's V runs from 0 for unrelated factors to 1 for one that repeats the other. The \
                               correlation ratio says how much of the claims a factor explains alone."
                .into();
            exhibit.note(pairs().filter(|(a, b)| found.cramers_v[*a][*b] > STRONG).map(|(a, b)| {
                format!("{} and {} say much the same, so their relativities will be unsteady.", names[b], names[a])
            }));
            let last = names.len() - 1;
            let around = |at: usize| [at as f64 - 0.5, at as f64 + 0.5];
            let cells = pairs().flat_map(|(a, b)| [(a, b), (b, a)]).map(|(a, b)| {
                let value = found.cramers_v[a][b];
                Block {
                    colour: Some(ColourRole::Shade((255.0 * value) as u8)),
                    caption: fixed(value, 2),
                    ..Block::new(
                        around(a),
                        around(last - b),
                        format!("{} and {}: {}", names[a], names[b], fixed(value, 3)),
                    )
                }
            });
            let bars = found.correlation_ratios.iter().enumerate().map(|(position, ratio)| {
                Block::row((last - position) as f64, 0.0, *ratio, format!("{}: {}", names[position], fixed(*ratio, 3)))
            });
            exhibit.charts = vec![
                Chart::new(
                    "Cramér's V",
                    Axis::named("", 1..=names.len()),
                    Axis::named(
                        "",
                        names.iter().enumerate().rev().map(|(position, name)| format!("{name}  {}", position + 1)),
                    ),
                )
                .with("", ColourRole::Nth(0), Mark::Blocks(cells.collect())),
                Chart::new(
                    "With the claims",
                    Axis::new("Correlation ratio", Format::Decimals(3)),
                    Axis::named("", names.iter().rev()),
                )
                .with("", ColourRole::Nth(0), Mark::Blocks(bars.collect())),
            ];
            let row = |first: Cell, values: &[f64]| {
                [first].into_iter().chain(values.iter().map(|value| Format::Decimals(3).of(*value))).collect::<Vec<_>>()
            };
            let numbers = |first: &'static str| [first].into_iter().chain(found.numeric.iter().map(name));
            exhibit.tables = vec![
                Table::new(
                    "Association",
                    ["Factor", "Correlation ratio"].iter().chain(&names),
                    names.iter().enumerate().map(|(position, name)| {
                        row(
                            (*name).into(),
                            &[&[found.correlation_ratios[position]], &found.cramers_v[position][..]].concat(),
                        )
                    }),
                ),
                Table::new(
                    "Correlations",
                    numbers("Number"),
                    found
                        .numeric
                        .iter()
                        .zip(&found.correlations)
                        .map(|(factor, values)| row(name(factor).into(), values)),
                ),
                Table::new(
                    "Principal components",
                    numbers("Share of variance"),
                    found.components.iter().map(|(share, loadings)| row(Format::Percent.of(*share), loadings)),
                ),
            ];
            exhibit.tables.truncate(if found.numeric.len() > 1 { 3 } else { 1 });
            Ok(exhibit)
        },
    )
}
