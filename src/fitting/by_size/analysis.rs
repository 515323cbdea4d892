//! All that is known of the dependence on size: the bands, the chosen model with its band, and the tests.

use super::bands::{SizeBand, SizeModel, SizeSettings};
use super::choice::{SizeCandidate, freer_than_the_winner, rank};
use super::form::{Fitter, SizeFit, SizeForm, SizedClaims, USUAL_WIDTH};
use super::thirds::Thirds;
use super::{JointFit, Scaling, SizeRegression};
use crate::error::{Result, ensure};
use crate::fitting::{FitSettings, SIGNIFICANCE, Sample};
use crate::notation::p_in_words;
use crate::note::Notes;
use crate::numerics::Span;
use crate::numerics::elementary::round_significant;
use crate::numerics::statistics::quantile;
use crate::progress::Progress;

#[derive(Debug, Clone)]
pub struct SizeAnalysis {
    /// The least and the greatest sum insured.
    pub range: Span,
    pub bands: Vec<SizeBand>,
    /// G on K, G on ln K and ln G on K, at the chosen retention; `None` with fewer than three bands.
    pub regressions: Option<[SizeRegression; 3]>,
    pub scaling: Result<Scaling>,
    pub joint: Result<JointFit>,
    /// The chosen model.
    pub fit: Result<SizeFit>,
    /// Where the best model was asked for, it comes first and then the others.
    pub ranking: Vec<SizeCandidate>,
    /// Where the chosen model misprices the claims that it came from, or goes beyond them.
    pub notes: Notes,
}

impl SizeAnalysis {
    /// A middling sum insured.
    pub fn middle(&self) -> f64 {
        let means: Vec<f64> =
            self.bands.iter().filter(|band| band.claims > 0).map(|band| band.mean_sum_insured).collect();
        round_significant(quantile(&means, 0.5), 2)
    }
}

/// Of `fitting`, the threshold and the seed count.
pub fn analyse_size(
    sample: &Sample,
    settings: &SizeSettings,
    fitting: &FitSettings,
    progress: &Progress,
) -> Result<SizeAnalysis> {
    let bands = SizeBand::all_of(sample, settings, progress)?;
    let range = sample.range_of_sizes();
    let kept = claims_of(sample, &bands)?;
    let claims = SizedClaims { sample: &kept, bands: &bands, settings, range };
    let thirds = Thirds::of(&kept, progress)?;
    let (threshold, seed) = (fitting.threshold, fitting.band.seed);
    let joint_threshold = if settings.has_local_body { threshold } else { 0.0 };
    let form = |threshold: f64| SizeForm { model: settings.model, threshold, width: USUAL_WIDTH };
    let mut ranking = Vec::new();
    let form = match settings.model {
        SizeModel::Best => {
            ranking = rank(claims, &thirds, threshold, seed, progress)?;
            ranking[0].form
        }
        SizeModel::JointC | SizeModel::JointG => form(joint_threshold),
        SizeModel::Local | SizeModel::Scaled | SizeModel::Bands => form(threshold),
    };
    let fit = Fitter::new(claims, form).fit(seed, progress).map(|fit| match freer_than_the_winner(&ranking) {
        Some(freer) => fit.with_doubt_about_its_form(freer.curves.clone()),
        None => fit,
    });
    let joint = JointFit::of(&kept, &kept.weights, SizeForm::joint_family(settings.model), joint_threshold, progress);
    progress.check()?;
    Ok(SizeAnalysis {
        range,
        regressions: SizeRegression::all_of(&bands, settings.retention),
        scaling: Scaling::of(&kept, &kept.weights, &bands, settings, threshold),
        joint,
        notes: fit.iter().flat_map(|fit| notes(sample, &thirds, fit)).collect(),
        fit,
        ranking,
        bands,
    })
}

/// The claims of the bands that count.
fn claims_of(sample: &Sample, bands: &[SizeBand]) -> Result<Sample> {
    let used: Vec<&SizeBand> = bands.iter().filter(|band| band.curve().is_some()).collect();
    ensure!(!used.is_empty(), "Every band of sums insured is left out.");
    let mut kept = sample.subset(|claim| used.iter().any(|band| band.holds(claim.sum_insured)))?;
    kept.coverage = sample.coverage;
    Ok(kept)
}

fn notes(sample: &Sample, thirds: &Thirds, fit: &SizeFit) -> Notes {
    let is_empirical = fit.form.threshold > 0.0 || fit.form.model == SizeModel::Bands;
    let unseen = (is_empirical && thirds.lack_small_claims()).then_some(
        "These curves follow the small claims in the file, which lacks many of them, so they overprice layers. The \
         best model on held-out claims allows for that.",
    );
    let by_chance = fit.p_value.filter(|chance| *chance > SIGNIFICANCE).map(|chance| {
        format!(
            "The model's slope in the size may be chance ({}), so one curve for all may serve better.",
            p_in_words(chance)
        )
    });
    Notes::from_iter(sample.coverage.warning())
        .and(unseen)
        .and(&sample.notes_on_selection)
        .and(thirds.misses(&fit.curves))
        .and(thirds.silence())
        .and(by_chance)
}
