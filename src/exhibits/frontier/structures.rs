//! The frontier of treaty structures.

use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::frontier::{Structure, Structures};
use crate::notation::{compact, typed_percent};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

/// A structure in a few words.
pub fn describe(structure: &Structure) -> String {
    match &structure.covers[..] {
        [] => "No cover".into(),
        [cover] => [cover.layer.to_string(), cover.terms.summary()].join("; ").trim_end_matches("; ").into(),
        covers => covers.iter().map(|cover| cover.layer.to_string()).collect::<Vec<_>>().join(" + "),
    }
}

#[derive(PartialEq)]
struct Inputs {
    found: Shared<Structures>,
    pointed: Option<usize>,
    expenses: f64,
    /// The name of the tower that the structures are compared with.
    tower: String,
}

/// `pointed` is the structure in view; by default the one that best beats the current tower.
pub fn structures(analysis: &Analysis, pointed: Option<usize>) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            found: steps::treaty_structures(analysis)?,
            pointed,
            expenses: analysis.study.frontier.structures.expenses,
            tower: analysis.study.pricing.tower().name.clone(),
        })
    };
    worded(analysis, Step::quick("Drawing the structures"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { found, pointed, expenses, tower } = inputs;
    let all = &found.all;
    let mut exhibit = Exhibit::default();
    let current = &all[0];
    let mut efficient: Vec<&Structure> = all.iter().filter(|structure| structure.efficient).collect();
    efficient.sort_by(|a, b| a.capital.total_cmp(&b.capital));
    let better =
        efficient.iter().copied().rfind(|other| other.capital <= current.capital && other.result > current.result);
    let shown = pointed.and_then(|position| all.get(position)).or(better).unwrap_or(current);
    exhibit.figure("Structure in view", describe(shown), format!("technical premium {}", compact(shown.premium)));
    exhibit.figure(
        "Cedant's result",
        Format::Estimate.of(shown.result),
        format!("{tower}: {}; own expenses {}", compact(current.result), typed_percent(*expenses)),
    );
    exhibit.figure("Net capital", Format::Estimate.of(shown.capital), format!("{tower}: {}", compact(current.capital)));
    exhibit.summary = match better {
        Some(better) => format!(
            "{} leaves the cedant {} more a year than the tower \"{tower}\", with no more capital.",
            describe(better),
            compact(better.result - current.result)
        ),
        None => format!("No structure of the grid beats the tower \"{tower}\" on both counts."),
    } + &format!(" Claims and premiums are by {} alone.", found.approach.to_string().to_lowercase());
    exhibit.note(&found.notes);
    exhibit.charts = vec![scatter(all, &efficient, shown)];
    let row = |structure: &Structure| {
        let saved = all[1].capital - structure.capital;
        [
            Cell::from(describe(structure)),
            Format::Rounded.of(structure.premium),
            Format::Rounded.of(structure.result),
            Format::Rounded.of(structure.capital),
            Format::Percent.of((saved > 0.0).then(|| (all[1].result - structure.result) / saved)),
        ]
    };
    let headers = ["Structure", "Technical premium", "Cedant's result", "Net capital", "Cost of capital saved"];
    exhibit.tables = vec![
        Table::new("Efficient structures", headers, efficient.into_iter().map(row)),
        Table::new("All structures", headers, all.iter().map(row)),
    ];

    Ok(exhibit)
}

fn scatter(all: &[Structure], efficient: &[&Structure], shown: &Structure) -> Chart {
    let position = |structure: &Structure| [structure.capital, structure.result];
    let mut chart = Chart::new(
        "The cedant's result against its net capital",
        Axis::new("Net capital", Format::Amount),
        Axis::new("Expected result", Format::Amount),
    )
    .with("Structures", ColourRole::Faint, Mark::Points(all[2..].iter().map(position).collect()))
    .with("Frontier", ColourRole::Nth(0), Mark::Line(efficient.iter().copied().map(position).collect()))
    .with("Current tower", ColourRole::Data, Mark::Points(vec![position(&all[0])]))
    .with("No cover", ColourRole::Nth(2), Mark::Points(vec![position(&all[1])]))
    .with("In view", ColourRole::Recommended, Mark::Ring(position(shown)));
    chart.spots = all.iter().map(position).collect();
    chart
}
