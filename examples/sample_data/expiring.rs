//! The submission of the year before a generated renewal: its listing a year younger, and a book with fewer large risks.

use super::submission::rows;
use std::error::Error;
use std::fmt::Write;

/// This year's over last year's: of prices, and of the book.
const INFLATION: f64 = 1.04;
const GROWTH: f64 = 1.03;
/// Each band has grown by this much more than the one below it.
const DRIFT: f64 = 1.025;
/// The latest year's premium was not yet complete.
const PREMIUM_KNOWN: f64 = 0.96;

/// From this year's claims with their numbers, profile, premiums and index.
pub fn tables([claims, profile, premiums, index]: [&str; 4]) -> Result<[String; 4], Box<dyn Error>> {
    let last_year = rows(premiums).last().ok_or("no premiums")?[0];
    let without_last = |csv: &str| {
        let lines: Vec<&str> = csv.lines().collect();
        lines[..lines.len() - 1].join("\n") + "\n"
    };
    let premiums = without_last(premiums);
    let (head, latest) = premiums.trim_end().rsplit_once(',').ok_or("no premiums")?;
    let premiums = format!("{head},{:.0}\n", PREMIUM_KNOWN * latest.parse::<f64>()?);
    Ok([listing(claims, last_year)?, smaller_book(profile)?, premiums, without_last(index)])
}

/// Last year's listing. Among the claims before the last year, the latest was not yet known, and the two before it
/// stood lower. One more was listed.
fn listing(claims: &str, last_year: &str) -> Result<String, Box<dyn Error>> {
    let mut earlier: Vec<Vec<&str>> = rows(claims).filter(|cells| cells[0] < last_year).collect();
    earlier.pop();
    let mut text = String::from("Date,Loss,Number\n");
    for (age, cells) in (0..earlier.len()).rev().zip(&earlier) {
        let known = [0.7, 0.9].get(age).unwrap_or(&1.0);
        writeln!(text, "{},{:.0},{}", cells[0], (known * cells[1].parse::<f64>()?).max(510e3), cells[2])?;
    }
    writeln!(text, "{}-11-09,640000,F-0977", last_year.parse::<i16>()? - 1)?;
    Ok(text)
}

fn smaller_book(profile: &str) -> Result<String, Box<dyn Error>> {
    let mut text = String::from("From,To,Risks,Total,Premium\n");
    for (cells, band) in rows(profile).zip(-4..) {
        let numbers = cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<f64>, _>>()?;
        let [from, to, risks, total, premium] = numbers[..] else { return Err("a band has five figures".into()) };
        let factor = 1.0 / (INFLATION * GROWTH * DRIFT.powi(band));
        let fewer = (factor * risks).round();
        writeln!(text, "{from},{to},{fewer},{:.0},{:.0}", total * fewer / risks, factor * premium)?;
    }
    Ok(text)
}
