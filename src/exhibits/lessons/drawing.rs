//! What the pictures of several lessons share: claims that a layer cuts, and a layer that is read off a curve.

use crate::curves::ExposureCurve;
use crate::exhibits::curves::curve_chart;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Format, Mark};
use crate::notation::percent;
use crate::numerics::Xy;
use crate::pricing::Layer;

/// What the cedant keeps, and what the layer pays, have these colours in every lesson.
pub const KEPT: ColourRole = ColourRole::Shade(130);
pub const CEDED: ColourRole = ColourRole::Nth(1);

/// The layer between two edges, whichever the learner has dragged higher.
pub fn layer_between(one: f64, other: f64) -> Layer {
    Layer::between(one.min(other), one.max(other))
}

/// Each height at the positions 0, 1, 2 and so on.
pub fn in_a_row(heights: &[f64]) -> Vec<Xy> {
    heights.iter().zip((0..).map(f64::from)).map(|(height, position)| [position, *height]).collect()
}

/// Gives a chart its handles. The axis reaches to `highest`, so that it stands still under a drag.
pub fn with_handles(chart: Chart, spots: Vec<Xy>, highest: f64) -> Chart {
    let chart = chart.with("", ColourRole::Shade(0), Mark::Horizontal(highest));
    Chart { spots, draggable: true, ..chart }
}

/// A column for each claim, in the part that the layer pays and those that it does not.
pub fn cut_claims(title: &str, x: Axis, y: Axis, claims: &[f64], layer: Layer) -> Chart {
    let format = y.format;
    let parts = |from: f64, to: f64| {
        let part = move |[position, claim]: Xy| {
            let (from, to) = (claim.min(from), claim.min(to));
            (to > from).then(|| Block::column(position, from, to, format.short(to - from)))
        };
        in_a_row(claims).into_iter().filter_map(part)
    };
    let kept = parts(0.0, layer.retention).chain(parts(layer.exhaustion(), f64::INFINITY));
    Chart::new(title, x, y)
        .with("The cedant keeps", KEPT, Mark::Blocks(kept.collect()))
        .with("The layer pays", CEDED, Mark::Blocks(parts(layer.retention, layer.exhaustion()).collect()))
        .with("", ColourRole::Faint, Mark::Horizontal(layer.retention))
        .with("", ColourRole::Faint, Mark::Horizontal(layer.exhaustion()))
}

/// Claims beside the layer that cuts them. The dials are the claims, and then the layer's two edges. All can be dragged.
pub fn claims_and_layer(title: &str, y: Axis, dials: &[f64], highest: f64) -> Chart {
    let (claims, edges) = dials.split_at(dials.len() - 2);
    let (layer, position) = (layer_between(edges[0], edges[1]), claims.len() as f64);
    let names = (1..=claims.len()).map(|number| number.to_string()).chain(["Layer".into()]);
    let itself = Block::column(position, layer.retention, layer.exhaustion(), "The layer".into());
    let chart = cut_claims(title, Axis::named("Claim", names), y, claims, layer);
    let spots = in_a_row(claims).into_iter().chain(edges.iter().map(|edge| [position, *edge])).collect();
    with_handles(chart.with("", ColourRole::Faint, Mark::Blocks(vec![itself])), spots, highest)
}

/// The share of the loss in a layer whose edges are shares of the sum insured.
pub fn share_in(curve: &dyn ExposureCurve, layer: Layer) -> f64 {
    curve.retained_share(layer.exhaustion().min(1.0)) - curve.retained_share(layer.retention.min(1.0))
}

/// An empty chart for exposure curves, and the positions at which to draw them.
pub fn chart_of_curves(title: &str) -> (Chart, Vec<f64>) {
    let x = Axis::new("Share of the sum insured", Format::Percent);
    let y = Axis::new("G, the share of the loss below", Format::Percent);
    (Chart::new(title, x, y), curve_chart(title, false).1)
}

/// A curve, with lines that lead from the layer's edges up to it, and across to the layer's share.
pub fn layer_on_curve(title: &str, curve: &dyn ExposureCurve, layer: Layer) -> Chart {
    let (mut chart, positions) = chart_of_curves(title);
    chart.trace("", ColourRole::Nth(0), &positions, |rate| curve.retained_share(rate));
    let edges = [layer.retention, layer.exhaustion()].map(|edge| edge.min(1.0));
    let shares = edges.map(|edge| curve.retained_share(edge));
    for (edge, share) in edges.into_iter().zip(shares) {
        chart.add("", ColourRole::Faint, Mark::Dashes(vec![[edge, 0.0], [edge, share], [0.0, share]]));
        chart.add("", ColourRole::Nth(0), Mark::Points(vec![[edge, share]]));
    }
    let words = format!("The layer's share: {}", percent(share_in(curve, layer)));
    chart
        .with("The layer", ColourRole::Faint, Mark::Blocks(vec![Block::new(edges, [0.0, 0.04], "The layer".into())]))
        .with(&words, CEDED, Mark::Blocks(vec![Block::new([0.0, 0.03], shares, words.clone())]))
}
