//! What may have to be done to the losses once they are read: converting them, or adding what lies below them.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::statements::stated_threshold;
use crate::import::tables::remarks::Remarks;
use crate::notation::compact;
use crate::notation::numeral::{Numeral, currency_named};
use crate::records::{Records, Role, Shape};
use std::collections::BTreeMap;

/// The rates of a sheet that has a line such as "MYR 3.2" for each currency.
pub(super) fn stated_rates(remarks: &Remarks) -> BTreeMap<&'static str, f64> {
    let rate = |line: &String| {
        let pieces: Vec<&str> = line.split([' ', ':', '=']).filter(|piece| !piece.is_empty()).collect();
        let code = currency_named(&pieces.first()?.to_lowercase())?;
        Some((code, Numeral::read(pieces.last()?)?.value())).filter(|(_, rate)| *rate > 0.0)
    };
    remarks.cover.iter().filter_map(rate).collect()
}

impl Scales<'_> {
    /// The workbook's own rates may be quoted either way round. A currency without one is that of the treaty.
    pub(super) fn weigh_stated_rates(&mut self, records: &mut Records) {
        let rates = stated_rates(self.remarks);
        let currencies = records.labels_in_use(Role::Currency);
        if currencies.len() < 2 || currencies.iter().filter(|code| !rates.contains_key(*code)).count() > 1 {
            return;
        }
        let doubt = Doubt::about(
            records.kind,
            "rates",
            "How do the workbook's exchange rates apply to the losses?",
            Standing::Open,
        );
        let readings = ["Multiply by them", "Divide by them", "The losses are converted already"];
        let power = [1, -1, 0][self.doubts.settle(doubt, readings)];
        let rate = |row: usize| {
            records.label(Role::Currency, row).and_then(|code| rates.get(code)).map_or(1.0, |rate| rate.powi(power))
        };
        let factors: Vec<f64> = (0..records.len()).map(rate).collect();
        for role in records.roles().filter(|role| role.shape() == Shape::Amount).collect::<Vec<_>>() {
            records.numbers_mut(role).iter_mut().zip(&factors).for_each(|(amount, factor)| *amount *= factor);
        }
        records.remove(Role::Currency);
    }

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
