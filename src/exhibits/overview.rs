//! The account at a glance: what was found where, and whether its tables agree.

use super::{Cell, Exhibit, Format, Table, worded};
use crate::choice::Choice;
use crate::import::{Loaded, Placement, Reading, Reason};
use crate::notation::{counted, listed};
use crate::note::{Cure, cured};
use crate::records::{Check, Reconciliation, Records, Role, TableKind};
use crate::study::steps::{Question, Questions};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

#[derive(PartialEq)]
struct Inputs {
    readings: Vec<Shared<Reading>>,
    reconciliation: Shared<Reconciliation>,
    questions: Option<Shared<Questions>>,
}

pub fn overview(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let mut kinds: Vec<TableKind> =
            TableKind::ACCOUNT.into_iter().filter(|kind| analysis.study.sources.contains_key(kind)).collect();
        // Without any table, asking for the claims says what to load.
        kinds.extend(kinds.is_empty().then_some(TableKind::Claims));
        Ok(Inputs {
            readings: kinds.into_iter().map(|kind| steps::reading(analysis, kind)).collect::<Result<_, _>>()?,
            reconciliation: steps::reconciliation(analysis)?,
            questions: steps::questions(analysis).ok(),
        })
    };
    worded(analysis, Step::long("Summing the account"), inputs, |inputs| Ok(build(inputs)))
}

fn build(Inputs { readings, reconciliation, questions }: &Inputs) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let tables: Vec<&Loaded> = readings.iter().filter_map(|reading| reading.loaded.as_ref().ok()).collect();
    tables.iter().for_each(|loaded| add_figure(&mut exhibit, &loaded.records));
    let checks: Vec<&Check> =
        reconciliation.checks.iter().chain(tables.iter().flat_map(|loaded| &loaded.checks)).collect();
    exhibit.summary = summary(&tables, &checks);
    exhibit.note(readings.iter().filter_map(|reading| reading.loaded.as_ref().err()));
    exhibit.note(cured(reconciliation.notes(), Cure::SeeFile(TableKind::Claims.key())));
    exhibit.note(tables.iter().flat_map(|loaded| cured(&loaded.notes, Cure::SeeFile(loaded.records.kind.key()))));
    exhibit.note(questions.iter().flat_map(|questions| &questions.notes));
    let verdict = |check: &Check| if check.note.is_some() { "▲ Differ" } else { "✓ Agree" };
    let compared = |check: &&Check| [&check.subject, &check.one, &check.other, verdict(check)].map(Cell::from);
    let found = ["Table", "File", "Where", "Rows read", "Left out", "Years"];
    exhibit.tables = vec![
        Table::new("What was found where", found, tables.iter().map(|loaded| found_row(loaded))).trimmed(),
        Table::new("What reconciles", ["Check", "This", "Against", "Verdict"], checks.iter().map(compared)),
    ];
    exhibit.tables.retain(|table| table.rows > 0);
    exhibit
}

fn summary(tables: &[&Loaded], checks: &[&Check]) -> String {
    let has = |kind: &TableKind| tables.iter().any(|loaded| loaded.records.kind == *kind);
    let missing: Vec<String> =
        TableKind::ACCOUNT[..3].iter().filter(|kind| !has(kind)).map(|kind| kind.to_string().to_lowercase()).collect();
    match checks.iter().filter(|check| check.note.is_some()).count() {
        0 if missing.is_empty() && checks.is_empty() => {
            "The account has its claims, its risk profile and its premiums. They are not compared yet.".into()
        }
        0 if missing.is_empty() => {
            "The account has its claims, its risk profile and its premiums, and they reconcile.".into()
        }
        0 => format!("For a price by every method, the account still lacks: {}.", listed(missing)),
        failed => format!("The account fails {failed} of {}.", counted(checks.len(), "check")),
    }
}

fn found_row(loaded: &Loaded) -> [Cell; 6] {
    let records = &loaded.records;
    let place = |placement: &Placement| {
        format!("{}{}", placement.sheet.as_ref().map(|name| format!("{name}!")).unwrap_or_default(), placement.area)
    };
    let more = loaded.placements.len().checked_sub(1).filter(|more| *more > 0).map(|more| format!(" and {more} more"));
    [
        records.kind.to_string().into(),
        records.file.as_str().into(),
        loaded.placements.first().map(|first| place(first) + &more.unwrap_or_default()).into(),
        Cell::from(records.len()),
        loaded
            .skipped
            .iter()
            .filter(|row| !row.reason.is_prose() && !matches!(row.reason, Reason::PartOf(_)))
            .count()
            .into(),
        years(records).into(),
    ]
}

fn years(records: &Records) -> Option<String> {
    let years = || (0..records.len()).filter_map(|row| records.year(row));
    Some(format!("{} to {}", years().min()?, years().max()?))
}

/// Amounts are as the file has them, before any conversion or filter.
fn add_figure(exhibit: &mut Exhibit, records: &Records) {
    let sum = |role: Role| Format::Count.of(records.numbers(role).sum::<f64>());
    match records.kind {
        // Amounts in several currencies have no sum.
        kind if records.labels_in_use(Role::Currency).len() > 1 => {
            exhibit.figure(kind.to_string(), records.len(), "rows, in several currencies")
        }
        TableKind::Claims if records.has(Role::Loss) => {
            exhibit.figure("Losses listed", sum(Role::Loss), counted(records.len(), "claim"))
        }
        TableKind::Profile if records.has(Role::Premium) => {
            exhibit.figure("Premium of the profile", sum(Role::Premium), counted(records.len(), "row"))
        }
        TableKind::Premiums => {
            if let Some((year, premium)) = records.premium_by_year().ok().and_then(|mut years| years.pop_last()) {
                exhibit.figure(format!("Premium of {year}"), Format::Count.of(premium), "the latest year");
            }
            if let Some((year, premium)) = records.estimates().pop_last() {
                exhibit.figure(format!("Estimate for {year}"), Format::Count.of(premium), "the cedant's own");
            }
        }
        _ => {}
    }
}

/// What stands under the first of the open questions.
pub fn question_in_words(open: &[Question], currency: &str) -> String {
    let count = if open.len() > 1 { format!("The first of {} questions. ", open.len()) } else { String::new() };
    let money = if currency.is_empty() { String::new() } else { format!(" in {currency}") };
    let prices = match open[0].answers.iter().any(|answer| answer.expected_loss.is_some()) {
        true => format!("Beside each answer is the tower's expected loss{money}. "),
        false => String::new(),
    };
    let until = if open.iter().any(|question| question.is_blocking) {
        "Nothing is priced until you answer."
    } else {
        "Until you answer, the price is provisional, by the first."
    };
    format!("{count}{prices}{until}")
}
