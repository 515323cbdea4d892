//! Levi's sliding scale (ASTIN Bulletin): a premium that follows the recovery X between a minimum m and a maximum M.
//!
//! With the loading t, and the share pⱼ reported at adjustment j, the premium due is Pⱼ = E[min(max(pⱼ·X / (1 − t), m), M)].
//! At the interest i the scale is worth Σ (Pⱼ − Pⱼ₋₁)·(1 + i)^(−j). It balances where that equals the fixed premium.

use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::notation::{amount, percent};
use crate::note::Notes;
use crate::numerics::search::root;
use crate::pricing::{Algorithm, Distribution, LayerModel, Loadings, Pattern};
use crate::progress::Progress;
use serde::{Deserialize, Serialize};

choice! {
    pub enum Unknown {
        Maximum = "maximum", "Find the maximum";
        Minimum = "minimum", "Find the minimum";
        Worth = "worth", "Value a scale";
    }
}

choice! {
    /// What a scale's minimum and maximum are given in.
    pub enum ScaleUnit {
        FixedPremium = "fixed-premium", "Share of fixed";
        SubjectPremium = "subject-premium", "Rate";
        Amount = "amount", "Amount";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SlidingSettings {
    pub unknown: Unknown,
    pub unit: ScaleUnit,
    pub minimum: f64,
    pub maximum: f64,
    pub reporting: Pattern,
    /// If there is one, it gives the settlement delay.
    pub payment: Pattern,
    pub settlement_years: f64,
    pub interest: f64,
    pub loading: f64,
    pub deviation_load: f64,
}

impl Default for SlidingSettings {
    fn default() -> Self {
        Self {
            unknown: Unknown::Maximum,
            unit: ScaleUnit::FixedPremium,
            minimum: 0.6,
            maximum: 1.6,
            reporting: Pattern::typed(vec![0.5, 0.85, 1.0]),
            payment: Pattern::default(),
            settlement_years: 2.0,
            interest: 0.03,
            loading: 0.25,
            deviation_load: 0.0,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct SlidingScale {
    pub expected_loss: f64,
    pub fixed_premium: f64,
    pub settlement_years: f64,
    /// `None` where none balances.
    pub minimum: Option<f64>,
    pub maximum: Option<f64>,
    /// The present value of the scale.
    pub worth: Option<f64>,
    /// Where no maximum balances, the least minimum at which one would.
    pub least_minimum: Option<f64>,
    pub years: Vec<ScaleYear>,
    pub notes: Notes,
}

/// Where a scale stands after a year.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ScaleYear {
    /// The share of the losses.
    pub reported: f64,
    /// The expected premium so far.
    pub due: f64,
}

/// A scale's ends, each `None` where none balances.
#[derive(Default)]
struct Ends {
    minimum: Option<f64>,
    maximum: Option<f64>,
    least_minimum: Option<f64>,
    /// Why an end is missing.
    note: Option<String>,
}

struct Scale<'a> {
    /// The year's recovery, with the loading.
    loaded: Distribution,
    pattern: Vec<f64>,
    interest: f64,
    fixed_premium: f64,
    progress: &'a Progress,
}

impl Scale<'_> {
    fn due(&self, minimum: f64, maximum: f64) -> impl Iterator<Item = f64> {
        let due = move |share: f64| self.loaded.expectation(|loss| (share * loss).min(maximum).max(minimum));
        self.pattern.iter().map(move |share| self.progress.or_nan(|| due(*share)))
    }

    fn worth(&self, minimum: f64, maximum: f64) -> f64 {
        let mut paid = 0.0;
        self.due(minimum, maximum)
            .zip(0..)
            .map(|(due, year)| (due - std::mem::replace(&mut paid, due)) * (1.0 + self.interest).powi(-year))
            .sum()
    }

    /// The end from `low` to `high` at which the scale is worth the fixed premium.
    fn balance(&self, worth: &dyn Fn(f64) -> f64, low: f64, high: f64) -> Option<f64> {
        let fixed = self.fixed_premium;
        if (worth(low) / fixed - 1.0).abs() < 1e-12 {
            Some(low)
        } else {
            root(&|x| worth(x) - fixed, low, high, 1e-10 * fixed)
        }
    }

    fn find_maximum(&self, minimum: f64) -> Ends {
        let fixed = self.fixed_premium;
        let unreached = 2.0 * self.loaded.largest().max(minimum);
        let maximum = self.balance(&|maximum| self.worth(minimum, maximum), minimum, unreached);
        if maximum.is_some() {
            return Ends { minimum: Some(minimum), maximum, ..Ends::default() };
        }
        let least_minimum = (minimum < fixed)
            .then(|| self.balance(&|minimum| self.worth(minimum, unreached), minimum, fixed))
            .flatten();
        let note = match least_minimum {
            Some(least) => format!(
                "No maximum balances: even without one, the scale is worth less than the fixed premium. \
                 The minimum must be at least {} ({} of the fixed premium).",
                amount(least),
                percent(least / fixed)
            ),
            None => "No maximum balances: the minimum alone exceeds the fixed premium.".into(),
        };
        Ends { minimum: Some(minimum), maximum, least_minimum, note: Some(note) }
    }

    fn find_minimum(&self, maximum: f64) -> Ends {
        let minimum = self.balance(&|minimum| self.worth(minimum, maximum), 0.0, maximum);
        let cause = if maximum < self.fixed_premium {
            "the maximum is below the fixed premium"
        } else {
            "even without one, the scale is worth more than the fixed premium"
        };
        let note = minimum.is_none().then(|| format!("No minimum balances: {cause}."));
        Ends { minimum, maximum: Some(maximum), least_minimum: None, note }
    }
}

pub fn sliding_scale(
    model: &LayerModel,
    settings: &SlidingSettings,
    subject_premium: Option<f64>,
    progress: &Progress,
) -> Result<SlidingScale> {
    let settlement_years = settings.payment.shares()?.mean_delay().unwrap_or(settings.settlement_years);
    ensure!((0.0..1.0).contains(&settings.loading), "The loading must be at least 0% and below 100%.");
    let loadings = Loadings {
        deviation_load: settings.deviation_load,
        interest: settings.interest,
        delay: settlement_years,
        expenses: settings.loading,
        ..Loadings::default()
    };
    loadings.check()?;
    // The scale has a delay and a loading of its own.
    let mut undated = model.clone();
    undated.paid.clear();
    undated.treaty.clauses.brokerage = None;
    let price = undated.price(&loadings, Algorithm::Automatic, progress)?;
    ensure!(price.expected_loss > 0.0, "No claim reaches {}, so there is no premium to slide.", model.treaty.layer);
    let fixed = price.premium.technical * price.income_factor();
    let pattern = settings.reporting.shares()?.cumulative;
    ensure!(!pattern.is_empty(), "A sliding scale needs a reporting pattern, such as 20%, 55%, 100%.");
    let unit = match settings.unit {
        ScaleUnit::FixedPremium => fixed,
        ScaleUnit::Amount => 1.0,
        ScaleUnit::SubjectPremium => {
            subject_premium.ok_or_else(|| unusable!("A scale in rates needs a subject premium."))?
        }
    };
    let minimum = unit * settings.minimum;
    let maximum = unit * settings.maximum;
    ensure!(minimum >= 0.0 && maximum >= 0.0, "A scale's minimum and maximum cannot be negative.");
    let loaded = price.annual.map(|total| model.treaty.recovery(total) / loadings.costs().kept());
    let scale = Scale { loaded, pattern, interest: settings.interest, fixed_premium: fixed, progress };
    let ends = match settings.unknown {
        Unknown::Maximum => scale.find_maximum(minimum),
        Unknown::Minimum => scale.find_minimum(maximum),
        Unknown::Worth => {
            ensure!(minimum <= maximum, "The scale's minimum is above its maximum.");
            Ends { minimum: Some(minimum), maximum: Some(maximum), ..Ends::default() }
        }
    };
    let on_reinstatements = (price.income_factor() != 1.0).then(|| {
        "The scale and the fixed premium both stand for all premium: no reinstatement premium or other clause is applied.".into()
    });
    let both = ends.minimum.zip(ends.maximum);
    let years = both.iter().flat_map(|(low, high)| scale.pattern.iter().zip(scale.due(*low, *high)));
    Ok(SlidingScale {
        expected_loss: price.expected_loss,
        fixed_premium: fixed,
        settlement_years,
        minimum: ends.minimum,
        maximum: ends.maximum,
        worth: both.map(|(low, high)| scale.worth(low, high)),
        least_minimum: ends.least_minimum,
        years: years.map(|(&reported, due)| ScaleYear { reported, due }).collect(),
        notes: ends.note.into_iter().chain(on_reinstatements).collect(),
    })
}
