//! Every view of a study, and the exhibit that it shows. The window and the sweep both go by this list.

mod lists;
mod together;

pub use lists::{BookView, CurvesView, FrontierView, MarketView, PageView, PricingView, TariffStep, TariffView};

use super::curves::CurvesInView;
use super::{Exhibit, curves, data, frontier, market, overview, pricing, renewal, tariff};
use crate::choice::Choice;
use crate::frontier::Pick;
use crate::pricing::{Approach, Layer, QuoteUnit};
use crate::records::Business;
use crate::study::{Analysis, Outcome, Step, Study, TableSlot, steps};
use crate::tariff::ResidualKind;
use together::together;

/// What the user has picked out within the views.
#[derive(Debug, Clone, Default)]
pub struct InView {
    pub curves: CurvesInView,
    pub layer: usize,
    /// The large claim in view, by its rank.
    pub claim: usize,
    /// The unit of the quotes, if it is not that of the first one.
    pub quote_unit: Option<QuoteUnit>,
    /// The layer that is priced on one severity through the tower, if it is not the usual one.
    pub another_layer: Option<Layer>,
    /// The layer that the renewal's figures are about, in place of the tower.
    pub renewal_layer: Option<usize>,
    /// The cedant that the burning cost is drawn without.
    pub left_out: Option<String>,
    pub book: Pick,
    /// The spot under the pointer, which is shown in place of the picked book.
    pub pointed: Option<usize>,
    pub line: usize,
    /// The line by whose factor the books are coloured.
    pub coloured: Option<usize>,
    /// The name of the rating factor in view.
    pub factor: String,
    /// A level of that factor that waits to be merged.
    pub marked: Option<usize>,
    pub residual: ResidualKind,
}

/// A view of any page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum AnyView {
    Overview,
    Table(TableSlot),
    Curves(CurvesView),
    Pricing(PricingView),
    /// The working of one method's price, or of the selected one's.
    Working(Option<Approach>),
    Market(MarketView),
    Frontier(FrontierView),
    Tariff(TariffView),
}

impl AnyView {
    pub fn all(study: &Study) -> Vec<Self> {
        fn each<T: Choice>(view: fn(T) -> AnyView) -> impl Iterator<Item = AnyView> {
            T::ALL.iter().copied().map(view)
        }
        let mut all = vec![Self::Overview, Self::Working(None)];
        all.extend(study.slots().map(|(slot, _)| Self::Table(slot)));
        all.extend(each(Self::Curves).chain(each(Self::Pricing)).chain(each(|approach| Self::Working(Some(approach)))));
        all.extend(each(Self::Market).chain(each(Self::Frontier)).chain(each(Self::Tariff)));
        all
    }

    /// The exhibit that the view shows. One that only edits the study has none.
    pub fn exhibit(self, analysis: &Analysis, in_view: &InView) -> Option<Outcome<Exhibit>> {
        match self {
            Self::Overview => Some(overview(analysis)),
            Self::Table(slot) => Some(data::table(analysis, slot)),
            Self::Curves(view) => Some(view.exhibit(analysis, &in_view.curves)),
            Self::Pricing(view) => Some(view.exhibit(analysis, in_view)),
            Self::Working(approach) => Some(pricing::working(analysis, in_view.layer, approach)),
            Self::Market(view) => Some(view.exhibit(analysis, in_view)),
            Self::Frontier(view) => view.exhibit(analysis, in_view),
            Self::Tariff(view) => view.exhibit(analysis, in_view),
        }
    }
}

impl CurvesView {
    pub fn exhibit(self, analysis: &Analysis, in_view: &CurvesInView) -> Outcome<Exhibit> {
        match (self, steps::business_so_far(analysis)) {
            (Self::Fits, Business::Property) => curves::workspace(analysis, in_view),
            (Self::Fits, Business::Liability) => curves::limit_fits(analysis),
            (Self::Diagnostics, Business::Property) => curves::diagnostics(analysis),
            (Self::Diagnostics, Business::Liability) => curves::limit_diagnostics(analysis),
            (Self::Library, Business::Property) => curves::library(analysis, in_view),
            (Self::Library, Business::Liability) => curves::limit_library(analysis),
            (Self::Burning, _) => curves::against_burning_cost(analysis),
            (Self::Groups, _) => curves::groups(analysis, in_view),
            (Self::Tail, _) => curves::tail(analysis, in_view),
        }
    }
}

impl PricingView {
    pub fn exhibit(self, analysis: &Analysis, in_view: &InView) -> Outcome<Exhibit> {
        let tower = analysis.study.pricing.tower();
        let layer = in_view.layer.min(tower.covers.len().saturating_sub(1));
        let unit = in_view.quote_unit.unwrap_or(tower.usual_quote_unit());
        match self {
            Self::Tower => pricing::tower(analysis, layer),
            Self::OpenPoints => pricing::open_points(analysis),
            Self::Compare => pricing::alternatives(analysis),
            Self::IndexClauses => pricing::index_clauses(analysis, layer),
            Self::Quotes => pricing::quotes(analysis, unit),
            Self::Decision => pricing::decision(analysis, unit),
            Self::BurnTable => pricing::burn_table(analysis),
            Self::Quote => pricing::quote(analysis, layer),
            Self::AnotherLayer => {
                pricing::another_layer(analysis, in_view.another_layer.unwrap_or(tower.nearby_layer()))
            }
            Self::Sliding => pricing::sliding(analysis, layer, None),
            Self::RateChange => renewal::rate_change(analysis, in_view.renewal_layer),
            Self::PriceChange => renewal::price_change(analysis, in_view.renewal_layer),
            Self::DataChanges => renewal::data_changes(analysis),
            Self::Updated => pricing::updated(analysis, layer),
            Self::Exposure => pricing::exposure(analysis, layer),
            Self::Burning => pricing::burning(analysis, layer, true),
            Self::LargeClaims => pricing::large_claims(analysis, layer, Some(in_view.claim)),
            Self::Triangle => pricing::triangle(analysis, layer),
            Self::Frequency => pricing::frequency(analysis, layer),
            Self::Annual => pricing::annual(analysis, layer, None),
            Self::Sensitivity => pricing::sensitivity(analysis, layer),
        }
    }
}

impl MarketView {
    /// Without a file in view, the tab of the files shows what the calibration lacks.
    pub fn exhibit(self, analysis: &Analysis, in_view: &InView) -> Outcome<Exhibit> {
        match self {
            Self::Calibration | Self::Files => market::calibration(analysis),
            Self::Cedants => together(
                analysis,
                Step::quick("Gathering the cedants"),
                || market::cedants(analysis),
                || market::influence(analysis, in_view.left_out.as_deref()),
            ),
            Self::Curve => market::curve(analysis),
            Self::Evidence => market::evidence(analysis),
            Self::Classes => market::classes(analysis),
        }
    }
}

impl FrontierView {
    pub fn exhibit(self, analysis: &Analysis, in_view: &InView) -> Option<Outcome<Exhibit>> {
        let InView { book, pointed, line, coloured, .. } = *in_view;
        Some(match self {
            Self::Frontier => frontier::frontier(analysis, pointed.map_or(book, Pick::of_spot), coloured),
            Self::FewMoves => frontier::few_moves(analysis),
            Self::Contributions => together(
                analysis,
                Step::quick("Gathering the lines"),
                || frontier::contributions(analysis, book),
                || frontier::along(analysis, line),
            ),
            Self::Advice => frontier::advice(analysis, line),
            Self::Net => frontier::net_fits(analysis, line),
            Self::Structures => frontier::structures(analysis, pointed),
            Self::Lines | Self::Files => return None,
        })
    }
}

impl TariffView {
    pub fn exhibit(self, analysis: &Analysis, in_view: &InView) -> Option<Outcome<Exhibit>> {
        let InView { factor, marked, residual, .. } = in_view;
        Some(match self {
            Self::Files => return None,
            Self::Policies => tariff::overview(analysis),
            Self::OneWay => tariff::one_way(analysis, factor, *marked),
            Self::Association => tariff::association(analysis),
            Self::Costs => tariff::costs(analysis),
            Self::Components => tariff::components(analysis),
            Self::Relativities => tariff::relativities(analysis, factor, *marked),
            Self::Tests => tariff::tests(analysis),
            Self::Selection => tariff::selection(analysis),
            Self::Trees => tariff::trees(analysis),
            Self::Ranking => tariff::ranking(analysis),
            Self::Residuals => together(
                analysis,
                Step::quick("Gathering the residuals"),
                || tariff::residuals(analysis),
                || tariff::residuals_by_factor(analysis, factor, *residual),
            ),
            Self::Models => tariff::models(analysis),
            Self::Periods => tariff::periods(analysis, factor),
            Self::Priced => tariff::priced(analysis),
        })
    }
}
