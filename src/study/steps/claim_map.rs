//! The claims as points of a chart, and how much single ones move the curve.

use super::fits::{all_claims, family_fit, sample};
use super::{Analysis, Outcome, optional};
use crate::choice::choice;
use crate::fitting::{Influence, Observation, Sample, influences};
use crate::numerics::Xy;
use crate::numerics::thinning::thinned;
use crate::records::start_of_day;
use crate::study::engine::{Shared, Step};

choice! {
    /// What the claims' rates are drawn against.
    pub enum ClaimAxis {
        SumInsured = "sum-insured", "Sum insured";
        Year = "year", "Year";
        Line = "line", "Line of the file";
    }
}

impl ClaimAxis {
    /// Those that a sample can be drawn against. Lines serve only where nothing else does.
    pub fn offered(sample: &Sample) -> Vec<Self> {
        let has_years = sample.observations.iter().rev().take(1000).any(|claim| sample.year_of(claim).is_some());
        match (sample.has_sizes(), has_years) {
            (true, true) => vec![Self::SumInsured, Self::Year],
            (true, false) => vec![Self::SumInsured],
            (false, true) => vec![Self::Year],
            (false, false) => vec![Self::Line],
        }
    }

    /// Claims with a year and no date are spread over it by the golden ratio, so that they do not hide each other.
    fn place(self, sample: &Sample, claim: &Observation) -> Option<f64> {
        let (table, row) = (sample.table.as_ref()?, claim.row as usize);
        let spread = || 0.1 + 0.8 * (f64::from(claim.row) * std::f64::consts::GOLDEN_RATIO).fract();
        match self {
            Self::SumInsured => Some(claim.sum_insured),
            Self::Year => {
                Some(f64::from(table.year(row)?) + table.date(row).map_or_else(spread, |day| start_of_day(day).fract()))
            }
            Self::Line => Some(table.lines[row].into()),
        }
    }
}

/// A claim, and where it is drawn.
#[derive(Debug, Clone, Copy)]
pub struct MappedClaim {
    pub claim: Observation,
    pub point: Xy,
}

pub struct ClaimMap {
    /// Every claim, whatever the user has selected.
    pub all: Shared<Sample>,
    pub axis: ClaimAxis,
    /// The claims that are drawn. Where they crowd, some stand for the rest.
    pub drawn: Vec<MappedClaim>,
    pub is_thinned: bool,
}

/// If the claims cannot be drawn against `wanted`, they are drawn against what they can be.
pub fn claim_map(analysis: &Analysis, wanted: ClaimAxis) -> Outcome<ClaimMap> {
    let inputs = || Ok((all_claims(analysis)?, wanted));
    analysis.step(Step::quick("Placing the claims"), inputs, |(all, wanted), _| {
        let offered = ClaimAxis::offered(all);
        let axis = if offered.contains(wanted) { *wanted } else { offered[0] };
        let mapped =
            |claim: &Observation| Some(MappedClaim { claim: *claim, point: [axis.place(all, claim)?, claim.rate] });
        let placed: Vec<MappedClaim> = all.observations.iter().filter_map(mapped).collect();
        let on_chart = |&MappedClaim { point: [x, rate], .. }: &MappedClaim| {
            [if axis == ClaimAxis::SumInsured { x.ln() } else { x }, rate.ln()]
        };
        let shown = thinned(&placed.iter().map(on_chart).collect::<Vec<_>>(), |[_, rate]| rate);
        let is_thinned = shown.len() < placed.len();
        Ok(ClaimMap { all: all.clone(), axis, drawn: shown.into_iter().map(|at| placed[at]).collect(), is_thinned })
    })
}

/// The curves without each of the weightiest claims, with the sample that they are of.
pub struct ClaimInfluences {
    pub sample: Shared<Sample>,
    pub claims: Vec<Influence>,
}

/// The fit is that of the family in view.
pub fn claim_influences(analysis: &Analysis) -> Outcome<ClaimInfluences> {
    let settings = &analysis.study.curves;
    let inputs =
        || Ok((sample(analysis)?, optional(family_fit(analysis, settings.examined))?.ok(), settings.fit.method));
    analysis.step(Step::long("Leaving out single claims"), inputs, |(sample, fit, method), progress| {
        let claims = influences(sample, fit.as_ref().map(|fit| &fit.estimate), *method, progress)?;
        Ok(ClaimInfluences { sample: sample.clone(), claims })
    })
}
