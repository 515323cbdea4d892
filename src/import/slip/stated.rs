//! What a slip states of one layer.

use crate::notation::typed_percent;
use crate::pricing::{Cover, Layer, Quote, QuoteUnit, Reinstatements};

/// A larger number is no count of reinstatements. This many stand in for unlimited ones that are paid.
pub(super) const MOST_REINSTATEMENTS: usize = 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct SlipPrice {
    /// It is `None` for a percentage that could be a rate or a rate on line.
    pub unit: Option<QuoteUnit>,
    pub value: f64,
    /// Whether it is a premium for 100%, and not for the placed share.
    pub is_for_whole: bool,
}

/// The minimum and deposit premium.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Deposit {
    Amount(f64),
    Share(f64),
}

/// A layer's terms. What a slip does not state is `None`.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Stated {
    pub reinstatements: Option<Option<Reinstatements>>,
    /// The prices that stand apart from the count of reinstatements: one for all, or one each.
    pub reinstatement_prices: Vec<f64>,
    pub is_pro_rata_time: bool,
    pub deductible: Option<f64>,
    pub limit: Option<f64>,
    pub event_limit: Option<f64>,
    pub brokerage: Option<f64>,
    pub no_brokerage_on_reinstatements: bool,
    pub deposit: Option<Deposit>,
    pub share: Option<f64>,
    pub quote: Option<SlipPrice>,
    pub expiring: Option<SlipPrice>,
}

impl Stated {
    pub fn fill_from(&mut self, of_all: &Self) {
        if self.reinstatements.is_none() {
            self.reinstatements.clone_from(&of_all.reinstatements);
        }
        if self.reinstatement_prices.is_empty() {
            self.reinstatement_prices.clone_from(&of_all.reinstatement_prices);
        }
        self.is_pro_rata_time |= of_all.is_pro_rata_time;
        self.deductible = self.deductible.or(of_all.deductible);
        self.limit = self.limit.or(of_all.limit);
        self.share = self.share.or(of_all.share);
        self.event_limit = self.event_limit.or(of_all.event_limit);
        self.brokerage = self.brokerage.or(of_all.brokerage);
        self.no_brokerage_on_reinstatements |= of_all.no_brokerage_on_reinstatements;
        self.deposit = self.deposit.or(of_all.deposit);
    }

    fn priced_reinstatements(&self) -> Option<Option<Reinstatements>> {
        let all_at = |price: f64, count: usize| Some(Some(Reinstatements(vec![price; count])));
        match (&self.reinstatements, &self.reinstatement_prices[..]) {
            (counted, []) | (counted @ Some(None), [0.0]) => counted.clone(),
            (Some(None), [price]) => all_at(*price, MOST_REINSTATEMENTS),
            (Some(Some(counted)), [price]) => all_at(*price, counted.0.len()),
            (_, prices) => Some(Some(Reinstatements(prices.to_vec()))),
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct StatedLayer {
    pub layer: Layer,
    pub stated: Stated,
    /// Whether the layer is one of last year's tower.
    pub is_expiring: bool,
}

impl StatedLayer {
    pub fn applied_to(&self, mut cover: Cover, unit: QuoteUnit, subject_premium: Option<f64>) -> Cover {
        let stated = &self.stated;
        let terms = &mut cover.terms;
        terms.reinstatements = stated.priced_reinstatements().unwrap_or(terms.reinstatements.take());
        terms.clauses.pro_rata_time |= stated.is_pro_rata_time;
        terms.clauses.no_brokerage_on_reinstatements |= stated.no_brokerage_on_reinstatements;
        terms.deductible = stated.deductible.unwrap_or(terms.deductible);
        terms.limit = stated.limit.or(terms.limit);
        terms.event_limit = stated.event_limit.or(terms.event_limit);
        terms.clauses.minimum_premium = self.deposit_share(unit, subject_premium).or(terms.clauses.minimum_premium);
        terms.share = stated.share.unwrap_or(terms.share);
        if let Some(price) = stated.quote {
            cover.set_quote(Some(price.quote(unit, cover.terms.share)));
        }
        cover
    }

    /// The deposit over the quoted premium, if both are known. Deposits are round amounts, so this is rounded too.
    pub fn deposit_share(&self, unit: QuoteUnit, subject_premium: Option<f64>) -> Option<f64> {
        let amount = match self.stated.deposit? {
            Deposit::Share(share) => return Some(share),
            Deposit::Amount(amount) => amount,
        };
        let quote = self.stated.quote?.quote(unit, 1.0);
        Some(amount / (quote.value * Cover::from(self.layer).unit_size(quote.unit, subject_premium)?))
            .map(|share| (1e3 * share).round() / 1e3)
            .filter(|share| (0.0..=1.0).contains(share))
    }

    /// Says that a premium beside a share was taken for that share, where it could be for all of the layer.
    pub fn doubt(&self) -> Option<String> {
        let share = self.stated.share.filter(|share| *share < 1.0)?;
        let quote = self.stated.quote.filter(|quote| quote.unit == Some(QuoteUnit::Premium))?;
        (!quote.is_for_whole)
            .then(|| format!("The premium of {} was taken to be for the placed {}.", self.layer, typed_percent(share)))
    }
}

impl SlipPrice {
    pub fn quote(self, unit: QuoteUnit, share: f64) -> Quote {
        Quote { unit: self.unit.unwrap_or(unit), value: self.value * if self.is_for_whole { share } else { 1.0 } }
    }
}
