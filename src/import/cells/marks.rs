//! What a sheet holds beside its values: hidden rows and columns, merged cells, and formulas that were never worked out.
//!
//! calamine does not give these in its stream of cells. They are rare, so the sheet's XML is searched for them rather
//! than parsed again.

use super::address::Address;
use super::format::NumberFormat;
use memchr::memmem;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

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
    pub merges: Vec<Merge>,
    pub uncalculated: BTreeSet<Address>,
    /// Those that change what a number says, where they do not come with its cell.
    pub formats: BTreeMap<Address, NumberFormat>,
}

pub fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    tag.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// The tag in which a byte lies.
fn tag_around(xml: &[u8], at: usize) -> Option<&str> {
    let start = memchr::memrchr(b'<', &xml[..at])?;
    let end = at + memchr::memchr(b'>', &xml[at..])?;
    std::str::from_utf8(&xml[start..end]).ok()
}

#[derive(Default)]
struct Search {
    marks: Marks,
    /// That of the sheet's namespace, such as "x:".
    prefix: String,
    /// Some programs store 0 for every formula. These are the formulas so far, while all of them have that.
    zeros: Vec<Address>,
    has_result: bool,
}

impl Search {
    fn hidden(&mut self, xml: &[u8]) {
        for tag in memmem::find_iter(xml, b" hidden=\"").filter_map(|at| tag_around(xml, at)) {
            let number = |name: &str| attribute(tag, name)?.parse::<u32>().ok()?.checked_sub(1);
            if !matches!(attribute(tag, "hidden"), Some("1" | "true")) {
                continue;
            }
            match (number("min"), number("max")) {
                (Some(first), Some(last)) => self
                    .marks
                    .hidden_columns
                    .extend(first as usize..=(last as usize).min(crate::import::limits::COLUMNS)),
                _ => self.marks.hidden_rows.extend(number("r")),
            }
        }
    }

    fn merges(&mut self, xml: &[u8]) {
        let merge = |tag: &str| {
            let (first, last) = attribute(tag, "ref")?.split_once(':')?;
            Some(Merge { top: Address::read(first)?, last_row: Address::read(last)?.row })
        };
        let merges = memmem::find_iter(xml, b"mergeCell ").filter_map(|at| merge(tag_around(xml, at)?));
        self.marks.merges.extend(merges.filter(|merge| merge.last_row > merge.top.row));
    }

    fn formulas(&mut self, xml: &[u8]) {
        let prefix = &self.prefix;
        let opening = format!("<{prefix}f");
        let value = format!("<{prefix}v>");
        let closing = format!("</{prefix}c>");
        for at in memmem::find_iter(xml, &opening)
            .filter(|at| matches!(xml.get(at + opening.len()), Some(b'>' | b' ' | b'/')))
        {
            let Some(cell) = at
                .checked_sub(1)
                .and_then(|before| tag_around(xml, before))
                .or_else(|| tag_around(xml, memchr::memrchr(b'>', &xml[..at])?))
            else {
                continue;
            };
            let Some(address) = attribute(cell, "r").and_then(Address::read) else { continue };
            let rest = &xml[at..at + memmem::find(&xml[at..], closing.as_bytes()).unwrap_or(0)];
            match memmem::find(rest, value.as_bytes()).map(|start| &rest[start + value.len()..]) {
                Some([b'0', b'<', ..]) => self.zeros.extend((!self.has_result).then_some(address)),
                // A formula may well give the empty text.
                None | Some([b'<', ..]) if attribute(cell, "t") != Some("str") => {
                    self.marks.uncalculated.insert(address);
                }
                _ => self.has_result = true,
            }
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

    /// Reads a sheet's XML a block at a time. `is_stale` says that the workbook asks for its formulas to be worked out.
    pub fn of(mut xml: impl Read, is_stale: bool) -> std::io::Result<Self> {
        const BLOCK: u64 = 1 << 20;
        let mut search = Search::default();
        let mut buffer = Vec::new();
        for turn in 0.. {
            let is_last = xml.by_ref().take(BLOCK).read_to_end(&mut buffer)? == 0;
            if turn == 0 {
                let root = memmem::find(&buffer, b"worksheet").and_then(|at| tag_around(&buffer, at));
                search.prefix = root.and_then(|tag| tag[1..].split("worksheet").next()).unwrap_or_default().into();
            }
            let fresh = buffer.len().saturating_sub(BLOCK as usize);
            let end = if is_last {
                buffer.len()
            } else {
                memmem::rfind(&buffer[fresh..], b"row>").map_or(0, |at| fresh + at + 4)
            };
            search.hidden(&buffer[..end]);
            search.merges(&buffer[..end]);
            search.formulas(&buffer[..end]);
            buffer.drain(..end);
            if is_last {
                break;
            }
        }
        if is_stale && !search.has_result {
            search.marks.uncalculated.extend(search.zeros);
        }
        Ok(search.marks)
    }
}
