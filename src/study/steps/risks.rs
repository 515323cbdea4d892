//! The risks that exposure rating works on, and the kind of business that they are.

use super::tables::{table, table_if_loaded};
use super::tariff::{chosen_tariff, scores};
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::error::{Result, ensure};
use crate::note::{Note, Notes};
use crate::records::{Business, Role, TableKind};
use crate::study::engine::Step;

/// What exposure rating works on: the risk profile, or the policies that the tariff has priced.
pub(super) fn risks(analysis: &Analysis) -> Outcome<Prepared> {
    if !analysis.study.tariff.feeds_exposure_rating {
        return table(analysis, TableKind::Profile);
    }
    analysis.step(
        Step::quick("Taking the tariff's premiums"),
        || Ok((scores(analysis)?, chosen_tariff(analysis)?)),
        |(scores, tariff), _| {
            let file = &scores.records.file;
            ensure!(
                scores.records.has(Role::SumInsured),
                "Exposure rating needs each policy's sum insured, and {file} has no column recognised as that."
            );
            let origin = Note::done(format!(
                "Exposure rating takes its expected losses from the {} tariff on {file}, not from the risk \
                 profile.",
                tariff.name()
            ));
            Ok(Prepared {
                records: scores.records.clone(),
                notes: Notes::from_iter([origin]).and(&scores.notes).and(&tariff.notes),
            })
        },
    )
}

/// The account's business: that of its risks, or without them that of its claims.
pub fn business(analysis: &Analysis) -> Result<Business, Unavailable> {
    let table = match optional(risks(analysis))? {
        Ok(profile) => Some(profile),
        Err(_) => table_if_loaded(analysis, TableKind::Claims)?,
    };
    Ok(table.map(|table| table.records.business()).unwrap_or_default())
}

/// The business by which to choose views and controls. It is property until the tables show otherwise.
pub fn business_so_far(analysis: &Analysis) -> Business {
    business(analysis).unwrap_or_default()
}
