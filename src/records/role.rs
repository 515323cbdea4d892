//! The kinds of table, and the roles that their columns play.

use crate::choice::choice;

choice! {
    pub enum Kind {
        Claims = "claims", "Claims";
        Profile = "profile", "Risk profile";
        Premiums = "premiums", "Premiums";
        Index = "index", "Index";
        PremiumIndex = "premium-index", "Premium index";
        Curve = "curve", "Curve table";
    }
}

choice! {
    pub enum Role {
        Loss = "loss", "Loss";
        Rate = "rate", "Destruction rate";
        Year = "year", "Year";
        Date = "date", "Date";
        Band = "band", "Band, as text";
        Lower = "lower", "Lower edge";
        Upper = "upper", "Upper edge";
        Risks = "risks", "Risks";
        SumInsured = "sum_insured", "Sum insured";
        TotalSumInsured = "total_sum_insured", "Total sum insured";
        Premium = "premium", "Premium";
        ExpectedLoss = "expected_loss", "Expected loss";
        LossRatio = "loss_ratio", "Loss ratio";
        Deductible = "deductible", "Deductible";
        PolicyLimit = "policy_limit", "Policy limit";
        ReportingThreshold = "reporting_threshold", "Reporting threshold";
        Share = "share", "Share";
        Curve = "curve", "Curve";
        Index = "index", "Index";
        Retention = "retention", "Retention";
        RetainedShare = "retained_share", "Share of loss";
        Cedant = "cedant", "Cedant";
        Class = "class", "Class";
        Currency = "currency", "Currency";
    }
}

/// What a role's cells hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Money: it follows units and exchange rates.
    Amount,
    Fraction,
    Number,
    Year,
    Date,
    /// Two amounts in one cell.
    Range,
    Label,
}

impl Role {
    pub fn shape(self) -> Shape {
        match self {
            Self::Rate | Self::LossRatio | Self::Share | Self::Retention | Self::RetainedShare => Shape::Fraction,
            Self::Risks | Self::Index => Shape::Number,
            Self::Year => Shape::Year,
            Self::Date => Shape::Date,
            Self::Band => Shape::Range,
            Self::Curve | Self::Cedant | Self::Class | Self::Currency => Shape::Label,
            _ => Shape::Amount,
        }
    }

    /// Whether a column's total means something.
    pub fn adds_up(self) -> bool {
        use Role::*;
        matches!(self, Loss | Risks | SumInsured | TotalSumInsured | Premium | ExpectedLoss)
    }
}

impl Kind {
    /// The tables that a study holds.
    pub const IN_STUDY: [Self; 5] = [Self::Claims, Self::Profile, Self::Premiums, Self::Index, Self::PremiumIndex];

    /// The roles, the usual ones first.
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Claims => &[
                Loss,
                SumInsured,
                Date,
                Year,
                Rate,
                Deductible,
                PolicyLimit,
                ReportingThreshold,
                Class,
                Currency,
                Cedant,
            ],
            Self::Profile => &[
                Premium,
                SumInsured,
                TotalSumInsured,
                Risks,
                Lower,
                Upper,
                Band,
                ExpectedLoss,
                LossRatio,
                Deductible,
                PolicyLimit,
                Share,
                Curve,
                Class,
                Currency,
                Cedant,
            ],
            Self::Premiums => &[Year, Premium, Class, Currency, Cedant],
            Self::Index | Self::PremiumIndex => &[Year, Index, Currency],
            Self::Curve => &[Retention, RetainedShare],
        }
    }

    /// What a table of this kind cannot do without: one role of each list.
    pub fn needs(self) -> &'static [&'static [Role]] {
        use Role::*;
        match self {
            Self::Claims => &[&[Loss, Rate]],
            Self::Profile => &[&[Premium, ExpectedLoss], &[SumInsured, TotalSumInsured, Upper, Lower, Band]],
            Self::Premiums => &[&[Year], &[Premium]],
            Self::Index | Self::PremiumIndex => &[&[Year], &[Index]],
            Self::Curve => &[&[Retention], &[RetainedShare]],
        }
    }
}
