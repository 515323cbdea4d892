//! Lays the brief out on one page.

use super::drawing::{Drawing, Type};
use super::layout::{BODY, Layout, SMALL};
use crate::exhibits::Brief;
use crate::notation::counted;
use crate::note::Rank;

/// From the most generous: each is tried until the brief fits on a page. Without height, there are no charts.
const CHART_HEIGHTS: [f32; 7] = [210.0, 180.0, 150.0, 125.0, 105.0, 90.0, 0.0];
/// A reason not to trust the price is printed even beyond these.
const MOST_NOTES: usize = 3;
/// A page that is full without charts and claims loses its last questions, down to this many.
const LEAST_QUESTIONS: usize = 3;
/// Those of the quotes and of our line come first.
const PRICE_TABLES: usize = 2;
const TEXT: Type = Type { size: 8.5, ..BODY };

/// What gives way when the page is full.
#[derive(Clone, Copy)]
struct Room {
    chart_height: f32,
    has_claims: bool,
    questions: usize,
    tables: usize,
}

pub fn pages(brief: &Brief) -> Vec<Drawing> {
    let all =
        Room { chart_height: 0.0, has_claims: true, questions: brief.questions.len(), tables: brief.tables.len() };
    let with_all = CHART_HEIGHTS.map(|chart_height| Room { chart_height, ..all });
    let fewest = LEAST_QUESTIONS.min(all.questions);
    let with_fewer = (fewest..=all.questions).rev().map(|questions| Room { questions, has_claims: false, ..all });
    // A tall tower does without its tables of the rate change and then of the burn, and has those in words.
    let last_resorts = [PRICE_TABLES + 1, PRICE_TABLES].map(|tables| Room {
        questions: fewest,
        has_claims: false,
        tables: all.tables.min(tables),
        ..all
    });
    let layouts = with_all.into_iter().chain(with_fewer).chain(last_resorts).map(|room| lay_out(brief, room));
    layouts.min_by_key(Vec::len).unwrap_or_default()
}

fn lay_out(brief: &Brief, room: Room) -> Vec<Drawing> {
    let mut layout = Layout::new("RENEWAL BRIEF", &brief.title, &brief.currency);
    layout.y -= 5.0;
    layout.paragraph(&brief.deal, Type { size: 8.0, ..SMALL }, 5.0);
    layout.figures(&brief.figures);
    layout.paragraph(&brief.recommendation, BODY.strong(), 2.0);
    layout.paragraph(&brief.summary, TEXT, 2.0);
    let notes = brief.notes.ranked();
    let shown = notes.iter().filter(|note| note.rank == Rank::Unsound).count().max(MOST_NOTES).min(notes.len());
    layout.notes(notes[..shown].iter().copied());
    if notes.len() > shown {
        layout.paragraph(&format!("The memo has {}.", counted(notes.len() - shown, "more note")), SMALL, 0.0);
    }
    for (position, table) in brief.tables[..room.tables].iter().enumerate() {
        layout.table(table);
        layout.y -= 4.0;
        if position + 1 == PRICE_TABLES && room.chart_height > 0.0 {
            layout.charts(&brief.charts, room.chart_height);
        }
    }
    brief.burn.iter().filter(|_| room.tables == PRICE_TABLES).for_each(|burn| layout.paragraph(burn, TEXT, 2.0));
    brief.largest_claims.iter().filter(|_| room.has_claims).for_each(|table| layout.table(table));
    layout.heading("Assumptions");
    layout.paragraph(&brief.assumptions, Type { colour: BODY.colour, ..SMALL }, 3.0);
    if !brief.questions.is_empty() {
        layout.heading("To ask the broker");
    }
    for (question, number) in brief.questions[..room.questions].iter().zip(1..) {
        layout.paragraph(&format!("{number}. {question}"), Type { size: 8.0, ..BODY }, 0.5);
    }
    layout.finish(&brief.title, &brief.fingerprint)
}
