//! Tests of the fitted model's factors and levels.

use super::named;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::listed;
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use crate::tariff::{FactorTest, Glm, Tariff};

pub fn tests(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let families = steps::tariff_families(analysis)?;
        Ok((
            steps::tariff_of(analysis, &families, false)?,
            families.iter().map(|family| steps::factor_tests(analysis, *family)).collect::<Result<Vec<_>, _>>()?,
        ))
    };
    worded(analysis, Step::quick("Listing the tests"), inputs, |(tariff, tests)| build(tariff, tests))
}

fn build(tariff: &Tariff, tests: &[Shared<Vec<FactorTest>>]) -> Result<Exhibit> {
    let mut exhibit = named(tariff);
    let tested: Vec<String> = tests[0].iter().rev().map(|test| subject(tariff, test)).collect();
    exhibit.summary = significance(tariff, tests);
    let mut chart = Chart::new(
        "Evidence for each factor",
        Axis::new("−log₁₀ of the p-value, up to 16", Format::Number),
        Axis::named("", &tested),
    );
    let mut rows = Vec::new();
    for (position, (glm, own)) in tariff.glms.iter().zip(tests).enumerate() {
        let height = 0.6 / tests.len() as f64;
        let bars = own.iter().filter_map(|test| {
            let row = tested.iter().position(|name| *name == subject(tariff, test))?;
            let top = row as f64 + 0.3 - height * position as f64;
            Some(Block::new(
                [0.0, (-test.p_value?.log10()).min(16.0)],
                [top - 0.9 * height, top],
                format!("{}: p-value {}", tested[row], Format::PValue.of(test.p_value)),
            ))
        });
        chart.add(glm.spec.family.to_string(), ColourRole::Nth(position), Mark::Blocks(bars.collect()));
        let kind = if glm.spec.family.response().is_amount() { "F" } else { "Likelihood ratio" };
        rows.extend(own.iter().map(|test| {
            [
                subject(tariff, test).into(),
                glm.spec.family.to_string().into(),
                kind.into(),
                Format::Decimals(2).of(test.statistic),
                Cell::from(test.freedom),
                Format::PValue.of(test.p_value),
            ]
        }));
    }
    exhibit.charts.push(chart.with("5%", ColourRole::Faint, Mark::Vertical(-(0.05_f64.log10()))));
    exhibit.charts.extend(tariff.glms.iter().filter(|glm| !glm.profile.is_empty()).map(|glm| profile_chart(glm)));
    exhibit.tables = vec![
        Table::new(
            "Dropping one factor",
            ["Factor", "Model", "Test", "Statistic", "Degrees of freedom", "p-value"],
            rows,
        ),
        merging_table(tariff),
    ];
    Ok(exhibit)
}

fn subject(tariff: &Tariff, test: &FactorTest) -> String {
    let name = &tariff.factors.all[test.factor].name;
    if test.is_of_zeros { format!("{name}, in the sure zeros") } else { name.clone() }
}

fn significance(tariff: &Tariff, tests: &[Shared<Vec<FactorTest>>]) -> String {
    let is_needed = |name: &String| {
        let mut own = tests.iter().flat_map(|tests| tests.iter()).filter(|test| subject(tariff, test) == *name);
        own.any(|test| test.p_value.is_some_and(|p| p <= 0.05))
    };
    let idle: Vec<String> = tests[0].iter().map(|test| subject(tariff, test)).filter(|name| !is_needed(name)).collect();
    if idle.is_empty() {
        "Every factor is significant at 5%.".into()
    } else {
        format!("At 5%, the model could do without {}.", listed(idle))
    }
}

fn profile_chart(glm: &Glm) -> Chart {
    /// Three steps of the grid of powers to each side.
    const NEAR: f64 = 0.31;
    let near: Vec<Xy> = glm
        .profile
        .iter()
        .filter(|[power, _]| (power - glm.spec.variance_power()).abs() < NEAR)
        .map(|[power, value]| [*power, value - glm.log_likelihood])
        .collect();
    Chart::new(
        "Profile likelihood of the power",
        Axis::new("Tweedie power", Format::Decimals(2)),
        Axis::new("Below the best", Format::Number),
    )
    .with("", ColourRole::Nth(0), Mark::Line(near.clone()))
    .with("", ColourRole::Nth(0), Mark::Points(near))
}

/// Wald's test for neighbours: bands side by side, or levels next to each other in relativity.
fn merging_table(tariff: &Tariff) -> Table {
    let mut pairs = Vec::new();
    for (position, factor) in tariff
        .used()
        .iter()
        .map(|position| (*position, &tariff.factors.all[*position]))
        .filter(|(_, factor)| factor.can_merge())
    {
        let (relativities, mut order): (_, Vec<usize>) =
            (tariff.relativities(position), (0..factor.levels.len()).collect());
        if factor.edges.is_none() {
            order.sort_by(|a, b| relativities[*a].value.total_cmp(&relativities[*b].value));
        }
        pairs.extend(
            order.windows(2).map(|pair| (factor, [pair[0], pair[1]], tariff.ratio(position, [pair[1], pair[0]]))),
        );
    }
    pairs.sort_by(|a, b| b.2.p_value().unwrap_or(0.0).total_cmp(&a.2.p_value().unwrap_or(0.0)));
    let rows = pairs.into_iter().map(|(factor, [a, b], ratio)| {
        [
            factor.name.as_str().into(),
            factor.levels[a].name.as_str().into(),
            factor.levels[b].name.as_str().into(),
            Format::Decimals(3).of(ratio.value),
            Format::PValue.of(ratio.p_value()),
        ]
    });
    Table::new("Merging two levels", ["Factor", "Level", "Its neighbour", "Ratio", "p-value"], rows)
}
