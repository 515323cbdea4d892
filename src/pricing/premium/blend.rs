//! The blend of exposure rating and burning cost, and whether the methods agree.
//!
//! By credibility, a layer costs Z·burning cost + (1 − Z)·exposure rating, with Bühlmann's Z = n / (n + k), where n is
//! the number of claims expected in it over the experience. Or the ratio of burning cost to exposure rating on the
//! working layers is carried up the tower, as in Clark's Basics of Reinsurance Pricing.

use super::rating::Credibility;
use super::{Approach, Basis, BlendRule, PricedLayer, Rating, Rules};
use crate::error::Result;
use crate::notation::{counted, trimmed};
use crate::note::{Cure, Notes, cured};
use crate::numerics::gamma::gamma_probability;
use crate::pricing::Range;
use crate::progress::Progress;

/// A working layer expects at least this many claims over the experience period.
const WORKING_CLAIMS: f64 = 5.0;

pub(super) struct Blender<'a> {
    basis: &'a Basis,
    rules: &'a Rules,
    progress: &'a Progress,
    /// Experience over exposure on the working layers, where it is to be carried up.
    pub carried_ratio: Option<f64>,
}

impl<'a> Blender<'a> {
    pub fn new(basis: &'a Basis, rules: &'a Rules, layers: &[PricedLayer], progress: &'a Progress) -> Self {
        let is_working =
            |layer: &&PricedLayer| expected_claims(basis, layer).is_some_and(|claims| claims >= WORKING_CLAIMS);
        let working = || layers.iter().filter(is_working);
        let burnt: f64 = working().filter_map(|layer| own_burning_cost(layer, progress).ok()).sum();
        let exposed: f64 = working().filter_map(|layer| layer.expected_loss(Approach::Exposure)).sum();
        let ratio = burnt / exposed;
        let carried_ratio = (rules.blend == BlendRule::CarriedRatio && ratio.is_finite()).then_some(ratio);
        Self { basis, rules, progress, carried_ratio }
    }

    /// Adds the blend to a layer that has both its parts. It becomes the price, unless updated exposure is.
    pub fn blend(&self, layer: &mut PricedLayer) -> Result<()> {
        let Some(expected) = expected_claims(self.basis, layer) else { return Ok(()) };
        let exposure = &layer.ratings[&Approach::Exposure];
        let burning = &layer.ratings[&Approach::BurningCost];
        let seen: usize = layer.burning.iter().flat_map(|burnt| &burnt.cost.years).map(|year| year.claims).sum();
        let credibility = self.carried_ratio.is_none().then(|| self.credibility(expected, seen));
        let prior = exposure.price.expected_loss;
        let observed = own_burning_cost(layer, self.progress)?;
        let expected_loss = match credibility {
            Some(Credibility { weight, .. }) => weight * observed + (1.0 - weight) * prior,
            None => (self.carried_ratio.unwrap_or(1.0) * prior).min(exposure.model.treaty.recovery(f64::MAX)),
        };
        let rating = Rating::scaled_to_expected_loss(&exposure.model, expected_loss, self.rules, self.progress)?;
        let range = blended_range(exposure, burning, credibility.map_or(0.0, |credibility| credibility.weight));
        let range =
            range.map(|range| if range.median > 0.0 { range.times(rating.model.loss / range.median) } else { range });
        let rating = rating.with_range(&exposure.model, range, self.rules, self.progress);
        layer.ratings.insert(Approach::Blend, rating);
        layer.credibility = credibility;
        layer.own_burning_cost = Some(observed);
        if layer.selected != Approach::Updated {
            layer.selected = Approach::Blend;
        }
        layer.note_on_method(cured(self.warnings(layer, expected, seen), Cure::SeeData));
        Ok(())
    }

    fn credibility(&self, expected: f64, seen: usize) -> Credibility {
        // A curve that is far too light must not also silence the claims that show it.
        let counts_seen = self.rules.credits_surprises && is_surprising(seen, expected);
        let claims = if counts_seen { expected.max(seen as f64) } else { expected };
        Credibility {
            claims,
            weight: if claims > 0.0 { claims / (claims + self.rules.credibility_claims) } else { 0.0 },
        }
    }

    fn warnings(&self, priced: &PricedLayer, expected: f64, seen: usize) -> Notes {
        let layer = priced.cover.layer;
        let mut warnings = Notes::new();
        if self.rules.blend == BlendRule::CarriedRatio && self.carried_ratio.is_none() {
            warnings.push(format!(
                "No layer expects {WORKING_CLAIMS} claims over the experience period, so the blend is by credibility."
            ));
        }
        if priced.expected_loss(Approach::Exposure) == Some(0.0)
            && priced.expected_loss(Approach::BurningCost) > Some(0.0)
        {
            warnings.push(format!(
                "Past claims reached {layer}, though no risk of the profile does. The blend follows the profile."
            ));
        }
        if is_surprising(seen, expected) {
            warnings.push(format!(
                "The claims and the profile disagree on {layer}: {} reached it, where exposure rating expects {}. \
                 Check the curve, the loss ratio, and that both are of one account.",
                counted(seen, "claim"),
                trimmed(expected, 2)
            ));
        }
        warnings
    }
}

/// After the annual terms, and without what it has borrowed from the method that it is blended with.
fn own_burning_cost(layer: &PricedLayer, progress: &Progress) -> Result<f64> {
    let burning = &layer.ratings[&Approach::BurningCost];
    match &layer.burning {
        Some(burnt) if burnt.own_loss != burnt.loss => {
            burning.model.with_loss(burnt.own_loss + layer.events.load).expected_recovery(progress)
        }
        _ => Ok(burning.price.expected_loss),
    }
}

/// The claims that exposure rating expects in a layer over the experience period; 0 where the data lacks some.
fn expected_claims(basis: &Basis, layer: &PricedLayer) -> Option<f64> {
    let experience = basis.experience.as_ref()?;
    let count = layer.ratings.get(&Approach::Exposure)?.model.count * experience.mature_years()
        / experience.volume(basis.subject_premium);
    Some(if experience.incomplete(layer.cover.per_claim()).is_some() { 0.0 } else { count })
}

/// The range of the blend before the annual terms. The two methods err independently.
fn blended_range(exposure: &Rating, burning: &Rating, weight: f64) -> Option<Range> {
    Some(exposure.range?.loss.times(1.0 - weight).plus(burning.range?.loss.times(weight)))
}

/// Whether a count is off by a factor of two, and by more than Poisson's law allows once in a hundred times.
fn is_surprising(seen: usize, expected: f64) -> bool {
    let seen = seen as f64;
    // The chance of at least n claims is that of the nth coming within the expected count, which follows a gamma law.
    let at_least = |count: f64| gamma_probability(count, expected);
    expected > 0.0
        && ((seen > 2.0 * expected && at_least(seen) < 0.01) || (2.0 * seen < expected && at_least(seen + 1.0) > 0.99))
}

/// Names the two methods whose ranges lie furthest apart, if they do not meet.
pub(super) fn disagreement(priced: &PricedLayer, basis: &Basis) -> Option<String> {
    let layer = priced.cover.layer;
    // Below the reporting threshold, the methods that follow the claims are known to be too low.
    let lacks_claims =
        basis.experience.as_ref().is_some_and(|experience| experience.incomplete(priced.cover.per_claim()).is_some());
    let takes_part = |approach: Approach| match approach {
        Approach::Exposure | Approach::Updated => true,
        Approach::BurningCost | Approach::FrequencySeverity => !lacks_claims,
        Approach::Blend | Approach::Own | Approach::Weighted => false,
    };
    let ranges = priced.ratings.iter().filter_map(|(approach, rating)| Some((*approach, rating.loss_range()?)));
    // That a method does not reach the layer has a note of its own.
    let ranges = ranges.filter(|(approach, range)| takes_part(*approach) && range.upper > 0.0);
    let (low, low_range) = ranges.clone().min_by(|a, b| a.1.upper.total_cmp(&b.1.upper))?;
    let (high, high_range) = ranges.max_by(|a, b| a.1.lower.total_cmp(&b.1.lower))?;
    (low_range.upper < high_range.lower).then(|| {
        format!(
            "The methods differ on {layer} by more than their ranges: {} says {low_range}, and {} {high_range}. One \
             of them rests on a wrong input.",
            low.to_string().to_lowercase(),
            high.to_string().to_lowercase()
        )
    })
}
