//! Every pairing of a role and a column that header and content allow.

use super::mapping::Mapping;
use crate::import::cells::value::is_value;
use crate::import::cells::{bands, dates};
use crate::import::tables::heading::mentions;
use crate::import::tables::synonyms::{Match, Strength};
use crate::records::{Role, Shape, TableKind};
use crate::vocabulary::Sense;

pub(super) struct Candidate {
    pub role: Role,
    pub column: usize,
    by: Match,
}

impl Mapping<'_> {
    /// The surest comes first.
    pub(super) fn candidates(&self) -> Vec<Candidate> {
        let mut found = Vec::new();
        for column in 0..self.layout.headings.len() {
            if self.holds_bands(column) {
                let by =
                    self.naming(Role::Band, column).unwrap_or(Strength::ByContent.into()).with(Strength::ByContent);
                found.push(self.unless_hidden(Candidate { role: Role::Band, column, by }));
            } else {
                found.extend(self.kind.roles().iter().filter_map(|role| self.candidate(*role, column)));
            }
        }
        found.sort_by_key(|candidate| std::cmp::Reverse(candidate.by));
        found
    }

    /// A postal code such as 02861-4151 is no band, and nor is a year such as 2018-19.
    fn holds_bands(&self, column: usize) -> bool {
        self.kind == TableKind::Profile
            && (!mentions(&self.layout.headings[column], Sense::Code) || self.names(Role::Band, column))
            && self.layout.mostly(column, |cell| {
                bands::is_range(cell) && dates::year_alone(cell).is_none_or(|year| !cell.starts_with(&year.to_string()))
            }) == Some(true)
    }

    fn unless_hidden(&self, candidate: Candidate) -> Candidate {
        let is_hidden = self.layout.headings[candidate.column].is_hidden;
        Candidate { by: if is_hidden { Strength::LastResort.into() } else { candidate.by }, ..candidate }
    }

    /// A header that leaves no doubt holds even over cells that do not suit it, so that the error names them.
    fn candidate(&self, role: Role, column: usize) -> Option<Candidate> {
        let as_expenses =
            (role == Role::ClaimsExpenses && self.is_expenses(column)).then_some(Strength::LastResort.into());
        let by = self.naming(role, column).or(as_expenses).filter(|_| self.may_play(role, column))?;
        let is_needed = self.kind.needs().iter().any(|need| need[0] == role);
        let by = match by.strength {
            _ if self.has_cells_for(role, column) => by,
            Strength::OwnName => by,
            Strength::Synonym if is_needed && self.layout.mostly(column, is_value) == Some(false) => {
                by.with(Strength::LastResort)
            }
            Strength::Synonym if is_needed => by,
            _ => return None,
        };
        Some(self.unless_hidden(Candidate { role, column, by }))
    }

    /// Some roles are told only by how a column stands to the others.
    fn may_play(&self, role: Role, column: usize) -> bool {
        let heeds_details = self.options.heeds.details;
        let is_allowed = match role {
            Role::Band | Role::Measure | Role::TreatyYear | Role::OriginalLoss | Role::EstimatedPremium => false,
            Role::ClaimNumber | Role::Location | Role::Valuation | Role::RateChange => heeds_details,
            Role::ClaimsExpenses => heeds_details && !self.is_more_than_expenses(column),
            Role::Loss if self.kind == TableKind::Claims => !(heeds_details && self.is_expenses(column)),
            Role::Status if self.kind == TableKind::Premiums => heeds_details,
            _ => self.kind != TableKind::Correlation || column == 0,
        };
        is_allowed
            && !self.kind.particulars().contains(&role)
            && !self.is_percentage(role, column)
            && !self.is_belied(role, column)
    }

    fn has_cells_for(&self, role: Role, column: usize) -> bool {
        let heeds_wording = self.options.heeds.wording;
        let mostly = |test: fn(&str) -> bool| self.layout.mostly(column, test) == Some(true);
        match (role, role.shape()) {
            (Role::Valuation, _) => mostly(|cell| dates::valuation(cell).is_some()),
            (_, Shape::Year) if heeds_wording => mostly(|cell| dates::year(cell).is_some()),
            (Role::Deductible, _) if heeds_wording && self.layout.sample(column).any(|cell| cell.contains('%')) => true,
            (Role::PolicyLimit, _) if heeds_wording && self.holds_split_limits(column) => true,
            (_, Shape::Label) => self.layout.sample(column).next().is_some(),
            (_, Shape::Amount | Shape::Fraction | Shape::Number) => self.holds_numbers(column),
            (_, Shape::Year | Shape::Date | Shape::Range) => mostly(is_value),
        }
    }
}
