//! `read --as slip`: the layers and terms that a slip states.

use super::json::{Object, object};
use super::report::Report;
use crate::error::Result;
use crate::exhibits::{Cell, Exhibit, Format, Table};
use crate::import::{Slip, SlipLayer, Source};
use crate::pricing::QuoteUnit;
use crate::progress::Progress;

/// A rate and a premium follow from each other where the slip states its subject premium.
fn as_json(slip: &Slip, SlipLayer { cover, brokerage }: &SlipLayer) -> Object {
    object! {
        "limit": (!cover.layer.is_unlimited()).then_some(cover.layer.limit),
        "retention": cover.layer.retention,
        "aad": cover.terms.deductible,
        "event_limit": cover.terms.event_limit,
        "reinstatements": cover.terms.reinstatements.as_ref().map(|prices| &prices.0),
        "rate": cover.price_in(QuoteUnit::Rate, slip.subject_premium()),
        "premium": cover.price_in(QuoteUnit::Premium, slip.subject_premium()),
        "brokerage": brokerage,
    }
}

fn as_row(slip: &Slip, SlipLayer { cover, brokerage }: &SlipLayer) -> [Cell; 5] {
    [
        cover.layer.to_string().into(),
        cover.terms.summary().into(),
        Format::Percent.of(cover.price_in(QuoteUnit::Rate, slip.subject_premium())),
        Format::Amount.of(cover.price_in(QuoteUnit::Premium, slip.subject_premium())),
        Format::Percent.of(*brokerage),
    ]
}

pub fn read(source: &Source, progress: &Progress) -> Result<Report> {
    let slip = Slip::of(source, progress)?;
    let layers = slip.terms();
    let table = Table::new(
        "Layers",
        ["Layer", "Terms", "Rate", "Premium", "Brokerage"],
        layers.iter().map(|layer| as_row(&slip, layer)),
    );
    Ok(Report {
        notes: slip.doubts().into_iter().collect(),
        json: object!("layers": layers.iter().map(|layer| as_json(&slip, layer)).collect::<Vec<_>>(), "unread": slip.unread()),
        exhibits: vec![Exhibit { tables: vec![table.trimmed()], ..Exhibit::default() }],
        ..Report::default()
    })
}
