//! The index against the large claims, by currency.

use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table};
use crate::market::ClaimsTrend;
use crate::notation::percent;

fn name(trend: &ClaimsTrend) -> &str {
    trend.currency.as_deref().unwrap_or("All")
}

/// A chart, a table, and a warning for each trend that restating leaves.
pub(super) fn add_index_check(exhibit: &mut Exhibit, trends: &[ClaimsTrend]) {
    let mut chart = Chart::new(
        "The index against large claims",
        Axis::new("Year", Format::Plain),
        Axis::new("Mean restated claim", Format::Amount),
    );
    // Several currencies are drawn in place of their whole.
    for (position, trend) in trends.iter().skip(usize::from(trends.len() > 1)).enumerate() {
        let colour = ColourRole::Nth(position);
        chart.add(name(trend), colour, Mark::Points(trend.means.clone()));
        let fitted = trend.means.iter().filter_map(|[year, _]| Some([*year, trend.line?.at(*year).exp()]));
        chart.add("", colour, Mark::Dashes(fitted.collect()));
    }
    exhibit.charts.push(chart);
    let row = |trend: &ClaimsTrend| {
        let verdict = if trend.is_beyond_chance() { "beyond chance" } else { "within chance" };
        [name(trend).into(), trend.claims.into(), Format::Change.of(trend.yearly_change()), verdict.into()]
    };
    exhibit.tables.push(Table::new(
        "Index check",
        ["Currency", "Claims", "Trend a year", "Verdict"],
        trends.iter().map(row),
    ));
    exhibit.notes.prepend(trends.iter().filter(|trend| trend.is_beyond_chance()).filter_map(|trend| {
        Some(format!(
            "After restating, the mean large claim{} still moves by {} a year. The index may not suit these claims.",
            trend.currency.as_ref().map_or(String::new(), |code| format!(" in {code}")),
            percent(trend.yearly_change()?)
        ))
    }));
}
