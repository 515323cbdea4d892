//! What the book keeps of one study.

use crate::error::{Error, Result};
use crate::pricing::{Layer, LayerDecision, PremiumSteps, Stake};
use crate::study::steps::{self, ReviewState};
use crate::study::{Analysis, Deal};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Reviewed {
    No,
    Yes,
    Lapsed,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// The name of its file in the folder.
    pub file: String,
    pub deal: Deal,
    pub reviewed: Reviewed,
    /// The digest of its treaty, and that of the one which it renews.
    pub(super) treaty: String,
    pub(super) renews: Option<String>,
    /// Its prices, or why it has none.
    pub pricing: Result<Pricing, String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Pricing {
    pub currency: String,
    pub year: Option<i16>,
    /// Whether a question about the reading is open, or its claims and its profile are in conflict.
    pub is_doubtful: bool,
    pub layers: Vec<EntryLayer>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct EntryLayer {
    pub name: String,
    /// Our line, if the study has one.
    pub line: Option<f64>,
    /// The placed limit. An unlimited layer has none.
    pub limit: Option<f64>,
    /// All of the placed share, as if it were ours.
    pub whole: Stake,
    pub technical: f64,
    pub is_below_walk_away: bool,
    /// The income at last year's rate for this year's risk, where the layer has a rate change.
    pub at_last_years_rate: Option<f64>,
    /// The income that the rate change compares with that.
    pub renewing: f64,
}

impl EntryLayer {
    fn of(layer: &LayerDecision, steps: Option<PremiumSteps>) -> Self {
        let cover = &layer.cover;
        Self {
            name: cover.layer.to_string(),
            line: (!cover.line.is_open()).then(|| cover.line.share()),
            limit: (!cover.layer.is_unlimited()).then_some(cover.layer.limit * cover.terms.share),
            whole: layer.whole,
            technical: layer.technical,
            is_below_walk_away: layer.is_worth_writing() == Some(false),
            at_last_years_rate: steps.map(|steps| steps.risk_adjusted()),
            renewing: steps.map_or(0.0, |steps| steps.renewing()),
        }
    }

    pub fn share(&self) -> f64 {
        self.line.unwrap_or(1.0)
    }
}

impl Entry {
    pub(super) fn of(file: String, analysis: &Analysis) -> Result<Self> {
        let study = analysis.study;
        let pricing = Pricing::of(analysis).map_err(|error| error.to_string());
        analysis.check()?;
        Ok(Self {
            file,
            deal: study.deal.clone(),
            reviewed: match steps::review(analysis)? {
                ReviewState::Awaited => Reviewed::No,
                ReviewState::Holds(_) => Reviewed::Yes,
                ReviewState::Lapsed(_) => Reviewed::Lapsed,
            },
            treaty: study.treaty_digest(),
            renews: study.renewal.last_year.as_ref().map(|last_year| last_year.treaty_digest()),
            pricing,
        })
    }

    /// The file's name without its ending.
    pub fn stem(&self) -> &str {
        self.file.rsplit_once('.').map_or(&self.file, |(stem, _)| stem)
    }

    /// Its cedant, or else its file.
    pub fn name(&self) -> &str {
        if self.deal.cedant.is_empty() { self.stem() } else { &self.deal.cedant }
    }

    pub fn layers(&self) -> impl Iterator<Item = &EntryLayer> {
        self.pricing.iter().flat_map(|pricing| &pricing.layers)
    }

    /// The year of its inception, or else the one that it is priced for.
    pub fn year(&self) -> Option<i16> {
        self.deal.inception.map(|day| day.year()).or(self.pricing.as_ref().ok()?.year)
    }
}

impl Pricing {
    /// It leaves out the ranges, and any method that gives no layer its price.
    fn of(analysis: &Analysis) -> Result<Self, Error> {
        let (settings, progress) = (&analysis.study.pricing, analysis.progress());
        let methods = steps::methods(analysis, steps::only_method(analysis))?;
        let tower = methods.basis.price(settings.tower(), &settings.rules, None, &progress)?;
        let decision = tower.decision(&settings.rules.loadings, &progress)?;
        let renewal = steps::rate_change(analysis).ok();
        let steps_of = |position: usize| renewal.as_ref()?.layers[position].steps;
        let is_in_conflict =
            |layer: Layer| methods.basis.updated.as_ref().is_some_and(|updated| updated.conflict(layer).is_some());
        Ok(Self {
            currency: steps::currency(analysis)?,
            year: steps::pricing_year(analysis)?,
            is_doubtful: steps::is_provisional(analysis)
                || tower.layers.iter().any(|layer| is_in_conflict(layer.cover.per_claim().reached())),
            layers: decision.layers.iter().zip(0..).map(|(layer, at)| EntryLayer::of(layer, steps_of(at))).collect(),
        })
    }
}
