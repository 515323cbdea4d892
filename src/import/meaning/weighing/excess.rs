//! Losses that may be only the parts above the reporting threshold.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::statements::stated_threshold;
use crate::notation::compact;
use crate::records::{Records, Role};

impl Scales<'_> {
    /// Many losses far below the threshold may be only the parts above it.
    pub(in crate::import::meaning) fn weigh_excess(&mut self, records: &mut Records) {
        const FAR_BELOW: f64 = 0.5;
        const MANY: f64 = 0.1;
        let Some(threshold) = stated_threshold(self.remarks) else { return };
        let small = records
            .numbers(Role::Loss)
            .filter(|loss| (f64::MIN_POSITIVE..FAR_BELOW * threshold).contains(loss))
            .count();
        if (small as f64) < MANY * records.len() as f64 || small == records.len() {
            return;
        }
        let text =
            format!("Many losses lie far below the threshold of {}. Are they from the ground up?", compact(threshold));
        let doubt = Doubt::about(records.kind, "excess", text, Standing::Open);
        if self.doubts.settle(doubt, ["Yes", "No, they are the parts above it"]) == 1 {
            records.numbers_mut(Role::Loss).iter_mut().filter(|loss| **loss > 0.0).for_each(|loss| *loss += threshold);
        }
    }
}
