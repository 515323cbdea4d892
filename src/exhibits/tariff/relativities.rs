//! The fitted model's relativities and its rating table.

use super::{add_relativities, factor_in_view, headed, level_chart, p_cell, rate_format};
use crate::error::Result;
use crate::exhibits::{Axis, Cell, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::typed;
use crate::study::{Analysis, Outcome, Shared, Step};
use crate::tariff::{Relativity, Scale, Tariff};

/// The value and the ends of its interval. One `per_unit` lies close to 1, and gets the digits that show how close.
fn relativity_cells(relativity: Relativity, per_unit: bool) -> [Cell; 3] {
    let decimals =
        if per_unit { (2.0 - (relativity.value - 1.0).abs().log10()).clamp(4.0, 14.0) as usize + 1 } else { 3 };
    let interval = relativity.interval();
    [Some(relativity.value), interval.map(|ends| ends.low), interval.map(|ends| ends.high)]
        .map(|value| Format::Decimals(decimals).of(value))
}

/// Every relativity, after the base rate. A premium is their product.
fn rating_table(tariff: &Tariff) -> Table {
    let load = tariff.load();
    let mut rows: Vec<Vec<Cell>> =
        Vec::from_iter(tariff.base().map(|base| {
            vec!["Base".into(), tariff.response().to_string().into(), rate_format(tariff).of(base * load)]
        }));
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
                vec![p_cell(relativity.p_value()), Format::Count.of(exposure), Format::Decimals(3).of(odds)],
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

#[derive(PartialEq)]
struct Inputs {
    rated: Shared<(Shared<Tariff>, Table)>,
    name: String,
    marked: Option<usize>,
}

pub fn relativities(analysis: &Analysis, name: &str, marked: Option<usize>) -> Outcome<Exhibit> {
    let table = || {
        analysis.step(
            Step::ListRelativities,
            || analysis.tariff(),
            |tariff, _| Ok((tariff.clone(), rating_table(tariff))),
        )
    };
    let inputs = || Ok(Inputs { rated: table()?, name: name.to_owned(), marked });
    analysis.step(Step::ShowRelativities, inputs, |inputs, _| build(inputs))
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { rated, name, marked } = inputs;
    let (tariff, table) = &**rated;
    let mut exhibit = Exhibit { tables: vec![table.clone()], ..headed(tariff) };
    exhibit.note(tariff.held_out_note());
    let Ok(position) = factor_in_view(&tariff.factors, name) else { return Ok(exhibit) };
    let factor = &tariff.factors.all[position];
    let relativities = tariff.relativities(position);
    let marked = marked.filter(|level| *level < relativities.len());
    exhibit.summary = match marked {
        Some(level) => format!("Now click the level to merge with {}.", factor.levels[level].name),
        None if !factor.used => format!("{} is not in the model.", factor.name),
        None if tariff.boosted.is_some() => {
            "The trees' mean rate if every policy had the level, against the base level.".into()
        }
        None => format!(
            "A policy's {} is the base times the relativity of each of its levels.",
            tariff.response().to_string().to_lowercase()
        ),
    };
    let top = relativities.iter().map(|relativity| relativity.value).fold(1.0, f64::max);
    let mut chart = level_chart(
        format!("Relativities of {}", factor.name),
        factor,
        Axis::new("Relativity", Format::Decimals(2)),
        top,
    )
    .with("", ColourRole::Faint, Mark::Horizontal(1.0));
    add_relativities(
        &mut chart,
        if tariff.boosted.is_some() { "Partial dependence" } else { "Relativity, with its 95% interval" },
        ColourRole::Nth(0),
        0.0,
        &relativities,
    );
    chart.spots = relativities
        .iter()
        .enumerate()
        .map(|(level, relativity)| [level as f64, relativity.value])
        .filter(|_| factor.linear.is_none())
        .collect();
    marked.into_iter().for_each(|level| {
        chart.add("", ColourRole::Recommended, Mark::Ring([level as f64, relativities[level].value]))
    });
    exhibit.charts = vec![chart];
    Ok(exhibit)
}
