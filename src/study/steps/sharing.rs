//! A copy of a study to give away: each file is replaced by the columns of it that are in use.

use super::deal::{ReviewState, review};
use super::readings::reading;
use super::stakes::questions;
use super::tariff::factors;
use super::towers::priced_tower;
use super::{Analysis, Unavailable, optional};
use crate::error::{Error, Result, ensure};
use crate::records::{Records, Role, TableKind, later_year};
use crate::study::document::{Study, TableSlot};
use std::sync::Arc;

/// What the copy keeps of one table.
#[derive(Debug)]
pub struct KeptTable {
    pub slot: TableSlot,
    pub file: String,
    pub rows: usize,
    /// The headers of its roles, and then `others`.
    pub headers: Vec<String>,
    roles: Vec<Role>,
    others: Vec<String>,
}

/// What a copy keeps of this year's tables. The market's are among them only `with_market`.
pub fn kept_tables(analysis: &Analysis, with_market: bool) -> Result<Vec<KeptTable>, Unavailable> {
    let slots = analysis.study.slots().filter(|(slot, _)| with_market || !matches!(slot, TableSlot::Market(..)));
    slots.map(|(slot, _)| kept_table(analysis, slot)).collect()
}

fn kept_table(analysis: &Analysis, slot: TableSlot) -> Result<KeptTable, Unavailable> {
    let reading = reading(analysis, slot)?;
    let records = &reading.loaded.as_ref().map_err(Clone::clone)?.records;
    // Once a file is read, its locations are needed only to stack the layers of a site.
    let is_needed = |role: &Role| match role {
        Role::Insured | Role::Description => false,
        Role::Location => records.has(Role::Deductible),
        _ => true,
    };
    let roles: Vec<Role> = records.roles().filter(is_needed).collect();
    let others = others_in_use(analysis, records)?;
    let headers = roles.iter().map(|role| records.header(*role).into()).chain(others.clone()).collect();
    Ok(KeptTable { slot, file: records.file.clone(), rows: records.len(), headers, roles, others })
}

/// The headers of the columns that are in use without a role.
fn others_in_use(analysis: &Analysis, records: &Records) -> Result<Vec<String>, Unavailable> {
    let headers = records.others.iter().map(|(header, _)| header.clone());
    Ok(match records.kind {
        TableKind::Correlation => headers.collect(),
        TableKind::Lines => headers.filter(|header| later_year(header).is_some()).collect(),
        TableKind::Scenarios if !records.has(Role::Line) => {
            headers.filter(|header| crate::frontier::is_amount_of_a_line(header)).collect()
        }
        TableKind::Policies | TableKind::Scored => {
            let factors = optional(factors(analysis))?;
            let used = factors.iter().flat_map(|factors| &factors.all).filter(|factor| factor.used);
            let names: Vec<&String> =
                used.map(|factor| &factor.name).chain(&analysis.study.tariff.policies.segment).collect();
            headers.filter(|header| names.iter().any(|name| name.to_lowercase() == header.to_lowercase())).collect()
        }
        _ => Vec::new(),
    })
}

/// Fails rather than give a copy whose tower has other prices.
pub fn copy_to_share(analysis: &Analysis, with_market: bool) -> Result<Study> {
    let prices = |analysis: &Analysis| {
        let tower = priced_tower(analysis)?;
        let prices = tower.layers.iter().map(|layer| &layer.rating().price);
        Ok::<Vec<f64>, Unavailable>(prices.flat_map(|price| [price.expected_loss, price.premium.technical]).collect())
    };
    let own = prices(analysis);
    // An answer may change how a file is read, which the copy no longer can.
    if let Err(Unavailable::Failed(error @ (Error::Question(..) | Error::Cancelled))) = own {
        return Err(error);
    }
    let mut copy = with_extracts(analysis, with_market)?;
    if let Some(last_year) = &analysis.study.renewal.last_year {
        copy.renewal.last_year = Some(Arc::new(with_extracts(&analysis.beside("last year", last_year), false)?));
    }
    copy.curve_set = copy.pricing_set().cloned();
    copy.follow_claims_of(analysis.study);
    if matches!(review(analysis)?, ReviewState::Holds(_)) {
        let inputs = copy.inputs_alone().fingerprint();
        copy.deal.review.iter_mut().for_each(|review| review.inputs.clone_from(&inputs));
    }
    ensure!(
        own.ok() == prices(&analysis.beside("copy", &copy)).ok(),
        "The copy would not give the same prices, so it is not saved."
    );
    Ok(copy)
}

fn with_extracts(analysis: &Analysis, with_market: bool) -> Result<Study> {
    let mut copy = analysis.study.clone();
    copy.house.segments = analysis.study.own_house_curves();
    if !with_market {
        copy.market = Default::default();
    }
    let kept = kept_tables(analysis, with_market)?;
    let asked = optional(questions(analysis))?;
    let in_doubt: Vec<TableSlot> =
        asked.iter().flat_map(|asked| &asked.open).map(|question| question.kind.into()).collect();
    for ((slot, source), table) in copy.slots_mut().zip(&kept) {
        let reading = reading(analysis, slot)?;
        let loaded = reading.loaded.as_ref().map_err(Clone::clone)?;
        *source = source.extract(loaded, &table.roles, &table.others, in_doubt.contains(&slot))?;
    }
    // The settings of a factor name its levels.
    let policies = kept.iter().filter(|table| table.slot == TableKind::Policies.into());
    let headers: Vec<String> = policies.flat_map(|table| &table.headers).map(|header| header.to_lowercase()).collect();
    let is_kept = |name: &String| headers.contains(&name.to_lowercase());
    copy.tariff.factors.retain(|name, _| is_kept(name));
    copy.tariff.interactions.retain(|pair| pair.iter().all(is_kept));
    Ok(copy)
}
