//! The stepwise choice of factors.

use super::named;
use crate::error::Result;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{counted, listed};
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use crate::tariff::{Criterion, Direction, Selection, Tariff};

#[derive(PartialEq)]
struct Inputs {
    selection: Shared<Selection>,
    tariff: Shared<Tariff>,
    direction: Direction,
    criterion: Criterion,
}

pub fn selection(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.tariff;
    let inputs = || {
        Ok(Inputs {
            selection: steps::factor_selection(analysis)?,
            tariff: steps::tariff_of(analysis, &steps::tariff_families(analysis)?[..1], false)?,
            direction: settings.direction,
            criterion: settings.criterion,
        })
    };
    worded(analysis, Step::quick("Listing the steps"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { selection, tariff, direction, criterion } = inputs;
    let mut exhibit = named(tariff);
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
    let points: Vec<Xy> = selection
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
        steps.into_iter().zip(&selection.steps).map(|(step, (_, value))| [step.into(), Format::Decimals(1).of(*value)]),
    )];
    Ok(exhibit)
}
