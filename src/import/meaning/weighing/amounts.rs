//! Which columns are the loss, the premium and the sum insured that the treaty protects.

use super::Scales;
use super::currencies::follows_the_currency;
use super::rivals::{Basis, Field, Rival};
use crate::choice::Choice;
use crate::import::cells::prose::amounts_in;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::formula::{Operation, Term};
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::{FITTING, Shapes, share_within};
use crate::import::meaning::statements::stated_threshold;
use crate::import::tables::heading::{mentions, says};
use crate::records::{Role, TableKind, is_the_cedants_share};
use crate::vocabulary::Sense;
use std::cmp::Reverse;

/// With a Pareto tail of index 1, the least of n claims lies above `exp(x / n)` times their threshold with the chance
/// `exp(-x)`. This x makes that one in four hundred.
const UNLIKELY: f64 = 6.0;
/// Fewer claims would meet almost any sum below them.
const LEAST_TO_MEET: usize = 15;

/// Whether the smallest of some losses lies too far above the threshold for the listing to be drawn up by them.
fn starts_too_high(losses: &Figures, threshold: Option<f64>) -> bool {
    let positive = || losses.given().filter(|loss| *loss > 0.0);
    let least = positive().fold(f64::INFINITY, f64::min);
    threshold.is_some_and(|threshold| (least / threshold).ln() > UNLIKELY / positive().count() as f64)
}

/// Columns that agree in the first rows of a long table may part below them, so only a whole table has repeats.
fn without_repeats(rivals: Vec<Rival>, is_whole: bool) -> Vec<Rival> {
    let mut distinct: Vec<Rival> = Vec::new();
    for rival in rivals {
        let is_same = |known: &Rival| {
            known.figures.equals(&rival.figures) && (is_whole || known.all_columns().eq(rival.all_columns()))
        };
        distinct.extend((!distinct.iter().any(is_same)).then_some(rival));
    }
    distinct
}

/// Losses in several currencies lie closer together once their rates are applied, and applied the right way round.
fn favour_conversion(rivals: &mut [Rival], mapping: &Mapping, shapes: &Shapes) {
    let converts = |rival: &Rival| {
        matches!(rival.terms[..], [term] if follows_the_currency(mapping, shapes, term.column))
            && rival.columns == rivals[0].columns
    };
    let scatter = |at: &usize| rivals[*at].figures.scatter();
    let readings = (0..rivals.len()).filter(|at| *at == 0 || converts(&rivals[*at]));
    if let Some(closest) = readings.min_by(|a, b| scatter(a).total_cmp(&scatter(b))) {
        rivals[..=closest].rotate_right(1);
    }
}

impl Scales<'_> {
    pub(in crate::import::meaning) fn weigh_columns(&mut self, mapping: &mut Mapping) {
        let shapes = Shapes::of(mapping.layout);
        let role = if mapping.kind == TableKind::Claims { Role::Loss } else { Role::Premium };
        if mapping.guessed(role).is_none() || shapes.rows.is_empty() {
            return;
        }
        let basis = self.weigh_amount(mapping, &shapes, role);
        match mapping.kind {
            TableKind::Claims => {
                self.weigh_expenses(mapping);
                self.weigh_dates(mapping, &shapes);
                self.weigh_currencies(mapping, &shapes);
            }
            TableKind::Profile => {
                self.weigh_values(mapping, &shapes, basis);
                self.weigh_band_means(mapping, &shapes);
                self.weigh_band_shares(mapping, &shapes);
            }
            _ => self.weigh_estimates(mapping, &shapes),
        }
    }

    /// The reporting threshold, in the unit of the losses.
    fn threshold(&self, mapping: &Mapping, shapes: &Shapes) -> Option<f64> {
        let losses = mapping.roles.get(&Role::Loss).filter(|_| mapping.kind == TableKind::Claims)?.columns[0];
        let unit = mapping.layout.headings[losses].unit.under(mapping.layout.declared_unit);
        let of_column =
            mapping.roles.get(&Role::ReportingThreshold).map(|found| shapes.figures(found.columns[0]).median());
        of_column.or_else(|| Some(stated_threshold(self.remarks)? / 10f64.powi(unit.power)))
    }

    /// Gives the basis of the amount that it takes.
    fn weigh_amount(&mut self, mapping: &mut Mapping, shapes: &Shapes, role: Role) -> Basis {
        let field = Field::of(mapping, shapes, role);
        let threshold = self.threshold(mapping, shapes);
        let rank = |rival: &Rival| {
            Reverse((!rival.is_explained, !starts_too_high(&rival.figures, threshold), rival.basis, rival.is_named))
        };
        let mut rivals = field.totals();
        rivals.sort_by_key(rank);
        rivals.extend(field.adjusted(&rivals[0]));
        rivals.sort_by_key(rank);
        favour_conversion(&mut rivals, mapping, shapes);
        let distinct = without_repeats(rivals, mapping.layout.is_whole());
        let is_belied = starts_too_high(&distinct[0].figures, threshold);
        let is_beaten = |rival: &Rival| {
            (rival.is_explained || self.beats(mapping, &distinct[0], rival, threshold))
                && !(is_belied && rival.is_explained && rival.figures.total() < distinct[0].figures.total())
        };
        let is_a_guess = mapping.is_by_shape && !self.is_borne_out(mapping, &distinct[0]);
        let standing = Standing::settled_if(distinct[1..].iter().all(is_beaten) && !is_a_guess);
        let [amount, text] = match mapping.kind {
            TableKind::Claims => ["loss of each claim", "Which loss does the treaty protect?"],
            TableKind::Profile => ["premium of the profile", "Which premium of the profile is subject to the treaty?"],
            _ => ["premium of each year", "Which yearly premium is subject to the treaty?"],
        };
        let places = distinct.iter().flat_map(Rival::all_columns).filter_map(|column| self.place_of_column(column));
        let doubt = Doubt::about(mapping.kind, role.key(), text, standing).at(places);
        if distinct.len() == 1 && is_a_guess {
            let text = format!("Is \"{}\" the {amount}?", distinct[0].name(mapping));
            self.doubts.confirm(Doubt { text, ..doubt });
            return Basis::Unstated;
        }
        let taken = &distinct[self.doubts.settle(doubt, distinct.iter().map(|rival| rival.name(mapping)))];
        mapping.take_rival(role, taken);
        taken.basis
    }

    /// Whether amounts that no header names are losses: the smallest meets a round sum that the workbook mentions.
    fn is_borne_out(&self, mapping: &Mapping, losses: &Rival) -> bool {
        let heading = &mapping.layout.headings[losses.columns[0]];
        let figures = losses.figures.times(10f64.powi(heading.unit.under(mapping.layout.declared_unit).power));
        let least = figures.given().filter(|loss| *loss > 0.0).fold(f64::INFINITY, f64::min);
        let is_met =
            |sum: f64| sum % 5000.0 == 0.0 && sum > 0.0 && least >= sum && !starts_too_high(&figures, Some(sum));
        let mut sums = self.remarks.all().flat_map(|sentence| amounts_in(sentence));
        mapping.kind == TableKind::Claims && figures.given().count() >= LEAST_TO_MEET && sums.any(is_met)
    }

    /// Whether words or arithmetic show the favourite to be right and a rival to be wrong.
    fn beats(&self, mapping: &Mapping, favourite: &Rival, rival: &Rival, threshold: Option<f64>) -> bool {
        let is_as_it_stands = rival.terms.is_empty() && rival.is_named && rival.basis < favourite.basis;
        let is_own_name = |column: usize| mapping.is_own_name(column);
        let by_words = match favourite.basis {
            Basis::Subject => rival.basis < Basis::Subject,
            Basis::Net => {
                is_as_it_stands
                    && (self.remarks.says_net()
                        || rival.basis == Basis::Whole && !mapping.has_column_that(Sense::Ceded))
            }
            Basis::Ours => rival.basis == Basis::Whole || (rival.basis == Basis::Gross && !rival.terms.is_empty()),
            _ => false,
        };
        let speaks_of_fees = self.remarks.any(|senses| senses.has_any(&[Sense::Fees, Sense::Expense, Sense::Defence]));
        let lacks_fees = rival.terms.is_empty()
            && !speaks_of_fees
            && mapping.has_column_that(Sense::Fees)
            && mentions(&mapping.layout.headings[rival.columns[0]], Sense::Indemnity);
        let by_threshold =
            starts_too_high(&rival.figures, threshold) && !starts_too_high(&favourite.figures, threshold);
        by_words || lacks_fees || by_threshold || favourite.all_columns().chain(rival.all_columns()).all(is_own_name)
    }

    /// Liability treaties cover expenses apart from the loss, and property treaties as part of it.
    fn weigh_expenses(&mut self, mapping: &mut Mapping) {
        let Some(expenses) = mapping.guessed(Role::ClaimsExpenses).filter(|_| mapping.is_loss_with_expenses) else {
            return;
        };
        let text = format!("Is \"{}\" a part of the loss?", mapping.header(&[expenses]));
        let standing = Standing::settled_if(mapping.roles.contains_key(&Role::PolicyLimit));
        let doubt = Doubt::about(mapping.kind, "expenses", text, standing).at(self.place_of_column(expenses));
        if self.doubts.settle(doubt, ["No, it is covered apart or not at all", "Yes"]) == 1 {
            mapping.is_loss_with_expenses = false;
            mapping.roles.remove(&Role::ClaimsExpenses);
        }
    }

    /// A profile's values are on the basis of its premium, and fit its bands.
    fn weigh_values(&mut self, mapping: &mut Mapping, shapes: &Shapes, of_premium: Basis) {
        let Some((role, first)) =
            [Role::TotalSumInsured, Role::SumInsured].into_iter().find_map(|role| Some((role, mapping.guessed(role)?)))
        else {
            return;
        };
        let risks = mapping
            .roles
            .get(&Role::Risks)
            .filter(|_| role == Role::TotalSumInsured)
            .map(|found| shapes.figures(found.columns[0]));
        let means = |column: usize| {
            risks.as_ref().map_or(shapes.figures(column), |risks| {
                shapes.figures(column).with(risks, |total, risks| total / risks)
            })
        };
        let fits = |column: usize| {
            mapping.edges_for(&shapes.rows, column).map_or(0.0, |edges| share_within(&means(column), &edges))
        };
        let senses = |column: usize| mapping.layout.headings[column].senses();
        let basis = |column: usize| Basis::of(senses(column));
        let is_net = |basis: Basis| basis >= Basis::Ours;
        let is_rival = |column: &usize| {
            let is_unused = mapping.is_free(*column)
                || mapping.guessed(Role::Eml) == Some(*column)
                || (role == Role::TotalSumInsured && mapping.guessed(Role::SumInsured) == Some(*column));
            let is_a_part =
                senses(*column).has_any(&[Sense::Section, Sense::Ceded]) && !senses(*column).has(Sense::Net);
            let ratio = shapes.figures(*column).total() / shapes.figures(first).total();
            is_unused
                && !is_a_part
                && basis(*column) != Basis::Derived
                && (0.05..20.0).contains(&ratio)
                && !shapes.figures(*column).equals(&shapes.figures(first))
        };
        let mut columns: Vec<usize> =
            [first].into_iter().chain(shapes.numbers.iter().copied().filter(is_rival)).collect();
        let is_of_pml =
            mapping.roles.iter().any(|(role, found)| {
                matches!(role, Role::Upper | Role::Band) && senses(found.columns[0]).has(Sense::Pml)
            }) || self.remarks.own.iter().any(|title| says(title, Sense::Pml));
        let rank = |column: &usize| {
            let is_like_the_bands = senses(*column).has(Sense::Pml) == is_of_pml;
            (
                basis(*column) != Basis::Derived,
                is_net(basis(*column)) == is_net(of_premium),
                (10.0 * fits(*column)) as u8,
                is_like_the_bands,
            )
        };
        columns.sort_by_key(|column| Reverse(rank(column)));
        let is_known = |column: &usize| {
            mapping.names(role, *column) || mapping.names(Role::SumInsured, *column) || fits(*column) < FITTING
        };
        let is_settled = columns[1..].iter().all(|column| rank(column) < rank(&columns[0]) && is_known(column));
        let doubt = Doubt::about(
            mapping.kind,
            "values",
            "Which values does the treaty protect?",
            Standing::settled_if(is_settled),
        );
        let doubt = doubt.at(columns.iter().filter_map(|column| self.place_of_column(*column)));
        let taken = columns[self.doubts.settle(doubt, columns.iter().map(|column| mapping.header(&[*column])))];
        if taken != first {
            let is_replaced = |other: &Role| role == Role::TotalSumInsured && *other == Role::SumInsured;
            mapping.roles.retain(|other, found| found.columns != [taken] && !is_replaced(other));
            mapping.assign(role, vec![taken]);
        }
    }
}

impl Mapping<'_> {
    fn has_column_that(&self, sense: Sense) -> bool {
        self.layout.headings.iter().any(|heading| mentions(heading, sense))
    }

    fn take_rival(&mut self, role: Role, rival: &Rival) {
        let before = self.roles[&role].columns.clone();
        self.terms.clone_from(&rival.terms);
        if before != rival.columns {
            self.assign(role, rival.columns.clone());
        }
        if role != Role::Loss {
            return;
        }
        let is_used = |column: &usize| rival.all_columns().any(|own| own == *column);
        if self.roles.get(&Role::ClaimsExpenses).is_some_and(|found| found.columns.iter().any(is_used))
            || before != rival.columns && self.is_loss_with_expenses
        {
            self.roles.remove(&Role::ClaimsExpenses);
            self.is_loss_with_expenses = false;
        }
        self.roles.retain(|other, _| *other != Role::OriginalLoss || before == rival.columns);
        self.settle_share(rival);
    }

    /// Pricing applies a column of shares by itself, unless the loss's header says that it is the cedant's already.
    fn settle_share(&mut self, rival: &Rival) {
        let Some(share) = self.guessed(Role::Share) else { return };
        let is_wanted =
            matches!(rival.terms[..], [Term { operation: Operation::Times, column, .. }] if column == share);
        let would_be_applied = !is_the_cedants_share(&self.header(&rival.columns));
        if is_wanted && would_be_applied {
            self.terms.clear();
        } else if is_wanted || would_be_applied {
            self.roles.remove(&Role::Share);
        }
    }
}
