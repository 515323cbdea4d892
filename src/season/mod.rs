//! A renewal season to play: ten generated accounts of known cost, and three rivals who quote on them too.
//!
//! The same number always gives the same season, so a class can play one together.

mod prices;
mod score;
mod submission;
mod trap;
mod truth;

pub use score::{Bidder, Quotes, Score, winner};
pub use submission::Submission;
pub use trap::Trap;
pub use truth::Truth;

use crate::choice::Choice;
use crate::error::Result;
use crate::generated::TOWER;
use crate::numerics::random::stream;
use crate::pricing::Layer;
use crate::progress::Progress;
use rand::RngExt;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use submission::Plan;

pub const ACCOUNTS: usize = 10;

/// Each season has these layers of the usual tower, by their height, in an order of its own.
const HEIGHTS: [usize; ACCOUNTS] = [0, 0, 0, 0, 0, 1, 1, 1, 1, 2];
const TREES: [&str; ACCOUNTS] = ["Alder", "Birch", "Cedar", "Elm", "Hazel", "Larch", "Maple", "Oak", "Rowan", "Yew"];

pub struct Season {
    pub number: u64,
    pub submissions: Vec<Submission>,
}

impl Season {
    pub fn of(number: u64, progress: &Progress) -> Result<Self> {
        let prepared = |plan: &Plan| progress.check().and_then(|()| plan.submission(progress));
        Ok(Self { number, submissions: plans(number).par_iter().map(prepared).collect::<Result<_>>()? })
    }
}

/// Each trap comes once, on a working or a middle layer. The first account has none, and a working layer.
fn plans(number: u64) -> Vec<Plan> {
    let mut random = stream(number, 11);
    let mut heights = HEIGHTS;
    heights[1..].shuffle(&mut random);
    let mut trapped: Vec<usize> = (1..ACCOUNTS).filter(|position| heights[*position] < 2).collect();
    trapped.shuffle(&mut random);
    let plan = |position: usize| Plan {
        seed: random.random::<u32>().into(),
        cedant: format!("{} Mutual", TREES[position]),
        layer: Layer::between(TOWER[heights[position]], TOWER[heights[position] + 1]),
        trap: trapped.iter().zip(Trap::ALL).find(|(at, _)| **at == position).map(|(_, trap)| *trap),
    };
    (0..ACCOUNTS).map(plan).collect()
}
