//! Rows that were read but deserve a look.

use super::{Records, Role, Shape, TableKind};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RowWarning {
    /// The whole row repeats the one on this line.
    Repeats(u32),
    Negative(Role),
    NoLoss,
    NoValue,
    NoDate,
    LossAboveValue,
    MeanOutsideBand,
    PremiumAboveValue,
}

impl std::fmt::Display for RowWarning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Repeats(line) => write!(f, "Repeats line {line}; both count"),
            Self::Negative(role) => write!(f, "{role} is negative"),
            Self::NoLoss => f.write_str("No positive loss; fits leave it out"),
            Self::NoValue => f.write_str("No positive sum insured; fits leave it out"),
            Self::NoDate => f.write_str("No date; burning cost leaves it out"),
            Self::LossAboveValue => f.write_str("Loss above the sum insured; fits take it as a total loss"),
            Self::MeanOutsideBand => f.write_str("Mean sum insured lies outside its band"),
            Self::PremiumAboveValue => f.write_str("Premium exceeds the sum insured"),
        }
    }
}

/// Every warning, with its row, in the order of the file.
pub fn warnings(records: &Records) -> Vec<(usize, RowWarning)> {
    let mut found = Vec::new();
    let mut order: Vec<(u64, usize)> = records.fingerprints.iter().copied().zip(0..).collect();
    order.sort_unstable();
    for same in order.chunk_by(|a, b| a.0 == b.0) {
        found.extend(same[1..].iter().map(|(_, row)| (*row, RowWarning::Repeats(records.lines[same[0].1]))));
    }
    for role in
        records.roles().filter(|role| role.shape() == Shape::Amount && ![Role::Loss, Role::Result].contains(role))
    {
        let negative = (0..records.len()).filter(|row| records.number(role, *row).is_some_and(|value| value < 0.0));
        found.extend(negative.map(|row| (row, RowWarning::Negative(role))));
    }
    let mut flag = |row: usize, warning: RowWarning, raised: bool| found.extend(raised.then_some((row, warning)));
    if records.kind == TableKind::Claims {
        let dated = records.has(Role::Date) || records.has(Role::Year);
        for claim in records.claims() {
            let rate = records.number(Role::Rate, claim.row).or_else(|| Some(claim.loss? / claim.sum_insured?));
            flag(claim.row, RowWarning::NoLoss, claim.loss.is_none() && rate.is_none_or(|rate| rate <= 0.0));
            flag(claim.row, RowWarning::NoValue, records.has(Role::SumInsured) && claim.sum_insured.is_none());
            flag(claim.row, RowWarning::NoDate, dated && records.year(claim.row).is_none());
            flag(claim.row, RowWarning::LossAboveValue, rate.is_some_and(|rate| rate > 1.0));
        }
    }
    if records.kind == TableKind::Profile {
        for band in records.bands() {
            let Some(mean) = band.mean else { continue };
            let outside = band.lower.is_some_and(|edge| mean < edge) || band.upper.is_some_and(|edge| mean > edge);
            flag(band.row, RowWarning::MeanOutsideBand, outside);
            let insured = records.number(Role::Risks, band.row).map(|risks| risks * mean);
            let above = insured.zip(band.premium).is_some_and(|(insured, premium)| premium > insured);
            flag(band.row, RowWarning::PremiumAboveValue, above);
        }
    }
    found.sort_by_key(|(row, _)| *row);
    found
}
