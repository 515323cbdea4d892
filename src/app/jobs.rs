//! Runs the steps of an analysis apart from the UI thread. The latest request for a step wins.

use crate::error::{Error, Result, guarded, internal};
use crate::numerics::Xy;
use crate::progress::Progress;
use crate::study::{Answer, Immediate, Lane, Output, Runner, Step, Task};
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that ends sooner is not shown: it would only flicker.
pub(super) const ANNOUNCED_AFTER: Duration = Duration::from_millis(200);

struct Job {
    /// The latest request.
    task: Option<Arc<dyn Task>>,
    running: Option<(Progress, Instant)>,
    /// That of `task` once nothing is running, and until then an earlier one.
    result: Option<Result<Output>>,
}

type JobsByStep = HashMap<Step, Job>;

pub struct Jobs {
    jobs: Arc<Mutex<JobsByStep>>,
    quick: ThreadPool,
    long: ThreadPool,
    context: egui::Context,
    /// Whether this frame has asked for a result that was not ready.
    waited: Cell<bool>,
}

pub struct Running {
    pub label: &'static str,
    pub fraction: Option<f32>,
    pub since: Instant,
}

fn lock(jobs: &Mutex<JobsByStep>) -> MutexGuard<'_, JobsByStep> {
    jobs.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn pool(name: &'static str, threads: usize) -> Result<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(move |index| format!("{name}-{index}"))
        .build()
        .map_err(|error| internal!("Firstloss cannot start its threads: {error}."))
}

impl Job {
    fn stop(&mut self) -> bool {
        self.running.take().inspect(|(progress, _)| progress.cancel()).is_some()
    }
}

impl Jobs {
    pub fn new(context: &egui::Context) -> Result<Self> {
        Ok(Self {
            jobs: Arc::default(),
            quick: pool("quick", 0)?,
            long: pool("long", 0)?,
            context: context.clone(),
            waited: Cell::new(false),
        })
    }

    pub fn begin_frame(&self) {
        self.waited.set(false);
    }

    pub fn was_active(&self) -> bool {
        self.waited.get() || !self.running().is_empty()
    }

    /// The oldest first.
    pub fn running(&self) -> Vec<Running> {
        let describe = |(step, job): (&Step, &Job)| {
            job.running.as_ref().map(|(progress, since)| Running {
                label: step.label(),
                fraction: progress.fraction(),
                since: *since,
            })
        };
        let mut running: Vec<Running> = lock(&self.jobs).iter().filter_map(describe).collect();
        running.sort_by_key(|job| job.since);
        running
    }

    /// A runner for work apart from the window, which starts with the results that the window has.
    pub fn finished(&self) -> Immediate {
        let runner = Immediate::default();
        for (step, job) in lock(&self.jobs).iter().filter(|(_, job)| job.running.is_none()) {
            if let (Some(task), Some(Ok(output))) = (&job.task, &job.result) {
                runner.remember(*step, task.clone(), Ok(output.clone()));
            }
        }
        runner
    }

    /// Stops what is running. It stays stopped until its inputs change, or until [`Self::resume`].
    pub fn cancel(&self) {
        for job in lock(&self.jobs).values_mut() {
            if job.stop() {
                job.result = Some(Err(Error::Cancelled));
            }
        }
    }

    pub fn resume(&self) {
        lock(&self.jobs).retain(|_, job| !matches!(job.result, Some(Err(Error::Cancelled))));
    }

    /// Forgets every result, so that none of one study is shown in another.
    pub fn clear(&self) {
        lock(&self.jobs).drain().for_each(|(_, mut job)| {
            job.stop();
        });
    }

    fn start(&self, step: Step, lane: Lane, task: Arc<dyn Task>) -> Progress {
        let jobs = self.jobs.clone();
        let context = self.context.clone();
        let progress = Progress::default();
        let handle = progress.clone();
        if lane == Lane::Quick { &self.quick } else { &self.long }.spawn(move || {
            let result = progress.check().and_then(|()| guarded(step.label(), || task.run(&progress)));
            // A job is cancelled under the same lock whenever it is superseded, so its result cannot slip in
            // afterwards.
            let replaced = lock(&jobs).get_mut(&step).filter(|_| progress.check().is_ok()).map(|job| {
                job.running = None;
                job.result.replace(result)
            });
            if replaced.is_some() {
                context.request_repaint();
            }
        });
        handle
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Runner for Jobs {
    fn run(&self, step: Step, lane: Lane, task: Arc<dyn Task>, inputs_stale: bool) -> Answer {
        let mut jobs = lock(&self.jobs);
        let job = jobs.entry(step).or_insert(Job { task: None, running: None, result: None });
        if !job.task.as_ref().is_some_and(|known| known.same_as(&*task)) {
            job.stop();
            // Long work on inputs that are about to change would be thrown away.
            job.task = (lane == Lane::Quick || !inputs_stale).then_some(task);
            job.running = job.task.clone().map(|task| (self.start(step, lane, task), Instant::now()));
        }
        let stale = job.task.is_none() || job.running.is_some();
        self.waited.set(self.waited.get() || stale);
        Answer { result: job.result.clone(), stale }
    }

    fn sketch(&self, step: Step) -> Vec<Xy> {
        let running = lock(&self.jobs).get(&step).and_then(|job| job.running.clone());
        running
            .filter(|(_, since)| since.elapsed() > ANNOUNCED_AFTER)
            .map(|(progress, _)| progress.sketch())
            .unwrap_or_default()
    }

    fn remember(&self, step: Step, task: Arc<dyn Task>, result: Result<Output>) {
        if let Some(mut earlier) =
            lock(&self.jobs).insert(step, Job { task: Some(task), running: None, result: Some(result) })
        {
            earlier.stop();
        }
    }
}
