//! One layer of a tower, with its terms, and the quote and the selection that belong to those terms.

use crate::choice::choice;
use crate::error::{Result, ensure, unusable};
use crate::notation::{typed, typed_percent};
use crate::note::{Cure, Note};
use crate::pricing::{AnnualTerms, ClaimCover, Layer};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

choice! {
    pub enum Approach {
        Exposure = "exposure", "Exposure";
        BurningCost = "burning_cost", "Burning cost";
        FrequencySeverity = "frequency_severity", "Frequency-severity";
        Blend = "blend", "Blend";
        Updated = "updated", "Updated exposure";
        Own = "own", "Own figure";
        Weighted = "weighted", "Own weights";
    }
}

choice! {
    /// Rates are for the whole layer, as on a slip. A premium is for the placed share.
    pub enum QuoteUnit {
        Rate = "rate", "Rate";
        RateOnLine = "rate-on-line", "Rate on line";
        Premium = "premium", "Premium";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Quote {
    pub unit: QuoteUnit,
    pub value: f64,
}

/// A layer with its terms, as they stood when a figure was given for them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Wording {
    layer: Layer,
    terms: AnnualTerms,
}

impl std::fmt::Display for Wording {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.terms.summary().as_str() {
            "" => write!(f, "{} without further terms", self.layer),
            terms => write!(f, "{} ({terms})", self.layer),
        }
    }
}

impl std::fmt::Display for Quote {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.unit {
            QuoteUnit::Rate => write!(f, "{}", typed_percent(self.value)),
            QuoteUnit::RateOnLine => write!(f, "{} on line", typed_percent(self.value)),
            QuoteUnit::Premium => write!(f, "{}", typed(self.value)),
        }
    }
}

/// The user's overruling of the default price.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Selection {
    pub approach: Approach,
    /// The user's own expected loss, and the layer that it was given for.
    pub own: Option<(f64, Layer)>,
    pub reason: String,
    /// The user's own weights on the methods. They need not add up to 1.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub weights: BTreeMap<Approach, f64>,
}

/// The price at which the cedant has ordered the layer.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FirmOrder {
    pub price: Quote,
    given_for: Wording,
}

/// Our share of what is placed of a layer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct OurLine {
    pub written: Option<f64>,
    pub signed: Option<f64>,
}

impl OurLine {
    pub fn is_open(&self) -> bool {
        *self == Self::default()
    }

    /// The signed line, or until then the written one. Without either, all of the layer is taken to be ours.
    pub fn share(self) -> f64 {
        self.signed.or(self.written).unwrap_or(1.0)
    }

    pub fn check(self, layer: Layer) -> Result<()> {
        let is_share = |line: &f64| (0.0..=1.0).contains(line);
        ensure!(
            self.written.iter().chain(&self.signed).all(is_share),
            "Our line of {layer} must lie between 0% and 100%."
        );
        Ok(())
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cover {
    pub layer: Layer,
    #[serde(default)]
    pub terms: AnnualTerms,
    pub selection: Option<Selection>,
    /// The last one that was given. [`Cover::current_quote`] says whether it still holds.
    pub quote: Option<Quote>,
    /// An expiring price has none: its layer and terms are typed to describe it, and cannot part from it.
    pub quoted_for: Option<Wording>,
    /// What the user's own figure was given for.
    pub selected_for: Option<Wording>,
    /// The expected loss over the subject premium that Bornhuetter-Ferguson starts from; by default exposure rating's.
    pub prior_rate: Option<f64>,
    /// An expected loss from catastrophes, before the annual terms, that is added to each method's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub catastrophe_load: Option<f64>,
    /// While it holds, it takes the place of the quote.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub firm_order: Option<FirmOrder>,
    #[serde(default, skip_serializing_if = "OurLine::is_open")]
    pub line: OurLine,
}

impl Cover {
    pub fn per_claim(&self) -> ClaimCover {
        self.terms.cover(self.layer)
    }

    pub fn wording(&self) -> Wording {
        Wording { layer: self.layer, terms: self.terms.as_worded() }
    }

    pub fn set_quote(&mut self, quote: Option<Quote>) {
        self.quote = quote;
        self.quoted_for = quote.map(|_| self.wording());
    }

    pub fn set_firm_order(&mut self, price: Option<Quote>) {
        self.firm_order = price.map(|price| FirmOrder { price, given_for: self.wording() });
    }

    /// A rate is for 100% of the layer, and so holds for any share.
    fn holds(&self, price: Quote, given_for: &Wording) -> bool {
        let mut now = self.wording();
        if price.unit != QuoteUnit::Premium {
            now.terms.share = given_for.terms.share;
        }
        now == *given_for
    }

    /// Its quote, unless that was given for other terms.
    pub fn current_quote(&self) -> Option<Quote> {
        self.quote.filter(|quote| self.quoted_for.as_ref().is_none_or(|given_for| self.holds(*quote, given_for)))
    }

    /// Its firm order, unless that was given for other terms.
    pub fn current_firm_order(&self) -> Option<Quote> {
        self.firm_order.as_ref().filter(|order| self.holds(order.price, &order.given_for)).map(|order| order.price)
    }

    /// The price that is judged: its firm order, or else its quote.
    pub fn current_price(&self) -> Option<Quote> {
        self.current_firm_order().or(self.current_quote())
    }

    /// Whether the price that would be judged was given for other terms.
    pub fn has_lapsed_price(&self) -> bool {
        self.current_firm_order().is_none() && (self.firm_order.is_some() || self.quote != self.current_quote())
    }

    /// Takes that price to be for the present terms.
    pub fn keep_lapsed_price(&mut self) {
        match &self.firm_order {
            Some(order) => self.set_firm_order(Some(order.price)),
            None => self.set_quote(self.quote),
        }
    }

    /// `position` is its place in the tower.
    pub(in crate::pricing) fn note_on_lapsed_quote(&self, position: usize) -> Option<Note> {
        let (noun, price, given_for) = match &self.firm_order {
            Some(order) => ("firm order", order.price, &order.given_for),
            None => ("quote", self.quote?, self.quoted_for.as_ref()?),
        };
        let outcome = match self.current_quote() {
            Some(_) => "is judged by its quote",
            None => "has no verdict and no rate change",
        };
        let text = format!("The {noun} of {price} was for {given_for}, so {} {outcome}.", self.wording());
        self.has_lapsed_price().then(|| Note::check(text).cured_by(Cure::KeepQuote { layer: position }))
    }

    /// The user's own expected loss, unless that was given for other terms.
    pub fn own_figure(&self) -> Option<f64> {
        let (loss, layer) = self.selection.as_ref()?.own?;
        let holds = layer == self.layer && self.selected_for.as_ref().is_none_or(|given| *given == self.wording());
        holds.then_some(loss)
    }

    pub fn set_own_figure(&mut self, loss: Option<f64>) {
        self.selected_for = loss.map(|_| self.wording());
        self.selection.iter_mut().for_each(|selection| selection.own = loss.map(|loss| (loss, self.layer)));
    }

    /// Takes a quote or an own figure that does not say what it was given for to be for the present terms.
    pub fn tie_figures(&mut self) {
        if self.quoted_for.is_none() {
            self.set_quote(self.quote);
        }
        if self.selected_for.is_none() && self.own_figure().is_some() {
            self.set_own_figure(self.own_figure());
        }
    }

    /// As a layer of the expiring tower, whose price stands in the place of its quote.
    pub fn expired(&self) -> Self {
        Self { quote: self.current_price(), quoted_for: None, firm_order: None, ..self.clone() }
    }

    /// The premium for the placed share that 1 in a unit stands for. A rate needs a subject premium, and
    /// a rate on line a limit.
    pub fn unit_size(&self, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        match unit {
            QuoteUnit::Rate => Some(subject_premium? * self.terms.share),
            QuoteUnit::RateOnLine => (!self.layer.is_unlimited()).then_some(self.layer.limit * self.terms.share),
            QuoteUnit::Premium => Some(1.0),
        }
    }

    /// A premium over the placed limit, if there is a limit.
    pub fn rate_on_line(&self, premium: f64) -> Option<f64> {
        Some(premium / self.unit_size(QuoteUnit::RateOnLine, None)?)
    }

    pub fn premium_of(&self, quote: Quote, subject_premium: Option<f64>) -> Result<f64> {
        ensure!(
            quote.unit != QuoteUnit::RateOnLine || !self.layer.is_unlimited(),
            "{} has no rate on line. Give its price as a rate or a premium.",
            self.layer
        );
        let no_premium =
            || unusable!("A quoted rate needs a subject premium. Type one, or give the quote as a premium.");
        Ok(quote.value * self.unit_size(quote.unit, subject_premium).ok_or_else(no_premium)?)
    }

    /// Its price in a unit, if it has one that can be put so.
    pub fn price_in(&self, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        self.converted(self.current_price()?, unit, subject_premium)
    }

    pub fn converted(&self, quote: Quote, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        if quote.unit == unit {
            return Some(quote.value);
        }
        Some(self.premium_of(quote, subject_premium).ok()? / self.unit_size(unit, subject_premium)?)
            .filter(|value| value.is_finite())
    }
}

impl From<Layer> for Cover {
    fn from(layer: Layer) -> Self {
        Self {
            layer,
            terms: AnnualTerms::default(),
            selection: None,
            quote: None,
            quoted_for: None,
            selected_for: None,
            prior_rate: None,
            catastrophe_load: None,
            firm_order: None,
            line: OurLine::default(),
        }
    }
}
