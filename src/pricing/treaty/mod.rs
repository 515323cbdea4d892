//! What a claim, and a year, cost a layer.

mod claim;
mod claim_terms;
mod clauses;
mod index_clause;
mod layer;
mod money_basis;
mod terms;

pub use claim_terms::{ClaimCover, ClaimTerms, ClaimsExpenses, ExpenseBasis};
pub use clauses::Clauses;
pub use index_clause::{IndexClause, IndexRule, Payment};
pub use layer::{Inuring, Layer, parse_limit, typed_limit};
pub use terms::{AnnualTerms, Reinstatements, Treaty};

pub use money_basis::{Bases, MoneyBasis, Netting};
