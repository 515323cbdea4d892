//! The copy of unsaved work that a window keeps, and that the next start offers after a crash.

use super::study_file::FileVersion;
use crate::disk::write_atomically;
use crate::error::Result;
use crate::study::{EXTENSION, Study};
use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

const RECOVERY: &str = "recovery";
/// The ending of the file beside a copy that says which study it is of.
const ORIGIN: &str = "origin";

/// The place of one recovery copy. Its lock file is held while a window uses it, and the system lets go if that dies.
#[derive(Debug)]
pub struct Recovery {
    pub copy: PathBuf,
    _lock: File,
}

impl Recovery {
    /// A new place, for this window.
    pub fn claim(home: &Path) -> std::io::Result<Self> {
        std::fs::create_dir_all(home.join(RECOVERY))?;
        let (lock, path) = tempfile::Builder::new()
            .prefix("unsaved-")
            .suffix(".lock")
            .disable_cleanup(true)
            .make_in(home.join(RECOVERY), |path| File::create_new(path))?
            .into_parts();
        lock.try_lock()?;
        Ok(Self { copy: path.with_extension(EXTENSION), _lock: lock })
    }

    /// The copies that no running window holds.
    pub fn abandoned(home: &Path) -> Vec<Self> {
        let paths = std::fs::read_dir(home.join(RECOVERY)).into_iter().flatten().flatten().map(|entry| entry.path());
        let locks = paths.filter(|path| path.extension().is_some_and(|ending| ending == "lock"));
        let free = locks.filter_map(|path| {
            Some(Self {
                _lock: File::open(&path).ok().filter(|lock| lock.try_lock().is_ok())?,
                copy: path.with_extension(EXTENSION),
            })
        });
        free.filter(|recovery| recovery.copy.exists()).collect()
    }

    /// The copy is the user's own, and so keeps every path.
    pub fn keep(copy: &Path, study: &Study, origin: Option<FileVersion>) -> Result<()> {
        // A path that is no text cannot be stored, and the study then comes back without its name.
        let origin = serde_json::to_vec(&origin).unwrap_or_default();
        write_atomically(&copy.with_extension(ORIGIN), |file| file.write_all(&origin))?;
        write_atomically(copy, |file| study.write(file))
    }

    /// The file that the copied study was last read from or saved to, if it had one.
    pub fn origin(&self) -> Option<FileVersion> {
        serde_json::from_slice(&std::fs::read(self.copy.with_extension(ORIGIN)).ok()?).ok()
    }

    /// Makes it the copy of another window, so that there is no moment without one. Failing that, it stays.
    pub fn hand_over(&self, copy: &Path) {
        for ending in [ORIGIN, EXTENSION] {
            drop(std::fs::rename(self.copy.with_extension(ending), copy.with_extension(ending)));
        }
    }

    /// A copy that cannot be removed is only offered once more.
    pub fn discard(copy: &Path) {
        for ending in [EXTENSION, ORIGIN] {
            drop(std::fs::remove_file(copy.with_extension(ending)));
        }
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if !self.copy.exists() {
            drop(std::fs::remove_file(self.copy.with_extension("lock")));
        }
    }
}
