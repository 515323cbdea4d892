//! Turns the gathered text into each role's values.

use super::labels;
use super::mapping::Mapping;
use super::screening::{Fault, Reason};
use crate::error::{Error, Result, Topic, ensure};
use crate::import::cells::amounts::{Evidence, Numbers, is_error, is_missing};
use crate::import::cells::bands;
use crate::import::cells::column::Cells;
use crate::import::cells::dates::{self, Dates};
use crate::import::cells::firmness::Firmness;
use crate::import::cells::page::UNCALCULATED;
use crate::import::cells::sheet::Sheet;
use crate::import::tables::heading::Unit;
use crate::import::tables::layout::{Layout, stated_unit};
use crate::import::tables::synonyms::{UNDERWRITING, mentions};
use crate::import::tables::table::Table;
use crate::import::{DecimalMark, ReadOptions, Separator};
use crate::notation::amount;
use crate::notation::numeral::Numeral;
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::records::{Records, Role, Shape, TableKind, Values, YearBasis, later_year};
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
}

impl Converter<'_> {
    pub fn convert(&mut self, progress: &Progress) -> Result<()> {
        let (table, mapping) = (self.table, self.mapping);
        let edges = self.band_edges();
        let mut numeric: Vec<(Role, usize, &Cells)> = Vec::new();
        for (&role, assignment) in &mapping.roles {
            let column = assignment.columns[0];
            let values = match role.shape() {
                Shape::Label => continue,
                _ if role == Role::Valuation => Values::Numbers(self.valuations(column)),
                Shape::Date => Values::Dates(self.dates(column)?),
                Shape::Year => Values::Numbers(self.years(role, column)),
                Shape::Range => {
                    let open = [Role::Lower, Role::Upper]
                        .into_iter()
                        .zip(&edges)
                        .filter(|(edge, _)| !mapping.roles.contains_key(edge));
                    numeric.extend(open.map(|(edge, cells)| (edge, column, cells)));
                    continue;
                }
                _ => {
                    numeric.extend(assignment.columns.iter().map(|column| (role, *column, &table.columns[column])));
                    continue;
                }
            };
            self.records.set(role, mapping.header(&[column]), values);
            progress.check()?;
        }
        let named = mapping
            .roles
            .par_iter()
            .filter(|(role, assignment)| {
                role.shape() == Shape::Label && !numbers_each_row(**role, &table.columns[&assignment.columns[0]])
            })
            .map(|(role, assignment)| {
                (
                    *role,
                    assignment.columns[0],
                    labels::read(table.columns[&assignment.columns[0]].iter(), *role == Role::Currency),
                )
            });
        let native = self.sheet.name.is_some();
        let read = numeric.par_iter().map(|(.., cells)| Numbers::read(cells, native, progress));
        let (named, read) = rayon::join(|| named.collect::<Vec<_>>(), || read.collect::<Result<Vec<_>>>());
        for (role, column, labels) in named {
            self.records.set(role, mapping.header(&[column]), Values::Labels(labels));
        }
        self.numbers(&numeric, read?)?;
        self.refuse_errors();
        self.mark_estimates();
        Ok(())
    }

    /// Keeps the columns without a role: as numbers if all their cells are, and else as labels. Codes such as 007 are
    /// labels.
    pub fn keep_others(
        &mut self,
        columns: &[usize],
        left_out: &BTreeMap<usize, Reason>,
        progress: &Progress,
    ) -> Result<()> {
        let (table, native, has_levels) =
            (self.table, self.sheet.name.is_some(), TableKind::TARIFF.contains(&self.records.kind));
        let read = |column: &usize| {
            let cells = &table.columns[column];
            let kept =
                || cells.iter().enumerate().map(|(row, cell)| if left_out.contains_key(&row) { "" } else { cell });
            let is_code = |cell: &str| matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..]);
            let opens_with_text =
                kept().find(|cell| !is_missing(cell)).is_some_and(|cell| Numeral::read(cell).is_none());
            let numbers = (!opens_with_text && !kept().any(is_code))
                .then(|| Numbers::read(cells, native, progress))
                .transpose()?;
            // So are 1.1 and 1.10 among a few classes.
            let confuses = |numbers: &Numbers| {
                let spellings: BTreeMap<&str, u64> = kept()
                    .zip(&numbers.values)
                    .take(2000)
                    .filter(|(_, value)| !value.is_nan())
                    .map(|(cell, value)| (cell, value.to_bits()))
                    .collect();
                has_levels
                    && spellings.len() <= 100
                    && spellings.values().collect::<std::collections::BTreeSet<_>>().len() < spellings.len()
            };
            let numbers = numbers.filter(|numbers| {
                numbers.unreadable.iter().all(|row| left_out.contains_key(row)) && !confuses(numbers)
            });
            Ok(numbers.ok_or_else(|| labels::read(kept().map(|cell| if cell == "NA" { "" } else { cell }), false)))
        };
        let read = columns.par_iter().map(read).collect::<Result<Vec<_>>>()?;
        let in_file = read.iter().flatten().fold(Evidence::default(), |all, numbers| all.and(numbers.evidence));
        for (&column, found) in columns.iter().zip(read) {
            let heading = &self.layout.headings[column];
            let values = match found {
                // A separator at the end of each line makes no column.
                Ok(numbers) if heading.readings[0].is_empty() && numbers.values.iter().all(|value| value.is_nan()) => {
                    continue;
                }
                Ok(mut numbers) => {
                    self.settle_mark(&mut numbers, in_file, column)?;
                    if matches!(self.records.kind, TableKind::Lines | TableKind::Scenarios) {
                        let stated = self.stated_unit().filter(|_| heading.unit.power == 0);
                        numbers.scale(self.options.unit.unwrap_or(10f64.powi(stated.unwrap_or(heading.unit).power)));
                    }
                    if self.records.kind == TableKind::Lines && later_year(&heading.name).is_none() {
                        self.notes.push(format!(
                            "In {}, \"{}\" has no role, and is not used.",
                            self.sheet.file, heading.name
                        ));
                    }
                    Values::Numbers(numbers.values)
                }
                Err(labels) => Values::Labels(labels),
            };
            self.records.others.push((heading.name.clone(), values));
        }
        Ok(())
    }

    /// The unit that a title or a footnote gives for all amounts.
    fn stated_unit(&self) -> Option<Unit> {
        let footnotes = self
            .table
            .remarks
            .iter()
            .filter(|(row, _)| self.table.looks[**row].filled == 1)
            .map(|(_, text)| text.clone());
        self.layout.title_unit().or_else(|| footnotes.into_iter().find_map(|text| stated_unit(&text)))
    }

    fn fault(&mut self, row: usize, column: usize, expected: &str) {
        let cell: String = self.table.columns[&column].get(row).chars().take(40).collect();
        let header = &self.layout.headings[column].name;
        let is_needed =
            self.mapping.roles.iter().any(|(role, assignment)| {
                assignment.columns.contains(&column) && !self.options.unneeded.contains(role)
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

    fn question(&self, topic: Topic, row: usize, column: usize, doubt: &str) -> Error {
        let (line, header) = (self.records.lines[row], &self.layout.headings[column].name);
        let cell = self.table.columns[&column].get(row);
        Error::Question(
            topic,
            format!("{}, line {line}, column \"{header}\": in \"{cell}\", {doubt}.", self.sheet.file),
        )
    }

    fn band_edges(&mut self) -> [Cells; 2] {
        let mut edges = [Cells::default(), Cells::default()];
        let Some(column) = self.mapping.roles.get(&Role::Band).map(|band| band.columns[0]) else { return edges };
        for (row, cell) in self.table.columns[&column].iter().enumerate() {
            let alone = || Numeral::read(cell).map(|_| [String::new(), cell.into()]);
            let texts = bands::split(cell).or_else(alone);
            if texts.is_none() && !is_missing(cell) {
                self.fault(row, column, "a band such as 1m - 2.5m");
            }
            edges.iter_mut().zip(texts.unwrap_or_default()).for_each(|(cells, text)| cells.push(&text));
        }
        edges
    }

    fn dates(&mut self, column: usize) -> Result<Vec<Option<jiff::civil::Date>>> {
        let hint = dates::order_among(self.layout.body.iter().flat_map(|row| &row.cells).map(String::as_str));
        let read = Dates::read(&self.table.columns[&column], self.options.date_order, hint);
        if let Some(row) = read.ambiguous {
            return Err(self.question(Topic::DateOrder, row, column, "either the day or the month could come first"));
        }
        read.unreadable.into_iter().for_each(|row| self.fault(row, column, "a date"));
        Ok(read.values)
    }

    /// A spreadsheet's error says that a value exists, and is unknown.
    fn refuse_errors(&mut self) {
        let (table, mapping) = (self.table, self.mapping);
        let columns = mapping
            .roles
            .iter()
            .filter(|(role, _)| !self.options.literal && role.shape() != Shape::Label)
            .flat_map(|(_, assignment)| &assignment.columns);
        for &column in columns.filter(|column| table.columns[column].holds(b'#')).collect::<Vec<_>>() {
            table.columns[&column]
                .iter()
                .enumerate()
                .filter(|(_, cell)| is_error(cell))
                .for_each(|(row, _)| self.fault(row, column, "a value"));
        }
    }

    /// A year such as "2025 (est.)" is its row's status too.
    fn mark_estimates(&mut self) {
        let wanted =
            self.records.kind == TableKind::Premiums && !self.options.literal && !self.records.has(Role::Status);
        if let Some(years) =
            self.mapping.roles.get(&Role::Year).filter(|_| wanted).map(|year| &self.table.columns[&year.columns[0]])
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
        let cells = self.table.columns[&column].iter().enumerate();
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
        let by_header = mentions(&self.layout.headings[column], UNDERWRITING).then_some(YearBasis::Underwriting);
        let told = self.options.year_starts.map(|month| YearBasis::From { month, day: 1 });
        told.or(shown).or(by_header).unwrap_or(YearBasis::Calendar)
    }

    fn years(&mut self, role: Role, column: usize) -> Vec<f64> {
        if role == Role::Year && !self.options.literal {
            self.records.year_basis = self.year_basis(column);
        }
        let cells = self.table.columns[&column].iter().enumerate();
        cells
            .map(|(row, cell)| {
                let year = dates::year(cell);
                if year.is_none() && !is_missing(cell) {
                    self.fault(row, column, "a year");
                }
                year.map_or(f64::NAN, f64::from)
            })
            .collect()
    }

    fn numbers(&mut self, parts: &[(Role, usize, &Cells)], read: Vec<Numbers>) -> Result<()> {
        let in_file = read.iter().fold(Evidence::default(), |all, numbers| all.and(numbers.evidence));
        let stated = self.stated_unit();
        let mut currencies: Vec<Option<&str>> = Vec::new();
        let mut shares = Vec::new();
        for (&(role, column, _), mut numbers) in parts.iter().zip(read) {
            if matches!(role, Role::Lower | Role::Upper)
                && !self.options.literal
                && self.options.decimal_mark.is_none()
                && in_file.mark().is_none()
            {
                numbers.settle_as_whole();
            }
            self.settle_mark(&mut numbers, in_file, column)?;
            let mut unit = self.layout.headings[column].unit;
            if role.shape() == Shape::Amount {
                if !self.options.literal {
                    unit = unit.under(stated);
                } else if let Some(stated) = stated.filter(|_| unit.power == 0) {
                    unit = Unit { power: stated.power, currency: unit.currency.or(stated.currency), ..unit };
                }
                if role == Role::Deductible && !self.options.literal {
                    shares = take_shares(&mut numbers, unit);
                }
                self.scale_amounts(&mut numbers, unit, column);
                if role != Role::OriginalLoss {
                    self.gather_currencies(&mut currencies, &numbers, unit, column)?;
                }
            } else if role.shape() == Shape::Fraction {
                self.scale_fractions(&mut numbers, unit, role, column);
            }
            let cells = &self.table.columns[&column];
            numbers
                .unreadable
                .iter()
                .filter(|row| role != Role::Upper || !bands::is_open_top(cells.get(**row)))
                .for_each(|row| self.fault(*row, column, "a number"));
            if role == Role::Index {
                self.check_levels(&numbers, column)?;
            }
            if self.records.has(role) {
                // In a sum of columns an empty cell adds nothing. Of estimates, the firmest counts alone.
                for (sum, part) in
                    self.records.numbers_mut(role).iter_mut().zip(numbers.values).filter(|(_, part)| !part.is_nan())
                {
                    *sum = if sum.is_nan() {
                        part
                    } else if role == Role::EstimatedPremium {
                        *sum
                    } else {
                        *sum + part
                    };
                }
            } else {
                let columns =
                    self.mapping.roles.get(&role).map_or(vec![column], |assignment| assignment.columns.clone());
                self.records.set(role, self.mapping.header(&columns), Values::Numbers(numbers.values));
            }
        }
        self.apply_shares(&shares);
        if !currencies.is_empty() && !self.records.has(Role::Currency) {
            let labels = labels::read(currencies.into_iter().map(Option::unwrap_or_default), true);
            self.records.set(Role::Currency, "currency".into(), Values::Labels(labels));
        }
        Ok(())
    }

    fn check_levels(&self, numbers: &Numbers, column: usize) -> Result<()> {
        let unit = self.layout.headings[column].unit;
        let heading = &self.layout.headings[column];
        let says_rates = unit.percent || !numbers.suffixed.is_empty() || mentions(heading, "inflation change teuerung");
        ensure!(
            !says_rates
                || numbers.values.iter().any(|value| *value > 30.0
                    || (*value > 0.5 && !numbers.suffixed.is_empty())
                    || (*value == 1.0 && numbers.suffixed.is_empty() && !unit.percent)),
            "{}, column \"{}\": these look like yearly rates, but an index needs levels such as 100, 103, 106.1.",
            self.sheet.file,
            heading.name
        );
        Ok(())
    }

    /// Turns deductibles that are shares of the value into amounts.
    fn apply_shares(&mut self, shares: &[Share]) {
        for &Share { row, share } in shares {
            let from_total =
                || Some(self.records.number(Role::TotalSumInsured, row)? / self.records.number(Role::Risks, row)?);
            match self.records.number(Role::SumInsured, row).or_else(from_total) {
                Some(value) => self.records.numbers_mut(Role::Deductible)[row] = share * value,
                None => self.fault(
                    row,
                    self.mapping.roles[&Role::Deductible].columns[0],
                    "an amount, and the row has no sum insured",
                ),
            }
        }
        if !shares.is_empty() {
            self.notes.push(Note::done(format!(
                "In {}, a percentage in \"{}\" is taken as a share of the sum insured.",
                self.sheet.file,
                self.records.header(Role::Deductible)
            )));
        }
    }

    fn settle_mark(&mut self, numbers: &mut Numbers, in_file: Evidence, column: usize) -> Result<()> {
        let mixed = numbers.evidence.point && numbers.evidence.comma;
        if mixed {
            let header = &self.layout.headings[column].name;
            self.notes.push(format!(
                "In {}, \"{header}\" mixes decimal points and commas; check its total.",
                self.sheet.file
            ));
        }
        let Some(&(row, _)) = numbers.ambiguous.first() else { return Ok(()) };
        // Programs that separate cells by commas write decimal points.
        let customary = (self.sheet.separator == Separator::Comma && !in_file.comma).then_some(DecimalMark::Point);
        let shown = numbers
            .evidence
            .mark()
            .or_else(|| in_file.mark().or_else(|| self.mark_elsewhere()).or(customary).filter(|_| !mixed));
        let doubt = "the mark could set off decimals or thousands";
        numbers.settle(
            self.options.decimal_mark.or(shown).ok_or_else(|| self.question(Topic::DecimalMark, row, column, doubt))?,
        );
        Ok(())
    }

    /// The decimal mark that the first rows show in any column, used or not.
    fn mark_elsewhere(&self) -> Option<DecimalMark> {
        let cells: Cells = self.layout.body.iter().flat_map(|row| &row.cells).collect();
        Numbers::read(&cells, self.sheet.name.is_some(), &Progress::default()).ok()?.evidence.mark()
    }

    fn scale_amounts(&mut self, numbers: &mut Numbers, unit: Unit, column: usize) {
        let factor = self.options.unit.unwrap_or(10f64.powi(unit.power));
        if factor != 1.0 && numbers.suffixed.len() < numbers.values.iter().filter(|value| !value.is_nan()).count() {
            let header = &self.layout.headings[column].name;
            self.notes.push(Note::done(format!(
                "In {}, \"{header}\" is read in units of {}.",
                self.sheet.file,
                amount(factor)
            )));
        }
        numbers.scale(factor);
        numbers
            .suffixed
            .iter()
            .filter(|(_, power)| *power < 0)
            .for_each(|(row, _)| self.fault(*row, column, "an amount"));
    }

    /// Fractions are per cent where the header says so, or where they are too large to be anything else.
    fn scale_fractions(&mut self, numbers: &mut Numbers, unit: Unit, role: Role, column: usize) {
        let given = || numbers.values.iter().filter(|value| !value.is_nan());
        let too_large =
            2 * given().filter(|value| **value > if role == Role::Share { 1.0 } else { 3.0 }).count() > given().count();
        // A spreadsheet stores 65% as 0.65, whatever its header says.
        let already_fractions = given().all(|value| *value <= 1.0) && (role != Role::Rate || self.sheet.name.is_some());
        let tabulated = matches!(role, Role::Retention | Role::RetainedShare) && given().any(|value| *value >= 50.0);
        if numbers.suffixed.len() < given().count() && (too_large || tabulated || (unit.percent && !already_fractions))
        {
            if !unit.percent {
                let header = &self.layout.headings[column].name;
                self.notes.push(format!("In {}, \"{header}\" is read as per cent.", self.sheet.file));
            }
            numbers.scale(0.01);
        }
    }

    /// Adds the currencies that a column's cells or header name. One row cannot have two.
    fn gather_currencies(
        &self,
        all: &mut Vec<Option<&str>>,
        numbers: &Numbers,
        unit: Unit,
        column: usize,
    ) -> Result<()> {
        if numbers.currencies.is_empty() && unit.currency.is_none() {
            return Ok(());
        }
        all.resize(numbers.values.len(), None);
        for (row, known) in all.iter_mut().enumerate().filter(|(row, _)| !numbers.values[*row].is_nan()) {
            let Some(here) = numbers.currencies.get(row).copied().flatten().or(unit.currency) else { continue };
            let other = known.or(self.records.label(Role::Currency, row)).unwrap_or(here);
            ensure!(
                other == here || other == "$" || here == "$",
                "{}, line {}, column \"{}\": the amount is in {here}, but the row is in {other}. Choose columns of \
                 one currency.",
                self.sheet.file,
                self.records.lines[row],
                self.layout.headings[column].name
            );
            *known = Some(here);
        }
        Ok(())
    }
}

/// A row's deductible, as a share of its value.
struct Share {
    row: usize,
    share: f64,
}

/// Takes the percentages out of a column of amounts.
fn take_shares(numbers: &mut Numbers, unit: Unit) -> Vec<Share> {
    let mut rows: Vec<usize> = numbers.suffixed.extract_if(.., |(_, power)| *power < 0).map(|(row, _)| row).collect();
    let mut scale = 1.0;
    if rows.is_empty() && unit.percent {
        rows = (0..numbers.values.len()).filter(|row| numbers.values[*row] <= 100.0).collect();
        // Nobody has a deductible below a fifth of one per cent throughout, so such numbers are fractions already.
        scale = if rows.iter().any(|row| numbers.values[*row] >= 0.2) { 0.01 } else { 1.0 };
    } else if unit.power == 0 && numbers.values.iter().any(|value| *value >= 100.0) {
        // Among real amounts, a fraction of one coin is a percentage that has lost its format.
        rows.extend((0..numbers.values.len()).filter(|row| (1e-9..1.0).contains(&numbers.values[*row])));
        rows.sort_unstable();
        rows.dedup();
    }
    rows.into_iter()
        .map(|row| Share { row, share: scale * std::mem::replace(&mut numbers.values[row], f64::NAN) })
        .collect()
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
