//! The HTML and XML tables that claims systems export under the name .xls, as tab-separated text.

use super::address::Address;
use super::marks::{Merge, attribute};
use crate::import::{Separator, limits};

pub fn is_markup(text: &str) -> bool {
    let start: String = text.trim_start().chars().take(4000).collect::<String>().to_lowercase();
    start.starts_with('<') && ["<html", "<table", "<!doctype html", "<workbook"].iter().any(|tag| start.contains(tag))
}

/// Without entities, and with its spaces and line breaks as single spaces.
fn plain_text(markup: &str) -> String {
    let mut pieces = markup.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once(';').and_then(|(name, rest)| Some((entity(name)?, rest))) {
            Some((letter, rest)) => {
                text.push(letter);
                text.push_str(rest);
            }
            None => text.extend(["&", piece]),
        }
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn entity(name: &str) -> Option<char> {
    const NAMED: [(&str, char); 14] = [
        ("amp", '&'),
        ("lt", '<'),
        ("gt", '>'),
        ("quot", '"'),
        ("apos", '\''),
        ("nbsp", ' '),
        ("euro", '€'),
        ("pound", '£'),
        ("ndash", '-'),
        ("deg", '°'),
        ("rsquo", '’'),
        ("ordm", 'º'),
        ("ge", '≥'),
        ("szlig", 'ß'),
    ];
    match name.strip_prefix('#') {
        Some(number) => {
            let code =
                number.strip_prefix(['x', 'X']).map_or_else(|| number.parse(), |hex| u32::from_str_radix(hex, 16));
            char::from_u32(code.ok()?)
        }
        None => NAMED.iter().find(|(known, _)| *known == name).map(|(_, letter)| *letter).or_else(|| accented(name)),
    }
}

/// From a name such as "eacute".
fn accented(name: &str) -> Option<char> {
    const ACCENTS: [(&str, char); 6] = [
        ("grave", '\u{300}'),
        ("acute", '\u{301}'),
        ("circ", '\u{302}'),
        ("tilde", '\u{303}'),
        ("uml", '\u{308}'),
        ("cedil", '\u{327}'),
    ];
    let (_, accent) = ACCENTS.iter().find(|(known, _)| name.get(1..) == Some(known))?;
    unicode_normalization::char::compose(name.chars().next()?, *accent)
}

/// A table as tab-separated text.
pub struct Exported {
    pub name: Option<String>,
    pub text: String,
    pub merges: Vec<Merge>,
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
        let text = plain_text(&std::mem::take(&mut self.text));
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

    fn start_cell(&mut self, tag: &str) {
        let number = |name: &str| {
            let bare = || tag.split_once(&format!(" {name}="))?.1.split_whitespace().next();
            Some(attribute(tag, name).or_else(bare)?.trim_matches('\'').parse::<usize>().ok()?.min(limits::COLUMNS))
        };
        self.end_cell();
        self.row
            .resize(number("ss:index").map_or(0, |index| index.saturating_sub(1)).max(self.row.len()), String::new());
        let row = self.done.len() as u32;
        let is_covered =
            |column: usize| {
                self.merges.iter().rev().take(limits::COLUMNS).any(|merge| {
                    merge.top.column as usize == column && (merge.top.row + 1..=merge.last_row).contains(&row)
                })
            };
        let free = (self.row.len()..).find(|column| !is_covered(*column)).unwrap_or_default();
        self.row.resize(free, String::new());
        let below = number("rowspan").map(|rows| rows.saturating_sub(1)).or(number("ss:mergedown")).unwrap_or(0) as u32;
        self.merges
            .extend((below > 0).then_some(Merge { top: Address { row, column: free as u32 }, last_row: row + below }));
        self.span = number("colspan").or(number("ss:mergeacross").map(|more| more + 1)).unwrap_or(1).max(1);
    }
}

/// One for each worksheet of an XML workbook, or one for a whole web page.
pub fn sheets_of(markup: &str) -> Vec<Exported> {
    let starts: Vec<usize> = markup.match_indices("<Worksheet ").map(|(at, _)| at).chain([markup.len()]).collect();
    let named = |ends: &[usize]| {
        let sheet = &markup[ends[0]..ends[1]];
        Exported { name: attribute(sheet, "ss:Name").map(plain_text), ..table_of(sheet) }
    };
    if starts.len() > 1 { starts.windows(2).map(named).collect() } else { vec![table_of(markup)] }
}

/// One line for each row, heading or paragraph.
fn table_of(markup: &str) -> Exported {
    let mut rows = Rows::default();
    let mut skipped: Option<String> = None;
    for (tag, text) in markup.split('<').filter_map(|piece| piece.split_once('>')) {
        let tag = tag.to_lowercase();
        let name = tag.split_whitespace().next().unwrap_or_default().trim_end_matches('/');
        skipped.take_if(|open| name.strip_prefix('/') == Some(open));
        if skipped.is_some() {
            continue;
        }
        match name {
            "style" | "script" | "title" | "documentproperties" | "excelworkbook" | "worksheetoptions" | "comment"
                if !tag.ends_with('/') =>
            {
                skipped = Some(name.into());
                continue;
            }
            "td" | "th" | "cell" => rows.start_cell(&tag),
            "/td" | "/th" | "/cell" => rows.end_cell(),
            "tr" | "/tr" | "row" | "/row" | "/table" => rows.end_row(),
            "br" | "p" | "div" if rows.span > 0 => rows.text.push(' '),
            "br" | "p" | "div" | "h1" | "h2" | "h3" | "h4" => rows.end_row(),
            _ => {}
        }
        rows.text.push_str(text);
    }
    rows.end_row();
    let width = rows.done.iter().map(Vec::len).max().unwrap_or(0).min(limits::COLUMNS);
    let mut text = String::new();
    for row in &rows.done {
        let padding = std::iter::repeat_n("", width.saturating_sub(row.len()));
        Separator::Tab.write_line(&mut text, row.iter().map(String::as_str).chain(padding));
    }
    Exported { name: None, text, merges: rows.merges }
}
