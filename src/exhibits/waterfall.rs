//! From one amount to another, step by step.

use crate::exhibits::{Axis, Block, Chart, ColourRole, Format, Mark};
use crate::notation::compact;
use crate::pricing::Approach;

struct Bar<'a> {
    name: &'a str,
    from: f64,
    to: f64,
    colour: ColourRole,
}

/// The start and each change come with their names. A change of nothing is left out.
pub fn waterfall<'a>(
    title: &str,
    (first, start): (&'a str, f64),
    changes: impl IntoIterator<Item = (&'a str, f64)>,
    last: &'a str,
) -> Chart {
    let mut level = start;
    let mut bars = vec![Bar { name: first, from: 0.0, to: start, colour: ColourRole::Faint }];
    for (name, change) in changes.into_iter().filter(|(_, change)| change.abs() > 1e-9 * start.abs()) {
        let colour = if change > 0.0 { ColourRole::Up } else { ColourRole::Down };
        bars.push(Bar { name, from: level, to: level + change, colour });
        level += change;
    }
    bars.push(Bar { name: last, from: 0.0, to: level, colour: ColourRole::Approach(Approach::Blend) });
    let block = |(bar, position): (&Bar, u8)| Block {
        colour: Some(bar.colour),
        caption: compact(bar.to - bar.from),
        ..Block::row(
            f64::from(position),
            bar.from,
            bar.to,
            format!("{}: {}", bar.name, Format::Amount.text(bar.to - bar.from)),
        )
    };
    Chart::new(title, Axis::new("Amount", Format::Amount), Axis::named("", bars.iter().rev().map(|bar| bar.name))).with(
        "",
        ColourRole::Data,
        Mark::Blocks(bars.iter().rev().zip(0..).map(block).collect()),
    )
}

/// Recolours the waterfall of a profit, whose rise is to be welcomed, as that of a cost is not.
pub fn of_profit(mut waterfall: Chart) -> Chart {
    for series in &mut waterfall.series {
        let Mark::Blocks(blocks) = &mut series.mark else { continue };
        for block in blocks {
            block.colour = Some(if block.x[1] >= block.x[0] { ColourRole::Good } else { ColourRole::Bad });
        }
    }
    waterfall
}
