//! The standard and saved curves, side by side.

use super::set::curve_set;
use super::{CurvesInView, RETENTIONS, colour_in_library, curve_chart, with_retentions};
use crate::curves::{CurveSpec, ExposureCurve, nearest_swiss_re};
use crate::error::Result;
use crate::exhibits::{Cell, ColourRole, Exhibit, Format, Table, worded};
use crate::notation::percent;
use crate::numerics::elementary::{evenly, geometrically, round_significant};
use crate::records::Business;
use crate::study::steps::{self, NearestCurve};
use crate::study::{Analysis, Outcome, SavedCurve, Shared, Step};

#[derive(PartialEq)]
struct Inputs {
    named: Vec<SavedCurve>,
    own: CurveSpec,
    nearest: Shared<Vec<NearestCurve>>,
    logarithmic: bool,
}

pub fn library(analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
    if let Some(set) = &in_view.set {
        return curve_set(analysis, set, in_view);
    }
    let study = analysis.study;
    let inputs = || {
        Ok(Inputs {
            named: study.curves_for(Business::Property),
            own: study.curves.own.clone(),
            nearest: steps::nearest_curves(analysis)?,
            logarithmic: study.curves.logarithmic,
        })
    };
    worded(analysis, Step::quick("Drawing the library"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { named, own, nearest, logarithmic } = inputs;
    let mut exhibit = Exhibit::default();
    let mut rows = Vec::new();
    let (mut chart, positions) = curve_chart("Curve library", *logarithmic);
    let saved = named
        .iter()
        .enumerate()
        .map(|(position, saved)| (saved.name.as_str(), colour_in_library(position), &*saved.curve));
    for (name, colour, spec) in saved.chain([("My curve", ColourRole::Own, own)]) {
        let curve = match spec.build() {
            Ok(curve) => curve,
            Err(error) => {
                exhibit.note([format!("{name}: {error}")]);
                continue;
            }
        };
        let reach = curve.reach().max(1.0);
        chart
            .trace(name, colour, &positions.iter().map(|d| d * reach).collect::<Vec<_>>(), |d| curve.retained_share(d));
        let mut described = spec.to_string();
        if let Some(NearestCurve { nearest, gap, .. }) = nearest.iter().find(|matched| *matched.table == *spec) {
            described += &format!("; within {} of {nearest}", percent(*gap));
        }
        if colour == ColourRole::Own {
            exhibit.figure("My curve", described.as_str(), "set by the sliders");
            exhibit.figure("Mean destruction rate", Format::Percent.of(curve.mean()), "");
            exhibit.figure("Total losses", Format::Percent.of(curve.total_loss_probability()), "of all claims");
        }
        rows.push(
            [
                &[name.into(), Cell::from(described), Format::Decimals(2).of(nearest_swiss_re(&*curve))][..],
                &RETENTIONS.map(|d| Format::Percent.of(curve.retained_share(d))),
            ]
            .concat(),
        );
    }
    exhibit.summary = "The nearer a curve lies to the diagonal, the more of its losses are large. Y1 suits personal \
                       lines, Y2 small commercial risks, Y3 larger commercial ones and Y4 industry."
        .into();
    exhibit.charts.push(chart);
    exhibit.tables.push(Table::new("Curves", with_retentions(&["Name", "Curve", "Nearest c"]), rows));
    Ok(exhibit)
}

/// A curve at some retentions.
pub fn curve_table(curve: &dyn ExposureCurve, at: &[f64]) -> Table {
    Table::new(
        "Curve",
        ["Retention", "Retained share", "Survival"],
        at.iter().map(|&d| [d, curve.retained_share(d), curve.survival(d)].map(|share| Format::Percent.of(share))),
    )
}

/// A curve as a table that can be read back: dense near 0, then at each per cent.
pub(super) fn tabulated(curve: &dyn ExposureCurve) -> Table {
    let small = geometrically(1e-5, 0.1, 81).map(|d| round_significant(d, 2));
    let at: Vec<f64> = [0.0]
        .into_iter()
        .chain(small)
        .chain(evenly(0.11, 1.0, 90).map(|d| round_significant(d, 3)))
        .map(|d| d * curve.reach())
        .collect();
    curve_table(curve, &at)
}
