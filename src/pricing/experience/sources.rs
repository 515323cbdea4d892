//! What experience rating starts from: its tables and its settings.

use super::on_level::PremiumBasis;
use super::pattern::Pattern;
use super::restating::LossBasis;
use super::treatment::Adjustment;
use super::trend::{Trend, TrendSource, TrendTables, Trends};
use crate::choice::choice;
use crate::error::{Result, ensure};
use crate::pricing::Inuring;
use crate::records::{Records, ReportingThreshold, Yearly};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

choice! {
    /// How the losses that young years have yet to show are allowed for.
    pub enum YoungYears {
        CapeCod = "cape-cod", "Cape Cod";
        GrossUp = "gross-up", "Gross each one up";
        BornhuetterFerguson = "bornhuetter-ferguson", "Bornhuetter-Ferguson";
        Schnieper = "schnieper", "The layer's triangle";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ExperienceSettings {
    /// The year that is priced. By default it is the index's last year, or else the year after the last premium.
    pub pricing_year: Option<i16>,
    pub claims_trend: Trend,
    pub premium_trend: Trend,
    pub premium_basis: PremiumBasis,
    /// The term of a policy, by default 12 months.
    pub term_in_months: Option<f64>,
    /// The share of a year's losses that is known at each age. The last year with premium is the youngest.
    pub development: Pattern,
    pub young_years: YoungYears,
    /// Whether a claim's own deductible and limit stand still while its loss is restated.
    pub policy_terms: bool,
    /// Whether exposure rating prices the part of a layer above the largest claim.
    pub free_cover: bool,
    pub adjustments: Vec<Adjustment>,
    pub excluded_years: BTreeSet<i16>,
    /// Claims to leave out, by their line in the file.
    pub excluded_lines: BTreeSet<u32>,
    /// The study's one reporting threshold, if it is typed. It overrules the file's own column.
    pub reporting_threshold: Option<f64>,
    /// Typed thresholds that each hold from their year on.
    pub yearly_thresholds: Yearly,
    /// Whether fits and burning cost go by an inferred threshold. If not, burning cost takes the smallest claim.
    pub infer_threshold: bool,
    /// There is no file of claims because none was reported above the typed threshold.
    pub no_claims: bool,
    /// Whether what the account does not state is taken as uncertain: its threshold, which may have changed, the level
    /// of each class, the reach of its PMLs and the family of its curve.
    pub weighs_unknowns: bool,
    /// Whether events are also found by their dates, and the ranges allow for claims that cluster.
    pub allows_for_clusters: bool,
    /// Whether a year counts only as far as the listing covers it, and a profile is aged from its date.
    pub heeds_dates: bool,
    /// The day up to which the listing runs. It overrules the date in the listing's title.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub as_at: Option<Date>,
    /// The cedant's change of rates in each year, where no table has them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yearly_rate_change: Option<f64>,
    /// The causes of loss that the treaty does not cover, in any case.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub excluded_causes: BTreeSet<String>,
    /// The years in which an event is expected once, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub event_periods: BTreeMap<String, f64>,
}

impl Default for ExperienceSettings {
    fn default() -> Self {
        Self {
            pricing_year: None,
            claims_trend: Trend::default(),
            premium_trend: Trend { source: TrendSource::AsClaims, ..Trend::default() },
            premium_basis: PremiumBasis::default(),
            term_in_months: None,
            development: Pattern::default(),
            young_years: YoungYears::CapeCod,
            policy_terms: true,
            free_cover: false,
            adjustments: Vec::new(),
            excluded_years: BTreeSet::new(),
            excluded_lines: BTreeSet::new(),
            reporting_threshold: None,
            yearly_thresholds: Yearly::new(),
            infer_threshold: true,
            no_claims: false,
            weighs_unknowns: true,
            allows_for_clusters: true,
            heeds_dates: true,
            as_at: None,
            yearly_rate_change: None,
            excluded_causes: BTreeSet::new(),
            event_periods: BTreeMap::new(),
        }
    }
}

impl ExperienceSettings {
    pub fn trends(&self, tables: TrendTables) -> Result<Trends> {
        let term = self.term_in_months.map_or(1.0, |months| months / 12.0);
        ensure!(
            self.yearly_rate_change.is_none_or(|change| change.abs() <= 0.5),
            "A yearly rate change must lie between -50% and 50%."
        );
        let trends = Trends::new(tables, &self.claims_trend, &self.premium_trend, self.premium_basis, term)?;
        Ok(trends.with_yearly_rate_change(self.yearly_rate_change.unwrap_or(0.0)))
    }

    /// Whether burning cost borrows from exposure rating, where there is a profile.
    pub fn leans_on_exposure(&self) -> bool {
        self.free_cover || self.young_years == YoungYears::BornhuetterFerguson
    }

    /// The day up to which a listing runs, if that is known.
    pub fn end_of(&self, claims: &Records) -> Option<Date> {
        self.as_at.or(claims.as_at.filter(|_| self.heeds_dates))
    }

    pub fn excludes_cause(&self, cause: &str) -> bool {
        self.excluded_causes.iter().any(|excluded| excluded.to_lowercase() == cause.to_lowercase())
    }

    pub fn has_typed_threshold(&self) -> bool {
        self.reporting_threshold.is_some() || !self.yearly_thresholds.is_empty()
    }
}

pub struct ExperienceSources<'a> {
    /// The claims are the cedant's share, in the years of the premiums.
    pub claims: &'a Arc<Records>,
    pub threshold: &'a ReportingThreshold,
    pub premiums: Option<&'a Records>,
    pub trends: &'a Trends,
    pub loss_basis: LossBasis,
    /// The inuring treaties that the claims are not net of yet.
    pub inuring: Inuring,
    /// The share of the premiums, as they are stated, that the treaty's subject premium is.
    pub premium_retained: f64,
}
