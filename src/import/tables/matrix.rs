//! Reads a triangle: with a column for each age or calendar year, or with a row for each origin year and age.

use super::block::years_across;
use super::heading::says;
use super::measure::Measure;
use super::totals::is_total_label;
use crate::error::{Error, Result, Topic, ensure, unusable};
use crate::import::cells::amounts::Numbers;
use crate::import::cells::column::Cells;
use crate::import::cells::dates;
use crate::import::cells::opening::Sheets;
use crate::import::cells::row::Row;
use crate::import::cells::sheet::Sheet;
use crate::import::{DecimalMark, Separator, Source};
use crate::notation::listed;
use crate::numerics::statistics::sorted;
use crate::progress::Progress;
use crate::records::Matrix;
use crate::vocabulary::Sense;
use std::collections::{BTreeMap, BTreeSet};

pub fn read_matrix(source: &Source, progress: &Progress) -> Result<Matrix> {
    let sheets = Sheets::of(source, progress)?;
    let file = &source.name;
    let [sheet] = &sheets.open[..] else {
        return Err(Error::Question(
            Topic::Sheet,
            format!("{file} has several sheets that could be meant: {}.", listed(&sheets.names)),
        ));
    };
    let all = sheet.rows()?;
    // In a long triangle the age may come before the origin.
    let long_header =
        all.iter().find(|row| row.filled() > 2 && !row.cells.concat().contains(|c: char| c.is_ascii_digit()));
    let early_age = long_header.and_then(|header| {
        header.cells.iter().position(|cell| !cell.is_empty()).filter(|first| says(header.cell(*first), Sense::Age))
    });
    let origin = |row: &Row| {
        let first = (0..row.cells.len()).find(|column| !row.cell(*column).is_empty() && Some(*column) != early_age)?;
        Some((first, dates::year_alone(row.cell(first))?))
    };
    let is_data = |row: &Row| {
        origin(row).is_some()
            && !row.cells.iter().any(|cell| is_total_label(cell))
            && years_across(row).len() < row.filled()
    };
    let rows: Vec<&Row> = all.iter().filter(|row| is_data(row)).collect();
    let Some((year_column, _)) = rows.first().and_then(|row| origin(row)) else {
        return Err(unusable!("{file} has no row that starts with a year."));
    };
    let header = all.iter().rfind(|row| row.line < rows[0].line && row.filled() > 1);
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let years: Vec<i16> = rows.iter().filter_map(|row| Some(origin(row)?.1)).collect();
    let shape = Shape::of(header, early_age.into_iter().chain(year_column + 1..width), &years);
    let amounts = amounts(source, sheet, &rows, &shape.amounts, progress)?;
    shape.matrix(file, &rows, &years, amounts)
}

/// How the amounts of a triangle are laid out.
struct Shape {
    amounts: Vec<usize>,
    /// The column of the age or the valuation, where each row holds one amount.
    age: Option<usize>,
    /// The calendar year of each column of amounts, where the columns are not ages.
    calendar: Option<Vec<i16>>,
    is_incremental: bool,
}

impl Shape {
    fn of(header: Option<&Row>, columns: impl DoubleEndedIterator<Item = usize> + Clone, years: &[i16]) -> Self {
        let name = |column: usize| header.map_or("", |header| header.cell(column));
        let repeats_years = years.iter().collect::<BTreeSet<_>>().len() < years.len();
        let age = columns.clone().find(|column| repeats_years && says(name(*column), Sense::Age));
        let numbered: Vec<usize> = columns
            .clone()
            .filter(|column| name(*column).contains(|c: char| c.is_ascii_digit()) || name(*column) == "N")
            .collect();
        let others =
            || columns.clone().filter(|column| Some(*column) != age && !says(name(*column), Sense::BesideTriangle));
        let amounts: Vec<usize> = match age {
            Some(_) => others()
                .find(|column| Measure::named(name(*column)) == Some(Measure::Incurred))
                .or(others().next_back())
                .into_iter()
                .collect(),
            None if numbered.len() > 1 => numbered,
            None => others().collect(),
        };
        let calendar = amounts
            .iter()
            .map(|column| dates::year(name(*column)).or_else(|| dates::year_in(name(*column))))
            .collect::<Option<_>>()
            .filter(|_| age.is_none());
        Self {
            is_incremental: amounts.iter().any(|column| says(name(*column), Sense::Increment)),
            amounts,
            age,
            calendar,
        }
    }

    fn matrix(&self, file: &str, rows: &[&Row], years: &[i16], amounts: Vec<Vec<Option<f64>>>) -> Result<Matrix> {
        let mut matrix: Vec<(i16, Vec<Option<f64>>)> = years.iter().copied().zip(amounts).collect();
        if let Some(calendar) = &self.calendar {
            for (year, cells) in &mut matrix {
                cells.drain(..calendar.iter().take_while(|column| *column < year).count());
            }
        }
        let Some(age) = self.age else { return Ok(Matrix { rows: matrix }) };
        let mut by_year: BTreeMap<i16, Vec<(f64, Option<f64>)>> = BTreeMap::new();
        for (row, (year, cells)) in rows.iter().zip(matrix) {
            let time = dates::valuation(row.cell(age)).ok_or_else(|| {
                unusable!("{file}, line {}, column {}: \"{}\" is not an age.", row.line, age + 1, row.cell(age))
            })?;
            // A valuation's age is counted from its origin.
            by_year.entry(year).or_default().push((
                if time > 1800.0 { time.floor() - f64::from(year) } else { time },
                cells.first().copied().flatten(),
            ));
        }
        let mut ages = sorted(by_year.values().flatten().map(|(age, _)| *age));
        ages.dedup();
        let row = |(year, known): (i16, Vec<(f64, Option<f64>)>)| {
            let mut so_far = 0.0;
            let at = |age: &f64| {
                let amount = known
                    .iter()
                    .filter(|(own, _)| own == age)
                    .filter_map(|(_, amount)| *amount)
                    .reduce(|a, b| a + b)?;
                so_far = amount + if self.is_incremental { so_far } else { 0.0 };
                Some(so_far)
            };
            (year, ages.iter().map(at).collect())
        };
        Ok(Matrix { rows: by_year.into_iter().map(row).collect() })
    }
}

/// The numbers of some columns, row by row.
fn amounts(
    source: &Source,
    sheet: &Sheet,
    rows: &[&Row],
    columns: &[usize],
    progress: &Progress,
) -> Result<Vec<Vec<Option<f64>>>> {
    ensure!(!columns.is_empty(), "{} has no amounts beside its years.", sheet.file);
    let cells: Cells = rows.iter().flat_map(|row| columns.iter().map(|column| row.cell(*column))).collect();
    let address = |at: usize| {
        format!("{}, line {}, column {}", sheet.file, rows[at / columns.len()].line, columns[at % columns.len()] + 1)
    };
    let mut numbers = Numbers::read(&cells, sheet.name.is_some(), progress)?;
    if let Some(&at) = numbers.unreadable.first() {
        return Err(unusable!("{}: \"{}\" is not a number.", address(at), cells.get(at)));
    }
    if let Some(&(at, _)) = numbers.ambiguous.first() {
        let customary = (sheet.separator == Separator::Comma).then_some(DecimalMark::Point);
        let question =
            || format!("{}: in \"{}\", the mark could set off decimals or thousands.", address(at), cells.get(at));
        let mark = source.options.decimal_mark.or(numbers.evidence.mark()).or(customary);
        numbers.settle(mark.ok_or_else(|| Error::Question(Topic::DecimalMark, question()))?);
    }
    Ok(numbers
        .values
        .chunks(columns.len())
        .map(|row| row.iter().map(|value| (!value.is_nan()).then_some(*value)).collect())
        .collect())
}
