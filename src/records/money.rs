//! Brings a table to the study's currency, and to the rows that the user wants.

use super::{Records, Role, Shape, TableKind, Values};
use crate::error::{Error, Result, Topic, ensure};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Money {
    /// The study's currency. Empty: that of the files, if they name only one.
    pub currency: String,
    /// What one unit of each other currency is worth in the study's.
    pub rates: BTreeMap<String, f64>,
}

/// Beside one of these, a bare `$` is taken to be it.
fn is_a_dollar(code: &str) -> bool {
    ["USD", "CAD", "AUD", "NZD", "SGD", "HKD", "TWD", "MXN", "CLP", "COP", "ARS"].contains(&code)
}

impl Money {
    /// The currency of results, given those that the files name.
    pub fn reporting_currency(&self, named: &BTreeSet<String>) -> Result<String> {
        let has_a_dollar = named.iter().any(|code| is_a_dollar(code));
        let mut unrated = named
            .iter()
            .filter(|code| *code != "$" || !has_a_dollar)
            .filter(|code| self.rates.get(*code).is_none_or(|rate| *rate == 1.0));
        match (self.currency.is_empty(), unrated.next(), unrated.next()) {
            (false, ..) => Ok(self.currency.clone()),
            (true, only, None) => Ok(only.cloned().unwrap_or_default()),
            _ => Err(Error::Question(
                Topic::ExchangeRates,
                format!("The amounts are in {}. Choose one currency, and give a rate for each other.", listed(named)),
            )),
        }
    }

    /// What one unit of a currency is worth in another, where each is its own or has a rate.
    pub fn cross_rate(&self, from: &str, to: &str) -> Option<f64> {
        let worth = |code: &str| if code == self.currency { Some(1.0) } else { self.rates.get(code).copied() };
        Some(worth(from)? / worth(to)?)
    }

    /// Converts every amount of `records` to `currency`.
    pub fn convert(&self, records: &mut Records, currency: &str) -> Result<()> {
        let is_its_sign = |code: &str| code == "$" && is_a_dollar(currency) && !self.rates.contains_key(code);
        let named = records.labels_in_use(Role::Currency);
        if named.iter().all(|code| *code == currency || is_its_sign(code)) {
            return Ok(());
        }
        let missing: Vec<_> =
            named.iter().filter(|code| **code != currency && !self.rates.contains_key(**code)).collect();
        if !missing.is_empty() {
            let message = format!("{} has amounts in {}, with no rate to {currency}.", records.file, listed(missing));
            return Err(Error::Question(Topic::ExchangeRates, message));
        }
        let rate_of = |row: usize| {
            let code = records.label(Role::Currency, row).or(if named.len() == 1 { Some(named[0]) } else { None });
            ensure!(
                code.is_some() || named.is_empty(),
                "{}: the currency is missing, and the file has several.",
                records.cell_address(row, Role::Currency)
            );
            let rate = code.filter(|code| *code != currency).map_or(1.0, |code| self.rates[code]);
            ensure!(rate > 0.0, "The rate of {} must be positive.", code.unwrap_or_default());
            Ok(rate)
        };
        let rates = (0..records.len()).map(rate_of).collect::<Result<Vec<f64>>>()?;
        for role in records.kind.roles().iter().filter(|role| role.shape() == Shape::Amount) {
            records.numbers_mut(*role).iter_mut().zip(&rates).for_each(|(amount, rate)| *amount *= rate);
        }
        for (history, rate) in records.histories.iter_mut().zip(&rates) {
            history.iter_mut().for_each(|valuation| valuation.loss *= rate);
        }
        // The other columns of a table of lines are its later years' capital.
        if records.kind == TableKind::Lines {
            for (_, values) in &mut records.others {
                if let Values::Numbers(amounts) = values {
                    amounts.iter_mut().zip(&rates).for_each(|(amount, rate)| *amount *= rate);
                }
            }
        }
        Ok(())
    }
}

/// Which rows the analyses use. Each part applies to the tables that have its column.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Filter {
    /// Empty: every class.
    pub classes: BTreeSet<String>,
    pub first_year: Option<i16>,
    pub last_year: Option<i16>,
    pub least_sum_insured: Option<f64>,
    pub greatest_sum_insured: Option<f64>,
    pub least_loss: Option<f64>,
}

impl Filter {
    /// Drops the rows that do not pass, and says what it did.
    pub fn apply(&self, records: &mut Records) -> Result<Notes> {
        fn within<T: PartialOrd>(value: Option<T>, low: Option<T>, high: Option<T>) -> bool {
            value.is_none_or(|value| low.is_none_or(|low| value >= low) && high.is_none_or(|high| value <= high))
        }
        let by_class = !self.classes.is_empty();
        let by_size = self.least_sum_insured.or(self.greatest_sum_insured).is_some();
        let wanted = |class: &str| self.classes.iter().any(|name| name.to_lowercase() == class.to_lowercase());
        let classes: Option<Vec<bool>> = records
            .labels(Role::Class)
            .filter(|_| by_class)
            .map(|labels| labels.names.iter().map(|name| wanted(name)).collect());
        let least_loss = self.least_loss.filter(|_| records.kind == TableKind::Claims);
        let passes = |band: super::Band| {
            let size = band.mean_or_midpoint().or(band.lower);
            classes
                .as_ref()
                .is_none_or(|kept| records.code(Role::Class, band.row).is_some_and(|code| kept[code as usize]))
                && within(records.year(band.row), self.first_year, self.last_year)
                && within(size, self.least_sum_insured, self.greatest_sum_insured)
                && within(records.number(Role::Loss, band.row), least_loss, None)
        };
        let flags: Vec<bool> = records.bands().map(passes).collect();
        let file = records.file.clone();
        let mut notes = Notes::new();
        if by_class && classes.is_none() {
            notes.push(format!("{file} has no class column, so it still covers every class."));
        }
        if by_size && records.kind == TableKind::Premiums {
            notes.push(Note::unsound(format!(
                "{file} still covers risks of every size, so burning cost on the filtered claims is too low."
            )));
        }
        let dropped = flags.iter().filter(|kept| !**kept).count();
        if dropped > 0 {
            notes.push(Note::done(format!("The filter leaves out {} of {file}.", counted(dropped, "row"))));
            records.retain(&flags);
        }
        // Claims are now missing below the least loss, just as below a reporting threshold.
        if let Some(least) = least_loss.filter(|_| records.has(Role::Loss)) {
            let thresholds = (0..records.len())
                .map(|row| records.number(Role::ReportingThreshold, row).unwrap_or(0.0).max(least))
                .collect();
            records.set(Role::ReportingThreshold, "the filter".into(), Values::Numbers(thresholds));
        }
        ensure!(!records.is_empty(), "The filter leaves no row of {file}.");
        Ok(notes)
    }
}
