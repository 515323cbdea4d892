//! The fitted model's relativities and its rating table.

use super::{add_relativities, headed, level_axis, level_chart, rate_format};
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::typed;
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use crate::tariff::{Crossing, Factor, PenaltyKind, Relativity, Response, Scale, Tariff};

/// The value and the ends of its interval. One `per_unit` lies close to 1, and gets the digits that show how close.
fn relativity_cells(relativity: Relativity, per_unit: bool) -> [Cell; 3] {
    let decimals =
        if per_unit { (2.0 - (relativity.value - 1.0).abs().log10()).clamp(4.0, 14.0) as usize + 1 } else { 3 };
    let interval = relativity.interval();
    [Some(relativity.value), interval.map(|ends| ends.low), interval.map(|ends| ends.high)]
        .map(|value| Format::Decimals(decimals).of(value))
}

/// Every relativity, after the base rate. A premium is their product.
pub fn rating_table(tariff: &Tariff) -> Table {
    let mut rows: Vec<Vec<Cell>> = Vec::from_iter(
        tariff
            .balanced_base()
            .map(|base| vec!["Base".into(), tariff.response().to_string().into(), rate_format(tariff).of(base)]),
    );
    rows.extend(
        tariff
            .glms
            .iter()
            .filter(|glm| !glm.spec.inflating.is_empty())
            .map(|glm| vec!["Base".into(), "Share of sure zeros".into(), Format::Percent.of(glm.zero_weight())]),
    );
    for (position, factor) in tariff
        .factors
        .all
        .iter()
        .enumerate()
        .filter(|(position, _)| tariff.used().contains(position) || tariff.zero_odds(*position).is_some())
    {
        let per_unit = tariff.per_unit(position);
        let odds = tariff.zero_odds(position);
        let row = |level: String, relativity: Relativity, exposure: Option<f64>, odds: Option<f64>| {
            let numbers = relativity_cells(relativity, exposure.is_none());
            [
                [factor.name.as_str().into(), level.into()].into(),
                numbers.into(),
                vec![Format::PValue.of(relativity.p_value()), Format::Count.of(exposure), Format::Decimals(3).of(odds)],
            ]
            .concat()
        };
        rows.extend(per_unit.zip(factor.linear).map(|(relativity, Scale { centre, .. })| {
            row(format!("each unit above {}", typed(centre)), relativity, None, None)
        }));
        let levels = tariff
            .relativities(position)
            .into_iter()
            .zip(&factor.levels)
            .enumerate()
            .filter(|(level, _)| per_unit.is_none() || odds.is_some() || Some(*level) == factor.missing());
        rows.extend(levels.map(|(at, (relativity, level))| {
            row(level.name.clone(), relativity, Some(level.exposure), odds.as_ref().map(|odds| odds[at].value))
        }));
    }
    Table::new(
        if tariff.boosted.is_some() { "Partial dependence" } else { "Rating table" },
        ["Factor", "Level", "Relativity", "95% from", "95% to", "p-value", "Exposure", "Odds of a sure zero"],
        rows,
    )
    .trimmed()
}

/// The logit part of a zero-inflated model, with its errors.
fn zeros_table(tariff: &Tariff) -> Option<Table> {
    let mut rows = Vec::new();
    for (position, factor) in tariff.factors.all.iter().enumerate() {
        for (odds, level) in tariff.zero_odds(position).into_iter().flatten().zip(&factor.levels) {
            let names = [factor.name.as_str().into(), level.name.as_str().into()];
            rows.push([&names[..], &relativity_cells(odds, false), &[Format::PValue.of(odds.p_value())]].concat());
        }
    }
    (!rows.is_empty()).then(|| {
        Table::new("Sure zeros", ["Factor", "Level", "Odds of a sure zero", "95% from", "95% to", "p-value"], rows)
    })
}

fn shrinkage_table(tariff: &Tariff) -> Option<Table> {
    let mut rows = Vec::new();
    for glm in &tariff.glms {
        rows.extend(glm.shrinkages.iter().map(|each| {
            let factor = &tariff.factors.all[each.factor];
            [
                factor.name.as_str().into(),
                glm.spec.family.to_string().into(),
                factor.levels.len().into(),
                Format::Decimals(1).of(each.freedom),
                Format::Number.of(each.weight),
            ]
        }));
    }
    (!rows.is_empty()).then(|| {
        Table::new("Smoothing and shrinking", ["Factor", "Model", "Levels", "Degrees of freedom", "Penalty"], rows)
    })
}

#[derive(PartialEq)]
struct Inputs {
    rated: Shared<(Shared<Tariff>, Table)>,
    name: String,
    marked: Option<usize>,
}

pub fn relativities(analysis: &Analysis, name: &str, marked: Option<usize>) -> Outcome<Exhibit> {
    let table = || {
        worded(
            analysis,
            Step::long("Listing the relativities"),
            || steps::chosen_tariff(analysis),
            |tariff| Ok((tariff.clone(), rating_table(tariff))),
        )
    };
    let inputs = || Ok(Inputs { rated: table()?, name: name.to_owned(), marked });
    worded(analysis, Step::quick("Drawing the relativities"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { rated, name, marked } = inputs;
    let (tariff, table) = &**rated;
    let mut exhibit = Exhibit { tables: vec![table.clone()], ..headed(tariff) };
    exhibit.tables.extend(zeros_table(tariff));
    exhibit.tables.extend(shrinkage_table(tariff));
    exhibit.note(tariff.held_out_note());
    let Ok(position) = tariff.factors.in_view(name) else { return Ok(exhibit) };
    let factor = &tariff.factors.all[position];
    let relativities = tariff.relativities(position);
    let marked = marked.filter(|level| *level < relativities.len());
    exhibit.summary = match marked {
        Some(level) => format!("Now click the level to merge with {}.", factor.levels[level].name),
        None if !factor.used => format!("{} is not in the model.", factor.name),
        None if tariff.boosted.is_some() => {
            "The trees' mean rate if every policy had the level, against the base level.".into()
        }
        None if factor.crossing.is_some() => {
            "Without the interaction, the lines would keep their proportions from level to level.".into()
        }
        None if tariff.response() == Response::Occurrence => {
            "The odds of a claim are the base times the policy years times the relativity of each level.".into()
        }
        None => format!(
            "A policy's {} is the base times the relativity of each of its levels.",
            tariff.response().to_string().to_lowercase()
        ),
    };
    exhibit.charts = vec![match factor.crossing {
        Some(crossing) => interaction_chart(tariff, crossing, &relativities),
        None => factor_chart(tariff, factor, &relativities, marked),
    }];
    Ok(exhibit)
}

fn factor_chart(tariff: &Tariff, factor: &Factor, relativities: &[Relativity], marked: Option<usize>) -> Chart {
    let point = |level: usize| [level as f64, relativities[level].value];
    let top = relativities.iter().map(|relativity| relativity.value).fold(1.0, f64::max);
    let mut chart = level_chart(
        format!("Relativities of {}", factor.name),
        factor,
        Axis::new("Relativity", Format::Decimals(2)),
        top,
    )
    .with("", ColourRole::Faint, Mark::Horizontal(1.0));
    let name = if tariff.boosted.is_some() { "Partial dependence" } else { "Relativity, with its 95% interval" };
    add_relativities(&mut chart, name, ColourRole::Nth(0), 0.0, relativities);
    if factor.penalty == Some(PenaltyKind::Smooth) {
        chart.add(
            "",
            ColourRole::Nth(0),
            Mark::Line((0..factor.missing().unwrap_or(relativities.len())).map(point).collect()),
        );
    }
    chart.spots = (0..relativities.len()).filter(|_| factor.can_merge()).map(point).collect();
    marked.into_iter().for_each(|level| chart.add("", ColourRole::Recommended, Mark::Ring(point(level))));
    chart
}

/// Draws the product of both factors and their interaction, with a line for each level of the second.
fn interaction_chart(tariff: &Tariff, crossing: Crossing, pairs: &[Relativity]) -> Chart {
    let [first, second] = crossing.parents.map(|parent| &tariff.factors.all[parent]);
    let [of_first, of_second] = crossing.parents.map(|parent| tariff.relativities(parent));
    let mut chart = Chart::new(
        format!("{} by {}", first.name, second.name),
        level_axis(first),
        Axis::new("Relativity of the two together", Format::Decimals(2)),
    );
    for (b, level) in second.levels.iter().enumerate() {
        let point = |a: usize| [a as f64, of_first[a].value * of_second[b].value * pairs[crossing.level(a, b)].value];
        let points: Vec<_> = (0..first.levels.len()).map(point).collect();
        chart.add("", ColourRole::Nth(b), Mark::Line(points.clone()));
        chart.add(&level.name, ColourRole::Nth(b), Mark::Points(points));
    }
    chart
}
