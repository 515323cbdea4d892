//! From records to premiums.

mod annual_loss;
mod borrowing;
mod claim_counts;
mod claim_terms;
mod clark;
mod clauses;
mod experience;
mod inuring;
mod large_claims;
mod matching;
mod quoted_terms;
mod quotes;
mod ranges;
mod rate_change;
mod rating;
mod sensitivity;
mod severities;
mod triangles;
mod unlimited;
mod updating;
