//! Who wins each account, and how much of a season's result is skill, the winner's curse and luck.
//!
//! With the quote P, the true cost T and the year's losses L of each account that was won:
//!
//! - skill = Σ max(P − T, 0), the margin on those that were won at a price above their cost;
//! - the winner's curse = Σ min(P − T, 0), the shortfall on those that were won because they were priced below it;
//! - luck = Σ (T − L).
//!
//! They add up to the result, Σ (P − L).

use super::submission::Submission;
use crate::choice::{Choice, choice};

choice! {
    pub enum Bidder {
        You = "you", "You";
        BurningCost = "burning-cost", "Rival by burning cost";
        Exposure = "exposure", "Rival by exposure";
        Both = "both", "Rival by both";
    }
}

/// The player's premium for each account so far. One that was declined has none.
pub type Quotes = Vec<Option<f64>>;

impl Bidder {
    /// `yours` is the player's quote on the account.
    pub fn quote(self, submission: &Submission, yours: Option<f64>) -> Option<f64> {
        let [burning_cost, exposure, both] = submission.rivals;
        match self {
            Self::You => yours,
            Self::BurningCost => Some(burning_cost),
            Self::Exposure => Some(exposure),
            Self::Both => Some(both),
        }
    }
}

/// The cheapest quote wins. A tie goes to the player.
pub fn winner(submission: &Submission, yours: Option<f64>) -> Bidder {
    let quote = |bidder: &Bidder| bidder.quote(submission, yours).unwrap_or(f64::INFINITY);
    Bidder::ALL.iter().copied().min_by(|one, other| quote(one).total_cmp(&quote(other))).unwrap_or_default()
}

/// One bidder's season.
#[derive(Debug, Clone, Copy, Default)]
pub struct Score {
    pub won: usize,
    /// These are of the accounts that were won.
    pub premium: f64,
    pub true_cost: f64,
    pub losses: f64,
    pub curse: f64,
}

impl Score {
    pub fn of(bidder: Bidder, submissions: &[Submission], quotes: &Quotes) -> Self {
        let mut score = Self::default();
        for (submission, yours) in submissions.iter().zip(quotes) {
            if let Some(quote) = bidder.quote(submission, *yours).filter(|_| winner(submission, *yours) == bidder) {
                score.won += 1;
                score.premium += quote;
                score.true_cost += submission.true_cost();
                score.losses += submission.losses;
                score.curse += (quote - submission.true_cost()).min(0.0);
            }
        }
        score
    }

    pub fn result(&self) -> f64 {
        self.premium - self.losses
    }

    /// The result without luck.
    pub fn expected_profit(&self) -> f64 {
        self.premium - self.true_cost
    }

    pub fn skill(&self) -> f64 {
        self.expected_profit() - self.curse
    }

    pub fn luck(&self) -> f64 {
        self.true_cost - self.losses
    }
}
