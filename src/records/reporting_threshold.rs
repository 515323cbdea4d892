//! The reporting threshold: the amount above which a listing of claims is complete.
//!
//! It is typed, read from a column, or inferred. The smallest claim will not do for it, since listings keep claims
//! that were reported above the threshold and settled below it. So the inference uses Rényi's spacings: with
//! y₁ ≤ … ≤ yₙ the logarithms of the amounts, the gaps (n − i)(yᵢ₊₁ − yᵢ) of a Pareto tail all have one mean, and those
//! between strays are wider. The cut comes where the running sum of (gap / usual gap − 3) peaks, as in Page's CUSUM.

use super::{Claim, Records, Role, Yearly};
use crate::error::{Result, ensure};
use crate::notation::{compact, counted};
use crate::note::Notes;
use crate::numerics::elementary::{round_amount_below, round_significant};
use crate::numerics::statistics::map_chunks;
use rayon::prelude::*;

/// A gap this many times the usual one is more likely to lie between strays than between listed claims.
const STRAY_GAP: f64 = 3.0;
/// With fewer claims there is no telling strays from the rest.
const LEAST_FOR_STRAYS: usize = 9;
/// A listing crowds against its threshold: at least this share of it lies within twice the threshold, as for a Pareto
/// α of 0.6. Complete files have about half as much.
const LEAST_CROWDING: f64 = 1.0 / 3.0;
/// Just below its threshold, a listing has at most this many claims for each one just above.
const MOST_STRAYS: f64 = 0.4;
/// In a complete file, the median claim is more than this many times the smallest.
const LEAST_SPREAD: f64 = 10.0;

/// A round amount below the cut is taken for the threshold if fewer claims than this seem to be missing above it.
const MISSING_BY_CHANCE: f64 = 3.0;
/// A stated threshold is doubted once this many claims seem to be missing between it and the first ones listed.
const MISSING_CLAIMS: f64 = 10.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ThresholdOrigin {
    Typed,
    Column,
    Inferred,
    /// None is stated, and the claims thin out towards small amounts as those of a complete file do.
    Absent,
}

/// What the user has said about the threshold. Amounts are in the money of the claims' own years.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ThresholdSettings {
    pub amount: Option<f64>,
    /// Each threshold holds from its year on.
    pub by_year: Yearly,
    /// Whether fits and burning cost go by an inferred threshold.
    pub infer: bool,
    /// The filter's least loss, below which claims are missing too.
    pub least_loss: Option<f64>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ReportingThreshold {
    pub origin: ThresholdOrigin,
    /// Until the first year of `by_year`.
    first: f64,
    by_year: Yearly,
    /// Whether fits and burning cost go by an inferred threshold.
    pub infer: bool,
    pub notes: Notes,
}

impl ReportingThreshold {
    pub fn of(claims: &Records, settings: &ThresholdSettings) -> Result<Self> {
        let spacing = Spacing::of(claims.cells(Role::Loss).to_vec());
        let floor = settings.least_loss.unwrap_or(0.0);
        let stated = Self::typed(claims, settings)?.or_else(|| Self::from_column(claims, settings));
        let inferred = Self {
            origin: if spacing.is_listing() { ThresholdOrigin::Inferred } else { ThresholdOrigin::Absent },
            first: spacing.threshold().max(floor),
            by_year: Yearly::new(),
            infer: settings.infer,
            notes: Notes::from_iter(spacing.note_on_completeness(&claims.file)),
        };
        let Some(mut stated) = stated else { return Ok(inferred) };
        if spacing.is_listing() && spacing.claims_missing_above(stated.highest()) > MISSING_CLAIMS {
            if stated.origin == ThresholdOrigin::Column && stated.highest() == floor {
                return Ok(inferred);
            }
            stated.notes.extend((stated.highest() > 0.0).then(|| {
                format!(
                    "The claims start at {}, well above the reporting threshold of {}. If smaller ones were left out \
                     of the file, raise the threshold.",
                    compact(inferred.first),
                    compact(stated.highest())
                )
            }));
        }
        Ok(stated)
    }

    fn typed(claims: &Records, settings: &ThresholdSettings) -> Result<Option<Self>> {
        let Some(first) = settings.amount.or(settings.by_year.values().next().copied()) else { return Ok(None) };
        ensure!(
            settings.by_year.values().chain([&first]).all(|amount| *amount >= 0.0),
            "A reporting threshold cannot be negative."
        );
        ensure!(
            claims.has(Role::Loss) || first == 0.0,
            "{} has no column recognised as loss, so a reporting threshold cannot apply to it.",
            claims.file
        );
        let floor = settings.least_loss.unwrap_or(0.0);
        Ok(Some(Self {
            origin: ThresholdOrigin::Typed,
            first: first.max(floor),
            by_year: settings.by_year.iter().map(|(year, amount)| (*year, amount.max(floor))).collect(),
            infer: settings.infer,
            notes: Notes::new(),
        }))
    }

    /// A year is complete above the highest threshold of its claims.
    fn from_column(claims: &Records, settings: &ThresholdSettings) -> Option<Self> {
        let highest = claims.numbers(Role::ReportingThreshold).reduce(f64::max)?;
        let mut by_year = Yearly::new();
        for row in 0..claims.len() {
            if let Some((year, amount)) = claims.year(row).zip(claims.number(Role::ReportingThreshold, row)) {
                let known = by_year.entry(year).or_default();
                *known = known.max(amount);
            }
        }
        let first = by_year.values().next().copied().unwrap_or(highest.max(0.0));
        Some(Self { origin: ThresholdOrigin::Column, first, by_year, infer: settings.infer, notes: Notes::new() })
    }

    /// The threshold as a closer look at each year's claims has found it. The years rise.
    pub fn found(&self, amounts: impl Iterator<Item = (i16, f64)>, is_listing: bool) -> Self {
        let mut changes: Vec<(i16, f64)> = amounts.collect();
        changes.dedup_by_key(|(_, amount)| *amount);
        Self {
            origin: if is_listing { ThresholdOrigin::Inferred } else { ThresholdOrigin::Absent },
            first: changes.first().map_or(self.first, |(_, amount)| *amount),
            by_year: changes.into_iter().skip(1).collect(),
            infer: self.infer,
            notes: if is_listing { Notes::new() } else { self.notes.clone() },
        }
    }

    /// "500k", or "250k, and 500k from 2021" where it changed once.
    pub fn course(&self) -> String {
        match self.by_year.iter().filter(|(_, amount)| **amount != self.first).collect::<Vec<_>>()[..] {
            [(year, amount)] => format!("{}, and {} from {year}", compact(self.first), compact(*amount)),
            _ => self.amounts(),
        }
    }

    /// The amount from which a year's claims are all listed. Without a threshold, that below which they thin out.
    pub fn of_year(&self, year: i16) -> f64 {
        self.by_year.range(..=year).next_back().map_or(self.first, |(_, amount)| *amount)
    }

    pub fn lowest(&self) -> f64 {
        self.by_year.values().copied().fold(self.first, f64::min)
    }

    pub fn highest(&self) -> f64 {
        self.by_year.values().copied().fold(self.first, f64::max)
    }

    /// Whether it takes the place of the file's own column in fits and burning cost.
    pub fn overrules_column(&self) -> bool {
        self.origin == ThresholdOrigin::Typed || (self.origin == ThresholdOrigin::Inferred && self.infer)
    }

    /// Whether the claims look like a listing, but fits and burning cost are to take them as complete.
    pub fn is_ignored(&self) -> bool {
        self.origin == ThresholdOrigin::Inferred && !self.infer
    }

    /// The highest threshold that fits and burning cost go by.
    pub fn in_use(&self) -> Option<f64> {
        (self.overrules_column() || self.origin == ThresholdOrigin::Column).then(|| self.highest())
    }

    /// The amount below which this claim would not be in the file.
    #[inline]
    pub fn of_claim(&self, claims: &Records, claim: &Claim) -> Option<f64> {
        if !self.overrules_column() {
            return claim.reporting_threshold;
        }
        let amount = claims.year(claim.row).map_or_else(|| self.highest(), |year| self.of_year(year));
        (amount > 0.0).then_some(amount)
    }

    /// "500k", or "250k to 500k" where it changes over the years.
    pub fn amounts(&self) -> String {
        match (self.lowest(), self.highest()) {
            _ if self.origin == ThresholdOrigin::Absent => "None".into(),
            (lowest, highest) if lowest == highest => compact(highest),
            (lowest, highest) => format!("{} to {}", compact(lowest), compact(highest)),
        }
    }

    /// Says where the threshold comes from, in a few words.
    pub fn source(&self) -> &'static str {
        match self.origin {
            ThresholdOrigin::Typed => "typed",
            ThresholdOrigin::Column => "from the file",
            ThresholdOrigin::Inferred if self.infer => "inferred from the claims",
            ThresholdOrigin::Inferred => "inferred, not used in fits",
            ThresholdOrigin::Absent => "the claims look complete",
        }
    }

    /// Says that the threshold was inferred, for the user to check against the cedant's word.
    pub fn inference_note(&self, claims: &Records) -> Option<String> {
        (self.origin == ThresholdOrigin::Inferred).then(|| {
            let is_stray = |claim: &Claim| {
                claim
                    .loss
                    .is_some_and(|loss| loss < claims.year(claim.row).map_or(self.first, |year| self.of_year(year)))
            };
            let strays = claims.claims().filter(is_stray).count();
            let below =
                if strays > 0 { format!(", with {} below it", counted(strays, "claim")) } else { String::new() };
            format!(
                "No reporting threshold is stated. The claims look complete above {}{below}. Check that with the \
                 cedant.",
                self.course()
            )
        })
    }
}

/// The smallest of some claims that is no stray below their listing's threshold.
pub fn smallest_listed(amounts: Vec<f64>) -> Option<f64> {
    let spacing = Spacing::of(amounts);
    if spacing.is_listing() { Some(spacing.cut()) } else { spacing.amounts.first().copied() }
}

/// The positive amounts of a listing, and where its strays end.
struct Spacing {
    /// The lowest third of them rises, and the rest follow in any order.
    amounts: Vec<f64>,
    strays: usize,
    /// The mean of Rényi's gaps, which is 1 / α in a Pareto tail.
    usual_gap: f64,
}

impl Spacing {
    fn of(mut amounts: Vec<f64>) -> Self {
        amounts.retain(|loss| *loss > 0.0);
        let count = amounts.len();
        // Strays are sought among the lowest third.
        let doubtful = if count < LEAST_FOR_STRAYS { 0 } else { count / 3 };
        if count > 0 {
            // Positive numbers are in the order of their bits.
            amounts
                .select_nth_unstable_by_key(doubtful, |amount| amount.to_bits())
                .0
                .par_sort_unstable_by_key(|amount| amount.to_bits());
        }
        let gap = |i: usize| (count - 1 - i) as f64 * (amounts[i + 1] / amounts[i]).ln();
        // The gaps above an amount add up to the logarithms of the larger amounts over it.
        let trusted = amounts.get(doubtful + 1..).unwrap_or_default();
        let logarithms = map_chunks(trusted.len(), |chunk| {
            trusted[chunk].iter().map(|amount| (amount / amounts[doubtful]).ln()).sum::<f64>()
        });
        let usual_gap = logarithms.iter().sum::<f64>() / trusted.len().max(1) as f64;
        let mut strays = 0;
        let mut excess = 0.0;
        let mut peak = 0.0;
        for i in 0..doubtful {
            excess += gap(i) - STRAY_GAP * usual_gap;
            if excess > peak {
                strays = i + 1;
                peak = excess;
            }
        }
        Self { amounts, strays, usual_gap }
    }

    /// The smallest claim that is no stray.
    fn cut(&self) -> f64 {
        self.amounts.get(self.strays).copied().unwrap_or(0.0)
    }

    fn is_listing(&self) -> bool {
        let cut = self.cut();
        let within =
            |from: f64, to: f64| self.amounts.iter().filter(|amount| (from..to).contains(amount)).count() as f64;
        let crowd = within(cut, 2.0 * cut);
        crowd > 0.0
            && crowd >= LEAST_CROWDING * within(cut, f64::INFINITY)
            && within(cut / 2.0, cut) <= MOST_STRAYS * crowd
    }

    /// The claims of a complete file reach far below their usual size. Where they do not, it may be a listing after all.
    fn note_on_completeness(&self, file: &str) -> Option<String> {
        let count = self.amounts.len();
        let near_the_cut = self.amounts.iter().filter(|amount| **amount < LEAST_SPREAD * self.cut()).count();
        (2 * near_the_cut > count && !self.is_listing()).then(|| {
            format!(
                "{file} is taken to have claims of every size, though they crowd above {}. If smaller ones were left \
                 out, give the reporting threshold.",
                compact(self.cut())
            )
        })
    }

    /// How many claims a complete listing would have between an amount and the cut.
    fn claims_missing_above(&self, amount: f64) -> f64 {
        (self.amounts.len() - self.strays) as f64 * (self.cut() / amount).ln() / self.usual_gap
    }

    /// Thresholds are round, so a round amount just below the cut is taken for it. Failing that the cut itself is,
    /// rounded up, since the claim that marks it says nothing about how many lie above.
    fn threshold(&self) -> f64 {
        let cut = self.cut();
        if cut == 0.0 {
            return 0.0;
        }
        let round = round_amount_below(cut);
        if round == cut || self.claims_missing_above(round) < MISSING_BY_CHANCE {
            return round;
        }
        let last_digit = 10f64.powf(cut.log10().floor() - 2.0);
        round_significant((cut / last_digit).ceil() * last_digit, 3)
    }
}
