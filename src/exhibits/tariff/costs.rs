//! The distribution of the claims' costs, from which to choose a cap and a family.

use crate::error::{Result, ensure};
use crate::exhibits::data::histogram;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, percent, typed_percent};
use crate::numerics::elementary::geometrically;
use crate::numerics::statistics::{mean, quantile, sorted, standard_deviation};
use crate::records::Role;
use crate::study::{Analysis, Outcome, Step, steps};
use crate::tariff::Policies;

const LEVELS: [f64; 7] = [0.25, 0.5, 0.75, 0.9, 0.95, 0.99, 0.999];

pub fn costs(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(analysis, Step::long("Drawing the costs"), || steps::policies(analysis), |policies| build(policies))
}

fn build(policies: &Policies) -> Result<Exhibit> {
    let costs = sorted(policies.claim_costs.iter().copied());
    ensure!(!costs.is_empty(), "The files give no claim's cost.");
    let total: f64 = costs.iter().sum();
    let share_above =
        |cap: f64| costs.iter().rev().take_while(|cost| **cost > cap).map(|cost| cost - cap).sum::<f64>() / total;
    let largest = costs[costs.len() - 1];
    let mut exhibit = Exhibit::default();
    exhibit.figure("Mean cost", Format::Amount.of(mean(&costs)), "restated, before any cap");
    exhibit.figure("Median", Format::Amount.of(quantile(&costs, 0.5)), "");
    exhibit.figure("Coefficient of variation", Format::Decimals(2).of(standard_deviation(&costs) / mean(&costs)), "");
    exhibit.figure("Largest", Format::Amount.of(largest), format!("{} of all cost", percent(largest / total)));
    let top = quantile(&costs, 0.99);
    exhibit.summary = format!(
        "A cap of {} would touch one claim in a hundred, and return {} of the cost as a load.",
        compact(top),
        percent(share_above(top))
    );
    exhibit.note(
        policies
            .sources
            .claims
            .is_none()
            .then_some("Without a file of claims, a row with several counts once, at their mean."),
    );
    let mut above = Chart::new(
        "Cost above a cap",
        Axis::log("Cap on a claim", Format::Amount),
        Axis::new("Share of all cost", Format::Percent),
    );
    above.trace(
        "",
        ColourRole::Nth(0),
        &geometrically(quantile(&costs, 0.05), largest, 120).collect::<Vec<_>>(),
        share_above,
    );
    policies
        .settings
        .cap
        .into_iter()
        .for_each(|cap| above.add("Your cap", ColourRole::Recommended, Mark::Vertical(cap)));
    let counted: Vec<(f64, f64)> = costs.iter().map(|cost| (*cost, 1.0)).collect();
    exhibit.charts = vec![histogram("Claims by cost", Role::Loss, Axis::new("Claims", Format::Count), &counted), above];
    let row = |level: f64| {
        let cost = quantile(&costs, level);
        [typed_percent(level).into(), Format::Amount.of(cost), Format::Percent.of(share_above(cost))]
    };
    exhibit.tables =
        vec![Table::new("Quantiles of the cost", ["Claims below", "Cost", "Share of all cost above"], LEVELS.map(row))];
    Ok(exhibit)
}
