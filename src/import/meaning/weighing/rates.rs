//! A profile's premium is a rate on its values, which tells what its columns are where no edges do.

use super::Scales;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::tables::heading::says;
use crate::import::tables::remarks::has_name;
use crate::numerics::elementary::round_significant;
use crate::records::{Records, Role, Values};
use crate::vocabulary::Sense;

/// Property premiums lie within these shares of the values that they insure.
const USUAL_RATES: std::ops::Range<f64> = 5e-5..5e-2;

/// Whether the premiums are far too small to be amounts.
fn looks_like_rates(records: &Records) -> bool {
    const GREATEST_RATE: f64 = 50.0;
    let [premium, insured] = [Role::Premium, Role::TotalSumInsured].map(|role| records.numbers(role).sum::<f64>());
    premium < 1e-3 * USUAL_RATES.start * insured && records.numbers(Role::Premium).all(|rate| rate <= GREATEST_RATE)
}

impl Scales<'_> {
    pub(super) fn weigh_rates(&mut self, records: &mut Records) {
        if records.has(Role::Premium) && records.has(Role::Risks) {
            self.weigh_mean_or_top(records);
            self.weigh_mean_or_total(records);
            if looks_like_rates(records) {
                self.weigh_premium_or_rate(records);
            } else {
                self.weigh_mean_premium(records);
            }
        }
    }

    /// Round values that rise from band to band may be the bands' tops. They are if the totals put each mean below.
    fn weigh_mean_or_top(&mut self, records: &mut Records) {
        let header = records.header(Role::SumInsured).to_owned();
        let values: Vec<f64> = records.numbers(Role::SumInsured).collect();
        let is_told = records.has(Role::Upper) || says(&header, Sense::Mean) || records.has_own_name(Role::SumInsured);
        let are_round = values.iter().all(|value| round_significant(*value, 3) == *value);
        let are_bands = values.len() > 2 && records.numbers(Role::Risks).any(|risks| risks > 1.0);
        if is_told || !are_round || !are_bands {
            return;
        }
        let share_of_top = |row: usize| {
            Some(
                records.number(Role::TotalSumInsured, row)?
                    / records.number(Role::Risks, row)?
                    / records.number(Role::SumInsured, row)?,
            )
        };
        let shares = Figures((0..records.len()).filter_map(share_of_top).collect());
        let lie_below = shares.greatest() <= 1.0 && (0.2..0.97).contains(&shares.median());
        let says_top = Sense::Below.terms().any(|term| has_name(&header, term));
        let mut readings = ["No", "Yes"];
        readings.rotate_left(usize::from(lie_below || says_top));
        let is_settled = records.has(Role::TotalSumInsured) || says_top || !values.is_sorted();
        let doubt = Doubt::about(
            records.kind,
            "top",
            format!("Is \"{header}\" the top of each band?"),
            Standing::settled_if(is_settled),
        );
        if readings[self.doubts.settle(doubt, readings)] == "Yes" {
            records.set(Role::Upper, header, Values::Numbers(records.cells(Role::SumInsured).into()));
            records.remove(Role::SumInsured);
        }
    }

    /// A band's premium may be that of its mean risk.
    fn weigh_mean_premium(&mut self, records: &mut Records) {
        let header = records.header(Role::Premium).to_owned();
        if records.has_own_name(Role::Premium) {
            return;
        }
        let mut readings = ["That of all risks in its row", "That of one risk"];
        readings.rotate_left(usize::from(says(&header, Sense::Mean)));
        let doubt =
            Doubt::about(records.kind, "mean-premium", format!("Which premium is \"{header}\"?"), Standing::Settled);
        if readings[self.doubts.settle(doubt, readings)] == "That of one risk" {
            let of_rows = records.cells(Role::Premium).iter().zip(records.cells(Role::Risks));
            records.set(Role::Premium, header, Values::Numbers(of_rows.map(|(mean, risks)| mean * risks).collect()));
        }
    }

    fn weigh_mean_or_total(&mut self, records: &mut Records) {
        let header = records.header(Role::SumInsured).to_owned();
        let is_told = records.has(Role::Upper)
            || records.has(Role::TotalSumInsured)
            || says(&header, Sense::Mean)
            || records.has_own_name(Role::SumInsured);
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
        let header = records.header(Role::Premium).to_owned();
        let doubt = Doubt::about(
            records.kind,
            "premium-rate",
            format!("What is \"{header}\"?"),
            Standing::settled_if(header.contains('‰') || header.to_lowercase().contains("mille")),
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
