//! Net losses as broken lines in gross ones, after Boccovi.
//!
//! With f the fit and x a scenario's gross loss, the net loss at a factor δ is today's + f(δ·x) − f(x).

use super::lines::same_name;
use super::{Account, Book, BrokenLine};
use crate::error::Result;
use crate::numerics::statistics::Regression;
use crate::progress::Progress;
use rayon::prelude::*;

/// A treaty's total with a higher R² on the line's own loss only repeats it.
const SAME_AS_OWN: f64 = 0.995;
/// The total is kept if it leaves less than this share of the squared error.
const WORTH_KEEPING: f64 = 0.9;
/// One scenario in so many is held out of the fits.
const HELD_OUT: usize = 5;

/// How one line's net large or catastrophe loss follows the gross ones.
#[derive(Debug, Clone)]
pub struct NetFit {
    pub line: usize,
    pub is_cat: bool,
    /// For each predictor, the lines whose gross losses it adds up: the line itself, then those of its treaty.
    pub predictors: Vec<Vec<usize>>,
    pub curve: BrokenLine,
    pub training_r_squared: Option<f64>,
    pub held_out_r_squared: Option<f64>,
}

impl Book {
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
                .is_some_and(|line| line.r_squared < SAME_AS_OWN);
            let unexplained = |fit: &NetFit| 1.0 - fit.training_r_squared.unwrap_or(1.0);
            let both =
                (is_apart && unexplained(&own) > 1e-6).then(|| self.net_fit(line, is_cat, vec![vec![line], members]));
            progress.advance(1)?;
            Ok(both.filter(|both| unexplained(both) < WORTH_KEEPING * unexplained(&own)).unwrap_or(own))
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
            training_r_squared: curve.r_squared(&columns, &net, rows(false)),
            held_out_r_squared: curve.r_squared(&columns, &net, rows(true)),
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
