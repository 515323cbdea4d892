//! The risk-adjusted rate change, after Lloyd's categories.
//!
//! renewing premium = expiring + change of layer + change of cover + change of exposure + pure rate, and the rate change is
//! pure rate / (renewing premium − pure rate). This year's model reprices the layer after each change, and the running
//! premium follows its expected loss E. So the rate change is (P₁ / P₀) / (E₁ / E₀) − 1, where both P include the expected
//! reinstatement premiums.

use super::Expiring;
use super::expiring::predecessors;
use super::last_years_risk::{LastYearsRisk, Repricer};
use crate::error::{Result, ensure, unusable};
use crate::note::{Note, Notes};
use crate::pricing::{Basis, Cover, Layer, LayerModel, Loadings, Rules, Tower, Treaty};
use crate::progress::Progress;
use rayon::prelude::*;

/// The steps that lead from the expiring premium to the renewing one.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct PremiumSteps {
    pub expiring: f64,
    /// The step for the change of the layer, with its annual terms.
    pub layer: f64,
    pub cover: f64,
    pub profile: f64,
    pub volume: f64,
    pub inflation: f64,
    pub pure_rate: f64,
    /// The brokerage on the renewing premium, and that on the risk-adjusted one at last year's rate.
    pub brokerage: f64,
    pub expiring_brokerage: f64,
}

impl PremiumSteps {
    /// What last year's rates would have charged for this year's risk.
    pub fn risk_adjusted(&self) -> f64 {
        self.expiring + self.layer + self.cover + self.profile + self.volume + self.inflation
    }

    pub fn renewing(&self) -> f64 {
        self.risk_adjusted() + self.pure_rate
    }

    pub fn rate_change(&self) -> f64 {
        self.pure_rate / self.risk_adjusted()
    }

    /// The rate change in what reaches the reinsurer.
    pub fn net_of_brokerage(&self) -> f64 {
        (self.renewing() - self.brokerage) / (self.risk_adjusted() - self.expiring_brokerage) - 1.0
    }

    fn plus(self, other: Self) -> Self {
        Self {
            expiring: self.expiring + other.expiring,
            layer: self.layer + other.layer,
            cover: self.cover + other.cover,
            profile: self.profile + other.profile,
            volume: self.volume + other.volume,
            inflation: self.inflation + other.inflation,
            pure_rate: self.pure_rate + other.pure_rate,
            brokerage: self.brokerage + other.brokerage,
            expiring_brokerage: self.expiring_brokerage + other.expiring_brokerage,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct LayerRenewal {
    pub cover: Cover,
    /// A new layer expired as none, and a merged one as several.
    pub expired_as: Vec<Layer>,
    /// Both premiums are as quoted, without reinstatement premiums.
    pub expiring_premium: Option<f64>,
    pub premium: Option<f64>,
    /// The quote at which the rate would not change.
    pub flat_premium: Option<f64>,
    /// `None` unless both years have a price.
    pub steps: Option<PremiumSteps>,
}

impl LayerRenewal {
    pub fn premium_change(&self) -> Option<f64> {
        Some(self.premium? / self.expiring_premium? - 1.0)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Renewal {
    pub layers: Vec<LayerRenewal>,
    /// The steps of the whole tower, summed over the layers that have any.
    pub tower: Option<PremiumSteps>,
    /// The premium of the expiring layers that none renews.
    pub dropped_premium: f64,
    pub notes: Notes,
}

impl Renewal {
    pub fn of(
        basis: &Basis,
        rules: &Rules,
        tower: &Tower,
        expiring: &Expiring,
        risk: &LastYearsRisk,
        progress: &Progress,
    ) -> Result<Self> {
        let leading = basis.leading(rules).ok_or_else(|| unusable!("No method has data to price with."))?;
        let brokerage = expiring.brokerage.unwrap_or(rules.loadings.brokerage);
        ensure!((0.0..1.0).contains(&brokerage), "The expiring brokerage must be at least 0% and below 100%.");
        ensure!(expiring.change_of_cover > -1.0, "The cover cannot narrow by 100% or more.");
        rules.loadings.check()?;
        let renewer = Renewer {
            basis,
            repricer: Repricer { risk, leading, subject_premium: basis.subject_premium },
            rules,
            last_years_loadings: Loadings { brokerage, expenses: 0.0, ..rules.loadings },
            breadth: 1.0 + expiring.change_of_cover,
            progress,
        };
        let renews = predecessors(&expiring.covers, &tower.covers);
        let parts = renewer.parts(&expiring.covers, &tower.covers, &renews)?;
        let layers: Vec<Result<LayerRenewal>> =
            tower.covers.par_iter().zip(&parts).map(|(cover, parts)| renewer.layer(cover, parts)).collect();
        let layers = layers.into_iter().collect::<Result<Vec<_>>>()?;

        let mut notes: Notes = layers.iter().enumerate().filter_map(why_no_rate_change).collect();
        let mut dropped_premium = 0.0;
        for (position, old) in expiring.covers.iter().enumerate() {
            let heirs = renews.iter().filter(|earlier| earlier.contains(&position)).count();
            if heirs > 1 {
                notes.push(format!(
                    "{} is split. Its premium is shared by expected loss, so rely on the tower's rate change and not \
                     on the parts'.",
                    old.layer
                ));
            }
            if heirs > 0 {
                continue;
            }
            dropped_premium += premium(old, risk.subject_premium)?.unwrap_or(0.0);
            notes.push(format!("No layer renews {}, so it is not in the rate change.", old.layer));
        }
        Ok(Self {
            tower: layers.iter().filter_map(|layer| layer.steps).reduce(PremiumSteps::plus),
            layers,
            dropped_premium,
            notes,
        })
    }

    /// The change counts new and dropped layers. It is `None` while any layer lacks its quote or its expiring price.
    pub fn premium_change(&self) -> Option<f64> {
        let renewing: f64 = self.layers.iter().map(|layer| layer.premium).sum::<Option<f64>>()?;
        let renewed = self.layers.iter().filter(|layer| !layer.expired_as.is_empty());
        let expiring = renewed.map(|layer| layer.expiring_premium).sum::<Option<f64>>()? + self.dropped_premium;
        (expiring > 0.0).then(|| renewing / expiring - 1.0)
    }
}

fn why_no_rate_change((position, layer): (usize, &LayerRenewal)) -> Option<Note> {
    let cause = match layer {
        LayerRenewal { steps: Some(_), .. } => return None,
        LayerRenewal { expired_as, .. } if expired_as.is_empty() => "it is new",
        LayerRenewal { expiring_premium: None, .. } => "its expiring price is missing",
        LayerRenewal { flat_premium: None, .. } => "the model sees no loss in it in one of the two years",
        LayerRenewal { cover, .. } if cover.has_lapsed_price() => return cover.note_on_lapsed_quote(position),
        _ => "it has no quote",
    };
    Some(format!("{} has no rate change: {cause}.", layer.cover.layer).into())
}

fn premium(cover: &Cover, subject_premium: Option<f64>) -> Result<Option<f64>> {
    let quote = cover.current_price();
    ensure!(quote.is_none_or(|quote| quote.value > 0.0), "The price of {} must be positive.", cover.layer);
    quote.map(|quote| cover.premium_of(quote, subject_premium)).transpose()
}

/// An expiring layer, or the share of it that one of this year's takes over.
struct Part<'a> {
    cover: &'a Cover,
    share: f64,
}

struct Renewer<'a> {
    basis: &'a Basis,
    repricer: Repricer<'a>,
    rules: &'a Rules,
    last_years_loadings: Loadings,
    breadth: f64,
    progress: &'a Progress,
}

impl Renewer<'_> {
    /// A layer that is split is shared out by last year's expected loss in each new one.
    fn parts<'a>(&self, old: &'a [Cover], new: &[Cover], renews: &[Vec<usize>]) -> Result<Vec<Vec<Part<'a>>>> {
        let loss = |cover: &Cover| -> Result<f64> {
            let treaty = Treaty::new(cover.layer, &cover.terms, self.repricer.risk.subject_premium)?;
            Ok(self.repricer.last_year(&treaty).expected_recovery(self.progress)?.max(f64::MIN_POSITIVE))
        };
        let part = |cover: &Cover, earlier: usize| -> Result<Part<'a>> {
            let heirs: Vec<&Cover> =
                new.iter().zip(renews).filter(|(_, all)| all.contains(&earlier)).map(|(heir, _)| heir).collect();
            let share =
                if heirs.len() == 1 { 1.0 } else { loss(cover)? / heirs.into_iter().map(loss).sum::<Result<f64>>()? };
            Ok(Part { cover: &old[earlier], share })
        };
        new.iter().zip(renews).map(|(cover, all)| all.iter().map(|earlier| part(cover, *earlier)).collect()).collect()
    }

    fn layer(&self, cover: &Cover, parts: &[Part]) -> Result<LayerRenewal> {
        let Repricer { risk, subject_premium, .. } = self.repricer;
        let mut renewal = LayerRenewal {
            cover: cover.clone(),
            expired_as: parts.iter().map(|part| part.cover.layer).collect(),
            expiring_premium: None,
            premium: premium(cover, subject_premium)?,
            flat_premium: None,
            steps: None,
        };
        let price = |model: LayerModel, loadings: &Loadings| {
            self.basis.with_events(model, self.progress)?.price(loadings, self.rules.algorithm, self.progress)
        };
        let mut quoted = 0.0;
        let mut old_income = 0.0;
        let mut old_loss = 0.0;
        let mut old_brokerage = 0.0;
        for Part { cover: old, share } in parts {
            let Some(old_premium) = premium(old, risk.subject_premium)? else { return Ok(renewal) };
            let treaty = Treaty::new(old.layer, &old.terms, risk.subject_premium)?;
            let then = price(self.repricer.last_year(&treaty), &self.last_years_loadings)?;
            old_brokerage += share * then.income.brokerage(old_premium);
            quoted += share * old_premium;
            old_income += share * then.income.expected(old_premium);
            old_loss += share * then.expected_loss;
        }
        renewal.expiring_premium = (!parts.is_empty()).then_some(quoted);
        let treaty = Treaty::new(cover.layer, &cover.terms, subject_premium)?;
        let now = price(self.repricer.today(&treaty), &self.rules.loadings)?;
        if old_loss > 0.0 && now.expected_loss > 0.0 {
            let steps = self.steps(cover, old_income, old_loss, now.expected_loss)?;
            renewal.flat_premium = Some(now.income.premium_for(steps.risk_adjusted(), self.progress)?);
            renewal.steps = renewal.premium.map(|premium| PremiumSteps {
                pure_rate: now.income.expected(premium) - steps.risk_adjusted(),
                brokerage: now.income.brokerage(premium),
                expiring_brokerage: steps.risk_adjusted() * old_brokerage / old_income,
                ..steps
            });
        }
        Ok(renewal)
    }

    /// All steps of the premium but the pure rate.
    fn steps(&self, cover: &Cover, expiring: f64, old_loss: f64, new_loss: f64) -> Result<PremiumSteps> {
        let repricer = &self.repricer;
        let treaty = Treaty::new(cover.layer, &cover.terms, repricer.risk.subject_premium)?;
        let premium_at = |model: &LayerModel| {
            self.basis
                .with_events(model.clone(), self.progress)?
                .expected_recovery(self.progress)
                .map(|loss| expiring * loss / old_loss)
        };
        let before_inflation = repricer.before_inflation(&treaty);
        let new_layer = premium_at(&repricer.last_year(&treaty))?;
        let new_cover = self.breadth * new_layer;
        let new_profile = self.breadth * premium_at(&before_inflation.scaled(repricer.volume()))?;
        let new_volume = self.breadth * premium_at(&before_inflation)?;
        let inflated = self.breadth * expiring * new_loss / old_loss;
        Ok(PremiumSteps {
            expiring,
            layer: new_layer - expiring,
            cover: new_cover - new_layer,
            profile: new_profile - new_cover,
            volume: new_volume - new_profile,
            inflation: inflated - new_volume,
            ..PremiumSteps::default()
        })
    }
}
