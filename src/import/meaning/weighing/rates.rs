//! A profile's premium is a rate on its values, which tells what its columns are where no edges do.

use super::Scales;
use crate::choice::Choice;
use crate::import::doubts::{Doubt, Standing};
use crate::import::tables::heading::says;
use crate::records::{Records, Role, Values};
use crate::vocabulary::Sense;

/// Property premiums lie within these shares of the values that they insure.
const USUAL_RATES: std::ops::Range<f64> = 5e-5..5e-2;

impl Scales<'_> {
    pub(super) fn weigh_rates(&mut self, records: &mut Records) {
        if records.has(Role::Premium) && records.has(Role::Risks) {
            self.weigh_mean_or_total(records);
            self.weigh_premium_or_rate(records);
        }
    }

    fn weigh_mean_or_total(&mut self, records: &mut Records) {
        let header = records.header(Role::SumInsured).to_owned();
        let is_told = records.has(Role::Upper)
            || records.has(Role::TotalSumInsured)
            || says(&header, Sense::Mean)
            || header == Role::SumInsured.key();
        let Some(values) = records.values(Role::SumInsured).filter(|_| !is_told).cloned() else { return };
        let premium: f64 = records.numbers(Role::Premium).sum();
        let of_all_risks = (0..records.len())
            .filter_map(|row| Some(records.number(Role::SumInsured, row)? * records.number(Role::Risks, row)?));
        let [as_means, as_totals] = [of_all_risks.sum(), records.numbers(Role::SumInsured).sum()]
            .map(|insured: f64| USUAL_RATES.contains(&(premium / insured)));
        let mut readings = ["That of one risk", "The total of its row"];
        readings.rotate_left(usize::from(as_totals && !as_means));
        let doubt = Doubt::about(
            records.kind,
            "mean",
            format!("Which value is \"{header}\"?"),
            Standing::settled_if(as_means || !as_totals),
        );
        if readings[self.doubts.settle(doubt, readings)] != "That of one risk" {
            records.set(Role::TotalSumInsured, header, values);
            records.remove(Role::SumInsured);
        }
    }

    fn weigh_premium_or_rate(&mut self, records: &mut Records) {
        const GREATEST_RATE: f64 = 50.0;
        let [premium, insured] = [Role::Premium, Role::TotalSumInsured].map(|role| records.numbers(role).sum::<f64>());
        if insured == 0.0
            || premium >= 1e-3 * USUAL_RATES.start * insured
            || records.numbers(Role::Premium).any(|rate| rate > GREATEST_RATE)
        {
            return;
        }
        let header = records.header(Role::Premium).to_owned();
        let doubt = Doubt::about(
            records.kind,
            "premium-rate",
            format!("What is \"{header}\"?"),
            Standing::settled_if(header.contains('‰')),
        );
        let readings = ["A rate per mille of the values", "A rate per cent", "A share of the values", "An amount"];
        if let Some(unit) = [1e-3, 1e-2, 1.0].get(self.doubts.settle(doubt, readings)) {
            let rated = records.cells(Role::Premium).iter().zip(records.cells(Role::TotalSumInsured));
            records.set(
                Role::Premium,
                header,
                Values::Numbers(rated.map(|(rate, value)| unit * rate * value).collect()),
            );
        }
    }
}
