//! One model of the dependence on size, fitted to any weights of the claims, and its band.
//!
//! The band is the sandwich estimate Σ (a claim's influence)², by random groups (Wolter, Introduction to Variance
//! Estimation, chapter 2). The claims are dealt by rank into groups, so that the largest each have their own. In one
//! group at a time every weight is moved up or down at random, and the model is fitted again.

use super::local::{Neighbourhoods, Tails};
use super::{JointFit, Scaling, SizeBand, SizeModel, SizeSettings};
use crate::curves::{Curve, CurveBySize, ExposureCurve, Family, Nudged, SizeLaw};
use crate::error::{Result, internal};
use crate::fitting::{Interval, Sample};
use crate::notation::{trimmed, typed_percent};
use crate::numerics::Span;
use crate::numerics::elementary::two_sided_z;
use crate::numerics::random::stream;
use crate::progress::Progress;
use rand::RngExt;
use rayon::prelude::*;

/// The kernel's usual width, in standard deviations of ln K. It tracks the thirds of three sets of real claims.
pub(super) const USUAL_WIDTH: f64 = 0.5;
/// With so many groups, a standard error is itself good to an eighth at worst.
const GROUPS: usize = 32;
/// A weight moves by this share of itself, which a price follows nearly linearly.
const MOVE: f64 = 0.2;

/// A model, with what it is fitted at.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizeForm {
    pub model: SizeModel,
    pub threshold: f64,
    /// The kernel's width, in standard deviations of ln K.
    pub width: f64,
}

impl SizeForm {
    /// The family whose parameter follows the size, in a joint model.
    pub(super) fn joint_family(model: SizeModel) -> Family {
        if model == SizeModel::JointG { Family::Mbbefd } else { Family::SwissRe }
    }
}

impl std::fmt::Display for SizeForm {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.model)?;
        if self.model == SizeModel::Local {
            write!(f, " (width {})", trimmed(self.width, 2))?;
        }
        match self.model {
            SizeModel::Bands => Ok(()),
            _ if self.threshold > 0.0 => write!(f, ", above {}", typed_percent(self.threshold)),
            _ => f.write_str(", on all claims"),
        }
    }
}

/// The curves of one form, and how sure they are.
#[derive(Debug, Clone)]
pub struct SizeFit {
    pub form: SizeForm,
    pub curves: CurveBySize,
    /// It is empty where the fit has no band.
    pub nudged: Vec<Nudged>,
    /// For a joint model of all claims, the chance of so steep a slope if size did not matter.
    pub p_value: Option<f64>,
}

impl SizeFit {
    /// A formula's own band takes the formula to be true. So its distance from a freer fit counts as one more error.
    pub(super) fn with_doubt_about_its_form(mut self, freer: CurveBySize) -> Self {
        if !self.nudged.is_empty() {
            self.nudged.push(Nudged { curves: freer, by: 1.0 });
        }
        self
    }

    /// The interval of a share of the loss that `share` reads off the curve of one sum insured.
    pub fn interval(
        &self,
        sum_insured: f64,
        level: f64,
        share: impl Fn(&dyn ExposureCurve) -> f64,
    ) -> Option<Interval> {
        let of = |curves: &CurveBySize| Some(share(&*curves.at(sum_insured).ok()?));
        let centre = of(&self.curves).filter(|_| !self.nudged.is_empty())?;
        let squares = self.nudged.iter().map(|Nudged { curves, by }| Some(((of(curves)? - centre) / by).powi(2)));
        let error = squares.sum::<Option<f64>>()?.sqrt();
        Some(Interval::around_share(centre, error, two_sided_z(level)))
    }
}

/// What every form is fitted to.
#[derive(Clone, Copy)]
pub(super) struct SizedClaims<'a> {
    pub sample: &'a Sample,
    pub bands: &'a [SizeBand],
    pub settings: &'a SizeSettings,
    /// The least and the greatest sum insured.
    pub range: Span,
}

/// Fits one form again and again.
pub(super) struct Fitter<'a> {
    claims: SizedClaims<'a>,
    pub form: SizeForm,
    /// The kernels, where the form has a part from the claims of like size.
    local: Option<Neighbourhoods<'a>>,
}

impl<'a> Fitter<'a> {
    pub fn new(claims: SizedClaims<'a>, form: SizeForm) -> Self {
        let tails = match form.model {
            SizeModel::Local => Some(Tails::Own),
            SizeModel::JointC | SizeModel::JointG => (form.threshold > 0.0).then_some(Tails::Given),
            SizeModel::Scaled => claims.settings.has_local_body.then_some(Tails::Given),
            SizeModel::Best | SizeModel::Bands => None,
        };
        let local = tails.map(|tails| Neighbourhoods::of(claims.sample, form.width, form.threshold, tails));
        Self { claims, form, local }
    }

    fn joint(&self, weights: &[f64], progress: &Progress) -> Result<JointFit> {
        let SizeForm { model, threshold, .. } = self.form;
        JointFit::of(self.claims.sample, weights, SizeForm::joint_family(model), threshold, progress)
    }

    pub fn curves(&self, weights: &[f64], progress: &Progress) -> Result<CurveBySize> {
        let SizedClaims { sample, settings, range, .. } = self.claims;
        let bands = || self.claims.bands.iter().map(|band| band.reweighted(sample, weights)).collect::<Vec<_>>();
        match (self.form.model, &self.local) {
            (SizeModel::Local, Some(local)) => local.with_own_tails(weights, progress),
            (SizeModel::JointC | SizeModel::JointG, None) => Ok(self.joint(weights, progress)?.curves),
            (SizeModel::JointC | SizeModel::JointG, Some(local)) => {
                let tails = self.joint(weights, progress)?.curves;
                local.with_tails(weights, |size| tails.at(size), progress)
            }
            (SizeModel::Scaled, local) => {
                let bands = bands();
                let scaling = Scaling::of(sample, weights, &bands, settings, self.form.threshold)?;
                match local {
                    Some(local) => local.with_tails(weights, |size| scaling.tail(size), progress),
                    None => scaling.on_bands(&bands, range),
                }
            }
            (SizeModel::Bands, _) => {
                let own = |band: SizeBand| Some((band.edges.high.ln(), band.empirical? as Curve));
                Ok(CurveBySize {
                    law: SizeLaw::Bands(bands().into_iter().filter_map(own).collect()),
                    centre: 1.0,
                    range,
                })
            }
            (SizeModel::Best | SizeModel::Local, _) => Err(internal!("No model of the curves by size is chosen.")),
        }
    }

    /// The curves with their band. A joint model of all claims has its band from the likelihood.
    pub fn fit(&self, seed: u64, progress: &Progress) -> Result<SizeFit> {
        let (form, weights) = (self.form, &self.claims.sample.weights);
        if matches!(form.model, SizeModel::JointC | SizeModel::JointG) && self.local.is_none() {
            let JointFit { curves, nudged, p_value, .. } = self.joint(weights, progress)?;
            return Ok(SizeFit { form, curves, nudged, p_value: Some(p_value) });
        }
        let curves = self.curves(weights, progress)?;
        let has_band = self.local.is_some() || self.claims.settings.has_local_body;
        let nudged = has_band.then(|| self.nudged(seed, progress).ok()).flatten().unwrap_or_default();
        progress.check()?;
        Ok(SizeFit { form, curves, nudged, p_value: None })
    }

    fn nudged(&self, seed: u64, progress: &Progress) -> Result<Vec<Nudged>> {
        progress.begin(GROUPS);
        let refit = |group: usize| {
            progress.advance(1)?;
            let mut random = stream(seed, group as u64);
            let mut weights = self.claims.sample.weights.clone();
            for weight in weights.iter_mut().rev().skip(group).step_by(GROUPS) {
                *weight *= if random.random() { 1.0 + MOVE } else { 1.0 - MOVE };
            }
            Ok(Nudged { curves: self.curves(&weights, progress)?, by: MOVE })
        };
        (0..GROUPS).into_par_iter().map(refit).collect()
    }
}
