//! Gives the columns their roles: by the user's word, by their headers, or by what they hold.

use super::candidates::Candidate;
use super::formula::Term;
use crate::choice::Choice;
use crate::error::{Error, Result, Topic};
use crate::import::ReadOptions;
use crate::import::cells::amounts::is_error;
use crate::import::tables::heading::mentions;
use crate::import::tables::layout::Layout;
use crate::import::tables::synonyms::{Match, Strength};
use crate::notation::listed;
use crate::notation::numeral::Numeral;
use crate::note::{Note, Notes};
use crate::records::{Role, Shape, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeMap;

/// The four values of a location in the Open Exposure Data standard.
const OED_VALUES: [&str; 4] = ["buildingtiv", "othertiv", "contentstiv", "bitiv"];

/// Where questions can be put, the rivals of these roles raise a doubt in place of a note.
const WEIGHED: [Role; 4] = [Role::Loss, Role::Premium, Role::TotalSumInsured, Role::Date];

/// The columns that play a role; several are added up.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Assignment {
    pub columns: Vec<usize>,
    /// Unused columns whose headers would also do.
    pub rivals: Vec<usize>,
}

pub struct Mapping<'a> {
    pub(super) file: &'a str,
    pub(super) kind: TableKind,
    pub(super) layout: &'a Layout,
    pub(super) options: &'a ReadOptions,
    pub roles: BTreeMap<Role, Assignment>,
    pub notes: Notes,
    /// Whether the expenses are to be taken out of the loss.
    pub is_loss_with_expenses: bool,
    /// What other columns do to the amounts of a role.
    pub terms: Vec<Term>,
    /// Whether a needed column was found by what it holds, as no header names it.
    pub is_by_shape: bool,
    /// A column that the user named and the file lacks.
    unknown: Option<String>,
}

impl<'a> Mapping<'a> {
    pub fn of(file: &'a str, kind: TableKind, layout: &'a Layout, options: &'a ReadOptions) -> Self {
        let mut mapping = Self {
            file,
            kind,
            layout,
            options,
            roles: BTreeMap::new(),
            notes: Notes::new(),
            is_loss_with_expenses: false,
            terms: Vec::new(),
            is_by_shape: false,
            unknown: None,
        };
        mapping.take_the_users_word();
        mapping.take_the_layouts_word();
        let candidates = mapping.candidates();
        mapping.take_oed_values();
        if kind == TableKind::Profile && options.is_of_market {
            mapping.take_eml();
        }
        if kind == TableKind::Profile && mapping.reads_particulars() {
            mapping.take_schedule_terms();
        }
        for &Candidate { role, column, .. } in &candidates {
            if mapping.is_open(role) && mapping.is_free(column) {
                mapping.assign(role, vec![column]);
            }
        }
        if options.may_guess && kind == TableKind::Claims {
            mapping.take_codes_of_claims();
        }
        if options.heeds.details && TableKind::ACCOUNT[..3].contains(&kind) {
            mapping.take_currency_codes();
        }
        if options.may_guess && kind == TableKind::Profile {
            mapping.take_bands_by_shape();
        }
        // With a column for each line and amount, the headers name the lines.
        if kind == TableKind::Scenarios && !mapping.roles.contains_key(&Role::Line) {
            mapping.roles.retain(|role, _| *role == Role::Scenario);
            return mapping;
        }
        mapping.settle_by_kind();
        if mapping.missing().is_some() {
            mapping.guess_from_content();
        }
        if options.may_guess {
            mapping.take_the_rest_by_shape();
        }
        if mapping.reads_particulars() {
            mapping.take_particulars();
        }
        mapping.name_rivals(&candidates);
        if options.heeds.details {
            mapping.name_unused(&candidates);
        }
        mapping
    }

    /// Settles the roles that depend on the kind of table, once the headers have given theirs.
    fn settle_by_kind(&mut self) {
        match self.kind {
            TableKind::Claims => {
                self.settle_expenses();
                self.settle_claims();
                if self.options.heeds.details {
                    self.settle_listing();
                    self.settle_loss_with_expenses();
                }
            }
            TableKind::Profile => {
                if self.options.heeds.details {
                    self.add_up_sections(Role::SumInsured);
                    self.settle_limits();
                }
                self.settle_profile();
            }
            TableKind::Premiums if self.options.heeds.details => self.settle_premiums(),
            TableKind::Correlation
                if self.is_open(Role::Line)
                    && (!self.holds_numbers(0)
                        || self.layout.headings[0].words().is_empty()
                        || self.layout.headings.len() == self.layout.body.len() + 1) =>
            {
                self.assign(Role::Line, vec![0])
            }
            _ => {}
        }
    }

    /// The first need of the kind that no column meets.
    pub(super) fn missing(&self) -> Option<&'static [Role]> {
        let is_met = |need: &[Role]| {
            need.iter().any(|role| self.roles.contains_key(role))
                || (need.contains(&Role::SumInsured) && self.is_limits_profile())
        };
        self.kind.needs().iter().copied().find(|need| !is_met(need))
    }

    /// Whether a profile has policy limits, and no unknown column of amounts as large, which could be sums insured.
    fn is_limits_profile(&self) -> bool {
        let Some(limits) = self.roles.get(&Role::PolicyLimit) else { return false };
        let least = |column: usize| self.numbers(column).into_iter().fold(f64::INFINITY, f64::min);
        let could_be_values = |column: usize| {
            self.is_free(column)
                && self.holds_numbers(column)
                && least(column) >= least(limits.columns[0])
                && !mentions(&self.layout.headings[column], Sense::PolicyTerm)
                && !mentions(&self.layout.headings[column], Sense::NoValue)
        };
        self.options.columns.get(&Role::SumInsured).is_some_and(Vec::is_empty)
            || !(0..self.layout.headings.len()).any(could_be_values)
    }

    /// Whether it is a list of values with no other amount, whose premium must come from elsewhere.
    pub fn is_schedule(&self) -> bool {
        let has_unused_numbers = (0..self.layout.headings.len()).any(|column| {
            self.is_free(column)
                && self.holds_numbers(column)
                && ![Sense::Code, Sense::Section].iter().any(|sense| mentions(&self.layout.headings[column], *sense))
        });
        self.kind == TableKind::Profile
            && self.options.heeds.details
            && self.unknown.is_none()
            && self.roles.contains_key(&Role::SumInsured)
            && self.missing().is_some()
            && !has_unused_numbers
    }

    /// Refuses a mapping that lacks a needed column.
    pub fn check(&self) -> Result<()> {
        let lack = match (&self.unknown, self.missing()) {
            (Some(name), _) => format!("has no column \"{name}\""),
            (None, Some(need))
                if self.kind == TableKind::Profile
                    && need.contains(&Role::SumInsured)
                    && !self.roles.contains_key(&Role::PolicyLimit) =>
            {
                format!("has no column recognised as {}, or as policy_limit for liability", need[0].key())
            }
            (None, Some(need)) => format!("has no column recognised as {}", need[0].key()),
            (None, None) => return Ok(()),
        };
        let headers = listed(self.layout.headings.iter().map(|heading| format!("\"{}\"", heading.name)));
        Err(Error::Question(Topic::Columns, format!("{} {lack}. Its columns are {headers}.", self.file)))
    }

    pub fn header(&self, columns: &[usize]) -> String {
        columns.iter().map(|column| self.layout.headings[*column].name.as_str()).collect::<Vec<_>>().join(" + ")
    }

    pub(super) fn assign(&mut self, role: Role, columns: Vec<usize>) {
        self.roles.insert(role, Assignment { columns, rivals: Vec::new() });
    }

    pub(super) fn is_open(&self, role: Role) -> bool {
        !self.roles.contains_key(&role) && !self.options.columns.contains_key(&role)
    }

    pub(super) fn is_free(&self, column: usize) -> bool {
        self.roles.values().all(|assignment| !assignment.columns.contains(&column))
    }

    /// The column of a role that the user did not choose.
    pub(super) fn guessed(&self, role: Role) -> Option<usize> {
        self.roles.get(&role).filter(|_| !self.options.columns.contains_key(&role)).map(|found| found.columns[0])
    }

    /// How surely a column's header names a role, if it does.
    pub(super) fn naming(&self, role: Role, column: usize) -> Option<Match> {
        self.layout.headings[column].naming(role, self.kind)
    }

    /// Whether a column's header is the key of the role that it has, as in a file that was written for Firstloss.
    pub(super) fn is_own_name(&self, column: usize) -> bool {
        self.roles
            .iter()
            .any(|(role, found)| found.columns.contains(&column) && self.layout.headings[column].name == role.key())
    }

    pub(super) fn names(&self, role: Role, column: usize) -> bool {
        self.naming(role, column).is_some()
    }

    pub(super) fn strength(&self, role: Role, column: usize) -> Option<Strength> {
        self.naming(role, column).map(|found| found.strength)
    }

    pub(super) fn holds_numbers(&self, column: usize) -> bool {
        self.layout.mostly(column, |cell| Numeral::read(cell).is_some()) == Some(true)
    }

    /// A part of a sum counts even if all its cells are errors, so that they stop the reading and do not drop out of it.
    pub(super) fn holds_addends(&self, column: usize) -> bool {
        self.holds_numbers(column)
            || (self.options.heeds.doubts && self.layout.body.iter().any(|row| is_error(row.cell(column))))
    }

    pub(super) fn numbers(&self, column: usize) -> Vec<f64> {
        self.layout.sample(column).filter_map(Numeral::read).map(|numeral| numeral.value()).collect()
    }

    fn find(&self, name: &str) -> Option<usize> {
        let headings = &self.layout.headings;
        let by_place = || name.parse::<usize>().ok()?.checked_sub(1).filter(|place| *place < headings.len());
        let exact = headings.iter().position(|heading| heading.name == name);
        exact.or_else(|| headings.iter().position(|heading| heading.is_called(name))).or_else(by_place)
    }

    fn take_the_layouts_word(&mut self) {
        for (&column, &role) in &self.layout.roles {
            if self.kind.roles().contains(&role) && self.is_open(role) && self.is_free(column) {
                self.assign(role, vec![column]);
            }
        }
    }

    fn take_the_users_word(&mut self) {
        let roles = self.kind.roles();
        for (role, names) in self.options.columns.iter().filter(|(role, _)| roles.contains(role)) {
            let mut columns = Vec::new();
            for name in names {
                let whole = self.layout.headings.iter().any(|heading| heading.name == *name);
                for part in name.split(|c| c == '+' && !whole).map(str::trim) {
                    match self.find(part) {
                        Some(column) => columns.push(column),
                        None => self.unknown = Some(part.into()),
                    }
                }
            }
            if !columns.is_empty() {
                self.assign(*role, columns);
            }
        }
    }

    /// Whether a column such as "PML %" holds shares where the role needs amounts. "Loss at 100%" holds amounts.
    pub(super) fn is_percentage(&self, role: Role, column: usize) -> bool {
        let heading = &self.layout.headings[column];
        let may_be_share = role == Role::Deductible && self.options.heeds.wording;
        let says_so = if self.options.may_guess { heading.is_of_percentages() } else { heading.unit.percent };
        role.shape() == Shape::Amount && !may_be_share && says_so && !mentions(heading, Sense::Whole)
    }

    /// A PML is the sum insured only where the profile has no other.
    pub(super) fn take_eml(&mut self) {
        let headings = &self.layout.headings;
        let is_eml = |column: usize| mentions(&headings[column], Sense::Pml);
        let is_value = |column: usize| {
            !is_eml(column) && (self.names(Role::SumInsured, column) || self.names(Role::TotalSumInsured, column))
        };
        let is_edge =
            |column: usize| [Role::Lower, Role::Upper, Role::Band].into_iter().any(|role| self.names(role, column));
        let eml = (0..headings.len()).find(|column| {
            is_eml(*column) && !is_edge(*column) && self.is_free(*column) && self.holds_numbers(*column)
        });
        let Some(column) = eml.filter(|_| (0..headings.len()).any(is_value)) else { return };
        let is_share = headings[column].unit.percent
            || self.layout.sample(column).any(|cell| cell.ends_with('%'))
            || self.numbers(column).iter().all(|value| *value <= 1.0);
        let role = if is_share { Role::EmlShare } else { Role::Eml };
        if self.is_open(role) {
            self.assign(role, vec![column]);
        }
    }

    fn take_oed_values(&mut self) {
        let values: Vec<usize> = OED_VALUES.iter().filter_map(|name| self.find(name)).collect();
        let has_own = (0..self.layout.headings.len())
            .any(|column| self.strength(Role::SumInsured, column) >= Some(Strength::Synonym));
        if values.len() > 1
            && !has_own
            && self.is_open(Role::SumInsured)
            && self.kind.roles().contains(&Role::SumInsured)
        {
            self.assign(Role::SumInsured, values);
        }
    }

    /// Hidden columns, and those that look like a term but have no role. In a profile, any unknown percentage may be
    /// one, and so may any unknown figure of single risks.
    fn name_unused(&mut self, candidates: &[Candidate]) {
        for (column, heading) in self.layout.headings.iter().enumerate() {
            let name = &heading.name;
            let file = self.file;
            let is_rival = candidates.iter().any(|candidate| candidate.column == column);
            let is_unknown = self.kind == TableKind::Profile
                && (!self.roles.contains_key(&Role::Risks)
                    || self.layout.sample(column).any(|cell| cell.ends_with('%')))
                && ![Sense::Code, Sense::Section, Sense::Derived].iter().any(|sense| mentions(heading, *sense));
            let is_term = (self.kind == TableKind::Profile
                || (self.kind == TableKind::Claims && !self.options.may_guess))
                && (mentions(heading, Sense::PolicyTerm) || is_unknown)
                && self.holds_numbers(column);
            self.notes.extend(match (heading.is_hidden, self.is_free(column)) {
                (true, true) => Some(Note::done(format!("In {file}, \"{name}\" is hidden, and is not used."))),
                (true, false) => Some(Note::check(format!(
                    "In {file}, \"{name}\" is hidden, but is used, as no visible column would do."
                ))),
                (false, true) if is_term && !is_rival => {
                    Some(Note::check(format!("In {file}, \"{name}\" may be a term of the policies, and is not used.")))
                }
                _ => None,
            });
        }
    }

    fn name_rivals(&mut self, candidates: &[Candidate]) {
        for column in 0..self.layout.headings.len() {
            let unused = |role: &&Role| {
                self.is_free(column)
                    && !self.kind.particulars().contains(role)
                    && self.is_percentage(**role, column)
                    && self.names(**role, column)
            };
            if self.kind.roles().iter().any(|role| unused(&role)) {
                self.notes.push(format!(
                    "In {}, \"{}\" holds percentages, not amounts, and is not used.",
                    self.file,
                    self.header(&[column])
                ));
            }
        }
        for (role, Assignment { columns, .. }) in self.roles.clone() {
            let rivals: Vec<usize> = candidates
                .iter()
                .filter(|found| found.role == role && self.is_free(found.column))
                .map(|found| found.column)
                .collect();
            let is_weighed = self.options.may_guess && WEIGHED.contains(&role);
            if !rivals.is_empty() && self.guessed(role).is_some() && !is_weighed {
                let others = listed(rivals.iter().map(|column| format!("\"{}\"", self.header(&[*column]))));
                let chosen = self.header(&columns);
                self.notes.push(format!(
                    "In {}, {} is read from \"{chosen}\"; {others} could also be meant.",
                    self.file,
                    role.key()
                ));
            }
            self.roles.insert(role, Assignment { columns, rivals });
        }
    }
}
