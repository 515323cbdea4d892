//! The words that mark a total, or a net amount.

use super::synonyms::says;

const LABELS: [&str; 22] = [
    "total",
    "totals",
    "totaux",
    "totale",
    "subtotal",
    "sum",
    "summe",
    "somme",
    "gesamt",
    "gesamtsumme",
    "gesamtergebnis",
    "zwischensumme",
    "ergebnis",
    "insgesamt",
    "ensemble",
    "overall",
    "average",
    "mittelwert",
    "durchschnitt",
    "moyenne",
    "largest",
    "all",
];

const PHRASES: [&str; 10] = [
    "grand total",
    "sub-total",
    "Übertrag",
    "carried forward",
    "brought forward",
    "number of claims",
    "total général",
    "sous-total",
    "toutes branches",
    "alle Sparten",
];

fn among(list: &[&str], word: &str) -> bool {
    list.iter().any(|label| label.eq_ignore_ascii_case(word))
}

/// A label of a summary with nothing else in its cell, so that it cannot be a name. "All" could be a class.
pub fn is_bare_total(cell: &str) -> bool {
    let cell = cell.trim_end_matches([':', ' ']);
    among(&LABELS[..LABELS.len() - 1], cell) || among(&PHRASES, cell)
}

/// Every label has one of these runs of three letters, which few other texts do. A long file has millions of cells.
#[inline]
fn may_be_total(cell: &str) -> bool {
    const RUNS: &[u8] = b"tot sum som sam emb all ave wer chn moy arg rtr war umb tou ebn ";
    const fn key(a: u8, b: u8, c: u8) -> u32 {
        u32::from_le_bytes([a, b, c, 0]) | 0x0020_2020
    }
    let is_run = |own: u32| RUNS.as_chunks().0.iter().fold(false, |found, &[a, b, c, _]| found | (own == key(a, b, c)));
    cell.as_bytes().array_windows().any(|&[a, b, c]| is_run(key(a, b, c)))
}

/// "Total", "Subtotal 2020", "Fire total", "Summe"; not "Total loss".
pub fn is_total_label(cell: &str) -> bool {
    if cell.len() > 40 || !may_be_total(cell) {
        return false;
    }
    if cell.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        return among(&LABELS, cell);
    }
    if is_bare_total(cell) {
        return true;
    }

    let mut words = cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let (first, last) = (words.next().unwrap_or_default(), words.next_back());
    match last {
        None => among(&LABELS, first),
        Some(last) => {
            let about_a_claim = among(&["loss", "risks", "perte"], last) || among(&["perte", "sinistre"], first);
            !about_a_claim
                && (among(&LABELS, first)
                    || first.eq_ignore_ascii_case("sub") && cell.to_lowercase().contains("total")
                    || among(&["total", "totals", "gesamt", "ergebnis"], last))
        }
    }
}

/// Whether a title says that its amounts are after other reinsurance. Gross net premium income is not.
pub fn is_net(title: &str) -> bool {
    let words = crate::import::cells::words::words(title);
    let has = |list: &[&str]| words.iter().any(|word| among(list, word));
    has(&["net", "nets", "nette", "nettes", "netto", "retained", "conservation", "eigenbehalt"])
        && !words.windows(2).any(|pair| pair == ["gross", "net"])
}

/// Whether the title of a table, or the name of a sheet, says that it sums up others.
pub fn is_summary(title: &str) -> bool {
    is_total_label(title)
        || says(
            title,
            "summary combined consolidated consolide global overview recap recapitulatif synthese cumul *ubersicht \
             zusammenfassung",
        )
}

pub fn is_gross(title: &str) -> bool {
    says(title, "gross brut bruts brute brutes *brutto beforereinsurance avantreassurance vorruckversicherung")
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
    for label in LABELS.iter().chain(&PHRASES).chain(&["2019 Ergebnis"]) {
        assert!(is_total_label(label) && is_total_label(&label.to_ascii_uppercase()), "{label}");
    }
}
