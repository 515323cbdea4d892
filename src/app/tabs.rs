//! The pages and their tabs.

use crate::choice::choice;
use crate::records::TableKind;

choice! {
    pub enum Page {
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

choice! {
    pub enum CurvesTab {
        Fits = "fits", "Fits";
        Burning = "burning", "Burning cost";
        Ranking = "ranking", "Recommendation";
        Diagnostics = "diagnostics", "Diagnostics";
        Parameters = "parameters", "Parameters";
        Classes = "classes", "By class";
        Sizes = "sizes", "By size";
        Library = "library", "Library";
    }
}

choice! {
    /// What users come to the Pricing page for.
    pub enum PricingTab {
        Price = "price", "Price";
        Quotes = "quotes", "Quotes";
        Renewal = "renewal", "Renewal";
        Methods = "methods", "Methods";
        Risk = "risk", "Risk";
    }
}

choice! {
    pub enum PricingView {
        Tower = "tower", "The tower";
        Compare = "compare", "Compare towers";
        IndexClauses = "index-clauses", "Index clauses";
        Quotes = "quotes", "The tower's quotes";
        Quote = "quote", "Quote check";
        AnotherLayer = "another-layer", "Another layer";
        Sliding = "sliding", "Sliding scale";
        RateChange = "rate-change", "Rate change";
        PriceChange = "price-change", "Why our price moved";
        DataChanges = "data-changes", "What changed in the data";
        Updated = "updated", "Updated exposure";
        Exposure = "exposure", "Exposure";
        Burning = "burning", "Burning cost";
        LargeClaims = "large-claims", "Large claims";
        Triangle = "triangle", "Triangle";
        Frequency = "frequency", "Frequency-severity";
        Annual = "annual", "Annual loss";
        Sensitivity = "sensitivity", "Sensitivity";
    }
}

impl PricingView {
    pub fn tab(self) -> PricingTab {
        match self {
            Self::Tower | Self::Compare | Self::IndexClauses => PricingTab::Price,
            Self::Quotes | Self::Quote | Self::AnotherLayer | Self::Sliding => PricingTab::Quotes,
            Self::RateChange | Self::PriceChange | Self::DataChanges => PricingTab::Renewal,
            Self::Updated | Self::Exposure | Self::Burning | Self::LargeClaims | Self::Triangle | Self::Frequency => {
                PricingTab::Methods
            }
            Self::Annual | Self::Sensitivity => PricingTab::Risk,
        }
    }
}

choice! {
    pub enum MarketTab {
        Calibration = "calibration", "Calibration";
        Cedants = "cedants", "Cedants";
        Curve = "curve", "Curve and checks";
        Evidence = "evidence", "Evidence";
        Influence = "influence", "Influence";
        Classes = "classes", "By class";
        Files = "files", "Files";
    }
}

choice! {
    pub enum FrontierTab {
        Frontier = "frontier", "Frontier";
        Contributions = "contributions", "Contributions";
        Along = "along", "Along the frontier";
        Advice = "advice", "Grow or shrink";
        FewMoves = "few-moves", "Few moves";
        Net = "net", "Net fits";
        Structures = "structures", "Treaty structures";
        Book = "book", "Book";
        Files = "files", "Files";
    }
}

choice! {
    pub enum TariffTab {
        Policies = "policies", "Policies and emergence";
        Costs = "costs", "Distribution of costs";
        Files = "files", "Files";
        OneWay = "one-way", "One factor at a time";
        Association = "association", "Association";
        Components = "components", "Principal components";
        Relativities = "relativities", "Relativities and rating table";
        Tests = "tests", "Tests";
        Selection = "selection", "Stepwise selection";
        Trees = "trees", "Boosted trees";
        Ranking = "ranking", "Lorenz curve and lift";
        Residuals = "residuals", "Residuals";
        ResidualsByFactor = "residuals-by-factor", "Residuals by factor";
        Models = "models", "Compare the models";
        Periods = "periods", "Two periods";
        Priced = "priced", "Priced policies";
    }
}
