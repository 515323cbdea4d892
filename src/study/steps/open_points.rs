//! The inputs that a price lacks or assumes, each with a low and a high value that it may well have.

use super::experience::experience;
use super::exposure::portfolio;
use super::pricing_curve::pricing_curve;
use super::restating::{loss_history, trends};
use super::risks::{business, risks};
use super::updating::starts_from_the_house;
use super::{Analysis, Unavailable, optional};
use crate::curves::CurveSpec;
use crate::notation::{compact, rough_percent, signed_percent, trimmed, typed_percent};
use crate::numerics::elementary::round_significant;
use crate::pricing::{
    Experience, Inuring, MoneyBasis, Pattern, Portfolio, Trend, TrendSource, USUAL_LOSS_RATIO, YoungYears,
};
use crate::records::{Business, Records, Role, ThresholdOrigin};
use crate::study::document::{CurveSettings, OpenPoint, PricingCurve, Study};
use jiff::civil::{Date, date};

/// The shares of a year's large losses that a slow cedant knows at each age.
const SLOW_PROPERTY: [f64; 5] = [0.5, 0.8, 0.9, 0.97, 1.0];
const SLOW_LIABILITY: [f64; 8] = [0.15, 0.35, 0.5, 0.65, 0.78, 0.88, 0.95, 1.0];

/// A value that an open input may have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Trial {
    AsItIs,
    /// The profile is at 100%, and the cedant has this share.
    Share(f64),
    NetClaims,
    Inflation(f64),
    RateChange(f64),
    Development(&'static [f64]),
    Threshold(f64),
    LossRatio(f64),
    SwissRe(f64),
    PmlFailure(f64),
    /// The event limit is this many times each layer's limit.
    EventLimit(f64),
    AsAt(Date),
    InForce(Date),
}

impl Trial {
    pub fn apply(self, study: &mut Study) {
        let pricing = &mut study.pricing;
        match self {
            Self::AsItIs => {}
            Self::Share(share) => {
                pricing.bases.profile = Some(MoneyBasis::Whole);
                pricing.bases.usual_share = Some(share);
            }
            Self::NetClaims => pricing.bases.claims = Some(MoneyBasis::Net),
            Self::Inflation(rate) => {
                pricing.experience.claims_trend = Trend { source: TrendSource::Flat, rate, ..Trend::default() }
            }
            Self::RateChange(change) => pricing.experience.yearly_rate_change = Some(change),
            Self::Development(shares) => pricing.experience.development = Pattern::typed(shares.into()),
            Self::Threshold(amount) => pricing.experience.reporting_threshold = Some(amount),
            Self::LossRatio(ratio) => pricing.portfolio.set_loss_ratio(ratio),
            Self::SwissRe(c) => {
                study.curves.pricing_curve = PricingCurve::Own;
                study.curves.own = CurveSpec::swiss_re(c);
            }
            Self::PmlFailure(chance) => pricing.portfolio.pml_failure = Some(chance),
            Self::EventLimit(times) => {
                let covers = pricing.tower_mut().covers.iter_mut().filter(|cover| !cover.layer.is_unlimited());
                covers.for_each(|cover| cover.terms.event_limit = Some(times * cover.layer.limit));
            }
            Self::AsAt(day) => pricing.experience.as_at = Some(day),
            Self::InForce(day) => pricing.portfolio.in_force = Some(day),
        }
    }
}

impl std::fmt::Display for Trial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::AsItIs => f.write_str("as priced"),
            Self::Share(share) => write!(f, "at {} of the bands", typed_percent(share)),
            Self::NetClaims => f.write_str("if net"),
            Self::Inflation(rate) => write!(f, "at {} a year", typed_percent(rate)),
            Self::RateChange(change) => write!(f, "at {} a year", signed_percent(change)),
            Self::Development(shares) => write!(f, "if {} of the last year is known", rough_percent(shares[0])),
            Self::Threshold(amount) => write!(f, "at {}", compact(amount)),
            Self::LossRatio(share) | Self::PmlFailure(share) => write!(f, "at {}", typed_percent(share)),
            Self::SwissRe(c) => write!(f, "at c = {}", trimmed(c, 2)),
            Self::EventLimit(times) => write!(f, "at {} limits", trimmed(times, 2)),
            Self::AsAt(day) | Self::InForce(day) => write!(f, "at {day}"),
        }
    }
}

/// What to ask the broker, and two answers between which the true one is likely to lie.
#[derive(Debug, Clone, PartialEq)]
pub struct Query {
    pub point: OpenPoint,
    pub text: String,
    pub trials: [Trial; 2],
}

fn ask(is_open: bool, point: OpenPoint, text: impl Into<String>, trials: [Trial; 2]) -> Option<Query> {
    is_open.then(|| Query { point, text: text.into(), trials })
}

/// The queries that the user has not dismissed, in no order of weight.
pub fn queries(analysis: &Analysis) -> Result<Vec<Query>, Unavailable> {
    let mut queries = Vec::new();
    let experience = optional(experience(analysis))?.ok();
    if let Ok(portfolio) = optional(portfolio(analysis))? {
        queries.extend(about_the_profile(analysis, &risks(analysis)?.records, &portfolio, experience.as_deref())?);
    }
    if let Some(experience) = experience {
        queries.extend(about_past_years(analysis, &experience)?);
        queries.extend(about_the_listing(analysis.study, &experience));
    }
    let is_wanted = |query: &Query| !analysis.study.pricing.dismissed.contains(&query.point);
    Ok(queries.into_iter().flatten().filter(is_wanted).collect())
}

fn about_the_profile(
    analysis: &Analysis,
    profile: &Records,
    portfolio: &Portfolio,
    experience: Option<&Experience>,
) -> Result<[Option<Query>; 5], Unavailable> {
    let study = analysis.study;
    let pricing = &study.pricing;
    let settings = &pricing.portfolio;
    let is_property = portfolio.business == Business::Property;
    let is_share_known = profile.has(Role::Share)
        || pricing.bases.usual_share.is_some()
        || portfolio.is_stated_net
        || pricing.bases.profile == Some(MoneyBasis::Gross)
        || profile.has(Role::Location);
    let has_loss_ratio = profile.has(Role::LossRatio)
        || profile.has(Role::ExpectedLoss)
        || !settings.class_loss_ratios.is_empty()
        || portfolio
            .classes
            .iter()
            .any(|class| study.house.terms.of_class(&class.name).is_some_and(|own| own.loss_ratio.is_some()))
        || loss_history(analysis)?.is_some_and(|history| history.is_ok());
    let is_loss_ratio_usual =
        settings.loss_ratio == Some(USUAL_LOSS_RATIO) && (settings.follows_history || study.has_old_methods());
    let is_on_own_curve = study.can_be_updated()
        || optional(pricing_curve(analysis))?.is_ok_and(|curve| curve.choice == PricingCurve::Own);
    let is_curve_usual = study.curves.own == CurveSettings::default().own
        && !starts_from_the_house(analysis)?
        && matches!(study.curves.pricing_curve, PricingCurve::Automatic | PricingCurve::Recommended);
    let has_inflation = experience.is_some_and(|past| past.years[0].claims_factor != 1.0);
    let year = experience.map_or(0, |past| past.pricing_year);
    Ok([
        ask(
            is_property && !is_share_known,
            OpenPoint::Share,
            "Are the sums insured the cedant's share of one site, as we assume, or at 100% or by policy?",
            [Trial::Share(0.4), Trial::AsItIs],
        ),
        ask(
            is_loss_ratio_usual && !has_loss_ratio,
            OpenPoint::LossRatio,
            format!("What loss ratio has the account run at? We assume {}.", typed_percent(USUAL_LOSS_RATIO)),
            [Trial::LossRatio(0.5), Trial::LossRatio(0.8)],
        ),
        ask(
            is_property && is_on_own_curve && is_curve_usual && portfolio.needs_curve(),
            OpenPoint::Curve,
            "What kind of risks are these? We start from Swiss Re's c = 3, for medium commercial ones.",
            [Trial::SwissRe(4.0), Trial::SwissRe(2.0)],
        ),
        ask(
            portfolio.unknown_reach.is_some(),
            OpenPoint::PmlFailure,
            "How often has a loss exceeded its PML? We have no figure for that.",
            [Trial::PmlFailure(0.0), Trial::PmlFailure(0.3)],
        ),
        ask(
            is_property && has_inflation && settings.in_force.or(profile.as_at).is_none(),
            OpenPoint::ProfileDate,
            format!("On what day was the profile in force? We take its values as those of {year}."),
            [Trial::AsItIs, Trial::InForce(date(year - 1, 1, 1))],
        ),
    ])
}

fn about_past_years(analysis: &Analysis, experience: &Experience) -> Result<[Option<Query>; 3], Unavailable> {
    let settings = &analysis.study.pricing.experience;
    let trends = trends(analysis)?;
    let is_final = experience.years.iter().all(|year| year.developed == year.covered)
        && settings.development == Pattern::default();
    let slow = match business(analysis)? {
        Business::Property => &SLOW_PROPERTY[..],
        Business::Liability => &SLOW_LIABILITY[..],
    };
    Ok([
        ask(
            trends.lacks_inflation,
            OpenPoint::Inflation,
            "Which index suits the claims? We do not restate them for inflation.",
            [Trial::AsItIs, Trial::Inflation(0.06)],
        ),
        ask(
            experience.has_premiums && trends.rate_changes.is_empty() && settings.yearly_rate_change.is_none(),
            OpenPoint::RateChanges,
            "How have the cedant's own rates changed? We take them as level.",
            [Trial::RateChange(0.05), Trial::RateChange(-0.03)],
        ),
        ask(
            is_final && settings.young_years != YoungYears::Schnieper,
            OpenPoint::Development,
            "How did the claims stand at earlier year-ends? We take the amounts as final.",
            [Trial::AsItIs, Trial::Development(slow)],
        ),
    ])
}

fn about_the_listing(study: &Study, experience: &Experience) -> [Option<Query>; 4] {
    let pricing = &study.pricing;
    let listing = &experience.listing;
    let threshold = &experience.threshold;
    let is_threshold_open = threshold.origin == ThresholdOrigin::Inferred
        || (threshold.origin == ThresholdOrigin::Absent && !threshold.notes.is_empty());
    let last_year = &experience.years[experience.years.len() - 1];
    // A listing for a renewal on 1 January is usually drawn up at the end of September.
    let autumn = date(last_year.year, 9, 30);
    let has_later_claim = (0..listing.len()).any(|row| listing.date(row).is_some_and(|day| day > autumn));
    let may_be_open = last_year.developed == 1.0 && last_year.year + 1 >= experience.pricing_year && !has_later_claim;
    let is_basis_open = pricing.inuring != Inuring::default()
        && pricing.bases.claims.is_none()
        && !listing.header_says(Role::Loss, &["gross", "net", "100"]);
    [
        ask(
            is_threshold_open,
            OpenPoint::Threshold,
            format!("Above what amount is every claim listed? The claims suggest {}.", threshold.course()),
            [
                Trial::Threshold(round_significant(0.8 * threshold.lowest(), 2)),
                Trial::Threshold(round_significant(1.5 * threshold.highest(), 2)),
            ],
        ),
        ask(
            !experience.events.is_empty()
                && pricing.tower().covers.iter().all(|cover| cover.terms.event_limit.is_none()),
            OpenPoint::EventLimit,
            "Has the treaty an event limit? The listing has events, and we price without one.",
            [Trial::EventLimit(2.0), Trial::AsItIs],
        ),
        ask(
            may_be_open && pricing.experience.end_of(listing).is_none(),
            OpenPoint::ListingDate,
            format!("Up to what day does the listing run? We take {} as a whole year.", last_year.year),
            [Trial::AsItIs, Trial::AsAt(autumn)],
        ),
        ask(
            is_basis_open,
            OpenPoint::ClaimsBasis,
            "Are the claims gross, or net of the inuring treaties? We take them as gross.",
            [Trial::AsItIs, Trial::NetClaims],
        ),
    ]
}
