//! A column's header: its words, what they say, and the unit that it states.

use super::synonyms::{Match, Phrase, Strength};
use super::unit::{Unit, split_unit};
use crate::records::{Role, Shape, TableKind};
use crate::vocabulary::{Sense, Senses};
use std::cell::RefCell;
use std::sync::Arc;

/// The text of one cell, apart from its unit.
#[derive(Clone)]
struct Text {
    phrase: Arc<Phrase>,
    unit: Unit,
}

impl Text {
    /// Finding the tables of a sheet tries each text many times over, so each thread remembers them.
    fn of(cell: &str) -> Self {
        const MOST_KEPT: usize = 20_000;
        thread_local!(static KNOWN: RefCell<foldhash::HashMap<String, Text>> = RefCell::default());
        KNOWN.with_borrow_mut(|known| {
            if let Some(text) = known.get(cell) {
                return text.clone();
            }
            if known.len() > MOST_KEPT {
                known.clear();
            }
            let (words, unit) = split_unit(cell);
            known.entry(cell.into()).or_insert(Self { phrase: Phrase::of(words).into(), unit }).clone()
        })
    }
}

#[derive(Debug, Clone)]
pub struct Heading {
    /// The name is as shown, and unique in its table.
    pub name: String,
    whole: Arc<Phrase>,
    /// A header of several rows has the phrase of each, from the lowest up.
    rows: Vec<Arc<Phrase>>,
    pub unit: Unit,
    pub is_hidden: bool,
}

impl Heading {
    /// The header of the cells above one column, from the top down.
    pub fn new(parts: &[&str], column: usize) -> Self {
        let parts: Vec<&str> = parts.iter().copied().filter(|part| !part.is_empty()).collect();
        let name = parts.iter().flat_map(|part| part.split_whitespace()).collect::<Vec<_>>().join(" ");
        let texts: Vec<Text> = parts.iter().rev().map(|part| Text::of(part)).collect();
        let unit = texts.iter().fold(Unit::default(), |lower, Text { unit: upper, .. }| Unit {
            power: if lower.power == 0 { upper.power } else { lower.power },
            currency: lower.currency.or(upper.currency),
            percent: lower.percent || upper.percent,
        });
        let mut rows: Vec<Arc<Phrase>> = texts.into_iter().map(|text| text.phrase).collect();
        let whole = match rows.len() {
            1 => rows.remove(0),
            _ => Phrase::of(rows.iter().rev().flat_map(|row| row.words.clone()).collect()).into(),
        };
        let name = if name.is_empty() { format!("Column {}", column + 1) } else { name };
        Self { name, whole, rows, unit, is_hidden: false }
    }

    /// Its words, without those of its unit.
    pub fn words(&self) -> &[String] {
        &self.whole.words
    }

    pub fn senses(&self) -> Senses {
        self.whole.senses
    }

    /// Whether its cells are percentages. "Retained 40%" gives the percentage itself, and stands over amounts.
    pub fn is_of_percentages(&self) -> bool {
        let follows_figure = |(at, _)| self.name[..at].trim_end().ends_with(|c: char| c.is_ascii_digit());
        let has_year = self.words().iter().any(|word| word.len() == 4 && word.parse::<u16>().is_ok());
        self.unit.percent && (has_year || !self.name.match_indices('%').any(follows_figure))
    }

    pub fn vetoes(&self, role: Role) -> bool {
        self.whole.vetoes(role)
    }

    /// How surely it names a role, if it does.
    pub fn naming(&self, role: Role, kind: TableKind) -> Option<Match> {
        naming(&self.whole, &self.rows, role, kind)
    }

    /// Whether the user means this column by `name`.
    pub fn is_called(&self, name: &str) -> bool {
        let wanted = split_unit(name).0.concat();
        !wanted.is_empty() && self.rows.iter().chain([&self.whole]).any(|phrase| phrase.words.concat() == wanted)
    }
}

fn naming(whole: &Phrase, rows: &[Arc<Phrase>], role: Role, kind: TableKind) -> Option<Match> {
    let is_vetoed = std::cell::LazyCell::new(|| kind != TableKind::RateChanges && whole.vetoes(role));
    let lower = [whole].into_iter().chain(rows.first().map(|row| &**row)).flat_map(|phrase| phrase.matches(role, kind));
    // The upper row of a header such as "Loss / Paid" does not name the column alone.
    let upper = rows.iter().skip(1).flat_map(|phrase| phrase.matches(role, kind)).filter(|_| !*is_vetoed);
    let beside_words = |found: Match| match found.strength {
        Strength::Synonym | Strength::OwnName if rows[0].words.len() > 1 => found.with(Strength::UpperRow),
        _ => found,
    };
    let lower = lower.filter(|found| found.strength != Strength::SharesAWord || !*is_vetoed);
    let best = lower.chain(upper.map(beside_words)).max()?;
    let is_secondary =
        best.strength < Strength::Synonym && role.shape() == Shape::Amount && whole.senses.has(Sense::Secondary);
    Some(if is_secondary { best.with(Strength::Secondary) } else { best })
}

pub fn mentions(heading: &Heading, sense: Sense) -> bool {
    heading.senses().has(sense)
}

pub fn senses_of(text: &str) -> Senses {
    Text::of(text).phrase.senses
}

pub fn says(text: &str, sense: Sense) -> bool {
    senses_of(text).has(sense)
}

/// Whether a cell would do as the header of any of some roles.
pub fn names_any(cell: &str, roles: &[Role], kind: TableKind) -> bool {
    let phrase = Text::of(cell).phrase;
    roles.iter().any(|role| naming(&phrase, &[], *role, kind).is_some())
}
