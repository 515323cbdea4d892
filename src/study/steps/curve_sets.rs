//! Makes a curve set of the study's claims, and readies one for its profile.

use super::fits::sample;
use super::tables::currency;
use super::{Analysis, Outcome, Unavailable};
use crate::curves::{CurveSet, SetCurves, SetSource};
use crate::error::{Error, Topic, unusable};
use crate::fitting::{set_members, set_retentions};
use crate::note::Notes;
use crate::numerics::Span;
use crate::study::engine::Step;
use jiff::civil::Date;
use std::path::Path;
use std::sync::Arc;

/// A set as it was just fitted, with notes on the classes that have no curves of their own.
pub struct FittedSet {
    pub set: CurveSet,
    pub notes: Notes,
}

/// Fits a set to the selected claims, on the spot. It is named after their file.
pub fn fitted_set(analysis: &Analysis, today: Date) -> Result<FittedSet, Unavailable> {
    let (sample, settings) = (sample(analysis)?, &analysis.study.curves);
    let (members, notes) = set_members(&sample, &settings.size, &settings.fit, &analysis.progress())?;
    let years = sample.observations.iter().filter_map(|claim| sample.year_of(claim));
    let source = SetSource {
        file: sample.table.as_ref().map(|table| table.file.clone()).unwrap_or_default(),
        fitted_to: analysis.study.digest_of_claims(),
        made_on: today,
        years: years.clone().min().zip(years.max()).map(|(first, last)| Span::new(first.into(), last.into())),
        currency: currency(analysis)?,
    };
    let name = Path::new(&source.file).file_stem().unwrap_or_default().to_string_lossy().into();
    Ok(FittedSet { set: CurveSet { name, source, retentions: set_retentions(), members }, notes })
}

/// The curves of a set, with its sums insured as they were fitted.
pub fn curves_of_set(analysis: &Analysis, set: &Arc<CurveSet>) -> Outcome<SetCurves> {
    analysis.step(Step::quick("Reading the curve set"), || Ok(set.clone()), |set, _| SetCurves::of(set.clone(), 1.0))
}

/// The study's set, with its sums insured in the study's currency. Where either names none, they are taken as one.
pub(super) fn pricing_set(analysis: &Analysis) -> Outcome<SetCurves> {
    let study = analysis.study;
    let inputs = || {
        let set = study
            .curve_set
            .clone()
            .ok_or_else(|| unusable!("The study has no curve set. Choose another pricing curve."))?;
        let (own, ours) = (&set.source.currency, currency(analysis)?);
        let rate = study.exchange_rate(&ours, own).map(f64::recip);
        let question = || format!("The sums insured of the set {} are in {own}, with no rate to {ours}.", set.name);
        let rate = rate.ok_or_else(|| Error::Question(Topic::ExchangeRates, question()))?;
        Ok((set, rate))
    };
    analysis.step(Step::quick("Applying the curve set"), inputs, |(set, rate), _| SetCurves::of(set.clone(), *rate))
}
