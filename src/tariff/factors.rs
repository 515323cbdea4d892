//! A tariff's factors, each with the exposure and the claims of its levels on the training rows.

use super::Policies;
use super::banding::tree_edges;
use super::column::Column;
use super::factor::{Factor, FactorSpec, Scale, Treatment, column_of};
use crate::error::{Result, unusable};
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
    /// The place of the factor of this name, or else of the first in use.
    pub fn in_view(&self, name: &str) -> Result<usize> {
        let named = self.all.iter().position(|factor| factor.name == name);
        named
            .or(self.used().first().copied())
            .or((!self.all.is_empty()).then_some(0))
            .ok_or_else(|| unusable!("The policy file has no column that could be a rating factor."))
    }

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

    /// Each pair is of two factors by name. One of a factor that is not in use waits until it is.
    pub fn with_interactions(mut self, policies: &Policies, pairs: &[[String; 2]]) -> Result<Self> {
        for pair in pairs {
            let in_use = |name: &String| {
                self.all.iter().position(|factor| factor.used && factor.name.eq_ignore_ascii_case(name))
            };
            let [Some(first), Some(second)] = pair.each_ref().map(in_use) else {
                self.notes
                    .push(format!("{} × {} is left out, as it needs both factors in the model.", pair[0], pair[1]));
                continue;
            };
            let mut interaction = Factor::interaction(&self.all, [first, second])?;
            interaction.add_up_levels(policies);
            self.all.push(interaction);
        }
        Ok(self)
    }

    /// The factors among `some` that are no interaction.
    pub fn main_effects(&self, some: &[usize]) -> Vec<usize> {
        some.iter().copied().filter(|position| self.all[*position].crossing.is_none()).collect()
    }

    /// Whether every interaction among some factors has both of its own beside it.
    pub(super) fn is_hierarchical(&self, some: &[usize]) -> bool {
        let crossings = some.iter().filter_map(|position| self.all[*position].crossing);
        crossings.flat_map(|crossing| crossing.parents).all(|parent| some.contains(&parent))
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
        factor.add_up_levels(policies);
        let standing = |level: &usize| {
            let level = &factor.levels[*level];
            if level.count + level.cost > 0.0 { level.exposure } else { 0.0 }
        };
        factor.base = (0..factor.levels.len()).rev().max_by(|a, b| standing(a).total_cmp(&standing(b))).unwrap_or(0);
        factor.linear = (spec.treatment == Treatment::Linear).then(|| factor.scale(policies));
        Ok(factor)
    }

    fn add_up_levels(&mut self, policies: &Policies) {
        for row in policies.rows[0].iter().map(|row| *row as usize) {
            let level = &mut self.levels[usize::from(self.column.codes[row])];
            level.exposure += policies.exposure[row];
            level.count += policies.count.get(row).unwrap_or(&0.0);
            level.cost += policies.cost.get(row).unwrap_or(&0.0);
            level.rows_with_claims += usize::from(policies.claims()[row] > 0.0);
            level.value += policies.exposure[row] * self.column.values.get(row).unwrap_or(&0.0);
        }
        self.levels.iter_mut().for_each(|level| level.value /= level.exposure);
    }

    /// A round value near the mean, and the standard deviation.
    fn scale(&self, policies: &Policies) -> Scale {
        let moment = |power: i32| {
            let rows =
                policies.rows[0].iter().map(|row| *row as usize).filter(|row| !self.column.values[*row].is_nan());
            rows.map(|row| policies.exposure[row] * self.column.values[row].powi(power)).sum::<f64>()
        };
        let exposure = moment(0).max(f64::MIN_POSITIVE);
        let mean = moment(1) / exposure;
        let spread = Some((moment(2) / exposure - mean * mean).sqrt())
            .filter(|spread| *spread > 1e-7 * mean.abs())
            .unwrap_or(1.0);
        let centre =
            (1..17).map(|digits| round_significant(mean, digits)).find(|centre| (centre - mean).abs() < 0.3 * spread);
        Scale { centre: centre.unwrap_or(mean), spread }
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
