//! The percentages, currencies, merged cells and hidden rows and columns of an OpenDocument spreadsheet, which calamine
//! does not give.

use super::address::Address;
use super::format::{NumberFormat, drop_lone_dollars};
use super::marks::{Marks, Merge, attribute};
use crate::import::limits;

/// A blank row or cell may be repeated to the end of the sheet. One that matters is not repeated so often.
const MOST_REPEATS: u32 = limits::COLUMNS as u32;

fn count(tag: &str, name: &str) -> u32 {
    attribute(tag, name).and_then(|count| count.parse().ok()).unwrap_or(1)
}

fn format_of(cell: &str) -> Option<NumberFormat> {
    match attribute(cell, "office:value-type")? {
        "percentage" => Some(NumberFormat::of("0%")),
        "currency" => attribute(cell, "office:currency")
            .map(|code| NumberFormat::of(&format!("[${}]0", code.replace("USD", "$")))),
        _ => None,
    }
}

/// From the file's `content.xml`.
pub fn marks(xml: &str, sheet: usize) -> Option<Marks> {
    let mut marks = Marks::default();
    let mut rows = 0..0_u32;
    let mut column = 0_u32;
    for tag in xml.split("<table:table ").nth(sheet + 1)?.split('<').filter_map(|piece| piece.split('>').next()) {
        let is_hidden = || attribute(tag, "table:visibility").is_some_and(|visibility| visibility != "visible");
        let next_columns =
            |first: u32| first..first.saturating_add(count(tag, "table:number-columns-repeated")).min(MOST_REPEATS);
        match tag.split([' ', '/']).next().unwrap_or_default() {
            "table:table-column" => {
                marks.hidden_columns.extend(next_columns(column).filter(|_| is_hidden()).map(|column| column as usize));
                column = next_columns(column).end;
            }
            "table:table-row" => {
                rows = rows.end..rows.end.saturating_add(count(tag, "table:number-rows-repeated"));
                marks.hidden_rows.extend(rows.clone().take(MOST_REPEATS as usize).filter(|_| is_hidden()));
                column = 0;
            }
            "table:table-cell" | "table:covered-table-cell" => {
                if let Some(format) = format_of(tag) {
                    let cells = rows
                        .clone()
                        .take(MOST_REPEATS as usize)
                        .flat_map(|row| next_columns(column).map(move |column| Address { row, column }));
                    marks.formats.extend(cells.map(|cell| (cell, format)));
                }
                let last_row = rows.start.saturating_add(count(tag, "table:number-rows-spanned").saturating_sub(1));
                marks.merges.extend(
                    (last_row > rows.start).then_some(Merge { top: Address { row: rows.start, column }, last_row }),
                );
                column = next_columns(column).end;
            }
            _ => {}
        }
    }
    drop_lone_dollars(marks.formats.values_mut());
    Some(marks)
}
