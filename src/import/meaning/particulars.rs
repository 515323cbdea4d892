//! The roles that give the particulars of an account: who suffered a claim and why, a schedule's policies and
//! facultative cover, and the losses of past years.

use super::mapping::Mapping;
use crate::choice::Choice;
use crate::import::tables::heading::mentions;
use crate::import::tables::synonyms::Strength;
use crate::records::{Role, Shape, TableKind};
use crate::vocabulary::Sense;

impl Mapping<'_> {
    pub(super) fn reads_particulars(&self) -> bool {
        self.options.heeds.particulars && !self.options.is_of_market
    }

    /// These headers hold words such as "limit" and "premium", so they are settled before any other role can take them.
    pub(super) fn take_schedule_terms(&mut self) {
        for role in [Role::FacAttachment, Role::FacLimit, Role::FacShare, Role::Policy] {
            self.take_best(role);
        }
        let has_own_name = |column: usize| self.layout.headings[column].name == Role::PolicyPremium.key();
        if self.roles.contains_key(&Role::Policy) || self.free_columns().any(has_own_name) {
            self.take_best(Role::PolicyPremium);
        }
    }

    pub(super) fn take_particulars(&mut self) {
        if self.kind == TableKind::Profile {
            return self.take_pml_beside_values();
        }
        for role in self.kind.particulars() {
            self.take_best(*role);
        }
    }

    fn take_pml_beside_values(&mut self) {
        let sizes = [Role::SumInsured, Role::TotalSumInsured].into_iter().filter_map(|role| self.roles.get(&role));
        let is_pml = |column: &usize| mentions(&self.layout.headings[*column], Sense::Pml);
        if !sizes.flat_map(|found| &found.columns).any(is_pml) {
            self.take_eml();
        }
    }

    /// Gives a role the column whose header names it best. Paid and outstanding amounts may be the loss's own parts.
    fn take_best(&mut self, role: Role) {
        let is_part_of_loss = |column: usize| {
            matches!(role, Role::Paid | Role::Outstanding)
                && self.roles.get(&Role::Loss).is_some_and(|loss| loss.columns.contains(&column))
        };
        let columns = (0..self.layout.headings.len()).filter(|column| {
            (self.is_free(*column) || is_part_of_loss(*column))
                && self.names(role, *column)
                && self.suits(role, *column)
        });
        let best = columns.rev().max_by_key(|column| (self.is_like_the_loss(*column), self.naming(role, *column)));
        if let Some(column) = best.filter(|_| self.is_open(role)) {
            self.assign(role, vec![column]);
        }
    }

    /// Whether a column is net or gross as the loss is.
    fn is_like_the_loss(&self, column: usize) -> bool {
        let is_net = |column: usize| mentions(&self.layout.headings[column], Sense::Net);
        self.roles.get(&Role::Loss).is_none_or(|loss| is_net(loss.columns[0]) == is_net(column))
    }

    fn suits(&self, role: Role, column: usize) -> bool {
        let heading = &self.layout.headings[column];
        let is_of_others = match role {
            _ if self.kind == TableKind::Premiums => {
                let is_a_part =
                    role != Role::Cat && mentions(heading, Sense::PartOfLosses) && !mentions(heading, Sense::Excluding);
                is_a_part || mentions(heading, Sense::OfTreaty)
            }
            Role::Share => {
                mentions(heading, Sense::OfReinsurer) || self.numbers(column).iter().any(|share| *share > 100.0)
            }
            _ => false,
        };
        let is_empty = self.layout.sample(column).next().is_none();
        let fits = match role.shape() {
            Shape::Label => true,
            _ => {
                (is_empty || self.holds_numbers(column) || self.strength(role, column) >= Some(Strength::OwnName))
                    && !self.is_percentage(role, column)
            }
        };
        fits && !is_of_others && !heading.is_hidden
    }
}
