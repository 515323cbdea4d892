//! What a column of numbers is to the loss or the premium, by its header and its size.

use crate::import::meaning::figures::Figures;
use crate::import::meaning::mapping::Mapping;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// An amount within this factor of the one in use could take its place.
const COMPARABLE: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    /// Its header names the amount.
    Named,
    Paid,
    Outstanding,
    Section,
    Deduction,
    Fees,
    /// It provides for development to come.
    Provision,
    Factor,
    Unknown,
}

/// Whether a header that speaks of payments is still that of a whole loss: it takes in the reserve, or the listing has none.
fn is_a_whole_loss(mapping: &Mapping, column: usize) -> bool {
    let senses = |column: usize| mapping.layout.headings[column].senses();
    let is_paid_alone = matches!(mapping.roles[&Role::Loss].columns[..], [only] if senses(only).has(Sense::Paid))
        && !(0..mapping.layout.headings.len()).any(|other| senses(other).has(Sense::Outstanding));
    senses(column).has(Sense::Paid)
        && !senses(column).has_any(&[Sense::Fees, Sense::Expense, Sense::Defence, Sense::Section])
        && (senses(column).has(Sense::Outstanding) || is_paid_alone)
}

/// `None` for a column that is known to be about something else.
pub fn nature(mapping: &Mapping, role: Role, column: usize, figures: &Figures, amount: &Figures) -> Option<Nature> {
    let heading = &mapping.layout.headings[column];
    let senses = heading.senses();
    let is_of_claims = mapping.kind == TableKind::Claims;
    let may_bear = |other: &Role| {
        *other == role
            || (is_of_claims
                && matches!(
                    other,
                    Role::Paid | Role::Outstanding | Role::Share | Role::ClaimsExpenses | Role::OriginalLoss
                ))
    };
    if mapping.roles.iter().any(|(other, found)| found.columns.contains(&column) && !may_bear(other)) {
        return None;
    }
    let ratio = figures.total() / amount.total();
    let is_factor = heading.is_of_percentages() && !senses.has(Sense::Whole)
        || senses.has_any(&[Sense::ExchangeRate, Sense::Index])
        || figures.greatest() <= 1.0
        || (figures.median() < 0.01 * amount.median() && figures.greatest() <= 200.0);
    let is_named = (mapping.names(role, column) || (is_of_claims && is_a_whole_loss(mapping, column))) && !is_factor;
    let others: &[Sense] = if is_of_claims {
        &[Sense::Premium, Sense::Pml, Sense::Profile, Sense::Limit, Sense::Threshold]
    } else {
        &[
            Sense::Losses,
            Sense::Incurred,
            Sense::Paid,
            Sense::Outstanding,
            Sense::Profile,
            Sense::Pml,
            Sense::Fees,
            Sense::Expense,
        ]
    };
    // Whole numbers under one word such as "Policy" are references.
    let is_a_reference = is_of_claims
        && senses.has(Sense::Descriptive)
        && heading.words().len() == 1
        && figures.given().all(|code| code.fract() == 0.0);
    let is_other = senses.has_any(others)
        || is_a_reference
        || senses.has_any(&[Sense::Count, Sense::Mean, Sense::Code])
        || [Role::SumInsured, Role::Deductible].iter().any(|other| mapping.names(*other, column));
    let is_ceded =
        senses.has(Sense::Ceded) && !senses.has_any(&[Sense::Net, Sense::Gross, Sense::Subject, Sense::Excluding]);
    let is_fees =
        senses.has_any(&[Sense::Fees, Sense::Expense, Sense::Defence]) && !mapping.is_more_than_expenses(column);
    Some(match () {
        () if is_factor => {
            let is_known = is_other
                || senses.has_any(&[Sense::Secondary, Sense::Cumulative, Sense::Premium])
                || (senses.has(Sense::Derived) && !senses.has(Sense::ExchangeRate));
            let shares_the_whole = [1.0, 100.0].iter().any(|whole| (figures.total() / whole - 1.0).abs() < 0.02);
            let is_applied = mapping.kind == TableKind::Profile && !senses.has_any(&[Sense::Ceded, Sense::Net]);
            (!is_known && !shares_the_whole && !is_applied).then_some(Nature::Factor)?
        }
        () if is_ceded && !senses.has(Sense::OfLayer) && ratio < COMPARABLE => Nature::Deduction,
        () if !is_of_claims && senses.has(Sense::OfWhich) && ratio < 1.0 => Nature::Deduction,
        () if is_of_claims && senses.has(Sense::Provision) && !is_named => Nature::Provision,
        () if is_of_claims && is_fees && !mapping.roles[&role].columns.contains(&column) => Nature::Fees,
        () if is_of_claims && senses.has(Sense::Paid) && !is_named => Nature::Paid,
        () if is_of_claims && senses.has(Sense::Outstanding) && !is_named => Nature::Outstanding,
        () if is_other && !is_named => return None,
        () if is_of_claims && senses.has(Sense::Section) && !senses.has(Sense::NoSection) && ratio < COMPARABLE => {
            Nature::Section
        }
        () if is_named || (is_of_claims && senses.has(Sense::Converted)) => Nature::Named,
        () => (0.2 / COMPARABLE..COMPARABLE).contains(&ratio).then_some(Nature::Unknown)?,
    })
}
