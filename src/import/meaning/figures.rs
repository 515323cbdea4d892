//! The numbers in a table's first rows, and the arithmetic between its columns, which needs no language.

use crate::import::cells::amounts::is_missing;
use crate::import::cells::row::Row;
use crate::import::cells::value::is_value;
use crate::import::cells::{bands, dates};
use crate::import::tables::layout::Layout;
use crate::import::tables::totals::is_total_label;
use crate::notation::numeral::Numeral;
use crate::numerics::statistics::{quantile, sorted};

/// Amounts are rounded, so a sum may miss by this share.
const ROUNDING: f64 = 0.004;

/// One number for each of the first rows of data. An empty cell is NaN.
#[derive(Debug, Clone, PartialEq)]
pub struct Figures(pub Vec<f64>);

/// The rows that are neither totals nor notes. A total in an unknown language is a last row that is unlike the others.
pub fn data_rows(layout: &Layout) -> Vec<&Row> {
    let values = |row: &Row| row.cells.iter().filter(|cell| is_value(cell) || is_year(cell)).count();
    let opens_with_total =
        |row: &Row| row.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_total_label(cell));
    let least = layout.headings.len().min(2);
    let mut rows: Vec<&Row> = layout.body.iter().filter(|row| values(row) >= least && !opens_with_total(row)).collect();
    let sums_above = |last: &Row, column: usize| {
        let above = Figures::of(&rows[..rows.len() - 1], column);
        above.total() > above.greatest() && is_near(number(last.cell(column)), above.total())
    };
    if rows.len() > 3 && rows.last().is_some_and(|last| (0..last.cells.len()).any(|column| sums_above(last, column))) {
        rows.pop();
    }
    rows
}

/// Where the mark is in doubt, it is taken to set off thousands.
fn number(cell: &str) -> f64 {
    let read = Numeral::read(cell).filter(|_| !is_missing(cell));
    let larger =
        |numeral: Numeral| numeral.with_comma.filter(|other| other.abs() > numeral.value().abs() && numeral.power == 0);
    read.map_or(f64::NAN, |numeral| larger(numeral).unwrap_or(numeral.value()))
}

fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= ROUNDING * one.abs().max(other.abs())
}

fn or_zero(figure: f64) -> f64 {
    if figure.is_nan() { 0.0 } else { figure }
}

impl Figures {
    pub fn of(rows: &[&Row], column: usize) -> Self {
        Self(rows.iter().map(|row| number(row.cell(column))).collect())
    }

    /// The lower or the upper edges of bands that are written in one cell.
    pub fn of_edge(rows: &[&Row], column: usize, side: usize) -> Self {
        Self(
            rows.iter()
                .map(|row| bands::split(row.cell(column)).map_or(f64::NAN, |edges| number(&edges[side])))
                .collect(),
        )
    }

    pub fn given(&self) -> impl Iterator<Item = f64> {
        self.0.iter().copied().filter(|figure| !figure.is_nan())
    }

    /// Like the greatest and the median, it is taken without signs.
    pub fn total(&self) -> f64 {
        self.given().map(f64::abs).sum()
    }

    pub fn greatest(&self) -> f64 {
        self.given().map(f64::abs).fold(0.0, f64::max)
    }

    pub fn median(&self) -> f64 {
        let positive = sorted(self.given().map(f64::abs).filter(|figure| *figure > 0.0));
        if positive.is_empty() { 0.0 } else { quantile(&positive, 0.5) }
    }

    /// The sum of the squared logarithms of the positive figures over their median.
    pub fn scatter(&self) -> f64 {
        let middle = self.median();
        self.given().filter(|figure| *figure > 0.0).map(|figure| (figure / middle).ln().powi(2)).sum()
    }

    pub fn with(&self, other: &Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(own, other)| operation(*own, *other)).collect())
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.with(other, |own, other| or_zero(own) + or_zero(other))
    }

    pub fn times(&self, factor: f64) -> Self {
        Self(self.0.iter().map(|figure| figure * factor).collect())
    }

    pub fn equals(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(own, other)| is_near(or_zero(*own), or_zero(*other)))
    }

    /// The share of the rows in which a test of its figure and another column's holds.
    pub fn share_where(&self, other: &Self, test: impl Fn(f64, f64) -> bool) -> f64 {
        let passing = self.0.iter().zip(&other.0).filter(|(own, other)| test(or_zero(**own), or_zero(**other)));
        passing.count() as f64 / self.0.len().max(1) as f64
    }

    /// Whether it is nothing in so many rows of an amount that it can only be a part of that.
    pub fn has_gaps_in(&self, whole: &Self) -> bool {
        self.share_where(whole, |own, whole| own <= 0.0 && whole > 0.0) > 0.15
    }

    /// Whether it lies well above an amount in many rows and well below it in many, as no other basis of that does.
    pub fn crosses(&self, amount: &Self) -> bool {
        self.share_where(amount, |own, amount| own > 1.05 * amount) > 0.15
            && self.share_where(amount, |own, amount| own < 0.95 * amount && own > 0.0) > 0.15
    }

    /// Whether its share of an amount is over twice as large in the later half of the rows as in the earlier, as that of a reserve is.
    pub fn grows_with_time(&self, amount: &Self, times: &Self) -> bool {
        let middle = times.median();
        let share = |is_late: bool| {
            let shares = self
                .with(amount, |own, amount| or_zero(own) / amount)
                .with(times, |share, time| if (time > middle) == is_late { share } else { f64::NAN });
            shares.total() / shares.given().count() as f64
        };
        share(true) > 2.0 * share(false) && self.share_where(amount, |own, _| own > 0.0) > 0.1
    }

    /// Whether it stops at one amount where another goes on, as what a layer pays or leaves does.
    pub fn is_capped_below(&self, whole: &Self) -> bool {
        let stops_at = |cap: f64| self.share_where(whole, |own, whole| own == cap && whole > 1.05 * cap);
        self.given().filter(|cap| *cap > 0.0).any(|cap| stops_at(cap) > 0.3)
    }

    /// Whether each figure is the upper edge of the row before, as the lower edges of bands are.
    pub fn follows(&self, upper: &Self) -> bool {
        let meets =
            |(end, start): &(&f64, &f64)| **end > 0.0 && (0.0..=0.021 * **end + 1.0).contains(&(**start - **end));
        let rises = self.share_where(upper, |lower, upper| lower < upper) > 0.6;
        rises && 3 * upper.0.iter().zip(self.0.iter().skip(1)).filter(meets).count() >= 2 * self.0.len().max(3) - 2
    }

    /// Which of some columns take part in a sum or a difference of at most four that gives these figures in every row.
    pub fn explains(&self, columns: &[&Self]) -> Vec<bool> {
        let mut search = Sums {
            target: self,
            columns,
            totals: columns.iter().map(|column| column.total()).collect(),
            found: vec![false; columns.len()],
        };
        search.extend(&mut Vec::new(), self.total());
        search.found
    }
}

struct Addend {
    column: usize,
    sign: f64,
}

struct Sums<'a> {
    target: &'a Figures,
    columns: &'a [&'a Figures],
    totals: Vec<f64>,
    found: Vec<bool>,
}

impl Sums<'_> {
    /// `left` is what the addends so far leave of the target's total.
    fn extend(&mut self, addends: &mut Vec<Addend>, left: f64) {
        const MOST_ADDENDS: usize = 4;
        if left.abs() <= ROUNDING * self.target.total() && self.holds(addends) {
            return addends.iter().for_each(|addend| self.found[addend.column] = true);
        }
        let first = addends.last().map_or(0, |last| last.column + 1);
        for column in (first..self.columns.len()).take(if addends.len() < MOST_ADDENDS { usize::MAX } else { 0 }) {
            for sign in [1.0, -1.0] {
                addends.push(Addend { column, sign });
                self.extend(addends, left - sign * self.totals[column]);
                addends.pop();
            }
        }
    }

    /// Two equal columns that cancel each other explain nothing.
    fn holds(&self, addends: &[Addend]) -> bool {
        let sum = |row: usize| {
            addends.iter().map(|addend| addend.sign * or_zero(self.columns[addend.column].0[row]).abs()).sum()
        };
        let cancels = |one: &Addend| {
            addends.iter().any(|other| other.sign != one.sign && self.columns[other.column] == self.columns[one.column])
        };
        self.target.0.iter().enumerate().all(|(row, target)| is_near(or_zero(*target).abs(), sum(row)))
            && !addends.iter().any(cancels)
    }
}

/// Whether most filled cells of a column pass a test.
pub fn mostly(rows: &[&Row], column: usize, test: impl Fn(&str) -> bool) -> bool {
    let filled = || rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell));
    2 * filled().filter(|cell| test(cell)).count() > filled().count()
}

pub fn is_year(cell: &str) -> bool {
    year_of(cell).is_some()
}

/// The year in living memory that a cell holds, with or without a word beside it.
pub fn year_of(cell: &str) -> Option<i16> {
    let before_unknown_word = || {
        let (digits, word) = cell.split_at_checked(4)?;
        let is_word = word.contains(char::is_alphabetic) && !word.contains(char::is_numeric);
        dates::year_alone(digits).filter(|_| is_word && Numeral::read(cell).is_none())
    };
    let written = || dates::year(cell).filter(|year| cell.contains(&year.to_string()));
    let year = dates::year_alone(cell).or_else(written).or_else(before_unknown_word);
    year.filter(|year| dates::LIVING_MEMORY.contains(&f64::from(*year)) && !cell.contains(','))
}
