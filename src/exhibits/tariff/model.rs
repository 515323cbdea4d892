//! The fitted model: its relativities and rating table, its tests, the choice of factors, and the trees.

use super::{add_relativities, factor_in_view, headed, level_chart, p_cell, rate_format};
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{counted, listed, percent, typed};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::{Direction, Relativity, Response, Tariff};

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
            let numbers = [
                Some(relativity.value),
                relativity.interval().map(|ends| ends[0]),
                relativity.interval().map(|ends| ends[1]),
            ]
            .map(|value| {
                Format::Decimals(if exposure.is_some() {
                    3
                } else {
                    (2.0 - (relativity.value - 1.0).abs().log10()).clamp(4.0, 14.0) as usize + 1
                })
                .of(value)
            });
            [
                [factor.name.as_str().into(), level.into()].into(),
                numbers.into(),
                vec![p_cell(relativity.p_value()), Format::Count.of(exposure), Format::Decimals(3).of(odds)],
            ]
            .concat()
        };
        rows.extend(per_unit.zip(factor.linear).map(|(relativity, [centre, _])| {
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

pub fn relativities(analysis: &Analysis, name: &str, marked: Option<usize>) -> Outcome<Exhibit> {
    let table = || {
        analysis.step(
            Step::ListRelativities,
            || analysis.tariff(),
            |tariff, _| Ok((tariff.clone(), rating_table(tariff))),
        )
    };
    analysis.step(
        Step::ShowRelativities,
        || Ok((table()?, name.to_owned(), marked)),
        |(rated, name, marked), _| {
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
        },
    )
}

pub fn tests(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let families = analysis.tariff_families()?;
        Ok((
            analysis.tariff_of(&families, false)?,
            families.iter().map(|family| analysis.factor_tests(*family)).collect::<Result<Vec<_>, _>>()?,
        ))
    };
    analysis.step(Step::ShowTests, inputs, |(tariff, tests), _| {
        let mut exhibit = headed(tariff);
        let name = |factor: usize| tariff.factors.all[factor].name.as_str();
        let idle: Vec<&str> = tariff
            .used()
            .iter()
            .filter(|factor| {
                tests
                    .iter()
                    .flat_map(|tests| tests.iter())
                    .all(|test| test.factor != **factor || test.p_value.is_none_or(|p| p > 0.05))
            })
            .map(|factor| name(*factor))
            .collect();
        exhibit.summary = if idle.is_empty() {
            "Every factor is significant at 5%.".into()
        } else {
            format!("At 5%, the model could do without {}.", listed(idle))
        };
        let mut chart = Chart::new(
            "Evidence for each factor",
            Axis::new("−log₁₀ of the p-value, up to 16", Format::Number),
            Axis::named("", tariff.used().iter().rev().map(|factor| name(*factor))),
        );
        let mut rows = Vec::new();
        for (position, (glm, own)) in tariff.glms.iter().zip(tests).enumerate() {
            let height = 0.6 / tests.len() as f64;
            let bars = own.iter().rev().enumerate().filter_map(|(row, test)| {
                let top = row as f64 + 0.3 - height * position as f64;
                Some(Block::new(
                    [0.0, (-test.p_value?.log10()).min(16.0)],
                    [top - 0.9 * height, top],
                    format!("{}: p-value {}", name(test.factor), p_cell(test.p_value)),
                ))
            });
            chart.add(glm.spec.family.to_string(), ColourRole::Nth(position), Mark::Blocks(bars.collect()));
            let kind = if glm.spec.family.response() == Response::Count { "Likelihood ratio" } else { "F" };
            rows.extend(own.iter().map(|test| {
                [
                    name(test.factor).into(),
                    glm.spec.family.to_string().into(),
                    kind.into(),
                    Format::Decimals(2).of(test.statistic),
                    Cell::from(test.freedom),
                    p_cell(test.p_value),
                ]
            }));
        }
        exhibit.charts.push(chart.with("5%", ColourRole::Faint, Mark::Vertical(-(0.05_f64.log10()))));
        for glm in tariff.glms.iter().filter(|glm| !glm.profile.is_empty()) {
            let near: Vec<[f64; 2]> = glm
                .profile
                .iter()
                .filter(|point| (point[0] - glm.spec.variance_power()).abs() < 0.31)
                .map(|[power, value]| [*power, value - glm.log_likelihood])
                .collect();
            exhibit.charts.push(
                Chart::new(
                    "Profile likelihood of the power",
                    Axis::new("Tweedie power", Format::Decimals(2)),
                    Axis::new("Below the best", Format::Number),
                )
                .with("", ColourRole::Nth(0), Mark::Line(near.clone()))
                .with("", ColourRole::Nth(0), Mark::Points(near)),
            );
        }
        exhibit.tables = vec![
            Table::new(
                "Dropping one factor",
                ["Factor", "Model", "Test", "Statistic", "Degrees of freedom", "p-value"],
                rows,
            ),
            merging_table(tariff),
        ];
        Ok(exhibit)
    })
}

/// Wald's test for neighbours: bands side by side, or levels next to each other in relativity.
fn merging_table(tariff: &Tariff) -> Table {
    let mut pairs = Vec::new();
    for (position, factor) in tariff
        .used()
        .iter()
        .map(|position| (*position, &tariff.factors.all[*position]))
        .filter(|(_, factor)| factor.linear.is_none())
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
            p_cell(ratio.p_value()),
        ]
    });
    Table::new("Merging two levels", ["Factor", "Level", "Its neighbour", "Ratio", "p-value"], rows)
}

pub fn selection(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.tariff;
    let inputs = || {
        Ok((
            analysis.selection()?,
            analysis.tariff_of(&analysis.tariff_families()?[..1], false)?,
            settings.direction,
            settings.criterion,
        ))
    };
    analysis.step(Step::ShowSelection, inputs, |(selection, tariff, direction, criterion), _| {
        let mut exhibit = headed(tariff);
        let name = |factor: &usize| tariff.factors.all.get(*factor).map_or("", |factor| &factor.name);
        exhibit.summary = format!(
            "{direction} selection by {criterion} keeps {}{}.",
            counted(selection.chosen.len(), "factor"),
            if selection.chosen.is_empty() {
                String::new()
            } else {
                format!(": {}", listed(selection.chosen.iter().map(name)))
            }
        );
        exhibit.figures.truncate(1);
        exhibit.figure("Factors kept", selection.chosen.len(), format!("of {}", tariff.used().len()));
        exhibit.note((!selection.converged).then_some("Some of the models that were tried did not converge."));
        let steps: Vec<String> = selection
            .steps
            .iter()
            .map(|(factor, _)| {
                factor.map_or("Start".into(), |factor| {
                    format!("{} {}", if *direction == Direction::Forward { "Add" } else { "Drop" }, name(&factor))
                })
            })
            .collect();
        let points: Vec<[f64; 2]> = selection
            .steps
            .iter()
            .enumerate()
            .map(|(step, (_, value))| [step as f64, value - selection.steps[0].1])
            .collect();
        exhibit.charts = vec![
            Chart::new(
                format!("{criterion} at each step"),
                Axis::named("", &steps),
                Axis::new(format!("Change in {criterion}"), Format::Number),
            )
            .with("", ColourRole::Nth(0), Mark::Line(points.clone()))
            .with("", ColourRole::Nth(0), Mark::Points(points)),
        ];
        exhibit.tables = vec![Table::new(
            "Steps",
            ["Step".into(), criterion.to_string()],
            steps
                .into_iter()
                .zip(&selection.steps)
                .map(|(step, (_, value))| [step.into(), Format::Decimals(1).of(*value)]),
        )];
        Ok(exhibit)
    })
}

pub fn trees(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || analysis.tariff_of(&[analysis.boosted_family()?], true);
    analysis.step(Step::ShowTrees, inputs, |tariff, _| {
        let mut exhibit = headed(tariff);
        let Some(boosted) = &tariff.boosted else { return Ok(exhibit) };
        let mut shares: Vec<(&str, f64)> = tariff
            .used()
            .iter()
            .map(|factor| tariff.factors.all[*factor].name.as_str())
            .zip(boosted.importance())
            .collect();
        shares.sort_by(|a, b| a.1.total_cmp(&b.1));
        exhibit.summary = "Trees find bands and interactions by themselves. Where they beat the GLM on held-out rows, \
                           the GLM is missing something."
            .into();
        let bars = shares.iter().enumerate().map(|(position, (name, share))| Block {
            caption: percent(*share),
            ..Block::row(position as f64, 0.0, *share, format!("{name}: {}", percent(*share)))
        });
        exhibit.charts = vec![
            Chart::new(
                "Importance",
                Axis::new("Share of the splits' gain", Format::Percent),
                Axis::named("", shares.iter().map(|(name, _)| name)),
            )
            .with("", ColourRole::Nth(0), Mark::Blocks(bars.collect())),
            Chart::new(
                "Early stopping",
                Axis::new("Trees", Format::Count),
                Axis::new("Deviance saved on rows set aside", Format::Count),
            )
            .with(
                "",
                ColourRole::Nth(0),
                Mark::Line(boosted.learning.iter().enumerate().map(|(trees, fall)| [trees as f64, *fall]).collect()),
            )
            .with("Kept", ColourRole::Recommended, Mark::Vertical(boosted.trees() as f64)),
        ];
        exhibit.tables = vec![Table::new(
            "Importance",
            ["Factor", "Share of gain"],
            shares.iter().rev().map(|(name, share)| [(*name).into(), Format::Percent.of(*share)]),
        )];
        Ok(exhibit)
    })
}
