//! Keeps score of a house curve: each account is priced from the others and from its own earlier years, and held against
//! its last years. So is its price without the house curve.

use crate::error::{Result, ensure};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Forecast, Layer};
use crate::study::{Analysis, Forecasts, LayerScore, Study, steps};
use std::collections::BTreeSet;

/// The last years that are held back, and the fewest that must be left to price on.
const YEARS_HELD: usize = 3;
const LEAST_YEARS_LEFT: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Height {
    Lowest,
    Middle,
    Top,
}

/// One layer in the years that were held back.
pub(super) struct Trial {
    height: Height,
    /// What one unit of its amounts is worth in the segment's currency.
    exchange_rate: f64,
    claims: u64,
    loss: f64,
    with_house: Forecast,
    without_house: Forecast,
}

impl Trial {
    /// A layer that starts below a held year's threshold is left out, as its claims are not all known.
    pub fn all_of(analysis: &Analysis, exchange_rate: f64) -> Result<Vec<Self>> {
        let (whole, experience) = (steps::updated_exposure(analysis)?, steps::experience(analysis)?);
        let years = &whole.listing.years;
        ensure!(years.len() >= YEARS_HELD + LEAST_YEARS_LEFT, "It has too few years to hold any back.");
        let held = &years[years.len() - YEARS_HELD..];
        let held_years: BTreeSet<i16> = held.iter().map(|year| year.year).collect();
        let earlier = |shuns_curve: bool| {
            let mut study: Study = analysis.study.clone();
            study.house.shuns_curve = shuns_curve;
            study.pricing.experience.pricing_year = Some(experience.pricing_year);
            study.pricing.experience.excluded_years.extend(&held_years);
            steps::updated_exposure(&analysis.beside(shuns_curve, &study))
        };
        let (with_house, without_house) = (earlier(false)?, earlier(true)?);
        ensure!(with_house.house_use().is_some(), "No other account is of its segment.");
        let premium = whole.premium * held.iter().map(|year| year.volume).sum::<f64>();
        let claims =
            experience.claims.iter().filter(|claim| held_years.contains(&experience.years[claim.year as usize].year));
        let trial = |(height, layer): (Height, Layer)| {
            let reaching = claims.clone().filter(|claim| claim.amount > layer.retention);
            Some(Self {
                height,
                exchange_rate,
                claims: reaching.clone().count() as u64,
                loss: reaching.map(|claim| claim.times * layer.pays(claim.amount)).sum(),
                with_house: with_house.forecast(layer, premium)?,
                without_house: without_house.forecast(layer, premium)?,
            })
        };
        let is_listed = |(_, layer): &(Height, Layer)| held.iter().all(|year| year.threshold <= layer.retention);
        Ok(heights(analysis.study).filter(is_listed).filter_map(trial).collect())
    }
}

fn heights(study: &Study) -> impl Iterator<Item = (Height, Layer)> {
    let mut layers: Vec<Layer> = study.pricing.tower().covers.iter().map(|cover| cover.per_claim().reached()).collect();
    layers.sort_by(|a, b| a.retention.total_cmp(&b.retention));
    let count = layers.len();
    layers.into_iter().enumerate().map(move |(position, layer)| match position {
        0 => (Height::Lowest, layer),
        _ if position + 1 == count => (Height::Top, layer),
        _ => (Height::Middle, layer),
    })
}

pub(super) fn scores(trials: &[Trial]) -> Vec<LayerScore> {
    let score = |(height, name): (Height, &str)| {
        let own: Vec<&Trial> = trials.iter().filter(|trial| trial.height == height).collect();
        (!own.is_empty()).then(|| LayerScore {
            height: name.into(),
            layers: own.len(),
            claims: own.iter().map(|trial| trial.claims as usize).sum(),
            with_house: forecasts(&own, |trial| trial.with_house),
            without_house: forecasts(&own, |trial| trial.without_house),
        })
    };
    [(Height::Lowest, "Lowest"), (Height::Middle, "Middle"), (Height::Top, "Top")]
        .into_iter()
        .filter_map(score)
        .collect()
}

fn forecasts(trials: &[&Trial], of: fn(&Trial) -> Forecast) -> Forecasts {
    let sum = |part: &dyn Fn(&Trial) -> f64| trials.iter().map(|trial| part(trial)).sum::<f64>();
    let ratio = sum(&|trial| trial.exchange_rate * trial.loss) / sum(&|trial| trial.exchange_rate * of(trial).loss);
    Forecasts {
        actual_over_expected: round_significant(ratio, 3),
        held: trials.iter().filter(|trial| of(trial).holds(trial.claims)).count(),
        ln_chance: round_significant(sum(&|trial| of(trial).ln_chance(trial.claims)), 5),
    }
}
