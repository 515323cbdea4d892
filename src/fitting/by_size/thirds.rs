//! The claims in thirds by their sum insured, against which curves by size are held in terms of price.

use crate::curves::{Blend, CurveBySize, ExposureCurve, Part};
use crate::error::Result;
use crate::fitting::layers::Layers;
use crate::fitting::{BandSettings, Coverage, Sample, Sensitivity, Uncertainty, empirical_uncertainty};
use crate::notation::{compact, percent, rough_percent, typed_percent};
use crate::note::{Note, Notes};
use crate::numerics::Span;
use crate::numerics::statistics::{quantile, sorted};
use crate::progress::Progress;
use std::sync::Arc;

/// A third's mix of sizes is taken at this many of them.
const SIZES_OF_A_THIRD: usize = 12;
/// The covers above these retentions are held against the claims, the most telling first.
const RETENTIONS: [f64; 5] = [0.1, 0.05, 0.25, 0.025, 0.01];
/// Fewer claims above a retention than this cannot speak to it.
const LEAST_ABOVE: usize = 5;
/// A curve misses a cover if it lies outside the claims' band, and is off by more than this share of their price.
const TOLERANCE: f64 = 0.1;

/// Risks of one size, with their share of a third's loss.
struct Cell {
    sum_insured: f64,
    weight: f64,
}

/// The thirds, and all the claims together. Those may show a miss that no third has claims enough to show.
pub(super) struct Thirds {
    /// There are fewer than three where many claims share a sum insured.
    pub each: Vec<Third>,
    whole: Third,
}

impl Thirds {
    pub fn of(sample: &Sample, progress: &Progress) -> Result<Self> {
        let sizes = sorted(sample.observations.iter().map(|claim| claim.sum_insured));
        let edges = [0.0, quantile(&sizes, 1.0 / 3.0), quantile(&sizes, 2.0 / 3.0), f64::INFINITY];
        let within =
            |edges: &[f64]| sample.subset(|claim| edges[0] < claim.sum_insured && claim.sum_insured <= edges[1]);
        let each = edges.windows(2).filter_map(|edges| within(edges).ok()).map(|claims| Third::of(claims, progress));
        Ok(Self { each: each.collect::<Result<_>>()?, whole: Third::of(sample.subset(|_| true)?, progress)? })
    }

    pub fn lack_small_claims(&self) -> bool {
        self.each.iter().any(|third| third.claims.coverage == Coverage::LargeLosses)
    }

    /// Names the sizes on which too few claims reach the retentions that layers have.
    pub fn silence(&self) -> Option<Note> {
        let silent = self.each.iter().filter(|third| third.claims.claims_above(RETENTIONS[0]) < LEAST_ABOVE);
        let claims: usize = silent.clone().map(|third| third.claims.claims_above(RETENTIONS[0])).sum();
        let sizes = silent.map(|third| third.sizes).reduce(|first, last| Span::new(first.low, last.high))?;
        Some(Note::check(format!(
            "On {}, {} {} of the value. Their curves beyond that rest on the model, and are less sure than their band.",
            risks_of(sizes),
            match claims {
                0 => "no claim exceeds".into(),
                1 => "only 1 claim exceeds".into(),
                _ => format!("only {claims} claims exceed"),
            },
            typed_percent(RETENTIONS[0])
        )))
    }

    /// The covers that some curves misprice.
    pub fn misses(&self, curves: &CurveBySize) -> Notes {
        self.each.iter().chain([&self.whole]).filter_map(|third| third.miss(curves)).collect()
    }
}

pub(super) struct Third {
    pub sizes: Span,
    claims: Sample,
    pub layers: Layers,
    cells: Vec<Cell>,
    band: Option<Arc<Uncertainty>>,
}

impl Third {
    fn of(mut claims: Sample, progress: &Progress) -> Result<Self> {
        if claims.lacks_small_claims() {
            claims.coverage = Coverage::LargeLosses;
        }
        let losses = claims.observations.iter().zip(&claims.weights);
        let mut by_size: Vec<Cell> = losses
            .map(|(claim, weight)| Cell { sum_insured: claim.sum_insured, weight: weight * claim.rate })
            .collect();
        by_size.sort_by(|a, b| a.sum_insured.total_cmp(&b.sum_insured));
        let whole: f64 = by_size.iter().map(|claim| claim.weight).sum();
        let pooled = |alike: &[Cell]| {
            let loss: f64 = alike.iter().map(|claim| claim.weight).sum();
            let ln_size = alike.iter().map(|claim| claim.weight * claim.sum_insured.ln()).sum::<f64>() / loss;
            Cell { sum_insured: ln_size.exp(), weight: loss / whole }
        };
        Ok(Self {
            sizes: Span::new(by_size[0].sum_insured, by_size[by_size.len() - 1].sum_insured),
            layers: Layers::of(&claims),
            cells: by_size.chunks(by_size.len().div_ceil(SIZES_OF_A_THIRD)).map(pooled).collect(),
            band: empirical_uncertainty(&claims, &BandSettings::default(), progress)?,
            claims,
        })
    }

    /// The curve that a model gives to its risks together.
    pub fn curve(&self, curves: &CurveBySize) -> Result<Blend> {
        let part = |cell: &Cell| Ok(Part { weight: cell.weight, curve: curves.at(cell.sum_insured)? });
        Ok(Blend(self.cells.iter().map(part).collect::<Result<_>>()?))
    }

    /// A cover that the curves misprice. Where small claims are missing, shares are of the loss above those.
    fn miss(&self, curves: &CurveBySize) -> Option<Note> {
        let (band, curve, base) = (self.band.as_ref()?, self.curve(curves).ok()?, self.layers.base);
        let empirical = &*self.claims.empirical;
        let miss = |d: f64| {
            let share = |curve: &dyn ExposureCurve| curve.share_above(d) / curve.share_above(base);
            let (fitted, observed) = (share(&curve), share(empirical));
            let mut sensitivity = Sensitivity::default();
            sensitivity.add(d, -1.0 / empirical.share_above(base));
            sensitivity.add(base, observed / empirical.share_above(base));
            let error = (fitted / observed - 1.0).abs();
            let interval = band.of_amount(observed, &sensitivity);
            // The upper end of a skewed interval would excuse almost any price.
            let is_outside = fitted < interval.lower || fitted > observed + 2.0 * interval.standard_error;
            (is_outside && error > TOLERANCE).then(|| {
                Note::check(format!(
                    "For {}, the curves by size make the cover above {} of the value {} too {}: {} of the loss{}, \
                     against {} observed.",
                    risks_of(self.sizes),
                    typed_percent(d),
                    rough_percent(error),
                    if fitted < observed { "cheap" } else { "dear" },
                    percent(fitted),
                    if base > 0.0 { format!(" above {}", typed_percent(base)) } else { String::new() },
                    percent(observed)
                ))
            })
        };
        RETENTIONS.into_iter().filter(|d| *d > base && self.claims.claims_above(*d) >= LEAST_ABOVE).find_map(miss)
    }
}

fn risks_of(sizes: Span) -> String {
    format!("risks of {} to {}", compact(sizes.low), compact(sizes.high))
}
