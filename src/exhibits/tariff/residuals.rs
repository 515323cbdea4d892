//! What the chosen model leaves unexplained: over all rows, and by the levels of a factor.

use super::judgement::{SAMPLES, judged};
use super::{level_axis, named, rate_format};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{counted, fixed};
use crate::numerics::{Span, Xy};
use crate::study::steps::{self, FactorResiduals, RankedTariff, TariffResiduals};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::{BoxPlot, Factor, ResidualKind, Tariff};

pub fn residuals(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing residuals"),
        || steps::tariff_residuals(analysis),
        |residuals| Ok(overall(residuals)),
    )
}

fn overall(TariffResiduals { ranked, quantiles }: &TariffResiduals) -> Exhibit {
    let mut exhibit = named(&ranked.tariff);
    exhibit.summary = "Most rows have no claim, so residuals are of groups of rows. They should scatter within about \
                       ±2 with no trend, and the quantiles follow the diagonal."
        .into();
    exhibit.charts.push(groups_chart(ranked));
    exhibit.charts.extend((!quantiles.is_empty()).then(|| quantiles_chart(&ranked.tariff, quantiles)));
    exhibit
}

fn groups_chart(ranked: &RankedTariff) -> Chart {
    let mut chart = Chart::new(
        "Residuals of 25 groups",
        Axis::log("Predicted", rate_format(&ranked.tariff)),
        Axis::new("Standardised residual", Format::Decimals(2)),
    );
    for (sample, judgement) in judged(ranked) {
        let points = judgement.groups(25).into_iter().map(|group| [group.predicted / group.exposure, group.residual()]);
        chart.add(SAMPLES[sample], ColourRole::Nth(sample), Mark::Points(points.collect()));
    }
    chart.with("", ColourRole::Faint, Mark::Horizontal(-2.0)).with("", ColourRole::Faint, Mark::Horizontal(2.0))
}

fn quantiles_chart(tariff: &Tariff, quantiles: &[Vec<Xy>]) -> Chart {
    let mut chart = Chart::new(
        "Quantile residuals, training rows",
        Axis::new("Normal quantile", Format::Decimals(2)),
        Axis::new("Residual", Format::Decimals(2)),
    )
    .with_diagonal([-3.5, 3.5]);
    for (position, (glm, points)) in tariff.glms.iter().zip(quantiles).enumerate() {
        chart.add(glm.spec.family.to_string(), ColourRole::Nth(2 + position), Mark::Points(points.clone()));
    }
    chart
}

pub fn residuals_by_factor(analysis: &Analysis, name: &str, kind: ResidualKind) -> Outcome<Exhibit> {
    let inputs = || steps::factor_residuals(analysis, name, kind);
    worded(analysis, Step::quick("Drawing residuals"), inputs, |residuals| Ok(by_factor(residuals)))
}

fn by_factor(FactorResiduals { tariff, factor, kind, boxes }: &FactorResiduals) -> Exhibit {
    let factor = &tariff.factors.all[*factor];
    let mut exhibit = named(tariff);
    exhibit.summary = "Each box holds the middle half of a level's rows, and its whisker runs from 1% to 99% of them. \
        Rows without a claim lie below 0, so compare the levels with each other."
        .into();
    for (glm, boxes) in tariff.glms.iter().zip(boxes) {
        let title = format!("{kind} residuals, {}", glm.spec.family);
        exhibit.charts.push(Chart { breadth: 1.8, ..box_chart(&title, factor, boxes) });
        exhibit.tables.push(box_table(&title, factor, boxes));
    }
    exhibit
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
