//! What a listing shows without sums insured: its sizes, its burning-cost curve, and the curve that it updates.

use super::account::{AccountCurves, UPDATED};
use super::quantiles::ranks;
use super::{RETENTIONS, curve_chart};
use crate::curves::{ExposureCurve, Mbbefd};
use crate::error::Result;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, counted, percent, significant, typed_percent};
use crate::numerics::Xy;
use crate::numerics::elementary::{geometrically, round_amount_above};
use crate::pricing::{Approach, Basis, ClaimModel, Experience, Layer, ListedPareto, Updated, UpdatedCurve};
use crate::records::ReportingThreshold;
use crate::study::steps::{Listed, ParetoTail};
use crate::study::{Analysis, Outcome, Shared, Step, optional, steps};

#[derive(PartialEq)]
struct Inputs {
    tail: Shared<ParetoTail>,
    threshold: Shared<ReportingThreshold>,
    curves: AccountCurves,
    curve: Option<Shared<UpdatedCurve>>,
    logarithmic: bool,
}

pub fn against_burning_cost(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || {
        let tail = steps::pareto_tail(analysis, Listed::Whole)?;
        let threshold = steps::reporting_threshold(analysis)?;
        let updated_curve = optional(steps::updated_curve(analysis))?.ok();
        Ok(Inputs {
            tail,
            threshold,
            curves: AccountCurves::of(analysis)?,
            curve: updated_curve,
            logarithmic: analysis.study.curves.logarithmic,
        })
    };
    worded(analysis, Step::quick("Drawing the burning cost"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { tail, threshold, curves, curve, logarithmic } = inputs;
    let mut exhibit = Exhibit::default();
    add_figures(&mut exhibit, tail, threshold);
    let Some((methods, experience)) =
        curves.methods().and_then(|methods| Some((methods, methods.basis.experience.as_ref()?)))
    else {
        exhibit.summary = "Dates or years would give these claims a burning cost, and a risk profile would hold \
                               exposure curves against it."
            .into();
        exhibit.charts.push(sizes_chart(tail));
        return Ok(exhibit);
    };
    let basis = &methods.basis;
    let largest_risk = basis.exposure.as_ref().map_or(0.0, |exposure| exposure.largest());
    let top =
        largest_risk.min(10.0 * experience.largest().max(experience.complete_above)).max(1.2 * experience.largest());
    exhibit.charts.push(curves.chart(experience, basis.subject_premium, top / 300.0..top));
    exhibit.tables.push(costs_table(basis, experience, top));
    if let Some((updated, curve)) = basis.updated.as_deref().zip(curve.as_deref()) {
        add_update(&mut exhibit, updated, curve, *logarithmic)?;
    } else {
        exhibit.charts.push(sizes_chart(tail));
        exhibit.summary = match basis.exposure {
            Some(_) if basis.updated.is_some() => {
                "A curve that suits the account runs beside the burning cost where the claims are many."
            }
            Some(_) => {
                "A curve that suits the account runs beside the burning cost where the claims are many. Yearly \
                            premiums would let the claims update it."
            }
            None => {
                "With a risk profile, exposure curves are drawn beside the burning cost, and the claims update them."
            }
        }
        .into();
    }
    exhibit.note(methods.notes_for(true, false));
    Ok(exhibit)
}

fn add_figures(exhibit: &mut Exhibit, ParetoTail { sizes, pareto, .. }: &ParetoTail, threshold: &ReportingThreshold) {
    exhibit.figure("Claims", sizes.amounts.len(), format!("from {} up", compact(threshold.highest())));
    exhibit.figure("Reporting threshold", threshold.amounts(), threshold.source());
    if let Some(ListedPareto { alpha, standard_error, severity, .. }) = *pareto {
        let detail = format!("± {}, from {}, before restating", significant(standard_error, 2), compact(severity.min));
        exhibit.figure("Pareto α", significant(alpha, 3), detail);
    }
}

fn sizes_chart(ParetoTail { sizes, pareto, .. }: &ParetoTail) -> Chart {
    let count = sizes.amounts.len();
    let x = Axis::log("Amount, as reported", Format::Amount);
    let mut chart = Chart::new("Claims above each amount", x, Axis::log("Claims", Format::Count));
    let points: Vec<Xy> =
        ranks(count, 400).into_iter().map(|rank| [sizes.amounts[count - rank], rank as f64]).collect();
    chart.add("Claims", ColourRole::Data, Mark::Points(points));
    if let Some(ListedPareto { severity: pareto, claims, .. }) = *pareto {
        let positions: Vec<f64> = geometrically(pareto.min, sizes.amounts[count - 1], 60).collect();
        let colour = ColourRole::Approach(Approach::FrequencySeverity);
        chart.trace(format!("Pareto {}", pareto.parameter_text()), colour, &positions, |amount| {
            claims as f64 * pareto.survival(amount)
        });
    }
    chart
}

pub(super) fn updated_name(curve: &UpdatedCurve) -> String {
    format!("Updated, for a risk of {}", compact(curve.sum_insured))
}

/// The updated curve less `base`, with its band if that is wanted.
pub(super) fn draw_updated(chart: &mut Chart, curve: &UpdatedCurve, with_band: bool, base: &dyn Fn(f64) -> f64) {
    let least = if chart.x.logarithmic { 1e-4 } else { 0.0 };
    let points =
        || curve.points.iter().filter(|point| point.retention >= least).map(|point| (point, base(point.retention)));
    if with_band {
        let edges = points().map(|(point, base)| [point.retention, point.lower - base, point.upper - base]);
        chart.add(updated_name(curve), UPDATED, Mark::Band(edges.collect()));
    }
    let line = points().map(|(point, base)| [point.retention, point.share - base]);
    chart.add(updated_name(curve), UPDATED, Mark::Line(line.collect()));
}

fn add_update(exhibit: &mut Exhibit, updated: &Updated, curve: &UpdatedCurve, logarithmic: bool) -> Result<()> {
    let starting = Mbbefd::swiss_re(updated.starting_c())?;
    let (mut chart, positions) = curve_chart("The updated exposure curve", logarithmic);
    chart.trace("Starting curve", ColourRole::Own, &positions, |d| starting.retained_share(d));
    draw_updated(&mut chart, curve, true, &|_| 0.0);
    exhibit.charts.push(chart);
    let point = curve.at(0.1);
    let range = |lower: f64, upper: f64| format!("{} to {}", percent(lower), percent(upper));
    let above = range(1.0 - point.upper, 1.0 - point.lower);
    exhibit.figure("Loss above 10%, updated", Format::Percent.of(1.0 - point.share), above.as_str());
    exhibit.summary = format!(
        "On a risk of {}, the starting curve puts {} of the loss above {} of the sum insured. Updated by {}, it is {} \
         ({above}).",
        compact(curve.sum_insured),
        percent(1.0 - starting.retained_share(point.retention)),
        typed_percent(point.retention),
        counted(updated.listing.claims.len(), "claim"),
        percent(1.0 - point.share)
    );
    let rows = RETENTIONS.map(|retention| curve.at(retention)).map(|point| {
        let [retention, before, after] = [point.retention, starting.retained_share(point.retention), point.share]
            .map(|share| Format::Percent.of(share));
        [retention, before, after, range(point.lower, point.upper).into()]
    });
    exhibit.tables.push(Table::new(
        "Share of loss retained",
        ["Retention", "Starting curve", "Updated", "Confidence band"],
        rows,
    ));
    Ok(())
}

/// The yearly cost of all that lies above some round retentions.
fn costs_table(basis: &Basis, experience: &Experience, top: f64) -> Table {
    let bottom = experience.complete_above.clamp(top / 300.0, top / 4.0);
    let mut retentions: Vec<f64> = geometrically(bottom, top / 2.0, 6).map(round_amount_above).collect();
    retentions.dedup();
    let row = |retention: f64| -> [Cell; 5] {
        let cost =
            |model: &dyn ClaimModel| model.layer_loss(Layer { limit: model.largest().max(retention), retention });
        [
            Format::Amount.of(retention),
            experience.above(retention).len().into(),
            Format::Amount.of(experience.volume(basis.subject_premium) * cost(experience)),
            Format::Amount.of(basis.exposure.as_deref().map(|model| basis.exposure_volume() * cost(model))),
            Format::Amount.of(basis.updated.as_deref().map(|model| basis.updated_volume() * cost(model))),
        ]
    };
    let headers = ["Retention", "Claims above it", "Burning cost", "Exposure", "Updated exposure"];
    Table::new("Yearly cost above a retention", headers, retentions.into_iter().map(row)).trimmed()
}
