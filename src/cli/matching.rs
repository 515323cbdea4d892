//! The `match` command: one severity through layers of known cost.

use super::json::object;
use super::report::Report;
use crate::error::{Result, ensure};
use crate::exhibits::{Exhibit, Format, Table, pricing};
use crate::notation::parse;
use crate::pricing::{ClaimModel, KnownLayer, Layer, MatchedSeverity};
use clap::Args;

#[derive(Args)]
pub struct MatchFlags {
    /// A layer with its expected loss before annual terms, such as "500 xs 1000=100" or "unlimited xs 3000=100" (repeatable)
    #[arg(long, value_name = "LAYER=LOSS", required = true)]
    known: Vec<KnownLayer>,
    /// A layer to price (repeatable) [default: the known ones]
    #[arg(long)]
    layer: Vec<Layer>,
    /// No claim exceeds this amount
    #[arg(long, value_name = "AMOUNT", value_parser = parse)]
    largest_loss: Option<f64>,
}

impl MatchFlags {
    pub fn run(&self) -> Result<Report> {
        let severity = MatchedSeverity::of(&self.known, self.largest_loss)?;
        let layers = if self.layer.is_empty() {
            self.known.iter().map(|known| known.layer).collect()
        } else {
            self.layer.clone()
        };
        let mut report = Report::default();
        for layer in &layers {
            ensure!(
                layer.limit > 0.0 && layer.retention > 0.0,
                "{layer} needs a positive limit, and a retention above 0."
            );
            report.notes.extend(
                severity
                    .extrapolates(*layer)
                    .then(|| format!("{layer} reaches beyond the known layers, so its price is an extrapolation.")),
            );
        }
        let loss = |layer: &Layer| severity.layer_loss(*layer);
        let count = |layer: &Layer| severity.count_above(layer.retention);
        let rows = layers
            .iter()
            .map(|layer| [layer.to_string().into(), Format::Amount.of(loss(layer)), Format::Number.of(count(layer))]);
        let tables = vec![
            Table::new("Prices", ["Layer", "Expected loss", "Claims a year"], rows),
            pricing::pieces_table("Severity", &severity),
        ];
        report.exhibits.push(Exhibit { tables, ..Exhibit::default() });
        let keys = |layer: &Layer| {
            object! {
                "limit": layer.limit, "retention": layer.retention, "expected_loss": loss(layer),
                "expected_count": count(layer),
            }
        };
        let pieces = &severity.pieces;
        report.json = object! {
            "layers": layers.iter().map(keys).collect::<Vec<_>>(),
            "severity": object! {
                "count": severity.count_above(pieces[0].from),
                "thresholds": pieces.iter().map(|piece| piece.from).collect::<Vec<_>>(),
                "alphas": pieces.iter().map(|piece| piece.alpha).collect::<Vec<_>>(),
            },
        };
        Ok(report)
    }
}
