//! The accuracy of each pricing method on renewals of known cost.

use crate::Outcome;
use crate::trial::{Difficulty, Population, Score, Trial};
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
