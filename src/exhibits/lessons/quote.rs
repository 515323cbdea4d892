//! The lesson on the way from an expected loss to a quote.

use super::drawing::{CEDED, in_a_row, with_handles};
use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, percent, typed_percent};
use crate::numerics::random::Stream;
use crate::pricing::Layer;

const LAYER: Layer = Layer { retention: 2e6, limit: 4e6 };
const HIGHEST: f64 = 1.6e6;

pub const LESSON: Lesson = Lesson {
    key: "quote",
    text: include_str!("../../../assets/lessons/quote.txt"),
    dials: &[
        Dial::new("Expected loss", 600e3, [100e3, 800e3], Format::Amount),
        Dial::new("Quote", 950e3, [100e3, HIGHEST], Format::Amount),
        Dial::new("Risk load", 0.25, [0.0, 0.5], Format::Percent),
        Dial::new("Brokerage", 0.1, [0.0, 0.25], Format::Percent),
    ],
    dragged: 2,
    picture,
    exercise,
};

/// The risk load is a share of the expected loss here. The Pricing page takes it from the spread of the annual loss.
fn technical(expected_loss: f64, risk_load: f64, brokerage: f64) -> f64 {
    expected_loss * (1.0 + risk_load) / (1.0 - brokerage)
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (loss, quote, risk_load, brokerage) = (dials[0], dials[1], dials[2], dials[3]);
    let (ours, left) = (technical(loss, risk_load, brokerage), quote * (1.0 - brokerage));
    let on_line = |premium: f64| format!("{} on line", percent(premium / LAYER.limit));
    let mut exhibit = Exhibit::default();
    exhibit.figure("Technical premium", Format::Estimate.of(ours), on_line(ours));
    exhibit.figure("Quote", Format::Estimate.of(quote), on_line(quote));
    exhibit.figure("Expected profit", Format::Estimate.of(left - loss), "at this quote");
    exhibit.summary = format!(
        "The quote for {LAYER} {}.",
        if quote >= ours {
            "pays for the losses, the risk and the broker"
        } else if left >= loss {
            "pays for the losses and the broker, but for too little of the risk"
        } else {
            "does not even pay for the losses and the broker"
        }
    );
    let plain = |at: f64, from: f64, to: f64| Block::column(at, from, to, compact(to - from));
    let column = |at: f64, from: f64, to: f64| Block { caption: compact(to - from), ..plain(at, from, to) };
    let loaded = loss * (1.0 + risk_load);
    let chart = Chart::new(
        "What the premium pays for",
        Axis::named("", ["Our price", "The quote"]),
        Axis::new("Amount", Format::Amount),
    )
    .with(
        "Expected loss",
        CEDED,
        Mark::Blocks(vec![
            column(0.0, 0.0, loss),
            if left >= loss { column(1.0, 0.0, loss) } else { plain(1.0, 0.0, left) },
        ]),
    )
    .with(
        "Risk load, or profit",
        ColourRole::Good,
        Mark::Blocks(vec![column(0.0, loss, loaded), column(1.0, loss.min(left), left)]),
    )
    .with("Brokerage", ColourRole::Faint, Mark::Blocks(vec![plain(0.0, loaded, ours), plain(1.0, left, quote)]))
    .with("", ColourRole::Faint, Mark::Horizontal(ours))
    .with("", CEDED, Mark::Horizontal(loss));
    exhibit.charts.push(with_handles(chart, in_a_row(&dials[..2]), HIGHEST));
    Ok(exhibit)
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let layer = Layer { retention: draw(random, 1e6, 3e6, 1e6), limit: draw(random, 4e6, 10e6, 1e6) };
    let (loss, risk_load, brokerage) =
        (draw(random, 300e3, 900e3, 50e3), draw(random, 0.2, 0.5, 0.1), draw(random, 0.15, 0.2, 0.05));
    let premium = technical(loss, risk_load, brokerage);
    let loaded = loss * (1.0 + risk_load);
    Ok(Exercise {
        question: format!(
            "The layer {layer} has an expected loss of {}. You add a risk load of {} of that, and the broker takes {} of \
             the premium. What rate on line do you quote?",
            compact(loss),
            typed_percent(risk_load),
            typed_percent(brokerage)
        ),
        answer: premium / layer.limit,
        format: Format::Percent,
        mistakes: vec![
            mistake(
                loaded * (1.0 + brokerage) / layer.limit,
                "You added the brokerage. It is a share of the whole premium, so divide by what it leaves.",
            ),
            mistake(loaded / layer.limit, "You forgot the brokerage."),
            mistake(premium / layer.exhaustion(), "You divided by the top. A rate on line is over the limit."),
            mistake(premium, "That is the premium. Divide it by the limit."),
        ],
        hint: "Add the load, divide by 1 − brokerage, and then by the limit.",
        working: vec![
            format!(
                "With its load, the loss is {} × {} = {}.",
                compact(loss),
                typed_percent(1.0 + risk_load),
                compact(loaded)
            ),
            format!("The premium is {} ÷ {} = {}.", compact(loaded), typed_percent(1.0 - brokerage), compact(premium)),
            format!("That is {} of the limit of {}.", percent(premium / layer.limit), compact(layer.limit)),
        ],
    })
}
