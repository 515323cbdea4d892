//! What curves are judged by: the likelihood around a fit, the nearest MBBEFD, and the burning cost.

use super::fits::{family_fit, fits, sample};
use super::methods::methods;
use super::pricing_curve::ChosenCurve;
use super::risks::business;
use super::{Analysis, Outcome};
use crate::curves::{Curve, CurveSpec};
use crate::error::Result;
use crate::fitting::diagnostics::{Surface, surface};
use crate::fitting::{Fit, nearest_mbbefd};
use crate::pricing::Exposure;
use crate::records::Business;
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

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
