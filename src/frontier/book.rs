//! The lines, their scenarios and their matrix, checked against each other.

use super::lines::{MOST_LINES, same_name};
use super::{Account, Correlation, Line, Scenarios};
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{listed, trimmed};
use crate::note::{Note, Notes};
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct Book {
    pub lines: Vec<Line>,
    /// In the order of the lines, as is the matrix.
    pub scenarios: Option<Scenarios>,
    pub correlation: Option<Correlation>,
    pub notes: Notes,
}

impl Book {
    /// With `nearest`, a matrix that is not valid is replaced by the nearest that is.
    pub fn new(
        listed_lines: &[Line],
        scenarios: Option<&Scenarios>,
        correlation: Option<&Correlation>,
        nearest: bool,
    ) -> Result<Self> {
        let mut notes = scenarios.map(|scenarios| scenarios.notes.clone()).unwrap_or_default();
        let lines = match scenarios {
            Some(scenarios) => with_scenarios(listed_lines, scenarios, &mut notes)?,
            None => listed_lines.into(),
        };
        check_lines(&lines, scenarios.is_some())?;
        let names: Vec<String> = lines.iter().map(|line| line.name.clone()).collect();
        correlation.map(|matrix| matrix.check_covers(&names)).transpose()?;
        let spare: Vec<&String> = correlation
            .iter()
            .flat_map(|matrix| &matrix.names)
            .filter(|name| names.iter().all(|own| !same_name(own, name)))
            .collect();
        notes.extend(
            (!spare.is_empty())
                .then(|| format!("The correlation matrix has {}, which the book does not.", listed(spare))),
        );
        let mut correlation = correlation.map(|matrix| matrix.arranged(&names));
        match (&mut correlation, scenarios) {
            (None, None) => {
                return Err(unusable!(
                    "The lines' capital cannot be added up without a correlation matrix or scenarios."
                ));
            }
            (None, Some(_)) => notes.extend(
                lines
                    .iter()
                    .any(|line| line.later_capital.iter().any(|amount| *amount > 0.0))
                    .then_some("Capital for later years is left out, as it needs a correlation matrix."),
            ),
            (Some(matrix), _) => match matrix.check() {
                Err(fault @ Error::Question(..)) if nearest => {
                    let valid = matrix.nearest();
                    notes.push(Note::done(format!(
                        "{fault} The nearest valid one is used, which moves no correlation by more than {}.",
                        trimmed(valid.largest_change(matrix), 2)
                    )));
                    *matrix = valid;
                }
                checked => checked?,
            },
        }
        Ok(Self { lines, scenarios: scenarios.cloned(), correlation, notes })
    }

    pub fn has_net(&self) -> bool {
        self.scenarios.iter().flat_map(|scenarios| &scenarios.lines).any(|line| line.net.is_some())
    }

    /// A line's large or catastrophe losses by scenario; empty if it has none.
    pub fn losses(&self, line: usize, is_cat: bool, account: Account) -> Arc<[f64]> {
        let amounts = self.scenarios.as_ref().map(|scenarios| scenarios.lines[line].on(account));
        amounts.map(|amounts| if is_cat { &amounts.cat } else { &amounts.large }.clone()).unwrap_or_default()
    }
}

fn check_lines(lines: &[Line], has_scenarios: bool) -> Result<()> {
    ensure!((1..=MOST_LINES).contains(&lines.len()), "A book has from 1 to {MOST_LINES} lines.");
    for (position, line) in lines.iter().enumerate() {
        let name = &line.name;
        ensure!(
            !name.is_empty() && lines[..position].iter().all(|other| !same_name(&other.name, name)),
            "Line {} needs a name of its own.",
            position + 1
        );
        for (what, amount) in [
            ("premium", line.premium),
            ("expected result", line.result),
            ("capital", line.capital.or(has_scenarios.then_some(0.0))),
        ] {
            ensure!(
                amount.is_some_and(f64::is_finite),
                "\"{name}\" has no {what}. Without scenarios, every line needs a premium, a result and a capital."
            );
        }
        let amounts = [line.premium, line.capital, line.delay, line.cost_of_change, line.margin_decay];
        ensure!(
            amounts.iter().flatten().chain(&line.later_capital).all(|amount| (0.0..1e30).contains(amount)),
            "The premium, capital, delay, cost of change and fall in margin of \"{name}\" cannot be negative."
        );
    }
    Ok(())
}

/// The scenarios' lines, with what the table adds to them.
fn with_scenarios(table: &[Line], scenarios: &Scenarios, notes: &mut Notes) -> Result<Vec<Line>> {
    let strangers = table.iter().filter(|line| scenarios.lines.iter().all(|own| !same_name(&own.name, &line.name)));
    let strangers: Vec<String> = strangers.map(|line| format!("\"{}\"", line.name)).collect();
    ensure!(
        strangers.is_empty(),
        "The scenarios have no line {}. They have {}.",
        listed(strangers),
        listed(scenarios.lines.iter().map(|line| &line.name))
    );
    let mut overruled = Vec::new();
    let lines = scenarios.lines.iter().map(|own| {
        let line = table
            .iter()
            .find(|line| same_name(&own.name, &line.name))
            .cloned()
            .unwrap_or_else(|| Line::named(&own.name));
        let premium = own.gross.premium;
        let result = own.gross.premium - own.gross.expenses - own.gross.loss;
        let differs =
            |given: Option<f64>, found: f64| given.is_some_and(|given| (given - found).abs() > 0.005 * premium.abs());
        overruled.extend((differs(line.premium, premium) || differs(line.result, result)).then(|| line.name.clone()));
        Line { premium: Some(premium), result: Some(result), ..line }
    });
    let lines = lines.collect();
    notes.extend((!overruled.is_empty()).then(|| {
        format!(
            "The table of lines and the scenarios differ on the premium or result of {}. The scenarios hold.",
            listed(overruled)
        )
    }));
    Ok(lines)
}
