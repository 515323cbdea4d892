//! The families of increased-limit curves, each on a scale where its parameters are free.

use crate::choice::choice;
use crate::curves::LimitLaw;

choice! {
    pub enum LimitFamily {
        Lognormal = "lognormal", "Lognormal";
        Pareto = "pareto", "Pareto";
        MixedExponential = "mixed-exponential", "Mixed exponential";
        Riebesell = "riebesell", "Riebesell";
    }
}

impl LimitFamily {
    /// From μ and ln σ; ln α and ln θ; the logarithms of the means, then of the weights over the first; or ln α of the
    /// Pareto that Riebesell's rule is.
    pub(super) fn law(self, free: &[f64]) -> LimitLaw {
        match self {
            Self::Lognormal => LimitLaw::Lognormal { mu: free[0], sigma: free[1].exp() },
            Self::Pareto => LimitLaw::Pareto { alpha: free[0].exp(), scale: free[1].exp() },
            Self::MixedExponential => {
                let (means, odds) = free.split_at(free.len().div_ceil(2));
                let odds: Vec<f64> = [0.0].iter().chain(odds).map(|ln| ln.exp()).collect();
                let total: f64 = odds.iter().sum();
                LimitLaw::MixedExponential {
                    means: means.iter().map(|ln| ln.exp()).collect(),
                    weights: odds.iter().map(|odds| odds / total).collect(),
                }
            }
            Self::Riebesell => LimitLaw::Riebesell { z: (1.0 - free[0].exp()).exp2() - 1.0 },
        }
    }
}
