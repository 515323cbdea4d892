//! Reads a column of numbers, whose decimal mark the column or the file decides.

use super::column::Cells;
use super::page::UNCALCULATED;
use crate::error::Result;
use crate::import::DecimalMark;
use crate::notation::numeral::Numeral;
use crate::progress::Progress;

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 21] = [
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nan",
        "null",
        "none",
        "nil",
        "n/d",
        "nd",
        "n.d.",
        "k.a.",
        "unknown",
        "unlimited",
        "illimité",
        "unbegrenzt",
        "illimitée",
        "unlimitiert",
        "néant",
        "keine",
        "ohne",
    ];
    if cell.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let dashes = cell.chars().all(|c| matches!(c, '-' | '–' | '—' | '.' | '?' | ':' | ' ' | '€' | '$' | '£'));
    dashes || is_error(cell) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a spreadsheet failed to work a cell out. It has no value, but it is not blank.
pub fn is_error(cell: &str) -> bool {
    cell.starts_with('#') && (cell.ends_with(['!', '?']) || ["#N/A", "#NV", UNCALCULATED].contains(&cell))
}

/// Which decimal marks the cells can only be read with.
#[derive(Debug, Clone, Copy, Default)]
pub struct Evidence {
    pub point: bool,
    pub comma: bool,
}

impl Evidence {
    pub fn and(self, other: Self) -> Self {
        Self { point: self.point || other.point, comma: self.comma || other.comma }
    }

    pub fn mark(self) -> Option<DecimalMark> {
        (self.point != self.comma).then_some(if self.point { DecimalMark::Point } else { DecimalMark::Comma })
    }
}

#[derive(Debug, Default)]
pub struct Numbers {
    /// NaN where a cell is empty or unreadable. Ambiguous cells take a decimal point until [`Self::settle`].
    pub values: Vec<f64>,
    pub evidence: Evidence,
    /// The rows, such as `1,234`, that the two marks read differently, each with its value under a decimal comma.
    pub ambiguous: Vec<(usize, f64)>,
    pub unreadable: Vec<usize>,
    /// The rows with a suffix of their own, and its power of ten.
    pub suffixed: Vec<(usize, i32)>,
    /// The currency written in each cell; empty if none has one.
    pub currencies: Vec<Option<&'static str>>,
}

impl Numbers {
    /// In a workbook (`native`), plain decimals are true numbers and say nothing of how its texts are written.
    pub fn read(cells: &Cells, native: bool, progress: &Progress) -> Result<Self> {
        let unread = Self { values: vec![f64::NAN; cells.iter().len()], ..Self::default() };
        unread.completed(cells.iter().enumerate(), native, progress)
    }

    /// With the cells of some rows, which have no value yet.
    pub fn completed<'a>(
        mut self,
        cells: impl Iterator<Item = (usize, &'a str)>,
        native: bool,
        progress: &Progress,
    ) -> Result<Self> {
        let mut of_plain = std::mem::take(&mut self.evidence);
        for (turn, (row, cell)) in cells.enumerate() {
            if turn % 16_384 == 0 {
                progress.check()?;
            }
            self.values[row] = match plain(cell, &mut of_plain) {
                Some(value) => value,
                None if is_missing(cell) => f64::NAN,
                None => self.dressed(row, cell, self.values.len()),
            };
        }
        self.evidence = self.evidence.and(Evidence { point: of_plain.point && !native, ..of_plain });
        Ok(self)
    }

    fn dressed(&mut self, row: usize, cell: &str, rows: usize) -> f64 {
        let Some(numeral) = Numeral::read(cell) else {
            self.unreadable.push(row);
            return f64::NAN;
        };
        match (numeral.with_point, numeral.with_comma) {
            (Some(point), Some(comma)) => self.ambiguous.extend((point != comma).then_some((row, comma))),
            (Some(_), None) => self.evidence.point = true,
            (None, _) => self.evidence.comma = true,
        }
        self.suffixed.extend((numeral.power != 0).then_some((row, numeral.power)));
        if numeral.currency.is_some() {
            self.currencies.resize(rows, None);
            self.currencies[row] = numeral.currency;
        }
        numeral.value()
    }

    pub fn settle(&mut self, mark: DecimalMark) {
        for (row, with_comma) in self.ambiguous.drain(..).filter(|_| mark == DecimalMark::Comma) {
            self.values[row] = with_comma;
        }
    }

    /// For round numbers, such as the edges of bands: nobody writes 2.5 as 2.500.
    pub fn settle_as_whole(&mut self) {
        let is_round = |value: f64| [0.0, 1.0, 5.0, 9.0].contains(&(value % 10.0));
        if self.ambiguous.iter().all(|(row, with_comma)| is_round(self.values[*row].max(*with_comma))) {
            for (row, with_comma) in self.ambiguous.drain(..) {
                self.values[row] = self.values[row].max(with_comma);
            }
        }
    }

    /// The mark under which the ambiguous cells are of the size of the many others, if under the other mark none is.
    pub fn mark_by_size(&self) -> Option<DecimalMark> {
        const MARGIN: f64 = 3.0;
        let is_clear = |row: &usize| self.ambiguous.binary_search_by_key(row, |(row, _)| *row).is_err();
        let clear = || (0..self.values.len()).filter(is_clear).map(|row| self.values[row]).filter(|value| *value > 0.0);
        let usual = clear().reduce(f64::min)? / MARGIN..clear().reduce(f64::max)? * MARGIN;
        let point = self.ambiguous.iter().any(|(row, _)| usual.contains(&self.values[*row]));
        let comma = self.ambiguous.iter().any(|(_, with_comma)| usual.contains(with_comma));
        let has_many = clear().count() >= 2 * self.ambiguous.len().max(4);
        Evidence { point, comma }.mark().filter(|_| has_many)
    }

    /// Multiplies by `unit` the cells that have no suffix of their own.
    pub fn scale(&mut self, unit: f64) {
        let mut suffixed = self.suffixed.iter().map(|(row, _)| *row).peekable();
        for (row, value) in self.values.iter_mut().enumerate().take_while(|_| unit != 1.0) {
            if suffixed.next_if_eq(&row).is_none() {
                // 1.1 thousand is 1,100 exactly, as the clean file would have it.
                let scaled = *value * unit;
                let tidy = (scaled * 1e6).round() / 1e6;
                *value = if (tidy - scaled).abs() <= 2.0 * f64::EPSILON * scaled.abs() { tidy } else { scaled };
            }
        }
    }
}

/// The quick path: bare digits with at most one mark that cannot be a thousands separator.
#[inline(always)]
pub fn plain(cell: &str, evidence: &mut Evidence) -> Option<f64> {
    let digits = cell.strip_prefix('-').unwrap_or(cell).as_bytes();
    const TENS: [f64; 15] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];
    let (mut whole, mut mark_at) = (0_u64, None);
    for (at, byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
            b'.' | b',' if mark_at.is_none() => mark_at = Some(at),
            _ => return None,
        }
    }
    let decimals = mark_at.map_or(0, |at| digits.len() - at - 1);
    let could_group = decimals == 3 && (5..=7).contains(&digits.len()) && digits[0] != b'0';
    if could_group || digits.len() == usize::from(mark_at.is_some()) {
        return None;
    }
    let value = match digits.len() {
        // Both numbers are exact, so their quotient is rounded correctly.
        ..=15 => (whole as i64 as f64 / TENS[decimals]).copysign(if digits.len() < cell.len() { -1.0 } else { 1.0 }),
        _ => cell.replacen(',', ".", 1).parse().ok().filter(|value: &f64| value.is_finite())?,
    };
    let mark = mark_at.map(|at| digits[at]);
    *evidence = evidence.and(Evidence { point: mark == Some(b'.'), comma: mark == Some(b',') });
    Some(value)
}
