//! Joins a file of claims to the rows of the policy file.

use crate::error::{Result, ensure, unusable};
use crate::notation::{amount, counted, listed};
use crate::note::Notes;
use crate::records::{Records, Role};

pub(super) struct JoinedClaim {
    /// In the policy file.
    pub row: usize,
    pub cost: f64,
    /// Years from underwriting to report, 0 in the same year.
    pub lag: Option<usize>,
}

/// Some rows that share a fate, for one note.
#[derive(Default)]
pub(super) struct Tally {
    lines: Vec<u32>,
    cost: f64,
}

impl Tally {
    pub fn add(&mut self, line: u32, cost: f64) {
        self.lines.push(line);
        self.cost += cost;
    }

    pub fn note(&self, file: &str, noun: &str, fate: &str) -> Option<String> {
        let cost = if self.cost > 0.0 { format!(", costing {}", amount(self.cost)) } else { String::new() };
        let lines = format!("line{} {}", if self.lines.len() > 1 { "s" } else { "" }, listed(&self.lines));
        (!self.lines.is_empty())
            .then(|| format!("{file} has {} {fate} ({lines}{cost}).", counted(self.lines.len(), noun)))
    }
}

/// Some programs write the policy number 100000 as 1e+05.
fn key(name: &str) -> String {
    let name = name.to_lowercase();
    Some(&name)
        .filter(|name| name.contains("e+") || name.ends_with(".0"))
        .and_then(|name| name.parse::<f64>().ok())
        .map_or(name.clone(), |number| number.to_string())
}

/// A claim that was withdrawn or closed without payment is not: it can carry fees.
fn is_cancelled(status: &str) -> bool {
    ["cancel", "annul", "storn", "void"].iter().any(|word| status.to_lowercase().contains(word))
}

pub(super) fn join(policies: &Records, claims: &Records, notes: &mut Notes) -> Result<Vec<JoinedClaim>> {
    let names = policies.labels(Role::Policy).ok_or_else(|| {
        unusable!("{} has no column recognised as policy, so its claims cannot be joined.", policies.file)
    })?;
    let by_year = policies.has(Role::Year) && claims.has(Role::Year);
    let year = |records: &Records, row: usize| records.year(row).filter(|_| by_year);
    let claim_keys: Vec<(String, Option<i16>)> = (0..claims.len())
        .map(|row| (key(claims.label(Role::Policy, row).unwrap_or_default()), year(claims, row)))
        .collect();
    // The first row of each policy that has a claim, and whether it has more.
    let mut rows: foldhash::HashMap<_, Option<(usize, bool)>> = claim_keys.iter().map(|key| (key, None)).collect();
    for (row, code) in names.codes.iter().enumerate().filter_map(|(row, code)| Some((row, (*code)?))) {
        if let Some(found) = rows.get_mut(&(key(&names.names[code as usize]), year(policies, row))) {
            *found = Some(found.map_or((row, false), |(first, _)| (first, true)));
        }
    }
    let [mut cancelled, mut nil, mut unmatched, mut ambiguous] = [(); 4].map(|()| Tally::default());
    let mut joined = Vec::new();
    for (claim, key) in claim_keys.iter().enumerate() {
        let line = claims.lines[claim];
        let cost = claims.number(Role::Loss, claim).unwrap_or(0.0);
        match rows[key] {
            _ if claims.label(Role::Status, claim).is_some_and(is_cancelled) => cancelled.add(line, cost),
            _ if cost <= 0.0 => nil.add(line, 0.0),
            None => unmatched.add(line, cost),
            Some((row, several)) => {
                if several {
                    ambiguous.add(line, cost);
                }
                let lag = claims
                    .number(Role::ReportYear, claim)
                    .zip(policies.year(row))
                    .map(|(reported, year)| reported - f64::from(year));
                ensure!(
                    lag.is_none_or(|lag| (0.0..60.0).contains(&lag)),
                    "{}: the claim is reported before its policy's year, or 60 years after it.",
                    claims.cell_address(claim, Role::ReportYear)
                );
                joined.push(JoinedClaim { row, cost, lag: lag.map(|lag| lag as usize) });
            }
        }
    }
    ensure!(!joined.is_empty(), "No claim of {} matches a policy of {}.", claims.file, policies.file);
    let fates = [
        (unmatched, "matching no policy, left out"),
        (ambiguous, "whose policy has several rows, put on the first"),
        (cancelled, "cancelled, left out"),
        (nil, "without a positive cost, left out"),
    ];
    notes.extend(fates.iter().filter_map(|(tally, fate)| tally.note(&claims.file, "claim", fate)));
    Ok(joined)
}
