//! Frames keep coming while a job is held up, and a superseded result never appears.

use crate::support::says;
use egui_kittest::{Harness, kittest::Queryable};
use firstloss::app::Jobs;
use firstloss::error::{Error, Result};
use firstloss::progress::Progress;
use firstloss::study::{Analysis, Lane, Shared, Step, Study, Unavailable};
use std::sync::{Arc, Barrier};

/// A job meets the test here when it starts, and again before it ends.
type Gate = Option<Shared<Barrier>>;

fn gate() -> (Gate, Arc<Barrier>) {
    let barrier = Arc::new(Barrier::new(2));
    (Some(Shared(barrier.clone())), barrier)
}

/// It does not look whether it has been cancelled.
fn doubled((input, gate): &(u32, Gate), _: &Progress) -> Result<u32> {
    assert!(*input != 13, "unlucky");
    if let Some(gate) = gate {
        gate.wait();
        gate.wait();
    }
    Ok(2 * input)
}

fn ask(jobs: &Jobs, step: Step, lane: Lane, key: &(u32, Gate)) -> (Result<u32, Unavailable>, bool) {
    let study = Study::default();
    let analysis = Analysis::new(&study, jobs);
    (analysis.step_in(lane, step, || Ok(key.clone()), doubled).map(|result| *result), analysis.is_stale())
}

fn settled(jobs: &Jobs, step: Step, lane: Lane, key: &(u32, Gate)) -> Result<u32, Unavailable> {
    loop {
        match ask(jobs, step, lane, key) {
            (result, false) => return result,
            _ => std::thread::yield_now(),
        }
    }
}

fn jobs() -> Jobs {
    Jobs::new(&egui::Context::default()).unwrap()
}

#[test]
fn frames_keep_coming_and_a_superseded_result_never_appears() {
    let (jobs, (held, barrier)) = (jobs(), gate());
    assert_eq!(settled(&jobs, Step::Simulate, Lane::Quick, &(1, None)), Ok(2));
    let mut window = Harness::new_ui_state(
        |ui, (key, shown): &mut ((u32, Gate), Vec<u32>)| {
            let (result, stale) = ask(&jobs, Step::Simulate, Lane::Quick, key);
            shown.extend(result.clone());
            ui.label(format!("{result:?}{}", if stale { ", stale" } else { "" }));
        },
        ((2, held), Vec::new()),
    );
    barrier.wait();
    window.run_steps(20);
    window.get_by_label("Ok(2), stale");
    assert!(window.state().1.len() >= 20);
    window.state_mut().0 = (3, None);
    window.step();
    barrier.wait();
    // The superseded job is over once it has let go of its gate.
    while Arc::strong_count(&barrier) > 1 || window.query_by_label("Ok(6)").is_none() {
        window.step();
    }
    window.run_steps(3);
    window.get_by_label("Ok(6)");
    assert!(!window.state().1.contains(&4));
}

#[test]
fn long_jobs_on_every_thread_do_not_hold_up_a_quick_one() {
    let (jobs, threads, study) = (jobs(), rayon::current_num_threads(), Study::default());
    let barrier = Shared(Arc::new(Barrier::new(threads + 1)));
    for index in 0..threads {
        assert!(
            Analysis::new(&study, &jobs)
                .step_in(Lane::Long, Step::ShowLesson { lesson: index }, || Ok((1, Some(barrier.clone()))), doubled)
                .is_err()
        );
    }
    barrier.wait();
    assert_eq!(settled(&jobs, Step::Simulate, Lane::Quick, &(4, None)), Ok(8));
    assert_eq!(jobs.running().len(), threads);
    barrier.wait();
}

#[test]
fn a_cancelled_job_stays_stopped_until_it_is_resumed() {
    let (jobs, (held, barrier)) = (jobs(), gate());
    let key = (5, held);
    assert_eq!(ask(&jobs, Step::Simulate, Lane::Long, &key), (Err(Unavailable::Waiting), true));
    barrier.wait();
    jobs.cancel();
    barrier.wait();
    assert_eq!(settled(&jobs, Step::Simulate, Lane::Long, &key), Err(Unavailable::Failed(Error::Cancelled)));
    jobs.resume();
    assert_eq!(ask(&jobs, Step::Simulate, Lane::Long, &key), (Err(Unavailable::Waiting), true));
    barrier.wait();
    barrier.wait();
    assert_eq!(settled(&jobs, Step::Simulate, Lane::Long, &key), Ok(10));
}

#[test]
fn a_panic_becomes_a_message() {
    says(
        Error::from(settled(&jobs(), Step::Simulate, Lane::Quick, &(13, None)).unwrap_err()),
        &["Simulating failed", "unlucky"],
    );
}
