//! What one account can teach: the likelihood of its listing under every curve that a segment may have.
//!
//! Under a factor by amount f, the listing expects Λ = Σ fₖ·λₖ claims, where λₖ are those around the kth power of two
//! without it, and each claim's intensity is f times as great. So one table serves every law and every factor.

use super::amount_factors::{AmountFactors, InOctave, Tally};
use super::evidence::Window;
use super::grid::{ByTilt, Grid, GridCurve};
use super::house::{offset_of, shift_to};
use super::law::{Factored, Point};
use super::likelihood::Likelihoods;
use super::priors::{CurveKind, Priors, TILTS};
use super::updated::Updated;
use crate::error::Result;
use crate::numerics::elementary::evenly;
use crate::numerics::linear::Matrix;
use crate::progress::Progress;
use statrs::function::gamma::{digamma, ln_gamma};

/// The table's curves: c₀ from 0.4 to 8.8, and a rise from −0.35 to 1.25.
const C_SHIFTS: Axis = Axis { from: -2.6, to: 5.8, count: 22 };
const RISE_SHIFTS: Axis = Axis { from: -0.6, to: 1.0, count: 9 };
/// A point at which a law has less than e^−12 of its highest density is passed over.
const NEGLIGIBLE: f64 = 12.0;

struct Axis {
    from: f64,
    to: f64,
    count: usize,
}

impl Axis {
    fn values(&self) -> impl Iterator<Item = f64> {
        evenly(self.from, self.to, self.count)
    }
}

#[derive(Debug)]
struct TabulatedCurve {
    c: f64,
    rise: f64,
    /// The prior chance of its share of failing PMLs, in its logarithm.
    ln_chance: f64,
    /// Σ ln h over the claims.
    ln_intensity: ByTilt,
    /// The λₖ, from the account's first octave on. Single precision halves the memory of a large book.
    expected: Vec<[f32; TILTS]>,
}

#[derive(Debug)]
struct PlacedClaim {
    place: InOctave,
    weight: f64,
}

#[derive(Debug)]
pub struct Contribution {
    pub kind: CurveKind,
    /// These two amounts are in the book's currency.
    pub typical_size: f64,
    pub threshold: f64,
    pub(super) first_octave: i16,
    ln_tilts: ByTilt,
    curves: Vec<TabulatedCurve>,
    claims: Vec<PlacedClaim>,
    count: f64,
    /// Claims that cluster say this many times less about the factor by amount.
    dispersion: f64,
}

/// The posterior of one account under a law and a factor.
pub(super) struct Expectation {
    /// The logarithm of the listing's chance, up to a constant of the account.
    pub ln_evidence: f64,
    /// The means of the unknowns, and of their products.
    pub mean: Point,
    pub products: Matrix<4>,
    /// From the account's first octave on.
    pub tallies: Vec<Tally>,
}

/// A point of the table, with its posterior.
struct Weighed<'a> {
    curve: &'a TabulatedCurve,
    tilt: usize,
    ln_weight: f64,
    /// The rate of the gamma law of q.
    rate: f64,
}

impl Updated {
    /// `exchange_rate` is what one unit of the account's currency is worth in the book's.
    pub fn contribution(&self, exchange_rate: f64, progress: &Progress) -> Result<Contribution> {
        let offset = offset_of(&self.risks);
        let points = C_SHIFTS.values().flat_map(|c| RISE_SHIFTS.values().map(move |rise| [c, rise, 0.0, 0.0]));
        let grid = Grid::unshifted(&self.risks, &self.listing, Priors::default(), self.doubts.reach)?.with_curves(
            points.map(|point| shift_to(point, offset)).collect(),
            &self.risks,
            self.doubts.reach,
            progress,
        )?;
        let likelihoods = Likelihoods::of(&grid, &self.listing);
        let exposure = OctaveExposure::of(&grid, &self.listing.windows(), exchange_rate);
        let tabulate = |curve: &GridCurve| TabulatedCurve {
            c: curve.shift.shift + offset,
            rise: curve.shift.extra_rise,
            ln_chance: curve.shift.ln_prior,
            ln_intensity: likelihoods.of_curve(curve).ln_intensity,
            expected: exposure.expected(curve),
        };
        // A claim beyond the largest risk, or just below the threshold, counts in the nearest cell.
        let place = |amount: f64| InOctave::of(amount.min(self.grid_end()).max(exposure.least) * exchange_rate);
        let claims = self.listing.weighted_amounts();
        Ok(Contribution {
            kind: self.curve_kind(),
            typical_size: self.typical.largest_loss * exchange_rate,
            threshold: self.listing.threshold * exchange_rate,
            first_octave: exposure.first_octave,
            ln_tilts: grid.tilts.map(|tilt| tilt.gamma.ln()),
            curves: grid.curves.iter().map(tabulate).collect(),
            claims: claims.map(|[amount, weight]| PlacedClaim { place: place(amount), weight }).collect(),
            count: likelihoods.claims,
            dispersion: 1.0 + self.doubts.clustering.powi(2) * likelihoods.claims,
        })
    }
}

/// The claims between two neighbouring values of N on the grid, with the volume that would list them.
struct Stretch {
    place: InOctave,
    volume: f64,
}

/// How the claims that a curve expects are shared among the powers of two.
struct OctaveExposure {
    least: f64,
    first_octave: i16,
    octaves: usize,
    /// For each of the grid's amounts: its total losses, and then the claims from it to the next.
    stretches: Vec<[Stretch; 2]>,
}

impl OctaveExposure {
    fn of(grid: &Grid, windows: &[Window], exchange_rate: f64) -> Self {
        let largest = grid.amounts[grid.amounts.len() - 1];
        let least = windows.iter().map(|window| window.threshold).fold(largest, f64::min);
        let stretch = |amount: f64, share_listed: &dyn Fn(f64) -> f64| Stretch {
            place: InOctave::of(amount.max(least) * exchange_rate),
            volume: windows.iter().map(|window| window.volume * share_listed(window.threshold)).sum(),
        };
        let next_amounts = grid.amounts[1..].iter().chain([&largest]);
        let stretches = grid.amounts.iter().zip(next_amounts).map(|(&from, &to)| {
            let above = |threshold: f64| ((to / threshold).ln() / (to / from).ln().max(f64::EPSILON)).clamp(0.0, 1.0);
            [stretch(from, &|threshold| f64::from(threshold < from)), stretch((from * to).sqrt(), &above)]
        });
        let [first_octave, last_octave] = [least, largest].map(|end| InOctave::of(end * exchange_rate).octave);
        Self { least, first_octave, octaves: (last_octave - first_octave) as usize + 2, stretches: stretches.collect() }
    }

    fn expected(&self, curve: &GridCurve) -> Vec<[f32; TILTS]> {
        let mut expected = vec![[0.0; TILTS]; self.octaves];
        for (position, (counts, stretches)) in curve.counts.iter().zip(&self.stretches).enumerate() {
            let next = curve.counts.get(position + 1).map_or([0.0; TILTS], |next| next.reaching);
            let ends = [[counts.reaching, counts.above], [counts.above, next]];
            for (Stretch { place, volume }, [from, to]) in stretches.iter().zip(ends) {
                let below = ((place.octave - self.first_octave).max(0) as usize).min(self.octaves - 2);
                for tilt in 0..TILTS {
                    let claims = volume * (from[tilt] - to[tilt]).max(0.0);
                    expected[below][tilt] += ((1.0 - place.part) * claims) as f32;
                    expected[below + 1][tilt] += (place.part * claims) as f32;
                }
            }
        }
        expected
    }
}

impl Contribution {
    pub(super) fn octaves(&self) -> usize {
        self.curves[0].expected.len()
    }

    /// Gives `None` where the law has no weight on the table.
    pub(super) fn expectation(&self, law: &Factored, by_amount: &AmountFactors) -> Option<Expectation> {
        let points = self.weighed(law, by_amount);
        let best = points.iter().map(|point| point.ln_weight).reduce(f64::max).filter(|best| best.is_finite())?;
        let shape = law.level_shape() + self.count;
        let ln_shape = digamma(shape);
        let mut sums = Expectation {
            ln_evidence: 0.0,
            mean: [0.0; 4],
            products: [[0.0; 4]; 4],
            tallies: self.actual_claims(by_amount),
        };
        let weighty = || points.iter().filter(|point| point.ln_weight > best - NEGLIGIBLE);
        let total: f64 = weighty().map(|point| (point.ln_weight - best).exp()).sum();
        for &Weighed { curve, tilt, ln_weight, rate } in weighty() {
            let weight = (ln_weight - best).exp() / total;
            sums.add([curve.c, curve.rise, self.ln_tilts[tilt], ln_shape - rate.ln()], weight);
            for (tally, expected) in sums.tallies.iter_mut().zip(&curve.expected) {
                tally.expected += weight * shape / rate * f64::from(expected[tilt]) / self.dispersion;
            }
        }
        // This is the variance of the logarithm of a gamma law.
        sums.products[3][3] += (shape - 0.5).recip();
        let of_factor: f64 = self.claims.iter().map(|claim| claim.weight * by_amount.within(claim.place).ln()).sum();
        let of_level = ln_gamma(shape) - ln_gamma(law.level_shape());
        Some(Expectation { ln_evidence: best + total.ln() + law.ln_scale() + of_level + of_factor, ..sums })
    }

    fn weighed(&self, law: &Factored, by_amount: &AmountFactors) -> Vec<Weighed<'_>> {
        let factors: Vec<f32> =
            (self.first_octave..).take(self.octaves()).map(|octave| by_amount.of_octave(octave) as f32).collect();
        let shape = law.level_shape();
        let mut points = Vec::new();
        for curve in &self.curves {
            let scores = law.scores(curve.c, curve.rise);
            if scores.ln_density() < -NEGLIGIBLE {
                continue;
            }
            let mut expected = [0.0; TILTS];
            for (factor, claims) in factors.iter().zip(&curve.expected) {
                expected.iter_mut().zip(claims).for_each(|(sum, claims)| *sum += factor * claims);
            }
            let priors = self.ln_tilts.iter().map(|ln_tilt| law.at_tilt(scores, *ln_tilt)).enumerate();
            points.extend(priors.filter(|(_, prior)| prior.ln_density > -NEGLIGIBLE).map(|(tilt, prior)| {
                let rate = shape / prior.level + f64::from(expected[tilt]);
                let of_level = shape * (shape / prior.level).ln() - (shape + self.count) * rate.ln();
                let ln_weight = prior.ln_density + curve.ln_chance + curve.ln_intensity[tilt] + of_level;
                Weighed { curve, tilt, ln_weight, rate }
            }));
        }
        points
    }

    /// Each claim is shared between the two powers around it, by their parts of its factor.
    fn actual_claims(&self, by_amount: &AmountFactors) -> Vec<Tally> {
        let mut tallies = vec![Tally::default(); self.octaves()];
        for &PlacedClaim { place, weight } in &self.claims {
            let below = (place.octave - self.first_octave) as usize;
            let upper_share = place.part * by_amount.of_octave(place.octave + 1) / by_amount.within(place);
            tallies[below].actual += weight * (1.0 - upper_share) / self.dispersion;
            tallies[below + 1].actual += weight * upper_share / self.dispersion;
        }
        tallies
    }
}

impl Expectation {
    fn add(&mut self, point: Point, weight: f64) {
        for (row, value) in point.iter().enumerate() {
            self.mean[row] += weight * value;
            self.products[row].iter_mut().zip(point).for_each(|(sum, other)| *sum += weight * value * other);
        }
    }
}
