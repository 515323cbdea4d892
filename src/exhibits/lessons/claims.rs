//! The lesson on burning cost, and on updating exposure rating by the claims.

use super::drawing::{cut_claims, in_a_row, with_handles};
use super::exercise::{Exercise, LIMIT_AS_TOP, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Axis, Block, Chart, ColourRole, Exhibit, Format, Mark};
use crate::import::Source;
use crate::notation::{compact, typed_percent};
use crate::numerics::random::Stream;
use crate::pricing::{Approach, Layer, PricedLayer};
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study, steps};

const PROFILE: &str = "band from,band to,premium\n0.5m,2m,1.8m\n2m,5m,1.8m\n5m,10m,1.5m\n10m,20m,0.9m\n";
const PREMIUM: f64 = 6e6;
const LAYER: Layer = Layer { retention: 1.5e6, limit: 3e6 };
const FIRST_YEAR: i16 = 2020;
const YEARS: usize = 6;
const PRICING_YEAR: i16 = FIRST_YEAR + YEARS as i16;
const HIGHEST: f64 = 6e6;
const METHODS: [Approach; 3] = [Approach::Exposure, Approach::BurningCost, Approach::Updated];

const fn claim(label: &'static str, start: f64) -> Dial {
    Dial::new(label, start, [0.6e6, HIGHEST], Format::Amount)
}

pub const LESSON: Lesson = Lesson {
    key: "claims",
    text: include_str!("../../../assets/lessons/claims.txt"),
    dials: &[
        claim("Claim of 2020", 1.3e6),
        claim("Claim of 2021", 0.8e6),
        claim("Claim of 2022", 2.6e6),
        claim("Claim of 2023", 1.4e6),
        claim("Claim of 2024", 0.9e6),
        claim("Claim of 2025", 1.9e6),
        Dial::new("Inflation", 0.0, [0.0, 0.1], Format::Percent),
    ],
    dragged: YEARS,
    picture,
    exercise,
};

fn inflated(amount: f64, inflation: f64, years: i16) -> f64 {
    amount * (1.0 + inflation).powi(years.into())
}

/// The account is of one size in every year, so its premiums have only followed the prices.
fn priced(claims: &[f64], inflation: f64) -> Result<PricedLayer> {
    let listing: String = claims.iter().zip(FIRST_YEAR..).map(|(claim, year)| format!("{year},{claim:.0}\n")).collect();
    let premium = |year: i16| format!("{year},{:.0}\n", inflated(PREMIUM, inflation, year - PRICING_YEAR));
    let tables = [
        (TableKind::Profile, PROFILE.to_owned()),
        (TableKind::Claims, format!("year,loss\n{listing}")),
        (TableKind::Premiums, format!("year,premium\n{}", (FIRST_YEAR..PRICING_YEAR).map(premium).collect::<String>())),
    ];
    let sources = tables.into_iter().map(|(kind, text)| (kind, Source::from_bytes("the lesson", text))).collect();
    let mut study = Study { sources, ..Study::default() };
    study.pricing.tower_mut().covers = vec![LAYER.into()];
    let past = &mut study.pricing.experience;
    (past.pricing_year, past.reporting_threshold) = (Some(PRICING_YEAR), Some(500e3));
    (past.claims_trend.rate, past.premium_trend.rate) = (inflation, inflation);
    Ok(steps::priced_tower(&Analysis::new(&study, &Immediate::default()))?.layers[0].clone())
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (claims, inflation) = (&dials[..YEARS], dials[YEARS]);
    let restated: Vec<f64> =
        claims.iter().zip(FIRST_YEAR..).map(|(claim, year)| inflated(*claim, inflation, PRICING_YEAR - year)).collect();
    let (layer, paid) = (priced(claims, inflation)?, restated.iter().map(|claim| LAYER.pays(*claim)).sum::<f64>());
    let mut exhibit = Exhibit::default();
    let details =
        ["the profile alone".into(), format!("{} in {YEARS} years", compact(paid)), "both together".to_owned()];
    for (approach, detail) in METHODS.into_iter().zip(details) {
        exhibit.figure(approach.to_string(), Format::Estimate.of(layer.expected_loss(approach)), detail);
    }
    exhibit.summary = format!(
        "The expected loss of {LAYER}. A handle is a claim as it was, and its bar the claim at today's prices."
    );
    let (x, y) = (Axis::named("Year", FIRST_YEAR..PRICING_YEAR), Axis::new("Amount", Format::Amount));
    let chart = cut_claims("Six years of large losses", x, y, &restated, LAYER);
    let highest = inflated(HIGHEST, inflation, YEARS as i16);
    exhibit.charts =
        vec![Chart { breadth: 2.0, ..with_handles(chart, in_a_row(claims), highest) }, methods_chart(&layer)];
    Ok(exhibit)
}

fn methods_chart(layer: &PricedLayer) -> Chart {
    let bar = |(approach, position): (&Approach, u8)| {
        let loss = layer.expected_loss(*approach)?;
        let bar = Block::row(position.into(), 0.0, loss, compact(loss));
        Some(Block { colour: Some(ColourRole::Approach(*approach)), ..bar })
    };
    let bars = METHODS.iter().rev().zip(0..).filter_map(bar);
    Chart::new("Three prices", Axis::new("Expected loss", Format::Amount), Axis::named("", METHODS.iter().rev()))
        .with("", ColourRole::Data, Mark::Blocks(bars.collect()))
        .with("", ColourRole::Shade(0), Mark::Vertical(LAYER.limit / 3.0))
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let layer = Layer { retention: draw(random, 1e6, 2e6, 0.5e6), limit: draw(random, 3e6, 4e6, 1e6) };
    let (years, rise) = (draw(random, 4.0, 5.0, 1.0), draw(random, 0.2, 0.4, 0.1));
    let claims =
        [layer.retention + draw(random, 0.1e6, 0.4e6, 0.1e6), layer.exhaustion() + draw(random, 0.0, 2e6, 0.5e6)];
    let burnt =
        |layer: Layer, rise: f64| claims.iter().map(|claim| layer.pays(claim * (1.0 + rise))).sum::<f64>() / years;
    let [first, second] = claims.map(|claim| claim * (1.0 + rise));
    let answer = burnt(layer, rise);
    Ok(Exercise {
        question: format!(
            "In {years} years an account of steady size had two large losses, of {} and {}. Prices have since risen by {}. \
             What is the yearly burning cost of {layer}?",
            compact(claims[0]),
            compact(claims[1]),
            typed_percent(rise)
        ),
        answer,
        format: Format::Estimate,
        mistakes: vec![
            mistake(burnt(layer, 0.0), "You forgot inflation. Each loss would cost more today."),
            mistake(
                burnt(layer, 0.0) * (1.0 + rise),
                "You inflated what the layer paid. Inflate each loss first, and then apply the layer.",
            ),
            mistake(answer * years, "That is the cost of all the years. Divide it by their number."),
            mistake(answer * years / 2.0, "You divided by the number of losses. The years without a loss count too."),
            mistake(burnt(Layer::between(layer.retention, layer.limit), rise), LIMIT_AS_TOP),
        ],
        hint: "Inflate each loss, apply the layer to it, add them up, and divide by the years.",
        working: vec![
            format!("Today the losses would be {} and {}.", compact(first), compact(second)),
            format!("The layer would pay {} and {}.", compact(layer.pays(first)), compact(layer.pays(second))),
            format!("That is {} ÷ {years} = {} a year.", compact(answer * years), compact(answer)),
        ],
    })
}
