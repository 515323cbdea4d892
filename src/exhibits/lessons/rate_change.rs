//! The lesson on rate change.

use super::exercise::{Exercise, draw, mistake};
use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Exhibit, Format, renewal};
use crate::import::Source;
use crate::notation::{compact, percent};
use crate::note::Notes;
use crate::numerics::elementary::round_significant;
use crate::numerics::random::Stream;
use crate::pricing::{Cover, Layer, Quote, QuoteUnit};
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study};

const PROFILE: &str = "sum insured,premium\n2m,4m\n5m,3m\n15m,3m\n";
const EXPIRING_SUBJECT_PREMIUM: f64 = 10e6;
const EXPIRING_PREMIUM: f64 = 2e6;
const EXPIRING_RETENTION: f64 = 1e6;
const TOP: f64 = 5e6;

pub const LESSON: Lesson = Lesson {
    key: "rate-change",
    text: include_str!("../../../assets/lessons/rate-change.txt"),
    dials: &[
        Dial::new("Quote", 2.2e6, [1e6, 3e6], Format::Amount),
        Dial::new("Retention", 1.25e6, [0.5e6, 2e6], Format::Amount),
        Dial::new("Growth", 0.1, [0.0, 0.3], Format::Percent),
        Dial::new("Inflation", 0.05, [0.0, 0.15], Format::Percent),
    ],
    dragged: 0,
    picture,
    exercise,
};

fn cover(retention: f64, premium: f64) -> Cover {
    Cover { quote: Some(Quote { unit: QuoteUnit::Premium, value: premium }), ..Layer::between(retention, TOP).into() }
}

fn picture(dials: &[f64]) -> Result<Exhibit> {
    let (renewing, growth, inflation) = (cover(dials[1], dials[0]), dials[2], dials[3]);
    let mut study = Study::default();
    study.sources.insert(TableKind::Profile, Source::from_bytes("the lesson", PROFILE));
    let pricing = &mut study.pricing;
    pricing.tower_mut().covers = vec![renewing];
    pricing.subject_premium = Some(EXPIRING_SUBJECT_PREMIUM * (1.0 + growth) * (1.0 + inflation));
    pricing.experience.claims_trend.rate = inflation;
    pricing.experience.premium_trend.rate = inflation;
    study.renewal.expiring.covers = vec![cover(EXPIRING_RETENTION, EXPIRING_PREMIUM)];
    study.renewal.expiring.subject_premium = Some(EXPIRING_SUBJECT_PREMIUM);
    let whole = renewal::rate_change(&Analysis::new(&study, &Immediate::default()), Some(0))?;
    Ok(Exhibit { notes: Notes::new(), tables: Vec::new(), ..Exhibit::clone(&whole) })
}

fn exercise(random: &mut Stream) -> Result<Exercise> {
    let (expiring, before) = (draw(random, 1e6, 2e6, 0.5e6), draw(random, 400e3, 800e3, 200e3));
    let (growth, change) =
        (draw(random, 1.1, 1.3, 0.1), [-0.1, -0.05, 0.05, 0.15][draw(random, 0.0, 3.0, 1.0) as usize]);
    let flat = expiring * growth;
    let quote = round_significant(flat * (1.0 + change), 3);
    let [expiring_text, before_text, after_text, quote_text] = [expiring, before, before * growth, quote].map(compact);
    Ok(Exercise {
        question: format!(
            "A layer expired at {expiring_text}, with an expected loss of {before_text}. This year it expects {after_text}, \
             and is quoted at {quote_text}. What is the risk-adjusted rate change?"
        ),
        answer: quote / flat - 1.0,
        format: Format::Percent,
        mistakes: vec![
            mistake(quote / expiring - 1.0, "That is the change in premium. The risk has changed too."),
            mistake(quote / expiring - growth, "You subtracted the two changes. Divide one by the other."),
            mistake(1.0 - quote / flat, "The size is right, but not the sign."),
        ],
        hint: "What would last year's rates have charged for this year's expected loss? Compare the quote with that.",
        working: vec![
            format!(
                "Last year's rates would charge {expiring_text} × {after_text} ÷ {before_text} = {}.",
                compact(flat)
            ),
            format!("The change is {quote_text} ÷ {} − 1 = {}.", compact(flat), percent(quote / flat - 1.0)),
        ],
    })
}
