//! From last year's study, or its typed terms, to the rate change and to what changed in the data.

use super::experience::{pricing_year, subject_premium};
use super::exposure::{PortfolioInputs, ageing, portfolio, portfolio_inputs, spread_portfolio};
use super::methods::{Methods, methods};
use super::pricing_curve::{ChosenCurve, pricing_curve};
use super::restating::trends;
use super::risks::risks;
use super::tables::{currency, table_if_loaded};
use super::towers::priced_tower;
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::error::{Error, Result, ensure, unusable};
use crate::pricing::{
    Approach, Expiring, Exposure, Inflation, LastYearsRisk, Portfolio, PricedTower, Profiles, Renewal, Rules, Tower,
};
use crate::progress::Progress;
use crate::records::{ListingChanges, TableKind, Yearly};
use crate::study::document::Study;
use crate::study::engine::{Immediate, Shared, Step};

/// What last year's study had, and what it said.
#[derive(Debug)]
pub struct LastYear {
    pub(super) tower: Result<Shared<PricedTower>>,
    pub pricing_year: Option<i16>,
    pub subject_premium: Option<f64>,
    currency: String,
    pub(super) claims: Option<Shared<Prepared>>,
    premiums: Option<Shared<Prepared>>,
    profile: Option<Shared<Prepared>>,
    /// The factor by which that profile was aged.
    ageing: f64,
    portfolio: Option<Shared<Portfolio>>,
}

impl LastYear {
    fn of(study: &Study, progress: &Progress) -> Result<Self> {
        let runner = Immediate::within(progress);
        let analysis = Analysis::new(study, &runner);
        let failed = |unavailable: Unavailable| unusable!("In last year's study: {}", Error::from(unavailable));
        Ok(Self {
            tower: priced_tower(&analysis).map_err(failed),
            pricing_year: pricing_year(&analysis).map_err(failed)?,
            subject_premium: subject_premium(&analysis).map_err(failed)?,
            currency: currency(&analysis).map_err(failed)?,
            claims: table_if_loaded(&analysis, TableKind::Claims).map_err(failed)?,
            premiums: table_if_loaded(&analysis, TableKind::Premiums).map_err(failed)?,
            profile: risks(&analysis).ok(),
            ageing: risks(&analysis)
                .and_then(|profile| ageing(&analysis, &profile.records))
                .map_or(1.0, |ageing| ageing.factor),
            portfolio: portfolio(&analysis).ok(),
        })
    }
}

#[derive(PartialEq)]
struct ProfileInputs {
    last_year: PortfolioInputs,
    this_year: Shared<Portfolio>,
    curve: Shared<ChosenCurve>,
}

impl ProfileInputs {
    /// A curve in money is taken back by the claims inflation since last year.
    fn rate(&self, inflation: f64) -> Result<Profiles> {
        let model = &self.curve.model;
        Ok(Profiles {
            last_year: Exposure::new(self.last_year.portfolio(1.0)?.into(), model.inflated(inflation.recip()))?,
            this_year: Exposure::new(self.this_year.0.clone(), model.clone())?,
        })
    }
}

#[derive(PartialEq)]
struct RiskInputs {
    profiles: Option<ProfileInputs>,
    subject_premium: Option<f64>,
    inflation: Inflation,
}

#[derive(PartialEq)]
struct RenewalInputs {
    methods: Shared<Methods>,
    risk: Shared<LastYearsRisk>,
    tower: Tower,
    expiring: Expiring,
    rules: Rules,
}

/// Each part is there where both years have its table.
#[derive(Debug)]
pub struct DataChanges {
    pub claims: Option<ListingChanges>,
    pub premiums: Option<BothYears<Yearly>>,
    pub profiles: Option<BothYears<Shared<Portfolio>>>,
}

#[derive(Debug)]
pub struct BothYears<T> {
    pub last: T,
    pub this: T,
}

impl DataChanges {
    /// The years whose premium is not what it was, each with both figures.
    pub fn restated_premiums(&self) -> Vec<(i16, BothYears<f64>)> {
        let Some(BothYears { last, this }) = &self.premiums else { return Vec::new() };
        let both =
            last.iter().filter_map(|(year, was)| Some((*year, BothYears { last: *was, this: *this.get(year)? })));
        both.filter(|(_, premium)| (premium.this / premium.last - 1.0).abs() > 1e-6).collect()
    }
}

#[derive(PartialEq)]
struct DataInputs {
    last_year: Shared<LastYear>,
    claims: Option<Shared<Prepared>>,
    premiums: Option<Shared<Prepared>>,
    portfolio: Option<Shared<Portfolio>>,
}

impl DataInputs {
    fn changes(&self) -> Result<DataChanges> {
        let old = &self.last_year;
        let premiums = |(last, this): (&Shared<Prepared>, &Shared<Prepared>)| -> Result<_> {
            Ok(BothYears { last: last.records.premium_by_year()?, this: this.records.premium_by_year()? })
        };
        let premiums = old.premiums.as_ref().zip(self.premiums.as_ref()).map(premiums).transpose()?;
        // Where the premiums have rolled on too, they say how far. Many cedants send more years of them than of claims.
        let first = |years: &Yearly| years.keys().next().copied();
        let first_year =
            premiums.as_ref().and_then(|both| first(&both.this).filter(|year| Some(*year) > first(&both.last)));
        Ok(DataChanges {
            claims: old
                .claims
                .as_ref()
                .zip(self.claims.as_ref())
                .map(|(last, this)| ListingChanges::between(&last.records, &this.records, first_year)),
            premiums,
            profiles: old.portfolio.clone().zip(self.portfolio.clone()).map(|(last, this)| BothYears { last, this }),
        })
    }
}

pub fn last_year(analysis: &Analysis) -> Outcome<LastYear> {
    let inputs = || {
        Ok(analysis
            .study
            .renewal
            .last_year
            .clone()
            .map(Shared)
            .ok_or_else(|| unusable!("This needs last year's study. Load it, or renew it."))?)
    };
    let last_year = analysis
        .step(Step::long("Pricing last year's study"), inputs, |study, progress| LastYear::of(study, progress))?;
    let then = &last_year.currency;
    let now = currency(analysis)?;
    ensure!(
        then.is_empty() || now.is_empty() || *then == now,
        "Last year's study is in {then}, and this one in {now}."
    );
    Ok(last_year)
}

fn last_year_if_held(analysis: &Analysis) -> Result<Option<Shared<LastYear>>, Unavailable> {
    analysis.study.renewal.last_year.is_some().then(|| last_year(analysis)).transpose()
}

/// Last year's subject premium: as typed, or that of last year's study, or else that of last year in the premiums.
pub fn expiring_subject_premium(analysis: &Analysis) -> Result<Option<f64>, Unavailable> {
    if let Some(typed) = analysis.study.renewal.expiring.subject_premium {
        ensure!(typed > 0.0, "The expiring subject premium must be positive.");
        return Ok(Some(typed));
    }
    if let Some(known) = last_year_if_held(analysis)?.and_then(|last_year| last_year.subject_premium) {
        return Ok(Some(known));
    }
    let pricing = &analysis.study.pricing;
    let premiums = table_if_loaded(analysis, TableKind::Premiums)?;
    let Some((premiums, year)) = premiums.zip(pricing_year(analysis)?) else { return Ok(None) };
    let netting = pricing.bases.netting(&premiums.records, pricing.inuring);
    let gross =
        premiums.records.premium_by_year()?.remove(&(year - 1)).or(premiums.records.estimates().remove(&(year - 1)));
    let retained = netting.share(None) * (1.0 - netting.inuring.quota_share);
    Ok(gross.filter(|_| netting.inuring.surplus.is_none()).map(|premium| premium * retained))
}

/// Whether the rate change waits for it.
pub fn lacks_expiring_subject_premium(analysis: &Analysis) -> Result<bool, Unavailable> {
    Ok(!analysis.study.renewal.expiring.covers.is_empty()
        && expiring_subject_premium(analysis)?.is_none()
        && subject_premium(analysis)?.is_some())
}

fn profile_inputs(
    analysis: &Analysis,
    last_year: &LastYear,
    old: &Study,
) -> Result<Option<ProfileInputs>, Unavailable> {
    let basis = &methods(analysis, None)?.basis;
    let Some((profile, exposure)) = last_year.profile.clone().zip(basis.exposure.as_ref()) else { return Ok(None) };
    let is_updated =
        basis.leading(&analysis.study.pricing.rules).is_some_and(|leading| leading.approach == Approach::Updated);
    let mut inputs = portfolio_inputs(analysis, profile, last_year.subject_premium)?;
    inputs.inuring = old.pricing.inuring;
    inputs.ageing = last_year.ageing;
    inputs.settings.spread |= is_updated;
    let this_year = if is_updated { spread_portfolio(analysis)? } else { Shared(exposure.portfolio.clone()) };
    Ok(Some(ProfileInputs { last_year: inputs, this_year, curve: pricing_curve(analysis)? }))
}

pub(super) fn inflation_since_last_year(analysis: &Analysis) -> Result<Inflation, Unavailable> {
    let this_year = pricing_year(analysis)?;
    let last_year = last_year_if_held(analysis)?.and_then(|last_year| last_year.pricing_year);
    // A flat rate needs only that the two years follow each other.
    let to = this_year.unwrap_or(1);
    let from = last_year.filter(|_| this_year.is_some()).unwrap_or(to - 1);
    ensure!(from <= to, "The expiring study prices {from}, which is after this one's {to}.");
    let trends = trends(analysis)?;
    Ok(Inflation {
        claims: trends.of_claims(from, None, to)?,
        premiums: trends.of_premiums(from, to)? * trends.on_level(from, to) / trends.on_level(to, to),
    })
}

fn risk_inputs(analysis: &Analysis) -> Result<RiskInputs, Unavailable> {
    let last_year = last_year_if_held(analysis)?;
    let subject_premium = expiring_subject_premium(analysis)?;
    ensure!(
        !lacks_expiring_subject_premium(analysis)?,
        "The rate change needs the expiring subject premium, to tell growth from rate. Type it."
    );
    let held = last_year.zip(analysis.study.renewal.last_year.as_ref());
    Ok(RiskInputs {
        profiles: held.map(|(last_year, old)| profile_inputs(analysis, &last_year, old)).transpose()?.flatten(),
        subject_premium,
        inflation: inflation_since_last_year(analysis)?,
    })
}

pub fn last_years_risk(analysis: &Analysis) -> Outcome<LastYearsRisk> {
    analysis.step(
        Step::quick("Rating last year's risk"),
        || risk_inputs(analysis),
        |inputs, _| {
            Ok(LastYearsRisk {
                profiles: inputs
                    .profiles
                    .as_ref()
                    .map(|profiles| profiles.rate(inputs.inflation.claims))
                    .transpose()?,
                subject_premium: inputs.subject_premium,
                inflation: inputs.inflation,
            })
        },
    )
}

pub fn rate_change(analysis: &Analysis) -> Outcome<Renewal> {
    let pricing = &analysis.study.pricing;
    let expiring = &analysis.study.renewal.expiring;
    let inputs = || {
        ensure!(!expiring.covers.is_empty(), "The rate change needs the expiring layers with their prices.");
        Ok(RenewalInputs {
            methods: methods(analysis, None)?,
            risk: last_years_risk(analysis)?,
            tower: pricing.tower().clone(),
            expiring: expiring.clone(),
            rules: pricing.rules,
        })
    };
    analysis.step(
        Step::quick("Measuring the rate change"),
        inputs,
        |RenewalInputs { methods, risk, tower, expiring, rules }, progress| {
            Renewal::of(&methods.basis, rules, tower, expiring, risk, progress)
        },
    )
}

pub fn data_changes(analysis: &Analysis) -> Outcome<DataChanges> {
    let inputs = || {
        Ok(DataInputs {
            last_year: last_year(analysis)?,
            claims: table_if_loaded(analysis, TableKind::Claims)?,
            premiums: table_if_loaded(analysis, TableKind::Premiums)?,
            portfolio: optional(portfolio(analysis))?.ok(),
        })
    };
    analysis.step(Step::long("Comparing the two years' data"), inputs, |inputs, _| inputs.changes())
}
