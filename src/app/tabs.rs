//! The pages and their tabs.

use crate::choice::choice;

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
    pub enum PricingTab {
        Tower = "tower", "Tower";
        Quote = "quote", "Quote check";
        Updated = "updated", "Updated";
        Exposure = "exposure", "Exposure";
        Burning = "burning", "Burning cost";
        Frequency = "frequency", "Frequency-severity";
        Annual = "annual", "Annual loss";
        Sensitivity = "sensitivity", "Sensitivity";
        Sliding = "sliding", "Sliding scale";
        Compare = "compare", "Compare";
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
        Net = "net", "Net fits";
        Structures = "structures", "Treaty structures";
        Book = "book", "Book";
        Files = "files", "Files";
    }
}

choice! {
    pub enum TariffTab {
        Policies = "policies", "Policies and emergence";
        Files = "files", "Files";
        OneWay = "one-way", "One factor at a time";
        Association = "association", "Association";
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
