//! Every setting of a study. Their names are part of the file format.

use crate::choice::choice;
use crate::curves::{CurveSpec, Family, LimitCurve};
use crate::fitting::{FitSettings, LimitFamily, SampleSettings, Selection, SizeSettings};
use crate::import::Source;
use crate::market::{CalibrationSettings, Preparation, Retentions};
use crate::pricing::{
    Bases, Cover, ExperienceSettings, FrequencySettings, Inuring, Layer, PortfolioSettings, Rules, SlidingSettings,
    Tower,
};
use crate::records::TableKind;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};

choice! {
    /// A chapter of a memo, after its page of summary.
    pub enum Chapter {
        Curves = "curves", "Curves";
        Data = "data", "Data and assumptions";
        Pricing = "pricing", "Pricing";
        Renewal = "renewal", "Renewal";
        Market = "market", "Market";
        Frontier = "frontier", "Frontier";
        Tariff = "tariff", "Tariff";
    }
}

choice! {
    /// An input that may be missing or assumed.
    pub enum OpenPoint {
        Share = "share", "The cedant's share";
        ClaimsBasis = "claims-basis", "Gross or net claims";
        Inflation = "inflation", "Inflation";
        RateChanges = "rate-changes", "Rate changes";
        Development = "development", "Development";
        Threshold = "threshold", "Reporting threshold";
        LossRatio = "loss-ratio", "Loss ratio";
        Curve = "curve", "Kind of risks";
        PmlFailure = "pml-failure", "PML failure";
        EventLimit = "event-limit", "Event limit";
        ListingDate = "listing-date", "Date of the listing";
        ProfileDate = "profile-date", "Date of the profile";
    }
}

/// The curve that exposure rating uses.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum PricingCurve {
    /// The user's own curve where the claims can update it or are too few to fit, and else the recommended fit.
    #[default]
    Automatic,
    Recommended,
    Fit(Family),
    /// A fit in money, for a limits profile.
    LimitFit(LimitFamily),
    BySize,
    /// The study's curve set.
    Set,
    Own,
    /// A standard or saved curve, by name.
    Library(String),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct CurveSettings {
    pub sample: SampleSettings,
    #[serde(skip_serializing_if = "Selection::is_whole")]
    pub selection: Selection,
    /// Whether a claim that is excluded under Pricing is left out of the fits too.
    pub heeds_exclusions: bool,
    pub fit: FitSettings,
    pub size: SizeSettings,
    pub pricing_curve: PricingCurve,
    /// The families that are fitted and drawn.
    pub families: BTreeSet<Family>,
    /// The family in view, which the figures, the diagnostics and the groups are of.
    pub examined: Family,
    /// The standard and saved curves that are drawn, by name.
    pub overlays: BTreeSet<String>,
    pub own: CurveSpec,
    /// Whether the user's own curve prices where the claims allow no fit. If not, exposure rating is left out.
    pub own_stands_in: bool,
    /// The user's own curve for a limits profile.
    pub own_in_money: LimitCurve,
    /// The limit whose factor is 1; by default one that suits the claims.
    pub base_limit: Option<f64>,
    pub show_own: bool,
    pub show_bands: bool,
    pub logarithmic: bool,
    /// Draw each curve less the empirical one.
    pub difference: bool,
    /// The sum insured whose curve is drawn; by default a middling one.
    pub sum_insured: Option<f64>,
    /// The amount from which a Pareto is fitted to the claims; by default it is where that fits best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pareto_start: Option<f64>,
}

impl CurveSettings {
    /// The families that are switched on, with the one in view.
    pub fn families_drawn(&self) -> BTreeSet<Family> {
        self.families.iter().copied().chain([self.examined]).collect()
    }
}

impl Default for CurveSettings {
    fn default() -> Self {
        Self {
            sample: SampleSettings::default(),
            selection: Selection::default(),
            heeds_exclusions: true,
            fit: FitSettings::default(),
            size: SizeSettings::default(),
            pricing_curve: PricingCurve::default(),
            families: [Family::Mbbefd, Family::SwissRe, Family::Pareto].into(),
            examined: Family::Mbbefd,
            overlays: BTreeSet::new(),
            own: CurveSpec::swiss_re(3.0),
            own_stands_in: true,
            own_in_money: LimitCurve::default(),
            base_limit: None,
            show_own: false,
            show_bands: true,
            logarithmic: false,
            difference: false,
            sum_insured: None,
            pareto_start: None,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct PricingSettings {
    /// Alternatives, such as expiring and proposed. There is always at least one.
    pub towers: Vec<Tower>,
    pub active: usize,
    /// The premium of the year that is priced, net of inuring treaties. By default it is the profile's, or else the
    /// last year's.
    pub subject_premium: Option<f64>,
    pub inuring: Inuring,
    pub bases: Bases,
    pub portfolio: PortfolioSettings,
    pub experience: ExperienceSettings,
    pub frequency: FrequencySettings,
    pub rules: Rules,
    pub sliding: SlidingSettings,
    /// The length of the Monte Carlo check, if it is wanted.
    pub simulated_years: Option<usize>,
    pub seed: u64,
    /// Whether tables that seem to be in different units stop the price with a question. If not, they get a note.
    pub asks_about_units: bool,
    /// Whether `lower` and `upper` in the command line's JSON are the whole range. If not, they are the sampling interval.
    pub prints_whole_range: bool,
    /// The questions for the broker that the user does not want to be asked again.
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub dismissed: BTreeSet<OpenPoint>,
    /// The tower that was last proposed. It is not saved, so a study that is opened keeps its layers.
    #[serde(skip, default)]
    pub proposal: Option<Tower>,
}

impl Default for PricingSettings {
    fn default() -> Self {
        let covers =
            [(1e6, 1e6), (3e6, 2e6), (5e6, 5e6)].map(|(limit, retention)| Layer { limit, retention }.into()).into();
        let tower = Tower { name: "Proposed".into(), covers };
        Self {
            towers: vec![tower.clone()],
            active: 0,
            subject_premium: None,
            inuring: Inuring::default(),
            bases: Bases::default(),
            dismissed: BTreeSet::new(),
            portfolio: PortfolioSettings::default(),
            experience: ExperienceSettings::default(),
            frequency: FrequencySettings::default(),
            rules: Rules::default(),
            sliding: SlidingSettings::default(),
            simulated_years: None,
            seed: 1,
            asks_about_units: true,
            prints_whole_range: true,
            proposal: Some(tower),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct MarketFile {
    pub kind: TableKind,
    /// The cedant of the rows that name none.
    pub cedant: String,
    pub source: Source,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MarketSettings {
    /// The market's files, numbered from 1.
    pub files: BTreeMap<u32, MarketFile>,
    pub preparation: Preparation,
    pub retentions: Retentions,
    pub calibration: CalibrationSettings,
    pub resamples: usize,
    pub level: f64,
    pub seed: u64,
}

impl Default for MarketSettings {
    fn default() -> Self {
        Self {
            files: BTreeMap::new(),
            preparation: Preparation::default(),
            retentions: Retentions::default(),
            calibration: CalibrationSettings::default(),
            resamples: 400,
            level: 0.95,
            seed: 1,
        }
    }
}

impl PricingSettings {
    /// Whether the only tower is still the proposed one, which follows the data.
    pub fn is_proposed(&self) -> bool {
        self.proposal.as_slice() == self.towers
    }

    pub fn propose(&mut self, layers: &[Layer]) {
        self.tower_mut().covers = layers.iter().map(|layer| self.tower().cover_of(*layer)).collect();
        self.proposal = Some(self.tower().clone());
    }

    /// Ties each loose quote and own figure to the terms that its layer has now.
    pub(super) fn tie_figures(&mut self) {
        self.towers.iter_mut().flat_map(|tower| &mut tower.covers).for_each(Cover::tie_figures);
    }

    pub fn tower(&self) -> &Tower {
        &self.towers[self.active]
    }

    pub fn tower_mut(&mut self) -> &mut Tower {
        &mut self.towers[self.active]
    }
}
