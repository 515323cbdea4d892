//! An amount that is worked out from several columns, such as a loss less its recoveries.

use super::values::Converter;
use crate::error::Result;
use crate::import::cells::amounts::{Evidence, Numbers};
use crate::progress::Progress;
use crate::records::{Role, Values};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Plus,
    /// A ledger may write what comes off with either sign.
    Less,
    Times,
    Over,
    /// The column holds the share that others take.
    LessShare,
}

impl Operation {
    /// An empty cell changes nothing.
    pub fn apply(self, amount: f64, figure: f64) -> f64 {
        match self {
            _ if figure.is_nan() => amount,
            Self::Plus if amount.is_nan() => figure,
            Self::Plus => amount + figure,
            Self::Less => amount - figure.abs(),
            Self::Times => amount * figure,
            Self::Over if figure == 0.0 => amount,
            Self::Over => amount / figure,
            Self::LessShare => amount * (1.0 - figure),
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Plus => "plus",
            Self::Less | Self::LessShare => "less",
            Self::Times => "times",
            Self::Over => "over",
        }
    }
}

/// What one column does to the amounts of a role.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub role: Role,
    pub operation: Operation,
    pub column: usize,
    /// What a bare 1 stands for in a column of factors: 0.01 where they are per cent.
    pub scale: f64,
}

impl Converter<'_> {
    pub(super) fn apply_terms(&mut self, progress: &Progress) -> Result<()> {
        for &Term { role, operation, column, scale } in &self.mapping.terms {
            let mut figures = Numbers::read(&self.table.columns[&column].texts, self.sheet.name.is_some(), progress)?;
            self.settle_mark(&mut figures, Evidence::default(), column)?;
            let of_amounts =
                self.options.unit.unwrap_or(10f64.powi(self.unit_of(role, column, self.stated_unit()).power));
            figures.scale(if matches!(operation, Operation::Plus | Operation::Less) { of_amounts } else { scale });
            figures.unreadable.iter().for_each(|row| self.fault(*row, column, "a number"));
            let amounts = self.records.cells(role).iter().zip(&figures.values);
            let amounts = amounts.map(|(amount, figure)| operation.apply(*amount, *figure)).collect();
            let header =
                format!("{} {} {}", self.records.header(role), operation.in_words(), self.layout.headings[column].name);
            self.records.set(role, header, Values::Numbers(amounts));
        }
        Ok(())
    }
}
