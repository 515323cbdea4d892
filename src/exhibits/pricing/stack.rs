//! The tower as a picture: its layers one above the other, each with its price.

use crate::exhibits::{Axis, Block, Chart, ColourRole, Format, Mark};
use crate::notation::{compact, percent};
use crate::pricing::{PricedLayer, PricedTower};

/// Its technical premium, and that as a rate on line.
pub fn price_caption(layer: &PricedLayer) -> String {
    let premium = layer.rating().price.premium.technical;
    format!("{} premium, {} on line", compact(premium), percent(layer.rate_on_line(premium)))
}

/// The axis is logarithmic where it can be, so that low layers stay thick enough to read.
pub fn stack_chart(tower: &PricedTower) -> Chart {
    let lowest = tower.layers.iter().map(|priced| priced.cover.layer.retention).fold(f64::INFINITY, f64::min);
    let amounts = Axis { logarithmic: lowest > 0.0, ..Axis::new("Loss to one risk", Format::Amount) };
    let block = |from: f64, to: f64, caption: String| Block { caption, ..Block::column(0.0, from, to, String::new()) };
    let layers = tower.layers.iter().map(|priced| {
        let layer = priced.cover.layer;
        block(layer.retention, layer.exhaustion(), format!("{layer}: {}", price_caption(priced)))
    });
    Chart::new(&tower.name, Axis::named("", [""]), amounts)
        .with("", ColourRole::Faint, Mark::Blocks(vec![block(lowest / 2.0, lowest, "Retained".into())]))
        .with("", ColourRole::Nth(0), Mark::Blocks(layers.collect()))
}
