//! Splits the fitted broken lines into the linear parts and the bends that a model works with.

use super::losses::{Bend, Driver, ScenarioLosses};
use super::{Account, Book, NetFit};
use crate::numerics::statistics::mean;
use std::sync::Arc;

/// One driver for each sum of losses in which some fit bends.
pub(super) fn drivers<'a>(book: &Book, fits: impl Iterator<Item = &'a NetFit>) -> Vec<Driver> {
    let count = book.scenarios.as_ref().map_or(0, |scenarios| scenarios.count);
    let (mut drivers, weights): (Vec<Driver>, Arc<[f64]>) = (Vec::new(), vec![1.0 / count as f64; count].into());
    for (fit, at) in fits.flat_map(|fit| fit.curve.breaks.iter().map(move |at| (fit, at))) {
        let members = &fit.predictors[at.predictor];
        let bend = Bend { line: fit.line, at: at.at, turn: at.turn };
        match drivers
            .iter_mut()
            .find(|driver| driver.is_cat == fit.is_cat && driver.members.iter().map(|(line, _)| line).eq(members))
        {
            Some(driver) => driver.bends.push(bend),
            None => drivers.push(Driver {
                members: members.iter().map(|line| (*line, book.losses(*line, fit.is_cat, Account::Gross))).collect(),
                bends: vec![bend],
                weights: weights.clone(),
                is_cat: fit.is_cat,
            }),
        }
    }
    drivers
}

/// The lines whose gross losses move a fit, each with the first slope in them.
pub(super) fn slopes(fit: &NetFit) -> impl Iterator<Item = (usize, f64)> {
    fit.predictors.iter().zip(&fit.curve.slopes).flat_map(|(members, slope)| members.iter().map(|line| (*line, *slope)))
}

/// The book's losses less their mean, apart from the mean of the bends: all of them, or only the catastrophes.
pub(super) fn losses(book: &Book, account: Account, fits: &[NetFit], only_cat: bool) -> Option<ScenarioLosses> {
    let scenarios = book.scenarios.as_ref()?;
    let fits = || fits.iter().filter(|fit| fit.is_cat || !only_cat);
    // What each line's factor multiplies, as columns with their coefficients.
    let mut terms: Vec<Vec<(f64, Arc<[f64]>)>> = Vec::new();
    for (line, own) in scenarios.lines.iter().enumerate() {
        let unfitted = [false, true]
            .into_iter()
            .filter(|is_cat| (*is_cat || !only_cat) && fits().all(|fit| (fit.line, fit.is_cat) != (line, *is_cat)));
        let columns = unfitted
            .map(|is_cat| book.losses(line, is_cat, account))
            .chain((!only_cat).then(|| own.on(account).steady.clone()));
        terms.push(columns.filter(|column| !column.is_empty()).map(|column| (1.0, column)).collect());
    }
    let drivers = drivers(book, fits());
    let today = vec![1.0; book.lines.len()];
    let mut fixed = vec![0.0; scenarios.count];
    drivers.iter().for_each(|driver| driver.add_to(&today, &mut fixed));
    fixed.iter_mut().for_each(|bends| *bends = -*bends);
    for fit in fits() {
        fixed.iter_mut().zip(book.losses(fit.line, fit.is_cat, account).iter()).for_each(|(fixed, net)| *fixed += net);
        for (line, slope) in slopes(fit) {
            let gross = book.losses(line, fit.is_cat, Account::Gross);
            fixed.iter_mut().zip(gross.iter()).for_each(|(fixed, gross)| *fixed -= slope * gross);
            match terms[line].iter_mut().find(|(_, column)| Arc::ptr_eq(column, &gross)) {
                Some((coefficient, _)) => *coefficient += slope,
                None => terms[line].push((slope, gross)),
            }
        }
    }
    let lines: Vec<usize> = (0..terms.len()).filter(|line| !terms[*line].is_empty()).collect();
    let parts: Vec<Vec<(f64, Arc<[f64]>)>> =
        [vec![(1.0, fixed.into())]].into_iter().chain(terms.into_iter().filter(|terms| !terms.is_empty())).collect();
    let means: Vec<f64> =
        parts.iter().map(|terms| terms.iter().map(|(coefficient, column)| coefficient * mean(column)).sum()).collect();
    let cell = |row: usize, position: usize| {
        parts[position].iter().map(|(coefficient, column)| coefficient * column[row]).sum::<f64>() - means[position]
    };
    (!lines.is_empty()).then(|| ScenarioLosses::new(scenarios.count, lines, drivers, cell))
}

/// The book's losses less their mean, where each factor scales a line's reinsurance: gross − factor·(gross − net).
pub(super) fn losses_by_cover(book: &Book) -> Option<ScenarioLosses> {
    let count = book.scenarios.as_ref()?.count;
    let today = vec![1.0; book.lines.len()];
    let centred = |account: Account, line: usize| {
        let losses = line_losses(book, account, &[], line, &today, true);
        let centre = mean(&losses);
        losses.into_iter().map(move |loss| loss - centre)
    };
    let mut parts = vec![vec![0.0; count]];
    for line in 0..today.len() {
        parts[0].iter_mut().zip(centred(Account::Gross, line)).for_each(|(sum, gross)| *sum += gross);
        parts.push(
            centred(Account::Net, line).zip(centred(Account::Gross, line)).map(|(net, gross)| net - gross).collect(),
        );
    }
    Some(ScenarioLosses::new(count, (0..today.len()).collect(), Vec::new(), |row, position| parts[position][row]))
}

/// One line's losses by scenario, with or without its catastrophe losses.
pub(super) fn line_losses(
    book: &Book,
    account: Account,
    fits: &[NetFit],
    line: usize,
    factors: &[f64],
    with_cat: bool,
) -> Vec<f64> {
    let steady = book.scenarios.iter().flat_map(|scenarios| scenarios.lines[line].on(account).steady.iter());
    let mut losses: Vec<f64> = steady.map(|amount| factors[line] * amount).collect();
    for is_cat in [false, true].into_iter().filter(|is_cat| with_cat || !is_cat) {
        losses
            .iter_mut()
            .zip(large_or_cat_losses(book, account, fits, line, factors, is_cat))
            .for_each(|(losses, loss)| *losses += loss);
    }
    losses
}

/// One line's large or catastrophe losses by scenario; empty if it has none.
pub(super) fn large_or_cat_losses(
    book: &Book,
    account: Account,
    fits: &[NetFit],
    line: usize,
    factors: &[f64],
    is_cat: bool,
) -> Vec<f64> {
    match fits.iter().find(|fit| (fit.line, fit.is_cat) == (line, is_cat)) {
        Some(fit) => book.net_losses(fit, factors),
        None => book.losses(line, is_cat, account).iter().map(|loss| factors[line] * loss).collect(),
    }
}
