//! Writes `sample_data/`: a property account, a renewal, a liability account and a market. Run it with `cargo run --example sample_data`.
//!
//! Larger risks have more concave curves, values follow an index, and only claims above a fixed threshold are reported.

mod book;
mod expiring;
mod liability;
mod market;
mod policies;
mod submission;

use firstloss::curves::{ExposureCurve, Mbbefd};
use firstloss::generated;
use firstloss::numerics::elementary::round_significant;
use firstloss::numerics::random::stream;
use rand::RngExt;
use rand_distr::{LogNormal, Poisson};
use std::fmt::Write;

const SEED: u64 = 7;
const RISKS: usize = 14_000;
const LOSS_RATIO: f64 = 0.65;
const REPORTING_THRESHOLD: f64 = 10_000.0;
const FIRST_YEAR: i16 = 2016;

/// From the first year to the pricing year.
const INDEX: [f64; 12] = [100.0, 102.1, 104.9, 107.6, 109.3, 115.8, 127.4, 134.0, 138.2, 141.9, 145.6, 149.5];
const EDGES: [f64; 13] = [0.0, 0.25e6, 0.5e6, 1e6, 1.5e6, 2e6, 3e6, 5e6, 7.5e6, 10e6, 15e6, 20e6, 30e6];

/// Each class with its median sum insured, its premium rate and its c at a sum insured of a million.
const CLASSES: [(&str, f64, f64, f64); 3] =
    [("Offices", 0.9e6, 0.0011, 3.9), ("Retail", 0.6e6, 0.0016, 3.5), ("Industry", 1.8e6, 0.0021, 3.6)];

struct Risk {
    class: &'static str,
    value: f64,
    premium: f64,
    curve: Mbbefd,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut random = stream(SEED, 0);
    let mut risks = Vec::new();
    while risks.len() < RISKS {
        let (class, median, rate, c) = CLASSES[risks.len() % CLASSES.len()];
        let value: f64 = random.sample(LogNormal::new(median.ln(), 1.25)?);
        if (50e3..EDGES[EDGES.len() - 1]).contains(&value) {
            let size = (value / 1e6).ln();
            risks.push(Risk {
                class,
                value,
                premium: value * rate * (-0.08 * size).exp(),
                curve: Mbbefd::swiss_re(c + 0.2 * size)?,
            });
        }
    }

    let mut profile = String::from("Band from,Band to,Risks,Total sum insured,Premium\n");
    for band in EDGES.windows(2) {
        let inside = || risks.iter().filter(|risk| (band[0]..band[1]).contains(&risk.value));
        let (value, premium) =
            inside().fold((0.0, 0.0), |(value, premium), risk| (value + risk.value, premium + risk.premium));
        writeln!(profile, "{},{},{},{value:.0},{premium:.0}", band[0], band[1], inside().count())?;
    }

    let (mut claims, mut premiums, mut index) =
        (Vec::new(), String::from("Year,Premium\n"), String::from("Year,Index\n"));
    for (age, (year, level)) in (FIRST_YEAR..).zip(INDEX).enumerate() {
        writeln!(index, "{year},{level}")?;
        // The current year is incomplete, and the last is the one to price.
        if age + 2 >= INDEX.len() {
            continue;
        }
        let prices = level / INDEX[INDEX.len() - 1];
        let written = &risks[..RISKS * (78 + 2 * age) / 100];
        writeln!(premiums, "{year},{:.0}", prices * written.iter().map(|risk| risk.premium).sum::<f64>())?;
        for risk in written {
            let value = round_significant(risk.value * prices, 4);
            let count: f64 = random.sample(Poisson::new(LOSS_RATIO * risk.premium / (risk.value * risk.curve.mean()))?);
            for _ in 0..count as usize {
                let loss = (value * risk.curve.rate_exceeded_with(1.0 - random.random::<f64>())).round();
                let date = jiff::civil::date(year, 1, 1).with().day_of_year(random.random_range(1..=365)).build()?;
                if loss >= REPORTING_THRESHOLD {
                    claims.push(format!("{date},{},{loss},{value},{REPORTING_THRESHOLD}\n", risk.class));
                }
            }
        }
    }
    claims.sort();
    let claims = format!("Date of loss,Class,Loss,Sum insured,Reporting threshold\n{}", claims.concat());

    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_data");
    for (name, text) in
        [("claims.csv", claims), ("profile.csv", profile), ("premiums.csv", premiums), ("index.csv", index)]
    {
        std::fs::write(folder.join(name), text)?;
    }
    let compressed = |name: &str, text: &str| {
        let mut file =
            flate2::write::GzEncoder::new(std::fs::File::create(folder.join(name))?, flate2::Compression::best());
        std::io::Write::write_all(&mut file, text.as_bytes()).and_then(|()| file.try_finish())
    };
    let [policies, claims] = policies::generate(SEED)?;
    compressed("policies.csv.gz", &policies)?;
    compressed("policy_claims.csv.gz", &claims)?;
    let [scenarios, lines, matrix] = book::generate(SEED)?;
    compressed("book_scenarios.csv.gz", &scenarios)?;
    std::fs::write(folder.join("book_lines.csv"), lines)?;
    std::fs::write(folder.join("book_correlation.csv"), matrix)?;
    let classes = [("Commercial", Mbbefd::swiss_re(4.2)?), ("Industrial", Mbbefd::swiss_re(4.8)?)];
    let files =
        market::generate(&market::Design { seed: SEED, cedants: 18, bands: 10, classes: &classes, flawed: true })?;
    for (name, text) in ["claims", "premiums", "profiles", "index"].into_iter().zip(files) {
        std::fs::write(folder.join(format!("market_{name}.csv")), text)?;
    }
    write_liability(&folder)?;
    write_renewal(&folder)
}

fn write_liability(folder: &std::path::Path) -> Result<(), Box<dyn std::error::Error>> {
    let account = liability::generate(&liability::Design {
        seed: SEED,
        survival: &|amount| (1.0 + amount / 40e3).powf(-1.15),
        loss_ratio: 0.62,
        listed_claims: 120.0,
    })?;
    for (name, text) in &account.files {
        std::fs::write(folder.join(format!("liability_{name}")), text)?;
    }
    for (edges, cost) in liability::TOWER.windows(2).zip(account.true_costs) {
        println!("The liability layer from {} to {} truly costs {cost:.0}.", edges[0], edges[1]);
    }
    Ok(())
}

fn write_renewal(folder: &std::path::Path) -> Result<(), Box<dyn std::error::Error>> {
    let c = |value: f64| 3.8 + 0.4 * (value / generated::MIDDLE_VALUE).ln();
    let account = generated::generate(&generated::Design {
        seed: 4,
        survival: &|rate, value| generated::swiss_re_survival(c(value), rate),
        loss_ratio: 0.6,
        typical_value: 3e6,
        listed_claims: 30.0,
        flaws: generated::Flaws::default(),
        shows_sums_insured: false,
        edges: &generated::TOWER,
    })?;
    let [claims, profile, premiums, index] = account.files.each_ref().map(|(_, text)| text.as_str());
    let tables = [&submission::numbered(claims), profile, premiums, index];
    std::fs::write(folder.join("renewal.xlsx"), submission::workbook(tables, 2027)?)?;
    let expiring = expiring::tables(tables)?;
    std::fs::write(folder.join("expiring.xlsx"), submission::workbook(expiring.each_ref().map(String::as_str), 2026)?)?;
    for (edges, cost) in generated::TOWER.windows(2).zip(account.true_costs) {
        println!("The renewal's layer from {} to {} truly costs {cost:.0}.", edges[0], edges[1]);
    }
    Ok(())
}
