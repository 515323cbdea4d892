//! A tariff's factors, each with the exposure and the claims of its levels on the training rows.

use super::Policies;
use super::banding::tree_edges;
use super::factor::{Column, Factor, FactorSpec, Scale, Treatment, column_of};
use crate::error::Result;
use crate::note::Notes;
use crate::numerics::elementary::round_significant;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// A factor with more levels is not used unless the user says so.
const FEW_LEVELS: usize = 40;

#[derive(Debug, Clone)]
pub struct Factors {
    pub all: Vec<Factor>,
    pub notes: Notes,
}

impl Factors {
    /// The columns that `specs` names, and with `others` every other that could be a factor.
    pub fn of(policies: &Policies, specs: &BTreeMap<String, FactorSpec>, others: bool) -> Result<Self> {
        let records = policies.records();
        let offered = [crate::records::Role::Year, crate::records::Role::Turnover, crate::records::Role::SumInsured]
            .into_iter()
            .filter(|role| records.has(*role))
            .map(|role| records.header(role));
        let mut names: Vec<&str> = records
            .others
            .iter()
            .map(|(name, _)| name.as_str())
            .chain(offered)
            .filter(|name| others || specs.contains_key(*name))
            .collect();
        let asked: Vec<&str> =
            specs.keys().map(String::as_str).filter(|name| !others && !names.contains(name)).collect();
        names.extend(asked);
        let one = |name: &&str| {
            let spec = specs.get(*name).cloned().unwrap_or_default();
            let mut factor = match Factor::of(policies, name, &spec) {
                Err(_) if !specs.contains_key(*name) => return Ok(None),
                factor => factor?,
            };
            let betrays = factor.betrays_claims(policies);
            let is_free = records.others.iter().any(|(header, _)| header == name);
            factor.used = spec.used.unwrap_or(is_free && !betrays && (2..=FEW_LEVELS).contains(&factor.levels.len()));
            let note = (betrays && factor.used)
                .then(|| format!("\"{name}\" tells exactly which rows have claims, so it cannot be known beforehand."));
            Ok(Some((factor, note)))
        };
        let (all, notes): (Vec<Factor>, Vec<Option<String>>) =
            names.par_iter().map(one).collect::<Result<Vec<_>>>()?.into_iter().flatten().unzip();
        Ok(Self { all, notes: notes.into_iter().flatten().collect() })
    }

    pub fn used(&self) -> Vec<usize> {
        (0..self.all.len()).filter(|position| self.all[*position].used).collect()
    }

    pub(super) fn columns(&self) -> Vec<&Column> {
        self.all.iter().map(|factor| &factor.column).collect()
    }
}

impl Factor {
    fn of(policies: &Policies, name: &str, spec: &FactorSpec) -> Result<Self> {
        let records = policies.records();
        let rows = &policies.rows[0];
        let mut spec = spec.clone();
        if spec.treatment == Treatment::Tree {
            spec.edges =
                tree_edges(&records.numeric(column_of(records, name)?)?, policies.claims(), &policies.exposure, rows);
        }
        let mut factor = Self::unsupervised(records, name, &spec, &policies.exposure)?;
        let mut moments = [0.0; 3];
        for row in rows.iter().map(|row| *row as usize) {
            let level = &mut factor.levels[usize::from(factor.column.codes[row])];
            let exposure = policies.exposure[row];
            level.exposure += exposure;
            level.count += policies.count.get(row).unwrap_or(&0.0);
            level.cost += policies.cost.get(row).unwrap_or(&0.0);
            if let Some(value) = factor.column.values.get(row) {
                level.value += exposure * value;
                moments = if value.is_nan() {
                    moments
                } else {
                    [moments[0] + exposure, moments[1] + exposure * value, moments[2] + exposure * value * value]
                };
            }
        }
        factor.levels.iter_mut().for_each(|level| level.value /= level.exposure);
        let standing = |level: &usize| {
            let level = &factor.levels[*level];
            if level.count + level.cost > 0.0 { level.exposure } else { 0.0 }
        };
        factor.base = (0..factor.levels.len()).rev().max_by(|a, b| standing(a).total_cmp(&standing(b))).unwrap_or(0);
        let mean = moments[1] / moments[0].max(f64::MIN_POSITIVE);
        let spread = Some((moments[2] / moments[0] - mean * mean).sqrt())
            .filter(|spread| *spread > 1e-7 * mean.abs())
            .unwrap_or(1.0);
        let centre =
            (1..17).map(|digits| round_significant(mean, digits)).find(|centre| (centre - mean).abs() < 0.3 * spread);
        factor.linear =
            (spec.treatment == Treatment::Linear).then_some(Scale { centre: centre.unwrap_or(mean), spread });
        Ok(factor)
    }

    /// Whether its levels only say which rows have claims.
    fn betrays_claims(&self, policies: &Policies) -> bool {
        let mut seen = vec![[false; 2]; self.levels.len()];
        policies.rows[0].iter().for_each(|row| {
            seen[usize::from(self.column.codes[*row as usize])][usize::from(policies.claims()[*row as usize] > 0.0)] =
                true
        });
        seen.contains(&[true, false]) && !seen.contains(&[true, true]) && policies.rows[0].len() > 50
    }
}
