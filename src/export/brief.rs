//! Lays the brief out on one page.

use super::drawing::{Drawing, Type};
use super::layout::{BODY, Layout, SMALL};
use crate::exhibits::Brief;
use crate::notation::counted;
use crate::note::Rank;

/// From the most generous: each is tried until the brief fits on a page. Without height, there are no charts.
const CHART_HEIGHTS: [f32; 6] = [210.0, 180.0, 150.0, 125.0, 105.0, 0.0];
/// A reason not to trust the price is printed even beyond these.
const MOST_NOTES: usize = 3;
/// A page that is full without charts loses its last questions, down to this many.
const LEAST_QUESTIONS: usize = 3;

pub fn pages(brief: &Brief) -> Vec<Drawing> {
    let all = brief.questions.len();
    let with_all = CHART_HEIGHTS.into_iter().map(|height| lay_out(brief, height, all));
    let with_fewer = (LEAST_QUESTIONS..all).rev().map(|questions| lay_out(brief, 0.0, questions));
    with_all.chain(with_fewer).min_by_key(Vec::len).unwrap_or_default()
}

fn lay_out(brief: &Brief, chart_height: f32, questions: usize) -> Vec<Drawing> {
    let mut layout = Layout::new("RENEWAL BRIEF", &brief.title, &brief.currency);
    layout.figures(&brief.figures);
    layout.paragraph(&brief.summary, BODY, 2.0);
    let notes = brief.notes.ranked();
    let shown = notes.iter().filter(|note| note.rank == Rank::Unsound).count().max(MOST_NOTES).min(notes.len());
    layout.notes(notes[..shown].iter().copied());
    if notes.len() > shown {
        layout.paragraph(&format!("The memo has {}.", counted(notes.len() - shown, "more note")), SMALL, 0.0);
    }
    for (position, table) in brief.tables.iter().enumerate() {
        layout.table(table);
        if position == 0 && chart_height > 0.0 {
            layout.charts(&brief.charts, chart_height);
        }
    }
    if !brief.questions.is_empty() {
        layout.y += 2.0;
        layout.heading("To ask the broker");
    }
    for (question, number) in brief.questions[..questions].iter().zip(1..) {
        layout.paragraph(&format!("{number}. {question}"), Type { size: 8.5, ..BODY }, 1.0);
    }
    layout.finish(&brief.title, &brief.fingerprint)
}
