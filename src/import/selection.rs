//! Chooses among the tables of one kind: another may be a class, a date or a basis, a total or an extract.

use super::cells::dates::year_in;
use super::doubts::{Doubt, Doubts, Standing};
use super::meaning::join::SAME;
use super::rival_table::{CLASSES, Table};
use super::tables::heading::{says, senses_of};
use super::tables::totals::is_summary;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;
use std::collections::BTreeSet;

/// With more tables than this, it is not offered to leave out each alone.
const MOST_TO_LEAVE_OUT: usize = 6;
/// A table whose headers name no losses, and that comes to less than this share of another, holds no claims.
const NEGLIGIBLE: f64 = 1e-4;

/// What the tables that fail a test could be to those that pass it.
#[derive(Clone, Copy, PartialEq)]
enum Others {
    MayAdd,
    /// They state the same money again.
    Exclude,
}

struct Selection<'a> {
    kind: TableKind,
    tables: &'a [Table],
    /// The positions of the tables that are still in.
    kept: Vec<usize>,
    doubts: &'a mut Doubts,
}

fn have_one_total(one: &Table, other: &Table) -> bool {
    (one.total() - other.total()).abs() <= SAME * one.total()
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

    fn decide(&mut self, subject: &str, standing: Standing, mut sets: Vec<Vec<usize>>) {
        let text = format!("Which tables are the {} that the treaty covers?", self.kind.to_string().to_lowercase());
        let mut seen = BTreeSet::new();
        sets.retain(|set| !set.is_empty() && seen.insert(set.clone()));
        let names: Vec<String> =
            sets.iter().map(|set| set.iter().map(|at| self.name(*at)).collect::<Vec<_>>().join(" + ")).collect();
        let doubt = Doubt::about(self.kind, subject, text, standing).at(self.kept().flat_map(Table::places));
        self.kept = sets.swap_remove(self.doubts.settle(doubt, names));
    }

    /// Where some tables pass a test and others do not, those that pass are the favourite.
    fn prefer(&mut self, subject: &str, others: Others, standing: Standing, test: impl Fn(&Table) -> bool) {
        let (passing, failing): (Vec<usize>, Vec<usize>) = self.kept.iter().partition(|at| test(&self.tables[**at]));
        if !passing.is_empty() && !failing.is_empty() {
            let all = (others == Others::MayAdd).then(|| self.kept.clone());
            self.decide(subject, standing, [passing, failing].into_iter().chain(all).collect());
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
        match self.kind {
            TableKind::Claims => {
                self.weigh_unnamed_claims();
                self.weigh_extracts_of_claims();
            }
            TableKind::Profile => self.weigh_lists_of_risks(),
            _ => self.weigh_unnamed(),
        }
    }

    /// The total of the largest table whose headers name its kind.
    fn largest(&self) -> f64 {
        self.kept().filter(|table| table.is_named).map(Table::total).fold(0.0, f64::max)
    }

    /// Any list with dates and numbers, such as one of documents, has the shape of claims.
    fn weigh_unnamed_claims(&mut self) {
        let negligible = NEGLIGIBLE * self.kept().map(Table::total).fold(0.0, f64::max);
        self.prefer("unnamed", Others::MayAdd, Standing::Settled, |table| {
            table.is_named || table.total() >= negligible
        });
        self.prefer("unnamed", Others::MayAdd, Standing::Open, |table| table.is_named);
    }

    fn weigh_extracts_of_claims(&mut self) {
        let all: Vec<&Table> = self.kept().collect();
        let is_later = |table: &Table| all.iter().any(|other| other.time().is_some() && other.time() < table.time());
        let is_extract = |table: &Table| table.is_extract_of(&all) && !is_later(table);
        let says_so = all.iter().any(|table| table.is_about(Sense::TopRisks));
        self.prefer("extract", Others::Exclude, Standing::settled_if(says_so), |table| !is_extract(table));
    }

    /// A list of risks is an extract of the bands, unless it begins where they end.
    fn weigh_lists_of_risks(&mut self) {
        let top =
            self.kept().filter(|table| table.has_the_shape).map(Table::top).reduce(f64::max).unwrap_or(f64::INFINITY);
        let goes_on = |table: &Table| table.least_value() >= top;
        let largest = self.largest();
        let is_minor = |table: &Table| table.is_about(Sense::TopRisks) || table.total() < 0.5 * largest;
        let standing = Standing::settled_if(self.kept().filter(|table| !table.has_the_shape).all(is_minor));
        self.prefer("extract", Others::MayAdd, standing, |table| table.has_the_shape || goes_on(table));
        self.prefer("extract", Others::MayAdd, Standing::Settled, |table| {
            !table.is_about(Sense::TopRisks) || goes_on(table)
        });
    }

    fn weigh_unnamed(&mut self) {
        let largest = self.largest();
        let has_a_rival = self.kept().any(|table| !table.is_named && (0.5..2.0).contains(&(table.total() / largest)));
        self.prefer("unnamed", Others::MayAdd, Standing::settled_if(!has_a_rival), |table| table.is_named);
    }

    fn weigh_titles(&mut self) {
        self.prefer("superseded", Others::MayAdd, Standing::Settled, |table| {
            !table.says(|senses| senses.has(Sense::Superseded))
        });
        self.prefer("restated", Others::MayAdd, Standing::Settled, |table| !table.is_about(Sense::Restated));
        self.prefer("left-out", Others::MayAdd, Standing::Open, |table| {
            !table.names.iter().any(|name| senses_of(name).has(Sense::Dropped))
        });
        if self.kind == TableKind::Claims {
            self.prefer("catastrophes", Others::MayAdd, Standing::Open, |table| !table.is_about(Sense::Catastrophe));
        }
        if self.kind == TableKind::Premiums {
            let is_subject = |table: &Table| {
                table.records().is_some_and(|records| senses_of(records.header(Role::Premium)).has(Sense::Subject))
            };
            let all: Vec<&Table> = self.kept().collect();
            let has_own_years =
                |table: &Table| all.iter().all(|other| std::ptr::eq(*other, table) || table.overlap(other) == 0.0);
            self.prefer("subject", Others::MayAdd, Standing::Settled, |table| {
                is_subject(table) || has_own_years(table)
            });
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
        self.prefer("ceded", Others::MayAdd, Standing::settled_if(has_net), |table| !is_ceded(table));
        let standing = Standing::settled_if(self.kept().any(|table| table.remarks.says_net()));
        self.prefer("basis", Others::Exclude, standing, |table| !is_gross(table));
        self.prefer("basis", Others::Exclude, standing, is_net);
        if self.kind == TableKind::Profile && self.all_pairs(have_one_total) {
            let is_wanted = self.kept().any(|table| table.remarks.cover.iter().any(|line| says(line, Sense::Pml)));
            self.prefer("pml", Others::Exclude, Standing::Open, |table| table.is_about(Sense::Pml) == is_wanted);
        }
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
            self.prefer("edition", Others::Exclude, standing, |table| table.time() == Some(latest));
        }
    }

    fn weigh_totals(&mut self) {
        let all: f64 = self.kept().map(Table::total).sum();
        let count = self.kept.len();
        // One year's claims may equal those of the others by chance.
        let sums_the_others = |table: &Table| {
            count > 2 && (2.0 * table.total() - all).abs() <= SAME * all && year_in(&table.names[2]).is_none()
        };
        self.prefer("total", Others::Exclude, Standing::Settled, |table| !sums_the_others(table));
        self.prefer("total", Others::Exclude, Standing::Open, |table| {
            count <= 2 || !table.names.iter().any(|name| is_summary(name))
        });
    }

    fn all_pairs(&self, test: impl Fn(&Table, &Table) -> bool) -> bool {
        self.kept().enumerate().all(|(at, one)| self.kept().take(at).all(|other| test(one, other)))
    }

    fn are_classes(&self) -> bool {
        self.kept().all(|table| table.says(|senses| senses.has_any(&CLASSES)))
            && self.all_pairs(|one, other| one.class() != other.class())
    }

    /// Whether they are of successive years, or of the settled and the open claims.
    fn are_in_turn(&self) -> bool {
        self.all_pairs(|one, other| one.lies_before(other) || other.lies_before(one))
            || self.kept().all(|table| table.says(|senses| senses.has_any(&[Sense::Settlement, Sense::Paid])))
    }

    /// What is left is added up if it is of several classes, years or stages of settlement. Claims that stand in two
    /// tables are weighed once those are joined.
    fn weigh_the_rest(&mut self) {
        let are_disjoint = self.kind != TableKind::Profile
            && self.all_pairs(|one, other| one.overlap(other).max(other.overlap(one)) < 0.3);
        let are_classes = self.are_classes();
        let are_of_one_book = self.all_pairs(have_one_total) && !are_classes && !are_disjoint;
        let are_copies = are_of_one_book
            && self.all_pairs(|one, other| self.kind != TableKind::Profile || one.values() == other.values());
        let adds_up = are_classes || are_disjoint || (self.kind != TableKind::Premiums && !are_of_one_book);
        let is_settled = are_copies
            || if are_disjoint {
                are_classes || self.are_in_turn()
            } else {
                are_classes && self.kind != TableKind::Claims
            };
        let favourite = if adds_up { self.kept.clone() } else { vec![self.kept[0]] };
        let alone = self.kept.iter().take(2 * MOST_TO_LEAVE_OUT).map(|at| vec![*at]);
        let without = |out: &usize| self.kept.iter().copied().filter(|at| at != out).collect();
        let all_but_one = self.kept.iter().filter(|_| self.kept.len() <= MOST_TO_LEAVE_OUT).map(without);
        let sets = [favourite, self.kept.clone()].into_iter().chain(alone).chain(all_but_one).collect();
        self.decide("tables", Standing::settled_if(is_settled), sets);
    }
}
