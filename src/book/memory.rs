//! Remembers the entries of a book, so that only the studies which have changed are priced again.
//!
//! The times of files on a shared drive cannot be trusted. A study is a zip archive, whose end lists a checksum of each of
//! its parts, so its length and its last bytes tell its content without reading it all.

use super::entry::Entry;
use crate::disk::write_atomically;
use crate::study::sha256;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// This holds the list of about a thousand parts.
const END_OF_A_STUDY: u64 = 1 << 16;

/// The default keeps nothing between runs.
#[derive(Debug, Default)]
pub struct Memory {
    file: Option<PathBuf>,
    pub(super) entries: BTreeMap<String, Entry>,
}

impl Memory {
    /// The memory of a book, which is kept in a folder of the user's own. One that cannot be read starts empty.
    pub fn of(book: &Path, kept_in: &Path) -> Self {
        let file = kept_in.join(format!("{}.json", &sha256(book.as_os_str().as_encoded_bytes())[..16]));
        let entries = std::fs::read(&file).ok().and_then(|json| serde_json::from_slice(&json).ok());
        Self { file: Some(file), entries: entries.unwrap_or_default() }
    }

    /// A memory that cannot be written only costs time.
    pub(super) fn replace(&mut self, entries: BTreeMap<String, Entry>) {
        let has_changed = !entries.keys().eq(self.entries.keys());
        self.entries = entries;
        if let Some(file) = self.file.as_ref().filter(|_| has_changed) {
            drop(file.parent().map(std::fs::create_dir_all));
            drop(write_atomically(file, |file| Ok(serde_json::to_writer(file, &self.entries)?)));
        }
    }
}

/// Tells this build of the program from others, whose prices may have been corrected.
pub(super) fn build_stamp() -> String {
    let program = std::env::current_exe().and_then(std::fs::metadata);
    format!("{:?}", program.ok().map(|program| (program.len(), program.modified().ok())))
}

/// The key under which a study's entry is remembered, if its file can be read.
pub(super) fn key_of(study: &Path, build: &str) -> Option<String> {
    let mut file = File::open(Some(study).filter(|study| study.is_file())?).ok()?;
    let length = file.metadata().ok()?.len();
    let mut bytes = format!("{build} {} {length}", study.display()).into_bytes();
    file.seek(SeekFrom::Start(length.saturating_sub(END_OF_A_STUDY))).ok()?;
    file.take(END_OF_A_STUDY).read_to_end(&mut bytes).ok()?;
    Some(sha256(&bytes))
}
