//! What Firstloss keeps between runs: recent files, settings, and a recovery copy of unsaved work.

use crate::disk::write_atomically;
use crate::export::Convention;
use crate::study::{EXTENSION, Place, Study};
use serde::{Deserialize, Serialize};
use std::fs::File;
use std::path::{Path, PathBuf};

const PREFERENCES: &str = "preferences.json";
const RECOVERY: &str = "recovery";
const MOST_PLACES: usize = 1000;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Preferences {
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// `None` follows the system.
    pub dark: Option<bool>,
    /// The window's width and height, before zoom.
    pub size: Option<[f32; 2]>,
    pub zoom: Option<f32>,
    /// For Copy and CSV; `None` follows the system.
    pub convention: Option<Convention>,
    /// In place of the system's file dialog.
    pub types_paths: bool,
    /// The latest first.
    pub places: Vec<Place>,
}

impl Preferences {
    pub fn load(home: &Path) -> Self {
        std::fs::read(home.join(PREFERENCES))
            .ok()
            .and_then(|json| serde_json::from_slice(&json).ok())
            .unwrap_or_default()
    }

    pub fn store(&self, home: &Path) -> crate::error::Result<()> {
        write_atomically(&home.join(PREFERENCES), |file| Ok(serde_json::to_writer_pretty(file, self)?))
    }

    pub fn remember(&mut self, path: &Path, study: &Study) {
        self.places.retain(|place| place.study != path);
        self.places.splice(..0, study.places(path));
        self.places.truncate(MOST_PLACES);
        self.recent.retain(|other| other != path);
        self.recent.insert(0, path.into());
        self.recent.truncate(8);
    }
}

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

    /// A copy that cannot be removed is only offered once more.
    pub fn discard(copy: &Path) {
        drop(std::fs::remove_file(copy));
    }
}

impl Drop for Recovery {
    fn drop(&mut self) {
        if !self.copy.exists() {
            Self::discard(&self.copy.with_extension("lock"));
        }
    }
}
