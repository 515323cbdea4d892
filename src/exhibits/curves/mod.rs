//! The exhibits of the Curves page.

mod account;
mod claims;
mod diagnostics;
mod fit_chart;
mod fit_tables;
mod fits;
mod grouped;
mod groups;
mod in_view;
mod influence;
mod library;
mod likelihood;
mod limit_fits;
mod limit_library;
mod listing;
mod quantiles;
mod ranking;
mod set;
mod sizes;
mod tail;
mod workspace;

pub(super) use account::AccountCurves;
pub use claims::{ClaimsInView, PointedClaim, Standing, claim_name};
pub use diagnostics::diagnostics;
pub use fit_tables::fit_tables;
pub use fits::fits;
pub use groups::groups;
pub use in_view::{CurvesInView, Pinned};
pub use library::{curve_table, library};
pub use limit_fits::{limit_diagnostics, limit_fits};
pub use limit_library::{factors_table, limit_library, round_limits, saved_as_table};
pub use listing::against_burning_cost;
pub use ranking::ranking;
pub(super) use set::bands_table;
pub use tail::{has_only_amounts, tail};
pub use workspace::workspace;

use super::{Axis, Chart, ColourRole, Exhibit, Format, Mark};
use crate::curves::STANDARD_CURVES;
use crate::exhibits::Cell;
use crate::fitting::{FitTest, Interval, SIGNIFICANCE};
use crate::notation::{counted, p_in_words};
use crate::note::Note;
use crate::numerics::elementary::{evenly, geometrically};
use crate::study::{CurveSettings, PricingCurve, SavedCurve};

/// The retentions at which tables show a curve.
pub const RETENTIONS: [f64; 7] = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75];
const RETENTION: &str = "Retention, as a share of the sum insured";

pub fn colour_of(choice: &PricingCurve) -> ColourRole {
    match choice {
        PricingCurve::Fit(family) => ColourRole::Family(*family),
        PricingCurve::LimitFit(family) => ColourRole::LimitFamily(*family),
        PricingCurve::Automatic | PricingCurve::Recommended | PricingCurve::BySize => ColourRole::Recommended,
        PricingCurve::Own | PricingCurve::Set | PricingCurve::Library(_) => ColourRole::Own,
    }
}

/// The colour of a curve by its place among the standard and the saved ones. The saved keep clear of the usual fits'.
fn colour_in_library(position: usize) -> ColourRole {
    /// These places of the palette are those of the families that are seldom drawn.
    const SPARE: [usize; 3] = [3, 4, 5];
    match position.checked_sub(STANDARD_CURVES.len()) {
        None => ColourRole::Standard(position),
        Some(saved) => ColourRole::Nth(SPARE[saved % SPARE.len()]),
    }
}

/// The standard, saved and own curves that are to be drawn, each with its colour.
fn overlays(named: &[SavedCurve], settings: &CurveSettings) -> Vec<(ColourRole, SavedCurve)> {
    let coloured = named.iter().enumerate().map(|(position, saved)| (colour_in_library(position), saved.clone()));
    let own =
        settings.show_own.then(|| (ColourRole::Own, SavedCurve::new(settings.own.to_string(), settings.own.clone())));
    coloured.filter(|(_, saved)| settings.overlays.contains(&saved.name)).chain(own).collect()
}

/// An empty chart of exposure curves, and where to draw them: densely near 0, where they are steepest.
pub(super) fn curve_chart(title: &str, logarithmic: bool) -> (Chart, Vec<f64>) {
    let positions = if logarithmic {
        geometrically(1e-4, 1.0, 241).collect()
    } else {
        evenly(0.0, 1.0, 241).map(|s| s.powi(3)).collect()
    };
    let x = Axis { logarithmic, ..Axis::new(RETENTION, Format::Percent) };
    (
        Chart { is_labelled: true, ..Chart::new(title, x, Axis::new("Share of loss retained", Format::Percent)) },
        positions,
    )
}

/// Draws a band at every other one of some positions.
fn add_band(
    chart: &mut Chart,
    name: &str,
    colour: ColourRole,
    positions: &[f64],
    at: impl Fn(f64) -> Option<Interval>,
) {
    let edges = positions.iter().step_by(2).filter_map(|x| at(*x).map(|band| [*x, band.lower, band.upper]));
    chart.add(name, colour, Mark::Band(edges.collect()));
}

/// Adds the verdict of a bootstrap test of fit, or keeps its place until there is one.
fn add_test(exhibit: &mut Exhibit, law: &str, test: Option<&FitTest>) {
    let label = format!("Does {law} fit?");
    let Some(FitTest { claims, anderson_darling: tails, kolmogorov: middle }) = test else {
        return exhibit.figure(label, Cell::Blank, "");
    };
    let verdict = if tails.p_value < SIGNIFICANCE { "Rejected" } else { "Not rejected" };
    exhibit.figure(label, verdict, format!("{}, on {}", p_in_words(tails.p_value), counted(*claims, "claim")));
    exhibit.note([Note::done(format!(
        "By the bootstrap, Anderson-Darling's A² of {:.2} has {}, and Kolmogorov's D of {:.3} has {}.",
        tails.value,
        p_in_words(tails.p_value),
        middle.value,
        p_in_words(middle.p_value)
    ))]);
}

/// Headers for a curve's values at [`RETENTIONS`], after others.
fn with_retentions(headers: &[&str]) -> Vec<String> {
    headers
        .iter()
        .map(ToString::to_string)
        .chain(RETENTIONS.map(|d| format!("G({})", Format::Percent.short(d))))
        .collect()
}
