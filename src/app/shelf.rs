//! The user's curve sets, which stay from study to study. Each is one file in a folder of Firstloss's home.

use crate::curves::CurveSet;
use crate::disk::cause;
use crate::error::{Error, Result, unusable};
use crate::import::Source;
use crate::notation::free_name;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const FOLDER: &str = "curve-sets";
const ENDING: &str = "json";
/// A set that is removed keeps its file under this ending, so that a slip of the hand loses nothing.
const REMOVED: &str = "removed";

/// Work on the folder, which is left to another thread.
pub type Chore = Box<dyn FnOnce() -> Result<()> + Send>;

struct Shelved {
    set: Arc<CurveSet>,
    /// Without a home, a set lasts as long as the window.
    file: Option<PathBuf>,
}

#[derive(Default)]
pub struct Shelf {
    folder: Option<PathBuf>,
    /// The oldest first.
    entries: Vec<Shelved>,
}

impl Shelf {
    /// Also gives why any file was passed over.
    pub fn load(home: Option<&Path>) -> (Self, Vec<Error>) {
        let folder = home.map(|home| home.join(FOLDER));
        let listing = folder.iter().flat_map(std::fs::read_dir).flatten().flatten().map(|entry| entry.path());
        let mut files: Vec<PathBuf> = listing.filter(|file| file.extension() == Some(ENDING.as_ref())).collect();
        files.sort();
        let (mut entries, mut failures) = (Vec::new(), Vec::new());
        for file in files {
            match Source::from_path(&file).and_then(|source| CurveSet::read(&source)) {
                Ok(set) => entries.push(Shelved { set, file: Some(file) }),
                Err(error) => failures.push(error),
            }
        }
        (Self { folder, entries }, failures)
    }

    pub fn sets(&self) -> impl Iterator<Item = &Arc<CurveSet>> {
        self.entries.iter().map(|entry| &entry.set)
    }

    /// The set, under a number if its name is taken.
    pub fn with_free_name(&self, set: Arc<CurveSet>) -> Arc<CurveSet> {
        let name = free_name(&set.name, |name| self.sets().any(|other| other.name == name));
        if name == set.name { set } else { Arc::new(CurveSet { name, ..CurveSet::clone(&set) }) }
    }

    /// Its file is named by the moment, so that two windows cannot take one name.
    pub fn add(&mut self, set: Arc<CurveSet>) -> Option<Chore> {
        let name = format!("{}.{ENDING}", jiff::Timestamp::now().as_microsecond());
        self.entries.push(Shelved { set, file: self.folder.as_ref().map(|folder| folder.join(name)) });
        self.entries.last()?.saving()
    }

    pub fn replace(&mut self, old: &CurveSet, new: Arc<CurveSet>) -> Option<Chore> {
        let entry = self.entries.iter_mut().find(|entry| *entry.set == *old)?;
        entry.set = new;
        entry.saving()
    }

    pub fn remove(&mut self, set: &CurveSet) -> Option<Chore> {
        let file = self.entries.remove(self.entries.iter().position(|entry| *entry.set == *set)?).file?;
        Some(Box::new(move || {
            std::fs::rename(&file, file.with_extension(REMOVED))
                .map_err(|error| unusable!("{} cannot be removed: {}.", file.display(), cause(&error)))
        }))
    }
}

impl Shelved {
    fn saving(&self) -> Option<Chore> {
        let (set, file) = (self.set.clone(), self.file.clone()?);
        Some(Box::new(move || {
            let made = file.parent().map_or(Ok(()), std::fs::create_dir_all);
            made.map_err(|error| unusable!("The library has no folder for {}: {}.", file.display(), cause(&error)))?;
            set.save(&file)
        }))
    }
}
