//! Columns that repeat under several labels: a class, a valuation or a section each.

use super::block::Block;
use super::heading::{names_any, says};
use super::measure::Measure;
use super::totals::is_total_label;
use super::unit::split_unit;
use crate::import::cells::dates;
use crate::import::cells::row::{Entry, Row};
use crate::records::{Role, TableKind};
use crate::vocabulary::Sense;

/// Columns that repeat under several labels, beside those that all labels share.
pub struct Groups {
    pub labels: Vec<String>,
    /// Each column's label, if it has one, and its own name.
    columns: Vec<(Option<String>, String)>,
    /// The rows above the header that are left.
    titles: Vec<Row>,
}

impl Groups {
    fn new(mut columns: Vec<(Option<String>, String)>, titles: &[Row]) -> Option<Self> {
        let all = columns.clone();
        for (label, name) in &mut columns {
            let repeats =
                all.iter().any(|(other, same)| other.is_some() && other != label && same.eq_ignore_ascii_case(name));
            label.take_if(|_| !repeats || name.is_empty());
        }
        let mut labels: Vec<String> = Vec::new();
        for label in columns.iter().filter_map(|(label, _)| label.as_ref()) {
            if !labels.contains(label) {
                labels.push(label.clone());
            }
        }
        (labels.len() > 1).then(|| Self { labels, columns, titles: titles.into() })
    }

    /// With the labels in the row above the header, each over its first column.
    pub fn above(block: &Block, kind: TableKind) -> Option<Self> {
        let (upper, titles) =
            block.above.split_last().filter(|(upper, _)| upper.filled() > 1 && upper.line + 2 >= block.header.line)?;
        let mut label = None;
        let column = |(column, name): (usize, &String)| {
            label = Some(upper.cell(column)).filter(|cell| !cell.is_empty()).or(label);
            (label.map(String::from), name.clone())
        };
        let mut groups = Self::new(block.header.cells.iter().enumerate().map(column).collect(), titles)?;
        // In "Premium: total, mean" the upper row names the column.
        let is_role = |label: &String| {
            !is_total_label(label)
                && !says(label, Sense::Section)
                && names_any(label, kind.roles(), kind)
                && dates::valuation(label).is_none()
        };
        let lower_names = || groups.columns.iter().filter(|(label, _)| label.is_some()).map(|(_, name)| name);
        let names_premium =
            kind == TableKind::Profile && lower_names().any(|name| names_any(name, &[Role::Premium], kind));
        if groups.labels.iter().any(is_role) && !names_premium {
            // In "Premium: fire, engineering" the lower row names the class.
            let are_classes = kind == TableKind::Profile
                && !lower_names().any(|name| {
                    is_role(name) || says(name, Sense::Mean) || name.contains('%') || split_unit(name).0.is_empty()
                });
            let swap = |(label, name): (Option<String>, String)| {
                label.map_or((None, name.clone()), |label| (Some(name), label))
            };
            return Self::new(groups.columns.into_iter().map(swap).collect(), titles).filter(|_| are_classes);
        }
        for (column, (label, name)) in groups.columns.iter_mut().enumerate() {
            if label.is_none()
                && !upper.cell(column).is_empty()
                && !groups.labels.iter().any(|known| known == upper.cell(column))
            {
                *name = format!("{} {name}", upper.cell(column));
            }
        }
        Some(groups)
    }

    /// With a date, a year or an age in each header, as in "Incurred 31.12.2023" or "24 months".
    pub fn by_valuation(block: &Block) -> Option<Self> {
        let split = |header: &String| {
            let first_digit = header.find(|c: char| c.is_ascii_digit()).unwrap_or(header.len());
            let word_before =
                header[..first_digit].trim_end_matches([' ', '-', '.']).rfind([' ', '(']).map_or(0, |at| at + 1);
            let is_month = !dates::is_date(&header[first_digit..]) && dates::is_date(&header[word_before..]);
            let (name, date) = header.split_at(if is_month { word_before } else { first_digit });
            let name = name.trim_end_matches([' ', '(']);
            let age = date
                .split_whitespace()
                .next()
                .filter(|_| says(header, Sense::Months) || first_digit == 0 && !date.contains(' '));
            match dates::valuation(date) {
                _ if age.is_some_and(|age| age.parse::<u8>().is_ok()) => {
                    (age.map(String::from), if Measure::named(name).is_some() { name } else { "Incurred" }.into())
                }
                Some(time) if time > 1800.0 => (
                    Some(date.trim_end_matches(')').into()),
                    if name.len() <= "as at".len() && Measure::named(name).is_none() { "Incurred" } else { name }
                        .into(),
                ),
                _ => (None, header.clone()),
            }
        };
        let mut groups = Self::new(block.header.cells.iter().map(split).collect(), &block.above)?;
        for ((label, name), header) in groups.columns.iter_mut().zip(&block.header.cells) {
            if label.is_none() {
                name.clone_from(header);
            }
        }
        // "Paid in 2023" is a movement, and no valuation.
        groups
            .columns
            .iter()
            .all(|(label, name)| label.is_none() || !name.to_lowercase().ends_with(" in"))
            .then_some(groups)
    }

    /// The column of each name under a label: first the shared ones, then those of the first label.
    fn columns_of(&self, label: &str) -> Vec<(String, Option<usize>)> {
        let mut found: Vec<(String, Option<usize>)> = Vec::new();
        for (column, (own, name)) in self.columns.iter().enumerate() {
            let under_label = || {
                self.columns
                    .iter()
                    .position(|(other, same)| other.as_deref() == Some(label) && same.eq_ignore_ascii_case(name))
            };
            if own.is_none() {
                found.push((name.clone(), Some(column)));
            } else if !found.iter().any(|(known, _)| known.eq_ignore_ascii_case(name)) {
                found.push((name.clone(), under_label()));
            }
        }
        found
    }

    /// The table of one label, without the rows that have nothing under it.
    fn of_label(&self, block: &Block, label: &str) -> Block {
        let columns = self.columns_of(label);
        let has_cells = |row: &&Row| {
            self.columns
                .iter()
                .enumerate()
                .any(|(column, (own, _))| own.as_deref() == Some(label) && !row.cell(column).is_empty())
        };
        let entry = |row: &Row, column: Option<usize>| column.map(|column| row.entry(column)).unwrap_or_default();
        let pick = |row: &Row| Row::of(row.line, columns.iter().map(|(_, column)| entry(row, *column)));
        let is_hidden = |at: &usize| columns[*at].1.is_some_and(|column| block.hidden_columns.contains(&column));
        Block {
            above: self.titles.iter().map(Row::as_title).collect(),
            header: Row::of(
                block.header.line,
                columns.iter().map(|(name, column)| entry(&block.header, *column).reworded(name)),
            ),
            body: block.body.iter().filter(has_cells).map(pick).collect(),
            hidden_columns: (0..columns.len()).filter(is_hidden).collect(),
            label: label.into(),
            outer_label: block.label.clone(),
        }
    }

    pub fn apart(&self, block: &Block) -> Vec<Block> {
        self.labels.iter().map(|label| self.of_label(block, label)).collect()
    }

    /// One table, with the labels in a column of their own.
    pub fn stacked(&self, block: &Block, header: &str, role: Option<Role>) -> Block {
        let mut parts = self.apart(block);
        let mut body = Vec::new();
        for part in &mut parts {
            part.body.iter_mut().for_each(|row| row.cells.push(part.label.clone()));
            body.append(&mut part.body);
        }
        body.sort_by_key(|row| row.line);
        let mut whole = Block {
            body,
            label: block.label.clone(),
            outer_label: block.outer_label.clone(),
            ..parts.swap_remove(self.labels.len() - 1)
        };
        whole.header.push(Entry { text: header.into(), origin: None, role });
        whole
    }
}
