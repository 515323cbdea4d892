//! The accuracy trial: prices generated renewals as a new study does, and scores the prices against their true cost.

#[path = "../../examples/sample_data/liability.rs"]
mod liability;
#[path = "real_kinds.rs"]
mod real_kinds;
#[path = "taught.rs"]
mod taught;

pub use real_kinds::Population;
pub use taught::Market;

use firstloss::generated::{Account, Difficulty, Plain, TOWER};
use firstloss::import::Source;
use firstloss::numerics::random::stream;
use firstloss::pricing::{Approach, Layer, Pattern, PricedTower, Range};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, Study, steps};
use rand::RngExt;
use rand_distr::StandardNormal;
use statrs::function::erf::erfc;
use std::error::Error;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// What the user types, whatever the truth.
const LOSS_RATIO: f64 = 0.65;
/// A price of nothing counts as this many times too low, so that errors stay finite.
const WORST_MISS: f64 = 100.0;

fn account(seed: u64, claims: &RangeInclusive<f64>) -> Result<Account, Box<dyn Error>> {
    Plain { claims: claims.clone(), edges: &TOWER, premiums: Default::default() }.account(seed)
}

/// Lognormal, Lomax or mixed exponential claims in turn. The user types Riebesell's 20% for all of them.
fn liability_account(seed: u64, claims: &RangeInclusive<f64>) -> Result<Account, Box<dyn Error>> {
    let mut random = stream(seed, 1);
    let heaviness: f64 = random.random();
    let size: f64 = random.random_range(0.5..2.0);
    let survival = |amount: f64| match seed % 3 {
        0 => 0.5 * erfc((amount / (6e3 * size)).ln() / (std::f64::consts::SQRT_2 * (1.9 + 0.8 * heaviness))),
        1 => (1.0 + amount / (40e3 * size)).powf(heaviness - 1.8),
        _ => [(5e3, 0.8), (50e3, 0.17), (400e3, 0.027), (1.5e6 + 4e6 * heaviness, 0.003)]
            .iter()
            .map(|(mean, weight)| weight * (-amount / (size * mean)).exp())
            .sum(),
    };
    liability::generate(&liability::Design {
        seed,
        survival: &survival,
        loss_ratio: 0.6 * (0.2 * random.sample::<f64, _>(StandardNormal)).exp(),
        listed_claims: random.random_range(claims.start().ln()..=claims.end().ln()).exp(),
    })
}

fn study_of(mut study: Study, account: &Account, tower: [f64; 4]) -> Study {
    let kinds = [TableKind::Claims, TableKind::Profile, TableKind::Premiums, TableKind::Index];
    for (kind, (name, text)) in kinds.into_iter().zip(&account.files) {
        study.sources.insert(kind, Source::from_bytes(name, text.as_str()));
    }
    study.pricing.portfolio.set_loss_ratio(LOSS_RATIO);
    study.pricing.tower_mut().covers =
        tower.windows(2).map(|edges| Layer::between(edges[0], edges[1]).into()).collect();
    study
}

fn price(study: Study, account: Account, tower: [f64; 4]) -> Result<PricedAccount, Box<dyn Error>> {
    let (study, runner) = (study_of(study, &account, tower), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let tower = steps::priced_tower(&analysis).map_err(firstloss::error::Error::from)?.0;
    let misfit = steps::updated_exposure(&analysis).ok().and_then(|updated| updated.house_use()?.note_on_misfit());
    Ok(PricedAccount { tower, true_costs: account.true_costs, is_misfit: misfit.is_some() })
}

/// One method's price of one layer.
struct Estimate {
    price: f64,
    range: Option<Range>,
    truth: f64,
}

#[derive(Debug)]
pub struct Score {
    /// The root mean square of ln(price / truth).
    pub log_error: f64,
    /// The median of price / truth.
    pub bias: f64,
    /// The share of accounts whose range holds the truth.
    pub coverage: f64,
    /// The median of upper / lower.
    pub width: f64,
}

struct PricedAccount {
    tower: Arc<PricedTower>,
    true_costs: Vec<f64>,
    /// Whether it is said to fit its segment worse than the usual prior.
    is_misfit: bool,
}

pub struct Trial(Vec<PricedAccount>);

impl Trial {
    /// The expected length of each listing is drawn from `claims`, evenly on a logarithmic scale.
    pub fn run(accounts: u64, claims: RangeInclusive<f64>) -> Result<Self, Box<dyn Error>> {
        (0..accounts)
            .map(|seed| price(Study::default(), account(seed, &claims)?, TOWER))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn hard(difficulty: Difficulty, accounts: u64) -> Result<Self, Box<dyn Error>> {
        (0..accounts)
            .map(|seed| price(Study::default(), difficulty.account(seed, &TOWER)?, TOWER))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn real(population: &Population, accounts: u64) -> Result<Self, Box<dyn Error>> {
        (0..accounts)
            .map(|seed| price(Study::default(), population.account(seed)?, population.tower))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// The user knows the reporting pattern.
    pub fn liability(accounts: u64, claims: RangeInclusive<f64>) -> Result<Self, Box<dyn Error>> {
        let mut study = Study::default();
        study.pricing.experience.development = Pattern::typed(liability::REPORTED.into());
        (0..accounts)
            .map(|seed| price(study.clone(), liability_account(seed, &claims)?, liability::TOWER))
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// A method's scores for the working, the middle and the top layer.
    pub fn scores(&self, approach: Approach) -> Vec<Score> {
        let estimate = |account: &PricedAccount, layer: usize| {
            let rating = account.tower.layers[layer].ratings.get(&approach)?;
            let truth = account.true_costs[layer];
            Some(Estimate { price: rating.price.expected_loss, range: rating.loss_range(), truth })
        };
        let of_layer = |layer: usize| self.0.iter().filter_map(|account| estimate(account, layer)).collect::<Vec<_>>();
        (0..TOWER.len() - 1).map(|layer| Score::of(&of_layer(layer))).collect()
    }
}

impl Score {
    fn of(estimates: &[Estimate]) -> Self {
        let count = estimates.len() as f64;
        let ratios = || estimates.iter().map(|estimate| (estimate.price / estimate.truth).max(WORST_MISS.recip()));
        let is_covered = |estimate: &&Estimate| {
            estimate.range.is_some_and(|range| (range.lower..=range.upper).contains(&estimate.truth))
        };
        let ranges = estimates.iter().filter_map(|estimate| estimate.range).filter(|range| range.upper > 0.0);
        Self {
            log_error: (ratios().map(|ratio| ratio.ln().powi(2)).sum::<f64>() / count).sqrt(),
            bias: median(ratios().collect()),
            coverage: estimates.iter().filter(is_covered).count() as f64 / count,
            width: median(ranges.map(|range| range.upper / range.lower).collect()),
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::INFINITY)
}
