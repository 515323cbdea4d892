//! Reads a column of names, taking spellings that differ only in case or form as one.

use crate::import::cells::format::unpadded;
use crate::notation::numeral::{SOME_CURRENCY, currency_named};
use crate::records::Labels;
use unicode_normalization::UnicodeNormalization;

pub fn read<'a>(cells: impl Iterator<Item = &'a str>, currencies: bool) -> Labels {
    let mut names: Vec<String> = Vec::new();
    let mut by_key: foldhash::HashMap<String, u32> = Default::default();
    let mut by_cell: foldhash::HashMap<&str, Option<u32>> = Default::default();
    let mut code_of = |cell: &str| {
        let cell = unpadded(cell);
        let plain = cell.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        let name: String =
            if plain { cell.into() } else { cell.nfkc().map(|c| if c.is_control() { ' ' } else { c }).collect() };
        let key = name.to_lowercase().trim_end_matches('.').to_owned();
        if key.trim_matches(['-', '–', '—']).is_empty() {
            return None;
        }
        let name = if currencies {
            currency_named(&key).filter(|code| *code != SOME_CURRENCY).map_or_else(|| key.to_uppercase(), Into::into)
        } else {
            name
        };
        Some(*by_key.entry(if currencies { name.clone() } else { key }).or_insert_with(|| {
            names.push(name);
            names.len() as u32 - 1
        }))
    };
    let codes = cells.map(|cell| *by_cell.entry(cell).or_insert_with(|| code_of(cell))).collect();
    Labels { names, codes }
}
