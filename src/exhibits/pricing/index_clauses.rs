//! What each index clause takes off a layer's price, and when the layer pays.

use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, rough_percent, typed_percent};
use crate::note::Note;
use crate::pricing::{ClausePrices, IndexClause, Loadings, PricedLayer};
use crate::records::Business;
use crate::study::steps::{self, OfLayer};
use crate::study::{Analysis, Outcome, Step};

pub fn index_clauses(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::clause_prices(analysis, layer)?, analysis.study.pricing.rules.loadings));
    worded(analysis, Step::quick("Drawing the index clauses"), inputs, |(prices, loadings)| Ok(build(prices, loadings)))
}

fn clause(layer: &PricedLayer) -> IndexClause {
    layer.cover.terms.per_claim.index_clause
}

fn loss(layer: &PricedLayer) -> f64 {
    layer.rating().price.expected_loss
}

fn build(OfLayer { focus, found }: &OfLayer<ClausePrices>, loadings: &Loadings) -> Exhibit {
    let ClausePrices { layers: ref all, unindexed, own } = *found;
    let layer = focus.layer();
    let terms = &layer.cover.terms.per_claim;
    let cover = layer.cover.per_claim();
    let mut exhibit = focus.exhibit();
    exhibit.figures.push(focus.expected_loss());
    exhibit.figure(
        "Effect of the clause",
        Format::Change.of(own / unindexed - 1.0),
        terms.index_clause.to_string().to_lowercase(),
    );
    exhibit.figure(
        "Indexed retention",
        Format::Estimate.of(cover.indexation * cover.layer.retention),
        format!("claims grow by {}", rough_percent(cover.growth - 1.0)),
    );
    exhibit.figure(
        "Discount",
        Format::Decimals(3).of(layer.rating().price.discount),
        format!("{} from the ground up", Format::Decimals(3).text(loadings.discount(&terms.payment_pattern))),
    );
    exhibit.summary = format!(
        "{} With inflation of {} a year, {} costs {}, and would cost {} without a clause.",
        terms.index_clause.rule_in_words(),
        typed_percent(terms.future_inflation),
        cover.layer,
        compact(own),
        compact(unindexed)
    );

    exhibit.note(
        (focus.methods.basis.business() == Business::Liability && cover.growth > 1.0).then(|| {
            Note::done("Future inflation grows each claim whole, as if the policies' own limits rose with it.")
        }),
    );
    exhibit.charts = vec![clauses_chart(all, terms.index_clause), payments_chart(layer)];
    let row = |other: &PricedLayer| {
        [
            clause(other).to_string().into(),
            Format::Decimals(3).of(other.cover.per_claim().indexation),
            Format::Amount.of(loss(other)),
            Format::Change.of(loss(other) / unindexed - 1.0),
            clause(other).rule_in_words().into(),
        ]
    };
    exhibit.tables = vec![
        Table::new("Index clauses", ["Index clause", "Factor", "Expected loss", "Effect", "Rule"], all.iter().map(row)),
        payments_table(layer),
    ];
    exhibit
}

fn clauses_chart(all: &[PricedLayer], own: IndexClause) -> Chart {
    let bar = |(layer, position): (&PricedLayer, u8)| Block {
        colour: (clause(layer) == own).then_some(ColourRole::Approach(layer.selected)),
        caption: compact(loss(layer)),
        ..Block::row(f64::from(position), 0.0, loss(layer), clause(layer).rule_in_words())
    };
    Chart::new(
        "Under each clause",
        Axis::new("Expected loss", Format::Amount),
        Axis::named("", all.iter().rev().map(|layer| clause(layer).rule)),
    )
    .with("", ColourRole::Faint, Mark::Blocks(all.iter().rev().zip(0..).map(bar).collect()))
}

fn payments_chart(layer: &PricedLayer) -> Chart {
    let line = |paid: &[f64]| {
        Mark::Line(
            [0.0].iter().chain(paid).zip(0..).map(|(share, year): (&f64, u8)| [f64::from(year), *share]).collect(),
        )
    };
    Chart::new("The reinsurer pays last", Axis::new("Years", Format::Plain), Axis::new("Share paid", Format::Percent))
        .with("From the ground up", ColourRole::Data, line(&layer.cover.terms.per_claim.payment_pattern))
        .with(layer.cover.layer.to_string(), ColourRole::Approach(layer.selected), line(&layer.rating().model.paid))
}

fn payments_table(layer: &PricedLayer) -> Table {
    let own = &layer.rating().model.paid;
    let row = |(year, share): (usize, &f64)| {
        [(year + 1).into(), Format::Percent.of(*share), Format::Percent.of(own.get(year).copied())]
    };
    Table::new(
        "Payments",
        ["Year", "From the ground up", "The layer"],
        layer.cover.terms.per_claim.payment_pattern.iter().enumerate().map(row),
    )
}
