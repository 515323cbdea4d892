//! Finds the table within a sheet: its header, and the titles above it.

use super::heading::Heading;
use super::totals::is_total_label;
use super::unit::{Unit, split_unit};
use crate::import::cells::amounts;
use crate::import::cells::row::Row;
use crate::import::cells::sheet::{HEAD, Sheet};
use crate::import::cells::value::is_value;
use crate::records::{Role, TableKind};
use crate::vocabulary::words;
use std::collections::BTreeMap;

#[derive(Debug, Clone)]
pub struct Layout {
    pub headings: Vec<Heading>,
    /// The rows above the header.
    pub titles: Vec<Row>,
    pub header: Vec<Row>,
    /// The first rows below it.
    pub body: Vec<Row>,
    /// A column that does not tell two rows apart.
    pub counter: Option<usize>,
    /// The unit that its remarks or the cover declare, where those are heeded.
    pub declared_unit: Option<Unit>,
    /// The columns whose roles a layout knows.
    pub roles: BTreeMap<usize, Role>,
}

impl Layout {
    pub fn of(sheet: &Sheet, kind: TableKind, header_line: Option<u32>) -> Self {
        let rows = &sheet.head;
        let survey = Survey::of(rows, kind);
        let found = match header_line {
            Some(0) => None,
            Some(line) => rows.iter().position(|row| row.line >= line),
            // A matrix's lines may be named by numbers.
            None if kind == TableKind::Correlation => rows.iter().position(|row| row.filled() > 1),
            None => survey.header(),
        };
        let span = match found {
            Some(at) => survey.header_rows(at),
            None if header_line.is_some() => 0..0,
            None => (0..rows.len()).find(|at| survey.is_data(*at)).map_or(0..0, |first| first..first),
        };
        let (header, body) = (rows[span.clone()].to_vec(), rows[span.end..].to_vec());
        let width =
            if header.is_empty() { &body } else { &header }.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let mut headings = headings(&header, width);
        headings
            .iter_mut()
            .enumerate()
            .for_each(|(column, heading)| heading.is_hidden = sheet.marks.hidden_columns.contains(&column));
        Self {
            headings,
            titles: rows[..span.start].to_vec(),
            header,
            body,
            counter: None,
            declared_unit: None,
            roles: sheet.roles.clone(),
        }
    }

    /// The unit that a title gives for all amounts.
    pub fn title_unit(&self) -> Option<Unit> {
        self.declared_unit.or_else(|| self.titles.iter().find_map(|row| stated_unit(&row.cells.join(" "))))
    }

    /// Whether its first rows are all that it has.
    pub fn is_whole(&self) -> bool {
        self.titles.len() + self.header.len() + self.body.len() < HEAD
    }

    /// The line at which the data starts.
    pub fn first_line(&self) -> u32 {
        self.header.last().or(self.titles.last()).map_or(1, |row| row.line + 1)
    }

    /// The cells of a column in the first rows, without the empty ones and those such as "Total 2019".
    pub fn sample(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body
            .iter()
            .map(move |row| row.cell(column))
            .filter(|cell| !amounts::is_missing(cell) && !is_subtotal(cell))
    }

    /// Whether a column only counts the rows.
    pub fn is_counter(&self, column: usize) -> bool {
        self.sample(column).count() > 2
            && self.sample(column).zip(1..).take(20).all(|(cell, count)| cell.parse() == Ok(count))
    }

    /// Whether most of a column's first cells pass a test; `None` for an empty column.
    pub fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> Option<bool> {
        let count = self.sample(column).count();
        (count > 0).then(|| 2 * self.sample(column).filter(|cell| test(cell)).count() >= count)
    }
}

fn is_subtotal(cell: &str) -> bool {
    is_total_label(cell) && cell.contains(|c: char| c.is_ascii_digit())
}

/// The unit that a title or a footnote states, as in "All amounts in EUR '000".
pub fn stated_unit(text: &str) -> Option<Unit> {
    let unit = split_unit(text).1;
    let words = words(text);
    let says_in = words.iter().any(|word| ["in", "en", "unit", "units", "einheit", "unite"].contains(&word.as_str()));
    let has_amount =
        words.iter().any(|word| word.len() != 4 && word != "1" && word.parse::<u64>().is_ok_and(|n| n > 0));
    (unit.power > 0 && (says_in || (unit.currency.is_some() && !has_amount))).then_some(unit)
}

pub fn is_about_all_amounts(text: &str) -> bool {
    const GENERAL: [&str; 9] = ["all", "amounts", "figures", "values", "are", "montants", "alle", "betrage", "angaben"];
    stated_unit(text).is_some()
        && split_unit(text).0.iter().all(|word| GENERAL.contains(&word.as_str()))
        && !split_unit(text).0.is_empty()
}

fn headings(header: &[Row], width: usize) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    let mut group = "";
    for column in 0..width {
        let mut parts: Vec<&str> = header.iter().map(|row| row.cell(column)).collect();
        // A merged cell has its text in its first column only.
        if let [top, below, ..] = &mut parts[..] {
            match (top.is_empty(), below.is_empty()) {
                (true, false) => *top = group,
                (_, true) => group = "",
                (false, false) => group = top,
            }
        }
        let mut heading = Heading::new(&parts, column);
        if headings.iter().any(|earlier| earlier.name == heading.name) {
            heading.name = format!("{} (column {})", heading.name, column + 1);
        }
        headings.push(heading);
    }
    headings
}

/// The first rows of a sheet, with what is usual among them.
struct Survey<'a> {
    rows: &'a [Row],
    kind: TableKind,
    /// For each row, the columns that hold a value.
    values: Vec<Vec<usize>>,
    /// The filled cells of a usual row of data.
    usual_fill: usize,
}

impl<'a> Survey<'a> {
    fn of(rows: &'a [Row], kind: TableKind) -> Self {
        let values: Vec<Vec<usize>> = rows
            .iter()
            .map(|row| (0..row.cells.len()).filter(|column| is_value(row.cell(*column))).collect())
            .collect();
        let mut fills: Vec<usize> =
            rows.iter().zip(&values).filter(|(_, at)| !at.is_empty()).map(|(row, _)| row.filled()).collect();
        fills.sort_unstable();
        Self { rows, kind, values, usual_fill: fills.get(fills.len() / 2).copied().unwrap_or(1) }
    }

    fn is_wide(&self, at: usize) -> bool {
        2 * self.rows[at].filled() > self.usual_fill
    }

    fn is_data(&self, at: usize) -> bool {
        !self.values[at].is_empty() && self.is_wide(at)
    }

    fn roles_named(&self, at: usize) -> usize {
        let cells = self.rows[at].cells.iter().filter(|cell| !cell.is_empty() && cell.len() < 80);
        let headings = cells.map(|cell| Heading::new(&[cell], 0));
        headings
            .filter(|heading| self.kind.roles().iter().any(|role| heading.naming(*role, self.kind).is_some()))
            .count()
    }

    /// The row of text that names most roles; failing that, the one right above the first data.
    fn header(&self) -> Option<usize> {
        let last_data = (0..self.rows.len()).rfind(|at| self.is_data(*at));
        let first_data = (0..self.rows.len()).find(|at| self.is_data(*at)).unwrap_or(self.rows.len());
        let texts = (0..last_data.unwrap_or(self.rows.len()).min(60))
            .filter(|at| 3 * self.values[*at].len() < self.rows[*at].filled());
        let ranked = texts.filter(|at| self.is_wide(*at) || self.rows[*at].filled() > 1).map(|at| {
            let named = self.roles_named(at);
            // A row with values, or one below the data, must name two roles to pass for a header.
            let credible = named >= 2
                || (self.values[at].is_empty()
                    && (at < first_data
                        || (named == 1 && self.values[at.saturating_sub(1)].len() <= 1 && self.usual_fill > 1)));
            let nearest = if at < first_data && last_data.is_some() { at as isize } else { -(at as isize) };
            credible.then_some((named, self.rows[at].filled(), nearest, at))
        });
        ranked.flatten().max().map(|(.., at)| at)
    }

    /// The header's rows: a row of groups above `at`, and one of names or units below it, belong to it.
    fn header_rows(&self, at: usize) -> std::ops::Range<usize> {
        let adjoins =
            |upper: usize| self.rows.get(upper + 1).is_some_and(|lower| lower.line <= self.rows[upper].line + 2);
        let first_column = self.rows[at].cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let groups_above = at > 0 && {
            let above = &self.rows[at - 1];
            above.line + 1 == self.rows[at].line
                && self.values[at - 1].is_empty()
                && above.cells.len() == self.rows[at].cells.len()
                && (above.filled() > 1 || above.cell(first_column).is_empty())
                && !above.cell(first_column).ends_with(':')
// "Amounts in EUR '000" is about every column, wherever it stands.
&& !above.cells.iter().any(|cell| above.filled() == 1 && is_about_all_amounts(cell))
        };
        let mut end = at + 1;
        while end < at + 3 && adjoins(end - 1) && self.values[end].is_empty() && self.continues_header(end) {
            end += 1;
        }
        at - usize::from(groups_above)..end
    }

    /// Whether a row without values continues the header, rather than being a first row with a bad cell.
    fn continues_header(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let Some(data) = (at..self.rows.len()).find(|below| self.is_data(*below)) else { return false };
        let over_values = self.values[data].iter().filter(|column| !amounts::is_missing(row.cell(**column))).count();
        let states_unit = row
            .cells
            .iter()
            .any(|cell| matches!(split_unit(cell), (words, unit) if words.is_empty() && unit != Unit::default()));
        over_values >= 2 || (over_values == 1 && (states_unit || (row.filled() > 1 && self.roles_named(at) > 0)))
    }
}
