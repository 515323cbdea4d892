//! Frequency and severity: fitted to the restated claims above a threshold u, or typed. The collective model of Klugman,
//! Panjer and Willmot's Loss Models.
//!
//! N(x) = λ·S(x) claims a year exceed x, for the yearly count λ above u and the severity's survival function S. Below u, a
//! fitted model takes the claims as they were.

use super::counts::{CountLaw, YearlyCounts};
use crate::error::{Result, ensure};
use crate::notation::{compact, counted};
use crate::note::Notes;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Ceiling, ClaimCover, ClaimModel, Experience, Layer, Severity, SeverityFamily, SeverityFit};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Fewer claims cannot tell one tail from another.
pub(super) const LEAST_CLAIMS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TypedClass {
    /// Claims a year from this severity.
    pub count: f64,
    pub severity: Severity,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FrequencySettings {
    /// Whether `classes` and `variance_ratio` take the place of a fit.
    pub typed: bool,
    pub classes: Vec<TypedClass>,
    /// The variance of the yearly count over its mean.
    pub variance_ratio: f64,
    /// The fit is of the claims above this amount. By default it has about a hundred above it.
    pub threshold: Option<f64>,
    pub family: SeverityFamily,
    pub counts: CountLaw,
    /// Whether no claim can exceed the risk that it hits, where there is a profile.
    pub stop_at_risks: bool,
}

impl Default for FrequencySettings {
    fn default() -> Self {
        Self {
            typed: false,
            classes: vec![TypedClass { count: 5.0, severity: Severity::pareto(1.5, 500e3) }],
            variance_ratio: 1.0,
            threshold: None,
            family: SeverityFamily::Pareto,
            counts: CountLaw::Poisson,
            stop_at_risks: true,
        }
    }
}

/// What a fitted model came from. Below its threshold the claims speak for themselves.
#[derive(Debug, Clone)]
pub struct Fitted {
    pub experience: Arc<Experience>,
    pub claims: usize,
    pub fit: SeverityFit,
    /// Average years of the experience in the year that is priced.
    pub volume: f64,
    /// The relative variance of the estimated count.
    count_variance: f64,
}

#[derive(Debug, Clone)]
pub struct FrequencyModel {
    pub classes: Vec<TypedClass>,
    contagion: f64,
    pub fitted: Option<Fitted>,
    /// The sizes of the risks, at which claims stop. The largest exceeds every class's min.
    pub ceiling: Option<Arc<Ceiling>>,
    pub notes: Notes,
}

impl FrequencyModel {
    pub fn typed(classes: &[TypedClass], variance_ratio: f64) -> Result<Self> {
        ensure!(!classes.is_empty(), "Add a class of claims, with its count and severity.");
        for class in classes {
            ensure!(class.count >= 0.0, "The expected number of claims cannot be negative.");
            class.severity.check()?;
        }
        ensure!(
            (1.0..=1e6).contains(&variance_ratio),
            "The variance of the count must be at least its mean: a ratio of 1 is Poisson, and more is negative \
             binomial."
        );
        let count: f64 = classes.iter().map(|class| class.count).sum();
        Ok(Self {
            classes: classes.to_vec(),
            contagion: if count > 0.0 { (variance_ratio - 1.0) / count } else { 0.0 },
            fitted: None,
            ceiling: None,
            notes: Notes::new(),
        })
    }

    /// Stopped at the profile's risks, unless all of those are too small for its claims.
    pub fn under(self, ceiling: Option<Arc<Ceiling>>) -> Self {
        Self { ceiling: ceiling.filter(|ceiling| ceiling.largest() > self.threshold()), ..self }
    }

    pub fn fit(
        experience: Arc<Experience>,
        ceiling: Option<Arc<Ceiling>>,
        settings: &FrequencySettings,
        subject_premium: Option<f64>,
        progress: &Progress,
    ) -> Result<Self> {
        let threshold = settings.threshold.unwrap_or_else(|| usual_threshold(&experience));
        ensure!(threshold > 0.0, "The severity needs a positive threshold, and claims above it.");
        let large = experience.above(threshold);
        ensure!(
            large.len() >= LEAST_CLAIMS,
            "Too few claims to fit a severity: {} above {}, where at least {LEAST_CLAIMS} are needed.",
            counted(large.len(), "claim"),
            compact(threshold)
        );
        let ceiling = ceiling.filter(|ceiling| ceiling.largest() > threshold);
        let fit = fit_severity(settings.family, &experience, threshold, ceiling.as_deref(), progress)?;
        let counts = YearlyCounts::above(threshold, &experience, settings.counts);
        let remarks = [
            (!fit.converged).then(|| {
                format!(
                    "The {} severity did not converge to a clear maximum: the best fit lies at the edge of the \
                     family. Try another.",
                    settings.family
                )
            }),
            (threshold < experience.complete_above).then(|| {
                format!(
                    "The severity's threshold lies below {}, the restated reporting threshold, so some claims above \
                     it are missing.",
                    compact(experience.complete_above)
                )
            }),
            counts.note(),
        ];
        let volume = experience.volume(subject_premium);
        let classes = vec![TypedClass {
            count: volume * large.iter().map(|claim| claim.times).sum::<f64>() / experience.mature_years(),
            severity: fit.severity,
        }];
        Ok(Self {
            classes,
            contagion: counts.contagion,
            fitted: Some(Fitted {
                claims: large.len(),
                experience,
                fit,
                volume,
                count_variance: counts.relative_variance,
            }),
            ceiling,
            notes: remarks.into_iter().flatten().collect(),
        })
    }

    /// Another family, fitted to the same claims.
    pub fn rival(&self, family: SeverityFamily, progress: &Progress) -> Option<SeverityFit> {
        fit_severity(family, &self.fitted.as_ref()?.experience, self.threshold(), self.ceiling.as_deref(), progress)
            .ok()
    }

    /// What one claim of a severity is expected to put between two amounts.
    fn between(&self, severity: &Severity, from: f64, to: f64) -> f64 {
        self.ceiling.as_ref().map_or_else(|| severity.between(from, to), |ceiling| ceiling.between(severity, from, to))
    }

    /// What one claim of a severity is expected to cost a layer.
    pub fn claim_cost(&self, severity: &Severity, layer: Layer) -> f64 {
        layer.expected_cost(|from, to| self.between(severity, from, to))
    }

    fn survival(&self, severity: &Severity, amount: f64) -> f64 {
        self.ceiling.as_ref().map_or_else(|| severity.survival(amount), |ceiling| ceiling.survival(severity, amount))
    }

    pub fn count(&self) -> f64 {
        self.classes.iter().map(|class| class.count).sum()
    }

    pub fn variance_ratio(&self) -> f64 {
        1.0 + self.contagion * self.count()
    }

    /// The amount above which the model describes every claim.
    pub fn threshold(&self) -> f64 {
        self.classes.iter().map(|class| class.severity.min).fold(0.0, f64::max)
    }

    /// The standard error of a layer's loss over that loss, from the estimated count and severity.
    pub fn relative_error(&self, layer: Layer) -> Option<f64> {
        let fitted = self.fitted.as_ref().filter(|fitted| fitted.fit.converged)?;
        let loss = |severity: &Severity| self.count() * self.claim_cost(severity, layer);
        let centre = loss(&fitted.fit.severity);
        let whole = Some(self.layer_loss(layer)).filter(|whole| *whole > 0.0)?;
        let of_severity: f64 =
            fitted.fit.nudged.iter().map(|nudged| ((loss(nudged) - centre) / SeverityFit::NUDGE).powi(2)).sum();
        // Each claim between the retention and the threshold counts with its own loss.
        let smaller = fitted.experience.above(layer.least_claim()).iter().skip(fitted.claims);
        let of_smaller: f64 = smaller
            .map(|claim| (fitted.volume * fitted.experience.weight(claim) * layer.pays(claim.amount)).powi(2))
            .sum();
        Some((fitted.count_variance * centre * centre + of_severity + of_smaller).sqrt() / whole)
            .filter(|error| error.is_finite())
    }

    pub fn warnings(&self, cover: ClaimCover) -> Option<String> {
        let layer = cover.layer;
        let threshold = compact(self.threshold());
        match self.fitted {
            None => (cover.reached().retention < self.threshold()).then(|| {
                format!(
                    "The retention of {layer} lies below the severity's min of {threshold}, so smaller claims are \
                     missing from its price."
                )
            }),
            Some(_) => (cover.reached().exhaustion() <= self.threshold()).then(|| {
                format!(
                    "{layer} lies below the severity's threshold of {threshold}, so frequency-severity repeats its \
                     burning cost."
                )
            }),
        }
    }
}

/// A threshold with three quarters of the claims above it, or a hundred if that is fewer. It never lies where claims
/// are missing.
fn usual_threshold(experience: &Experience) -> f64 {
    let claim = experience.claims.get((experience.claims.len() * 3 / 4).min(100));
    claim.map_or(0.0, |claim| round_significant(claim.amount, 2)).max(experience.complete_above)
}

fn fit_severity(
    family: SeverityFamily,
    experience: &Experience,
    threshold: f64,
    ceiling: Option<&Ceiling>,
    progress: &Progress,
) -> Result<SeverityFit> {
    let claims: Vec<f64> = experience.above(threshold).iter().map(|claim| claim.amount).collect();
    let times: Vec<f64> = experience.above(threshold).iter().map(|claim| claim.times).collect();
    match ceiling {
        Some(ceiling) => {
            Severity::fit_beside(family, &claims, &times, threshold, Some(&|claim| ceiling.hazard(claim)), progress)
        }
        None => Severity::fit_beside(family, &claims, &times, threshold, None, progress),
    }
}

impl ClaimModel for FrequencyModel {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        let slice = |edge: &[f64]| {
            let cut = if self.fitted.is_some() { self.threshold().clamp(edge[0], edge[1]) } else { edge[0] };
            let seen = self
                .fitted
                .as_ref()
                .filter(|_| cut > edge[0])
                .map_or(0.0, |fitted| fitted.volume * fitted.experience.slices(&[edge[0], cut])[0]);
            seen + self
                .classes
                .iter()
                .filter(|class| class.count > 0.0)
                .map(|class| class.count * self.between(&class.severity, cut, edge[1]))
                .sum::<f64>()
        };
        edges.windows(2).map(slice).collect()
    }

    fn count_above(&self, amount: f64) -> f64 {
        match &self.fitted {
            Some(fitted) if amount < self.threshold() => fitted.volume * fitted.experience.count_above(amount),
            _ => self.classes.iter().map(|class| class.count * self.survival(&class.severity, amount)).sum(),
        }
    }

    /// A light tail is cut off where it no longer counts, so that the grid is spent where the claims are.
    fn largest(&self) -> f64 {
        let end = |severity: &Severity| {
            (-60..110)
                .map(|power| 2f64.powi(power))
                .find(|size| severity.survival(*size) < 1e-30)
                .unwrap_or(f64::INFINITY)
        };
        let largest = self.classes.iter().map(|class| end(&class.severity)).fold(0.0, f64::max);
        self.ceiling.as_ref().map_or(largest, |ceiling| ceiling.largest().min(largest))
    }

    fn contagion(&self) -> f64 {
        self.contagion
    }
}
