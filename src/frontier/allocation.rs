//! Each line's part in a book's return and capital, and its ratios.
//!
//! By Euler's allocation (Tasche, 1999), line i with the factor δᵢ gets δᵢ·∂capital / ∂δᵢ. By covariance it gets
//! Cov(its loss, the total) / Var(the total).

use super::{Account, Book, Lever, Limits, Line, Model, ModelSettings, Point, net};
use crate::error::Result;
use crate::numerics::linear::dot;
use crate::numerics::statistics::mean;
use rayon::prelude::*;

/// A quantile's gradient is the mean over the scenarios whose rank lies within this share of its own.
const BLUR: f64 = 0.4;

/// A ratio that has no meaning, for want of premium or of risk, is not finite.
#[derive(Debug, Clone, Copy)]
pub struct LineShare {
    pub premium: f64,
    pub gain: f64,
    /// The line's share of the capital, by Euler's allocation.
    pub euler: f64,
    /// The line's share of the capital, by covariance.
    pub covariance: f64,
    /// Only scenarios tell losses from expenses.
    pub loss_ratio: Option<f64>,
    pub combined_ratio: f64,
    /// The combined ratio after discounting, tax and the cost of the capital that Euler's allocation gives.
    pub economic_ratio: f64,
}

pub fn allocate(model: &Model, point: &Point) -> Result<Vec<LineShare>> {
    if model.settings.limits.lever != Lever::Reinsurance {
        return Ok(shares(model, point));
    }
    // The capital is shared out by volume, so the scaled reinsurance is built into a book of its own.
    let mut book = Book { correlation: None, ..Book::clone(&model.book) };
    book.lines
        .iter_mut()
        .for_each(|line| *line = Line { premium: line.premium, delay: line.delay, ..Line::named(&line.name) });
    for (line, factor) in book.scenarios.iter_mut().flat_map(|scenarios| &mut scenarios.lines).zip(&point.factors) {
        *line = line.with_cover(*factor);
    }
    let covered =
        Model::new(book.into(), Default::default(), ModelSettings { limits: Limits::default(), ..model.settings })?;
    Ok(shares(&covered, &Point { factors: covered.today(), ..*point }))
}

fn shares(model: &Model, point: &Point) -> Vec<LineShare> {
    let book = &model.book;
    let settings = &model.settings;
    let factors = &point.factors[..];
    let gradient = model.capital(factors, BLUR).1;
    let losses = |line: usize| net::line_losses(book, settings.account, &model.fits, line, factors, true);
    let covariances: Vec<f64> = match (&model.matrix, &model.scenarios) {
        (Some(matrix), None) => matrix.variance_shares(factors),
        _ => {
            let mut total = (0..factors.len())
                .map(losses)
                .reduce(|sum, more| sum.iter().zip(more).map(|(a, b)| a + b).collect())
                .unwrap_or_default();
            let centre = mean(&total);
            total.iter_mut().for_each(|losses| *losses -= centre);
            (0..factors.len()).into_par_iter().map(|line| dot(&losses(line), &total) / dot(&total, &total)).collect()
        }
    };
    let share = |line: usize| {
        let factor = factors[line];
        let expected = model.expected[line];
        let mut premium = factor * expected.premium;
        let mut loss = None;
        let mut result = factor * expected.result;
        if let Some(own) = book.scenarios.as_ref().map(|scenarios| &scenarios.lines[line]) {
            let amounts = own.on(settings.account);
            // What reinsurance takes beyond its share of today's, and is paid for.
            let bent = |is_cat: bool| {
                mean(&net::large_or_cat_losses(book, settings.account, &model.fits, line, factors, is_cat))
                    - factor * mean(&book.losses(line, is_cat, Account::Net))
            };
            let kept_more = if model.fits.is_empty() { 0.0 } else { bent(false) + bent(true) };
            premium += expected.price * kept_more;
            result += (expected.price - expected.discount) * kept_more;
            loss = Some(factor * amounts.loss + kept_more);
        }
        let ceding = if settings.limits.lever == Lever::QuotaShare {
            (1.0 - factor) * settings.limits.cession_cost * expected.premium
        } else {
            0.0
        };
        result -= model.cost_of_change(line, factor) + ceding;
        let gain = result * (1.0 - settings.tax);
        let euler = factor * gradient[line] / dot(factors, &gradient);
        LineShare {
            premium,
            gain,
            euler,
            covariance: covariances[line],
            loss_ratio: loss.map(|loss| loss / premium),
            combined_ratio: 1.0 - (result - (1.0 - expected.discount) * loss.unwrap_or(0.0)) / premium,
            economic_ratio: 1.0 - (gain - settings.cost_of_capital * euler * point.capital) / premium,
        }
    };
    (0..factors.len()).into_par_iter().map(share).collect()
}
