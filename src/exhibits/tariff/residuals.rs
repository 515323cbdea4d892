//! What the chosen model leaves unexplained: over all rows, and by the levels of a factor.

use super::judgement::{SAMPLES, judged};
use super::{factor_in_view, headed, level_axis, rate_format};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{counted, fixed};
use crate::numerics::Span;
use crate::numerics::statistics::{mean, quantile};
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use crate::tariff::{Factor, ResidualKind, Tariff, quantile_residuals, residuals_by_level};

pub fn residuals(analysis: &Analysis) -> Outcome<Exhibit> {
    analysis.step(
        Step::long("Finding residuals"),
        || steps::chosen_tariff(analysis),
        |tariff, _| {
            let mut exhibit = headed(tariff);
            exhibit.summary = "Most rows have no claim, so residuals are of groups of rows. They should scatter \
                               within about ±2 with no trend, and the quantiles follow the diagonal."
                .into();
            let mut grouped = Chart::new(
                "Residuals of 25 groups",
                Axis::log("Predicted", rate_format(tariff)),
                Axis::new("Standardised residual", Format::Decimals(2)),
            );
            for (sample, judgement) in judged(tariff) {
                grouped.add(
                    SAMPLES[sample],
                    ColourRole::Nth(sample),
                    Mark::Points(
                        judgement
                            .groups(25)
                            .iter()
                            .map(|group| [group.predicted / group.exposure, group.residual()])
                            .collect(),
                    ),
                );
            }
            exhibit.charts.push(
                [-2.0, 2.0]
                    .into_iter()
                    .fold(grouped, |chart, limit| chart.with("", ColourRole::Faint, Mark::Horizontal(limit))),
            );
            let mut quantiles = Chart::new(
                "Quantile residuals, training rows",
                Axis::new("Normal quantile", Format::Decimals(2)),
                Axis::new("Residual", Format::Decimals(2)),
            )
            .with_diagonal([-3.5, 3.5]);
            for (position, glm) in tariff.glms.iter().enumerate() {
                quantiles.add(
                    glm.spec.family.to_string(),
                    ColourRole::Nth(2 + position),
                    Mark::Points(quantile_residuals(tariff, glm, &tariff.policies.rows[0])),
                );
            }
            exhibit.charts.extend((!tariff.glms.is_empty()).then_some(quantiles));
            Ok(exhibit)
        },
    )
}

#[derive(PartialEq)]
struct Inputs {
    tariff: Shared<Tariff>,
    name: String,
    kind: ResidualKind,
}

pub fn residuals_by_factor(analysis: &Analysis, name: &str, kind: ResidualKind) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            tariff: steps::tariff_of(analysis, &steps::tariff_families(analysis)?, false)?,
            name: name.to_owned(),
            kind,
        })
    };
    analysis.step(Step::long("Finding residuals"), inputs, |inputs, _| by_factor(inputs))
}

fn by_factor(Inputs { tariff, name, kind }: &Inputs) -> Result<Exhibit> {
    let position = factor_in_view(&tariff.factors, name)?;
    let factor = &tariff.factors.all[position];
    let mut exhibit = headed(tariff);
    exhibit.summary = "Each box holds the middle half of a level's rows, and its whisker runs from 1% to 99% of them. \
        Rows without a claim lie below 0, so compare the levels with each other."
        .into();
    for glm in &tariff.glms {
        let levels = residuals_by_level(tariff, glm, position, *kind);
        let boxes: Vec<BoxPlot> =
            levels.iter().enumerate().filter_map(|(level, residuals)| BoxPlot::of(level, residuals)).collect();
        let title = format!("{kind} residuals, {}", glm.spec.family);
        exhibit.charts.push(box_chart(&title, factor, &boxes));
        exhibit.tables.push(box_table(&title, factor, &boxes));
    }
    Ok(exhibit)
}

struct BoxPlot {
    level: usize,
    rows: usize,
    mean: f64,
    median: f64,
    quartiles: Span,
    whisker: Span,
}

impl BoxPlot {
    fn of(level: usize, sorted: &[f64]) -> Option<Self> {
        let between = |tail: f64| Span::new(quantile(sorted, tail), quantile(sorted, 1.0 - tail));
        (!sorted.is_empty()).then(|| Self {
            level,
            rows: sorted.len(),
            mean: mean(sorted),
            median: quantile(sorted, 0.5),
            quartiles: between(0.25),
            whisker: between(0.01),
        })
    }
}

fn box_chart(title: &str, factor: &Factor, boxes: &[BoxPlot]) -> Chart {
    let blocks = |half_width: f64, span: fn(&BoxPlot) -> Span| {
        let block = |each: &BoxPlot| {
            let Span { low, high } = span(each);
            let at = each.level as f64;
            let readout = format!(
                "{}, {}: {} to {}",
                factor.levels[each.level].name,
                counted(each.rows, "row"),
                fixed(low, 2),
                fixed(high, 2)
            );
            Block::new([at - half_width, at + half_width], [low, high], readout)
        };
        Mark::Blocks(boxes.iter().map(block).collect())
    };
    let points =
        |value: fn(&BoxPlot) -> f64| Mark::Points(boxes.iter().map(|each| [each.level as f64, value(each)]).collect());
    Chart::new(title, level_axis(factor), Axis::new("Residual", Format::Decimals(2)))
        .with("", ColourRole::Nth(0), blocks(0.0015 * factor.levels.len() as f64, |each| each.whisker))
        .with("", ColourRole::Shade(110), blocks(0.25, |each| each.quartiles))
        .with("", ColourRole::Faint, Mark::Horizontal(0.0))
        .with("Median", ColourRole::Data, points(|each| each.median))
        .with("Mean", ColourRole::Nth(1), points(|each| each.mean))
}

fn box_table(title: &str, factor: &Factor, boxes: &[BoxPlot]) -> Table {
    let row = |each: &BoxPlot| {
        let numbers =
            [each.mean, each.whisker.low, each.quartiles.low, each.median, each.quartiles.high, each.whisker.high];
        [
            &[Cell::from(factor.levels[each.level].name.as_str()), each.rows.into()][..],
            &numbers.map(|value| Format::Decimals(3).of(value)),
        ]
        .concat()
    };
    Table::new(title, ["Level", "Rows", "Mean", "1%", "25%", "Median", "75%", "99%"], boxes.iter().map(row))
}
