//! Runs steps on pools of threads, for a caller that must not wait. The latest request for a step wins.

use super::step::StepId;
use super::{Answer, Immediate, Lane, Output, Runner, Scope, Step, Task};
use crate::error::{Error, Result, guarded, internal};
use crate::numerics::Xy;
use crate::progress::Progress;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// Work that ends sooner is not shown, as it would only flicker.
const ANNOUNCED_AFTER: Duration = Duration::from_millis(200);

struct Job {
    step: Step,
    /// The task that was asked for last.
    task: Option<Arc<dyn Task>>,
    run: Option<Run>,
    /// This is the result of `task` once nothing is running, and until then an earlier one.
    result: Option<Result<Output>>,
}

struct Run {
    progress: Progress,
    since: Instant,
}

type JobsByStep = HashMap<StepId, HashMap<Scope, Job>>;

pub struct Jobs {
    jobs: Arc<Mutex<JobsByStep>>,
    quick: ThreadPool,
    long: ThreadPool,
    /// A job's thread calls this when its result is in.
    wake: Arc<dyn Fn() + Send + Sync>,
    /// Whether this frame has asked for a result that was not ready.
    waited: Cell<bool>,
}

/// A job that is under way, as the status bar tells of it.
pub struct Running {
    pub label: &'static str,
    pub fraction: Option<f32>,
    since: Instant,
}

impl Running {
    /// Whether it has run for long enough to be shown.
    pub fn is_announced(&self) -> bool {
        self.since.elapsed() > ANNOUNCED_AFTER
    }
}

fn lock(jobs: &Mutex<JobsByStep>) -> MutexGuard<'_, JobsByStep> {
    jobs.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts threads that are named after their work. With 0 threads, it has one for each core.
pub fn pool(name: &'static str, threads: usize) -> Result<ThreadPool> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(move |index| format!("{name}-{index}"))
        .build()
        .map_err(|error| internal!("Firstloss cannot start its threads: {error}."))
}

impl Job {
    fn done(step: Step, task: Arc<dyn Task>, output: Output) -> Self {
        Self { step, task: Some(task), run: None, result: Some(Ok(output)) }
    }

    fn has_task(&self, task: &dyn Task) -> bool {
        self.task.as_ref().is_some_and(|own| own.same_as(task))
    }

    /// The output of its latest task, if that has ended well.
    fn output(&self) -> Option<&Output> {
        self.result.as_ref()?.as_ref().ok().filter(|_| self.run.is_none())
    }

    /// Cancels its run, and gives whether it had one.
    fn stop(&mut self) -> bool {
        self.run.take().inspect(|run| run.progress.cancel()).is_some()
    }
}

impl Jobs {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Result<Self> {
        Ok(Self {
            jobs: Arc::default(),
            quick: pool("quick", 0)?,
            long: pool("long", 0)?,
            wake: Arc::new(wake),
            waited: Cell::new(false),
        })
    }

    pub fn begin_frame(&self) {
        self.waited.set(false);
    }

    pub fn was_active(&self) -> bool {
        self.waited.get() || !self.running().is_empty()
    }

    /// The jobs that are under way, the oldest first.
    pub fn running(&self) -> Vec<Running> {
        let describe = |job: &Job| {
            let run = job.run.as_ref()?;
            Some(Running { label: job.step.label, fraction: run.progress.fraction(), since: run.since })
        };
        let mut running: Vec<Running> =
            lock(&self.jobs).values().flat_map(HashMap::values).filter_map(describe).collect();
        running.sort_by_key(|job| job.since);
        running
    }

    /// A runner for work apart from these jobs, which starts with their results.
    pub fn finished(&self) -> Immediate {
        let runner = Immediate::default();
        for (scope, job) in lock(&self.jobs).values().flatten() {
            if let (Some(task), Some(output)) = (&job.task, job.output()) {
                runner.remember(*scope, job.step, task.clone(), output.clone());
            }
        }
        runner
    }

    /// Stops what is running. It stays stopped until its inputs change, or until [`Self::resume`].
    pub fn cancel(&self) {
        for job in lock(&self.jobs).values_mut().flat_map(HashMap::values_mut) {
            if job.stop() {
                job.result = Some(Err(Error::Cancelled));
            }
        }
    }

    pub fn resume(&self) {
        for by_study in lock(&self.jobs).values_mut() {
            by_study.retain(|_, job| !matches!(job.result, Some(Err(Error::Cancelled))));
        }
    }

    /// Forgets every result, so that none of one study is shown in the next.
    pub fn clear(&self) {
        for mut job in lock(&self.jobs).drain().flat_map(|(_, by_study)| by_study.into_values()) {
            job.stop();
        }
    }

    fn start(&self, scope: Scope, step: Step, task: Arc<dyn Task>) -> Run {
        let jobs = self.jobs.clone();
        let wake = self.wake.clone();
        let progress = Progress::default();
        let run = Run { progress: progress.clone(), since: Instant::now() };
        if step.lane == Lane::Quick { &self.quick } else { &self.long }.spawn(move || {
            let result = progress.check().and_then(|()| guarded(step.label, || task.run(&progress)));
            // A job is cancelled under the same lock whenever it is superseded, so its result cannot slip in
            // afterwards.
            let mut jobs = lock(&jobs);
            let job = jobs.get_mut(&step.id).and_then(|by_study| by_study.get_mut(&scope));
            let Some(job) = job.filter(|_| progress.check().is_ok()) else { return };
            job.run = None;
            // The earlier result may be large, so it is freed once the lock is given back.
            let _earlier = job.result.replace(result);
            drop(jobs);
            wake();
        });
        run
    }

    /// Gives a study's step a new task. It is run unless another study has its result.
    fn assign(&self, by_study: &mut HashMap<Scope, Job>, scope: Scope, step: Step, task: Option<Arc<dyn Task>>) {
        let same = |task: &Arc<dyn Task>| by_study.values().filter(|job| job.has_task(&**task)).find_map(Job::output);
        let known = task.as_ref().and_then(same).cloned();
        let job = by_study.entry(scope).or_insert(Job { step, task: None, run: None, result: None });
        job.stop();
        match known {
            Some(output) => job.result = Some(Ok(output)),
            None => job.run = task.clone().map(|task| self.start(scope, step, task)),
        }
        job.task = task;
    }
}

impl Drop for Jobs {
    fn drop(&mut self) {
        self.clear();
    }
}

impl Runner for Jobs {
    fn run(&self, scope: Scope, step: Step, task: Arc<dyn Task>, inputs_stale: bool) -> Answer {
        let mut jobs = lock(&self.jobs);
        let by_study = jobs.entry(step.id).or_default();
        if !by_study.get(&scope).is_some_and(|job| job.has_task(&*task)) {
            // Long work on inputs that are about to change would be thrown away.
            let is_worth_starting = step.lane == Lane::Quick || !inputs_stale;
            self.assign(by_study, scope, step, is_worth_starting.then_some(task));
        }
        let job = &by_study[&scope];
        let stale = job.task.is_none() || job.run.is_some();
        self.waited.set(self.waited.get() || stale);
        Answer { result: job.result.clone(), stale }
    }

    fn remember(&self, scope: Scope, step: Step, task: Arc<dyn Task>, output: Output) {
        let mut jobs = lock(&self.jobs);
        if let Some(mut earlier) = jobs.entry(step.id).or_default().insert(scope, Job::done(step, task, output)) {
            earlier.stop();
        }
    }

    fn sketch(&self, scope: Scope, step: Step) -> Vec<Xy> {
        let jobs = lock(&self.jobs);
        let run = jobs.get(&step.id).and_then(|by_study| by_study.get(&scope)?.run.as_ref());
        run.filter(|run| run.since.elapsed() > ANNOUNCED_AFTER).map(|run| run.progress.sketch()).unwrap_or_default()
    }
}
