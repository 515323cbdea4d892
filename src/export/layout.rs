//! Sets paragraphs, figures, charts and tables down A4 pages.

use super::chart;
use super::drawing::{COLOURS, Drawing, Type};
use crate::exhibits::{Chart, Figure, Table};
use crate::notation::counted;
use crate::note::Note;

pub const PAGE: [f32; 2] = [595.0, 842.0];
pub const LEFT: f32 = 44.0;
pub const WIDTH: f32 = PAGE[0] - 2.0 * LEFT;
const TOP: f32 = 46.0;
pub const BOTTOM: f32 = PAGE[1] - 52.0;
pub const BODY: Type = Type::new(9.0, COLOURS.text);
pub const SMALL: Type = Type::new(7.5, COLOURS.weak);
const WARNING: Type = Type::new(8.0, COLOURS.warning);

/// The workbook has longer and wider tables whole.
const MOST_ROWS: usize = 32;
const MOST_COLUMNS: usize = 11;

pub struct Layout<'a> {
    done: Vec<Drawing>,
    pub page: Drawing,
    /// How far down the page is filled.
    pub y: f32,
    pub currency: &'a str,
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
    /// `kind` says what the document is.
    pub fn new(kind: &str, title: &str, currency: &'a str) -> Self {
        let mut layout = Self { done: Vec::new(), page: Drawing::new(PAGE), y: TOP, currency, warned: Vec::new() };
        let now = jiff::Timestamp::now().to_string();
        layout.paragraph(&format!("{kind} · {}", &now[..10]), SMALL.strong(), 2.0);
        layout.paragraph(title, Type::new(20.0, COLOURS.text).strong(), 6.0);
        layout
    }

    /// The pages, each with its footer.
    pub fn finish(self, title: &str, fingerprint: &str) -> Vec<Drawing> {
        let mut pages: Vec<Drawing> = self.done.into_iter().chain([self.page]).collect();
        let footer = format!(
            "{} · Firstloss {} · inputs {}",
            SMALL.cut(title, 240.0),
            env!("CARGO_PKG_VERSION"),
            &fingerprint[..16]
        );
        let count = pages.len();
        for (page, number) in pages.iter_mut().zip(1..) {
            page.text([LEFT, PAGE[1] - 30.0], &footer, SMALL, 0.0);
            page.text([LEFT + WIDTH, PAGE[1] - 30.0], &format!("{number} of {count}"), SMALL, 1.0);
        }
        pages
    }

    pub fn heading(&mut self, text: &str) {
        self.paragraph(text, Type { size: 8.5, ..BODY.strong() }, 1.0);
    }

    /// Starts a new page unless this one has the room.
    pub fn need(&mut self, height: f32) {
        if self.y + height > BOTTOM && self.y > TOP {
            self.done.push(std::mem::replace(&mut self.page, Drawing::new(PAGE)));
            self.y = TOP;
        }
    }

    pub fn paragraph(&mut self, text: &str, style: Type, gap: f32) {
        for paragraph in text.lines() {
            for line in style.lines(paragraph, WIDTH) {
                self.need(1.4 * style.size);
                self.page.text([LEFT, self.y + style.size], &line, style, 0.0);
                self.y += 1.4 * style.size;
            }
            self.y += gap;
        }
    }

    pub fn figures(&mut self, figures: &[Figure]) {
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

    pub fn notes(&mut self, notes: impl IntoIterator<Item = &'a Note>) {
        for note in notes {
            if !self.warned.contains(&note.text.as_str()) {
                self.warned.push(&note.text);
                let style = Type { colour: COLOURS.of_rank(note.rank), ..WARNING };
                self.paragraph(&format!("{} {note}", note.rank.mark()), style, 2.0);
            }
        }
    }

    pub fn charts(&mut self, charts: &[Chart], height: f32) {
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

    pub fn table(&mut self, table: &Table) {
        const GAP: f32 = 8.0;
        let rows = table.rows.min(MOST_ROWS);
        let columns = 0..table.headers.len().min(MOST_COLUMNS);
        let head = Type::new(6.8, COLOURS.weak).strong();
        let body = Type::new(7.5, COLOURS.text);
        let mut cells = table.texts(rows);
        cells.iter_mut().for_each(|row| row.truncate(columns.end));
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
        if let Some(caption) = table.caption(self.currency) {
            self.page.text([LEFT + WIDTH, self.y + 8.5], &caption, SMALL, 1.0);
        }
        self.heading(&table.title);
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
}
