//! Quantile plots, with the envelope that claims from the fitted law would stay within.

use crate::exhibits::{Axis, Chart, ColourRole, Format, Mark};
use crate::fitting::diagnostics::comparisons;
use crate::fitting::{Fit, Sample, envelope, rate_exceeded_with};
use crate::notation::typed_percent;
use crate::numerics::Xy;
use crate::numerics::elementary::geometrically;
use crate::pricing::{Approach, ListedPareto};

/// The envelope is worked out at this many ranks, which crowd towards the largest claim.
const ENVELOPE_RANKS: usize = 40;
const MOST_POINTS: usize = 300;

/// Up to `most` ranks from the top, each once, which run from the smallest of `count` claims to the largest.
pub(super) fn ranks(count: usize, most: usize) -> Vec<usize> {
    let mut ranks: Vec<usize> = geometrically(count as f64, 1.0, most).map(|rank| rank.round() as usize).collect();
    ranks.dedup();
    ranks.retain(|rank| (1..=count).contains(rank));
    ranks
}

/// The chance of exceeding a claim that its rank from the top suggests.
fn chance_of(rank: usize, count: usize) -> f64 {
    (rank as f64 - 0.5) / count as f64
}

/// `exceeded_with` gives the value that the fitted law exceeds with a chance.
fn with_envelope(mut chart: Chart, count: usize, level: f64, exceeded_with: impl Fn(f64) -> f64) -> Chart {
    let edges = |rank: usize| {
        let chances = envelope(rank as f64, count as f64, level);
        [chance_of(rank, count), chances.high, chances.low].map(&exceeded_with)
    };
    let mut band: Vec<[f64; 3]> = ranks(count, ENVELOPE_RANKS).into_iter().map(edges).collect();
    band.dedup_by(|next, kept| next[0] <= kept[0]);
    let ends = band.first().zip(band.last()).map(|(first, last)| [first[0], last[0]]);
    chart.add("", ColourRole::Faint, Mark::Band(band));
    ends.into_iter().fold(chart, Chart::with_diagonal)
}

/// The claim of the row `pointed` is ringed, if it is drawn.
pub(super) fn quantiles_of_rates(fit: Option<(&Fit, &Sample)>, level: f64, pointed: Option<u32>) -> Chart {
    let (x, y) = (Axis::log("Fitted rate", Format::Percent), Axis::log("Observed rate", Format::Percent));
    let Some((Fit { estimate, .. }, sample)) = fit else { return Chart::new("Fit", x, y) };
    let compared = comparisons(sample, estimate);
    let y = if compared.are_restated { Axis { title: "Rate, as if none were missing".into(), ..y } } else { y };
    let chart = Chart::new(format!("Fit of {}", estimate.family), x, y);
    let mut chart = with_envelope(chart, compared.among, level, |chance| rate_exceeded_with(estimate, chance));
    let points: Vec<Xy> = compared.claims.iter().map(|claim| [claim.fitted_rate, claim.rate]).collect();
    let rate =
        pointed.and_then(|row| sample.observations.iter().rfind(|claim| claim.row == row)).map(|claim| claim.rate);
    let ringed = points.iter().copied().find(|point| Some(point[1]) == rate);
    chart.add("", ColourRole::Family(estimate.family), Mark::Points(points));
    ringed.into_iter().for_each(|point| chart.add("", ColourRole::Recommended, Mark::Ring(point)));
    chart
}

/// `amounts` are those that the Pareto is fitted to, the smallest first.
pub(super) fn quantiles_of_amounts(amounts: &[f64], pareto: Option<ListedPareto>, level: f64) -> Chart {
    let title = format!("Pareto quantiles, with their {} envelope", typed_percent(level));
    let chart = Chart::new(title, Axis::log("Fitted amount", Format::Amount), Axis::log("Observed", Format::Amount));
    let Some(ListedPareto { severity, alpha, .. }) = pareto else { return chart };
    let exceeded_with = |chance: f64| severity.min * chance.powf(-alpha.recip());
    let count = amounts.len();
    let point = |rank: usize| [exceeded_with(chance_of(rank, count)), amounts[count - rank]];
    let points = ranks(count, MOST_POINTS).into_iter().map(point).collect();
    let colour = ColourRole::Approach(Approach::FrequencySeverity);
    with_envelope(chart, count, level, exceeded_with).with("", colour, Mark::Points(points))
}
