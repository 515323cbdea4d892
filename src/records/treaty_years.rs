//! Puts claims into the years that the premiums are stated by.

use super::{Records, Role, Values, YearBasis};
use crate::error::{Error, Result, Topic};
use std::borrow::Cow;

impl YearBasis {
    /// By how much of a year its claims fall later than those of the calendar year of the same number. Policies that
    /// begin evenly over a year have their claims half a year later.
    pub fn lag(self) -> f64 {
        match self {
            Self::Calendar => 0.0,
            Self::Underwriting | Self::Split => 0.5,
            Self::From { month, day } => (f64::from(month - 1) + f64::from(day - 1) / 31.0) / 12.0,
        }
    }
}

impl Records {
    /// These claims, each in its year of the premiums: by its own treaty year, or else by its date.
    pub fn on_basis_of(&self, premiums: &Self) -> Result<Cow<'_, Self>> {
        let basis = premiums.year_basis;
        let has_treaty_years = self.has(Role::TreatyYear);
        let is_dated = self.has(Role::Date) && !(self.has(Role::Year) && self.year_basis != YearBasis::Calendar);
        match basis {
            YearBasis::Split if is_dated && !has_treaty_years => {
                let message = format!(
                    "The years of {} run across New Year, and the claims of {} have dates but no treaty \
                     year. In which month does a year begin?",
                    premiums.file, self.file
                );
                return Err(Error::Question(Topic::YearStart, message));
            }
            YearBasis::From { .. } if is_dated => {}
            YearBasis::Calendar => return Ok(Cow::Borrowed(self)),
            _ if !has_treaty_years => return Ok(Cow::Borrowed(self)),
            _ => {}
        }
        let by_date = |row: usize| {
            let (date, YearBasis::From { month, day }) = (self.date(row)?, basis) else { return None };
            Some(date.year() - i16::from((date.month(), date.day()) < (month, day)))
        };
        let year =
            |row: usize| self.number(Role::TreatyYear, row).or_else(|| by_date(row).or(self.year(row)).map(f64::from));
        let mut claims = self.clone();
        claims.year_basis = basis;
        claims.set(
            Role::Year,
            "treaty year".into(),
            Values::Numbers((0..self.len()).map(|row| year(row).unwrap_or(f64::NAN)).collect()),
        );
        Ok(Cow::Owned(claims))
    }
}
