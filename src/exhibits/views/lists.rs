//! The views of each page, and the tabs that they share.

use crate::choice::{Choice, choice};

/// The views of one page. Those that answer one question share a tab, and are listed at its left.
pub trait PageView: Choice {
    /// The name of its tab.
    fn tab(self) -> &'static str {
        self.label()
    }
}

choice! {
    /// The views of the Book page. They are of many studies, and so none of [`AnyView`].
    pub enum BookView {
        Treaties = "treaties", "Treaties";
        Prices = "prices", "Prices";
        House = "house", "The house's terms";
        HouseCurve = "house-curve", "House curve";
    }
}

impl PageView for BookView {
    fn tab(self) -> &'static str {
        match self {
            Self::Treaties | Self::Prices => self.label(),
            Self::House | Self::HouseCurve => "House",
        }
    }
}

choice! {
    /// The views of the Curves page.
    pub enum CurvesView {
        Fits = "fits", "Explore";
        Groups = "groups", "Groups";
        Tail = "tail", "Tail";
        Diagnostics = "diagnostics", "Diagnostics";
        Burning = "burning", "Burning cost";
        Library = "library", "Library";
    }
}

impl PageView for CurvesView {}

choice! {
    /// The views of the Pricing page.
    pub enum PricingView {
        Tower = "tower", "The tower";
        BurnTable = "burn-table", "Burn table";
        OpenPoints = "open-points", "To ask the broker";
        Compare = "compare", "Compare towers";
        IndexClauses = "index-clauses", "Index clauses";
        Quotes = "quotes", "The tower's quotes";
        Quote = "quote", "Quote check";
        AnotherLayer = "another-layer", "Another layer";
        Sliding = "sliding", "Sliding scale";
        Decision = "decision", "Our line";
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

impl PageView for PricingView {
    fn tab(self) -> &'static str {
        match self {
            Self::Tower | Self::BurnTable | Self::OpenPoints | Self::Compare | Self::IndexClauses => "Price",
            Self::Quotes | Self::Quote | Self::AnotherLayer | Self::Sliding => "Quotes",
            Self::Decision => "Deal",
            Self::RateChange | Self::PriceChange | Self::DataChanges => "Renewal",
            Self::Updated | Self::Exposure | Self::Burning | Self::LargeClaims | Self::Triangle | Self::Frequency => {
                "Methods"
            }
            Self::Annual | Self::Sensitivity => "Risk",
        }
    }
}

choice! {
    /// The views of the Market page.
    pub enum MarketView {
        Files = "files", "Files";
        Calibration = "calibration", "Calibration";
        Curve = "curve", "Curve and checks";
        Classes = "classes", "By class";
        Cedants = "cedants", "Each cedant";
        Evidence = "evidence", "The pool by retention";
    }
}

impl PageView for MarketView {
    fn tab(self) -> &'static str {
        match self {
            Self::Files => "Files",
            Self::Calibration | Self::Curve | Self::Classes => "Market curve",
            Self::Cedants | Self::Evidence => "Cedants",
        }
    }
}

choice! {
    /// The views of the Frontier page.
    pub enum FrontierView {
        Files = "files", "Files";
        Lines = "lines", "Lines and correlations";
        Net = "net", "Net fits";
        Frontier = "frontier", "Return against capital";
        Contributions = "contributions", "Line by line";
        Advice = "advice", "Grow or shrink";
        FewMoves = "few-moves", "Few moves";
        Structures = "structures", "Treaty structures";
    }
}

impl PageView for FrontierView {
    fn tab(self) -> &'static str {
        match self {
            Self::Files | Self::Structures => self.label(),
            Self::Lines | Self::Net => "Lines",
            Self::Frontier | Self::Contributions | Self::Advice | Self::FewMoves => "Frontier",
        }
    }
}

choice! {
    /// The views of the Tariff page.
    pub enum TariffView {
        Files = "files", "Files";
        Policies = "policies", "Policies and emergence";
        Costs = "costs", "Distribution of costs";
        OneWay = "one-way", "One factor at a time";
        Association = "association", "Association";
        Components = "components", "Principal components";
        Relativities = "relativities", "Relativities and rating table";
        Tests = "tests", "Tests";
        Selection = "selection", "Stepwise selection";
        Trees = "trees", "Boosted trees";
        Ranking = "ranking", "Lorenz curve and lift";
        Residuals = "residuals", "Residuals";
        Models = "models", "Compare the models";
        Periods = "periods", "Two periods";
        Priced = "priced", "Priced policies";
    }
}

choice! {
    /// The steps to a tariff, which are the tabs of its page.
    pub enum TariffStep {
        Files = "files", "Files";
        Policies = "policies", "Policies";
        Factors = "factors", "Factors";
        Model = "model", "Model";
        Judgement = "judgement", "Judgement";
    }
}

impl TariffView {
    pub fn step(self) -> TariffStep {
        match self {
            Self::Files => TariffStep::Files,
            Self::Policies | Self::Costs => TariffStep::Policies,
            Self::OneWay | Self::Association | Self::Components => TariffStep::Factors,
            Self::Relativities | Self::Tests | Self::Selection | Self::Trees => TariffStep::Model,
            Self::Ranking | Self::Residuals | Self::Models | Self::Periods | Self::Priced => TariffStep::Judgement,
        }
    }
}

impl PageView for TariffView {
    fn tab(self) -> &'static str {
        self.step().label()
    }
}
