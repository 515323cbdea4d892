//! Renewals without a difficulty, whose losses follow one of several kinds of law.

use super::account::{self, Design, Flaws, Generated, MIDDLE_VALUE, PremiumFlaws, swiss_re_survival};
use crate::numerics::random::stream;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use statrs::function::erf::erfc;
use std::ops::RangeInclusive;

/// Seeds that differ by a multiple of this give accounts of one kind.
pub const KINDS_OF_TRUTH: u64 = TRUTHS.len() as u64;

/// The kinds of account, which the seeds take in turn.
#[derive(Clone, Copy)]
enum Truth {
    /// Swiss Re curves whose c rises with the sum insured.
    SwissRe,
    /// The risks follow heavy Swiss Re curves, with c from 1.5 to 2.5.
    Heavy,
    /// A lognormal destruction rate that falls with the sum insured.
    Lognormal,
    /// Lomax amounts that ignore the sum insured, up to it.
    Lomax,
    /// Swiss Re curves, with yearly shocks and a wrong index.
    Unsteady,
    /// Swiss Re curves, with claims on the listing that were settled below the threshold.
    Strays,
}

const TRUTHS: [Truth; 6] =
    [Truth::SwissRe, Truth::Heavy, Truth::Lognormal, Truth::Lomax, Truth::Unsteady, Truth::Strays];

impl Truth {
    fn survival(self, random: &mut impl Rng) -> Box<dyn Fn(f64, f64) -> f64> {
        let size = |value: f64| (value / MIDDLE_VALUE).ln();
        match self {
            Self::Lognormal => {
                let mu = random.random_range(-6.0..-4.0);
                let fall = random.random_range(0.3..0.7);
                let spread = std::f64::consts::SQRT_2 * random.random_range(1.6..2.3);
                Box::new(move |rate, value| 0.5 * erfc((rate.ln() - mu + fall * size(value)) / spread))
            }
            Self::Lomax => {
                let alpha: f64 = random.random_range(1.2..2.0);
                let scale = random.random_range(30e3..150e3);
                Box::new(move |rate, value| (1.0 + rate * value / scale).powf(-alpha))
            }
            Self::SwissRe | Self::Heavy | Self::Unsteady | Self::Strays => {
                let c = random.random_range(if matches!(self, Self::Heavy) { 1.5..2.5 } else { 2.5..4.5 });
                let rise = random.random_range(0.2..0.6);
                Box::new(move |rate, value| swiss_re_survival((c + rise * size(value)).max(0.3), rate))
            }
        }
    }

    fn flaws(self, random: &mut impl Rng) -> Flaws {
        match self {
            Self::Unsteady => {
                Flaws { yearly_shocks: 0.25, hidden_inflation: random.random_range(-0.02..0.03), ..Flaws::default() }
            }
            Self::Strays => Flaws { strays: 0.15, ..Flaws::default() },
            Self::SwissRe | Self::Heavy | Self::Lognormal | Self::Lomax => Flaws::default(),
        }
    }
}

pub struct Plain<'a> {
    /// The expected length of the listing is drawn from these, evenly on a logarithmic scale.
    pub claims: RangeInclusive<f64>,
    /// The rising edges of the layers whose true cost is wanted.
    pub edges: &'a [f64],
    pub premiums: PremiumFlaws,
}

impl Plain<'_> {
    pub fn account(&self, seed: u64) -> Generated {
        let mut random = stream(seed, 1);
        let truth = TRUTHS[(seed % KINDS_OF_TRUTH) as usize];
        account::generate(&Design {
            seed,
            survival: &*truth.survival(&mut random),
            loss_ratio: 0.6 * (0.2 * random.sample::<f64, _>(StandardNormal)).exp(),
            typical_value: MIDDLE_VALUE * random.random_range(0.3..1.0),
            listed_claims: random.random_range(self.claims.start().ln()..=self.claims.end().ln()).exp(),
            flaws: Flaws { premiums: self.premiums, ..truth.flaws(&mut random) },
            shows_sums_insured: random.random(),
            edges: self.edges,
        })
    }
}
