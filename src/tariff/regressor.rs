//! Fits a GLM on its design: the coefficients, their covariance, the likelihood and Tweedie's power.

use super::design::{Design, IdleLevels, Local, Sums, without_idle_levels};
use super::laws::{count_cost, half_deviance};
use super::newton::{Minimum, minimise};
use super::{Factors, Family, Glm, GlmSpec, Observations, Policies, Response, unit_deviance};
use crate::error::{Result, ensure};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use crate::numerics::statistics::map_chunks;
use crate::progress::Progress;
use crate::records::Role;

/// A design that is ready to fit.
pub struct Regressor {
    design: Design,
    idle: IdleLevels,
    spec: GlmSpec,
}

impl Regressor {
    pub fn new(policies: &Policies, factors: &Factors, spec: &GlmSpec, rows: &[u32]) -> Result<Self> {
        let family = spec.family;
        let rows = spec.usable(policies, rows)?;
        ensure!(
            spec.power.is_none_or(|power| 1.0 < power && power < 2.0),
            "The Tweedie power must lie between 1 and 2."
        );
        let y = if family.response() == Response::Count { &policies.count } else { &policies.cost };
        ensure!(rows.iter().any(|row| y[*row as usize] > 0.0), "The rows to fit have no claim.");
        let (rows, idle, mut notes) = without_idle_levels(factors, &spec.factors, rows, y);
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
        )?;
        design.notes.extend(notes);
        Ok(Self { design, idle, spec: spec.clone() })
    }

    /// The file's rows, in the order that observations must have.
    pub fn rows(&self) -> &[u32] {
        &self.design.rows
    }

    fn minimum(&self, seen: &Observations, start: Option<&[f64]>, progress: &Progress) -> Result<Minimum> {
        let design = &self.design;
        let family = self.spec.family;
        let power = self.spec.variance_power();
        let mut first = vec![0.0; design.names.len()];
        let moments = map_chunks(seen.y.len(), |rows| {
            rows.fold([0.0; 2], |sums, row| {
                let weight =
                    seen.weights[row] * if power == 1.0 { 1.0 } else { ((1.0 - power) * seen.offsets[row]).exp() };
                [sums[0] + weight * seen.y[row], sums[1] + weight * seen.offsets[row].exp()]
            })
        });
        first[0] =
            (moments.iter().map(|sums| sums[0]).sum::<f64>() / moments.iter().map(|sums| sums[1]).sum::<f64>()).ln();
        let first = start.map_or(first, Into::into);
        let rows = seen.y.len();
        if family == Family::Lognormal {
            let square = |row: usize, [centre]: [f64; 1]| {
                let miss = centre - seen.y[row].ln();
                let weight = seen.weights[row];
                Local { value: 0.5 * weight * miss * miss, gradient: [weight * miss], hessian: [[weight]] }
            };
            return minimise(|at| design.sums(at, square), first, rows, progress);
        }
        // The predictors that this step does not fit stay where they start.
        let own = design.mean_terms();
        let mut minimum = minimise(
            |at| {
                design.sums(at, |row, [rate]| {
                    half_deviance(seen.y[row], seen.weights[row], rate + seen.offsets[row], power)
                })
            },
            first[..own].into(),
            rows,
            progress,
        )?;
        if own < first.len() {
            minimum.coefficients.resize(first.len(), 0.0);
            design.predictors[1].intercept.into_iter().for_each(|position| minimum.coefficients[position] = -1.5);
            minimum = minimise(|at| self.count_sums(seen, at), minimum.coefficients, rows, progress)?;
        }
        Ok(minimum)
    }

    fn count_sums(&self, seen: &Observations, at: &[f64]) -> Sums {
        self.design.sums(at, |row, [rate, odds, theta]| {
            count_cost(self.spec.family, seen.y[row], [rate + seen.offsets[row], odds, theta])
        })
    }

    /// Everything but the likelihood of a family with a dispersion, which [`Glm::fit`] adds.
    pub fn fit(&self, seen: &Observations, start: Option<&[f64]>, progress: &Progress) -> Result<Glm> {
        let design = &self.design;
        let family = self.spec.family;
        let Minimum { coefficients, settled, drifting } = self.minimum(seen, start, progress)?;
        let own = design.mean_terms();

        let summary = self.summary(seen, &coefficients);
        let rows = seen.y.len();

        let dispersion = if family.response() == Response::Count {
            1.0
        } else {
            summary.gradient[0] / rows.saturating_sub(own).max(1) as f64
        };
        let mut deviance = summary.value;
        let mut information = summary.hessian;
        let mut log_likelihood = f64::NAN;
        if own < coefficients.len() {
            let sums = self.count_sums(seen, &coefficients);
            log_likelihood = -sums.value;
            if family.is_inflated() {
                deviance = 2.0 * (seen.likelihood(0.0, 1.0).value - log_likelihood);
                // A parameter that has run to its limit has no information.
                let steady = (0..coefficients.len())
                    .filter(|position| *position < own || !drifting.contains(position))
                    .collect::<Vec<_>>();
                information = sums.hessian.select_rows(&steady).select_columns(&steady);
            }
        }

        Ok(Glm {
            spec: self.spec.clone(),
            predictors: design.predictors.clone(),
            covariance: information.cholesky().filter(|_| rows > own).map(|factor| factor.inverse() * dispersion),
            coefficients,
            rows,
            idle: self.idle,
            deviance,
            dispersion,
            log_likelihood,
            likeliest_dispersion: dispersion,
            profile: Vec::new(),
            converged: settled && drifting.iter().all(|position| *position >= own),
            notes: self.notes(settled, &drifting, rows),
        })
    }

    /// On parameters that ran off to a limit, and on too few rows.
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
        notes.extend((rows <= own).then(|| {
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
            let y = seen.y[row];
            let weight = seen.weights[row];
            let mean = (rate + seen.offsets[row]).exp();
            let [deviance, pearson, information] = match theta {
                _ if family == Family::Lognormal => [(y.ln() - rate).powi(2), (y.ln() - rate).powi(2), 1.0],
                Some(theta) => [
                    2.0 * (if y > 0.0 { y * (y / mean).ln() } else { 0.0 }
                        - (y + theta) * ((y - mean) / (mean + theta)).ln_1p()),
                    0.0,
                    mean / (1.0 + mean / theta),
                ],
                None if power == 1.0 => [unit_deviance(y, mean, power), 0.0, mean],
                None => {
                    let information = ((2.0 - power) * (rate + seen.offsets[row])).exp();
                    [
                        if y == 0.0 { 2.0 * information / (2.0 - power) } else { unit_deviance(y, mean, power) },
                        (y / mean - 1.0).powi(2) * information,
                        information,
                    ]
                }
            };
            Local { value: weight * deviance, gradient: [weight * pearson], hessian: [[weight * information]] }
        })
    }

    pub(super) fn with_likelihood(
        &self,
        policies: &Policies,
        start: Option<&[f64]>,
        progress: &Progress,
    ) -> Result<Glm> {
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

    /// The power of greatest profile likelihood: the best of a grid, refined by parabolas.
    pub(super) fn with_best_power(&mut self, policies: &Policies, progress: &Progress) -> Result<Glm> {
        /// Densest around 1.5, where most books of claims lie.
        const GRID: [f64; 9] = [1.02, 1.15, 1.3, 1.4, 1.5, 1.6, 1.7, 1.85, 1.98];
        let mut fits: Vec<Glm> = Vec::new();
        let best = |fits: &[Glm]| {
            (0..fits.len()).max_by(|a, b| fits[*a].log_likelihood.total_cmp(&fits[*b].log_likelihood)).unwrap_or(0)
        };
        progress.begin(GRID.len() + 4);
        for turn in 0..GRID.len() + 4 {
            let vertex = || {
                let middle = best(&fits).clamp(1, fits.len() - 2);
                let [[a, fa], [b, fb], [c, fc]] = [middle - 1, middle, middle + 1]
                    .map(|position| [fits[position].spec.variance_power(), fits[position].log_likelihood]);
                let vertex = b - 0.5 * ((b - a).powi(2) * (fb - fc) - (b - c).powi(2) * (fb - fa))
                    / ((b - a) * (fb - fc) - (b - c) * (fb - fa));
                Some((1e3 * vertex).round() / 1e3).filter(|power| a < *power && *power < c && *power != b)
            };
            let Some(power) = GRID.get(turn).copied().or_else(vertex) else { break };
            self.spec.power = Some(power);
            let position = fits.partition_point(|fit| fit.spec.variance_power() < power);
            let fit = self.with_likelihood(
                policies,
                fits[..position].last().filter(|fit| fit.converged).map(|fit| &fit.coefficients[..]),
                progress,
            )?;
            fits.insert(position, fit);
            progress.advance(1)?;
        }
        let profile = fits.iter().map(|fit| [fit.spec.variance_power(), fit.log_likelihood]).collect();
        let position = best(&fits);
        let at_edge = position == 0 || position + 1 == fits.len();
        let mut glm = Glm { profile, ..fits.swap_remove(position) };
        glm.notes.extend(at_edge.then_some(
            "The Tweedie power ends at the edge of its range, so these costs do not look like sums of gamma claims.",
        ));
        Ok(glm)
    }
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
        if spec.family == Family::Tweedie && spec.power.is_none() {
            regressor.with_best_power(policies, progress)
        } else {
            regressor.with_likelihood(policies, None, progress)
        }
    }
}
