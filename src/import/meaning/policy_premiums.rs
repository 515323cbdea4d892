//! Shares a policy's premium out over its sites, so that a schedule's premiums add up.

use crate::note::Note;
use crate::records::{Records, Role, Values};

/// The rows of each policy. A row without one stands alone.
fn policies(records: &Records) -> Vec<Vec<usize>> {
    let mut rows = vec![Vec::new(); records.labels(Role::Policy).map_or(0, |labels| labels.names.len())];
    for row in 0..records.len() {
        match records.code(Role::Policy, row) {
            Some(code) => rows[code as usize].push(row),
            None => rows.push(vec![row]),
        }
    }
    rows
}

fn are_alike(records: &Records, role: Role, rows: &[usize]) -> bool {
    let mut stated = rows.iter().filter_map(|row| records.number(role, *row));
    stated.next().is_none_or(|first| stated.all(|other| other == first))
}

/// Sites of different values do not cost the same, so a premium that every policy repeats is the policy's.
fn repeats_its_premiums(records: &Records, policies: &[Vec<usize>]) -> bool {
    let mut telling = policies.iter().filter(|rows| !are_alike(records, Role::SumInsured, rows)).peekable();
    let is_schedule = records.has(Role::Premium) && !records.has(Role::Risks);
    is_schedule && telling.peek().is_some() && telling.all(|rows| are_alike(records, Role::Premium, rows))
}

/// Gives each site its part by value. The policy's own premium stays on the sites that share it, to tie them together.
pub fn share_out(records: &mut Records) -> Option<Note> {
    if !records.has(Role::Policy) && !records.has(Role::PolicyPremium) {
        return None;
    }
    let policies = policies(records);
    let role = [Role::PolicyPremium, Role::Premium].into_iter().find(|role| records.has(*role))?;
    let is_repeated = role == Role::Premium && repeats_its_premiums(records, &policies);
    if !is_repeated && (role == Role::Premium || records.has(Role::Premium)) {
        records.remove(Role::PolicyPremium);
        return None;
    }
    let mut parts: Vec<f64> = (0..records.len()).map(|row| records.number(role, row).unwrap_or(0.0)).collect();
    let mut wholes = vec![f64::NAN; records.len()];
    let shared: Vec<_> = policies.iter().filter(|rows| rows.len() > 1 && are_alike(records, role, rows)).collect();
    for rows in &shared {
        let premium = rows.iter().find_map(|row| records.number(role, *row)).unwrap_or(0.0);
        let value = |row: &usize| records.number(Role::SumInsured, *row).filter(|value| *value > 0.0).unwrap_or(1.0);
        let total: f64 = rows.iter().map(value).sum();
        for row in *rows {
            parts[*row] = premium * value(row) / total;
            wholes[*row] = premium;
        }
    }
    let header = records.header(role).to_owned();
    let text = format!(
        "In {}, \"{header}\" is the premium of a whole policy. It counts once, and is shared out over its sites.",
        records.file
    );
    records.set(Role::Premium, header.clone(), Values::Numbers(parts));
    records.set(Role::PolicyPremium, header, Values::Numbers(wholes));
    (!shared.is_empty()).then(|| if is_repeated { Note::check(text) } else { Note::done(text) })
}
