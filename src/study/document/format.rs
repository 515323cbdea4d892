//! The JSON documents that users keep, each in an envelope that names its format and version.

use crate::error::{Result, ensure, unusable};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::io::Write;

pub(super) struct Format {
    pub name: &'static str,
    pub noun: &'static str,
    pub version: u32,
}

#[derive(Serialize, Deserialize)]
struct Envelope {
    format: String,
    version: u32,
    content: Value,
}

impl Format {
    pub fn write(&self, to: impl Write, content: &impl Serialize) -> std::io::Result<()> {
        let content = serde_json::to_value(content)?;
        Ok(serde_json::to_writer_pretty(to, &Envelope { format: self.name.into(), version: self.version, content })?)
    }

    /// Whether the start of a JSON file has the format's name.
    pub fn is_named_in(&self, json: &[u8]) -> bool {
        let start = String::from_utf8_lossy(&json[..json.len().min(200)]);
        start.trim_start().starts_with('{') && start.contains(&format!("\"{}\"", self.name))
    }

    /// `migrate` rewrites the content of any earlier version as today's.
    pub fn read<T: DeserializeOwned>(&self, file: &str, json: &[u8], migrate: fn(&mut Value)) -> Result<T> {
        let damaged = |error| unusable!("{file} is damaged, or is not a Firstloss {}: {error}.", self.noun);
        let Envelope { format, version, mut content } = serde_json::from_slice(json).map_err(damaged)?;
        ensure!(format == self.name, "{file} is not a Firstloss {}.", self.noun);
        ensure!(
            version <= self.version,
            "{file} was saved by a newer Firstloss (format {version}; this one reads up to {}). Update to open it.",
            self.version
        );
        migrate(&mut content);
        serde_path_to_error::deserialize(content)
            .map_err(|error| unusable!("{file} is damaged, at content.{}: {}.", error.path(), error.inner()))
    }
}

pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}
