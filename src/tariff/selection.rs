//! Which factors earn their place: drop-one tests, and stepwise selection (McCullagh and Nelder, 1989).
//!
//! Dropping q coefficients gives χ² = 2·(ℓ − ℓ without) for counts, and otherwise F = (D without − D) / (q·φ), with ℓ the
//! log-likelihood, D the deviance and φ the dispersion.

use super::{Factors, Glm, GlmSpec, Policies};
use crate::choice::choice;
use crate::error::Result;
use crate::numerics::gamma::chi_squared_tail;
use crate::progress::Progress;
use rayon::prelude::*;
use statrs::distribution::{ContinuousCDF, FisherSnedecor};

choice! {
    pub enum Criterion {
        Aic = "aic", "AIC";
        Bic = "bic", "BIC";
    }
}

choice! {
    pub enum Direction {
        Backward = "backward", "Backward";
        Forward = "forward", "Forward";
    }
}

#[derive(Debug, Clone)]
pub struct FactorTest {
    /// Whether the test is of the odds of a sure zero, and not of the mean.
    pub is_of_zeros: bool,
    pub factor: usize,
    pub freedom: usize,
    /// The likelihood ratio for counts, and F where the dispersion is estimated.
    pub statistic: f64,
    pub p_value: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Selection {
    /// The factor that was added or dropped, none at the start, and the criterion after it.
    pub steps: Vec<(Option<usize>, f64)>,
    pub chosen: Vec<usize>,
    pub converged: bool,
}

fn refit(policies: &Policies, factors: &Factors, spec: &GlmSpec, used: Vec<usize>, progress: &Progress) -> Result<Glm> {
    Glm::fit(policies, factors, &GlmSpec { factors: used, ..spec.clone() }, &spec.training_rows(policies), progress)
}

/// The factors in use, with one more or one fewer.
fn toggled(used: &[usize], factor: usize) -> Vec<usize> {
    (0..=used.iter().copied().fold(factor, usize::max))
        .filter(|other| used.contains(other) != (*other == factor))
        .collect()
}

/// Each factor of the mean that no interaction rests on, and then each of the sure zeros.
pub fn drop_one(policies: &Policies, factors: &Factors, glm: &Glm, progress: &Progress) -> Result<Vec<FactorTest>> {
    let spec = &glm.spec;
    let of_mean = spec.factors.iter().filter(|factor| factors.is_hierarchical(&toggled(&spec.factors, **factor)));
    let wanted: Vec<(usize, bool)> =
        of_mean.map(|factor| (*factor, false)).chain(spec.inflating.iter().map(|factor| (*factor, true))).collect();
    progress.begin(wanted.len());
    let test = |&(factor, is_of_zeros): &(usize, bool)| {
        let mut smaller = spec.clone();
        if is_of_zeros { &mut smaller.inflating } else { &mut smaller.factors }.retain(|other| *other != factor);
        let smaller = Glm::fit(policies, factors, &smaller, &spec.training_rows(policies), progress)?;
        progress.advance(1)?;
        Ok(FactorTest::between(glm, &smaller, factor, is_of_zeros))
    };
    wanted.par_iter().map(test).collect()
}

impl FactorTest {
    /// Only the factor's own penalty saves degrees of freedom. They are rounded up, which makes its test cautious.
    fn between(glm: &Glm, smaller: &Glm, factor: usize, is_of_zeros: bool) -> Self {
        let count = |glm: &Glm| (glm.coefficients.len() + glm.idle_levels) as f64;
        let own_penalty = glm.shrinkages.iter().filter(|each| each.factor == factor && !is_of_zeros);
        let saved: f64 = own_penalty.map(|each| each.saved).sum();
        let freedom = (count(glm) - count(smaller) - saved - 0.05).ceil().max(0.0);
        let (statistic, p_value) = if glm.spec.family.response().is_amount() {
            let statistic = ((smaller.deviance - glm.deviance) / freedom / glm.dispersion).max(0.0);
            let law = FisherSnedecor::new(freedom, (glm.rows + glm.idle_levels) as f64 - glm.freedom());
            (statistic, law.ok().filter(|_| statistic.is_finite()).map(|law| law.sf(statistic)))
        } else {
            let statistic = (2.0 * (glm.log_likelihood - smaller.log_likelihood)).max(0.0);
            (statistic, (freedom > 0.0 && statistic.is_finite()).then(|| chi_squared_tail(freedom, statistic)))
        };
        Self { is_of_zeros, factor, freedom: freedom as usize, statistic, p_value }
    }
}

/// Selects among the factors of `spec`, whose Tweedie power stays as it is.
pub fn stepwise(
    policies: &Policies,
    factors: &Factors,
    spec: &GlmSpec,
    direction: Direction,
    criterion: Criterion,
    progress: &Progress,
) -> Result<Selection> {
    let value = |used: Vec<usize>| {
        refit(policies, factors, spec, used, progress)
            .map(|glm| (if criterion == Criterion::Aic { glm.aic() } else { glm.bic() }, glm.converged))
    };
    let mut open = spec.factors.clone();
    let mut chosen = if direction == Direction::Backward { spec.factors.clone() } else { Vec::new() };
    let (mut current, mut converged) = value(chosen.clone())?;
    let mut steps = vec![(None, current)];
    loop {
        progress.begin(open.len());
        let tried: Vec<(f64, bool)> = open
            .par_iter()
            .map(|factor| {
                progress.advance(1)?;
                let used = toggled(&chosen, *factor);
                if factors.is_hierarchical(&used) { value(used) } else { Ok((f64::INFINITY, true)) }
            })
            .collect::<Result<_>>()?;
        converged &= tried.iter().all(|(_, converged)| *converged);
        let Some(best) = (0..tried.len())
            .filter(|position| tried[*position].0 < current)
            .min_by(|a, b| tried[*a].0.total_cmp(&tried[*b].0))
        else {
            return Ok(Selection { steps, chosen, converged });
        };
        current = tried[best].0;
        chosen = toggled(&chosen, open[best]);
        steps.push((Some(open.remove(best)), current));
    }
}
