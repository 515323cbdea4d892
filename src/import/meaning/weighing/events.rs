//! A row of a natural peril may be the loss of one risk, or the total of a whole event.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::one_table::Account;
use crate::import::meaning::screening::Reason;
use crate::import::tables::heading::says;
use crate::records::{Records, Role, is_natural_peril};
use crate::vocabulary::Sense;

/// The risks of one event are struck within a week, here in years.
const WEEK: f64 = 7.0 / 365.0;
/// Rows whose mean is this many times that of the others look like sums.
const LARGE: f64 = 2.0;

fn mean_loss(records: &Records, rows: impl Iterator<Item = usize>) -> f64 {
    let losses: Vec<f64> = rows.filter_map(|row| records.number(Role::Loss, row)).collect();
    losses.iter().sum::<f64>() / losses.len().max(1) as f64
}

/// The rows with a label of some role that passes a test.
fn rows_where(records: &Records, roles: &[Role], test: impl Fn(&str) -> bool) -> Vec<usize> {
    let passing = |role: &Role| Some((*role, records.labels(*role)?.names.iter().map(|name| test(name)).collect()));
    let passing: Vec<(Role, Vec<bool>)> = roles.iter().filter_map(passing).collect();
    let passes = |row: &usize| {
        passing.iter().any(|(role, passes)| records.code(*role, *row).is_some_and(|code| passes[code as usize]))
    };
    (0..records.len()).filter(passes).collect()
}

/// Those of some rows that have no other of them within a week.
fn lone_among(records: &Records, rows: &[usize]) -> Vec<usize> {
    let time = |row: usize| records.time(row).unwrap_or(0.0);
    let mut by_time = rows.to_vec();
    by_time.sort_by(|a, b| time(*a).total_cmp(&time(*b)));
    let clusters = by_time.chunk_by(|a, b| time(*b) - time(*a) <= WEEK);
    let mut lone: Vec<usize> = clusters.filter(|cluster| cluster.len() == 1).flatten().copied().collect();
    lone.sort_unstable();
    lone
}

impl Scales<'_> {
    pub(super) fn weigh_events(&mut self, records: &mut Records, account: &mut Account) {
        let is_of_nature = |text: &str| is_natural_peril(text) || says(text, Sense::Catastrophe);
        // In some languages the column of causes is called the event.
        let coded = rows_where(records, &[Role::Event], |name| is_of_nature(name) || !says(name, Sense::Peril));
        let natural = rows_where(records, &[Role::Cause, Role::Description, Role::Insured], is_of_nature);
        let usual = mean_loss(
            records,
            (0..records.len()).filter(|row| coded.binary_search(row).is_err() && natural.binary_search(row).is_err()),
        );
        let is_large = |rows: &[usize]| mean_loss(records, rows.iter().copied()) > LARGE * usual;
        let lone = lone_among(records, &coded);
        let mut huge = lone_among(records, &natural);
        huge.retain(|row| is_large(&[*row]));
        let is_restricted = self.remarks.restrictions().any(|sentence| is_of_nature(sentence));
        let is_own_file = [Role::Event, Role::Cause].into_iter().all(|role| records.has_own_name(role));
        let is_open = is_restricted
            || (!is_own_file && ((!lone.is_empty() && (lone == coded || is_large(&lone))) || !huge.is_empty()));
        let mut cuts = vec![("Each is a covered loss to one risk", Vec::new())];
        let others = [
            ("Leave out the events that have one row", lone.clone()),
            ("Leave out all rows of named events", coded),
            ("Leave out the large rows of natural perils", huge),
            ("Leave out all rows of natural perils", natural),
        ];
        for (name, rows) in others {
            if rows.len() < records.len() && cuts.iter().all(|(_, known)| *known != rows) {
                cuts.push((name, rows));
            }
        }
        let places = cuts.iter().flat_map(|(_, rows)| rows).map(|row| self.place_of_line(account, records.lines[*row]));
        let text = "Are the rows of catastrophes losses to single risks, or whole events?";
        let doubt = Doubt::about(records.kind, "events", text, Standing::settled_if(!is_open)).at(places);
        let (_, rows) = &cuts[self.doubts.settle(doubt, cuts.iter().map(|(name, _)| *name))];
        account.leave_out(records, rows.iter().map(|row| (*row, Reason::WholeEvent)).collect());
    }
}
