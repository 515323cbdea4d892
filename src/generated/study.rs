//! A generated account as a study that has no question to ask.

use super::account::THRESHOLD;
use crate::import::Source;
use crate::records::TableKind;
use crate::study::{Reply, Study};

/// Loads an account's files into a blank study, and tells it what they do not state.
pub fn study_of(files: [(&str, String); 4], mut study: Study) -> Study {
    study.pricing.experience.reporting_threshold = Some(THRESHOLD);
    let kinds = [TableKind::Claims, TableKind::Profile, TableKind::Premiums, TableKind::Index];
    for (kind, (name, text)) in kinds.into_iter().zip(files) {
        study.sources.insert(kind, Source::from_bytes(&format!("generated {name}"), text));
    }
    Reply::early_years_are_listed().apply(&mut study);
    study.money.currency = "EUR".into();
    study
}
