//! The terms that act on a year's losses S to a layer of limit L (Sundt, Bulletin of the Swiss Association of
//! Actuaries, 1991).
//!
//! The annual deductible D and limit A leave C = min(max(S − D, 0), A). The recovery is the placed share of C, less a
//! corridor. Reinstatement j restores min(max(min(S − D, A − L) − (j − 1)·L, 0), L), and costs its price pro rata.

use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{counted, parse_list, typed, typed_percent};
use crate::note::Notes;
use crate::pricing::{ClaimCover, ClaimTerms, ClaimsExpenses, Clauses, Layer};
use serde::{Deserialize, Serialize};

/// The price of each reinstatement, as a share of the premium.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reinstatements(pub Vec<f64>);

impl std::str::FromStr for Reinstatements {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::default());
        }
        let text = text.to_lowercase().replace("free", "0");
        let (count, prices) = text.split_once('@').unwrap_or(("1", &text));
        let count: u8 = count.trim().parse().map_err(|_| unusable!("Write 2@100%, or each price: 100%,50%."))?;
        let prices = parse_list(prices)?.repeat(count.into());
        ensure!(!prices.is_empty(), "Give each reinstatement's price, such as 100%,50%, or none.");
        Ok(Self(prices))
    }
}

impl std::fmt::Display for Reinstatements {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let prices: Vec<String> = self.0.iter().map(|price| typed_percent(*price)).collect();
        f.write_str(&if prices.is_empty() { "none".into() } else { prices.join(", ") })
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct AnnualTerms {
    pub deductible: f64,
    pub limit: Option<f64>,
    /// `None`: unlimited and free.
    pub reinstatements: Option<Reinstatements>,
    /// The share of the layer that is placed.
    pub share: f64,
    /// A stretch of the year's recoveries that the cedant keeps.
    pub corridor: Option<Layer>,
    /// An annual limit and deductible as shares of the subject premium.
    pub stop_loss: Option<Layer>,
    pub clauses: Clauses,
    pub per_claim: ClaimTerms,
    /// The most that the layer pays for one event, before the annual terms.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub event_limit: Option<f64>,
}

impl Default for AnnualTerms {
    fn default() -> Self {
        Self {
            deductible: 0.0,
            limit: None,
            reinstatements: None,
            share: 1.0,
            corridor: None,
            stop_loss: None,
            clauses: Clauses::default(),
            per_claim: ClaimTerms::default(),
            event_limit: None,
        }
    }
}

/// A layer with its annual terms, checked and in amounts.
#[derive(Debug, Clone, PartialEq)]
pub struct Treaty {
    pub layer: Layer,
    pub per_claim: ClaimCover,
    /// The cover of what is paid by the end of each year, where there is a payment pattern.
    pub by_year: Vec<Option<ClaimCover>>,
    /// The annual limit xs the annual deductible. Its limit may be infinite.
    pub annual: Layer,
    pub share: f64,
    pub clauses: Clauses,
    corridor: Option<Layer>,
    prices: Vec<f64>,
    /// The amount that one reinstatement restores.
    full_loss: f64,
}

impl Treaty {
    pub fn new(layer: Layer, terms: &AnnualTerms, subject_premium: Option<f64>) -> Result<Self> {
        layer.check()?;
        terms.clauses.check(layer)?;
        terms.per_claim.check()?;
        ensure!(
            terms.event_limit.is_none_or(|limit| limit > 1e-6 * layer.finite().limit),
            "The event limit of {layer} must be a positive amount, such as twice its limit."
        );
        let full_loss = terms.per_claim.cover(layer).full_loss();
        ensure!(terms.deductible >= 0.0, "The annual deductible of {layer} cannot be negative.");
        ensure!(terms.limit.is_none_or(|limit| limit > 0.0), "The annual limit of {layer} must be positive.");
        ensure!(
            terms.share > 0.0 && terms.share <= 1.0,
            "The placed share of {layer} must be above 0% and at most 100%."
        );
        let mut annual = Layer { limit: terms.limit.unwrap_or(f64::INFINITY), retention: terms.deductible };
        if let Some(stop_loss) = terms.stop_loss {
            ensure!(
                terms.deductible == 0.0 && terms.limit.is_none(),
                "A stop loss sets the annual deductible and limit of {layer}. Give it or them, not both."
            );
            ensure!(
                stop_loss.check().is_ok(),
                "The stop loss of {layer} needs a positive limit and a retention of at least 0%."
            );
            let premium =
                subject_premium.ok_or_else(|| unusable!("The stop loss of {layer} needs a subject premium."))?;
            annual = Layer { limit: stop_loss.limit * premium, retention: stop_loss.retention * premium };
        }
        if let Some(Reinstatements(prices)) = &terms.reinstatements {
            ensure!(
                prices.iter().all(|price| (0.0..=10.0).contains(price)),
                "Each reinstatement of {layer} must cost from 0% to 1,000% of the premium. Write a full one as 100%."
            );
            annual.limit = annual.limit.min((prices.len() + 1) as f64 * full_loss);
        }
        if let Some(corridor) = terms.corridor {
            ensure!(
                corridor.check().is_ok() && !corridor.is_unlimited(),
                "The corridor of {layer} needs a positive, limited width and a start of at least 0."
            );
            ensure!(
                corridor.retention > 0.0 || corridor.limit < annual.limit,
                "The corridor of {layer} takes all that the layer can pay in a year."
            );
        }
        let prices = terms.reinstatements.clone().filter(|_| !layer.is_unlimited()).unwrap_or_default().0;
        Ok(Self {
            layer,
            per_claim: terms.cover(layer),
            full_loss,
            by_year: terms
                .per_claim
                .covers_by_year(layer)
                .into_iter()
                .map(|cover| Some(cover?.within_event_limit(terms.event_limit)))
                .collect(),
            annual,
            share: terms.share,
            clauses: terms.clauses,
            corridor: terms.corridor,
            prices,
        })
    }

    /// Whether the recovery is a plain share of the year's losses to the layer.
    pub fn has_no_annual_terms(&self) -> bool {
        self.annual.retention == 0.0 && self.annual.limit.is_infinite() && self.corridor.is_none()
    }

    /// The least amount at which the terms change course.
    pub fn finest(&self) -> f64 {
        let amounts = [self.annual].into_iter().chain(self.corridor).flat_map(|layer| [layer.retention, layer.limit]);
        amounts.filter(|amount| *amount > 0.0).fold(f64::INFINITY, f64::min)
    }

    /// The year's losses above which the terms no longer change course.
    pub fn last_turn(&self) -> f64 {
        let within =
            if self.annual.is_unlimited() { self.corridor.map_or(0.0, Layer::exhaustion) } else { self.annual.limit };
        self.annual.retention + within
    }

    /// What the reinsurers pay in a year whose losses to the layer are `total`.
    pub fn recovery(&self, total: f64) -> f64 {
        let covered = self.annual.pays(total);
        self.share * (covered - self.corridor.map_or(0.0, |corridor| corridor.pays(covered)))
    }

    /// The reinstatement premiums of such a year, as a multiple of the premium. Cover beyond the annual limit is not
    /// restored.
    pub fn reinstatement_cost(&self, total: f64) -> f64 {
        let limit = self.full_loss;
        let restored = (total - self.annual.retention).min(self.annual.limit - limit) / limit;
        self.prices.iter().enumerate().map(|(j, price)| price * (restored - j as f64).clamp(0.0, 1.0)).sum()
    }
}

impl AnnualTerms {
    /// What a claim costs a layer on these terms.
    pub fn cover(&self, layer: Layer) -> ClaimCover {
        self.per_claim.cover(layer).within_event_limit(self.event_limit)
    }

    /// Without our own assumptions, which lie beside the terms but are no part of the contract.
    pub fn as_worded(&self) -> Self {
        let per_claim = ClaimTerms {
            expenses: self.per_claim.expenses.map(|expenses| ClaimsExpenses { ratio: 0.0, ..expenses }),
            index_clause: self.per_claim.index_clause,
            ..ClaimTerms::default()
        };
        Self { clauses: self.clauses.as_worded(), per_claim, ..self.clone() }
    }

    /// Terms that can be priced, but work against each other.
    pub fn warnings(&self, layer: Layer) -> Notes {
        let mut warnings = self.per_claim.notes(self.deductible > 0.0 || self.limit.is_some());
        warnings.extend(self.event_limit.filter(|limit| *limit < layer.limit && !layer.is_unlimited()).map(|limit| {
            format!("The event limit of {layer} is below its limit, so no loss costs it more than {}.", typed(limit))
        }));
        if layer.is_unlimited() {
            let idle = format!("The limit of {layer} is never used up, so its reinstatements have no effect.");
            return warnings.and(self.reinstatements.as_ref().map(|_| idle));
        }
        let count = self.reinstatements.as_ref().map(|prices| prices.0.len());
        let reinstated = count.map(|count| (count + 1) as f64 * layer.limit);
        match (self.limit, count.zip(reinstated)) {
            (Some(limit), Some((count, cover))) if limit != cover => warnings.push(format!(
                "With {}, {layer} pays up to {} a year, but its annual limit is {}. The lower holds.",
                counted(count, "reinstatement"),
                typed(cover),
                typed(limit)
            )),
            (Some(limit), _) if limit < layer.limit => {
                warnings.push(format!("The annual limit of {layer} is below its limit for one loss."))
            }
            _ => {}
        }
        if let Some(Reinstatements(prices)) = &self.reinstatements
            && let [price @ (2.0..)] = prices[..]
        {
            warnings.push(format!(
                "{layer} has one reinstatement at {}. For several, give each its price: 100%, 100%.",
                typed_percent(price)
            ));
        }
        if self.clauses.pro_rata_time
            && self.reinstatements.as_ref().is_none_or(|prices| prices.0.iter().all(|price| *price == 0.0))
        {
            warnings.push(format!("{layer} has no paid reinstatement, so pro rata to time has no effect."));
        }
        if self
            .corridor
            .is_some_and(|corridor| self.limit.into_iter().chain(reinstated).any(|most| corridor.retention >= most))
        {
            warnings.push(format!("The corridor of {layer} starts beyond its annual limit, so it has no effect."));
        }
        warnings
    }

    /// The terms that differ from none, in a few words.
    pub fn summary(&self) -> String {
        let parts = [
            self.event_limit.map(|limit| format!("event limit {}", typed(limit))),
            (self.deductible > 0.0).then(|| format!("AAD {}", typed(self.deductible))),
            self.limit.map(|limit| format!("AAL {}", typed(limit))),
            self.reinstatements.as_ref().map(|prices| match &prices.0[..] {
                [first, ..] if prices.0.iter().all(|price| price == first) => {
                    format!("{} reinst. at {}", prices.0.len(), typed_percent(*first))
                }
                [] => "no reinstatement".into(),
                _ => format!("reinst. at {prices}"),
            }),
            self.corridor.map(|corridor| format!("corridor {corridor}")),
            self.stop_loss
                .map(|cover| format!("stop loss {} xs {}", typed_percent(cover.limit), typed_percent(cover.retention))),
            (self.share != 1.0).then(|| format!("{} placed", typed_percent(self.share))),
        ];
        parts
            .into_iter()
            .chain(self.clauses.summary())
            .chain(self.per_claim.summary())
            .flatten()
            .collect::<Vec<_>>()
            .join("; ")
    }
}
