//! Curves that change with the sum insured.

use super::{Blend, Curve, Mbbefd, Part};
use crate::error::Result;
use crate::numerics::Span;
use std::sync::Arc;

/// How the curve follows s = ln(sum insured / centre).
#[derive(Debug, Clone)]
pub enum SizeLaw {
    /// Swiss Re's c = level + slope·s.
    SwissRe { level: f64, slope: f64 },
    /// ln b fixed, and ln(g − 1) = level + slope·s.
    Mbbefd { beta: f64, level: f64, slope: f64 },
    /// One curve for each band of s: the band's upper edge, and its curve.
    Bands(Vec<(f64, Curve)>),
    /// Curves at rising sums insured. Between two of them, the curve is their mean weighted by nearness in s.
    Nodes(Vec<Node>),
}

/// The curve at one sum insured.
#[derive(Debug, Clone)]
pub struct Node {
    pub sum_insured: f64,
    pub curve: Curve,
}

/// A fit again, moved in one of the independent directions of its error. Over all of them, the squares of the changes in
/// a price, each divided by `by`, add up to its variance.
#[derive(Debug, Clone)]
pub struct Nudged<Curves = CurveBySize> {
    pub curves: Curves,
    /// The standard errors by which it is moved.
    pub by: f64,
}

/// A curve for each sum insured. Outside `range`, where there were no claims, the curve of the nearer end serves.
#[derive(Debug, Clone)]
pub struct CurveBySize {
    pub law: SizeLaw,
    pub centre: f64,
    pub range: Span,
}

impl CurveBySize {
    /// There must be a node, and their sums insured must rise.
    pub fn through(nodes: Vec<Node>) -> Self {
        let range = Span::new(nodes[0].sum_insured, nodes[nodes.len() - 1].sum_insured);
        Self { law: SizeLaw::Nodes(nodes), centre: 1.0, range }
    }

    pub fn at(&self, sum_insured: f64) -> Result<Curve> {
        let s = (sum_insured.clamp(self.range.low, self.range.high) / self.centre).ln();
        Ok(match &self.law {
            SizeLaw::SwissRe { level, slope } => Arc::new(Mbbefd::swiss_re((level + slope * s).max(0.0))?),
            SizeLaw::Mbbefd { beta, level, slope } => Arc::new(Mbbefd::from_logarithms(*beta, level + slope * s)?),
            SizeLaw::Bands(bands) => {
                let band = bands.iter().find(|(edge, _)| s <= *edge).or(bands.last());
                band.ok_or_else(|| crate::error::unusable!("No band of sums insured has a curve."))?.1.clone()
            }
            SizeLaw::Nodes(nodes) => between(nodes, sum_insured),
        })
    }
}

fn between(nodes: &[Node], sum_insured: f64) -> Curve {
    let next = nodes.partition_point(|node| node.sum_insured < sum_insured);
    let (below, above) = (&nodes[next.saturating_sub(1)], &nodes[next.min(nodes.len() - 1)]);
    if below.sum_insured == above.sum_insured {
        return above.curve.clone();
    }
    let along = (sum_insured / below.sum_insured).ln() / (above.sum_insured / below.sum_insured).ln();
    let part = |weight: f64, node: &Node| Part { weight, curve: node.curve.clone() };
    Arc::new(Blend(vec![part(1.0 - along, below), part(along, above)]))
}
