//! Premiums with a row for each year and a column for each class; or with one column, which only the title names.

use super::series::{addends, figure};
use super::{Evidence, Reading};
use crate::import::cells::dates;
use crate::import::cells::firmness::Firmness;
use crate::import::cells::row::{Entry, Row};
use crate::import::tables::block::Block;
use crate::import::tables::heading::{names_any, says, senses_of};
use crate::import::tables::totals::{is_net, is_total_label, sum_among};
use crate::import::tables::unit::{split_unit, unit_of};
use crate::notation::numeral::Numeral;
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

pub fn turn(block: &Block, _: TableKind) -> Option<Reading> {
    let header = &block.header;
    let all = 0..header.cells.len();
    let year = all.clone().find(|column| {
        names_any(header.cell(*column), &[Role::Year], TableKind::Premiums)
            && block.mostly(*column, |cell| dates::year(cell).is_some())
    })?;
    let names_premium = |column: &usize| says(header.cell(*column), Sense::Premium);
    let is_amount = |column: &usize| {
        let name = header.cell(*column);
        *column != year
            && !says(name, Sense::BesidePremium)
            && !split_unit(name).1.percent
            && !block.hidden_columns.contains(column)
            && block.mostly(*column, |cell| Numeral::read(cell).is_some_and(|numeral| numeral.power >= 0))
    };
    let mut columns: Vec<usize> = all.clone().filter(is_amount).collect();
    let is_titled =
        says(&block.label, Sense::Premium) || block.above.iter().any(|row| says(&row.cells.join(" "), Sense::Premium));
    let has_other_roles = all.clone().any(|column| {
        names_any(header.cell(column), &[Role::Class, Role::Cedant, Role::Currency, Role::Status], TableKind::Premiums)
    });
    if has_other_roles || !(is_titled || columns.iter().any(names_premium)) {
        return None;
    }
    let names: Vec<String> = columns.iter().map(|column| header.cell(*column).into()).collect();
    let series: Vec<Vec<f64>> = columns.iter().map(|column| block.column(*column).map(figure).collect()).collect();
    let is_nameless = !columns.iter().any(names_premium);
    let are_classes = sum_among(&series).is_some()
        || (names.len() > 1
            && names.iter().all(|name| senses_of(name).has_any(&[Sense::PropertyClass, Sense::OtherLine]))
            && names.iter().any(|name| class_of(name) != class_of(&names[0])))
        || (is_nameless && names.iter().any(|name| is_total_label(name)));
    // Gross less ceded is net, and that is no sum of classes.
    let is_figure =
        |name: &String| is_net(name) || Firmness::of(name) != Firmness::Unmarked || says(name, Sense::Ceded);
    if !(are_classes || (is_nameless && names.len() == 1)) || names.iter().any(is_figure) {
        return None;
    }
    columns = addends(&names, &series).into_iter().map(|at| columns[at]).collect();
    Some(Reading {
        name: "A column for each class",
        evidence: Evidence::Arithmetic,
        tables: vec![stacked_by_class(block, year, &columns)],
    })
}

/// Keeps the columns as they stand. Those that add up may be a premium and what comes off it, such as a tax, and a
/// lone premium may have its status beside it.
pub fn keep(block: &Block, kind: TableKind) -> Option<Reading> {
    let stacked = turn(block, kind)?.tables.pop()?;
    let mut block = block.clone();
    let is_lone = !stacked.header.roles.values().any(|role| *role == Role::Class);
    if is_lone {
        let origin = stacked.body.iter().find_map(|row| row.entry(1).origin)?;
        let column = block.body.iter().find_map(|row| row.origins.iter().position(|own| *own == Some(origin)))?;
        block.header.roles.insert(column, Role::Premium);
    }
    let is_qualified = |name: &String| {
        let senses = senses_of(name);
        senses.has_any(&[Sense::Excluding, Sense::OfWhich, Sense::Subject]) && !senses.has(Sense::PropertyClass)
    };
    let evidence =
        if is_lone || block.header.cells.iter().any(is_qualified) { Evidence::Words } else { Evidence::Habit };
    Some(Reading { name: "A column for each figure", evidence, tables: vec![block] })
}

fn stacked_by_class(block: &Block, year: usize, columns: &[usize]) -> Block {
    let header = &block.header;
    let width = if columns.len() > 1 { 3 } else { 2 };
    let entries = |row: &Row, column: usize| {
        let class = header.entry(column).reworded(class_of(header.cell(column)));
        Row::of(row.line, [row.entry(year), row.entry(column), class].into_iter().take(width))
    };
    let premium = Entry::default().naming(format!("Premium {}", unit_of(header.cell(columns[0]))), Role::Premium);
    Block {
        above: block.above.iter().map(Row::as_title).collect(),
        header: Row::of(
            header.line,
            [header.entry(year), premium, Entry::default().naming("Class", Role::Class)].into_iter().take(width),
        ),
        body: block
            .body
            .iter()
            .flat_map(|row| {
                columns
                    .iter()
                    .filter(|column| row.filled() > 1 || **column == columns[0])
                    .map(|column| entries(row, *column))
            })
            .collect(),
        hidden_columns: Default::default(),
        ..block.clone()
    }
}

/// "Fire" of "Fire premium (EUR)".
fn class_of(header: &str) -> String {
    let name = header.strip_suffix(unit_of(header)).unwrap_or(header);
    name.split_whitespace()
        .filter(|word| !says(word, Sense::Premium) || says(word, Sense::PropertyClass))
        .collect::<Vec<_>>()
        .join(" ")
}
