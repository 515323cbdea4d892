//! The steps from the profile's price of a layer to the updated one. They are factors, and multiply to the whole change.

use super::updated::Updated;
use crate::pricing::claim_model::ClaimModel;
use crate::pricing::treaty::Layer;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Corrections {
    /// The layer's cost by the house curve, over that by the profile alone. It is 1 without a house curve.
    pub book: f64,
    /// The claims that the listing is expected to have after the update, over those before its own claims were seen.
    pub number: f64,
    /// The layer's cost for each listed claim, with each class at its own level, over that on the profile's mix.
    pub classes: f64,
    /// All else is due to the sizes of the claims, and to the doubt about the curve.
    pub sizes: f64,
}

impl Updated {
    /// `alone` is the profile's own loss to the layer. There are no factors where that is nothing.
    pub fn corrections(&self, layer: Layer, alone: f64) -> Option<Corrections> {
        let for_each_claim = |model: &dyn ClaimModel| model.layer_loss(layer) / self.listing.claims_expected_by(model);
        let number = self.claims_expected_after(0.0) / self.claims_foretold();
        let classes = if self.classes.is_empty() {
            1.0
        } else {
            for_each_claim(&self.levelled) / for_each_claim(&self.profile_alone)
        };
        let book = self.loss_by_house(layer).map_or(1.0, |loss| loss / (alone * classes));
        let sizes = self.layer_loss(layer) / (alone * book * number * classes);
        sizes.is_finite().then_some(Corrections { book, number, classes, sizes })
    }
}
