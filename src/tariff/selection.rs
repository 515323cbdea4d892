//! Which factors earn their place: drop-one tests, and stepwise selection (McCullagh and Nelder, 1989).
//!
//! Dropping q coefficients gives χ² = 2·(ℓ − ℓ without) for counts, and otherwise F = (D without − D) / (q·φ), with ℓ the
//! log-likelihood, D the deviance and φ the dispersion.

use super::{Factors, Glm, GlmSpec, Policies, Response};
use crate::choice::choice;
use crate::error::Result;
use crate::progress::Progress;
use rayon::prelude::*;
use statrs::distribution::{ChiSquared, ContinuousCDF, FisherSnedecor};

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
    Glm::fit(policies, factors, &GlmSpec { factors: used, ..spec.clone() }, &policies.rows[0], progress)
}

/// With one factor more or one fewer.
fn toggled(used: &[usize], factor: usize) -> Vec<usize> {
    (0..=used.iter().copied().fold(factor, usize::max))
        .filter(|other| used.contains(other) != (*other == factor))
        .collect()
}

pub fn drop_one(policies: &Policies, factors: &Factors, glm: &Glm, progress: &Progress) -> Result<Vec<FactorTest>> {
    progress.begin(glm.spec.factors.len());
    let test = |&factor: &usize| {
        let smaller = refit(policies, factors, &glm.spec, toggled(&glm.spec.factors, factor), progress)?;
        let freedom =
            (glm.coefficients.len() + glm.idle.levels).saturating_sub(smaller.coefficients.len() + smaller.idle.levels);
        progress.advance(1)?;
        let is_count = glm.spec.family.response() == Response::Count;
        let statistic = if is_count {
            2.0 * (glm.log_likelihood - smaller.log_likelihood)
        } else {
            (smaller.deviance - glm.deviance) / freedom as f64 / glm.dispersion
        }
        .max(0.0);
        let p_value = match is_count {
            _ if !statistic.is_finite() => None,
            true => ChiSquared::new(freedom as f64).ok().map(|law| law.sf(statistic)),
            false => FisherSnedecor::new(freedom as f64, glm.rows as f64 - glm.coefficients.len() as f64)
                .ok()
                .map(|law| law.sf(statistic)),
        };
        Ok(FactorTest { factor, freedom, statistic, p_value })
    };
    glm.spec.factors.par_iter().map(test).collect()
}

/// Among the factors of `spec`, whose Tweedie power stays as it is.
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
            .map(|factor| progress.advance(1).and_then(|()| value(toggled(&chosen, *factor))))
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
