//! A date of loss over several cells: a year, a month and a day, or a year and a day such as "13 Sep".

use crate::import::cells::dates;
use crate::import::cells::row::Row;
use crate::import::tables::block::Block;
use crate::records::Role;
use crate::vocabulary::month_named;
use jiff::civil::Date;

/// The columns of a date's parts. Without a month, the day's cell has it too.
#[derive(Clone, Copy)]
struct Parts {
    year: usize,
    month: Option<usize>,
    day: usize,
}

impl Parts {
    /// The orders in which parts may stand from a column on.
    fn from(first: usize) -> [Self; 5] {
        let [a, b, c] = [first, first + 1, first + 2];
        let of = |year, month, day| Self { year, month, day };
        [of(a, Some(b), c), of(c, Some(b), a), of(c, Some(a), b), of(a, None, b), of(b, None, a)]
    }

    /// A row's date. `year` is the last one that was written, as it may stand only on the first claim of each.
    fn date(self, row: &Row, year: i16) -> Option<Date> {
        let day = row.cell(self.day);
        let Some(month) = self.month.map(|month| row.cell(month)) else {
            let names_month = day.contains(char::is_alphabetic) && day.contains(char::is_numeric);
            return dates::day(&format!("{day} {year}")).filter(|_| names_month && !is_whole_date(day));
        };
        let month = month.parse().ok().or_else(|| month_named(&month.to_lowercase()))?;
        Date::new(year, month, day.parse().ok()?).ok()
    }

    fn dates(self, block: &Block) -> Vec<Option<Date>> {
        let mut year = None;
        let of_row = |row: &Row| {
            year = dates::year_alone(row.cell(self.year)).or(year);
            self.date(row, year?)
        };
        block.body.iter().map(of_row).collect()
    }
}

/// "13 Sep" would pass for September 2013, but has too few digits to tell.
fn is_whole_date(cell: &str) -> bool {
    cell.bytes().filter(u8::is_ascii_digit).count() > 2 && dates::is_date(cell)
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    let width = block.header.cells.len();
    // Small counts beside a year would make dates too, but hardly any late in a month.
    let are_days = |dates: &[Option<Date>]| {
        let found = || dates.iter().flatten();
        5 * found().count() >= 4 * dates.len() && 4 * found().filter(|date| date.day() > 12).count() > dates.len()
    };
    if (0..width).any(|column| block.mostly(column, is_whole_date)) {
        return None;
    }
    let orders = (0..width).flat_map(Parts::from).filter(|parts| parts.day < width);
    let (parts, dates) = orders.map(|parts| (parts, parts.dates(block))).find(|(_, dates)| are_days(dates))?;
    let mut block = block.clone();
    block.header.name(parts.day, "Date of loss".into(), Role::Date);
    for (row, date) in block.body.iter_mut().zip(dates).filter_map(|(row, date)| Some((row, date?))) {
        row.cells[parts.day] = date.to_string();
        parts.month.into_iter().for_each(|month| row.cells[month].clear());
    }
    Some(vec![block])
}
