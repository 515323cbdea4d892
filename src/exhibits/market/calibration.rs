//! The pooled burning cost with the calibrated exposure rates, and what it rests on.

use super::warned;
use crate::curves::Family;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::market::{Calibration, Influence, MarketFamily, PremiumShares};
use crate::notation::{compact, counted, percent, significant};
use crate::note::{Cure, Note};
use crate::numerics::Xy;
use crate::study::{Analysis, Outcome, Step, steps};

/// The chart of premium names so many of the largest cedants.
const MOST_NAMED: usize = 6;

/// A shift of c by this much moves the price of a usual layer by about a tenth.
const TELLING_SHIFT: f64 = 0.15;

const FAMILIES: [(MarketFamily, ColourRole); 2] = [
    (MarketFamily::SwissRe, ColourRole::Family(Family::SwissRe)),
    (MarketFamily::Mbbefd, ColourRole::Family(Family::Mbbefd)),
];

pub(super) fn by_retention(calibration: &Calibration, values: impl IntoIterator<Item = f64>) -> Vec<Xy> {
    calibration.pool.retentions.iter().copied().zip(values).map(Into::into).collect()
}

pub(super) fn chart(title: &str, y: Axis) -> Chart {
    Chart::new(title, Axis::new("Retention", Format::Amount), y)
}

pub fn calibration(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the market"),
        // The calibration is shown as soon as it is there, and the word on its cedants joins it later.
        || Ok((steps::calibration(analysis)?, steps::influences(analysis).ok())),
        |(calibration, influences)| {
            let pool = &calibration.pool;
            let fit = calibration.fit();
            let mut exhibit = headed(calibration);
            exhibit.notes.prepend(influences.iter().filter_map(|all| note_on_influence(calibration, all.first()?)));
            let step = compact(calibration.panel.settings.step);
            exhibit.summary = format!(
                "At a loss ratio of {}, {} gives the exposure rates nearest to the pooled burning cost, restated to \
                 {}.",
                percent(fit.loss_ratio),
                fit.spec,
                calibration.panel.market.pricing_year
            );
            let mut rates = chart(
                "Burning cost and exposure rates",
                Axis::log(format!("Rate for a layer of {step}"), Format::Percent),
            );
            let mut residuals = chart("Residuals", Axis::new("Burning cost less exposure rate", Format::Percent)).with(
                "",
                ColourRole::Faint,
                Mark::Horizontal(0.0),
            );
            rates.add(
                "Burning cost",
                ColourRole::Data,
                Mark::Line(by_retention(calibration, pool.burning_cost.iter().copied())),
            );
            for (family, colour) in FAMILIES {
                let rate = &calibration.best.of(family).exposure_rate;
                let mark = if family == calibration.settings.family { Mark::Line } else { Mark::Dashes };
                rates.add(family.to_string(), colour, mark(by_retention(calibration, rate.iter().copied())));
                residuals.add(
                    family.to_string(),
                    colour,
                    mark(by_retention(calibration, pool.burning_cost.iter().zip(rate).map(|(seen, rate)| seen - rate))),
                );
            }
            let entries = calibration.premium_shares().entries;
            let mut steps = by_retention(calibration, pool.burning_cost.iter().copied());
            steps.retain(|[retention, _]| entries.contains(retention));
            rates.add("A cedant enters", ColourRole::Up, Mark::Points(steps));
            exhibit.charts = vec![rates, residuals];
            exhibit.tables = vec![loss_ratios(calibration), retentions(calibration)];
            Ok(exhibit)
        },
    )
}

/// An exhibit headed by the calibrated curve, with its notes.
fn headed(calibration: &Calibration) -> Exhibit {
    let fit = calibration.fit();
    let pool = &calibration.pool;
    let mut exhibit = Exhibit::default();
    let (parameters, family) = match calibration.settings.family {
        MarketFamily::SwissRe => (format!("c = {:.2}", calibration.best.c), "of Swiss Re's family"),
        MarketFamily::Mbbefd => {
            (format!("b = {}, g = {}", significant(fit.curve.b(), 3), significant(fit.curve.g(), 3)), "an MBBEFD")
        }
    };
    exhibit.figure("Market curve", parameters, family);
    exhibit.figure(
        "Loss ratio",
        Format::Percent.of(fit.loss_ratio),
        if calibration.settings.estimate_loss_ratio { "estimated" } else { "assumed" },
    );
    exhibit.figure("Error", Format::Percent.of(fit.rmse), "root mean square");
    exhibit.figure(
        "Cedants",
        pool.cedants.iter().copied().max(),
        format!("of {}", calibration.panel.market.cedants.len()),
    );
    exhibit.figure(
        "Claims a year",
        Format::Decimals(1).of(pool.yearly_claims[0]),
        format!("above {}", compact(pool.retentions[0])),
    );
    exhibit.note(&calibration.notes);
    exhibit
}

/// Names the cedant that moves c most.
fn note_on_influence(calibration: &Calibration, most: &Influence) -> Option<Note> {
    let (c, (without, _)) = (calibration.best.c, most.without.as_ref()?);
    let text = format!("{} moves the curve most: without it, c goes from {c:.2} to {without:.2}.", most.name);
    Some(if (without - c).abs() > TELLING_SHIFT {
        Note::check(text).cured_by(Cure::SeeInfluence)
    } else {
        Note::done(text)
    })
}

fn loss_ratios(calibration: &Calibration) -> Table {
    let estimated = if calibration.settings.estimate_loss_ratio { 0 } else { calibration.others.len() };
    let mut pairs: Vec<_> = std::iter::once(&calibration.best).chain(&calibration.others).enumerate().collect();
    pairs.sort_by(|a, b| {
        (a.0 == estimated).cmp(&(b.0 == estimated)).then(a.1.one.loss_ratio.total_cmp(&b.1.one.loss_ratio))
    });
    let rows = pairs.into_iter().map(|(position, pair)| {
        let ratio = if position == estimated {
            format!("estimated: {} with c, {} with b and g", percent(pair.one.loss_ratio), percent(pair.two.loss_ratio))
        } else {
            percent(pair.one.loss_ratio)
        };
        [
            ratio.into(),
            Format::Decimals(2).of(pair.c),
            Format::Percent.of(pair.one.rmse),
            Format::Number.of(pair.two.curve.b()),
            Format::Number.of(pair.two.curve.g()),
            Format::Percent.of(pair.two.rmse),
        ]
    });
    Table::new("By loss ratio", ["Loss ratio", "c", "Error with c", "b", "g", "Error with b and g"], rows)
}

fn retentions(calibration: &Calibration) -> Table {
    let pool = &calibration.pool;
    let fit = calibration.fit();
    let rows = (0..pool.retentions.len()).map(|k| {
        [
            Format::Amount.of(pool.retentions[k]),
            Format::Percent.of(pool.burning_cost[k]),
            Format::Percent.of(fit.exposure_rate[k]),
            Cell::from(pool.cedants[k]),
            Format::Decimals(1).of(pool.yearly_claims[k]),
            Format::Amount.of(pool.premium[k]),
        ]
    });
    Table::new(
        "By retention",
        ["Retention", "Burning cost", "Exposure rate", "Cedants", "Claims a year", "Premium of all years"],
        rows,
    )
}

pub fn evidence(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Drawing the evidence"),
        || steps::calibration(analysis),
        |calibration| {
            let pool = &calibration.pool;
            let mut exhibit = warned(calibration);
            let last = pool.retentions.len() - 1;
            exhibit.summary = format!(
                "The pool grows from {} to {} as the retention passes their thresholds, while its claims thin out \
                 from {:.1} a year to {:.1}.",
                pool.cedants[0],
                counted(pool.cedants[last], "cedant"),
                pool.yearly_claims[0],
                pool.yearly_claims[last]
            );
            let shares = calibration.premium_shares();
            let line = |title: &str, y: Axis, values: Vec<f64>| {
                chart(title, y).with("", ColourRole::Nth(0), Mark::Line(by_retention(calibration, values)))
            };
            exhibit.charts = vec![
                line(
                    "Claims above the retention",
                    Axis::log("Claims a year", Format::Number),
                    pool.yearly_claims.clone(),
                )
                .with("", ColourRole::Faint, Mark::Horizontal(2.5)),
                line(
                    "Cedants admitted",
                    Axis::new("Cedants", Format::Count),
                    pool.cedants.iter().map(|count| *count as f64).collect(),
                ),
                premium_chart(calibration, &shares),
            ];
            exhibit.tables = vec![shares_table(&shares)];
            Ok(exhibit)
        },
    )
}

/// Stacks the cedants' premiums over each stretch between two entries.
fn premium_chart(calibration: &Calibration, shares: &PremiumShares) -> Chart {
    let mut chart = chart("Premium admitted, by cedant", Axis::new("Premium of all years", Format::Amount));
    let end = calibration.pool.retentions.last().map_or(0.0, |last| last + calibration.panel.settings.step);
    let mut heights = vec![0.0; shares.entries.len()];
    for (position, cedant) in shares.cedants.iter().enumerate() {
        let mut blocks = Vec::new();
        for (stretch, share) in cedant.shares.iter().enumerate().filter(|(_, share)| **share > 0.0) {
            let retentions = [shares.entries[stretch], shares.entries.get(stretch + 1).copied().unwrap_or(end)];
            blocks.push(Block::new(
                retentions,
                [heights[stretch], heights[stretch] + cedant.premium],
                format!("{}: {}", cedant.name, percent(*share)),
            ));
            heights[stretch] += cedant.premium;
        }
        match position < MOST_NAMED {
            true => chart.add(&cedant.name, ColourRole::Nth(position), Mark::Blocks(blocks)),
            false => chart.add("", ColourRole::Shade(if position % 2 == 0 { 30 } else { 70 }), Mark::Blocks(blocks)),
        }
    }
    chart
}

fn shares_table(shares: &PremiumShares) -> Table {
    let headers =
        ["Cedant".into()].into_iter().chain(shares.entries.iter().map(|entry| format!("From {}", compact(*entry))));
    let rows = shares.cedants.iter().map(|cedant| {
        let cells = cedant.shares.iter().map(|share| Format::Percent.of((*share > 0.0).then_some(*share)));
        [Cell::from(cedant.name.as_str())].into_iter().chain(cells).collect::<Vec<_>>()
    });
    Table::new("Share of premium", headers, rows)
}
