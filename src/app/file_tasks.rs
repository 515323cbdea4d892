//! Work on files, apart from the UI thread. Each queue keeps its order, and none waits for another: so a network drive
//! that does not answer cannot hold up a save.

use super::commands::PatternUse;
use super::study_file::FileVersion;
use crate::book::{Book, Learnt, Lines, MarketFiles};
use crate::curves::CurveSet;
use crate::error::{Error, Result, guarded};
use crate::import::{Answers, Bytes, Slip, Source, Tables};
use crate::note::Notes;
use crate::progress::Progress;
use crate::study::{House, SavedCurve, Study, TableSlot, pool};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

/// What came of a task.
pub enum Event {
    Opened(Box<Study>, FileVersion),
    /// The open study's file was read again, to take in what someone else saved.
    Reloaded(Box<Study>, FileVersion),
    /// A study that is in no file as it is: a recovered one, or one whose path cannot be stored.
    Recovered(Box<Study>, Option<FileVersion>),
    Received(TableSlot, Source),
    /// The tables of a file, with a note on what was passed over.
    Account(Tables),
    /// The answers that the user has now given for a layout, in all.
    Answered(String, Answers),
    /// The files that differ from their originals.
    ChangedOnDisk(Vec<Edition>),
    Curve(SavedCurve, Notes),
    Set(Arc<CurveSet>, Notes),
    Triangle(PatternUse, Vec<Vec<f64>>),
    Saved(Box<Study>, PathBuf),
    /// A study was not saved, as its file has become this version.
    Overtaken(FileVersion),
    Slip(Slip),
    LastYear(Box<Study>),
    Renewed(Box<Study>),
    Copied(String),
    CopiedPicture(egui::ColorImage),
    Desk(DeskEvent),
    Said(String),
    Failed(Error),
    Nothing,
}

/// What came of a task on a book or a house. Each house comes with its file.
pub enum DeskEvent {
    Book(Book),
    /// The book under this house.
    Repriced(Book, Box<House>),
    /// What this folder has taught.
    Learnt(Learnt, PathBuf),
    SampleWritten(PathBuf),
    HouseRead(PathBuf, Box<House>),
    /// The user goes by this file from now on.
    HouseChosen(PathBuf, Box<House>),
    HouseSaved(PathBuf, Box<House>),
    /// Nothing was saved, as someone else has changed these parts too.
    HouseOvertaken(PathBuf, Box<House>, Vec<&'static str>),
    Market(MarketFiles),
    Lines(Lines),
}

pub struct Edition {
    pub slot: TableSlot,
    /// What the study held when it was compared.
    pub held: Bytes,
    pub on_disk: Source,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Queue {
    Reading,
    Saving,
    Exporting,
    /// Preferences and recovery copies.
    Home,
    /// Comparing sources with their originals.
    Watching,
    /// Work on the whole book.
    Book,
    /// Reading the house, which may lie on a drive that does not answer.
    House,
}

impl Queue {
    const ALL: [Self; 7] =
        [Self::Reading, Self::Saving, Self::Exporting, Self::Home, Self::Watching, Self::Book, Self::House];

    fn writes(self) -> bool {
        match self {
            Self::Saving | Self::Exporting | Self::Home => true,
            Self::Reading | Self::Watching | Self::Book | Self::House => false,
        }
    }
}

pub struct Pending {
    pub queue: Queue,
    pub label: &'static str,
    /// The handle by which the task can be cancelled, if it can.
    pub progress: Option<Progress>,
}

pub struct FileTasks {
    threads: BTreeMap<Queue, rayon::ThreadPool>,
    sender: Sender<(Queue, Event)>,
    receiver: Receiver<(Queue, Event)>,
    context: egui::Context,
    /// The tasks that are under way, the oldest first.
    pending: Vec<Pending>,
}

impl FileTasks {
    pub fn new(context: &egui::Context) -> Result<Self> {
        let (sender, receiver) = channel();
        let threads = Queue::ALL.into_iter().map(|queue| Ok((queue, pool("files", 1)?))).collect::<Result<_>>()?;
        Ok(Self { threads, sender, receiver, context: context.clone(), pending: Vec::new() })
    }

    pub fn run(&mut self, queue: Queue, label: &'static str, work: impl FnOnce() -> Result<Event> + Send + 'static) {
        self.start(Pending { queue, label, progress: None }, work);
    }

    pub fn start(&mut self, task: Pending, work: impl FnOnce() -> Result<Event> + Send + 'static) {
        let Pending { queue, label, .. } = task;
        let sender = self.sender.clone();
        let context = self.context.clone();
        self.pending.push(task);
        self.threads[&queue].spawn_fifo(move || {
            if sender.send((queue, guarded(label, work).unwrap_or_else(Event::Failed))).is_ok() {
                context.request_repaint();
            }
        });
    }

    pub fn pending(&self) -> &[Pending] {
        &self.pending
    }

    pub fn is_busy(&self, queue: Queue) -> bool {
        self.pending.iter().any(|task| task.queue == queue)
    }

    pub fn cancel(&self, queue: Queue) {
        self.pending
            .iter()
            .filter(|task| task.queue == queue)
            .flat_map(|task| &task.progress)
            .for_each(Progress::cancel);
    }

    /// Waits until all that was to be written is.
    pub fn finish_writing(&mut self) {
        while self.pending.iter().any(|task| task.queue.writes())
            && let Ok((queue, _)) = self.receiver.recv()
        {
            self.tick_off(queue);
        }
    }

    pub fn next_event(&mut self) -> Option<Event> {
        let (queue, event) = self.receiver.try_recv().ok()?;
        self.tick_off(queue);
        Some(event)
    }

    fn tick_off(&mut self, queue: Queue) {
        if let Some(oldest) = self.pending.iter().position(|task| task.queue == queue) {
            self.pending.remove(oldest);
        }
    }
}
