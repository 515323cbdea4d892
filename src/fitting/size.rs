//! How the curve depends on the sum insured K.

use super::size_bands::{SizeBand, SizeModel, SizeSettings, bands};
use super::{JointFit, Sample, Scaling};
use crate::curves::{Curve, CurveBySize, ExposureCurve, Family, Polyline, SizeLaw};
use crate::error::{Result, ensure};
use crate::note::Notes;
use crate::numerics::Span;
use crate::numerics::elementary::round_significant;
use crate::numerics::statistics::{Regression, quantile, sorted};
use crate::progress::Progress;
use std::sync::Arc;

#[derive(Debug, Clone)]
pub struct SizeAnalysis {
    /// The least and the greatest sum insured.
    pub range: Span,
    pub bands: Vec<SizeBand>,
    /// G on K, G on ln K and ln G on K, at the chosen retention; `None` with fewer than three bands.
    pub regressions: Option<[Regression; 3]>,
    pub scaling: Result<Scaling>,
    pub joint: Result<JointFit>,
    /// The chosen model.
    pub curves: Result<CurveBySize>,
    /// Where the chosen model misprices the claims that it came from.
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

/// `threshold` is where the scaled curves start.
pub fn analyse_size(
    sample: &Sample,
    settings: &SizeSettings,
    threshold: f64,
    progress: &Progress,
) -> Result<SizeAnalysis> {
    let sizes = sorted(sample.observations.iter().map(|claim| claim.sum_insured));
    ensure!(
        sizes[0] > 0.0,
        "The claims come without sums insured, so the curve's dependence on size cannot be studied."
    );
    ensure!(sizes[0] < sizes[sizes.len() - 1], "Every claim has the same sum insured.");
    settings.check()?;
    let bands = bands(sample, &sizes, settings, progress)?;
    let used: Vec<(&SizeBand, &Arc<Polyline>)> = bands.iter().filter_map(|band| Some((band, band.curve()?))).collect();
    ensure!(!used.is_empty(), "Every band of sums insured is left out.");
    let regress = |x: fn(f64) -> f64, y: fn(f64) -> f64| {
        let points =
            used.iter().map(|(band, curve)| [x(band.mean_sum_insured), y(curve.retained_share(settings.retention))]);
        Regression::of(&points.collect::<Vec<_>>()).filter(|_| used.len() > 2)
    };
    let same = std::convert::identity;
    let regressions = (|| Some([regress(same, same)?, regress(f64::ln, same)?, regress(same, f64::ln)?]))();

    let kept = sample.subset(|claim| used.iter().any(|(band, _)| band.holds(claim.sum_insured)))?;
    let joint = JointFit::of(
        &kept,
        if settings.model == SizeModel::JointG { Family::Mbbefd } else { Family::SwissRe },
        progress,
    );
    progress.check()?;
    let scaling = Scaling::of(sample, &bands, settings, threshold);
    let range = Span::new(sizes[0], sizes[sizes.len() - 1]);
    let curves = match settings.model {
        SizeModel::JointC | SizeModel::JointG => joint.as_ref().map(|joint| joint.curves.clone()).map_err(Clone::clone),
        SizeModel::Scaled => scaling.as_ref().map_err(Clone::clone).and_then(|scaling| scaling.curves(&bands, range)),
        SizeModel::Bands => {
            let law = SizeLaw::Bands(
                used.iter().map(|(band, curve)| (band.edges.high.ln(), Arc::clone(curve) as Curve)).collect(),
            );
            Ok(CurveBySize { law, centre: 1.0, range })
        }
    };
    let notes = curves.as_ref().ok().and_then(|curves| misfit(&kept, curves, settings.retention)).into_iter().collect();
    Ok(SizeAnalysis { range, bands, regressions, scaling, joint, curves, notes })
}

/// Compares the share of loss above a retention, over the claims' own mix of sizes, with the observed share.
fn misfit(sample: &Sample, curves: &CurveBySize, retention: f64) -> Option<String> {
    use crate::notation::{percent, typed_percent};
    let mut above = 0.0;
    let mut all = 0.0;
    for (claim, weight) in sample.observations.iter().zip(&sample.weights).step_by(sample.claims().div_ceil(5000)) {
        let curve = curves.at(claim.sum_insured).ok()?;
        // A claim seen only above its entry stands for the smaller ones too.
        let loss = weight * curve.mean() / curve.survival(claim.entry).max(1e-3);
        above += loss * (1.0 - curve.retained_share(retention));
        all += loss;
    }
    let fitted = above / all;
    let observed = 1.0 - sample.empirical.retained_share(retention);
    (sample.claims_above(retention) >= 10 && (fitted / observed - 1.0).abs() > 0.2).then(|| {
        format!(
            "The curves by size put {} of the loss above {} of the value, against {} observed.",
            percent(fitted),
            typed_percent(retention),
            percent(observed)
        )
    })
}
