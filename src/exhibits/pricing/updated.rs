//! Updated exposure: what the profile said, what the claims changed, and what more of them would.

use super::{Focus, price_table, range_cell, with_range};
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, counted, rough_percent, trimmed};
use crate::pricing::{Approach, ClaimModel, Explanation, Layer, PricedTower, Updated};
use crate::records::Business;
use crate::study::steps::{self, CountRange, OfLayer};
use crate::study::{Analysis, Outcome, Shared, Step};

const BEFORE: ColourRole = ColourRole::Approach(Approach::Exposure);
const AFTER: ColourRole = ColourRole::Approach(Approach::Updated);

#[derive(PartialEq)]
struct Inputs {
    explained: Shared<OfLayer<Vec<Explanation>>>,
    updated: Shared<Updated>,
    counts: Shared<Vec<CountRange>>,
}

pub fn updated(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    let inputs = || {
        Ok(Inputs {
            explained: steps::explanations(analysis, layer)?,
            updated: steps::updated_exposure(analysis)?,
            counts: steps::updated_counts(analysis)?,
        })
    };
    worded(analysis, Step::quick("Drawing the update"), inputs, |inputs| Ok(build(inputs)))
}

fn build(Inputs { explained, updated, counts }: &Inputs) -> Exhibit {
    let OfLayer { focus, found: explanations } = &**explained;
    let basis = &focus.methods.basis;
    let layer = focus.layer();
    let mut exhibit = focus.exhibit();
    let explanation = explanations[focus.index];
    exhibit.figures.push(focus.expected_loss());
    exhibit.figure("Profile alone", Format::Estimate.of(explanation.profile_alone), starting_curve(updated));
    exhibit.figure(
        "Claims listed",
        updated.listing.claims.len(),
        format!("{} were expected", trimmed(updated.claims_expected_before(), 2)),
    );
    exhibit.figure("Decided by the claims", explanation.share_decided.map(rough_percent), "the rest by the profile");
    exhibit.figures.push(focus.technical_premium());
    exhibit.summary = sentence(focus, updated, explanation.profile_alone);
    if let Some((with_loss, with_clean_year)) = explanation.with_total_loss.zip(explanation.with_clean_year) {
        exhibit.summary += &format!(
            " One more total loss to the layer would make it {}, and one more clean year {}.",
            compact(with_loss),
            compact(with_clean_year)
        );
    }
    exhibit.charts = vec![
        counts_chart(updated, counts, basis.updated_volume(), layer.cover.layer),
        evidence_chart(layer.cover.layer, layer.rating().price.expected_loss, &explanation),
    ];
    exhibit.tables = vec![layers_table(&focus.tower, explanations), unknowns_table(updated), price_table(&focus.tower)];
    exhibit
}

pub(super) fn starting_curve(updated: &Updated) -> &str {
    updated.curve.as_ref().map_or("the profile's own curves", |curve| &curve.name)
}

/// The price of the layer in view, as an underwriter would defend it. `alone` is the profile's own figure.
pub(super) fn sentence(focus: &Focus, updated: &Updated, alone: f64) -> String {
    let layer = focus.layer();
    let listing = &updated.listing;
    let seen = if listing.claims.is_empty() { "no claim".into() } else { counted(listing.claims.len(), "claim") };
    // Beside exposure rating as the user has set it, a different figure needs its reason.
    let differs =
        layer.expected_loss(Approach::Exposure).is_some_and(|exposure| (exposure - alone).abs() > 0.02 * alone);
    let spread = match updated.business() {
        Business::Property => " with its bands spread",
        Business::Liability => "",
    };
    let basis = if differs { format!(", on {}{spread}", starting_curve(updated)) } else { String::new() };
    format!(
        "{}: The profile alone says {}{basis}. After {seen} above {}, where it expected {}, we say {}.",
        layer.cover.layer,
        compact(alone),
        listing.threshold_text(),
        trimmed(updated.claims_expected_before(), 2),
        with_range(&layer.ratings[&Approach::Updated])
    )
}

fn counts_chart(updated: &Updated, counts: &[CountRange], volume: f64, layer: Layer) -> Chart {
    let mut chart = Chart::new(
        "Claims a year above each amount",
        Axis::log("Amount, restated", Format::Amount),
        Axis::log("Claims a year", Format::Number),
    );
    // Where only the last few risks are left, the counts plunge and would squash the rest.
    let counts = &counts[..counts.partition_point(|count| count.mean > 1e-3 * counts[0].mean)];
    let amounts: Vec<f64> = counts.iter().map(|count| count.amount).collect();
    chart.trace("Profile alone", BEFORE, &amounts, |amount| volume * updated.profile_alone.count_above(amount));
    let edges = |count: &CountRange| [count.amount, volume * count.range.lower, volume * count.range.upper];
    chart.add("Updated", AFTER, Mark::Band(counts.iter().map(edges).collect()));
    chart.trace("Updated", AFTER, &amounts, |amount| volume * updated.count_above(amount));
    let listing = &updated.listing;
    let smaller = amounts.iter().copied().filter(|amount| *amount < listing.threshold);
    let sizes = listing.claims.iter().map(|claim| claim.amount).chain(smaller);
    let observed = sizes.map(|size| [size, volume * listing.observed_count(size.next_down())]);
    chart.add("Observed", ColourRole::Data, Mark::Points(observed.collect()));
    let drawn = amounts.first().copied().unwrap_or(0.0)..=updated.grid_end();
    for edge in [layer.retention, layer.exhaustion()].into_iter().filter(|edge| drawn.contains(edge)) {
        chart.add("", ColourRole::Faint, Mark::Vertical(edge));
    }
    chart
}

fn evidence_chart(layer: Layer, price: f64, explanation: &Explanation) -> Chart {
    let cases = [
        ("One more clean year", explanation.with_clean_year, ColourRole::Down),
        ("One more total loss", explanation.with_total_loss, ColourRole::Up),
        ("Updated", Some(price), AFTER),
        ("Profile alone", Some(explanation.profile_alone), BEFORE),
    ];
    let bars = cases.iter().zip(0..).filter_map(|(&(name, loss, colour), position)| {
        let bar = Block::row(f64::from(position), 0.0, loss?, format!("{name}: {}", Format::Amount.text(loss?)));
        Some(Block { colour: Some(colour), caption: compact(loss?), ..bar })
    });
    Chart::new(
        format!("What claims do to {layer}"),
        Axis::new("Expected loss", Format::Amount),
        Axis::named("", cases.map(|(name, ..)| name)),
    )
    .with("", ColourRole::Data, Mark::Blocks(bars.collect()))
}

fn layers_table(tower: &PricedTower, explanations: &[Explanation]) -> Table {
    let rows = tower.layers.iter().zip(explanations).map(|(layer, explanation)| {
        [
            layer.cover.layer.to_string().into(),
            Format::Amount.of(explanation.profile_alone),
            Format::Amount.of(layer.rating().price.expected_loss),
            range_cell(layer.rating().loss_range()),
            Format::Percent.of(explanation.share_decided),
            Format::Amount.of(explanation.with_total_loss),
            Format::Amount.of(explanation.with_clean_year),
        ]
    });
    let headers = [
        "Layer",
        "Profile alone",
        "Updated",
        "Range",
        "Decided by the claims",
        "One more total loss",
        "One more clean year",
    ];
    Table::new("Layer by layer", headers, rows)
}

fn unknowns_table(updated: &Updated) -> Table {
    let before = updated.unknowns_before();
    let after = updated.unknowns_after();
    let level = ("Level", before.level, after.level, "Multiplies the loss ratio");
    let tilt = ("Tilt", before.tilt, after.tilt, "Above 1, large claims thin out faster than the curve says");
    let rows = match updated.business() {
        Business::Property => vec![
            level,
            ("Swiss Re c", before.c, after.c, "Of a risk of the typical size; higher is lighter"),
            ("Rise of c", before.rise, after.rise, "For each unit of the logarithm of the sum insured"),
            tilt,
        ],
        Business::Liability => vec![
            level,
            ("Large claims", before.large_claims, after.large_claims, "Multiplies the curve's number of listed claims"),
            tilt,
        ],
    };
    let row = |(name, before, after, meaning): (&str, f64, f64, &str)| {
        [name.into(), Format::Decimals(2).of(before), Format::Decimals(2).of(after), meaning.into()]
    };
    Table::new("Before and after", ["Unknown", "Before", "After", "Meaning"], rows.into_iter().map(row))
}
