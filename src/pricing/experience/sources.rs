//! What experience rating starts from: its tables and its settings.

use super::on_level::PremiumBasis;
use super::pattern::Pattern;
use super::restating::LossBasis;
use super::treatment::Adjustment;
use super::trend::{Trend, TrendSource, TrendTables, Trends};
use crate::choice::choice;
use crate::error::Result;
use crate::pricing::Inuring;
use crate::records::{Records, ReportingThreshold, Yearly};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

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
        }
    }
}

impl ExperienceSettings {
    pub fn trends(&self, tables: TrendTables) -> Result<Trends> {
        let term = self.term_in_months.map_or(1.0, |months| months / 12.0);
        Trends::new(tables, &self.claims_trend, &self.premium_trend, self.premium_basis, term)
    }

    /// Whether burning cost borrows from exposure rating, where there is a profile.
    pub fn leans_on_exposure(&self) -> bool {
        self.free_cover || self.young_years == YoungYears::BornhuetterFerguson
    }

    pub fn has_typed_threshold(&self) -> bool {
        self.reporting_threshold.is_some() || !self.yearly_thresholds.is_empty()
    }
}

pub struct ExperienceSources<'a> {
    pub claims: &'a Records,
    pub threshold: &'a ReportingThreshold,
    pub premiums: Option<&'a Records>,
    pub trends: &'a Trends,
    pub loss_basis: LossBasis,
    pub inuring: Inuring,
    /// The share of the premium that inuring treaties leave, where a profile tells.
    pub premium_retained: Option<f64>,
}
