//! Work on files, done once and in the order asked, apart from the UI thread.

use super::commands::{PatternUse, Purpose};
use super::jobs::{guarded, pool};
use crate::error::{Error, Result};
use crate::export;
use crate::import::{Source, guess_kind, profile_of_year, read, read_matrix, tables_in};
use crate::note::Notes;
use crate::pricing::Pattern;
use crate::progress::Progress;
use crate::records::{Role, TableKind};
use crate::study::{Analysis, Immediate, SavedCurve, Slip, Study, TableSlot, is_study};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// What came of a task.
pub enum Event {
    Chosen(Purpose, PathBuf),
    NotChosen,
    /// The system has no file dialog, so the path must be typed.
    NoDialog(Purpose),
    /// A study with its file; a recovered one has none.
    Opened(Box<Study>, Option<PathBuf>),
    Received(TableSlot, Source),
    /// The tables of a file, with a note on what was passed over.
    Account(Vec<(TableKind, Source)>, Notes),
    ChangedOnDisk(TableSlot, Source),
    Curve(SavedCurve, Notes),
    Triangle(PatternUse, Vec<Vec<f64>>),
    Saved(Box<Study>, PathBuf),
    Slip(Slip),
    LastYear(Box<Study>),
    Renewed(Box<Study>),
    Copied(String),
    Said(String),
    Failed(Error),
    Nothing,
}

pub struct FileTasks {
    pool: rayon::ThreadPool,
    sender: Sender<(bool, Event)>,
    receiver: Receiver<(bool, Event)>,
    context: egui::Context,
    /// The labels of those not yet done.
    pub pending: std::collections::VecDeque<&'static str>,
}

impl FileTasks {
    pub fn new(context: &egui::Context) -> Result<Self> {
        let (sender, receiver) = channel();
        Ok(Self { pool: pool("files", 1)?, sender, receiver, context: context.clone(), pending: Default::default() })
    }

    fn reporter(&self, queued: bool) -> impl FnOnce(Event) + Send + use<> {
        let sender = self.sender.clone();
        let context = self.context.clone();
        move |event| {
            if sender.send((queued, event)).is_ok() {
                context.request_repaint();
            }
        }
    }

    pub fn run(&mut self, label: &'static str, work: impl FnOnce() -> Result<Event> + Send + 'static) {
        let report = self.reporter(true);
        self.pending.push_back(label);
        self.pool.spawn_fifo(move || report(guarded(label, work).unwrap_or_else(Event::Failed)));
    }

    /// Waits until all that was asked for is done.
    pub fn finish(&mut self) {
        while !self.pending.is_empty()
            && let Ok((queued, _)) = self.receiver.recv()
        {
            self.pending.pop_front_if(|_| queued);
        }
    }

    pub fn next_event(&mut self) -> Option<Event> {
        let (queued, event) = self.receiver.try_recv().ok()?;
        self.pending.pop_front_if(|_| queued);
        Some(event)
    }

    /// Shows the system's file dialog.
    pub fn choose(&self, purpose: Purpose) {
        let report = self.reporter(false);
        let asked = Instant::now();
        let dialog = rfd::AsyncFileDialog::new().set_title(purpose.title());
        std::thread::spawn(move || {
            let file = match purpose.ending() {
                Some(ending) => pollster::block_on(
                    dialog.add_filter(ending, &[ending]).set_file_name(format!("Untitled.{ending}")).save_file(),
                ),
                None => pollster::block_on(dialog.pick_file()),
            };
            // A missing dialog answers as Cancel does, but faster than anyone could click.
            report(match file {
                Some(file) => {
                    let mut path = file.path().to_owned();
                    // Not every dialog adds the ending. A file that has the longer name was not asked about, so it
                    // stays.
                    purpose
                        .ending()
                        .filter(|ending| path.extension().is_none() && !path.with_extension(ending).exists())
                        .map(|ending| path.set_extension(ending));
                    Event::Chosen(purpose, path)
                }
                None if asked.elapsed() < Duration::from_millis(700) => Event::NoDialog(purpose),
                None => Event::NotChosen,
            });
        });
    }

    /// Reads or writes a file.
    pub fn use_file(&mut self, purpose: Purpose, path: PathBuf, study: &Study) {
        let written = |path: &Path| Event::Said(format!("Wrote {}.", path.display()));
        match purpose {
            Purpose::SaveStudy => {
                let study = Box::new(study.clone());
                self.run("Saving", move || study.save(&path).map(|()| Event::Saved(study, path)));
            }
            Purpose::SaveCurve(saved) => self.run("Saving", move || saved.save(&path).map(|()| written(&path))),
            Purpose::Export(table) => {
                self.run("Exporting", move || export::save_table(&table, &path).map(|()| written(&path)))
            }
            Purpose::Picture(chart, currency, _) => {
                self.run("Exporting", move || export::save_chart(&chart, &currency, &path).map(|()| written(&path)))
            }
            Purpose::Report(_) | Purpose::Brief => {
                let study = study.clone();
                let title = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let save = move || {
                    let runner = Immediate::default();
                    let analysis = Analysis::new(&study, &runner);
                    if purpose == Purpose::Brief {
                        export::save_brief(&analysis, &title, &path)?;
                    } else {
                        export::save_report(&analysis, &title, &path)?;
                    }
                    Ok(written(&path))
                };
                self.run("Writing the report", move || pool("report", 0)?.install(save));
            }
            _ => {
                let study = study.clone();
                self.run("Opening", move || {
                    Ok(with_last_years_choices(
                        understand(&purpose, Source::from_path(&path)?, study.sources.is_empty())?,
                        &study,
                    ))
                });
            }
        }
    }

    pub fn renew(&mut self, study: &Study) {
        let study = study.clone();
        let renew = move || {
            Ok(Event::Renewed(study.renewed(Analysis::new(&study, &Immediate::default()).pricing_year()?).into()))
        };
        self.run("Renewing", move || pool("renewal", 0)?.install(renew));
    }
}

fn with_last_years_choices(event: Event, study: &Study) -> Event {
    let carry = |slot: TableSlot, source| study.with_last_years_choices(slot, source, &Progress::default());
    match event {
        Event::Received(slot, source) => Event::Received(slot, carry(slot, source)),
        Event::Account(tables, notes) => {
            Event::Account(tables.into_iter().map(|(kind, source)| (kind, carry(kind.into(), source))).collect(), notes)
        }
        other => other,
    }
}

/// Makes of a file, or of pasted cells, what they were wanted for.
pub fn understand(purpose: &Purpose, source: Source, is_first_table: bool) -> Result<Event> {
    let progress = Progress::default();
    Ok(match purpose {
        Purpose::LastYear => Event::LastYear(Study::read(&source)?.into()),
        Purpose::Slip => Event::Slip(Slip::read(&String::from_utf8_lossy(&source.bytes))?),
        _ if is_study(&source) => Event::Opened(Box::new(Study::read(&source)?), source.path),
        // An empty Frontier page asks for lines, and is often given scenarios.
        Purpose::Table(TableSlot::Own(TableKind::Lines)) if guess_kind(&source, &progress) == TableKind::Scenarios => {
            Event::Received(TableKind::Scenarios.into(), source)
        }
        Purpose::Table(slot @ TableSlot::PastProfile(year)) => {
            Event::Received(*slot, profile_of_year(source, *year, &progress))
        }
        // A submission's other tables come with the first that is loaded.
        Purpose::Table(TableSlot::Own(kind)) if is_first_table && TableKind::ACCOUNT[..3].contains(kind) => {
            let found = tables_in(&source, &progress);
            let is_submission = found.tables.len() > 1 && found.tables.iter().any(|(found, _)| found == kind);
            if is_submission {
                Event::Account(found.tables, found.notes)
            } else {
                Event::Received((*kind).into(), source)
            }
        }
        Purpose::Table(slot) => Event::Received(*slot, source),
        Purpose::Market => Event::Received(TableSlot::Market(guess_kind(&source, &progress), TableSlot::NEW), source),
        Purpose::Tariff => {
            let roles = read(&source, TableKind::PolicyClaims, &progress)?;
            let are_claims = roles.loaded.is_ok_and(|claims| {
                claims.records.numbers(Role::Loss).filter(|loss| *loss > 0.0).count() * 2 > claims.records.len()
            });
            let kind = if are_claims && guess_kind(&source, &progress) != TableKind::Policies {
                TableKind::PolicyClaims
            } else {
                TableKind::Policies
            };
            Event::Received(kind.into(), source)
        }
        Purpose::Triangle(pattern) => {
            Event::Triangle(*pattern, Pattern::triangle_of(&read_matrix(&source, &progress)?)?)
        }
        Purpose::Open if !source.bytes.starts_with(b"{") => {
            let found = tables_in(&source, &progress);
            Event::Account(found.tables, found.notes)
        }
        _ => {
            let (saved, notes) = SavedCurve::read(&source, &progress)?;
            Event::Curve(saved, notes)
        }
    })
}
