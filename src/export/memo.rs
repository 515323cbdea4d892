//! Lays a report out as a memo.

use super::drawing::{COLOURS, Drawing, Type};
use super::layout::{BODY, BOTTOM, LEFT, Layout, PAGE, WIDTH};
use crate::choice::Choice;
use crate::exhibits::{Exhibit, Report};

const CHART_HEIGHT: f32 = 185.0;

impl<'a> Layout<'a> {
    /// The notes come before the tables and the chart, which gives way if the page is full.
    fn summary(&mut self, report: &'a Report) {
        let summary = &report.summary;

        self.figures(&summary.figures);
        self.paragraph(&summary.summary, BODY, 4.0);
        if !summary.notes.is_empty() {
            self.heading("Notes");
            self.notes(summary.notes.ranked());
        }
        summary.tables.iter().for_each(|table| self.table(table));
        let bars: usize = summary.charts.iter().map(|chart| chart.series.len() * chart.y.names.len()).sum();
        if BOTTOM - self.y > 130.0 && bars > 1 {
            self.charts(&summary.charts, (BOTTOM - self.y - 8.0).min(70.0 + 16.0 * bars as f32));
        }
        self.need(if summary.tables.is_empty() || report.sections.is_empty() { 0.0 } else { PAGE[1] });
    }

    fn exhibit(&mut self, exhibit: &'a Exhibit) {
        self.figures(&exhibit.figures);
        self.paragraph(&exhibit.summary, BODY, 3.0);
        self.notes(exhibit.notes.ranked());
        self.charts(&exhibit.charts, CHART_HEIGHT);
        exhibit
            .tables
            .iter()
            .take(if exhibit.charts.is_empty() { 2 } else { 1 })
            .filter(|table| table.rows > 0)
            .for_each(|table| self.table(table));
    }
}

pub fn pages(report: &Report) -> Vec<Drawing> {
    let mut layout = Layout::new("PRICING MEMO", &report.title, &report.currency);
    layout.summary(report);
    for chapter in report.sections.chunk_by(|a, b| a.chapter == b.chapter) {
        for (position, section) in chapter.iter().enumerate() {
            layout.need(
                if section.exhibit.charts.is_empty() { 180.0 } else { 135.0 + CHART_HEIGHT }
                    + if position == 0 { 30.0 } else { 0.0 },
            );
            layout.currency = report.currency_of(section);
            if position == 0 {
                layout.paragraph(section.chapter.label(), Type::new(15.0, COLOURS.text).strong(), 0.0);
                layout.page.line([[LEFT, layout.y], [LEFT + WIDTH, layout.y]], COLOURS.line, 0.8, false);
                layout.y += 8.0;
            }
            layout.paragraph(&section.title, Type::new(11.0, COLOURS.text).strong(), 4.0);
            layout.exhibit(&section.exhibit);
            layout.y += 10.0;
        }
    }
    layout.finish(&report.title, &report.fingerprint)
}
