//! The book as it is saved, against the book under another house.

use super::treaties::treaties_in_words;
use crate::book::{Book, Entry, Exchange};
use crate::exhibits::{Cell, Exhibit, Format, OnClick, Table};
use crate::notation::{compact, signed_percent};
use crate::note::Note;

/// A treaty that moves by less than this share has not moved.
const ROUNDING: f64 = 1e-6;

/// Our line of some treaties, in the book's currency.
#[derive(Clone, Copy, Default)]
struct Figures {
    expected_loss: f64,
    technical: f64,
    profit: f64,
    /// The layers of ours whose price is below the walk-away price.
    too_cheap: usize,
}

impl Figures {
    fn of(entry: &Entry, exchange: &Exchange) -> Option<Self> {
        let (ours, rate) = (exchange.convert(entry)?.ours, exchange.rate_of(entry)?);
        Some(Self {
            expected_loss: ours.expected_loss,
            technical: entry.layers().map(|layer| rate * layer.share() * layer.technical).sum(),
            profit: ours.profit,
            too_cheap: entry.layers().filter(|layer| layer.share() > 0.0 && layer.is_below_walk_away).count(),
        })
    }

    fn plus(self, other: Self) -> Self {
        Self {
            expected_loss: self.expected_loss + other.expected_loss,
            technical: self.technical + other.technical,
            profit: self.profit + other.profit,
            too_cheap: self.too_cheap + other.too_cheap,
        }
    }
}

struct Move<'a> {
    entry: &'a Entry,
    now: Figures,
    then: Figures,
}

impl Move<'_> {
    fn size(&self) -> f64 {
        (self.then.technical - self.now.technical).abs().max((self.then.profit - self.now.profit).abs())
    }

    fn row(&self) -> [Cell; 7] {
        let Self { entry, now, then } = self;
        let is_quoted = entry.layers().any(|layer| layer.whole.premium().is_some());
        [
            entry.name().into(),
            Format::Amount.of(now.expected_loss),
            Format::Amount.of(then.expected_loss),
            Format::Change.of(then.expected_loss / now.expected_loss - 1.0),
            Format::Change.of(then.technical / now.technical - 1.0),
            Format::Amount.of(is_quoted.then_some(now.profit)),
            Format::Amount.of(is_quoted.then_some(then.profit)),
        ]
    }
}

/// Each side is converted at the rates of its own house, where the saved one has a rate into the other's currency. Both hold
/// only the treaties that have a price on both.
pub fn what_if(book: &Book, repriced: &Book, [saved, exchange]: &[Exchange; 2]) -> Exhibit {
    let mut exhibit = Exhibit::default();
    let mut moves = Vec::new();
    for entry in book.counted() {
        let other = repriced.entries.iter().find(|other| other.file == entry.file);
        let now = Figures::of(entry, saved).filter(|_| saved.currency == exchange.currency);
        match now.or(Figures::of(entry, exchange)).zip(other.and_then(|other| Figures::of(other, exchange))) {
            Some((now, then)) => moves.push(Move { entry, now, then }),
            None => {
                exhibit.note(other.and_then(|other| other.pricing.as_ref().err()).map(|cause| {
                    Note::check(format!("{} would have no price, and is left out. {cause}", entry.stem()))
                }))
            }
        }
    }
    exhibit.note(exchange.notes(book));
    moves.sort_by(|a, b| b.size().total_cmp(&a.size()));
    add_totals(&mut exhibit, &moves);
    let headers =
        ["Cedant", "Loss as saved", "Loss then", "Change", "Change of technical", "Profit as saved", "Profit then"];
    let mut table = Table::new("Our line, the largest move first", headers, moves.iter().map(Move::row));
    table.on_click = Some(OnClick::Open(moves.iter().map(|own| book.path_of(own.entry)).collect()));
    exhibit.tables.push(table);
    exhibit
}

fn add_totals(exhibit: &mut Exhibit, moves: &[Move]) {
    let now = moves.iter().map(|own| own.now).fold(Figures::default(), Figures::plus);
    let then = moves.iter().map(|own| own.then).fold(Figures::default(), Figures::plus);
    let amounts = [
        ("Expected loss", now.expected_loss, then.expected_loss),
        ("Technical premium", now.technical, then.technical),
        ("Expected profit", now.profit, then.profit),
    ];
    for (label, now, then) in amounts {
        exhibit.figure(label, Format::Estimate.of(then), format!("{} as saved", compact(now)));
    }
    exhibit.figure("Layers below walk-away", then.too_cheap, format!("{} as saved", now.too_cheap));
    let has_moved = |own: &&Move| own.size() > ROUNDING * own.now.technical || own.now.too_cheap != own.then.too_cheap;
    exhibit.summary = match moves.iter().filter(has_moved).count() {
        0 => "Under this house no treaty would move. Nothing is saved.".into(),
        moved => format!(
            "Under this house {moved} of {} would move, and our technical premium would change by {}. Nothing is saved: \
             each study keeps its price until it adopts the house.",
            treaties_in_words(moves.len()),
            signed_percent(then.technical / now.technical.max(f64::MIN_POSITIVE) - 1.0)
        ),
    };
}
