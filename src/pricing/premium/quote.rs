//! Judges a quoted price against each method.

use crate::curves::CurveSpec;
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, rough_percent};
use crate::numerics::elementary::{evenly, geometrically};
use crate::numerics::search::root;
use crate::pricing::{
    Algorithm, Approach, Basis, ClaimModel, FrequencyModel, LayerModel, Loadings, PricedLayer, Quote, QuoteUnit, Range,
    Rating, Rules, Severity, TypedClass,
};
use crate::progress::Progress;

/// One approach's technical premium, and its range.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Benchmark {
    pub approach: Approach,
    pub technical: f64,
    pub range: Option<Range>,
    /// The expected loss over the quote's expected income.
    pub loss_ratio: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct QuoteCheck {
    pub premium: f64,
    pub benchmarks: Vec<Benchmark>,
    pub loss_ratio: f64,
    /// What is left of the income after costs and discounted losses.
    pub margin: f64,
    pub chance_of_loss: f64,
    /// The chance that the quote, less costs, is at least the true expected loss.
    pub chance_of_adequacy: Option<f64>,
    /// The Swiss Re curve whose technical premium is the quote.
    pub implied_c: Option<f64>,
    /// The Pareto α that does the same, and the amount above which the number of claims is held.
    pub implied_alpha: Option<(f64, f64)>,
    pub verdict: String,
}

pub fn check_quote(
    quote: Quote,
    priced: &PricedLayer,
    level: Option<f64>,
    basis: &Basis,
    rules: &Rules,
    progress: &Progress,
) -> Result<QuoteCheck> {
    ensure!(quote.value > 0.0, "A quote must be positive.");
    let rating = priced.rating();
    let loadings = &rules.loadings;
    let treaty = &rating.model.treaty;
    let premium = quote.value
        * match quote.unit {
            QuoteUnit::Rate => {
                basis.subject_premium.ok_or_else(|| {
                    unusable!("A quoted rate needs a subject premium. Type one, or give the quote as a premium.")
                })? * treaty.share
            }
            QuoteUnit::RateOnLine => treaty.layer.limit * treaty.share,
            QuoteUnit::Premium => 1.0,
        };
    let technical = |model: LayerModel| {
        progress
            .check()
            .and_then(|()| model.price(loadings, Algorithm::Automatic))
            .map_or(f64::NAN, |price| price.premium.technical)
    };
    let benchmarks: Vec<Benchmark> = priced
        .ratings
        .iter()
        .map(|(approach, rating)| Benchmark {
            approach: *approach,
            technical: rating.price.premium.technical,
            range: rating.range.map(|range| range.technical),
            loss_ratio: rating.price.expected_loss / (premium * rating.price.income_factor),
        })
        .collect();
    let loss_ratio = rating.price.expected_loss / (premium * rating.price.income_factor);
    let loses = |total: f64| {
        treaty.recovery(total) * loadings.discount()
            > premium * loadings.kept() * (1.0 + treaty.reinstatement_cost(total))
    };
    let miss = |model: &dyn ClaimModel, volume: f64| {
        technical(LayerModel::new(model, treaty.clone()).scaled(volume)) - premium
    };
    let implied_c = basis.exposure.as_ref().and_then(|exposure| {
        let on = |c: f64| {
            CurveSpec::swiss_re(c)
                .build()
                .and_then(|curve| exposure.on_curve(&curve))
                .map_or(f64::NAN, |model| miss(&model, basis.exposure_volume()))
        };
        crossing(&on, evenly(10.0, 0.0, 6))
    });
    let anchor =
        basis.frequency.as_ref().filter(|model| model.threshold() > 0.0 && model.threshold() <= treaty.layer.retention);
    let (min, count) = anchor.map_or((treaty.layer.retention, rating.model.count), |model| {
        (model.threshold(), model.count_above(model.threshold()))
    });
    let with_alpha = |alpha: f64| {
        FrequencyModel::typed(
            &[TypedClass { count, severity: Severity::pareto(alpha, min) }],
            anchor.map_or(1.0, |model| model.variance_ratio()),
        )
        .map_or(f64::NAN, |model| miss(&model, 1.0))
    };
    let mut check = QuoteCheck {
        premium,
        benchmarks,
        loss_ratio,
        margin: loadings.kept() - loss_ratio * loadings.discount(),
        chance_of_loss: rating.price.annual.probability(loses),
        chance_of_adequacy: rating.range.zip(level).filter(|(range, _)| range.pure_premium.upper > 0.0).map(
            |(range, level)| range.pure_premium.chance_below(premium * loadings.kept() / loadings.discount(), level),
        ),
        implied_c,
        implied_alpha: crossing(&with_alpha, geometrically(0.05, 10.0, 5)).map(|alpha| (alpha, min)),
        verdict: String::new(),
    };
    progress.check()?;
    check.verdict = verdict(&check, rating, loadings);
    Ok(check)
}

/// The first root between two of the scanned points.
fn crossing(f: &dyn Fn(f64) -> f64, scan: impl Iterator<Item = f64>) -> Option<f64> {
    let scanned: Vec<(f64, f64)> = scan.map(|x| (x, f(x))).collect();
    let pair = scanned.windows(2).find(|pair| pair[0].1 * pair[1].1 <= 0.0)?;
    root(f, pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0), 1e-5)
}

fn verdict(check: &QuoteCheck, rating: &Rating, loadings: &Loadings) -> String {
    let technical = rating.price.premium.technical;
    if technical == 0.0 {
        return "No verdict: the selected method sees no loss in this layer, which does not make it free of risk."
            .into();
    }
    let gap = check.premium / technical - 1.0;
    let price = compact(technical) + &rating.range.map_or(String::new(), |range| format!(" ({})", range.technical));
    let opening = match gap {
        _ if check.margin < 0.0 => format!(
            "Too cheap: the quote falls short of our estimate of losses and costs, and lies {} below the technical premium \
             of {price}",
            rough_percent(-gap)
        ),
        ..-0.05 => format!(
            "Thin: the quote meets our estimate of losses and costs, but lies {} below the technical premium of {price}",
            rough_percent(-gap)
        ),
        ..0.05 => format!("Fair: the quote lies within 5% of the technical premium of {price}"),
        _ => format!(
            "Ample for the reinsurer: the quote lies {} above the technical premium of {price}",
            rough_percent(gap)
        ),
    };
    let Some(chance) = check.chance_of_adequacy else { return opening + "." };
    let chance = match chance {
        ..0.015 => "1% or less".into(),
        0.985.. => "99% or more".into(),
        _ => rough_percent(chance),
    };
    let costs = if loadings.kept() < 1.0 { " and costs" } else { "" };
    format!("{opening}. The quote covers the expected loss{costs} with a chance of {chance}.")
}
