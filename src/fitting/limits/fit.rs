//! Fits by maximum likelihood, with bands by the delta method, and the recommendation by Akaike's criterion.
//!
//! Riebesell's rule has no small claims. So on claims from the ground up it has no likelihood, and is laid through the
//! empirical factor from the base limit to ten times that, with an error by the jackknife.

use super::likelihood::Likelihood;
use super::survivors::Amount;
use super::{AmountSample, LimitFamily, Survivors};
use crate::choice::Choice;
use crate::curves::LimitLaw;
use crate::error::{Result, ensure, unusable};
use crate::fitting::{Interval, JointFit};
use crate::notation::trimmed;
use crate::numerics::linear::principal_axes;
use crate::numerics::random::stream;
use crate::numerics::search::nelder_mead;
use crate::progress::Progress;
use nalgebra::{DMatrix, Dyn, SymmetricEigen};
use rand::seq::SliceRandom;
use rayon::prelude::*;

const MOST_EXPONENTIALS: usize = 5;
/// A search that has collapsed is started again so often.
const SEARCHES: usize = 3;
/// No free parameter strays further from its start. One that gets there is not fixed by the claims.
const FARTHEST: f64 = 15.0;
/// Less information than this in any direction means a standard error above 3, on a logarithmic scale.
const LEAST_INFORMATION: f64 = 0.11;
/// With less than this, the likelihood is flat within the error of its differences.
const NO_INFORMATION: f64 = 1e-3;
const DIFFERENCE_STEP: f64 = 1e-3;
const JACKKNIFE_GROUPS: usize = 20;

#[derive(Debug, Clone, PartialEq)]
pub struct LimitFit {
    pub family: LimitFamily,
    pub law: LimitLaw,
    /// Moved by [`JointFit::NUDGE`] standard errors in each independent direction. Empty at the edge of its family.
    pub nudged: Vec<LimitLaw>,
    /// Whether the claims fix its parameters, and so the curve from the ground up.
    pub is_fixed: bool,
    pub parameters: usize,
    pub log_likelihood: Option<f64>,
    /// Kolmogorov's, from the empirical curve.
    pub distance: Option<f64>,
}

impl LimitFit {
    pub fn aic(&self) -> Option<f64> {
        Some(2.0 * (self.parameters as f64 - self.log_likelihood?))
    }

    /// The confidence interval of any positive figure of the curve.
    pub fn interval(&self, level: f64, figure: impl Fn(&LimitLaw) -> f64) -> Option<Interval> {
        let value = figure(&self.law);
        let variance: f64 = self.nudged.iter().map(|law| ((figure(law) - value) / JointFit::NUDGE).powi(2)).sum();
        (!self.nudged.is_empty()).then(|| Interval::around_amount(value, variance.sqrt(), level))
    }
}

/// Each family's fit, or why there is none.
#[derive(Debug)]
pub struct LimitFits {
    pub all: Vec<(LimitFamily, Result<LimitFit>)>,
    is_listing: bool,
}

impl LimitFits {
    pub fn of(sample: &AmountSample, progress: &Progress) -> Result<Self> {
        let fitter = Fitter { sample, likelihood: Likelihood::of(&sample.amounts), progress };
        let fits = LimitFamily::ALL.par_iter().map(|family| (*family, fitter.fit(*family))).collect();
        progress.check().map(|()| Self { all: fits, is_listing: sample.is_listing() })
    }

    pub fn found(&self) -> impl Iterator<Item = &LimitFit> {
        self.all.iter().filter_map(|(_, fit)| fit.as_ref().ok())
    }

    /// `None` stands for the recommended one: that with the least AIC, of those that the claims fix. A listing fixes
    /// only the tail, so there all compete.
    pub fn get(&self, family: Option<LimitFamily>) -> Result<&LimitFit> {
        if let Some((_, fit)) = self.all.iter().find(|(fitted, _)| Some(*fitted) == family) {
            return fit.as_ref().map_err(Clone::clone);
        }
        let fixed =
            self.found().filter(|fit| fit.is_fixed || self.is_listing).filter_map(|fit| Some((fit.aic()?, fit)));
        fixed
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, fit)| fit)
            .ok_or_else(|| unusable!("The claims do not fix the parameters of any curve."))
    }
}

struct Fitter<'a> {
    sample: &'a AmountSample,
    likelihood: Likelihood,
    progress: &'a Progress,
}

impl Fitter<'_> {
    fn fit(&self, family: LimitFamily) -> Result<LimitFit> {
        let middle = self.sample.quantile(0.5).ln();
        match family {
            LimitFamily::Lognormal => self.maximise(family, &[middle, 0.4]),
            LimitFamily::Pareto => self.maximise(family, &[0.4, middle]),
            LimitFamily::MixedExponential => self.mixture(),
            LimitFamily::Riebesell
                if self.sample.is_listing() && self.sample.amounts.iter().all(|amount| amount.entry > 0.0) =>
            {
                self.riebesell_of_listing()
            }
            LimitFamily::Riebesell => self.riebesell_through_factor(),
        }
    }

    /// Takes one more exponential for as long as that lowers the AIC, and the claims fix it.
    fn mixture(&self) -> Result<LimitFit> {
        let [low, high] = [0.3, 0.995].map(|share| self.sample.quantile(share).ln());
        let of = |count: usize| {
            let means =
                (0..count).map(|part| high - (high - low) * (count - 1 - part) as f64 / (count - 1).max(1) as f64);
            let start: Vec<f64> = means.chain((1..count).map(|part| -(part as f64))).collect();
            self.maximise(LimitFamily::MixedExponential, &start)
        };
        let mut best = of(1)?;
        for count in 2..=MOST_EXPONENTIALS {
            self.progress.check()?;
            match of(count) {
                Ok(next) if next.aic() < best.aic() && next.is_fixed => best = next,
                _ => break,
            }
        }
        Ok(best)
    }

    fn riebesell_of_listing(&self) -> Result<LimitFit> {
        let ended = (self.sample.claims() - self.sample.censored()) as f64;
        let alpha = ended / self.sample.amounts.iter().map(|amount| (amount.size / amount.entry).ln()).sum::<f64>();
        ensure!(
            alpha < 1.0,
            "The claims thin out too fast for Riebesell's rule: their Pareto α is {}, and it needs one below 1.",
            trimmed(alpha, 3)
        );
        Ok(self.at(LimitFamily::Riebesell, &[alpha.ln()]))
    }

    fn riebesell_through_factor(&self) -> Result<LimitFit> {
        let base = self.sample.usual_base();
        let z_of = |survivors: &Survivors| {
            (survivors.limited_mean(10.0 * base) / survivors.limited_mean(base)).log10().exp2() - 1.0
        };
        let z = z_of(&self.sample.survivors);
        let groups = JACKKNIFE_GROUPS.min(self.sample.claims());
        let mut group_of: Vec<usize> = (0..self.sample.claims()).map(|rank| rank % groups).collect();
        group_of.shuffle(&mut stream(1, 0));
        let without = |group: usize| {
            let kept = self.sample.amounts.iter().enumerate().filter(|(rank, _)| group_of[*rank] != group);
            let kept: Vec<Amount> = kept.map(|(_, amount)| *amount).collect();
            (z_of(&Survivors::of(&kept)) - z).powi(2)
        };
        let error = ((0..groups).map(without).sum::<f64>() * (groups - 1) as f64 / groups as f64).sqrt();
        let law = LimitLaw::Riebesell { z };
        law.check()?;
        let nudged = vec![LimitLaw::Riebesell { z: z + JointFit::NUDGE * error }];
        Ok(LimitFit {
            family: LimitFamily::Riebesell,
            law,
            nudged,
            is_fixed: true,
            parameters: 1,
            log_likelihood: None,
            distance: None,
        })
    }

    fn maximise(&self, family: LimitFamily, start: &[f64]) -> Result<LimitFit> {
        let cost = |free: &[f64]| {
            let law = family.law(free);
            let is_near = free.iter().zip(start).all(|(value, start)| (value - start).abs() < FARTHEST);
            (is_near && law.check().is_ok())
                .then(|| -self.likelihood.at(&law))
                .filter(|cost| cost.is_finite())
                .unwrap_or(f64::MAX)
        };
        let best = (0..SEARCHES).fold(start.to_vec(), |from, _| nelder_mead(&cost, &from, 0.5, 1e-9).0);
        ensure!(cost(&best) < f64::MAX, "No {} fits these claims.", family.label().to_lowercase());
        Ok(self.at(family, &best))
    }

    fn at(&self, family: LimitFamily, free: &[f64]) -> LimitFit {
        let law = family.law(free);
        let axes = self
            .information(family, free)
            .and_then(principal_axes)
            .filter(|axes| axes.eigenvalues.min() > NO_INFORMATION);
        let along = |axes: &SymmetricEigen<f64, Dyn>, axis: usize| {
            let step = JointFit::NUDGE / axes.eigenvalues[axis].sqrt();
            family.law(
                &free
                    .iter()
                    .zip(axes.eigenvectors.column(axis).iter())
                    .map(|(value, part)| value + step * part)
                    .collect::<Vec<_>>(),
            )
        };
        LimitFit {
            family,
            nudged: axes.iter().flat_map(|axes| (0..free.len()).map(|axis| along(axes, axis))).collect(),
            is_fixed: axes.is_some_and(|axes| axes.eigenvalues.min() > LEAST_INFORMATION),
            parameters: free.len(),
            log_likelihood: Some(self.likelihood.at(&law)),
            distance: Some(self.sample.survivors.distance(&law)),
            law,
        }
    }

    /// The observed information, by central differences.
    fn information(&self, family: LimitFamily, free: &[f64]) -> Option<DMatrix<f64>> {
        let curvature = |row: usize, column: usize| {
            let corner = |down: f64, across: f64| {
                let mut moved = free.to_vec();
                moved[row] += down * DIFFERENCE_STEP;
                moved[column] += across * DIFFERENCE_STEP;
                down * across * self.likelihood.at(&family.law(&moved))
            };
            -(corner(1.0, 1.0) + corner(1.0, -1.0) + corner(-1.0, 1.0) + corner(-1.0, -1.0))
                / (2.0 * DIFFERENCE_STEP).powi(2)
        };
        Some(DMatrix::from_fn(free.len(), free.len(), curvature))
            .filter(|matrix| matrix.iter().all(|cell| cell.is_finite()))
    }
}
