//! From the risks and the pricing curve to exposure rating.

use super::money::{TodaysMoney, todays_money};
use super::pricing_curve::{ChosenCurve, pricing_curve};
use super::restating::{loss_history, trends, year_before_the_profile};
use super::risks::risks;
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::curves::CurveSpec;
use crate::error::{Error, Result, ensure, unusable};
use crate::notation::{counted, listed, percent, signed_percent, typed_percent};
use crate::note::{Note, Notes};
use crate::pricing::{Bases, CurveModel, Curves, Exposure, Inuring, Portfolio, PortfolioSettings, needs_a_curve};
use crate::records::{Business, Records, Role, end_of_day};
use crate::study::document::{PricingCurve, SavedCurve};
use crate::study::engine::{Shared, Step};
use std::borrow::Cow;

#[derive(PartialEq)]
pub(super) struct PortfolioInputs {
    profile: Shared<Prepared>,
    pub settings: PortfolioSettings,
    pub inuring: Inuring,
    bases: Bases,
    /// The factor that takes the sums insured from the profile's date to the year that is priced.
    pub ageing: f64,
    /// The pricing curve, where the sites of a policy need one to share its premium.
    common: Option<Shared<ChosenCurve>>,
    proposes_curves: bool,
    /// The notes on where the loss ratio and the ageing come from.
    notes: Notes,
    library: Vec<SavedCurve>,
    /// The premium to share out over a profile that has none.
    total_premium: Option<f64>,
    /// A limits profile needs its curves in today's money.
    money: Option<TodaysMoney>,
}

fn lacks_premiums(profile: &Records) -> bool {
    !profile.has(Role::Premium) && !profile.has(Role::ExpectedLoss)
}

impl PortfolioInputs {
    /// The portfolio with its sums insured multiplied by `inflation`.
    pub fn portfolio(&self, inflation: f64) -> Result<Portfolio> {
        let curve_named = |name: &str| SavedCurve::find(&self.library, name);
        let build = |spec: &CurveSpec| match &self.money {
            Some(money) => money.restate(spec).map(CurveModel::certain_in_money),
            None => spec.build().map(CurveModel::certain),
        };
        let mut records = Cow::Borrowed(&*self.profile.records);
        if inflation * self.ageing != 1.0 {
            records = Cow::Owned(records.with_values_times(inflation * self.ageing));
        }
        if lacks_premiums(&records) {
            ensure!(
                self.money.is_none(),
                "{} has no column recognised as premium, which a limits profile needs.",
                records.file
            );
            let total = self.total_premium.ok_or_else(|| {
                unusable!(
                    "{} has no column recognised as premium. Give the subject premium, to share it out by value.",
                    records.file
                )
            })?;
            records = Cow::Owned(records.with_premium_by_value(total));
        }
        self.bases.check()?;
        let curves = Curves {
            named: &curve_named,
            build: &build,
            common: self.common.as_ref().map(|curve| &curve.model),
            are_proposed: self.proposes_curves,
        };
        let mut portfolio =
            Portfolio::of(&records, &self.settings, self.bases.netting(&records, self.inuring), &curves)?;
        portfolio.notes.extend(&self.notes);
        portfolio.notes.extend(self.profile.notes.iter().cloned());
        portfolio.notes.extend(self.total_premium.map(|_| {
            Note::done(format!("{} has no premiums, so the subject premium is shared out by value.", records.file))
        }));
        Ok(portfolio)
    }
}

pub fn portfolio(analysis: &Analysis) -> Outcome<Portfolio> {
    portfolio_step(analysis, Step::quick("Preparing the profile"), analysis.study.pricing.portfolio.spread)
}

/// The portfolio with its bands spread, whatever the setting. A band's mean alone would hide its largest risks.
pub fn spread_portfolio(analysis: &Analysis) -> Outcome<Portfolio> {
    let as_set = portfolio(analysis)?;
    if as_set.is_spread() {
        return Ok(as_set);
    }
    portfolio_step(analysis, Step::quick("Spreading the bands"), true)
}

fn portfolio_step(analysis: &Analysis, step: Step, spread: bool) -> Outcome<Portfolio> {
    let inputs = || {
        let profile = risks(analysis)?;
        let ageing = ageing(analysis, &profile.records)?;
        let mut inputs = portfolio_inputs(analysis, profile, analysis.study.pricing.subject_premium)?;
        inputs.settings.spread = spread;
        inputs.ageing = ageing.factor;
        inputs.notes.extend(ageing.note);
        Ok(inputs)
    };
    analysis.step(step, inputs, |inputs, _| inputs.portfolio(1.0))
}

pub(super) struct Ageing {
    pub factor: f64,
    note: Option<Note>,
}

/// A profile's sums insured grow with the insured values until the middle of the year that is priced.
pub(super) fn ageing(analysis: &Analysis, profile: &Records) -> Result<Ageing, Unavailable> {
    let pricing = &analysis.study.pricing;
    let day = pricing.portfolio.in_force.or(profile.as_at.filter(|_| pricing.experience.heeds_dates));
    let Some(day) = day.filter(|_| profile.business() == Business::Property) else {
        return Ok(Ageing { factor: 1.0, note: None });
    };
    let year = year_before_the_profile(analysis)?.unwrap_or(day.year() + 1);
    let factor =
        optional(trends(analysis))?.map_err(Error::from).and_then(|trends| trends.of_values(end_of_day(day), year));
    let file = &profile.file;
    Ok(match factor {
        Ok(factor) => {
            let text = format!(
                "{file} was in force on {day}, so its sums insured change by {} until mid-{year}.",
                signed_percent(factor - 1.0)
            );
            Ageing { factor, note: (factor != 1.0).then(|| Note::done(text)) }
        }
        Err(error) => {
            Ageing { factor: 1.0, note: Some(Note::check(format!("{file} is not aged from {day}. {error}"))) }
        }
    })
}

/// Classes get the curves that suit them until the user chooses a curve, or the claims are enough to fit one.
fn proposes_curves(analysis: &Analysis) -> Result<bool, Unavailable> {
    let is_automatic = analysis.study.curves.pricing_curve == PricingCurve::Automatic;
    Ok(is_automatic && optional(pricing_curve(analysis))?.is_ok_and(|curve| curve.choice == PricingCurve::Own))
}

/// Puts the cedant's own loss ratios in the place of the usual one, and says so.
fn take_history(
    analysis: &Analysis,
    profile: &Records,
    settings: &mut PortfolioSettings,
) -> Result<Option<Note>, Unavailable> {
    let has_its_own = profile.has(Role::LossRatio) || profile.has(Role::ExpectedLoss);
    Ok(loss_history(analysis)?.filter(|_| !has_its_own).map(|history| match history {
        Ok(history) => {
            settings.loss_ratio = Some(history.loss_ratio);
            for class in profile.labels(Role::Class).iter().flat_map(|labels| &labels.names) {
                history
                    .of_class(class)
                    .into_iter()
                    .for_each(|ratio| _ = settings.class_loss_ratios.entry(class.clone()).or_insert(ratio));
            }
            Note::done(format!(
                "The loss ratio is the cedant's own over {}, restated: {}.",
                counted(history.years.len(), "year"),
                percent(history.loss_ratio)
            ))
        }
        Err(unavailable) => Note::check(format!("The past loss ratios are not used. {}", Error::from(unavailable))),
    }))
}

/// Gives each class the house's loss ratio and curve, where neither the user nor the cedant has given one, and says so.
fn take_house_classes(
    analysis: &Analysis,
    profile: &Records,
    settings: &mut PortfolioSettings,
) -> Result<Option<Note>, Unavailable> {
    let house = &analysis.study.house.terms;
    let names = profile.labels(Role::Class).into_iter().flat_map(|labels| &labels.names);
    let known: Vec<_> = names.filter_map(|class| Some((class, house.of_class(class)?))).collect();
    if known.is_empty() {
        return Ok(None);
    }
    let lacks_ratios = settings.follows_history
        && !(profile.has(Role::LossRatio) || profile.has(Role::ExpectedLoss))
        && loss_history(analysis)?.is_none_or(|history| history.is_err());
    let lacks_curves = proposes_curves(analysis)?;
    let mut taken = Vec::new();
    for (class, terms) in known {
        let ratio = terms.loss_ratio.filter(|_| lacks_ratios && !settings.class_loss_ratios.contains_key(class));
        let suits = |curve: &CurveSpec| curve.business() == profile.business();
        let curve =
            terms.curve.clone().filter(|own| lacks_curves && suits(own) && !settings.class_curves.contains_key(class));
        let parts = listed(ratio.map(typed_percent).into_iter().chain(curve.as_ref().map(CurveSpec::to_string)));
        taken.extend((!parts.is_empty()).then(|| format!("{parts} for {class}")));
        settings.class_loss_ratios.extend(ratio.map(|ratio| (class.clone(), ratio)));
        settings.class_curves.extend(curve.map(|curve| (class.clone(), curve)));
    }
    Ok((!taken.is_empty()).then(|| Note::done(format!("The house gives {}.", taken.join("; ")))))
}

/// The inputs for any profile, under this study's settings. `premium` is shared out over one that has none.
pub(super) fn portfolio_inputs(
    analysis: &Analysis,
    profile: Shared<Prepared>,
    premium: Option<f64>,
) -> Result<PortfolioInputs, Unavailable> {
    let pricing = &analysis.study.pricing;
    let mut settings = pricing.portfolio.clone();
    let of_history = take_history(analysis, &profile.records, &mut settings)?;
    let notes = Notes::from_iter(of_history).and(take_house_classes(analysis, &profile.records, &mut settings)?);
    Ok(PortfolioInputs {
        common: needs_a_curve(&profile.records).then(|| pricing_curve(analysis)).transpose()?,
        proposes_curves: profile.records.has(Role::Class) && proposes_curves(analysis)?,
        bases: pricing.bases,
        ageing: 1.0,
        notes,
        total_premium: premium.filter(|_| lacks_premiums(&profile.records)),
        money: (profile.records.business() == Business::Liability).then(|| todays_money(analysis)).transpose()?,
        profile,
        settings,
        inuring: pricing.inuring,
        library: analysis.study.library.clone(),
    })
}

pub fn exposure_rating(analysis: &Analysis) -> Outcome<Exposure> {
    analysis.step(
        Step::quick("Applying the curve"),
        || Ok((portfolio(analysis)?, pricing_curve(analysis)?)),
        |(portfolio, curve), _| Exposure::new(portfolio.0.clone(), curve.model.clone()),
    )
}
