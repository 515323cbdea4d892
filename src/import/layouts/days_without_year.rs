//! Days such as "13/09", whose year stands in a column of its own, in a subheading or in the title.

use crate::import::cells::dates::{self, year_alone, year_in};
use crate::import::cells::row::Row;
use crate::import::tables::block::Block;
use crate::records::Role;

/// The cell with a year after it, if it is a day and a month alone.
fn with_year(cell: &str, year: i16) -> Option<String> {
    let day = cell.trim_end_matches('.');
    let mark = ['/', '.', '-'].into_iter().find(|mark| day.contains(*mark))?;
    let (first, second) = day.split_once(mark)?;
    let is_part = |part: &str| (1..=2).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
    // Without its last point, "13.09" is as likely an amount.
    let is_day = is_part(first) && is_part(second) && (mark != '.' || day != cell);
    Some(format!("{day}{mark}{year}")).filter(|date| is_day && dates::is_date(date))
}

fn year_of(row: &Row, column: Option<usize>) -> Option<i16> {
    match column {
        Some(column) => year_alone(row.cell(column)),
        None => year_in(&row.cells.join(" ")).filter(|_| row.filled() == 1),
    }
}

pub fn mend(block: &Block) -> Option<Vec<Block>> {
    const LEAP_YEAR: i16 = 2000;
    let all = || 0..block.header.cells.len();
    let days = all().find(|column| block.mostly(*column, |cell| with_year(cell, LEAP_YEAR).is_some()))?;
    let years = all().find(|column| block.mostly(*column, |cell| year_alone(cell).is_some()));
    let mut block = block.clone();
    let mut year = year_in(&block.label);
    for row in &mut block.body {
        year = year_of(row, years).or(year);
        if with_year(row.cell(days), LEAP_YEAR).is_some() {
            row.cells[days] = with_year(row.cell(days), year?)?;
        }
    }
    block.header.roles.insert(days, Role::Date);
    Some(vec![block])
}
