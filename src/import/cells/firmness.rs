//! How firm a premium is, by the words beside its year or in its header.

use super::words::words;

const ESTIMATED: &str = "e est estimate estimated estimation epi egnpi egnepi forecast budget plan planned projected \
    projection expected prevision previsionnel previsionnelle prev estime estimee \
    geschatzt geschaetzt schatzung prognose voraussichtlich hochrechnung vorschau erwartet \
    provisional provisoire f p b vorlaufig ursprungliche estimes estimees previsions";
const REVISED: &str = "revised rev updated revise revisee revidiert revidierte revidierter aktualisiert";
const ACTUAL: &str = "a actual actuals final adjusted reel reelle realise definitif definitive ist endgultig \
    effektiv realisee realisees";
const ORIGINAL: &str = "original initial initiale ursprunglich";

/// A firmer figure replaces the others of its year.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firmness {
    Estimated,
    Revised,
    Unmarked,
    Actual,
}

fn has(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|known| known == word)
}

impl Firmness {
    pub fn of(text: &str) -> Self {
        let words = words(text);
        // A lone letter is a mark only right after a year, as in 2025e.
        let is_mark = |at: usize| {
            words[at].len() > 1 || (at + 1 == words.len() && at > 0 && words[at - 1].parse::<u16>().is_ok())
        };
        let says = |list: &str| (0..words.len()).any(|at| has(list, &words[at]) && is_mark(at));
        if says(REVISED) {
            Self::Revised
        } else if says(ACTUAL) {
            Self::Actual
        } else if says(ESTIMATED) || says(ORIGINAL) || text.ends_with('*') {
            Self::Estimated
        } else {
            Self::Unmarked
        }
    }

    /// The text without its marks of firmness.
    pub fn strip(text: &str) -> String {
        let is_mark = |word: &str| [ESTIMATED, REVISED, ACTUAL, ORIGINAL].iter().any(|list| has(list, word));
        let kept = text.split_whitespace().filter(|piece| !words(piece).iter().all(|word| is_mark(word)));
        kept.collect::<Vec<_>>().join(" ").trim_end_matches(['a', 'A', 'f', 'F', 'p', 'P', 'b', 'B']).into()
    }
}
