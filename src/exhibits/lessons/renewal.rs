//! The lesson on rate change.

use super::{Dial, Lesson};
use crate::error::Result;
use crate::exhibits::{Exhibit, Format, renewal};
use crate::import::Source;
use crate::numerics::Span;
use crate::pricing::{Cover, Layer, Quote, QuoteUnit};
use crate::records::TableKind;
use crate::study::{Analysis, Immediate, Study};

const PROFILE: &str = "sum insured,premium\n2m,4m\n5m,3m\n15m,3m\n";
const EXPIRING_SUBJECT_PREMIUM: f64 = 10e6;
const EXPIRING_PREMIUM: f64 = 2e6;
const EXPIRING_RETENTION: f64 = 1e6;
const TOP: f64 = 5e6;

pub const RATE_CHANGE: Lesson = Lesson {
    text: include_str!("../../../assets/lessons/9-rate-change.txt"),
    dials: &[
        Dial { label: "Quote", start: 2.2e6, range: Span::new(1e6, 3e6), format: Format::Amount },
        Dial { label: "Retention", start: 1.25e6, range: Span::new(0.5e6, 2e6), format: Format::Amount },
        Dial { label: "Growth", start: 0.1, range: Span::new(0.0, 0.3), format: Format::Percent },
        Dial { label: "Inflation", start: 0.05, range: Span::new(0.0, 0.15), format: Format::Percent },
    ],
    exhibit: |dials| exhibit(cover(dials[1], dials[0]), dials[2], dials[3]),
    answer: || Ok(1.4e6 / (1e6 * 750e3 / 600e3) - 1.0),
};

fn cover(retention: f64, premium: f64) -> Cover {
    Cover { quote: Some(Quote { unit: QuoteUnit::Premium, value: premium }), ..Layer::between(retention, TOP).into() }
}

fn exhibit(renewing: Cover, growth: f64, inflation: f64) -> Result<Exhibit> {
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
    let figures = whole.figures.iter().filter(|figure| figure.label != "Net of brokerage");
    Ok(Exhibit {
        figures: figures.cloned().collect(),
        summary: whole.summary.clone(),
        charts: whole.charts.clone(),
        ..Exhibit::default()
    })
}
