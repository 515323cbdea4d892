//! Generated claims with sums insured, whose true curves are known.

use crate::support::renewal::with;
use firstloss::curves::Mbbefd;
use firstloss::fitting::{Observation, Sample, Weighting};
use firstloss::numerics::random::stream;
use firstloss::records::TableKind;
use firstloss::study::Study;
use rand::RngExt;

#[derive(Clone, Copy)]
pub struct Claim {
    pub year: i16,
    pub class: &'static str,
    pub rate: f64,
    pub sum_insured: f64,
}

/// On risks of 100k to 10m, over 2016 to 2025, in the classes in turn. `c` takes the class and ln(sum insured / 1m).
pub fn claims(count: usize, seed: u64, classes: &[&'static str], c: impl Fn(&str, f64) -> f64) -> Vec<Claim> {
    let mut random = stream(seed, 0);
    let claim = |class: &&'static str| {
        let sum_insured = (1e6 * 10f64.powf(random.random_range(-1.0..1.0))).round();
        let curve = Mbbefd::swiss_re(c(class, (sum_insured / 1e6).ln())).unwrap();
        let rate = curve.rate_exceeded_with(1.0 - random.random::<f64>());
        Claim { year: random.random_range(2016..2026), class, rate, sum_insured }
    };
    classes.iter().cycle().take(count).map(claim).collect()
}

pub fn file(claims: &[Claim]) -> String {
    let row = |Claim { year, class, rate, sum_insured }: &Claim| {
        format!("{year},{class},{:.6},{sum_insured}\n", rate * sum_insured)
    };
    format!("year,class,loss,sum_insured\n{}", claims.iter().map(row).collect::<String>())
}

pub fn study(claims: &[Claim]) -> Study {
    with(Study::default(), TableKind::Claims, &file(claims))
}

pub fn sized(claims: &[Claim]) -> Sample {
    let observe = |claim: &Claim| Observation { sum_insured: claim.sum_insured, ..Observation::complete(claim.rate) };
    Sample::new(claims.iter().map(observe).collect(), Weighting::PerClaim).unwrap()
}

/// The share of the loss between two retentions, as plain sums.
pub fn share<'a>(claims: impl IntoIterator<Item = &'a Claim>, from: f64, to: f64) -> f64 {
    let rates: Vec<f64> = claims.into_iter().map(|claim| claim.rate).collect();
    rates.iter().map(|rate| rate.min(to) - rate.min(from)).sum::<f64>() / rates.iter().sum::<f64>()
}
