//! Bytes → text, in whichever encoding they were saved.

use crate::error::{Result, ensure, unusable};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;

const SAMPLE: usize = 1 << 20;

/// The text, and the encoding's name where it had to be guessed.
pub fn decode<'a>(file: &str, bytes: &'a [u8], label: Option<&str>) -> Result<(Cow<'a, str>, Option<&'static str>)> {
    let named = label.map(|label| {
        Encoding::for_label(label.as_bytes())
            .ok_or_else(|| unusable!("\"{label}\" is not an encoding such as utf-8 or windows-1252."))
    });
    let marked = named.transpose()?.or_else(|| Some(Encoding::for_bom(bytes)?.0)).or_else(|| unmarked_utf_16(bytes));
    let (text, guessed) = match (marked, std::str::from_utf8(bytes)) {
        (Some(encoding), _) => (encoding.decode(bytes).0, None),
        (None, Ok(text)) => (Cow::Borrowed(text), None),
        (None, Err(error)) if is_mostly_utf_8(bytes) || error.error_len().is_none() => {
            (Cow::Owned(mended_utf_8(bytes)), Some(UTF_8.name()))
        }
        (None, Err(error)) => {
            let from = error.valid_up_to().saturating_sub(100);
            let encoding = code_page(&bytes[from..bytes.len().min(from + SAMPLE)]);
            (encoding.decode(bytes).0, Some(encoding.name()))
        }
    };
    let controls = text.chars().take(4096).filter(|c| c.is_control() && !c.is_whitespace()).count();
    ensure!(
        !text.starts_with("%PDF") && controls <= 8.max(text.len().min(4096) / 16),
        "{file} is neither text nor a workbook. Save the table as CSV or xlsx."
    );
    Ok((text, guessed))
}

/// Digits and Latin letters in UTF-16 have a zero in every other byte.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let mostly_zero =
        |side: usize| 2 * pairs.iter().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count() > pairs.len();
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|(side, _)| mostly_zero(*side)).map(|(_, encoding)| encoding)
}

fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let balance = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64 - chunk.invalid().len() as i64);
    balance.sum::<i64>() >= 0
}

/// UTF-8 in which another program left some Windows bytes.
fn mended_utf_8(bytes: &[u8]) -> String {
    let pieces = bytes
        .utf8_chunks()
        .map(|chunk| [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    pieces.flatten().collect()
}

/// A table has too few letters for the detector to be sure, so Western text that makes sense is taken as Western.
fn code_page(sample: &[u8]) -> &'static Encoding {
    const WESTERN: &str = "àáâãäåæçèéêëíîïñóôõöøùúûüßœ€£¥’‘“”–—°‰\u{a0}";
    let western = WINDOWS_1252.decode(sample).0.to_lowercase().chars().all(|c| c.is_ascii() || WESTERN.contains(c));
    if western && !sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() < SAMPLE);
    detector.guess(None, Utf8Detection::Deny)
}
