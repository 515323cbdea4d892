//! An exhibit as plain text.

use crate::exhibits::{Exhibit, Table};
use std::io::{Result, Write};

/// A longer table is cut; `--json` has it whole.
const MOST_ROWS: usize = 40;

pub fn write(out: &mut impl Write, exhibit: &Exhibit) -> Result<()> {
    let width = exhibit.figures.iter().map(|figure| figure.label.chars().count()).max().unwrap_or(0);
    for figure in &exhibit.figures {
        let detail = if figure.detail.is_empty() { String::new() } else { format!("  ({})", figure.detail) };
        writeln!(out, "{:width$}  {}{detail}", figure.label, figure.value)?;
    }
    if !exhibit.summary.is_empty() {
        writeln!(out, "\n{}", exhibit.summary)?;
    }
    exhibit.tables.iter().filter(|table| table.rows > 0).try_for_each(|table| write_table(out, table))?;
    writeln!(out)
}

fn write_table(out: &mut impl Write, table: &Table) -> Result<()> {
    let columns = 0..table.headers.len();
    let lines: Vec<Vec<String>> = std::iter::once(table.headers.clone()).chain(table.texts(MOST_ROWS)).collect();
    let widths: Vec<usize> =
        columns.map(|column| lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)).collect();
    writeln!(out, "\n{}", table.title)?;
    for line in lines {
        let cells = line.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            if table.is_text(column) { format!("{cell:width$}") } else { format!("{cell:>width$}") }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    if table.rows > MOST_ROWS {
        writeln!(out, "… and {} more", table.rows - MOST_ROWS)?;
    }
    Ok(())
}
