//! The evidence: the listed claims, and for each year its volume and the amount above which it is complete.

use super::evidence::{Evidence, Window, chances_of_cover};
use crate::notation::{compact, counted, listed};
use crate::note::Notes;
use crate::pricing::claim_model::ClaimModel;
use crate::pricing::experience::RestatedClaim;
use crate::pricing::{Experience, PastProfiles, Year};
use crate::records::ThresholdOrigin;

/// The threshold is raised until about this many claims lie above it, or small claims would decide the tail. With
/// 150 the prior still lifts top layers by 6%; with 400 the tail of a real fund comes out a quarter too light.
pub(super) const MOST_CLAIMS: usize = 250;
/// Years without a claim at an end of the experience are taken as not listed, if chance gives them less often.
const LEAST_CHANCE_OF_EMPTY_YEARS: f64 = 0.001;

#[derive(Debug, Clone, Copy)]
pub struct ListedYear {
    pub year: i16,
    /// Its restated premium, times the share developed and the drift in the mix, over the profile's premium.
    pub volume: f64,
    /// The restated amount above which its claims count.
    pub threshold: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct ListedClaim {
    /// Restated, and above its year's threshold.
    pub amount: f64,
    pub year_threshold: f64,
    /// How often it counts.
    pub times: f64,
}

#[derive(Debug, Clone)]
pub struct Listing {
    pub years: Vec<ListedYear>,
    pub claims: Vec<ListedClaim>,
    /// The least of the years' thresholds: the u of the model.
    pub threshold: f64,
    /// Whether the threshold lies above the reporting threshold, as there are many claims or very small ones.
    is_raised: bool,
    /// The reporting threshold as the user knows it.
    reported_above: String,
    /// From here up to the threshold, every year's claims are known too.
    pub complete_above: f64,
    /// Those claims, falling.
    smaller: Vec<f64>,
    /// What the update goes by where it weighs thresholds. The years and claims above are then the likeliest reading.
    pub evidence: Option<Evidence>,
    pub notes: Notes,
}

impl Listing {
    /// No claim below `least_threshold` takes part in the update.
    pub fn of(
        experience: &Experience,
        past: Option<&PastProfiles>,
        profile_premium: f64,
        least_threshold: f64,
    ) -> Self {
        let reported = || experience.claims.iter().filter(|claim| claim.is_listed);
        let chances = experience.weighs_unknowns.then(|| chances_of_cover(experience));
        let covered = chances.as_deref().map_or_else(|| covered_years(experience), likelier_than_not);
        let raised_to = reported().nth(MOST_CLAIMS).map_or(0.0, |claim| claim.amount).max(least_threshold);
        let listed_year = |year: &Year| {
            let threshold = year.threshold.max(raised_to);
            let mix = past.map_or(1.0, |past| past.mix_of_count(threshold, year.year));
            ListedYear { year: year.year, volume: mix * year.premium * year.developed / profile_premium, threshold }
        };
        let years: Vec<ListedYear> = experience.years[covered.clone()].iter().map(listed_year).collect();
        let volumes: Vec<f64> = experience.years.iter().map(|year| listed_year(year).volume).collect();
        let evidence = chances.map(|chances| Evidence::of(experience, &volumes, &chances, raised_to));
        let is_covered = |claim: &&RestatedClaim| covered.contains(&(claim.year as usize));
        let claims = reported().take(MOST_CLAIMS).filter(is_covered).filter_map(|claim| {
            let own_threshold = experience.years[claim.year as usize].threshold;
            let year_threshold = own_threshold.max(raised_to);
            // A flat rate restates a claim from its date, which can take it just below its year's threshold.
            let amount = claim.amount.max(year_threshold.next_up());
            (own_threshold >= raised_to || claim.amount > raised_to).then_some(ListedClaim {
                amount,
                year_threshold,
                times: claim.times,
            })
        });
        let least = years.iter().map(|year| year.threshold).fold(f64::INFINITY, f64::min);
        let threshold = evidence.as_ref().map_or(least, |evidence| evidence.threshold);
        let reporting = experience.years[covered.clone()].iter().map(|year| year.threshold);
        let highest = reporting.clone().fold(0.0, f64::max);
        let complete_above = if highest < least { highest.min(threshold) } else { threshold };
        let smaller = experience.above(complete_above).iter().map(|claim| claim.amount);
        let left_out = experience.years.iter().enumerate().filter(|(position, _)| !covered.contains(position));
        let left_out: Vec<i16> = left_out.map(|(_, year)| year.year).collect();
        let note = (!left_out.is_empty()).then(|| {
            format!(
                "The listing seems not to cover {}: it has next to no claim there, and {} in all. Updated \
                 exposure leaves that out, but burning cost counts it as free of claims.",
                listed(left_out),
                counted(reported().count(), "claim")
            )
        });
        Self {
            claims: claims.collect(),
            reported_above: match experience.threshold.origin {
                ThresholdOrigin::Absent => compact(experience.threshold.highest()),
                _ => experience.threshold.amounts(),
            },
            is_raised: reporting.into_iter().any(|own| own < raised_to),
            smaller: smaller.filter(|amount| *amount <= threshold).collect(),
            notes: note.into_iter().collect(),
            years,
            threshold,
            complete_above,
            evidence,
        }
    }

    /// With every amount multiplied.
    pub fn inflated(&self, factor: f64) -> Self {
        let year = |year: &ListedYear| ListedYear { threshold: year.threshold * factor, ..*year };
        let claim = |claim: &ListedClaim| ListedClaim {
            amount: (claim.amount * factor).next_up(),
            year_threshold: claim.year_threshold * factor,
            ..*claim
        };
        Self {
            years: self.years.iter().map(year).collect(),
            claims: self.claims.iter().map(claim).collect(),
            threshold: self.threshold * factor,
            complete_above: self.complete_above * factor,
            smaller: self.smaller.iter().map(|amount| amount * factor).collect(),
            evidence: self.evidence.as_ref().map(|evidence| evidence.inflated(factor)),
            notes: Notes::new(),
            is_raised: self.is_raised,
            reported_above: self.reported_above.clone(),
        }
    }

    /// "500k", in the claims' own money unless it says otherwise.
    pub fn threshold_text(&self) -> String {
        if self.is_raised { format!("{} restated", compact(self.threshold)) } else { self.reported_above.clone() }
    }

    /// The volumes that the update goes by, each with its threshold.
    pub(super) fn windows(&self) -> Vec<Window> {
        let of_year = |year: &ListedYear| Window { threshold: year.threshold, volume: year.volume };
        self.evidence.as_ref().map_or_else(|| self.years.iter().map(of_year).collect(), |own| own.windows.clone())
    }

    /// The claims that the update goes by: each one's amount, and how much it counts.
    pub(super) fn weighted_amounts(&self) -> impl Iterator<Item = [f64; 2]> {
        let weighed = self.evidence.iter().flat_map(|own| &own.claims).map(|claim| [claim.amount, claim.weight]);
        let certain = self.claims.iter().filter(|_| self.evidence.is_none()).map(|claim| [claim.amount, claim.times]);
        weighed.chain(certain)
    }

    fn volume(&self) -> f64 {
        self.years.iter().map(|year| year.volume).sum()
    }

    /// The claims that a model of the profile's year expects in the listing.
    pub fn claims_expected_by(&self, model: &dyn ClaimModel) -> f64 {
        self.years.iter().map(|year| year.volume * model.count_above(year.threshold)).sum()
    }

    pub fn claims_above(&self, amount: f64) -> usize {
        self.claims.iter().filter(|claim| claim.amount > amount).count()
    }

    /// The claims a year between an amount, where the listing is complete, and the threshold.
    pub fn smaller_count(&self, amount: f64) -> f64 {
        self.smaller.partition_point(|other| *other > amount) as f64 / self.volume()
    }

    /// The claims a year that were seen above an amount. Each counts against the years in which it would be listed.
    pub fn observed_count(&self, amount: f64) -> f64 {
        let volume_at =
            |size: f64| -> f64 { self.years.iter().filter(|year| year.threshold < size).map(|year| year.volume).sum() };
        let large = self.claims.iter().filter(|claim| claim.amount > amount);
        large.map(|claim| claim.times / volume_at(claim.amount)).sum::<f64>() + self.smaller_count(amount)
    }
}

fn likelier_than_not(chances: &[f64]) -> std::ops::Range<usize> {
    let is_likely = |chance: &f64| *chance > 0.5;
    let ends = chances.iter().position(is_likely).zip(chances.iter().rposition(is_likely));
    ends.map_or(0..chances.len(), |(first, last)| first..last + 1)
}

/// The positions of the years that the listing covers. With n claims, a share p of the premium has none with a chance of
/// (1 − p)ⁿ.
fn covered_years(experience: &Experience) -> std::ops::Range<usize> {
    let years = &experience.years;
    let claims = &experience.claims;
    let positions = || claims.iter().map(|claim| claim.year as usize);
    let Some((first, last)) = positions().min().zip(positions().max()) else { return 0..years.len() };
    let volume = |positions: std::ops::Range<usize>| -> f64 {
        years[positions].iter().map(|year| year.premium * year.developed).sum()
    };
    let count = claims.iter().filter(|claim| claim.is_listed).count() as f64;
    let is_credible = |empty: f64| (1.0 + empty / volume(first..last + 1)).powf(-count) >= LEAST_CHANCE_OF_EMPTY_YEARS;
    let start = if is_credible(volume(0..first)) { 0 } else { first };
    let end = if is_credible(volume(last + 1..years.len())) { years.len() } else { last + 1 };
    start..end
}
