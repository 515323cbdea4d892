//! The words that mark a total, or a net amount.

use super::heading::says;
use crate::vocabulary::{Sense, words};
use std::borrow::Cow;
use std::sync::LazyLock;

fn among(list: &[&str], word: &str) -> bool {
    list.iter().any(|label| label.eq_ignore_ascii_case(word))
}

/// A label of a summary with nothing else in its cell, so that it cannot be a name.
pub fn is_bare_total(cell: &str) -> bool {
    let cell = cell.trim_end_matches([':', ' ']);
    let cell = if cell.is_ascii() { Cow::Borrowed(cell) } else { cell.to_lowercase().into() };
    Sense::Total.terms().any(|term| term.eq_ignore_ascii_case(&cell))
}

/// "All" labels a total too, though it could be a class.
fn is_label(word: &str) -> bool {
    word.eq_ignore_ascii_case("all") || is_bare_total(word)
}

/// Three letters as a number below 2^15, whatever their case.
fn run_of(letters: &[u8; 3]) -> usize {
    letters.iter().fold(0, |run, letter| run << 5 | usize::from(letter & 31))
}

/// Every label has one of a few runs of three letters, which few other texts do. A long file has millions of cells.
#[inline]
fn may_be_total(cell: &str) -> bool {
    static RUNS: LazyLock<Vec<bool>> = LazyLock::new(|| {
        let mut runs = vec![false; 1 << 15];
        for label in Sense::Total.terms().chain(["all"]) {
            let first = label.as_bytes().array_windows().find(|run: &&[u8; 3]| run.is_ascii());
            first.into_iter().for_each(|run| runs[run_of(run)] = true);
        }
        runs
    });
    let runs = &*RUNS;
    cell.as_bytes().array_windows().any(|run| runs[run_of(run)])
}

/// "Total", "Subtotal 2020", "Fire total", "Summe"; not "Total loss".
pub fn is_total_label(cell: &str) -> bool {
    if cell.len() > 40 || !may_be_total(cell) {
        return false;
    }
    if cell.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return is_label(cell);
    }
    if is_bare_total(cell.trim_matches(|c: char| c.is_ascii_digit() || c == ' ')) {
        return true;
    }

    let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let (first, last) = (words.next().unwrap_or_default(), words.next_back());
    match last {
        None => is_label(first),
        Some(last) => {
            let about_a_claim = among(&["loss", "risks", "perte"], last) || among(&["perte", "sinistre"], first);
            !about_a_claim
                && (is_label(first)
                    || first.eq_ignore_ascii_case("sub") && cell.to_lowercase().contains("total")
                    || among(&["total", "totals", "totale", "totaal", "totalt", "gesamt", "ergebnis"], last))
        }
    }
}

/// Whether a title says that its amounts are after other reinsurance. Gross net premium income is not.
pub fn is_net(title: &str) -> bool {
    says(title, Sense::Net) && !words(title).windows(2).any(|pair| pair == ["gross", "net"])
}

/// Whether the title of a table, or the name of a sheet, says that it sums up others.
pub fn is_summary(title: &str) -> bool {
    is_total_label(title) || says(title, Sense::Summary)
}

pub fn is_gross(title: &str) -> bool {
    says(title, Sense::Gross)
}

/// Which of several series is, place by place, the sum of all others, to within rounding.
pub fn sum_among(series: &[Vec<f64>]) -> Option<usize> {
    const ROUNDING: f64 = 0.002;
    let is_sum = |own: &Vec<f64>| {
        own.iter()
            .enumerate()
            .all(|(at, own)| (series.iter().map(|other| other[at]).sum::<f64>() - 2.0 * own).abs() <= ROUNDING * own)
    };
    series.iter().rposition(is_sum).filter(|_| series.len() > 2)
}

#[test]
fn the_quick_test_lets_every_label_through() {
    for label in Sense::Total.terms().chain(["2019 Ergebnis", "all"]) {
        assert!(is_total_label(label) && is_total_label(&label.to_ascii_uppercase()), "{label}");
    }
}
