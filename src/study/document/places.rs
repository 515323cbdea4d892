//! Where a study's files came from.
//!
//! A path tells of its owner's name, drives and clients. So the study file holds only those within its own folder,
//! relative to it. The others are [`Place`]s, which the window keeps in that user's preferences.

use super::Study;
use crate::disk::{is_named, refusal_to_replace, would_replace};
use crate::error::Result;
use crate::import::Source;
use serde::{Deserialize, Serialize};
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

/// A file of a study that lies outside the study's folder.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub study: PathBuf,
    /// The table's entry in the study file.
    table: String,
    file: PathBuf,
}

fn folder_of(study_file: &Path) -> Option<PathBuf> {
    Some(std::path::absolute(study_file).ok()?.parent()?.into())
}

/// The names along a relative path, unless it could lead out of the folder that it starts in.
fn steps_down(path: &Path) -> Option<Vec<&str>> {
    path.components().map(|step| if let Component::Normal(name) = step { name.to_str() } else { None }).collect()
}

/// A file's path from the study's folder, written with slashes, which every system reads.
fn relative_path(source: &Source, study_file: &Path) -> Option<PathBuf> {
    let within = source.path.as_ref()?.strip_prefix(folder_of(study_file)?).ok()?;
    Some(steps_down(within)?.join("/").into())
}

impl Source {
    /// Whether it came from the study's folder, or one below it.
    pub fn lies_beside(&self, study_file: &Path) -> bool {
        relative_path(self, study_file).is_some()
    }

    /// Where its path is not known, a file of its name or with its content is taken to be it.
    fn is_at(&self, output: &Path) -> bool {
        let has_content = || {
            std::fs::metadata(output).is_ok_and(|file| file.is_file() && file.len() == self.bytes.len() as u64)
                && std::fs::read(output).is_ok_and(|bytes| bytes == *self.bytes)
        };
        self.path.as_ref().map_or_else(|| is_named(output, &self.name), |path| would_replace(output, path))
            || has_content()
    }
}

impl Study {
    /// Changes each file of this year and the last.
    fn change_sources(&mut self, change: &impl Fn(&mut Source)) {
        self.slots_mut().for_each(|(_, source)| change(source));
        self.renewal.last_year.iter_mut().for_each(|study| Arc::make_mut(study).change_sources(change));
    }

    pub fn with_paths_relative_to(&self, study_file: &Path) -> Self {
        let mut study = self.clone();
        study.change_sources(&|source| source.path = relative_path(source, study_file));
        study
    }

    pub(super) fn resolve_paths(&mut self, study_file: &Path) {
        let Some(folder) = folder_of(study_file) else { return };
        self.change_sources(&|source| {
            if let Some(steps) = source.path.as_deref().and_then(steps_down) {
                source.path = Some(folder.join(PathBuf::from_iter(steps)));
            }
        });
    }

    /// The paths that saving to `study_file` leaves out.
    pub fn places(&self, study_file: &Path) -> Vec<Place> {
        let elsewhere = self.slots().filter(|(_, source)| !source.lies_beside(study_file));
        let place = |table: String, source: &Source| {
            Some(Place { study: study_file.into(), table, file: source.path.clone()? })
        };
        elsewhere.filter_map(|(slot, source)| place(slot.entry(), source)).collect()
    }

    /// A table that someone else has since replaced by a file of another name gets no path.
    pub fn restore_places(&mut self, study_file: &Path, places: &[Place]) {
        for (slot, source) in self.slots_mut().filter(|(_, source)| source.path.is_none() && !source.is_extract) {
            let fits = |place: &&Place| {
                place.study == study_file && place.table == slot.entry() && place.file.ends_with(&source.name)
            };
            source.path = places.iter().find(fits).map(|place| place.file.clone());
        }
    }

    /// Fails if `output` is a file that the study was made from.
    pub fn spare_inputs(&self, output: &Path) -> Result<()> {
        let years = [self].into_iter().chain(self.renewal.last_year.as_deref());
        let is_input = years.flat_map(Self::slots).any(|(_, source)| source.is_at(output));
        if is_input { Err(refusal_to_replace(output)) } else { Ok(()) }
    }
}
