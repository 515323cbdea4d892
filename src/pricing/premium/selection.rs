//! The user's overruling of a layer's default price: another method, an own figure, or own weights on the methods.

use super::{Approach, PricedLayer, Rating, Rules};
use crate::error::{Result, ensure, unusable};
use crate::note::{Note, Setting, cured};
use crate::pricing::{Layer, Range};
use crate::progress::Progress;

/// A cover is mostly used up if that happens in more than this share of the years.
const MOSTLY: f64 = 0.5;

impl PricedLayer {
    /// The user's weights on the methods that have a figure, as shares of their sum.
    pub fn own_weights(&self) -> Vec<(Approach, f64)> {
        let weights = self.cover.selection.iter().flat_map(|selection| &selection.weights);
        let used = weights.filter(|(approach, weight)| **weight > 0.0 && self.ratings.contains_key(approach));
        let total: f64 = used.clone().map(|(_, weight)| weight).sum();
        used.map(|(approach, weight)| (*approach, weight / total)).collect()
    }

    /// The default price if that has any claim in the layer, or else the first method that has.
    fn rating_with_claims(&self) -> Option<&Rating> {
        std::iter::once(self.rating()).chain(self.ratings.values()).find(|rating| rating.model.loss > 0.0)
    }
}

pub(super) fn select(priced: &mut PricedLayer, rules: &Rules, progress: &Progress) -> Result<()> {
    let (layer, Some(selection)) = (priced.cover.layer, &priced.cover.selection) else { return Ok(()) };
    if let Some((_, given_for)) = selection.own.filter(|_| selection.approach == Approach::Own) {
        let Some(expected_loss) = priced.cover.own_figure() else {
            let given_for = if given_for == layer { "other terms".into() } else { given_for.to_string() };
            let text = format!("Your own figure was for {given_for}, so it is not used for {layer}.");
            priced.notes.push(Note::check(text).cured_by(Setting::SELECTION));
            return Ok(());
        };
        let rating = own_figure(priced, layer, expected_loss, rules, progress)?;
        priced.ratings.insert(Approach::Own, rating);
    }
    if selection.approach == Approach::Weighted {
        let lacking =
            selection.weights.iter().filter(|(own, weight)| **weight > 0.0 && !priced.ratings.contains_key(own));
        let note = |(approach, _): (&Approach, _)| {
            format!("{approach} has no figure for {layer}, so its weight goes to the others.")
        };
        priced.notes.extend(cured(lacking.map(note), Setting::SELECTION));
        let rating = by_own_weights(priced, rules, progress)?;
        priced.ratings.extend(rating.map(|rating| (Approach::Weighted, rating)));
    }
    if priced.ratings.contains_key(&selection.approach) {
        priced.selected = selection.approach;
        priced.notes.extend(
            selection.reason.trim().is_empty().then(|| format!("The selection for {layer} has no reason on record.")),
        );
    } else {
        let text = format!("{} has no figure for {layer}, so {} is used.", selection.approach, priced.selected);
        priced.notes.push(Note::check(text).cured_by(Setting::SELECTION));
    }
    Ok(())
}

/// It takes its claims from the price that it replaces, and is as uncertain as that.
fn own_figure(
    priced: &PricedLayer,
    layer: Layer,
    expected_loss: f64,
    rules: &Rules,
    progress: &Progress,
) -> Result<Rating> {
    ensure!(expected_loss >= 0.0, "Your own expected loss for {layer} cannot be negative.");
    let replaced = priced.rating_with_claims().ok_or_else(|| {
        unusable!("No method has a claim in {layer}, so your own figure has no distribution to load.")
    })?;
    let rating = Rating::scaled_to_expected_loss(&replaced.model, expected_loss, rules, progress)?;
    let range = replaced.range.map(|range| range.loss.times(rating.model.loss / replaced.model.loss));
    Ok(rating.with_range(&replaced.model, range, rules, progress))
}

/// The methods share their data and so err together: the ends of their ranges are weighted as their figures are.
fn by_own_weights(priced: &PricedLayer, rules: &Rules, progress: &Progress) -> Result<Option<Rating>> {
    let typed = priced.cover.selection.iter().flat_map(|selection| selection.weights.values());
    ensure!(
        typed.into_iter().all(|weight| (0.0..1e6).contains(weight)),
        "A weight on a method for {} cannot be negative.",
        priced.cover.layer
    );
    let weights = priced.own_weights();
    let Some(shape) = priced.rating_with_claims().filter(|_| !weights.is_empty()) else { return Ok(None) };
    let weighted = || weights.iter().map(|(approach, weight)| (&priced.ratings[approach], *weight));
    let expected_loss: f64 = weighted().map(|(rating, weight)| weight * rating.price.expected_loss).sum();
    let range: Option<Range> = weighted().map(|(rating, weight)| Some(rating.range?.loss.times(weight))).sum();
    // A cover that is mostly used up gains next to nothing from more claims, so the dearest method's are thinned instead.
    let is_spent = shape.price.exhaustion > MOSTLY && shape.price.expected_loss < expected_loss;
    let dearest =
        weighted().map(|(rating, _)| rating).max_by(|a, b| a.price.expected_loss.total_cmp(&b.price.expected_loss));
    let shape = dearest.filter(|_| is_spent).unwrap_or(shape);
    let rating = Rating::scaled_to_expected_loss(&shape.model, expected_loss, rules, progress)?;
    Ok(Some(rating.with_range(&shape.model, range, rules, progress)))
}
