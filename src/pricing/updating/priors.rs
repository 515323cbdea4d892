//! What is believed before the claims are seen.
//!
//! | unknown | prior, when fairly sure | why |
//! |---|---|---|
//! | level q | 90% Gamma(10, 10), 10% Gamma(1, 1) | The wide part lets the claims overrule a wrong loss ratio. |
//! | c₀ | Normal(the chosen c, 1²) | The standard curves lie about one apart. |
//! | rise s | Normal(0.25, 0.25²) | Larger risks have lighter curves. |
//! | ln γ | 0.25 × Student's t with 3 degrees of freedom | The truth need not be MBBEFD. |

use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::numerics::elementary::evenly;
use crate::records::Business;
use serde::{Deserialize, Serialize};

/// Next year is not quite the past: the relative standard deviation that no number of claims removes.
pub const YEARLY_DRIFT: f64 = 0.1;

/// The tilts on the grid.
pub const TILTS: usize = 25;
/// The values of c₀, a third of a standard deviation apart.
const SHIFTS: usize = 19;
const RISES: usize = 7;
/// Standard deviations to each side that the grid spans; for the tilt, scales of its long-tailed prior.
const NORMAL_SPAN: f64 = 3.0;
const TILT_SPAN: f64 = 4.8;
/// The priors' parameters, as in the table above.
pub const USUAL_RISE: f64 = 0.25;
pub(super) const RISE_DEVIATION: f64 = 0.25;
const TILT_SCALE: f64 = 0.25;
/// The class of a risk explains about half of the variance of its c, which leaves this share of the deviation.
const DOUBT_WITHIN_A_CLASS: f64 = 0.7;

/// A curve in money has no c to carry doubt about its slope, so the tilt carries it all.
const LIABILITY_TILT_SCALE: f64 = 0.4;
/// Riebesell's rule is a Pareto with α below 1, about 0.75. Large liability claims usually have one above 1.
const RIEBESELL_LN_TILT: f64 = 0.45;

choice! {
    pub enum Sureness {
        Fairly = "fairly", "Fairly sure";
        Very = "very", "Very sure";
        Unsure = "unsure", "Not sure";
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Priors {
    pub loss_ratio: Sureness,
    pub curve: Sureness,
    /// The standard deviation of c₀ that a market gave, in place of that of `curve`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_market: Option<f64>,
}

choice! {
    /// What the starting curve is, as far as the prior of the tilt cares.
    pub enum CurveKind {
        Property = "property", "property";
        Riebesell = "riebesell", "liability on Riebesell's rule";
        OtherInMoney = "other-in-money", "liability on other curves";
    }
}

impl CurveKind {
    pub fn business(self) -> Business {
        match self {
            Self::Property => Business::Property,
            Self::Riebesell | Self::OtherInMoney => Business::Liability,
        }
    }

    /// The position of γ = 1 among the tilts. Those of Riebesell's rule reach further to the light side.
    pub fn untilted(self) -> usize {
        if self == Self::Riebesell { TILTS / 4 } else { TILTS / 2 }
    }
}

/// One part of the prior of q: a gamma law with mean 1.
#[derive(Debug, Clone, Copy)]
pub struct LevelPrior {
    pub shape: f64,
    pub weight: f64,
}

/// How the risks' curves may differ from the chosen ones.
#[derive(Debug, Clone, Copy, Default)]
pub struct CurveShift {
    /// This is added to every c.
    pub shift: f64,
    /// The rise that is expected of risks on one common curve. Risks with curves of their own have it already.
    pub usual_rise: f64,
    /// A further rise, for all risks.
    pub extra_rise: f64,
    pub ln_prior: f64,
    /// Whether it is one of a house curve's. That then adds its own weight to `ln_prior`.
    pub is_learnt: bool,
}

/// The share of the expected loss that comes from risks whose PML is too low, with its prior chance.
#[derive(Debug, Clone, Copy)]
pub struct FailingShare {
    pub share: f64,
    pub chance: f64,
}

/// No figure is published. These give an even chance that PMLs hardly ever fail.
pub const FAILING_SHARES: [FailingShare; 3] = [
    FailingShare { share: 0.03, chance: 0.5 },
    FailingShare { share: 0.25, chance: 0.3 },
    FailingShare { share: 0.8, chance: 0.2 },
];

#[derive(Debug, Clone, Copy)]
pub struct Tilt {
    pub gamma: f64,
    pub ln_prior: f64,
}

impl Priors {
    pub fn check(self) -> Result<()> {
        ensure!(
            self.from_market.is_none_or(|deviation| (0.0..=10.0).contains(&deviation)),
            "The market's doubt about c must lie between 0 and 10."
        );
        Ok(())
    }

    /// The priors where a share of the loss is rated on curves for its classes. A market's doubt stays as it is.
    pub(super) fn knowing_classes(self, share: f64) -> Self {
        let narrowed = self.c_deviation() * (1.0 - share * (1.0 - DOUBT_WITHIN_A_CLASS));
        Self { from_market: self.from_market.or((share > 0.0).then_some(narrowed)), ..self }
    }

    /// The priors where the starting curves were fitted to other claims, with this standard error of their c.
    pub(super) fn with_sampling_error(self, error: f64) -> Self {
        Self { from_market: Some(self.c_deviation().hypot(error)), ..self }
    }

    fn level_shape(self) -> f64 {
        match self.loss_ratio {
            Sureness::Very => 40.0,
            Sureness::Fairly => 10.0,
            Sureness::Unsure => 3.0,
        }
    }

    /// The relative standard deviation of the loss ratio, unless it is altogether wrong.
    pub fn level_deviation(self) -> f64 {
        self.level_shape().sqrt().recip()
    }

    /// The standard deviation of c₀. The priors of the rise and the tilt scale with it.
    pub fn c_deviation(self) -> f64 {
        self.from_market.map_or(
            match self.curve {
                Sureness::Very => 0.4,
                Sureness::Fairly => 1.0,
                Sureness::Unsure => 1.5,
            },
            |deviation| deviation.clamp(0.1, 2.0),
        )
    }

    /// The scale of the prior of ln γ.
    pub fn tilt_scale(self, business: Business) -> f64 {
        match business {
            Business::Property => self.c_deviation() * TILT_SCALE,
            Business::Liability => self.c_deviation() * LIABILITY_TILT_SCALE,
        }
    }

    pub(super) fn levels(self) -> [LevelPrior; 2] {
        let wrong = if self.loss_ratio == Sureness::Very { 0.02 } else { 0.1 };
        [LevelPrior { shape: self.level_shape(), weight: 1.0 - wrong }, LevelPrior { shape: 1.0, weight: wrong }]
    }

    /// The curves that are likeliest before the claims are seen.
    pub(super) fn middle_shift(self) -> CurveShift {
        CurveShift { usual_rise: self.c_deviation().min(1.0) * USUAL_RISE, ..CurveShift::default() }
    }

    pub(super) fn curve_shifts(self) -> Vec<CurveShift> {
        let scale = self.c_deviation();
        let at = |of_c: f64, of_rise: f64| CurveShift {
            shift: scale * of_c,
            usual_rise: self.middle_shift().usual_rise,
            extra_rise: scale * RISE_DEVIATION * of_rise,
            ln_prior: -0.5 * (of_c * of_c + of_rise * of_rise),
            is_learnt: false,
        };
        let scores = |count: usize| evenly(-NORMAL_SPAN, NORMAL_SPAN, count);
        scores(SHIFTS).flat_map(|of_c| scores(RISES).map(move |of_rise| at(of_c, of_rise))).collect()
    }

    /// The middle of the prior of ln γ.
    pub(super) fn usual_ln_tilt(self, kind: CurveKind) -> f64 {
        if kind == CurveKind::Riebesell { self.c_deviation().min(1.0) * RIEBESELL_LN_TILT } else { 0.0 }
    }

    /// The tilts of the prior, in rising order.
    pub(super) fn tilts(self, kind: CurveKind) -> [Tilt; TILTS] {
        let step = self.c_deviation() * TILT_SCALE * 2.0 * TILT_SPAN / (TILTS - 1) as f64;
        let centre = self.usual_ln_tilt(kind);
        std::array::from_fn(|position| {
            let ln_gamma = step * (position as f64 - kind.untilted() as f64);
            let t = (ln_gamma - centre) / self.tilt_scale(kind.business());
            Tilt { gamma: ln_gamma.exp(), ln_prior: -2.0 * (t * t / 3.0).ln_1p() }
        })
    }
}
