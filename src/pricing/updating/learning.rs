//! Learns a house curve from a book, by the EM algorithm (Dempster, Laird and Rubin, JRSS B 39, 1977).
//!
//! The usual prior, with the mean μ₀ and the covariance U, is taken apart in two. Segments differ around μ₀ with a
//! covariance B, and the accounts of one segment around its own mean μ with a covariance W. Each round takes every account's
//! posterior mean mᵢ and covariance Vᵢ under the curve so far, and then:
//!
//! - μ takes a step of Newton's method, with the slope Σ W⁻¹(mᵢ − μ) − B⁻¹(μ − μ₀) and the information
//!   H = B⁻¹ + Σ (W⁻¹ − W⁻¹·Vᵢ·W⁻¹) (Louis, JRSS B 44, 1982).
//! - W becomes the mean of Vᵢ + (mᵢ − μ)(mᵢ − μ)ᵀ, with its usual value as some more accounts.
//! - The factor by amount is fitted to the claims that the posteriors expect.
//!
//! The next account has the covariance W + H⁻¹, so a small book knows that it is small. An account counts by the chance that
//! it is of the segment at all, so that one with a wrong unit, or of another market, does not bend the curve.

use super::amount_factors::{AmountFactors, Tally};
use super::contribution::{Contribution, Expectation};
use super::house::{HouseCurve, ODDS_OF_THE_HOUSE};
use super::law::Law;
use crate::error::{Result, internal, unusable};
use crate::numerics::elementary::softplus;
use crate::progress::Progress;
use nalgebra::{Matrix4, Vector4};
use rayon::prelude::*;

/// Twice as many rounds move the errors of the trial by less than 0.02.
const ROUNDS: usize = 16;
/// The law goes first, so that the factor by amount takes only what that leaves.
const ROUNDS_OF_THE_LAW_ALONE: usize = 4;
/// The share of each unknown's usual variance that lies within a segment. It was set on the trial; see docs/validation.md.
const SHARES_WITHIN: [f64; 4] = [0.4, 0.4, 0.4, 0.5];
/// The usual W counts as this many accounts, or as this share of a large book, which keeps W wider than the table's steps.
const USUAL_ACCOUNTS: f64 = 3.0;
const USUAL_SHARE: f64 = 0.1;
/// The standard deviation of ln q for an account whose loss ratio or profile is altogether wrong, and the chance of that.
const STRAY_LEVEL_DEVIATION: f64 = 2.0;
const STRAY_CHANCE: f64 = 0.1;
/// The eigenvalues of a matrix of four rows settle in a dozen sweeps.
const MOST_SWEEPS: usize = 400;

/// An account, with the logarithm of its listing's chance if it is not of the segment.
struct Member<'a> {
    account: &'a Contribution,
    ln_evidence_apart: f64,
    /// The chance, by the usual prior, that its level is not altogether wrong.
    chance_of_sound_level: f64,
}

struct Posterior {
    first_octave: i16,
    /// The chance that the account is of the segment.
    weight: f64,
    found: Expectation,
}

/// What is believed of a segment.
#[derive(Clone, Copy)]
struct Estimate {
    mean: Vector4<f64>,
    /// The H⁻¹ and the W of the formulas.
    doubt: Matrix4<f64>,
    within: Matrix4<f64>,
}

impl HouseCurve {
    /// The accounts are of one kind, and there is at least one.
    pub fn learnt_from(accounts: &[&Contribution], progress: &Progress) -> Result<Self> {
        let usual = Law::usual(accounts.first().ok_or_else(|| unusable!("There is no account to learn from."))?.kind);
        let members = accounts.iter().map(|account| Member::of(account, usual)).collect::<Result<Vec<_>>>()?;
        let before = Estimate::before(usual);
        let (mut estimate, mut by_amount) = (before, AmountFactors::default());
        for round in 0..ROUNDS {
            progress.check()?;
            let is_settled = round >= ROUNDS_OF_THE_LAW_ALONE;
            let law = estimate.law(estimate.within).factored()?;
            let found: Vec<Option<Expectation>> =
                members.par_iter().map(|member| member.account.expectation(&law, &by_amount)).collect();
            // Until the law has found the segment, every account would look like a stranger to it. So at first only a wrong
            // level counts against one.
            let weigh = |(member, found): (&Member, Option<Expectation>)| Some(member.weigh(found?, is_settled));
            let posteriors: Vec<Posterior> = members.iter().zip(found).filter_map(weigh).collect();
            estimate =
                estimate.next(&posteriors, &before).ok_or_else(|| internal!("The house curve does not settle."))?;
            if is_settled {
                by_amount = next_factors(&posteriors);
            }
        }
        Ok(Self { accounts: accounts.len(), law: estimate.law(estimate.within + estimate.doubt), by_amount })
    }
}

impl<'a> Member<'a> {
    fn of(account: &'a Contribution, usual: Law) -> Result<Self> {
        let mut stray = usual;
        stray.covariance[3][3] = STRAY_LEVEL_DEVIATION.powi(2);
        let ln_evidence = |law: Law, chance: f64| -> Result<f64> {
            let found = account.expectation(&law.factored()?, &AmountFactors::default());
            Ok(found.map_or(f64::MIN, |found| found.ln_evidence + chance.ln()))
        };
        let [one, other] = [ln_evidence(usual, 1.0 - STRAY_CHANCE)?, ln_evidence(stray, STRAY_CHANCE)?];
        let ln_evidence_apart = one.max(other) + softplus(-(one - other).abs());
        Ok(Self { account, ln_evidence_apart, chance_of_sound_level: (one - ln_evidence_apart).exp() })
    }

    fn weigh(&self, found: Expectation, may_be_apart: bool) -> Posterior {
        let odds_against = (self.ln_evidence_apart - found.ln_evidence).min(100.0).exp() / ODDS_OF_THE_HOUSE;
        let weight = if may_be_apart { (1.0 + odds_against).recip() } else { self.chance_of_sound_level };
        Posterior { first_octave: self.account.first_octave, weight, found }
    }
}

impl Posterior {
    fn mean(&self) -> Vector4<f64> {
        self.found.mean.into()
    }

    fn covariance(&self) -> Matrix4<f64> {
        Matrix4::from(self.found.products) - self.mean() * self.mean().transpose()
    }
}

impl Estimate {
    fn before(usual: Law) -> Self {
        let whole = Matrix4::from(usual.covariance);
        let within = Matrix4::from_diagonal(&whole.diagonal().component_mul(&Vector4::from(SHARES_WITHIN)));
        Self { mean: usual.mean.into(), doubt: whole - within, within }
    }

    fn law(&self, covariance: Matrix4<f64>) -> Law {
        Law { mean: self.mean.into(), covariance: covariance.symmetric_part().into() }
    }

    fn next(&self, posteriors: &[Posterior], before: &Self) -> Option<Self> {
        let (precision, between) = (self.within.try_inverse()?, before.doubt.try_inverse()?);
        let mut slope = between * (before.mean - self.mean);
        let mut information = Matrix4::zeros();
        let mut accounts = USUAL_ACCOUNTS.max(USUAL_SHARE * posteriors.len() as f64);
        let mut scatter = accounts * before.within;
        for own in posteriors {
            let gap = own.mean() - self.mean;
            slope += own.weight * precision * gap;
            information += own.weight * (precision - precision * own.covariance() * precision);
            scatter += own.weight * (own.covariance() + gap * gap.transpose());
            accounts += own.weight;
        }
        // A posterior that is wider than its prior, in some direction, says nothing there.
        let mut axes = information.symmetric_part().try_symmetric_eigen(f64::EPSILON, MOST_SWEEPS)?;
        axes.eigenvalues.apply(|value| *value = value.max(0.0));
        let doubt = (between + axes.recompose()).try_inverse()?;
        let step = doubt * slope;
        // The posteriors tell only of the law's neighbourhood, so no step goes beyond two standard deviations.
        let length = step.dot(&(precision * step)).sqrt();
        Some(Self { mean: self.mean + step / (length / 2.0).max(1.0), doubt, within: scatter / accounts })
    }
}

fn next_factors(posteriors: &[Posterior]) -> AmountFactors {
    let Some(first_octave) = posteriors.iter().map(|own| own.first_octave).min() else {
        return AmountFactors::default();
    };
    let mut tallies = Vec::new();
    for own in posteriors {
        let start = (own.first_octave - first_octave) as usize;
        tallies.resize(tallies.len().max(start + own.found.tallies.len()), Tally::default());
        for (sum, tally) in tallies[start..].iter_mut().zip(&own.found.tallies) {
            sum.actual += own.weight * tally.actual;
            sum.expected += own.weight * tally.expected;
        }
    }
    AmountFactors::fitted(first_octave, &tallies)
}
