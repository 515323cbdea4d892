//! From the profile, the listing and a starting curve to updated exposure.

use super::curve_sets::pricing_set;
use super::experience::{experience, past_profiles};
use super::exposure::{portfolio, spread_portfolio};
use super::house_curve::{HouseOffers, house_offers};
use super::money::{TodaysMoney, todays_money};
use super::purposes::needs;
use super::restating::loss_history;
use super::risks::{business, risks};
use super::{Analysis, Outcome, Unavailable, optional};
use crate::curves::{CurveSpec, SetCurves, nearest_swiss_re};
use crate::error::Result;
use crate::import::Source;
use crate::notation::trimmed;
use crate::numerics::elementary::geometrically;
use crate::pricing::{
    ClaimModel, Experience, HouseUse, Inuring, LossHistory, PastProfiles, Portfolio, Priors, Range, StartingCurve,
    StartingShape, UpdateInputs, Updated, UpdatedCurve, UpdatedVariants,
};
use crate::records::{Business, Role, TableKind};
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use rayon::prelude::*;

/// The claims a year above an amount, for the profile's premium.
#[derive(Debug, Clone, Copy)]
pub struct CountRange {
    pub amount: f64,
    pub mean: f64,
    pub range: Range,
}

#[derive(PartialEq)]
struct CurveCandidates {
    /// The pricing curve, if it is from the library.
    saved: Option<SavedCurve>,
    /// The curve set, if that is the pricing curve.
    set: Option<Shared<SetCurves>>,
    own: CurveSpec,
    claims: Option<Source>,
    /// A limits profile needs its curves in today's money.
    money: Option<TodaysMoney>,
}

impl CurveCandidates {
    /// The claims would count twice if the update started from a curve that was fitted to them.
    fn starting_curve(&self) -> Result<StartingCurve> {
        let is_of_other_claims =
            |curves: &&Shared<SetCurves>| self.claims.as_ref().is_none_or(|claims| !curves.set.is_fitted_to(claims));
        if let Some(curves) = self.set.as_ref().filter(is_of_other_claims) {
            return Ok(StartingCurve {
                name: curves.set.title(),
                shape: StartingShape::Set(curves.0.clone()),
                is_own: false,
            });
        }
        let is_independent =
            |saved: &&SavedCurve| self.claims.as_ref().is_none_or(|claims| !saved.is_fitted_to(claims));
        let saved = self.saved.as_ref().filter(is_independent);
        let (name, spec) = saved.map_or((self.own.to_string(), &self.own), |saved| (saved.name.clone(), &*saved.curve));
        let is_own = saved.is_none();
        if let Some(money) = &self.money {
            return Ok(StartingCurve { name, shape: StartingShape::InMoney(money.restate(spec)?.into()), is_own });
        }
        let curve = spec.build()?;
        let c = nearest_swiss_re(&*curve);
        let is_swiss_re = curve.as_mbbefd().is_some_and(|curve| curve.c().is_some());
        let name = if is_swiss_re { name } else { format!("Swiss Re c = {}, the nearest to {name}", trimmed(c, 3)) };
        Ok(StartingCurve { name, shape: StartingShape::SwissRe(c), is_own })
    }
}

#[derive(PartialEq)]
struct Inputs {
    portfolio: Shared<Portfolio>,
    profile_premium: Option<f64>,
    experience: Shared<Experience>,
    past_profiles: Option<Shared<PastProfiles>>,
    history: Option<Shared<LossHistory>>,
    curve: StartingCurve,
    priors: Priors,
    house: Shared<HouseOffers>,
}

/// The pricing curve, unless that comes from the study's claims: then the user's own curve.
pub fn starting_curve(analysis: &Analysis) -> Outcome<StartingCurve> {
    let settings = &analysis.study.curves;
    let inputs = || {
        let (own, money) = match business(analysis)? {
            Business::Property => (settings.own.clone(), None),
            Business::Liability => (CurveSpec::InMoney(settings.own_in_money.clone()), Some(todays_money(analysis)?)),
        };
        let saved = match &settings.pricing_curve {
            PricingCurve::Library(name) => analysis.study.curve_named(name).ok(),
            _ => None,
        };
        let is_on_a_set = settings.pricing_curve == PricingCurve::Set && money.is_none();
        let set = is_on_a_set.then(|| pricing_set(analysis)).transpose()?;
        Ok(CurveCandidates { saved, set, own, claims: analysis.study.sources.get(&TableKind::Claims).cloned(), money })
    };
    analysis.step(Step::quick("Choosing the starting curve"), inputs, |candidates, _| candidates.starting_curve())
}

/// The past losses, where the profile takes its loss ratio from them and no inuring cover sets them apart from the claims.
fn history_of_the_claims(analysis: &Analysis) -> Result<Option<Shared<LossHistory>>, Unavailable> {
    let profile = &risks(analysis)?.records;
    let is_alike = analysis.study.pricing.inuring == Inuring::default()
        && !profile.has(Role::LossRatio)
        && !profile.has(Role::ExpectedLoss);
    Ok(loss_history(analysis)?.and_then(Result::ok).filter(|_| is_alike))
}

pub fn updated_exposure(analysis: &Analysis) -> Outcome<Updated> {
    let inputs = || {
        let inputs = Inputs {
            portfolio: spread_portfolio(analysis)?,
            profile_premium: portfolio(analysis)?.subject_premium,
            experience: experience(analysis)?,
            past_profiles: past_profiles(analysis).map(optional).transpose()?.and_then(Result::ok),
            history: history_of_the_claims(analysis)?,
            curve: StartingCurve::clone(&*starting_curve(analysis)?),
            priors: analysis.study.pricing.rules.priors,
            house: house_offers(analysis)?,
        };
        if inputs.experience.has_premiums { Ok(inputs) } else { Err(needs(TableKind::Premiums)) }
    };
    analysis.step(Step::quick("Updating the exposure"), inputs, |inputs, progress| {
        let house = &inputs.house;
        let inputs = UpdateInputs {
            portfolio: &inputs.portfolio,
            profile_premium: inputs.profile_premium,
            curve: inputs.curve.clone(),
            experience: &inputs.experience,
            past_profiles: inputs.past_profiles.as_deref(),
            history: inputs.history.as_deref(),
            priors: inputs.priors,
            house: &house.offers,
        };
        let mut updated = Updated::of(inputs, progress)?;
        updated.notes.prepend(updated.house_use().and_then(HouseUse::note_on_misfit));
        updated.notes.extend(&house.note);
        Ok(updated)
    })
}

/// Whether a house curve takes the place of the starting curve.
pub fn starts_from_the_house(analysis: &Analysis) -> Result<bool, Unavailable> {
    Ok(analysis.study.segments_in_use().next().is_some()
        && optional(updated_exposure(analysis))?.is_ok_and(|updated| updated.house_use().is_some()))
}

pub fn updated_variants(analysis: &Analysis) -> Outcome<UpdatedVariants> {
    analysis.step(
        Step::long("Varying the update"),
        || updated_exposure(analysis),
        |updated, progress| UpdatedVariants::of(updated, progress),
    )
}

pub fn updated_curve(analysis: &Analysis) -> Outcome<UpdatedCurve> {
    let inputs = || Ok((updated_exposure(analysis)?, analysis.study.level()?));
    analysis
        .step(Step::quick("Banding the updated curve"), inputs, |(updated, level), _| updated.exposure_curve(*level))
}

/// The updated counts with their ranges, from where the listing is complete to just below the largest risk.
pub fn updated_counts(analysis: &Analysis) -> Outcome<Vec<CountRange>> {
    let inputs = || Ok((updated_exposure(analysis)?, analysis.study.level()?));
    analysis.step(Step::quick("Banding the updated counts"), inputs, |(updated, level), _| {
        let least = updated.listing.complete_above.max(updated.listing.threshold / 10.0);
        let amounts: Vec<f64> = geometrically(least, updated.grid_end().next_down(), 64).collect();
        let at = |&amount: &f64| CountRange {
            amount,
            mean: updated.count_above(amount),
            range: updated.count_range(amount, *level),
        };
        Ok(amounts.par_iter().map(at).collect())
    })
}
