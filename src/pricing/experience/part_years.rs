//! How much of each year a listing covers.
//!
//! A listing as at 30 September covers three quarters of its last year. Without such a date, a year with a booked premium
//! counts whole, and one with only an estimate counts up to its last claim.

use jiff::civil::Date;

use crate::records::{Records, YearBasis, Yearly, end_of_day};

/// A claim of the first days of a year shows at least a week of it.
const LEAST_SHARE: f64 = 1.0 / 52.0;

pub(super) struct ListingEnd<'a> {
    claims: &'a Records,
    /// The time up to which the listing is said to run, in the years of the premiums.
    stated: Option<f64>,
    /// The last year that has a claim.
    last_year: Option<i16>,
}

impl<'a> ListingEnd<'a> {
    /// A claim after the stated day shows that the listing runs at least up to that claim.
    pub fn of(claims: &'a Records, as_at: Option<Date>, years: YearBasis) -> Self {
        let last_day = (0..claims.len()).filter_map(|row| claims.date(row)).max();
        // Whatever the premiums call their years, claims that all count in the year of their date are not late in it.
        let is_in_own_year = |row: usize| claims.date(row).is_none_or(|day| claims.year(row) == Some(day.year()));
        let are_by_date =
            years == YearBasis::Underwriting && last_day.is_some() && (0..claims.len()).all(is_in_own_year);
        let years = if are_by_date { YearBasis::Calendar } else { years };
        let stated = as_at.map(|day| end_of_day(last_day.map_or(day, |last| last.max(day))) - years.lag());
        Self { claims, stated, last_year: (0..claims.len()).filter_map(|row| claims.year(row)).max() }
    }

    /// The share of a year with a booked premium. A premium that is itself only for the year so far needs no share.
    pub fn share_of_booked(&self, year: i16, premiums: &Yearly) -> f64 {
        let share = self.stated_share(year).unwrap_or(1.0);
        let is_to_date = premiums.get(&(year - 1)).is_some_and(|before| premiums[&year] < before * share.midpoint(1.0));
        if is_to_date && share > 0.0 { 1.0 } else { share }
    }

    pub fn share_of_estimated(&self, year: i16) -> f64 {
        match (self.stated_share(year), self.last_year) {
            (Some(share), _) => share,
            (None, Some(last)) if year < last => 1.0,
            (None, Some(last)) if year == last => self.share_shown(year).clamp(LEAST_SHARE, 1.0),
            (None, _) => 0.0,
        }
    }

    fn stated_share(&self, year: i16) -> Option<f64> {
        let least = if Some(year) <= self.last_year { LEAST_SHARE } else { 0.0 };
        Some((self.stated? - f64::from(year)).clamp(least, 1.0))
    }

    /// The share that its own claims show: up to the last one, or without dates as long as so many usually take.
    fn share_shown(&self, year: i16) -> f64 {
        let claims = self.claims;
        let own: Vec<usize> = (0..claims.len()).filter(|row| claims.year(*row) == Some(year)).collect();
        let dated = own.iter().filter(|row| claims.date(**row).is_some()).filter_map(|row| claims.time(*row));
        dated.reduce(f64::max).map(|time| time - f64::from(year)).unwrap_or_else(|| {
            let first = (0..claims.len()).filter_map(|row| claims.year(row)).min().unwrap_or(year);
            own.len() as f64 * f64::from(year - first).max(1.0) / (claims.len() - own.len()) as f64
        })
    }
}
