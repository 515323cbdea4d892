//! Generalised linear models with a log link, an offset and weights.

use super::design::{Design, Local, Predictor, without_idle_levels};
use super::factor::Column;
use super::laws::{count_cost, dispersed_likelihood, half_deviance};
use super::newton::{Minimum, minimise};
use super::{Factors, Family, Policies, Response, unit_deviance};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::numerics::elementary::logistic;
use crate::numerics::notation::{counted, listed};
use crate::numerics::statistics::in_stretches;
use crate::progress::Progress;
use crate::records::Role;
use nalgebra::DMatrix;

choice! {
    pub enum TweedieForm {
        Rate = "rate", "Weighted rate";
        Offset = "offset", "Cost with offset";
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct GlmSpec {
    pub family: Family,
    /// Tweedie's; `None` to estimate it.
    pub power: Option<f64>,
    pub form: TweedieForm,
    /// Places among the factors: of the mean, and of the sure zeros.
    pub factors: Vec<usize>,
    pub inflating: Vec<usize>,
}

/// For each row of a design. The mean of `y` is e^offset times the model's rate, and its variance is divided by the weight.
#[derive(Debug, Clone, Default)]
pub struct Observations {
    pub y: Vec<f64>,
    pub weights: Vec<f64>,
    pub offsets: Vec<f64>,
}

#[derive(Debug, Clone)]
pub struct Glm {
    /// With the power that was used.
    pub spec: GlmSpec,
    pub(super) predictors: [Predictor; 3],
    pub coefficients: Vec<f64>,
    pub(super) covariance: Option<DMatrix<f64>>,
    pub rows: usize,
    /// Of a zero-inflated model, −2 times the log-likelihood less that of a perfect Poisson fit.
    pub deviance: f64,
    /// Pearson's; 1 for counts.
    pub dispersion: f64,
    pub log_likelihood: f64,
    /// The dispersion at which the likelihood is greatest.
    pub(super) likeliest_dispersion: f64,
    /// The log-likelihood at each power that was tried.
    pub profile: Vec<[f64; 2]>,
    pub converged: bool,
    pub notes: Vec<String>,
}

impl GlmSpec {
    pub fn new(family: Family, factors: &Factors) -> Self {
        Self {
            family,
            power: None,
            form: TweedieForm::default(),
            factors: factors.used(),
            inflating: (0..factors.all.len())
                .filter(|place| factors.all[*place].inflates && family.is_inflated())
                .collect(),
        }
    }

    /// Of the variance function; a count's is taken as Poisson's.
    pub fn variance_power(&self) -> f64 {
        match self.family.response() {
            Response::Cost => self.power.unwrap_or(1.5),
            Response::Count => 1.0,
            Response::MeanCost => 2.0,
        }
    }

    /// Those of `rows` that the response has a value on.
    pub fn usable(&self, policies: &Policies, rows: &[u32]) -> Result<Vec<u32>> {
        let (records, response) = (policies.records(), self.family.response());
        let (needed, what) =
            if response == Response::Count { (&policies.count, "claim count") } else { (&policies.cost, "cost") };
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
                records.place(*broken.unwrap_or(&0) as usize, Role::Count),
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
            in_stretches(rows.len(), |some| rows[some].iter().map(|row| of(*row as usize)).collect::<Vec<_>>()).concat()
        };
        let (response, count) = (self.family.response(), |row: usize| policies.count.get(row).copied().unwrap_or(1.0));
        if response == Response::MeanCost {
            return Observations {
                y: each(&|row| policies.cost[row] / count(row)),
                weights: each(&count),
                offsets: vec![0.0; rows.len()],
            };
        }
        let (y, offsets) = (
            if response == Response::Count { &policies.count } else { &policies.cost },
            each(&|row| policies.exposure[row].ln()),
        );
        let weighted = response == Response::Cost && self.form == TweedieForm::Rate;
        Observations {
            y: each(&|row| y[row]),
            weights: offsets
                .iter()
                .map(|offset| if weighted { ((self.variance_power() - 1.0) * offset).exp() } else { 1.0 })
                .collect(),
            offsets,
        }
    }
}

impl Observations {
    /// The deviance at each row's `ln_rate`, and the greatest log-likelihood with its dispersion.
    pub(super) fn fit_of(&self, power: f64, ln_rate: impl Fn(usize) -> f64 + Sync) -> [f64; 3] {
        let sum = |term: &(dyn Fn(usize) -> f64 + Sync)| {
            in_stretches(self.y.len(), |rows| rows.map(term).sum::<f64>()).iter().sum::<f64>()
        };
        let deviance =
            sum(&|row| self.weights[row] * unit_deviance(self.y[row], (ln_rate(row) + self.offsets[row]).exp(), power));
        let [likelihood, dispersion] = self.likelihood(deviance, power);
        [deviance, likelihood, dispersion]
    }

    fn likelihood(&self, deviance: f64, power: f64) -> [f64; 2] {
        let claims: Vec<[f64; 2]> =
            self.y.iter().zip(&self.weights).filter(|(y, _)| **y > 0.0).map(|(y, weight)| [*y, *weight]).collect();
        match power {
            1.0 => [
                -claims.iter().map(|[y, _]| count_cost(Family::Poisson, *y, [y.ln(), 0.0, 0.0]).value).sum::<f64>()
                    - deviance / 2.0,
                1.0,
            ],
            _ => dispersed_likelihood(&claims, self.y.len(), deviance, power),
        }
    }
}

/// A design that is ready to fit.
pub struct Regressor {
    design: Design,
    spec: GlmSpec,
}

impl Regressor {
    pub fn new(policies: &Policies, factors: &Factors, spec: &GlmSpec, rows: &[u32]) -> Result<Self> {
        let (family, rows) = (spec.family, spec.usable(policies, rows)?);
        ensure!(
            spec.power.is_none_or(|power| 1.0 < power && power < 2.0),
            "The Tweedie power must lie between 1 and 2."
        );
        let y = if family.response() == Response::Count { &policies.count } else { &policies.cost };
        ensure!(rows.iter().any(|row| y[*row as usize] > 0.0), "The rows to fit have no claim.");
        let (rows, mut notes) = without_idle_levels(factors, &spec.factors, rows, y);
        let broken = rows.iter().find(|row| family == Family::Poisson && y[**row as usize].fract() != 0.0);
        notes.extend(broken.map(|row| {
            format!(
                "{}: it is not a whole count. A response that is a frequency or a cost gives wrong results here.",
                policies.records().place(*row as usize, Role::Count)
            )
        }));
        let mut design = Design::new(
            factors,
            [Some(&spec.factors), family.is_inflated().then_some(&spec.inflating), family.has_theta().then_some(&[])],
            &rows,
        )?;
        design.notes.extend(notes);
        Ok(Self { design, spec: spec.clone() })
    }

    /// The file's rows, in the order that observations must have.
    pub fn rows(&self) -> &[u32] {
        &self.design.rows
    }

    fn minimum(&self, seen: &Observations, start: Option<&[f64]>, progress: &Progress) -> Result<Minimum> {
        let (design, family, power) = (&self.design, self.spec.family, self.spec.variance_power());
        let mut first = vec![0.0; design.names.len()];
        let moments = in_stretches(seen.y.len(), |rows| {
            rows.fold([0.0; 2], |sums, row| {
                let weight =
                    seen.weights[row] * if power == 1.0 { 1.0 } else { ((1.0 - power) * seen.offsets[row]).exp() };
                [sums[0] + weight * seen.y[row], sums[1] + weight * seen.offsets[row].exp()]
            })
        });
        first[0] =
            (moments.iter().map(|sums| sums[0]).sum::<f64>() / moments.iter().map(|sums| sums[1]).sum::<f64>()).ln();
        let (first, rows) = (start.map_or(first, Into::into), seen.y.len());
        if family == Family::Lognormal {
            let square = |row: usize, [centre]: [f64; 1]| {
                let (miss, weight) = (centre - seen.y[row].ln(), seen.weights[row]);
                Local { value: 0.5 * weight * miss * miss, gradient: [weight * miss], hessian: [[weight]] }
            };
            return minimise(|at| design.sums(at, square), first, rows, progress);
        }
        // The predictors that this step does not fit stay where they start.
        let own = design.predictors[1..].iter().find_map(|predictor| predictor.intercept).unwrap_or(first.len());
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
            design.predictors[1].intercept.into_iter().for_each(|place| minimum.coefficients[place] = -1.5);
            minimum = minimise(|at| self.count_sums(seen, at), minimum.coefficients, rows, progress)?;
        }
        Ok(minimum)
    }

    fn count_sums(&self, seen: &Observations, at: &[f64]) -> super::design::Sums {
        self.design.sums(at, |row, [rate, odds, theta]| {
            count_cost(self.spec.family, seen.y[row], [rate + seen.offsets[row], odds, theta])
        })
    }

    /// Everything but the likelihood of a family with a dispersion, which [`Glm::fit`] adds.
    pub fn fit(&self, seen: &Observations, start: Option<&[f64]>, progress: &Progress) -> Result<Glm> {
        let (design, family, power) = (&self.design, self.spec.family, self.spec.variance_power());
        let Minimum { coefficients, settled, drifting } = self.minimum(seen, start, progress)?;
        let theta = design.predictors[2].intercept.map(|place| coefficients[place].exp());
        let own = design.predictors[1..].iter().find_map(|predictor| predictor.intercept).unwrap_or(coefficients.len());
        // The deviance, Pearson's statistic as the first slope, and Fisher's information.
        let summary = design.sums(&coefficients[..own], |row, [rate]| {
            let (y, weight, mean) = (seen.y[row], seen.weights[row], (rate + seen.offsets[row]).exp());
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
        });
        let (rows, mut notes) = (seen.y.len(), design.notes.clone());
        let dispersion = if family.response() == Response::Count {
            1.0
        } else {
            summary.gradient[0] / rows.saturating_sub(own).max(1) as f64
        };
        let (mut deviance, mut information, mut log_likelihood) = (summary.value, summary.hessian, f64::NAN);
        if own < coefficients.len() {
            let sums = self.count_sums(seen, &coefficients);
            log_likelihood = -sums.value;
            if family.is_inflated() {
                deviance = 2.0 * (seen.likelihood(0.0, 1.0)[0] - log_likelihood);
                // A parameter that has run to its limit has no information.
                let steady = (0..coefficients.len())
                    .filter(|place| *place < own || !drifting.contains(place))
                    .collect::<Vec<_>>();
                information = sums.hessian.select_rows(&steady).select_columns(&steady);
            }
        }
        let lost: Vec<&String> =
            drifting.iter().filter(|place| **place < own).map(|place| &design.names[*place]).collect();
        let limits = [
            (1, "The counts have no excess of zeros, at least on some levels."),
            (2, "The counts are no more spread out than Poisson's, so θ has no finite estimate."),
        ];
        let drifts = |predictor: usize| {
            drifting.iter().any(|place| {
                design.predictors.iter().rposition(|each| each.intercept.is_some_and(|first| first <= *place))
                    == Some(predictor)
            })
        };
        notes.extend(
            limits.into_iter().filter(|(predictor, _)| settled && drifts(*predictor)).map(|(_, note)| note.to_owned()),
        );
        match (settled, lost.is_empty()) {
            (_, false) => notes.insert(
                0,
                format!(
                    "The {family} fit diverges and did not converge: no finite estimate exists for {}. Merge levels, \
                     or leave a factor out.",
                    listed(&lost)
                ),
            ),
            (false, _) => notes.insert(0, format!("The {family} fit did not converge. Do not price with it.")),
            _ => {}
        }
        notes.extend((rows <= own).then(|| {
            format!(
                "{} for {} leave nothing to measure the error by.",
                counted(own, "coefficient"),
                counted(rows, "row")
            )
        }));
        Ok(Glm {
            spec: self.spec.clone(),
            predictors: design.predictors.clone(),
            covariance: information.cholesky().filter(|_| rows > own).map(|factor| factor.inverse() * dispersion),
            coefficients,
            rows,
            deviance,
            dispersion,
            log_likelihood,
            likeliest_dispersion: dispersion,
            profile: Vec::new(),
            converged: settled && lost.is_empty(),
            notes,
        })
    }

    fn with_likelihood(&self, policies: &Policies, start: Option<&[f64]>, progress: &Progress) -> Result<Glm> {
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
            [glm.log_likelihood, glm.likeliest_dispersion] = seen.likelihood(glm.deviance, self.spec.variance_power());
        }
        Ok(glm)
    }

    /// The power of greatest profile likelihood: the best of a grid, refined by parabolas.
    fn with_best_power(&mut self, policies: &Policies, progress: &Progress) -> Result<Glm> {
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
                    .map(|place| [fits[place].spec.variance_power(), fits[place].log_likelihood]);
                let vertex = b - 0.5 * ((b - a).powi(2) * (fb - fc) - (b - c).powi(2) * (fb - fa))
                    / ((b - a) * (fb - fc) - (b - c) * (fb - fa));
                Some((1e3 * vertex).round() / 1e3).filter(|power| a < *power && *power < c && *power != b)
            };
            let Some(power) = GRID.get(turn).copied().or_else(vertex) else { break };
            self.spec.power = Some(power);
            let place = fits.partition_point(|fit| fit.spec.variance_power() < power);
            let fit = self.with_likelihood(
                policies,
                fits[..place].last().filter(|fit| fit.converged).map(|fit| &fit.coefficients[..]),
                progress,
            )?;
            fits.insert(place, fit);
            progress.advance(1)?;
        }
        let (profile, place) =
            (fits.iter().map(|fit| [fit.spec.variance_power(), fit.log_likelihood]).collect(), best(&fits));
        let at_edge = place == 0 || place + 1 == fits.len();
        let mut glm = Glm { profile, ..fits.swap_remove(place) };
        glm.notes.extend(at_edge.then(|| {
            "The Tweedie power ends at the edge of its range, so these costs do not look like sums of gamma claims."
                .into()
        }));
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
        self.predictors[2].intercept.map(|place| self.coefficients[place].exp())
    }

    /// The probability of a sure zero at the base levels.
    pub fn zero_weight(&self) -> Option<f64> {
        self.predictors[1].intercept.map(|place| logistic(self.coefficients[place]))
    }

    /// The coefficients of the linear predictors, which θ is not one of.
    pub fn terms(&self) -> usize {
        self.coefficients.len() - usize::from(self.spec.family.has_theta())
    }

    /// With the dispersion and an estimated power.
    pub fn parameters(&self) -> usize {
        self.coefficients.len()
            + usize::from(self.spec.family.response() != Response::Count)
            + usize::from(!self.profile.is_empty())
    }

    pub fn aic(&self) -> f64 {
        2.0 * (self.parameters() as f64 - self.log_likelihood)
    }

    pub fn bic(&self) -> f64 {
        (self.rows as f64).ln() * self.parameters() as f64 - 2.0 * self.log_likelihood
    }
}
