//! Exhibits → CSV, workbook, SVG, PNG and PDF. Every file is written whole or not at all.
//!
//! `chart`, `memo` and `brief` lay their content out as a `drawing`, which `svg`, `pixels` and `pdf` write.

mod brief;
mod cells;
mod chart;
mod convention;
mod drawing;
mod layout;
mod lettering;
mod live;
mod live_limits;
mod live_updated;
mod memo;
mod pdf;
mod pixels;
mod separated;
mod stoppable;
mod svg;
mod workbook;

pub use convention::Convention;
pub use separated::Dialect;

use crate::disk::write_atomically;
use crate::error::{Result, ensure, internal, unusable};
use crate::exhibits::{Brief, Cedants, Chart, Report, Table};
use crate::progress::Progress;
use crate::study::Analysis;
use std::io::Write;
use std::path::Path;
use stoppable::Stoppable;

/// Whether a path ends in the first of two endings. Any third is refused.
fn has_first_ending(path: &Path, [first, second]: [&str; 2]) -> Result<bool> {
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    [first, second]
        .contains(&ending.as_str())
        .then_some(ending == first)
        .ok_or_else(|| unusable!("The name of {} must end in .{first} or .{second}.", path.display()))
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    write_atomically(path, |file| file.write_all(bytes))
}

pub fn save_table(table: &Table, dialect: Dialect, path: &Path, progress: &Progress) -> Result<()> {
    let written = write_atomically(path, |writer| dialect.write(table, Stoppable { writer, progress }));
    written.or_else(|error| progress.check().and(Err(error)))
}

fn chart_drawing(chart: &Chart, currency: &str) -> drawing::Drawing {
    let mut drawing = drawing::Drawing::new([800.0, 480.0]);
    chart::draw(&mut drawing, chart, currency, [16.0, 14.0, 784.0, 468.0], 12.0);
    drawing
}

pub fn chart_pixels(chart: &Chart, currency: &str) -> Result<tiny_skia::Pixmap> {
    pixels::pixels(&chart_drawing(chart, currency))
}

pub fn save_chart(chart: &Chart, currency: &str, path: &Path) -> Result<()> {
    let bytes = if has_first_ending(path, ["png", "svg"])? {
        chart_pixels(chart, currency)?
            .encode_png()
            .map_err(|error| internal!("The picture cannot be encoded: {error}."))?
    } else {
        svg::svg(&chart_drawing(chart, currency)).into_bytes()
    };
    write(path, &bytes)
}

pub fn save_brief(analysis: &Analysis, title: &str, path: &Path) -> Result<Brief> {
    ensure!(
        path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("pdf")),
        "The name of {} must end in .pdf.",
        path.display()
    );
    let brief = Brief::of(analysis, title)?;
    analysis.check()?;
    write(path, &pdf::pdf(&brief::pages(&brief), title)?).map(|()| brief)
}

/// A memo or a workbook, by the file's ending.
pub fn save_report(analysis: &Analysis, title: &str, cedants: Cedants, path: &Path) -> Result<Report> {
    let is_memo = has_first_ending(path, ["pdf", "xlsx"])?;
    let report = Report::of(analysis, title, !is_memo, cedants)?;
    let bytes = if is_memo {
        pdf::pdf(&memo::pages(&report), title)
    } else {
        workbook::workbook(&report, analysis).map_err(|error| unusable!("The workbook cannot be made: {error}."))
    };
    analysis.check()?;
    write(path, &bytes?).map(|()| report)
}
