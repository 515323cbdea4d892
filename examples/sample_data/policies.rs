//! Ten years of construction liability policies, whose claims emerge slowly, and most slowly for large firms.

use firstloss::numerics::elementary::round_significant;
use firstloss::numerics::random::stream;
use rand::RngExt;
use rand_distr::{Gamma, LogNormal, Poisson};
use std::error::Error;
use std::fmt::Write;

const FIRMS: usize = 2400;
const YEARS: std::ops::RangeInclusive<i32> = 2016..=2025;

/// Each with its relativity of frequency and of mean cost.
const TRADES: [(&str, f64, f64); 6] = [
    ("Masonry", 1.0, 1.0),
    ("Roofing", 1.6, 1.1),
    ("Plumbing", 1.15, 0.7),
    ("Electrical", 0.6, 0.8),
    ("Joinery", 0.62, 0.75),
    ("Foundations", 1.1, 2.0),
];
const REGIONS: [(&str, f64); 4] = [("North", 1.0), ("East", 0.95), ("South", 1.35), ("West", 1.0)];

/// Each with its median turnover, its relativity and its mean years to report.
const SIZES: [(&str, f64, f64, f64); 3] =
    [("Small", 0.5e6, 1.0, 1.5), ("Medium", 2.5e6, 2.4, 2.3), ("Large", 12e6, 5.0, 3.4)];

/// The policies and their claims. The way of payment has no effect.
pub fn generate(seed: u64) -> Result<[String; 2], Box<dyn Error>> {
    let mut random = stream(seed, 4);
    let mut policies =
        String::from("Policy,Year,Exposure,Trade,Region,Size,Years trading,Pays by,Turnover,Sum insured,Premium\n");
    let mut claims = String::from("Policy,Year,Year reported,Loss\n");
    for firm in 1..=FIRMS {
        let ((trade, of_trade, cost), (region, of_region)) =
            (TRADES[random.random_range(0..8) % 6], REGIONS[random.random_range(0..5) % 4]);
        let (size, median, of_size, delay) = SIZES[[0, 0, 0, 1, 1, 2][random.random_range(0..6)]];
        let turnover = round_significant(random.sample(LogNormal::new(median.ln(), 0.4)?), 2);
        let (sum_insured, premium) = (
            round_significant((1.5 * turnover).clamp(1e6, 25e6), 1),
            round_significant(9000.0 * of_size * of_trade.sqrt(), 2),
        );
        let (founded, pays_by) = (2016 - random.random_range(0..30), ["Debit", "Invoice"][random.random_range(0..2)]);
        let (first, proneness) =
            (random.random_range(2008..=2023).max(*YEARS.start()), random.sample(Gamma::new(3.0, 1.0 / 3.0)?));
        for year in first..=*YEARS.end() {
            let exposure =
                if year == first && first > *YEARS.start() { f64::from(random.random_range(1..=4)) / 4.0 } else { 1.0 };
            writeln!(
                policies,
                "P{firm:04},{year},{exposure},{trade},{region},{size},{},{pays_by},{turnover},{sum_insured},{premium}",
                year - founded
            )?;
            let frequency = 0.09
                * exposure
                * proneness
                * of_trade
                * of_region
                * of_size
                * if year - founded < 8 { 1.6 } else { 1.0 };
            for _ in 0..random.sample(Poisson::new(frequency)?) as usize {
                let reported = year + random.sample(Gamma::new(3.0_f64, delay / 3.0)?) as i32;
                let loss = (random.sample(LogNormal::new(10.3, 1.0)?) * cost * 1.03_f64.powi(year - YEARS.end()))
                    .min(sum_insured)
                    .round();

                if YEARS.contains(&reported) {
                    writeln!(claims, "P{firm:04},{year},{reported},{loss}")?;
                }
            }
        }
    }
    Ok([policies, claims])
}
