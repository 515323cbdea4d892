//! Each family's likelihood, in the working parameters θ that the optimiser moves.
//!
//! | family | θ |
//! |---|---|
//! | MBBEFD | ln b and ln f(0), which straightens the ridge that b and g lie on |
//! | Swiss Re | c |
//! | Pareto, capped or not | α |
//! | lognormal | μ and ln σ |
//! | Weibull | ln scale and ln shape |
//!
//! A family with one parameter holds the second at 0.

use super::kernel::log_survival;
use super::tail::{Points, Sums};
use super::{Observation, Tail};
use crate::curves::{Family, Mbbefd};
use crate::numerics::elementary::{exprel, ln_exprel, ln_normal_density};
use crate::numerics::jet::Jet;
use crate::numerics::newton::{Bound, Bounds};
use crate::numerics::statistics::map_chunks;

pub type Theta = [f64; 2];

pub fn bounds(family: Family) -> Bounds<2> {
    const FIXED: Bound = [0.0, 0.0];
    match family {
        Family::Mbbefd => [[-600.0, 600.0], [-650.0, 60.0]],
        Family::SwissRe => [[1e-6, 25.0], FIXED],
        Family::Pareto => [[-25.0, 100.0], FIXED],
        Family::CappedPareto => [[1e-6, 100.0], FIXED],
        Family::Lognormal => [[-60.0, 60.0], [-5.0, 3.5]],
        Family::Weibull => [[-80.0, 80.0], [-3.5, 5.0]],
    }
}

/// Places to climb from, given a typical y.
pub fn starts(family: Family, typical: f64) -> Vec<Theta> {
    match family {
        // Each has its median at the typical loss.
        Family::Mbbefd => {
            [-1.0, -8.0, -50.0, 4.0, 25.0, 300.0].map(|beta| [beta, -typical.ln() - ln_exprel(-beta * typical)]).into()
        }
        Family::SwissRe => [1.0, 4.0, 8.0, 20.0].map(|c| [c, 0.0]).into(),
        Family::Pareto | Family::CappedPareto => vec![[1.0, 0.0]],
        Family::Lognormal => vec![[typical.ln(), 0.5]],
        Family::Weibull => vec![[typical.ln(), -0.5]],
    }
}

/// The parameters that users know, in the order of [`Family::parameter_names`].
pub fn parameters(family: Family, [first, second]: Theta) -> Vec<f64> {
    match family {
        Family::Mbbefd => vec![first.exp(), 1.0 + second.exp() * exprel(-first)],
        Family::SwissRe | Family::Pareto | Family::CappedPareto => vec![first],
        Family::Lognormal => vec![first, second.exp()],
        Family::Weibull => vec![first.exp(), second.exp()],
    }
}

/// One family at one θ, as jets in any `N` parameters.
#[derive(Clone, Copy)]
pub enum Law<const N: usize> {
    Mbbefd {
        beta: Jet<N>,
        ln_kappa: Jet<N>,
    },
    /// `ln_mass` is that of e^(−αs) over s = ln(x / t) up to x = 1.
    Pareto {
        alpha: Jet<N>,
        ln_mass: Jet<N>,
        threshold: f64,
    },
    CappedPareto {
        alpha: Jet<N>,
        threshold: f64,
    },
    Lognormal {
        mu: Jet<N>,
        ln_sigma: Jet<N>,
        precision: Jet<N>,
    },
    Weibull {
        ln_scale: Jet<N>,
        ln_shape: Jet<N>,
        shape: Jet<N>,
    },
}

impl<const N: usize> Law<N> {
    pub fn new(family: Family, [first, second]: [Jet<N>; 2], threshold: f64) -> Self {
        match family {
            Family::Mbbefd => Self::Mbbefd { beta: first, ln_kappa: second },
            Family::SwissRe => {
                let [beta, ln_g] = Mbbefd::swiss_re_logarithms(first);
                Self::mbbefd(beta, ln_g.ln() + ln_g.ln_exprel())
            }
            Family::Pareto => Self::Pareto { alpha: first, ln_mass: ln_mass(first, -threshold.ln()), threshold },
            Family::CappedPareto => Self::CappedPareto { alpha: first, threshold },
            Family::Lognormal => Self::Lognormal { mu: first, ln_sigma: second, precision: (-second).exp() },
            Family::Weibull => Self::Weibull { ln_scale: first, ln_shape: second, shape: second.exp() },
        }
    }

    /// From ln b and ln(g − 1).
    pub fn mbbefd(beta: Jet<N>, gamma: Jet<N>) -> Self {
        Self::Mbbefd { beta, ln_kappa: gamma - (-beta).ln_exprel() }
    }

    fn ln_survival(&self, y: f64) -> Jet<N> {
        match *self {
            Self::Mbbefd { beta, ln_kappa } => -(ln_kappa + (beta * -y).ln_exprel() + y.ln()).softplus(),
            Self::Pareto { alpha, ln_mass: whole, threshold } => {
                let x = threshold + y * (1.0 - threshold);
                alpha * (threshold / x).ln() + ln_mass(alpha, -x.ln()) - whole
            }
            Self::CappedPareto { alpha, threshold } => alpha * -(y * (1.0 - threshold) / threshold).ln_1p(),
            Self::Lognormal { mu, precision, .. } => ((mu + -y.ln()) * precision).ln_normal_cdf(),
            Self::Weibull { ln_scale, shape, .. } => -((-ln_scale + y.ln()) * shape).exp(),
        }
    }

    fn ln_density(&self, y: f64) -> Jet<N> {
        // e^(−αs) over ds / dy.
        let pareto = |alpha: Jet<N>, threshold: f64| {
            let stretch = (1.0 - threshold) / threshold;
            (alpha + 1.0) * -(y * stretch).ln_1p() + stretch.ln()
        };
        match *self {
            Self::Mbbefd { beta, ln_kappa } => ln_kappa + beta * -y + self.ln_survival(y) * 2.0,
            Self::Pareto { alpha, ln_mass, threshold } => pareto(alpha, threshold) - ln_mass,
            Self::CappedPareto { alpha, threshold } => pareto(alpha, threshold) + alpha.ln(),
            Self::Lognormal { mu, ln_sigma, precision } => {
                let ln_y = y.ln();
                let z = (mu + -ln_y) * precision;
                z.chain(ln_normal_density(z.value), -z.value, -1.0) - ln_sigma + -ln_y
            }
            Self::Weibull { ln_scale, ln_shape, shape } => {
                let ln_y = y.ln();
                let ln_hazard = (-ln_scale + ln_y) * shape;
                ln_shape + ln_hazard - ln_hazard.exp() + -ln_y
            }
        }
    }

    /// A total loss adds its probability. The truncated Pareto has none, and adds its density of x at 1.
    fn ln_total(&self) -> Jet<N> {
        match self {
            Self::Pareto { threshold, .. } => self.ln_density(1.0) + -(-threshold).ln_1p(),
            _ => self.ln_survival(1.0),
        }
    }

    /// One claim's term, for a claim above `threshold`.
    pub fn of_claim(&self, claim: &Observation, threshold: f64) -> Jet<N> {
        let scaled = |rate: f64| (rate - threshold) / (1.0 - threshold);
        let own = match claim {
            _ if claim.rate >= 1.0 => self.ln_total(),
            Observation { censored: true, .. } => self.ln_survival(scaled(claim.rate)),
            _ => self.ln_density(scaled(claim.rate)) + -(-threshold).ln_1p(),
        };
        if claim.entry > threshold { own - self.ln_survival(scaled(claim.entry)) } else { own }
    }
}

/// ln ∫ e^(−αs) ds from 0 to `span`.
fn ln_mass<const N: usize>(alpha: Jet<N>, span: f64) -> Jet<N> {
    (alpha * -span).ln_exprel() + span.ln()
}

fn summed(points: &Points, term: impl Fn(f64) -> Jet<2> + Sync) -> Jet<2> {
    let parts =
        map_chunks(points.y.len(), |stretch| stretch.map(|i| term(points.y[i]) * points.weights[i]).sum::<Jet<2>>());
    parts.into_iter().sum()
}

/// The log-likelihood of a tail, on the scale of the rate x.
pub fn log_likelihood(family: Family, tail: &Tail, theta: Theta) -> Jet<2> {
    let law = Law::new(family, Jet::variables(theta), tail.threshold);
    let Sums { weight, weighted_y } = tail.partial_sums;
    let seen = match law {
        Law::Mbbefd { beta, ln_kappa } => {
            let sum = |points: &Points| log_survival(points, beta.value, ln_kappa.value);
            let survivals = sum(&tail.partial) * 2.0 + sum(&tail.censored) - sum(&tail.entries);
            ln_kappa * weight - beta * weighted_y + survivals.compose([beta, ln_kappa])
        }
        _ => {
            let survivals = |points: &Points| summed(points, |y| law.ln_survival(y));
            summed(&tail.partial, |y| law.ln_density(y)) + survivals(&tail.censored) - survivals(&tail.entries)
        }
    };
    let totals = if tail.total_weight > 0.0 { law.ln_total() * tail.total_weight } else { Jet::constant(0.0) };
    seen + totals + -weight * (-tail.threshold).ln_1p()
}
