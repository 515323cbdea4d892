//! The columns that say who suffered a claim, and why. A table leaves out those that its listing lacks.

use super::{Cell, Format};
use crate::records::Particulars;

/// These come straight after a claim's name.
const SHORT_HEADERS: [&str; 3] = ["Insured", "Cause", "Event"];
/// These come after the table's own figures.
const LONG_HEADERS: [&str; 4] = ["Share", "Paid", "Outstanding", "Description"];

fn short_cells(claim: &Particulars) -> [Cell; 3] {
    [&claim.insured, &claim.cause, &claim.event].map(|text| text.clone().into())
}

fn long_cells(claim: &Particulars) -> [Cell; 4] {
    [
        Format::Percent.of(claim.share),
        Format::Amount.of(claim.paid),
        Format::Amount.of(claim.outstanding),
        claim.description.clone().into(),
    ]
}

/// A table's headers, with those of the particulars after the first and at the end.
pub fn headers<'a>(own: &[&'a str]) -> Vec<&'a str> {
    [&own[..1], &SHORT_HEADERS, &own[1..], &LONG_HEADERS].concat()
}

/// A row for [`headers`].
pub fn row(own: &[Cell], claim: &Particulars) -> Vec<Cell> {
    [&own[..1], &short_cells(claim), &own[1..], &long_cells(claim)].concat()
}
