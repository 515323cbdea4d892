//! Renewals drawn from public data. A data set is the whole population, and what its claims cost a layer is the truth.
//!
//! A renewal takes each large claim a Poisson number of times, and deals it to one of ten years.

use firstloss::generated::Account;
use firstloss::numerics::random::stream;
use firstloss::numerics::search::root;
use rand::RngExt;
use rand_distr::{Poisson, StandardNormal};
use std::collections::{BTreeMap, HashMap};
use std::error::Error;
use std::fmt::Write;
use std::path::Path;

type Loaded<T> = Result<T, Box<dyn Error>>;
const YEARS: std::ops::RangeInclusive<i16> = 2016..=2025;

#[derive(Clone, Copy)]
struct Risk {
    value: f64,
    premium: f64,
}

pub struct Population {
    pub name: &'static str,
    losses: Vec<f64>,
    risks: Vec<Risk>,
    /// Without real premiums, the risks have a tariff that adds up to their losses.
    has_real_premiums: bool,
    threshold: f64,
    /// The edges of three layers.
    pub tower: [f64; 4],
}

/// The rows of a file that have a number in each of some columns.
fn columns<const N: usize>(path: &Path, names: [&str; N]) -> Loaded<Vec<[f64; N]>> {
    let mut reader = csv::Reader::from_path(path)?;
    let headers = reader.headers()?.clone();
    let places = names.map(|name| headers.iter().position(|header| header == name));
    let mut rows = Vec::new();
    for record in reader.byte_records() {
        let record = record?;
        let number = |place: Option<usize>| std::str::from_utf8(record.get(place?)?).ok()?.parse().ok();
        rows.extend(
            Some(places.map(|place| number(place).unwrap_or(f64::NAN)))
                .filter(|row| row.iter().all(|cell| cell.is_finite())),
        );
    }
    Ok(rows)
}

impl Population {
    /// `folder` holds the files that docs/validation.md names.
    pub fn all(folder: &Path) -> Loaded<[Self; 4]> {
        let fires = columns(&folder.join("beaonre.csv"), ["ClaimCost", "SumInsured"])?;
        let hulls = columns(&folder.join("fremarine.csv"), ["ClaimCharge", "InsuredValue"])?;
        Ok([
            Self::on_a_tariff("Belgian fires", &fires, 250e3, [0.5e6, 2e6, 8e6, 50e6])?,
            Self::on_a_tariff("French hulls", &hulls, 25e3, [50e3, 150e3, 500e3, 2e6])?,
            Self::of_the_fund("The fund's schools", folder, 1.0)?,
            Self::of_the_fund("The fund's other members", folder, 0.0)?,
        ])
    }

    /// Each row is a loss and its risk's value, in thousands. The tariff is the power of the value under which the premium
    /// lies on risks of the same mean logarithm as the losses do.
    fn on_a_tariff(name: &'static str, rows: &[[f64; 2]], threshold: f64, tower: [f64; 4]) -> Loaded<Self> {
        let rows: Vec<[f64; 2]> = rows
            .iter()
            .filter(|row| row[0] > 0.0 && row[1] > 0.0)
            .map(|row| [1e3 * row[0].min(row[1]), 1e3 * row[1]])
            .collect();
        let total = |weight: &dyn Fn(&[f64; 2]) -> f64| rows.iter().map(weight).sum::<f64>();
        let centre = |weight: &dyn Fn(&[f64; 2]) -> f64| total(&|row| weight(row) * row[1].ln()) / total(weight);
        let power = root(&|power| centre(&|row| row[1].powf(power)) - centre(&|row| row[0]), -1.0, 2.0, 1e-6)
            .ok_or("No tariff fits.")?;
        let rate = total(&|row| row[0]) / total(&|row| row[1].powf(power));
        let risks = rows.iter().map(|row| Risk { value: row[1], premium: rate * row[1].powf(power) }).collect();
        Ok(Self {
            name,
            losses: rows.iter().map(|row| row[0]).collect(),
            risks,
            has_real_premiums: false,
            threshold,
            tower,
        })
    }

    fn of_the_fund(name: &'static str, folder: &Path, school: f64) -> Loaded<Self> {
        let policies =
            columns(&folder.join("lgpif_policies.csv"), ["PolicyNum", "Year", "Premium", "BCcov", "TypeSchool"])?;
        let own = policies.into_iter().filter(|policy| policy[4] == school);
        let risks: HashMap<[u64; 2], Risk> = own
            .map(|[number, year, premium, value, _]| ([number as u64, year as u64], Risk { value, premium }))
            .collect();
        let claims = columns(&folder.join("lgpif_claims_with_coverage.csv"), ["PolicyNum", "Year", "Claim"])?;
        let losses = claims
            .iter()
            .filter(|claim| risks.contains_key(&[claim[0] as u64, claim[1] as u64]))
            .map(|claim| claim[2])
            .collect();
        let mut risks: Vec<Risk> = risks.into_values().collect();
        risks.sort_by(|a, b| a.value.total_cmp(&b.value).then(a.premium.total_cmp(&b.premium)));
        Ok(Self { name, losses, risks, has_real_premiums: true, threshold: 50e3, tower: [100e3, 250e3, 1e6, 5e6] })
    }

    /// The listing expects 15 to 80 claims.
    pub fn account(&self, seed: u64) -> Loaded<Account> {
        let mut random = stream(seed, 3);
        let large: Vec<f64> = self.losses.iter().copied().filter(|loss| *loss > self.threshold).collect();
        let part = random.random_range(15f64.ln()..80f64.ln()).exp() / large.len() as f64;
        let mut claims = String::from("Year,Loss\n");
        for loss in &large {
            for _ in 0..random.sample::<f64, _>(Poisson::new(part)?) as usize {
                writeln!(claims, "{},{loss:.0}", random.random_range(YEARS))?;
            }
        }
        let of_a_year = part / YEARS.count() as f64;
        let loss_ratio =
            if self.has_real_premiums { 1.0 } else { 0.6 * (0.2 * random.sample::<f64, _>(StandardNormal)).exp() };
        let premium = of_a_year / loss_ratio * self.risks.iter().map(|risk| risk.premium).sum::<f64>();
        let yearly = |header: &str, figure: f64, last: i16| {
            format!(
                "Year,{header}\n{}",
                (*YEARS.start()..=last).map(|year| format!("{year},{figure:.0}\n")).collect::<String>()
            )
        };
        let cost =
            |edges: &[f64]| of_a_year * large.iter().map(|loss| loss.clamp(edges[0], edges[1]) - edges[0]).sum::<f64>();
        Ok(Account {
            files: [
                ("claims.csv", claims),
                ("profile.csv", self.profile(of_a_year / loss_ratio)?),
                ("premiums.csv", yearly("Premium", premium, *YEARS.end())),
                ("index.csv", yearly("Index", 100.0, YEARS.end() + 1)),
            ],
            true_costs: self.tower.windows(2).map(cost).collect(),
            true_curve: Vec::new(),
        })
    }

    /// Each band ends at twice its start.
    fn profile(&self, scale: f64) -> Loaded<String> {
        let mut bands: BTreeMap<i32, Vec<Risk>> = BTreeMap::new();
        self.risks
            .iter()
            .for_each(|risk| bands.entry(risk.value.max(1.0).log2().ceil() as i32).or_default().push(*risk));
        let mut text = String::from("Band from,Band to,Risks,Total sum insured,Premium\n");
        for (power, risks) in bands {
            let value: f64 = risks.iter().map(|risk| risk.value).sum();
            let premium = scale * risks.iter().map(|risk| risk.premium).sum::<f64>();
            writeln!(text, "{},{},{},{value:.0},{premium:.0}", 2f64.powi(power - 1), 2f64.powi(power), risks.len())?;
        }
        Ok(text)
    }
}
