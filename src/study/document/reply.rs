//! What answering a question about the reading changes in a study.

use super::Study;
use crate::choice::Choice;
use crate::import::{CLASSES, DateOrder, DecimalMark, LossSign, ReadOptions};
use crate::records::TableKind;

#[derive(Debug, Clone, PartialEq)]
pub enum Reply {
    /// The key names the table that it is for, unless it is for all.
    Answer {
        key: String,
        answer: String,
    },
    DecimalMark(TableKind, DecimalMark),
    DateOrder(TableKind, DateOrder),
    LossSign(LossSign),
    SkipBadRows(TableKind),
    YearStarts(i8),
    FirstYear(i16),
    /// This share of the account is ceded before the treaty.
    QuotaShare(f64),
    SubjectPremium(f64),
}

impl Reply {
    /// The key of the question whether the listing covers its first years, which have premiums and no claim.
    pub fn key_of_early_years() -> String {
        crate::import::Doubt::key_of(TableKind::Premiums, "early-years")
    }

    pub fn early_years_are_listed() -> Self {
        Self::answer(Self::key_of_early_years(), "listed")
    }

    pub fn answer(key: impl Into<String>, answer: impl ToString) -> Self {
        Self::Answer { key: key.into(), answer: answer.to_string() }
    }

    /// Changes how one table is read, if it is about that table.
    pub fn apply_to_table(&self, kind: TableKind, options: &mut ReadOptions) {
        match self {
            Self::Answer { key, answer } => {
                let is_shared = key == CLASSES && TableKind::ACCOUNT[..3].contains(&kind);
                if is_shared || key.split('.').next() == Some(kind.key()) {
                    options.answer(key, answer);
                }
            }
            Self::DecimalMark(own, mark) if *own == kind => options.decimal_mark = Some(*mark),
            Self::DateOrder(own, order) if *own == kind => options.date_order = Some(*order),
            Self::LossSign(sign) if kind == TableKind::Claims => options.loss_sign = Some(*sign),
            Self::SkipBadRows(own) if *own == kind => options.skip_bad_rows = true,
            Self::YearStarts(month) if kind == TableKind::Premiums => options.year_starts = Some(*month),
            _ => {}
        }
    }

    /// Changes what it says of the account as a whole.
    pub fn apply_to_settings(&self, study: &mut Study) {
        match self {
            Self::FirstYear(year) => study.filter.first_year = Some(*year),
            Self::SubjectPremium(premium) => study.pricing.subject_premium = Some(*premium),
            Self::QuotaShare(share) => study.pricing.inuring.quota_share = *share,
            _ => {}
        }
    }

    pub fn apply(&self, study: &mut Study) {
        study.sources.iter_mut().for_each(|(kind, source)| self.apply_to_table(*kind, &mut source.options));
        self.apply_to_settings(study);
    }
}
