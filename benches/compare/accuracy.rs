//! The accuracy of each pricing method on renewals of known cost.

use crate::Outcome;
use crate::trial::{Market, Population, Score, Trial};
use firstloss::generated::Difficulty;
use firstloss::pricing::Approach;
use std::path::Path;

const METHODS: [Approach; 5] =
    [Approach::Updated, Approach::Blend, Approach::Exposure, Approach::BurningCost, Approach::FrequencySeverity];

pub fn run(_: &Path) -> Outcome {
    println!("  600 renewals with 15 to 80 large losses; the working, middle and top layer");
    let trial = Trial::run(600, 15.0..=80.0)?;
    for approach in METHODS {
        report(approach, &trial.scores(approach));
    }
    println!("  600 liability accounts with 15 to 80 large losses");
    let trial = Trial::liability(600, 15.0..=80.0)?;
    for approach in METHODS {
        report(approach, &trial.scores(approach));
    }
    println!("  600 renewals with 1,000 large losses");
    report(Approach::Updated, &Trial::run(600, 1000.0..=1000.0)?.scores(Approach::Updated));
    for difficulty in Difficulty::ALL {
        println!("  300 renewals of the kind {difficulty:?}");
        report(Approach::Updated, &Trial::hard(difficulty, 300)?.scores(Approach::Updated));
    }
    let Some(folder) = std::env::var_os("FIRSTLOSS_DATA") else {
        println!("  FIRSTLOSS_DATA names no folder, so the real losses are left out");
        return Ok(());
    };
    for population in Population::all(&Path::new(&folder).join("data"))? {
        println!("  300 renewals drawn from real losses: {}", population.name);
        report(Approach::Updated, &Trial::real(&population, 300)?.scores(Approach::Updated));
    }
    Ok(())
}

/// Four markets together, with books of each size, and then each on the book of the next but one.
pub fn with_a_house(_: &Path) -> Outcome {
    let data = std::env::var_os("FIRSTLOSS_DATA").map(|folder| Path::new(&folder).join("data"));
    let populations = data.as_deref().map(Population::all).transpose()?;
    let generated = ("generated", [0, 1, 2, 3].map(Market::Generated));
    let real = populations.as_ref().map(|all| ("real", all.each_ref().map(Market::Real)));
    for (name, markets) in [generated].into_iter().chain(real) {
        for (book, shift) in [(0, 0), (3, 0), (10, 0), (30, 0), (30, 2)] {
            let taught = |position: usize| Ok((markets[position], markets[(position + shift) % 4].house(book)?));
            let trial = Trial::taught(&(0..4).map(taught).collect::<Outcome<Vec<_>>>()?, 100)?;
            let whose = if shift == 0 { "their own" } else { "another" };
            println!("  400 {name} renewals, on {book} of {whose} market; {:.0}% are noticed", 100.0 * trial.noticed());
            report(Approach::Updated, &trial.scores(Approach::Updated));
        }
    }
    Ok(())
}

fn report(approach: Approach, scores: &[Score]) {
    let list = |figure: fn(&Score) -> String| scores.iter().map(figure).collect::<Vec<_>>().join(", ");
    println!(
        "    {approach}: log error {}; median over truth {}; coverage {}; upper over lower {}",
        list(|score| format!("{:.2}", score.log_error)),
        list(|score| format!("{:.2}", score.bias)),
        list(|score| format!("{:.0}%", 100.0 * score.coverage)),
        list(|score| format!("{:.1}", score.width)),
    );
}
