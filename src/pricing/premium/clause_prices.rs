//! A layer's price under each index clause.

use super::{Approach, Basis, Cover, PricedLayer, Rules, Tower};
use crate::choice::Choice;
use crate::error::{Result, ensure};
use crate::pricing::{IndexClause, IndexRule};
use crate::progress::Progress;

#[derive(Debug)]
pub struct ClausePrices {
    /// The layer under each rule. Its own rule keeps its margin, and the others have their usual ones.
    pub layers: Vec<PricedLayer>,
    /// The expected loss without a clause.
    pub unindexed: f64,
    /// The expected loss under the layer's own clause.
    pub own: f64,
}

impl ClausePrices {
    pub fn of(basis: &Basis, own: &Cover, rules: &Rules, progress: &Progress) -> Result<Self> {
        let terms = &own.terms.per_claim;
        ensure!(!terms.payment_pattern.is_empty(), "This needs a payment pattern and a rate of future inflation.");
        let under = |rule: &IndexRule| {
            let mut cover = Cover { quote: None, ..own.clone() };
            cover.selection.take_if(|selection| selection.approach == Approach::Own);
            if *rule != terms.index_clause.rule {
                cover.terms.per_claim.index_clause = IndexClause::usual(*rule);
            }
            let priced = basis.price(&Tower { name: String::new(), covers: vec![cover] }, rules, None, progress);
            priced.map(|mut tower| tower.layers.swap_remove(0))
        };
        let layers: Vec<PricedLayer> = IndexRule::ALL.iter().map(under).collect::<Result<_>>()?;
        let loss_under = |rule: IndexRule| {
            let under_it = layers.iter().filter(|layer| layer.cover.terms.per_claim.index_clause.rule == rule);
            under_it.map(|layer| layer.rating().price.expected_loss).sum()
        };
        Ok(Self { unindexed: loss_under(IndexRule::None), own: loss_under(terms.index_clause.rule), layers })
    }
}
