//! The lines, their scenarios and their matrix, checked against each other, with the fits of net on gross.

use super::lines::same_name;
use super::{Account, BrokenLine, Correlation, Line, Scenarios};
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{listed, trimmed};
use crate::numerics::statistics::Regression;
use crate::progress::Progress;
use rayon::prelude::*;
use std::sync::Arc;

pub(super) const MOST_LINES: usize = 500;

/// One scenario in so many is held out of the fits.
const HELD_OUT: usize = 5;

#[derive(Debug, Clone)]
pub struct Book {
    pub lines: Vec<Line>,
    /// In the order of the lines, as is the matrix.
    pub scenarios: Option<Scenarios>,
    pub correlation: Option<Correlation>,
    pub notes: Vec<String>,
}

/// How one line's net large or catastrophe loss follows the gross ones.
#[derive(Debug, Clone)]
pub struct NetFit {
    pub line: usize,
    pub is_cat: bool,
    /// For each predictor, the lines whose gross losses it adds up: the line itself, then those of its treaty.
    pub predictors: Vec<Vec<usize>>,
    pub curve: BrokenLine,
    /// On the training scenarios, and on those held out.
    pub r_squared: [Option<f64>; 2],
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
                ("capital", line.capital.or(scenarios.map(|_| 0.0))),
            ] {
                ensure!(
                    amount.is_some_and(f64::is_finite),
                    "\"{name}\" has no {what}. Without scenarios, every line needs a premium, a result and a capital."
                );
            }
            let amounts = [line.premium, line.capital, line.delay];
            ensure!(
                amounts.iter().flatten().chain(&line.later_capital).all(|amount| (0.0..1e30).contains(amount)),
                "The premium, capital and delay of \"{name}\" cannot be negative."
            );
        }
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
                    .then(|| "Capital for later years is left out, as it needs a correlation matrix.".into()),
            ),
            (Some(matrix), _) => match matrix.check() {
                Err(fault @ Error::Question(..)) if nearest => {
                    let valid = matrix.nearest();
                    notes.push(format!(
                        "{fault} The nearest valid one is used, which moves no correlation by more than {}.",
                        trimmed(valid.largest_change(matrix), 2)
                    ));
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

    /// The gross losses of some lines, each times its factor, added up by scenario.
    pub fn predictor(&self, members: &[usize], is_cat: bool, factor: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.scenarios.as_ref().map_or(0, |scenarios| scenarios.count)];
        for &line in members {
            sums.iter_mut()
                .zip(self.losses(line, is_cat, Account::Gross).iter())
                .for_each(|(sum, loss)| *sum += factor(line) * loss);
        }
        sums
    }

    /// Losses that are not ceded need no fit. Lines that name no treaty share one, unless others name theirs.
    pub fn net_fits(&self, progress: &Progress) -> Result<Vec<NetFit>> {
        let has = |line: usize, is_cat: bool| !self.losses(line, is_cat, Account::Gross).is_empty();
        let ceded = |line: usize, is_cat: bool| {
            has(line, is_cat) && self.losses(line, is_cat, Account::Gross) != self.losses(line, is_cat, Account::Net)
        };
        let wanted: Vec<(usize, bool)> = (0..self.lines.len())
            .flat_map(|line| [(line, false), (line, true)])
            .filter(|(line, is_cat)| ceded(*line, *is_cat))
            .collect();
        let named = self.lines.iter().any(|line| !line.cat_treaty.is_empty());
        progress.begin(wanted.len());
        let fit = |&(line, is_cat): &(usize, bool)| {
            let treaty = &self.lines[line].cat_treaty;
            let shares = |other: &usize| {
                is_cat
                    && if named {
                        !treaty.is_empty() && has(*other, true) && same_name(&self.lines[*other].cat_treaty, treaty)
                    } else {
                        ceded(*other, true)
                    }
            };
            let members: Vec<usize> = (0..self.lines.len()).filter(shares).collect();
            let own = self.net_fit(line, is_cat, vec![vec![line]]);
            // Where the total only repeats the line's own loss, or adds little to it, their two slopes would be
            // arbitrary.
            let [losses, totals] = [&[line], &members[..]].map(|members| self.predictor(members, is_cat, |_| 1.0));
            let is_apart = Regression::of(&losses.into_iter().zip(totals).map(Into::into).collect::<Vec<_>>())
                .is_some_and(|line| line.r_squared < 0.995);
            let unexplained = |fit: &NetFit| 1.0 - fit.r_squared[0].unwrap_or(1.0);
            let both =
                (is_apart && unexplained(&own) > 1e-6).then(|| self.net_fit(line, is_cat, vec![vec![line], members]));
            progress.advance(1)?;
            Ok(both.filter(|both| unexplained(both) < 0.9 * unexplained(&own)).unwrap_or(own))
        };
        wanted.par_iter().map(fit).collect()
    }

    fn net_fit(&self, line: usize, is_cat: bool, predictors: Vec<Vec<usize>>) -> NetFit {
        let columns: Vec<Vec<f64>> =
            predictors.iter().map(|members| self.predictor(members, is_cat, |_| 1.0)).collect();
        let (columns, mut net): (Vec<&[f64]>, _) =
            (columns.iter().map(Vec::as_slice).collect(), self.losses(line, is_cat, Account::Net).to_vec());
        net.resize(columns[0].len(), 0.0);
        let rows = |held_out: bool| (0..net.len()).filter(move |row| (row % HELD_OUT == HELD_OUT - 1) == held_out);
        let curve = BrokenLine::fit(&columns, &net, rows(false));
        NetFit {
            line,
            is_cat,
            predictors,
            r_squared: [false, true].map(|held_out| curve.r_squared(&columns, &net, rows(held_out))),
            curve,
        }
    }

    /// A fitted net loss by scenario at other factors: the scenario's own, moved as the fit moves.
    pub fn net_losses(&self, fit: &NetFit, factors: &[f64]) -> Vec<f64> {
        let ends = [0, fit.predictors.len() - 1];
        let [before, after] = [&|_| 1.0, &(|line: usize| factors[line]) as &dyn Fn(usize) -> f64]
            .map(|factor| ends.map(|k| self.predictor(&fit.predictors[k], fit.is_cat, factor)));
        let net = self.losses(fit.line, fit.is_cat, Account::Net);
        let moved = |row: usize| {
            fit.curve.at(&[after[0][row], after[1][row]]) - fit.curve.at(&[before[0][row], before[1][row]])
        };
        (0..before[0].len()).map(|row| net.get(row).unwrap_or(&0.0) + moved(row)).collect()
    }
}

/// The scenarios' lines, with what the table adds to them.
fn with_scenarios(table: &[Line], scenarios: &Scenarios, notes: &mut Vec<String>) -> Result<Vec<Line>> {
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
