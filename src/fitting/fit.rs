//! A fit as users see it: the estimate, its band, and what is doubtful about it.

use super::band::{BandMethod, BandSettings};
use super::likelihood::{Theta, parameters};
use super::uncertainty::Errors;
use super::{Coverage, Estimate, Interval, Method, Sample, Uncertainty, bootstrap, delta, estimate};
use crate::curves::{ExposureCurve, Family};
use crate::error::Result;
use crate::notation::{counted, percent, rough_percent, typed_percent};
use crate::note::{Cure, Note, Notes};
use crate::numerics::newton::Ending;
use crate::numerics::statistics::covariances;
use crate::progress::Progress;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// With fewer claims a band would mislead.
const LEAST_FOR_A_BAND: usize = 10;
/// With fewer, a band covers the truth less often than it claims.
const LEAST_FOR_A_SOUND_BAND: usize = 30;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FitSettings {
    pub method: Method,
    pub threshold: f64,
    pub band: BandSettings,
}

impl Default for FitSettings {
    fn default() -> Self {
        Self { method: Method::Likelihood, threshold: 0.03, band: BandSettings::default() }
    }
}

impl FitSettings {
    /// The delta method belongs to the likelihood; the other estimators are always resampled.
    pub fn resamples(&self) -> bool {
        self.band.method == BandMethod::Bootstrap || self.method != Method::Likelihood
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Parameter {
    pub name: &'static str,
    pub value: f64,
    pub standard_error: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Fit {
    pub estimate: Estimate,
    pub parameters: Vec<Parameter>,
    /// The correlation of the two parameters' estimates.
    pub correlation: Option<f64>,
    /// `None` where no honest band can be given; a note says why.
    pub uncertainty: Option<Arc<Uncertainty>>,
    pub(super) draws: Vec<Theta>,
    pub notes: Notes,
}

impl Fit {
    /// "Pareto above 3%".
    pub fn name(&self) -> String {
        name(self.estimate.family, self.estimate.threshold)
    }

    pub fn band(&self, d: f64) -> Option<Interval> {
        Some(self.uncertainty.as_ref()?.band(d, self.estimate.curve.retained_share(d)))
    }
}

pub(super) fn name(family: Family, threshold: f64) -> String {
    if threshold > 0.0 {
        format!("{family} above {}", typed_percent(threshold))
    } else {
        format!("{family} on all claims")
    }
}

pub fn fit(sample: &Sample, family: Family, settings: &FitSettings, progress: &Progress) -> Result<Fit> {
    settings.band.check()?;
    // The delta method needs the variation of the body, which can be worked out meanwhile.
    let needs_variation = settings.threshold > 0.0 && !settings.resamples();
    let estimated = || estimate(sample, family, settings.method, settings.threshold);
    let estimate = rayon::join(estimated, || needs_variation.then(|| sample.variation())).0?;
    progress.check()?;
    let name = name(family, settings.threshold);
    let claims = counted(estimate.claims_fitted, "claim");
    let mut notes = warnings(sample, &estimate, &name);
    let mut errors = None;
    let mut covariance: Vec<Vec<f64>> = Vec::new();
    let mut draws = Vec::new();
    if estimate.claims_fitted < LEAST_FOR_A_BAND {
        notes.push(format!("{claims} are too few for a band: it takes at least {LEAST_FOR_A_BAND}."));
    } else if settings.resamples() {
        let (thetas, curves): (Vec<_>, Vec<_>) =
            bootstrap::refits(sample, &estimate, settings.method, &settings.band, progress)?.into_iter().unzip();
        let failed = settings.band.resamples - thetas.len();
        let usable = 5 * failed <= settings.band.resamples;
        let outcome = if usable { "the band rests on the others" } else { "there is no band" };
        notes.extend(
            (failed > 0).then(|| format!("{name}: {} could not be fitted, so {outcome}.", counted(failed, "resample"))),
        );
        if usable {
            let values: Vec<Vec<f64>> = thetas.iter().map(|theta| parameters(family, *theta)).collect();
            errors = Some(Errors::Resampled(curves));
            covariance = covariances(&values);
            draws = thetas;
        }
    } else if let Some(delta) =
        (estimate.ending == Ending::Converged).then(|| delta::delta(sample, &estimate)).flatten()
    {
        errors = Some(Errors::Normal(delta.covariance));
        covariance = delta.parameter_covariance;
    } else {
        notes.push(
            Note::check(format!("{name}: the delta method gives no band here. The bootstrap can."))
                .cured_by(Cure::Bootstrap),
        );
    }
    if errors.is_some() && estimate.claims_fitted < LEAST_FOR_A_SOUND_BAND {
        notes.push(format!("With only {claims} fitted, the band is narrower than it should be."));
    }
    let named = family.parameter_names().iter().zip(estimate.parameters()).enumerate();
    let parameters = named.map(|(k, (name, value))| Parameter {
        name,
        value,
        standard_error: covariance.get(k).map(|row| row[k].sqrt()).filter(|error| error.is_finite()),
    });
    let uncertainty = errors.map(|errors| Arc::new(Uncertainty::new(errors, &settings.band)));
    let correlation = covariance
        .get(1)
        .map(|second| second[0] / (covariance[0][0] * second[1]).sqrt())
        .filter(|value| value.is_finite());
    Ok(Fit { parameters: parameters.collect(), correlation, estimate, uncertainty, draws, notes })
}

fn warnings(sample: &Sample, estimate: &Estimate, name: &str) -> Notes {
    let mut notes = Notes::from_iter(sample.coverage.warning()).and(&sample.notes_on_selection);
    match estimate.ending {
        Ending::Converged => {}
        Ending::Boundary => notes.push(format!(
            "{name}: the best fit lies at the edge of the family, so the limiting curve is shown and its parameters \
             mean little."
        )),
        Ending::Stalled => {
            notes.push(Note::unsound(format!("{name}: the fit did not converge. Do not price with it.")))
        }
    }
    if sample.coverage == Coverage::LargeLosses && estimate.threshold > 0.0 {
        notes.push(
            Note::unsound(format!(
                "A fit above {} follows the listed claims below that, and the listing lacks most of those, so it \
             overprices layers. A fit with a threshold of 0% allows for them, as the recommended curve does.",
                typed_percent(estimate.threshold)
            ))
            .cured_by(Cure::AllowForMissingClaims),
        );
    }
    notes.extend(misfit(sample, estimate).map(|misfit| format!("{name} {misfit}")));
    notes
}

/// The band of the empirical curve, where there are claims enough for one.
pub fn empirical_uncertainty(
    sample: &Sample,
    settings: &BandSettings,
    progress: &Progress,
) -> Result<Option<Arc<Uncertainty>>> {
    settings.check()?;
    let errors = match settings.method {
        _ if sample.claims() < LEAST_FOR_A_BAND => return Ok(None),
        BandMethod::Delta => Errors::Normal(sample.variation().covariance.clone()),
        BandMethod::Bootstrap => Errors::Resampled(bootstrap::empirical(sample, settings, progress)?),
    };
    Ok(Some(Arc::new(Uncertainty::new(errors, settings))))
}

/// A cover that the claims can speak to and the curve misprices by more than 20%.
fn misfit(sample: &Sample, estimate: &Estimate) -> Option<String> {
    // The empirical curve of large losses lacks the small ones, so it is no yardstick.
    if sample.coverage == Coverage::LargeLosses {
        return None;
    }
    let covers = [0.1, 0.05, 0.25].into_iter().filter(|d| sample.claims_above(*d) >= LEAST_FOR_A_BAND);
    let mut shares =
        covers.map(|d| (d, 1.0 - estimate.curve.retained_share(d), 1.0 - sample.empirical.retained_share(d)));
    let (d, fitted, observed) = shares.find(|(_, fitted, observed)| (fitted / observed - 1.0).abs() > 0.2)?;
    Some(format!(
        "makes the cover above {} of the value {} too {}: {} of the loss, against {} observed.",
        typed_percent(d),
        rough_percent((fitted / observed - 1.0).abs()),
        if fitted < observed { "cheap" } else { "dear" },
        percent(fitted),
        percent(observed)
    ))
}
