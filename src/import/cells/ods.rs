//! The number formats, merged cells and hidden rows and columns of an OpenDocument spreadsheet, which calamine does not
//! give.

use super::address::Address;
use super::format::NumberFormat;
use super::marks::{Marks, Merge};
use super::xml::{Node, Tag, walk};
use crate::import::limits;
use std::collections::BTreeMap;
use std::ops::Range;

/// A blank row or cell may be repeated to the end of the sheet. One that matters is not repeated so often.
const MOST_REPEATS: u32 = limits::COLUMNS as u32;

#[derive(Default)]
struct CellStyle {
    number_style: Option<String>,
    is_struck: bool,
}

#[derive(Default)]
struct Styles {
    /// Each style of numbers, as the code that Excel would have for it.
    codes: BTreeMap<String, String>,
    of_cells: BTreeMap<String, CellStyle>,
    /// The name of the style that is being read.
    open: String,
    is_in_text: bool,
}

impl Styles {
    fn visit(&mut self, node: &Node) {
        let code = self.codes.get_mut(&self.open);
        match (node, code) {
            (Node::Open(tag), _) if tag.name().ends_with("style") => {
                self.open = tag.attribute("name").unwrap_or_default();
                if tag.name() == "number-style" {
                    self.codes.insert(self.open.clone(), String::new());
                }
                self.of_cells.insert(
                    self.open.clone(),
                    CellStyle { number_style: tag.attribute("data-style-name"), is_struck: false },
                );
            }
            (Node::Open(tag), Some(code)) if tag.name() == "number" => {
                let thousands = tag.number("display-factor").map_or(0, |factor| factor.max(1).ilog10() / 3);
                code.extend(["0", &",".repeat(thousands as usize)]);
            }
            (Node::Open(tag), _) if tag.name() == "text-properties" => {
                let is_struck = tag.attribute("text-line-through-style").is_some_and(|line| line != "none");
                self.of_cells.entry(self.open.clone()).or_default().is_struck = is_struck;
            }
            (Node::Open(tag), _) => self.is_in_text = tag.name() == "text",
            (Node::Text(text), Some(code)) if self.is_in_text => code.extend(["\"", text, "\""]),
            _ => self.is_in_text = false,
        }
    }

    fn format_of(&self, cell: &Tag, of_column: Option<&String>) -> Option<NumberFormat> {
        let style = cell.attribute("style-name").or(of_column.cloned()).and_then(|name| self.of_cells.get(&name));
        let format = match cell.attribute("value-type")?.as_str() {
            "percentage" => NumberFormat::of("0%"),
            "currency" => NumberFormat::of(&format!("[${}]0", cell.attribute("currency")?.replace("USD", "$"))),
            "float" => self
                .codes
                .get(style?.number_style.as_deref().unwrap_or_default())
                .map(|code| NumberFormat::of(code))
                .unwrap_or_default(),
            _ => return None,
        };
        Some(NumberFormat { is_struck: style.is_some_and(|style| style.is_struck), ..format })
            .filter(|format| *format != NumberFormat::default())
    }
}

#[derive(Default)]
struct Sheet {
    marks: Marks,
    /// The style of the cells in each column that name none.
    column_styles: BTreeMap<u32, String>,
    rows: Range<u32>,
    column: u32,
}

impl Sheet {
    fn open(&mut self, tag: &Tag, styles: &Styles) {
        let count = |name: &str| tag.number(name).unwrap_or(1);
        let is_hidden = || tag.attribute("visibility").is_some_and(|visibility| visibility != "visible");
        let columns = self.column..self.column.saturating_add(count("number-columns-repeated")).min(MOST_REPEATS);
        match tag.name() {
            "table-column" => {
                self.marks.hidden_columns.extend(columns.clone().filter(|_| is_hidden()).map(|column| column as usize));
                let style = tag.attribute("default-cell-style-name");
                self.column_styles.extend(columns.clone().filter_map(|column| Some((column, style.clone()?))));
                self.column = columns.end;
            }
            "table-row" => {
                self.rows = self.rows.end..self.rows.end.saturating_add(count("number-rows-repeated"));
                self.marks.hidden_rows.extend(self.rows.clone().take(MOST_REPEATS as usize).filter(|_| is_hidden()));
                self.column = 0;
            }
            "table-cell" | "covered-table-cell" => {
                if let Some(format) = styles.format_of(tag, self.column_styles.get(&self.column)) {
                    let cells = self
                        .rows
                        .clone()
                        .take(MOST_REPEATS as usize)
                        .flat_map(|row| columns.clone().map(move |column| Address { row, column }));
                    self.marks.formats.extend(cells.map(|cell| (cell, format)));
                }
                let top = Address { row: self.rows.start, column: self.column };
                let last_row = top.row.saturating_add(count("number-rows-spanned").saturating_sub(1));
                self.marks.merges.extend((last_row > top.row).then_some(Merge { top, last_row }));
                self.column = columns.end;
            }
            _ => {}
        }
    }
}

/// Reads the file's `styles.xml` and `content.xml`.
pub fn marks(styles_xml: &str, content: &str, position: usize) -> Option<Marks> {
    let mut styles = Styles::default();
    walk(styles_xml.as_bytes(), |node| styles.visit(&node)).ok()?;
    let mut sheet = Sheet::default();
    let mut begun = 0;
    walk(content.as_bytes(), |node| match node {
        Node::Open(tag) if tag.name() == "table" => begun += 1,
        Node::Open(tag) if begun == position + 1 => sheet.open(&tag, &styles),
        _ if begun == 0 => styles.visit(&node),
        _ => {}
    })
    .ok()?;
    Some(sheet.marks)
}
