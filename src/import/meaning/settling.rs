//! Settles the roles that depend on how a column stands to the others.

use super::mapping::Mapping;
use crate::choice::Choice;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::{bands, dates};
use crate::import::tables::heading::{mentions, says};
use crate::import::tables::measure::Measure;
use crate::import::tables::synonyms::Strength;
use crate::notation::numeral::Numeral;
use crate::note::Note;
use crate::records::{Role, Shape};
use crate::vocabulary::Sense;

impl Mapping<'_> {
    pub(super) fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.layout.headings.len())
            .filter(|column| self.is_free(*column) && !self.layout.headings[*column].is_hidden)
    }

    /// What tells the rows of one claim apart, its treaty year, and its amount in another currency.
    pub(super) fn settle_listing(&mut self) {
        let measure = self.free_columns().find(|column| Measure::fill(self.layout.sample(*column)));
        let holds_years = |column: usize| self.layout.mostly(column, |cell| dates::year(cell).is_some()) == Some(true);
        let treaty_year = self.free_columns().find(|column| {
            mentions(&self.layout.headings[*column], Sense::Underwriting)
                && (self.names(Role::Year, *column) || mentions(&self.layout.headings[*column], Sense::Period))
                && holds_years(*column)
        });
        for (role, column) in [(Role::Measure, measure), (Role::TreatyYear, treaty_year)] {
            if let Some(column) = column.filter(|_| self.is_open(role)) {
                self.assign(role, vec![column]);
            }
        }
        self.take_plain_amount();
        self.add_up_sections(Role::Loss);
        self.prefer_converted_loss();
        self.take_code_as_number();
        self.take_what_is_left();
        self.take_time_as_valuation();
    }

    /// Takes a loss in the treaty's currency over the same in its own, as that needs no exchange rate.
    fn prefer_converted_loss(&mut self) {
        let Some(chosen) = self.guessed(Role::Loss).filter(|_| self.roles[&Role::Loss].columns.len() == 1) else {
            return;
        };
        let heading = |column: usize| &self.layout.headings[column];
        let is_converted = |column: &usize| {
            !mentions(heading(*column), Sense::Original)
                && (heading(*column).unit.currency.is_some() || mentions(heading(*column), Sense::Converted))
        };
        // "Original currency" vetoes a header, so the words before it decide.
        let names_loss = |column: &usize| {
            self.holds_numbers(*column)
                && (self.names(Role::Loss, *column)
                    || (mentions(heading(*column), Sense::Amount) && !mentions(heading(*column), Sense::NoLoss))
                    || heading(*column).words().first() == heading(chosen).words().first())
        };
        let losses: Vec<usize> = [chosen].into_iter().chain(self.free_columns().filter(names_loss)).collect();
        let Some(converted) = losses.iter().copied().find(is_converted) else { return };
        let is_original = |column: &usize| {
            mentions(heading(*column), Sense::Original)
                || (self.roles.contains_key(&Role::Currency)
                    && !is_converted(column)
                    && heading(*column).words().first() == heading(converted).words().first()
                    && !mentions(heading(*column), Sense::Section)
                    && self.numbers(*column).iter().zip(self.numbers(converted)).any(|(own, other)| *own != other))
        };
        let Some(original) = losses.iter().copied().find(is_original) else { return };
        self.assign(Role::Loss, vec![converted]);
        self.assign(Role::OriginalLoss, vec![original]);
        if self.guessed(Role::Currency).is_some() {
            self.roles.remove(&Role::Currency);
        }
    }

    /// Damage and interruption, or buildings and contents, in columns of their own and with none for their sum.
    pub(super) fn add_up_sections(&mut self, role: Role) {
        let heading = |column: usize| &self.layout.headings[column];
        let is_part =
            |column: usize| mentions(heading(column), Sense::Paid) || mentions(heading(column), Sense::Outstanding);
        let is_section = |column: &usize| {
            let has_other_role = self.kind.roles().iter().any(|other| {
                *other != role
                    && other.shape() == Shape::Amount
                    && self.naming(*other, *column) > self.naming(role, *column)
            });
            let is_plain = |word: &String| says(word, Sense::Section) || says(word, Sense::BesideSection);
            let says_nothing_else =
                self.names(role, *column) || is_part(*column) || heading(*column).words().iter().all(is_plain);
            says_nothing_else
                && mentions(heading(*column), Sense::Section)
                && !mentions(heading(*column), Sense::NoSection)
                && !heading(*column).unit.percent
                && self.holds_addends(*column)
                && !has_other_role
        };
        let chosen = self.roles.get(&role).map(|found| found.columns.clone()).unwrap_or_default();
        let are_parts = chosen.iter().any(|column| is_part(*column));
        let further: Vec<usize> =
            self.free_columns().filter(is_section).filter(|column| is_part(*column) == are_parts).collect();
        let is_settled = self.options.columns.contains_key(&role)
            || !chosen.iter().all(is_section)
            || (chosen.is_empty() && self.roles.contains_key(&Role::TotalSumInsured));
        if !is_settled && !further.is_empty() && chosen.len() + further.len() > 1 {
            let columns = [chosen, further].concat();
            self.notes.push(format!("In {}, {} is the sum {}.", self.file, role.key(), self.header(&columns)));
            self.assign(role, columns);
        }
    }

    /// The firmest column is the premium, and the others stand in where it is empty.
    pub(super) fn settle_premiums(&mut self) {
        self.take_years_and_status();
        if self.options.columns.contains_key(&Role::Premium) {
            return;
        }
        let firmness = |column: &usize| Firmness::of(&self.layout.headings[*column].name);
        let is_premium = |column: &usize| {
            self.holds_numbers(*column)
                && firmness(column) != Firmness::Unmarked
                && (self.names(Role::Premium, *column)
                    || Firmness::strip(&self.layout.headings[*column].words().join(" ")).is_empty())
        };
        let mut columns: Vec<usize> = self
            .guessed(Role::Premium)
            .into_iter()
            .chain(self.free_columns().filter(|column| {
                is_premium(column) || (self.holds_numbers(*column) && self.names(Role::Premium, *column))
            }))
            .collect();
        if !columns.iter().any(is_premium) {
            return;
        }
        columns.sort_by_key(|column| std::cmp::Reverse(firmness(column)));
        let estimates: Vec<usize> =
            columns[1..].iter().copied().filter(|column| firmness(column) < Firmness::Unmarked).collect();
        self.assign(Role::Premium, vec![columns[0]]);
        if !estimates.is_empty() && self.is_open(Role::EstimatedPremium) {
            self.assign(Role::EstimatedPremium, estimates);
        }
    }

    pub(super) fn settle_claims(&mut self) {
        let part = |sense: Sense| {
            let mut columns = (0..self.layout.headings.len()).filter(|column| {
                self.is_free(*column)
                    && self.holds_addends(*column)
                    && (!self.options.heeds.details || !self.is_expenses(*column))
            });
            columns.find(|column| mentions(&self.layout.headings[*column], sense))
        };
        if self.is_open(Role::Loss) {
            let mut parts: Vec<usize> =
                [part(Sense::Paid), part(Sense::Outstanding)].into_iter().map_while(|column| column).collect();
            parts.dedup();
            if !parts.is_empty() {
                self.notes.push(Note::done(format!(
                    "{} has no column of incurred losses, so the loss is {}.",
                    self.file,
                    self.header(&parts)
                )));
                self.assign(Role::Loss, parts);
            }
        }
        // What can be derived is not read as well, unless its header is the role's own name.
        let has = |role: Role| self.roles.contains_key(&role);
        let derived = [(Role::Year, has(Role::Date)), (Role::Rate, has(Role::Loss) && has(Role::SumInsured))];
        for (role, _) in derived.into_iter().filter(|(_, derivable)| *derivable) {
            if self
                .guessed(role)
                .is_some_and(|column| role == Role::Rate || self.strength(role, column) < Some(Strength::OwnName))
            {
                let column = self.roles.remove(&role).unwrap_or_default().columns[0];
                if !self.options.heeds.wording && mentions(&self.layout.headings[column], Sense::Underwriting) {
                    self.notes.push(format!(
                        "In {}, each claim's year is that of its date. If the premiums are by underwriting year, \
                         choose \"{}\" as the year.",
                        self.file,
                        self.header(&[column])
                    ));
                }
            }
        }
    }

    /// "Sum insured" in a profile is a mean or a total. The band's edges tell which, and else the header does.
    pub(super) fn settle_profile(&mut self) {
        let named_band = (0..self.layout.headings.len()).find(|column| {
            self.is_free(*column)
                && self.strength(Role::Band, *column) >= Some(Strength::Synonym)
                && self.holds_numbers(*column)
        });
        if let Some(column) = named_band
            .filter(|column| self.is_open(Role::Upper) && self.numbers(*column).iter().all(|edge| *edge > 99.0))
        {
            self.assign(Role::Upper, vec![column]);
        }
        let [mean, total] = [Role::SumInsured, Role::TotalSumInsured];
        let (role, column) = match (self.guessed(mean), self.guessed(total)) {
            (Some(column), None) if self.is_open(total) => (mean, column),
            (None, Some(column)) if self.is_open(mean) => (total, column),
            // Without a count of risks, both are candidates for the value of one.
            (Some(_), Some(column))
                if !self.roles.contains_key(&Role::Risks)
                    && self.naming(mean, column) > self.naming(mean, self.roles[&mean].columns[0]) =>
            {
                (total, column)
            }
            _ => return,
        };
        let has_risks = self.roles.contains_key(&Role::Risks);
        let named_mean = mentions(&self.layout.headings[column], Sense::Mean);
        let by_header = has_risks && !named_mean && (role == total || self.names(total, column));
        let is_total = !named_mean && self.edges_show_total(column).unwrap_or(by_header);
        let columns = self.roles.remove(&role).unwrap_or_default().columns;
        if has_risks
            && !named_mean
            && (is_total != (role == total) || self.strength(role, column) < Some(Strength::OwnName))
        {
            let meaning = if is_total { "each band's total" } else { "the sum insured of one risk" };
            self.notes.push(Note::done(format!(
                "In {}, \"{}\" is read as {meaning}.",
                self.file,
                self.header(&columns)
            )));
        }
        self.assign(if is_total { total } else { mean }, columns);
    }

    /// Whether most of a column's amounts fit their bands better as totals than as one risk's; `None` without edges.
    fn edges_show_total(&self, column: usize) -> Option<bool> {
        let edges = self.roles.get(&Role::Upper).or(self.roles.get(&Role::Band))?.columns[0];
        let title = self.layout.title_unit().filter(|_| self.options.heeds.wording);
        let scale = |column: usize| 10f64.powi(self.layout.headings[column].unit.under(title).power);
        // A cell with a suffix of its own takes no unit from above.
        let amount = |cell: &str, column: usize| {
            Numeral::read(cell).map(|n| {
                n.value().max(n.with_comma.unwrap_or(0.0))
                    * if n.power > 0 && self.options.heeds.wording { 1.0 } else { scale(column) }
            })
        };
        let marks = |cell: &str| Numeral::read(cell).map(|n| n.value().max(n.with_comma.unwrap_or(0.0)));
        let verdicts: Vec<bool> = self
            .layout
            .body
            .iter()
            .filter_map(|row| {
                let upper =
                    amount(row.cell(edges), edges).or_else(|| amount(&bands::split(row.cell(edges))?[1], edges))?;
                let excess = (amount(row.cell(column), column).filter(|amount| *amount > 0.0)? / upper).ln();
                match self.roles.get(&Role::Risks).and_then(|risks| marks(row.cell(risks.columns[0]))) {
                    Some(risks) => {
                        (risks > 1.0).then(|| excess > 0.0 && (excess - risks.ln()).abs() < excess + 2f64.ln())
                    }
                    None => Some(excess > 0.0),
                }
            })
            .collect();
        (!verdicts.is_empty()).then(|| 2 * verdicts.iter().filter(|above| **above).count() > verdicts.len())
    }
}
