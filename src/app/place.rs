//! The pages, and every place that the user can be in. The views of most pages are those of `exhibits::views`.

use super::schooling::Topic;
use crate::choice::{Choice, choice};
use crate::exhibits::views::{BookView, CurvesView, FrontierView, MarketView, PageView, PricingView, TariffView};
use crate::records::TableKind;

choice! {
    /// In the order of the rail: what a renewal needs comes first.
    pub enum Page {
        Data = "data", "Data";
        Pricing = "pricing", "Pricing";
        Curves = "curves", "Curves";
        Book = "book", "Book";
        Market = "market", "Market";
        Frontier = "frontier", "Frontier";
        Tariff = "tariff", "Tariff";
        Learn = "learn", "Learn";
    }
}

impl Page {
    /// The name of its group on the rail.
    pub fn group(self) -> &'static str {
        match self {
            Self::Data | Self::Pricing | Self::Curves | Self::Book => "Renewal",
            Self::Market | Self::Frontier | Self::Tariff => "Analysis",
            Self::Learn => "",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DataView {
    Overview,
    Table(TableKind),
    PastProfiles,
}

impl Default for DataView {
    fn default() -> Self {
        Self::Table(TableKind::Claims)
    }
}

impl DataView {
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Overview].into_iter().chain(TableKind::ACCOUNT.map(Self::Table)).chain([Self::PastProfiles])
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Overview => "Overview",
            Self::Table(kind) => kind.label(),
            Self::PastProfiles => "Past profiles",
        }
    }
}

/// One view of one page.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Data(DataView),
    Pricing(PricingView),
    Curves(CurvesView),
    Book(BookView),
    Market(MarketView),
    Frontier(FrontierView),
    Tariff(TariffView),
    Learn(Topic),
}

impl Place {
    pub fn page(self) -> Page {
        match self {
            Self::Data(_) => Page::Data,
            Self::Pricing(_) => Page::Pricing,
            Self::Curves(_) => Page::Curves,
            Self::Book(_) => Page::Book,
            Self::Market(_) => Page::Market,
            Self::Frontier(_) => Page::Frontier,
            Self::Tariff(_) => Page::Tariff,
            Self::Learn(_) => Page::Learn,
        }
    }

    /// The names of its page, its tab and its view, each once.
    pub fn path(self) -> Vec<&'static str> {
        fn of(view: impl PageView) -> Vec<&'static str> {
            vec![view.tab(), view.label()]
        }
        let mut path = match self {
            Self::Data(view) => vec![view.label()],
            Self::Pricing(view) => of(view),
            Self::Curves(view) => of(view),
            Self::Book(view) => of(view),
            Self::Market(view) => of(view),
            Self::Frontier(view) => of(view),
            Self::Tariff(view) => of(view),
            Self::Learn(topic) => vec![topic.title()],
        };
        path.insert(0, self.page().label());
        path.dedup();
        path
    }
}
