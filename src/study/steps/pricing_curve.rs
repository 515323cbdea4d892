//! Chooses the curve that exposure rating uses: a fit, or a curve that the user has named.

use super::curve_sets::pricing_set;
use super::fits::{family_fit, has_rates, recommended_fit, sample, size_analysis};
use super::limit_fits::{amount_sample, limit_fits};
use super::money::{TodaysMoney, todays_money};
use super::risks::business;
use super::{Analysis, Outcome, Unavailable, optional};
use crate::curves::{Curve, CurveSpec, SetCurves};
use crate::error::{Error, Result, ensure, unusable};
use crate::fitting::{AmountSample, Coverage, Fit, LimitFamily, LimitFits, SizeAnalysis, SizeFit};
use crate::note::{Cure, Note, Notes};
use crate::numerics::newton::Ending;
use crate::pricing::CurveModel;
use crate::records::Business;
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};

/// The pricing curve, as it turns out.
#[derive(Debug)]
pub struct ChosenCurve {
    pub name: String,
    pub model: CurveModel,
    /// The choice that it stands for: a recommendation at the slider's threshold is that family's fit.
    pub choice: PricingCurve,
    pub notes: Notes,
}

impl ChosenCurve {
    fn fixed(name: String, spec: &CurveSpec, choice: PricingCurve, notes: Notes) -> Result<Self> {
        Ok(Self { name, model: CurveModel::certain(spec.build()?), choice, notes })
    }

    /// The one exposure curve, or `None` where it depends on the size of the risk or is in money.
    pub fn curve(&self) -> Option<&Curve> {
        match &self.model {
            CurveModel::Single { curve, .. } => Some(curve),
            CurveModel::BySize { .. } | CurveModel::Set { .. } | CurveModel::InMoney { .. } => None,
        }
    }
}

#[derive(PartialEq)]
enum Origin {
    Fit(Shared<Fit>, PricingCurve),
    Size(Shared<SizeAnalysis>, f64),
    Set(Shared<SetCurves>, f64),
    Fixed(SavedCurve, PricingCurve),
    /// The user's own curve, and why nothing could be fitted.
    Fallback(CurveSpec, String),
    InMoney(LimitOrigin),
}

#[derive(PartialEq)]
enum LimitOrigin {
    Fit { fits: Shared<LimitFits>, sample: Shared<AmountSample>, family: Option<LimitFamily>, level: f64 },
    Fixed { saved: SavedCurve, choice: PricingCurve, money: TodaysMoney, notes: Notes },
}

impl LimitOrigin {
    fn chosen(&self) -> Result<ChosenCurve> {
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

pub fn pricing_curve(analysis: &Analysis) -> Outcome<ChosenCurve> {
    analysis.step(
        Step::quick("Choosing the curve"),
        || curve_origin(analysis),
        |origin, _| match origin {
            Origin::Fit(fit, choice) if fit.estimate.ending != Ending::Stalled => Ok(ChosenCurve {
                name: fit.name(),
                model: CurveModel::Single { curve: fit.estimate.curve.clone(), uncertainty: fit.uncertainty.clone() },
                choice: choice.clone(),
                notes: fit.notes.clone(),
            }),
            Origin::Fit(fit, _) => Err(unusable!("{} did not converge. Choose another pricing curve.", fit.name())),
            Origin::Size(size, level) => {
                let SizeFit { curves, nudged, .. } = size.fit.clone()?;
                Ok(ChosenCurve {
                    name: "Curves by size".into(),
                    model: CurveModel::BySize { curves, nudged, level: *level },
                    choice: PricingCurve::BySize,
                    notes: size.notes.clone(),
                })
            }
            Origin::Set(curves, level) => Ok(ChosenCurve {
                name: curves.set.title(),
                model: CurveModel::Set { curves: curves.0.clone(), level: *level },
                choice: PricingCurve::Set,
                notes: Notes::new(),
            }),
            Origin::InMoney(origin) => origin.chosen(),
            Origin::Fixed(saved, choice) => {
                ChosenCurve::fixed(saved.name.clone(), &saved.curve, choice.clone(), Notes::new())
            }
            Origin::Fallback(spec, cause) => ChosenCurve::fixed(
                spec.to_string(),
                spec,
                PricingCurve::Own,
                Notes::from_iter([Note::check(format!(
                    "{cause} So {spec} stands in. Choose a pricing curve that suits the account."
                ))
                .cured_by(Cure::SeeOpenPoints)]),
            ),
        },
    )
}

fn curve_origin(analysis: &Analysis) -> Result<Origin, Unavailable> {
    match business(analysis)? {
        Business::Property => property_origin(analysis),
        Business::Liability => limit_origin(analysis).map(Origin::InMoney),
    }
}

fn property_origin(analysis: &Analysis) -> Result<Origin, Unavailable> {
    let settings = &analysis.study.curves;
    let choice = settings.pricing_curve.clone();
    let own = |choice| Origin::Fixed(SavedCurve::new(settings.own.to_string(), settings.own.clone()), choice);
    Ok(match &choice {
        PricingCurve::Automatic if analysis.study.can_be_updated() => own(PricingCurve::Own),
        PricingCurve::Automatic if has_rates(analysis)? && !has_every_claim(analysis)? => {
            Origin::Fallback(settings.own.clone(), "The claims are too few, or too large, to fix a whole curve.".into())
        }
        PricingCurve::Automatic | PricingCurve::Recommended if !has_rates(analysis)? => {
            Origin::Fallback(settings.own.clone(), "There are no claims with sums insured to fit a curve to.".into())
        }
        PricingCurve::Automatic | PricingCurve::Recommended => {
            let fit = match recommended_fit(analysis, None) {
                Err(Unavailable::Failed(Error::Unusable(cause))) if settings.own_stands_in => {
                    return Ok(Origin::Fallback(settings.own.clone(), cause));
                }
                other => other?,
            };
            let choice = if fit.estimate.threshold == settings.fit.threshold {
                PricingCurve::Fit(fit.estimate.family)
            } else {
                choice
            };
            Origin::Fit(fit, choice)
        }
        PricingCurve::Fit(family) => Origin::Fit(family_fit(analysis, *family)?, choice),
        PricingCurve::BySize => Origin::Size(size_analysis(analysis)?, analysis.study.level()?),
        PricingCurve::Set => Origin::Set(pricing_set(analysis)?, analysis.study.level()?),
        PricingCurve::Own => own(choice),
        PricingCurve::Library(name) => Origin::Fixed(analysis.study.curve_named(name)?, choice),
        PricingCurve::LimitFit(_) => {
            return Err(unusable!(
                "The pricing curve is an increased-limit curve, and the risks have sums insured. Choose an \
                 exposure curve."
            )
            .into());
        }
    })
}

/// Whether the claims are many, and of every size.
fn has_every_claim(analysis: &Analysis) -> Result<bool, Unavailable> {
    Ok(optional(sample(analysis))?.is_ok_and(|sample| matches!(sample.coverage, Coverage::Full)))
}

fn limit_origin(analysis: &Analysis) -> Result<LimitOrigin, Unavailable> {
    let settings = &analysis.study.curves;
    let own = SavedCurve::own_in_money(settings);
    let fixed = |saved: SavedCurve, choice: PricingCurve, notes: Notes| {
        Ok(LimitOrigin::Fixed { saved, choice, notes, money: todays_money(analysis)? })
    };
    let fit = |family| {
        Ok(LimitOrigin::Fit {
            fits: limit_fits(analysis)?,
            sample: amount_sample(analysis)?,
            family,
            level: analysis.study.level()?,
        })
    };
    match &settings.pricing_curve {
        PricingCurve::Automatic if analysis.study.can_be_updated() => fixed(own, PricingCurve::Own, Notes::new()),
        PricingCurve::Automatic | PricingCurve::Recommended => match why_no_limit_fit(analysis)? {
            None => fit(None),
            Some(cause) => {
                let note = format!("{cause} So {} stands in. Choose a pricing curve that suits the account.", own.name);
                fixed(own, PricingCurve::Own, Notes::from_iter([note]))
            }
        },
        PricingCurve::LimitFit(family) => fit(Some(*family)),
        PricingCurve::Own => fixed(own, PricingCurve::Own, Notes::new()),
        choice @ PricingCurve::Library(name) => fixed(analysis.study.curve_named(name)?, choice.clone(), Notes::new()),
        PricingCurve::Fit(_) | PricingCurve::BySize | PricingCurve::Set => Err(unusable!(
            "The pricing curve is a property curve, which needs sums insured. Choose an increased-limit curve."
        )
        .into()),
    }
}

/// Why no fit can be recommended for pricing, if none can.
fn why_no_limit_fit(analysis: &Analysis) -> Result<Option<String>, Unavailable> {
    Ok(match optional(amount_sample(analysis))? {
        Ok(sample) if sample.is_listing() => Some("Large losses alone cannot fix a curve from the ground up.".into()),
        Ok(_) => limit_fits(analysis)?.get(None).err().map(|error| error.to_string()),
        Err(Unavailable::Failed(error)) => Some(error.to_string()),
        Err(_) => Some("There are no claims to fit a curve to.".into()),
    })
}
