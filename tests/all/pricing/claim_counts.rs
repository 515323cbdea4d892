//! The count that frequency-severity fits. The layer is so thin that every claim fills it, so its loss is the count.

use crate::support::*;
use serde_json::Value;

/// A mean of 5 and a sample variance of 15.6.
const SCATTERED: [usize; 6] = [1, 9, 3, 10, 1, 6];

fn fitted(counts: [usize; 6], premiums: [u32; 6], flags: &str) -> Value {
    let folder = Folder::new();
    let years = counts.into_iter().zip(2019..).flat_map(|(count, year)| vec![year; count]);
    let claims: String = years.zip(1..).map(|(year, place)| format!("{year},{}\n", 100 + 7 * place)).collect();
    let premiums: String =
        premiums.into_iter().zip(2019..).map(|(amount, year)| format!("{year},{amount}\n")).collect();
    folder.write("c.csv", format!("year,loss\n{claims}"));
    folder.write("p.csv", format!("year,premium\n{premiums}"));
    folder.json(&format!("aggregate --claims c.csv --premiums p.csv --threshold 100 --layer '1 xs 99' {flags}"))
}

fn mean_and_variance(found: &Value) -> [f64; 2] {
    [number(&found["expected_loss"]), number(&found["standard_deviation"]).powi(2)]
}

#[test]
fn the_negative_binomial_has_the_mean_and_variance_of_the_yearly_counts() {
    let found = fitted(SCATTERED, [1000; 6], "--count-family negative-binomial");
    all_near(&mean_and_variance(&found), &[5.0, 15.6], 1e-6);
    // With p = mean / variance and r = mean² / (variance − mean), a year has no claim with the chance pʳ.
    near(number(&found["attachment_probability"]), 1.0 - (5.0_f64 / 15.6).powf(25.0 / 10.6), 1e-6);
}

#[test]
fn twice_the_premium_doubles_the_mean_and_quadruples_the_variance_beyond_it() {
    let found = fitted(SCATTERED, [1000; 6], "--count-family negative-binomial --subject-premium 2000");
    all_near(&mean_and_variance(&found), &[10.0, 10.0 + 4.0 * 10.6], 1e-6);
}

#[test]
fn counts_that_follow_the_premium_stay_poisson() {
    let found = fitted(SCATTERED, [200, 1800, 600, 2000, 200, 1200], "--count-family negative-binomial");
    all_near(&mean_and_variance(&found), &[6.0, 6.0], 1e-6);
    says(&found["notes"], &["Poisson is used"]);
}

#[test]
fn a_poisson_fit_to_scattered_counts_suggests_the_negative_binomial() {
    let found = fitted(SCATTERED, [1000; 6], "");
    all_near(&mean_and_variance(&found), &[5.0, 5.0], 1e-6);
    says(&found["notes"], &["vary 3.1 times as much", "Try the negative binomial"]);
}
