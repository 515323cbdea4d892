//! The sizes of a listing's claims as they were reported, with the Pareto that the large ones follow.
//!
//! By maximum likelihood, α = n / Σ ln(x / t) over the n claims from t on. Its standard error is α / √n. The Pareto
//! starts at the reporting threshold if it fits from there. Otherwise it starts where Kolmogorov's distance to the
//! claims is least (Clauset, Shalizi and Newman, SIAM Review 51, 2009), as small claims are never Pareto.

use super::model::LEAST_CLAIMS;
use super::{Severity, SeverityFamily};
use crate::error::{Result, ensure};
use crate::numerics::elementary::{geometrically, round_significant};
use crate::numerics::statistics::{largest_gap_from_uniform, sorted};
use crate::progress::Progress;
use crate::records::{Records, ReportingThreshold, Role};

/// A fitted Pareto is refused at the 1% level where √n times Kolmogorov's distance exceeds this (Stephens, 1974).
const MOST_SCALED_GAP: f64 = 1.308;
/// So many starts are tried, each with at least so many claims above it.
const STARTS: usize = 30;
const LEAST_ABOVE_A_START: usize = 20;
/// Of more claims than this above a start, the generalised Pareto is fitted to as many at even steps.
const MOST_FOR_A_SHAPE: usize = 3000;

#[derive(Debug, Clone, Copy)]
pub struct ListedPareto {
    pub severity: Severity,
    pub alpha: f64,
    pub standard_error: f64,
    /// The number of claims that it is fitted to.
    pub claims: usize,
}

/// The generalised Pareto's ξ above one start. A Pareto has ξ = 1 / α.
#[derive(Debug, Clone, Copy)]
pub struct ShapePoint {
    pub start: f64,
    pub shape: f64,
    /// It is (1 + ξ) / √n (Smith, Annals of Statistics 15, 1987).
    pub standard_error: f64,
}

#[derive(Debug)]
pub struct ListedSizes {
    /// The claims from the highest reporting threshold on, the smallest first.
    pub amounts: Vec<f64>,
    /// Where the Pareto starts, unless the user says otherwise.
    pub usual_start: f64,
}

impl ListedSizes {
    /// Of the rows that `takes` accepts.
    pub fn of(
        claims: &Records,
        takes: impl Fn(usize) -> bool,
        threshold: &ReportingThreshold,
        progress: &Progress,
    ) -> Result<Self> {
        ensure!(
            claims.has(Role::Loss),
            "{} has no column recognised as loss, and burning cost needs amounts.",
            claims.file
        );
        let least = threshold.highest();
        let losses = (0..claims.len()).filter(|row| takes(*row)).filter_map(|row| claims.number(Role::Loss, row));
        let amounts = sorted(losses.filter(|loss| *loss > 0.0 && *loss >= least));
        let usual_start = if least > 0.0 { least } else { amounts.first().copied().unwrap_or(0.0) };
        let mut sizes = Self { amounts, usual_start };
        if sizes.gap(usual_start).is_some_and(|gap| gap * (sizes.amounts.len() as f64).sqrt() > MOST_SCALED_GAP) {
            let gaps = sizes.starts().filter_map(|start| Some((start, progress.check().ok().and(sizes.gap(start))?)));
            sizes.usual_start = gaps.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(usual_start, |(start, _)| start);
        }
        progress.check().map(|()| sizes)
    }

    /// The claims from an amount on.
    pub fn reaching(&self, start: f64) -> &[f64] {
        &self.amounts[self.amounts.partition_point(|amount| *amount < start)..]
    }

    /// Rising round amounts, from the least claim on.
    fn starts(&self) -> impl Iterator<Item = f64> {
        let count = self.amounts.len();
        let ranks = geometrically(count as f64, LEAST_ABOVE_A_START as f64, STARTS);
        let at_rank =
            |rank: f64| round_significant(self.amounts[count - rank.round() as usize], 2).max(self.amounts[0]);
        let mut starts: Vec<f64> = ranks.filter(|_| count > LEAST_ABOVE_A_START).map(at_rank).collect();
        starts.dedup();
        starts.into_iter()
    }

    /// The Pareto from an amount on, if enough claims exceed it.
    pub fn pareto(&self, start: f64) -> Option<ListedPareto> {
        let claims = self.reaching(start);
        let count = claims.len() as f64;
        let alpha = count / claims.iter().map(|amount| (amount / start).ln()).sum::<f64>();
        (claims.len() >= LEAST_CLAIMS && alpha.is_finite() && alpha > 0.0).then(|| ListedPareto {
            severity: Severity::pareto(alpha, start),
            alpha,
            standard_error: alpha / count.sqrt(),
            claims: claims.len(),
        })
    }

    /// Kolmogorov's distance between the claims from an amount on and their Pareto.
    fn gap(&self, start: f64) -> Option<f64> {
        let law = self.pareto(start)?.severity;
        Some(largest_gap_from_uniform(
            &self.reaching(start).iter().map(|amount| 1.0 - law.survival(*amount)).collect::<Vec<_>>(),
        ))
    }

    /// How the generalised Pareto's shape follows its start.
    pub fn shapes(&self, progress: &Progress) -> Result<Vec<ShapePoint>> {
        let at = |start: f64| {
            let above = self.reaching(start.next_up());
            let stride = above.len().div_ceil(MOST_FOR_A_SHAPE);
            let claims: Vec<f64> = above.iter().copied().skip(stride / 2).step_by(stride).collect();
            let fit = Severity::fit(SeverityFamily::GeneralisedPareto, &claims, start, progress).ok()?;
            let shape = fit.severity.parameters[0];
            fit.converged.then(|| ShapePoint {
                start,
                shape,
                standard_error: (1.0 + shape).max(0.5) / (claims.len() as f64).sqrt(),
            })
        };
        let has_claims = |start: &f64| self.reaching(start.next_up()).len() >= LEAST_CLAIMS;
        let shapes = self.starts().filter(has_claims).filter_map(at).collect();
        progress.check().map(|()| shapes)
    }
}
