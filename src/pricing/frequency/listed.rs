//! The sizes of a listing's claims as they were reported, with the Pareto that they follow.
//!
//! By maximum likelihood, α = n / Σ ln(x / t) over the n claims from the threshold t on. Its standard error is α / √n.

use super::{Severity, SeverityFamily};
use crate::error::{Result, ensure};
use crate::numerics::statistics::sorted;
use crate::progress::Progress;
use crate::records::{Records, ReportingThreshold, Role};

/// No α is given for fewer claims.
const LEAST_CLAIMS: usize = 5;

#[derive(Debug, Clone, Copy)]
pub struct ListedPareto {
    pub severity: Severity,
    pub alpha: f64,
    pub standard_error: f64,
}

#[derive(Debug)]
pub struct ListedSizes {
    /// The claims from the highest reporting threshold on, the smallest first.
    pub amounts: Vec<f64>,
    pub pareto: Option<ListedPareto>,
}

impl ListedSizes {
    pub fn of(claims: &Records, threshold: &ReportingThreshold, progress: &Progress) -> Result<Self> {
        ensure!(
            claims.has(Role::Loss),
            "{} has no column recognised as loss, and burning cost needs amounts.",
            claims.file
        );
        let least = threshold.highest();
        let amounts = sorted(claims.numbers(Role::Loss).filter(|loss| *loss > 0.0 && *loss >= least));
        let min = if least > 0.0 { least } else { amounts.first().copied().unwrap_or(0.0) };
        let fit =
            (amounts.len() >= LEAST_CLAIMS).then(|| Severity::fit(SeverityFamily::Pareto, &amounts, min, progress));
        let pareto = fit.and_then(Result::ok).map(|fit| {
            let alpha = fit.severity.parameters[0];
            ListedPareto { severity: fit.severity, alpha, standard_error: alpha / (amounts.len() as f64).sqrt() }
        });
        Ok(Self { amounts, pareto })
    }
}
