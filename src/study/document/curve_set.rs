//! The file of a curve set.

use super::format::{Format, sha256};
use crate::curves::{CurveSet, SetCurves};
use crate::disk::write_atomically;
use crate::error::{Result, unusable};
use crate::import::Source;
use std::path::Path;
use std::sync::Arc;

const SET: Format = Format { name: "firstloss-curve-set", noun: "curve set", version: 1 };

/// Whether a file says that it is a curve set.
pub fn is_curve_set(source: &Source) -> bool {
    SET.is_named_in(&source.bytes)
}

impl CurveSet {
    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |file| SET.write(file, self))
    }

    pub fn read(source: &Source) -> Result<Arc<Self>> {
        let set = Arc::new(SET.read(&source.name, &source.bytes, |_| ())?);
        Ok(SetCurves::of(set, 1.0).map_err(|error| unusable!("{} is damaged. {error}", source.name))?.set)
    }

    pub fn is_fitted_to(&self, claims: &Source) -> bool {
        self.source.fitted_to.as_ref().is_some_and(|digest| *digest == sha256(&claims.bytes))
    }
}
