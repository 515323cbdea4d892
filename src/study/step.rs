//! Every step of an analysis, with what the status bar calls it and the threads that it runs on.

use super::TableSlot;
use crate::curves::Family;
use crate::pricing::Approach;

use crate::tariff;

/// Long work has threads of its own, so that it cannot hold up a slider.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Lane {
    Quick,
    Long,
}

/// Declares the steps, each as `Variant { fields } => "Label", Lane;`.
macro_rules! steps {
    ($($variant:ident $({ $($field:ident: $type:ty),+ })? => $label:literal, $lane:ident;)+) => {
        /// Holds one result. Asking for a step with other inputs supersedes what it held, so results that are wanted
        /// side by side differ in a field.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Step {
            $($variant $({ $($field: $type),+ })?,)+
        }

        impl Step {
            pub fn label(self) -> &'static str {
                match self {
                    $(Self::$variant { .. } => $label,)+
                }
            }

            pub fn lane(self) -> Lane {
                match self {
                    $(Self::$variant { .. } => Lane::$lane,)+
                }
            }
        }
    };
}

steps! {
    // Tables
    Import { slot: TableSlot } => "Importing", Long;
    Read { slot: TableSlot } => "Reading", Long;
    LayOutSheets { slot: TableSlot } => "Laying out the sheets", Long;
    FindCurrencies => "Finding currencies", Quick;
    Prepare { slot: TableSlot } => "Preparing", Long;
    Reconcile => "Checking the tables against each other", Quick;
    CompareReadings { slot: TableSlot } => "Comparing two readings", Long;
    ListNoClaims => "Listing no claims", Quick;
    FindThreshold => "Finding the reporting threshold", Quick;

    // Curves
    SortClaims => "Sorting claims", Long;
    Fit { family: Family } => "Fitting", Quick;
    FitRecommended => "Fitting the recommended curve", Quick;
    BandEmpirical => "Banding the empirical curve", Quick;
    RankCurves => "Ranking curves", Long;
    FitBySize => "Fitting by size", Long;
    SortAmounts => "Sorting claims", Long;
    FitLimits => "Fitting", Long;
    ChooseCurve => "Choosing the curve", Quick;

    // Pricing
    PrepareProfile => "Preparing the profile", Quick;
    SpreadBands => "Spreading the bands", Quick;
    ApplyCurve => "Applying the curve", Quick;
    FindTrends => "Finding the trends", Quick;
    RatePastProfiles => "Rating past profiles", Quick;
    RestateClaims => "Restating claims", Quick;
    FitSeverity => "Fitting severity", Quick;
    SizeRisks => "Sizing the risks", Quick;
    ChooseStartingCurve => "Choosing the starting curve", Quick;
    Update => "Updating the exposure", Quick;
    VaryUpdate => "Varying the update", Long;
    BandUpdatedCurve => "Banding the updated curve", Quick;
    BandUpdatedCounts => "Banding the updated counts", Quick;
    GatherMethods { only: Option<Approach> } => "Gathering methods", Quick;
    ProposeTower => "Proposing a tower", Quick;
    PriceTower { tower: usize, only: Option<Approach> } => "Pricing", Quick;
    CheckQuote => "Checking the quote", Quick;
    CheckQuotes => "Checking the quotes", Quick;
    MatchSelections => "Matching the selections", Quick;
    MatchQuotes => "Matching the quotes", Quick;
    BalanceScale => "Balancing the scale", Quick;
    Simulate => "Simulating", Long;

    // Renewal
    RecallLastYear => "Pricing last year's study", Long;
    RateLastYearsRisk => "Rating last year's risk", Quick;
    MeasureRateChange => "Measuring the rate change", Quick;
    CompareData => "Comparing the two years' data", Long;
    BuildStages => "Bringing last year's study up to date", Long;
    ExplainPriceChange => "Explaining the price", Quick;

    // Market
    FindMarketCurrencies => "Finding currencies", Quick;
    PrepareCedants => "Preparing cedants", Quick;
    LayOutRetentions => "Laying out retentions", Quick;
    Calibrate => "Calibrating", Quick;
    ResampleMarket => "Resampling cedant-years", Long;
    LeaveOutCedants => "Leaving out each cedant", Long;
    WeighMarket => "Weighing the market as a prior", Quick;
    CalibrateClasses => "Calibrating each class", Long;

    // Frontier
    ListLines => "Listing the lines", Quick;
    ReadMatrix => "Reading the matrix", Quick;
    ArrangeScenarios => "Arranging the scenarios", Long;
    CheckBook => "Checking the book", Quick;
    FitNetToGross => "Fitting net to gross", Long;
    ModelBook => "Modelling the book", Long;
    SearchFrontier => "Searching for the frontier", Long;
    SearchStructures => "Searching for the frontier", Long;
    LimitMoves => "Searching with few lines moved", Long;
    RepeatSearch => "Repeating the search", Long;

    // Tariff
    PreparePolicies => "Preparing the policies", Long;
    BandFactors => "Banding the factors", Long;
    FitGlm { family: tariff::Family } => "Fitting the tariff", Long;
    RatePolicies { family: tariff::Family } => "Rating the policies", Long;
    Boost { family: tariff::Family } => "Boosting", Long;
    MultiplyModels => "Multiplying the models", Long;
    TestFactors { family: tariff::Family } => "Testing the factors", Long;
    SelectFactors => "Selecting factors", Long;
    FitTwoPeriods => "Fitting two periods", Long;
    PricePolicies => "Pricing the policies", Long;
    TakeTariffPremiums => "Taking the tariff's premiums", Quick;

    // Exhibits of the Data and Curves pages
    ShowOverview => "Summing the account", Long;
    ShowTable { slot: TableSlot } => "Profiling", Long;
    ShowFits => "Drawing curves", Quick;
    ShowListing => "Drawing the burning cost", Quick;
    ShowRanking => "Trying thresholds", Long;
    ShowDiagnostics => "Diagnosing", Quick;
    ShowParameters => "Mapping the likelihood", Long;
    ShowClasses => "Fitting by class", Long;
    ShowSizes => "Drawing curves by size", Quick;
    ShowLimitFits => "Drawing the fits", Quick;
    ShowLimitDiagnostics => "Checking the fits", Quick;
    ShowLimitLibrary => "Drawing the library", Quick;
    ShowLibrary => "Drawing the library", Quick;

    // Exhibits of the Pricing page
    ShowTower => "Tabulating the tower", Quick;
    ShowQuote => "Drawing the quote", Quick;
    ShowQuotes => "Drawing the quotes", Quick;
    ShowAnotherLayer => "Pricing another layer", Quick;
    ShowRateChange => "Drawing the rate change", Quick;
    ShowPriceChange => "Drawing the change in our price", Quick;
    ShowDataChanges => "Listing what changed", Quick;
    ShowUpdate => "Explaining the update", Quick;
    ShowExposure => "Tabulating bands", Quick;
    ShowBurningCost => "Tabulating years", Quick;
    ShowLargeClaims => "Listing the large claims", Quick;
    ShowTriangle => "Drawing the triangle", Quick;
    FitRivalSeverities => "Fitting every severity", Long;
    ShowFrequency => "Drawing severities", Quick;
    ShowAnnualLoss => "Drawing the annual loss", Quick;
    ShowIndexClauses => "Comparing index clauses", Quick;
    ShowSensitivity => "Varying assumptions", Quick;
    ShowSlidingScale => "Charting the scale", Quick;
    ShowTowers => "Comparing towers", Quick;
    ShowWorking => "Showing the working", Quick;

    // Exhibits of the Market page
    ShowCalibration => "Drawing the market", Quick;
    ShowCedants => "Tabulating cedants", Quick;
    ShowMarketCurve => "Drawing the market curve", Quick;
    ShowEvidence => "Drawing the evidence", Quick;
    ShowInfluence => "Drawing the influence", Quick;
    ShowMarketClasses => "Drawing the classes", Quick;

    // Exhibits of the Frontier page
    ShowFrontier => "Drawing the frontier", Quick;
    ShowContributions => "Allocating capital", Quick;
    ShowLinesAlong => "Following the lines", Quick;
    ShowFewMoves => "Drawing the frontiers", Quick;
    ShowAdvice => "Advising", Quick;
    ShowNetFits => "Drawing the fits", Quick;
    ShowStructures => "Drawing the structures", Quick;

    // Exhibits of the Tariff page
    ShowPolicies => "Summing the policies", Quick;
    ShowCosts => "Drawing the costs", Long;
    ShowComponents => "Finding the principal components", Long;
    ShowResidualsByFactor => "Finding residuals", Long;
    ShowOneWay => "Drawing one factor", Quick;
    ShowAssociation => "Measuring association", Long;
    ListRelativities => "Listing the relativities", Long;
    ShowRelativities => "Drawing the relativities", Quick;
    ShowTests => "Listing the tests", Quick;
    ShowSelection => "Listing the steps", Quick;
    ShowTrees => "Drawing the trees", Quick;
    ShowLift => "Ranking the policies", Long;
    ShowResiduals => "Finding residuals", Long;
    ShowModels => "Comparing the models", Long;
    ShowPeriods => "Comparing the periods", Quick;
    ShowPricedPolicies => "Listing the priced policies", Quick;

    // The window's own
    ShowLesson { lesson: usize } => "Working the lesson", Quick;
    SortTable => "Sorting", Quick;
}
