//! Turns the gathered text into each role's values.

use super::labels;
use super::mapping::Mapping;
use super::numbers::NumberColumn;
use super::screening::Fault;
use crate::error::{Error, Result, Topic};
use crate::import::ReadOptions;
use crate::import::cells::amounts::{Numbers, is_error, is_missing};
use crate::import::cells::bands;
use crate::import::cells::column::Cells;
use crate::import::cells::dates::{self, Dates};
use crate::import::cells::firmness::Firmness;
use crate::import::cells::page::UNCALCULATED;
use crate::import::cells::sheet::Sheet;
use crate::import::tables::gathered::{Form, Gathered, Plain};
use crate::import::tables::heading::mentions;
use crate::import::tables::layout::{Layout, stated_unit};
use crate::import::tables::table::Table;
use crate::import::tables::totals::is_total_label;
use crate::import::tables::unit::{Unit, declared_unit};
use crate::notation::numeral::Numeral;
use crate::note::Notes;
use crate::progress::Progress;
use crate::records::{Labels, Records, Role, Shape, TableKind, Values, YearBasis};
use crate::vocabulary::Sense;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::hash::BuildHasher;

pub struct Converter<'a> {
    pub sheet: &'a Sheet<'a>,
    pub layout: &'a Layout,
    pub mapping: &'a Mapping<'a>,
    pub options: &'a ReadOptions,
    pub table: &'a Table,
    pub records: Records,
    /// What is wrong with each row that has an unreadable cell.
    pub faults: BTreeMap<usize, Fault>,
    pub notes: Notes,
    /// Whether an index is written as yearly rates.
    pub holds_rates: bool,
}

/// How each column that has a role is gathered. One that has two is kept as text.
pub fn forms(mapping: &Mapping) -> BTreeMap<usize, Form> {
    let mut forms = BTreeMap::new();
    for (role, assignment) in &mapping.roles {
        let form = match role.shape() {
            _ if *role == Role::Valuation => Form::Text,
            Shape::Amount | Shape::Fraction | Shape::Number => Form::Numbers,
            Shape::Date => Form::Dates,
            Shape::Label if [Role::Class, Role::Currency, Role::Cedant, Role::Line].contains(role) => Form::Names,
            Shape::Label | Shape::Year | Shape::Range => Form::Text,
        };
        for column in &assignment.columns {
            forms.entry(*column).and_modify(|known| *known = Form::Text).or_insert(form);
        }
    }
    forms.extend(mapping.terms.iter().map(|term| (term.column, Form::Text)));
    forms
}

fn names(plain: Plain, texts: &Cells, role: Role) -> Labels {
    let labels = labels::read(texts.iter(), role == Role::Currency);
    let Plain::Names(mut codes) = plain else { return labels };
    codes.iter_mut().for_each(|code| *code = code.and_then(|place| labels.codes[place as usize]));
    Labels { codes, ..labels }
}

impl Converter<'_> {
    /// `plain` is what was read of each column as it was gathered.
    pub fn convert(&mut self, mut plain: BTreeMap<usize, Plain>, progress: &Progress) -> Result<()> {
        let table = self.table;
        let mapping = self.mapping;
        let edges = self.band_edges();
        let mut numeric: Vec<(NumberColumn, Plain, &Gathered)> = Vec::new();
        for (&role, assignment) in &mapping.roles {
            let column = assignment.columns[0];
            let mut take = |column: usize| plain.remove(&column).unwrap_or_default();
            let values = match role.shape() {
                Shape::Label if numbers_each_row(role, &table.columns[&column].texts) => continue,
                Shape::Label => Values::Labels(names(take(column), &table.columns[&column].texts, role)),
                _ if role == Role::Valuation => Values::Numbers(self.valuations(column)),
                Shape::Date => Values::Dates(self.dates(column, take(column))?),
                Shape::Year => Values::Numbers(self.years(role, column)),
                Shape::Range => {
                    let open = [Role::Lower, Role::Upper]
                        .into_iter()
                        .zip(&edges)
                        .filter(|(edge, _)| !mapping.roles.contains_key(edge));
                    numeric.extend(open.map(|(role, cells)| (NumberColumn { role, column }, Plain::Nothing, cells)));
                    continue;
                }
                _ => {
                    numeric.extend(
                        assignment
                            .columns
                            .iter()
                            .map(|&column| (NumberColumn { role, column }, take(column), &table.columns[&column])),
                    );
                    continue;
                }
            };
            self.records.set(role, mapping.header(&[column]), values);
            progress.check()?;
        }
        let native = self.sheet.name.is_some();
        let read = |(place, plain, gathered): (NumberColumn, Plain, &Gathered)| {
            let numbers = match plain {
                Plain::Numbers(values, evidence) => {
                    Numbers { values, evidence, ..Numbers::default() }.completed(gathered.kept(), native, progress)
                }
                _ => Numbers::read(&gathered.texts, native, progress),
            };
            Ok((place, numbers?))
        };
        self.numbers(numeric.into_par_iter().map(read).collect::<Result<_>>()?)?;
        self.apply_terms(progress)?;
        self.refuse_errors();
        self.mark_estimates();
        Ok(())
    }

    /// The unit that a title, a footnote or the cover gives for all amounts.
    pub(super) fn stated_unit(&self) -> Option<Unit> {
        let footnotes = self
            .table
            .remarks
            .iter()
            .filter(|(row, _)| self.table.looks[**row].filled == 1)
            .map(|(_, text)| text.clone());
        if self.options.heeds.doubts && TableKind::ACCOUNT[..3].contains(&self.records.kind) {
            let of_footnote = || footnotes.into_iter().find_map(|text| declared_unit(&text));
            return self.layout.declared_unit.or_else(of_footnote);
        }
        self.layout.title_unit().or_else(|| footnotes.into_iter().find_map(|text| stated_unit(&text)))
    }

    /// Whether a row is worth keeping without its cell of this role.
    fn is_optional(&self, role: Role) -> bool {
        let kind = self.records.kind;
        let is_unused_pml = matches!(role, Role::Eml | Role::EmlShare) && !self.options.is_of_market;
        is_unused_pml || (kind != TableKind::Profile && role != Role::Share && kind.particulars().contains(&role))
    }

    pub(super) fn fault(&mut self, row: usize, column: usize, expected: &str) {
        let cell: String = self.table.columns[&column].text(row).chars().take(40).collect();
        let header = &self.layout.headings[column].name;
        let is_needed = self.mapping.roles.iter().any(|(role, assignment)| {
            assignment.columns.contains(&column) && !self.options.unneeded.contains(role) && !self.is_optional(*role)
        });
        if self.faults.get(&row).is_none_or(|known| is_needed && !known.is_needed) {
            let problem = if cell == UNCALCULATED {
                "its formula has no stored value; open the workbook in a spreadsheet and save it".into()
            } else {
                format!("\"{cell}\" is not {expected}")
            };
            self.faults.insert(row, Fault { column, text: format!("column \"{header}\": {problem}"), is_needed });
        }
    }

    pub(super) fn question(&self, topic: Topic, row: usize, column: usize, doubt: &str) -> Error {
        let (line, header) = (self.records.lines[row], &self.layout.headings[column].name);
        let cell = self.table.columns[&column].text(row);
        Error::Question(
            topic,
            format!("{}, line {line}, column \"{header}\": in \"{cell}\", {doubt}.", self.sheet.file),
        )
    }

    fn band_edges(&mut self) -> [Gathered; 2] {
        let mut edges: [Gathered; 2] = Default::default();
        let Some(column) = self.mapping.roles.get(&Role::Band).map(|band| band.columns[0]) else { return edges };
        for (row, cell) in self.table.columns[&column].kept() {
            let alone = || Numeral::read(cell).map(|_| [String::new(), cell.into()]);
            let texts = bands::split(cell).or_else(alone);
            if texts.is_none() && !is_missing(cell) {
                self.fault(row, column, "a band such as 1m - 2.5m");
            }
            edges.iter_mut().zip(texts.unwrap_or_default()).for_each(|(cells, text)| cells.push(row, &text));
        }
        edges
    }

    fn dates(&mut self, column: usize, plain: Plain) -> Result<Vec<Option<jiff::civil::Date>>> {
        let gathered = &self.table.columns[&column];
        let hint = dates::order_among(self.layout.body.iter().flat_map(|row| &row.cells).map(String::as_str));
        let mut read = Dates::read(&gathered.texts, self.options.date_order, hint);
        if self.sheet.marks.counts_from_1904 {
            read.count_serials_from_1904(&gathered.texts);
        }
        let rows: Vec<usize> = gathered.kept().map(|(row, _)| row).collect();
        if let Some(at) = read.ambiguous.filter(|_| !self.options.unneeded.contains(&Role::Date)) {
            return Err(self.question(
                Topic::DateOrder,
                rows[at],
                column,
                "either the day or the month could come first",
            ));
        }
        read.unreadable.into_iter().for_each(|at| self.fault(rows[at], column, "a date"));
        let Plain::Dates(mut dates) = plain else { return Ok(read.values) };
        rows.into_iter().zip(read.values).for_each(|(row, date)| dates[row] = date);
        Ok(dates)
    }

    /// A spreadsheet's error says that a value exists, and is unknown.
    fn refuse_errors(&mut self) {
        let (table, mapping) = (self.table, self.mapping);
        let columns = mapping
            .roles
            .iter()
            .filter(|(role, _)| self.options.heeds.formats && role.shape() != Shape::Label)
            .flat_map(|(_, assignment)| &assignment.columns);
        for &column in columns.filter(|column| table.columns[column].texts.holds(b'#')).collect::<Vec<_>>() {
            table.columns[&column]
                .kept()
                .filter(|(_, cell)| is_error(cell))
                .for_each(|(row, _)| self.fault(row, column, "a value"));
        }
    }

    /// A year such as "2025 (est.)" is its row's status too.
    fn mark_estimates(&mut self) {
        let wanted =
            self.records.kind == TableKind::Premiums && self.options.heeds.wording && !self.records.has(Role::Status);
        if let Some(years) = self
            .mapping
            .roles
            .get(&Role::Year)
            .filter(|_| wanted)
            .map(|year| &self.table.columns[&year.columns[0]].texts)
            && years.iter().any(|cell| Firmness::of(cell) != Firmness::Unmarked)
        {
            self.records.set(
                Role::Status,
                self.records.header(Role::Year).into(),
                Values::Labels(labels::read(years.iter(), false)),
            );
        }
    }

    fn valuations(&mut self, column: usize) -> Vec<f64> {
        let cells = self.table.columns[&column].kept();
        cells
            .map(|(row, cell)| {
                let time = dates::valuation(cell);
                if time.is_none() && !is_missing(cell) {
                    self.fault(row, column, "a date");
                }
                time.unwrap_or(f64::NAN)
            })
            .collect()
    }

    fn year_basis(&self, column: usize) -> YearBasis {
        let shown = self.layout.sample(column).map(dates::year_basis).find(|basis| *basis != YearBasis::Calendar);
        let by_header = mentions(&self.layout.headings[column], Sense::Underwriting).then_some(YearBasis::Underwriting);
        let told = self.options.year_starts.map(|month| YearBasis::From { month, day: 1 });
        // A column of first days beside the years says when they begin.
        let of_dates = |other: usize| {
            let mut bases = self.layout.sample(other).map(dates::year_basis);
            bases.next().filter(|first| matches!(first, YearBasis::From { .. }) && bases.all(|basis| basis == *first))
        };
        let beside = (0..self.layout.headings.len())
            .filter(|other| {
                self.records.kind == TableKind::Premiums && mentions(&self.layout.headings[*other], Sense::Start)
            })
            .find_map(of_dates);
        told.or(beside).or(shown).or(by_header).unwrap_or(YearBasis::Calendar)
    }

    fn years(&mut self, role: Role, column: usize) -> Vec<f64> {
        if role == Role::Year && self.options.heeds.wording {
            self.records.year_basis = self.year_basis(column);
        }
        let cells = self.table.columns[&column].kept();
        cells
            .map(|(row, cell)| {
                let is_remarked = self.options.heeds.doubts && !is_total_label(cell);
                let year = dates::year(cell).or_else(|| dates::year_in(cell).filter(|_| is_remarked));
                if year.is_none() && !is_missing(cell) {
                    self.fault(row, column, "a year");
                }
                year.map_or(f64::NAN, f64::from)
            })
            .collect()
    }
}

/// Whether a long column only gives each row a number of its own. Such names take long to store, and merge nothing.
fn numbers_each_row(role: Role, cells: &Cells) -> bool {
    const LONG: usize = 50_000;
    if ![Role::ClaimNumber, Role::Location].contains(&role) || cells.iter().len() < LONG {
        return false;
    }
    let hashing = foldhash::quality::FixedState::default();
    let mut hashes: Vec<u64> =
        (0..cells.iter().len()).into_par_iter().map(|row| hashing.hash_one(cells.get(row))).collect();
    hashes.par_sort_unstable();
    hashes.windows(2).all(|pair| pair[0] != pair[1])
}
