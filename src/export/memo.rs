//! Lays a report out on A4 pages.

use super::chart;
use super::drawing::{COLOURS, Drawing, Type};
use crate::exhibits::{Cell, Chart, Exhibit, Figure, Format, Report, Table};
use crate::notation::counted;
use crate::note::Notes;

const PAGE: [f32; 2] = [595.0, 842.0];
const LEFT: f32 = 44.0;
const WIDTH: f32 = PAGE[0] - 2.0 * LEFT;
const TOP: f32 = 46.0;
const BOTTOM: f32 = PAGE[1] - 52.0;
const BODY: Type = Type::new(9.0, COLOURS.text);
const SMALL: Type = Type::new(7.5, COLOURS.weak);
const WARNING: Type = Type::new(8.0, COLOURS.warning);
const CHART_HEIGHT: f32 = 185.0;

/// The workbook has longer and wider tables whole.
const MOST_ROWS: usize = 32;
const MOST_COLUMNS: usize = 11;

struct Layout<'a> {
    done: Vec<Drawing>,
    page: Drawing,
    /// How far down the page is filled.
    y: f32,
    currency: &'a str,
    /// Each warning is printed once.
    warned: Vec<&'a str>,
}

/// Each column's width: what it needs, with the widest cut to one size until all fit.
fn widths(needs: &[f32]) -> Vec<f32> {
    let total = |most: f32| needs.iter().map(|need| need.min(most)).sum::<f32>();
    let most = (20..=WIDTH as u16).rev().map(f32::from).find(|most| total(*most) <= WIDTH).unwrap_or(20.0);
    needs.iter().map(|need| need.min(most) + (WIDTH - total(most)) / needs.len() as f32).collect()
}

impl<'a> Layout<'a> {
    /// Starts a new page unless this one has the room.
    fn need(&mut self, height: f32) {
        if self.y + height > BOTTOM && self.y > TOP {
            self.done.push(std::mem::replace(&mut self.page, Drawing::new(PAGE)));
            self.y = TOP;
        }
    }

    fn paragraph(&mut self, text: &str, style: Type, gap: f32) {
        for paragraph in text.lines() {
            for line in style.lines(paragraph, WIDTH) {
                self.need(1.4 * style.size);
                self.page.text([LEFT, self.y + style.size], &line, style, 0.0);
                self.y += 1.4 * style.size;
            }
            self.y += gap;
        }
    }

    fn figures(&mut self, figures: &[Figure]) {
        let width = (WIDTH + 6.0) / figures.len() as f32 - 6.0;
        for (position, figure) in figures.iter().enumerate() {
            let left = LEFT + position as f32 * (width + 6.0);
            let value = figure.text(self.currency);
            let large = Type::new(13.0, COLOURS.text).strong();
            self.page.block([left, self.y, left + width, self.y + 46.0], COLOURS.card);
            for (text, style, down) in
                [(&figure.label, SMALL, 12.0), (&value, large, 28.0), (&figure.detail, SMALL, 39.5)]
            {
                let style = Type { size: style.size * ((width - 13.0) / style.width(text)).clamp(0.5, 1.0), ..style };
                self.page.text([left + 7.0, self.y + down], &style.cut(text, width - 12.0), style, 0.0);
            }
        }
        self.y += if figures.is_empty() { 0.0 } else { 54.0 };
    }

    fn notes(&mut self, notes: &'a Notes) {
        for note in notes.ranked() {
            if !self.warned.contains(&note.text.as_str()) {
                self.warned.push(&note.text);
                let style = Type { colour: COLOURS.of_rank(note.rank), ..WARNING };
                self.paragraph(&format!("{} {note}", note.rank.mark()), style, 2.0);
            }
        }
    }

    fn charts(&mut self, charts: &[Chart], height: f32) {
        for pair in charts.chunks(2) {
            self.need(height + 6.0);
            let width = (WIDTH + 10.0) / pair.len() as f32;
            for (position, chart) in pair.iter().enumerate() {
                let left = LEFT + position as f32 * width;
                chart::draw(
                    &mut self.page,
                    chart,
                    self.currency,
                    [left, self.y + 4.0, left + width - 10.0, self.y + height],
                    7.5,
                );
            }
            self.y += height + 6.0;
        }
    }

    fn table(&mut self, table: &Table) {
        const GAP: f32 = 8.0;
        let rows = table.rows.min(MOST_ROWS);
        let columns = 0..table.headers.len().min(MOST_COLUMNS);
        let head = Type::new(6.8, COLOURS.weak).strong();
        let body = Type::new(7.5, COLOURS.text);
        let cells: Vec<Vec<String>> =
            (0..rows).map(|row| columns.clone().map(|column| table.cell(row, column).to_string()).collect()).collect();
        let need = |column: usize| {
            table.headers[column]
                .split(' ')
                .map(|word| head.width(word))
                .chain(cells.iter().map(|row| body.width(&row[column])))
                .fold(0.0, f32::max)
                + GAP
        };
        let widths = widths(&columns.clone().map(need).collect::<Vec<_>>());
        self.need(36.0 + 12.5 * if rows <= 12 { rows } else { 5 } as f32);
        self.y += 4.0;
        let has_amounts =
            columns.clone().any(|column| matches!(table.cell(0, column), Cell::Number(_, Format::Amount)));
        if has_amounts && !self.currency.is_empty() {
            self.page.text([LEFT + WIDTH, self.y + 8.5], &format!("Amounts in {}", self.currency), SMALL, 1.0);
        }
        self.paragraph(&table.title, Type::new(8.5, COLOURS.text).strong(), 1.0);
        let row = |layout: &mut Self, texts: &[String], style: Type, shaded: bool, before: &dyn Fn(&mut Self)| {
            let lines: Vec<Vec<String>> = texts
                .iter()
                .zip(&widths)
                .map(|(text, width)| style.lines(text, width - GAP).into_iter().take(12).collect())
                .collect();
            let height = 3.5 + 1.2 * style.size * lines.iter().map(Vec::len).max().unwrap_or(1) as f32;
            let pages = layout.done.len();
            layout.need(height);
            (layout.done.len() > pages).then(|| before(layout));
            shaded.then(|| layout.page.block([LEFT, layout.y, LEFT + WIDTH, layout.y + height], COLOURS.card));
            for (column, lines) in lines.iter().enumerate() {
                let left = LEFT + widths[..column].iter().sum::<f32>() + GAP / 2.0;
                let anchor = f32::from(u8::from(!table.is_text(column)));
                lines.iter().zip(1_u8..).for_each(|(line, count)| {
                    layout.page.text(
                        [left + anchor * (widths[column] - GAP), layout.y + 1.2 * style.size * f32::from(count)],
                        line,
                        style,
                        anchor,
                    )
                });
            }
            layout.y += height;
        };
        let header = |layout: &mut Self| row(layout, &table.headers, head, false, &|_| {});
        header(self);
        cells.iter().enumerate().for_each(|(position, texts)| row(self, texts, body, position % 2 == 0, &header));
        let more = [(table.rows - rows, "more row"), (table.headers.len() - columns.len(), "more column")];
        more.into_iter().filter(|(count, _)| *count > 0).for_each(|(count, noun)| {
            self.paragraph(&format!("The workbook has {}.", counted(count, noun)), SMALL, 0.0)
        });
        self.y += 6.0;
    }

    /// The notes come before the tables and the chart, which gives way if the page is full.
    fn summary(&mut self, report: &'a Report) {
        let summary = &report.summary;
        let now = jiff::Timestamp::now().to_string();
        self.paragraph(&format!("PRICING MEMO · {}", &now[..10]), SMALL.strong(), 2.0);
        self.paragraph(&report.title, Type::new(20.0, COLOURS.text).strong(), 6.0);
        self.figures(&summary.figures);
        self.paragraph(&summary.summary, BODY, 4.0);
        if !summary.notes.is_empty() {
            self.paragraph("Notes", Type { size: 8.5, ..BODY.strong() }, 1.0);
            self.notes(&summary.notes);
        }
        summary.tables.iter().for_each(|table| self.table(table));
        let bars: usize = summary.charts.iter().map(|chart| chart.series.len() * chart.y.names.len()).sum();
        if BOTTOM - self.y > 130.0 && bars > 1 {
            self.charts(&summary.charts, (BOTTOM - self.y - 8.0).min(70.0 + 16.0 * bars as f32));
        }
        self.need(if summary.tables.is_empty() { 0.0 } else { PAGE[1] });
    }

    fn exhibit(&mut self, exhibit: &'a Exhibit) {
        self.figures(&exhibit.figures);
        self.paragraph(&exhibit.summary, BODY, 3.0);
        self.notes(&exhibit.notes);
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
    let mut layout =
        Layout { done: Vec::new(), page: Drawing::new(PAGE), y: TOP, currency: &report.currency, warned: Vec::new() };
    layout.summary(report);
    for chapter in report.sections.chunk_by(|a, b| a.chapter == b.chapter) {
        for (position, section) in chapter.iter().enumerate() {
            layout.need(
                if section.exhibit.charts.is_empty() { 180.0 } else { 135.0 + CHART_HEIGHT }
                    + if position == 0 { 30.0 } else { 0.0 },
            );
            layout.currency = report.currency_of(section);
            if position == 0 {
                layout.paragraph(section.chapter, Type::new(15.0, COLOURS.text).strong(), 0.0);
                layout.page.line([[LEFT, layout.y], [LEFT + WIDTH, layout.y]], COLOURS.line, 0.8, false);
                layout.y += 8.0;
            }
            layout.paragraph(&section.title, Type::new(11.0, COLOURS.text).strong(), 4.0);
            layout.exhibit(&section.exhibit);
            layout.y += 10.0;
        }
    }
    let mut pages: Vec<Drawing> = layout.done.into_iter().chain([layout.page]).collect();
    let count = pages.len();
    for (page, number) in pages.iter_mut().zip(1..) {
        page.text(
            [LEFT, PAGE[1] - 30.0],
            &format!(
                "{} · Firstloss {} · inputs {}",
                SMALL.cut(&report.title, 240.0),
                env!("CARGO_PKG_VERSION"),
                &report.fingerprint[..16]
            ),
            SMALL,
            0.0,
        );
        page.text([LEFT + WIDTH, PAGE[1] - 30.0], &format!("{number} of {count}"), SMALL, 1.0);
    }
    pages
}
