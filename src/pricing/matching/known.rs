//! A layer whose expected loss is known.

use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{parse, percent, typed};
use crate::pricing::Layer;

/// Edges that differ by less than this share of their height touch.
const TOUCHING: f64 = 1e-12;

/// Its limit may be infinite.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct KnownLayer {
    pub layer: Layer,
    /// Before any annual terms.
    pub loss: f64,
}

/// Reads "500 xs 1000=100", or "500 xs 1000=20%" for a loss on line.
impl std::str::FromStr for KnownLayer {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (layer, loss) = text
            .split_once('=')
            .ok_or_else(|| unusable!("\"{text}\" is not a layer with its loss, such as \"4m xs 1m=900k\"."))?;
        let layer: Layer = layer.parse()?;
        let is_on_line = loss.contains('%');
        ensure!(
            !is_on_line || layer.limit.is_finite(),
            "An unlimited layer has no loss on line. Give its loss as an amount."
        );
        Ok(Self { layer, loss: parse(loss)? * if is_on_line { layer.limit } else { 1.0 } })
    }
}

impl KnownLayer {
    pub fn loss_on_line(self) -> f64 {
        self.loss / self.layer.limit
    }

    pub(super) fn check(self) -> Result<()> {
        let layer = self.layer;
        ensure!(layer.limit > 0.0, "The limit of {layer} must be positive.");
        ensure!(layer.retention > 0.0, "A Pareto cannot be laid through {layer}: it needs a retention above 0.");
        ensure!(self.loss > 0.0, "The expected loss of {layer} must be positive, not {}.", typed(self.loss));
        Ok(())
    }

    /// Why no severity can give both this layer and a higher one, if none can.
    pub(super) fn conflict_with(self, higher: Self) -> Option<String> {
        let low = self.layer;
        let high = higher.layer;
        if high.retention < low.exhaustion() * (1.0 - TOUCHING) {
            return Some(format!("{high} overlaps {low}. Give layers that do not overlap."));
        }
        (higher.loss_on_line() >= self.loss_on_line()).then(|| {
            format!(
                "No severity gives both {low} and {high}: the higher layer is as dear on line or dearer, with an \
                 expected loss of {} against {}.",
                percent(higher.loss_on_line()),
                percent(self.loss_on_line())
            )
        })
    }

    pub(super) fn gap_below(self, higher: Self) -> Option<Layer> {
        let top = self.layer.exhaustion();
        (higher.layer.retention > top * (1.0 + TOUCHING))
            .then_some(Layer { limit: higher.layer.retention - top, retention: top })
    }
}
