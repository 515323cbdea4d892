//! The ways in which a table's columns could make up an amount, each with the basis that its header states.

use super::currencies::follows_the_currency;
use super::natures::{Nature, nature};
use crate::import::meaning::figures::Figures;
use crate::import::meaning::formula::{Operation, Term};
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::shapes::Shapes;
use crate::records::Role;
use crate::vocabulary::{Sense, Senses};

/// The search for sums grows with the fourth power of the columns.
const MOST_COLUMNS: usize = 20;

/// Whose money an amount is, in the order in which a per-risk treaty is likely to protect it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    /// It is an earlier figure, an indexed one, or that of a layer.
    Derived,
    /// It is for all coinsurers.
    Whole,
    Gross,
    Unstated,
    /// It is the cedant's share, before other reinsurance.
    Ours,
    Net,
    Subject,
}

impl Basis {
    pub fn of(senses: Senses) -> Self {
        let is_net = senses.has(Sense::Net) || (senses.has(Sense::Excluding) && senses.has(Sense::Ceded));
        match (is_net, senses.has(Sense::Gross)) {
            _ if senses.has_any(&[Sense::Restated, Sense::Secondary, Sense::Cumulative]) => Self::Derived,
            _ if senses.has(Sense::Subject) => Self::Subject,
            _ if senses.has(Sense::OfLayer) => Self::Derived,
            (true, false) => Self::Net,
            _ if senses.has(Sense::Ours) => Self::Ours,
            _ if senses.has(Sense::Whole) => Self::Whole,
            (false, true) => Self::Gross,
            _ => Self::Unstated,
        }
    }
}

struct Column {
    position: usize,
    figures: Figures,
    senses: Senses,
    nature: Nature,
    /// A column of factors may be in per cent.
    scale: f64,
}

impl Column {
    /// What a layer pays or leaves adjusts no loss, and nor does a number that has nothing to do with it.
    fn could_adjust(&self, amount: &Figures) -> bool {
        let rest = amount.with(&self.figures, |whole, part| whole - part);
        let is_of_a_layer = self.figures.is_capped_below(amount) || rest.is_capped_below(amount);
        let is_unrelated = self.figures.crosses(amount) && self.figures.total() > amount.total();
        Basis::of(self.senses) != Basis::Derived && !is_of_a_layer && !is_unrelated
    }
}

#[derive(Debug, Clone)]
pub struct Rival {
    /// The columns that are added up.
    pub columns: Vec<usize>,
    pub terms: Vec<Term>,
    pub figures: Figures,
    pub basis: Basis,
    pub is_named: bool,
    /// Its header or its arithmetic shows that it is not the amount, unless the other tables say that it is.
    pub is_explained: bool,
}

impl Rival {
    pub fn name(&self, mapping: &Mapping) -> String {
        let term = |term: &Term| format!(" {} {}", term.operation.in_words(), mapping.header(&[term.column]));
        mapping.header(&self.columns) + &self.terms.iter().map(term).collect::<String>()
    }

    pub fn all_columns(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().copied().chain(self.terms.iter().map(|term| term.column))
    }

    /// Whether it is the amount with something else added to it, taken off it or applied to it.
    fn with(&self, role: Role, operation: Operation, column: &Column, basis: Basis) -> Self {
        let mut rival = Self { basis, is_explained: false, ..self.clone() };
        rival.figures = self.figures.with(&column.figures, |amount, figure| operation.apply(amount, figure));
        rival.terms.push(Term { role, operation, column: column.position, scale: column.scale });
        rival
    }
}

/// The columns of a table that bear on one of its amounts.
pub struct Field {
    role: Role,
    columns: Vec<Column>,
    /// The reading by the headers alone.
    pub first: Rival,
}

impl Field {
    pub fn of(mapping: &Mapping, shapes: &Shapes, role: Role) -> Self {
        let own = mapping.roles[&role].columns.clone();
        let title = mapping.layout.title_unit();
        let power = |column: usize| mapping.layout.headings[column].unit.under(title).power;
        let in_own_unit = |column: usize| shapes.figures(column).times(10f64.powi(power(column) - power(own[0])));
        let figures = own[1..].iter().fold(in_own_unit(own[0]), |sum, column| sum.plus(&in_own_unit(*column)));
        let column = |&position: &usize| {
            let is_rate = !own.contains(&position) && follows_the_currency(mapping, shapes, position);
            let nature = is_rate
                .then_some(Nature::Factor)
                .or_else(|| nature(mapping, role, position, &in_own_unit(position), &figures))
                .or(own.contains(&position).then_some(Nature::Unknown))?;
            let senses = if is_rate {
                [Sense::ExchangeRate].into_iter().collect()
            } else {
                mapping.layout.headings[position].senses()
            };
            let raw = shapes.figures(position);
            let is_per_cent = nature == Nature::Factor
                && !senses.has(Sense::ExchangeRate)
                && (5.0..=100.0).contains(&raw.greatest())
                && !senses.has(Sense::Index);
            let scale = if is_per_cent { 0.01 } else { 1.0 };
            let figures = if nature == Nature::Factor { raw.times(scale) } else { in_own_unit(position) };
            (figures.total() > 0.0).then_some(Column { position, figures, senses, nature, scale })
        };
        let mut columns: Vec<Column> = shapes.numbers.iter().filter_map(column).take(MOST_COLUMNS).collect();
        if let Some(times) = shapes.times().filter(|_| role == Role::Loss) {
            find_reserves(&mut columns, &times);
        }
        let basis = own
            .iter()
            .map(|column| Basis::of(mapping.layout.headings[*column].senses()))
            .max()
            .unwrap_or(Basis::Unstated);
        let first = Rival {
            columns: own,
            terms: Vec::new(),
            figures,
            basis,
            is_named: !mapping.is_by_shape,
            is_explained: false,
        };
        Self { role, columns, first }
    }

    fn of_nature(&self, nature: Nature) -> impl Iterator<Item = &Column> + Clone {
        self.columns.iter().filter(move |column| column.nature == nature)
    }

    fn sum_of(columns: &[&Column]) -> Rival {
        Rival {
            columns: columns.iter().map(|column| column.position).collect(),
            terms: Vec::new(),
            figures: columns[1..].iter().fold(columns[0].figures.clone(), |sum, column| sum.plus(&column.figures)),
            basis: Basis::of(columns[0].senses),
            is_named: columns[0].nature != Nature::Unknown,
            is_explained: false,
        }
    }

    /// The positions of the columns that are parts of an amount, or of which it is a part.
    fn accounted_for(&self, rival: &Rival) -> Vec<usize> {
        let is_other = |column: &&Column| {
            column.nature != Nature::Factor
                && !column.figures.equals(&rival.figures)
                && !rival.columns.contains(&column.position)
        };
        let others: Vec<&Column> = self.columns.iter().filter(is_other).collect();
        let explained = rival.figures.explains(&others.iter().map(|column| &column.figures).collect::<Vec<_>>());
        let parts = others.iter().zip(explained).filter(|(_, is_explained)| *is_explained);
        parts.map(|(column, _)| column.position).chain(rival.columns.iter().copied()).collect()
    }

    /// Each column, or sum of parts, that could be the amount as it stands. The first reading comes first.
    pub fn totals(&self) -> Vec<Rival> {
        let singles = self.columns.iter().filter(|column| matches!(column.nature, Nature::Named | Nature::Unknown));
        let mut totals: Vec<Rival> =
            [self.first.clone()].into_iter().chain(singles.map(|column| Self::sum_of(&[column]))).collect();
        let accounted: Vec<usize> = totals
            .iter()
            .filter(|total| total.columns.len() == 1)
            .flat_map(|total| self.accounted_for(total))
            .collect();
        let loose = |nature: Nature| self.of_nature(nature).filter(|column| !accounted.contains(&column.position));
        let pairs: Vec<[&Column; 2]> = loose(Nature::Paid).zip(loose(Nature::Outstanding)).map(Into::into).collect();
        totals.extend(pairs.iter().map(|pair| Self::sum_of(pair)));
        let parts: Vec<&Column> = loose(Nature::Paid).chain(loose(Nature::Outstanding)).collect();
        let are_of_one_basis = parts
            .iter()
            .all(|part| Basis::of(part.senses) <= Basis::of(parts[0].senses) && Basis::of(part.senses) != Basis::Net);
        totals.extend((parts.len() > 2 && are_of_one_basis).then(|| Self::sum_of(&parts)));
        // The premium may stand in parts, such as quarters, with no column for their sum.
        let unknown = without_parts(self.of_nature(Nature::Unknown).collect());
        let are_periods = [4, 12].contains(&unknown.len()) && !self.first.is_named;
        let of_unknown = || Rival { is_named: are_periods, ..Self::sum_of(&unknown) };
        totals.extend((self.role == Role::Premium && unknown.len() > 2).then(of_unknown));
        let largest = totals
            .iter()
            .filter(|total| total.basis != Basis::Derived)
            .map(|total| &total.figures)
            .max_by(|a, b| a.total().total_cmp(&b.total()))
            .unwrap_or(&self.first.figures)
            .clone();
        let is_summed = |total: &&Rival| {
            total.columns.len() == 1
                && self.of_nature(Nature::Paid).any(|paid| self.accounted_for(total).contains(&paid.position))
        };
        let summed = totals.iter().find(is_summed).map(|total| total.figures.clone());
        let first = summed.as_ref().unwrap_or(&self.first.figures);
        let has_currencies = self.of_nature(Nature::Factor).any(|factor| factor.figures.greatest() > 1.0);
        for total in &mut totals {
            let is_of_a_layer = total.figures.has_gaps_in(first)
                || (self.role == Role::Loss && total.figures.is_capped_below(&largest));
            let is_small = total.figures.total() < 0.3 * first.total();
            let only_mentions_a_layer = self
                .columns
                .iter()
                .any(|column| column.position == total.columns[0] && column.senses.has(Sense::OfLayer) && !is_small);
            let is_unrelated =
                summed.is_some() && total.basis == Basis::Unstated && !has_currencies && total.figures.crosses(first);
            total.is_explained =
                is_of_a_layer || is_unrelated || (total.basis == Basis::Derived && !only_mentions_a_layer);
        }
        totals
    }

    /// The amount with each column that nothing accounts for: added, taken off, or as a factor.
    pub fn adjusted(&self, base: &Rival) -> Vec<Rival> {
        let accounted = self.accounted_for(base);
        let loose = |nature: Nature| {
            self.of_nature(nature)
                .filter(|column| !accounted.contains(&column.position) && !column.figures.equals(&base.figures))
        };
        let is_smaller = |column: &&Column| column.figures.total() < base.figures.total();
        let less = |rival: &Rival, column: &Column| {
            rival.with(self.role, Operation::Less, column, Basis::Unstated.min(base.basis))
        };
        let plus = |rival: &Rival, column: &Column| {
            rival.with(self.role, Operation::Plus, column, Basis::Gross.min(base.basis))
        };
        let mut rivals = Vec::new();
        let deductions: Vec<&Column> = loose(Nature::Deduction).filter(is_smaller).collect();
        let additions = without_parts(loose(Nature::Fees).chain(loose(Nature::Section)).collect());
        rivals.extend(
            (deductions.len() > 1).then(|| deductions.iter().fold(base.clone(), |rival, column| less(&rival, column))),
        );
        rivals.extend(
            (additions.len() > 1).then(|| additions.iter().fold(base.clone(), |rival, column| plus(&rival, column))),
        );
        let unknown = || loose(Nature::Unknown).filter(|column| column.could_adjust(&base.figures));
        rivals.extend(deductions.iter().copied().chain(unknown().filter(is_smaller)).map(|column| less(base, column)));
        rivals.extend(additions.iter().copied().chain(unknown()).map(|column| plus(base, column)));
        if let (false, false) = (deductions.is_empty(), additions.is_empty()) {
            let net = deductions.iter().fold(base.clone(), |rival, column| less(&rival, column));
            rivals.push(additions.iter().fold(net, |rival, column| plus(&rival, column)));
        }
        rivals.extend(self.of_nature(Nature::Factor).flat_map(|factor| self.scaled(base, factor)));
        rivals.extend(self.without_a_part(base, &accounted));
        rivals
    }

    /// The cedant's own sum may take in a part that the treaty does not. Only a provision for development is doubted
    /// for itself, and the others only if the account speaks against the sum.
    fn without_a_part(&self, sum: &Rival, parts: &[usize]) -> Vec<Rival> {
        let is_added = |column: &&Column| {
            parts.contains(&column.position)
                && !sum.columns.contains(&column.position)
                && matches!(
                    column.nature,
                    Nature::Unknown | Nature::Fees | Nature::Section | Nature::Deduction | Nature::Provision
                )
                && column.figures.share_where(&sum.figures, |part, sum| part > sum) == 0.0
                && !(column.nature == Nature::Deduction && sum.basis >= Basis::Net)
        };
        let without = |column: &Column| Rival {
            is_explained: column.nature != Nature::Provision,
            ..sum.with(self.role, Operation::Less, column, Basis::Unstated.min(sum.basis))
        };
        self.columns.iter().filter(is_added).map(without).collect()
    }

    /// A factor that links the amount to another column has been applied already, or gives that column.
    fn scaled(&self, base: &Rival, factor: &Column) -> Vec<Rival> {
        let by = |operation: Operation, basis: Basis| base.with(self.role, operation, factor, basis);
        let is_share = factor.figures.greatest() <= 1.0;
        let rivals = match factor.senses {
            senses if senses.has(Sense::Index) && base.basis == Basis::Derived => {
                vec![by(Operation::Over, Basis::Unstated)]
            }
            senses if senses.has_any(&[Sense::Index, Sense::Restated, Sense::Inflation]) => Vec::new(),
            senses if senses.has(Sense::ExchangeRate) || !is_share => {
                vec![by(Operation::Times, base.basis), by(Operation::Over, base.basis)]
            }
            senses if senses.has(Sense::Ceded) && !senses.has(Sense::Net) => {
                vec![by(Operation::LessShare, Basis::Unstated.min(base.basis))]
            }
            _ if base.basis >= Basis::Ours => vec![by(Operation::Times, Basis::Gross)],
            senses if senses.has_any(&[Sense::Ours, Sense::Net, Sense::Share]) => {
                vec![by(Operation::Times, Basis::Ours)]
            }
            _ => vec![by(Operation::Times, base.basis), by(Operation::LessShare, base.basis)],
        };
        let others = || {
            self.columns
                .iter()
                .filter(|column| !base.columns.contains(&column.position) && !column.figures.equals(&base.figures))
        };
        let links = |operation: Operation| {
            others().any(|other| {
                let apply =
                    |amounts: &Figures| amounts.with(&factor.figures, |amount, figure| operation.apply(amount, figure));
                apply(&other.figures).equals(&base.figures) || apply(&base.figures).equals(&other.figures)
            })
        };
        if links(Operation::Times) || links(Operation::LessShare) { Vec::new() } else { rivals }
    }
}

/// The largest of some columns alone, if it is the sum of the others, and else all of them.
fn without_parts(mut columns: Vec<&Column>) -> Vec<&Column> {
    let is_the_sum = |sum: &Column| {
        let parts = columns.iter().filter(|part| part.position != sum.position).map(|part| part.figures.clone());
        parts.reduce(|a, b| a.plus(&b)).is_some_and(|parts| parts.equals(&sum.figures))
    };
    if let Some(at) = columns.iter().position(|column| columns.len() > 2 && is_the_sum(column)) {
        columns = vec![columns[at]];
    }
    columns
}

/// Of two unknown columns that add up to a third, one that grows towards the present is the reserve, and the other is paid.
/// Where one of the two is known, so is the other.
fn find_reserves(columns: &mut [Column], times: &Figures) {
    let all = || 0..columns.len();
    let is_unknown =
        |at: usize| columns[at].nature == Nature::Unknown && Basis::of(columns[at].senses) == Basis::Unstated;
    let may_be = |at: usize, nature: Nature| is_unknown(at) || columns[at].nature == nature;
    let pairs = all().flat_map(|paid| all().map(move |reserve| [paid, reserve])).filter(|&[paid, reserve]| {
        paid != reserve && may_be(paid, Nature::Paid) && may_be(reserve, Nature::Outstanding)
    });
    let are_parts = |&[paid, reserve]: &[usize; 2]| {
        let sum = columns[paid].figures.plus(&columns[reserve].figures);
        columns.iter().any(|total| total.figures.equals(&sum))
            && (is_unknown(paid) != is_unknown(reserve)
                || (is_unknown(paid) && columns[reserve].figures.grows_with_time(&sum, times)))
    };
    for [paid, reserve] in pairs.filter(are_parts).collect::<Vec<_>>() {
        columns[paid].nature = Nature::Paid;
        columns[reserve].nature = Nature::Outstanding;
    }
}
