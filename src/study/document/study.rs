//! A study: the files of an account, and every setting.

use super::deal::Deal;
use super::house::HouseCopy;
use super::{Chapter, CurveSettings, FrontierSettings, MarketSettings, PricingSettings, SavedCurve, TariffSettings};
use crate::curves::CurveSet;
use crate::import::Source;
use crate::pricing::Expiring;
use crate::records::{Filter, Money, TableKind};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The default is a new study: on today's best methods, and with a tower that follows the data until it is edited.
///
/// Copies share the files' content, so a study is cheap to clone and to compare.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Study {
    pub sources: BTreeMap<TableKind, Source>,
    /// The risk profiles of earlier years.
    pub past_profiles: BTreeMap<i16, Source>,
    pub money: Money,
    pub filter: Filter,
    pub curves: CurveSettings,
    pub pricing: PricingSettings,
    pub market: MarketSettings,
    pub frontier: FrontierSettings,
    pub tariff: TariffSettings,
    pub library: Vec<SavedCurve>,
    /// The study's own copy of the set that it was last priced with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve_set: Option<Arc<CurveSet>>,
    pub renewal: RenewalSettings,
    /// The chapters of the memo, if the user has chosen them.
    pub memo: Option<BTreeSet<Chapter>>,
    #[serde(skip_serializing_if = "Deal::is_blank")]
    pub deal: Deal,
    #[serde(skip_serializing_if = "HouseCopy::is_blank")]
    pub house: HouseCopy,
}

impl Study {
    /// Whether it has the three tables that updated exposure needs.
    pub fn can_be_updated(&self) -> bool {
        let has = |kind: TableKind| self.sources.contains_key(&kind);
        has(TableKind::Profile) && has(TableKind::Premiums) && (has(TableKind::Claims) || self.has_no_claims())
    }

    /// The study without what no price depends on, so that changing that does not start a long step again.
    pub fn account_alone(&self) -> Self {
        let deal = Deal { cedant: self.deal.cedant.clone(), segment: self.deal.segment.clone(), ..Deal::default() };
        // Last year's study tells a house curve whose account it is.
        let last_year = self.renewal.last_year.clone().filter(|_| !self.house.segments.is_empty());
        let renewal = RenewalSettings { last_year, ..RenewalSettings::default() };
        Self { market: Default::default(), frontier: Default::default(), renewal, deal, ..self.clone() }
    }

    /// Whether the user has said that no claim was reported, in place of loading a listing.
    pub fn has_no_claims(&self) -> bool {
        self.pricing.experience.no_claims && !self.sources.contains_key(&TableKind::Claims)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RenewalSettings {
    pub expiring: Expiring,
    /// Last year's study, which holds no year before it.
    pub last_year: Option<Arc<Study>>,
}
