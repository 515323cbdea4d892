//! How each cedant was prepared.

use crate::exhibits::{Cell, Exhibit, Format, Table, worded};
use crate::market::{Calibration, Cedant, Market, Retentions};
use crate::notation::counted;
use crate::study::{Analysis, Outcome, Shared, Step, optional, steps};
use std::collections::BTreeMap;

#[derive(PartialEq)]
struct Inputs {
    market: Shared<Market>,
    calibration: Outcome<Calibration>,
    retentions: Retentions,
    ticks: BTreeMap<String, bool>,
}

/// It is shown even when no curve can be calibrated, since it tells why.
pub fn cedants(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.market;
    let inputs = || {
        Ok(Inputs {
            market: steps::prepared_market(analysis)?,
            calibration: optional(steps::calibration(analysis))?,
            retentions: settings.retentions,
            ticks: settings.calibration.ticks.clone(),
        })
    };
    worded(analysis, Step::quick("Tabulating cedants"), inputs, |Inputs { market, calibration, retentions, ticks }| {
        let mut exhibit = Exhibit::default();
        let pooled = market.cedants.iter().filter(|cedant| cedant.is_in(ticks)).count();
        exhibit.figure("In the pool", pooled, format!("of {}", counted(market.cedants.len(), "cedant")));
        exhibit.figure("Left out", market.cedants.len() - pooled, "the table says why");
        exhibit.note(calibration.as_ref().err().map(|unavailable| crate::error::Error::from(unavailable.clone())));
        exhibit.summary = "Each cedant counts from its restated threshold on.".into();
        exhibit.tables.push(cedants_table(market, retentions, ticks));
        Ok(exhibit)
    })
}

pub fn cedants_table(market: &Market, retentions: &Retentions, ticks: &BTreeMap<String, bool>) -> Table {
    let row = |cedant: &Cedant| {
        let reason = cedant.reason(ticks);
        let usable = cedant.fault.is_none();
        let years = cedant
            .years
            .first()
            .zip(cedant.years.last())
            .map(|(first, last)| format!("{}–{} ({})", first.year, last.year, cedant.years.len()));
        let remarks = [
            reason.clone().into_iter().collect(),
            cedant.remarks.clone(),
            if usable { cedant.profile.flags(retentions.from) } else { Vec::new() },
        ]
        .concat();
        let known = |format: Format, value: f64| format.of(usable.then_some(value));
        [
            cedant.name.as_str().into(),
            if reason.is_some() { "out" } else { "in" }.into(),
            Some(cedant.currency.clone()).filter(|code| !code.is_empty()).into(),
            years.into(),
            known(Format::Amount, cedant.threshold),
            known(Format::Amount, retentions.admission.entry(cedant)),
            known(Format::Decimals(2), cedant.profile_ratio),
            known(Format::Decimals(2), cedant.gross_up),
            Cell::from(cedant.profile.eml_converted.then_some("converted")),
            Some(remarks.join("; ")).filter(|text| !text.is_empty()).into(),
        ]
    };
    Table::new(
        "Cedants",
        [
            "Cedant",
            "Use",
            "Currency",
            "Years",
            "Reported above",
            "Enters at",
            "Profile ratio",
            "Gross-up",
            "EML edges",
            "Why, and remarks",
        ],
        market.cedants.iter().map(row),
    )
    .trimmed()
}
