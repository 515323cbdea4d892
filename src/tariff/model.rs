//! A fitted tariff: one GLM, a count model times a cost model, or boosted trees.

use super::column::Column;
use super::factor::Scale;
use super::predictor::Term;
use super::{Boosted, Factors, Glm, GlmSpec, Level, Policies, Response};
use crate::notation::{fixed, percent, rough_percent};
use crate::note::{Cure, Note, Notes};
use crate::numerics::Span;
use crate::numerics::elementary::two_sided_z;
use nalgebra::DMatrix;
use rayon::prelude::*;
use std::sync::Arc;

/// A smaller one is shown, but gets no note.
const NOTABLE_IMBALANCE: f64 = 0.005;
/// The robust error of a level with fewer claims is too small more often than not, so it may only widen an interval.
const LEAST_CLAIMS_OF_A_ROBUST_LEVEL: usize = 10;

#[derive(Debug, Clone)]
pub struct Tariff {
    pub policies: Arc<Policies>,
    pub factors: Arc<Factors>,
    /// Their rates are multiplied. Boosted trees stand alone.
    pub glms: Vec<Arc<Glm>>,
    pub boosted: Option<Arc<Boosted>>,
    /// The fitted rate of each row of the policy file, before the load and the balance. For occurrence the rates are
    /// odds.
    pub rates: Vec<f64>,
    /// What was observed over what the rates predict, on all rows.
    pub balance: f64,
    pub notes: Notes,
    /// A product's mean cost is of the claims on rows with a cost. This is their share of the counted claims.
    costed: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Relativity {
    pub value: f64,
    /// The standard error of its logarithm, unless it is not estimated. It is robust where the data allow that.
    pub error: Option<f64>,
    /// That error if the family's variance is right.
    pub model_error: Option<f64>,
}

/// One row's cost or count.
pub struct Observed {
    pub amount: f64,
    /// What the rate applies to: for a mean cost, the claims.
    pub exposure: f64,
}

/// One level less another, plus the slope times a standardised number.
#[derive(Clone, Copy)]
struct Contrast {
    level: Option<usize>,
    against: Option<usize>,
    number: f64,
}

impl Contrast {
    /// The contrast's levels, each with its sign.
    fn levels(self) -> impl Iterator<Item = (usize, f64)> {
        self.level.map(|level| (level, 1.0)).into_iter().chain(self.against.map(|level| (level, -1.0)))
    }

    /// Each coefficient's position with its weight.
    fn weights(self, term: &Term) -> Vec<(usize, f64)> {
        let of_levels = self.levels().filter_map(|(level, sign)| Some((term.levels[level]?, sign)));
        of_levels.chain(term.slope.map(|(position, _)| (position, self.number))).collect()
    }
}

impl Relativity {
    /// The 95% confidence interval.
    pub fn interval(self) -> Option<Span> {
        let half_width = two_sided_z(0.95) * self.error?;
        Some(Span::new(self.value * (-half_width).exp(), self.value * half_width.exp()))
    }

    /// Wald's test that it is 1.
    pub fn p_value(self) -> Option<f64> {
        self.error.map(|error| statrs::function::erf::erfc(self.value.ln().abs() / error / std::f64::consts::SQRT_2))
    }
}

impl Tariff {
    pub fn new(
        policies: Arc<Policies>,
        factors: Arc<Factors>,
        glms: Vec<Arc<Glm>>,
        boosted: Option<Arc<Boosted>>,
    ) -> Self {
        let notes =
            glms.iter().flat_map(|glm| &glm.notes).chain(&factors.notes).chain(&policies.notes).cloned().collect();
        let mut tariff = Self { policies, factors, glms, boosted, rates: Vec::new(), balance: 1.0, notes, costed: 1.0 };
        if tariff.glms.len() > 1 {
            let Policies { rows, count, cost, .. } = &*tariff.policies;
            let claims = |least: f64| {
                rows[0].iter().filter(|row| cost[**row as usize] > least).map(|row| count[*row as usize]).sum::<f64>()
            };
            tariff.costed = claims(0.0) / claims(-1.0);
            tariff.notes.extend((tariff.costed < 1.0).then(|| {
                format!(
                    "{} of the claims cost nothing, so count × cost is scaled down by as much.",
                    percent(1.0 - tariff.costed)
                )
            }));
        }
        tariff.rates = tariff.rates_of(&tariff.factors.columns(), tariff.policies.exposure.len());
        tariff.find_balance();
        tariff.notes.extend(
            tariff
                .boosted
                .as_ref()
                .filter(|boosted| boosted.trees() == 0)
                .map(|_| "No tree improved on a flat rate for the policies set aside."),
        );
        tariff
    }

    /// Odds cannot be balanced by a factor, and their fit is balanced already.
    fn find_balance(&mut self) {
        if self.response() == Response::Occurrence {
            return;
        }
        let policies = &self.policies;
        let rows = [&policies.rows[0], &policies.rows[1], policies.unexposed_for(self.response())].concat();
        let predicted = Some(self.predicted_over_observed(&rows)).filter(|share| share.is_normal()).unwrap_or(1.0);
        self.balance = predicted.recip();
        self.notes.extend(((predicted - 1.0).abs() > NOTABLE_IMBALANCE).then(|| {
            Note::done(format!(
                "As fitted, the model predicts {} of what was observed. Its rating table and prices are multiplied by \
                 {} to balance.",
                percent(predicted),
                fixed(self.balance, 3)
            ))
        }));
    }

    pub(super) fn rates_of(&self, columns: &[&Column], rows: usize) -> Vec<f64> {
        let rate = |row: usize| {
            self.glms
                .iter()
                .map(|glm| glm.rate(glm.linear(columns, row)))
                .chain(self.boosted.iter().map(|boosted| boosted.rate(columns, row)))
                .product::<f64>()
                * self.costed
        };
        (0..rows).into_par_iter().with_min_len(1024).map(rate).collect()
    }

    pub fn specs(&self) -> impl Iterator<Item = &GlmSpec> {
        self.glms.iter().map(|glm| &glm.spec).chain(self.boosted.iter().map(|boosted| &boosted.spec))
    }

    pub fn name(&self) -> String {
        if self.boosted.is_some() {
            "Boosted trees".into()
        } else {
            self.specs().map(|spec| spec.family.to_string()).collect::<Vec<_>>().join(" × ")
        }
    }

    pub fn response(&self) -> Response {
        if let [spec] = self.specs().collect::<Vec<_>>()[..] { spec.family.response() } else { Response::Cost }
    }

    /// The factors of its mean.
    pub fn used(&self) -> &[usize] {
        self.specs().next().map_or(&[], |spec| &spec.factors)
    }

    /// What its rates are multiplied by to bring back the claims above the cap.
    pub fn load(&self) -> f64 {
        if self.response().is_amount() { self.policies.load } else { 1.0 }
    }

    /// A note on the held-out policies, for wherever the rates are put to use.
    pub fn held_out_note(&self) -> Option<Note> {
        let share = self.policies.settings.held_out;
        (share > 0.0).then(|| {
            let fitted = rough_percent(1.0 - share);
            let text = format!("It is fitted on {fitted} of the policies. Hold none out for the final tariff.");
            Note::check(text).cured_by(Cure::HoldNoneOut)
        })
    }

    pub fn converged(&self) -> bool {
        self.glms.iter().all(|glm| glm.converged)
    }

    pub fn observed(&self) -> impl Fn(usize) -> Observed + Sync {
        let policies = &*self.policies;
        let response = self.response();
        move |row| match response {
            Response::Cost => Observed { amount: policies.cost[row], exposure: policies.exposure[row] },
            Response::Count => Observed { amount: policies.count[row], exposure: policies.exposure[row] },
            Response::MeanCost if policies.cost[row] > 0.0 && policies.claims()[row] > 0.0 => {
                Observed { amount: policies.cost[row], exposure: policies.count.get(row).copied().unwrap_or(1.0) }
            }
            Response::MeanCost => Observed { amount: 0.0, exposure: 0.0 },
            Response::Occurrence => {
                Observed { amount: f64::from(policies.claims()[row] > 0.0), exposure: policies.exposure[row] }
            }
        }
    }

    /// What a row's rate and its exposure predict.
    pub(super) fn predicted(&self) -> impl Fn(usize, f64) -> f64 + Sync {
        let is_odds = self.response() == Response::Occurrence;
        move |row, exposure| {
            let product = self.rates[row] * exposure;
            if is_odds { product / (1.0 + product) } else { product }
        }
    }

    /// What the tariff predicts for some rows before the balance, over what was observed.
    pub fn predicted_over_observed(&self, rows: &[u32]) -> f64 {
        let observed = self.observed();
        let rows = || rows.iter().map(|row| *row as usize);
        let amount: f64 = rows().map(|row| observed(row).amount).sum();
        let predicted = self.predicted();
        rows().map(|row| predicted(row, observed(row).exposure)).sum::<f64>() / amount
    }

    /// The deviance of its rates on some rows, under the power and weights of `spec`.
    pub fn deviance_under(&self, spec: &GlmSpec, rows: &[u32]) -> Option<f64> {
        let rows = spec.usable(&self.policies, rows).ok().filter(|rows| !rows.is_empty())?;
        Some(
            spec.observations(&self.policies, &rows)
                .deviance(spec, |position| self.rates[rows[position] as usize].ln()),
        )
    }

    /// The log-likelihood that goes with such a deviance. It takes a search over the dispersion.
    pub fn likelihood_under(&self, spec: &GlmSpec, rows: &[u32], deviance: f64) -> Option<f64> {
        let rows = spec.usable(&self.policies, rows).ok()?;
        Some(spec.observations(&self.policies, &rows).likelihood(deviance, spec.variance_power()).value)
    }

    /// The base rate of the rating table, with the load and the balance.
    pub fn balanced_base(&self) -> Option<f64> {
        Some(self.base()? * self.load() * self.balance)
    }

    /// The fitted rate at every base level and centre. Trees have none.
    pub fn base(&self) -> Option<f64> {
        let own = |glm: &Arc<Glm>| {
            glm.rate(
                glm.predictors
                    .each_ref()
                    .map(|predictor| predictor.intercept.map_or(0.0, |position| glm.coefficients[position])),
            )
        };
        self.boosted.is_none().then(|| self.glms.iter().map(own).product::<f64>() * self.costed)
    }

    /// The relativity of a contrast within one factor, in the mean or in the odds of a sure zero. The GLMs are
    /// independent.
    fn contrast(&self, predictor: usize, factor: usize, contrast: Contrast) -> Relativity {
        let mut ln_value = 0.0;
        let (mut model, mut robust) = (Some(0.0), Some(0.0));
        for (glm, term) in self.glms.iter().filter_map(|glm| Some((glm, glm.predictors[predictor].term(factor)?))) {
            let weights = contrast.weights(term);
            ln_value += weights.iter().map(|(position, weight)| weight * glm.coefficients[*position]).sum::<f64>();
            let given: f64 = contrast.levels().map(|(level, sign)| sign * term.given[level]).sum();
            ln_value += given;
            let plus = |sum: Option<f64>, covariance: Option<&DMatrix<f64>>| {
                let covariance = covariance.filter(|_| given == 0.0)?;
                let terms =
                    weights.iter().flat_map(|a| weights.iter().map(move |b| a.1 * b.1 * covariance[(a.0, b.0)]));
                Some(sum? + terms.sum::<f64>())
            };
            model = plus(model, glm.covariance.as_ref());
            robust = plus(robust, glm.robust_covariance.as_ref().or(glm.covariance.as_ref()));
        }
        let own = &self.factors.all[factor];
        let is_thin = own.linear.is_none()
            && contrast.levels().any(|(level, _)| own.levels[level].rows_with_claims < LEAST_CLAIMS_OF_A_ROBUST_LEVEL);
        let shown = robust.zip(model).map(|(robust, model)| if is_thin { robust.max(model) } else { robust });
        let error = |variance: Option<f64>| variance.filter(|variance| *variance > 0.0).map(f64::sqrt);
        Relativity { value: ln_value.exp(), error: error(shown), model_error: error(model) }
    }

    fn at_levels(&self, predictor: usize, factor: usize) -> Vec<Relativity> {
        let own = &self.factors.all[factor];
        let at = |(position, level): (usize, &Level)| {
            let number = own.linear.map_or(0.0, |scale| scale.standardised(level.value));
            self.contrast(predictor, factor, Contrast { level: Some(position), against: None, number })
        };
        own.levels.iter().enumerate().map(at).collect()
    }

    /// The relativity of each level, or at each band's mean of a number. Trees give their partial dependence.
    pub fn relativities(&self, factor: usize) -> Vec<Relativity> {
        let Some((boosted, feature)) = self.boosted.as_ref().zip(self.used().iter().position(|used| *used == factor))
        else {
            return self.at_levels(0, factor);
        };
        let means = boosted.partial_dependence(&self.factors, feature, &self.policies.rows[0]);
        means
            .iter()
            .map(|mean| Relativity {
                value: mean / means[self.factors.all[factor].base],
                error: None,
                model_error: None,
            })
            .collect()
    }

    /// What each level multiplies the odds of a sure zero by, if the factor is in that part.
    pub fn zero_odds(&self, factor: usize) -> Option<Vec<Relativity>> {
        self.glms.iter().any(|glm| glm.spec.inflating.contains(&factor)).then(|| self.at_levels(1, factor))
    }

    /// The relativity for one more unit of a number in a GLM.
    pub fn per_unit(&self, factor: usize) -> Option<Relativity> {
        let Scale { spread, .. } = self.factors.all[factor].linear.filter(|_| self.boosted.is_none())?;
        Some(self.contrast(0, factor, Contrast { level: None, against: None, number: 1.0 / spread }))
    }

    /// The relativity of one level over another. Its test is that for merging them.
    pub fn ratio(&self, factor: usize, [a, b]: [usize; 2]) -> Relativity {
        self.contrast(0, factor, Contrast { level: Some(a), against: Some(b), number: 0.0 })
    }
}
