//! One of several tables that could be of a kind, and how it compares with the others.

use super::cells::dates::{self, year_in};
use super::doubts::Place;
use super::meaning::one_table::{Loaded, Preview};
use super::tables::heading::senses_of;
use super::tables::remarks::Remarks;
use crate::error::Result;
use crate::records::{Records, Role, TableKind, end_of_day, mid_year};
use crate::vocabulary::{Sense, Senses};
use std::collections::BTreeSet;

/// The senses that name a class.
pub const CLASSES: [Sense; 2] = [Sense::PropertyClass, Sense::OtherLine];

/// A table that has been read as the kind in question.
pub struct Table {
    /// Its sheet's name, the label of the table that it was cut from, and its own. Any may be empty.
    pub names: [String; 3],
    pub remarks: Remarks,
    pub is_named: bool,
    pub has_the_shape: bool,
    pub preview: Preview,
    pub loaded: Result<Loaded>,
}

impl Table {
    pub fn records(&self) -> Option<&Records> {
        self.loaded.as_ref().ok().map(|loaded| &*loaded.records)
    }

    pub fn says(&self, test: impl Fn(Senses) -> bool) -> bool {
        self.names.iter().chain(self.remarks.own.first()).any(|name| test(senses_of(name)))
    }

    /// "Without catastrophes" does not say that a table is of them.
    pub fn is_about(&self, sense: Sense) -> bool {
        self.says(|senses| senses.has(sense) && !senses.has_any(&[Sense::Restricting, Sense::Excluding]))
    }

    pub fn total(&self) -> f64 {
        let of = |records: &Records| {
            records.numbers(if records.kind == TableKind::Claims { Role::Loss } else { Role::Premium }).sum()
        };
        self.records().map_or(0.0, of)
    }

    /// The day or the year at which it shows the account.
    pub fn time(&self) -> Option<f64> {
        let of_text = |text: &String| {
            dates::valuation(text).filter(|time| *time > 1980.0 && *time < 2100.0).or(year_in(text).map(mid_year))
        };
        let of_names = self.names.iter().rev().find_map(of_text);
        of_names.or(self.records()?.as_at.map(end_of_day)).or_else(|| self.remarks.own.iter().find_map(of_text))
    }

    /// The days of its claims, or the years of its premiums.
    pub fn times(&self) -> BTreeSet<u64> {
        self.records()
            .into_iter()
            .flat_map(|records| (0..records.len()).filter_map(|row| records.time(row)))
            .map(f64::to_bits)
            .collect()
    }

    /// The share of its days or years that another table has too.
    pub fn overlap(&self, other: &Self) -> f64 {
        let own = self.times();
        own.intersection(&other.times()).count() as f64 / own.len().max(1) as f64
    }

    /// Whether all of its claims are in longer tables. One that says that it is of the largest may be drawn from any.
    pub fn is_extract_of(&self, tables: &[&Self]) -> bool {
        let claims = |table: &Self| -> BTreeSet<_> {
            table
                .records()
                .into_iter()
                .flat_map(|records| {
                    (0..records.len()).map(|row| (records.year(row), records.number(Role::Loss, row).map(f64::to_bits)))
                })
                .collect()
        };
        let own = claims(self);
        let may_be_source = |other: &&&Self| !std::ptr::eq(**other, self);
        let sources = tables.iter().filter(may_be_source).map(|other| claims(other));
        let others: BTreeSet<_> =
            sources.filter(|other| other.len() > own.len() || self.is_about(Sense::TopRisks)).flatten().collect();
        !own.is_empty() && own.len() < others.len() && own.is_subset(&others)
    }

    /// The upper edge of its highest band, which is infinite if that is open.
    pub fn top(&self) -> f64 {
        self.records()
            .into_iter()
            .flat_map(Records::bands)
            .map(|band| band.upper.unwrap_or(f64::INFINITY))
            .fold(0.0, f64::max)
    }

    /// The sum of its bands' mean values, by which two profiles of one premium may differ.
    pub fn values(&self) -> f64 {
        self.records().into_iter().flat_map(Records::bands).filter_map(|band| band.mean).sum()
    }

    /// The value of its smallest risk, or 0 if it gives none.
    pub fn least_value(&self) -> f64 {
        self.records().into_iter().flat_map(Records::bands).filter_map(|band| band.mean).reduce(f64::min).unwrap_or(0.0)
    }

    /// Those of its names that are of a class.
    pub fn class(&self) -> Vec<&String> {
        self.names.iter().filter(|name| senses_of(name).has_any(&CLASSES)).collect()
    }

    pub fn lies_before(&self, other: &Self) -> bool {
        self.times().last() < other.times().first()
    }

    pub fn places(&self) -> impl Iterator<Item = Place> {
        self.loaded.iter().flat_map(Loaded::places)
    }
}
