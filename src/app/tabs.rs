//! The pages, and the tabs of the Data page. Those of the others are the views of `exhibits::views`.

use crate::choice::choice;
use crate::records::TableKind;

choice! {
    pub enum Page {
        Book = "book", "Book";
        Data = "data", "Data";
        Curves = "curves", "Curves";
        Pricing = "pricing", "Pricing";
        Market = "market", "Market";
        Frontier = "frontier", "Frontier";
        Tariff = "tariff", "Tariff";
        Learn = "learn", "Learn";
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DataTab {
    Overview,
    Table(TableKind),
    PastProfiles,
}

impl Default for DataTab {
    fn default() -> Self {
        Self::Table(TableKind::Claims)
    }
}
