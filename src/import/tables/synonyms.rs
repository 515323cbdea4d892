//! Which roles a header names, and how surely. The terms are in `assets/vocabulary/headers.tsv`, the surest first.

use crate::choice::Choice;
use crate::records::{Role, Shape, TableKind};
use crate::vocabulary::{Found, Lexicon, Sense, Senses, rows};
use std::cmp::Reverse;
use std::sync::LazyLock;

const HEADERS: &str = include_str!("../../../assets/vocabulary/headers.tsv");

/// How well a column suits a role, weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// The column is hidden, or does not hold what its header says.
    LastResort,
    /// The header is of an earlier figure, a change in one, or a part of one.
    Secondary,
    /// The header is a word that only sometimes has this meaning.
    LoneWord,
    /// Only the upper row of the header names the role.
    UpperRow,
    SharesAWord,
    Synonym,
    OwnName,
    /// The cells can be nothing else.
    ByContent,
}

/// Among matches of one strength, the term that the list gives first is the surer.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Match {
    pub strength: Strength,
    place: Reverse<usize>,
}

impl Match {
    pub fn with(self, strength: Strength) -> Self {
        Self { strength, ..self }
    }
}

impl From<Strength> for Match {
    fn from(strength: Strength) -> Self {
        Self { strength, place: Reverse(usize::MAX) }
    }
}

/// A row of the list.
#[derive(Debug, Clone, Copy)]
struct Term {
    role: Role,
    /// The keys of the only kinds of table that it is for, if it is not for all.
    tables: &'static str,
    /// A term marked `!` shows a header to be about something else, though it holds a synonym.
    is_veto: bool,
    /// Its place among the terms of its role.
    place: usize,
}

struct Terms {
    lexicon: Lexicon<Term>,
    /// The roles that have terms of their own in a kind of table. These replace the general ones.
    special: foldhash::HashSet<(Role, TableKind)>,
}

static TERMS: LazyLock<Terms> = LazyLock::new(|| {
    let mut counts: foldhash::HashMap<(Role, &str), usize> = Default::default();
    let mut entries = Vec::new();
    for [role, tables, _language, term] in rows(HEADERS) {
        let Ok(role) = role.parse() else { continue };
        let count = counts.entry((role, tables)).or_default();
        entries
            .push((term.trim_start_matches('!'), Term { role, tables, is_veto: term.starts_with('!'), place: *count }));
        *count += 1;
    }
    let kinds = |&(role, tables): &(Role, &'static str)| {
        tables.split(' ').filter_map(move |key| Some((role, key.parse().ok()?)))
    };
    Terms { lexicon: Lexicon::of(entries), special: counts.keys().flat_map(kinds).collect() }
});

impl Term {
    fn is_for(&self, role: Role, kind: TableKind) -> bool {
        self.role == role
            && match self.tables {
                "" => !TERMS.special.contains(&(role, kind)),
                tables => tables.split(' ').any(|key| key == kind.key()),
            }
    }
}

/// Some words, with all that the vocabulary knows of them.
#[derive(Debug)]
pub struct Phrase {
    pub words: Vec<String>,
    pub senses: Senses,
    terms: Vec<Found<Term>>,
    own_name_of: Option<Role>,
    /// For a header such as "Incurred to date", the words before its ending.
    without_present: Option<Box<Self>>,
}

impl Phrase {
    pub fn of(words: Vec<String>) -> Self {
        let singular = |word: &String| word.strip_suffix('s').filter(|stem| stem.len() > 3).unwrap_or(word).to_owned();
        let singulars: Vec<String> = words.iter().map(singular).collect();
        let mut terms = TERMS.lexicon.find(&words);
        if singulars != words {
            let synonyms =
                TERMS.lexicon.find(&singulars).into_iter().filter(|found| !found.is_lone && !found.meaning.is_veto);
            terms.extend(synonyms.map(|found| Found { is_whole: false, ..found }));
        }
        let senses = Senses::of(&words);
        let ends_in_present =
            |at: &usize| Sense::Present.terms().any(|term| term.replace(' ', "") == words[*at..].concat());
        let ending = (1..words.len()).filter(|_| senses.has(Sense::Present)).find(ends_in_present);
        let letters = words.concat();
        Self {
            own_name_of: Role::ALL
                .iter()
                .copied()
                .find(|role| role.key().chars().filter(|c| *c != '_').eq(letters.chars())),
            without_present: ending.map(|at| Box::new(Self::of(words[..at].to_vec()))),
            words,
            senses,
            terms,
        }
    }

    /// Whether a word shows that it is not about a role.
    pub fn vetoes(&self, role: Role) -> bool {
        use Sense::{Edge, Mean, Outstanding, Paid, Particular};
        let phrase = self.without_present.as_deref().filter(|_| role.shape() == Shape::Amount).unwrap_or(self);
        let senses: &[Sense] = match role {
            Role::Loss => &[Particular, Paid, Outstanding, Mean],
            Role::SumInsured | Role::TotalSumInsured => &[Particular, Edge],
            Role::Premium => &[Particular, Mean],
            Role::Valuation => &[Paid, Outstanding],
            Role::Lower | Role::Upper => &[Particular, Sense::Ceded, Sense::OfLayer],
            Role::Date | Role::Year | Role::Risks | Role::Count | Role::ReportYear | Role::RateChange => &[],
            Role::Event | Role::Band => &[],
            _ if role.shape() == Shape::Label => return self.words.iter().any(|word| word == "rate"),
            _ => &[Particular],
        };
        phrase.senses.has_any(senses)
            || phrase.terms.iter().any(|found| found.meaning.is_veto && found.meaning.role == role)
    }

    /// Each match of its words with a role. `Synonym` and `OwnName` need all of them, and the others only some.
    pub fn matches(&self, role: Role, kind: TableKind) -> impl Iterator<Item = Match> {
        let terms = self.terms.iter().filter(move |found| !found.meaning.is_veto && found.meaning.is_for(role, kind));
        let of_term = |found: &Found<Term>| Match {
            strength: match found {
                Found { is_lone: true, .. } => Strength::LoneWord,
                Found { is_whole: true, .. } => Strength::Synonym,
                Found { .. } => Strength::SharesAWord,
            },
            place: Reverse(found.meaning.place),
        };
        terms.map(of_term).chain((self.own_name_of == Some(role)).then_some(Strength::OwnName.into()))
    }
}

#[test]
fn every_row_of_the_headers_is_used() {
    let is_used = |[role, tables, ..]: &[&str; 4]| {
        role.parse::<Role>().is_ok() && tables.split_whitespace().all(|key| key.parse::<TableKind>().is_ok())
    };
    assert_eq!(rows(HEADERS).filter(is_used).count(), HEADERS.lines().count() - 1);
}
