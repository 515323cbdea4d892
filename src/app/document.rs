//! The open study, and whether its changes are safe.

use super::file_tasks::{Event, FileTasks, Queue};
use super::recovery::Recovery;
use super::study_file::{FileVersion, KnownVersions};
use crate::import::Source;
use crate::study::{Analysis, History, House, Study, steps};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::time::Duration;

/// Seconds from a change to its recovery copy.
const AUTOSAVE_DELAY: f64 = 2.0;

pub struct Document {
    pub study: Study,
    pub history: History,
    pub path: Option<PathBuf>,
    pub versions: KnownVersions,
    /// The study as it is in its file, or as it began. It is `None` if no file holds the study as it is.
    pub saved: Option<Study>,
    /// The files that the user has named while it has been open, or asked to have looked at.
    pub files_read: BTreeSet<PathBuf>,
    /// Whether it is a new study that has had no house to start from.
    awaits_house: bool,
}

impl Document {
    /// A new study on the house's terms.
    pub fn blank(house: &House) -> Self {
        Self { awaits_house: *house == House::default(), ..Self::new(Study::of_house(house), None) }
    }

    /// A new study that is still untouched follows the house. So does one that was begun before there was a house, as
    /// when files are opened while that is still being read.
    pub fn start_from(&mut self, house: &House) {
        let is_untouched = !self.is_changed() && self.study.slots().next().is_none();
        if self.path.is_some() || *house == House::default() {
            return;
        }
        if is_untouched {
            *self = Self { files_read: std::mem::take(&mut self.files_read), ..Self::blank(house) };
        } else if std::mem::take(&mut self.awaits_house) {
            self.history.amend(&mut self.study, |study| *study = study.adopting(house));
        }
    }

    pub fn new(study: Study, file: Option<FileVersion>) -> Self {
        let versions = KnownVersions::default();
        let path = file.as_ref().map(|file| file.path.clone());
        file.into_iter().for_each(|file| versions.learn(file));
        Self {
            history: History::new(&study),
            saved: Some(study.clone()),
            study,
            path,
            versions,
            files_read: BTreeSet::new(),
            awaits_house: false,
        }
    }

    /// A study that no file holds as it is.
    pub fn unsaved(study: Study, file: Option<FileVersion>) -> Self {
        Self { saved: None, ..Self::new(study, file) }
    }

    /// Its file no longer holds it, so it counts as unsaved and gets a recovery copy.
    pub fn forget_saving(&mut self) {
        self.saved = None;
    }

    /// Takes the study that its file now holds, as a step that can be undone.
    pub fn reload(&mut self, study: Study, version: FileVersion) {
        self.history.settle(&self.study);
        self.saved = Some(study.clone());
        self.study = study;
        self.versions.learn(version);
    }

    /// A path in a study from someone else could lead anywhere, even to a server that takes the user's credentials.
    pub fn may_touch(&self, source: &Source) -> bool {
        source.path.as_ref().is_some_and(|path| self.files_read.contains(path))
            || self.path.as_ref().is_some_and(|study_file| source.lies_beside(study_file))
    }

    /// Keeps a tower that the user has not touched suited to the data. `analysis` is of the study as it is.
    pub fn follow_proposal(&mut self, analysis: &Analysis) {
        if !self.study.pricing.is_proposed() {
            return;
        }
        analysis.forget_staleness();
        if let Ok(proposal) = steps::proposed_layers(analysis)
            && let Some(layers) = proposal.as_deref().filter(|_| !analysis.is_stale())
        {
            self.history.amend(&mut self.study, |study| study.pricing.propose(layers));
        }
    }

    pub fn is_changed(&self) -> bool {
        self.saved.as_ref() != Some(&self.study)
    }

    /// The name that a dialog offers for its files.
    pub fn usual_name(&self) -> String {
        let deal = &self.study.deal;
        match (&self.path, deal.inception) {
            (None, Some(day)) if !deal.cedant.is_empty() => format!("{} {}", deal.cedant, day.year()),
            (None, None) if !deal.cedant.is_empty() => deal.cedant.clone(),
            _ => self.name(),
        }
    }

    pub fn name(&self) -> String {
        self.path
            .as_ref()
            .and_then(|path| path.file_stem())
            .map_or("Untitled".into(), |name| name.to_string_lossy().into())
    }
}

#[derive(Default)]
pub struct Autosave {
    pub recovery: Option<Recovery>,
    /// What the recovery copy holds, if there is one.
    copied: Option<Study>,
    due: Option<f64>,
}

impl Autosave {
    pub fn at(recovery: Option<Recovery>) -> Self {
        Self { recovery, ..Self::default() }
    }

    /// Keeps a copy while there are unsaved changes, and none otherwise.
    pub fn tend(&mut self, document: &Document, file_tasks: &mut FileTasks, context: &egui::Context) {
        let Some(recovery) = &self.recovery else { return };
        let wanted = document.is_changed().then_some(&document.study);
        if wanted == self.copied.as_ref() {
            self.due = None;
            return;
        }
        let now = context.input(|input| input.time);
        let wait = *self.due.get_or_insert(now + AUTOSAVE_DELAY) - now;
        if wanted.is_some() && (wait > 0.0 || file_tasks.is_busy(Queue::Home)) {
            context.request_repaint_after(Duration::from_secs_f64(wait.max(0.1)));
            return;
        }
        self.copied = wanted.cloned();
        self.due = None;
        let copy = recovery.copy.clone();
        let study = self.copied.clone();
        let origin = document.path.as_deref().and_then(|path| document.versions.at(path));
        file_tasks.run(Queue::Home, "Keeping a recovery copy", move || {
            match study {
                Some(study) => Recovery::keep(&copy, &study, origin)?,
                None => Recovery::discard(&copy),
            }
            Ok(Event::Nothing)
        });
    }
}
