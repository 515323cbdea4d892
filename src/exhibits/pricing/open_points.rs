//! What to ask the broker, by what each answer is worth.

use crate::exhibits::wording::worded;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::notation::{compact, listed};
use crate::note::{Cure, Note};
use crate::study::Step;
use crate::study::steps::{self, Analysis, Answer, Outcome, PricedQuery, Query, Worth};

pub fn open_points(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Ranking the questions"),
        || steps::worth_of_queries(analysis),
        |worth| Ok(build(worth)),
    )
}

/// The one note that stands for all open points.
pub(super) fn reminder(queries: &[Query]) -> Option<Note> {
    let subjects = listed(queries.iter().map(|query| query.point.to_string().to_lowercase().replace("pml", "PML")));
    (!queries.is_empty()).then(|| Note::check(format!("The price assumes: {subjects}.")).cured_by(Cure::SeeOpenPoints))
}

/// "2.1m at 50% to 2.9m at 80%".
pub fn span_in_words(priced: &PricedQuery) -> String {
    let end = |answer: Answer| format!("{} {}", compact(answer.expected_loss), answer.trial);
    format!("{} to {}", end(priced.low), end(priced.high))
}

fn build(worth: &Worth) -> Exhibit {
    let mut exhibit = Exhibit::default();
    exhibit.figure("Expected loss, whole tower", Format::Estimate.of(worth.expected_loss), "as priced");
    exhibit.figure("Open questions", worth.queries.len(), "missing or assumed");
    let Some(dearest) = worth.queries.first() else {
        exhibit.summary = "Nothing is left to ask: each input is given, or its question is dismissed.".into();
        return exhibit;
    };
    exhibit.figure("Most at stake", Format::Estimate.of(dearest.worth()), dearest.query.point.to_string());
    exhibit.summary = format!(
        "Each missing or assumed input is priced at a low and a high value. The dearest takes the tower from {}.",
        span_in_words(dearest)
    );
    exhibit.charts.push(chart(worth));
    exhibit.tables.push(questions_table(worth));
    exhibit
}

pub fn questions_table(worth: &Worth) -> Table {
    let row = |priced: &PricedQuery| {
        let [worth, low, high] = [priced.worth(), priced.low.expected_loss, priced.high.expected_loss]
            .map(|amount| Format::Amount.of(amount));
        [priced.query.text.as_str().into(), worth, low, high]
    };
    Table::new("To ask the broker", ["Question", "Worth", "Low", "High"], worth.queries.iter().map(row))
}

fn chart(worth: &Worth) -> Chart {
    let names = worth.queries.iter().rev().map(|priced| priced.query.point);
    let bars = |end: fn(&PricedQuery) -> Answer| {
        let bar = |(priced, position): (&PricedQuery, u8)| {
            let Answer { trial, expected_loss } = end(priced);
            let readout = format!("{} {trial}: {}", priced.query.point, Format::Amount.text(expected_loss));
            Block::row(f64::from(position), 0.0, expected_loss - worth.expected_loss, readout)
        };
        Mark::Blocks(worth.queries.iter().rev().zip(0..).map(bar).collect())
    };
    Chart::new(
        "What each answer could do to the tower",
        Axis::new("Change in the expected loss", Format::Amount),
        Axis::named("", names),
    )
    .with("Cheaper", ColourRole::Down, bars(|priced| priced.low))
    .with("Dearer", ColourRole::Up, bars(|priced| priced.high))
}
