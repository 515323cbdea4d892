//! From liability claims to fitted curves in money.

use super::money::{TodaysMoney, todays_money};
use super::tables::{reporting_threshold, table};
use super::{Analysis, Outcome, Prepared};
use crate::error::Result;
use crate::fitting::{AmountSample, AmountSources, Deductibles, LimitFits};
use crate::records::{ReportingThreshold, TableKind};
use crate::study::engine::{Shared, Step};

#[derive(PartialEq)]
struct SampleInputs {
    claims: Shared<Prepared>,
    threshold: Shared<ReportingThreshold>,
    deductibles: Deductibles,
    money: TodaysMoney,
}

impl SampleInputs {
    fn sample(&self) -> Result<AmountSample> {
        let claims = &self.claims.records;
        let TodaysMoney { trends, year, .. } = &self.money;
        let trend = |row: usize| {
            claims.year(row).zip(*year).map_or(Ok(1.0), |(from, to)| trends.of_claims(from, claims.time(row), to))
        };
        let mut sample = AmountSample::of(&AmountSources {
            claims,
            threshold: &self.threshold,
            deductibles: self.deductibles,
            trend: &trend,
        })?;
        sample.notes.extend(self.claims.notes.iter().cloned());
        Ok(sample)
    }
}

pub fn amount_sample(analysis: &Analysis) -> Outcome<AmountSample> {
    let inputs = || {
        Ok(SampleInputs {
            claims: table(analysis, TableKind::Claims)?,
            threshold: reporting_threshold(analysis)?,
            deductibles: analysis.study.curves.sample.deductibles,
            money: todays_money(analysis)?,
        })
    };
    analysis.step(Step::long("Sorting claims"), inputs, |inputs, _| inputs.sample())
}

pub fn limit_fits(analysis: &Analysis) -> Outcome<LimitFits> {
    analysis.step(Step::long("Fitting"), || amount_sample(analysis), |sample, progress| LimitFits::of(sample, progress))
}
