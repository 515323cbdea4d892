//! What an account truly costs, as thin layers from the reporting threshold to the top of the tower.
//!
//! A thin layer's cost over its width is the yearly number of claims that go through it. A year is drawn from those
//! numbers, so its mean loss is exactly the true cost. Its claims come singly, even where floods bring some of them.

use crate::generated::{THRESHOLD, TOWER, cost_of_a_storm_claim};
use crate::numerics::Xy;
use crate::numerics::elementary::geometrically;
use crate::pricing::Layer;
use rand::{Rng, RngExt};
use rand_distr::Poisson;

const SLICES_OF_A_LAYER: usize = 8;

#[derive(Clone, Copy)]
struct Slice {
    layer: Layer,
    /// The yearly number of claims that go through it.
    claims: f64,
}

/// From the lowest up.
pub struct Truth(Vec<Slice>);

impl Truth {
    /// The edges of the thin layers. Those of the tower are among them.
    pub(super) fn edges() -> Vec<f64> {
        let ends: Vec<f64> = [THRESHOLD].into_iter().chain(TOWER).collect();
        let within = |ends: &[f64]| {
            let inner = geometrically(ends[0], ends[1], SLICES_OF_A_LAYER + 1).take(SLICES_OF_A_LAYER).skip(1);
            [ends[0]].into_iter().chain(inner)
        };
        ends.windows(2).flat_map(within).chain(ends.last().copied()).collect()
    }

    /// `costs` are those of the thin layers.
    pub(super) fn of(costs: impl IntoIterator<Item = f64>) -> Self {
        let slice = |(edges, cost): (&[f64], f64)| {
            let layer = Layer::between(edges[0], edges[1]);
            Slice { layer, claims: cost / layer.limit }
        };
        Self(Self::edges().windows(2).zip(costs).map(slice).collect())
    }

    /// With the claims of floods besides, in such numbers that they cost a layer so much.
    pub(super) fn with_floods(mut self, layer: Layer, cost: f64) -> Self {
        let of_one_claim = |layer: Layer| cost_of_a_storm_claim(layer.retention, layer.exhaustion());
        let claims = cost / of_one_claim(layer);
        self.0.iter_mut().for_each(|slice| slice.claims += claims * of_one_claim(slice.layer) / slice.layer.limit);
        self
    }

    fn within(&self, layer: Layer) -> impl Iterator<Item = &Slice> {
        self.0.iter().filter(move |slice| (layer.retention..layer.exhaustion()).contains(&slice.layer.midpoint()))
    }

    /// The expected yearly loss to a layer of the tower.
    pub fn cost(&self, layer: Layer) -> f64 {
        self.within(layer).map(|slice| slice.claims * slice.layer.limit).sum()
    }

    /// One year's loss to a layer of the tower.
    pub fn draw_year(&self, layer: Layer, random: &mut impl Rng) -> f64 {
        let reaching = self.within(layer).next().map_or(0.0, |lowest| lowest.claims);
        let count = Poisson::new(reaching).map_or(0.0, |law| random.sample(law));
        let claim = |_| {
            let rarity = reaching * random.random::<f64>();
            self.within(layer).filter(|slice| slice.claims > rarity).map(|slice| slice.layer.limit).sum::<f64>()
        };
        (0..count as usize).map(claim).fold(0.0, |total, loss| total + loss)
    }

    /// Amounts, each with the yearly number of claims above it.
    pub fn claims_above(&self) -> Vec<Xy> {
        self.0.iter().map(|slice| [slice.layer.midpoint(), slice.claims]).collect()
    }
}
