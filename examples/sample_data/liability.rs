//! A liability account of known cost: a limits profile, ten years of premium, and large losses that are reported late.
//!
//! The truth is worked out here by quadrature, with none of the pricing code, so that it can judge that code.

use firstloss::generated::Account;
use firstloss::numerics::random::stream;
use rand::{Rng, RngExt};
use rand_distr::{LogNormal, Poisson};
use std::error::Error;
use std::fmt::Write;

/// The edges of the layers whose true cost is given, without expenses and in the pricing year's money.
pub const TOWER: [f64; 4] = [1e6, 2e6, 5e6, 10e6];
/// The share of a year's claims that is reported by the end of each year.
pub const REPORTED: [f64; 8] = [0.2, 0.42, 0.6, 0.75, 0.86, 0.93, 0.98, 1.0];

/// In each year's own money. No file states it.
const THRESHOLD: f64 = 250e3;
const FIRST_YEAR: i16 = 2016;
const LAST_YEAR: i16 = 2025;
const PRICING_YEAR: i16 = 2027;
const INFLATION: f64 = 0.04;
const GROWTH: f64 = 0.03;
const EXPENSES: f64 = 0.15;

struct Policies {
    limit: f64,
    underlying: f64,
    /// As a share of the account's.
    premium: f64,
}

const BOOK: [Policies; 6] = [
    Policies { limit: 1e6, underlying: 0.0, premium: 0.2 },
    Policies { limit: 2e6, underlying: 0.0, premium: 0.22 },
    Policies { limit: 3e6, underlying: 0.0, premium: 0.13 },
    Policies { limit: 5e6, underlying: 0.0, premium: 0.24 },
    Policies { limit: 10e6, underlying: 0.0, premium: 0.17 },
    Policies { limit: 10e6, underlying: 1e6, premium: 0.04 },
];

pub struct Design<'a> {
    pub seed: u64,
    /// The chance that a claim exceeds an amount of the pricing year.
    pub survival: &'a dyn Fn(f64) -> f64,
    pub loss_ratio: f64,
    /// The premium is set so that the listing is expected to be this long.
    pub listed_claims: f64,
}

/// From a year's money to the pricing year's.
fn inflation(year: i16) -> f64 {
    (1.0 + INFLATION).powi((PRICING_YEAR - year).into())
}

fn volume(year: i16) -> f64 {
    (1.0 + GROWTH).powi((year - PRICING_YEAR).into())
}

fn reported_by(age: i16) -> f64 {
    REPORTED.get(age as usize).copied().unwrap_or(1.0)
}

pub fn generate(design: &Design) -> Result<Account, Box<dyn Error>> {
    let listed = |year: i16| {
        reported_by(LAST_YEAR - year) * BOOK.iter().map(|policies| design.large_claims(year, policies)).sum::<f64>()
    };
    let premium = design.listed_claims / (FIRST_YEAR..=LAST_YEAR).map(listed).sum::<f64>();
    let mut profile = String::from("Policy limit,Underlying,Premium\n");
    for policies in &BOOK {
        writeln!(profile, "{},{},{:.0}", policies.limit, policies.underlying, premium * policies.premium)?;
    }
    let mut premiums = String::from("Year,Premium\n");
    for year in FIRST_YEAR..=LAST_YEAR {
        writeln!(premiums, "{year},{:.0}", premium * volume(year) / inflation(year))?;
    }
    let mut index = String::from("Year,Index\n");
    for year in FIRST_YEAR..=PRICING_YEAR {
        writeln!(index, "{year},{:.2}", 100.0 * inflation(FIRST_YEAR) / inflation(year))?;
    }
    let cost = |edges: &[f64]| {
        premium
            * BOOK
                .iter()
                .map(|policies| design.claims(policies) * design.claim_cost(policies, edges[0], edges[1]))
                .sum::<f64>()
    };
    Ok(Account {
        files: [
            ("claims.csv", design.listing(premium)?),
            ("profile.csv", profile),
            ("premiums.csv", premiums),
            ("index.csv", index),
        ],
        true_costs: TOWER.windows(2).map(cost).collect(),
        true_curve: Vec::new(),
    })
}

impl Design<'_> {
    /// The mean part of a payment between two amounts, by the midpoint rule on a logarithmic scale.
    fn claim_cost(&self, policies: &Policies, from: f64, to: f64) -> f64 {
        const STEPS: u32 = 200;
        let from = from.max(0.01);
        let step = (to.min(policies.limit) / from).ln().max(0.0) / f64::from(STEPS);
        let amounts = (0..STEPS).map(|place| from * ((f64::from(place) + 0.5) * step).exp());
        amounts.map(|amount| step * amount * (self.survival)(policies.underlying + amount)).sum()
    }

    /// From the ground up in the pricing year, for a premium of 1 on the whole account.
    fn claims(&self, policies: &Policies) -> f64 {
        self.loss_ratio * policies.premium / self.claim_cost(policies, 0.0, policies.limit)
    }

    /// Those of a past year that pass the threshold.
    fn large_claims(&self, year: i16, policies: &Policies) -> f64 {
        volume(year) * self.claims(policies) * (self.survival)((policies.underlying + THRESHOLD) * inflation(year))
    }

    /// Above the threshold, by bisection on the survival function.
    fn payment(&self, year: i16, policies: &Policies, random: &mut impl Rng) -> f64 {
        let survival = |payment: f64| (self.survival)((policies.underlying + payment) * inflation(year));
        let chance = random.random::<f64>() * survival(THRESHOLD);
        let mut low = THRESHOLD;
        let mut high = policies.limit;
        for _ in 0..40 {
            let middle = low.midpoint(high);
            *(if survival(middle) > chance { &mut low } else { &mut high }) = middle;
        }
        high.round()
    }

    /// With each claim's amount at every year's end since it was reported.
    fn listing(&self, premium: f64) -> Result<String, Box<dyn Error>> {
        let mut random = stream(self.seed, 0);
        let expenses = LogNormal::from_mean_cv(EXPENSES, 0.6)?;
        let valuations: String =
            (FIRST_YEAR..=LAST_YEAR).map(|year| format!(",Incurred 31.12.{year}")).collect::<Vec<_>>().concat();
        let mut text = format!("Claim number,Accident year,Policy limit,Underlying,ALAE{valuations}\n");
        let mut number = 0;
        for (year, policies) in
            (FIRST_YEAR..=LAST_YEAR).flat_map(|year| BOOK.iter().map(move |policies| (year, policies)))
        {
            let count: f64 = random.sample(Poisson::new(premium * self.large_claims(year, policies))?);
            for _ in 0..count as usize {
                let payment = self.payment(year, policies, &mut random);
                let lateness: f64 = random.random();
                let is_known = |valued: i16| valued >= year && lateness < reported_by(valued - year);
                if is_known(LAST_YEAR) {
                    number += 1;
                    write!(
                        text,
                        "L{number:03},{year},{},{},{:.0}",
                        policies.limit,
                        policies.underlying,
                        payment * random.sample(expenses)
                    )?;
                    text.extend(
                        (FIRST_YEAR..=LAST_YEAR)
                            .map(|valued| if is_known(valued) { format!(",{payment}") } else { ",".into() }),
                    );
                    text.push('\n');
                }
            }
        }
        Ok(text)
    }
}
