//! Prepares each cedant: restates its years, finds its threshold, and judges its profile.

use super::coverage::EmptyYears;
use super::ledger::{Entry, Indices, Ledger, gather};
use super::profile::Profile;
use super::{EmlFit, MarketTable};
use crate::error::{Result, ensure};
use crate::notation::{compact, counted, listed, rough_percent};
use crate::note::Notes;
use crate::records::{Money, smallest_listed};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

/// A profile's premium over the latest year's must lie within this to be trusted.
const RELIABLE: std::ops::RangeInclusive<f64> = 0.4..=1.1;

/// The user's word on one cedant, in place of what its files show.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Overrides {
    /// In the market's currency, before restating.
    pub threshold: Option<f64>,
    pub excluded_years: BTreeSet<i16>,
    /// Whether its years without a claim are free of claims, or not listed. By default its own frequency tells.
    pub clean_years: Option<bool>,
    pub gross_up: Option<f64>,
    /// Whether its edges are estimated maximum losses.
    pub eml: Option<bool>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preparation {
    /// By default the index's last year, or else the year after the last premium.
    pub pricing_year: Option<i16>,
    pub class: Option<String>,
    /// Unclassified claims above this amount join the class, with their cedant's unclassified premium and profile.
    pub unclassified_above: Option<f64>,
    pub eml_fit: EmlFit,
    pub overrides: BTreeMap<String, Overrides>,
}

#[derive(Debug, Clone, Default)]
pub struct CedantYear {
    pub year: i16,
    /// Restated, as are the claims.
    pub premium: f64,
    pub claims: Vec<f64>,
}

#[derive(Debug, Clone, Default)]
pub struct Cedant {
    pub name: String,
    pub currency: String,
    pub years: Vec<CedantYear>,
    /// As reported, and after the largest factor of its years.
    pub threshold: f64,
    pub restated_threshold: f64,
    /// Its retentions start here, where unclassified claims have joined.
    pub least_retention: f64,
    pub profile: Profile,
    /// The profile's premium over the latest year's.
    pub profile_ratio: f64,
    pub gross_up: f64,
    /// Why it cannot be used at all.
    pub fault: Option<String>,
    /// Why it is left out unless the user says otherwise.
    pub warning: Option<String>,
    pub remarks: Vec<String>,
}

#[derive(Debug)]
pub struct Market {
    pub cedants: Vec<Cedant>,
    pub pricing_year: i16,
    pub classes: BTreeSet<String>,
    pub notes: Notes,
}

impl Market {
    pub fn of(tables: &[MarketTable], money: &Money, currency: &str, settings: &Preparation) -> Result<Self> {
        let ledgers = gather(tables, money, currency)?;
        let indices = Indices::of(tables)?;
        ensure!(
            ledgers.len() <= 500,
            "The files name {} cedants, where at most 500 can be pooled. Check the cedant column.",
            ledgers.len()
        );
        let latest = ledgers.iter().flat_map(|ledger| &ledger.premiums).map(|entry| entry.content.0).max().unwrap_or(0);
        let pricing_year = settings.pricing_year.or(indices.last_year()).unwrap_or(latest + 1);
        let highest_threshold = ledgers.iter().filter_map(own_threshold).reduce(f64::max).unwrap_or(0.0);
        let prepare = |ledger: &Ledger| {
            let mut cedant =
                Cedant { name: ledger.name.into(), currency: listed(ledger.currencies()), ..Cedant::default() };
            cedant.fault = cedant.prepare(ledger, &indices, settings, pricing_year, highest_threshold).err();
            cedant
        };
        let mut classes: BTreeMap<String, &str> = BTreeMap::new();
        for class in ledgers.iter().flat_map(|ledger| &ledger.premiums).filter_map(|entry| entry.class) {
            classes.entry(class.to_lowercase()).or_insert(class);
        }
        let notes = indices
            .last_year()
            .is_none()
            .then_some("The market has no index, so claims and premiums are not restated.");
        Ok(Self {
            cedants: ledgers.iter().map(prepare).collect(),
            pricing_year,
            classes: classes.into_values().map(Into::into).collect(),
            notes: Notes::from_iter(notes).and(tables.iter().flat_map(|table| table.records.notes_on_series())),
        })
    }
}

impl Cedant {
    /// Over all its years, restated.
    pub fn premium(&self) -> f64 {
        self.years.iter().map(|year| year.premium).sum()
    }

    pub fn claims_above(&self, amount: f64) -> usize {
        self.years.iter().flat_map(|year| &year.claims).filter(|claim| **claim > amount).count()
    }

    /// Whether it counts, given the user's ticks.
    pub fn is_in(&self, ticks: &BTreeMap<String, bool>) -> bool {
        self.fault.is_none() && ticks.get(&self.name).copied().unwrap_or(self.warning.is_none())
    }

    /// Why it does not count.
    pub fn reason(&self, ticks: &BTreeMap<String, bool>) -> Option<String> {
        (!self.is_in(ticks)).then(|| self.fault.clone().or(self.warning.clone()).unwrap_or("you left it out".into()))
    }

    fn prepare(
        &mut self,
        ledger: &Ledger,
        indices: &Indices,
        settings: &Preparation,
        pricing_year: i16,
        highest_threshold: f64,
    ) -> Result<(), String> {
        let mut overrides = settings.overrides.get(&self.name).cloned().unwrap_or_default();
        check_tables(ledger)?;
        let (unlisted, remark) = EmptyYears::of(ledger, &overrides.excluded_years).settle(overrides.clean_years);
        overrides.excluded_years.extend(unlisted);
        self.remarks.extend(remark);
        let unclassified =
            ledger.claims.iter().filter(|claim| settings.class.is_some() && claim.class.is_none()).count();
        let joined = settings.unclassified_above.filter(|_| unclassified > 0);
        let wanted = |class: Option<&str>| {
            settings.class.as_ref().is_none_or(|wanted| {
                class.map_or(joined.is_some(), |class| class.to_lowercase() == wanted.to_lowercase())
            })
        };
        self.least_retention = joined.unwrap_or(0.0);

        let Restated { years, gaps, unmatched, largest_factor, latest_premium } =
            restate(ledger, indices, &overrides, pricing_year, &wanted);
        self.years = years;
        if self.years.is_empty() {
            return Err(if gaps.is_empty() {
                format!("it has no year with premium{}", if settings.class.is_some() { " in this class" } else { "" })
            } else {
                listed(gaps)
            });
        }
        let counts = [
            (unmatched, "in years without premium"),
            (ledger.unusable_claims, "without a year or a positive loss"),
            (if joined.is_some() { 0 } else { unclassified }, "without a class"),
        ];
        self.remarks.extend(
            counts
                .into_iter()
                .filter(|(count, _)| *count > 0)
                .map(|(count, which)| format!("{} {which} left out", counted(count, "claim"))),
        );
        self.remarks.extend((!gaps.is_empty()).then(|| format!("years left out for {}", listed(gaps))));

        self.take_threshold(ledger, &overrides, highest_threshold);
        self.restated_threshold = self.threshold * largest_factor;

        let bands: Vec<_> = ledger.bands.iter().filter(|entry| wanted(entry.class)).collect();
        self.profile = Profile::of(&bands, overrides.eml, settings.eml_fit)?;
        self.judge_profile(&overrides, latest_premium)
    }

    /// One without a claim may have had none, or sent no listing. If it is taken in, it counts from the market's highest.
    fn take_threshold(&mut self, ledger: &Ledger, overrides: &Overrides, highest: f64) {
        self.threshold = overrides.threshold.or_else(|| own_threshold(ledger)).unwrap_or(highest);
        if overrides.threshold.is_some() {
            return;
        }
        let strays = ledger.claims.iter().filter(|claim| claim.content.amount * claim.rate < self.threshold).count();
        if ledger.claims.is_empty() {
            self.warning = Some("it is missing from the claims; take it in if it had no large one".into());
            self.remarks.push(format!("without a claim, its threshold is the market's highest, {}", compact(highest)));
        } else if strays > 0 && stated_threshold(ledger).is_none() {
            self.remarks.push(format!(
                "its claims look complete only above {}, with {} below",
                compact(self.threshold),
                counted(strays, "claim")
            ));
        }
    }

    /// Compares its premium with the latest that was reported.
    fn judge_profile(&mut self, overrides: &Overrides, latest_premium: Option<f64>) -> Result<(), String> {
        if self.profile.bands.is_empty() {
            return Err("its profile has no premium here".into());
        }
        self.profile_ratio = self.profile.premium() / latest_premium.unwrap_or(f64::INFINITY);
        self.gross_up = overrides.gross_up.unwrap_or(self.profile_ratio.recip());
        if !(self.gross_up > 0.0 && self.gross_up.is_finite() && self.threshold >= 0.0) {
            return Err("its gross-up must be positive, and its threshold cannot be negative".into());
        }
        if !RELIABLE.contains(&self.profile_ratio) {
            self.warning = Some(format!(
                "its profile has {} of its latest premium, outside 40% to 110%",
                rough_percent(self.profile_ratio)
            ));
        }
        Ok(())
    }
}

fn stated_threshold(ledger: &Ledger) -> Option<f64> {
    ledger.claims.iter().filter_map(|claim| Some(claim.content.threshold? * claim.rate)).reduce(f64::max)
}

/// The highest that is stated, or else what its claims show.
fn own_threshold(ledger: &Ledger) -> Option<f64> {
    stated_threshold(ledger)
        .or_else(|| smallest_listed(ledger.claims.iter().map(|claim| claim.content.amount * claim.rate).collect()))
}

struct Restated {
    years: Vec<CedantYear>,
    /// Why some years cannot be restated.
    gaps: BTreeSet<String>,
    /// Claims in years without premium.
    unmatched: usize,
    largest_factor: f64,
    /// As reported.
    latest_premium: Option<f64>,
}

/// `wanted` picks the rows by their class.
fn restate(
    ledger: &Ledger,
    indices: &Indices,
    overrides: &Overrides,
    pricing_year: i16,
    wanted: &dyn Fn(Option<&str>) -> bool,
) -> Restated {
    let mut years = BTreeMap::<i16, CedantYear>::new();
    let mut nominal = BTreeMap::<i16, f64>::new();
    let mut gaps = BTreeMap::new();
    let mut largest_factor: f64 = 0.0;
    for &Entry { content: (year, premium), currency, rate, .. } in
        ledger.premiums.iter().filter(|entry| wanted(entry.class))
    {
        *nominal.entry(year).or_default() += premium * rate;
        match indices.factor(currency, year, pricing_year) {
            _ if overrides.excluded_years.contains(&year) => {}
            Ok(factor) => {
                largest_factor = largest_factor.max(factor);
                years.entry(year).or_insert_with(|| CedantYear { year, ..CedantYear::default() }).premium +=
                    premium * rate * factor;
            }
            Err(gap) => {
                gaps.insert(year, gap);
            }
        }
    }
    let mut unmatched = 0;
    for claim in ledger
        .claims
        .iter()
        .filter(|claim| wanted(claim.class) && !overrides.excluded_years.contains(&claim.content.year))
    {
        match (
            years.get_mut(&claim.content.year).filter(|year| year.premium > 0.0),
            indices.factor(claim.currency, claim.content.year, pricing_year),
        ) {
            (Some(year), Ok(factor)) => {
                largest_factor = largest_factor.max(factor);
                year.claims.push(claim.content.amount * claim.rate * factor);
            }
            (Some(_), Err(gap)) => {
                gaps.insert(claim.content.year, gap);
            }
            (None, _) => unmatched += usize::from(!gaps.contains_key(&claim.content.year)),
        }
    }
    let years = years.into_values().filter(|year| year.premium > 0.0 && !gaps.contains_key(&year.year)).collect();
    let latest_premium = nominal.into_values().rfind(|premium| *premium > 0.0);
    Restated { years, gaps: gaps.into_values().collect(), unmatched, largest_factor, latest_premium }
}

fn check_tables(ledger: &Ledger) -> Result<(), String> {
    let absent = [(ledger.premiums.is_empty(), "premiums"), (ledger.bands.is_empty(), "profiles")];
    let absent: Vec<&str> = absent.into_iter().filter(|(absent, _)| *absent).map(|(_, table)| table).collect();
    if !absent.is_empty() {
        return Err(format!("it is missing from the {}", listed(absent)));
    }
    ledger.fault.clone().map_or(Ok(()), Err)
}
