//! The models side by side, and one model on two periods.

use super::{add_relativities, level_chart, lorenz_chart, rate_format};
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{counted, listed};
use crate::study::steps::{self, RivalModels};
use crate::study::{Analysis, Outcome, Step};
use crate::tariff::{CountModel, Judged, ModelComparison, Relativity, Response, Tariff};

pub fn models(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(analysis, Step::quick("Listing the models"), || steps::rival_models(analysis), |rivals| Ok(compare(rivals)))
}

fn compare(RivalModels { compared, failures }: &RivalModels) -> Exhibit {
    let ModelComparison { is_held_out, judged, counts } = compared;
    let on = if *is_held_out { "held out" } else { "training" };
    let mut exhibit = Exhibit::default();
    for &response in Response::ALL {
        if let Some(best) = compared.best(response) {
            let merit = if response == Response::Cost { format!("by deviance, {on}") } else { "by AIC".into() };
            exhibit.figure(format!("{response}, best"), best.name(), merit);
        }
    }
    exhibit.summary = "Compare only models of one response. Their deviances share one power; likelihoods are of the \
                       training rows."
        .into();
    exhibit.note(failures);
    let stalled = judged.iter().filter(|judged| !judged.tariff.converged());
    exhibit.note(stalled.map(|judged| format!("{} did not converge.", judged.tariff.name())));
    exhibit.tables.push(models_table(judged, on));
    exhibit.tables.extend(counts_table(counts));
    exhibit.tables.extend((counts.len() > 1).then(|| vuong_table(counts)));
    exhibit.charts.push(lorenz_curves(judged, on));
    exhibit
}

/// The curves of the models that have the first one's response.
fn lorenz_curves(judged: &[Judged], on: &str) -> Chart {
    let mut chart = lorenz_chart(&format!("Lorenz curves, {on}"));
    let alike = judged.iter().filter(|each| each.tariff.response() == judged[0].tariff.response());
    for (position, Judged { tariff, judgement, .. }) in alike.enumerate() {
        if let Some(judgement) = judgement {
            chart.add(tariff.name(), ColourRole::Nth(position), Mark::Line(judgement.lorenz()));
        }
    }
    chart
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
fn vuong_table(counts: &[CountModel]) -> Table {
    let row = |model: &CountModel| {
        let statistics = model.against.iter().map(|statistic| Format::Decimals(2).of(*statistic));
        [Cell::from(model.tariff.name())].into_iter().chain(statistics).collect::<Vec<_>>()
    };
    let headers = ["Above 1.96, better than".into()].into_iter().chain(counts.iter().map(|model| model.tariff.name()));
    Table::new("Vuong's tests", headers, counts.iter().map(row))
}

fn counts_table(counts: &[CountModel]) -> Option<Table> {
    let tallies: Vec<[[f64; 5]; 2]> = counts.iter().filter_map(|model| model.tally).collect();
    let [observed, _] = tallies.first()?;
    let rows = ["0", "1", "2", "3", "4 or more"].into_iter().enumerate().map(|(count, name)| {
        [name.into(), Format::Count.of(observed[count])]
            .into_iter()
            .chain(tallies.iter().map(|[_, expected]| Format::Decimals(1).of(expected[count])))
            .collect::<Vec<Cell>>()
    });
    Some(Table::new(
        "Rows by number of claims",
        ["Claims".into(), "Observed".into()].into_iter().chain(counts.iter().map(|model| model.tariff.name())),
        rows,
    ))
}

pub fn periods(analysis: &Analysis, name: &str) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::two_tariffs(analysis)?, name.to_owned()));
    worded(analysis, Step::quick("Comparing the periods"), inputs, |(pair, name)| two_periods(pair, name))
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
    let position = a.factors.in_view(name)?;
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
                model_error: None,
            };
            shifted.extend(change.p_value().filter(|p| *p < 0.05).map(|_| format!("{} {}", factor.name, level.name)));
            rows.push([
                factor.name.as_str().into(),
                level.name.as_str().into(),
                Format::Decimals(3).of(before.value),
                Format::Decimals(3).of(after.value),
                Format::Percent.of(change.value - 1.0),
                Format::PValue.of(change.p_value()),
            ]);
        }
    }
    (rows, shifted)
}
