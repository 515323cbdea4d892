//! The claims one by one: as points to click, and in words.

use crate::exhibits::{Axis, Brush, Chart, ColourRole, Control, Dial, Format, Mark};
use crate::fitting::{Observation, Sample, Selection};
use crate::notation::{amount, percent};
use crate::numerics::Xy;
use crate::records::Role;
use crate::study::steps::{self, ClaimAxis, ClaimMap, MappedClaim};
use crate::study::{Analysis, Shared, Unavailable};
use std::collections::BTreeSet;

/// The claims with what the user has made of them.
#[derive(PartialEq)]
pub struct ClaimsInView {
    map: Shared<ClaimMap>,
    selection: Selection,
    left_out: Shared<BTreeSet<usize>>,
    excluded: Shared<BTreeSet<usize>>,
    threshold: f64,
}

/// What the fits make of a claim.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Standing {
    /// It lies above the threshold.
    Fitted,
    /// It lies below, and counts in the empirical part of each curve.
    InTheBody,
    OutsideTheRanges,
    LeftOut,
    ExcludedUnderPricing,
}

/// A claim under the pointer.
pub struct PointedClaim {
    pub row: u32,
    pub standing: Standing,
    /// Its name, and then what is known of it.
    pub lines: Vec<String>,
}

impl ClaimsInView {
    pub fn of(analysis: &Analysis, axis: ClaimAxis) -> Result<Self, Unavailable> {
        let settings = &analysis.study.curves;
        Ok(Self {
            map: steps::claim_map(analysis, axis)?,
            selection: settings.selection.clone(),
            left_out: steps::rows_left_out(analysis)?,
            excluded: steps::excluded_rows(analysis)?,
            threshold: settings.fit.threshold,
        })
    }

    fn standing(&self, claim: &Observation) -> Standing {
        match claim.row as usize {
            row if self.excluded.contains(&row) => Standing::ExcludedUnderPricing,
            row if self.left_out.contains(&row) => Standing::LeftOut,
            _ if !self.selection.spans(&self.map.all, claim) => Standing::OutsideTheRanges,
            _ if claim.rate > self.threshold => Standing::Fitted,
            _ => Standing::InTheBody,
        }
    }

    /// The claim of one of the chart's spots.
    pub fn at_spot(&self, spot: usize) -> Option<PointedClaim> {
        let claim = &self.map.drawn.get(spot)?.claim;
        Some(PointedClaim { row: claim.row, standing: self.standing(claim), lines: in_words(&self.map.all, claim) })
    }

    /// The claims of the `ringed` rows are picked out.
    pub(super) fn chart(&self, ringed: &[u32]) -> Chart {
        let (x, brush) = match self.map.axis {
            ClaimAxis::SumInsured => (
                Axis::log("Sum insured", Format::Amount),
                Some(Control::Range(Brush::SumsInsured, self.selection.sums_insured)),
            ),
            ClaimAxis::Year => {
                (Axis::new("Year", Format::Plain), Some(Control::Range(Brush::Years, self.selection.years)))
            }
            ClaimAxis::Line => (Axis::new("Line of the file", Format::Count), None),
        };
        let title = if self.map.is_thinned { "Claims, thinned where they crowd" } else { "Claims" };
        let mut chart = Chart::new(title, x, Axis::log("Destruction rate", Format::Percent));
        let standings: Vec<Standing> = self.map.drawn.iter().map(|mapped| self.standing(&mapped.claim)).collect();
        let points = |wanted: &[Standing]| -> Vec<Xy> {
            let drawn = self.map.drawn.iter().zip(&standings).filter(|(_, standing)| wanted.contains(standing));
            drawn.map(|(mapped, _)| mapped.point).collect()
        };
        chart.add("", ColourRole::Faint, Mark::Points(points(&[Standing::OutsideTheRanges])));
        chart.add("", ColourRole::Shade(130), Mark::Points(points(&[Standing::InTheBody])));
        chart.add("", ColourRole::Shade(255), Mark::Points(points(&[Standing::Fitted])));
        for point in points(&[Standing::LeftOut, Standing::ExcludedUnderPricing]) {
            chart.add("", ColourRole::Faint, Mark::Ring(point));
        }
        for MappedClaim { point, .. } in self.map.drawn.iter().filter(|mapped| ringed.contains(&mapped.claim.row)) {
            chart.add("", ColourRole::Recommended, Mark::Ring(*point));
        }
        chart.spots = self.map.drawn.iter().map(|mapped| mapped.point).collect();
        chart.controls = brush.into_iter().chain([Control::Level(Dial::Threshold, self.threshold)]).collect();
        chart
    }
}

/// "Line 17, 20100192, 2010": where a claim stands in its file, with its number and its date if it has them.
pub fn claim_name(sample: &Sample, row: usize) -> String {
    let Some(table) = &sample.table else { return String::new() };
    let known = Some(table.identity(row).to_string()).filter(|identity| !identity.is_empty());
    std::iter::once(format!("Line {}", table.lines[row])).chain(known).collect::<Vec<_>>().join(", ")
}

/// Its class, its insured, its cause and its description, as far as the file has them.
pub(super) fn claim_particulars(sample: &Sample, row: usize) -> Vec<String> {
    let roles = [Role::Class, Role::Insured, Role::Cause, Role::Description];
    roles.into_iter().filter_map(|role| Some(sample.table.as_ref()?.label(role, row)?.into())).collect()
}

/// The loss as the file states it, which may exceed the sum insured.
pub(super) fn stated_loss(sample: &Sample, claim: &Observation) -> Option<f64> {
    sample.table.as_ref()?.number(Role::Loss, claim.row as usize)
}

fn in_words(sample: &Sample, claim: &Observation) -> Vec<String> {
    let row = claim.row as usize;
    let rate = format!("{}{} of the value", if claim.censored { "At least " } else { "" }, percent(claim.rate));
    let amounts = stated_loss(sample, claim).filter(|_| claim.sum_insured > 0.0);
    let amounts = amounts.map(|loss| format!("A loss of {} on {}", amount(loss), amount(claim.sum_insured)));
    [claim_name(sample, row)].into_iter().chain(claim_particulars(sample, row)).chain(amounts).chain([rate]).collect()
}
