//! Saves a study only over the version of its file that this window knows.
//!
//! Studies live on shared drives, where neither locks nor the times of files can be trusted. So a version is known by
//! the digest of its bytes.

use crate::disk::write_atomically;
use crate::error::{Result, internal};
use crate::study::{Study, sha256};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::{Cursor, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

/// A study's file, as it was at one time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FileVersion {
    pub path: PathBuf,
    digest: String,
}

impl FileVersion {
    pub fn of(path: &Path, bytes: &[u8]) -> Self {
        Self { path: path.into(), digest: sha256(bytes) }
    }
}

pub enum Saving {
    Done,
    /// Nothing was written, as someone else has saved this version in the meantime.
    Overtaken(FileVersion),
}

/// The version that was last read or written at each path. Clones share it, so a save knows of the one queued before.
#[derive(Clone, Default)]
pub struct KnownVersions(Arc<Mutex<BTreeMap<PathBuf, FileVersion>>>);

impl KnownVersions {
    pub fn at(&self, path: &Path) -> Option<FileVersion> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(path).cloned()
    }

    pub fn learn(&self, version: FileVersion) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(version.path.clone(), version);
    }

    pub fn save(&self, study: &Study, path: &Path) -> Result<Saving> {
        let mut bytes = Vec::new();
        let packed = study.with_paths_relative_to(path).write(Cursor::new(&mut bytes));
        packed.map_err(|error| internal!("The study cannot be packed: {error}."))?;
        let mut stranger = None;
        let written = write_atomically(path, |draft| {
            draft.write_all(&bytes)?;
            // The look comes after the writing, which takes long on a network.
            stranger = self.unknown_version_at(path)?;
            if stranger.is_some() { Err(ErrorKind::AlreadyExists.into()) } else { Ok(()) }
        });
        if let Some(version) = stranger {
            return Ok(Saving::Overtaken(version));
        }
        written?;
        self.learn(FileVersion::of(path, &bytes));
        Ok(Saving::Done)
    }

    /// At a path that is new to this study, the user has already agreed to replace what is there.
    fn unknown_version_at(&self, path: &Path) -> std::io::Result<Option<FileVersion>> {
        let Some(known) = self.at(path) else { return Ok(None) };
        match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            bytes => Ok(Some(FileVersion::of(path, &bytes?)).filter(|found| *found != known)),
        }
    }
}
