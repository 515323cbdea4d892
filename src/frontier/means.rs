//! A book's expected result and premium as functions of the factors: linear, but for the bends that reinsurance adds.

use super::losses::Driver;
use super::{Account, Book, Lever, ModelSettings, NetFit, net};
use crate::numerics::linear::dot;
use crate::numerics::statistics::mean;

/// One line's expected amounts at factor 1, on the model's account.
#[derive(Debug, Clone, Copy)]
pub(super) struct Expected {
    pub gross_premium: f64,
    pub premium: f64,
    /// Discounted.
    pub gross_result: f64,
    pub result: f64,
    pub discount: f64,
    /// The ceded premium for each unit of expected ceded loss.
    pub price: f64,
}

impl Expected {
    pub fn of(book: &Book, line: usize, settings: &ModelSettings) -> Self {
        let given = &book.lines[line];
        let Some(own) = book.scenarios.as_ref().map(|scenarios| &scenarios.lines[line]) else {
            let premium = given.premium.unwrap_or_default();
            let result = given.result.unwrap_or_default();
            return Self { gross_premium: premium, premium, gross_result: result, result, discount: 1.0, price: 0.0 };
        };
        let amounts = own.on(settings.account);
        let discount = (1.0 + settings.interest).powf(-given.delay.unwrap_or(0.0));
        let result = |amounts: &super::Amounts| amounts.premium - amounts.expenses - discount * amounts.loss;
        let ceded = own.gross.loss - amounts.loss;
        Self {
            gross_premium: own.gross.premium,
            premium: amounts.premium,
            gross_result: result(&own.gross),
            result: result(amounts),
            discount,
            price: if ceded > 1e-9 * own.gross.loss { (own.gross.premium - amounts.premium) / ceded } else { 0.0 },
        }
    }

    /// What the line's factor multiplies of its result.
    pub fn margin(&self, settings: &ModelSettings) -> f64 {
        match settings.limits.lever {
            Lever::Volume => self.result,
            Lever::QuotaShare => self.result + settings.limits.cession_cost * self.premium,
            Lever::Reinsurance => self.result - self.gross_result,
        }
    }

    /// What a unit of the factor adds to the mean of the premium that the floor is on.
    pub fn volume(&self, settings: &ModelSettings) -> f64 {
        match settings.limits.lever {
            Lever::Reinsurance => self.premium - self.gross_premium,
            _ if settings.has_net_floor() => self.premium,
            _ => self.gross_premium,
        }
    }
}

/// offset + slopes·factors + the mean of each line's bends times their worth.
#[derive(Debug, Clone)]
pub(super) struct Mean {
    offset: f64,
    pub slopes: Vec<f64>,
    /// What a unit more of expected net loss adds in each line. It is empty where no bend matters.
    worths: Vec<f64>,
}

impl Mean {
    /// `slopes` are those at which every net loss would scale with its line. The fits correct them.
    pub fn new(book: &Book, fits: &[NetFit], mut slopes: Vec<f64>, worths: Vec<f64>) -> Self {
        for fit in fits.iter().filter(|_| !worths.is_empty()) {
            let worth = worths[fit.line];
            let mean_of = |line, account| mean(&book.losses(line, fit.is_cat, account));
            slopes[fit.line] -= worth * mean_of(fit.line, Account::Net);
            net::slopes(fit).for_each(|(line, slope)| slopes[line] += worth * slope * mean_of(line, Account::Gross));
        }
        Self { offset: 0.0, slopes, worths }
    }

    /// Sets the offset at which today's book has this value.
    pub fn through(self, today: f64, bends: &[Driver]) -> Self {
        Self { offset: today - self.at(&vec![1.0; self.slopes.len()], bends, &mut []), ..self }
    }

    /// The bends' gradient is added to `gradient`, unless that is empty.
    pub fn at(&self, factors: &[f64], bends: &[Driver], gradient: &mut [f64]) -> f64 {
        let bent = bends.iter().filter(|_| !self.worths.is_empty());
        self.offset
            + dot(&self.slopes, factors)
            + bent.map(|driver| driver.mean(factors, |line| self.worths[line], gradient)).sum::<f64>()
    }

    pub fn gradient(&self, factors: &[f64], bends: &[Driver]) -> Vec<f64> {
        let mut gradient = self.slopes.clone();
        self.at(factors, bends, &mut gradient);
        gradient
    }
}
