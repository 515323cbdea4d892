//! Prices a file of policies with a tariff, and hands it to exposure rating as a risk profile.

use super::column::Column;
use super::{Response, Tariff};
use crate::error::{Result, ensure, unusable};
use crate::notation::listed;
use crate::note::Notes;
use crate::records::{Records, Role, TableKind, Values};
use std::sync::Arc;

#[derive(Debug)]
pub struct Scores {
    /// The policies, with each one's pure premium as its expected loss.
    pub records: Arc<Records>,
    pub notes: Notes,
}

/// Each policy of `other` for a whole year. Without it, the policy file's last year, each row for its own exposure.
pub fn score(tariff: &Tariff, other: Option<&Records>) -> Result<Scores> {
    ensure!(
        tariff.response() == Response::Cost,
        "The {} model gives no pure premium. Choose Tweedie, count × cost or boosted trees.",
        tariff.name()
    );
    ensure!(tariff.converged(), "The {} model did not converge, so nothing is priced with it.", tariff.name());
    let policies = &tariff.policies;
    let mut notes = Notes::new();
    let mut records = other.unwrap_or(policies.records()).clone();
    if other.is_none() {
        keep_last_year(&mut records);
    }
    let mut columns = vec![Column::default(); tariff.factors.all.len()];
    for position in (0..columns.len()).filter(|position| {
        tariff.specs().any(|spec| spec.factors.contains(position) || spec.inflating.contains(position))
    }) {
        let factor = &tariff.factors.all[position];
        if let Some(crossing) = factor.crossing {
            columns[position] = crossing.column(&columns[crossing.parents[0]], &columns[crossing.parents[1]]);
            continue;
        }
        let (column, new) = factor.in_file(&records)?;
        columns[position] = column;
        notes.extend((!new.is_empty()).then(|| {
            format!(
                "{} has levels of {} that are unseen in training, and rated as the base or the commonest: {}.",
                records.file,
                factor.name,
                listed(new)
            )
        }));
    }
    let premium = |(row, rate): (usize, f64)| {
        let turnover = || {
            records.number(Role::Turnover, row).filter(|turnover| *turnover >= 0.0).ok_or_else(|| {
                unusable!(
                    "{}: a rate on turnover needs a turnover of at least 0.",
                    records.cell_address(row, Role::Turnover)
                )
            })
        };
        let premium = rate
            * policies.load
            * tariff.balance
            * records.number(Role::Exposure, row).unwrap_or(1.0)
            * if policies.settings.on_turnover { turnover()? } else { 1.0 };
        ensure!(
            premium.is_finite(),
            "{}, line {}: its numbers lie too far beyond those of the training rows.",
            records.file,
            records.lines[row]
        );
        Ok(premium)
    };
    let premiums = tariff
        .rates_of(&columns.iter().collect::<Vec<_>>(), records.len())
        .into_iter()
        .enumerate()
        .map(premium)
        .collect::<Result<_>>()?;
    records.set(Role::ExpectedLoss, "pure premium".into(), Values::Numbers(premiums));
    records.kind = TableKind::Profile;
    records.others = Vec::new();
    Ok(Scores { records: Arc::new(records), notes })
}

/// Keeps the rows of the last year that have any exposure.
fn keep_last_year(records: &mut Records) {
    let last = (0..records.len()).filter_map(|row| records.year(row)).max();
    let is_priced = |row: usize| {
        records.year(row) == last
            && (!records.has(Role::Exposure) || records.number(Role::Exposure, row).is_some_and(|years| years > 0.0))
    };
    records.retain(&(0..records.len()).map(is_priced).collect::<Vec<_>>());
}
