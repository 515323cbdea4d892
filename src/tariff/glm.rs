//! Generalised linear models with a log link (McCullagh and Nelder, 1989).
//!
//! A response has the mean μ = exp(offset + β₀ + Σ βⱼ), summed over its row's levels, and the variance φ·V(μ) / w, for the
//! dispersion φ, the family's variance function V and the row's weight w. In the logistic model μ is the odds of a claim.

use super::column::Column;
use super::laws::{Claim, Likelihood, count_cost, dispersed_likelihood, occurrence_cost};
use super::predictor::Predictor;
use super::{Factors, Family, Policies, Response, Shrinkage, unit_deviance};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::note::Notes;
use crate::numerics::Xy;
use crate::numerics::statistics::{map_chunks, mean};
use crate::records::Role;
use nalgebra::DMatrix;
use statrs::function::logistic::logistic;

choice! {
    pub enum TweedieForm {
        Rate = "rate", "Weighted rate";
        Offset = "offset", "Cost with offset";
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct GlmSpec {
    pub family: Family,
    /// Tweedie's power, or `None` to estimate it.
    pub power: Option<f64>,
    pub form: TweedieForm,
    /// Places among the factors: of the mean, and of the sure zeros.
    pub factors: Vec<usize>,
    pub inflating: Vec<usize>,
}

/// What was observed in each row of a design. The mean of `y` is e^offset times the model's rate, and its variance is
/// divided by the weight.
#[derive(Debug, Clone, Default)]
pub struct Observations {
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
    pub offsets: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Glm {
    /// The model, with the power that was used.
    pub spec: GlmSpec,
    pub(super) predictors: [Predictor; 3],
    pub coefficients: Vec<f64>,
    /// The covariance of the coefficients if the family's variance is right.
    pub(super) covariance: Option<DMatrix<f64>>,
    /// The covariance whatever the variance is, where the rows are enough to estimate it.
    pub(super) robust_covariance: Option<DMatrix<f64>>,
    pub rows: usize,
    /// The levels without a claim that count as parameters, and their rows, which `rows` leaves out.
    pub idle_levels: usize,
    pub(super) idle_rows: usize,
    pub shrinkages: Vec<Shrinkage>,
    /// A zero-inflated model's deviance is −2 times its log-likelihood less that of a perfect Poisson fit.
    pub deviance: f64,
    /// The dispersion is Pearson's, and 1 for counts.
    pub dispersion: f64,
    pub log_likelihood: f64,
    /// The dispersion at which the likelihood is greatest.
    pub(super) likeliest_dispersion: f64,
    /// The log-likelihood at each power that was tried.
    pub profile: Vec<Xy>,
    pub converged: bool,
    pub notes: Notes,
}

impl GlmSpec {
    pub fn new(family: Family, factors: &Factors) -> Self {
        Self {
            family,
            power: None,
            form: TweedieForm::default(),
            factors: factors.used(),
            inflating: (0..factors.all.len())
                .filter(|position| factors.all[*position].inflates && family.is_inflated())
                .collect(),
        }
    }

    /// The power of the variance function. A count's is taken as Poisson's.
    pub fn variance_power(&self) -> f64 {
        match self.family.response() {
            Response::Cost => self.power.unwrap_or(1.5),
            Response::Count | Response::Occurrence => 1.0,
            Response::MeanCost => 2.0,
        }
    }

    /// A mean cost also learns from the claims on rows without exposure.
    pub fn training_rows(&self, policies: &Policies) -> Vec<u32> {
        policies.rows[0].iter().chain(policies.unexposed_for(self.family.response())).copied().collect()
    }

    /// The `rows` that the response has a value on.
    pub fn usable(&self, policies: &Policies, rows: &[u32]) -> Result<Vec<u32>> {
        let records = policies.records();
        let response = self.family.response();
        let needed = policies.response(response);
        let what = if response.is_amount() { "cost" } else { "claim count" };
        ensure!(
            !needed.is_empty(),
            "The {} model needs each policy's {what}. Choose its column, or load the claims.",
            self.family
        );
        if response == Response::Count && self.family != Family::Poisson {
            let broken = rows.iter().find(|row| needed[**row as usize].fract() != 0.0 || needed[**row as usize] > 1e6);
            ensure!(
                broken.is_none(),
                "{}: the {} model needs whole counts, of at most a million.",
                records.cell_address(*broken.unwrap_or(&0) as usize, Role::Count),
                self.family
            );
        }
        Ok(rows
            .iter()
            .copied()
            .filter(|row| {
                response != Response::MeanCost
                    || (needed[*row as usize] > 0.0 && policies.claims()[*row as usize] > 0.0)
            })
            .collect())
    }

    /// The rate with weight e is the cost with offset ln e and weight e^(p − 1), so both forms have one likelihood.
    pub fn observations(&self, policies: &Policies, rows: &[u32]) -> Observations {
        let each = |of: &(dyn Fn(usize) -> f64 + Sync)| {
            map_chunks(rows.len(), |some| rows[some].iter().map(|row| of(*row as usize)).collect::<Vec<_>>()).concat()
        };
        let response = self.family.response();
        let count = |row: usize| policies.count.get(row).copied().unwrap_or(1.0);
        if response == Response::MeanCost {
            return Observations {
                y: each(&|row| policies.cost[row] / count(row)),
                weights: each(&count),
                offsets: vec![0.0; rows.len()],
            };
        }
        let y = policies.response(response);
        let offsets = each(&|row| policies.exposure[row].ln());
        let weighted = response == Response::Cost && self.form == TweedieForm::Rate;
        Observations {
            y: each(&|row| if response == Response::Occurrence { f64::from(y[row] > 0.0) } else { y[row] }),
            weights: offsets
                .iter()
                .map(|offset| if weighted { ((self.variance_power() - 1.0) * offset).exp() } else { 1.0 })
                .collect(),
            offsets,
        }
    }
}

impl Observations {
    /// The deviance at each row's `ln_rate`.
    pub(super) fn deviance(&self, spec: &GlmSpec, ln_rate: impl Fn(usize) -> f64 + Sync) -> f64 {
        let term = |row: usize| {
            let linear = ln_rate(row) + self.offsets[row];
            match spec.family {
                Family::Logistic => 2.0 * occurrence_cost(self.y[row], linear).value,
                _ => self.weights[row] * unit_deviance(self.y[row], linear.exp(), spec.variance_power()),
            }
        };
        map_chunks(self.y.len(), |rows| rows.map(term).sum::<f64>()).iter().sum()
    }

    /// The mean of weight·y^(2−p) over the rows with a claim: about 1 for counts.
    pub(super) fn information_of_a_claim(&self, power: f64) -> f64 {
        let claims = self.y.iter().zip(&self.weights).filter(|(y, _)| **y > 0.0);
        mean(&claims.map(|(y, weight)| weight * y.powf(2.0 - power)).collect::<Vec<_>>())
    }

    /// The greatest log-likelihood at a deviance, with its dispersion.
    pub(super) fn likelihood(&self, deviance: f64, power: f64) -> Likelihood {
        let claims: Vec<Claim> = self
            .y
            .iter()
            .zip(&self.weights)
            .filter(|(y, _)| **y > 0.0)
            .map(|(&y, &weight)| Claim { y, weight })
            .collect();
        match power {
            1.0 => Likelihood {
                value: -claims
                    .iter()
                    .map(|Claim { y, .. }| count_cost(Family::Poisson, *y, [y.ln(), 0.0, 0.0]).value)
                    .sum::<f64>()
                    - deviance / 2.0,
                dispersion: 1.0,
            },
            _ => dispersed_likelihood(&claims, self.y.len(), deviance, power),
        }
    }
}

impl Glm {
    pub(super) fn linear(&self, columns: &[&Column], row: usize) -> [f64; 3] {
        self.predictors.each_ref().map(|predictor| predictor.at(&self.coefficients, columns, row))
    }

    /// The mean for one unit of exposure, or for one claim.
    pub(super) fn rate(&self, [rate, odds, _]: [f64; 3]) -> f64 {
        match self.spec.family {
            Family::Lognormal => (rate + self.dispersion / 2.0).exp(),
            family if family.is_inflated() => rate.exp() * logistic(-odds),
            _ => rate.exp(),
        }
    }

    pub fn theta(&self) -> Option<f64> {
        self.predictors[2].intercept.map(|position| self.coefficients[position].exp())
    }

    /// The probability of a sure zero at the base levels.
    pub fn zero_weight(&self) -> Option<f64> {
        self.predictors[1].intercept.map(|position| logistic(self.coefficients[position]))
    }

    /// The coefficients of the linear predictors, which θ is not one of.
    pub fn terms(&self) -> usize {
        self.coefficients.len() - usize::from(self.spec.family.has_theta())
    }

    /// The effective number of coefficients: with the levels that have no claim, and less what penalties save.
    pub(super) fn freedom(&self) -> f64 {
        (self.coefficients.len() + self.idle_levels) as f64 - self.shrinkages.iter().map(|each| each.saved).sum::<f64>()
    }

    /// The number of parameters, with the dispersion and an estimated power.
    pub fn parameters(&self) -> f64 {
        self.freedom() + f64::from(self.spec.family.response().is_amount()) + f64::from(!self.profile.is_empty())
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        ((self.rows + self.idle_rows) as f64).ln() * self.parameters() - 2.0 * self.log_likelihood
    }
}
