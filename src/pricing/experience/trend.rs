//! Restates amounts as if in the pricing year T.
//!
//! An amount of the year t is multiplied by I(T) / I(t) for an index I, or by (1 + r)^(T − t) for a flat rate r.

use super::on_level::{PremiumBasis, RateChanges};
use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::numerics::elementary::interpolated;
use crate::records::{INDEX_TOLERANCE, SeriesDoubt, Yearly, mid_year, series_doubts};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

choice! {
    pub enum TrendSource {
        /// The loaded index, and without one the flat rate.
        File = "file", "Index file";
        /// Premiums follow the loaded index, and without one whatever restates the claims.
        AsClaims = "as-claims", "As the claims";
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

#[derive(Debug, Clone)]
enum Restatement {
    Flat(f64),
    Index(Yearly),
    /// The house's index, which knows nothing of the account: it does not set its pricing year, and may lack some years.
    HouseIndex(Yearly),
}

impl Trend {
    fn restatement(&self, file: Option<&IndexTable>) -> Result<Restatement> {
        ensure!((-0.5..=1.0).contains(&self.rate), "A yearly rate of inflation must lie between -50% and 100%.");
        Ok(match (self.source, file) {
            (TrendSource::File | TrendSource::AsClaims, Some(index)) => Restatement::Index(index.levels.clone()),
            (TrendSource::Typed, _) => {
                ensure!(self.typed.values().all(|value| *value > 0.0), "An index must be positive.");
                Restatement::Index(self.typed.clone())
            }
            _ => Restatement::Flat(self.rate),
        })
    }

    fn doubts(&self, what: &str, file: Option<&IndexTable>) -> Vec<SeriesDoubt> {
        match self.source {
            TrendSource::File | TrendSource::AsClaims => file.map(|file| file.doubts.clone()).unwrap_or_default(),
            TrendSource::Typed => series_doubts(&format!("For {what}, the typed index"), &self.typed, INDEX_TOLERANCE),
            TrendSource::Flat => Vec::new(),
        }
    }
}

impl Restatement {
    fn last_year(&self) -> Option<i16> {
        match self {
            Self::Index(index) => index.keys().last().copied(),
            Self::Flat(_) | Self::HouseIndex(_) => None,
        }
    }

    /// The factor from `year` to the pricing year. A flat rate runs from the `time` within the year, if that is known.
    fn factor(&self, what: &str, year: i16, time: Option<f64>, pricing_year: i16) -> Result<f64> {
        match self {
            Self::Flat(rate) => Ok((1.0 + rate).powf(mid_year(pricing_year) - time.unwrap_or(mid_year(year)))),
            Self::Index(index) => {
                let at = |year: i16| {
                    index.get(&year).ok_or_else(|| unusable!("The index for {what} has no value for {year}."))
                };
                Ok(at(pricing_year)? / at(year)?)
            }
            Self::HouseIndex(index) => Ok((ln_level(index, pricing_year) - ln_level(index, year)).exp()),
        }
    }
}

/// The logarithm of an index in any year. It grows evenly across a gap, and at its mean rate beyond its ends.
fn ln_level(index: &Yearly, year: i16) -> f64 {
    let points: Vec<[f64; 2]> = index.iter().map(|(year, level)| [f64::from(*year), level.ln()]).collect();
    let [[first_year, first], .., [last_year, last]] = points[..] else { return 0.0 };
    let nearest = f64::from(year).clamp(first_year, last_year);
    let beyond = (f64::from(year) - nearest) * (last - first) / (last_year - first_year);
    interpolated(&points, nearest).unwrap_or(last) + beyond
}

/// How an account's claims and premiums go from one year to another.
#[derive(Debug, Clone)]
pub struct Trends {
    of_claims: Restatement,
    of_premiums: Restatement,
    /// Claims have neither an index nor a rate, and no flat rate of 0 was chosen.
    pub lacks_inflation: bool,
    /// Premiums have no trend of their own, and take that of the claims.
    pub(super) premiums_follow_claims: bool,
    /// Claims have a trend of their own, while premiums stay on the main index, though nobody chose it for them.
    pub(super) premiums_keep_index: bool,
    /// The years that are out of line in an index that is used, or in the rate changes.
    pub doubts: Vec<SeriesDoubt>,
    pub rate_changes: RateChanges,
    /// This stands in where there are no rate changes.
    yearly_rate_change: f64,
    basis: PremiumBasis,
    /// The term of a policy, in years.
    term: f64,
}

/// A loaded index, with the doubts about its years.
pub struct IndexTable {
    pub levels: Yearly,
    pub doubts: Vec<SeriesDoubt>,
}

/// The loaded tables that trends go by.
#[derive(Default)]
pub struct TrendTables {
    pub index: Option<IndexTable>,
    /// This restates the claims where nothing else does.
    pub house_index: Option<Yearly>,
    pub premium_index: Option<IndexTable>,
    pub rate_changes: RateChanges,
}

impl Trends {
    pub fn new(tables: TrendTables, claims: &Trend, premiums: &Trend, basis: PremiumBasis, term: f64) -> Result<Self> {
        ensure!(term > 0.0, "The term of a policy must be positive.");
        let premium_index = tables.premium_index.as_ref().or(tables.index.as_ref());
        let premiums_follow_claims = premiums.source == TrendSource::AsClaims && premium_index.is_none();
        let is_open = tables.index.is_none() && *claims == Trend::default();
        let of_house = tables.house_index.filter(|_| is_open).map(Restatement::HouseIndex);
        let lacks_inflation = is_open && of_house.is_none();
        let of_claims = of_house.map_or_else(|| claims.restatement(tables.index.as_ref()), Ok)?;
        Ok(Self {
            of_premiums: if premiums_follow_claims {
                of_claims.clone()
            } else {
                premiums.restatement(premium_index)?
            },
            of_claims,
            premiums_follow_claims,
            premiums_keep_index: claims.source != TrendSource::File
                && matches!(premiums.source, TrendSource::File | TrendSource::AsClaims)
                && tables.index.is_some()
                && tables.premium_index.is_none(),
            doubts: [
                claims.doubts("claims", tables.index.as_ref()),
                premiums.doubts("premiums", premium_index),
                tables.rate_changes.doubts().collect(),
            ]
            .concat(),
            lacks_inflation,
            rate_changes: tables.rate_changes,
            yearly_rate_change: 0.0,
            basis,
            term,
        })
    }

    /// The first and the last year of the house's index, if that restates the claims.
    pub fn years_of_house_index(&self) -> Option<RangeInclusive<i16>> {
        let Restatement::HouseIndex(index) = &self.of_claims else { return None };
        Some(*index.keys().next()?..=*index.keys().last()?)
    }

    /// The last year of an index, if either trend follows one.
    pub fn last_year(&self) -> Option<i16> {
        self.of_claims.last_year().or(self.of_premiums.last_year())
    }

    pub fn of_claims(&self, year: i16, time: Option<f64>, pricing_year: i16) -> Result<f64> {
        self.of_claims.factor("claims", year, time, pricing_year)
    }

    /// The factor that restates a year's premium, without the rate changes.
    pub fn of_premiums(&self, year: i16, pricing_year: i16) -> Result<f64> {
        self.of_premiums.factor("premiums", year, None, pricing_year)
    }

    pub fn on_level(&self, year: i16, pricing_year: i16) -> f64 {
        if self.rate_changes.is_empty() {
            return (1.0 + self.yearly_rate_change).powi(i32::from(pricing_year - year));
        }
        self.rate_changes.factor(year, pricing_year, self.basis, self.term)
    }

    pub(super) fn with_yearly_rate_change(self, yearly_rate_change: f64) -> Self {
        Self { yearly_rate_change, ..self }
    }

    /// The factor on insured values from a time to the middle of the pricing year. They follow the premiums' trend, which
    /// runs evenly between the middles of two years.
    pub fn of_values(&self, time: f64, pricing_year: i16) -> Result<f64> {
        let before = (time - 0.5).floor();
        let part = time - 0.5 - before;
        let factor = |year: f64| self.of_premiums(year as i16, pricing_year);
        let later = if before < f64::from(pricing_year) { factor(before + 1.0)? } else { factor(before)? };
        Ok(factor(before).unwrap_or(later).powf(1.0 - part) * later.powf(part))
    }
}
