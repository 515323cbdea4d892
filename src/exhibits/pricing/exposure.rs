//! Exposure rating: which bands make up each layer.

use super::{Focus, price_table};
use crate::exhibits::curves::bands_table;
use crate::exhibits::{Axis, Block, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::{compact, rough_percent};
use crate::note::Note;
use crate::pricing::{AnnualTerms, Approach, PricedLayer};
use crate::study::{Analysis, Outcome, Step, steps};

fn before_terms(layer: &PricedLayer) -> &'static str {
    if layer.cover.terms == AnnualTerms::default() { "" } else { ", at 100% and before annual terms" }
}

/// Which bands make up the layer in view.
pub(super) fn bands_chart(focus: &Focus) -> Option<Chart> {
    let basis = &focus.methods.basis;
    let layer = focus.layer();
    let parts = basis
        .exposure
        .as_ref()?
        .portfolio
        .groups
        .iter()
        .zip(&layer.exposure.as_ref()?.by_group)
        .filter(|(_, loss)| **loss > 0.0);
    let bars = parts.clone().zip(0..).map(|((group, loss), position)| {
        let loss = basis.exposure_volume() * loss;
        Block::column(f64::from(position), 0.0, loss, format!("{}: {}", group.name, Format::Amount.text(loss)))
    });
    let chart = Chart::new(
        format!("What each band gives to {}{}", layer.cover.layer, before_terms(layer)),
        Axis::named(basis.exposure.as_ref()?.portfolio.group_title(), parts.map(|(group, _)| &group.name)),
        Axis::new("Expected loss", Format::Amount),
    );
    Some(chart.with("", ColourRole::Approach(Approach::Exposure), Mark::Blocks(bars.collect())))
}

pub fn exposure(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Tabulating bands"),
        || Ok((Focus::of(analysis, layer, Some(Approach::Exposure))?, steps::curves_of_bands(analysis)?)),
        |(focus, bands)| {
            let mut exhibit = focus.headed();
            let volume = focus.methods.basis.exposure_volume();
            let groups = focus.methods.basis.exposure.iter().flat_map(|exposure| &exposure.portfolio.groups);
            let groups: Vec<_> = groups.enumerate().filter(|(_, group)| group.expected_loss > 0.0).collect();
            let part = |layer: usize, group: usize| {
                focus.tower.layers[layer].exposure.as_ref().map_or(0.0, |exposure| volume * exposure.by_group[group])
            };
            let name = focus.layer().cover.layer;
            let parts = groups.iter().map(|(position, _)| part(focus.index, *position)).collect::<Vec<_>>();
            let total = parts.iter().sum::<f64>();
            let whole = volume * groups.iter().map(|(_, group)| group.expected_loss).sum::<f64>();
            let curve = focus.methods.curve.as_ref().map_or("the profile's own curves", |curve| &curve.name);
            exhibit.summary = match parts.iter().zip(&groups).max_by(|a, b| a.0.total_cmp(b.0)).filter(|_| total > 0.0)
            {
                Some((most, (_, group))) => format!(
                    "On {curve}, {name} takes {} of the account's expected loss of {}{}. The band {} gives the most: \
                     {}.",
                    Format::Percent.text(total / whole),
                    compact(whole),
                    before_terms(focus.layer()),
                    group.name,
                    rough_percent(most / total)
                ),
                None => format!("No risk in the profile reaches {name}."),
            };
            exhibit.note(
                (volume != 1.0)
                    .then(|| Note::done(format!("The profile is scaled by {volume:.3} to the subject premium."))),
            );
            exhibit.charts.extend(bands_chart(focus));
            let title = focus.methods.basis.exposure.as_ref().map_or("", |exposure| exposure.portfolio.group_title());
            let headers = [title, "Premium", "Expected loss"]
                .map(String::from)
                .into_iter()
                .chain(focus.tower.layers.iter().map(|layer| layer.cover.layer.to_string()));
            let rows = groups.iter().map(|(position, group)| {
                let amounts = [volume * group.premium, volume * group.expected_loss]
                    .into_iter()
                    .chain((0..focus.tower.layers.len()).map(|layer| part(layer, *position)));
                std::iter::once(group.name.as_str().into())
                    .chain(amounts.map(|amount| Format::Amount.of((amount > 0.0).then_some(amount))))
                    .collect::<Vec<Cell>>()
            });
            exhibit.tables = vec![price_table(&focus.tower), Table::new("Bands, before annual terms", headers, rows)];
            exhibit.tables.extend(bands_table(bands));
            Ok(exhibit)
        },
    )
}
