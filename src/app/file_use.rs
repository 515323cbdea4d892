//! Starts the reading or writing of a file that the user has named. No output replaces an input.

use super::commands::{Picture, Purpose};
use super::file_tasks::{Edition, Event, Pending, Queue};
use super::opening::open;
use super::state::App;
use super::study_file::{FileVersion, Saving};
use crate::disk::{refusal_to_replace, would_replace};
use crate::error::{Result, internal};
use crate::exhibits::Table;
use crate::export::{self, Convention, Dialect};
use crate::import::Source;
use crate::study::{Analysis, Study, TableSlot, pool, steps};
use std::path::{Path, PathBuf};

/// The study as it was when a file was asked for, and the files that must not be that one.
struct Inputs {
    study: Study,
    files: Vec<PathBuf>,
}

impl Inputs {
    fn spare(&self, output: &Path) -> Result<()> {
        if self.files.iter().any(|file| would_replace(output, file)) {
            return Err(refusal_to_replace(output));
        }
        self.study.spare_inputs(output)
    }
}

impl App {
    pub(super) fn use_file(&mut self, purpose: Purpose, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        let title =
            self.document.path.as_ref().unwrap_or(&path).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let dialect = Dialect::csv(self.convention());
        match purpose {
            Purpose::SaveStudy => self.save_study(path),
            Purpose::Book => self.open_book(path),
            Purpose::SaveHouse => self.save_house_as(path),
            Purpose::SaveCurve(saved) => self.export("Saving the curve", path, move |_, path| saved.save(path)),
            Purpose::SaveSet(set) => self.export("Saving the curve set", path, move |_, path| set.save(path)),
            Purpose::Export(table) => self.export("Exporting", path, move |analysis, path| {
                export::save_table(&table, dialect, path, &analysis.progress())
            }),
            Purpose::Picture(Picture { chart, currency }, _) => {
                self.export("Exporting", path, move |_, path| export::save_chart(&chart, &currency, path))
            }
            Purpose::Share { with_market } => self.export("Making the copy", path, move |analysis, path| {
                steps::copy_to_share(analysis, with_market)?.save(path)
            }),
            Purpose::Brief => self.export("Writing the brief", path, move |analysis, path| {
                export::save_brief(analysis, &title, path).map(drop)
            }),
            Purpose::Memo(cedants) | Purpose::Workbook(cedants) => {
                self.export("Writing the report", path, move |analysis, path| {
                    export::save_report(analysis, &title, cedants, path).map(drop)
                })
            }
            _ => {
                let study = self.document.study.clone();
                let answers = self.preferences.answers.clone();
                self.document.files_read.insert(path.clone());
                self.file_tasks.run(Queue::Reading, "Opening", move || open(&purpose, &path, &study, &answers));
            }
        }
    }

    fn save_study(&mut self, path: PathBuf) {
        let others = self.document.files_read.iter().filter(|file| Some(*file) != self.document.path.as_ref());
        let inputs = Inputs {
            study: self.document.study.clone(),
            files: others.chain(&self.desks.own.house_file).cloned().collect(),
        };
        let versions = self.document.versions.clone();
        self.file_tasks.run(Queue::Saving, "Saving", move || {
            inputs.spare(&path)?;
            Ok(match versions.save(&inputs.study, &path)? {
                Saving::Done => Event::Saved(inputs.study.into(), path),
                Saving::Overtaken(version) => Event::Overtaken(version),
            })
        });
    }

    pub(super) fn reload_study(&mut self, path: PathBuf) {
        self.after_saving = None;
        self.file_tasks.run(Queue::Reading, "Reloading", move || {
            let source = Source::from_path(&path)?;
            Ok(Event::Reloaded(Study::read(&source)?.into(), FileVersion::of(&path, &source.bytes)))
        });
    }

    /// `write` starts with the results that the window has, and can be cancelled.
    fn export(
        &mut self,
        label: &'static str,
        path: PathBuf,
        write: impl FnOnce(&Analysis, &Path) -> Result<()> + Send + 'static,
    ) {
        let files = self
            .document
            .files_read
            .iter()
            .chain(&self.document.path)
            .chain(&self.desks.own.house_file)
            .cloned()
            .collect();
        let inputs = Inputs { study: self.document.study.clone(), files };
        let runner = self.jobs.finished();
        let task = Pending { queue: Queue::Exporting, label, progress: Some(runner.progress.clone()) };
        let work = move || {
            inputs.spare(&path)?;
            write(&Analysis::new(&inputs.study, &runner), &path)?;
            Ok(Event::Said(format!("Wrote {}.", path.display())))
        };
        self.file_tasks.start(task, move || pool("export", 0)?.install(work));
    }

    pub(super) fn renew(&mut self) {
        let study = self.document.study.clone();
        let runner = self.jobs.finished();
        let renew =
            move || Ok(Event::Renewed(study.renewed(steps::pricing_year(&Analysis::new(&study, &runner))?).into()));
        self.file_tasks.run(Queue::Reading, "Renewing", move || pool("renewal", 0)?.install(renew));
    }

    pub(super) fn convention(&self) -> Convention {
        self.preferences.convention.unwrap_or_else(Convention::of_system)
    }

    pub(super) fn copy_table(&mut self, table: Table) {
        let dialect = Dialect::clipboard(self.convention());
        self.file_tasks.run(Queue::Reading, "Copying", move || {
            let mut text = Vec::new();
            dialect.write(&table, &mut text).map_err(|error| internal!("The table cannot be copied: {error}."))?;
            Ok(Event::Copied(String::from_utf8_lossy(&text).into()))
        });
    }

    pub(super) fn copy_picture(&mut self, Picture { chart, currency }: Picture) {
        self.file_tasks.run(Queue::Reading, "Copying", move || {
            let pixels = export::chart_pixels(&chart, &currency)?;
            let size = [pixels.width() as usize, pixels.height() as usize];
            Ok(Event::CopiedPicture(egui::ColorImage::from_rgba_premultiplied(size, pixels.data())))
        });
    }

    /// Compares the sources that may be touched with their originals, unless that is still going on.
    pub(super) fn watch_sources(&mut self) {
        let watched = self.document.study.slots().filter(|(_, source)| self.document.may_touch(source));
        let sources: Vec<(TableSlot, Source)> = watched.map(|(slot, source)| (slot, source.clone())).collect();
        if sources.is_empty() || self.file_tasks.is_busy(Queue::Watching) {
            return;
        }
        self.file_tasks.run(Queue::Watching, "Looking for changed files", move || {
            let later = |(slot, source): (TableSlot, Source)| {
                Some(Edition { slot, on_disk: source.changed_on_disk()?, held: source.bytes })
            };
            Ok(Event::ChangedOnDisk(sources.into_iter().filter_map(later).collect()))
        });
    }
}
