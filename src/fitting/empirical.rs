//! The empirical curve, from Kaplan and Meier's product-limit estimate (JASA 53, 1958).
//!
//! S(x) = Π (1 − dⱼ / rⱼ) over the rates xⱼ ≤ x, where the weight dⱼ of claims ends at xⱼ and rⱼ is at risk there. With no
//! deductible, threshold or limit, G(d) is exactly Σ w·min(x, d) / Σ w·x for the claims' weights w.
//!
//! In a very large sample, neighbouring small steps are pooled at their mean rate. That leaves G exact between pools.

use super::Observation;
use crate::curves::Polyline;

/// While claims have yet to enter, a step among fewer than this many is skipped: it could end the curve early.
const LEAST_AT_RISK: usize = 5;

/// Steps are pooled in a sample of more claims than this,
const MOST_UNPOOLED: usize = 200_000;
/// up to this hazard, which bounds the relative error of S within a pool,
const POOLED_HAZARD: f64 = 1e-4;
/// and while their rates are within this factor of each other.
const POOLED_SPAN: f64 = 1.01;

/// A rate at which some claims end.
#[derive(Debug, Clone, Copy)]
pub(super) struct Jump {
    pub rate: f64,
    /// The share of the weight at risk that ends here.
    pub hazard: f64,
    /// The weight that goes on.
    pub surviving: f64,
    /// The rates of its claims. Both are `rate` unless it is pooled.
    pub lowest: f64,
    pub highest: f64,
}

/// Neighbouring steps that are taken as one, from the highest down.
struct Pool {
    /// Its rate is that of its highest step, until the pool is closed.
    whole: Jump,
    /// The sum of each step's rate times the chance of ending there. It spares a division for each claim.
    moment: f64,
}

impl Pool {
    fn of(step: Jump) -> Self {
        Self { whole: step, moment: step.hazard * step.rate }
    }

    /// Takes in the step right below it, if both are small. Gives whether it did.
    #[inline]
    fn take(&mut self, below: &Jump) -> bool {
        let passing = 1.0 - below.hazard;
        let hazard = below.hazard + passing * self.whole.hazard;
        let is_small = hazard <= POOLED_HAZARD && self.whole.highest <= POOLED_SPAN * below.rate;
        if is_small {
            self.moment = below.hazard * below.rate + passing * self.moment;
            self.whole.hazard = hazard;
            self.whole.lowest = below.rate;
        }
        is_small
    }

    fn close(self) -> Jump {
        let Self { whole, moment } = self;
        if whole.lowest == whole.highest { whole } else { Jump { rate: moment / whole.hazard, ..whole } }
    }
}

pub struct ProductLimit {
    pub(super) steps: Vec<Jump>,
}

impl ProductLimit {
    /// `observations` rise by rate, and `late_entries` lists those with an entry by falling entry.
    pub fn of(observations: &[Observation], late_entries: &[usize], weight_of: impl Fn(usize) -> f64) -> Self {
        let mut steps: Vec<Jump> = Vec::new();
        let mut pool: Option<Pool> = None;
        let is_large = observations.len() > MOST_UNPOOLED;
        let mut entries = late_entries.iter().filter(|i| weight_of(**i) > 0.0).peekable();
        let mut weight = 0.0;
        let mut count = 0;
        let mut later = 0;
        let mut end = observations.len();
        for tied in observations.chunk_by(|a, b| a.rate == b.rate).rev() {
            let rate = tied[0].rate;
            while let Some(&absent) = entries.next_if(|i| observations[**i].entry > rate) {
                weight = if count > 1 { weight - weight_of(absent) } else { 0.0 };
                count -= 1;
                later += 1;
            }
            end -= tied.len();
            let mut ending = 0.0;
            let mut surviving = weight;
            for (claim, w) in tied.iter().zip((end..).map(&weight_of)).filter(|(_, w)| *w > 0.0) {
                *(if claim.censored { &mut surviving } else { &mut ending }) += w;
                count += 1;
            }
            weight = surviving + ending;
            if ending > 0.0 && rate < 1.0 && (later == 0 || (count >= LEAST_AT_RISK && surviving > 0.0)) {
                let step = Jump { rate, hazard: ending / weight, surviving, lowest: rate, highest: rate };
                if !(is_large && pool.as_mut().is_some_and(|above| above.take(&step))) {
                    steps.extend(pool.replace(Pool::of(step)).map(Pool::close));
                }
            }
        }
        steps.extend(pool.map(Pool::close));
        steps.reverse();
        Self { steps }
    }

    pub fn curve(&self) -> Polyline {
        let starts = [0.0].into_iter().chain(self.steps.iter().map(|step| step.rate)).collect();
        let survival = self.steps.iter().scan(1.0, |survival, step| {
            *survival *= 1.0 - step.hazard;
            Some(*survival)
        });
        Polyline::from_steps(starts, [1.0].into_iter().chain(survival).collect(), 1.0)
    }
}
