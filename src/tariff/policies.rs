//! Each row of the policy file with its exposure, claim count and cost: joined, restated, capped and developed.

use super::claims::{JoinedClaim, Tally, join};
use super::emergence::{Emergence, Reported};
use super::factor::{Factor, FactorSpec};
use super::restating::Restatement;
use super::{PolicySettings, PolicySources, Response};
use crate::error::{Result, ensure};
use crate::notation::{counted, percent};
use crate::note::Notes;
use crate::numerics::random::stream;
use crate::records::{Records, Role};
use rand::RngExt;

/// The columns run over every row of the file. A count or cost that the files do not give is empty.
#[derive(Debug, Clone)]
pub struct Policies {
    pub sources: PolicySources,
    pub settings: PolicySettings,
    /// Cut to the share of its claims that has had time to emerge, so that counts stay whole.
    pub exposure: Vec<f64>,
    pub count: Vec<f64>,
    pub cost: Vec<f64>,
    /// The rows that are used: for training, and held out.
    pub rows: [Vec<u32>; 2],
    /// Training rows with a claim and no exposure, which only a mean cost can use.
    pub unexposed: Vec<u32>,
    /// Each claim's cost before the cap. Without a file of claims, each row's mean.
    pub claim_costs: Vec<f64>,
    /// The cost before capping over that after it.
    pub load: f64,
    pub emergence: Option<Emergence>,
    pub notes: Notes,
}

impl Policies {
    pub fn of(sources: &PolicySources, settings: &PolicySettings) -> Result<Self> {
        let records = &*sources.policies;
        let file = &sources.policies.file;
        check(sources, settings)?;
        let restatement = Restatement::of(sources, settings)?;
        let restated =
            (0..records.len()).map(|row| restatement.factor(records.year(row), 0)).collect::<Result<Vec<f64>>>()?;
        let mut own = Self {
            sources: sources.clone(),
            settings: settings.clone(),
            exposure: column(records, Role::Exposure, 1.0).collect(),
            count: Vec::new(),
            cost: Vec::new(),
            rows: Default::default(),
            unexposed: Vec::new(),
            claim_costs: Vec::new(),
            load: 1.0,
            emergence: None,
            notes: Notes::new(),
        };
        if settings.on_turnover {
            own.exposure
                .iter_mut()
                .zip(column(records, Role::Turnover, 1.0))
                .zip(&restated)
                .for_each(|((exposure, turnover), factor)| *exposure *= turnover * factor);
        }
        let excess = match &sources.claims {
            Some(claims) => own.add_joined_claims(claims, &restatement)?,
            None => own.add_own_claims(&restated),
        };
        own.sort_rows();
        ensure!(!own.rows[0].is_empty(), "{file} has no row to fit. {}", own.notes.text());
        let [cost, excess] = [&own.cost, &excess].map(|column| own.total(column));
        own.load = if cost > 0.0 { 1.0 + excess / cost } else { 1.0 };
        Ok(own)
    }

    /// Counts and costs from a file of claims. Gives each row's cost above the cap.
    fn add_joined_claims(&mut self, claims: &Records, restatement: &Restatement) -> Result<Vec<f64>> {
        let records = &*self.sources.policies.clone();
        let cap = self.settings.cap.unwrap_or(f64::INFINITY);
        let mut excess = vec![0.0; records.len()];
        let claims = join(records, claims, &mut self.notes)?;
        self.develop(&claims)?;
        self.count = vec![0.0; records.len()];
        self.cost = vec![0.0; records.len()];
        for claim in claims
            .iter()
            .filter(|claim| claim.lag.zip(self.settings.horizon).is_none_or(|(lag, horizon)| lag < horizon))
        {
            let cost = claim.cost * restatement.factor(records.year(claim.row), claim.lag.unwrap_or(0))?;
            self.claim_costs.push(cost);
            self.count[claim.row] += 1.0;
            self.cost[claim.row] += cost.min(cap);
            excess[claim.row] += (cost - cap).max(0.0);
        }
        let differing = (0..records.len())
            .filter(|row| {
                self.settings.horizon.is_none()
                    && records.number(Role::Count, *row).is_some_and(|count| count != self.count[*row])
            })
            .count();
        self.notes.extend((differing > 0).then(|| {
            format!(
                "On {}, \"{}\" differs from the claims that were joined. The joined claims count.",
                counted(differing, "row"),
                records.header(Role::Count)
            )
        }));
        Ok(excess)
    }

    /// Takes each row's claims from the policy file's own columns.
    fn add_own_claims(&mut self, restated: &[f64]) -> Vec<f64> {
        let records = &*self.sources.policies.clone();
        let cap = self.settings.cap.unwrap_or(f64::INFINITY);
        let mut excess = vec![0.0; records.len()];
        [self.count, self.cost] =
            [Role::Count, Role::Loss].map(|role| column(records, role, 0.0).filter(|_| records.has(role)).collect());
        for (row, cost) in self.cost.iter_mut().enumerate() {
            *cost *= restated[row];
            let claims = self.count.get(row).map_or(1.0, |count| count.max(1.0));
            self.claim_costs.extend((*cost > 0.0).then(|| *cost / claims));
            excess[row] = (*cost - cap * claims).max(0.0);
            *cost -= excess[row];
        }
        excess
    }

    pub fn records(&self) -> &Records {
        &self.sources.policies
    }

    /// The sum of a column over the rows that are used.
    pub fn total(&self, column: &[f64]) -> f64 {
        self.rows.iter().flatten().filter_map(|row| column.get(*row as usize)).sum()
    }

    /// What tells levels with claims from those without: the count, or else the cost.
    pub fn claims(&self) -> &[f64] {
        if self.count.is_empty() { &self.cost } else { &self.count }
    }

    /// The column that a response is taken from; empty if the files do not give it.
    pub fn response(&self, response: Response) -> &[f64] {
        match response {
            Response::Cost | Response::MeanCost => &self.cost,
            Response::Count => &self.count,
            Response::Occurrence => self.claims(),
        }
    }

    pub(super) fn unexposed_for(&self, response: Response) -> &[u32] {
        if response == Response::MeanCost { &self.unexposed } else { &[] }
    }

    fn is_held_out(&self, row: usize) -> bool {
        let records = self.records();
        let policy = records.code(Role::Policy, row).map_or((records.len() + row) as u64, u64::from);
        self.settings.held_out > 0.0 && stream(self.settings.seed, policy).random_bool(self.settings.held_out)
    }

    /// Into training, held out, or left out with a note.
    fn sort_rows(&mut self) {
        let records = self.sources.policies.clone();
        let [mut unexposed, mut costed, mut unknown, mut blank, mut uncounted] = [(); 5].map(|()| Tally::default());
        for (row, &line) in records.lines.iter().enumerate() {
            let [count, cost] = [&self.count, &self.cost].map(|column| column.get(row).copied().unwrap_or(0.0));
            if self.exposure[row].is_nan() || self.exposure[row] <= 0.0 {
                if cost > 0.0 && !count.is_nan() {
                    costed.add(line, cost);
                    self.count.get_mut(row).into_iter().filter(|count| **count == 0.0).for_each(|count| *count = 1.0);
                    self.unexposed.extend((!self.is_held_out(row)).then_some(row as u32));
                } else {
                    unexposed.add(line, cost.max(0.0));
                }
            } else if (count + cost).is_nan() && count.max(cost) > 0.0 {
                unknown.add(line, cost.max(0.0));
            } else {
                if (count + cost).is_nan() {
                    blank.add(line, 0.0);
                    [&mut self.count, &mut self.cost]
                        .into_iter()
                        .filter_map(|column| column.get_mut(row))
                        .for_each(|cell| *cell = 0.0);
                }
                if let Some(count) = self.count.get_mut(row).filter(|count| **count == 0.0 && cost > 0.0) {
                    uncounted.add(line, cost);
                    *count = 1.0;
                }
                self.rows[usize::from(self.is_held_out(row))].push(row as u32);
            }
        }
        let fates = [
            (unexposed, "with zero exposure or none, left out"),
            (costed, "with a claim but zero exposure or none, used for the mean cost alone"),
            (unknown, "with only one of count and cost, left out"),
            (uncounted, "with a cost but a count of 0, taken as one claim"),
            (blank, "with an empty count or cost, taken as no claim"),
        ];
        self.notes.extend(fates.iter().filter_map(|(tally, fate)| tally.note(&records.file, "row", fate)));
    }

    fn develop(&mut self, claims: &[JoinedClaim]) -> Result<()> {
        let records = self.sources.policies.clone();
        let settings = &self.settings;
        if claims.iter().all(|claim| claim.lag.is_none()) {
            ensure!(
                settings.horizon.is_none(),
                "Counting claims by their years of emergence needs each policy's year and each claim's year reported."
            );
            return Ok(());
        }
        let segments = settings
            .segment
            .as_ref()
            .map(|name| {
                Factor::unsupervised(&records, name, &FactorSpec { bands: 3, ..FactorSpec::default() }, &self.exposure)
            })
            .transpose()?;
        ensure!(
            segments.as_ref().is_none_or(|factor| factor.levels.len() <= 50),
            "At most 50 segments can develop apart."
        );
        let segment = |row: usize| segments.as_ref().map_or(0, |factor| usize::from(factor.column.codes[row]));
        let reported: Vec<Reported> = claims
            .iter()
            .filter_map(|claim| {
                Some(Reported { year: records.year(claim.row)?, lag: claim.lag?, segment: segment(claim.row) })
            })
            .collect();
        let years = || (0..records.len()).filter_map(|row| records.year(row));
        let valuation = reported.iter().map(|claim| claim.year + claim.lag as i16).max().unwrap_or(0);
        let emergence = Emergence::of(
            &reported,
            [years().min().unwrap_or(valuation), valuation],
            segments.iter().flat_map(|factor| &factor.levels).map(|level| level.name.clone()).collect(),
        );
        let horizon = settings.horizon.unwrap_or(usize::MAX);
        for (row, exposure) in
            self.exposure.iter_mut().enumerate().filter(|_| settings.develop || settings.horizon.is_some())
        {
            let age = records.year(row).map_or(horizon, |year| ((valuation + 1 - year).max(0) as usize).min(horizon));
            *exposure *= emergence.within(segment(row), age)
                / if settings.develop { 1.0 } else { emergence.within(segment(row), horizon) };
        }
        self.notes.extend(development_notes(&emergence, claims.len() - reported.len(), settings.develop));
        self.emergence = Some(emergence);
        Ok(())
    }
}

fn check(sources: &PolicySources, settings: &PolicySettings) -> Result<()> {
    let records = &*sources.policies;
    let file = &records.file;
    settings.check()?;
    ensure!(
        !settings.on_turnover || records.has(Role::Turnover),
        "A rate on turnover needs a column of turnover in {file}."
    );
    ensure!(
        sources.claims.is_some() || records.has(Role::Count) || records.has(Role::Loss),
        "{file} has no column recognised as a claim count or a cost. Choose one, or load its claims."
    );
    for role in [Role::Exposure, Role::Turnover, Role::Count, Role::Loss].into_iter().filter(|role| records.has(*role))
    {
        let wrong = (0..records.len())
            .find(|row| records.number(role, *row).is_some_and(|value| !(0.0..1e30).contains(&value)));
        ensure!(
            wrong.is_none(),
            "{}: it is negative or far too large.",
            records.cell_address(wrong.unwrap_or(0), role)
        );
    }
    Ok(())
}

/// NaN for an empty cell, and `absent` throughout for a column that the file lacks.
fn column(records: &Records, role: Role, absent: f64) -> impl Iterator<Item = f64> {
    (0..records.len())
        .map(move |row| if records.has(role) { records.number(role, row).unwrap_or(f64::NAN) } else { absent })
}
/// If the oldest year gained more than this share in its last year, more is likely to come.
const UNFINISHED: f64 = 0.04;

fn development_notes(emergence: &Emergence, undated: usize, is_developed: bool) -> Notes {
    let last = emergence.overall.iter().rev().nth(1).map_or(0.0, |share| 1.0 - share);
    let notes = [
        (undated > 0).then(|| {
            format!(
                "{} without a year reported count in full, but not in the emergence curve.",
                counted(undated, "claim")
            )
        }),
        (!is_developed).then(|| "Claims are not developed, so the premiums lack those that emerge later.".into()),
        (is_developed && last > UNFINISHED).then(|| {
            format!(
                "The oldest year still gained {} of its claims in its last year, and no later ones are allowed for.",
                percent(last)
            )
        }),
    ];
    notes.into_iter().flatten().collect()
}
