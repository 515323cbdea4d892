//! Frames keep coming while a job is held up, and a superseded result never appears.

use crate::support::{near, says};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use firstloss::error::{Error, Result};
use firstloss::import::Source;
use firstloss::pricing::PricedTower;
use firstloss::progress::Progress;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Jobs, Runner, Shared, Step, Study, Unavailable, steps};
use std::sync::{Arc, Barrier};

const QUICK: Step = Step::quick("Simulating");
const LONG: Step = Step::long("Simulating");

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

fn ask(jobs: &Jobs, step: Step, key: &(u32, Gate)) -> (Result<u32, Unavailable>, bool) {
    let study = Study::default();
    let analysis = Analysis::new(&study, jobs);
    (analysis.step(step, || Ok(key.clone()), doubled).map(|result| *result), analysis.is_stale())
}

fn settled(jobs: &Jobs, step: Step, key: &(u32, Gate)) -> Result<u32, Unavailable> {
    loop {
        match ask(jobs, step, key) {
            (result, false) => return result,
            _ => std::thread::yield_now(),
        }
    }
}

fn jobs() -> Jobs {
    Jobs::new(|| ()).unwrap()
}

#[test]
fn frames_keep_coming_and_a_superseded_result_never_appears() {
    let (jobs, (held, barrier)) = (jobs(), gate());
    assert_eq!(settled(&jobs, QUICK, &(1, None)), Ok(2));
    let mut window = Harness::new_ui_state(
        |ui, (key, shown): &mut ((u32, Gate), Vec<u32>)| {
            let (result, stale) = ask(&jobs, QUICK, key);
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
        assert!(Analysis::new(&study, &jobs).step(LONG.of(index), || Ok((1, Some(barrier.clone()))), doubled).is_err());
    }
    barrier.wait();
    assert_eq!(settled(&jobs, QUICK, &(4, None)), Ok(8));
    assert_eq!(jobs.running().len(), threads);
    barrier.wait();
}

#[test]
fn a_cancelled_job_stays_stopped_until_it_is_resumed() {
    let (jobs, (held, barrier)) = (jobs(), gate());
    let key = (5, held);
    assert_eq!(ask(&jobs, LONG, &key), (Err(Unavailable::Waiting), true));
    barrier.wait();
    jobs.cancel();
    barrier.wait();
    assert_eq!(settled(&jobs, LONG, &key), Err(Unavailable::Failed(Error::Cancelled)));
    jobs.resume();
    assert_eq!(ask(&jobs, LONG, &key), (Err(Unavailable::Waiting), true));
    barrier.wait();
    barrier.wait();
    assert_eq!(settled(&jobs, LONG, &key), Ok(10));
}

#[test]
fn a_panic_becomes_a_message() {
    says(Error::from(settled(&jobs(), QUICK, &(13, None)).unwrap_err()), &["Simulating failed", "unlucky"]);
}

#[test]
fn a_stored_result_of_the_wrong_type_is_an_internal_error() {
    let study = Study::default();
    // While its new job is held up, the step has only the number that its last one gave.
    let (jobs, (held, barrier)) = (jobs(), gate());
    assert_eq!(settled(&jobs, QUICK, &(1, None)), Ok(2));
    let in_words = |key: &(u32, Gate), progress: &Progress| doubled(key, progress).map(|number| number.to_string());
    let outcome = Analysis::new(&study, &jobs).step(QUICK, || Ok((1, held)), in_words);
    barrier.wait();
    barrier.wait();
    let Err(Unavailable::Failed(Error::Internal(cause))) = outcome else { panic!("{outcome:?}") };
    says(cause, &["Simulating failed"]);
}

/// Asks for several studies in every frame, as a page would, until none waits.
fn side_by_side(runner: &dyn Runner, studies: &[Study]) -> Vec<Shared<PricedTower>> {
    let first = Analysis::new(&studies[0], runner);
    loop {
        let all: Vec<Analysis> = studies.iter().enumerate().map(|(place, study)| first.beside(place, study)).collect();
        let towers: Vec<_> = all.iter().map(|analysis| steps::priced_tower(analysis)).collect();
        if all.iter().all(|analysis| !analysis.is_stale()) {
            return towers.into_iter().map(Result::unwrap).collect();
        }
        std::thread::yield_now();
    }
}

#[test]
fn several_studies_run_side_by_side_and_share_what_they_have_in_common() {
    let profile = Source::from_bytes("profile.csv", "premium,sum_insured\n1m,2m\n3m,12m\n");
    let at = |loss_ratio: f64| {
        let mut study = Study { sources: [(TableKind::Profile, profile.clone())].into(), ..Study::default() };
        study.pricing.portfolio.loss_ratio = Some(loss_ratio);
        study
    };
    for runner in [&jobs() as &dyn Runner, &Immediate::default()] {
        let towers = side_by_side(runner, &[at(0.4), at(0.8)]);
        let [low, high] = [0, 1].map(|place| towers[place].total(|price| price.expected_loss));
        near(high, 2.0 * low, 1e-12);
        // Neither has superseded the other, and a third with the inputs of the first has its price.
        let again = side_by_side(runner, &[at(0.4), at(0.8), at(0.4)]);
        assert!(again[..2] == towers[..]);
        near(again[2].total(|price| price.expected_loss), low, 0.0);
    }
    let runner = Immediate::default();
    let towers = side_by_side(&runner, &[at(0.4), at(0.8), at(0.4)]);
    assert!(towers[2] == towers[0], "they are one result");
}
