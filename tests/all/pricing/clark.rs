//! The data of Clark, Basics of Reinsurance Pricing (2014), with the results recomputed without rounding; and the Pareto
//! fits that Riegel's R package Pareto 2.4.5 publishes.

use crate::support::*;
use firstloss::records::mid_year;

const CLAIMS: [(&str, f64); 14] = [
    ("1988-09-20", 240_946.0),
    ("1988-10-11", 821_499.0),
    ("1989-03-15", 158_129.0),
    ("1990-06-21", 114_051.0),
    ("1990-10-24", 78_043.0),
    ("1991-01-10", 162_533.0),
    ("1992-02-23", 324_298.0),
    ("1992-04-30", 100_549.0),
    ("1992-09-22", 75_476.0),
    ("1993-01-01", 171_885.0),
    ("1993-05-18", 94_218.0),
    ("1993-08-01", 170_297.0),
    ("1994-08-15", 87_133.0),
    ("1995-07-12", 771_249.0),
];
const PREMIUMS: [u32; 8] = [1_422_554, 1_823_103, 2_054_034, 2_147_147, 2_151_541, 2_159_198, 2_167_158, 2_187_654];

#[test]
fn burning_cost_with_each_claim_trended_from_its_date() {
    let folder = Folder::new();
    folder.write(
        "c.csv",
        CLAIMS.iter().fold("date,loss\n".to_owned(), |text, (date, loss)| format!("{text}{date},{loss}\n")),
    );
    folder.write(
        "p.csv",
        (1988..)
            .zip(PREMIUMS)
            .fold("year,premium\n".to_owned(), |text, (year, premium)| format!("{text}{year},{premium}\n")),
    );
    let shares = [1.3, 1.15, 1.05, 1.01, 1.0].map(|factor: f64| factor.recip().to_string()).join(",");
    let found = folder.json(&format!(
        "burn c.csv --premiums p.csv --layer '400k xs 100k' --claims-inflation 4% --year 1997 --development {shares}"
    ));
    // The reference counts days over 365.25, where Firstloss counts months.
    near(number(&found["layers"][0]["rate"]), 0.123_604_723_913_531, 2e-4);
}

#[test]
fn exposure_rating_gross_and_net_of_a_surplus() {
    let folder = Folder::new();
    let shares = [0, 37, 49, 57, 64, 70, 76, 81, 85, 89, 93, 97, 100];
    folder.write(
        "g.csv",
        (0..)
            .step_by(10)
            .zip(shares)
            .fold("retention,retained_share\n".to_owned(), |text, (retention, share): (u8, _)| {
                format!("{text}{retention}%,{share}%\n")
            }),
    );
    folder.write("b.csv", "sum_insured,premium\n60k,682k\n175k,161k\n625k,285k\n1.5m,1156k\n");
    let rate = |flags: &str| {
        number(&folder.json(&format!("rate b.csv --curve g.csv --loss-ratio 65% {flags}"))["layers"][0]["rate"])
    };
    near(rate("--layer '400k xs 100k'"), 0.158_921_774_664_332, 1e-9);
    near(rate("--layer '100k xs 100k' --surplus '10m xs 200k'"), 0.056_777_947_932_618_7, 1e-9);
}

/// The rows have a loss, a threshold and perhaps a limit.
fn alpha(rows: impl Iterator<Item = String>, sum_insured: f64, family: &str) -> f64 {
    let folder = Folder::new();
    folder.write(
        "c.csv",
        rows.fold("sum_insured,loss,reporting_threshold,policy_limit\n".to_owned(), |text, row| {
            format!("{text}{sum_insured},{row}\n")
        }),
    );
    number(&folder.json(&format!("fit c.csv --family {family} --threshold 1%"))["parameters"]["alpha"])
}

#[test]
fn a_pareto_above_the_retention_and_each_years_trended_threshold() {
    let row = |(date, loss): &(&str, f64)| {
        let date: jiff::civil::Date = date.parse().unwrap();
        let trend = |time: f64| 1.04f64.powf(mid_year(1997) - time);
        let year = f64::from(date.year());
        format!("{},{},", loss * trend(year + f64::from(date.day_of_year()) / 365.25), (75e3 * trend(year)).max(100e3))
    };
    near(alpha(CLAIMS.iter().map(row), 2e6, "capped-pareto"), 1.131_098_885, 3e-4);
}

#[test]
fn paretos_with_thresholds_censoring_weights_and_truncation() {
    let losses = [
        1_622.499_866,
        1_025.173_592,
        1_142.671_988,
        1_598.213_167,
        1_369.797_428,
        1_006.524_934,
        2_019.366_324,
        1_007.275_888,
        1_377.792_93,
        1_605.214_39,
    ];
    let claims = || losses.into_iter().zip([1000, 1000, 1000, 1200, 1200, 1000, 1500, 1000, 1000, 1000]);
    let plain = |(loss, threshold)| format!("{loss},{threshold},");
    within(alpha(claims().map(plain), 3000.0, "capped-pareto"), 4.616_98, 5e-6);
    let censored_twice = claims().take(2).flat_map(|claim| vec![format!("{}{}", plain(claim), claim.0); 2]);
    within(alpha(censored_twice.chain(claims().skip(2).map(plain)), 3000.0, "pareto"), 2.477_43, 1e-5);
}
