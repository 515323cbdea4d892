//! The claims in groups: by class, cause, year or size. A group too thin for a curve of its own is pooled with others.

use super::{Observation, Sample, SizeBand, SizeSettings};
use crate::choice::{Choice, choice};
use crate::error::{Result, ensure, unusable};
use crate::notation::listed;
use crate::numerics::Span;
use crate::progress::Progress;
use crate::records::Role;
use std::collections::BTreeMap;

/// A pool is named by its parts while that takes about this many letters at most.
const LONGEST_NAME: usize = 28;

choice! {
    pub enum Grouping {
        Size = "size", "Sum insured";
        Class = "class", "Class";
        Year = "year", "Year";
        Cause = "cause", "Cause";
    }
}

impl Grouping {
    /// The column that names the groups, if one does.
    pub fn role(self) -> Option<Role> {
        match self {
            Self::Class => Some(Role::Class),
            Self::Cause => Some(Role::Cause),
            Self::Size | Self::Year => None,
        }
    }
}

/// What a group needs to stand alone.
#[derive(Debug, Clone, Copy)]
pub struct Enough {
    pub claims: usize,
    /// So many of them must exceed `threshold`.
    pub large_claims: usize,
    pub threshold: f64,
    /// A class or a cause must also be among this many largest.
    pub rank: usize,
}

impl Enough {
    pub fn is_met_by(self, claims: &[Observation]) -> bool {
        claims.len() >= self.claims
            && claims.iter().filter(|claim| claim.rate > self.threshold).count() >= self.large_claims
    }
}

pub struct Group {
    pub name: String,
    /// The classes, causes, years or bands that it is made of.
    pub parts: Vec<String>,
    pub sample: Sample,
}

/// The claims of one or more classes, causes, years or bands.
#[derive(Default)]
struct Pool {
    parts: Vec<String>,
    /// The years or the sums insured that it runs over, where its parts have an order.
    span: Option<Span>,
    claims: Vec<Observation>,
}

impl Pool {
    fn absorb(&mut self, later: Self) {
        self.span = later.span.map(|span| Span::new(self.span.unwrap_or(span).low, span.high));
        self.parts.extend(later.parts);
        self.claims.extend(later.claims);
    }

    fn name(&self, grouping: Grouping) -> String {
        match (&self.parts[..], self.span) {
            ([only], _) => only.clone(),
            (_, Some(sizes)) if grouping == Grouping::Size => SizeBand::name_of(sizes),
            (_, Some(years)) => format!("{} to {}", years.low, years.high),
            (parts, None) if parts.concat().len() + 2 * parts.len() <= LONGEST_NAME => listed(parts),
            (parts, None) => format!("{} others", parts.len()),
        }
    }
}

/// Years and sizes are in their order, and classes and causes by falling number of claims.
pub fn groups(
    sample: &Sample,
    grouping: Grouping,
    sizes: &SizeSettings,
    enough: Enough,
    progress: &Progress,
) -> Result<Vec<Group>> {
    let pools = match grouping.role() {
        Some(role) => with_the_thin_as_one(by_label(sample, role)?, enough),
        None if grouping == Grouping::Size => with_neighbours(by_size(sample, sizes, progress)?, enough),
        None => by_year(sample, enough)?,
    };
    let group = |pool: Pool| {
        progress.check()?;
        let name = pool.name(grouping);
        let mut claims = Sample::new(pool.claims, sample.weighting)?;
        claims.coverage = sample.coverage;
        Ok(Group { name, parts: pool.parts, sample: claims })
    };
    pools.into_iter().map(group).collect()
}

fn gathered<Key: Ord>(sample: &Sample, key: impl Fn(&Observation) -> Key) -> BTreeMap<Key, Vec<Observation>> {
    let mut gathered = BTreeMap::<Key, Vec<Observation>>::new();
    sample.observations.iter().for_each(|claim| gathered.entry(key(claim)).or_default().push(*claim));
    gathered
}

fn by_label(sample: &Sample, role: Role) -> Result<Vec<Pool>> {
    let noun = role.label().to_lowercase();
    let labels = sample.table.as_ref().and_then(|table| table.labels(role));
    let labels = labels.ok_or_else(|| unusable!("The claims have no column chosen as their {noun}."))?;
    let pool = |(code, claims): (Option<u32>, _)| {
        let name = code.map_or(format!("No {noun}"), |code| labels.names[code as usize].clone());
        Pool { parts: vec![name], span: None, claims }
    };
    Ok(gathered(sample, |claim| labels.codes[claim.row as usize]).into_iter().map(pool).collect())
}

/// The claims without a year come last, in a group of their own.
fn by_year(sample: &Sample, enough: Enough) -> Result<Vec<Pool>> {
    let mut years = gathered(sample, |claim| sample.year_of(claim));
    let undated = years.remove(&None).map(|claims| Pool { parts: vec!["No year".into()], span: None, claims });
    ensure!(!years.is_empty(), "The claims have no column chosen as their date or their year.");
    let pool = |(year, claims): (Option<i16>, _)| {
        Some(Pool { parts: vec![year?.to_string()], span: Some(Span::new(year?.into(), year?.into())), claims })
    };
    let mut pools = with_neighbours(years.into_iter().filter_map(pool).collect(), enough);
    pools.extend(undated);
    Ok(pools)
}

fn by_size(sample: &Sample, settings: &SizeSettings, progress: &Progress) -> Result<Vec<Pool>> {
    let pool = |band: &SizeBand| {
        let claims = sample.observations.iter().copied().filter(|claim| band.holds(claim.sum_insured));
        Pool { parts: vec![band.name()], span: Some(band.edges), claims: claims.collect() }
    };
    Ok(SizeBand::all_of(sample, settings, progress)?.iter().filter(|band| band.curve().is_some()).map(pool).collect())
}

/// A thin pool joins the next, and the last joins the one before it.
fn with_neighbours(parts: Vec<Pool>, enough: Enough) -> Vec<Pool> {
    let mut pools: Vec<Pool> = Vec::new();
    for part in parts {
        match pools.last_mut().filter(|last| !enough.is_met_by(&last.claims)) {
            Some(last) => last.absorb(part),
            None => pools.push(part),
        }
    }
    let has_neighbour = pools.len() > 1;
    let thin = pools.pop_if(|last| has_neighbour && !enough.is_met_by(&last.claims));
    pools.last_mut().into_iter().zip(thin).for_each(|(before, thin)| before.absorb(thin));
    pools
}

/// The thin pools come last, as one, which may still be thin.
fn with_the_thin_as_one(mut parts: Vec<Pool>, enough: Enough) -> Vec<Pool> {
    parts.sort_by_key(|part| std::cmp::Reverse(part.claims.len()));
    let mut pools = Vec::new();
    let mut others = Pool::default();
    for part in parts {
        if pools.len() < enough.rank && enough.is_met_by(&part.claims) { pools.push(part) } else { others.absorb(part) }
    }
    pools.extend(Some(others).filter(|others| !others.claims.is_empty()));
    pools
}
