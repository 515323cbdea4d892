//! The frontier of 55 lines, beside pymoo's NSGA-II.

use crate::{Outcome, against, alone, peer, timed};
use firstloss::frontier::*;
use firstloss::numerics::random::stream;
use firstloss::progress::Progress;
use firstloss::records::Role;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde_json::json;
use std::path::Path;
use std::sync::Arc;

const LINES: usize = 55;
const SCENARIOS: usize = 50_000;

/// Each line's premium, margin, spread, and loading on a common factor.
fn design() -> Vec<[f64; 4]> {
    let mut random = stream(1, 0);
    (0..LINES)
        .map(|_| [20.0..120.0, -0.04..0.08, 0.05..0.45, 0.2..0.6].map(|range| random.random_range(range)))
        .collect()
}

fn with_matrix() -> Outcome<Book> {
    let design = design();
    let lines: Vec<Line> = design
        .iter()
        .zip(1..)
        .map(|([premium, margin, spread, _], number)| Line {
            premium: Some(*premium),
            result: Some(premium * margin),
            capital: Some(2.6 * premium * spread),
            ..Line::named(format!("Line {number}"))
        })
        .collect();
    let cells = (0..LINES)
        .map(|i| (0..LINES).map(|j| if i == j { 1.0 } else { design[i][3] * design[j][3] }).collect())
        .collect();
    Ok(Book::new(
        &lines,
        None,
        Some(&Correlation { names: lines.iter().map(|line| line.name.clone()).collect(), cells }),
        false,
    )?)
}

/// Lognormal losses.
fn with_scenarios() -> Outcome<Book> {
    let mut random = stream(1, 1);
    let common: Vec<f64> = (0..SCENARIOS).map(|_| random.sample(StandardNormal)).collect();
    let line = |([premium, margin, spread, loading], number): ([f64; 4], u32)| {
        let shocks = common.iter().map(|common| {
            loading * common + (1.0 - loading * loading).sqrt() * random.sample::<f64, _>(StandardNormal)
        });
        let (losses, premiums): (Vec<f64>, _) = (
            shocks.map(|shock| premium * (1.0 - margin) * (spread * shock - spread * spread / 2.0).exp()).collect(),
            vec![premium; SCENARIOS],
        );
        let gross = Amounts::new(SCENARIOS, |role| match role {
            Role::Premium => Some(&premiums),
            Role::Attritional => Some(&losses),
            _ => None,
        });
        LineScenarios { name: format!("Line {number}"), gross, net: None }
    };
    Ok(Book::new(
        &[],
        Some(&Scenarios {
            count: SCENARIOS,
            lines: design().into_iter().zip(1..).map(line).collect(),
            notes: Default::default(),
        }),
        None,
        false,
    )?)
}

fn traced(book: &Arc<Book>) -> firstloss::error::Result<Frontier> {
    solve(
        Arc::new(Model::new(book.clone(), Arc::default(), ModelSettings::default())?),
        &Search::default(),
        &Progress::default(),
    )
}

pub fn once(_: &Path) -> Outcome<usize> {
    Ok(traced(&Arc::new(with_scenarios()?))?.points.len())
}

pub fn run(folder: &Path) -> Outcome {
    for (name, book) in [("55 lines with a matrix", with_matrix()?), ("55 lines × 50,000 scenarios", with_scenarios()?)]
    {
        let book = Arc::new(book);
        let (seconds, frontier) = timed(5, |_| traced(&book))?;
        let column = |of: fn(&Line) -> Option<f64>| book.lines.iter().map(of).collect::<Vec<_>>();
        let outgo = book
            .scenarios
            .iter()
            .flat_map(|scenarios| &scenarios.lines)
            .flat_map(|line| line.gross.steady.iter().flat_map(|amount| amount.to_le_bytes()));
        std::fs::write(folder.join("outgo.bin"), outgo.collect::<Vec<u8>>())?;
        let inputs = json!({"premium": column(|line| line.premium), "result": column(|line| line.result), "capital": column(|line| line.capital), "matrix": book.correlation.as_ref().map(|matrix| &matrix.cells), "gains": frontier.points.iter().map(|point| point.gain).collect::<Vec<_>>(), "capitals": frontier.points.iter().map(|point| point.capital).collect::<Vec<_>>()});
        std::fs::write(folder.join("book.json"), inputs.to_string())?;
        let theirs = peer("frontier", folder)?;
        against(name, seconds, "pymoo", theirs.get("seconds")?);
        println!(
            "  {} points, exact: {}; pymoo needs {:.2}% more capital at the median, {:.2}% at least; {} of its points \
             earn more than any here",
            frontier.points.len(),
            frontier.exact,
            100.0 * theirs.get("median_excess")?,
            100.0 * theirs.get("least_excess")?,
            theirs.get("beyond")?
        );
    }
    println!("  peak memory with the scenarios: {:.0} MB", alone("frontier", folder)?.get("megabytes")?);
    Ok(())
}
