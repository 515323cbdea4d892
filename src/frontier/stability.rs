//! Repeats the search, and says for each line what holds up: grow, hold or shrink. After Boccovi.
//!
//! One factor from each run goes into a Kolmogorov-Smirnov test against a uniform draw within the bounds. If that rejects,
//! the mean factor gives the advice.

use super::landmarks::best_ratio;
use super::tracer::Tracer;
use super::{Model, Point, Search};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::note::Notes;
use crate::numerics::Span;
use crate::numerics::random::stream;
use crate::numerics::statistics::{kolmogorov_smirnov, mean, quantile, sorted};
use crate::progress::Progress;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

/// Points at even steps of return along each run's frontier.
pub const POSITIONS: usize = 12;
pub const SEGMENTS: [&str; 5] = ["Whole frontier", "Low capital", "Middle", "High return", "Around the best ratio"];

/// A factor within this of 1 is no move.
const NEAR: f64 = 0.05;
const SIGNIFICANCE: f64 = 0.05;

choice! {
    pub enum Variation {
        Data = "data", "Perturbed data";
        Seeds = "seeds", "New seeds";
        Both = "both", "Both, side by side";
    }
}

choice! {
    pub enum Advice {
        Grow = "grow", "Grow";
        Hold = "hold", "Hold";
        Shrink = "shrink", "Shrink";
        Unclear = "not-significant", "Not significant";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StabilitySettings {
    pub variation: Variation,
    pub runs: usize,
    /// The standard deviation of each line's result, as a share of its premium.
    pub margin_noise: f64,
    /// That of the logarithm of each line's own capital, where a matrix is used.
    pub capital_noise: f64,
}

impl StabilitySettings {
    pub fn check(&self) -> Result<()> {
        ensure!((5..=1000).contains(&self.runs), "Stability takes from 5 to 1,000 runs.");
        ensure!(
            [self.margin_noise, self.capital_noise].iter().all(|noise| (0.0..=1.0).contains(noise)),
            "The noise must lie between 0% and 100%."
        );
        Ok(())
    }
}

impl Default for StabilitySettings {
    fn default() -> Self {
        Self { variation: Variation::Data, runs: 20, margin_noise: 0.01, capital_noise: 0.1 }
    }
}

/// One line's factor over the runs.
#[derive(Debug, Clone, Copy)]
pub struct Spread {
    pub mean: f64,
    /// The 10% and 90% quantiles.
    pub range: Span,
    /// Against a uniform draw within the bounds.
    pub p_value: f64,
    pub advice: Advice,
}

#[derive(Debug)]
pub struct Stability {
    /// By line, then by position.
    pub positions: Vec<[Spread; POSITIONS]>,
    /// By line, then by segment.
    pub segments: Vec<[Spread; 5]>,
    /// Where both are wanted, the runs with new seeds, beside these on perturbed data.
    pub reseeded: Option<Box<Self>>,
    pub notes: Notes,
}

impl Spread {
    /// `runs` has each run's factors. The test takes one from each, as those of one run are not independent.
    fn of(runs: &[Vec<f64>], Span { low, high }: Span) -> Self {
        let all = sorted(runs.concat());
        let mean = mean(&all);
        let range = Span::new(quantile(&all, 0.1), quantile(&all, 0.9));
        let draws = runs.iter().enumerate().map(|(run, factors)| (factors[run % factors.len()] - low) / (high - low));
        let p_value = if high > low { kolmogorov_smirnov(&sorted(draws)) } else { 0.0 };
        let advice = match mean - 1.0 {
            _ if p_value > SIGNIFICANCE => Advice::Unclear,
            change if change > NEAR => Advice::Grow,
            change if change < -NEAR => Advice::Shrink,
            _ => Advice::Hold,
        };
        Self { mean, range, p_value, advice }
    }
}

pub fn stability(
    model: &Model,
    search: &Search,
    settings: &StabilitySettings,
    progress: &Progress,
) -> Result<Stability> {
    settings.check()?;
    if settings.variation == Variation::Both {
        let with = |variation| stability(model, search, &StabilitySettings { variation, ..*settings }, progress);
        let reseeded = with(Variation::Seeds)?;
        return Ok(Stability {
            notes: reseeded.notes.clone(),
            reseeded: Some(Box::new(reseeded)),
            ..with(Variation::Data)?
        });
    }
    progress.begin(settings.runs);
    let run = |run: usize| {
        let perturbed = (settings.variation == Variation::Data).then(|| {
            model.perturbed(settings.margin_noise, settings.capital_noise, &mut stream(search.seed, 1 + run as u64))
        });
        let search = Search {
            seed: search.seed.wrapping_add(1 + run as u64),
            points: if search.solver == super::Solver::Plain { search.points } else { 3 * POSITIONS },
            ..*search
        };
        let points = Tracer::new(perturbed.as_ref().unwrap_or(model), &search, &progress.inner())?.roughly().trace()?;
        progress.advance(1).map(|()| books_of_run(&points))
    };
    let runs: Vec<Run> = (0..settings.runs).into_par_iter().map(run).collect::<Result<_>>()?;
    // A stretch of positions, or without one the points around the best ratio.
    let spread = |line: usize, stretch: Option<std::ops::Range<usize>>| {
        let factors = runs.iter().map(|run| {
            stretch
                .clone()
                .map_or(&run.around_best[..], |stretch| &run.at_positions[stretch])
                .iter()
                .map(|point| point.factors[line])
                .collect()
        });
        Spread::of(&factors.collect::<Vec<_>>(), model.region.bounds_of(line))
    };
    let lines = 0..model.book.lines.len();
    let third = POSITIONS / 3;
    let is_idle = settings.variation == Variation::Seeds
        && model.is_convex()
        && model.is_smooth()
        && search.solver == super::Solver::Best;
    Ok(Stability {
        positions: lines
            .clone()
            .map(|line| std::array::from_fn(|position| spread(line, Some(position..position + 1))))
            .collect(),
        segments: lines
            .map(|line| {
                [Some(0..POSITIONS), Some(0..third), Some(third..2 * third), Some(2 * third..POSITIONS), None]
                    .map(|stretch| spread(line, stretch))
            })
            .collect(),
        reseeded: None,
        notes: is_idle
            .then_some("The exact solution takes no seed, so new seeds all give the same run.")
            .into_iter()
            .collect(),
    })
}

/// The books of one run's frontier that are compared with other runs.
struct Run {
    at_positions: Vec<Point>,
    around_best: Vec<Point>,
}

fn books_of_run(points: &[Point]) -> Run {
    let first = points[0].gain;
    let last = points[points.len() - 1].gain;
    let at = |position: usize| {
        let miss =
            |point: &&Point| (point.gain - first - (last - first) * position as f64 / (POSITIONS - 1) as f64).abs();
        points.iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(&points[0]).clone()
    };
    let best = best_ratio(points);

    Run {
        at_positions: (0..POSITIONS).map(at).collect(),
        around_best: points[best.saturating_sub(2)..points.len().min(best + 3)].to_vec(),
    }
}
