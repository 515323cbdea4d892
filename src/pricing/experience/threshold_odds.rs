//! Which reporting thresholds a listing may have, and the chance of each. No single one is chosen, so no price jumps.
//!
//! Let z be the logarithm of a restated claim, less the mean of all. Above its year's threshold b, z has the hazard α·e^(βz):
//! a Pareto, or a tail that thins faster. Below b the density falls off as
//!
//! k(d) = (1 − ρ)·e^(−d / s) + ρ / (1 + d / 2)³, at the distance d = b − z.
//!
//! The narrow skirt s blurs the edge, and ρ stands for the claims that were settled below the threshold. So every
//! hypothesis explains all the claims, and Bayes's rule can weigh a grid of them. The threshold is one amount, one amount in
//! today's money, or one amount that changed once. The numbers of claims in the years are not used, as events upset them.

use crate::numerics::elementary::{exprel, geometrically, round_amount_below, round_significant};
use crate::numerics::linear::quick_dot;
use crate::numerics::statistics::{mean, quantile, sorted};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The distance between the logarithms of neighbouring candidates.
const STEP: f64 = 0.025;
/// The s of the formula.
const SKIRT: f64 = 0.06;
/// How far the candidates reach below the smallest claim, and to either side of the median one, in logarithms.
const BELOW_SMALLEST: f64 = 2.0;
const AROUND_MEDIAN: [f64; 2] = [5.0, 1.5];
/// Each ρ with its prior chance. At the last the claims have no edge: they are no listing.
const STRAYS: [Weighted; 3] = [
    Weighted { value: 0.003, chance: 0.75 },
    Weighted { value: 0.12, chance: 0.2 },
    Weighted { value: 0.8, chance: 0.05 },
];
/// The prior chances that the threshold is one amount in today's money, and that it changed once.
const CHANCE_OF_INDEXING: f64 = 0.06;
const CHANCE_OF_A_CHANGE: f64 = 0.4;
const ALPHAS: usize = 7;
const BETAS: [f64; 2] = [0.0, 0.45];
const MODELS: usize = STRAYS.len() * BETAS.len() * ALPHAS;
/// A threshold that changed did so by a factor of 1.2 to 5, which is so many steps.
const CHANGES: std::ops::RangeInclusive<usize> = 8..=64;
/// A candidate with less chance than this moves no figure.
const NEGLIGIBLE: f64 = 1e-5;

#[derive(Clone, Copy)]
struct Weighted {
    value: f64,
    chance: f64,
}

/// An amount that may be a year's threshold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Candidate {
    pub amount: f64,
    pub chance: f64,
}

impl Candidate {
    /// The chance that it is the threshold, and lies below a claim. It stands for all amounts within half a step.
    pub fn chance_below(self, claim: f64) -> f64 {
        self.chance * ((claim / self.amount).ln() / STEP + 0.5).clamp(0.0, 1.0)
    }
}

/// One year of the listing.
pub(super) struct ListedAmounts {
    /// The amounts are in the year's own money.
    pub amounts: Vec<f64>,
    pub claims_factor: f64,
}

/// Amounts are in each year's own money.
pub(super) struct ThresholdOdds {
    pub candidates: Vec<Vec<Candidate>>,
    /// Each year's threshold under the likeliest kind of hypothesis, at a round amount where the claims allow one.
    pub likeliest: Vec<f64>,
    /// The chance that the claims begin at an edge.
    pub chance_of_listing: f64,
}

/// A figure for each model of the claims' sizes.
type ByModel = [f64; MODELS];

/// The candidates, as logarithms that rise by [`STEP`].
#[derive(Clone, Copy)]
struct Ladder {
    lowest: f64,
    rungs: usize,
    /// The mean logarithm of the restated claims.
    centre: f64,
}

impl Ladder {
    fn of(years: &[ListedAmounts]) -> Self {
        let logarithms = |year: &ListedAmounts, factor: f64| {
            year.amounts.iter().map(|amount| (amount * factor).ln()).collect::<Vec<_>>()
        };
        let nominal = sorted(years.iter().flat_map(|year| logarithms(year, 1.0)));
        let restated: Vec<f64> = years.iter().flat_map(|year| logarithms(year, year.claims_factor)).collect();
        let median = quantile(&nominal, 0.5);
        let lowest = (nominal[0] - BELOW_SMALLEST).max(median - AROUND_MEDIAN[0]);
        Self { lowest, rungs: ((median + AROUND_MEDIAN[1] - lowest) / STEP) as usize, centre: mean(&restated) }
    }

    fn at(self, rung: usize) -> f64 {
        self.lowest + STEP * rung as f64
    }

    /// The logarithm of a year's likelihood at each rung, when the rungs are moved by `shift`.
    fn ln_likelihoods(self, year: &ListedAmounts, shift: f64) -> Vec<ByModel> {
        let restating = year.claims_factor.ln() - self.centre;
        let claims = sorted(year.amounts.iter().map(|amount| amount.ln() + restating));
        let hazards = BETAS.map(|beta| claims.iter().map(|z| z * exprel(beta * z)).collect::<Vec<f64>>());
        let alphas: Vec<f64> = geometrically(0.5, 3.5, ALPHAS).collect();
        let count = claims.len() as f64;
        let at_rung = |rung: usize| {
            let edge = self.at(rung) + shift + restating;
            let below = claims.partition_point(|z| *z < edge);
            let of_strays =
                STRAYS.map(|strays| claims[..below].iter().map(|z| fall_off(edge - z, strays.value).ln()).sum::<f64>());
            let sum = claims[below..].iter().sum::<f64>() + below as f64 * edge;
            let mut models = [0.0; MODELS];
            let mut places = models.iter_mut();
            for (beta, hazards) in BETAS.into_iter().zip(&hazards) {
                let above: f64 =
                    hazards[below..].iter().sum::<f64>() - (count - below as f64) * edge * exprel(beta * edge);
                let at_edge = (beta * edge).exp();
                for alpha in &alphas {
                    let of_tail = count * alpha.ln() + beta * sum - alpha * above;
                    for ((strays, of_strays), place) in STRAYS.iter().zip(of_strays).zip(&mut places) {
                        let width = (1.0 - strays.value) * SKIRT + strays.value;
                        *place = of_tail + of_strays - count * (alpha * at_edge * width).ln_1p();
                    }
                }
            }
            models
        };
        (0..self.rungs).map(at_rung).collect()
    }
}

/// The k of the formula.
fn fall_off(distance: f64, strays: f64) -> f64 {
    (1.0 - strays) * (-distance / SKIRT).exp() + strays / (1.0 + distance / 2.0).powi(3)
}

fn prior_of(model: usize) -> f64 {
    STRAYS[model % STRAYS.len()].chance
}

/// The likelihood of some years together at each rung, over its greatest value.
struct Joint {
    relative: Vec<ByModel>,
    ln_greatest: f64,
}

impl Joint {
    fn of(years: &[Vec<ByModel>]) -> Self {
        let mut sums = years[0].clone();
        for year in &years[1..] {
            sums.as_flattened_mut().iter_mut().zip(year.as_flattened()).for_each(|(sum, own)| *sum += own);
        }
        let ln_greatest = sums.as_flattened().iter().copied().fold(f64::MIN, f64::max);
        sums.as_flattened_mut()
            .iter_mut()
            .for_each(|sum| *sum = if *sum > ln_greatest - 40.0 { (*sum - ln_greatest).exp() } else { 0.0 });
        Self { relative: sums, ln_greatest }
    }
}

/// One way in which the threshold may have run over the years.
struct Course {
    ln_weight: f64,
    /// The chance of each rung before the year `change`, and from it on.
    early: Vec<f64>,
    late: Vec<f64>,
    change: usize,
    /// What is added to the rungs in each year.
    shifts: Vec<f64>,
    chance_of_listing: f64,
}

impl Course {
    fn steady(joint: &Joint, prior: f64, shifts: Vec<f64>) -> Self {
        let weight = |models: &ByModel, only: &dyn Fn(usize) -> bool| -> f64 {
            (0..MODELS).filter(|model| only(*model)).map(|model| prior_of(model) * models[model]).sum()
        };
        let weights: Vec<f64> = joint.relative.iter().map(|models| weight(models, &|_| true)).collect();
        let total: f64 = weights.iter().sum();
        let has_edge = |model: usize| model % STRAYS.len() + 1 < STRAYS.len();
        Self {
            ln_weight: (prior * total).ln() + joint.ln_greatest,
            early: Vec::new(),
            late: weights.iter().map(|weight| weight / total).collect(),
            change: 0,
            shifts,
            chance_of_listing: joint.relative.iter().map(|models| weight(models, &has_edge)).sum::<f64>() / total,
        }
    }

    fn changing(years: &[Vec<ByModel>], change: usize, prior: f64) -> Self {
        let before = Joint::of(&years[..change]);
        let after = Joint::of(&years[change..]);
        let rungs = before.relative.len();
        let mut early = vec![0.0; rungs];
        let mut late = vec![0.0; rungs];
        let changes = CHANGES.step_by(2);
        for (first, models) in
            before.relative.iter().enumerate().filter(|(_, models)| models.iter().any(|weight| *weight > 1e-12))
        {
            let weighted: ByModel = std::array::from_fn(|model| prior_of(model) * models[model]);
            let seconds = changes.clone().flat_map(|steps| [first.checked_sub(steps), Some(first + steps)]).flatten();
            for second in seconds.filter(|second| *second < rungs) {
                let weight = quick_dot(&weighted, &after.relative[second]);
                early[first] += weight;
                late[second] += weight;
            }
        }
        let total = early.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        early.iter_mut().chain(&mut late).for_each(|weight| *weight /= total);
        let ln_weight = (prior * total / (2 * changes.count()) as f64).ln() + before.ln_greatest + after.ln_greatest;
        Self { ln_weight, early, late, change, shifts: vec![0.0; years.len()], chance_of_listing: 1.0 }
    }

    fn chances(&self, year: usize) -> &[f64] {
        if year < self.change { &self.early } else { &self.late }
    }

    /// A round amount where the edge may lie, or else its likeliest place. The skirt puts the rungs a little above it.
    fn likeliest(&self, ladder: Ladder, year: usize) -> f64 {
        let at = |level: f64| {
            let mut below = 0.0;
            let rung = self.chances(year).iter().position(|chance| {
                below += chance;
                below >= level
            });
            (ladder.at(rung.unwrap_or(0)) + self.shifts[year] - SKIRT).exp()
        };
        let round = round_amount_below(at(0.8) * (SKIRT / 2.0).exp());
        if round >= at(0.02) * (-SKIRT).exp() { round } else { round_significant(at(0.5), 2) }
    }
}

impl ThresholdOdds {
    /// There must be at least one claim.
    pub fn of(years: &[ListedAmounts]) -> Self {
        let ladder = Ladder::of(years);
        let courses = courses(years, ladder);
        let best = courses.iter().map(|course| course.ln_weight).fold(f64::MIN, f64::max);
        let total: f64 = courses.iter().map(|course| (course.ln_weight - best).exp()).sum();
        let chance = |course: &Course| (course.ln_weight - best).exp() / total;
        let candidates = |year: usize| {
            let mut by_shift: BTreeMap<u64, Vec<f64>> = BTreeMap::new();
            for course in &courses {
                let sums = by_shift.entry(course.shifts[year].to_bits()).or_insert_with(|| vec![0.0; ladder.rungs]);
                sums.iter_mut().zip(course.chances(year)).for_each(|(sum, own)| *sum += chance(course) * own);
            }
            let all = by_shift.into_iter().flat_map(|(shift, chances)| {
                let amount = move |rung: usize| (ladder.at(rung) + f64::from_bits(shift)).exp();
                chances.into_iter().enumerate().map(move |(rung, chance)| Candidate { amount: amount(rung), chance })
            });
            all.filter(|candidate| candidate.chance > NEGLIGIBLE).collect()
        };
        // A change is shown once it is likelier than not, though its year may be in doubt.
        let has_changed = courses.iter().filter(|course| course.change > 0).map(chance).sum::<f64>() > 0.5;
        let rivals = courses.iter().filter(|course| (course.change > 0) == has_changed);
        let shown = rivals.max_by(|a, b| a.ln_weight.total_cmp(&b.ln_weight)).unwrap_or(&courses[0]);
        Self {
            candidates: (0..years.len()).map(candidates).collect(),
            likeliest: (0..years.len()).map(|year| shown.likeliest(ladder, year)).collect(),
            chance_of_listing: courses.iter().map(|course| chance(course) * course.chance_of_listing).sum(),
        }
    }
}

fn courses(years: &[ListedAmounts], ladder: Ladder) -> Vec<Course> {
    let nominal: Vec<_> = years.par_iter().map(|year| ladder.ln_likelihoods(year, 0.0)).collect();
    let mut courses = vec![Course::steady(
        &Joint::of(&nominal),
        1.0 - CHANCE_OF_INDEXING - CHANCE_OF_A_CHANGE,
        vec![0.0; years.len()],
    )];
    let middle = years[years.len() / 2].claims_factor;
    let shifts: Vec<f64> = years.iter().map(|year| (middle / year.claims_factor).ln()).collect();
    let restated: Vec<_> =
        years.par_iter().zip(&shifts).map(|(year, shift)| ladder.ln_likelihoods(year, *shift)).collect();
    courses.push(Course::steady(&Joint::of(&restated), CHANCE_OF_INDEXING, shifts));
    let of_one_year = CHANCE_OF_A_CHANGE / (years.len() - 1) as f64;
    courses.par_extend((1..years.len()).into_par_iter().map(|change| Course::changing(&nominal, change, of_one_year)));
    courses
}
