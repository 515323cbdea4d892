//! Renewals of known cost, each with one difficulty that real accounts have. They are put together from plain ones.

use super::account::{
    self, Account, Design, FIRST_YEAR, Flaws, GROWTH, Generated, INFLATION, LAST_YEAR, MIDDLE_VALUE, PRICING_YEAR,
    THRESHOLD, swiss_re_survival,
};
use crate::numerics::random::{Stream, stream};
use rand::RngExt;
use rand_distr::{LogNormal, Poisson, StandardNormal};
use std::collections::BTreeMap;
use std::fmt::Write;

/// The positions of the files in an account.
const CLAIMS: usize = 0;
const PROFILE: usize = 1;
const PREMIUMS: usize = 2;

#[derive(Debug, Clone, Copy)]
pub enum Difficulty {
    /// One year in three has a storm, and together they bring 40% of the claims. Only their dates show them.
    Storms,
    /// The threshold doubled or halved three to five years ago.
    ChangedThreshold,
    /// Three classes have curves and loss ratios of their own, and the industrial one has the large risks.
    Classes,
    /// The profile is of PMLs, and a fifth of the claims are of risks that can lose 2.5 times theirs.
    Pml,
}

impl Difficulty {
    pub const ALL: [Self; 4] = [Self::Storms, Self::ChangedThreshold, Self::Classes, Self::Pml];

    /// `edges` are those of the layers whose true cost is wanted.
    pub fn account(self, seed: u64, edges: &[f64]) -> Generated {
        let random = &mut stream(seed, 2);
        let claims = random.random_range(15f64.ln()..80f64.ln()).exp();
        let c = random.random_range(2.5..4.5);
        let usual = Part { c, typical_value: 0.6 * MIDDLE_VALUE, claims, reach_of_pml: None, edges };
        match self {
            Self::Storms => {
                Storms::of(0.4 * claims).strike(Part { claims: 0.6 * claims, ..usual }.generate(random)?, edges, random)
            }
            Self::ChangedThreshold => {
                with_changed_threshold(Part { claims: 1.4 * claims, ..usual }.generate(random)?, random)
            }
            Self::Classes => {
                let classes =
                    [("Residential", 1.7, 0.1, 0.1), ("Commercial", 3.0, 0.5, 0.45), ("Industrial", 4.3, 3.0, 0.45)];
                let class = |(name, c, size, share): (&str, f64, f64, f64)| {
                    let c = c + 0.6 * random.sample::<f64, _>(StandardNormal);
                    let part = Part { c, typical_value: size * MIDDLE_VALUE, claims: share * claims, ..usual };
                    part.generate(random).map(|account| of_class(account, name))
                };
                together(classes.into_iter().map(class).collect::<Generated<_>>()?)
            }
            Self::Pml => {
                let sound = Part { claims: 0.8 * claims, reach_of_pml: Some(1.0), ..usual }.generate(random)?;
                together(vec![sound, Part { claims: 0.2 * claims, reach_of_pml: Some(2.5), ..usual }.generate(random)?])
            }
        }
    }
}

/// Some risks on Swiss Re's curves, with a loss ratio of their own.
#[derive(Clone, Copy)]
struct Part<'a> {
    c: f64,
    typical_value: f64,
    claims: f64,
    reach_of_pml: Option<f64>,
    edges: &'a [f64],
}

impl Part<'_> {
    fn generate(self, random: &mut Stream) -> Generated {
        account::generate(&Design {
            seed: random.random(),
            survival: &|rate, value| swiss_re_survival((self.c + 0.25 * (value / MIDDLE_VALUE).ln()).max(0.3), rate),
            loss_ratio: 0.6 * (0.25 * random.sample::<f64, _>(StandardNormal)).exp(),
            typical_value: self.typical_value,
            listed_claims: self.claims,
            flaws: Flaws { reach_of_pml: self.reach_of_pml, ..Flaws::default() },
            shows_sums_insured: false,
            edges: self.edges,
        })
    }
}

fn rows(account: &Account, file: usize) -> impl Iterator<Item = &str> {
    account.files[file].1.lines().skip(1)
}

fn of_class(mut account: Account, class: &str) -> Account {
    for file in [CLAIMS, PROFILE] {
        let cells = std::iter::once("Class").chain(std::iter::repeat(class));
        account.files[file].1 =
            account.files[file].1.lines().zip(cells).map(|(row, cell)| format!("{row},{cell}\n")).collect();
    }
    account
}

/// One account of several, with the sums of their premiums and of their true costs.
fn together(mut parts: Vec<Account>) -> Generated {
    let mut premiums: BTreeMap<String, f64> = BTreeMap::new();
    for (year, premium) in parts.iter().flat_map(|part| rows(part, PREMIUMS)).filter_map(|row| row.split_once(',')) {
        *premiums.entry(year.into()).or_default() += premium.parse::<f64>()?;
    }
    let mut whole = parts.pop().ok_or("An account needs a part.")?;
    for part in parts {
        for file in [CLAIMS, PROFILE] {
            whole.files[file].1.extend(rows(&part, file).map(|row| format!("{row}\n")));
        }
        whole.true_costs.iter_mut().zip(part.true_costs).for_each(|(sum, cost)| *sum += cost);
    }
    whole.files[PREMIUMS].1 = "Year,Premium\n".into();
    whole.files[PREMIUMS].1.extend(premiums.iter().map(|(year, premium)| format!("{year},{premium}\n")));
    Ok(whole)
}

fn with_changed_threshold(mut account: Account, random: &mut Stream) -> Generated {
    let change = LAST_YEAR + 1 - random.random_range(3..=5);
    let has_risen: bool = random.random();
    let mut listing = String::from("Date of loss,Loss\n");
    for (date, loss) in rows(&account, CLAIMS).filter_map(|row| row.split_once(',')) {
        let is_high = (date[..4].parse::<i16>()? >= change) == has_risen;
        if !is_high || loss.parse::<f64>()? > 2.0 * THRESHOLD {
            writeln!(listing, "{date},{loss}")?;
        }
    }
    account.files[CLAIMS].1 = listing;
    Ok(account)
}

/// Storms of lognormal force. Their claims follow a Pareto from the threshold, in the pricing year's money.
struct Storms {
    /// The claims of a storm of mean force, in the pricing year.
    claims: f64,
}

impl Storms {
    const A_YEAR: f64 = 1.0 / 3.0;
    const ALPHA: f64 = 2.0;
    const LARGEST_CLAIM: f64 = 20e6;

    /// The storms from which the listing expects so many claims.
    fn of(listed: f64) -> Self {
        let listed_share =
            |year: i16| ((1.0 + GROWTH) * (1.0 + INFLATION).powf(Self::ALPHA)).powi((year - PRICING_YEAR).into());
        Self { claims: listed / Self::A_YEAR / (FIRST_YEAR..=LAST_YEAR).map(listed_share).sum::<f64>() }
    }

    fn strike(&self, mut account: Account, edges: &[f64], random: &mut Stream) -> Generated {
        for year in FIRST_YEAR..=LAST_YEAR {
            for _ in 0..random.sample::<f64, _>(Poisson::new(Self::A_YEAR)?) as usize {
                let age = i32::from(PRICING_YEAR - year);
                let date = jiff::civil::date(year, random.random_range(1..=12), random.random_range(2..=28));
                let claims = self.claims / (1.0 + GROWTH).powi(age) * random.sample(LogNormal::new(-0.5, 1.0)?);
                for _ in 0..random.sample::<f64, _>(Poisson::new(claims)?) as usize {
                    let today =
                        (THRESHOLD * (1.0 - random.random::<f64>()).powf(-1.0 / Self::ALPHA)).min(Self::LARGEST_CLAIM);
                    let loss = today / (1.0 + INFLATION).powi(age);
                    account.files[CLAIMS].1.extend((loss > THRESHOLD).then(|| format!("{date},{loss:.0}\n")));
                }
            }
        }
        for (cost, edges) in account.true_costs.iter_mut().zip(edges.windows(2)) {
            *cost += Self::A_YEAR * self.claims * cost_of_a_storm_claim(edges[0], edges[1]);
        }
        Ok(account)
    }
}

/// The mean part of a storm's claim between two amounts, from the threshold up to the largest claim.
pub fn cost_of_a_storm_claim(from: f64, to: f64) -> f64 {
    let above = |amount: f64| amount * (THRESHOLD / amount).powf(Storms::ALPHA) / (Storms::ALPHA - 1.0);
    above(from) - above(to)
}
