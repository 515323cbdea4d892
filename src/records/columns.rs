//! A table that has been read: one column a role.

use super::{Role, TableKind};
use crate::choice::Choice;
use crate::error::{Result, unusable};
use crate::notation::parse;
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Texts that repeat, each stored once.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    pub names: Vec<String>,
    /// Each row's position in `names`.
    pub codes: Vec<Option<u32>>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Values {
    /// NaN marks an empty cell; [`Records::number`] turns it into `None`.
    Numbers(Vec<f64>),
    Dates(Vec<Option<Date>>),
    Labels(Labels),
}

/// Drops the items whose flag is off.
fn keep<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next().is_some_and(|kept| *kept));
}

/// What a table means by a year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum YearBasis {
    Calendar,
    /// The year in which the policy or the treaty began.
    Underwriting,
    /// Such as 2019/20, from a day that is not stated.
    Split,
    From {
        month: i8,
        day: i8,
    },
}

impl Values {
    /// A column of the same type, and without a value in any row.
    fn blank(&self, rows: usize) -> Self {
        match self {
            Self::Numbers(_) => Self::Numbers(vec![f64::NAN; rows]),
            Self::Dates(_) => Self::Dates(vec![None; rows]),
            Self::Labels(_) => Self::Labels(Labels { names: Vec::new(), codes: vec![None; rows] }),
        }
    }

    /// Both columns are of one role, and so of one type.
    fn append(&mut self, more: Self) {
        match (self, more) {
            (Self::Numbers(own), Self::Numbers(more)) => own.extend(more),
            (Self::Dates(own), Self::Dates(more)) => own.extend(more),
            (Self::Labels(own), Self::Labels(more)) => own.append(more),
            _ => {}
        }
    }
}

impl Labels {
    /// A column that has one name in all rows.
    pub fn repeated(name: &str, rows: usize) -> Self {
        Self { names: vec![name.into()], codes: vec![Some(0); rows] }
    }

    /// The same column with a number in place of each name.
    pub fn numbered(&self) -> Self {
        Self { names: (1..=self.names.len()).map(|number| number.to_string()).collect(), codes: self.codes.clone() }
    }

    /// Whether some row has each name.
    pub fn in_use(&self) -> Vec<bool> {
        let mut used = vec![false; self.names.len()];
        self.codes.iter().flatten().for_each(|code| used[*code as usize] = true);
        used
    }

    fn append(&mut self, more: Self) {
        let mut known: foldhash::HashMap<String, u32> =
            self.names.iter().map(|name| name.to_lowercase()).zip(0..).collect();
        let mut code_of = |name: String| {
            *known.entry(name.to_lowercase()).or_insert_with(|| {
                self.names.push(name);
                self.names.len() as u32 - 1
            })
        };
        let codes: Vec<u32> = more.names.into_iter().map(&mut code_of).collect();
        self.codes.extend(more.codes.into_iter().map(|code| Some(codes[code? as usize])));
    }
}

/// A claim's loss as it stood at some time: a year with its fraction, or an age as the file counts it.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Valuation {
    pub time: f64,
    pub loss: f64,
}

#[derive(Debug, Clone)]
pub struct Records {
    pub kind: TableKind,
    /// The file's name, for messages.
    pub file: String,
    /// Each row's line in the file, from 1.
    pub lines: Vec<u32>,
    /// A hash of each whole row as it was written, to find duplicates.
    pub fingerprints: Vec<u64>,
    /// The header and the values of each role that is present, by role.
    columns: Vec<Option<(String, Values)>>,
    /// The columns without a role, where the kind keeps them.
    pub others: Vec<(String, Values)>,
    pub year_basis: YearBasis,
    /// The day up to which a listing runs, or on which a profile was in force, if its title says.
    pub as_at: Option<Date>,
    /// Each claim's valuations, the latest last. Empty where the file has none.
    pub histories: Vec<Vec<Valuation>>,
}

impl Records {
    pub fn new(kind: TableKind, file: String, lines: Vec<u32>, fingerprints: Vec<u64>) -> Self {
        Self {
            kind,
            file,
            lines,
            fingerprints,
            columns: vec![None; Role::ALL.len()],
            others: Vec::new(),
            year_basis: YearBasis::Calendar,
            as_at: None,
            histories: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.lines.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn set(&mut self, role: Role, header: String, values: Values) {
        self.columns[role as usize] = Some((header, values));
    }

    pub fn remove(&mut self, role: Role) {
        self.columns[role as usize] = None;
    }

    /// Adds the rows of another table of the account. A role that only one of them has is empty in the other's rows.
    pub fn append(&mut self, more: Self) {
        let own_rows = self.len();
        let more_rows = more.len();
        for (own, more) in self.columns.iter_mut().zip(more.columns) {
            match (own, more) {
                (own, Some((header, values))) => {
                    own.get_or_insert_with(|| (header, values.blank(own_rows))).1.append(values)
                }
                (Some((_, values)), None) => values.append(values.blank(more_rows)),
                (None, None) => {}
            }
        }
        if !(self.histories.is_empty() && more.histories.is_empty()) {
            self.histories.resize(own_rows, Vec::new());
            self.histories.extend(more.histories);
            self.histories.resize(own_rows + more_rows, Vec::new());
        }
        self.as_at = self.as_at.or(more.as_at);
        self.lines.extend(more.lines);
        self.fingerprints.extend(more.fingerprints);
    }

    #[inline]
    pub fn values(&self, role: Role) -> Option<&Values> {
        self.columns[role as usize].as_ref().map(|(_, values)| values)
    }

    /// Every column with its header: those without a role first.
    pub fn columns(&self) -> impl Iterator<Item = &(String, Values)> {
        self.others.iter().chain(self.columns.iter().flatten())
    }

    /// A column by its header, in any case.
    pub fn column(&self, header: &str) -> Option<&(String, Values)> {
        self.columns()
            .find(|(name, _)| name == header)
            .or_else(|| self.columns().find(|(name, _)| name.to_lowercase() == header.to_lowercase()))
    }

    /// The numbers of a column, or the first cell that is not one.
    pub fn numeric<'a>(&self, (header, values): &'a (String, Values)) -> Result<Cow<'a, [f64]>> {
        let labels = match values {
            Values::Numbers(numbers) => return Ok(numbers.into()),
            Values::Labels(labels) => labels,
            Values::Dates(_) => {
                return Err(unusable!("{}, column \"{header}\": it holds dates, not numbers.", self.file));
            }
        };
        let number = |(code, line): (&Option<u32>, &u32)| {
            let Some(name) = code.map(|code| &labels.names[code as usize]) else { return Ok(f64::NAN) };
            parse(name)
                .map_err(|_| unusable!("{}, line {line}, column \"{header}\": \"{name}\" is not a number.", self.file))
        };
        labels.codes.iter().zip(&self.lines).map(number).collect()
    }

    #[inline]
    pub fn has(&self, role: Role) -> bool {
        self.values(role).is_some()
    }

    /// The roles present.
    pub fn roles(&self) -> impl Iterator<Item = Role> {
        Role::ALL.iter().copied().filter(|role| self.has(*role))
    }

    pub fn header(&self, role: Role) -> &str {
        self.columns[role as usize].as_ref().map_or(role.key(), |(header, _)| header)
    }

    /// Whether a role's column bears the role's own name, as in a file written for Firstloss. A missing one does.
    pub fn has_own_name(&self, role: Role) -> bool {
        self.header(role) == role.key()
    }

    pub fn numbers_mut(&mut self, role: Role) -> &mut [f64] {
        match &mut self.columns[role as usize] {
            Some((_, Values::Numbers(numbers))) => numbers,
            _ => &mut [],
        }
    }

    #[inline]
    pub fn number(&self, role: Role, row: usize) -> Option<f64> {
        match self.values(role)? {
            Values::Numbers(numbers) => Some(numbers[row]).filter(|number| !number.is_nan()),
            _ => None,
        }
    }

    /// A role's numbers, with NaN for an empty cell. It is empty if the role has none.
    pub fn cells(&self, role: Role) -> &[f64] {
        match self.values(role) {
            Some(Values::Numbers(numbers)) => numbers,
            _ => &[],
        }
    }

    /// A role's numbers, without the empty cells.
    pub fn numbers(&self, role: Role) -> impl Iterator<Item = f64> {
        self.cells(role).iter().copied().filter(|number| !number.is_nan())
    }

    #[inline]
    pub fn date(&self, row: usize) -> Option<Date> {
        match self.values(Role::Date)? {
            Values::Dates(dates) => dates[row],
            _ => None,
        }
    }

    #[inline]
    pub fn labels(&self, role: Role) -> Option<&Labels> {
        match self.values(role)? {
            Values::Labels(labels) => Some(labels),
            _ => None,
        }
    }

    #[inline]
    pub fn code(&self, role: Role, row: usize) -> Option<u32> {
        self.labels(role)?.codes[row]
    }

    pub fn label(&self, role: Role, row: usize) -> Option<&str> {
        Some(&self.labels(role)?.names[self.code(role, row)? as usize])
    }

    /// The labels that some row has, in order of first appearance.
    pub fn labels_in_use(&self, role: Role) -> Vec<&str> {
        let Some(labels) = self.labels(role) else { return Vec::new() };
        labels.names.iter().zip(labels.in_use()).filter(|(_, used)| *used).map(|(name, _)| name.as_str()).collect()
    }

    /// Whether the row has something for the role.
    #[inline]
    pub fn filled(&self, role: Role, row: usize) -> bool {
        self.number(role, row).is_some()
            || self.code(role, row).is_some()
            || (role == Role::Date && self.date(row).is_some())
    }

    /// Where a cell is, to open a message.
    pub fn cell_address(&self, row: usize, role: Role) -> String {
        format!("{}, line {}, column \"{}\"", self.file, self.lines[row], self.header(role))
    }

    /// Carries values down a column in which each is written once, as merged cells leave it. Gives whether it is one.
    pub fn fill_down(&mut self, role: Role) -> bool {
        fn fill<T: Copy + PartialEq>(cells: &mut [T], blank: impl Fn(&T) -> bool) -> bool {
            let written: Vec<T> = cells.iter().copied().filter(|cell| !blank(cell)).take(501).collect();
            let once_each = || written.iter().enumerate().all(|(position, value)| !written[..position].contains(value));
            let grouped = (2..=500).contains(&written.len())
                && !blank(&cells[0])
                && 3 * written.len() <= 2 * cells.len()
                && once_each();
            for row in (1..cells.len()).take_while(|_| grouped) {
                if blank(&cells[row]) {
                    cells[row] = cells[row - 1];
                }
            }
            grouped
        }
        match &mut self.columns[role as usize] {
            Some((_, Values::Numbers(numbers))) => fill(numbers, |number| number.is_nan()),
            Some((_, Values::Labels(labels))) => fill(&mut labels.codes, Option::is_none),
            _ => false,
        }
    }

    /// Whether another reading of a file has the same rows, amounts, years and currencies.
    pub fn prices_like(&self, other: &Self) -> bool {
        let same = |role: &Role| (0..self.len()).all(|row| self.number(*role, row) == other.number(*role, row));
        let events = |records: &Self| records.labels_in_use(Role::Event).len();
        self.lines == other.lines
            && events(self) == events(other)
            && self.kind.roles().iter().filter(|role| ![Role::Paid, Role::Outstanding].contains(role)).all(same)
            && self.labels_in_use(Role::Currency) == other.labels_in_use(Role::Currency)
            && (self.kind != TableKind::Premiums
                || matches!(other.year_basis, YearBasis::Calendar | YearBasis::Underwriting))
    }

    /// Keeps the rows whose flag is on.
    pub fn retain(&mut self, flags: &[bool]) {
        keep(&mut self.lines, flags);
        keep(&mut self.histories, flags);
        keep(&mut self.fingerprints, flags);
        for (_, values) in self.columns.iter_mut().flatten().chain(&mut self.others) {
            match values {
                Values::Numbers(numbers) => keep(numbers, flags),
                Values::Dates(dates) => keep(dates, flags),
                Values::Labels(labels) => keep(&mut labels.codes, flags),
            }
        }
    }
}
