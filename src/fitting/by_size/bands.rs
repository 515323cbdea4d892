//! Bands of sums insured, each with the empirical curve of its claims.

use crate::choice::choice;
use crate::curves::Polyline;
use crate::error::{Result, ensure};
use crate::fitting::Sample;
use crate::notation::compact;
use crate::numerics::Span;
use crate::numerics::elementary::{geometrically, round_significant};
use crate::numerics::statistics::{quantile, sorted};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::sync::Arc;

choice! {
    pub enum Banding {
        EqualCounts = "equal-counts", "Equal counts";
        LogSpaced = "log-spaced", "Log-spaced";
        Edges = "edges", "My edges";
    }
}

choice! {
    /// What gives a risk the curve for its size.
    pub enum SizeModel {
        Best = "best", "Best on held-out claims";
        Local = "local", "Claims of like size";
        JointC = "c", "c linear in log size";
        JointG = "g", "ln g linear in log size";
        Scaled = "scaled", "Scaled reference curve";
        Bands = "bands", "Each band's own claims";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SizeSettings {
    pub model: SizeModel,
    /// Whether the claims of like size give the joint and the scaled curves their part below the threshold. If not, the
    /// joint models are fitted from 0, and the scaled one takes that part from the band that a risk lies in.
    pub has_local_body: bool,
    pub banding: Banding,
    pub bands: usize,
    pub edges: Vec<f64>,
    /// Bands to leave out, counted from 0.
    pub excluded: BTreeSet<usize>,
    /// Where Saunier's regressions read each band's curve.
    pub retention: f64,
    /// The band whose curve is scaled, counted from 0.
    pub reference: usize,
    /// Scale the Pareto that is fitted to that band above the threshold, in place of its claims.
    pub pareto_reference: bool,
    /// Whether the scaling's exponent is estimated, or 1.
    pub free_exponent: bool,
}

impl SizeSettings {
    pub fn check(&self) -> Result<()> {
        ensure!(
            (1..=20).contains(&self.bands) && self.edges.len() < 20,
            "There can be from 1 to 20 bands of sums insured."
        );
        ensure!(self.retention > 0.0 && self.retention < 1.0, "The regressions need a retention between 0% and 100%.");
        Ok(())
    }
}

impl Default for SizeSettings {
    fn default() -> Self {
        let (model, banding, edges, excluded) = Default::default();
        Self {
            model,
            has_local_body: true,
            banding,
            bands: 5,
            edges,
            excluded,
            retention: 0.1,
            reference: 0,
            pareto_reference: false,
            free_exponent: false,
        }
    }
}

#[derive(Debug, Clone)]
pub struct SizeBand {
    /// It holds the sums insured above the first edge, up to the second.
    pub edges: Span,
    pub claims: usize,
    pub mean_sum_insured: f64,
    /// `None` for a band without claims.
    pub empirical: Option<Arc<Polyline>>,
    pub excluded: bool,
}

impl SizeBand {
    pub fn all_of(sample: &Sample, settings: &SizeSettings, progress: &Progress) -> Result<Vec<Self>> {
        let sizes = sorted(sample.observations.iter().map(|claim| claim.sum_insured));
        ensure!(
            sizes[0] > 0.0,
            "The claims come without sums insured, so the curve's dependence on size cannot be studied."
        );
        ensure!(sizes[0] < sizes[sizes.len() - 1], "Every claim has the same sum insured.");
        settings.check()?;
        bands(sample, &sizes, settings, progress)
    }

    pub fn name(&self) -> String {
        Self::name_of(self.edges)
    }

    pub fn name_of(edges: Span) -> String {
        match edges {
            Span { low: 0.0, high: f64::INFINITY } => "All sizes".into(),
            Span { low: 0.0, high } => format!("Up to {}", compact(high)),
            Span { low, high: f64::INFINITY } => format!("Above {}", compact(low)),
            Span { low, high } => format!("{} to {}", compact(low), compact(high)),
        }
    }

    pub fn holds(&self, sum_insured: f64) -> bool {
        sum_insured > self.edges.low && sum_insured <= self.edges.high
    }

    /// The weights of a sample's claims, with 0 for those of other bands.
    pub(super) fn weights_inside(&self, sample: &Sample, weights: &[f64]) -> Vec<f64> {
        let claims = sample.observations.iter().zip(weights);
        claims.map(|(claim, weight)| if self.holds(claim.sum_insured) { *weight } else { 0.0 }).collect()
    }

    /// The band with its curve from other weights of the claims.
    pub(super) fn reweighted(&self, sample: &Sample, weights: &[f64]) -> Self {
        let curve = |_| Arc::new(sample.product_limit(&self.weights_inside(sample, weights)).curve());
        Self { empirical: self.curve().map(curve), ..*self }
    }

    /// The curve of a band that counts.
    pub fn curve(&self) -> Option<&Arc<Polyline>> {
        self.empirical.as_ref().filter(|_| !self.excluded)
    }
}

fn edges(sizes: &[f64], settings: &SizeSettings) -> Vec<f64> {
    let count = settings.bands;
    let range = Span::new(sizes[0], sizes[sizes.len() - 1]);
    let mut inner = sorted(match settings.banding {
        Banding::EqualCounts => {
            (1..count).map(|k| round_significant(quantile(sizes, k as f64 / count as f64), 3)).collect()
        }
        Banding::LogSpaced => geometrically(range.low, range.high, count + 1)
            .take(count)
            .skip(1)
            .map(|edge| round_significant(edge, 2))
            .collect(),
        Banding::Edges => settings.edges.clone(),
    });
    inner.retain(|edge| *edge > 0.0);
    inner.dedup();
    [vec![0.0], inner, vec![f64::INFINITY]].concat()
}

/// `sizes` are the sums insured, sorted.
fn bands(sample: &Sample, sizes: &[f64], settings: &SizeSettings, progress: &Progress) -> Result<Vec<SizeBand>> {
    let mut bands = Vec::new();
    for (index, edge) in edges(sizes, settings).windows(2).enumerate() {
        progress.check()?;
        let inside =
            &sizes[sizes.partition_point(|size| *size <= edge[0])..sizes.partition_point(|size| *size <= edge[1])];
        bands.push(SizeBand {
            edges: Span::new(edge[0], edge[1]),
            claims: inside.len(),
            mean_sum_insured: crate::numerics::statistics::mean(inside),
            empirical: sample
                .subset(|claim| claim.sum_insured > edge[0] && claim.sum_insured <= edge[1])
                .ok()
                .map(|band| band.empirical),
            excluded: settings.excluded.contains(&index),
        });
    }
    Ok(bands)
}
