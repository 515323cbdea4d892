//! Gives columns of numbers their decimal mark, their unit and their currency.

use super::labels;
use super::signs::turn_signs;
use super::values::Converter;
use crate::error::{Result, Topic, ensure};
use crate::import::cells::amounts::{Evidence, Numbers};
use crate::import::cells::bands;
use crate::import::cells::column::Cells;
use crate::import::tables::heading::{names_any, says};
use crate::import::tables::unit::Unit;
use crate::import::{DecimalMark, LossSign, Separator};
use crate::notation::amount;
use crate::notation::numeral::SOME_CURRENCY;
use crate::note::Note;
use crate::progress::Progress;
use crate::records::{Role, Shape, TableKind, Values};
use crate::vocabulary::Sense;

pub struct NumberColumn {
    pub role: Role,
    pub column: usize,
}

impl Converter<'_> {
    pub(super) fn numbers(&mut self, read: Vec<(NumberColumn, Numbers)>) -> Result<()> {
        let in_file = read.iter().fold(Evidence::default(), |all, (_, numbers)| all.and(numbers.evidence));
        let stated = self.stated_unit();
        let mut currencies: Vec<Option<&str>> = Vec::new();
        let mut shares = Vec::new();
        for (NumberColumn { role, column }, mut numbers) in read {
            if matches!(role, Role::Lower | Role::Upper)
                && self.options.heeds.wording
                && self.options.decimal_mark.is_none()
                && in_file.mark().is_none()
            {
                numbers.settle_as_whole();
            }
            self.settle_mark(&mut numbers, in_file, column)?;
            let mut unit = self.unit_of(role, column, stated);
            if self.options.heeds.wording {
                self.read_worded_terms(&mut numbers, role, column);
                unit = self.unit_of_terms(&numbers, role, column, unit);
            }
            if role.shape() == Shape::Amount {
                if role == Role::Deductible && self.options.heeds.wording {
                    self.read_worded_shares(&mut numbers, column);
                    shares = take_shares(&mut numbers, unit);
                }
                self.scale_amounts(&mut numbers, unit, column);
                // A format may have been copied down from the first row, so a column of currencies beats it.
                if self.options.heeds.doubts && self.sheet.name.is_some() && self.records.has(Role::Currency) {
                    numbers.currencies.clear();
                }
                if !matches!(role, Role::OriginalLoss | Role::Paid | Role::Outstanding) {
                    self.gather_currencies(&mut currencies, &numbers, unit, column)?;
                }
            } else if role.shape() == Shape::Fraction {
                self.scale_fractions(&mut numbers, unit, role, column);
            }
            let cells = &self.table.columns[&column];
            numbers
                .unreadable
                .iter()
                .filter(|row| role != Role::Upper || !bands::is_open_top(cells.text(**row)))
                .for_each(|row| self.fault(*row, column, "a number"));
            if role == Role::Index {
                self.settle_index(&mut numbers, column)?;
            }
            self.store(role, column, numbers.values);
        }
        self.apply_shares(&shares);
        if self.records.kind == TableKind::Claims && self.options.loss_sign == Some(LossSign::Negative) {
            self.notes.extend(turn_signs(&mut self.records));
        }
        if self.mapping.is_loss_with_expenses {
            self.take_expenses_out_of_losses();
        }
        if !currencies.is_empty() && !self.records.has(Role::Currency) {
            let labels = labels::read(currencies.into_iter().map(Option::unwrap_or_default), true);
            self.records.set(Role::Currency, "currency".into(), Values::Labels(labels));
        }
        Ok(())
    }

    /// Reads a deductible such as "2% of TIV". A share of the loss is another kind of term, and stays unreadable.
    fn read_worded_shares(&self, numbers: &mut Numbers, column: usize) {
        let share = |row: usize| {
            let (figure, base) = self.table.columns[&column].text(row).split_once('%')?;
            let figure: f64 = figure.trim().replace(',', ".").parse().ok()?;
            (names_any(base, &[Role::SumInsured], TableKind::Profile) || says(base, Sense::Value))
                .then_some(figure / 100.0)
                .filter(|_| !base.contains(|c: char| c.is_ascii_digit()))
        };
        for (row, share) in
            numbers.unreadable.extract_if(.., |row| share(*row).is_some()).filter_map(|row| Some((row, share(row)?)))
        {
            numbers.values[row] = share;
            numbers.suffixed.push((row, -2));
        }
    }

    /// Turns deductibles that are shares of the value into amounts.
    fn apply_shares(&mut self, shares: &[Share]) {
        for &Share { row, share } in shares {
            let from_total =
                || Some(self.records.number(Role::TotalSumInsured, row)? / self.records.number(Role::Risks, row)?);
            match self.records.number(Role::SumInsured, row).or_else(from_total) {
                Some(value) => self.records.numbers_mut(Role::Deductible)[row] = share * value,
                None => self.fault(
                    row,
                    self.mapping.roles[&Role::Deductible].columns[0],
                    "an amount, and the row has no sum insured",
                ),
            }
        }
        if !shares.is_empty() {
            self.notes.push(Note::done(format!(
                "In {}, a percentage in \"{}\" is taken as a share of the sum insured.",
                self.sheet.file,
                self.records.header(Role::Deductible)
            )));
        }
    }

    pub(super) fn settle_mark(&mut self, numbers: &mut Numbers, in_file: Evidence, column: usize) -> Result<()> {
        let mixed = numbers.evidence.point && numbers.evidence.comma;
        if mixed {
            let header = &self.layout.headings[column].name;
            self.notes.push(format!(
                "In {}, \"{header}\" mixes decimal points and commas; check its total.",
                self.sheet.file
            ));
        }
        let Some(&(row, _)) = numbers.ambiguous.first() else { return Ok(()) };
        // Programs that separate cells by commas write decimal points.
        let customary = (self.sheet.separator == Separator::Comma && !in_file.comma).then_some(DecimalMark::Point);
        let shown = numbers
            .evidence
            .mark()
            .or_else(|| in_file.mark().or_else(|| self.mark_elsewhere()).or(customary).filter(|_| !mixed));
        let shown = shown.or_else(|| self.options.may_guess.then(|| numbers.mark_by_size())?);
        let doubt = "the mark could set off decimals or thousands";
        numbers.settle(
            self.options.decimal_mark.or(shown).ok_or_else(|| self.question(Topic::DecimalMark, row, column, doubt))?,
        );
        Ok(())
    }

    /// The decimal mark that the first rows show in any column, used or not.
    fn mark_elsewhere(&self) -> Option<DecimalMark> {
        let cells: Cells = self.layout.body.iter().flat_map(|row| &row.cells).collect();
        Numbers::read(&cells, self.sheet.name.is_some(), &Progress::default()).ok()?.evidence.mark()
    }

    fn scale_amounts(&mut self, numbers: &mut Numbers, unit: Unit, column: usize) {
        let factor = self.options.unit.unwrap_or(10f64.powi(unit.power));
        if factor != 1.0 && numbers.suffixed.len() < numbers.values.iter().filter(|value| !value.is_nan()).count() {
            let header = &self.layout.headings[column].name;
            self.notes.push(Note::done(format!(
                "In {}, \"{header}\" is read in units of {}.",
                self.sheet.file,
                amount(factor)
            )));
        }
        numbers.scale(factor);
        numbers
            .suffixed
            .iter()
            .filter(|(_, power)| *power < 0)
            .for_each(|(row, _)| self.fault(*row, column, "an amount"));
    }

    /// Fractions are per cent where the header says so, or where they are too large to be anything else.
    fn scale_fractions(&mut self, numbers: &mut Numbers, unit: Unit, role: Role, column: usize) {
        let given = || numbers.values.iter().filter(|value| !value.is_nan());
        let too_large = 2 * given()
            .filter(|value| **value > if matches!(role, Role::Share | Role::FacShare) { 1.0 } else { 3.0 })
            .count()
            > given().count();
        // No book doubles its rates at a stroke.
        let too_large = too_large || (role == Role::RateChange && given().any(|value| value.abs() >= 1.0));
        // A spreadsheet stores 65% as 0.65, whatever its header says.
        let already_fractions = given().all(|value| *value <= 1.0) && (role != Role::Rate || self.sheet.name.is_some());
        let tabulated = matches!(role, Role::Retention | Role::RetainedShare) && given().any(|value| *value >= 50.0);
        if numbers.suffixed.len() < given().count() && (too_large || tabulated || (unit.percent && !already_fractions))
        {
            if !unit.percent {
                let header = &self.layout.headings[column].name;
                self.notes.push(format!("In {}, \"{header}\" is read as per cent.", self.sheet.file));
            }
            numbers.scale(0.01);
        }
    }

    /// Adds the currencies that a column's cells or header name. One row cannot have two.
    fn gather_currencies(
        &self,
        all: &mut Vec<Option<&str>>,
        numbers: &Numbers,
        unit: Unit,
        column: usize,
    ) -> Result<()> {
        let of_header = unit.currency.filter(|code| *code != SOME_CURRENCY);
        if numbers.currencies.is_empty() && of_header.is_none() {
            return Ok(());
        }
        all.resize(numbers.values.len(), None);
        for (row, known) in all.iter_mut().enumerate().filter(|(row, _)| !numbers.values[*row].is_nan()) {
            let Some(here) = numbers.currencies.get(row).copied().flatten().or(of_header) else { continue };
            let other = known.or(self.records.label(Role::Currency, row)).unwrap_or(here);
            ensure!(
                other == here || other == "$" || here == "$",
                "{}, line {}, column \"{}\": the amount is in {here}, but the row is in {other}. Choose columns of \
                 one currency.",
                self.sheet.file,
                self.records.lines[row],
                self.layout.headings[column].name
            );
            *known = Some(here);
        }
        Ok(())
    }

    /// `stated` is that of a title.
    pub(super) fn unit_of(&self, role: Role, column: usize, stated: Option<Unit>) -> Unit {
        let own = self.layout.headings[column].unit;
        match stated.filter(|_| role.shape() == Shape::Amount) {
            title if self.options.heeds.wording => own.under(title),
            Some(title) if own.power == 0 => {
                Unit { power: title.power, currency: own.currency.or(title.currency), ..own }
            }
            _ => own,
        }
    }

    /// In a sum of columns an empty cell adds nothing. Among estimates, the firmest counts alone.
    fn store(&mut self, role: Role, column: usize, values: Vec<f64>) {
        if !self.records.has(role) {
            let columns = self.mapping.roles.get(&role).map_or(vec![column], |assignment| assignment.columns.clone());
            return self.records.set(role, self.mapping.header(&columns), Values::Numbers(values));
        }
        for (sum, part) in self.records.numbers_mut(role).iter_mut().zip(values).filter(|(_, part)| !part.is_nan()) {
            if sum.is_nan() {
                *sum = part;
            } else if role != Role::EstimatedPremium {
                *sum += part;
            }
        }
    }
}

/// A row's deductible, as a share of its value.
struct Share {
    row: usize,
    share: f64,
}

/// Takes the percentages out of a column of amounts.
fn take_shares(numbers: &mut Numbers, unit: Unit) -> Vec<Share> {
    let mut rows: Vec<usize> = numbers.suffixed.extract_if(.., |(_, power)| *power < 0).map(|(row, _)| row).collect();
    let mut scale = 1.0;
    if rows.is_empty() && unit.percent {
        rows = (0..numbers.values.len()).filter(|row| numbers.values[*row] <= 100.0).collect();
        // Nobody has a deductible below a fifth of one per cent throughout, so such numbers are fractions already.
        scale = if rows.iter().any(|row| numbers.values[*row] >= 0.2) { 0.01 } else { 1.0 };
    } else if unit.power == 0 && numbers.values.iter().any(|value| *value >= 100.0) {
        // Among real amounts, a fraction of one coin is a percentage that has lost its format.
        rows.extend((0..numbers.values.len()).filter(|row| (1e-9..1.0).contains(&numbers.values[*row])));
        rows.sort_unstable();
        rows.dedup();
    }
    rows.into_iter()
        .map(|row| Share { row, share: scale * std::mem::replace(&mut numbers.values[row], f64::NAN) })
        .collect()
}
