//! The exhibits of the Curves page.

mod account;
mod classes;
mod diagnostics;
mod fits;
mod library;
mod limit_fits;
mod limit_library;
mod listing;
mod ranking;
mod sizes;

pub(super) use account::AccountCurves;
pub use classes::classes;
pub use diagnostics::{diagnostics, parameters};
pub use fits::{fit_tables, fits};
pub use library::{curve_table, library};
pub use limit_fits::{limit_diagnostics, limit_fits};
pub use limit_library::{factors_table, limit_library, round_limits, saved_as_table};
pub use listing::against_burning_cost;
pub use ranking::ranking;
pub use sizes::sizes;

use super::{Axis, Chart, ColourRole, Format};
use crate::curves::ExposureCurve;
use crate::exhibits::Cell;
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

/// The standard, saved and own curves that are to be drawn, each with its colour.
fn overlays(named: &[SavedCurve], settings: &CurveSettings) -> Vec<(ColourRole, SavedCurve)> {
    let coloured = named.iter().enumerate().map(|(position, saved)| (ColourRole::Nth(position), saved.clone()));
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
    (
        Chart::new(
            title,
            Axis { logarithmic, ..Axis::new(RETENTION, Format::Percent) },
            Axis::new("Share of loss retained", Format::Percent),
        ),
        positions,
    )
}

/// Headers for a curve's values at [`RETENTIONS`], after others.
fn with_retentions(headers: &[&str]) -> Vec<String> {
    headers
        .iter()
        .map(ToString::to_string)
        .chain(RETENTIONS.map(|d| format!("G({})", Format::Percent.short(d))))
        .collect()
}

/// A curve's values at [`RETENTIONS`].
fn shares(curve: &dyn ExposureCurve) -> [Cell; 7] {
    RETENTIONS.map(|d| Format::Percent.of(curve.retained_share(d)))
}
