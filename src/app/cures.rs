//! Does what the button of a note offers.

use super::place::{DataView, Place};
use super::state::App;
use crate::exhibits::views::{MarketView, PricingView};
use crate::fitting::{BandMethod, Selection};
use crate::note::Cure;
use crate::pricing::{TrendSource, YoungYears};

impl App {
    pub(super) fn cure(&mut self, cure: Cure) {
        let study = &mut self.document.study;
        match cure {
            Cure::InferThreshold => study.pricing.experience.infer_threshold = true,
            Cure::Bootstrap => study.curves.fit.band.method = BandMethod::Bootstrap,
            Cure::FitEveryClaim => study.curves.selection = Selection::default(),
            Cure::UseTriangle => study.pricing.experience.young_years = YoungYears::Schnieper,
            Cure::InflatePremiums => study.pricing.experience.premium_trend.source = TrendSource::AsClaims,
            Cure::KeepQuote { layer } => {
                if let Some(cover) = study.pricing.tower_mut().covers.get_mut(layer) {
                    cover.keep_lapsed_price();
                }
            }
            Cure::ForgetOwnFigure { expiring } => {
                study.renewal.expiring.covers.get_mut(expiring).into_iter().for_each(|cover| cover.selection = None)
            }
            Cure::AllowForMissingClaims => {
                study.curves.fit.threshold = 0.0;
                study.curves.families.retain(|family| !family.needs_threshold());
            }
            Cure::SpreadBands => study.pricing.portfolio.spread = true,
            Cure::HoldNoneOut => study.tariff.policies.held_out = 0.0,
            Cure::SeeSheet => self.view.sheet.is_shown = true,
            Cure::SeeFile(key) => self.view.go(Place::Data(key.parse().map_or(DataView::Overview, DataView::Table))),
            Cure::Change(setting) => self.view.sought_setting = Some(setting),
            Cure::SeeDeal => self.view.go(Place::Pricing(PricingView::Decision)),
            Cure::SeeInfluence => self.view.go(Place::Market(MarketView::Cedants)),
            Cure::SeeOpenPoints => self.view.go(Place::Pricing(PricingView::OpenPoints)),
            Cure::SeeData | Cure::SeeQuestions => self.view.go(Place::Data(DataView::Overview)),
        }
    }
}
