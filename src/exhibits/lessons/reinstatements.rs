//! The lesson on reinstatements.

use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::notation::{compact, percent, typed_percent};
use crate::numerics::random::Stream;
use crate::pricing::{
    AnnualTerms, Cover, Layer, Price, PricedLayer, PricedTower, Reinstatements, Severity, TypedClass,
};
use crate::study::{Analysis, Immediate, Study, steps};

pub const LESSON: Lesson = Lesson {
    key: "reinstatements",
    text: include_str!("../../../assets/lessons/reinstatements.txt"),
    dials: &[
        Dial::new("Reinstatements", 1.0, [0.0, 4.0], Format::Count),
        Dial::new("Their price", 1.0, [0.0, 2.0], Format::Percent),
        Dial::new("Claims a year", 1.0, [0.1, 4.0], Format::Number),
    ],
    dragged: 0,
    picture,
    exercise,
};

fn reinstated(count: f64, price: f64) -> Cover {
    Cover {
        terms: AnnualTerms {
            reinstatements: Some(Reinstatements(vec![price; count as usize])),
            ..AnnualTerms::default()
        },
        ..Layer { limit: 4e6, retention: 2e6 }.into()
    }
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let mut study = Study::default();
    study.pricing.tower_mut().covers = (0..5).map(|count| reinstated(f64::from(count), dials[1])).collect();
    study.pricing.frequency.typed = true;
    study.pricing.frequency.classes = vec![TypedClass { count: dials[2], severity: Severity::pareto(1.5, 2e6) }];
    let tower = steps::priced_tower(&Analysis::new(&study, &Immediate::default()))?;
    let mut exhibit = Exhibit::default();
    let price = &tower.layers[dials[0] as usize].rating().price;
    exhibit.figure("Expected loss", Format::Estimate.of(price.expected_loss), "to 4m xs 2m");
    exhibit.figure("Pure premium", Format::Estimate.of(price.pure_premium), "paid up front");
    exhibit.figure("Chance of exhaustion", Format::Percent.of(price.exhaustion), "of the years");
    exhibit.summary = format!(
        "Reinstatement premiums are expected to pay for {} of the loss.",
        percent(1.0 - price.income_factor().recip())
    );
    exhibit.charts.push(who_pays(&tower).with(
        "Yours",
        ColourRole::Recommended,
        Mark::Ring([dials[0], price.expected_loss]),
    ));
    Ok(exhibit)
}

fn who_pays(tower: &PricedTower) -> Chart {
    let bars = |ends: fn(&Price) -> [f64; 2]| {
        let bar = |(layer, count): (&PricedLayer, u8)| {
            let [from, to] = ends(&layer.rating().price);
            Block::column(count.into(), from, to, compact(to - from))
        };
        Mark::Blocks(tower.layers.iter().zip(0..).map(bar).collect())
    };
    Chart::new(
        "Who pays for the expected loss",
        Axis::named("Reinstatements", 0..5),
        Axis::new("Premium", Format::Amount),
    )
    .with("Up front", ColourRole::Nth(0), bars(|price| [0.0, price.pure_premium]))
    .with("On reinstating", ColourRole::Nth(1), bars(|price| [price.pure_premium, price.expected_loss]))
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let layer = Layer { retention: draw(random, 1e6, 2e6, 0.5e6), limit: draw(random, 4e6, 5e6, 1e6) };
    let (premium, price) = (draw(random, 400e3, 900e3, 100e3), draw(random, 0.5, 1.5, 1.0));
    let loss = layer.retention + draw(random, 1e6, 2e6, 0.5e6);
    let used = layer.pays(loss) / layer.limit;
    Ok(Exercise {
        question: format!(
            "The layer {layer} costs {}, with one reinstatement at {}. The year's first loss is {}. What is the reinstatement premium?",
            compact(premium),
            typed_percent(price),
            compact(loss)
        ),
        answer: used * price * premium,
        format: Format::Estimate,
        mistakes: vec![
            mistake(price * premium, "That is the price of a whole limit. Only a part of it was used."),
            mistake(used * premium, "You left out the price of the reinstatement."),
            mistake(
                loss / layer.limit * price * premium,
                "You forgot the retention. Only what the layer paid is reinstated.",
            ),
        ],
        hint: "Find the share of the limit that the loss used. Take that share of the premium, at the reinstatement's price.",
        working: vec![
            format!("The layer pays {}, which is {} of its limit.", compact(layer.pays(loss)), typed_percent(used)),
            format!(
                "So {} × {} × {} = {}.",
                typed_percent(used),
                typed_percent(price),
                compact(premium),
                compact(used * price * premium)
            ),
        ],
    })
}
