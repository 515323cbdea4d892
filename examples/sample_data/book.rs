//! A book of eight lines as an internal model would give it, gross and net of per-line and catastrophe covers.

use firstloss::numerics::random::stream;
use firstloss::pricing::Layer;
use rand::RngExt;
use rand_distr::{Pareto, Poisson, StandardNormal};
use std::error::Error;
use std::fmt::Write;

const SCENARIOS: usize = 4000;

/// Amounts are written in thousands, to the nearest ten.
const ROUNDED_TO: f64 = 10.0;

/// Name; premium in millions; expected attritional, large and catastrophe loss ratios; the attritional spread; delay.
const LINES: [(&str, [f64; 6]); 8] = [
    ("Motor", [180.0, 0.67, 0.04, 0.0, 0.06, 2.0]),
    ("Household", [120.0, 0.52, 0.0, 0.12, 0.05, 0.7]),
    ("Commercial", [90.0, 0.38, 0.17, 0.09, 0.08, 1.0]),
    ("Industrial", [60.0, 0.2, 0.42, 0.08, 0.1, 1.5]),
    ("Liability", [70.0, 0.47, 0.17, 0.0, 0.16, 5.0]),
    ("Marine", [35.0, 0.44, 0.27, 0.0, 0.12, 1.5]),
    ("Accident", [45.0, 0.6, 0.0, 0.0, 0.07, 1.5]),
    ("Credit", [30.0, 0.58, 0.0, 0.0, 0.5, 1.0]),
];

const EXPENSES: f64 = 0.27;
const PER_LOSS: Layer = Layer { limit: 40e3, retention: 6e3 };
const CAT_COVER: Layer = Layer { limit: 220e3, retention: 50e3 };

/// The ceded premium over the expected ceded loss.
const PRICE: f64 = 1.35;

/// The scenarios, the table of lines and the matrix.
pub fn generate(seed: u64) -> Result<[String; 3], Box<dyn Error>> {
    let mut random = stream(seed, 3);
    let (sizes, storms) = (Pareto::new(2e3_f64, 1.7)?, Pareto::new(1.0_f64, 1.9)?);
    // By scenario and line: attritional, large, net large, catastrophe and net catastrophe losses.
    let mut years: Vec<[[f64; 5]; 8]> = Vec::new();
    for _ in 0..SCENARIOS {
        let (economy, storm): (f64, f64) = (random.sample(StandardNormal), (random.sample(storms) - 1.0).min(25.0));
        let mut year = [[0.0; 5]; 8];
        for (own, (_, [premium, attritional, large, cat, spread, _])) in year.iter_mut().zip(LINES) {
            let (premium, shock) = (1e3 * premium, 0.5 * economy + 0.866 * random.sample::<f64, _>(StandardNormal));
            own[0] = premium * attritional * (spread * shock - spread * spread / 2.0).exp();
            let claims = Poisson::new(premium * large / 4.6e3).map_or(0.0, |law| random.sample(law));
            for size in (0..claims as usize).map(|_| random.sample(sizes).min(60e3)).collect::<Vec<f64>>() {
                (own[1], own[2]) = (own[1] + size, own[2] + size - PER_LOSS.pays(size));
            }
            own[3] = premium * cat * storm * random.random_range(0.6..1.4);
        }
        let total: f64 = year.iter().map(|own| own[3]).sum();
        year.iter_mut().for_each(|own| own[4] = own[3] * (1.0 - CAT_COVER.pays(total) / total));
        years.push(year);
    }
    let mut columns: Vec<(String, Vec<f64>)> = Vec::new();
    let (mut lines, mut matrix) =
        (String::from("line,cat_treaty,delay\n"), format!("line,{}\n", LINES.map(|line| line.0).join(",")));
    for (place, (name, [premium, _, large, cat, _, delay])) in LINES.into_iter().enumerate() {
        let ceded =
            years.iter().map(|year| year[place][1] - year[place][2] + year[place][3] - year[place][4]).sum::<f64>()
                / SCENARIOS as f64;
        let fixed = [
            ("premium", 1e3 * premium),
            ("premium_net", 1e3 * premium - PRICE * ceded),
            ("expenses", 1e3 * premium * EXPENSES),
        ];
        columns.extend(fixed.map(|(amount, value)| (format!("{name}_{amount}"), vec![value; SCENARIOS])));
        let losses = [("attritional", 1.0), ("large", large), ("large_net", large), ("cat", cat), ("cat_net", cat)]
            .into_iter()
            .enumerate();
        columns.extend(losses.filter(|(_, (_, share))| *share > 0.0).map(|(part, (amount, _))| {
            (format!("{name}_{amount}"), years.iter().map(|year| year[place][part]).collect())
        }));
        writeln!(lines, "{name},{},{delay}", if cat > 0.0 { "Windstorm" } else { "" })?;
        let row: Vec<&str> = (0..LINES.len())
            .map(|other| {
                if other == place {
                    "1"
                } else if place.min(other) > 1 && place.max(other) < 4 {
                    "0.25"
                } else {
                    "0.15"
                }
            })
            .collect();
        writeln!(matrix, "{name},{}", row.join(","))?;
    }
    let mut scenarios = format!(
        "All amounts in EUR thousands\nscenario,{}\n",
        columns.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(",")
    );
    for row in 0..SCENARIOS {
        let cells: Vec<String> =
            columns.iter().map(|(_, values)| ((values[row] / ROUNDED_TO).round() * ROUNDED_TO).to_string()).collect();
        writeln!(scenarios, "{},{}", row + 1, cells.join(","))?;
    }
    Ok([scenarios, lines, matrix])
}
