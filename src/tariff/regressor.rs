//! Fits a GLM on its design: the coefficients, their covariance and the likelihood.

use super::derivatives::{Local, Sums};
use super::design::Design;
use super::idle::IdleLevels;
use super::laws::{RowFit, count_cost, half_deviance, occurrence_cost};
use super::newton::{Minimum, minimise};
use super::penalty::Penalty;
use super::{Factors, Family, Glm, GlmSpec, Observations, Policies};
use crate::error::{Result, ensure};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use crate::numerics::Span;
use crate::numerics::statistics::map_chunks;
use crate::progress::Progress;
use crate::records::Role;
use nalgebra::DMatrix;

/// A penalty's weight starts at the information of this many claims, and stays within the range.
const FIRST_WEIGHT: f64 = 10.0;
const WEIGHTS: Span = Span { low: 1e-3, high: 1e8 };
/// The weights have settled when no factor's degrees of freedom move by this much.
const SETTLED_FREEDOM: f64 = 0.005;
const MOST_UPDATES: usize = 60;
/// With fewer rows than this for each coefficient, the residuals are too small and too few for a robust covariance.
const LEAST_ROWS_A_COEFFICIENT: usize = 10;

/// A design that is ready to fit.
pub struct Regressor {
    design: Design,
    idle: IdleLevels,
    penalties: Vec<Penalty>,
    pub(super) spec: GlmSpec,
}

impl Regressor {
    pub fn new(policies: &Policies, factors: &Factors, spec: &GlmSpec, rows: &[u32]) -> Result<Self> {
        let family = spec.family;
        let mut rows = spec.usable(policies, rows)?;
        ensure!(
            spec.power.is_none_or(|power| 1.0 < power && power < 2.0),
            "The Tweedie power must lie between 1 and 2."
        );
        let y = policies.response(family.response());
        ensure!(rows.iter().any(|row| y[*row as usize] > 0.0), "The rows to fit have no claim.");
        let idle = IdleLevels::take(factors, &spec.factors, &mut rows, y);
        let mut notes = idle.notes.clone();
        let broken = rows.iter().find(|row| family == Family::Poisson && y[**row as usize].fract() != 0.0);
        notes.extend(broken.map(|row| {
            Note::unsound(format!(
                "{}: it is not a whole count. A response that is a frequency or a cost gives wrong results here.",
                policies.records().cell_address(*row as usize, Role::Count)
            ))
        }));
        let mut design = Design::new(
            factors,
            [Some(&spec.factors), family.is_inflated().then_some(&spec.inflating), family.has_theta().then_some(&[])],
            &rows,
            &idle.merges,
        )?;
        design.notes.extend(notes);
        Ok(Self { penalties: design.penalties(factors), design, idle, spec: spec.clone() })
    }

    /// The file's rows, in the order that observations must have.
    pub fn rows(&self) -> &[u32] {
        &self.design.rows
    }

    fn penalised(&self, mut sums: Sums, weights: &[f64], at: &[f64]) -> Sums {
        self.penalties.iter().zip(weights).for_each(|(penalty, weight)| penalty.add_to(*weight, at, &mut sums));
        sums
    }

    /// The coefficients of the best flat rate.
    fn flat(&self, seen: &Observations) -> Vec<f64> {
        let power = self.spec.variance_power();
        let moments = map_chunks(seen.y.len(), |rows| {
            rows.fold([0.0; 2], |sums, row| {
                let weight =
                    seen.weights[row] * if power == 1.0 { 1.0 } else { ((1.0 - power) * seen.offsets[row]).exp() };
                [sums[0] + weight * seen.y[row], sums[1] + weight * seen.offsets[row].exp()]
            })
        });
        let mut flat = vec![0.0; self.design.names.len()];
        flat[0] =
            (moments.iter().map(|sums| sums[0]).sum::<f64>() / moments.iter().map(|sums| sums[1]).sum::<f64>()).ln();
        flat
    }

    /// Half the deviance, but for a constant, of the mean alone.
    fn mean_sums(&self, seen: &Observations, at: &[f64]) -> Sums {
        let power = self.spec.variance_power();
        match self.spec.family {
            Family::Lognormal => self.design.sums(at, |row, [centre]| {
                let miss = centre - seen.y[row].ln();
                let weight = seen.weights[row];
                Local { value: 0.5 * weight * miss * miss, gradient: [weight * miss], hessian: [[weight]] }
            }),
            Family::Logistic => {
                self.design.sums(at, |row, [odds]| occurrence_cost(seen.y[row], odds + seen.offsets[row]))
            }
            _ => self
                .design
                .sums(at, |row, [rate]| half_deviance(seen.y[row], seen.weights[row], rate + seen.offsets[row], power)),
        }
    }

    /// The mean first, and then with it the sure zeros and θ.
    fn minimum(
        &self,
        seen: &Observations,
        weights: &[f64],
        start: Option<&Glm>,
        progress: &Progress,
    ) -> Result<Minimum> {
        let first = start.map_or_else(|| self.flat(seen), |glm| glm.coefficients.clone());
        let rows = seen.y.len();
        let own = self.design.mean_terms();
        let of_mean = |at: &[f64]| self.penalised(self.mean_sums(seen, at), weights, at);
        let mut minimum = minimise(of_mean, first[..own].into(), rows, progress)?;
        if own < first.len() {
            minimum.coefficients.resize(first.len(), 0.0);
            self.design.predictors[1].intercept.into_iter().for_each(|position| minimum.coefficients[position] = -1.5);
            let of_all = |at: &[f64]| self.penalised(self.count_sums(seen, at), weights, at);
            minimum = minimise(of_all, minimum.coefficients, rows, progress)?;
        }
        Ok(minimum)
    }

    fn count_sums(&self, seen: &Observations, at: &[f64]) -> Sums {
        self.design.sums(at, |row, [rate, odds, theta]| {
            count_cost(self.spec.family, seen.y[row], [rate + seen.offsets[row], odds, theta])
        })
    }

    /// Everything but the likelihood of a family with a dispersion, which [`Glm::fit`] adds.
    pub fn fit(&self, seen: &Observations, start: Option<&Glm>, progress: &Progress) -> Result<Glm> {
        if self.penalties.is_empty() {
            return self.fit_with(seen, &[], 1.0, start, progress);
        }
        let claim = seen.information_of_a_claim(self.spec.variance_power());
        let first = |(position, penalty): (usize, &Penalty)| {
            penalty.given.unwrap_or(claim * start.map_or(FIRST_WEIGHT, |glm| glm.shrinkages[position].in_claims))
        };
        let weights: Vec<f64> = self.penalties.iter().enumerate().map(first).collect();
        let mut glm = self.fit_with(seen, &weights, claim, start, progress)?;
        for _ in 0..MOST_UPDATES {
            let next = |(penalty, last): (&Penalty, _)| {
                let estimate = penalty.next_weight(last, &glm.coefficients, glm.dispersion);
                penalty.given.unwrap_or(estimate.clamp(claim * WEIGHTS.low, claim * WEIGHTS.high))
            };
            let weights: Vec<f64> = self.penalties.iter().zip(&glm.shrinkages).map(next).collect();
            let last = glm;
            glm = self.fit_with(seen, &weights, claim, Some(&last), progress)?;
            if glm
                .shrinkages
                .iter()
                .zip(&last.shrinkages)
                .all(|(new, old)| (new.saved - old.saved).abs() < SETTLED_FREEDOM)
            {
                break;
            }
        }
        Ok(glm)
    }

    /// Fits the model with these weights of the penalties. `claim` is the information of one claim.
    fn fit_with(
        &self,
        seen: &Observations,
        weights: &[f64],
        claim: f64,
        start: Option<&Glm>,
        progress: &Progress,
    ) -> Result<Glm> {
        let design = &self.design;
        let family = self.spec.family;
        let Minimum { coefficients, settled, drifting } = self.minimum(seen, weights, start, progress)?;
        let own = design.mean_terms();

        let summary = self.summary(seen, &coefficients);
        let rows = seen.y.len();

        let mut deviance = summary.value;
        let mut information = summary.hessian;
        let mut log_likelihood = if family == Family::Logistic { -deviance / 2.0 } else { f64::NAN };
        if own < coefficients.len() {
            let sums = self.count_sums(seen, &coefficients);
            log_likelihood = -sums.value;
            if family.is_inflated() {
                deviance = 2.0 * (seen.likelihood(0.0, 1.0).value - log_likelihood);
                information = sums.hessian;
            }
        }
        self.penalties
            .iter()
            .zip(weights)
            .for_each(|(penalty, weight)| penalty.add_to_hessian(*weight, &mut information));
        let inverse = inverse_of(information, drifting.iter().copied().filter(|position| *position >= own));
        let shrinkages: Vec<_> = self
            .penalties
            .iter()
            .zip(weights)
            .map(|(penalty, weight)| penalty.shrinkage(*weight, inverse.as_ref(), claim))
            .collect();
        let spare_rows = rows as f64 - own as f64 + shrinkages.iter().map(|each| each.saved).sum::<f64>();
        let dispersion = if family.response().is_amount() { summary.gradient[0] / spare_rows.max(1.0) } else { 1.0 };

        Ok(Glm {
            spec: self.spec.clone(),
            predictors: design.predictors.clone(),
            covariance: inverse.filter(|_| spare_rows > 0.0).map(|inverse| inverse * dispersion),
            robust_covariance: None,
            coefficients,
            rows,
            idle_levels: self.idle.parameters,
            idle_rows: self.idle.rows.len(),
            shrinkages,
            deviance,
            dispersion,
            log_likelihood,
            likeliest_dispersion: dispersion,
            profile: Vec::new(),
            converged: settled && drifting.iter().all(|position| *position >= own),
            notes: self.notes(settled, &drifting, rows),
        })
    }

    /// The notes on parameters that ran off to a limit, and on too few rows.
    fn notes(&self, settled: bool, drifting: &[usize], rows: usize) -> Notes {
        let design = &self.design;
        let family = self.spec.family;
        let own = design.mean_terms();
        let mut notes = design.notes.clone();
        let lost: Vec<&String> =
            drifting.iter().filter(|position| **position < own).map(|position| &design.names[*position]).collect();
        let limits = [
            (1, "The counts have no excess of zeros, at least on some levels."),
            (2, "The counts are no more spread out than Poisson's, so θ has no finite estimate."),
        ];
        let drifts = |predictor: usize| {
            drifting.iter().any(|position| {
                design.predictors.iter().rposition(|each| each.intercept.is_some_and(|first| first <= *position))
                    == Some(predictor)
            })
        };
        notes.extend(
            limits.into_iter().filter(|(predictor, _)| settled && drifts(*predictor)).map(|(_, note)| note.to_owned()),
        );
        match (settled, lost.is_empty()) {
            (_, false) => notes.prepend([Note::unsound(format!(
                "The {family} fit diverges and did not converge: no finite estimate exists for {}. Merge levels, \
                     or leave a factor out.",
                listed(&lost)
            ))]),
            (false, _) => {
                notes.prepend([Note::unsound(format!("The {family} fit did not converge. Do not price with it."))])
            }
            _ => {}
        }
        notes.extend((rows <= own && self.penalties.is_empty()).then(|| {
            format!(
                "{} for {} leave nothing to measure the error by.",
                counted(own, "coefficient"),
                counted(rows, "row")
            )
        }));
        notes
    }

    /// The deviance as the value, Pearson's statistic as the first slope, and Fisher's information as the Hessian.
    fn summary(&self, seen: &Observations, coefficients: &[f64]) -> Sums {
        let design = &self.design;
        let family = self.spec.family;
        let power = self.spec.variance_power();
        let own = design.mean_terms();
        let theta = design.predictors[2].intercept.map(|position| coefficients[position].exp());
        design.sums(&coefficients[..own], |row, [rate]| {
            let weight = seen.weights[row];
            let RowFit { deviance, pearson, information } =
                RowFit::of(family, power, theta, seen.y[row], rate + seen.offsets[row]);
            Local { value: weight * deviance, gradient: [weight * pearson], hessian: [[weight * information]] }
        })
    }

    /// The sandwich I⁻¹·Σ s·sᵀ·I⁻¹ of the rows' scores s (White, Econometrica 50, 1982), times rows / (rows − m) for
    /// m coefficients. A penalty adds its own information to the sum, as it does to the model's covariance.
    fn robust_covariance(&self, policies: &Policies, glm: &Glm) -> Option<DMatrix<f64>> {
        let (family, own) = (self.spec.family, self.design.mean_terms());
        let has_rows = glm.rows >= LEAST_ROWS_A_COEFFICIENT * own && !family.is_inflated() && glm.dispersion > 0.0;
        let inverse = glm.covariance.as_ref().filter(|_| has_rows)? / glm.dispersion;
        let seen = self.spec.observations(policies, self.rows());
        let (power, theta) = (glm.spec.variance_power(), glm.theta());
        let squares = self.design.sums(&glm.coefficients[..own], |row, [rate]| {
            let fit = RowFit::of(family, power, theta, seen.y[row], rate + seen.offsets[row]);
            Local {
                value: 0.0,
                gradient: [0.0],
                hessian: [[seen.weights[row].powi(2) * fit.pearson * fit.information]],
            }
        });
        let mut scatter = squares.hessian * (glm.rows as f64 / (glm.rows - own) as f64);
        for (penalty, shrinkage) in self.penalties.iter().zip(&glm.shrinkages) {
            penalty.add_to_hessian(shrinkage.weight * glm.dispersion, &mut scatter);
        }
        Some(&inverse * scatter * &inverse)
    }

    pub(super) fn with_likelihood(&self, policies: &Policies, start: Option<&Glm>, progress: &Progress) -> Result<Glm> {
        let seen = self.spec.observations(policies, self.rows());
        let mut glm = self.fit(&seen, start, progress)?;
        if self.spec.family == Family::Lognormal {
            // The last term is the Jacobian, without which this could not be compared with a gamma likelihood.
            let variance = glm.deviance / glm.rows as f64;
            glm.log_likelihood = -seen
                .y
                .iter()
                .zip(&seen.weights)
                .map(|(y, weight)| 0.5 * (1.0 + (std::f64::consts::TAU * variance / weight).ln()) + y.ln())
                .sum::<f64>();
        } else if glm.log_likelihood.is_nan() {
            let best = seen.likelihood(glm.deviance, self.spec.variance_power());
            glm.log_likelihood = best.value;
            glm.likeliest_dispersion = best.dispersion;
        }
        Ok(glm)
    }
}

/// A parameter that has run to its limit has no information. It is held fixed, and so has the variance 0.
fn inverse_of(mut information: DMatrix<f64>, at_limit: impl Iterator<Item = usize>) -> Option<DMatrix<f64>> {
    let size = information.nrows();
    let held: Vec<usize> = at_limit.filter(|position| *position < size).collect();
    for &position in &held {
        information.fill_row(position, 0.0);
        information.fill_column(position, 0.0);
        information[(position, position)] = 1.0;
    }
    let mut inverse = information.cholesky()?.inverse();
    held.into_iter().for_each(|position| inverse[(position, position)] = 0.0);
    Some(inverse)
}

impl Glm {
    pub fn fit(
        policies: &Policies,
        factors: &Factors,
        spec: &GlmSpec,
        rows: &[u32],
        progress: &Progress,
    ) -> Result<Self> {
        let mut regressor = Regressor::new(policies, factors, spec, rows)?;
        let mut glm = if spec.family == Family::Tweedie && spec.power.is_none() {
            regressor.with_best_power(policies, progress)?
        } else {
            regressor.with_likelihood(policies, None, progress)?
        };
        glm.robust_covariance = regressor.robust_covariance(policies, &glm);
        regressor.idle.rate(&mut glm, policies, factors, regressor.rows());
        Ok(glm)
    }
}
