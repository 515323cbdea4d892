//! An index with a row for each year and a column for each month.

use super::{Evidence, Reading};
use crate::import::cells::dates::year_alone;
use crate::import::cells::row::{Entry, Row};
use crate::import::cells::value::is_value;
use crate::import::tables::block::Block;
use crate::records::{Role, TableKind};
use crate::vocabulary::{month_named, words};

pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    let all = 0..block.header.cells.len();
    let is_month =
        |column: &usize| matches!(&words(block.header.cell(*column))[..], [word] if month_named(word).is_some());
    let months: Vec<usize> = all.clone().filter(is_month).collect();
    let year = all
        .clone()
        .find(|column| block.mostly(*column, |cell| year_alone(cell).is_some()))
        .filter(|_| months.len() == 12)?;
    let mut rows: Vec<&Row> = block.body.iter().collect();
    rows.sort_by_key(|row| year_alone(row.cell(year)));
    let of_year = |row: &Row| {
        let filled = months.iter().filter(|month| is_value(row.cell(**month)));
        filled.map(|month| Row::of(row.line, [row.entry(year), row.entry(*month)])).collect::<Vec<_>>()
    };
    let table = Block {
        above: block.above.iter().map(Row::as_title).collect(),
        header: Row::of(
            block.header.line,
            [Role::Year, Role::Index].map(|role| Entry::default().naming(role.to_string(), role)),
        ),
        body: rows.into_iter().flat_map(of_year).collect(),
        hidden_columns: Default::default(),
        ..block.clone()
    };
    Some(Reading { name: "A column for each month", evidence: Evidence::Words, tables: vec![table] })
}
