//! Tries every view and export on generated accounts that nobody picked.
//!
//! `cargo run --release --example sweep -- FIRST COUNT [MODE]` takes the accounts of so many seeds, prints each fault,
//! and saves a faulty study in `target/sweep/`.
//!
//! | mode | does |
//! |---|---|
//! | `refusals` | Also counts what Firstloss declined to show |
//! | `cancel` | Cancels each visit at a random moment, and prints how long its thread took to stop |
//! | `settings` | Puts values that are out of range into each setting in turn |

mod curves;
mod desk;
mod files;
mod particulars;
mod settings;
mod studies;
mod visit;

use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::ops::Range;
use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};
use visit::{Finding, faults, visit};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [first, count, mode @ ..] = &arguments[..] else {
        return Err("Give the first seed and the number of accounts.".into());
    };
    let first: u64 = first.parse()?;
    let seeds = first..first + count.parse::<u64>()?;
    let has_passed = match mode.first().map(String::as_str) {
        None => sweep(seeds, false)?,
        Some("refusals") => sweep(seeds, true)?,
        Some("cancel") => cancel(seeds),
        Some("settings") => stray_settings(seeds),
        Some(other) => return Err(format!("\"{other}\" is none of refusals, cancel and settings.").into()),
    };
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn sweep(seeds: Range<u64>, lists_refusals: bool) -> Result<bool, Box<dyn Error>> {
    let mut faulty = 0;
    let mut shown: BTreeMap<String, usize> = BTreeMap::new();
    let mut refusals: BTreeMap<String, BTreeSet<u64>> = BTreeMap::new();
    for seed in seeds.clone() {
        let study = studies::study(seed);
        let started = Instant::now();
        let findings = visit(study.clone(), &Progress::default());
        println!("{seed}: {:.1} s", started.elapsed().as_secs_f64());
        for finding in &findings {
            match finding {
                Finding::Fault(fault) => println!("{seed}: FAULT {fault}"),
                Finding::Refused(why) => drop(refusals.entry(without_numbers(why)).or_default().insert(seed)),
                Finding::Shown(view) => *shown.entry(format!("{view:?}")).or_default() += 1,
                Finding::Started(_) => {}
            }
        }
        if faults(&findings).next().is_some() {
            faulty += 1;
            std::fs::create_dir_all("target/sweep")?;
            study.save(Path::new(&format!("target/sweep/{seed}.firstloss")))?;
        }
    }
    for (why, seeds) in refusals.iter().filter(|_| lists_refusals) {
        println!("{} accounts, such as {:?}: {why}", seeds.len(), Vec::from_iter(seeds.iter().take(3)));
    }
    let exhibits: usize = shown.values().sum();
    println!(
        "{faulty} of {} accounts have a fault. {exhibits} exhibits of {} views were shown.",
        seeds.count(),
        shown.len()
    );
    Ok(faulty == 0)
}

fn without_numbers(text: &str) -> String {
    let words =
        text.split(' ').map(|word| if word.contains(|letter: char| letter.is_ascii_digit()) { "#" } else { word });
    words.collect::<Vec<_>>().join(" ")
}

fn cancel(seeds: Range<u64>) -> bool {
    let mut longest = Duration::ZERO;
    let mut is_sound = true;
    for seed in seeds {
        let progress = Progress::default();
        let handle = progress.clone();
        let study = studies::study(seed);
        let delay = Duration::from_secs_f64(files::any_size(&mut stream(seed, 1), 0.01, 3.0));
        let canceller = std::thread::spawn(move || {
            std::thread::sleep(delay);
            handle.cancel();
            Instant::now()
        });
        let findings = visit(study, &progress);
        let ended = Instant::now();
        faults(&findings).for_each(|fault| println!("{seed}: FAULT {fault}"));
        is_sound &= faults(&findings).next().is_none();
        let wait = canceller.join().map_or(Duration::ZERO, |cancelled| ended.saturating_duration_since(cancelled));
        println!("{seed}: stopped {:.3} s after Cancel", wait.as_secs_f64());
        longest = longest.max(wait);
    }
    println!("The longest wait was {:.3} s.", longest.as_secs_f64());
    is_sound && longest < Duration::from_secs(1)
}

fn stray_settings(seeds: Range<u64>) -> bool {
    let mut faulty = 0;
    let mut tried = 0;
    for seed in seeds {
        let study = studies::study_of_every_page(seed);
        for place in settings::places(&study) {
            let started = Instant::now();
            let findings = settings::try_place(&study, &place);
            println!("{seed}: {place}: {:.1} s", started.elapsed().as_secs_f64());
            faults(&findings).for_each(|fault| println!("{seed}: FAULT {fault}"));
            faulty += usize::from(faults(&findings).next().is_some());
            tried += 1;
        }
    }
    println!("{faulty} of {tried} settings have a fault.");
    faulty == 0
}
