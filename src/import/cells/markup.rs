//! The HTML and XML tables that claims systems export under the name .xls, as tab-separated text.

use super::address::Address;
use super::format::{NumberFormat, PADDING};
use super::marks::Merge;
use super::xml::{Node, Tag, walk};
use crate::error::{Result, unusable};
use crate::import::{Separator, limits};
use html5gum::{DefaultEmitter, Token, Tokenizer};

pub fn is_markup(text: &str) -> bool {
    let start: String = text.trim_start().chars().take(4000).collect::<String>().to_lowercase();
    start.starts_with('<') && ["<html", "<table", "<!doctype html", "<workbook"].iter().any(|tag| start.contains(tag))
}

/// A table as tab-separated text.
pub struct Exported {
    pub name: Option<String>,
    pub text: String,
    pub merges: Vec<Merge>,
}

/// Where a cell lies, and how far it reaches.
#[derive(Default)]
struct Extent {
    column: Option<usize>,
    further_columns: usize,
    further_rows: u32,
}

#[derive(Default)]
struct Rows {
    merges: Vec<Merge>,
    done: Vec<Vec<String>>,
    row: Vec<String>,
    /// The markup's text since the last cell or paragraph began.
    text: String,
    /// The columns that the open cell spans; 0 outside a cell.
    span: usize,
}

impl Rows {
    fn end_cell(&mut self) {
        let text = std::mem::take(&mut self.text).split_whitespace().collect::<Vec<_>>().join(" ");
        if self.span > 0 || !text.is_empty() {
            self.row.push(text);
        }
        self.row.extend(std::iter::repeat_n(String::new(), std::mem::take(&mut self.span).saturating_sub(1)));
    }

    fn end_row(&mut self) {
        self.end_cell();
        if !self.row.is_empty() {
            self.done.push(std::mem::take(&mut self.row));
        }
    }

    fn start_cell(&mut self, extent: Extent) {
        self.end_cell();
        let row = self.done.len() as u32;
        let is_covered = |column: usize| {
            let mut recent = self.merges.iter().rev().take(limits::COLUMNS);
            recent
                .any(|merge| merge.top.column as usize == column && (merge.top.row + 1..=merge.last_row).contains(&row))
        };
        let first = extent.column.unwrap_or(0).min(limits::COLUMNS).max(self.row.len());
        let free = (first..).find(|column| !is_covered(*column)).unwrap_or_default();
        self.row.resize(free, String::new());
        let merge =
            Merge { top: Address { row, column: free as u32 }, last_row: row.saturating_add(extent.further_rows) };
        self.merges.extend((extent.further_rows > 0).then_some(merge));
        self.span = extent.further_columns.min(limits::COLUMNS) + 1;
    }

    /// One line for each row, heading or paragraph.
    fn finish(mut self, name: Option<String>) -> Exported {
        self.end_row();
        let width = self.done.iter().map(Vec::len).max().unwrap_or(0).min(limits::COLUMNS);
        let mut text = String::new();
        for row in &self.done {
            let padding = std::iter::repeat_n("", width.saturating_sub(row.len()));
            Separator::Tab.write_line(&mut text, row.iter().map(String::as_str).chain(padding));
        }
        Exported { name, text, merges: self.merges }
    }
}

/// One for each worksheet of an XML workbook, or one for a whole web page.
pub fn sheets_of(file: &str, markup: &str) -> Result<Vec<Exported>> {
    if !["<Worksheet ", ":Worksheet "].iter().any(|tag| markup.contains(tag)) {
        return Ok(vec![web_page(markup)]);
    }
    let mut workbook = XmlWorkbook::default();
    walk(markup.as_bytes(), |node| workbook.visit(node)).map_err(|error| unusable!("{file} is damaged ({error})."))?;
    Ok(workbook.sheets)
}

/// Excel's XML format of 2003.
#[derive(Default)]
struct XmlWorkbook {
    sheets: Vec<Exported>,
    name: Option<String>,
    rows: Rows,
    is_in_data: bool,
    is_number: bool,
    is_in_comment: bool,
}

impl XmlWorkbook {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Close("Comment") => self.is_in_comment = false,
            _ if self.is_in_comment => {}
            Node::Open(tag) => self.open(&tag),
            Node::Text(text) if self.is_in_data => self.rows.text.push_str(text),
            Node::Close("Data") => self.end_data(),
            Node::Close("Cell") => self.rows.end_cell(),
            Node::Close("Row") => self.rows.end_row(),
            Node::Close("Worksheet") => self.sheets.push(std::mem::take(&mut self.rows).finish(self.name.take())),
            Node::Text(_) | Node::Close(_) => {}
        }
    }

    fn open(&mut self, tag: &Tag) {
        match tag.name() {
            "Worksheet" => self.name = tag.attribute("Name"),
            "Comment" => self.is_in_comment = true,
            "Cell" => self.rows.start_cell(Extent {
                column: tag.number("Index").map(|index| index.saturating_sub(1) as usize),
                further_columns: tag.number("MergeAcross").unwrap_or(0) as usize,
                further_rows: tag.number("MergeDown").unwrap_or(0),
            }),
            "Data" => {
                self.is_in_data = true;
                self.is_number = tag.attribute("Type").is_some_and(|kind| kind == "Number");
            }
            _ => {}
        }
    }

    /// A typed number has a decimal point, whatever the file's texts have.
    fn end_data(&mut self) {
        self.is_in_data = false;
        if let Some(number) = self.rows.text.trim().parse().ok().filter(|_| self.is_number) {
            self.rows.text.clear();
            NumberFormat::default().write(&mut self.rows.text, number, PADDING);
        }
    }
}

fn web_page(markup: &str) -> Exported {
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut rows = Rows::default();
    let mut is_shown = true;
    for Ok(token) in Tokenizer::new_with_emitter(markup, emitter) {
        match token {
            Token::StartTag(tag) => match &tag.name[..] {
                b"style" | b"script" | b"title" | b"xml" => is_shown = tag.self_closing,
                b"td" | b"th" => {
                    let further = |name: &[u8]| {
                        String::from_utf8_lossy(tag.attributes.get(name)?).trim().parse::<u32>().ok()?.checked_sub(1)
                    };
                    rows.start_cell(Extent {
                        column: None,
                        further_columns: further(b"colspan").unwrap_or(0) as usize,
                        further_rows: further(b"rowspan").unwrap_or(0),
                    });
                }
                b"br" | b"p" | b"div" if rows.span > 0 => rows.text.push(' '),
                b"tr" | b"br" | b"p" | b"div" | b"h1" | b"h2" | b"h3" | b"h4" => rows.end_row(),
                _ => {}
            },
            Token::EndTag(tag) => match &tag.name[..] {
                b"style" | b"script" | b"title" | b"xml" => is_shown = true,
                b"td" | b"th" => rows.end_cell(),
                b"tr" | b"table" => rows.end_row(),
                _ => {}
            },
            Token::String(text) if is_shown => rows.text.push_str(&String::from_utf8_lossy(&text)),
            _ => {}
        }
    }
    rows.finish(None)
}
