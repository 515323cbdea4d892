//! Adds up our line of some treaties, in one currency. They are taken as independent.
//!
//! The rate change is Σ renewing premium / Σ last year's premium at this year's risk, less 1, over the layers that have
//! both.

use super::entry::Entry;
use super::listing::{Book, in_short};
use crate::note::Note;
use crate::pricing::Stake;
use crate::records::Money;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Total {
    pub treaties: usize,
    pub ours: Stake,
    renewing: f64,
    at_last_years_rate: f64,
}

impl Total {
    /// One treaty, with its amounts multiplied by an exchange rate.
    pub fn of(entry: &Entry, exchange_rate: f64) -> Self {
        let layers = || entry.layers().map(|layer| (layer, exchange_rate * layer.share()));
        Self {
            treaties: 1,
            ours: layers().map(|(layer, share)| layer.whole.times(share)).sum(),
            renewing: layers().map(|(layer, share)| share * layer.renewing).sum(),
            at_last_years_rate: layers().filter_map(|(layer, share)| Some(share * layer.at_last_years_rate?)).sum(),
        }
    }

    pub fn rate_change(&self) -> Option<f64> {
        (self.at_last_years_rate > 0.0).then(|| self.renewing / self.at_last_years_rate - 1.0)
    }
}

impl std::iter::Sum for Total {
    fn sum<I: Iterator<Item = Self>>(totals: I) -> Self {
        totals.fold(Self::default(), |sum, total| Self {
            treaties: sum.treaties + total.treaties,
            ours: [sum.ours, total.ours].into_iter().sum(),
            renewing: sum.renewing + total.renewing,
            at_last_years_rate: sum.at_last_years_rate + total.at_last_years_rate,
        })
    }
}

/// The currency of a book's totals, and the rates to it.
#[derive(Debug, Clone, PartialEq)]
pub struct Exchange {
    pub currency: String,
    house: Money,
}

impl Exchange {
    /// It is the house's currency if that has a rate for each one that is named, and else the commonest of those.
    pub fn among<'a>(currencies: impl IntoIterator<Item = &'a str>, house: &Money) -> Self {
        let named: Vec<&str> = currencies.into_iter().filter(|code| !code.is_empty()).collect();
        let reaches_all = named.iter().all(|code| house.cross_rate(code, &house.currency).is_some());
        let commonest = named.iter().max_by_key(|code| (named.iter().filter(|other| other == code).count(), **code));
        let currency = commonest.filter(|_| !reaches_all).map_or(house.currency.clone(), |code| (*code).into());
        Self { currency, house: house.clone() }
    }

    pub fn of(book: &Book, house: &Money) -> Self {
        Self::among(book.entries.iter().flat_map(|entry| &entry.pricing).map(|own| own.currency.as_str()), house)
    }

    /// What one unit of a currency is worth. A study that names none is taken to be in the book's.
    pub fn rate(&self, currency: &str) -> Option<f64> {
        if currency.is_empty() || currency == self.currency {
            return Some(1.0);
        }
        self.house.cross_rate(currency, &self.currency)
    }

    pub fn rate_of(&self, entry: &Entry) -> Option<f64> {
        self.rate(&entry.pricing.as_ref().ok()?.currency)
    }

    /// Our line of a treaty, if it has a price and a rate.
    pub fn convert(&self, entry: &Entry) -> Option<Total> {
        Some(Total::of(entry, self.rate_of(entry)?))
    }

    pub fn total<'a>(&self, entries: impl IntoIterator<Item = &'a Entry>) -> Total {
        entries.into_iter().filter_map(|entry| self.convert(entry)).sum()
    }

    /// They name the treaties that would count but have no rate, and those whose currency is assumed.
    pub fn notes(&self, book: &Book) -> impl Iterator<Item = Note> {
        self.note_on_rates(book).into_iter().chain(self.note_on_unnamed(book))
    }

    fn note_on_unnamed(&self, book: &Book) -> Option<Note> {
        let unnamed = book.named(|entry| entry.pricing.as_ref().is_ok_and(|own| own.currency.is_empty()))?;
        let text = format!("These name no currency, and are taken to be in {}: {unnamed}.", self.currency);
        (!self.currency.is_empty()).then(|| Note::check(text))
    }

    fn note_on_rates(&self, book: &Book) -> Option<Note> {
        let unrated: Vec<&Entry> = book.counted().filter(|entry| self.rate_of(entry).is_none()).collect();
        let currency = &unrated.first()?.pricing.as_ref().ok()?.currency;
        Some(Note::unsound(format!(
            "The totals leave out {}: the house has no rate from {currency} to {}.",
            in_short(unrated.iter().map(|entry| entry.stem())),
            self.currency
        )))
    }
}
