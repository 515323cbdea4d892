//! What every grouping of the claims shows: whether the groups differ, and each one's share of a layer.

use super::in_view::{LayerShare, layer_in_words};
use crate::choice::Choice;
use crate::curves::nearest_swiss_re;
use crate::exhibits::{Cell, Exhibit, Format, Table};
use crate::fitting::{Coverage, SIGNIFICANCE};
use crate::notation::{listed, p_in_words, percent, typed_percent};
use crate::note::Note;
use crate::numerics::Span;
use crate::study::steps::{Grouped, LEAST_OF_A_GROUP, MOST_GROUPS};

/// Each group's share of the loss in a layer, as its claims show it.
pub(super) fn observed(grouped: &Grouped, layer: Span) -> Vec<LayerShare> {
    let groups = grouped.groups.iter().zip(&grouped.bands);
    groups.map(|(group, band)| LayerShare::observed(&group.sample, band.as_deref(), layer)).collect()
}

/// An exhibit that says whether the groups differ, and which of them were pooled.
pub(super) fn tested(grouped: &Grouped) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let noun = grouped.grouping.label().to_lowercase();
    let (verdict, summary) = match grouped.difference {
        Some(test) if test.p_value < SIGNIFICANCE => ("Yes", format!("The curve depends on the {noun}.")),
        Some(_) => ("No sign of it", format!("The claims do not show that the curve depends on the {noun}.")),
        None => ("No test", "It takes two groups with claims enough to tell whether they differ.".into()),
    };
    let chance = grouped.difference.map(|test| p_in_words(test.p_value));
    exhibit.figure("Do they differ?", verdict, chance.unwrap_or_default());
    exhibit.summary = summary;
    exhibit.note(&grouped.sample.notes_on_selection);
    exhibit.note((grouped.sample.coverage == Coverage::LargeLosses).then_some(
        "Each group lacks the claims below the reporting threshold, so its observed share may be far too high.",
    ));
    exhibit.note(grouped.groups.iter().filter(|group| group.parts.len() > 1).map(|group| {
        let is_full = grouped.groups.len() > MOST_GROUPS;
        let or_rank = if is_full { format!(" and a place among the {MOST_GROUPS} largest") } else { String::new() };
        Note::done(format!("Pooled, as a group needs {LEAST_OF_A_GROUP} claims{or_rank}: {}.", listed(&group.parts)))
    }));
    exhibit.note(grouped.difference.filter(|test| test.above > 0.0).map(|test| {
        Note::done(format!("The test compares the claims above {}, where most could be seen.", percent(test.above)))
    }));
    exhibit
}

/// A row for each group, which ends in its share by some model.
pub(super) fn groups_table(
    grouped: &Grouped,
    layer: Span,
    model: &str,
    modelled: impl Fn(usize) -> Option<f64>,
) -> Table {
    let rows = grouped.groups.iter().zip(observed(grouped, layer)).enumerate().map(|(position, (group, seen))| {
        [
            group.name.as_str().into(),
            Cell::from(group.sample.claims()),
            group.sample.claims_above(layer.low).into(),
            Format::Percent.of(seen.share),
            Format::Percent.of(seen.interval.map(|interval| interval.lower)),
            Format::Percent.of(seen.interval.map(|interval| interval.upper)),
            Format::Percent.of(modelled(position)),
            Format::Decimals(2).of(nearest_swiss_re(&*group.sample.empirical)),
        ]
    });
    let reaching = format!("Above {}", typed_percent(layer.low));
    let headers = [grouped.grouping.label(), "Claims", &reaching, "Observed", "From", "To", model, "Nearest c"];
    Table::new(format!("Loss {}", layer_in_words(layer)), headers, rows).trimmed()
}
