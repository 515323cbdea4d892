//! What is peculiar to liability tables: claims expenses beside the loss, and limits over underlying amounts.

use super::mapping::Mapping;
use super::values::Converter;
use crate::import::cells::amounts::Numbers;
use crate::import::cells::bands;
use crate::import::tables::heading::{mentions, says};
use crate::import::tables::unit::Unit;
use crate::notation::numeral::Numeral;
use crate::note::Note;
use crate::records::Role;
use crate::vocabulary::Sense;

/// A limit as large as this is in full, whatever a title says of the premiums.
const IN_FULL: f64 = 1e5;

impl Mapping<'_> {
    fn says_including(&self, column: usize) -> bool {
        let heading = &self.layout.headings[column];
        mentions(heading, Sense::Including) || heading.name.contains(['&', '+'])
    }

    /// "Incurred with ALAE" is a loss.
    pub(super) fn is_more_than_expenses(&self, column: usize) -> bool {
        self.says_including(column) || mentions(&self.layout.headings[column], Sense::Excluding)
    }

    fn mentions_expenses(&self, column: usize) -> bool {
        [Sense::Defence, Sense::Expense].iter().any(|sense| mentions(&self.layout.headings[column], *sense))
    }

    pub(super) fn is_expenses(&self, column: usize) -> bool {
        self.mentions_expenses(column) && !self.is_more_than_expenses(column)
    }

    /// Paid and outstanding expenses are added up, unless a column has both.
    pub(super) fn settle_expenses(&mut self) {
        let Some(chosen) = self.guessed(Role::ClaimsExpenses) else { return };
        let others = self.free_columns().filter(|column| {
            self.is_expenses(*column) && self.holds_numbers(*column) && !self.layout.headings[*column].unit.percent
        });
        let all: Vec<usize> = [chosen].into_iter().chain(others).collect();
        let is_part = |column: &usize| {
            [Sense::Paid, Sense::Outstanding].iter().any(|sense| mentions(&self.layout.headings[*column], *sense))
        };
        let whole = all.iter().copied().find(|column| !is_part(column));
        self.assign(Role::ClaimsExpenses, whole.map_or(all, |whole| vec![whole]));
    }

    /// Whether in every row the loss is the expenses plus one or two other columns.
    fn adds_up_with_expenses(&self, loss: usize, expenses: &[usize]) -> bool {
        let others: Vec<usize> = self.free_columns().filter(|column| self.holds_numbers(*column)).collect();
        let adds_up = |parts: &[usize]| {
            let rows = self.layout.body.iter().map(|row| {
                let sum = |columns: &[usize]| -> f64 {
                    columns
                        .iter()
                        .filter_map(|column| Numeral::read(row.cell(*column)))
                        .map(|numeral| numeral.value())
                        .sum()
                };
                (sum(expenses) > 0.0).then(|| (sum(&[loss]) - sum(expenses) - sum(parts)).abs() <= 0.01 * sum(expenses))
            });
            rows.flatten().reduce(|all, row| all && row) == Some(true)
        };
        others.iter().any(|first| {
            adds_up(&[*first]) || others.iter().any(|second| first < second && adds_up(&[*first, *second]))
        })
    }

    /// A loss that holds its expenses would count them twice. For liability they are taken out of it; a property
    /// treaty covers them as loss.
    pub(super) fn settle_loss_with_expenses(&mut self) {
        let Some((loss, expenses)) = self.roles.get(&Role::Loss).zip(self.roles.get(&Role::ClaimsExpenses)) else {
            return;
        };
        let (&[loss], expenses) = (&loss.columns[..], expenses.columns.clone()) else { return };
        let says_so = self.says_including(loss) && self.mentions_expenses(loss);
        if !says_so && !self.adds_up_with_expenses(loss, &expenses) {
            return;
        }
        let is_liability = self.has_limits_alone() || mentions(&self.layout.headings[expenses[0]], Sense::Defence);
        self.is_loss_with_expenses = is_liability || self.guessed(Role::ClaimsExpenses).is_none();
        let outcome = if self.is_loss_with_expenses { "is taken out of it" } else { "is not added again" };
        self.notes.push(Note::done(format!(
            "In {}, \"{}\" includes \"{}\", which {outcome}.",
            self.file,
            self.header(&[loss]),
            self.header(&expenses)
        )));
        if !self.is_loss_with_expenses {
            self.roles.remove(&Role::ClaimsExpenses);
        }
    }

    /// Such as "1M/2M": the limit for one claim, and that for the year.
    pub(super) fn holds_split_limits(&self, column: usize) -> bool {
        let is_split = |cell: &str| {
            cell.split_once('/').is_some_and(|(each, all)| [each, all].iter().all(|part| Numeral::read(part).is_some()))
        };
        self.layout.sample(column).any(is_split)
    }

    fn has_limits_alone(&self) -> bool {
        self.roles.contains_key(&Role::PolicyLimit) && !Role::SIZES.iter().any(|role| self.roles.contains_key(role))
    }

    /// A deductible and an attachment both lie below the policy.
    pub(super) fn settle_limits(&mut self) {
        // Bands are of sums insured, unless the user names one of their columns as the limit.
        if self.options.columns.contains_key(&Role::PolicyLimit) {
            for edge in [Role::Lower, Role::Upper, Role::Band] {
                if self.guessed(edge).is_some_and(|column| {
                    !self.names(Role::SumInsured, column) && mentions(&self.layout.headings[column], Sense::Limit)
                }) {
                    self.roles.remove(&edge);
                }
            }
        }
        if !self.has_limits_alone() {
            return;
        }
        let heading = |column: usize| &self.layout.headings[column];
        let is_underlying = |column: &usize| {
            mentions(heading(*column), Sense::Underlying)
                && !mentions(heading(*column), Sense::Premium)
                && !heading(*column).unit.percent
                && self.holds_numbers(*column)
        };
        let has_word = |column: usize, wanted: &str| heading(column).words().iter().any(|word| word == wanted);
        let is_line = |column: &usize| {
            has_word(*column, "line")
                && heading(*column).words().len() <= 2
                && heading(*column).unit.percent
                && !has_word(*column, "on")
        };
        let underlying = self.free_columns().find(is_underlying);
        let line = self.free_columns().find(is_line);
        if let Some(column) = underlying.filter(|_| !self.options.columns.contains_key(&Role::Deductible)) {
            let columns: Vec<usize> = self.guessed(Role::Deductible).into_iter().chain([column]).collect();
            self.notes.push(Note::done(format!(
                "In {}, the underlying amount is {}.",
                self.file,
                self.header(&columns)
            )));
            self.assign(Role::Deductible, columns);
        }
        if let Some(column) = line.filter(|_| self.is_open(Role::Share)) {
            self.assign(Role::Share, vec![column]);
        }
    }
}

impl Converter<'_> {
    /// Reads "1M/2M" as the limit for one claim, a band of limits as its top, and "Primary" as no underlying amount.
    pub(super) fn read_worded_terms(&self, numbers: &mut Numbers, role: Role, column: usize) {
        if numbers.unreadable.is_empty() {
            return;
        }
        let amount = |row: usize| {
            let text = self.table.columns[&column].text(row);
            match role {
                Role::Deductible if says(text, Sense::Primary) => Numeral::read("0"),
                Role::PolicyLimit => Numeral::read(
                    &text
                        .split_once('/')
                        .map(|(each, _)| each.trim().into())
                        .or_else(|| bands::split(text).map(|[_, top]| top))?,
                ),
                _ => None,
            }
        };
        for (row, numeral) in
            numbers.unreadable.extract_if(.., |row| amount(*row).is_some()).filter_map(|row| Some((row, amount(row)?)))
        {
            numbers.values[row] = if numeral.power > 0 {
                numeral.value()
            } else {
                numeral.value().max(numeral.with_comma.unwrap_or(0.0))
            };
            numbers.suffixed.extend((numeral.power > 0).then_some((row, numeral.power)));
        }
        numbers.suffixed.sort_unstable();
    }

    /// The unit of a limits profile's terms, where the sizes of the figures overrule the one that is stated.
    pub(super) fn unit_of_terms(&self, numbers: &Numbers, role: Role, column: usize, unit: Unit) -> Unit {
        let has_own_unit = self.layout.headings[column].unit.power != 0;
        if has_own_unit || !matches!(role, Role::PolicyLimit | Role::Deductible) || !self.mapping.has_limits_alone() {
            return unit;
        }
        let limits = self.mapping.roles[&Role::PolicyLimit].columns[0];
        let limits_power = self.layout.headings[limits].unit.power;
        let is_title_of_premiums = self.layout.titles.iter().any(|title| says(&title.cells.join(" "), Sense::Premium));
        if is_title_of_premiums
            && limits_power == 0
            && self.mapping.numbers(limits).iter().any(|limit| *limit >= IN_FULL)
        {
            Unit { power: 0, ..unit }
        } else if unit.power == 0 && limits_power >= 6 && !numbers.values.iter().any(|amount| *amount >= 100.0) {
            Unit { power: limits_power, ..unit }
        } else {
            unit
        }
    }

    pub(super) fn take_expenses_out_of_losses(&mut self) {
        let expenses = self.records.numbers_mut(Role::ClaimsExpenses).to_vec();
        for (loss, expenses) in self
            .records
            .numbers_mut(Role::Loss)
            .iter_mut()
            .zip(expenses)
            .filter(|(loss, expenses)| **loss > 0.0 && *expenses > 0.0)
        {
            *loss = (*loss - expenses).max(0.0);
        }
    }
}
