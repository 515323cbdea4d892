//! The study file: a zip archive of `study.json` and each source as it was received.

use super::Study;
use super::format::{Format, sha256};
use super::releases::{as_fingerprinted, migrate};
use crate::disk::write_atomically;
use crate::error::{Result, ensure, unusable};
use crate::import::{Source, limits};
use sha2::{Digest, Sha256};
use std::io::{Cursor, Read, Seek, Write};
use std::path::Path;
use std::sync::Arc;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

pub const EXTENSION: &str = "firstloss";
const MANIFEST: &str = "study.json";
/// The folder of last year's sources.
const LAST_YEAR: &str = "last-year/";
const STUDY: Format = Format { name: "firstloss-study", noun: "study", version: 3 };

/// Whether a file is meant as a study, by its name or its first entry.
pub fn is_study(source: &Source) -> bool {
    source.name.to_lowercase().ends_with(&format!(".{EXTENSION}"))
        || source.bytes.get(30..30 + MANIFEST.len()) == Some(MANIFEST.as_bytes())
}

impl Study {
    /// The SHA-256 of every setting and every file's content, but not of where the files came from.
    pub fn fingerprint(&self) -> String {
        let mut placeless = self.clone();
        let mut content = Vec::new();
        for (_, source) in placeless.slots_mut() {
            source.path = None;
            content.extend(Sha256::digest(&*source.bytes));
        }
        content.extend(placeless.renewal.last_year.take().iter().flat_map(|study| study.fingerprint().into_bytes()));
        content.extend(as_fingerprinted(&placeless).to_string().into_bytes());
        sha256(&content)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |file| self.with_paths_relative_to(path).write(file))
    }

    /// Writes the study with its paths as they are.
    pub fn write(&self, to: impl Write + Seek) -> std::io::Result<()> {
        let options = SimpleFileOptions::default().compression_level(Some(2));
        let mut archive = ZipWriter::new(to);
        archive.start_file(MANIFEST, options)?;
        let mut json = Vec::new();
        STUDY.write(&mut json, self)?;
        archive.write_all(&json)?;
        for (slot, source) in self.slots() {
            archive.start_file(slot.entry(), options)?;
            archive.write_all(&source.bytes)?;
        }
        for (slot, source) in self.renewal.last_year.iter().flat_map(|study| study.slots()) {
            archive.start_file(LAST_YEAR.to_owned() + &slot.entry(), options)?;
            archive.write_all(&source.bytes)?;
        }
        archive.finish()?;
        Ok(())
    }

    pub fn read(source: &Source) -> Result<Self> {
        let file = source.name.as_str();
        let damaged = |error: std::io::Error| unusable!("{file} is damaged, or is not a Firstloss study: {error}.");
        let mut archive = ZipArchive::new(Cursor::new(&*source.bytes))
            .map_err(|_| damaged(std::io::Error::other("it is no zip archive, or is cut short")))?;
        ensure!(
            archive.index_for_name("[Content_Types].xml").is_none(),
            "{file} is a workbook, and not a study. `price --save` makes a study of it."
        );
        let mut unpack = |name: &str| -> Result<Vec<u8>> {
            let mut bytes = Vec::new();
            archive
                .by_name(name)
                .map_err(|error| damaged(error.into()))?
                .take(limits::FILE + 1)
                .read_to_end(&mut bytes)
                .map_err(damaged)?;
            ensure!(bytes.len() as u64 <= limits::FILE, "{file} holds a file larger than the limit of 2 GB.");
            Ok(bytes)
        };
        let mut study: Self = STUDY.read(file, &unpack(MANIFEST)?, migrate)?;
        for (slot, source) in study.slots_mut() {
            source.bytes = unpack(&slot.entry())?.into();
        }
        if let Some(last_year) = &mut study.renewal.last_year {
            for (slot, source) in Arc::make_mut(last_year).slots_mut() {
                let bytes = unpack(&(LAST_YEAR.to_owned() + &slot.entry()))?;
                // A file that both years have is one file, as it was before saving.
                let same = study.sources.get(&slot.kind()).filter(|now| *now.bytes == *bytes);
                source.bytes = same.map_or_else(|| bytes.into(), |now| now.bytes.clone());
            }
        }
        study.check_structure().map_err(|error| unusable!("{file} is damaged: {error}"))?;
        // A stored quote need not say which terms it was given for.
        study.pricing.tie_figures();
        source.path.iter().for_each(|path| study.resolve_paths(path));
        Ok(study)
    }
}
