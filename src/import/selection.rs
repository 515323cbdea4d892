//! Chooses among the tables of one kind: another may be a class, a date or a basis, a total or an extract.

use super::cells::dates::{self, year_in};
use super::doubts::{Doubt, Doubts, Place, Standing};
use super::meaning::join::SAME;
use super::meaning::one_table::{Loaded, Preview};
use super::tables::heading::senses_of;
use super::tables::remarks::Remarks;
use super::tables::totals::is_summary;
use crate::error::Result;
use crate::records::{Records, Role, TableKind, end_of_day, mid_year};
use crate::vocabulary::{Sense, Senses};
use std::collections::BTreeSet;

/// With more tables than this, it is not offered to leave out each alone.
const MOST_TO_LEAVE_OUT: usize = 6;

/// A table that has been read as the kind in question.
pub struct Table {
    /// Its sheet's name, the label of the table that it was cut from, and its own. Any may be empty.
    pub names: [String; 3],
    pub remarks: Remarks,
    pub is_named: bool,
    pub has_the_shape: bool,
    pub preview: Preview,
    pub loaded: Result<Loaded>,
}

impl Table {
    fn records(&self) -> Option<&Records> {
        self.loaded.as_ref().ok().map(|loaded| &*loaded.records)
    }

    fn says(&self, test: impl Fn(Senses) -> bool) -> bool {
        self.names.iter().chain(self.remarks.own.first()).any(|name| test(senses_of(name)))
    }

    /// "Without catastrophes" does not say that a table is of them.
    fn is_about(&self, sense: Sense) -> bool {
        self.says(|senses| senses.has(sense) && !senses.has_any(&[Sense::Restricting, Sense::Excluding]))
    }

    fn total(&self) -> f64 {
        let of = |records: &Records| {
            records.numbers(if records.kind == TableKind::Claims { Role::Loss } else { Role::Premium }).sum()
        };
        self.records().map_or(0.0, of)
    }

    /// The day or the year at which it shows the account.
    fn time(&self) -> Option<f64> {
        let of_text = |text: &String| {
            dates::valuation(text).filter(|time| *time > 1980.0 && *time < 2100.0).or(year_in(text).map(mid_year))
        };
        let of_names = self.names.iter().rev().find_map(of_text);
        of_names.or(self.records()?.as_at.map(end_of_day)).or_else(|| self.remarks.own.iter().find_map(of_text))
    }

    /// The days of its claims, or the years of its premiums.
    fn times(&self) -> BTreeSet<u64> {
        self.records()
            .into_iter()
            .flat_map(|records| (0..records.len()).filter_map(|row| records.time(row)))
            .map(f64::to_bits)
            .collect()
    }

    /// The share of its days or years that another table has too.
    fn overlap(&self, other: &Self) -> f64 {
        let own = self.times();
        own.intersection(&other.times()).count() as f64 / own.len().max(1) as f64
    }

    /// Whether another table has all of its claims and more.
    fn is_extract_of(&self, other: &Self) -> bool {
        let claims = |table: &Self| -> BTreeSet<_> {
            table
                .records()
                .into_iter()
                .flat_map(|records| {
                    (0..records.len()).map(|row| (records.year(row), records.number(Role::Loss, row).map(f64::to_bits)))
                })
                .collect()
        };
        let (own, others) = (claims(self), claims(other));
        !own.is_empty() && own.len() < others.len() && own.is_subset(&others)
    }

    fn places(&self) -> impl Iterator<Item = Place> {
        self.loaded.iter().flat_map(Loaded::places)
    }
}

pub struct Selection<'a> {
    kind: TableKind,
    tables: &'a [Table],
    /// The positions of the tables that are still in.
    kept: Vec<usize>,
    doubts: &'a mut Doubts,
}

/// The positions of the tables to read as one.
pub fn select(kind: TableKind, tables: &[Table], doubts: &mut Doubts) -> Vec<usize> {
    if tables.len() == 1 {
        return vec![0];
    }
    let mut selection = Selection { kind, tables, kept: (0..tables.len()).collect(), doubts };
    selection.drop_unreadable_guesses();
    selection.weigh_extracts();
    selection.weigh_titles();
    selection.weigh_bases();
    selection.weigh_editions();
    selection.weigh_totals();
    selection.weigh_the_rest();
    selection.kept
}

impl<'a> Selection<'a> {
    fn kept(&self) -> impl Iterator<Item = &'a Table> + Clone + use<'a, '_> {
        self.kept.iter().map(|at| &self.tables[*at])
    }

    /// A table is called by those of its names that not all share, or else by its number.
    fn name(&self, at: usize) -> String {
        let tells_apart =
            |level: &usize| self.tables.iter().any(|other| other.names[*level] != self.tables[0].names[*level]);
        let names_of = |table: &Table| {
            let mut names: Vec<&str> = (0..3)
                .filter(tells_apart)
                .map(|level| table.names[level].as_str())
                .filter(|name| !name.is_empty())
                .collect();
            names.dedup();
            names.join(", ")
        };
        let name = names_of(&self.tables[at]);
        let is_shared = name.is_empty() || self.tables.iter().filter(|other| names_of(other) == name).count() > 1;
        if is_shared { format!("{name} table {}", at + 1).trim().into() } else { name }
    }

    fn decide(&mut self, subject: &str, text: &str, standing: Standing, mut sets: Vec<Vec<usize>>) {
        let mut seen = BTreeSet::new();
        sets.retain(|set| !set.is_empty() && seen.insert(set.clone()));
        let names: Vec<String> =
            sets.iter().map(|set| set.iter().map(|at| self.name(*at)).collect::<Vec<_>>().join(" + ")).collect();
        let doubt = Doubt::about(self.kind, subject, text, standing).at(self.kept().flat_map(Table::places));
        self.kept = sets.swap_remove(self.doubts.settle(doubt, names));
    }

    /// Where some tables pass a test and others do not, those that pass are the favourite.
    fn prefer(&mut self, subject: &str, standing: Standing, test: impl Fn(&Table) -> bool) {
        let (passing, failing): (Vec<usize>, Vec<usize>) = self.kept.iter().partition(|at| test(&self.tables[**at]));
        if !passing.is_empty() && !failing.is_empty() {
            let text = format!("Which tables are the {} that the treaty covers?", self.kind.to_string().to_lowercase());
            let may_add = !matches!(subject, "basis" | "edition" | "total" | "extract");
            self.decide(
                subject,
                &text,
                standing,
                vec![passing, failing, if may_add { self.kept.clone() } else { Vec::new() }],
            );
        }
    }

    /// A table that was only guessed at, or has no rows, does not stop the others.
    fn drop_unreadable_guesses(&mut self) {
        let matters = |table: &Table| {
            table.loaded.is_ok() || (table.is_named && !table.is_about(Sense::Catastrophe) && table.has_the_shape)
        };
        if self.kept().any(|table| table.loaded.is_ok()) {
            self.kept.retain(|at| matters(&self.tables[*at]));
        }
    }

    fn weigh_extracts(&mut self) {
        let all: Vec<&Table> = self.kept().collect();
        let largest = all.iter().filter(|table| table.is_named).map(|table| table.total()).fold(0.0, f64::max);
        match self.kind {
            TableKind::Claims => {
                let is_known_edition = |table: &Table| {
                    all.iter().any(|other| other.time().zip(table.time()).is_some_and(|(other, own)| other < own))
                };
                let says_extract = all.iter().any(|table| table.is_about(Sense::TopRisks));
                let is_extract =
                    |table: &Table| all.iter().any(|other| table.is_extract_of(other)) && !is_known_edition(table);
                self.prefer("extract", Standing::settled_if(says_extract), |table| !is_extract(table));
            }
            TableKind::Profile => {
                let is_an_extract = |table: &&&Table| table.is_about(Sense::TopRisks) || table.total() < 0.5 * largest;
                let standing = Standing::settled_if(
                    all.iter().filter(|table| !table.has_the_shape).all(|table| is_an_extract(&table)),
                );
                self.prefer("extract", standing, |table| table.has_the_shape);
                self.prefer("extract", Standing::Settled, |table| !table.is_about(Sense::TopRisks));
            }
            _ => {
                let is_comparable =
                    all.iter().any(|table| !table.is_named && (0.5..2.0).contains(&(table.total() / largest)));
                self.prefer("unnamed", Standing::settled_if(!is_comparable), |table| table.is_named);
            }
        }
    }

    fn weigh_titles(&mut self) {
        self.prefer("superseded", Standing::Settled, |table| !table.says(|senses| senses.has(Sense::Superseded)));
        self.prefer("restated", Standing::Settled, |table| !table.is_about(Sense::Restated));
        self.prefer("left-out", Standing::Open, |table| {
            !table.names.iter().any(|name| senses_of(name).has(Sense::Dropped))
        });
        if self.kind == TableKind::Claims {
            self.prefer("catastrophes", Standing::Open, |table| !table.is_about(Sense::Catastrophe));
        }
        if self.kind == TableKind::Premiums {
            let is_subject = |table: &Table| {
                table.records().is_some_and(|records| senses_of(records.header(Role::Premium)).has(Sense::Subject))
            };
            let all: Vec<&Table> = self.kept().collect();
            let has_own_years =
                |table: &Table| all.iter().all(|other| std::ptr::eq(*other, table) || table.overlap(other) == 0.0);
            self.prefer("subject", Standing::Settled, |table| is_subject(table) || has_own_years(table));
        }
    }

    fn weigh_bases(&mut self) {
        let is_net = |table: &Table| {
            table.says(|senses| senses.has_any(&[Sense::Net, Sense::Ours]) && !senses.has(Sense::Gross))
        };
        let is_gross = |table: &Table| {
            table.names.iter().any(|name| {
                senses_of(name).has_any(&[Sense::Gross, Sense::Whole])
                    && !senses_of(name).has_any(&[Sense::Net, Sense::Subject])
            })
        };
        let is_ceded = |table: &Table| {
            table
                .names
                .iter()
                .any(|name| senses_of(name).has(Sense::Ceded) && !senses_of(name).has_any(&[Sense::Net, Sense::Gross]))
        };
        let has_net = self.kept().any(is_net);
        self.prefer("ceded", Standing::settled_if(has_net), |table| !is_ceded(table));
        let standing = Standing::settled_if(self.kept().any(|table| table.remarks.says_net()));
        self.prefer("basis", standing, |table| !is_gross(table));
        self.prefer("basis", standing, is_net);
    }

    /// Tables of one account at several dates are editions, and the latest counts. Claims of several years are not.
    fn weigh_editions(&mut self) {
        let all: Vec<&Table> = self.kept().collect();
        // A short list of changes has the days of the listing, and is no edition of it.
        let are_alike = |one: &Table, other: &Table| one.overlap(other).min(other.overlap(one)) > 0.5;
        let repeats_another =
            |table: &&Table| all.iter().any(|other| !std::ptr::eq(*other, *table) && are_alike(table, other));
        let times: Option<Vec<f64>> = all.iter().map(|table| table.time()).collect();
        if let Some(times) = times.filter(|_| self.kind == TableKind::Profile || all.iter().any(repeats_another)) {
            let latest = times.into_iter().fold(0.0, f64::max);
            let standing = Standing::settled_if(!all.iter().any(|table| table.is_about(Sense::Estimated)));
            self.prefer("edition", standing, |table| table.time() == Some(latest));
        }
    }

    fn weigh_totals(&mut self) {
        let all: f64 = self.kept().map(Table::total).sum();
        let count = self.kept.len();
        // One year's claims may equal those of the others by chance.
        let sums_the_others = |table: &Table| {
            count > 2 && (2.0 * table.total() - all).abs() <= SAME * all && year_in(&table.names[2]).is_none()
        };
        self.prefer("total", Standing::Settled, |table| !sums_the_others(table));
        self.prefer("total", Standing::Open, |table| count <= 2 || !table.names.iter().any(|name| is_summary(name)));
    }

    /// What is left is added up if it is of several classes, years or stages of settlement.
    fn weigh_the_rest(&mut self) {
        let all: Vec<&Table> = self.kept().collect();
        let is_a_class =
            |table: &&Table| table.says(|senses| senses.has_any(&[Sense::PropertyClass, Sense::OtherLine]));
        let class_of = |table: &Table| {
            table
                .names
                .iter()
                .filter(|name| senses_of(name).has_any(&[Sense::PropertyClass, Sense::OtherLine]))
                .cloned()
                .collect::<Vec<_>>()
        };
        let pairs = || {
            (0..all.len()).flat_map(|one| (0..one).map(move |other| [one, other])).map(|pair| pair.map(|at| all[at]))
        };
        let are_classes = all.iter().all(is_a_class) && pairs().all(|[one, other]| class_of(one) != class_of(other));
        let are_disjoint = self.kind != TableKind::Profile
            && pairs().all(|[one, other]| one.overlap(other).max(other.overlap(one)) < 0.3);
        let follow_in_time = pairs().all(|[one, other]| {
            one.times().first() > other.times().last() || other.times().first() > one.times().last()
        });
        let are_stages = all.iter().all(|table| table.says(|senses| senses.has_any(&[Sense::Settlement, Sense::Paid])));
        let are_equal = pairs().all(|[one, other]| one.total() == other.total());
        let has_bands_in_turn = self.kind == TableKind::Profile && !are_equal;
        // Claims that stand in two tables are weighed once those are joined.
        let adds_up =
            are_classes || are_disjoint || has_bands_in_turn || (self.kind == TableKind::Claims && !are_equal);
        let is_settled = if are_disjoint && (follow_in_time || are_stages) {
            true
        } else {
            are_classes && (are_disjoint || self.kind != TableKind::Claims) || are_equal && !adds_up
        };
        let alone = self.kept.iter().map(|at| vec![*at]);
        let without = self
            .kept
            .iter()
            .filter(|_| all.len() <= MOST_TO_LEAVE_OUT)
            .map(|out| self.kept.iter().copied().filter(|at| at != out).collect());
        let first = if adds_up { self.kept.clone() } else { vec![self.kept[0]] };
        let sets =
            [first, self.kept.clone()].into_iter().chain(alone.take(2 * MOST_TO_LEAVE_OUT)).chain(without).collect();
        let text = format!("Which tables are the {} that the treaty covers?", self.kind.to_string().to_lowercase());
        self.decide("tables", &text, Standing::settled_if(is_settled), sets);
    }
}
