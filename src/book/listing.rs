//! Lists a folder's studies, and says which of them count.

use super::entry::Entry;
use super::folder::{Contents, analysed, each, file_name, open, passed_over};
use super::memory::{Memory, build_stamp, key_of};
use crate::error::{Result, unusable};
use crate::notation::{counted, listed};
use crate::note::{Note, Notes};
use crate::progress::Progress;
use crate::study::{House, Status};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// A note names so many studies, and counts the rest.
const MOST_NAMED: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Counting {
    Counts,
    /// It is declined or lost.
    NotOurs(Status),
    Renewed,
    Unpriced,
}

impl std::fmt::Display for Counting {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Counts => f.write_str("Counts"),
            Self::NotOurs(status) => status.fmt(f),
            Self::Renewed => f.write_str("Renewed"),
            Self::Unpriced => f.write_str("No price"),
        }
    }
}

#[derive(Debug, Clone)]
pub struct Book {
    pub folder: PathBuf,
    /// The studies that could be opened, in the order of their files' names.
    pub entries: Vec<Entry>,
    /// The notes on the files that could not.
    passed_over: Notes,
}

impl Book {
    /// Every study at the price that it was saved with.
    pub fn read(folder: &Path, memory: &mut Memory, progress: &Progress) -> Result<Self> {
        let (contents, build) = (Contents::of(folder)?, build_stamp());
        let found = each(&contents.studies, "Pricing each study", progress, |path| {
            let key = key_of(path, &build);
            let known = key.as_ref().and_then(|key| memory.entries.get(key)).cloned();
            Ok((key, known.map_or_else(|| entry(path, None, progress), Ok)?))
        })?;
        memory.replace(found.iter().flatten().filter_map(|(key, entry)| Some((key.clone()?, entry.clone()))).collect());
        Ok(Self::of(folder, contents, found.into_iter().map(|found| Ok(found?.1))))
    }

    /// Every study as it would be after adopting a house. Nothing is saved.
    pub fn repriced(folder: &Path, house: &House, progress: &Progress) -> Result<Self> {
        let contents = Contents::of(folder)?;
        let found = each(&contents.studies, "Pricing each study", progress, |path| entry(path, Some(house), progress))?;
        Ok(Self::of(folder, contents, found))
    }

    fn of(folder: &Path, contents: Contents, found: impl IntoIterator<Item = Result<Entry>>) -> Self {
        let mut book = Self { folder: folder.into(), entries: Vec::new(), passed_over: Notes::new() };
        for (path, found) in contents.studies.iter().zip(found) {
            match found {
                Ok(entry) => book.entries.push(entry),
                Err(error) => book.passed_over.push(passed_over(path, &error)),
            }
        }
        book.passed_over.extend(contents.note);
        book
    }

    pub fn path_of(&self, entry: &Entry) -> PathBuf {
        self.folder.join(&entry.file)
    }

    pub fn counting(&self, entry: &Entry) -> Counting {
        // A renewal that still has last year's files and layers has that year's digest too.
        let renews_it = |other: &Entry| other.renews.as_ref() == Some(&entry.treaty) && other.renews != entry.renews;
        match entry.deal.status {
            status if !status.is_live() => Counting::NotOurs(status),
            _ if self.entries.iter().any(renews_it) => Counting::Renewed,
            _ if entry.pricing.is_err() => Counting::Unpriced,
            _ => Counting::Counts,
        }
    }

    pub fn counted(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| self.counting(entry) == Counting::Counts)
    }

    /// What the totals leave out, and what they assume.
    pub fn notes(&self) -> Notes {
        let unpriced = self.entries.iter().filter(|entry| self.counting(entry) == Counting::Unpriced);
        let why =
            |entry: &Entry| Some(passed_over(&self.path_of(entry), &unusable!("{}", entry.pricing.as_ref().err()?)));
        let doubtful = self.named(|entry| entry.pricing.as_ref().is_ok_and(|pricing| pricing.is_doubtful));
        let unquoted = self.named(|entry| entry.layers().any(|own| own.share() > 0.0 && own.whole.premium().is_none()));
        let whole = self.named(|entry| entry.layers().any(|layer| layer.line.is_none()));
        let remarks = [
            doubtful.map(|files| format!("Open these, whose prices cannot be trusted yet: {files}.")),
            unquoted.map(|files| format!("A layer without a price adds to the expected loss alone: {files}.")),
            whole.map(|files| format!("A layer without our line counts at 100%: {files}.")),
        ];
        self.passed_over
            .clone()
            .and(unpriced.filter_map(why))
            .and(self.notes_on_copies())
            .and(remarks.into_iter().flatten())
    }

    /// The files of the treaties that count and pass a test, if any does.
    pub(super) fn named(&self, test: impl Fn(&Entry) -> bool) -> Option<String> {
        let entries: Vec<&Entry> = self.counted().filter(|entry| test(entry)).collect();
        (!entries.is_empty()).then(|| in_short(entries.iter().map(|entry| entry.stem())))
    }

    fn notes_on_copies(&self) -> Vec<Note> {
        let mut alike: BTreeMap<[&str; 2], Vec<&str>> = BTreeMap::new();
        self.counted()
            .for_each(|entry| alike.entry([&entry.treaty, &entry.deal.cedant]).or_default().push(entry.stem()));
        let note = |files| Note::check(format!("{} have the same files and layers, and each counts.", in_short(files)));
        alike.into_values().filter(|files| files.len() > 1).map(note).collect()
    }
}

/// "A, B, C, D, E and 12 others".
pub(super) fn in_short(names: impl IntoIterator<Item = impl ToString>) -> String {
    let mut names: Vec<String> = names.into_iter().map(|name| name.to_string()).collect();
    let more = names.drain(MOST_NAMED.min(names.len())..).count();
    listed(names.into_iter().chain((more > 0).then(|| counted(more, "other"))))
}

fn entry(path: &Path, house: Option<&House>, progress: &Progress) -> Result<Entry> {
    let study = open(path)?;
    let study = house.map(|house| study.adopting(house)).unwrap_or(study);
    analysed(&study, progress, |analysis| Entry::of(file_name(path), analysis))
}
