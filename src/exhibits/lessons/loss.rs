//! The lesson on a loss and its destruction rate.

use super::drawing::{in_a_row, with_handles};
use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, typed, typed_percent};
use crate::numerics::random::Stream;

const BUILDINGS: [&str; 3] = ["Shop", "Warehouse", "Factory"];
const SUMS_INSURED: [f64; 3] = [2e6, 5e6, 10e6];

pub const LESSON: Lesson = Lesson {
    key: "loss",
    text: include_str!("../../../assets/lessons/loss.txt"),
    dials: &[
        Dial::new("Loss of the shop", 1e6, [0.1e6, SUMS_INSURED[0]], Format::Amount),
        Dial::new("Loss of the warehouse", 2e6, [0.1e6, SUMS_INSURED[1]], Format::Amount),
        Dial::new("Loss of the factory", 3e6, [0.1e6, SUMS_INSURED[2]], Format::Amount),
    ],
    dragged: 3,
    picture,
    exercise,
};

fn picture(losses: &[f64]) -> Result<Exhibit> {
    let mut exhibit = Exhibit::default();
    let rates: Vec<f64> = losses.iter().zip(SUMS_INSURED).map(|(loss, value)| loss / value).collect();
    for (position, name) in BUILDINGS.into_iter().enumerate() {
        let working = format!("{} of {}", compact(losses[position]), compact(SUMS_INSURED[position]));
        exhibit.figure(name, Format::Percent.of(rates[position]), working);
    }
    exhibit.summary = "Each figure is a destruction rate. Drag the top of a loss.".into();
    let amounts = buildings("Three losses", Axis::new("Amount", Format::Amount), losses, SUMS_INSURED);
    let shares = buildings(
        "The same, as destruction rates",
        Axis::new("Share of the sum insured", Format::Percent),
        &rates,
        [1.0; 3],
    );
    exhibit.charts = vec![with_handles(amounts, in_a_row(losses), SUMS_INSURED[2]), shares];
    Ok(exhibit)
}

fn buildings(title: &str, y: Axis, losses: &[f64], values: [f64; 3]) -> Chart {
    let format = y.format;
    let lost = in_a_row(losses).into_iter().map(|[at, loss]| Block::column(at, 0.0, loss, format.short(loss)));
    let spared = |([at, loss], value): ([f64; 2], f64)| Block::column(at, loss, value, format.short(value - loss));
    let spared = in_a_row(losses).into_iter().zip(values).map(spared);
    Chart::new(title, Axis::named("", BUILDINGS), y)
        .with("Loss", ColourRole::Nth(0), Mark::Blocks(lost.collect()))
        .with("Undamaged", ColourRole::Shade(45), Mark::Blocks(spared.collect()))
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (small, large) = (draw(random, 1e6, 4e6, 1e6), draw(random, 8e6, 20e6, 1e6));
    let rate = draw(random, 0.1, 0.45, 0.05);
    let (loss, answer) = (rate * small, rate * large);
    let [small_text, large_text, loss_text] = [small, large, loss].map(compact);
    Ok(Exercise {
        question: format!(
            "A shop insured for {small_text} has a fire of {loss_text}. What would a fire of the same destruction rate cost \
             a factory insured for {large_text}?"
        ),
        answer,
        format: Format::Estimate,
        mistakes: vec![
            mistake(large - answer, "That is the part of the factory that is left standing."),
            mistake(rate, "That is the destruction rate. Now take that share of the factory."),
            mistake(loss, "That is the shop's loss. The rate is the same, and not the amount."),
            mistake(
                large / rate,
                "You divided the sum insured by the loss. The rate is the loss over the sum insured.",
            ),
        ],
        hint: "Find the shop's destruction rate first. Then take that share of the factory.",
        working: vec![
            format!("The shop's rate is {loss_text} ÷ {small_text} = {}.", typed_percent(rate)),
            format!("The factory would lose {} × {large_text} = {}.", typed_percent(rate), typed(answer.round())),
        ],
    })
}
