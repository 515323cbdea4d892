//! The destruction rates that a claims table gives.

use super::empirical::{Jump, ProductLimit};
use super::observation::Observation;
use super::observing::{Deductibles, Tally, observe, observe_rate, resolve};
use super::variation::{Variation, WeightedClaims};
use crate::choice::choice;
use crate::curves::{ExposureCurve, Polyline};
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, typed_percent};
use crate::note::{Cure, Note, Notes};
use crate::numerics::Span;
use crate::numerics::elementary::evenly;
use crate::numerics::sorting::gather_sorted;
use crate::records::{Claim, Records, ReportingThreshold, Role, ThresholdOrigin};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use std::sync::{Arc, OnceLock};

/// Where the thresholds of the claims add up to this share of their loss, much of the account's loss lies below them.
const LARGE_LOSS_SHARE: f64 = 0.1;
/// Fewer claims than this rarely fix two parameters.
pub(super) const SHORT: usize = 100;
pub(super) const MOST_CLASSES: usize = 100;

choice! {
    pub enum Weighting {
        PerClaim = "claim", "Per claim";
        ByAmount = "amount", "By amount";
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SampleSettings {
    pub weighting: Weighting,
    pub deductibles: Deductibles,
    /// Whether few claims count as [`Coverage::Short`], so that only a curve which they determine is recommended.
    pub is_wary_of_few: bool,
}

impl Default for SampleSettings {
    fn default() -> Self {
        Self { weighting: Weighting::default(), deductibles: Deductibles::default(), is_wary_of_few: true }
    }
}

/// How much of an exposure curve the claims can show.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coverage {
    Full,
    /// Claims of every size, but few.
    Short,
    /// The file has only claims above a high reporting threshold. They cannot show how much loss lies below it.
    LargeLosses,
    /// They look like large losses above this amount, but are to be taken as complete.
    TakenAsFull {
        apparent_threshold: f64,
    },
}

impl Coverage {
    fn of(claims: &Records, threshold: &ReportingThreshold, is_short: bool) -> Self {
        let mut below = 0.0;
        let mut whole = 0.0;
        for claim in claims.claims().take_while(|_| threshold.origin != ThresholdOrigin::Absent) {
            let entry =
                if threshold.is_ignored() { Some(threshold.highest()) } else { threshold.of_claim(claims, &claim) };
            let loss = claim.loss.unwrap_or(0.0);
            below += entry.unwrap_or(0.0).min(loss);
            whole += loss;
        }
        match below > LARGE_LOSS_SHARE * whole {
            true if threshold.is_ignored() => Self::TakenAsFull { apparent_threshold: threshold.highest() },
            true => Self::LargeLosses,
            false if is_short => Self::Short,
            false => Self::Full,
        }
    }

    pub(super) fn warning(self) -> Option<Note> {
        let Self::TakenAsFull { apparent_threshold } = self else { return None };
        Some(Note::unsound(format!(
            "The claims look like a listing of large losses above {}, but are fitted as if none were missing, which \
             can double the price of a layer. Give the reporting threshold, or have it inferred.",
            compact(apparent_threshold)
        )).cured_by(Cure::InferThreshold))
    }
}

#[derive(Debug)]
pub struct Sample {
    /// The claims, by rising rate.
    pub observations: Vec<Observation>,
    /// Each observation has a weight, and their mean is 1.
    pub weights: Vec<f64>,
    pub weighting: Weighting,
    pub empirical: Arc<Polyline>,
    /// The steps that the empirical curve is made of.
    pub(super) steps: Vec<Jump>,
    /// The empirical curve under the other weighting, where sums insured are known.
    pub other_empirical: Option<Arc<Polyline>>,
    /// The table that the observations' rows are of, if they came from one.
    pub table: Option<Arc<Records>>,
    pub coverage: Coverage,
    pub notes: Notes,
    /// The notes on claims that the user has set aside. Every curve that is fitted to the rest carries them.
    pub notes_on_selection: Notes,
    /// The observations that have an entry, by falling entry.
    late_entries: Vec<usize>,
    variation: OnceLock<Variation>,
}

impl Sample {
    pub fn new(mut observations: Vec<Observation>, weighting: Weighting) -> Result<Self> {
        ensure!(!observations.is_empty(), "No claim has both a positive loss and a positive sum insured.");
        let (sized, is_sorted) = rayon::join(
            || observations.iter().all(|claim| claim.sum_insured > 0.0),
            || observations.is_sorted_by_key(|claim| claim.rate),
        );
        ensure!(sized || weighting == Weighting::PerClaim, "Weighting by amount needs each claim's sum insured.");
        if !is_sorted {
            observations.par_sort_by(|a, b| a.rate.total_cmp(&b.rate));
        }
        let (mut late_entries, mean) = rayon::join(
            || Vec::from_iter((0..observations.len()).filter(|i| observations[*i].entry > 0.0)),
            || observations.iter().map(|claim| claim.sum_insured).sum::<f64>() / observations.len() as f64,
        );
        late_entries.par_sort_by(|a, b| observations[*b].entry.total_cmp(&observations[*a].entry));
        let weight = |by_amount: bool, i: usize| if by_amount { observations[i].sum_insured / mean } else { 1.0 };
        let estimate = |by_amount: bool| ProductLimit::of(&observations, &late_entries, |i| weight(by_amount, i));
        let by_amount = weighting == Weighting::ByAmount;
        let weights = (0..observations.len()).map(|i| weight(by_amount, i)).collect();
        let (own, other_empirical) =
            rayon::join(|| estimate(by_amount), || sized.then(|| Arc::new(estimate(!by_amount).curve())));
        Ok(Self {
            observations,
            weights,
            weighting,
            empirical: Arc::new(own.curve()),
            steps: own.steps,
            other_empirical,
            table: None,
            coverage: Coverage::Full,
            notes: Notes::new(),
            notes_on_selection: Notes::new(),
            late_entries,
            variation: OnceLock::new(),
        })
    }

    /// The rates of a claims table, with a note on every claim that is left out or changed.
    pub fn of(claims: &Arc<Records>, threshold: &ReportingThreshold, settings: SampleSettings) -> Result<Self> {
        ensure!(
            claims.has(Role::Rate) || claims.has(Role::SumInsured),
            "{} has no column recognised as sum_insured, and a curve needs each claim's loss and sum insured.",
            claims.file
        );
        let mut notes = Notes::new();
        let deductibles = resolve(settings.deductibles, claims, &mut notes);
        let claim_at = claims.claim_by_row();
        let rates = claims.has(Role::Rate).then(|| claims.cells(Role::Rate));
        let listed = |row: usize, tally: &mut Tally| {
            let claim = claim_at(row);
            let claim = Claim { reporting_threshold: threshold.of_claim(claims, &claim), ..claim };
            let observed = match rates {
                Some(rates) => observe_rate(rates[row], claim, tally),
                None => observe(claim, deductibles, tally),
            };
            Some(Observation { row: row as u32, ..observed? })
        };
        let (observations, tallies) =
            gather_sorted(claims.len(), listed, |claim| claim.rate, Observation::complete(1.0));
        let tally = tallies.into_iter().fold(Tally::default(), Tally::and);
        ensure!(
            !observations.is_empty() || tally.below_entry == 0,
            "No claim of {} lies above its deductible and the reporting threshold.",
            claims.file
        );
        let mut sample = Self::new(observations, settings.weighting)?;
        sample.table = Some(claims.clone());
        sample.coverage = Coverage::of(claims, threshold, settings.is_wary_of_few && sample.claims() < SHORT);
        notes.extend(threshold.inference_note(claims).filter(|_| threshold.infer));
        sample.notes = threshold.notes.clone().and(notes).and(tally.notes()).and(sample.remarks());
        Ok(sample)
    }

    /// The observations that pass a test.
    pub fn subset(&self, keep: impl Fn(&Observation) -> bool) -> Result<Self> {
        let subset = Self::new(self.observations.iter().copied().filter(keep).collect(), self.weighting)?;
        Ok(Self { table: self.table.clone(), ..subset })
    }

    /// The claims of each class, the largest class first.
    pub fn by_class(&self) -> Result<Vec<(&str, Self)>> {
        let labels = self.table.as_ref().and_then(|table| table.labels(Role::Class));
        let labels = labels.ok_or_else(|| unusable!("The claims have no column chosen as their class."))?;
        let count = labels.names.len();
        ensure!(
            count <= MOST_CLASSES,
            "The claims have {count} classes, where at most {MOST_CLASSES} can be compared."
        );
        let named = labels.names.iter().zip(0..).map(|(name, code)| (name.as_str(), Some(code)));
        let of_class = |(name, code)| Some((name, self.subset(|claim| labels.codes[claim.row as usize] == code).ok()?));
        let mut classes: Vec<_> = named.chain([("No class", None)]).filter_map(of_class).collect();
        classes.sort_by_key(|(_, class)| std::cmp::Reverse(class.claims()));
        Ok(classes)
    }

    /// Whether every claim has a sum insured.
    pub fn has_sizes(&self) -> bool {
        self.other_empirical.is_some()
    }

    /// The least and the greatest sum insured.
    pub fn range_of_sizes(&self) -> Span {
        let sizes = || self.observations.iter().map(|claim| claim.sum_insured);
        Span::new(sizes().fold(f64::INFINITY, f64::min), sizes().fold(0.0, f64::max))
    }

    /// The year of a claim, if its table gives one.
    pub fn year_of(&self, claim: &Observation) -> Option<i16> {
        self.table.as_ref()?.year(claim.row as usize)
    }

    /// Whether much of the loss lies below the claims' entries, where the empirical curve cannot see it.
    pub(super) fn lacks_small_claims(&self) -> bool {
        let sum = |part: fn(&Observation) -> f64| self.observations.iter().map(part).sum::<f64>();
        self.coverage == Coverage::LargeLosses || sum(|claim| claim.entry) > LARGE_LOSS_SHARE * sum(|claim| claim.rate)
    }

    pub fn claims(&self) -> usize {
        self.observations.len()
    }

    pub fn claims_above(&self, rate: f64) -> usize {
        self.claims() - self.first_above(rate)
    }

    /// The position from which the observations exceed a rate.
    pub(super) fn first_above(&self, rate: f64) -> usize {
        self.observations.partition_point(|claim| claim.rate <= rate)
    }

    pub(super) fn product_limit(&self, weights: &[f64]) -> ProductLimit {
        ProductLimit::of(&self.observations, &self.late_entries, |i| weights[i])
    }

    /// How the empirical curve would vary from sample to sample. It is worked out on first use.
    pub(super) fn variation(&self) -> &Variation {
        self.variation.get_or_init(|| Variation::of(self.weighted(), &self.empirical, self.steps.clone()))
    }

    pub(super) fn weighted(&self) -> WeightedClaims<'_> {
        WeightedClaims { observations: &self.observations, weights: &self.weights }
    }

    fn remarks(&self) -> Notes {
        let mut notes = Notes::new();
        if let Some(other) = &self.other_empirical {
            let gaps =
                evenly(0.0, 1.0, 101).map(|d| (other.retained_share(d) - self.empirical.retained_share(d)).abs());
            let gap = gaps.fold(0.0, f64::max);
            notes.extend((gap > 0.1).then(|| {
                format!(
                    "The curves per claim and by amount lie up to {:.0} points apart, so the curve depends on the \
                     size of the risk.",
                    100.0 * gap
                )
            }));
        }
        let lowest_entry = self.late_entries.last().filter(|_| self.late_entries.len() == self.claims());
        let unseen_below = lowest_entry.map_or(0.0, |claim| self.observations[*claim].entry);
        notes.extend((unseen_below > 0.005 && self.coverage != Coverage::LargeLosses).then(|| {
            format!(
                "No claim below {} of the value can be in the file. The empirical curve, and each fit above a \
                 threshold, take it that there are none, which overprices higher layers. A fit with a threshold of 0% \
                 allows for them.",
                crate::notation::percent(unseen_below)
            )
        }));
        if let Some(last) = self.observations.last().filter(|claim| claim.censored) {
            let limit = typed_percent(crate::numerics::elementary::round_significant(last.rate, 3));
            notes.push(format!(
                "No loss is seen beyond a policy limit at {limit} of the value; the empirical curve takes those at it \
                 as total."
            ));
        }
        notes
    }
}
