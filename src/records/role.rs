//! The kinds of table, and the roles that their columns play.

use crate::choice::choice;

choice! {
    pub enum TableKind {
        Claims = "claims", "Claims";
        Profile = "profile", "Risk profile";
        Premiums = "premiums", "Premiums";
        Index = "index", "Index";
        PremiumIndex = "premium-index", "Premium index";
        RateChanges = "rate-changes", "Rate changes";
        Curve = "curve", "Curve table";
        LimitFactors = "limit-factors", "Limit factors";
        Lines = "lines", "Lines";
        Correlation = "correlation", "Correlation matrix";
        Scenarios = "scenarios", "Scenarios";
        Policies = "policies", "Policies";
        PolicyClaims = "policy-claims", "Claims by policy";
        Scored = "scored", "Policies to price";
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
        Line = "line", "Line of business";
        Result = "result", "Expected result";
        Capital = "capital", "Capital";
        Min = "min", "Least factor";
        Max = "max", "Greatest factor";
        Delay = "delay", "Payment delay";
        CatTreaty = "cat_treaty", "Catastrophe treaty";
        Group = "group", "Tied group";
        SameWay = "same_way", "Same way";
        CostOfChange = "cost_of_change", "Cost of change";
        MarginDecay = "margin_decay", "Fall in margin";
        Scenario = "scenario", "Scenario";
        Attritional = "attritional", "Attritional loss";
        Large = "large", "Large loss";
        Cat = "cat", "Catastrophe loss";
        Expenses = "expenses", "Expenses";
        PremiumNet = "premium_net", "Net premium";
        LossNet = "loss_net", "Net loss";
        AttritionalNet = "attritional_net", "Net attritional loss";
        LargeNet = "large_net", "Net large loss";
        CatNet = "cat_net", "Net catastrophe loss";
        ExpensesNet = "expenses_net", "Net expenses";
        Policy = "policy", "Policy";
        Exposure = "exposure", "Policy years";
        Count = "count", "Claim count";
        Turnover = "turnover", "Turnover";
        ReportYear = "report_year", "Year reported";
        Status = "status", "Status";
        ClaimNumber = "claim_number", "Claim number";
        Location = "location", "Location number";
        Valuation = "valuation", "Valuation date";
        Measure = "measure", "Paid, outstanding or incurred";
        TreatyYear = "treaty_year", "Treaty year";
        OriginalLoss = "original_loss", "Loss in original currency";
        EstimatedPremium = "estimated_premium", "Estimated premium";
        RateChange = "rate_change", "Rate change";
        ClaimsExpenses = "alae", "Claims expenses";
        Factor = "factor", "Limit factor";
        Eml = "eml_amount", "EML, beside the sum insured";
        EmlShare = "eml_share", "EML as a share";
        Insured = "insured", "Insured";
        Cause = "cause", "Cause";
        Event = "event", "Event";
        Description = "description", "Description";
        Paid = "paid", "Paid";
        Outstanding = "outstanding", "Outstanding";
        PolicyPremium = "policy_premium", "Premium of the policy";
        FacAttachment = "fac_attachment", "Facultative attachment";
        FacLimit = "fac_limit", "Facultative limit";
        FacShare = "fac_share", "Facultative share";
    }
}

/// The year of a header such as `capital_2`, in a table of lines.
pub fn later_year(header: &str) -> Option<usize> {
    let header = header.to_lowercase();
    let rest = header
        .strip_prefix("capital")?
        .trim_start_matches(['_', ' ', '-'])
        .trim_start_matches("year")
        .trim_start_matches(['_', ' ']);
    rest.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok().filter(|year| (2..=100).contains(year))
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
    /// Those that give the size of a property risk.
    pub const SIZES: [Self; 6] =
        [Self::SumInsured, Self::TotalSumInsured, Self::Lower, Self::Upper, Self::Band, Self::Rate];

    pub fn shape(self) -> Shape {
        match self {
            Self::Rate | Self::RateChange | Self::LossRatio | Self::Share | Self::Retention | Self::RetainedShare => {
                Shape::Fraction
            }
            Self::Min | Self::Max | Self::CostOfChange | Self::MarginDecay | Self::EmlShare | Self::FacShare => {
                Shape::Fraction
            }
            Self::Insured | Self::Cause | Self::Event | Self::Description => Shape::Label,
            Self::Risks | Self::Index | Self::Factor | Self::Delay | Self::Exposure | Self::Count | Self::Valuation => {
                Shape::Number
            }
            Self::Year | Self::ReportYear | Self::TreatyYear => Shape::Year,
            Self::Line | Self::CatTreaty | Self::Group | Self::Scenario | Self::Policy | Self::Status => Shape::Label,
            Self::Date => Shape::Date,
            Self::Band => Shape::Range,
            Self::Curve | Self::Cedant | Self::Class | Self::Currency => Shape::Label,
            Self::ClaimNumber | Self::Location | Self::Measure | Self::SameWay => Shape::Label,
            Self::Loss
            | Self::Lower
            | Self::Upper
            | Self::SumInsured
            | Self::TotalSumInsured
            | Self::Premium
            | Self::ExpectedLoss
            | Self::Deductible
            | Self::PolicyLimit
            | Self::ReportingThreshold
            | Self::Result
            | Self::Capital
            | Self::Attritional
            | Self::Large
            | Self::Cat
            | Self::Expenses
            | Self::PremiumNet
            | Self::LossNet
            | Self::AttritionalNet
            | Self::LargeNet
            | Self::CatNet
            | Self::ExpensesNet
            | Self::Turnover
            | Self::OriginalLoss
            | Self::ClaimsExpenses
            | Self::Eml
            | Self::Paid
            | Self::Outstanding
            | Self::PolicyPremium
            | Self::FacAttachment
            | Self::FacLimit
            | Self::EstimatedPremium => Shape::Amount,
        }
    }

    /// Whether a column's total means something.
    pub fn adds_up(self) -> bool {
        use Role::*;
        matches!(self, Loss | Risks | SumInsured | TotalSumInsured | Premium | ExpectedLoss | Exposure | Count)
    }
}

impl TableKind {
    /// The tables of the account that is priced.
    pub const ACCOUNT: [Self; 6] =
        [Self::Claims, Self::Profile, Self::Premiums, Self::Index, Self::RateChanges, Self::PremiumIndex];
    /// Those of the book whose frontier is drawn.
    pub const BOOK: [Self; 3] = [Self::Lines, Self::Correlation, Self::Scenarios];
    /// Those of the tariff.
    pub const TARIFF: [Self; 3] = [Self::Policies, Self::PolicyClaims, Self::Scored];

    /// Whether its amounts are converted to the study's currency.
    pub fn holds_money(self) -> bool {
        match self {
            Self::Claims
            | Self::Profile
            | Self::Premiums
            | Self::Lines
            | Self::Scenarios
            | Self::Policies
            | Self::PolicyClaims
            | Self::Scored => true,
            Self::Index
            | Self::PremiumIndex
            | Self::RateChanges
            | Self::Curve
            | Self::LimitFactors
            | Self::Correlation => false,
        }
    }

    /// Whether the columns without a role are kept too, by their headers.
    pub fn keeps_other_columns(self) -> bool {
        Self::BOOK.contains(&self) || matches!(self, Self::Policies | Self::Scored)
    }

    /// The roles, the usual ones first.
    pub fn roles(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Claims => CLAIM_ROLES,
            Self::Profile => PROFILE_ROLES,
            Self::Premiums => {
                &[Year, Premium, Class, Currency, Cedant, EstimatedPremium, Status, RateChange, LossRatio, Loss, Cat]
            }
            Self::RateChanges => &[RateChange, Date, Year],
            Self::Index | Self::PremiumIndex => &[Year, Index, Currency],
            Self::Curve => &[Retention, RetainedShare],
            Self::LimitFactors => &[PolicyLimit, Factor, Currency],
            Self::Lines => &[
                Line,
                Premium,
                Result,
                Capital,
                Min,
                Max,
                CatTreaty,
                Group,
                SameWay,
                CostOfChange,
                MarginDecay,
                Delay,
                Currency,
            ],
            Self::Correlation => &[Line],
            Self::Scenarios => SCENARIO_ROLES,
            Self::Policies => &[
                Exposure,
                Count,
                Loss,
                Policy,
                Year,
                Turnover,
                SumInsured,
                Premium,
                Deductible,
                PolicyLimit,
                Share,
                Currency,
            ],
            Self::PolicyClaims => &[Policy, Loss, Year, ReportYear, Status, Currency],
            Self::Scored => &[SumInsured, Premium, Policy, Turnover, Deductible, PolicyLimit, Share, Currency],
        }
    }

    /// The roles that give the particulars of an account. They take only columns that no other role has wanted.
    pub fn particulars(self) -> &'static [Role] {
        use Role::*;
        match self {
            Self::Claims => &[Insured, Cause, Event, Description, Share, Paid, Outstanding, Count],
            Self::Profile => &[Policy, PolicyPremium, FacAttachment, FacLimit, FacShare],
            Self::Premiums => &[LossRatio, Loss, Cat],
            _ => &[],
        }
    }

    /// What a table of this kind cannot do without: one role of each list.
    pub fn needs(self) -> &'static [&'static [Role]] {
        use Role::*;
        match self {
            Self::Claims => &[&[Loss, Rate]],
            Self::Profile => {
                &[&[Premium, ExpectedLoss, PolicyPremium], &[SumInsured, TotalSumInsured, Upper, Lower, Band]]
            }
            Self::Premiums => &[&[Year], &[Premium, EstimatedPremium]],
            Self::Index | Self::PremiumIndex => &[&[Year], &[Index]],
            Self::Curve => &[&[Retention], &[RetainedShare]],
            Self::LimitFactors => &[&[PolicyLimit], &[Factor]],
            Self::RateChanges => &[&[RateChange], &[Date, Year]],
            Self::Lines => &[&[Line]],
            Self::PolicyClaims => &[&[Policy], &[Loss]],
            Self::Correlation | Self::Scenarios | Self::Policies | Self::Scored => &[],
        }
    }
}

const CLAIM_ROLES: &[Role] = {
    use Role::*;
    &[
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
        ClaimNumber,
        Valuation,
        Measure,
        TreatyYear,
        OriginalLoss,
        ClaimsExpenses,
        Insured,
        Cause,
        Event,
        Description,
        Share,
        Paid,
        Outstanding,
        Count,
    ]
};

const PROFILE_ROLES: &[Role] = {
    use Role::*;
    &[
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
        Location,
        Eml,
        EmlShare,
        Policy,
        PolicyPremium,
        FacAttachment,
        FacLimit,
        FacShare,
    ]
};

const SCENARIO_ROLES: &[Role] = {
    use Role::*;
    &[
        Scenario,
        Line,
        Premium,
        Loss,
        Attritional,
        Large,
        Cat,
        Expenses,
        PremiumNet,
        LossNet,
        AttritionalNet,
        LargeNet,
        CatNet,
        ExpensesNet,
        Currency,
    ]
};
