//! What a submission says in sentences: on its cover, over a table, and under it.

use super::heading::senses_of;
use super::layout::Layout;
use super::unit::{Unit, declared_unit};
use crate::import::cells::dates::{LIVING_MEMORY, year_alone};
use crate::import::cells::prose::amounts_in;
use crate::import::cells::row::Row;
use crate::import::cells::sheet::Sheet;
use crate::import::cells::value::is_value;
use crate::records::TableKind;
use crate::vocabulary::{Sense, Senses, words};

fn text_of(row: &Row) -> String {
    row.cells.iter().filter(|cell| !cell.is_empty()).cloned().collect::<Vec<_>>().join(" ")
}

/// The lines of the sheets that hold no table, such as a cover and a page of notes.
pub fn cover_of(sheets: &[Sheet]) -> Vec<String> {
    /// So many rows running, each with a value, are a list.
    const LEAST_LISTED: usize = 8;
    let values = |row: &Row| row.cells.iter().filter(|cell| is_value(cell)).count();
    let is_listed = |row: &Row| row.filled() > 2 && values(row) > 0;
    let is_prose = |sheet: &&Sheet| {
        sheet.head.iter().filter(|row| values(row) >= 2).nth(2).is_none()
            && !sheet.head.windows(LEAST_LISTED).any(|rows| rows.iter().all(is_listed))
    };
    sheets.iter().filter(|_| sheets.len() > 1).filter(is_prose).flat_map(|sheet| &sheet.head).map(text_of).collect()
}

/// A full stop after an abbreviation, as in "Rs. in crores", ends no sentence.
fn sentences(line: &str) -> impl Iterator<Item = &str> {
    const LONGEST_ABBREVIATION: usize = 4;
    let may_end = |word: &str| word.len() > LONGEST_ABBREVIATION || year_alone(word).is_some();
    let is_end = |at: &usize| line[..*at].rsplit(' ').next().is_some_and(may_end);
    let mut ends: Vec<usize> = line.match_indices(". ").map(|(at, _)| at).filter(is_end).collect();
    ends.extend(line.match_indices(';').map(|(at, _)| at).chain([line.len()]));
    ends.sort_unstable();
    ends.into_iter().scan(0, |start, end| Some(line[std::mem::replace(start, end + 1)..end].trim()))
}

/// A sentence that may say that the treaty protects only a share of the tables.
#[derive(Debug, Clone, PartialEq)]
pub struct StatedShare {
    pub sentence: String,
    /// The share that others take, by the likelier reading of the sentence.
    pub ceded: f64,
}

/// A sum of money in a sentence, which may be the premium of the coming year.
#[derive(Debug, Clone, PartialEq)]
pub struct StatedSum {
    pub sentence: String,
    pub amount: f64,
    pub is_premium: bool,
    pub is_estimate: bool,
}

/// The sentences that bear on one table.
#[derive(Debug, Clone, Default)]
pub struct Remarks {
    /// Its titles, its footnotes and the name of its sheet.
    pub own: Vec<String>,
    pub cover: Vec<String>,
}

impl Remarks {
    pub fn of(sheet: &Sheet, layout: &Layout) -> Self {
        let is_footnote = |row: &&Row| {
            row.filled() <= 2 && row.cells.iter().any(|cell| cell.split(' ').count() > 3 && !is_value(cell))
        };
        let last_rows = layout.body.iter().rev().take_while(|row| row.filled() == 1 || is_footnote(row));
        // A unit that is written over the last column alone is about the whole table.
        let in_corner = layout.header.first().filter(|row| {
            row.filled() == 1 && layout.headings.len() > 1 && !row.cell(layout.headings.len() - 1).is_empty()
        });
        let lines: Vec<String> =
            layout.titles.iter().chain(in_corner).chain(last_rows).map(text_of).chain(sheet.name.clone()).collect();
        let split = |lines: &[String]| lines.iter().flat_map(|line| sentences(line)).map(String::from).collect();
        Self { own: split(&lines), cover: split(&sheet.cover) }
    }

    pub fn all(&self) -> impl Iterator<Item = &String> {
        self.own.iter().chain(&self.cover)
    }

    pub fn any(&self, test: impl Fn(Senses) -> bool) -> bool {
        self.all().any(|sentence| test(senses_of(sentence)))
    }

    /// Whether they say that the treaty protects what other reinsurance leaves, and nothing says otherwise.
    pub fn says_net(&self) -> bool {
        let denies = |senses: Senses| {
            let says_gross = senses.has(Sense::Gross) && !senses.has_any(&[Sense::Subject, Sense::Net]);
            says_gross
                || (senses.has_any(&[Sense::Inuring, Sense::Ceded])
                    && senses.has_any(&[Sense::Restricting, Sense::Dropped]))
        };
        self.any(|senses| senses.has(Sense::Inuring)) && !self.any(denies)
    }

    /// The first sentence that gives a share of the whole account, as a quota share or the cedant's line.
    pub fn stated_share(&self) -> Option<StatedShare> {
        let share_in = |sentence: &String| {
            let senses = senses_of(sentence);
            let is_about_shares = senses.has_any(&[Sense::QuotaShare, Sense::Net])
                || (senses.has(Sense::Ours) && senses.has(Sense::Share));
            let before_signs = sentence.match_indices('%').filter_map(|(at, _)| amounts_in(&sentence[..at]).last());
            let share = before_signs.map(|percent| percent / 100.0).find(|share| (0.05..0.96).contains(share))?;
            is_about_shares.then(|| StatedShare {
                sentence: sentence.clone(),
                ceded: if senses.has(Sense::QuotaShare) { share } else { 1.0 - share },
            })
        };
        self.all().find_map(share_in)
    }

    /// The sums that are not of a layer or of losses, each as it is written and in the unit of the premiums.
    pub fn stated_sums(&self, unit: f64) -> Vec<StatedSum> {
        let units = if unit == 1.0 { vec![1.0] } else { vec![1.0, unit] };
        let mut sums = Vec::new();
        for sentence in self.all() {
            let senses = senses_of(sentence);
            let is_premium = senses.has_any(&[Sense::Premium, Sense::Subject]);
            if !is_premium && senses.has_any(&[Sense::OfLayer, Sense::Losses, Sense::Limit, Sense::Profile]) {
                continue;
            }
            let written = amounts_in(sentence).filter(|amount| !is_a_year(*amount));
            sums.extend(written.flat_map(|amount| units.iter().map(move |unit| amount * unit)).map(|amount| {
                StatedSum { sentence: sentence.clone(), amount, is_premium, is_estimate: senses.has(Sense::Estimated) }
            }));
        }
        sums
    }

    /// The sentences that may limit what the treaty covers.
    pub fn restrictions(&self) -> impl Iterator<Item = &String> {
        self.all().filter(|sentence| senses_of(sentence).has_any(&[Sense::Restricting, Sense::Dropped]))
    }

    /// Whether a sentence that may limit the cover has some name in it.
    pub fn restricts(&self, name: &str) -> bool {
        self.restrictions().any(|sentence| has_name(sentence, name))
    }

    /// The unit of a table's own remarks, or else that which the cover gives for its kind or for all amounts.
    pub fn unit(&self, kind: TableKind) -> Option<Unit> {
        let own_sense = match kind {
            TableKind::Claims => Sense::Losses,
            TableKind::Premiums => Sense::Premium,
            _ => Sense::Profile,
        };
        let clauses = || self.cover.iter().flat_map(|sentence| sentence.split(", "));
        let is_for_all = |clause: &&str| !senses_of(clause).has_any(&[Sense::Losses, Sense::Premium, Sense::Profile]);
        let of_kind = || clauses().filter(|clause| senses_of(clause).has(own_sense)).find_map(declared_unit);
        let of_all = || clauses().filter(is_for_all).find_map(declared_unit);
        self.own.iter().find_map(|sentence| declared_unit(sentence)).or_else(of_kind).or_else(of_all)
    }
}

fn is_a_year(number: f64) -> bool {
    number.fract() == 0.0 && LIVING_MEMORY.contains(&number)
}

/// Whether a sentence has all the words of a name, in their order.
pub fn has_name(sentence: &str, name: &str) -> bool {
    let name = words(name);
    name.concat().len() > 2 && words(sentence).windows(name.len()).any(|run| run == name)
}
