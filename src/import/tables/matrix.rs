//! Reads a small grid of numbers with a label on each row, such as a triangle.

use super::totals::is_total_label;
use crate::error::{Error, Result, Topic, ensure, unusable};
use crate::import::cells::amounts::Numbers;
use crate::import::cells::column::Cells;
use crate::import::cells::dates;
use crate::import::cells::sheet::Sheet;
use crate::import::{DecimalMark, Separator, Source};
use crate::progress::Progress;
use crate::records::Matrix;

pub fn read_matrix(source: &Source, progress: &Progress) -> Result<Matrix> {
    let sheet = Sheet::open(source, &|_| true, &mut Vec::new(), progress)?;
    let file = sheet.file;
    let years = sheet.head.iter().filter(|row| !row.cells.iter().any(|cell| is_total_label(cell))).filter_map(|row| {
        let first = row.cells.iter().position(|cell| !cell.is_empty())?;
        Some((row, dates::year_alone(row.cell(first))?, first + 1))
    });
    let rows: Vec<_> = years.collect();
    ensure!(!rows.is_empty(), "{file} has no row that starts with a year.");
    let places: Vec<_> =
        rows.iter().flat_map(|(row, _, from)| (*from..row.cells.len()).map(move |column| (*row, column))).collect();
    let cells: Cells = places.iter().map(|(row, column)| row.cell(*column)).collect();
    let place = |at: usize| format!("{file}, line {}, column {}", places[at].0.line, places[at].1 + 1);
    let mut numbers = Numbers::read(&cells, sheet.name.is_some(), progress)?;
    if let Some(&at) = numbers.unreadable.first() {
        return Err(unusable!("{}: \"{}\" is not a number.", place(at), cells.get(at)));
    }
    if let Some(&(at, _)) = numbers.ambiguous.first() {
        let customary = (sheet.separator == Separator::Comma).then_some(DecimalMark::Point);
        let doubt =
            || format!("{}: in \"{}\", the mark could set off decimals or thousands.", place(at), cells.get(at));
        let mark = source.options.decimal_mark.or(numbers.evidence.mark()).or(customary);
        numbers.settle(mark.ok_or_else(|| Error::Question(Topic::DecimalMark, doubt()))?);
    }
    let mut values = numbers.values.into_iter().map(|value| (!value.is_nan()).then_some(value));
    Ok(Matrix {
        rows: rows
            .iter()
            .map(|(row, year, from)| (*year, values.by_ref().take(row.cells.len() - from).collect()))
            .collect(),
    })
}
