//! The accuracy of each pricing method on renewals of known cost.

use crate::Outcome;
use crate::trial::{Score, Trial};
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
