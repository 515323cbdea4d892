//! One page for the renewal meeting.

use super::assumptions;
use super::pricing::{BURN_AVERAGES, DecisionSheet, QuoteSheet, burn_table, claims_table, span_in_words};
use super::renewal::RateSheet;
use super::{Chart, Exhibit, Figure, Table};
use crate::error::{Error, Result};
use crate::notation::{compact, counted, listed, percent};
use crate::note::{Note, Notes, Rank};
use crate::pricing::{Approach, LargeClaim, PricedLayer, Verdict};
use crate::records::{Particulars, TableKind};
use crate::study::steps::{DataChanges, PricedQuery};
use crate::study::{Analysis, Unavailable, steps};

const CLAIMS: usize = 3;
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
    /// The deal in one line: whose it is, its period and its money, and who stands behind the price.
    pub deal: String,
    pub figures: Vec<Figure>,
    pub recommendation: String,
    pub summary: String,
    /// The notes that bear on the price.
    pub notes: Notes,
    /// The quotes, our line, the burn and the rate change, as far as the study has them.
    pub tables: Vec<Table>,
    /// The burn of the whole tower in one line, for a page that has no room for its table.
    pub burn: Option<String>,
    pub largest_claims: Option<Table>,
    pub assumptions: String,
    pub charts: Vec<Chart>,
    /// The questions for the broker.
    pub questions: Vec<String>,
}

impl Brief {
    pub fn of(analysis: &Analysis, title: &str) -> Result<Self> {
        let study = analysis.study;
        let unit = study.pricing.tower().usual_quote_unit();
        let (quotes, decision) = (QuoteSheet::of(analysis, unit)?, DecisionSheet::of(analysis, unit)?);
        let Exhibit { figures, summary, notes, charts, .. } = quotes.exhibit();
        let is_notable = |note: &&Note| note.rank > Rank::Done && !note.is_about_an_open_point();
        let notes = notes.iter().chain(quotes.notes_on_the_price()).filter(is_notable);
        let mut brief = Self {
            title: if study.deal.cedant.is_empty() { title.into() } else { study.deal.cedant.clone() },
            deal: assumptions::deal_in_short(analysis),
            recommendation: decision.recommendation(),
            assumptions: assumptions::in_short(analysis),
            burn: None,
            largest_claims: largest_claims(analysis),
            currency: steps::currency(analysis)?,
            fingerprint: study.fingerprint(),
            figures,
            summary: if quotes.is_quoted() { summary } else { "No layer is quoted yet.".into() },
            notes: decision.note_on_period.iter().chain(notes).collect(),
            tables: vec![quotes.table().trimmed()],
            charts,
            questions: questions(analysis),
        };
        if brief.summary == brief.recommendation {
            brief.summary.clear();
        }
        brief.summary.extend(selections(analysis)?.iter().map(|sentence| format!("\n{sentence}")));
        brief.tables.push(decision.table().trimmed());
        if let Ok(burn) = burn_table(analysis) {
            brief.tables.extend(burn.tables.iter().filter(|table| table.title == BURN_AVERAGES).cloned());
            brief.charts.extend(burn.charts.iter().cloned());
            let averages = burn.figures.iter().map(|own| format!("{}: {}", own.label, own.text(&brief.currency)));
            brief.burn = Some(format!("Burn of the tower. {}", averages.collect::<Vec<_>>().join(" · ")));
        }
        if !study.renewal.expiring.covers.is_empty() {
            match RateSheet::of(analysis, None) {
                Ok(change) => brief.add_rate_change(&change),
                Err(unavailable) => brief.notes.push(Error::from(unavailable)),
            }
        }
        Ok(brief)
    }

    fn add_rate_change(&mut self, change: &RateSheet) {
        let Exhibit { summary, notes, .. } = change.exhibit();
        self.figures.insert(FIGURES_BEFORE_RATE_CHANGE.min(self.figures.len()), change.headline());
        self.summary += &format!("\n{summary}");
        self.notes.extend(notes.iter().filter(|note| note.rank > Rank::Done));
        self.tables.push(change.by_layer());
    }
}

/// Each price that the user has put in place of the default one, with that and the reason.
fn selections(analysis: &Analysis) -> Result<Vec<String>, Unavailable> {
    let tower = steps::priced_tower(analysis)?;
    let usual = steps::methods(analysis, None)?.basis.leading(&analysis.study.pricing.rules).map(|own| own.approach);
    let sentence = |layer: &PricedLayer| {
        let selection = layer.cover.selection.as_ref().filter(|selection| selection.approach == layer.selected)?;
        let source = match layer.selected {
            Approach::Own => "our own figure".into(),
            Approach::Weighted => {
                let part =
                    |(approach, weight): (Approach, f64)| format!("{} {}", percent(weight), lower_case(approach));
                format!("our own weights ({})", listed(layer.own_weights().into_iter().map(part)))
            }
            other => lower_case(other),
        };
        let beside = usual.filter(|usual| *usual != layer.selected).and_then(|usual| {
            Some(format!(", where {} says {}", lower_case(usual), compact(layer.expected_loss(usual)?)))
        });
        Some(format!(
            "The expected loss of {} is by {source}: {}{}. Reason: {}.",
            layer.cover.layer,
            compact(layer.rating().price.expected_loss),
            beside.unwrap_or_default(),
            Some(selection.reason.trim().trim_end_matches('.'))
                .filter(|own| !own.is_empty())
                .unwrap_or("none on record")
        ))
    };
    Ok(tower.layers.iter().filter_map(sentence).collect())
}

fn lower_case(approach: Approach) -> String {
    approach.to_string().to_lowercase()
}

fn largest_claims(analysis: &Analysis) -> Option<Table> {
    let experience = steps::experience(analysis).ok().filter(|experience| !experience.large.is_empty())?;
    // One page has room for who and why, and for no more.
    let in_short = |claim: &LargeClaim| LargeClaim {
        particulars: Particulars { description: None, share: None, paid: None, ..claim.particulars.clone() },
        ..claim.clone()
    };
    Some(claims_table(
        &format!("The largest claims, as if in {}", experience.pricing_year),
        &experience.large.iter().take(CLAIMS).map(in_short).collect::<Vec<_>>(),
        &analysis.study.pricing.experience.adjustments,
    ))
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
