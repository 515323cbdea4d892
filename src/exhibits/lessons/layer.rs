//! The lesson on a layer.

use super::drawing::{claims_and_layer, layer_between};
use super::exercise::{Exercise, LIMIT_AS_TOP, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Exhibit, Format};
use crate::notation::compact;
use crate::numerics::random::Stream;
use crate::pricing::Layer;

const HIGHEST: f64 = 10e6;

const fn amount(label: &'static str, start: f64) -> Dial {
    Dial::new(label, start, [0.1e6, HIGHEST], Format::Amount)
}

pub const LESSON: Lesson = Lesson {
    key: "layer",
    text: include_str!("../../../assets/lessons/layer.txt"),
    dials: &[
        amount("Claim 1", 1.2e6),
        amount("Claim 2", 3e6),
        amount("Claim 3", 5e6),
        amount("Claim 4", 8e6),
        amount("Retention", 2e6),
        amount("Top", 6e6),
    ],
    dragged: 6,
    picture,
    exercise,
};

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (claims, layer) = (&dials[..4], layer_between(dials[4], dials[5]));
    let total: f64 = claims.iter().sum();
    let paid: f64 = claims.iter().map(|claim| layer.pays(*claim)).sum();
    let mut exhibit = Exhibit::default();
    let name = format!("{} xs {}", compact(layer.limit), compact(layer.retention));
    exhibit.figure("Layer", name, format!("from {} to {}", compact(layer.retention), compact(layer.exhaustion())));
    exhibit.figure("The layer pays", Format::Estimate.of(paid), format!("of {} in all", compact(total)));
    exhibit.figure("The cedant keeps", Format::Estimate.of(total - paid), "below it and above it");
    exhibit.summary = "Drag the top of a claim, or an edge of the layer.".into();
    exhibit.charts.push(claims_and_layer(
        "Four claims and a layer",
        Axis::new("Amount", Format::Amount),
        dials,
        HIGHEST,
    ));
    Ok(exhibit)
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let layer = Layer { retention: draw(random, 1e6, 2.5e6, 0.5e6), limit: draw(random, 4e6, 7e6, 1e6) };
    let within = layer.retention + draw(random, 0.3e6, 1.4e6, 0.1e6);
    let through = layer.exhaustion() + draw(random, 0.6e6, 0.9e6, 0.1e6);
    let total = |layer: Layer| layer.pays(within) + layer.pays(through);
    let [first, second, retention, top] = [within, through, layer.retention, layer.exhaustion()].map(compact);
    Ok(Exercise {
        question: format!("Two risks have losses of {first} and {second}. How much does the layer {layer} pay in all?"),
        answer: total(layer),
        format: Format::Estimate,
        mistakes: vec![
            mistake(total(Layer::between(layer.retention, layer.limit)), LIMIT_AS_TOP),
            mistake(
                total(Layer { limit: f64::INFINITY, ..layer }),
                "You forgot the limit. No loss costs the layer more than that.",
            ),
            mistake(layer.pays(within + through), "You added the losses first. A per-risk layer takes each by itself."),
            mistake(within + through - total(layer), "That is what the cedant keeps."),
        ],
        hint: "Take the retention off each loss, and then cut what is left at the limit.",
        working: vec![
            format!("The layer runs from {retention} to {top}."),
            format!("The first loss costs it {first} − {retention} = {}.", compact(layer.pays(within))),
            format!("The second goes right through, and costs it the limit of {}.", compact(layer.limit)),
            format!("Together they come to {}.", compact(total(layer))),
        ],
    })
}
