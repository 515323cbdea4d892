//! What an update owes to the house curve that it started from.

use super::house::ODDS_OF_THE_HOUSE;
use super::posterior::{Belief, Hypothesis};
use super::updated::Updated;
use crate::notation::{counted, rough_percent};
use crate::note::{Cure, Note};
use crate::pricing::{ClaimModel, Layer};

/// Below this Bayes factor an account is said to fit its segment badly. One of the segment is often a little below 1.
const MISFIT: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct HouseUse {
    /// The number of cedants that the curve was learnt from.
    pub accounts: usize,
    /// The chance, after its claims, that the account is like those.
    pub weight: f64,
    /// How many times likelier its claims are under the house curve than under the usual prior: the Bayes factor.
    pub fit: f64,
}

impl HouseUse {
    pub fn note_on_misfit(self) -> Option<Note> {
        let text = format!(
            "This account fits its segment worse than it fits the usual prior: its claims are unlike those of the book's \
             {}. The house curve keeps {} of the weight. Check the segment.",
            counted(self.accounts, "account"),
            if self.weight < 0.01 { "less than 1%".into() } else { rough_percent(self.weight) }
        );
        (self.fit < MISFIT).then(|| Note::check(text).cured_by(Cure::SeeDeal))
    }
}

impl Updated {
    pub fn house_use(&self) -> Option<HouseUse> {
        let accounts = self.grid.house.as_ref()?.offer.curve.accounts;
        let weight = self.after.mean(|hypothesis| self.share_learnt(hypothesis)).clamp(1e-9, 1.0 - 1e-9);
        Some(HouseUse { accounts, weight, fit: weight / (1.0 - weight) / ODDS_OF_THE_HOUSE })
    }

    /// The layer's loss by the house curve, before the account's own claims.
    pub fn loss_by_house(&self, layer: Layer) -> Option<f64> {
        self.grid.house.as_ref()?;
        Some(if self.layer_loss(layer) > 0.0 { self.mean_by_house(self.layer_costs(layer)) } else { 0.0 })
    }

    /// The claims that were expected in the listing before they were seen: by the house curve, or else by the profile.
    pub fn claims_foretold(&self) -> f64 {
        if self.grid.house.is_none() {
            return self.claims_expected_before();
        }
        self.listing.years.iter().map(|year| year.volume * self.mean_by_house(self.counts_above(year.threshold))).sum()
    }

    /// It is 1 for a hypothesis of the house curve, and 0 for one of the usual prior.
    fn share_learnt(&self, hypothesis: &Hypothesis) -> f64 {
        f64::from(self.grid.curves[hypothesis.curve].shift.is_learnt)
    }

    /// The prior mean, under the house curve alone, of a figure that is given at q = 1.
    fn mean_by_house(&self, figure: impl Fn(&Hypothesis) -> f64) -> f64 {
        let before: &Belief = &self.before;
        before.mean(|hypothesis| self.share_learnt(hypothesis) * hypothesis.level * figure(hypothesis))
            / before.mean(|hypothesis| self.share_learnt(hypothesis))
    }
}
