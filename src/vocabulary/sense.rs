//! What a word can say of the cell, the column or the table that it stands in.

use serde::Deserialize;

/// Each has its terms in `assets/vocabulary/words.tsv`, under its name in lower case with hyphens.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Sense {
    /// It opens an amount from which something counts: "over", "plus de".
    Above,
    /// A premium is final.
    Actual,
    /// A triangle's column holds ages or valuations.
    Age,
    /// A column holds money, of no stated kind.
    Amount,
    /// It closes a band without a top: "and over".
    AndAbove,
    /// The day of a table follows.
    AsAt,
    /// A side of a grid of limits holds the underlying amounts.
    Attachment,
    /// It opens the top of a first band: "up to".
    Below,
    /// A figure beside a premium is none.
    BesidePremium,
    /// It may stand beside the name of a section, and adds nothing to it.
    BesideSection,
    /// A column beside a triangle is no age.
    BesideTriangle,
    /// A sentence is about the treaty's years.
    Calendar,
    /// The losses are of events that strike many risks.
    Catastrophe,
    /// An amount is paid by others: reinsurers, or recoveries.
    Ceded,
    /// A number is no money.
    Code,
    /// An amount is in the treaty's currency.
    Converted,
    /// A figure counts claims or risks.
    Count,
    /// A figure includes the rows above it.
    Cumulative,
    /// The expenses are of a kind that only liability business has.
    Defence,
    /// A figure follows from others.
    Derived,
    /// A column describes a claim, and does not decide whether it is covered.
    Descriptive,
    /// A row or a table may not count.
    Dropped,
    /// A column holds a band's edge.
    Edge,
    /// A table shows the account as it stood on some day.
    Edition,
    /// A year is named by the day on which it ends.
    Ending,
    /// A premium is not final.
    Estimated,
    /// A column converts one currency to another.
    ExchangeRate,
    /// An amount is without what follows.
    Excluding,
    /// An amount is of claims expenses, which liability treaties treat apart.
    Expense,
    /// An amount is a cost of settling a claim.
    Fees,
    /// A year need not begin in January.
    Fiscal,
    /// It opens a band's lower edge.
    From,
    /// An amount is before other reinsurance.
    Gross,
    /// An amount is with what follows.
    Including,
    /// An amount is one period's, and not the sum so far.
    Increment,
    /// An amount is the paid and the outstanding together.
    Incurred,
    /// An amount is a loss without the costs of settling it.
    Indemnity,
    /// A table says that it is an index.
    Index,
    /// A series is of yearly rates.
    Inflation,
    /// An estimate is the first of its year.
    Initial,
    /// A title says that the treaty protects what other reinsurance leaves.
    Inuring,
    /// A column or a side of a grid holds policies' limits.
    Limit,
    /// A title is about losses.
    Losses,
    /// A listing writes it in place of one insured.
    ManyInsureds,
    /// A sum insured is a band's mean.
    Mean,
    /// A sentence is about the amounts of the tables.
    Money,
    /// A number in a header is an age.
    Months,
    /// The rows of a claim are its bookings.
    Movement,
    /// A word that begins so names a peril that strikes many risks at once.
    NaturalPeril,
    /// An amount is after other reinsurance.
    Net,
    /// A cell of a grid says that nothing lies below the policy.
    NoAttachment,
    /// An amount is something other than a loss.
    NoLoss,
    /// A header that names a section is not its amount.
    NoSection,
    /// An amount is no sum insured.
    NoValue,
    /// A header of only such words numbers the claims.
    Numbering,
    /// An amount is the layer's, and not the cedant's.
    OfLayer,
    /// A share is not the cedant's.
    OfReinsurer,
    /// A loss ratio is a treaty's, and not the cedant's.
    OfTreaty,
    /// An amount is a part of another, and may have to come off it.
    OfWhich,
    /// An amount is in the policy's own currency.
    Original,
    /// A line of business may lie outside a fire treaty.
    OtherLine,
    /// An amount is the cedant's share of a risk.
    Ours,
    /// An amount is still reserved.
    Outstanding,
    /// An amount has been paid.
    Paid,
    /// A loss ratio is of only a part of the year's losses.
    PartOfLosses,
    /// A column says something about an amount, and is none.
    Particular,
    /// A deductible is a share.
    Percent,
    /// It names a cause of loss.
    Peril,
    /// A column holds treaty periods.
    Period,
    /// It stands where a claim has no number.
    Placeholder,
    /// It says how firm a premium is even to a reading that weighs no doubts.
    PlainFirmness,
    /// A title with one of these gives a threshold even to a reading that weighs no doubts.
    PlainThreshold,
    /// An amount is the largest loss that is thought likely.
    Pml,
    /// A column of layers is of the policies' own terms.
    PolicyLimit,
    /// An amount may be a term that would change a price.
    PolicyTerm,
    /// A table says that it is one of premiums.
    Premium,
    /// It ends a header such as "Incurred to date", and makes no date of it.
    Present,
    /// A policy has no underlying amount.
    Primary,
    /// A sentence is about the risk profile.
    Profile,
    /// It names a class of property business.
    PropertyClass,
    /// An amount is the actuary's provision for development, and no case estimate.
    Provision,
    /// A treaty takes one share of every risk.
    QuotaShare,
    /// An amount has been indexed or developed already.
    Restated,
    /// A sentence may limit what the treaty covers.
    Restricting,
    /// An estimate replaces an earlier one.
    Revised,
    /// A figure is an earlier one, a change in one, or a part of one.
    Secondary,
    /// It names a part of one loss, or of one risk's value.
    Section,
    /// It says whether a claim is open or closed.
    Settlement,
    /// A factor is someone's share.
    Share,
    /// A column holds the first days of periods.
    Start,
    /// A table gives the treaty's layers.
    Structure,
    /// A premium is the one that the treaty is rated on.
    Subject,
    /// A table sums up others.
    Summary,
    /// A table has been replaced by another.
    Superseded,
    /// It names a table, and no class.
    TableName,
    /// The reporting threshold follows.
    Threshold,
    /// It stands between a band's edges.
    To,
    /// A table is an extract of the largest risks or claims.
    TopRisks,
    /// It labels a row that sums up others.
    Total,
    /// A column says how to read another.
    Type,
    /// An amount lies below a policy.
    Underlying,
    /// A year is that in which a policy or a treaty began.
    Underwriting,
    /// A policy has no limit.
    Unlimited,
    /// A percentage is one of the sum insured.
    Value,
    /// An amount is for all coinsurers together.
    Whole,
    /// A premium is as written or as earned.
    Written,
}

/// All that one text says.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Senses(u128);

impl Senses {
    pub fn has(self, sense: Sense) -> bool {
        self.0 & (1 << sense as u32) != 0
    }

    pub fn has_any(self, senses: &[Sense]) -> bool {
        senses.iter().any(|sense| self.has(*sense))
    }
}

impl FromIterator<Sense> for Senses {
    fn from_iter<I: IntoIterator<Item = Sense>>(senses: I) -> Self {
        Self(senses.into_iter().fold(0, |all, sense| all | 1 << sense as u32))
    }
}
