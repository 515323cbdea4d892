//! The columns without a role, which policies, lines and scenarios keep.

use super::labels;
use super::screening::Reason;
use super::values::Converter;
use crate::error::Result;
use crate::import::cells::amounts::{Evidence, Numbers, is_missing};
use crate::notation::numeral::Numeral;
use crate::progress::Progress;
use crate::records::{Labels, TableKind, Values, later_year};
use rayon::prelude::*;
use std::collections::BTreeMap;

impl Converter<'_> {
    /// Keeps the columns without a role: as numbers if all their cells are, and else as labels. Codes such as 007 are
    /// labels.
    pub fn keep_others(
        &mut self,
        columns: &[usize],
        left_out: &BTreeMap<usize, Reason>,
        progress: &Progress,
    ) -> Result<()> {
        let read = |column: &usize| self.read_other(*column, left_out, progress);
        let read = columns.par_iter().map(read).collect::<Result<Vec<_>>>()?;
        let in_file = read.iter().flatten().fold(Evidence::default(), |all, numbers| all.and(numbers.evidence));
        for (&column, found) in columns.iter().zip(read) {
            let heading = &self.layout.headings[column];
            let values = match found {
                // A separator at the end of each line makes no column.
                Ok(numbers) if heading.words().is_empty() && numbers.values.iter().all(|value| value.is_nan()) => {
                    continue;
                }
                Ok(mut numbers) => {
                    self.settle_mark(&mut numbers, in_file, column)?;
                    if matches!(self.records.kind, TableKind::Lines | TableKind::Scenarios) {
                        let stated = self.stated_unit().filter(|_| heading.unit.power == 0);
                        numbers.scale(self.options.unit.unwrap_or(10f64.powi(stated.unwrap_or(heading.unit).power)));
                    }
                    if self.records.kind == TableKind::Lines && later_year(&heading.name).is_none() {
                        self.notes.push(format!(
                            "In {}, \"{}\" has no role, and is not used.",
                            self.sheet.file, heading.name
                        ));
                    }
                    Values::Numbers(numbers.values)
                }
                Err(labels) => Values::Labels(labels),
            };
            self.records.others.push((heading.name.clone(), values));
        }
        Ok(())
    }

    /// The column's numbers, or else its labels.
    fn read_other(
        &self,
        column: usize,
        left_out: &BTreeMap<usize, Reason>,
        progress: &Progress,
    ) -> Result<Result<Numbers, Labels>> {
        let native = self.sheet.name.is_some();
        let has_levels = TableKind::TARIFF.contains(&self.records.kind);
        let cells = &self.table.columns[&column].texts;
        let kept = || cells.iter().enumerate().map(|(row, cell)| if left_out.contains_key(&row) { "" } else { cell });
        let is_code = |cell: &str| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
        let opens_with_text = kept().find(|cell| !is_missing(cell)).is_some_and(|cell| Numeral::read(cell).is_none());
        let numbers =
            (!opens_with_text && !kept().any(is_code)).then(|| Numbers::read(cells, native, progress)).transpose()?;
        // So are 1.1 and 1.10 among a few classes.
        let confuses = |numbers: &Numbers| {
            let spellings: BTreeMap<&str, u64> = kept()
                .zip(&numbers.values)
                .take(2000)
                .filter(|(_, value)| !value.is_nan())
                .map(|(cell, value)| (cell, value.to_bits()))
                .collect();
            has_levels
                && spellings.len() <= 100
                && spellings.values().collect::<std::collections::BTreeSet<_>>().len() < spellings.len()
        };
        let numbers = numbers
            .filter(|numbers| numbers.unreadable.iter().all(|row| left_out.contains_key(row)) && !confuses(numbers));
        Ok(numbers.ok_or_else(|| labels::read(kept().map(|cell| if cell == "NA" { "" } else { cell }), false)))
    }
}
