//! Which row of a year is its premium, and whether the last year is past or still to come.

use super::Scales;
use super::repeats::{groups_by, keep_one};
use crate::import::cells::dates;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::value::is_value;
use crate::import::doubts::{Doubt, Standing};
use crate::import::meaning::estimates::estimated_years;
use crate::import::meaning::mapping::Mapping;
use crate::import::meaning::one_table::Account;
use crate::import::meaning::screening::Reason;
use crate::import::meaning::shapes::Shapes;
use crate::import::tables::heading::says;
use crate::records::{Records, Role, Values};
use crate::vocabulary::{Sense, words};

/// The subject of the doubt whether the last year is an estimate.
pub const LAST_YEAR: &str = "last-year";
/// The subject of the doubt which of several estimates is priced.
pub const PRICED_YEAR: &str = "priced-year";
/// An actual premium below this share of its estimate may be that of only a part of the year.
const PART_OF_A_YEAR: f64 = 0.85;

impl Scales<'_> {
    pub(super) fn weigh_repeated_years(&mut self, records: &mut Records, account: &mut Account) {
        let key = |row: usize| {
            Some((records.year(row)?, [Role::Class, Role::Cedant, Role::Currency].map(|role| records.code(role, row))))
        };
        let groups = groups_by(records, key);
        let firmness = |row: &usize| records.label(Role::Status, *row).map_or(Firmness::Unmarked, Firmness::of);
        let premium = |row: &usize| records.number(Role::Premium, *row).unwrap_or(0.0);
        let is_told = |rows: &Vec<usize>| {
            let firmest: Vec<&usize> =
                rows.iter().filter(|row| Some(firmness(row)) == rows.iter().map(firmness).max()).collect();
            matches!(firmest[..], [only] if premium(only) >= PART_OF_A_YEAR * rows.iter().map(premium).fold(0.0, f64::max))
        };
        let is_usual = 2 * groups.iter().map(Vec::len).sum::<usize>() > records.len();
        let untold: Vec<Vec<usize>> = groups.into_iter().filter(|rows| !is_told(rows)).collect();
        if untold.is_empty() {
            return;
        }
        let mut readings = ["The last row", "The first row", "Their sum"];
        readings.rotate_right(usize::from(is_usual));
        let places = untold.iter().flatten().map(|row| self.place_of_line(account, records.lines[*row]));
        let is_sorted = is_usual && (!records.others.is_empty() || untold.iter().any(|rows| rows.len() >= 4));
        let doubt = Doubt::about(
            records.kind,
            "repeats",
            "A year has several premiums. Which counts?",
            Standing::settled_if(is_sorted),
        )
        .at(places);
        match readings[self.doubts.settle(doubt, readings)] {
            "The last row" => keep_one(records, account, &untold, |rows| rows[rows.len() - 1]),
            "The first row" => keep_one(records, account, &untold, |rows| rows[0]),
            _ => {}
        }
    }

    /// A year that has no premium yet may have its estimate in another column.
    pub(super) fn weigh_estimates(&mut self, mapping: &mut Mapping, shapes: &Shapes) {
        let is_users = mapping.options.columns.contains_key(&Role::EstimatedPremium);
        let Some(own) = mapping.guessed(Role::Premium).filter(|_| !is_users) else { return };
        let known = mapping.roles.get(&Role::EstimatedPremium).map(|found| found.columns.clone()).unwrap_or_default();
        let or_else = |premium: f64, estimate: f64| if premium.is_nan() { estimate } else { premium };
        let premiums =
            known.iter().fold(shapes.figures(own), |premiums, column| premiums.with(&shapes.figures(*column), or_else));
        let fills_a_gap = |column: &usize| {
            let figures = shapes.figures(*column);
            let is_comparable = (0.5..2.0).contains(&(figures.median() / premiums.median()));
            mapping.is_free(*column)
                && is_comparable
                && figures.share_where(&premiums, |other, premium| other > 0.0 && premium == 0.0) > 0.0
        };
        let mut columns: Vec<usize> = shapes.numbers.iter().copied().filter(fills_a_gap).collect();
        if columns.is_empty() {
            return;
        }
        let firmness = |column: &usize| Firmness::of(&mapping.layout.headings[*column].name);
        columns.sort_by_key(|column| std::cmp::Reverse(firmness(column)));
        let standing = Standing::settled_if(columns.iter().all(|column| firmness(column) < Firmness::Unmarked));
        let doubt =
            Doubt::about(mapping.kind, "estimate", "A year has no premium. Which column has its estimate?", standing)
                .at(columns.iter().filter_map(|column| self.place_of_column(*column)));
        let readings = columns.iter().map(|column| mapping.header(&[*column])).chain(["None".into()]);
        if let Some(taken) = columns.get(self.doubts.settle(doubt, readings)) {
            mapping.assign(Role::EstimatedPremium, [&known[..], &[*taken]].concat());
        }
    }

    /// Whether the rows of a year have a word that those of no earlier year have.
    fn has_odd_word(&self, year: i16) -> bool {
        let rows: Vec<_> = self.layout.body.iter().filter(|row| row.cells.iter().any(|cell| is_value(cell))).collect();
        let words_of = |is_last: bool| {
            let rows = rows.iter().filter(move |row| {
                row.cells.iter().any(|cell| dates::year(cell).or(dates::year_in(cell)) == Some(year)) == is_last
            });
            rows.flat_map(|row| &row.cells)
                .flat_map(|cell| words(cell))
                .filter(|word| word.starts_with(char::is_alphabetic))
        };
        let earlier: foldhash::HashSet<String> = words_of(false).collect();
        words_of(true).any(|word| !earlier.contains(&word) && !says(&word, Sense::Actual))
    }

    /// A business plan may go on beyond the year that is priced. The listing's last claim may open the doubt later.
    pub(super) fn weigh_later_years(&mut self, records: &mut Records, account: &mut Account) {
        const PLACES: [&str; 4] = ["The last", "The last but one", "The last but two", "The last but three"];
        let years: Vec<i16> = estimated_years(records).into_iter().take(PLACES.len()).collect();
        let is_named = |at: &usize| {
            let names = |line: &&String| line.contains(&years[*at].to_string()) && !says(line, Sense::AsAt);
            self.remarks.cover.iter().any(|line| names(&line))
        };
        let favourite = (0..years.len()).find(is_named).unwrap_or(0);
        let mut order: Vec<usize> = (0..years.len()).collect();
        order.sort_by_key(|at| *at != favourite);
        let year_of = |row: &usize| records.year(*row).filter(|year| years.contains(year));
        let rows: Vec<usize> = (0..records.len()).filter(|row| year_of(row).is_some()).collect();
        let standing = Standing::settled_if(favourite == 0);
        let doubt = Doubt::about(records.kind, PRICED_YEAR, "Which estimate is of the year to be priced?", standing)
            .beyond_premiums()
            .at(rows.iter().map(|row| self.place_of_line(account, records.lines[*row])));
        let taken = self.doubts.settle(doubt, order.iter().map(|at| format!("{}, {}", PLACES[*at], years[*at])));
        let Some(priced) = order.get(taken).map(|at| years[*at]) else { return };
        let later = rows.into_iter().filter(|row| records.year(*row) > Some(priced));
        let gone = later.map(|row| (row, Reason::NotCovered("as it is of a later year".into()))).collect();
        account.leave_out(records, gone);
    }

    /// An estimate that is taken for a past year would count as a year without claims.
    pub(in crate::import::meaning) fn weigh_last_year(&mut self, records: &mut Records, account: &Account) {
        let Some(last) = (0..records.len()).filter_map(|row| records.year(row)).max() else { return };
        let rows: Vec<usize> = (0..records.len()).filter(|row| records.year(*row) == Some(last)).collect();
        if !records.estimates().is_empty() {
            return;
        }
        let is_marked = self.has_odd_word(last);
        let is_remarked =
            self.remarks.all().any(|sentence| sentence.contains(&last.to_string()) && says(sentence, Sense::Estimated));
        let mut readings = ["A past year", "An estimate for the year to come"];
        readings.rotate_left(usize::from(is_marked || is_remarked));
        let places = rows.iter().map(|row| self.place_of_line(account, records.lines[*row]));
        let doubt = Doubt::about(
            records.kind,
            LAST_YEAR,
            format!("What is the premium of {last}?"),
            Standing::settled_if(!is_marked),
        )
        .at(places);
        if readings[self.doubts.settle(doubt, readings)] != "A past year" {
            let mut estimates = vec![f64::NAN; records.len()];
            rows.iter()
                .for_each(|row| std::mem::swap(&mut estimates[*row], &mut records.numbers_mut(Role::Premium)[*row]));
            records.set(Role::EstimatedPremium, records.header(Role::Premium).into(), Values::Numbers(estimates));
        }
    }
}
