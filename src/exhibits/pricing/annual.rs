//! A layer's annual loss, and the steps from its mean to the technical premium.

use super::Focus;
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::waterfall::waterfall;
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{percent, typed_percent};
use crate::pricing::{Approach, Distribution, PricedLayer, Rating};
use crate::study::{Analysis, Outcome, Shared, Step, steps};

const RETURN_PERIODS: [f64; 9] = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0, 200.0, 500.0, 1000.0];

#[derive(PartialEq)]
struct Inputs {
    focus: Focus,
    simulated: Option<Shared<Distribution>>,
    level: f64,
    years: Option<usize>,
}

pub fn annual(analysis: &Analysis, layer: usize, only: Option<Approach>) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            focus: Focus::of(analysis, layer, only)?,
            simulated: steps::simulated_recoveries(analysis, layer, only)?,
            level: analysis.study.pricing.rules.loadings.level,
            years: analysis.study.pricing.simulated_years,
        })
    };
    worded(analysis, Step::quick("Drawing the annual loss"), inputs, build)
}

fn build(inputs: &Inputs) -> Result<Exhibit> {
    let Inputs { focus, simulated, level, years } = inputs;
    let layer = focus.layer();
    let mut exhibit = focus.exhibit();
    let price = &layer.rating().price;
    add_headline(&mut exhibit, focus, *level);
    let mut chart = Chart::new(
        "Exceedance curve",
        Axis::new("Recovery in a year", Format::Amount),
        Axis::log("Chance of more", Format::Percent),
    );
    let recovery = |rating: &Rating| rating.price.annual.map(|total| rating.model.treaty.recovery(total));
    let mut columns: Vec<(&str, Distribution)> =
        layer.ratings.iter().map(|(approach, rating)| (approach.label(), recovery(rating))).collect();
    let least = 1e-3_f64.min(price.attachment / 20.0).max(1e-9);
    for (approach, (name, distribution)) in layer.ratings.keys().zip(&columns) {
        chart.add(*name, ColourRole::Approach(*approach), Mark::Line(distribution.exceedance(least)));
    }
    if let (Some(simulated), Some(years)) = (simulated, years) {
        chart.add("Simulation", ColourRole::Data, Mark::Dashes(simulated.exceedance(least)));
        columns.push(("Simulation", Distribution::clone(simulated)));
        let error = simulated.standard_deviation() / (*years as f64).sqrt();
        exhibit.summary += &format!(
            " {} simulated years give a mean of {} ± {}.",
            Format::Count.text(*years as f64),
            Format::Amount.text(simulated.mean()),
            Format::Amount.text(error)
        );
    }
    exhibit.charts = vec![chart, to_premium(layer.rating())];

    exhibit.tables = vec![risk_measures(layer), return_periods(&columns)];
    Ok(exhibit)
}

fn add_headline(exhibit: &mut Exhibit, focus: &Focus, level: f64) {
    let layer = focus.layer();
    let price = &layer.rating().price;
    let at_level = typed_percent(level);
    exhibit.figures.push(focus.expected_loss());
    exhibit.figure("Standard deviation", Format::Estimate.or_word(price.standard_deviation, "Infinite"), "");
    exhibit.figure("Value at risk", Format::Estimate.of(price.value_at_risk), format!("at {at_level}"));
    exhibit.figure(
        "Pure premium",
        Format::Estimate.of(price.pure_premium),
        if price.income_factor() > 1.0 { "with reinstatement premiums to come" } else { "" },
    );
    exhibit.figures.push(focus.technical_premium());
    let treaty = &layer.rating().model.treaty;
    let exhaustion = percent(price.exhaustion);
    let through = match (treaty.annual.is_unlimited(), treaty.layer.is_unlimited()) {
        (false, _) => format!(", and uses up its annual limit in {exhaustion}"),
        (true, false) => format!(", and has a loss right through it in {exhaustion}"),
        (true, true) => String::new(),
    };
    exhibit.summary = format!("{} pays in {} of years{through}.", treaty.layer, percent(price.attachment));
}

fn risk_measures(layer: &PricedLayer) -> Table {
    let measures = layer.ratings.iter().map(|(approach, Rating { price, .. })| {
        let amounts = [price.expected_loss, price.standard_deviation, price.value_at_risk, price.tail_value_at_risk]
            .map(|amount| Format::Rounded.or_word(amount, "infinite"));
        let payback = layer.cover.rate_on_line(price.premium.technical).map(f64::recip);
        [
            &[approach.label().into()][..],
            &amounts,
            &[
                Format::Percent.of(price.attachment),
                Format::Percent.of(price.exhaustion),
                Format::Amount.of(price.premium.technical),
                Format::Decimals(1).of(payback),
            ],
        ]
        .concat()
    });
    Table::new(
        "Risk measures",
        [
            "Method",
            "Expected loss",
            "Deviation",
            "Value at risk",
            "Tail value at risk",
            "Chance of a loss",
            "Chance of exhaustion",
            "Technical premium",
            "Payback",
        ],
        measures,
    )
}

fn return_periods(columns: &[(&str, Distribution)]) -> Table {
    let periods = RETURN_PERIODS.map(|period| {
        std::iter::once(Format::Count.of(period))
            .chain(
                columns
                    .iter()
                    .map(|(_, distribution)| Format::Rounded.of(distribution.value_at_risk(1.0 - period.recip()))),
            )
            .collect::<Vec<Cell>>()
    });
    Table::new("Return periods", ["Years"].into_iter().chain(columns.iter().map(|(name, _)| *name)), periods)
}

fn to_premium(rating: &Rating) -> Chart {
    let price = &rating.price;
    let premium = price.premium;
    let clauses = if rating.model.treaty.clauses.change_the_income() { "Clauses" } else { "Reinstatements" };
    let changes = [
        ("Risk load", premium.risk_load),
        ("Discount", premium.discount),
        ("Expenses", premium.expenses),
        ("Brokerage", premium.brokerage),
        (clauses, premium.reinstatements),
    ];
    waterfall("From expected loss to premium", ("Expected loss", price.expected_loss), changes, "Technical premium")
}
