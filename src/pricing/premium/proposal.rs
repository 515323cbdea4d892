//! A first tower that suits the data: from where the claims are complete up to the largest risks, in round amounts.

use crate::curves::NO_LIMIT;
use crate::numerics::elementary::{geometrically, round_amount_above, round_amount_below};
use crate::pricing::{ClaimModel, Experience, Layer, Portfolio};

/// The lowest layer is reached about this often a year, unless the reporting threshold lies higher.
const WORKING_COUNT: f64 = 3.0;
/// Without claims, the retention is this share of the risk that holds the middle of the expected loss.
const RETAINED_SHARE: f64 = 0.2;
/// Without a profile, the tower ends at this multiple of the largest claim.
const HEADROOM: f64 = 1.5;
/// The top over the retention is at least and at most this. Larger risks than that are placed facultatively.
const LEAST_SPAN: f64 = 2.0;
const GREATEST_SPAN: f64 = 40.0;
/// The top of a layer over its retention, about.
const LAYER_SPAN: f64 = 2.5;

/// `None` where neither a profile nor claims give a scale.
pub fn propose_layers(portfolio: Option<&Portfolio>, experience: Option<&Experience>) -> Option<Vec<Layer>> {
    let experience = experience.filter(|experience| !experience.claims.is_empty() || portfolio.is_some());
    let retention = match experience {
        Some(experience) => working_amount(experience).max(experience.complete_above),
        None => Some(RETAINED_SHARE * portfolio?.middle_loss()).filter(|retention| *retention < 1e-3 * NO_LIMIT)?,
    };
    let largest = portfolio.map(Portfolio::largest_loss).or(experience.map(|past| HEADROOM * past.largest()))?;
    let retention = if retention > 0.0 { round_amount_above(retention) } else { largest / GREATEST_SPAN };
    let retention = round_amount_below(retention.min(largest / LEAST_SPAN));
    let top = round_amount_above(largest.min(GREATEST_SPAN * retention));
    let count = ((top / retention).ln() / LAYER_SPAN.ln()).round().clamp(1.0, 3.0) as usize;
    let mut edges: Vec<f64> = geometrically(retention, top, count + 1).map(round_amount_below).collect();
    edges.dedup();
    let layer = |edge: &[f64]| Layer::between(edge[0], edge[1]);
    Some(edges.windows(2).map(layer).collect())
}

/// The amount that the working count of claims exceeds; 0 if there are not so many.
fn working_amount(experience: &Experience) -> f64 {
    let rank = (WORKING_COUNT * experience.mature_years()) as usize;
    experience.claims.get(rank).map_or(0.0, |claim| claim.amount)
}
