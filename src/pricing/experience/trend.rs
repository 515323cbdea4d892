//! Restates amounts as if in the pricing year T.
//!
//! An amount of the year t is multiplied by I(T) / I(t) for an index I, or by (1 + r)^(T − t) for a flat rate r.

use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::records::{Yearly, mid_year};
use serde::{Deserialize, Serialize};

choice! {
    pub enum TrendSource {
        /// The loaded index, and without one the flat rate.
        File = "file", "Index file";
        Flat = "flat", "Flat rate";
        Typed = "typed", "Typed index";
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Trend {
    pub source: TrendSource,
    pub rate: f64,
    pub typed: Yearly,
}

pub(in crate::pricing) enum Restatement<'a> {
    Flat(f64),
    Index(&'a Yearly),
}

impl Trend {
    pub(in crate::pricing) fn restatement<'a>(&'a self, file: Option<&'a Yearly>) -> Result<Restatement<'a>> {
        ensure!((-0.5..=1.0).contains(&self.rate), "A yearly rate of inflation must lie between -50% and 100%.");
        Ok(match (self.source, file) {
            (TrendSource::File, Some(index)) => Restatement::Index(index),
            (TrendSource::Typed, _) => {
                ensure!(self.typed.values().all(|value| *value > 0.0), "An index must be positive.");
                Restatement::Index(&self.typed)
            }
            _ => Restatement::Flat(self.rate),
        })
    }
}

impl Restatement<'_> {
    pub fn last_year(&self) -> Option<i16> {
        match self {
            Self::Index(index) => index.keys().last().copied(),
            Self::Flat(_) => None,
        }
    }

    /// From `year` to the pricing year. A flat rate runs from the `time` within the year, where that is known.
    pub fn factor(&self, what: &str, year: i16, time: Option<f64>, pricing_year: i16) -> Result<f64> {
        match self {
            Self::Flat(rate) => Ok((1.0 + rate).powf(mid_year(pricing_year) - time.unwrap_or(mid_year(year)))),
            Self::Index(index) => {
                let at = |year: i16| {
                    index.get(&year).ok_or_else(|| unusable!("The index for {what} has no value for {year}."))
                };
                Ok(at(pricing_year)? / at(year)?)
            }
        }
    }
}
