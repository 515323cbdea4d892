//! Each class's own level, pooled towards the account's.
//!
//! Of the n listed claims that name a class, the class k has nₖ, where the profile gives it the share sₖ. Its level has a
//! gamma prior of shape a around the account's, and so becomes (a + nₖ) / (a + n·sₖ). The levels are scaled to leave the
//! expected number of claims as it was: that number is evidence for the account's level, and must not count twice.

use super::evidence::Evidence;
use super::pooling::Typifier;
use super::priors::Priors;
use crate::error::Result;
use crate::numerics::statistics::map_chunks;
use crate::pricing::exposure::Portfolio;
use crate::records::{Records, Role};

/// The a of the formula. A class's loss ratio and its curve each leave its large claims uncertain by about a third.
const SHAPE: f64 = 5.0;

#[derive(Debug, Clone, PartialEq)]
pub struct ClassLevel {
    pub name: String,
    pub seen: f64,
    /// Its part of the claims that were seen, as the profile shares them out.
    pub expected: f64,
    /// This multiplies its expected loss.
    pub level: f64,
}

/// A level for each of the portfolio's classes, or none at all where the claims cannot tell the classes apart.
pub(super) fn class_levels(
    portfolio: &Portfolio,
    typifier: &Typifier,
    listing: &Records,
    evidence: &Evidence,
    priors: Priors,
) -> Result<Vec<ClassLevel>> {
    let Some(labels) = listing.labels(Role::Class).filter(|_| portfolio.classes.len() > 1) else {
        return Ok(Vec::new());
    };
    let positions: foldhash::HashMap<String, usize> =
        portfolio.classes.iter().map(|class| class.name.to_lowercase()).zip(0..).collect();
    let mut seen = vec![0.0; portfolio.classes.len()];
    let mut has_strangers = false;
    for claim in &evidence.claims {
        let Some(code) = labels.codes[claim.row] else { continue };
        match positions.get(&labels.names[code as usize].to_lowercase()) {
            Some(position) => seen[*position] += claim.weight,
            None => has_strangers = true,
        }
    }
    // A class without a claim may have its claims under another name, if the listing has names that the profile lacks.
    let mut due = claims_due(portfolio, typifier, evidence.threshold, priors)?;
    due.iter_mut().zip(&seen).filter(|(_, seen)| has_strangers && **seen == 0.0).for_each(|(due, _)| *due = 0.0);
    let count: f64 = seen.iter().zip(&due).filter(|(_, due)| **due > 0.0).map(|(seen, _)| seen).sum();
    let all_due: f64 = due.iter().sum();
    if count == 0.0 || due.iter().filter(|due| **due > 0.0).count() < 2 {
        return Ok(Vec::new());
    }
    let own_level = |class: usize| (SHAPE + seen[class]) / (SHAPE + count * due[class] / all_due);
    let mean: f64 = (0..due.len()).map(|class| due[class] / all_due * own_level(class)).sum();
    let level = |class: usize| ClassLevel {
        name: portfolio.classes[class].name.clone(),
        seen: seen[class],
        expected: count * due[class] / all_due,
        level: if due[class] > 0.0 { own_level(class) / mean } else { 1.0 },
    };
    Ok((0..due.len()).map(level).collect())
}

/// Each class's claims a year above the threshold, on the curves in the middle of the prior.
fn claims_due(portfolio: &Portfolio, typifier: &Typifier, threshold: f64, priors: Priors) -> Result<Vec<f64>> {
    let risks = &portfolio.risks[..portfolio.risks.partition_point(|risk| risk.largest_loss(1.0) > threshold)];
    let parts = map_chunks(risks.len(), |stretch| {
        let mut due = vec![0.0; portfolio.classes.len()];
        for risk in &risks[stretch] {
            let Some(class) = risk.class else { continue };
            due[class as usize] += typifier.single(risk).on_curve(&priors.middle_shift())?.count_reaching(threshold);
        }
        Ok(due)
    });
    let parts = parts.into_iter().collect::<Result<Vec<_>>>()?;
    Ok((0..portfolio.classes.len()).map(|class| parts.iter().map(|part| part[class]).sum()).collect())
}

/// The share of the expected loss that is rated on a curve for its class.
pub(super) fn share_on_class_curves(portfolio: &Portfolio) -> f64 {
    let own = portfolio.risks.iter().filter(|risk| risk.class.is_some() && risk.own_curve.is_some());
    own.map(|risk| risk.expected_loss).sum::<f64>() / portfolio.expected_loss()
}
