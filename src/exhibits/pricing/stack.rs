//! The tower as a picture: its layers one above the other, each with its price.

use super::on_line;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Format, Mark};
use crate::notation::compact;
use crate::pricing::{PricedLayer, PricedTower};

/// Its technical premium, and that as a rate on line.
pub fn price_caption(layer: &PricedLayer) -> String {
    let premium = layer.rating().price.premium.technical;
    let rate = on_line(&layer.cover, premium).map(|rate| format!(", {rate}"));
    format!("{} premium{}", compact(premium), rate.unwrap_or_default())
}

/// A layer that is a smaller share of the tower has no room for its caption.
const THINNEST: f64 = 0.035;

/// The axis is logarithmic only if a layer would otherwise be too thin to read.
pub fn stack_chart(tower: &PricedTower) -> Chart {
    let all = || tower.layers.iter().map(|priced| priced.cover.layer.finite());
    let lowest = all().map(|layer| layer.retention).fold(f64::INFINITY, f64::min);
    let top = all().map(|layer| layer.exhaustion()).fold(0.0, f64::max);
    let logarithmic = lowest > 0.0 && all().any(|layer| layer.limit < THINNEST * top);
    let amounts = Axis { logarithmic, ..Axis::new("Loss to one risk", Format::Amount) };
    let bottom = if logarithmic { lowest / 2.0 } else { 0.0 };
    let block = |from: f64, to: f64, caption: String| Block { caption, ..Block::column(0.0, from, to, String::new()) };
    let layers = tower.layers.iter().map(|priced| {
        let layer = priced.cover.layer;
        block(layer.retention, layer.finite().exhaustion(), format!("{layer}: {}", price_caption(priced)))
    });
    Chart::new(&tower.name, Axis::named("", [""]), amounts)
        .with("", ColourRole::Faint, Mark::Blocks(vec![block(bottom, lowest, "Retained".into())]))
        .with("", ColourRole::Shade(70), Mark::Blocks(layers.collect()))
}
