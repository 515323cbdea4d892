//! The exhibits of the Pricing page. Each is about the current tower, and most about one layer of it.

mod annual;
mod another_layer;
mod burn_table;
mod burning;
mod decision;
mod exposure;
mod frequency;
mod index_clauses;
mod large_claims;
mod open_points;
mod price_table;
mod quote;
mod quotes;
mod sensitivity;
mod sliding;
mod stack;
mod tower;
mod towers;
mod triangle;
mod updated;
mod working;

pub use annual::annual;
pub use another_layer::{another_layer, pieces_table};
pub use burn_table::{BURN_AVERAGES, burn_table};
pub use burning::burning;
pub use decision::{DECISION_COLUMNS, DecisionSheet, decision};
pub use exposure::exposure;
pub use frequency::frequency;
pub use index_clauses::index_clauses;
pub use large_claims::{claims_table, large_claims};
pub use open_points::{open_points, questions_table, span_in_words};
pub use price_table::price_table;
pub use quote::quote;
pub use quotes::{QUOTE_COLUMNS, QuoteSheet, quotes};
pub use sensitivity::sensitivity;
pub use sliding::sliding;
pub use stack::{price_caption, stack_chart};
pub use tower::{methods_table, tower, tower_chart};
pub use towers::alternatives;
pub use triangle::triangle;
pub use updated::updated;
pub use working::working;

use super::{Cell, Exhibit, Figure, Format};
use crate::notation::{compact, percent, significant};
use crate::note::{Cure, Note, Rank};
use crate::pricing::{Cover, Range, Rating};
use crate::study::steps::Focus;

impl Focus {
    /// An exhibit with the notes on the layer in view, then those on the methods. A lapsed quote is left to the
    /// views that are about quotes.
    fn exhibit(&self) -> Exhibit {
        let mut exhibit = Exhibit::default();
        let on_layer = self.layer().all_notes().filter(|note| !note.is_about_a_quote());
        exhibit.note(self.note_on_questions());
        exhibit.note(on_layer.chain(self.methods.notes(&self.tower)));
        exhibit
    }

    fn notes_on_the_price(&self) -> impl Iterator<Item = &Note> {
        self.tower.layers.iter().flat_map(|layer| &layer.notes).chain(self.methods.notes(&self.tower))
    }

    /// The notes on the price that could change a decision. Remarks and housekeeping stay with the price.
    fn notes_for_a_decision(&self) -> impl Iterator<Item = &Note> {
        self.notes_on_the_price().filter(|note| note.calls_for_action() || note.rank == Rank::Unsound)
    }

    fn note_on_questions(&self) -> Option<Note> {
        let text = "This price is provisional: a question about the reading of the files is open.";
        self.is_provisional.then(|| Note::unsound(text).cured_by(Cure::SeeQuestions))
    }

    /// The label of a price, which says so while that is provisional.
    fn label(&self, firm: &str) -> String {
        if self.is_provisional { format!("Provisional {}", firm.to_lowercase()) } else { firm.into() }
    }

    /// An exhibit with the notes, headed by the layer's expected loss, rate, count and premium.
    fn headed(&self) -> Exhibit {
        let price = &self.layer().rating().price;
        let mut exhibit = self.exhibit();
        exhibit.figures.push(self.expected_loss());
        if let Some(premium) = self.tower.subject_premium {
            let rate = Format::Percent.of(price.expected_loss / premium);
            exhibit.figure("Rate", rate, format!("of {}", compact(premium)));
        }
        exhibit.figure(
            "Claims a year",
            significant(price.expected_count, 3),
            if (1e-9..1.0).contains(&price.expected_count) {
                format!("one in {} years", compact(price.expected_count.recip()))
            } else {
                "that reach the layer".into()
            },
        );
        exhibit.figures.push(self.technical_premium());
        exhibit
    }

    fn expected_loss(&self) -> Figure {
        let layer = self.layer();
        let rating = self.layer().rating();
        let range = rating.loss_range().filter(|range| range.upper > 0.0);
        Figure {
            label: format!("Expected loss, {}", layer.cover.layer),
            value: if rating.is_reached() {
                Format::Estimate.of(rating.price.expected_loss)
            } else {
                "Not reached".into()
            },
            detail: range.map_or_else(|| layer.selected.to_string(), |range| range.to_string()),
        }
    }

    fn technical_premium(&self) -> Figure {
        let rating = self.layer().rating();
        let range = rating.range.map(|range| range.technical).filter(|range| range.upper > 0.0);
        Figure {
            label: self.label("Technical premium"),
            value: Format::Estimate.of(rating.price.premium.technical),
            detail: range.map(|range| range.to_string()).unwrap_or_default(),
        }
    }
}

/// "2.4m (1.5m to 3.9m)".
fn with_range(rating: &Rating) -> String {
    let range = rating.loss_range().filter(|range| range.upper > 0.0);
    compact(rating.price.expected_loss) + &range.map_or(String::new(), |range| format!(" ({range})"))
}

/// A premium in words such as "12.5% on line". An unlimited layer has no such rate.
fn on_line(cover: &Cover, premium: f64) -> Option<String> {
    cover.rate_on_line(premium).map(|rate| format!("{} on line", percent(rate)))
}

fn range_cell(range: Option<Range>) -> Cell {
    range.filter(|range| range.upper > 0.0).map(|range| range.to_string()).into()
}
