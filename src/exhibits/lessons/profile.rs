//! The lesson on rating a risk profile.

use super::curve::Reading;
use super::drawing::{CEDED, KEPT, in_a_row, layer_on_curve, share_in, with_handles};
use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::curves::Mbbefd;
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, percent, typed_percent};
use crate::numerics::random::Stream;
use crate::pricing::Layer;

const SUMS_INSURED: [f64; 4] = [0.5e6, 2e6, 5e6, 10e6];
const MOST_PREMIUM: f64 = 5e6;

const fn premium(label: &'static str, start: f64) -> Dial {
    Dial::new(label, start, [0.1e6, MOST_PREMIUM], Format::Amount)
}

pub const LESSON: Lesson = Lesson {
    key: "profile",
    text: include_str!("../../../assets/lessons/profile.txt"),
    dials: &[
        premium("Premium of band 1", 4e6),
        premium("Premium of band 2", 3e6),
        premium("Premium of band 3", 2e6),
        premium("Premium of band 4", 2e6),
        Dial::new("Band in view", 4.0, [1.0, 4.0], Format::Count),
        Dial::new("Retention", 1e6, [0.2e6, 8e6], Format::Amount),
        Dial::new("Limit", 4e6, [0.5e6, 10e6], Format::Amount),
        Dial::new("Swiss Re c", 3.0, [1.0, 6.0], Format::Number),
        Dial::new("Loss ratio", 0.6, [0.3, 1.0], Format::Percent),
    ],
    dragged: SUMS_INSURED.len(),
    picture,
    exercise,
};

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (premiums, band, loss_ratio) = (&dials[..4], dials[4] as usize - 1, dials[8]);
    let (layer, curve) = (Layer { retention: dials[5], limit: dials[6] }, Mbbefd::swiss_re(dials[7])?);
    let in_shares = SUMS_INSURED.map(|value| Layer { retention: layer.retention / value, limit: layer.limit / value });
    let shares = in_shares.map(|layer| share_in(&curve, layer));
    let ceded: Vec<f64> = premiums.iter().zip(shares).map(|(premium, share)| premium * loss_ratio * share).collect();
    let (total, premium): (f64, f64) = (ceded.iter().sum(), premiums.iter().sum());
    let risks = format!("risks of {}", compact(SUMS_INSURED[band]));
    let mut exhibit = Exhibit::default();
    exhibit.figure(format!("From band {}", band + 1), Format::Estimate.of(ceded[band]), &risks);
    exhibit.figure("Expected loss", Format::Estimate.of(total), format!("to {layer}"));
    exhibit.figure("As a share", Format::Percent.of(total / premium), format!("of {} of premium", compact(premium)));
    exhibit.summary = format!(
        "Band {} gives {} of premium × {} × a share of {} = {}.",
        band + 1,
        compact(premiums[band]),
        typed_percent(loss_ratio),
        percent(shares[band]),
        compact(ceded[band])
    );
    exhibit.charts = vec![
        bands(premiums, loss_ratio, &ceded),
        layer_on_curve(&format!("The layer on {risks}"), &curve, in_shares[band]),
    ];
    Ok(exhibit)
}

/// Each band's premium, in the part that the layer expects to pay, the rest of its losses, and what is left.
fn bands(premiums: &[f64], loss_ratio: f64, ceded: &[f64]) -> Chart {
    let names = SUMS_INSURED.iter().zip(1..).map(|(value, number)| format!("{number}: {}", compact(*value)));
    let mut chart =
        Chart::new("The profile", Axis::named("Band and sum insured", names), Axis::new("Premium", Format::Amount));
    let parts = [("The layer's loss", CEDED), ("The cedant's loss", KEPT), ("Costs and profit", ColourRole::Shade(45))];
    for (part, (name, colour)) in parts.into_iter().enumerate() {
        let block = |([at, premium], ceded): ([f64; 2], &f64)| {
            let ends = [0.0, *ceded, loss_ratio * premium, premium];
            Block::column(at, ends[part], ends[part + 1], format!("{name}: {}", compact(ends[part + 1] - ends[part])))
        };
        chart.add(name, colour, Mark::Blocks(in_a_row(premiums).into_iter().zip(ceded).map(block).collect()));
    }
    with_handles(chart, in_a_row(premiums), MOST_PREMIUM)
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (reading, premium, loss_ratio) =
        (Reading::drawn(random)?, draw(random, 1e6, 5e6, 1e6), draw(random, 0.5, 0.7, 0.05));
    let (premium_text, ratio) = (compact(premium), typed_percent(loss_ratio));
    let question = format!(
        "A band of risks of {} has a premium of {premium_text} and a loss ratio of {ratio}. {} What is the band's expected loss in {}?",
        compact(reading.value),
        reading.in_words(),
        reading.layer
    );
    let first_step = format!("The band expects to lose {premium_text} × {ratio} = {}.", compact(premium * loss_ratio));
    let mut exercise = reading.exercise(question, premium * loss_ratio, vec![first_step]);
    let forgotten = "You forgot the loss ratio. The curve shares out the expected loss, and not the premium.";
    exercise.mistakes.insert(0, mistake(premium * reading.share(), forgotten));
    Ok(Exercise { hint: "Premium × loss ratio × (G at the top − G at the retention).", ..exercise })
}
