//! A book of 200 generated studies: listing it, repricing it, and learning from it.

use crate::{Outcome, timed};
use firstloss::book::{Book, Memory, learn, sample_study};
use firstloss::progress::Progress;
use firstloss::study::House;
use std::path::Path;
use std::time::Instant;

const STUDIES: u64 = 200;

pub fn run(scratch: &Path) -> Outcome {
    let (folder, memories) = (scratch.join("book"), scratch.join("memories"));
    std::fs::create_dir(&folder)?;
    for number in 0..STUDIES {
        sample_study(number, format!("Cedant {number}"))?.save(&folder.join(format!("{number}.firstloss")))?;
    }
    let progress = Progress::default();
    let list = || Book::read(&folder, &mut Memory::of(&folder, &memories), &progress);
    let start = Instant::now();
    let count = list()?.entries.len();
    println!("  listing {count} studies for the first time: {:.2} s", start.elapsed().as_secs_f64());
    report("listing them once seen", timed(5, |_| list())?.0, 1.0);

    let start = Instant::now();
    let house = House { segments: learn(&folder, &House::default(), &progress)?.segments, ..House::default() };
    println!("  learning and scoring the curves of their two segments: {:.2} s", start.elapsed().as_secs_f64());
    report("repricing them on those curves", timed(1, |_| Book::repriced(&folder, &house, &progress))?.0, 10.0);
    Ok(())
}

fn report(what: &str, seconds: f64, allowed: f64) {
    println!("  {what}: {seconds:.3} s, {:.2} of the {allowed} s allowed", seconds / allowed);
}
