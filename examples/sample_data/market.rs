//! A generated market: cedants in four currencies, with unequal thresholds, histories and inflation.

use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::numerics::elementary::{geometrically, round_significant};
use firstloss::numerics::random::stream;
use rand::RngExt;
use rand_distr::Poisson;
use std::fmt::Write;

pub const LOSS_RATIO: f64 = 0.7;
const YEARS: std::ops::Range<i16> = 2012..2026;
const PRICING_YEAR: i16 = 2027;

/// Each currency with its worth in euros and its yearly inflation.
pub const CURRENCIES: [(&str, f64, f64); 4] =
    [("EUR", 1.0, 0.03), ("SEK", 0.09, 0.035), ("NOK", 0.085, 0.045), ("DKK", 0.134, 0.025)];

pub struct Design<'a> {
    pub seed: u64,
    pub cedants: usize,
    pub bands: usize,
    /// Each class with its curve.
    pub classes: &'a [(&'a str, Mbbefd)],
    /// Whether some cedants get the flaws that real ones have.
    pub flawed: bool,
}

/// The claims, premiums, profiles and index, as CSV.
pub fn generate(design: &Design) -> Result<[String; 4], Box<dyn std::error::Error>> {
    let [mut claims, mut premiums, mut profiles, mut index] = [
        "Cedant,Class,Currency,Year,Loss,Reporting threshold\n",
        "Cedant,Class,Currency,Year,Premium\n",
        "Cedant,Class,Currency,Band from,Band to,Risks,Total sum insured,Premium\n",
        "Currency,Year,Index\n",
    ]
    .map(String::from);
    let prices =
        |inflation: f64, year: i16| round_significant((1.0 + inflation).powi(i32::from(year - PRICING_YEAR)), 4);
    for (currency, _, inflation) in CURRENCIES {
        for year in YEARS.start..=PRICING_YEAR {
            writeln!(index, "{currency},{year},{:.2}", 100.0 * prices(inflation, year))?;
        }
    }
    for number in 1..=design.cedants {
        let (mut random, (currency, worth, inflation)) =
            (stream(design.seed, number as u64), CURRENCIES[number % CURRENCIES.len()]);
        let [half_year, eml_edges, two_bands, high_threshold, outlier, fragment] =
            [3, 6, 9, 12, 14, 17].map(|which| design.flawed && number == which);
        let threshold = round_significant(
            if high_threshold {
                3e6
            } else if outlier {
                0.5e6
            } else {
                random.random_range(0.3e6..1.3e6)
            } / worth,
            2,
        );
        let (first_year, top) =
            (random.random_range(YEARS.start..YEARS.end - 5), random.random_range(30e6..120e6) / worth);
        for (class, curve) in design.classes {
            let (cedant, premium) = (
                format!("Cedant {number:02},{class},{currency}"),
                if outlier { 45e6 } else { random.random_range(8e6..30e6) } / worth,
            );
            let edges: Vec<f64> = [0.0]
                .into_iter()
                .chain(geometrically(0.4e6 / worth, top, design.bands).map(|edge| round_significant(edge, 2)))
                .collect();
            let means: Vec<f64> = edges.windows(2).map(|edge| 0.55 * edge[0] + 0.45 * edge[1]).collect();
            let weights: Vec<f64> = means.iter().map(|mean| (-(mean * worth / 4e6).ln().powi(2) / 6.0).exp()).collect();
            let parts: Vec<f64> = weights.iter().map(|weight| premium * weight / weights.iter().sum::<f64>()).collect();
            let reported = if half_year {
                0.5
            } else if fragment {
                0.25
            } else {
                0.9
            };
            let size = if two_bands { design.bands.div_ceil(2) } else { 1 };
            for start in (0..design.bands).step_by(size) {
                let bands = start..design.bands.min(start + size);
                let risks =
                    |k: usize| (reported * parts[k] / ((0.001 + 0.0002 * (number % 7) as f64) * means[k])).ceil();
                let sum = |of: &dyn Fn(usize) -> f64| bands.clone().map(of).sum::<f64>();
                let [lower, upper] = [bands.start, bands.end].map(|k| edges[k] * if eml_edges { 0.5 } else { 1.0 });
                writeln!(
                    profiles,
                    "{cedant},{lower},{upper},{},{:.0},{:.0}",
                    sum(&risks),
                    sum(&|k| risks(k) * means[k]),
                    sum(&|k| reported * parts[k])
                )?;
            }
            for year in first_year..YEARS.end {
                let level = prices(inflation, year);
                writeln!(premiums, "{cedant},{year},{:.0}", premium * level)?;
                for (mean, part) in means.iter().zip(&parts) {
                    let reaching = curve.survival(threshold / (mean * level));
                    let expected =
                        if outlier { 1.8 } else { 1.0 } * LOSS_RATIO * part / (mean * curve.mean()) * reaching;
                    for _ in 0..Poisson::new(expected).map_or(0, |law| random.sample::<f64, _>(law) as usize) {
                        writeln!(
                            claims,
                            "{cedant},{year},{:.0},{threshold}",
                            mean * level * curve.rate_exceeded_with(reaching * (1.0 - random.random::<f64>()))
                        )?;
                    }
                }
            }
        }
    }
    Ok([claims, premiums, profiles, index])
}
