//! What curves are judged by: fits to parts of the claims, the likelihood around a fit, and the burning cost.

use super::fits::{family_fit, fits, sample, size_analysis};
use super::methods::methods;
use super::pricing_curve::ChosenCurve;
use super::risks::business;
use super::tables::{listing, reporting_threshold};
use super::{Analysis, Outcome};
use crate::curves::{Curve, CurveSpec, Family};
use crate::error::Result;
use crate::fitting::diagnostics::{Surface, surface};
use crate::fitting::{Fit, FitSettings, Sample, Scaling, SizeAnalysis, estimate, fit, nearest_mbbefd};
use crate::numerics::Xy;
use crate::numerics::elementary::evenly;
use crate::pricing::{Exposure, ListedSizes};
use crate::records::Business;
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

/// The fits at other thresholds are compared by their share of the loss above this retention.
pub const TELLING_RETENTION: f64 = 0.25;

pub struct ClassFit {
    pub name: String,
    pub sample: Sample,
    pub fit: Result<Fit>,
}

pub fn class_fits(analysis: &Analysis, family: Family, settings: FitSettings) -> Outcome<Vec<ClassFit>> {
    let inputs = || Ok((sample(analysis)?, family, settings));
    analysis.step(Step::long("Fitting by class"), inputs, |(sample, family, settings), progress| {
        let of_class = |(name, sample): (&str, Sample)| {
            progress.check()?;
            Ok(ClassFit { name: name.into(), fit: fit(&sample, *family, settings, progress), sample })
        };
        sample.by_class()?.into_iter().map(of_class).collect()
    })
}

/// How a family's price follows the threshold that it is fitted above.
pub struct ThresholdPath {
    pub family: Family,
    /// Each is a threshold and the share of the loss above [`TELLING_RETENTION`], which is NaN without a fit.
    pub points: Vec<Xy>,
}

pub fn threshold_paths(analysis: &Analysis) -> Outcome<Vec<ThresholdPath>> {
    let settings = &analysis.study.curves;
    let inputs = || Ok((sample(analysis)?, settings.families.clone(), settings.fit.method));
    analysis.step(Step::long("Trying thresholds"), inputs, |(sample, families, method), progress| {
        let path = |&family: &Family| {
            progress.check()?;
            let point = |threshold: f64| {
                let fit = estimate(sample, family, *method, threshold);
                [threshold, fit.map_or(f64::NAN, |fit| 1.0 - fit.curve.retained_share(TELLING_RETENTION))]
            };
            Ok(ThresholdPath { family, points: evenly(0.0, 0.2, 41).map(point).collect() })
        };
        families.iter().map(path).collect()
    })
}

/// A fit, and the likelihood around its parameters.
pub struct MappedFit {
    pub fit: Shared<Fit>,
    pub surface: Surface,
}

/// Maps the likelihood of the family that the user examines.
pub fn mapped_fit(analysis: &Analysis) -> Outcome<MappedFit> {
    let inputs = || Ok((sample(analysis)?, family_fit(analysis, analysis.study.curves.examined)?));
    analysis.step(Step::long("Mapping the likelihood"), inputs, |(sample, fit), progress| {
        Ok(MappedFit { fit: fit.clone(), surface: surface(sample, fit, progress)? })
    })
}

/// The curves by size, with the MBBEFD that is nearest to the scaled tail of one sum insured.
pub struct SizeInView {
    pub size: Shared<SizeAnalysis>,
    pub sum_insured: f64,
    pub nearest_to_tail: Option<CurveSpec>,
}

pub fn size_in_view(analysis: &Analysis) -> Outcome<SizeInView> {
    let inputs = || Ok((size_analysis(analysis)?, analysis.study.curves.sum_insured));
    analysis.step(Step::quick("Matching the scaled tail"), inputs, |(size, typed), _| {
        let sum_insured = typed.unwrap_or_else(|| size.middle());
        let nearest = |scaling: &Scaling| nearest_mbbefd(&|share| scaling.tail_share(sum_insured, share)).0;
        Ok(SizeInView { size: size.clone(), sum_insured, nearest_to_tail: size.scaling.as_ref().ok().map(nearest) })
    })
}

/// The MBBEFD that is nearest to a tabulated curve.
pub struct NearestCurve {
    pub table: Arc<CurveSpec>,
    pub nearest: CurveSpec,
    /// The largest difference in the share retained.
    pub gap: f64,
}

/// Matches each table among the library's curves and the user's own.
pub fn nearest_curves(analysis: &Analysis) -> Outcome<Vec<NearestCurve>> {
    let study = analysis.study;
    let inputs = || {
        let all = study.library.iter().map(|saved| saved.curve.clone()).chain([study.curves.own.clone().into()]);
        Ok(all.filter(|spec| matches!(**spec, CurveSpec::Table { .. })).collect::<Vec<_>>())
    };
    analysis.step(Step::quick("Matching the tables"), inputs, |tables, _| {
        let matched = |table: &Arc<CurveSpec>| {
            let curve = table.build().ok()?;
            let (nearest, gap) = nearest_mbbefd(&|d| curve.retained_share(d));
            Some(NearestCurve { table: table.clone(), nearest, gap })
        };
        Ok(tables.iter().filter_map(matched).collect())
    })
}

pub fn listed_sizes(analysis: &Analysis) -> Outcome<ListedSizes> {
    let inputs = || Ok((listing(analysis)?, reporting_threshold(analysis)?));
    analysis.step(Step::quick("Sizing the claims"), inputs, |(claims, threshold), progress| {
        ListedSizes::of(&claims.records, threshold, progress)
    })
}

/// A curve that is held against the pricing curve.
#[derive(Clone, PartialEq)]
pub enum Rival {
    Fit(Shared<Fit>),
    Saved(SavedCurve),
}

impl Rival {
    fn curve(&self) -> Result<Curve> {
        match self {
            Self::Fit(fit) => Ok(fit.estimate.curve.clone()),
            Self::Saved(saved) => saved.curve.build(),
        }
    }

    fn is(&self, chosen: &ChosenCurve) -> bool {
        match self {
            Self::Fit(fit) => chosen.choice == PricingCurve::Fit(fit.estimate.family),
            Self::Saved(saved) => chosen.name == saved.name,
        }
    }
}

/// The profile with every risk on a rival curve.
pub struct RivalRating {
    pub rival: Rival,
    pub exposure: Exposure,
}

/// Rates the profile on each fit and each of `overlays`. The pricing curve is left out, as is any that cannot rate it.
pub fn rival_ratings(analysis: &Analysis, overlays: Vec<SavedCurve>) -> Outcome<Vec<RivalRating>> {
    let inputs = || {
        let methods = methods(analysis, None)?;
        let has_fits = methods.basis.exposure.is_some() && business(analysis)? == Business::Property;
        let fitted = if has_fits { fits(analysis)? } else { Vec::new() };
        let fitted = fitted.into_iter().filter_map(|(_, fit)| fit.ok().map(Rival::Fit));
        Ok((methods, fitted.chain(overlays.into_iter().map(Rival::Saved)).collect::<Vec<_>>()))
    };
    analysis.step(Step::quick("Rating on other curves"), inputs, |(methods, rivals), _| {
        let rate = |rival: &Rival| {
            let exposure = methods.basis.exposure.as_ref()?.on_curve(&rival.curve().ok()?).ok()?;
            Some(RivalRating { rival: rival.clone(), exposure })
        };
        let others = rivals.iter().filter(|rival| methods.curve.as_ref().is_none_or(|chosen| !rival.is(chosen)));
        Ok(others.filter_map(rate).collect())
    })
}
