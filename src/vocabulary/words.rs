//! A text as plain words.

use crate::notation::numeral::plain;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Lower-case words without accents, split at punctuation and at the humps of `CamelCase`. A `#` is "no".
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in text.nfkd().filter(|c| !is_combining_mark(*c)).map(plain) {
        if (previous.is_lowercase() && c.is_uppercase()) || previous.is_ascii_digit() != c.is_ascii_digit() || c == '%'
        {
            spaced.push(' ');
        }
        match c {
            '#' => spaced.push_str(" no "),
            _ if c.is_alphanumeric() || "€$£¥₹%".contains(c) => spaced.push(c),
            _ => spaced.push(' '),
        }
        previous = c;
    }
    spaced.to_lowercase().replace('ß', "ss").split_whitespace().map(Into::into).collect()
}
