//! The models side by side, and one model on two periods.

use super::{add_relativities, factor_in_view, level_chart, lorenz_chart, p_cell, rate_format};
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::exhibits::{Axis, Cell, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{counted, listed};
use crate::study::{Analysis, Outcome, Shared, Step, Unavailable, optional, steps};
use crate::tariff::{Family, Judgement, Relativity, Response, Tariff, count_table, judge, vuong};

/// A model on the rows that it is compared on.
struct Judged<'a> {
    tariff: &'a Tariff,
    deviance: Option<f64>,
    judgement: Option<Judgement>,
}

pub fn models(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let policies = steps::policies(analysis)?;
        let settings = &analysis.study.tariff;
        // Occurrence has one family, and so no rival.
        let has = |family: Family| family != Family::Logistic && !policies.response(family.response()).is_empty();
        let mut wanted: Vec<(Vec<Family>, bool)> =
            Family::ALL.iter().filter(|family| has(**family)).map(|family| (vec![*family], false)).collect();
        wanted.insert(1, (vec![steps::boosted_family(analysis)?], true));
        if has(Family::Poisson) && has(Family::Gamma) {
            wanted.insert(1, (vec![settings.count_family, settings.cost_family], false));
        }
        // All are asked for before any is waited for, so that they are fitted together.
        let asked: Vec<Outcome<Tariff>> =
            wanted.iter().map(|(families, boosted)| steps::tariff_of(analysis, families, *boosted)).collect();
        asked.into_iter().map(optional).collect::<Result<Vec<_>, Unavailable>>()
    };
    analysis.step(Step::long("Comparing the models"), inputs, |outcomes, _| compare(outcomes))
}

fn compare(outcomes: &[Outcome<Tariff>]) -> Result<Exhibit> {
    let tariffs: Vec<&Shared<Tariff>> = outcomes.iter().flatten().collect();
    let Some(first) = tariffs.first() else {
        return Err(outcomes[0].as_ref().err().cloned().map_or(Error::Cancelled, Error::from));
    };
    let mut exhibit = Exhibit::default();
    let rows = &first.policies.rows;
    let (sample, on) = if rows[1].is_empty() { (&rows[0], "training") } else { (&rows[1], "held out") };
    // Deviances compare only under one power and one set of weights: those of the first model of the same response.
    let deviance = |tariff: &Tariff| {
        tariff
            .deviance_under(tariffs.iter().find(|other| other.response() == tariff.response())?.specs().next()?, sample)
    };
    let judged: Vec<Judged> = tariffs
        .iter()
        .map(|tariff| Judged { tariff, deviance: deviance(tariff), judgement: judge(tariff, sample) })
        .collect();
    add_best(&mut exhibit, &judged, on);
    exhibit.summary = "Compare only models of one response. Their deviances share one power; likelihoods are of \
                           the training rows."
        .into();
    exhibit.note(
        outcomes
            .iter()
            .filter_map(|outcome| outcome.as_ref().err())
            .map(|unavailable| Error::from(unavailable.clone())),
    );
    exhibit.note(
        tariffs
            .iter()
            .filter(|tariff| !tariff.converged())
            .map(|tariff| format!("{} did not converge.", tariff.name())),
    );
    let mut lorenz = lorenz_chart(&format!("Lorenz curves, {on}"));
    for (position, Judged { tariff, judgement, .. }) in
        judged.iter().filter(|judged| judged.tariff.response() == first.response()).enumerate()
    {
        judgement
            .iter()
            .for_each(|judgement| lorenz.add(tariff.name(), ColourRole::Nth(position), Mark::Line(judgement.lorenz())));
    }
    let counts: Vec<&Tariff> = tariffs
        .iter()
        .map(|tariff| &***tariff)
        .filter(|tariff| tariff.response() == Response::Count && tariff.boosted.is_none())
        .collect();
    exhibit.tables.push(models_table(&judged, on));
    exhibit.tables.extend(counts_table(&counts));
    exhibit.tables.extend((counts.len() > 1).then(|| vuong_table(&counts)));
    exhibit.charts.push(lorenz);
    Ok(exhibit)
}

/// A figure for the best model of each response.
fn add_best(exhibit: &mut Exhibit, judged: &[Judged], on: &str) {
    for &response in Response::ALL {
        let rivals = judged.iter().filter(|Judged { tariff, .. }| tariff.response() == response && tariff.converged());
        let merit = |Judged { tariff, deviance, .. }: &&Judged| {
            if response == Response::Cost { *deviance } else { tariff.glms.first().map(|glm| glm.aic()) }
                .unwrap_or(f64::MAX)
        };
        if let Some(best) = rivals.min_by(|a, b| merit(a).total_cmp(&merit(b))) {
            exhibit.figure(
                format!("{response}, best"),
                best.tariff.name(),
                if response == Response::Cost { format!("by deviance, {on}") } else { "by AIC".into() },
            );
        }
    }
}

fn models_table(judged: &[Judged], on: &str) -> Table {
    let table = judged.iter().map(|Judged { tariff, deviance, judgement }| {
        let glm = tariff.glms.first().filter(|_| tariff.glms.len() == 1);
        [
            tariff.name().into(),
            tariff.response().to_string().into(),
            Format::Number.of(*deviance),
            Format::Decimals(3).of(judgement.as_ref().map(|judgement| judgement.gini())),
            Format::Decimals(usize::from(glm.is_some_and(|glm| !glm.shrinkages.is_empty())))
                .of(glm.map(|glm| glm.parameters())),
            Format::Decimals(1).of(glm.map(|glm| glm.log_likelihood)),
            Format::Decimals(1).of(glm.map(|glm| glm.aic())),
            Format::Decimals(1).of(glm.map(|glm| glm.bic())),
        ]
    });
    Table::new(
        "Models",
        ["Model", "Response", &format!("Deviance, {on}"), "Gini", "Parameters", "Log-likelihood", "AIC", "BIC"],
        table,
    )
    .trimmed()
}

/// Each row's model against each column's. Above 1.96 the row's is better at the 5% level.
fn vuong_table(counts: &[&Tariff]) -> Table {
    let row = |first: &&Tariff| {
        let statistics = counts.iter().map(|second| Format::Decimals(2).of(vuong(first, second)));
        [Cell::from(first.name())].into_iter().chain(statistics).collect::<Vec<_>>()
    };
    let headers = ["Above 1.96, better than".into()].into_iter().chain(counts.iter().map(|tariff| tariff.name()));
    Table::new("Vuong's tests", headers, counts.iter().map(row))
}

fn counts_table(counts: &[&Tariff]) -> Option<Table> {
    let tallies: Vec<[[f64; 5]; 2]> = counts.iter().filter_map(|tariff| count_table(tariff)).collect();
    let [observed, _] = tallies.first()?;
    let rows = ["0", "1", "2", "3", "4 or more"].into_iter().enumerate().map(|(count, name)| {
        [name.into(), Format::Count.of(observed[count])]
            .into_iter()
            .chain(tallies.iter().map(|[_, expected]| Format::Decimals(1).of(expected[count])))
            .collect::<Vec<Cell>>()
    });
    Some(Table::new(
        "Rows by number of claims",
        ["Claims".into(), "Observed".into()].into_iter().chain(counts.iter().map(|tariff| tariff.name())),
        rows,
    ))
}

pub fn periods(analysis: &Analysis, name: &str) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::two_tariffs(analysis)?, name.to_owned()));
    analysis.step(Step::quick("Comparing the periods"), inputs, |(pair, name), _| two_periods(pair, name))
}

fn two_periods(pair: &[(String, Tariff)], name: &str) -> Result<Exhibit> {
    let mut exhibit = Exhibit::default();
    let [(early, a), (late, b)] = [&pair[0], &pair[1]];
    let (rows, shifted) = changes(a, b);
    exhibit.summary = if shifted.is_empty() {
        "No relativity differs at the 5% level.".into()
    } else {
        format!(
            "{} of {} differ at the 5% level, where chance would give one in twenty: {}.",
            shifted.len(),
            counted(rows.len(), "level"),
            listed(&shifted)
        )
    };
    let position = factor_in_view(&a.factors, name)?;
    let top = a.relativities(position).iter().map(|relativity| relativity.value).fold(1.0, f64::max);
    let mut chart = level_chart(
        format!("Relativities of {}", a.factors.all[position].name),
        &a.factors.all[position],
        Axis::new("Relativity", Format::Decimals(2)),
        top,
    )
    .with("", ColourRole::Faint, Mark::Horizontal(1.0));
    for (side, (name, tariff)) in pair.iter().enumerate() {
        exhibit.figure(
            format!("Base, {name}"),
            rate_format(tariff).of(tariff.balanced_base()),
            counted(tariff.policies.rows[0].len(), "row"),
        );
        exhibit.note(tariff.glms.iter().flat_map(|glm| &glm.notes).map(|note| note.about(name)));
        add_relativities(
            &mut chart,
            name,
            ColourRole::Nth(side),
            0.2 * side as f64 - 0.1,
            &tariff.relativities(position),
        );
    }
    exhibit.note(early.starts_with("Within").then_some("The two ages share claims, so the test is cautious."));
    exhibit.charts = vec![chart];
    exhibit.tables = vec![Table::new("Side by side", ["Factor", "Level", early, late, "Change", "p-value"], rows)];
    Ok(exhibit)
}

/// A row for each level, and the names of those whose relativity differs at the 5% level.
fn changes(a: &Tariff, b: &Tariff) -> (Vec<[Cell; 6]>, Vec<String>) {
    let mut rows = Vec::new();
    let mut shifted = Vec::new();
    for (position, factor) in a.used().iter().map(|position| (*position, &a.factors.all[*position])) {
        for ((before, after), level) in
            a.relativities(position).into_iter().zip(b.relativities(position)).zip(&factor.levels)
        {
            let change = Relativity {
                value: after.value / before.value,
                error: before.error.zip(after.error).map(|(a, b)| a.hypot(b)),
            };
            shifted.extend(change.p_value().filter(|p| *p < 0.05).map(|_| format!("{} {}", factor.name, level.name)));
            rows.push([
                factor.name.as_str().into(),
                level.name.as_str().into(),
                Format::Decimals(3).of(before.value),
                Format::Decimals(3).of(after.value),
                Format::Percent.of(change.value - 1.0),
                p_cell(change.p_value()),
            ]);
        }
    }
    (rows, shifted)
}
