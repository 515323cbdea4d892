//! One page for the renewal meeting.

use super::pricing::{QuoteSheet, claims_table, span_in_words};
use super::renewal::RateSheet;
use super::{Chart, Exhibit, Figure, Table};
use crate::error::{Error, Result};
use crate::notation::{compact, counted, listed};
use crate::note::{Notes, Rank};
use crate::pricing::{LargeClaim, QuoteUnit, Verdict};
use crate::records::{Particulars, TableKind};
use crate::study::steps::{DataChanges, PricedQuery};
use crate::study::{Analysis, Unavailable, steps};

const CLAIMS: usize = 5;
/// The rate change follows the quoted and the technical premium.
const FIGURES_BEFORE_RATE_CHANGE: usize = 2;
const MOST_QUESTIONS: usize = 7;
/// So many of them may be about open points, each of which moves the tower by more than this share.
const MOST_OPEN_POINTS: usize = 3;
const NOTABLE_WORTH: f64 = 0.01;
/// A claim that moved by less than this share needs no question.
const NOTABLE_MOVEMENT: f64 = 0.2;

#[derive(Debug)]
pub struct Brief {
    pub title: String,
    pub currency: String,
    pub fingerprint: String,
    pub figures: Vec<Figure>,
    pub summary: String,
    /// The notes that bear on the price.
    pub notes: Notes,
    /// The quotes, the rate change and the largest claims, as far as the study has them.
    pub tables: Vec<Table>,
    pub charts: Vec<Chart>,
    /// The questions for the broker.
    pub questions: Vec<String>,
}

impl Brief {
    pub fn of(analysis: &Analysis, title: &str) -> Result<Self> {
        let study = analysis.study;
        let quotes = QuoteSheet::of(analysis, study.pricing.tower().quote_unit().unwrap_or(QuoteUnit::RateOnLine))?;
        let Exhibit { figures, summary, notes, charts, .. } = quotes.exhibit();
        let mut brief = Self {
            title: title.into(),
            currency: steps::currency(analysis)?,
            fingerprint: study.fingerprint(),
            figures,
            summary: if quotes.is_quoted() { summary } else { "No layer is quoted yet.".into() },
            notes: notes.iter().filter(|note| note.rank > Rank::Done && !note.is_about_an_open_point()).collect(),
            tables: vec![quotes.table().trimmed()],
            charts,
            questions: questions(analysis),
        };
        if !study.renewal.expiring.covers.is_empty() {
            match RateSheet::of(analysis, None) {
                Ok(change) => brief.add_rate_change(&change),
                Err(unavailable) => brief.notes.push(Error::from(unavailable)),
            }
        }
        if let Some(experience) = steps::experience(analysis).ok().filter(|experience| !experience.large.is_empty()) {
            let largest = &experience.large[..CLAIMS.min(experience.large.len())];
            // One page has room for who and why, and for no more.
            let in_short = |claim: &LargeClaim| LargeClaim {
                particulars: Particulars { description: None, share: None, paid: None, ..claim.particulars.clone() },
                ..claim.clone()
            };
            brief.tables.push(claims_table(
                &format!("The largest claims, as if in {}", experience.pricing_year),
                &largest.iter().map(in_short).collect::<Vec<_>>(),
                &study.pricing.experience.adjustments,
            ));
        }
        Ok(brief)
    }

    fn add_rate_change(&mut self, change: &RateSheet) {
        let Exhibit { summary, notes, charts, .. } = change.exhibit();
        self.figures.insert(FIGURES_BEFORE_RATE_CHANGE.min(self.figures.len()), change.headline());
        self.summary += &format!("\n{summary}");
        self.notes.extend(notes.iter().filter(|note| note.rank > Rank::Done));
        self.tables.push(change.by_layer());
        self.charts.extend(charts);
    }
}

/// The questions for the broker, the weightiest first.
fn questions(analysis: &Analysis) -> Vec<String> {
    let changes = steps::data_changes(analysis).map(|changes| about_changes(&changes));
    let of_reading = steps::questions(analysis)
        .map(|questions| questions.open.iter().map(|question| question.text.clone()).collect());
    let all = [
        of_reading.ok(),
        about_expiring_premium(analysis).ok(),
        about_quotes(analysis).ok(),
        about_open_points(analysis).ok(),
        changes.ok(),
        Some(about_missing_tables(analysis)),
    ];
    all.into_iter().flatten().flatten().take(MOST_QUESTIONS).collect()
}

fn about_expiring_premium(analysis: &Analysis) -> Result<Vec<String>, Unavailable> {
    Ok(Vec::from_iter(
        steps::lacks_expiring_subject_premium(analysis)?.then(|| "What was last year's subject premium?".into()),
    ))
}

fn about_quotes(analysis: &Analysis) -> Result<Vec<String>, Unavailable> {
    let tower = steps::priced_tower(analysis)?;
    let quotes = steps::tower_quotes(analysis)?;
    let layers_with = |verdict: Option<Verdict>| {
        let layers = tower
            .layers
            .iter()
            .zip(&quotes.layers)
            .filter(|(_, standing)| standing.map(|standing| standing.verdict()) == verdict);
        Some(listed(layers.map(|(layer, _)| layer.cover.layer))).filter(|layers| !layers.is_empty())
    };
    let questions = [
        tower
            .layers
            .iter()
            .any(|layer| layer.conflict.is_some())
            .then(|| "Are the claims and the profile of the same book, and in the same units?".into()),
        layers_with(Some(Verdict::TooCheap)).filter(|_| !steps::is_provisional(analysis)).map(|layers| {
            format!("What supports the price of {layers}? By our figures it does not cover losses and costs.")
        }),
        layers_with(None).map(|layers| format!("What is the quote for {layers}?")),
    ];
    Ok(questions.into_iter().flatten().collect())
}

fn about_changes(changes: &DataChanges) -> Vec<String> {
    let mut questions = Vec::new();
    if let Some(claims) = &changes.claims {
        let others = |count: usize| {
            if count > 1 { format!(" The same goes for {}.", counted(count - 1, "other claim")) } else { String::new() }
        };
        questions.extend(claims.vanished.first().map(|claim| {
            format!(
                "Why has the claim {claim}, at {}, left the listing?{}",
                compact(claim.loss),
                others(claims.vanished.len())
            )
        }));
        let moved: Vec<_> =
            claims.moved.iter().filter(|moved| moved.change().abs() > NOTABLE_MOVEMENT * moved.was).collect();
        questions.extend(moved.first().map(|first| {
            format!(
                "Why did the claim {} move from {} to {}?{}",
                first.claim,
                compact(first.was),
                compact(first.claim.loss),
                others(moved.len())
            )
        }));
        let late: Vec<_> = claims.new.iter().filter(|claim| claims.is_late(claim)).collect();
        questions.extend(late.first().map(|claim| {
            format!("Why is the claim {claim}, at {}, listed only now?{}", compact(claim.loss), others(late.len()))
        }));
    }
    let years: Vec<i16> = changes.restated_premiums().into_iter().map(|(year, _)| year).collect();
    questions.extend((!years.is_empty()).then(|| format!("Why was the premium of {} restated?", listed(years))));
    questions
}

fn about_open_points(analysis: &Analysis) -> Result<Vec<String>, Unavailable> {
    let worth = steps::worth_of_queries(analysis)?;
    let notable = worth.queries.iter().filter(|priced| priced.worth() > NOTABLE_WORTH * worth.expected_loss);
    let question =
        |priced: &PricedQuery| format!("{} The tower costs from {}.", priced.query.text, span_in_words(priced));
    Ok(notable.take(MOST_OPEN_POINTS).map(question).collect())
}

fn about_missing_tables(analysis: &Analysis) -> Vec<String> {
    let study = analysis.study;
    let has =
        |kind: TableKind| study.sources.contains_key(&kind) || (kind == TableKind::Claims && study.has_no_claims());
    let missing: Vec<String> = TableKind::ACCOUNT[..3]
        .iter()
        .filter(|kind| !has(**kind))
        .map(|kind| format!("the {}", kind.to_string().to_lowercase()))
        .collect();
    Vec::from_iter((!missing.is_empty()).then(|| format!("Can we have {}?", listed(missing))))
}
