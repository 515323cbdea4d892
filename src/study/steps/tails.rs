//! What a threshold and a family are judged by: the tail of the rates, and that of the amounts.

use super::fits::sample;
use super::tables::{listing, reporting_threshold};
use super::{Analysis, Outcome};
use crate::curves::{Curve, Family};
use crate::error::unusable;
use crate::fitting::{
    Exceedance, FitSettings, FitTest, Parameter, Sample, Selection, TailPoint, estimate, fit, hill_and_mean_excess,
    test_of_pareto, test_of_rates,
};
use crate::numerics::elementary::geometrically;
use crate::pricing::{ListedPareto, ListedSizes, ShapePoint};
use crate::progress::Progress;
use crate::study::engine::{Shared, Step};
use rayon::prelude::*;

/// The fits are followed over this many thresholds, from the median rate to that with so few claims above it.
const THRESHOLDS: usize = 30;
const FEWEST_ABOVE: usize = 15;

/// The Hill plot and the mean excess of the rates.
pub fn tail_of_rates(analysis: &Analysis) -> Outcome<Vec<TailPoint>> {
    let step = Step::long("Following the tail of the rates");
    analysis.step(step, || sample(analysis), |sample, _| Ok(hill_and_mean_excess(&sample.exceedances())))
}

/// A family's fit above one threshold.
pub struct FitAbove {
    pub threshold: f64,
    pub parameters: Vec<Parameter>,
    pub curve: Curve,
}

/// How a family's fit follows the threshold that it is fitted above.
pub struct ThresholdPath {
    pub family: Family,
    pub fits: Vec<FitAbove>,
}

/// For the family in view, and each that is switched on.
pub fn threshold_paths(analysis: &Analysis) -> Outcome<Vec<ThresholdPath>> {
    let settings = &analysis.study.curves;
    let inputs = || Ok((sample(analysis)?, settings.families_drawn(), settings.fit.method));
    analysis.step(Step::long("Trying thresholds"), inputs, |(sample, families, method), progress| {
        let settings = FitSettings { method: *method, ..FitSettings::default() };
        let path = |&family: &Family| {
            let above = |threshold: f64| fit_above(sample, family, FitSettings { threshold, ..settings }, progress);
            ThresholdPath { family, fits: thresholds(sample).into_par_iter().filter_map(above).collect() }
        };
        let paths = families.iter().map(path).collect();
        progress.check().map(|()| paths)
    })
}

fn thresholds(sample: &Sample) -> Vec<f64> {
    let rate_below = |above: usize| sample.observations[sample.claims().saturating_sub(above + 1)].rate;
    let low = rate_below(sample.claims() / 2).min(0.01);
    geometrically(low, rate_below(FEWEST_ABOVE).clamp(2.0 * low, 0.5), THRESHOLDS).collect()
}

/// Only the delta method is quick enough to give so many fits their errors.
fn fit_above(sample: &Sample, family: Family, settings: FitSettings, progress: &Progress) -> Option<FitAbove> {
    progress.check().ok()?;
    let threshold = settings.threshold;
    if settings.resamples() {
        let found = estimate(sample, family, settings.method, threshold).ok()?;
        let named = family.parameter_names().iter().zip(found.parameters());
        let parameters = named.map(|(name, value)| Parameter { name, value, standard_error: None }).collect();
        return Some(FitAbove { threshold, parameters, curve: found.curve });
    }
    let found = fit(sample, family, &settings, progress).ok()?;
    Some(FitAbove { threshold, parameters: found.parameters, curve: found.estimate.curve })
}

/// The bootstrap test of the family in view.
pub fn test_of_fit(analysis: &Analysis) -> Outcome<FitTest> {
    let settings = &analysis.study.curves;
    let inputs = || Ok((sample(analysis)?, settings.examined, settings.fit.threshold, settings.fit.band.seed));
    analysis.step(Step::long("Testing the fit"), inputs, |(sample, family, threshold, seed), progress| {
        test_of_rates(sample, *family, *threshold, *seed, progress)
    })
}

/// Which claims of the listing count.
#[derive(Debug, Clone, Copy, PartialEq, Hash)]
pub enum Listed {
    /// All of them, as in the burning cost.
    Whole,
    /// Those that the user has selected for the curves.
    Selected,
}

fn listed_sizes(analysis: &Analysis, listed: Listed) -> Outcome<ListedSizes> {
    let selection =
        if listed == Listed::Selected { analysis.study.curves.selection.clone() } else { Selection::default() };
    let inputs = || Ok((listing(analysis)?, reporting_threshold(analysis)?, selection));
    analysis.step(Step::quick("Sizing the claims").of(listed), inputs, |(claims, threshold, selection), progress| {
        ListedSizes::of(&claims.records, selection.takes_rows(&claims.records), threshold, progress)
    })
}

/// How the tail of the amounts follows the threshold.
pub struct AmountTail {
    pub points: Vec<TailPoint>,
    pub shapes: Vec<ShapePoint>,
}

pub fn tail_of_amounts(analysis: &Analysis) -> Outcome<AmountTail> {
    analysis.step(
        Step::long("Following the tail of the amounts"),
        || listed_sizes(analysis, Listed::Selected),
        |sizes, progress| {
            let claims: Vec<Exceedance> = sizes.amounts.iter().rev().copied().map(Exceedance::complete).collect();
            Ok(AmountTail { points: hill_and_mean_excess(&claims), shapes: sizes.shapes(progress)? })
        },
    )
}

/// The amounts, and their Pareto if enough of them reach its start.
pub struct ParetoTail {
    pub sizes: Shared<ListedSizes>,
    pub start: f64,
    pub pareto: Option<ListedPareto>,
}

pub fn pareto_tail(analysis: &Analysis, listed: Listed) -> Outcome<ParetoTail> {
    let inputs = || Ok((listed_sizes(analysis, listed)?, analysis.study.curves.pareto_start));
    analysis.step(Step::quick("Fitting a Pareto").of(listed), inputs, |(sizes, typed), _| {
        // Below the least claim, the file may not be complete.
        let least = sizes.amounts.first().map_or(0.0, |least| least.min(sizes.usual_start));
        let start = typed.map_or(sizes.usual_start, |typed| typed.max(least));
        Ok(ParetoTail { sizes: sizes.clone(), start, pareto: sizes.pareto(start) })
    })
}

pub fn test_of_pareto_tail(analysis: &Analysis) -> Outcome<FitTest> {
    let inputs = || Ok((pareto_tail(analysis, Listed::Selected)?, analysis.study.curves.fit.band.seed));
    analysis.step(Step::long("Testing the Pareto"), inputs, |(tail, seed), progress| {
        tail.pareto.ok_or_else(|| unusable!("Too few claims reach the Pareto's start to test it."))?;
        test_of_pareto(tail.sizes.reaching(tail.start), tail.start, *seed, progress)
    })
}
