//! Finds the studies of a folder, and works through them side by side.

use crate::disk::cause;
use crate::error::{Error, Result, ensure, guarded, unusable};
use crate::import::Source;
use crate::notation::listed;
use crate::note::Note;
use crate::numerics::statistics::sorted;
use crate::progress::Progress;
use crate::study::steps::{self, Question};
use crate::study::{Analysis, EXTENSION, Immediate, Study};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// A question whose answers put the price this many times apart must be answered before others rely on the study.
const LARGE_DOUBT: f64 = 2.0;

pub(super) struct Contents {
    /// The studies, in the order of their names.
    pub studies: Vec<PathBuf>,
    /// It names the folders within that have studies, which are not part of the book.
    pub note: Option<Note>,
}

fn paths_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// macOS leaves a file whose name starts with `._` beside each one on a shared drive.
fn is_study(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(EXTENSION))
        && !file_name(path).starts_with("._")
        && !path.is_dir()
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into()
}

impl Contents {
    pub fn of(folder: &Path) -> Result<Self> {
        ensure!(folder.exists(), "There is no folder {}.", folder.display());
        ensure!(folder.is_dir(), "{} is a file. A book is a folder of studies.", folder.display());
        let paths =
            paths_in(folder).map_err(|error| unusable!("{} cannot be read: {}.", folder.display(), cause(&error)))?;
        let has_studies = |path: &&PathBuf| paths_in(path).is_ok_and(|inner| inner.iter().any(|path| is_study(path)));
        let inner = listed(paths.iter().filter(|path| path.is_dir()).filter(has_studies).map(|path| file_name(path)));
        Ok(Self {
            note: (!inner.is_empty())
                .then(|| Note::done(format!("The studies in folders within are not counted: {inner}."))),
            studies: paths.into_iter().filter(|path| is_study(path)).collect(),
        })
    }
}

pub(super) fn open(path: &Path) -> Result<Study> {
    ensure!(path.is_file(), "{} is not an ordinary file.", file_name(path));
    Study::read(&Source::from_path(path)?)
}

/// Does some work with a study's analysis.
pub(super) fn analysed<T>(study: &Study, progress: &Progress, work: impl FnOnce(&Analysis) -> Result<T>) -> Result<T> {
    work(&Analysis::new(study, &Immediate::within(progress)))
}

/// Fails where an open question could change the price altogether, as a wrong unit would. Gives whether a lesser one is
/// open. To pass over all such studies would leave out those with few claims, which raise the most.
pub(super) fn has_small_doubts(analysis: &Analysis) -> Result<bool> {
    let is_small = |question: &Question| {
        let losses = question.answers.iter().map(|answer| answer.expected_loss).collect::<Option<Vec<f64>>>();
        matches!(sorted(losses.unwrap_or_default())[..], [least, .., most] if most <= LARGE_DOUBT * least)
    };
    let questions = steps::questions(analysis)?;
    ensure!(questions.open.iter().all(is_small), "Much hangs on an open question about the reading of its files.");
    Ok(!questions.open.is_empty())
}

/// The result of each item, or why it has none. Only Cancel stops the others.
pub(super) fn each<I: Sync, T: Send>(
    items: &[I],
    label: &'static str,
    progress: &Progress,
    work: impl Fn(&I) -> Result<T> + Sync,
) -> Result<Vec<Result<T>>> {
    progress.enter(label)?;
    progress.begin(items.len());
    let one = |item: &I| {
        progress.check()?;
        let result = guarded(label, || work(item));
        progress.advance(1).map(|()| result)
    };
    items.par_iter().map(one).collect()
}

/// The note on a file that is passed over, which always names it.
pub(super) fn passed_over(path: &Path, error: &Error) -> Note {
    let (name, cause) = (file_name(path), error.to_string());
    Note::check(if cause.contains(&name) {
        format!("Passed over: {cause}")
    } else {
        format!("{name} is passed over. {cause}")
    })
}
