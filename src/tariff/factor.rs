//! Rating factors: the levels of a column, by name or in bands, merged as the user wishes.

use super::Crossing;
use super::banding::{band_of, quantile_edges};
use super::column::{Column, UNSEEN};
use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::notation::{listed, typed};
use crate::numerics::statistics::sorted;
use crate::records::{Records, Values};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// A column with no more distinct numbers than this is taken as levels.
const FEW_NUMBERS: usize = 12;
/// Enough for the steps of a smooth curve not to show in a price.
const FINE_BANDS: usize = 50;
const MISSING: &str = "Missing";
/// A level's code must fit in 16 bits, and a column with more is a key rather than a factor.
const MOST_LEVELS: usize = 20_000;

choice! {
    pub enum Treatment {
        Automatic = "automatic", "Automatic";
        Levels = "levels", "A level for each value";
        Quantiles = "quantiles", "Bands of equal exposure";
        Edges = "edges", "Bands of your own";
        Tree = "tree", "Bands by a tree";
        Linear = "linear", "A number, without bands";
        Smooth = "smooth", "A smooth curve";
    }
}

/// How a penalty holds a factor's levels together.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PenaltyKind {
    Ridge,
    Smooth,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct FactorSpec {
    /// Whether the factor is in the model. By default it is if it looks like a rating factor.
    pub used: Option<bool>,
    /// Whether the factor is in the logit part of a zero-inflated model.
    pub inflates: bool,
    pub treatment: Treatment,
    pub bands: usize,
    pub edges: Vec<f64>,
    /// Each list of levels is merged into one level.
    pub merges: Vec<Vec<String>>,
    /// Draw the levels towards their mean by credibility.
    pub shrunk: bool,
    /// The λ of that, or of a smooth curve. By default it is estimated.
    pub penalty: Option<f64>,
}

impl Default for FactorSpec {
    fn default() -> Self {
        Self {
            used: None,
            inflates: false,
            treatment: Treatment::Automatic,
            bands: 5,
            edges: Vec::new(),
            merges: Vec::new(),
            shrunk: false,
            penalty: None,
        }
    }
}

impl FactorSpec {
    fn penalty_kind(&self) -> Option<PenaltyKind> {
        match self.treatment {
            Treatment::Smooth => Some(PenaltyKind::Smooth),
            Treatment::Linear => None,
            _ => self.shrunk.then_some(PenaltyKind::Ridge),
        }
    }

    pub fn merge(&mut self, a: &Level, b: &Level) {
        let members = [&a.members[..], &b.members].concat();
        self.merges.retain(|merge| merge.iter().all(|name| !members.contains(name)));
        self.merges.push(members);
    }
}

/// A level of a factor, with its sums over the training rows.
#[derive(Debug, Clone, Default)]
pub struct Level {
    pub name: String,
    pub members: Vec<String>,
    pub exposure: f64,
    pub count: f64,
    pub cost: f64,
    pub rows_with_claims: usize,
    /// The mean value in a band.
    pub value: f64,
}

#[derive(Debug, Clone, Default)]
pub struct Factor {
    pub name: String,
    pub levels: Vec<Level>,
    /// The level with most exposure among those with claims.
    pub base: usize,
    pub used: bool,
    pub inflates: bool,
    /// A number without bands has a scale: the round value at which its relativity is 1, and its spread. Its levels
    /// serve only charts.
    pub linear: Option<Scale>,
    pub edges: Option<Vec<f64>>,
    pub holds_numbers: bool,
    pub penalty: Option<PenaltyKind>,
    pub(super) given_penalty: Option<f64>,
    /// An interaction has the crossing of its two factors.
    pub crossing: Option<Crossing>,
    /// The level of each name or band, in lower case.
    pub(super) codes: HashMap<String, u16>,
    pub(super) column: Column,
}

pub(super) fn column_of<'a>(records: &'a Records, name: &str) -> Result<&'a (String, Values)> {
    records.column(name).ok_or_else(|| {
        unusable!(
            "{} has no column \"{name}\". Its columns are {}.",
            records.file,
            listed(records.columns().map(|(header, _)| format!("\"{header}\"")))
        )
    })
}

/// A column's distinct names in order, each row's position among them, and its numbers if it is banded. Missing comes
/// last.
fn distinct(
    records: &Records,
    column: &(String, Values),
    edges: Option<&[f64]>,
) -> Result<(Vec<String>, Vec<u32>, Vec<f64>)> {
    let (mut names, positions, values): (Vec<String>, Vec<u32>, _) = match (&column.1, edges) {
        (Values::Labels(labels), None) => {
            let mut order: Vec<usize> = (0..labels.names.len()).collect();
            order.sort_by_cached_key(|code| natural(&labels.names[*code]));
            let mut positions = vec![0; order.len()];
            order.iter().zip(0..).for_each(|(code, position)| positions[*code] = position);
            (
                order.iter().map(|code| labels.names[*code].clone()).collect(),
                labels
                    .codes
                    .iter()
                    .map(|code| code.map_or(order.len() as u32, |code| positions[code as usize]))
                    .collect(),
                Vec::new(),
            )
        }
        _ => {
            let values = records.numeric(column)?;
            let each = || {
                sorted(
                    values
                        .iter()
                        .filter(|value| !value.is_nan())
                        .map(|value| (value + 0.0).to_bits())
                        .collect::<foldhash::HashSet<u64>>()
                        .into_iter()
                        .map(f64::from_bits),
                )
            };
            let (names, cuts): (Vec<String>, Vec<f64>) = match edges {
                Some(edges) => ((0..=edges.len()).map(|band| band_name(edges, band)).collect(), edges.into()),
                None => {
                    let each = each();
                    (each.iter().map(f64::to_string).collect(), each.into_iter().skip(1).collect())
                }
            };
            let positions = values
                .iter()
                .map(|value| if value.is_nan() { names.len() } else { band_of(&cuts, *value) } as u32)
                .collect();
            (names, positions, if edges.is_some() { values.into_owned() } else { Vec::new() })
        }
    };
    names.push(MISSING.into());
    Ok((names, positions, values))
}

/// A key that sorts names so that B2 comes before B10.
fn natural(name: &str) -> (String, u64, String) {
    let (text, rest) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(name.len()));
    (
        text.to_lowercase(),
        rest.split(|c: char| !c.is_ascii_digit()).next().and_then(|digits| digits.parse().ok()).unwrap_or(0),
        rest.into(),
    )
}

fn band_name(edges: &[f64], band: usize) -> String {
    match (band.checked_sub(1).map(|below| typed(edges[below])), edges.get(band).map(|edge| typed(*edge))) {
        (Some(from), Some(to)) => format!("{from} to <{to}"),
        (Some(from), None) => format!("{from}+"),
        (None, Some(to)) => format!("<{to}"),
        (None, None) => "All".into(),
    }
}

impl Factor {
    /// Makes a factor of a column without a look at the claims.
    pub(super) fn unsupervised(records: &Records, name: &str, spec: &FactorSpec, exposure: &[f64]) -> Result<Self> {
        let column = column_of(records, name)?;
        let has_many = |numbers: &[f64]| {
            let mut seen = foldhash::HashSet::default();
            numbers.iter().any(|number| seen.insert(number.to_bits()) && seen.len() > FEW_NUMBERS)
        };
        ensure!((1..=100).contains(&spec.bands) && spec.edges.len() < 1000, "\"{name}\" can have from 1 to 100 bands.");
        ensure!(spec.penalty.is_none_or(|weight| weight > 0.0), "The penalty on \"{name}\" must be positive.");
        let quantiles =
            |bands: usize| records.numeric(column).map(|values| quantile_edges(&values, |row| exposure[row], bands));
        let edges = match (spec.treatment, &column.1) {
            (Treatment::Automatic, Values::Numbers(numbers)) if has_many(numbers) => Some(quantiles(spec.bands)?),
            (Treatment::Automatic | Treatment::Levels, _) => None,
            (Treatment::Quantiles, _) => Some(quantiles(spec.bands)?),
            (Treatment::Linear, _) => Some(quantiles(10)?),
            (Treatment::Smooth, _) => Some(quantiles(FINE_BANDS)?),
            (Treatment::Edges | Treatment::Tree, _) => {
                let mut edges = sorted(spec.edges.iter().copied());
                edges.dedup();
                Some(edges)
            }
        };
        let (names, positions, values) = distinct(records, column, edges.as_deref())?;
        ensure!(names.len() <= MOST_LEVELS, "\"{name}\" has more than {MOST_LEVELS} levels. Band it, or leave it out.");
        let mut present = vec![false; names.len()];
        positions.iter().for_each(|position| present[*position as usize] = true);
        let mut levels = Vec::<Level>::new();
        let mut codes = HashMap::<String, u16>::default();
        let mut recoded = vec![0; names.len()];
        for (position, name) in names.into_iter().enumerate().filter(|(position, _)| present[*position]) {
            let merged = spec
                .merges
                .iter()
                .filter(|merge| {
                    !matches!(spec.treatment, Treatment::Linear | Treatment::Smooth) && merge.contains(&name)
                })
                .flatten();
            let code = merged
                .chain([&name])
                .find_map(|member| codes.get(&member.to_lowercase()).copied())
                .unwrap_or(levels.len() as u16);
            levels.resize(levels.len().max(usize::from(code) + 1), Level::default());
            codes.insert(name.to_lowercase(), code);
            levels[usize::from(code)].members.push(name);
            recoded[position] = code;
        }
        levels.iter_mut().for_each(|level| level.name = level.members.join(" & "));
        let own = Column { codes: positions.iter().map(|position| recoded[*position as usize]).collect(), values };
        Ok(Self {
            name: column.0.clone(),
            levels,
            used: true,
            inflates: spec.inflates,
            penalty: spec.penalty_kind(),
            given_penalty: spec.penalty,
            edges,
            holds_numbers: matches!(column.1, Values::Numbers(_)),
            codes,
            column: own,
            ..Self::default()
        })
    }

    /// The level of the rows without a value.
    pub fn missing(&self) -> Option<usize> {
        self.codes.get(&MISSING.to_lowercase()).map(|code| usize::from(*code))
    }

    /// Whether the user can merge its levels.
    pub fn can_merge(&self) -> bool {
        self.linear.is_none() && self.crossing.is_none() && self.penalty != Some(PenaltyKind::Smooth)
    }

    /// In a model, a number has no level but the missing one.
    pub(super) fn has_levels(&self) -> bool {
        self.linear.is_none() || self.missing().is_some()
    }

    pub(super) fn is_estimated(&self, level: usize) -> bool {
        match self.crossing {
            Some(crossing) => crossing.is_estimated(level),
            None if self.linear.is_some() => Some(level) == self.missing(),
            None => level != self.base,
        }
    }

    pub(super) fn is_penalised(&self, level: usize) -> bool {
        self.penalty.is_some_and(|kind| kind == PenaltyKind::Ridge || Some(level) != self.missing())
    }

    /// Whether a lack of claims would take a level's rate to 0.
    pub(super) fn can_be_idle(&self, level: usize) -> bool {
        (self.is_estimated(level) || self.crossing.is_some()) && !self.is_penalised(level)
    }

    /// Reads the factor in another file, and names the levels there that are new.
    pub(super) fn in_file(&self, records: &Records) -> Result<(Column, Vec<String>)> {
        let (names, positions, values) = distinct(records, column_of(records, &self.name)?, self.edges.as_deref())?;
        // One file may write a code as 07, and the other as 7.
        let by_number = |name: &String| {
            self.codes
                .iter()
                .find(|(known, _)| name.parse::<f64>().is_ok_and(|number| known.parse() == Ok(number)))
                .map(|(_, code)| code)
        };
        let known = |name: &String| self.codes.get(&name.to_lowercase()).or_else(|| by_number(name)).copied();
        // A band that no policy fell into takes the nearest that one did.
        let bands = self.edges.as_ref().map_or(0, |edges| edges.len() + 1);
        let nearest = |band: usize| {
            let filled = (0..bands).filter(|other| band < bands && known(&names[*other]).is_some());
            known(&names[filled.min_by_key(|other| other.abs_diff(band))?])
        };
        let codes: Vec<u16> = names
            .iter()
            .enumerate()
            .map(|(position, name)| known(name).or_else(|| nearest(position)).unwrap_or(UNSEEN))
            .collect();
        let is_new =
            |position: &usize| codes[*position] == UNSEEN && (self.linear.is_none() || *position + 1 == names.len());
        let new: std::collections::BTreeSet<usize> =
            positions.iter().map(|position| *position as usize).filter(is_new).collect();
        Ok((
            Column { codes: positions.iter().map(|position| codes[*position as usize]).collect(), values },
            new.into_iter().map(|position| names[position].clone()).collect(),
        ))
    }
}

/// A number enters a model as (value − centre) / spread.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub centre: f64,
    pub spread: f64,
}

impl Scale {
    /// A missing value counts as the centre.
    pub(super) fn standardised(self, value: f64) -> f64 {
        if value.is_nan() { 0.0 } else { (value - self.centre) / self.spread }
    }
}
