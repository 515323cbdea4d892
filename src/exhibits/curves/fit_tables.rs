//! The fits as tables.

use crate::curves::{ExposureCurve, nearest_swiss_re};
use crate::exhibits::{Cell, Format, Table};
use crate::fitting::{Fit, Interval, Sample, diagnostics};
use crate::notation::{counted, percent, significant, symbol, typed_percent};
use crate::numerics::newton::Ending;

/// The fits with their parameters, and their curves at some retentions.
pub fn fit_tables(sample: &Sample, fits: &[&Fit], at: &[f64]) -> Vec<Table> {
    let summary = fits.iter().map(|fit| {
        let described = fit.parameters.iter().map(|parameter| {
            let error = parameter.standard_error.map_or(String::new(), |error| format!(" ± {}", significant(error, 2)));
            format!("{} = {}{error}", symbol(parameter.name), significant(parameter.value, 4))
        });
        let (seen, expected) = diagnostics::total_losses(sample, &fit.estimate);
        let ending = match fit.estimate.ending {
            Ending::Converged => None,
            Ending::Boundary => Some("At the family's edge"),
            Ending::Stalled => Some("Did not converge"),
        };
        [
            fit.name().into(),
            described.collect::<Vec<_>>().join(",  ").into(),
            Format::Decimals(2).of(nearest_swiss_re(&*fit.estimate.curve)),
            Cell::from(fit.estimate.claims_fitted),
            Format::Decimals(2).of(fit.estimate.log_likelihood()),
            Format::Decimals(1).of(diagnostics::aic(sample, &fit.estimate)),
            format!("{seen} seen, {expected:.1} fitted").into(),
            ending.into(),
        ]
    });
    let level = fits
        .iter()
        .find_map(|fit| fit.uncertainty.as_ref())
        .map_or("Confidence band".into(), |uncertainty| format!("{} band", typed_percent(uncertainty.level)));
    let headers = ["Retention".into(), "Empirical".into()]
        .into_iter()
        .chain(fits.iter().flat_map(|fit| [fit.estimate.family.to_string(), level.clone()]));
    let range = |band: Interval| format!("{} to {}", percent(band.lower), percent(band.upper));
    let values = at.iter().map(|&d| {
        let fitted = fits
            .iter()
            .flat_map(|fit| [Format::Percent.of(fit.estimate.curve.retained_share(d)), fit.band(d).map(range).into()]);
        [Format::Percent.of(d), Format::Percent.of(sample.empirical.retained_share(d))]
            .into_iter()
            .chain(fitted)
            .collect::<Vec<_>>()
    });
    let is_of_tails = fits.iter().any(|fit| fit.estimate.threshold > 0.0);
    let parameters = if is_of_tails { "Parameters of the tail ± error" } else { "Parameters ± standard error" };
    let tables = [
        Table::new(
            counted(fits.len(), "fit"),
            ["Curve", parameters, "Nearest c", "Claims", "Log-likelihood", "AIC", "Total losses", "Warning"],
            summary,
        ),
        Table::new("Share of loss retained", headers, values),
    ];
    tables.into_iter().filter(|table| table.rows > 0).map(Table::trimmed).collect()
}
