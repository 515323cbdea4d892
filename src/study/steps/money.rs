//! Brings a curve in money to the study's currency and its pricing year.

use super::restating::{trends, year_before_the_profile};
use super::tables::currency;
use super::{Analysis, Unavailable};
use crate::curves::{CurveSpec, LimitCurve, LimitLaw};
use crate::error::{Error, Result, Topic};
use crate::fitting::LimitFit;
use crate::notation::trimmed;
use crate::note::Note;
use crate::pricing::Trends;
use crate::study::document::SavedCurve;
use crate::study::engine::Shared;
use std::collections::BTreeMap;

/// The study's currency and the pricing year, to which a curve in money is restated.
#[derive(Clone, PartialEq)]
pub struct TodaysMoney {
    currency: String,
    rates: BTreeMap<String, f64>,
    pub(super) trends: Shared<Trends>,
    pub(super) year: Option<i16>,
}

impl TodaysMoney {
    pub fn restate(&self, spec: &CurveSpec) -> Result<LimitLaw> {
        let curve = spec.in_money()?;
        Ok(curve.law.inflated(self.exchange_rate(&curve)? * self.inflation(&curve)?))
    }

    fn exchange_rate(&self, curve: &LimitCurve) -> Result<f64> {
        let code = &curve.currency;
        if code.is_empty() || *code == self.currency || !curve.law.has_amounts() {
            return Ok(1.0);
        }
        let rate = self.rates.get(code).copied().filter(|rate| *rate > 0.0).or(self.currency.is_empty().then_some(1.0));
        rate.ok_or_else(|| {
            Error::Question(
                Topic::ExchangeRates,
                format!("{} is in {code}, with no rate to {}.", curve.law, self.currency),
            )
        })
    }

    fn inflation(&self, curve: &LimitCurve) -> Result<f64> {
        curve
            .year
            .zip(self.year)
            .filter(|_| curve.law.has_amounts())
            .map_or(Ok(1.0), |(from, to)| self.trends.of_claims(from, None, to))
    }

    /// How a curve was restated, or why it was not.
    pub(super) fn note(&self, spec: &CurveSpec) -> Result<Option<Note>> {
        let curve = spec.in_money()?;
        let inflation = self.inflation(&curve)?;
        let factor = inflation * self.exchange_rate(&curve)?;
        Ok(match curve.year.filter(|year| Some(*year) != self.year && curve.law.has_amounts()) {
            Some(year) if inflation == 1.0 => Some(Note::check(format!(
                "The curve is in the money of {year}. Give the pricing year and the claims inflation, to restate it."
            ))),
            _ => (factor != 1.0).then(|| {
                Note::done(format!(
                    "The amounts of {curve} are multiplied by {}, to be in today's money.",
                    trimmed(factor, 4)
                ))
            }),
        })
    }

    /// A fit to the study's claims, as it is saved.
    pub fn curve_of(&self, fit: &LimitFit) -> SavedCurve {
        let curve = LimitCurve { law: fit.law.clone(), currency: self.currency.clone(), year: self.year };
        SavedCurve::new(fit.law.to_string(), CurveSpec::InMoney(curve))
    }
}

pub fn todays_money(analysis: &Analysis) -> Result<TodaysMoney, Unavailable> {
    let trends = trends(analysis)?;
    let year = year_before_the_profile(analysis)?;
    let currency = currency(analysis)?;
    Ok(TodaysMoney { rates: analysis.study.money_in(&currency).rates, currency, trends, year })
}
