//! The clauses on the premium, each against a simulation that shares no code with the pricing.

use crate::support::*;
use firstloss::numerics::random::stream;
use rand::RngExt;
use rand_distr::{Exp, Gamma, LogNormal};

const YEARS: usize = 400_000;
const LIMIT: f64 = 3.0;

/// A year of 3 xs 1 with two reinstatements at 100% and an annual deductible of 0.5.
#[derive(Default)]
struct Year {
    recovery: f64,
    by_amount: f64,
    by_time: f64,
    volume: f64,
}

fn simulate(count: f64, variance_ratio: f64) -> Vec<Year> {
    let mut random = stream(5, 0);
    let contagion = ((variance_ratio - 1.0) / count).max(1e-9);
    let year = |_| {
        let gaps = Exp::new(count * random.sample(Gamma::new(1.0 / contagion, contagion).unwrap())).unwrap();
        let mut year = Year { volume: random.sample(LogNormal::from_mean_cv(1.0, 0.2).unwrap()), ..Year::default() };
        let mut time: f64 = random.sample(gaps);
        let mut total = 0.0;
        while time < 1.0 {
            total += (random.random::<f64>().powf(-0.5) - 1.0).min(LIMIT);
            let restored = (total - 0.5).clamp(0.0, 2.0 * LIMIT) / LIMIT;
            year.by_time += (restored - year.by_amount) * (1.0 - time);
            year.by_amount = restored;
            time += random.sample(gaps);
        }
        Year { recovery: (total - 0.5).clamp(0.0, 3.0 * LIMIT), ..year }
    };
    (0..YEARS).map(year).collect()
}

/// At the pure premium, the simulated income must meet the simulated recoveries.
#[track_caller]
fn breaks_even(count: f64, variance_ratio: f64, flags: &str, income: impl Fn(f64, &Year) -> f64) {
    let call = format!(
        "aggregate --count {count} --variance-ratio {variance_ratio} --severity pareto:alpha=2,min=1 --layer '3 xs \
         1' --aad 0.5 --reinstatements 100%,100%"
    );
    let folder = Folder::new();
    let premium = number(&folder.json(&format!("{call} {flags}"))["pure_premium"]);
    let years = simulate(count, variance_ratio);
    near(years.iter().map(|year| income(premium, year)).sum(), years.iter().map(|year| year.recovery).sum(), 0.005);
    assert!(
        (premium / number(&folder.json(&call)["pure_premium"]) - 1.0).abs() > 0.025,
        "{flags} changes too little to tell"
    );
}

#[test]
fn reinstatements_pro_rata_to_time() {
    for (count, variance_ratio) in [(2.0, 1.0), (3.0, 2.5), (25.0, 1.0)] {
        breaks_even(count, variance_ratio, "--pro-rata-time", |premium, year| premium * (1.0 + year.by_time));
    }
}

#[test]
fn a_no_claims_bonus() {
    breaks_even(2.0, 1.0, "--no-claims-bonus 20%", |premium, year| {
        premium * if year.recovery > 0.0 { 1.0 + year.by_amount } else { 0.8 }
    });
}

#[test]
fn a_profit_commission() {
    breaks_even(2.0, 1.0, "--profit-commission 30% --reinsurer-expenses 10%", |premium, year| {
        let gross = premium * (1.0 + year.by_amount);
        gross - 0.3 * (0.9 * gross - year.recovery).max(0.0)
    });
}

#[test]
fn a_minimum_and_deposit_premium() {
    breaks_even(2.0, 1.0, "--minimum-premium 95% --subject-premium-doubt 20% --interest 10%", |premium, year| {
        premium * (0.95 + (year.volume - 0.95).max(0.0) / 1.1) * (1.0 + year.by_amount)
    });
}

#[test]
fn all_clauses_together() {
    let flags = "--pro-rata-time --no-claims-bonus 10% --profit-commission 20% --minimum-premium 90% --subject-premium-doubt 20%";
    breaks_even(2.0, 1.0, flags, |premium, year| {
        let gross = premium * year.volume.max(0.9) * if year.recovery > 0.0 { 1.0 + year.by_time } else { 0.9 };
        gross - 0.2 * (gross - year.recovery).max(0.0)
    });
}

#[test]
fn a_share_that_cannot_be_meant_is_refused() {
    Folder::new().refuses(
        "aggregate --count 1 --severity pareto:alpha=2,min=1 --layer '3 xs 1' --no-claims-bonus 20",
        1,
        &["no-claims bonus of 3 xs 1"],
    );
}
