//! What a sheet holds beside its values: hidden rows and columns, merged cells, and formulas that were never worked out.
//!
//! calamine does not give these in its stream of cells, so the sheet's XML is read again beside it.

use super::address::Address;
use super::format::NumberFormat;
use super::xml::{Node, Tag, walk};
use crate::import::limits;
use memchr::memmem;
use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufReader, Read};

/// The rows below `top`, down to `last_row`, show its value.
#[derive(Debug, Clone, Copy)]
pub struct Merge {
    pub top: Address,
    pub last_row: u32,
}

#[derive(Debug, Clone, Default)]
pub struct Marks {
    pub hidden_rows: BTreeSet<u32>,
    pub hidden_columns: BTreeSet<usize>,
    pub struck_rows: BTreeSet<u32>,
    /// Whether the workbook counts its days from 1904, as old Macs did.
    pub counts_from_1904: bool,
    pub merges: Vec<Merge>,
    pub uncalculated: BTreeSet<Address>,
    /// Those that change what a number says, where they do not come with its cell.
    pub formats: BTreeMap<Address, NumberFormat>,
}

/// What has been seen of the cell that is being read.
#[derive(Default)]
struct Cell {
    reference: Option<String>,
    is_text: bool,
    has_formula: bool,
    /// The stored value, which is kept only for a formula.
    value: Option<String>,
    is_in_value: bool,
}

#[derive(Default)]
struct Search {
    marks: Marks,
    cell: Cell,
    /// Some programs store 0 for every formula. These are the formulas so far, while all of them have that.
    zeros: Vec<Address>,
    has_result: bool,
}

impl Search {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Open(tag) => self.open(&tag),
            Node::Text(text) if self.cell.is_in_value => self.cell.value.get_or_insert_default().push_str(text),
            Node::Close("v") => self.cell.is_in_value = false,
            Node::Close("c") if self.cell.has_formula => self.end_formula(),
            Node::Text(_) | Node::Close(_) => {}
        }
    }

    fn open(&mut self, tag: &Tag) {
        let is_hidden = || matches!(tag.attribute("hidden").as_deref(), Some("1" | "true"));
        let place = |name: &str| tag.number(name)?.checked_sub(1);
        match tag.name() {
            "c" => {
                self.cell = Cell {
                    reference: tag.attribute("r"),
                    is_text: tag.attribute("t").is_some_and(|kind| kind == "str"),
                    ..Cell::default()
                }
            }
            "f" => self.cell.has_formula = true,
            "v" if self.cell.has_formula => {
                self.cell.value = Some(String::new());
                self.cell.is_in_value = true;
            }
            "row" if is_hidden() => self.marks.hidden_rows.extend(place("r")),
            "col" if is_hidden() => {
                let columns = place("min")
                    .zip(place("max"))
                    .into_iter()
                    .flat_map(|(first, last)| first as usize..=(last as usize).min(limits::COLUMNS));
                self.marks.hidden_columns.extend(columns);
            }
            "mergeCell" => {
                let merge = |range: String| {
                    let (first, last) = range.split_once(':')?;
                    Some(Merge { top: Address::read(first)?, last_row: Address::read(last)?.row })
                };
                self.marks
                    .merges
                    .extend(tag.attribute("ref").and_then(merge).filter(|merge| merge.last_row > merge.top.row));
            }
            _ => {}
        }
    }

    fn end_formula(&mut self) {
        let address = self.cell.reference.as_deref().and_then(Address::read);
        match self.cell.value.as_deref() {
            Some("0") => self.zeros.extend(address.filter(|_| !self.has_result)),
            None => self.marks.uncalculated.extend(address),
            // A formula may well give the empty text.
            Some("") if !self.cell.is_text => self.marks.uncalculated.extend(address),
            Some(_) => self.has_result = true,
        }
    }
}

impl Marks {
    /// For a text that begins at another column of the sheet.
    pub fn moved(mut self, old_margin: u32, new_margin: u32) -> Self {
        let moved = |column: u32| (column + old_margin).checked_sub(new_margin);
        self.hidden_columns =
            self.hidden_columns.iter().filter_map(|column| Some(moved(*column as u32)? as usize)).collect();
        self.merges.retain_mut(|merge| moved(merge.top.column).map(|column| merge.top.column = column).is_some());
        self
    }

    /// Reads a sheet's XML. `is_stale` says that the workbook asks for its formulas to be worked out.
    pub fn of(xml: impl Read, is_stale: bool) -> Option<Self> {
        let mut search = Search::default();
        walk(BufReader::new(xml), |node| search.visit(node)).ok()?;
        if is_stale && !search.has_result {
            search.marks.uncalculated.extend(search.zeros);
        }
        Some(search.marks)
    }
}

/// Whether a sheet's XML may have any mark. Most long sheets have none, and searching is far quicker than parsing.
pub fn may_have_marks(mut xml: impl Read) -> bool {
    const BLOCK: u64 = 1 << 20;
    const SIGNS: [&str; 5] = ["hidden=", "mergeCell", "<f", ":f>", ":f "];
    let mut buffer = Vec::new();
    while xml.by_ref().take(BLOCK).read_to_end(&mut buffer).is_ok_and(|read| read > 0) {
        if SIGNS.iter().any(|sign| memmem::find(&buffer, sign.as_bytes()).is_some()) {
            return true;
        }
        // A sign may lie across the end of a block.
        buffer.drain(..buffer.len().saturating_sub(16));
    }
    false
}
