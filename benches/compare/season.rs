//! Whether a season rewards what it is meant to teach.

use crate::Outcome;
use firstloss::choice::Choice;
use firstloss::error::Error;
use firstloss::progress::Progress;
use firstloss::season::{Bidder, Quotes, Score, Season, Submission};
use firstloss::study::{Analysis, Immediate, steps};
use std::path::Path;
use std::time::Instant;

const NUMBERS: std::ops::Range<u64> = 1000..1200;

type Player = fn(&Submission) -> Outcome<f64>;

fn as_the_page_opens(submission: &Submission) -> Outcome<f64> {
    let tower = steps::priced_tower(&Analysis::new(&submission.study, &Immediate::default())).map_err(Error::from)?;
    Ok(tower.total(|price| price.premium.technical))
}

pub fn run(_: &Path) -> Outcome {
    let start = Instant::now();
    let seasons = NUMBERS.map(|number| Season::of(number, &Progress::default())).collect::<Result<Vec<_>, _>>()?;
    println!("  A season is prepared in {:.2} s.", start.elapsed().as_secs_f64() / seasons.len() as f64);
    let players: [(&str, Player); 3] = [
        ("Reads the cover notes", |submission| Ok(submission.careful_price)),
        ("Does not read them", as_the_page_opens),
        ("Reads them, and cuts 25% off", |submission| Ok(0.75 * submission.careful_price)),
    ];
    for (name, player) in players {
        println!("  {name}");
        let quoted = |season: &Season| season.submissions.iter().map(|own| player(own).map(Some)).collect();
        let quotes: Vec<Quotes> = seasons.iter().map(quoted).collect::<Outcome<_>>()?;
        for bidder in Bidder::ALL {
            let scores = seasons.iter().zip(&quotes).map(|(season, own)| Score::of(*bidder, &season.submissions, own));
            report(*bidder, &scores.collect::<Vec<_>>());
        }
    }
    Ok(())
}

fn report(bidder: Bidder, scores: &[Score]) {
    let mean = |figure: fn(&Score) -> f64| scores.iter().map(figure).sum::<f64>() / scores.len() as f64;
    println!(
        "    {bidder}: wins {:.1}; in millions, skill {:.2}, curse {:.2}, both {:.2}, mean size of luck {:.2}",
        mean(|score| score.won as f64),
        mean(Score::skill) / 1e6,
        mean(|score| score.curse) / 1e6,
        mean(Score::expected_profit) / 1e6,
        mean(|score| score.luck().abs()) / 1e6
    );
}
