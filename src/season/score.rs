//! Who wins each account, and how much of a season's result is skill, the winner's curse and luck.
//!
//! With the quotes P, the true costs T and the year's losses L, and sums over the accounts that were won:
//!
//! - skill = m·ΣT, where 1 + m is the geometric mean of P / T over every account that was quoted, won or not;
//! - the winner's curse = Σ(P − T) − skill, which is what the winning of just these accounts did to that margin;
//! - luck = Σ(T − L).
//!
//! They add up to the result, Σ(P − L). The curse is that of Capen, Clapp and Campbell, "Competitive bidding in high-risk
//! situations", Journal of Petroleum Technology 23, 1971.

use super::submission::Submission;
use crate::choice::{Choice, choice};
use crate::numerics::statistics::mean;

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
    /// These three are of the accounts that were won.
    pub premium: f64,
    pub true_cost: f64,
    pub losses: f64,
    /// The typical quote over the true cost, less 1, on every account that was quoted and that has a cost.
    pub margin: Option<f64>,
}

impl Score {
    pub fn of(bidder: Bidder, submissions: &[Submission], quotes: &Quotes) -> Self {
        let mut score = Self::default();
        let mut ln_ratios = Vec::new();
        for (submission, yours) in submissions.iter().zip(quotes) {
            let (Some(quote), cost) = (bidder.quote(submission, *yours), submission.true_cost()) else { continue };
            ln_ratios.extend((cost > 0.0).then(|| (quote / cost).ln()));
            if winner(submission, *yours) == bidder {
                score.won += 1;
                score.premium += quote;
                score.true_cost += cost;
                score.losses += submission.losses;
            }
        }
        Self { margin: (!ln_ratios.is_empty()).then(|| mean(&ln_ratios).exp_m1()), ..score }
    }

    pub fn result(&self) -> f64 {
        self.premium - self.losses
    }

    /// The result without luck.
    pub fn expected_profit(&self) -> f64 {
        self.premium - self.true_cost
    }

    pub fn skill(&self) -> f64 {
        self.margin.unwrap_or(0.0) * self.true_cost
    }

    pub fn curse(&self) -> f64 {
        self.expected_profit() - self.skill()
    }

    pub fn luck(&self) -> f64 {
        self.true_cost - self.losses
    }
}
