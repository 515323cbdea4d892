//! From liability claims, or a curve in money, to the pricing curve of a limits profile.

use super::{Analysis, ChosenCurve, Outcome, Prepared, Unavailable, optional};
use crate::curves::{CurveSpec, LimitCurve, LimitLaw};
use crate::error::{Error, Result, Topic, ensure, unusable};
use crate::fitting::{AmountSample, AmountSources, Deductibles, LimitFamily, LimitFit, LimitFits};
use crate::notation::trimmed;
use crate::note::{Note, Notes};
use crate::pricing::{CurveModel, Trends};
use crate::records::{ReportingThreshold, TableKind};
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use std::collections::BTreeMap;

/// The study's currency and the pricing year, to which a curve in money is restated.
#[derive(Clone, PartialEq)]
pub struct TodaysMoney {
    currency: String,
    rates: BTreeMap<String, f64>,
    trends: Shared<Trends>,
    year: Option<i16>,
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
    fn note(&self, spec: &CurveSpec) -> Result<Option<Note>> {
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

#[derive(PartialEq)]
struct SampleInputs {
    claims: Shared<Prepared>,
    threshold: Shared<ReportingThreshold>,
    deductibles: Deductibles,
    money: TodaysMoney,
}

impl SampleInputs {
    fn sample(&self) -> Result<AmountSample> {
        let claims = &self.claims.records;
        let TodaysMoney { trends, year, .. } = &self.money;
        let trend = |row: usize| {
            claims.year(row).zip(*year).map_or(Ok(1.0), |(from, to)| trends.of_claims(from, claims.time(row), to))
        };
        let mut sample = AmountSample::of(&AmountSources {
            claims,
            threshold: &self.threshold,
            deductibles: self.deductibles,
            trend: &trend,
        })?;
        sample.notes.extend(self.claims.notes.iter().cloned());
        Ok(sample)
    }
}

#[derive(PartialEq)]
pub(super) enum LimitOrigin {
    Fit { fits: Shared<LimitFits>, sample: Shared<AmountSample>, family: Option<LimitFamily>, level: f64 },
    Fixed { saved: SavedCurve, choice: PricingCurve, money: TodaysMoney, notes: Notes },
}

impl LimitOrigin {
    pub fn chosen(&self) -> Result<ChosenCurve> {
        match self {
            Self::Fit { fits, sample, family, level } => {
                let fit = fits.get(*family)?;
                ensure!(
                    fit.is_fixed,
                    "The claims do not fix the parameters of {}. Choose another pricing curve.",
                    fit.family
                );
                Ok(ChosenCurve {
                    name: fit.law.to_string(),
                    model: CurveModel::InMoney {
                        law: fit.law.clone().into(),
                        nudged: fit.nudged.clone(),
                        level: *level,
                    },
                    choice: PricingCurve::LimitFit(fit.family),
                    notes: sample.notes.clone().and(sample.is_listing().then(|| {
                        Note::unsound(
                            "This fit guesses at the small claims, and so at the share of the loss that reaches a \
                             layer. Price by updated exposure, or on a market curve.",
                        )
                    })),
                })
            }
            Self::Fixed { saved, choice, money, notes } => Ok(ChosenCurve {
                name: saved.name.clone(),
                model: CurveModel::certain_in_money(money.restate(&saved.curve)?),
                choice: choice.clone(),
                notes: notes.clone().and(money.note(&saved.curve)?),
            }),
        }
    }
}

impl Analysis<'_> {
    /// Whether the profile, or else the claims, have policy limits and no sums insured.
    pub fn is_liability(&self) -> Result<bool, Unavailable> {
        let table = match optional(self.risks())? {
            Ok(profile) => Some(profile),
            Err(_) => self.table_if_loaded(TableKind::Claims)?,
        };
        Ok(table.is_some_and(|table| table.records.has_limits_alone()))
    }

    pub fn todays_money(&self) -> Result<TodaysMoney, Unavailable> {
        let pricing = &self.study.pricing;
        let trends = self.trends()?;
        // Under a surplus the experience waits for the profile, which waits for this.
        let year = if pricing.inuring.surplus.is_some() {
            pricing.experience.pricing_year.or(trends.last_year())
        } else {
            self.pricing_year()?
        };
        Ok(TodaysMoney { currency: self.currency()?, rates: self.study.money.rates.clone(), trends, year })
    }

    pub fn amounts(&self) -> Outcome<AmountSample> {
        let inputs = || {
            Ok(SampleInputs {
                claims: self.table(TableKind::Claims)?,
                threshold: self.reporting_threshold()?,
                deductibles: self.study.curves.sample.deductibles,
                money: self.todays_money()?,
            })
        };
        self.step(Step::long("Sorting claims"), inputs, |inputs, _| inputs.sample())
    }

    pub fn limit_fits(&self) -> Outcome<LimitFits> {
        self.step(Step::long("Fitting"), || self.amounts(), |sample, progress| LimitFits::of(sample, progress))
    }

    /// Why no fit can be recommended for pricing, if none can.
    fn why_no_limit_fit(&self) -> Result<Option<String>, Unavailable> {
        Ok(match optional(self.amounts())? {
            Ok(sample) if sample.is_listing() => {
                Some("Large losses alone cannot fix a curve from the ground up.".into())
            }
            Ok(_) => self.limit_fits()?.get(None).err().map(|error| error.to_string()),
            Err(Unavailable::Failed(error)) => Some(error.to_string()),
            Err(_) => Some("There are no claims to fit a curve to.".into()),
        })
    }

    pub(super) fn limit_origin(&self) -> Result<LimitOrigin, Unavailable> {
        let settings = &self.study.curves;
        let own = SavedCurve::own_in_money(settings);
        let fixed = |saved: SavedCurve, choice: PricingCurve, notes: Notes| {
            Ok(LimitOrigin::Fixed { saved, choice, notes, money: self.todays_money()? })
        };
        let fit = |family| {
            Ok(LimitOrigin::Fit {
                fits: self.limit_fits()?,
                sample: self.amounts()?,
                family,
                level: self.study.level()?,
            })
        };
        match &settings.pricing_curve {
            PricingCurve::Recommended => match self.why_no_limit_fit()? {
                None => fit(None),
                Some(cause) => {
                    let note =
                        format!("{cause} So {} stands in. Choose a pricing curve that suits the account.", own.name);
                    fixed(own, PricingCurve::Own, Notes::from_iter([note]))
                }
            },
            PricingCurve::LimitFit(family) => fit(Some(*family)),
            PricingCurve::Own => fixed(own, PricingCurve::Own, Notes::new()),
            choice @ PricingCurve::Library(name) => fixed(self.study.curve_named(name)?, choice.clone(), Notes::new()),
            PricingCurve::Fit(_) | PricingCurve::BySize => Err(unusable!(
                "The pricing curve is a property curve, which needs sums insured. Choose an increased-limit curve."
            )
            .into()),
        }
    }
}
