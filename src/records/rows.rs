//! The rows of each kind of table, as typed values.

use super::columns::Values;
use super::{Records, Role};
use crate::error::{Result, ensure};
use jiff::civil::Date;
use std::collections::BTreeMap;

/// One value for each year.
pub type Yearly = BTreeMap<i16, f64>;

/// 1 July of a year, as a number of years.
pub fn mid_year(year: i16) -> f64 {
    f64::from(year) + 0.5
}

/// The time at which a day begins, as a number of years.
pub fn start_of_day(date: Date) -> f64 {
    let months = f64::from(date.month() - 1) + f64::from(date.day() - 1) / f64::from(date.days_in_month());
    f64::from(date.year()) + months / 12.0
}

/// The time at which a day ends, as a number of years.
pub fn end_of_day(date: Date) -> f64 {
    start_of_day(date.tomorrow().unwrap_or(date))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Claim {
    pub row: usize,
    pub loss: Option<f64>,
    pub sum_insured: Option<f64>,
    pub deductible: Option<f64>,
    pub policy_limit: Option<f64>,
    pub reporting_threshold: Option<f64>,
}

/// A band of a risk profile, or a single risk.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Band {
    pub row: usize,
    pub premium: Option<f64>,
    pub expected_loss: Option<f64>,
    pub loss_ratio: Option<f64>,
    /// The mean sum insured, given or from the band's total and risks.
    pub mean: Option<f64>,
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    pub deductible: Option<f64>,
    pub policy_limit: Option<f64>,
    pub share: Option<f64>,
}

impl Band {
    pub fn mean_or_midpoint(&self) -> Option<f64> {
        // An upper edge such as 999,999,999,999 stands for none.
        let lower = self.lower.unwrap_or(0.0);
        let upper = self.upper;
        self.mean.or_else(|| Some(lower.midpoint(upper.filter(|upper| lower <= 1000.0 || *upper < 1000.0 * lower)?)))
    }
}

impl Records {
    /// A limit, deductible or threshold of zero means that there is none.
    #[inline]
    fn positive(&self, role: Role, row: usize) -> Option<f64> {
        self.number(role, row).filter(|value| *value > 0.0)
    }

    pub fn claims(&self) -> impl Iterator<Item = Claim> {
        (0..self.len()).map(self.claim_by_row())
    }

    /// Looks the columns up once for all rows.
    pub fn claim_by_row(&self) -> impl Fn(usize) -> Claim + Sync {
        let [loss, sum_insured, deductible, policy_limit, reporting_threshold] =
            [Role::Loss, Role::SumInsured, Role::Deductible, Role::PolicyLimit, Role::ReportingThreshold]
                .map(|role| self.cells(role));
        move |row| {
            let positive = |cells: &[f64]| cells.get(row).copied().filter(|value| *value > 0.0);
            Claim {
                row,
                loss: positive(loss),
                sum_insured: positive(sum_insured),
                deductible: positive(deductible),
                policy_limit: positive(policy_limit),
                reporting_threshold: positive(reporting_threshold),
            }
        }
    }

    /// A claim's own expenses over its loss.
    pub fn expense_ratio(&self, row: usize) -> Option<f64> {
        Some(self.number(Role::ClaimsExpenses, row)?.max(0.0) / self.positive(Role::Loss, row)?)
    }

    /// The expenses over the losses, of the claims that state their expenses.
    pub fn mean_expense_ratio(&self) -> Option<f64> {
        let stated = || {
            (0..self.len()).filter_map(|row| self.number(Role::ClaimsExpenses, row).zip(self.positive(Role::Loss, row)))
        };
        Some(stated().map(|(expenses, _)| expenses).sum::<f64>() / stated().map(|(_, loss)| loss).sum::<f64>())
            .filter(|ratio| *ratio >= 0.0)
    }

    /// A schedule of values, with a total premium shared out in proportion to them.
    pub fn with_premium_by_value(&self, total: f64) -> Self {
        let value = |band: Band| Some(band.mean_or_midpoint()? * self.number(Role::Risks, band.row).unwrap_or(1.0));
        let values: Vec<f64> = self.bands().map(|band| value(band).unwrap_or(0.0)).collect();
        let sum: f64 = values.iter().sum();
        let mut records = self.clone();
        records.set(
            Role::Premium,
            "the subject premium".into(),
            Values::Numbers(values.iter().map(|value| total * value / sum).collect()),
        );
        records
    }

    /// A profile with its sums insured multiplied.
    pub fn with_values_times(&self, factor: f64) -> Self {
        let mut records = self.clone();
        for role in [Role::SumInsured, Role::TotalSumInsured, Role::Lower, Role::Upper, Role::Eml] {
            records.numbers_mut(role).iter_mut().for_each(|value| *value *= factor);
        }
        records
    }

    pub fn bands(&self) -> impl Iterator<Item = Band> {
        (0..self.len()).map(|row| {
            let from_total = || Some(self.positive(Role::TotalSumInsured, row)? / self.positive(Role::Risks, row)?);
            Band {
                row,
                premium: self.number(Role::Premium, row),
                expected_loss: self.number(Role::ExpectedLoss, row),
                loss_ratio: self.number(Role::LossRatio, row),
                mean: self.positive(Role::SumInsured, row).or_else(from_total),
                lower: self.number(Role::Lower, row),
                upper: self.positive(Role::Upper, row),
                deductible: self.positive(Role::Deductible, row),
                policy_limit: self.positive(Role::PolicyLimit, row),
                share: self.number(Role::Share, row),
            }
        })
    }

    /// The row's year: as given, or that of its date.
    pub fn year(&self, row: usize) -> Option<i16> {
        self.number(Role::Year, row).map(|year| year as i16).or_else(|| Some(self.date(row)?.year()))
    }

    /// When a claim happened, as a number of the table's years. One with a year alone falls in its middle.
    pub fn time(&self, row: usize) -> Option<f64> {
        let Some(date) = self.date(row) else { return self.year(row).map(mid_year) };
        Some(start_of_day(date) - self.year_basis.lag())
    }

    /// The premium of each year, over all its rows.
    pub fn premium_by_year(&self) -> Result<Yearly> {
        let mut premiums = Yearly::new();
        for row in 0..self.len() {
            if let (Some(year), Some(premium)) = (self.year(row), self.number(Role::Premium, row)) {
                *premiums.entry(year).or_default() += premium;
            }
        }
        for (year, premium) in &premiums {
            ensure!(*premium >= 0.0, "{}: the premium of {year} is negative.", self.file);
        }
        premiums.retain(|_, premium| *premium > 0.0);
        Ok(premiums)
    }

    /// The years for which there is only an estimate.
    pub fn estimates(&self) -> Yearly {
        let mut estimates = Yearly::new();
        for row in (0..self.len()).filter(|row| !self.filled(Role::Premium, *row)) {
            if let Some((year, premium)) = self.year(row).zip(self.positive(Role::EstimatedPremium, row)) {
                *estimates.entry(year).or_default() += premium;
            }
        }
        estimates
    }

    /// The index of each year. Of a table with several currencies, only the rows of `currency` count.
    pub fn index_by_year(&self, currency: &str) -> Result<Yearly> {
        let several = self.labels_in_use(Role::Currency).len() > 1;
        let mut index = Yearly::new();
        for row in (0..self.len()).filter(|row| !several || self.label(Role::Currency, *row) == Some(currency)) {
            self.add_index_row(row, &mut index)?;
        }
        ensure!(!index.is_empty(), "{} has several currencies, and none is the study's.", self.file);
        Ok(index)
    }

    pub fn add_index_row(&self, row: usize, index: &mut Yearly) -> Result<()> {
        let Some((year, value)) = self.year(row).zip(self.number(Role::Index, row)) else { return Ok(()) };
        ensure!(value > 0.0, "{}: an index must be positive.", self.cell_address(row, Role::Index));
        ensure!(
            index.insert(year, value).is_none_or(|earlier| earlier == value),
            "{}: {year} has two different index values.",
            self.cell_address(row, Role::Index)
        );
        Ok(())
    }
}
