//! Says why updated exposure lies outside all the other methods.
//!
//! It is no average of them. It goes by the number and the sizes of all listed claims, where exposure rating sees none and
//! the methods of experience rest on the few that reached the layer.

use super::basis::Basis;
use super::cover::Approach;
use super::rating::PricedLayer;
use crate::notation::{compact, counted, rough_percent, trimmed};
use crate::note::{Note, Setting};
use crate::pricing::claim_model::ClaimModel;
use crate::pricing::updating::{Corrections, Updated};

/// A price that lies outside the others by less than the first share needs no remark. By more than the second it is worth a
/// look, and by more than the third it could change a decision.
const UNREMARKABLE: f64 = 0.005;
const STRIKING: f64 = 0.1;
const DECISIVE: f64 = 0.2;

pub(super) fn outside_the_others(layer: &PricedLayer, basis: &Basis) -> Option<Note> {
    let updated = basis.updated.as_ref().filter(|_| layer.selected == Approach::Updated)?;
    let price = layer.expected_loss(Approach::Updated)?;
    let others = layer.ratings.iter().filter(|(approach, _)| **approach != Approach::Updated);
    let others = others.map(|(_, rating)| rating.price.expected_loss);
    let is_below = price < layer.expected_loss(Approach::Exposure)?;
    let nearest = others.reduce(if is_below { f64::min } else { f64::max })?;
    let gap = if is_below { 1.0 - price / nearest } else { 1.0 - nearest / price };
    if gap.is_nan() || gap <= UNREMARKABLE {
        return None;
    }
    let text = format!(
        "At {}, {} lies {} every other method. {} {}",
        compact(price),
        layer.cover.layer,
        if is_below { "below" } else { "above" },
        against_the_profile(layer, basis, updated, is_below),
        against_the_claims(layer, updated)?
    );
    Some(match gap {
        DECISIVE.. => Note::check(text).cured_by(Setting::UPDATE),
        STRIKING.. => Note::check(text),
        _ => Note::done(text),
    })
}

/// Names the step that took the price furthest from the profile's, in the direction that it went.
fn against_the_profile(layer: &PricedLayer, basis: &Basis, updated: &Updated, is_below: bool) -> String {
    let Some(Corrections { book, number, sizes, classes }) = basis.corrections(layer) else {
        return "Exposure rating gives it nothing, but the update allows for a PML that fails.".into();
    };
    let [fewer, smaller, less] = if is_below { ["fewer", "smaller", "less"] } else { ["more", "larger", "more"] };
    let count = updated.listing.claims.len();
    let source = if updated.house_use().is_some() { "the house curve" } else { "the profile" };
    let steps = [
        (book, format!("Our similar accounts have had {less} of such losses than their profiles said")),
        (
            number,
            format!(
                "The listing has {fewer} claims than {source} expects, {count} against {}",
                trimmed(updated.claims_foretold(), 2)
            ),
        ),
        (sizes, format!("The listed claims point to {smaller} losses than the starting curve does")),
        (classes, format!("The classes that reach it have {less} than their share of the claims")),
    ];
    let strength = |factor: f64| if is_below { factor.recip() } else { factor };
    match steps
        .into_iter()
        .max_by(|a, b| strength(a.0).total_cmp(&strength(b.0)))
        .filter(|(factor, _)| strength(*factor) > 1.0)
    {
        Some((factor, cause)) if is_below => {
            format!("{cause}, which takes {} off the profile's loss.", rough_percent(1.0 - factor))
        }
        Some((factor, cause)) => format!("{cause}, which adds {} to the profile's loss.", rough_percent(factor - 1.0)),
        None if basis.prior.is_none() => {
            "Exposure rating is not on the curve or the bands that the update starts from.".into()
        }
        None => "The update allows for its own uncertainty, which changes what the annual terms take.".into(),
    }
}

fn against_the_claims(layer: &PricedLayer, updated: &Updated) -> Option<String> {
    let reached = layer.cover.per_claim().reached();
    let seen: usize = layer.burning.as_ref()?.cost.years.iter().map(|year| year.claims).sum();
    let expected = trimmed(updated.claims_expected_after(reached.retention), 2);
    let burnt = &layer.ratings[&Approach::BurningCost].model;
    Some(if seen == 0 || burnt.count == 0.0 {
        format!("Burning cost has no claim in it, where all the evidence expects {expected}.")
    } else {
        format!(
            "The other methods follow the {} that reached it, at {} each, where all the evidence expects {expected} at {}.",
            counted(seen, "claim"),
            compact(burnt.loss / burnt.count),
            compact(
                updated.cost(layer.cover.per_claim()) / updated.count_above(reached.retention).max(f64::MIN_POSITIVE)
            )
        )
    })
}
