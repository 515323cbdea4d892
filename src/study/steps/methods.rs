//! Gathers the pricing methods that a study has data for.

use super::experience::{experience, past_profiles, subject_premium};
use super::exposure::exposure_rating;
use super::frequency::frequency_model;
use super::pricing_curve::{ChosenCurve, pricing_curve};
use super::tables::{listing, reconciliation};
use super::updating::{starting_curve, updated_exposure};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::notation::listed;
use crate::note::{Cure, Note, Notes, Setting, cured};
use crate::pricing::{
    Approach, Basis, Experience, Exposure, FrequencyModel, PastProfiles, PricedLayer, PricedTower, Updated,
};
use crate::records::{Reconciliation, Role, TableKind};
use crate::study::document::PricingCurve;
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

/// The methods that a tower is priced with, and the notes that hold for all its layers.
#[derive(Debug)]
pub struct Methods {
    pub basis: Basis,
    pub curve: Option<Arc<ChosenCurve>>,
    /// The notes on the data, and on any method that is left out.
    general_notes: Notes,
    /// The notes on the pricing curve and the fitted severity, which updated exposure does not use.
    notes_on_fits: Notes,
    notes_on_updating: Notes,
}

impl Methods {
    /// The notes that bear on the prices of a tower.
    pub fn notes(&self, tower: &PricedTower) -> impl Iterator<Item = &Note> {
        let updated = tower.layers.iter().filter(|layer| PricedLayer::is_by_updating(layer)).count();
        self.notes_for(updated > 0, updated < tower.layers.len())
    }

    /// The notes that bear on prices by updated exposure, by the other methods, or by both.
    pub fn notes_for(&self, updating: bool, others: bool) -> impl Iterator<Item = &Note> {
        let on_updating = self.notes_on_updating.iter().filter(move |_| updating);
        let on_fits = self.notes_on_fits.iter().filter(move |_| others);
        on_updating.chain(on_fits).chain(&self.general_notes)
    }
}

/// Each method that was asked for, or why it has no result.
#[derive(PartialEq)]
struct Found {
    exposure: Option<Outcome<Exposure>>,
    experience: Option<Outcome<Experience>>,
    frequency: Option<Outcome<FrequencyModel>>,
    updated: Option<Outcome<Updated>>,
    guide: Option<Outcome<Exposure>>,
    prior: Option<Outcome<Exposure>>,
    past_events: Option<Outcome<Experience>>,
    past_profiles: Option<Outcome<PastProfiles>>,
    /// The pricing curve, where exposure rating has a result.
    curve: Option<Shared<ChosenCurve>>,
    subject_premium: Option<f64>,
    mixes_in_the_sample: bool,
    reconciliation: Shared<Reconciliation>,
    /// The notes on last year's own figures, and on a house curve that cannot be used.
    notes_on_study: Notes,
}

fn model<T>(outcome: &Option<Outcome<T>>) -> Option<Arc<T>> {
    Some(outcome.as_ref()?.as_ref().ok()?.0.clone())
}

fn why_not<T>(outcome: &Option<Outcome<T>>) -> Option<&Unavailable> {
    outcome.as_ref()?.as_ref().err()
}

impl Found {
    fn basis(&self) -> Basis {
        Basis {
            exposure: model(&self.exposure),
            experience: model(&self.experience),
            frequency: model(&self.frequency),
            updated: model(&self.updated),
            guide: model(&self.guide),
            prior: model(&self.prior),
            past_events: model(&self.past_events).filter(|experience| !experience.events.is_empty()),
            past_profiles: model(&self.past_profiles),
            subject_premium: self.subject_premium,
        }
    }

    fn without_result(&self) -> impl Iterator<Item = (Approach, &Unavailable)> {
        let reasons = [
            (Approach::Exposure, why_not(&self.exposure)),
            (Approach::BurningCost, why_not(&self.experience)),
            (Approach::FrequencySeverity, why_not(&self.frequency)),
            (Approach::Updated, why_not(&self.updated)),
        ];
        reasons.into_iter().filter_map(|(approach, unavailable)| Some((approach, unavailable?)))
    }

    /// Why there is no method at all, if there is none. A failure says more than a missing table.
    fn obstacle(&self) -> Option<Unavailable> {
        let Basis { exposure: None, experience: None, frequency: None, updated: None, .. } = self.basis() else {
            return None;
        };
        let reasons = || self.without_result().map(|(_, unavailable)| unavailable);
        let failure = reasons().find(|unavailable| matches!(unavailable, Unavailable::Failed(_)));
        Some(failure.or(reasons().next()).cloned().unwrap_or(Unavailable::Waiting))
    }

    /// A cause that several methods share is given once.
    fn failures(&self) -> Vec<(Approach, String)> {
        let mut causes = Vec::new();
        let mut failures = Vec::new();
        for (approach, unavailable) in self.without_result() {
            if let Unavailable::Failed(error) = unavailable
                && !causes.contains(&error)
            {
                causes.push(error);
                failures.push((approach, format!("{approach} is left out. {error}")));
            }
        }
        failures
    }

    fn note_on_past_profiles(&self) -> Option<Note> {
        Some(match self.past_profiles.as_ref()? {
            Ok(past) => Note::done(format!(
                "Past years are adjusted for drift in the mix, by the profiles of {}.",
                listed(past.by_year.keys())
            )),
            Err(unavailable) => {
                Note::check(format!("The past profiles are left out. {}", Error::from(unavailable.clone())))
            }
        })
    }

    fn methods(&self) -> Methods {
        let basis = self.basis();
        let needs_curve = basis.exposure.as_ref().is_some_and(|exposure| exposure.portfolio.needs_curve());
        let curve = self.curve.as_ref().filter(|_| needs_curve).map(|curve| curve.0.clone());
        let mut general_notes = cured(self.reconciliation.notes(), Cure::SeeData);
        general_notes.prepend(
            self.reconciliation
                .unit_doubts
                .iter()
                .map(|doubt| Note::unsound(doubt.question().to_string()).cured_by(Cure::SeeData)),
        );
        general_notes.prepend(cured(basis.doubt_about_subject_premium(), Setting::SUBJECT_PREMIUM));
        general_notes.extend(&self.notes_on_study);
        let mut notes_on_fits = Notes::new();
        if self.mixes_in_the_sample {
            general_notes.push(
                Note::unsound(
                    "Your files are mixed with generated ones from the sample. Remove those on the Data page.",
                )
                .cured_by(Cure::SeeData),
            );
        }
        for (approach, failure) in self.failures() {
            match approach {
                Approach::FrequencySeverity => notes_on_fits.push(Note::check(failure).cured_by(Setting::FREQUENCY)),
                _ => general_notes.push(Note::check(failure).cured_by(Cure::SeeData)),
            }
        }
        let on_profile = basis.exposure.iter().flat_map(|exposure| &exposure.portfolio.notes);
        general_notes.extend(cured(on_profile, Cure::SeeFile(TableKind::Profile.key())));
        let on_set = basis.exposure.iter().flat_map(|exposure| exposure.notes_on_set());
        let starts_from_it = basis.updated.iter().flat_map(|updated| &updated.curve).any(|curve| !curve.is_own);
        if starts_from_it { &mut general_notes } else { &mut notes_on_fits }.extend(cured(on_set, Setting::CURVE));
        general_notes.extend(cured(basis.experience.iter().flat_map(|past| &past.notes), Setting::PAST_YEARS));
        general_notes.extend(self.note_on_past_profiles());
        notes_on_fits.extend(cured(curve.iter().flat_map(|curve| &curve.notes), Setting::CURVE));
        notes_on_fits.extend(cured(basis.frequency.iter().flat_map(|model| &model.notes), Setting::FREQUENCY));
        let notes_on_updating = cured(basis.updated.iter().flat_map(|updated| &updated.notes), Setting::UPDATE);
        Methods { basis, curve, general_notes, notes_on_fits, notes_on_updating }
    }
}

/// Every method that has data, or only one.
pub fn methods(analysis: &Analysis, only: Option<Approach>) -> Outcome<Methods> {
    analysis.step(
        Step::quick("Gathering methods").of(only),
        || find_methods(analysis, only),
        |found, _| Ok(found.methods()),
    )
}

fn find_methods(analysis: &Analysis, only: Option<Approach>) -> Result<Found, Unavailable> {
    // Claims without dates serve the curves, and are no fault.
    let is_dated = optional(listing(analysis))?
        .map_or(true, |claims| claims.records.has(Role::Date) || claims.records.has(Role::Year));
    let is_typed = analysis.study.pricing.frequency.typed;
    let wanted = |approach: Approach, usable: bool| only.map_or(usable, |only| only == approach);
    // All are asked for before any is waited for, so that they are worked out side by side.
    let exposure = wanted(Approach::Exposure, true).then(|| exposure_rating(analysis));
    let past_events = is_dated.then(|| experience(analysis));
    let experience = wanted(Approach::BurningCost, is_dated).then(|| experience(analysis));
    let frequency = wanted(Approach::FrequencySeverity, is_dated || is_typed).then(|| frequency_model(analysis));
    let updated = wanted(Approach::Updated, is_dated).then(|| updated_exposure(analysis));
    let mut found = Found {
        prior: updated.is_some().then(|| prior(analysis)).transpose()?.flatten(),
        past_events: past_events.map(optional).transpose()?,
        exposure: exposure.map(optional).transpose()?,
        experience: experience.map(optional).transpose()?,
        frequency: frequency.map(optional).transpose()?,
        updated: updated.map(optional).transpose()?,
        guide: analysis
            .study
            .pricing
            .experience
            .leans_on_exposure()
            .then(|| optional(exposure_rating(analysis)))
            .transpose()?,
        past_profiles: past_profiles(analysis).map(optional).transpose()?,
        curve: None,
        subject_premium: None,
        mixes_in_the_sample: analysis.study.mixes_in_the_sample(),
        reconciliation: reconciliation(analysis)?,
        notes_on_study: analysis
            .study
            .notes_on_last_years_figures()
            .and(cured(analysis.study.note_on_idle_house_curve(), Setting::DEAL)),
    };
    if let Some(doubt) = found.reconciliation.unit_doubts.first().filter(|_| analysis.study.pricing.asks_about_units) {
        return Err(doubt.question().into());
    }
    if let Some(obstacle) = found.obstacle() {
        return Err(obstacle);
    }
    found.curve = model(&found.exposure).map(|_| pricing_curve(analysis)).transpose()?;
    found.subject_premium = subject_premium(analysis)?;
    Ok(found)
}

/// Exposure rating, where it is what the update starts from. A study then has one exposure price, and not two.
fn prior(analysis: &Analysis) -> Result<Option<Outcome<Exposure>>, Unavailable> {
    let study = analysis.study;
    let is_starting_curve = match study.curves.pricing_curve {
        PricingCurve::Automatic | PricingCurve::Own => true,
        PricingCurve::Library(_) | PricingCurve::Set => {
            optional(starting_curve(analysis))?.is_ok_and(|curve| !curve.is_own)
        }
        _ => false,
    };
    let is_wanted = is_starting_curve && study.pricing.experience.weighs_unknowns && study.can_be_updated();
    let exposure = is_wanted.then(|| optional(exposure_rating(analysis))).transpose()?;
    Ok(exposure.filter(|exposure| exposure.as_ref().is_ok_and(|exposure| exposure.portfolio.is_spread())))
}
