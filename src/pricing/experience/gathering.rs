//! The claims that take part in experience rating, as if in the pricing year, and a count of those that do not.

use super::claim::RestatedClaim;
use super::events::{Event, find_events};
use super::restating::Restating;
use super::sources::{ExperienceSettings, ExperienceSources, YoungYears};
use super::treatment::{LargeClaim, Treatment, place};
use super::triangle::{Ages, History, Valuations};
use super::years::{Year, mean_developed};
use crate::error::{Result, ensure};
use crate::notation::{counted, listed, trimmed};
use crate::note::{Note, Notes};
use crate::records::{Claim, Particulars, Records, ReportingThreshold, Role};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// So many of the largest claims are offered for adjustment.
const MOST_LARGE_CLAIMS: usize = 100;

#[derive(Default)]
pub(super) struct Gathered {
    /// The claims are sorted by falling amount.
    pub claims: Vec<RestatedClaim>,
    pub large: Vec<LargeClaim>,
    pub valuations: Option<Valuations>,
    pub events: Vec<Event>,
    pub notes: Notes,
    /// The smallest of the dated claims, before restating.
    smallest: Option<f64>,
    /// The highest restated threshold in the file's own column.
    highest_stated: Option<f64>,
}

#[derive(Default)]
struct LeftOut {
    undated: usize,
    without_loss: usize,
    excluded: usize,
    of_excluded_cause: usize,
    /// The number of claims in each year that has no premium.
    without_premium: BTreeMap<i16, usize>,
}

pub(super) struct Gatherer<'a> {
    sources: &'a ExperienceSources<'a>,
    settings: &'a ExperienceSettings,
    years: &'a [Year],
    pricing_year: i16,
    /// The position of the adjustment of each row that has one.
    adjusted: BTreeMap<usize, usize>,
    /// Whether each cause of the listing is excluded, by its code.
    excluded_causes: Vec<bool>,
    notes: Notes,
}

impl<'a> Gatherer<'a> {
    pub fn new(
        sources: &'a ExperienceSources,
        settings: &'a ExperienceSettings,
        years: &'a [Year],
        pricing_year: i16,
    ) -> Result<Self> {
        let mut notes = Notes::new();
        let adjusted = place(&settings.adjustments, sources.claims, &mut notes)?;
        let causes = sources.claims.labels(Role::Cause).map_or(&[][..], |labels| &labels.names);
        let is_unknown = |cause: &&String| causes.iter().all(|known| known.to_lowercase() != cause.to_lowercase());
        notes.extend(settings.excluded_causes.iter().filter(is_unknown).map(|cause| {
            format!("The cause \"{cause}\" is excluded, but no claim of {} has it.", sources.claims.file)
        }));
        let excluded_causes = causes.iter().map(|cause| settings.excludes_cause(cause)).collect();
        Ok(Self { sources, settings, years, pricing_year, adjusted, excluded_causes, notes })
    }

    pub fn gather(&self) -> Result<Gathered> {
        let claims = self.sources.claims;
        let mut gathered = Gathered::default();
        let mut left_out = LeftOut::default();
        for claim in claims.claims() {
            let Some(year) = claims.year(claim.row) else {
                left_out.undated += 1;
                continue;
            };
            let Some(loss) = claim.loss else {
                left_out.without_loss += 1;
                continue;
            };
            gathered.smallest = Some(gathered.smallest.unwrap_or(loss).min(loss));
            if self.has_excluded_cause(claim.row) {
                left_out.of_excluded_cause += 1;
            } else if self.is_excluded(claim.row, year) {
                left_out.excluded += 1;
            } else if let Some(position) = self.position(year) {
                self.add(&claim, loss, position, &mut gathered)?;
            } else {
                *left_out.without_premium.entry(year).or_default() += 1;
            }
        }
        gathered.notes = left_out.notes(&claims.file, gathered.claims.len())?.and(&self.notes);
        gathered.claims.par_sort_by(|a, b| b.amount.total_cmp(&a.amount));
        gathered.events =
            find_events(claims, &mut gathered.claims, self.years.len(), self.settings.allows_for_clusters);
        gathered.large = self.large_claims(&gathered)?;
        gathered.valuations = Ages::of(claims).map(|ages| self.valuations(&ages)).transpose()?;
        self.spread_events(&mut gathered)?;
        self.adjust(&mut gathered.claims);
        Ok(gathered)
    }

    fn has_excluded_cause(&self, row: usize) -> bool {
        self.sources.claims.code(Role::Cause, row).is_some_and(|cause| self.excluded_causes[cause as usize])
    }

    fn is_excluded(&self, row: usize, year: i16) -> bool {
        self.has_excluded_cause(row)
            || self.settings.excluded_years.contains(&year)
            || self.settings.excluded_lines.contains(&self.sources.claims.lines[row])
    }

    fn position(&self, year: i16) -> Option<usize> {
        self.years.binary_search_by_key(&year, |known| known.year).ok()
    }

    fn restating(&self, claim: &Claim, position: usize) -> Result<Restating> {
        let sources = self.sources;
        let factor =
            sources.trends.of_claims(self.years[position].year, sources.claims.time(claim.row), self.pricing_year)?;
        Ok(Restating::of(claim, factor, self.settings.policy_terms.then_some(sources.loss_basis), sources.inuring))
    }

    fn add(&self, claim: &Claim, loss: f64, position: usize, gathered: &mut Gathered) -> Result<()> {
        let ExperienceSources { claims, inuring, threshold, .. } = self.sources;
        ensure!(
            inuring.surplus.is_none() || claim.sum_insured.is_some(),
            "{}: an inuring surplus needs each claim's sum insured.",
            claims.cell_address(claim.row, Role::SumInsured)
        );
        let restating = self.restating(claim, position)?;
        if let Some(stated) = claim.reporting_threshold {
            gathered.highest_stated = Some(gathered.highest_stated.unwrap_or(0.0).max(stated * restating.factor));
        }
        let least_listed = threshold.of_year(self.years[position].year) * (1.0 - inuring.quota_share);
        gathered.claims.push(RestatedClaim {
            amount: restating.as_if(loss),
            times: 1.0,
            expense_ratio: self.expense_ratio(claim, restating),
            row: claim.row as u32,
            line: claims.lines[claim.row],
            year: position as u32,
            is_listed: loss * restating.retained >= least_listed,
            listed_as: loss * restating.retained * self.years[position].claims_factor,
            event: None,
        });
        Ok(())
    }

    /// Expenses follow the trend, even where a limit holds the loss.
    fn expense_ratio(&self, claim: &Claim, restating: Restating) -> Option<f64> {
        let loss = claim.loss?;
        let ratio =
            self.sources.claims.expense_ratio(claim.row)? * loss * restating.factor / restating.within_policy(loss);
        Some(ratio).filter(|ratio| ratio.is_finite())
    }

    fn large_claims(&self, Gathered { claims, events, .. }: &Gathered) -> Result<Vec<LargeClaim>> {
        let records = self.sources.claims;
        let claim_at = records.claim_by_row();
        let adjustment = |claim: &RestatedClaim| self.adjusted.get(&(claim.row as usize)).copied();
        let large =
            claims.iter().enumerate().filter(|(rank, claim)| *rank < MOST_LARGE_CLAIMS || adjustment(claim).is_some());
        large
            .map(|(_, claim)| {
                Ok(LargeClaim {
                    identity: records.identity(claim.row as usize),
                    particulars: particulars(records, claim, events),
                    restating: self.restating(&claim_at(claim.row as usize), claim.year as usize)?,
                    adjustment: adjustment(claim),
                })
            })
            .collect()
    }

    fn treatment(&self, row: usize) -> Option<Treatment> {
        Some(self.settings.adjustments[*self.adjusted.get(&row)?].treatment)
    }

    /// The T by which the method for young years will divide a claim of this year.
    fn years_seen(&self, position: usize) -> f64 {
        let is_grossed_up = self.settings.young_years == YoungYears::GrossUp;
        self.years.len() as f64
            * if is_grossed_up { self.years[position].developed } else { mean_developed(self.years) }
    }

    /// Gives the claims of an event its return period.
    fn spread_events(&self, gathered: &mut Gathered) -> Result<()> {
        for (name, period) in &self.settings.event_periods {
            ensure!(*period >= 1.0, "The return period of the event {name} must be a year or more.");
            let is_meant = |event: &Event| event.is_called(name);
            let events = &gathered.events;
            for claim in gathered
                .claims
                .iter_mut()
                .filter(|claim| claim.event.is_some_and(|event| is_meant(&events[event as usize])))
            {
                claim.times = self.years_seen(claim.year as usize) / period;
            }
            gathered.notes.push(if events.iter().any(is_meant) {
                Note::done(format!("The event {name} counts once in {} years.", trimmed(*period, 4)))
            } else {
                Note::check(format!(
                    "The event {name} has a return period, but is not in {}.",
                    self.sources.claims.file
                ))
            });
        }
        Ok(())
    }

    fn adjust(&self, claims: &mut Vec<RestatedClaim>) {
        for claim in claims.iter_mut() {
            if let Some(treatment) = self.treatment(claim.row as usize) {
                claim.amount = treatment.amount(claim.amount);
                claim.times = treatment.times(self.years_seen(claim.year as usize));
            }
        }
        claims.retain(|claim| claim.amount > 0.0);
        claims.sort_by(|a, b| b.amount.total_cmp(&a.amount));
    }

    /// Claims that have fallen to nothing take part, as their fall is development too.
    fn valuations(&self, ages: &Ages) -> Result<Valuations> {
        let claims = self.sources.claims;
        let mut valuations = Valuations::default();
        for (claim, history) in claims.claims().zip(&claims.histories) {
            let Some(year) = claims.year(claim.row) else { continue };
            valuations.valued.extend(history.iter().map(|valuation| year + ages.at(valuation, year) as i16));
            let Some(position) = self.position(year).filter(|_| !self.is_excluded(claim.row, year)) else { continue };
            let restating = self.restating(&claim, position)?;
            let treatment = self.treatment(claim.row);
            let as_if = |loss: f64| match treatment {
                Some(treatment) if loss > 0.0 => treatment.amount(restating.as_if(loss)),
                _ => restating.as_if(loss),
            };
            let mut amounts = Vec::from_iter(claim.loss.filter(|_| history.is_empty()).map(as_if));
            for valuation in history {
                amounts.resize(ages.at(valuation, year), amounts.last().copied().unwrap_or(0.0));
                amounts.push(as_if(valuation.loss));
            }
            let times = treatment.map_or(1.0, |treatment| treatment.times(self.years_seen(position)));
            valuations.histories.push(History {
                year: position,
                times,
                expense_ratio: self.expense_ratio(&claim, restating),
                amounts,
            });
        }
        Ok(valuations)
    }
}

/// What the listing says of a claim, with the event that its date shows where the listing names none.
pub(super) fn particulars(listing: &Records, claim: &RestatedClaim, events: &[Event]) -> Particulars {
    let own = listing.particulars(claim.row());
    Particulars { event: own.event.clone().or_else(|| Some(events[claim.event? as usize].name.clone())), ..own }
}

impl LeftOut {
    fn notes(&self, file: &str, claims_kept: usize) -> Result<Notes> {
        let counts = [
            (self.undated, "without a date"),
            (self.without_loss, "without a positive loss"),
            (self.excluded, "that you excluded"),
            (self.of_excluded_cause, "of a cause that the treaty excludes"),
        ];
        let raised = counts.into_iter().filter(|(count, _)| *count > 0);
        let mut left_out: Vec<String> =
            raised.map(|(count, reason)| format!("{} {reason}", counted(count, "claim"))).collect();
        if !self.without_premium.is_empty() {
            let claims = counted(self.without_premium.values().sum(), "claim");
            let unmatched = format!("{claims} in years without premium ({})", listed(self.without_premium.keys()));
            ensure!(claims_kept > 0, "No claim of {file} falls in a year with premium: it has {unmatched}.");
            left_out.push(unmatched);
        }
        Ok(left_out.iter().map(|claims| format!("Left out of the burning cost: {claims}.")).collect())
    }
}

impl Gathered {
    /// The restated amount above which every year has all its claims.
    pub fn complete_above(&self, sources: &ExperienceSources, threshold: &ReportingThreshold, years: &[Year]) -> f64 {
        if threshold.overrules_column() {
            return years.iter().map(|year| year.threshold).fold(0.0, f64::max);
        }
        let largest_factor = years.iter().map(|year| year.claims_factor).fold(0.0, f64::max);
        let gross = self.highest_stated.unwrap_or(self.smallest.unwrap_or(0.0) * largest_factor);
        gross * (1.0 - sources.inuring.quota_share)
    }
}
