//! A copy of a study to give away: each file is replaced by the columns of it that are in use.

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

impl Analysis<'_> {
    /// This year's tables; the market's only if `with_market`.
    pub fn kept_tables(&self, with_market: bool) -> Result<Vec<KeptTable>, Unavailable> {
        let slots = self.study.slots().filter(|(slot, _)| with_market || !matches!(slot, TableSlot::Market(..)));
        slots.map(|(slot, _)| self.kept_table(slot)).collect()
    }

    fn kept_table(&self, slot: TableSlot) -> Result<KeptTable, Unavailable> {
        let reading = self.reading(slot)?;
        let records = &reading.loaded.as_ref().map_err(Clone::clone)?.records;
        // Locations are merged while a file is read, and not needed after.
        let roles: Vec<Role> = records.roles().filter(|role| *role != Role::Location).collect();
        let others = self.others_in_use(records)?;
        let headers = roles.iter().map(|role| records.header(*role).into()).chain(others.clone()).collect();
        Ok(KeptTable { slot, file: records.file.clone(), rows: records.len(), headers, roles, others })
    }

    /// Of the columns without a role.
    fn others_in_use(&self, records: &Records) -> Result<Vec<String>, Unavailable> {
        let headers = records.others.iter().map(|(header, _)| header.clone());
        Ok(match records.kind {
            TableKind::Correlation => headers.collect(),
            TableKind::Lines => headers.filter(|header| later_year(header).is_some()).collect(),
            TableKind::Scenarios if !records.has(Role::Line) => {
                headers.filter(|header| crate::frontier::is_amount_of_a_line(header)).collect()
            }
            TableKind::Policies | TableKind::Scored => {
                let factors = optional(self.factors())?;
                let used = factors.iter().flat_map(|factors| &factors.all).filter(|factor| factor.used);
                let names: Vec<&String> =
                    used.map(|factor| &factor.name).chain(&self.study.tariff.policies.segment).collect();
                headers.filter(|header| names.iter().any(|name| name.to_lowercase() == header.to_lowercase())).collect()
            }
            _ => Vec::new(),
        })
    }

    /// Fails rather than give a copy whose tower has other prices.
    pub fn copy_to_share(&self, with_market: bool) -> Result<Study> {
        let prices = |analysis: &Analysis| {
            let tower = analysis.tower()?;
            let prices = tower.layers.iter().map(|layer| &layer.rating().price);
            Ok::<Vec<f64>, Unavailable>(
                prices.flat_map(|price| [price.expected_loss, price.premium.technical]).collect(),
            )
        };
        let own = prices(self);
        // An answer may change how a file is read, which the copy no longer can.
        if let Err(Unavailable::Failed(error @ (Error::Question(..) | Error::Cancelled))) = own {
            return Err(error);
        }
        let mut copy = self.with_extracts(with_market)?;
        if let Some(last_year) = &self.study.renewal.last_year {
            copy.renewal.last_year = Some(Arc::new(self.beside("last year", last_year).with_extracts(false)?));
        }
        copy.follow_claims_of(self.study);
        ensure!(
            own.ok() == prices(&self.beside("copy", &copy)).ok(),
            "The copy would not give the same prices, so it is not saved."
        );
        Ok(copy)
    }

    fn with_extracts(&self, with_market: bool) -> Result<Study> {
        let mut copy = self.study.clone();
        if !with_market {
            copy.market = Default::default();
        }
        let kept = self.kept_tables(with_market)?;
        for ((slot, source), table) in copy.slots_mut().zip(&kept) {
            let reading = self.reading(slot)?;
            let loaded = reading.loaded.as_ref().map_err(Clone::clone)?;
            *source = source.extract(loaded, &table.roles, &table.others)?;
        }
        // The settings of a factor name its levels.
        let policies = kept.iter().filter(|table| table.slot == TableKind::Policies.into());
        let headers: Vec<String> =
            policies.flat_map(|table| &table.headers).map(|header| header.to_lowercase()).collect();
        let is_kept = |name: &String| headers.contains(&name.to_lowercase());
        copy.tariff.factors.retain(|name, _| is_kept(name));
        copy.tariff.interactions.retain(|pair| pair.iter().all(is_kept));
        Ok(copy)
    }
}
