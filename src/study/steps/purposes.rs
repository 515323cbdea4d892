//! What each kind of table is for, to say when a step needs one that is not loaded.

use super::Unavailable;
use crate::records::TableKind;
use crate::study::document::TableSlot;

/// Why a step that needs this table has no result.
pub(super) fn needs(slot: impl Into<TableSlot>) -> Unavailable {
    let slot = slot.into();
    let is_past = matches!(slot, TableSlot::PastProfile(_));
    Unavailable::Needs(slot, if is_past { PURPOSE_OF_PAST_PROFILES } else { purpose(slot.kind()) })
}

const PURPOSE_OF_PAST_PROFILES: &str = "The risk profile of an earlier year tells how much of that year's premium was \
                                        exposed to each layer. Years between two profiles are interpolated.";

fn purpose(kind: TableKind) -> &'static str {
    match kind {
        TableKind::Claims => {
            "This needs claims: one row each, with the loss. Add the sum insured to fit curves, and a date or year for \
             burning cost."
        }
        TableKind::Profile => {
            "This needs a risk profile: one row for each band or risk, with its premium and sum insured."
        }
        TableKind::Premiums => "Yearly premiums turn burning cost into a rate: one row for each year.",
        TableKind::Index => {
            "An index restates past claims and premiums as if in the pricing year: one row for each year."
        }
        TableKind::PremiumIndex => {
            "A premium index restates premiums apart from claims. Without one, the main index serves both."
        }
        TableKind::RateChanges => {
            "Rate changes put past premiums on today's level: one row each, with its date or year. A column in the \
             premiums does too."
        }
        TableKind::Lines => {
            "This needs a book: a table of lines with premium, result and capital, or an internal model's scenarios. \
             You can also type the lines on the Lines tab."
        }
        TableKind::Correlation => {
            "Adding up the lines' capital needs their correlation matrix, or scenarios. You can also type it on the \
             Lines tab."
        }
        TableKind::Scenarios => {
            "This needs scenarios: a row for each scenario and line, or a column for each line and amount."
        }
        TableKind::Policies => {
            "This needs policies: one row for each policy and year, with its exposure, rating factors and claims."
        }
        TableKind::PolicyClaims => {
            "Claims may come in a file of their own: one row each, with the policy and the amount."
        }
        TableKind::Scored => {
            "The policies to price, with the same rating factors and a sum insured. Without them, the policy file's \
             last year is priced."
        }
        TableKind::LimitFactors => "This needs a table of limits, each with its factor.",
        TableKind::Curve => "This needs a table of retentions and shares of loss.",
    }
}
