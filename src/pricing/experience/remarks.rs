//! What a user should know of how an experience was restated.

use super::clustering::Clustering;
use super::events::Event;
use super::restating::LossBasis;
use super::sources::{ExperienceSettings, ExperienceSources};
use crate::error::Result;
use crate::notation::{counted, rough_percent};
use crate::note::{Cure, Note, Notes};
use crate::records::{Records, ReportingThreshold, Role, ThresholdOrigin};

/// Yearly counts that vary less than this hardly widen a range.
const NOTABLE_DISPERSION: f64 = 1.5;

/// Over more years than these, leaving inflation out needs a word.
const YEARS_WITHOUT_INFLATION: i16 = 4;

pub(super) fn notes_on_sources(sources: &ExperienceSources, settings: &ExperienceSettings) -> Notes {
    let claims = sources.claims;
    let mut notes = Notes::new();
    let on_terms = match (settings.policy_terms, sources.loss_basis) {
        (false, _) => {
            "Burning cost takes each loss as the cedant's own, and does not apply the file's deductibles or policy \
             limits."
        }
        (true, LossBasis::GroundUp) => {
            "Each claim's deductible and limit are applied to its restated loss, which is from the ground up."
        }
        (true, _) => {
            "Burning cost takes each loss as the cedant's own. Its deductible and limit stand still as it is restated."
        }
    };
    notes.extend((claims.has(Role::Deductible) || claims.has(Role::PolicyLimit)).then(|| Note::done(on_terms)));
    let changes = &sources.trends.rate_changes;
    notes.and((!changes.is_empty()).then(|| {
        let basis = settings.premium_basis.to_string().to_lowercase();
        Note::done(format!(
            "The premiums, taken as {basis}, are put on level by {}.",
            counted(changes.len(), "rate change")
        ))
    }))
}

/// Burning cost is a ratio of claims to premiums, so it is wrong where only one of them is restated.
pub(super) fn note_on_inflation(sources: &ExperienceSources, first: i16, pricing_year: i16) -> Result<Option<Note>> {
    let trends = sources.trends;
    let of_claims = trends.of_claims(first, None, pricing_year)?;
    let of_premiums = sources.premiums.map(|_| trends.of_premiums(first, pricing_year)).transpose()?;
    let is_long = pricing_year - first > YEARS_WITHOUT_INFLATION;
    Ok(if trends.lacks_inflation {
        (is_long || of_premiums > Some(1.0)).then(|| {
            Note::check(
                "Past claims are not restated for inflation, which understates a layer's cost. Give an index or a rate.",
            ).cured_by(Cure::SeeOpenPoints)
        })
    } else if of_claims == 1.0 || of_premiums.is_none() {
        None
    } else if trends.premiums_keep_index {
        of_premiums.map(|of_premiums| {
            Note::check(format!(
                "The claims of {first} are inflated by {}, but its premium by the index file's {}. The gap counts as a \
                 trend in the loss ratio.",
                rough_percent(of_claims - 1.0),
                rough_percent(of_premiums - 1.0)
            ))
        })
    } else if trends.premiums_follow_claims {
        Some(Note::done(
            "Past premiums are inflated as the claims are. Give them a rate of their own if the insured values grew \
             otherwise.",
        ))
    } else {
        (of_premiums == Some(1.0) && of_claims > 1.0).then(|| {
            let text = format!(
                "The claims of {first} are inflated by {}, but no premium is. Unless the insured values stood still, \
                 that overstates a layer's cost.",
                rough_percent(of_claims - 1.0)
            );
            Note::check(text).cured_by(Cure::InflatePremiums)
        })
    })
}

/// The doubts about the indices and the premiums, unless they are about a year that takes no part.
pub(super) fn years_out_of_line(
    sources: &ExperienceSources,
    settings: &ExperienceSettings,
    first: i16,
    pricing_year: i16,
) -> Notes {
    let takes_part = |year: &i16| *year == pricing_year || (*year >= first && !settings.excluded_years.contains(year));
    let of_premiums = sources.premiums.map(Records::series_doubts).unwrap_or_default();
    let doubts = sources.trends.doubts.iter().chain(&of_premiums).filter(|doubt| doubt.years.iter().all(takes_part));
    doubts.map(|doubt| doubt.note.clone().cured_by(Cure::SeeData)).collect()
}

pub(super) fn notes_on_threshold(
    threshold: &ReportingThreshold,
    claims: &Records,
    settings: &ExperienceSettings,
) -> Notes {
    let inferred = threshold.inference_note(claims).filter(|_| threshold.infer);
    let is_complete =
        threshold.origin == ThresholdOrigin::Absent && settings.weighs_unknowns && threshold.notes.is_empty();
    let complete = is_complete
        .then(|| Note::done(format!("No reporting threshold is stated, and {} looks complete.", claims.file)));
    threshold.notes.clone().and(inferred.map(|text| Note::check(text).cured_by(Cure::SeeOpenPoints))).and(complete)
}

pub(super) fn note_on_clusters(events: &[Event], clustering: Clustering) -> Option<Note> {
    let claims = counted(events.iter().map(|event| event.claims).sum(), "claim");
    let source = if events.iter().all(|event| event.is_named) { "" } else { ", going by their dates" };
    let widening = if clustering.dispersion > 1.0 { " The ranges allow for that." } else { "" };
    if !events.is_empty() {
        return Some(Note::done(format!("{claims} came in {}{source}.{widening}", counted(events.len(), "event"))));
    }
    (clustering.dispersion > NOTABLE_DISPERSION).then(|| {
        Note::done(format!(
            "The yearly counts vary {:.1} times as much as single claims would.{widening}",
            clustering.dispersion
        ))
    })
}

pub(super) fn note_on_house_index(sources: &ExperienceSources, first_year: i16, pricing_year: i16) -> Option<Note> {
    let years = sources.trends.years_of_house_index()?;
    Some(if years.contains(&first_year) && years.contains(&pricing_year) {
        Note::done("The account has no index, so the house's restates its claims.")
    } else {
        Note::check(format!(
            "The house's index restates the claims. It runs from {} to {}, and is carried on at its mean rate to cover \
             {first_year} to {pricing_year}.",
            years.start(),
            years.end()
        ))
    })
}
