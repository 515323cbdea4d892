//! Exposure rating: which bands make up each layer.

use super::{Focus, price_table};
use crate::exhibits::{Axis, Block, Cell, Chart, Exhibit, Format, Ink, Mark, Table};
use crate::numerics::notation::{compact, rough_percent};
use crate::pricing::Approach;
use crate::study::{Analysis, Lane, Outcome};

pub fn exposure(analysis: &Analysis, layer: usize) -> Outcome<Exhibit> {
    analysis.step(
        ("Tabulating bands", 0),
        Lane::Quick,
        || Ok((Focus::of(analysis, layer, Some(Approach::Exposure))?, analysis.portfolio()?)),
        |(focus, portfolio), _| {
            let (mut exhibit, volume) = (focus.headed(), focus.methods.basis.exposure_volume());
            let groups =
                focus.methods.basis.exposure.as_ref().map_or(&portfolio.groups, |exposure| &exposure.portfolio.groups);
            let groups: Vec<_> = groups.iter().enumerate().filter(|(_, group)| group.expected_loss > 0.0).collect();
            let part = |layer: usize, group: usize| {
                focus.tower.layers[layer].exposure.as_ref().map_or(0.0, |exposure| volume * exposure.by_group[group])
            };
            let (name, parts) = (
                focus.layer().cover.layer,
                groups.iter().map(|(place, _)| part(focus.index, *place)).collect::<Vec<_>>(),
            );
            let (total, whole) =
                (parts.iter().sum::<f64>(), volume * groups.iter().map(|(_, group)| group.expected_loss).sum::<f64>());
            let curve = focus.methods.curve.as_ref().map_or("the profile's own curves", |curve| &curve.name);
            exhibit.summary = match parts.iter().zip(&groups).max_by(|a, b| a.0.total_cmp(b.0)).filter(|_| total > 0.0)
            {
                Some((most, (_, group))) => format!(
                    "On {curve}, {name} takes {} of the account's expected loss of {}. The band {} gives the most: {}.",
                    Format::Percent.text(total / whole),
                    compact(whole),
                    group.name,
                    rough_percent(most / total)
                ),
                None => format!("No risk in the profile reaches {name}."),
            };
            exhibit
                .note((volume != 1.0).then(|| format!("The profile is scaled by {volume:.3} to the subject premium.")));
            let bars = parts.iter().zip(&groups).zip(0..).map(|((part, (_, group)), place)| {
                Block::column(f64::from(place), 0.0, *part, format!("{}: {}", group.name, Format::Amount.text(*part)))
            });
            exhibit.charts.push(
                Chart::new(
                    format!("What each band gives to {name}"),
                    Axis::named("Sums insured", groups.iter().map(|(_, group)| &group.name)),
                    Axis::new("Expected loss", Format::Amount),
                )
                .with("", Ink::Approach(Approach::Exposure), Mark::Blocks(bars.collect())),
            );
            let headers = ["Sums insured", "Premium", "Expected loss"]
                .map(String::from)
                .into_iter()
                .chain(focus.tower.layers.iter().map(|layer| layer.cover.layer.to_string()));
            let rows = groups.iter().map(|(place, group)| {
                let amounts = [volume * group.premium, volume * group.expected_loss]
                    .into_iter()
                    .chain((0..focus.tower.layers.len()).map(|layer| part(layer, *place)));
                std::iter::once(group.name.as_str().into())
                    .chain(amounts.map(|amount| Format::Amount.of((amount > 0.0).then_some(amount))))
                    .collect::<Vec<Cell>>()
            });
            exhibit.tables = vec![price_table(&focus.tower), Table::new("Bands, before annual terms", headers, rows)];
            Ok(exhibit)
        },
    )
}
