//! The yearly number of claims above a threshold: Poisson, or negative binomial by the method of moments.
//!
//! Of the n claims, year t of T expects eₜ, in proportion to its premium times the share developed. With nₜ seen, the
//! dispersion is D = Σ (nₜ − eₜ)²·T / (T − 1) / n, and the contagion in Var N = E N + c·(E N)² is
//! c = max(D − 1, 0)·n / Σ eₜ².

use crate::choice::choice;
use crate::pricing::Experience;

choice! {
    pub enum CountLaw {
        Poisson = "poisson", "Poisson";
        NegativeBinomial = "negative-binomial", "Negative binomial";
    }
}

pub(super) struct YearlyCounts {
    law: CountLaw,
    years: f64,
    dispersion: f64,
    pub contagion: f64,
    /// The variance of the estimated mean count, over its square.
    pub relative_variance: f64,
}

impl YearlyCounts {
    pub fn above(threshold: f64, experience: &Experience, law: CountLaw) -> Self {
        let large = experience.above(threshold);
        let seen = large.len() as f64;
        let years = experience.years.len() as f64;
        let expected: Vec<f64> = experience
            .years
            .iter()
            .map(|year| seen * year.premium * year.developed / (experience.mature_years() * experience.mean_premium()))
            .collect();
        let mut residuals = expected.clone();
        large.iter().for_each(|claim| residuals[claim.year as usize] -= 1.0);
        let squares = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
        let dispersion = if years > 1.0 { squares(&residuals) * years / (years - 1.0) / seen } else { 1.0 };
        let contagion = match law {
            CountLaw::Poisson => 0.0,
            CountLaw::NegativeBinomial => (dispersion - 1.0).max(0.0) * seen / squares(&expected),
        };
        let relative_variance = 1.0 / seen + contagion * squares(&expected) / (seen * seen);
        Self { law, years, dispersion, contagion, relative_variance }
    }

    /// Where the other law would suit the counts better.
    pub fn note(&self) -> Option<String> {
        let dispersion = self.dispersion;
        // Under Poisson, D has the mean 1 and the variance 2 / (T − 1).
        let is_overdispersed = dispersion > 1.0 + 2.0 * (2.0 / (self.years - 1.0)).sqrt();
        match self.law {
            CountLaw::Poisson => is_overdispersed.then(|| {
                format!(
                    "The yearly counts vary {dispersion:.1} times as much as Poisson counts would. Try the \
                     negative binomial."
                )
            }),
            CountLaw::NegativeBinomial => (self.contagion == 0.0)
                .then(|| "The yearly counts vary no more than Poisson counts, so Poisson is used.".into()),
        }
    }
}
