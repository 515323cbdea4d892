//! What the button beside a note does.

/// What one click can do about a note.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cure {
    InferThreshold,
    Bootstrap,
    /// The curves are fitted to a selection of the claims, which is to be given up.
    FitEveryClaim,
    SeeData,
    SeeInfluence,
    SeeQuestions,
    UseTriangle,
    InflatePremiums,
    /// The note is about an input that is missing or assumed, which the list of questions for the broker prices.
    SeeOpenPoints,
    /// The quote of this layer of the current tower holds for its present terms.
    KeepQuote {
        layer: usize,
    },
    /// The user knows that this expiring layer had an own figure, and does without one.
    ForgetOwnFigure {
        expiring: usize,
    },
    SeeDeal,
    /// Go to the account's file whose kind of table has this key.
    SeeFile(&'static str),
    /// Show the file in view as it was sent.
    SeeSheet,
    /// Fit the curves with a threshold of 0%.
    AllowForMissingClaims,
    SpreadBands,
    HoldNoneOut,
    /// The cure is the user's to choose, in this setting.
    Change(Setting),
}

impl Cure {
    pub fn label(self) -> &'static str {
        match self {
            Self::InferThreshold => "Infer the threshold",
            Self::Bootstrap => "Use the bootstrap",
            Self::FitEveryClaim => "Fit every claim",
            Self::SeeData => "See the data",
            Self::SeeInfluence => "See each cedant's influence",
            Self::SeeQuestions => "Answer",
            Self::UseTriangle => "Develop by the triangle",
            Self::InflatePremiums => "Inflate the premiums as the claims",
            Self::SeeOpenPoints => "See what to ask the broker",
            Self::KeepQuote { .. } => "The quote is for these terms",
            Self::ForgetOwnFigure { .. } => "Do without it",
            Self::SeeDeal => "See the deal",
            Self::SeeFile(_) => "See the file",
            Self::SeeSheet => "See the sheet",
            Self::AllowForMissingClaims => "Allow for the missing claims",
            Self::SpreadBands => "Spread the bands",
            Self::HoldNoneOut => "Fit on every policy",
            Self::Change(setting) => setting.invitation,
        }
    }
}

/// A setting, or a section of settings, that a note can lead to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Setting {
    /// Its label in the window, by which the search finds it.
    pub name: &'static str,
    /// The words on the button.
    pub invitation: &'static str,
}

impl Setting {
    pub const LAYERS: Self = Self::new("Layers", "Change the layers");
    pub const ANNUAL_TERMS: Self = Self::new("Annual terms", "Change the annual terms");
    pub const SUBJECT_PREMIUM: Self = Self::new("Subject premium", "Set the subject premium");
    pub const PAST_YEARS: Self = Self::new("Past years as if today", "Adjust the past years");
    pub const THRESHOLD: Self = Self::new("Reported above", "Set the reporting threshold");
    pub const UPDATE: Self = Self::new("Updated exposure", "Review the assumptions");
    pub const CURVE: Self = Self::new("Pricing curve", "Choose the curve");
    pub const FREQUENCY: Self = Self::new("Frequency and severity", "Change the fit");
    pub const SELECTION: Self = Self::new("Blend and selection", "Change the selection");
    pub const BROKERAGE: Self = Self::new("Brokerage", "Set the brokerage");
    pub const DEAL: Self = Self::new("Deal", "Change the deal");
    pub const EXPIRING: Self = Self::new("Expiring terms", "Change the expiring terms");
    pub const FIT: Self = Self::new("Fit in view", "Try another fit");
    pub const CALIBRATION: Self = Self::new("Calibration", "Change the calibration");
    pub const RANGE: Self = Self::new("Last retention", "Shorten the range");
    pub const CEDANT: Self = Self::new("Overrule a cedant", "Overrule it");
    pub const CAPITAL: Self = Self::new("Return and capital", "Change the model");
    pub const FACTORS: Self = Self::new("Factors in the model", "Change the factors");

    pub const ALL: [Self; 18] = [
        Self::LAYERS,
        Self::ANNUAL_TERMS,
        Self::SUBJECT_PREMIUM,
        Self::PAST_YEARS,
        Self::THRESHOLD,
        Self::UPDATE,
        Self::CURVE,
        Self::FREQUENCY,
        Self::SELECTION,
        Self::BROKERAGE,
        Self::DEAL,
        Self::EXPIRING,
        Self::FIT,
        Self::CALIBRATION,
        Self::RANGE,
        Self::CEDANT,
        Self::CAPITAL,
        Self::FACTORS,
    ];

    const fn new(name: &'static str, invitation: &'static str) -> Self {
        Self { name, invitation }
    }
}

impl From<Setting> for Cure {
    fn from(setting: Setting) -> Self {
        Self::Change(setting)
    }
}
