//! Gives a role to a column whose header is not known, where what it holds leaves little doubt.

use super::mapping::Mapping;
use crate::choice::Choice;
use crate::import::cells::dates;
use crate::import::cells::firmness::Firmness;
use crate::import::tables::heading::{mentions, says};
use crate::notation::numeral::currency_named;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

impl Mapping<'_> {
    /// Where no header says "loss", one that says "amount" will do, or one in the original currency.
    pub(super) fn take_plain_amount(&mut self) {
        let is_amount = |column: &usize| {
            let heading = &self.layout.headings[*column];
            let is_original_loss = mentions(heading, Sense::Original) && mentions(heading, Sense::Incurred);
            self.holds_numbers(*column)
                && (mentions(heading, Sense::Amount) || (self.options.may_guess && is_original_loss))
                && !mentions(heading, Sense::NoLoss)
        };
        let amounts: Vec<usize> = self.free_columns().filter(is_amount).collect();
        let is_in_two_currencies = amounts.len() == 2
            && amounts.iter().any(|column| mentions(&self.layout.headings[*column], Sense::Original));
        if self.is_open(Role::Loss)
            && !self.roles.contains_key(&Role::Rate)
            && (amounts.len() == 1 || is_in_two_currencies)
        {
            self.assign(Role::Loss, vec![amounts[0]]);
        }
    }

    /// A header such as "Our ref." over codes such as 19-0141, which are too long to be a count of the rows.
    pub(super) fn take_code_as_number(&mut self) {
        let is_code =
            |cell: &str| cell.len() >= 5 && cell.contains(|c: char| c.is_ascii_digit()) && !dates::is_date(cell);
        let is_number = |column: &usize| {
            let words = &self.layout.headings[*column].words();
            let is_plain = |word: &String| says(word, Sense::Numbering);
            !words.is_empty() && words.iter().all(is_plain) && self.layout.mostly(*column, is_code) == Some(true)
        };
        let found = self.free_columns().find(is_number);
        if let Some(column) = found.filter(|_| self.is_open(Role::ClaimNumber)) {
            self.assign(Role::ClaimNumber, vec![column]);
        }
    }

    /// Rows of one claim that differ in a year, or in a quarter's last day, are its valuations and not its parts.
    pub(super) fn take_time_as_valuation(&mut self) {
        let Some(number) = self.roles.get(&Role::ClaimNumber).map(|found| found.columns[0]) else { return };
        let body = &self.layout.body;
        let varies = |column: usize| {
            body.iter().enumerate().any(|(at, row)| {
                body[..at].iter().any(|earlier| {
                    !row.cell(number).is_empty()
                        && earlier.cell(number) == row.cell(number)
                        && earlier.cell(column) != row.cell(column)
                })
            })
        };
        let is_valuation = |column: &usize| self.layout.sample(*column).all(dates::is_closing) && varies(*column);
        let are_movements = self.layout.headings.iter().any(|heading| mentions(heading, Sense::Movement));
        let found = self.free_columns().find(is_valuation);
        self.take(Role::Valuation, found.filter(|_| !are_movements));
    }

    /// For a small table whose headers say nothing, the one reading that its content allows.
    pub(super) fn guess_from_content(&mut self) {
        let nameless = self.layout.header.is_empty();
        let free = (0..self.layout.headings.len()).filter(|column| self.is_free(*column));
        let is_time = |column: &usize| {
            self.layout.mostly(*column, |cell| dates::is_date(cell) || dates::year_alone(cell).is_some()) == Some(true)
                && self.numbers(*column).iter().all(|year| (1950.0..2100.0).contains(year) || *year > 9999.0)
        };
        let (times, others): (Vec<usize>, Vec<usize>) = free.partition(is_time);
        let numbers: Vec<usize> = others.into_iter().filter(|column| self.holds_numbers(*column)).collect();
        let mostly_below = |a: usize, b: usize| {
            let (a, b) = (self.numbers(a), self.numbers(b));
            a.len() > 2 && 10 * a.iter().zip(&b).filter(|(a, b)| a <= b).count() >= 9 * a.len() && !a.is_sorted()
        };
        let alone = self.layout.headings.len() == 1;
        let mut guesses = match (self.kind, &numbers[..]) {
            (TableKind::Claims, &[only]) if alone && self.numbers(only).iter().all(|rate| *rate <= 1.0) => {
                vec![(Role::Rate, only)]
            }
            (TableKind::Curve, &[x, y]) => vec![(Role::Retention, x), (Role::RetainedShare, y)],
            (TableKind::Curve, &[only]) => {
                vec![(if self.is_open(Role::Retention) { Role::Retention } else { Role::RetainedShare }, only)]
            }
            (TableKind::Index | TableKind::PremiumIndex, &[only]) => vec![(Role::Index, only)],
            (TableKind::Premiums, &[only]) if nameless => vec![(Role::Premium, only)],
            (TableKind::Claims, &[only]) if nameless => vec![(Role::Loss, only)],
            (TableKind::Claims, &[a, b]) if nameless && mostly_below(a, b) => {
                vec![(Role::Loss, a), (Role::SumInsured, b)]
            }
            (TableKind::Claims, &[a, b]) if nameless && mostly_below(b, a) => {
                vec![(Role::Loss, b), (Role::SumInsured, a)]
            }
            _ => Vec::new(),
        };
        if self.options.heeds.doubts && matches!(self.kind, TableKind::Index | TableKind::PremiumIndex) {
            let has_years =
                |column: &usize| self.layout.mostly(*column, |cell| dates::year_in(cell).is_some()) == Some(true);
            guesses.extend(self.free_columns().find(has_years).map(|column| (Role::Year, column)));
        }
        if let (&[time], true) = (&times[..], nameless) {
            let dated = self.kind == TableKind::Claims && self.layout.mostly(time, dates::is_date) == Some(true);
            guesses.push((if dated { Role::Date } else { Role::Year }, time));
        }
        for (role, column) in guesses {
            self.take(role, self.kind.roles().contains(&role).then_some(column));
        }
    }

    pub(super) fn take(&mut self, role: Role, column: Option<usize>) {
        if let Some(column) = column.filter(|_| self.is_open(role)) {
            self.notes.push(format!(
                "In {}, \"{}\" is read as {}, going by its content.",
                self.file,
                self.header(&[column]),
                role.key()
            ));
            self.assign(role, vec![column]);
        }
    }

    /// The one free column that passes a test.
    fn only(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        let mut passing = self.free_columns().filter(|column| test(*column));
        passing.next().filter(|_| passing.next().is_none())
    }

    pub(super) fn take_currency_codes(&mut self) {
        let is_code = |cell: &str| currency_named(&cell.to_lowercase()).is_some();
        let column = self.only(|column| {
            self.layout.mostly(column, is_code) == Some(true) && self.layout.sample(column).all(is_code)
        });
        let has_its_own = self
            .roles
            .values()
            .flat_map(|found| &found.columns)
            .all(|column| self.layout.headings[*column].unit.currency.is_none());
        self.take(Role::Currency, column.filter(|_| has_its_own));
    }

    /// A table with claim numbers is a listing, so its only dates and its only amounts are those of the losses.
    pub(super) fn take_what_is_left(&mut self) {
        if !self.roles.contains_key(&Role::ClaimNumber) {
            return;
        }
        let is_open_to = |role: Role, column: usize| !self.layout.headings[column].vetoes(role);
        let dates = self
            .only(|column| is_open_to(Role::Date, column) && self.layout.mostly(column, dates::is_date) == Some(true));
        let amounts = self.only(|column| {
            is_open_to(Role::Loss, column)
                && self.holds_numbers(column)
                && self.layout.mostly(column, |cell| dates::year_alone(cell).is_some()) == Some(false)
        });
        self.take(Role::Date, dates.filter(|_| !self.roles.contains_key(&Role::Year)));
        let loss = amounts.filter(|_| self.is_open(Role::Loss) && !self.roles.contains_key(&Role::Rate));
        self.is_by_shape |= self.options.may_guess && loss.is_some();
        self.take(Role::Loss, loss);
    }

    /// Beside premiums: the first column of years in a narrow table, and one of words such as "estimated".
    pub(super) fn take_years_and_status(&mut self) {
        let is_year = |cell: &str| dates::year(cell).is_some_and(|year| cell.contains(&year.to_string()));
        let is_no_value =
            |column: usize| [Role::SumInsured, Role::Upper, Role::Risks].iter().all(|role| !self.names(*role, column));
        let years = self
            .free_columns()
            .find(|column| is_no_value(*column) && self.layout.mostly(*column, is_year) == Some(true));
        let is_yearly = self.roles.contains_key(&Role::Premium) && self.layout.headings.len() <= 4;
        self.take(Role::Year, years.filter(|_| is_yearly));
        let status = self.only(|column| {
            self.layout.mostly(column, |cell| cell.len() < 30 && Firmness::of(cell) != Firmness::Unmarked) == Some(true)
        });
        self.take(Role::Status, status);
    }
}
