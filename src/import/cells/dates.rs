//! Reads dates: day or month first as the column decides, with month names, as serial numbers, or a year alone.

use super::amounts::is_missing;
use super::column::Cells;
use super::firmness::Firmness;
use crate::import::DateOrder;
use crate::records::YearBasis;
use crate::vocabulary::{month_named, words};
use jiff::civil::{Date, date};
use rayon::prelude::*;

/// The years that a number among others is taken for.
pub const LIVING_MEMORY: std::ops::Range<f64> = 1980.0..2060.0;

/// In months.
const OLDEST_AGE: f64 = 600.0;

/// A number in this range is a count of days, from 1927 to 2119.
const SERIALS: std::ops::Range<u32> = 10_000..80_000;

/// A cell's date if the day comes first, and if the month does.
type Readings = [Option<Date>; 2];

fn civil(year: u32, month: u32, day: u32) -> Option<Date> {
    let year = match year {
        0..50 => year + 2000,
        50..100 => year + 1900,
        1800..2200 => year,
        _ => return None,
    };
    Date::new(year as i16, month.try_into().ok()?, day.try_into().ok()?).ok()
}

/// `2021`, `2021.0`, `2021/22`, `UY 2021`.
pub fn year_alone(cell: &str) -> Option<i16> {
    let year = |text: &str| text.parse().ok().filter(|year| (1800..2200).contains(year));
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return year(cell);
    }
    // Marks of an estimate: 2027e, 2026*, 2026/27 (est.).
    let cell = cell.split('(').next().unwrap_or(cell).trim_end_matches(['*', 'e', 'E', ' ']);
    year(cell).or_else(|| {
        let whole = || {
            crate::notation::numeral::Numeral::read(cell)
                .and_then(|n| [n.with_point, n.with_comma].into_iter().flatten().find_map(|v| year(&v.to_string())))
        };
        match &words(cell)[..] {
            [prefix, only] if ["uy", "ay", "fy", "py", "uwy", "cy", "gj", "zj", "aj"].contains(&prefix.as_str()) => {
                year(only)
            }
            [first, next] if cell.len() == 5 && cell.contains('/') && first.len() == 2 => {
                let first = first.parse::<i16>().ok().filter(|first| next.parse() == Ok((first + 1) % 100))?;
                Some(first + if first < 50 { 2000 } else { 1900 })
            }
            [first, next] if cell.contains(['/', '-']) => {
                year(first).filter(|first| next.parse::<i16>().is_ok_and(|next| next % 100 == (first + 1) % 100))
            }
            _ => whole(),
        }
    })
}

/// What precedes a time of day; `None` if more than a time follows, as in a whole line of cells.
fn without_time(cell: &str) -> Option<&str> {
    let Some((date, time)) = cell.split_once(':') else { return Some(cell) };
    let is_time = time.len() <= 22
        && time.chars().all(|c| c.is_ascii_digit() || c.is_ascii_uppercase() || ":.+- apm".contains(c));
    is_time.then(|| date.trim_end_matches(|c: char| c.is_ascii_digit()).trim_end_matches(['T', ' ']))
}

/// From 2021-03-14.
#[inline]
pub fn iso(cell: &str) -> Option<Date> {
    let &[a, b, c, d, b'-', e, f, b'-', g, h] = cell.as_bytes() else { return None };
    let number = |digits: &[u8]| digits.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'));
    [a, b, c, d, e, f, g, h]
        .iter()
        .all(u8::is_ascii_digit)
        .then(|| civil(number(&[a, b, c, d]), number(&[e, f]), number(&[g, h])))?
}

/// A date written with separators or a month's name.
fn written(cell: &str) -> Option<Readings> {
    if let Some(date) = iso(cell) {
        return Some([Some(date); 2]);
    }
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let without_time = without_time(cell)?;
    let (mut numbers, mut month) = (Vec::new(), None);
    for word in words(without_time) {
        match (word.parse::<u32>(), month_named(&word)) {
            (Ok(number), _) => numbers.push(number),
            (_, Some(named)) => month = Some(named as u32),
            _ if ["month", "monat"].iter().any(|span| word.starts_with(span)) => return None,
            _ if word.chars().count() <= 2
                || ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|day| word.starts_with(day)) => {}
            _ => return None,
        }
    }
    // Three numbers of a row, such as "2020,5,7", are no date.
    if without_time.contains([';', '\t', '|']) || (month.is_none() && without_time.trim_end_matches(',').contains(','))
    {
        return None;
    }
    let slashed = without_time.contains(['/', '-']);
    Some(match (month, &numbers[..]) {
        (Some(month), &[year, day]) if year > 31 => [civil(year, month, day); 2],
        (Some(month), &[day, year]) => [civil(year, month, day); 2],
        (Some(month), &[year]) => [civil(year, month, 15); 2],
        (None, &[year, month, day]) if year > 31 => [civil(year, month, day); 2],
        (None, &[a, b, year]) if slashed => [civil(year, b, a), civil(year, a, b)],
        // Where dates have points, the day comes first.
        (None, &[a, b, year]) if without_time.matches('.').count() >= 2 => [civil(year, b, a).or(civil(year, a, b)); 2],
        (None, &[year, month] | &[month, year]) if slashed && year > 1000 && month < 13 => [civil(year, month, 15); 2],
        _ => return None,
    })
}

/// The date that a text stands for, unless the day and the month could change places.
pub fn day(text: &str) -> Option<Date> {
    let [day_first, month_first] = written(text)?;
    day_first.xor(month_first).or(day_first.filter(|_| day_first == month_first))
}

pub fn is_date(cell: &str) -> bool {
    written(cell).is_some_and(|readings| readings != [None; 2])
}

fn readings(cell: &str) -> Readings {
    let counted = || match cell.replace(',', ".").parse::<f64>().ok()? as u32 {
        // Spreadsheets count days from 30 December 1899.
        serial if SERIALS.contains(&serial) => date(1899, 12, 30).checked_add(jiff::Span::new().days(serial)).ok(),
        month @ 190_001..220_000 => civil(month / 100, month % 100, 15),
        packed @ 18_000_000.. => civil(packed / 10_000, packed / 100 % 100, packed % 100),
        _ => None,
    };
    let other = || [year_alone(cell).map(|year| date(year, 7, 1)).or_else(counted); 2];
    written(cell).filter(|readings| *readings != [None; 2]).unwrap_or_else(other)
}

pub struct Dates {
    pub values: Vec<Option<Date>>,
    pub unreadable: Vec<usize>,
    /// A row that reads both ways, in a column that does not tell which is meant.
    pub ambiguous: Option<usize>,
}

impl Dates {
    /// Moves the dates of the cells that are bare counts of days.
    pub fn count_serials_from_1904(&mut self, cells: &Cells) {
        let is_serial = |cell: &str| cell.parse::<f64>().is_ok_and(|number| SERIALS.contains(&(number as u32)));
        for (day, _) in self.values.iter_mut().zip(cells.iter()).filter(|(_, cell)| is_serial(cell)) {
            *day = day.and_then(|day| day.checked_add(date(1904, 1, 1) - date(1899, 12, 30)).ok());
        }
    }

    /// `hint` is the order that the file's other columns show.
    pub fn read(cells: &Cells, order: Option<DateOrder>, hint: Option<DateOrder>) -> Self {
        // A long column repeats its dates, so each thread remembers the ones that take long to read.
        let remembered = |known: &mut foldhash::HashMap<_, Readings>, row: usize| match cells.get(row) {
            rare if known.len() > 50_000 => readings(rare),
            cell => *known.entry(cell).or_insert_with(|| readings(cell)),
        };
        let both: Vec<Readings> = (0..cells.iter().len())
            .into_par_iter()
            .with_min_len(1 << 17)
            .map_init(Default::default, remembered)
            .collect();
        let shown = order_shown(both.iter().copied());
        let order = order.or(shown.unwrap_or(hint));
        let ambiguous =
            both.iter().position(|[day, month]| order.is_none() && day.is_some() && month.is_some() && day != month);
        let values: Vec<Option<Date>> = both
            .into_iter()
            .map(|[day, month]| match order {
                Some(DateOrder::DayFirst) => day,
                Some(DateOrder::MonthFirst) => month,
                None => day.or(month),
            })
            .collect();
        let unreadable =
            (0..values.len()).filter(|row| values[*row].is_none() && !is_missing(cells.get(*row))).collect();
        Self { values, unreadable, ambiguous }
    }
}

/// `None` where no date tells the order, and `Some(None)` where they disagree.
fn order_shown(all: impl Iterator<Item = Readings>) -> Option<Option<DateOrder>> {
    let mut telling = all.filter(|[day, month]| day.is_some() != month.is_some()).map(|[day, _]| day.is_some());
    let day_first = telling.next()?;
    Some(telling.all(|other| other == day_first).then_some(if day_first {
        DateOrder::DayFirst
    } else {
        DateOrder::MonthFirst
    }))
}

/// The order that some cells show, whichever columns they are from.
pub fn order_among<'a>(cells: impl Iterator<Item = &'a str>) -> Option<DateOrder> {
    order_shown(cells.filter(|cell| cell.contains(['/', '-'])).filter_map(written)).flatten()
}

/// The year of a cell that holds a year, a date, or the twelve months that begin in it.
pub fn year(cell: &str) -> Option<i16> {
    let first = |dates: Readings| dates.into_iter().flatten().next().map(Date::year);
    if cell.bytes().all(|byte| byte.is_ascii_digit()) {
        return first(readings(cell));
    }
    year_alone(cell)
        .or_else(|| first(period_start(cell)))
        .or_else(|| first(readings(cell)))
        .or_else(|| year_alone(Firmness::strip(cell).as_str()))
}

/// The first day of "01.07.2019 - 30.06.2020", under each order that makes it about a year long.
fn period_start(cell: &str) -> Readings {
    let text = cell.split('(').next().unwrap_or(cell).replace(['–', '—'], "-");
    // The first day may leave its year to the last, as in "1 Jan - 31 Dec 2019".
    let start = |from: &str, to: &str| {
        let end = day(to).filter(|_| words(from).len() == 2 && year_in(from).is_none());
        let in_year = |year: i16| day(&format!("{from} {year}")).filter(|start| Some(*start) < end);
        let start = end.and_then(|end| in_year(end.year()).or_else(|| in_year(end.year() - 1)));
        start.map(|start| [Some(start); 2]).or_else(|| written(from))
    };
    let ends = [" - ", " to ", " bis ", " au ", "-"]
        .iter()
        .find_map(|word| text.split_once(word))
        .and_then(|(from, to)| start(from.trim_start_matches("du ").trim_start_matches("vom "), to).zip(written(to)));
    let Some((from, to)) = ends else { return [None; 2] };
    [0, 1].map(|order| {
        from[order]
            .zip(to[order])
            .filter(|(from, to)| (330..=370).contains(&(*to - *from).get_days()))
            .map(|(from, _)| from)
    })
}

/// What a cell shows about the day on which its year begins.
pub fn year_basis(cell: &str) -> YearBasis {
    let from = |start: Date| match (start.month(), start.day()) {
        (1, 1 | 15) => YearBasis::Calendar,
        (month, 15) => YearBasis::From { month, day: 1 },
        (month, day) => YearBasis::From { month, day },
    };
    let first_of_month =
        written(cell).and_then(|[day, month]| day.filter(|date| date.day() == 1 && Some(*date) == month));
    match period_start(cell) {
        [Some(one), Some(other)] if one != other => YearBasis::Split,
        [Some(start), _] | [_, Some(start)] => from(start),
        _ if year_alone(&Firmness::strip(cell)).is_some() && names_two_years(cell) => YearBasis::Split,
        _ => first_of_month.map_or(YearBasis::Calendar, from),
    }
}

/// Whether a figure follows a stroke, as in 2019/20, and no word, as in "2026 f/c".
fn names_two_years(cell: &str) -> bool {
    let year = Firmness::strip(cell);
    year.split(['/', '-']).skip(1).any(|rest| rest.trim_start().starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether a cell is a year, or a day on which books are closed.
pub fn is_closing(cell: &str) -> bool {
    let ends_quarter = |date: &Date| date.month() % 3 == 0 && *date == date.last_of_month();
    (cell.len() == 4 && year_alone(cell).is_some())
        || written(cell).is_some_and(|dates| dates.iter().flatten().any(ends_quarter))
}

/// Puts valuations in order: a date or a year, perhaps after words such as "as at", or an age.
pub fn valuation(cell: &str) -> Option<f64> {
    let digits = cell[cell.find(|c: char| c.is_ascii_digit())?..].trim_end_matches(')');
    let of_date = |text: &str| {
        readings(text)
            .into_iter()
            .flatten()
            .next()
            .map(|date| f64::from(date.year()) + f64::from(date.day_of_year()) / 367.0)
    };
    of_date(cell)
        .or_else(|| of_date(digits))
        .or_else(|| digits.parse().ok().filter(|age| (0.0..=OLDEST_AGE).contains(age)))
}

/// The one year that a title or a sheet's name has; of "2019/20", the first.
pub fn year_in(label: &str) -> Option<i16> {
    let years: Vec<i16> =
        words(label).iter().filter(|word| word.len() == 4).filter_map(|word| year_alone(word)).collect();
    match years[..] {
        [year] => Some(year),
        [first, next] if next == first + 1 => Some(first),
        _ => None,
    }
}
