//! One layer's quote against each method, and the curve or the tail that it implies.

use crate::curves::CurveSpec;
use crate::error::Result;
use crate::notation::{compact, percent, rough_percent, typed_percent};
use crate::numerics::elementary::{evenly, geometrically};
use crate::numerics::search::root;
use crate::pricing::{
    Algorithm, Approach, Basis, ClaimModel, FrequencyModel, LayerModel, Loadings, PricedLayer, Range, Rating, Rules,
    Severity, Standing, TypedClass, Verdict,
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

/// The Pareto tail whose technical premium is the quote.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ImpliedPareto {
    pub alpha: f64,
    /// The number of claims above this amount is held.
    pub above: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct QuoteCheck {
    pub standing: Standing,
    pub benchmarks: Vec<Benchmark>,
    pub chance_of_loss: f64,
    /// The Swiss Re curve whose technical premium is the quote.
    pub implied_c: Option<f64>,
    pub implied_alpha: Option<ImpliedPareto>,
    pub verdict: String,
}

pub fn check_quote(
    standing: Standing,
    priced: &PricedLayer,
    basis: &Basis,
    rules: &Rules,
    progress: &Progress,
) -> Result<QuoteCheck> {
    let rating = priced.rating();
    let loadings = &rules.loadings;
    let treaty = &rating.model.treaty;
    let premium = standing.premium;
    let benchmarks: Vec<Benchmark> = priced
        .ratings
        .iter()
        .map(|(approach, rating)| Benchmark {
            approach: *approach,
            technical: rating.price.premium.technical,
            range: rating.range.map(|range| range.technical),
            loss_ratio: rating.price.expected_loss / rating.price.income.expected(premium),
        })
        .collect();

    let loses =
        |total: f64| treaty.recovery(total) * rating.price.discount > rating.price.income.net_in_year(premium, total);
    let target = Target { premium, rating, basis, loadings, progress };
    let check = QuoteCheck {
        standing,
        benchmarks,
        chance_of_loss: rating.price.annual.probability(loses),
        implied_c: target.implied_c(),
        implied_alpha: target.implied_pareto(),
        verdict: standing.sentence(),
    };
    progress.check().map(|()| check)
}

/// A quoted premium, for which a model is sought that has it as its technical premium.
struct Target<'a> {
    premium: f64,
    rating: &'a Rating,
    basis: &'a Basis,
    loadings: &'a Loadings,
    progress: &'a Progress,
}

impl Target<'_> {
    /// NaN where the model cannot be priced.
    fn miss(&self, model: &dyn ClaimModel, volume: f64) -> f64 {
        let model = LayerModel::new(model, self.rating.model.treaty.clone()).scaled(volume);
        let model = self.basis.with_events(model, self.progress);
        let price = model.and_then(|model| model.price(self.loadings, Algorithm::Automatic, self.progress));
        price.map_or(f64::NAN, |price| price.premium.technical - self.premium)
    }

    fn implied_c(&self) -> Option<f64> {
        let exposure = self.basis.exposure.as_ref()?;
        let miss = |c: f64| {
            let model = CurveSpec::swiss_re(c).build().and_then(|curve| exposure.on_curve(&curve));
            model.map_or(f64::NAN, |model| self.miss(&model, self.basis.exposure_volume()))
        };
        crossing(&miss, evenly(10.0, 0.0, 6))
    }

    /// The count is frequency-severity's at its threshold, or else the selected method's at the retention.
    fn implied_pareto(&self) -> Option<ImpliedPareto> {
        let least_claim = self.rating.model.treaty.per_claim.reached().least_claim();
        let anchor =
            self.basis.frequency.as_ref().filter(|model| model.threshold() > 0.0 && model.threshold() <= least_claim);
        let above = anchor.map_or(least_claim, |model| model.threshold());
        let count = anchor.map_or(self.rating.model.count, |model| model.count_above(above));
        let variance_ratio = anchor.map_or(1.0, |model| model.variance_ratio());
        let miss = |alpha: f64| {
            let class = TypedClass { count, severity: Severity::pareto(alpha, above) };
            FrequencyModel::typed(&[class], variance_ratio).map_or(f64::NAN, |model| self.miss(&model, 1.0))
        };
        crossing(&miss, geometrically(0.05, 10.0, 5)).map(|alpha| ImpliedPareto { alpha, above })
    }
}

/// The first root between two of the scanned points.
fn crossing(f: &dyn Fn(f64) -> f64, scan: impl Iterator<Item = f64>) -> Option<f64> {
    let scanned: Vec<(f64, f64)> = scan.map(|x| (x, f(x))).collect();
    let pair = scanned.windows(2).find(|pair| pair[0].1 * pair[1].1 <= 0.0)?;
    root(f, pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0), 1e-5)
}

impl Standing {
    pub fn sentence(&self) -> String {
        let gap = rough_percent(self.gap().abs());
        let price = compact(self.technical) + &self.range.map_or(String::new(), |range| format!(" ({range})"));
        let opening = match self.verdict() {
            Verdict::None => {
                return "No verdict: the selected method sees no loss in this layer, which does not make it free of risk.".into();
            }
            Verdict::TooCheap => format!(
                "Too cheap: the quote falls short of our estimate of losses and costs, and lies {gap} below the \
                 technical premium of {price}"
            ),
            Verdict::Borderline => format!(
                "Borderline: on average the quote falls short of losses and costs, but it may well be enough, as \
                 our estimate is a mean that the top of its range lifts. It lies {gap} below the technical premium of {price}"
            ),
            Verdict::Thin if self.margin < self.least_margin => format!(
                "Thin: the quote meets our estimate of losses and costs, but its margin of {} is below our least, {}. \
                 The technical premium is {price}",
                percent(self.margin),
                typed_percent(self.least_margin)
            ),
            Verdict::Thin => format!(
                "Thin: the quote meets our estimate of losses and costs, but lies {gap} below the technical premium \
                 of {price}"
            ),
            Verdict::Fair => format!("Fair: the quote lies within 5% of the technical premium of {price}"),
            Verdict::Ample => {
                format!("Ample for the reinsurer: the quote lies {gap} above the technical premium of {price}")
            }
        };
        let Some(chance) = self.chance_of_adequacy else { return opening + "." };
        let chance = match chance {
            ..0.015 => "1% or less".into(),
            0.985.. => "99% or more".into(),
            _ => rough_percent(chance),
        };
        let costs = if self.has_costs { " and costs" } else { "" };
        format!("{opening}. The quote covers the expected loss{costs} with a chance of {chance}.")
    }
}
