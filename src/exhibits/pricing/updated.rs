//! Updated exposure: what the profile said, what the claims changed, and what more of them would.

use super::{Focus, price_table, range_cell, with_range};
use crate::exhibits::waterfall::waterfall;
use crate::exhibits::{Axis, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, counted, listed, rough_percent, trimmed};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Approach, ClaimModel, ClassLevel, Explanation, Layer, PriceSteps, PricedTower, Updated};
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
    exhibit.figure("Profile alone", Format::Estimate.of(explanation.steps.profile_alone), starting_curve(updated));
    if let Some(house) = updated.house_use() {
        let by_book = explanation.steps.profile_alone + explanation.steps.book;
        exhibit.figure("By the house curve", Format::Estimate.of(by_book), counted(house.accounts, "similar account"));
    }
    exhibit.figure(
        "Claims listed",
        updated.listing.claims.len(),
        format!("{} were expected", trimmed(updated.claims_foretold(), 2)),
    );
    let rest = if updated.house_use().is_some() { "the rest by the book" } else { "the rest by the profile" };
    exhibit.figure("Decided by the claims", explanation.share_decided.map(rough_percent), rest);
    exhibit.figures.extend(updated.house_use().is_none().then(|| focus.technical_premium()));
    exhibit.summary = sentence(focus, updated, explanation.steps);
    if let Some((with_loss, with_clean_year)) = explanation.with_total_loss.zip(explanation.with_clean_year) {
        exhibit.summary += &format!(
            " One more total loss to the layer would make it {}, and one more clean year {}.",
            compact(with_loss),
            compact(with_clean_year)
        );
    }
    exhibit.charts = vec![
        counts_chart(updated, counts, basis.updated_volume(), layer.cover.layer),
        steps_chart(layer.cover.layer, explanation.steps),
    ];
    exhibit.tables = vec![layers_table(&focus.tower, explanations), unknowns_table(updated), price_table(&focus.tower)];
    exhibit.tables.extend(classes_table(&updated.classes));
    exhibit
}

pub(super) fn starting_curve(updated: &Updated) -> &str {
    updated.curve.as_ref().map_or("the profile's own curves", |curve| &curve.name)
}

/// The price of the layer in view, as an underwriter would defend it.
pub(super) fn sentence(focus: &Focus, updated: &Updated, steps: PriceSteps) -> String {
    let alone = steps.profile_alone;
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
    let price = with_range(&layer.ratings[&Approach::Updated]);
    if let Some(house) = updated.house_use() {
        return format!(
            "{}: The profile says {}{basis}, our {} {}, and with its own claims {price}. It has {seen} above {}, where \
             the house curve expected {}.",
            layer.cover.layer,
            compact(alone),
            counted(house.accounts, "similar account"),
            compact(alone + steps.book),
            listing.threshold_text(),
            trimmed(updated.claims_foretold(), 2)
        );
    }
    format!(
        "{}: The profile alone says {}{basis}. After {seen} above {}, where it expected {}, we say {}.{}",
        layer.cover.layer,
        compact(alone),
        listing.threshold_text(),
        trimmed(updated.claims_expected_before(), 2),
        price,
        in_words(steps, !listing.claims.is_empty())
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

fn steps_chart(layer: Layer, steps: PriceSteps) -> Chart {
    let changes = [
        ("Our book", steps.book),
        ("Number of claims", steps.number),
        ("Their sizes", steps.sizes),
        ("Their classes", steps.classes),
    ];
    waterfall(
        &format!("From the profile to our price of {layer}"),
        ("Profile alone", steps.profile_alone),
        changes,
        "Updated",
    )
}

/// "Their number adds 50k, and their sizes take off 400k."
fn in_words(steps: PriceSteps, has_claims: bool) -> String {
    let subjects = if has_claims {
        ["Their number", "their sizes", "their classes"]
    } else {
        ["That", "a lighter curve", "the classes"]
    };
    let parts = [(steps.number, "s"), (steps.sizes, if has_claims { "" } else { "s" }), (steps.classes, "")];
    let part = |(subject, (change, ending)): (&str, (f64, &str))| {
        let verb = if change < 0.0 { format!("take{ending} off") } else { format!("add{ending}") };
        format!("{subject} {verb} {}", compact(round_significant(change.abs(), 3)))
    };
    let shown = if steps.classes == 0.0 { 2 } else { 3 };
    if steps.profile_alone > 0.0 {
        format!(" {}.", listed(subjects.into_iter().zip(parts).take(shown).map(part)))
    } else {
        String::new()
    }
}

fn classes_table(classes: &[ClassLevel]) -> Option<Table> {
    let row = |class: &ClassLevel| {
        [
            class.name.as_str().into(),
            Format::Decimals(1).of(class.seen),
            Format::Decimals(1).of(class.expected),
            Format::Decimals(2).of(class.level),
        ]
    };
    let rows = classes.iter().filter(|class| class.expected > 0.0).map(row);
    (!classes.is_empty())
        .then(|| Table::new("Classes", ["Class", "Claims listed", "Its share by the profile", "Level"], rows))
}

fn layers_table(tower: &PricedTower, explanations: &[Explanation]) -> Table {
    let rows = tower.layers.iter().zip(explanations).map(|(layer, explanation)| {
        [
            layer.cover.layer.to_string().into(),
            Format::Amount.of(explanation.steps.profile_alone),
            Format::Amount.of(Some(explanation.steps.book).filter(|change| *change != 0.0)),
            Format::Amount.of(explanation.steps.number),
            Format::Amount.of(explanation.steps.sizes),
            Format::Amount.of(Some(explanation.steps.classes).filter(|change| *change != 0.0)),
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
        "Our book",
        "Number",
        "Sizes",
        "Classes",
        "Updated",
        "Range",
        "Decided by the claims",
        "One more total loss",
        "One more clean year",
    ];
    Table::new("Layer by layer", headers, rows).trimmed()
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
