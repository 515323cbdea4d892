//! Boosted trees: what they split on, and when they stopped.

use super::headed;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::notation::percent;
use crate::study::{Analysis, Outcome, Step, steps};

pub fn trees(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || steps::tariff_of(analysis, &[steps::boosted_family(analysis)?], true);
    worded(analysis, Step::quick("Drawing the trees"), inputs, |tariff| {
        let mut exhibit = headed(tariff);
        let Some(boosted) = &tariff.boosted else { return Ok(exhibit) };
        let mut shares: Vec<(&str, f64)> = tariff
            .used()
            .iter()
            .map(|factor| tariff.factors.all[*factor].name.as_str())
            .zip(boosted.importance())
            .collect();
        shares.sort_by(|a, b| a.1.total_cmp(&b.1));
        exhibit.summary = "Trees find bands and interactions by themselves. Where they beat the GLM on held-out rows, \
                           the GLM is missing something."
            .into();
        let bars = shares.iter().enumerate().map(|(position, (name, share))| Block {
            caption: percent(*share),
            ..Block::row(position as f64, 0.0, *share, format!("{name}: {}", percent(*share)))
        });
        exhibit.charts = vec![
            Chart::new(
                "Importance",
                Axis::new("Share of the splits' gain", Format::Percent),
                Axis::named("", shares.iter().map(|(name, _)| name)),
            )
            .with("", ColourRole::Nth(0), Mark::Blocks(bars.collect())),
            Chart::new(
                "Early stopping",
                Axis::new("Trees", Format::Count),
                Axis::new("Deviance saved on rows set aside", Format::Count),
            )
            .with(
                "",
                ColourRole::Nth(0),
                Mark::Line(boosted.learning.iter().enumerate().map(|(trees, fall)| [trees as f64, *fall]).collect()),
            )
            .with("Kept", ColourRole::Recommended, Mark::Vertical(boosted.trees() as f64)),
        ];
        exhibit.tables = vec![Table::new(
            "Importance",
            ["Factor", "Share of gain"],
            shares.iter().rev().map(|(name, share)| [(*name).into(), Format::Percent.of(*share)]),
        )];
        Ok(exhibit)
    })
}
