//! A profile whose rows each include the bands before them.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::tables::heading::says;
use crate::records::{Records, Role};
use crate::vocabulary::Sense;

const SUMMED: [Role; 3] = [Role::Premium, Role::Risks, Role::TotalSumInsured];
/// Fewer bands may rise by chance.
const LEAST_BANDS: usize = 4;

impl Scales<'_> {
    /// Larger risks are fewer, so a count that never falls from band to band is a running total.
    pub(super) fn weigh_running_totals(&mut self, records: &mut Records) {
        let rises = |role: &Role| {
            records.cells(*role).is_sorted_by(|earlier, later| earlier <= later)
                && records.cells(*role).first() < records.cells(*role).last()
        };
        let rising: Vec<Role> = SUMMED.into_iter().filter(|role| records.has(*role) && rises(role)).collect();
        let is_titled =
            rising.contains(&Role::Premium) && self.remarks.own.iter().any(|title| says(title, Sense::Cumulative));
        let says_so = is_titled || rising.iter().any(|role| says(records.header(*role), Sense::Cumulative));
        let counts_rise = rising.contains(&Role::Risks) && rising.contains(&Role::Premium);
        if records.len() < LEAST_BANDS || !(says_so || counts_rise) {
            return;
        }
        let doubt = Doubt::about(
            records.kind,
            "running-totals",
            "Does each row of the profile include those before it?",
            Standing::settled_if(says_so),
        );
        if self.doubts.settle(doubt, ["Yes", "No"]) == 0 {
            for role in rising {
                let totals = records.numbers_mut(role);
                (1..totals.len()).rev().for_each(|row| totals[row] -= totals[row - 1]);
            }
        }
    }
}
