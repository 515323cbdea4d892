//! A workbook with a sheet for each table. Text is always written as text, so it can never be a formula.

use super::cells::{Written, bold, style_of};
use super::stoppable::Stoppable;
use super::{live, live_updated};
use crate::exhibits::{Cell, Exhibit, Report, Table};
use crate::progress::Progress;
use crate::study::Analysis;
use rust_xlsxwriter::{Format as Style, FormatAlign, Url, Workbook, Worksheet};
use std::io::Cursor;

/// A million rows would take gigabytes to write, and only input tables are that long.
const MOST_ROWS: usize = 100_000;

/// A cell holds at most 32,767 characters.
fn text(sheet: &mut Worksheet, row: u32, column: u16, text: &str, style: &Style) -> Written {
    sheet.write_string_with_format(row, column, text.chars().take(32_000).collect::<String>(), style).map(drop)
}

fn cell(sheet: &mut Worksheet, row: u32, column: u16, cell: &Cell) -> Written {
    match cell {
        Cell::Number(value, format) => {
            sheet.write_number_with_format(row, column, *value, &style_of(*format, *value)).map(drop)
        }
        Cell::Text(words) => text(sheet, row, column, words, &Style::new()),
        Cell::Blank => Ok(()),
    }
}

fn table_sheet(name: &str, heading: &str, table: &Table, progress: &Progress) -> Written<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_freeze_panes(3, 0)?;
    text(&mut sheet, 0, 0, heading, &bold())?;
    if table.rows > MOST_ROWS {
        text(
            &mut sheet,
            1,
            0,
            "These are the first 100,000 rows. Export the table as CSV for all of them.",
            &Style::new(),
        )?;
    }
    for (column, header) in table.headers.iter().enumerate() {
        progress.check().map_err(std::io::Error::other)?;
        let longest = (0..table.rows.min(50))
            .map(|row| table.cell(row, column).to_string().chars().count())
            .fold(header.chars().count(), usize::max);
        sheet.set_column_width(column as u16, (longest + 3).clamp(10, 80) as f64)?;
        text(
            &mut sheet,
            2,
            column as u16,
            header,
            &bold().set_align(if table.is_text(column) { FormatAlign::Left } else { FormatAlign::Right }),
        )?;
        (0..table.rows.min(MOST_ROWS))
            .try_for_each(|row| cell(&mut sheet, 3 + row as u32, column as u16, &table.cell(row, column)))?;
    }
    Ok(sheet)
}

/// The first sheet: each result's figures, sentence and warnings, with links to its tables.
struct Contents {
    sheet: Worksheet,
    row: u32,
    tables: Vec<Worksheet>,
    warned: Vec<String>,
    progress: Progress,
}

impl Contents {
    fn line(&mut self, words: &str, style: &Style) -> Written {
        self.row += 1;
        text(&mut self.sheet, self.row - 1, 0, words, style)
    }

    fn add(&mut self, title: &str, exhibit: &Exhibit, currency: &str) -> Written {
        self.row += 1;
        self.line(title, &bold())?;
        for figure in &exhibit.figures {
            cell(&mut self.sheet, self.row, 1, &figure.value)?;
            text(&mut self.sheet, self.row, 2, &figure.detail, &Style::new())?;
            self.line(&figure.label, &Style::new())?;
        }
        exhibit.summary.lines().try_for_each(|sentence| self.line(sentence, &Style::new()))?;
        for note in exhibit.notes.ranked() {
            if !self.warned.contains(&note.text) {
                self.warned.push(note.text.clone());
                self.line(&note.text, &Style::new().set_font_color(super::drawing::COLOURS.of_rank(note.rank)))?;
            }
        }
        for table in exhibit.tables.iter().filter(|table| table.rows > 0) {
            let words: String =
                table.title.chars().filter(|letter| letter.is_alphanumeric() || *letter == ' ').take(25).collect();
            let name = format!("{}. {}", self.tables.len() + 1, words.trim());
            let unit = table.caption(currency).map(|caption| format!(". {caption}.")).unwrap_or_default();
            self.sheet.write_url(self.row, 0, Url::new(format!("internal:'{name}'!A1")).set_text(&name))?;
            self.tables.push(table_sheet(&name, &format!("{title}: {}{unit}", table.title), table, &self.progress)?);
            self.row += 1;
        }
        Ok(())
    }
}

pub fn workbook(report: &Report, analysis: &Analysis) -> Written<Vec<u8>> {
    let mut contents = Contents {
        sheet: Worksheet::new(),
        row: 0,
        tables: Vec::new(),
        warned: Vec::new(),
        progress: analysis.progress(),
    };
    contents.sheet.set_name("Contents")?.set_column_width(0, 44)?.set_column_width(1, 24)?;
    contents.line(&report.title, &bold().set_font_size(16))?;
    contents.line(&format!("Firstloss {}; inputs {}", env!("CARGO_PKG_VERSION"), report.fingerprint), &Style::new())?;
    contents.add("Summary", &report.summary, &report.currency)?;
    report
        .sections
        .iter()
        .try_for_each(|section| contents.add(&section.title, &section.exhibit, report.currency_of(section)))?;
    let mut workbook = Workbook::new();
    // The two sheets that price come first, and then the curves that one of them draws on.
    let mut exposure = live::sheets(analysis)?.into_iter();
    let live = exposure.next().into_iter().chain(live_updated::sheet(analysis)?).chain(exposure);
    [contents.sheet].into_iter().chain(live).chain(contents.tables).for_each(|sheet| {
        workbook.push_worksheet(sheet);
    });
    let mut bytes = Vec::new();
    workbook.save_to_writer(Stoppable { writer: Cursor::new(&mut bytes), progress: &contents.progress })?;
    Ok(bytes)
}
