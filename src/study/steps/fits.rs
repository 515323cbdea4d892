//! From the claims to the pricing curve.

use super::limit_fits::LimitOrigin;
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::curves::{Curve, CurveSpec, Family};
use crate::error::{Error, Result, unusable};
use crate::fitting::{
    BandMethod, Fit, FitSettings, Method, Recommendation, Sample, SampleSettings, SizeAnalysis, SizeModel,
    SizeSettings, Uncertainty, analyse_size, empirical_uncertainty, fit, recommend,
};
use crate::note::Notes;
use crate::numerics::newton::Ending;
use crate::pricing::CurveModel;
use crate::records::{ReportingThreshold, Role, TableKind};
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

/// Fits of more claims than this may take longer than a frame or two.
const MANY_CLAIMS: usize = 100_000;

/// Each family's fit, or why there is none.
pub type Fits = Vec<(Family, Outcome<Fit>)>;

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

    /// `None` where the curve depends on the size of the risk, or is in money.
    pub fn curve(&self) -> Option<&Curve> {
        match &self.model {
            CurveModel::Single { curve, .. } => Some(curve),
            CurveModel::BySize { .. } | CurveModel::InMoney { .. } => None,
        }
    }
}

#[derive(PartialEq)]
enum Origin {
    Fit(Shared<Fit>, PricingCurve),
    Size(Shared<SizeAnalysis>, SizeModel, f64),
    Fixed(SavedCurve, PricingCurve),
    /// The user's own curve, and why nothing could be fitted.
    Fallback(CurveSpec, String),
    InMoney(LimitOrigin),
}

#[derive(PartialEq)]
struct SampleInputs {
    claims: Shared<Prepared>,
    threshold: Shared<ReportingThreshold>,
    settings: SampleSettings,
}

#[derive(PartialEq)]
struct FitInputs {
    sample: Shared<Sample>,
    family: Family,
    settings: FitSettings,
}

#[derive(PartialEq)]
struct RankingInputs {
    sample: Shared<Sample>,
    method: Method,
    threshold: Option<f64>,
    seed: u64,
}

#[derive(PartialEq)]
struct SizeInputs {
    sample: Shared<Sample>,
    settings: SizeSettings,
    threshold: f64,
}

impl Analysis<'_> {
    pub fn sample(&self) -> Outcome<Sample> {
        let inputs = || {
            Ok(SampleInputs {
                claims: self.table(TableKind::Claims)?,
                threshold: self.reporting_threshold()?,
                settings: self.study.curves.sample,
            })
        };
        self.step(Step::long("Sorting claims"), inputs, |SampleInputs { claims, threshold, settings }, _| {
            let mut sample = Sample::of(&claims.records, threshold, *settings)?;
            sample.notes.extend(claims.notes.iter().cloned());
            Ok(sample)
        })
    }

    fn fit_step(&self, step: Step, inputs: impl FnOnce() -> Result<FitInputs, Unavailable>) -> Outcome<Fit> {
        let slow = self.study.curves.fit.resamples() || self.sample().is_ok_and(|sample| sample.claims() > MANY_CLAIMS);
        self.step(step.long_if(slow), inputs, |inputs, progress| {
            fit(&inputs.sample, inputs.family, &inputs.settings, progress)
        })
    }

    pub fn fit(&self, family: Family) -> Outcome<Fit> {
        self.fit_step(Step::quick("Fitting").of(family), || {
            Ok(FitInputs { sample: self.sample()?, family, settings: self.study.curves.fit })
        })
    }

    /// The fits of the families that are switched on.
    pub fn fits(&self) -> Result<Fits, Unavailable> {
        let asked: Vec<_> = self.study.curves.families.iter().map(|family| (*family, self.fit(*family))).collect();
        asked.into_iter().map(|(family, fit)| Ok((family, optional(fit)?))).collect()
    }

    pub fn empirical_band(&self) -> Outcome<Option<Arc<Uncertainty>>> {
        let band = self.study.curves.fit.band;
        self.step(
            Step::quick("Banding the empirical curve").long_if(band.method == BandMethod::Bootstrap),
            || Ok((self.sample()?, band)),
            |(sample, band), progress| empirical_uncertainty(sample, band, progress),
        )
    }

    /// Over the usual thresholds, or at one.
    pub fn recommendation(&self, threshold: Option<f64>) -> Outcome<Recommendation> {
        let settings = self.study.curves.fit;
        let inputs = || {
            Ok(RankingInputs { sample: self.sample()?, method: settings.method, threshold, seed: settings.band.seed })
        };
        self.step(Step::long("Ranking curves"), inputs, |inputs, progress| {
            recommend(&inputs.sample, inputs.method, inputs.threshold, inputs.seed, progress)
        })
    }

    pub fn recommended_fit(&self, threshold: Option<f64>) -> Outcome<Fit> {
        self.fit_step(Step::quick("Fitting the recommended curve"), || {
            let sample = self.sample()?;
            let recommendation = self.recommendation(threshold)?;
            let winner = recommendation.winner();
            let settings =
                FitSettings { threshold: winner.threshold, method: recommendation.method, ..self.study.curves.fit };
            Ok(FitInputs { sample, family: winner.family, settings })
        })
    }

    pub fn size(&self) -> Outcome<SizeAnalysis> {
        let curves = &self.study.curves;
        let inputs = || {
            Ok(SizeInputs { sample: self.sample()?, settings: curves.size.clone(), threshold: curves.fit.threshold })
        };
        self.step(Step::long("Fitting by size"), inputs, |inputs, progress| {
            analyse_size(&inputs.sample, &inputs.settings, inputs.threshold, progress)
        })
    }

    /// Whether the study has claims from which a curve could come.
    pub fn has_rates(&self) -> Result<bool, Unavailable> {
        Ok(self
            .table_if_loaded(TableKind::Claims)?
            .is_some_and(|claims| claims.records.has(Role::SumInsured) || claims.records.has(Role::Rate)))
    }

    fn origin(&self) -> Result<Origin, Unavailable> {
        let settings = &self.study.curves;
        if self.is_liability()? {
            return self.limit_origin().map(Origin::InMoney);
        }
        let choice = settings.pricing_curve.clone();
        Ok(match &choice {
            PricingCurve::Recommended if !self.has_rates()? => Origin::Fallback(
                settings.own.clone(),
                "There are no claims with sums insured to fit a curve to.".into(),
            ),
            PricingCurve::Recommended => {
                let fit = match self.recommended_fit(None) {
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
            PricingCurve::Fit(family) => Origin::Fit(self.fit(*family)?, choice),
            PricingCurve::BySize => Origin::Size(self.size()?, settings.size.model, self.study.level()?),
            PricingCurve::Own => Origin::Fixed(SavedCurve::new(settings.own.to_string(), settings.own.clone()), choice),
            PricingCurve::Library(name) => Origin::Fixed(self.study.curve_named(name)?, choice),
            PricingCurve::LimitFit(_) => {
                return Err(unusable!(
                    "The pricing curve is an increased-limit curve, and the risks have sums insured. Choose an \
                     exposure curve."
                )
                .into());
            }
        })
    }

    pub fn pricing_curve(&self) -> Outcome<ChosenCurve> {
        self.step(
            Step::quick("Choosing the curve"),
            || self.origin(),
            |origin, _| match origin {
                Origin::Fit(fit, choice) if fit.estimate.ending != Ending::Stalled => Ok(ChosenCurve {
                    name: fit.name(),
                    model: CurveModel::Single {
                        curve: fit.estimate.curve.clone(),
                        uncertainty: fit.uncertainty.clone(),
                    },
                    choice: choice.clone(),
                    notes: fit.notes.clone(),
                }),
                Origin::Fit(fit, _) => Err(unusable!("{} did not converge. Choose another pricing curve.", fit.name())),
                Origin::Size(size, model, level) => {
                    let joint =
                        size.joint.as_ref().ok().filter(|_| matches!(model, SizeModel::JointC | SizeModel::JointG));
                    let curves = CurveModel::BySize {
                        curves: size.curves.clone()?,
                        nudged: joint.map(|joint| joint.nudged.clone()).unwrap_or_default(),
                        level: *level,
                    };
                    Ok(ChosenCurve {
                        name: "Curves by size".into(),
                        model: curves,
                        choice: PricingCurve::BySize,
                        notes: size.notes.clone(),
                    })
                }
                Origin::InMoney(origin) => origin.chosen(),
                Origin::Fixed(saved, choice) => {
                    ChosenCurve::fixed(saved.name.clone(), &saved.curve, choice.clone(), Notes::new())
                }
                Origin::Fallback(spec, cause) => ChosenCurve::fixed(
                    spec.to_string(),
                    spec,
                    PricingCurve::Own,
                    Notes::from_iter([format!(
                        "{cause} So {spec} stands in. Choose a pricing curve that suits the account."
                    )]),
                ),
            },
        )
    }
}
