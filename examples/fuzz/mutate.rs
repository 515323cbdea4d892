//! Damages a file's bytes, a sheet's layout, or its values.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};
use std::error::Error;
use std::io::{Cursor, Read, Write};

pub type Rows = Vec<Vec<String>>;

const ODD_CELLS: &str = "|-|0|-1|1e308|-1e308|1e-320|99999999999999999999|0%|-5%|(3)|1,234|1.234,5|#N/A|Total|é|2020/21|\
    1800|2199 est.|31.02.2021|0000-00-00|2021-13-45|12/31/99|1 - 0|> 1m|xs|5 xs 9|unlimited xs 0|\"|EUR 5|$|Paid|TBA|€'000";
const ODD_BYTES: [&str; 12] = ["0", "99999", "4294967295", "-1", "\"", "<", ">", "é", "\r", "\n", "XFD1048576", "&#0;"];

fn below(count: usize, random: &mut impl Rng) -> usize {
    random.random_range(0..count.max(1))
}

fn damage(bytes: &mut Vec<u8>, random: &mut impl Rng) {
    for _ in 0..random.random_range(1..5) {
        let start = below(bytes.len(), random);
        let stretch = start..(start + below(30, random)).min(bytes.len());
        let digit = bytes[start..].iter().position(u8::is_ascii_digit).map(|at| start + at..start + at + 1);
        let odd = ODD_BYTES.choose(random).map_or(&[][..], |odd| odd.as_bytes());
        match random.random_range(0..4) {
            0 => drop(bytes.drain(stretch)),
            1 => bytes.iter_mut().skip(start).take(1).for_each(|byte| *byte = random.random()),
            2 => drop(bytes.splice(start..start, bytes[stretch].to_vec())),
            _ => drop(bytes.splice(digit.unwrap_or(stretch), odd.iter().copied())),
        }
    }
}

/// In a zipped workbook the parts are damaged, so that the damage gets past the checksums.
pub fn file(files: &[Vec<u8>], random: &mut impl Rng) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut bytes = files.choose(random).ok_or("the folders have no small file")?.clone();
    let Ok(mut archive) = zip::ZipArchive::new(Cursor::new(&bytes)) else {
        damage(&mut bytes, random);
        return Ok(bytes);
    };
    let mut damaged = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let mut part = archive.by_index(index)?;
        let name = part.name()?.to_string();
        let mut content = Vec::new();
        part.read_to_end(&mut content)?;
        if random.random_bool(if name.contains("sheet") || name.contains("content") { 0.8 } else { 0.1 }) {
            damage(&mut content, random);
        }
        damaged.start_file(
            name,
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored),
        )?;
        damaged.write_all(&content)?;
    }
    Ok(damaged.finish()?.into_inner())
}

fn any(sheets: &[Rows], random: &mut impl Rng) -> Rows {
    sheets.choose(random).cloned().unwrap_or_default()
}

fn overwrite(rows: &mut Rows, text: &str, random: &mut impl Rng) {
    let row = below(rows.len(), random);
    if let Some(cells) = rows.get_mut(row).filter(|cells| !cells.is_empty()) {
        let column = below(cells.len(), random);
        cells[column] = text.into();
    }
}

fn text(rows: &Rows) -> Vec<u8> {
    rows.iter().map(|row| row.join("\t") + "\n").collect::<String>().into_bytes()
}

/// Stacks, joins, turns and cuts tables, and moves cells between them.
pub fn layout(sheets: &[Rows], random: &mut impl Rng) -> Vec<u8> {
    let mut rows = any(sheets, random);
    for _ in 0..random.random_range(1..5) {
        let other = any(sheets, random);
        let row = below(rows.len(), random);
        let width = rows.iter().map(Vec::len).max().unwrap_or(0);
        let column = below(width, random);
        match random.random_range(0..8) {
            0 => rows.extend(other),
            1 => rows.iter_mut().zip(other).for_each(|(own, more)| own.extend([String::new()].into_iter().chain(more))),
            2 => {
                rows = (0..width)
                    .map(|at| rows.iter().map(|row| row.get(at).cloned().unwrap_or_default()).collect())
                    .collect()
            }
            3 => drop(rows.drain(row..(row + 1).min(rows.len()))),
            4 => rows.iter_mut().filter(|row| column < row.len()).for_each(|row| drop(row.remove(column))),
            5 => rows.iter_mut().skip(row).take(2).for_each(|row| row.truncate(column)),
            6 => rows.insert(row, other.choose(random).cloned().unwrap_or_default()),
            _ => overwrite(&mut rows, other.concat().choose(random).map_or("", String::as_str), random),
        }
    }
    text(&rows)
}

/// Up to three tables, with odd values.
pub fn values(sheets: &[Rows], random: &mut impl Rng) -> Vec<u8> {
    let mut rows: Rows = (0..random.random_range(1..4)).flat_map(|_| any(sheets, random)).collect();
    let odd: Vec<&str> = ODD_CELLS.split('|').collect();
    for _ in 0..random.random_range(1..8) {
        overwrite(&mut rows, odd.choose(random).unwrap_or(&""), random);
    }
    text(&rows)
}
