//! What changed in the data since last year.

use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, particulars, worded};
use crate::notation::{compact, counted, listed};
use crate::note::Note;
use crate::pricing::{Approach, Portfolio};
use crate::records::{KnownClaim, ListingChanges};
use crate::study::steps::{BothYears, DataChanges};
use crate::study::{Analysis, Outcome, Shared, Step, steps};
use std::collections::BTreeSet;

pub fn data_changes(analysis: &Analysis) -> Outcome<Exhibit> {
    worded(
        analysis,
        Step::quick("Listing what changed"),
        || steps::data_changes(analysis),
        |changes| Ok(build(changes)),
    )
}

fn build(changes: &DataChanges) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let mut news = Vec::new();
    if let Some(claims) = &changes.claims {
        let sum = |claims: &[KnownClaim]| compact(claims.iter().map(|claim| claim.loss).sum());
        exhibit.figure("New claims", claims.new.len(), format!("{} in all", sum(&claims.new)));
        exhibit.figure(
            "Moved",
            claims.moved.len(),
            format!("by {} in all", compact(claims.moved.iter().map(|moved| moved.change()).sum())),
        );
        exhibit.figure("Vanished", claims.vanished.len(), format!("{} in all", sum(&claims.vanished)));
        news.extend([
            (claims.new.len(), "new claim"),
            (claims.moved.len(), "moved claim"),
            (claims.vanished.len(), "vanished claim"),
        ]);
        exhibit.tables.push(claims_table(claims));
        let years: BTreeSet<i16> = claims.rolled_off.iter().filter_map(|claim| claim.year).collect();
        exhibit.note((!years.is_empty()).then(|| {
            let count = counted(claims.rolled_off.len(), "claim");
            Note::done(format!("The listing has rolled on: {} left it, with {count}.", listed(years)))
        }));
    }
    if let Some(premiums) = &changes.premiums {
        let restated = changes.restated_premiums();
        exhibit.figure("Restated premiums", restated.len(), listed(restated.iter().map(|(year, _)| year)));
        news.push((restated.len(), "restated premium"));
        let mut years: Vec<i16> = premiums.last.keys().chain(premiums.this.keys()).copied().collect();
        years.sort_unstable();
        years.dedup();
        let row = |year: &i16| {
            compared(
                Format::Plain.of(f64::from(*year)),
                premiums.last.get(year).copied(),
                premiums.this.get(year).copied(),
            )
        };
        exhibit.tables.push(Table::new(
            "Premiums",
            ["Year", "Last year", "This year", "Change"],
            years.iter().map(row),
        ));
    }
    if let Some(profiles) = &changes.profiles {
        exhibit.figure(
            "Mean risk",
            Format::Estimate.of(mean_size(&profiles.this)),
            format!("{} last year", compact(mean_size(&profiles.last))),
        );
        exhibit.charts.push(profiles_chart(profiles));
        exhibit.tables.push(profiles_table(profiles));
    }
    let news: Vec<String> =
        news.into_iter().filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun)).collect();
    exhibit.summary = if news.is_empty() {
        "No claim and no past premium has changed.".into()
    } else {
        format!("The submission has {}.", listed(news))
    };
    exhibit
}

/// The mean size of a portfolio's risks, weighted by expected loss.
fn mean_size(portfolio: &Portfolio) -> f64 {
    let risks = portfolio.by_size(0.0).into_iter().flatten();
    risks.map(|risk| risk.expected_loss * risk.largest_loss(1.0)).sum::<f64>() / portfolio.expected_loss()
}

fn compared(name: Cell, last: Option<f64>, this: Option<f64>) -> [Cell; 4] {
    [
        name,
        Format::Amount.of(last),
        Format::Amount.of(this),
        Format::Change.of(last.zip(this).map(|(last, this)| this / last - 1.0)),
    ]
}

fn claims_table(changes: &ListingChanges) -> Table {
    let row = |claim: &KnownClaim, what: &str, was: Option<f64>, now: Option<f64>| {
        let own = [
            claim.identity.to_string().into(),
            what.into(),
            Format::Amount.of(was),
            Format::Amount.of(now),
            Format::Amount.of(now.unwrap_or(0.0) - was.unwrap_or(0.0)),
        ];
        particulars::row(&own, &claim.particulars)
    };
    let new = changes.new.iter().map(|claim| {
        row(claim, if changes.is_late(claim) { "new, in an old year" } else { "new" }, None, Some(claim.loss))
    });
    let moved = changes.moved.iter().map(|moved| row(&moved.claim, "moved", Some(moved.was), Some(moved.claim.loss)));
    let vanished = changes.vanished.iter().map(|claim| row(claim, "vanished", Some(claim.loss), None));
    let own = ["Claim", "What", "Last year", "This year", "Change"];
    Table::new("Claims", particulars::headers(&own), new.chain(moved).chain(vanished)).trimmed_but(&own)
}

fn profiles_chart(profiles: &BothYears<Shared<Portfolio>>) -> Chart {
    let steps = |portfolio: &Portfolio| {
        let mut share = 0.0;
        let mut points = Vec::new();
        for risks in portfolio.by_size(0.0) {
            let size = risks[0].largest_loss(1.0);
            let own = risks.iter().map(|risk| risk.expected_loss).sum::<f64>() / portfolio.expected_loss();
            points.push([size, share + own / 2.0]);
            share += own;
        }
        points.reverse();
        Mark::Line(points)
    };
    Chart::new(
        "The two profiles",
        Axis::log("Size of a risk", Format::Amount),
        Axis::new("Expected loss from larger risks", Format::Percent),
    )
    .with("Last year", ColourRole::Faint, steps(&profiles.last))
    .with("This year", ColourRole::Approach(Approach::Exposure), steps(&profiles.this))
}

fn profiles_table(profiles: &BothYears<Shared<Portfolio>>) -> Table {
    let mut bands: Vec<&str> = Vec::new();
    for group in profiles.this.groups.iter().chain(&profiles.last.groups).filter(|group| group.expected_loss > 0.0) {
        if !bands.contains(&group.name.as_str()) {
            bands.push(&group.name);
        }
    }
    let premium = |portfolio: &Portfolio, band: &str| {
        portfolio.groups.iter().filter(|group| group.name == band).map(|group| group.premium).reduce(|a, b| a + b)
    };
    let rows =
        bands.iter().map(|band| compared((*band).into(), premium(&profiles.last, band), premium(&profiles.this, band)));
    Table::new("Profiles", ["Band", "Premium last year", "Premium this year", "Change"], rows)
}
