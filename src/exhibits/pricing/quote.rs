//! A quote against each method.

use super::{Focus, range_cell};
use crate::choice::Choice;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, percent, rough_percent};
use crate::pricing::QuoteCheck;
use crate::records::Business;
use crate::study::{Analysis, Outcome, Step, steps};

pub fn quote(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || Ok((Focus::of(analysis, layer, None)?, steps::quote_check(analysis, layer)?));
    worded(analysis, Step::quick("Drawing the quote"), inputs, |(focus, check)| build(focus, Option::as_ref(check)))
}

fn build(focus: &Focus, check: Option<&QuoteCheck>) -> Result<Exhibit> {
    let layer = focus.layer();
    let Some(check) = check else {
        return Ok(Exhibit {
            summary: format!(
                "Type the quote for {} at the left: a rate, a rate on line or a premium.",
                layer.cover.layer
            ),
            notes: layer.notes.iter().filter(|note| note.is_about_a_quote()).collect(),
            ..focus.headed()
        });
    };
    let mut exhibit = focus.exhibit();

    add_figures(&mut exhibit, focus, check);
    exhibit.summary.clone_from(&check.verdict);
    exhibit.charts.push(quote_chart(check));
    exhibit.tables.push(methods_table(focus, check));
    Ok(exhibit)
}

fn add_figures(exhibit: &mut Exhibit, focus: &Focus, check: &QuoteCheck) {
    let layer = focus.layer();
    exhibit.figure(
        format!("Quote, {}", layer.cover.layer),
        Format::Amount.of(check.standing.premium),
        super::on_line(&layer.cover, check.standing.premium).unwrap_or_default(),
    );
    exhibit.figure(
        "Expected loss ratio",
        Format::Percent.of(check.standing.loss_ratio),
        format!("margin {}", percent(check.standing.margin)),
    );
    exhibit.figure("Chance it suffices", check.standing.chance_of_adequacy.map(rough_percent), "for the expected loss");
    exhibit.figure("Chance of a deficit", rough_percent(check.chance_of_loss), "at this quote");
    if focus.methods.basis.business() == Business::Property {
        exhibit.figure(
            "Implied c",
            Format::Decimals(2).of(check.implied_c),
            match (check.implied_c, &focus.methods.basis.exposure) {
                (Some(_), _) => "Swiss Re curve",
                (_, Some(_)) => "no c from 0 to 10 gives it",
                _ => "needs a risk profile",
            },
        );
    }
    exhibit.figure(
        "Implied α",
        Format::Decimals(2).of(check.implied_alpha.map(|pareto| pareto.alpha)),
        check
            .implied_alpha
            .map_or("no Pareto gives it".into(), |pareto| format!("Pareto above {}", compact(pareto.above))),
    );
}

fn quote_chart(check: &QuoteCheck) -> Chart {
    let mut chart = Chart::new(
        "The quote against each method's technical premium".to_owned()
            + if check.benchmarks.iter().any(|benchmark| benchmark.range.is_some()) { " and its range" } else { "" },
        Axis::new("Premium", Format::Amount),
        Axis::named("", check.benchmarks.iter().rev().map(|benchmark| benchmark.approach)),
    );
    for (benchmark, position) in check.benchmarks.iter().rev().zip((0..).map(f64::from)) {
        let colour = ColourRole::Approach(benchmark.approach);
        chart.add(
            "",
            colour,
            Mark::Band(
                benchmark
                    .range
                    .iter()
                    .flat_map(|range| [range.lower, range.upper])
                    .map(|end| [end, position - 0.22, position + 0.22])
                    .collect(),
            ),
        );
        chart.add(
            "",
            colour,
            Mark::Blocks(vec![Block {
                caption: compact(benchmark.technical),
                ..Block::row(
                    position,
                    benchmark.technical,
                    benchmark.technical,
                    format!("{}: {}", benchmark.approach, Format::Amount.text(benchmark.technical)),
                )
            }]),
        );
    }
    // Alone, two ticks at the chart's edges would not show how large their gap is.
    if check.benchmarks.len() == 1 {
        chart.add("", ColourRole::Faint, Mark::Vertical(0.0));
    }
    chart.with("Quote", ColourRole::Data, Mark::Vertical(check.standing.premium))
}

fn methods_table(focus: &Focus, check: &QuoteCheck) -> Table {
    let layer = focus.layer();
    let rows = check.benchmarks.iter().map(|benchmark| {
        let position = benchmark.range.map(|range| {
            if check.standing.premium < range.lower {
                "below"
            } else if check.standing.premium > range.upper {
                "above"
            } else {
                "within"
            }
        });
        [
            benchmark.approach.label().into(),
            Format::Amount.of(benchmark.technical),
            Format::Percent.of(focus.tower.rate(benchmark.technical / layer.cover.terms.share)),
            Format::Percent.of(layer.cover.rate_on_line(benchmark.technical)),
            range_cell(benchmark.range),
            position.into(),
            Format::Percent.of(check.standing.premium / benchmark.technical),
            Format::Percent.of(benchmark.loss_ratio),
        ]
    });
    Table::new(
        "Methods",
        [
            "Method",
            "Technical premium",
            if layer.cover.terms.share == 1.0 { "Technical rate" } else { "Technical rate, for 100%" },
            "Rate on line",
            "Range",
            "Quote is",
            "Quote over technical",
            "Loss ratio",
        ],
        rows,
    )
    .trimmed()
}
