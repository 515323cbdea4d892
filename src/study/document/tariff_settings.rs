//! What a study stores about its tariff.

use crate::choice::choice;
use crate::tariff::{BoostingSettings, Criterion, Direction, FactorSpec, Family, PolicySettings, TweedieForm};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

choice! {
    pub enum TariffModel {
        Tweedie = "tweedie", "Tweedie";
        Product = "count-times-cost", "Count × cost";
        Count = "count", "Claim count alone";
        MeanCost = "mean-cost", "Mean cost alone";
        Occurrence = "occurrence", "Occurrence (logistic)";
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TariffSettings {
    pub policies: PolicySettings,
    /// The settings of each factor, by the name of its column.
    pub factors: BTreeMap<String, FactorSpec>,
    /// Whether the columns that `factors` does not name are candidates too.
    pub other_factors: bool,
    /// Pairs of factors, by name.
    pub interactions: Vec<[String; 2]>,
    pub model: TariffModel,
    /// Trees in place of the GLM, unless that is a product.
    pub boosted: bool,
    pub count_family: Family,
    pub cost_family: Family,
    /// The Tweedie power is estimated by default.
    pub power: Option<f64>,
    pub form: TweedieForm,
    pub boosting: BoostingSettings,
    pub direction: Direction,
    pub criterion: Criterion,
    /// The first year of the second period; by default the middle one.
    pub split_year: Option<i16>,
    /// Two observation ages, to compare in place of two periods.
    pub ages: Option<[usize; 2]>,
    /// Exposure rating takes the priced policies in place of the risk profile.
    pub feeds_exposure_rating: bool,
}

impl Default for TariffSettings {
    fn default() -> Self {
        Self {
            policies: PolicySettings::default(),
            factors: BTreeMap::new(),
            other_factors: true,
            interactions: Vec::new(),
            model: TariffModel::Tweedie,
            boosted: false,
            count_family: Family::Poisson,
            cost_family: Family::Gamma,
            power: None,
            form: TweedieForm::Rate,
            boosting: BoostingSettings::default(),
            direction: Direction::Backward,
            criterion: Criterion::Aic,
            split_year: None,
            ages: None,
            feeds_exposure_rating: false,
        }
    }
}
