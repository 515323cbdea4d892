//! The result of an update, and what can be asked of it.

use super::classes::{ClassLevel, class_levels, share_on_class_curves};
use super::counts::{count_curve, mean_counts, with_smaller_claims};
use super::curve::UpdatedCurve;
use super::doubts::Doubts;
use super::grid::{ByTilt, Grid};
use super::house::{HouseOffer, HouseStart};
use super::listing::{Listing, MOST_CLAIMS};
use super::mixture::{Mixture, relative_variance};
use super::policies::reach;
use super::pooling::Typifier;
use super::posterior::{Belief, Hypothesis, Unknowns};
use super::priors::{CurveKind, Priors, TILTS, YEARLY_DRIFT};
use super::risks::{StartingCurve, StartingShape, TypicalRisk};
use crate::curves::UpToLimit;
use crate::error::{Result, ensure, unusable};
use crate::notation::{compact, counted, trimmed};
use crate::note::{Note, Notes};
use crate::numerics::Span;
use crate::pricing::experience::{LossHistory, RestatedClaim};
use crate::pricing::exposure::Risk;
use crate::pricing::{ClaimModel, CountCurve, Experience, Layer, PastProfiles, Portfolio, Range};
use crate::progress::Progress;
use crate::records::Business;
use std::sync::Arc;

/// Claims below this share of the typical sum insured say nothing about the tail.
const LEAST_THRESHOLD: f64 = 1e-3;
/// A level this many times too high or too low points to a wrong input, and not to a lucky account.
const SUSPECT_LEVEL: f64 = 3.0;

/// A change of the inputs, to see how the price follows.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Change {
    pub losses: f64,
    pub sums_insured: f64,
    pub claims: f64,
    /// This is added to the starting c.
    pub c: f64,
}

impl Change {
    pub const NONE: Self = Self { losses: 1.0, sums_insured: 1.0, claims: 1.0, c: 0.0 };
}

pub struct UpdateInputs<'a> {
    /// The portfolio, with its bands spread.
    pub portfolio: &'a Portfolio,
    pub profile_premium: Option<f64>,
    pub curve: StartingCurve,
    pub experience: &'a Experience,
    pub past_profiles: Option<&'a PastProfiles>,
    /// The past losses, where they gave the portfolio its loss ratio and are on the basis of the claims.
    pub history: Option<&'a LossHistory>,
    pub priors: Priors,
    /// The house curves of the account's segment, one for each kind of starting curve.
    pub house: &'a [HouseOffer],
}

/// What an update starts from, beyond its risks.
#[derive(Clone)]
struct Start {
    priors: Priors,
    house: Option<Arc<HouseStart>>,
    doubts: Doubts,
}

/// A layer's cost after more evidence, as a multiple of its cost now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct WhatIf {
    /// The factor after one more claim that uses up the layer, or as much of it as a risk can.
    pub total_loss: f64,
    /// The factor after one more year like the last, without a listed claim.
    pub clean_year: f64,
}

/// As a [`ClaimModel`] it is a year with the profile's premium.
#[derive(Debug)]
pub struct Updated {
    pub premium: f64,
    /// The starting curve, or `None` where every risk has a curve of its own.
    pub curve: Option<StartingCurve>,
    pub priors: Priors,
    pub listing: Listing,
    /// Exposure rating on the starting curves, with the bands spread.
    pub profile_alone: CountCurve,
    /// The posterior mean of N.
    pub counts: CountCurve,
    /// There are none where the claims do not tell the classes apart.
    pub classes: Vec<ClassLevel>,
    pub notes: Notes,
    /// The profile alone, with each class at its own level.
    pub(super) levelled: CountCurve,
    pub(super) doubts: Doubts,
    pub(super) risks: Arc<Vec<TypicalRisk>>,
    pub(super) typical: TypicalRisk,
    pub(super) grid: Grid,
    pub(super) before: Belief,
    pub(super) after: Belief,
    /// The posterior mean of N at each of the grid's amounts, by the curves alone.
    mean_counts: Vec<f64>,
}

impl Updated {
    pub fn of(inputs: UpdateInputs, progress: &Progress) -> Result<Self> {
        let UpdateInputs { portfolio, experience, curve, priors, .. } = inputs;
        priors.check()?;
        let latest = experience.latest_premium().ok_or_else(|| unusable!("It needs each year's premium."))?;
        let premium = inputs.profile_premium.unwrap_or(latest);
        let priors =
            if experience.weighs_unknowns { priors.knowing_classes(share_on_class_curves(portfolio)) } else { priors };
        let reach = reach(portfolio, experience.largest().max(experience.complete_above));
        let typifier = Typifier::new(portfolio, &curve.shape, reach);
        let priors = typifier.sampling_error().map_or(priors, |error| priors.with_sampling_error(error));
        let size = typifier.typical_size;
        let listing = Listing::of(
            experience,
            inputs.past_profiles,
            premium,
            LEAST_THRESHOLD * size.min(portfolio.largest_loss()),
        );
        if let StartingShape::InMoney(law) = &curve.shape {
            // It is refused as exposure rating would refuse it.
            for risk in portfolio.risks.iter().filter(|risk| risk.own_curve.is_none()) {
                UpToLimit::new(law.clone(), risk.value)?;
            }
        }
        let mut risks = typifier.pooled(listing.threshold, |_| 1.0);
        check_reach(&risks, &listing)?;
        let profile_alone = Grid::unshifted(&risks, &listing, priors, None)?.chosen_curves(risks[0].open_alpha());
        let typical = TypicalRisk::plain(TypicalRisk::mean_c(&risks), size);
        let classes = listing
            .evidence
            .as_ref()
            .map(|evidence| class_levels(portfolio, &typifier, &experience.listing, evidence, priors))
            .transpose()?
            .unwrap_or_default();
        let of_history =
            inputs.history.map_or(1.0, |history| without_large_claims(history, experience, &profile_alone));
        if of_history != 1.0 || !classes.is_empty() {
            let of_class = |risk: &Risk| Some(classes.get(risk.class? as usize)?.level);
            risks = typifier.pooled(listing.threshold, |risk| of_history * of_class(risk).unwrap_or(1.0));
        }
        let house = HouseStart::of(inputs.house, &risks)?.map(Arc::new);
        // The book says how sure the curve and the loss ratio are, in place of the user.
        let priors = if house.is_some() { Priors::default() } else { priors };
        let start = Start { priors, house, doubts: Doubts::of(portfolio, experience, size) };
        let updated = Self {
            profile_alone,
            classes,
            ..Self::solve(Arc::new(risks), typical, listing, start, premium, progress)?
        };
        Ok(Self { curve: portfolio.needs_curve().then_some(curve), notes: updated.notes_on_fit(), ..updated })
    }

    /// Repeats the update on changed inputs.
    pub fn with_change(&self, change: Change, progress: &Progress) -> Result<Self> {
        let risks = self.risks.iter().map(|risk| risk.changed(change.losses, change.sums_insured, change.c)).collect();
        let listing = self.listing.inflated(change.claims);
        let start = Start { priors: self.priors, house: self.grid.house.clone(), doubts: self.doubts };
        Self::solve(Arc::new(risks), self.typical.clone(), listing, start, self.premium, progress)
    }

    fn solve(
        risks: Arc<Vec<TypicalRisk>>,
        typical: TypicalRisk,
        listing: Listing,
        Start { priors, house, doubts }: Start,
        premium: f64,
        progress: &Progress,
    ) -> Result<Self> {
        check_reach(&risks, &listing)?;
        let grid = Grid::of(&risks, &listing, priors, house, doubts.reach, progress)?;
        let after = Belief::after(&grid, priors, &listing);
        let mean = mean_counts(&grid, &after);
        let open_alpha = risks[0].open_alpha();
        let levelled = grid.chosen_curves(open_alpha);
        Ok(Self {
            profile_alone: levelled.clone(),
            levelled,
            classes: Vec::new(),
            doubts,
            counts: count_curve(&grid.amounts, &with_smaller_claims(&grid, &listing, &mean), open_alpha),
            mean_counts: mean.iter().map(|jump| jump.above).collect(),
            before: Belief::before(&grid, priors),
            curve: None,
            notes: Notes::new(),
            premium,
            priors,
            listing,
            risks,
            typical,
            grid,
            after,
        })
    }

    /// The claims that the profile alone expects in the listing.
    pub fn claims_expected_before(&self) -> f64 {
        self.listing.claims_expected_by(&self.profile_alone)
    }

    /// The claims above an amount that the updated model expects in the listing.
    pub fn claims_expected_after(&self, amount: f64) -> f64 {
        self.listing.years.iter().map(|year| year.volume * self.count_above(amount.max(year.threshold))).sum()
    }

    /// The largest claim on the grid. Only those of a policy without a limit go further.
    pub fn grid_end(&self) -> f64 {
        self.grid.amounts[self.grid.amounts.len() - 1]
    }

    pub fn business(&self) -> Business {
        self.curve_kind().business()
    }

    pub fn curve_kind(&self) -> CurveKind {
        TypicalRisk::kind_of(&self.risks)
    }

    /// The mean Swiss Re c of the profile's risks, before the claims are seen.
    pub fn starting_c(&self) -> f64 {
        self.typical.c(&self.grid.unshifted.shift)
    }

    pub fn unknowns_before(&self) -> Unknowns {
        self.before.unknowns(&self.grid, &self.typical)
    }

    pub fn unknowns_after(&self) -> Unknowns {
        self.after.unknowns(&self.grid, &self.typical)
    }

    pub fn exposure_curve(&self, level: f64) -> Result<UpdatedCurve> {
        ensure!(self.business() == Business::Property, "A limits profile has no exposure curve to update.");
        UpdatedCurve::of(&self.grid, &self.after, &self.typical, self.listing.threshold, level)
    }

    /// The amount whose N on the grid tells how uncertain N is at this position. Where the claims themselves give N, it
    /// is as certain as at the threshold, and beyond the grid as in its last cell.
    fn telling_position(&self, position: usize) -> usize {
        let is_observed = (self.listing.complete_above..self.listing.threshold).contains(&self.grid.amounts[position]);
        if is_observed {
            self.grid.position_of(self.listing.threshold)
        } else {
            position.min(self.grid.amounts.len() - 2)
        }
    }

    /// A sum of parts, each of which varies as N does at a position of the grid, under every curve and tilt at q = 1.
    fn varying(&self, parts: impl Iterator<Item = (usize, f64)>) -> impl Fn(&Hypothesis) -> f64 {
        let mut sums: Vec<ByTilt> = vec![[0.0; TILTS]; self.grid.curves.len()];
        for (position, part) in parts.filter(|(_, part)| *part > 0.0) {
            let position = self.telling_position(position);
            let scale = part / self.mean_counts[position];
            for (sums, curve) in sums.iter_mut().zip(&self.grid.curves) {
                sums.iter_mut().zip(&curve.counts[position].above).for_each(|(sum, count)| *sum += scale * count);
            }
        }
        move |hypothesis| sums[hypothesis.curve][hypothesis.tilt]
    }

    pub(super) fn layer_costs(&self, layer: Layer) -> impl Fn(&Hypothesis) -> f64 {
        let Span { low, high } = layer.stretch();
        let first = self.grid.position_of(low);
        let last = self.grid.position_of(high);
        let inner = self.grid.amounts[first + 1..=last].iter().copied();
        let edges: Vec<f64> = [low].into_iter().chain(inner).chain([high]).collect();
        self.varying((first..).zip(self.slices(&edges)))
    }

    pub(super) fn counts_above(&self, amount: f64) -> impl Fn(&Hypothesis) -> f64 {
        self.varying([(self.grid.position_of(amount), self.count_above(amount))].into_iter())
    }

    /// The relative variance of the expected number of claims above an amount.
    pub(super) fn count_variance(&self, amount: f64) -> f64 {
        relative_variance(&self.after, self.counts_above(amount), self.doubts.of_counts())
    }

    fn range_of(&self, mean: f64, costs: impl Fn(&Hypothesis) -> f64, level: f64) -> Range {
        if mean == 0.0 {
            return Range::exactly(0.0);
        }
        let law = Mixture::of(&self.after, costs, YEARLY_DRIFT);
        Range {
            lower: law.quantile(0.5 - level / 2.0),
            median: law.quantile(0.5),
            upper: law.quantile(0.5 + level / 2.0),
        }
    }

    /// The range of the layer's expected loss, before annual terms.
    pub fn range(&self, layer: Layer, level: f64) -> Range {
        let of_model = self.range_of(self.layer_loss(layer), self.layer_costs(layer), level);
        let factor = self.doubts.factor(self.claims_expected_after(layer.retention), self.listing.threshold, level);
        factor.map_or(of_model, |factor| of_model.compounded(factor))
    }

    /// The range of the claims a year above an amount.
    pub fn count_range(&self, amount: f64, level: f64) -> Range {
        self.range_of(self.count_above(amount), self.counts_above(amount), level).compounded(Range::lognormal(
            1.0,
            self.doubts.clustering,
            level,
        ))
    }

    /// The share of the variance of ln(cost) that the claims removed, judged by the quartiles. For normal laws it is
    /// Bühlmann's credibility.
    pub fn share_decided(&self, layer: Layer) -> Option<f64> {
        let costs = (self.layer_loss(layer) > 0.0).then(|| self.layer_costs(layer))?;
        let width = |belief: &Belief| {
            let law = Mixture::of(belief, &costs, 0.0);
            (law.quantile(0.75) / law.quantile(0.25)).ln()
        };
        Some((1.0 - (width(&self.after) / width(&self.before)).powi(2)).clamp(0.0, 1.0))
            .filter(|share| share.is_finite())
    }

    pub fn what_if(&self, layer: Layer) -> Option<WhatIf> {
        let costs = (self.layer_loss(layer) > 0.0).then(|| self.layer_costs(layer))?;
        let cost = |belief: &Belief| belief.mean(|hypothesis| hypothesis.level * costs(hypothesis));
        let through = self.counts_above(layer.stretch().high.min(self.grid_end()).next_down());
        let last = self.listing.years.last()?;
        let listed = self.counts_above(last.threshold);
        Some(WhatIf {
            total_loss: cost(&self.after.with_claim(through)) / cost(&self.after),
            clean_year: cost(&self.after.without_claims(|hypothesis| last.volume * listed(hypothesis)))
                / cost(&self.after),
        })
    }

    fn notes_on_fit(&self) -> Notes {
        let seen = self.listing.claims.len();
        let level = self.unknowns_after().level;
        let suspect = (level.max(level.recip()) > SUSPECT_LEVEL).then(|| {
            format!(
                "The listing has {} where the profile expects {}, and the claims have overruled it. Check the loss \
                 ratio, the units, and that both are of one account.",
                counted(seen, "large claim"),
                trimmed(self.claims_expected_before(), 2)
            )
        });
        // Restating, and the spreading of the top band, leave the largest risk uncertain by about a cell.
        let too_large = self.listing.claims_above(1.5 * self.largest());
        let beyond = (too_large > 0).then(|| {
            format!(
                "The listing has {} far above the profile's largest risk, {}. Updated exposure gives no cost to \
                 cover above that risk.",
                counted(too_large, "claim"),
                compact(self.largest())
            )
        });
        let reach = self.doubts.reach.map(|reach| {
            Note::done(format!(
                "A PML is an estimate, so updated exposure allows for losses of up to {} times the largest.",
                trimmed(reach, 2)
            ))
        });
        Notes::from_iter(suspect).and(beyond).and(&self.listing.notes).and(reach)
    }
}

fn check_reach(risks: &[TypicalRisk], listing: &Listing) -> Result<()> {
    let largest = risks.first().map_or(0.0, |risk| risk.largest_loss);
    ensure!(
        largest > listing.threshold,
        "The claims and the profile are not of one account: the claims lie above {}, but no risk can cause a \
             loss above {}. Check their units.",
        compact(listing.threshold),
        compact(largest)
    );
    Ok(())
}

/// The factor on a loss ratio from past years that keeps their large claims from counting twice. Those are capped where
/// the listing is complete, and the curves say how much loss lies above that.
fn without_large_claims(history: &LossHistory, experience: &Experience, profile: &CountCurve) -> f64 {
    let cap = experience.complete_above.max(experience.claims.get(MOST_CLAIMS).map_or(0.0, |claim| claim.amount));
    let is_in_history = |claim: &&RestatedClaim| {
        history.years.contains(&experience.years[claim.year as usize].year)
            && !(history.is_without_catastrophes && claim.event.is_some())
    };
    let above: f64 = experience.above(cap).iter().filter(is_in_history).map(|claim| claim.amount - cap).sum();
    let slices = profile.slices(&[0.0, cap, f64::INFINITY]);
    let factor = (1.0 - above / history.loss) / (slices[0] / (slices[0] + slices[1]));
    if factor.is_finite() { factor.clamp(0.5, 2.0) } else { 1.0 }
}

impl ClaimModel for Updated {
    fn slices(&self, edges: &[f64]) -> Vec<f64> {
        self.counts.slices(edges)
    }

    fn count_above(&self, amount: f64) -> f64 {
        self.counts.count_above(amount)
    }

    fn largest(&self) -> f64 {
        self.counts.largest()
    }

    fn contagion(&self) -> f64 {
        self.count_variance(self.listing.threshold)
    }

    /// Doubt about the level and the slope makes the count negative binomial, with the variance of the layer's cost.
    fn contagion_in(&self, layer: Layer) -> f64 {
        relative_variance(&self.after, self.layer_costs(layer), self.doubts.of_counts())
    }
}
