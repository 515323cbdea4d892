//! Lays a generated renewal out as a broker's workbook: titles, totals, a claim in two sections, years across.

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatBorder, Workbook, Worksheet};
use std::error::Error;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

const HEADER_ROW: u32 = 3;
/// Claims above this have a row for the damage, and one for the interruption.
const IN_SECTIONS: f64 = 4e6;

fn amount() -> Format {
    Format::new().set_num_format("#,##0")
}

pub fn rows(csv: &str) -> impl Iterator<Item = Vec<&str>> {
    csv.lines().skip(1).map(|line| line.split(',').collect())
}

fn start<'a>(book: &'a mut Workbook, name: &str, title: &str) -> Outcome<&'a mut Worksheet> {
    let sheet = book.add_worksheet().set_name(name)?;
    sheet.set_column_range_width(1, 14, 17)?.set_column_width(0, 3)?;
    sheet.write_with_format(0, 1, title, &Format::new().set_bold().set_font_size(13))?;
    sheet.write(1, 1, "Generated sample. It describes no real insurer.")?;
    Ok(sheet)
}

fn header(sheet: &mut Worksheet, row: u32, names: &[impl AsRef<str>]) -> Outcome {
    let style = Format::new().set_bold().set_border_bottom(FormatBorder::Thin);
    sheet.write_row_with_format(row, 1, names.iter().map(AsRef::as_ref), &style)?;
    Ok(())
}

/// Gives its premium.
fn profile(book: &mut Workbook, csv: &str) -> Outcome<f64> {
    let sheet = start(book, "Risk profile", "Risk profile, property per risk")?;
    header(sheet, HEADER_ROW, &["Band from", "Band to", "Risks", "Total sum insured", "Premium"])?;
    let mut totals = [0.0; 5];
    let mut row = HEADER_ROW + 1;
    for cells in rows(csv) {
        let numbers = cells.iter().map(|cell| cell.parse()).collect::<Result<Vec<f64>, _>>()?;
        totals.iter_mut().zip(&numbers).for_each(|(total, number)| *total += number);
        sheet.write_row_with_format(row, 1, numbers, &amount())?;
        row += 1;
    }
    sheet.write(row, 1, "Total")?.write_row_with_format(row, 3, totals[2..].to_vec(), &amount().set_bold())?;
    Ok(totals[4])
}

fn losses(book: &mut Workbook, csv: &str) -> Outcome {
    let sheet = start(book, "Large losses", "Losses above EUR 500,000, from the ground up")?;
    header(sheet, HEADER_ROW, &["Claim no", "Date of loss", "Section", "Incurred"])?;
    let mut total = 0.0;
    let mut row = HEADER_ROW + 1;
    for cells in rows(csv) {
        let loss: f64 = cells[1].parse()?;
        let interruption = if loss > IN_SECTIONS { (0.3 * loss).round() } else { 0.0 };
        for (section, part) in [("Damage", loss - interruption), ("Interruption", interruption)] {
            if part > 0.0 {
                let day = Format::new().set_num_format("d mmm yyyy");
                sheet.write(row, 1, cells[2])?.write(row, 3, section)?;
                sheet.write_with_format(row, 2, &ExcelDateTime::parse_from_str(cells[0])?, &day)?;
                sheet.write_with_format(row, 4, part, &amount())?;
                row += 1;
            }
        }
        total += loss;
    }
    sheet.write(row, 1, "Total")?.write_with_format(row, 4, total, &amount().set_bold())?;
    Ok(())
}

/// Two rows: the years, and a figure under each.
fn series(sheet: &mut Worksheet, row: u32, name: &str, csv: &str, style: &Format) -> Outcome {
    let years: Vec<&str> = ["Year"].into_iter().chain(rows(csv).map(|cells| cells[0])).collect();
    header(sheet, row, &years)?;
    let figures = rows(csv).map(|cells| cells[1].parse()).collect::<Result<Vec<f64>, _>>()?;
    sheet.write(row + 1, 1, name)?.write_row_with_format(row + 1, 2, figures, style)?;
    Ok(())
}

/// With a third column, of claim numbers.
pub fn numbered(claims: &str) -> String {
    let row = |(line, number): (&str, u32)| format!("{line},F-{number}\n");
    claims.lines().zip(1000..).map(row).collect()
}

/// From the text of the four plain tables, whose claims are numbered.
pub fn workbook([claims, bands, premiums, index]: [&str; 4], year: u16) -> Outcome<Vec<u8>> {
    let mut book = Workbook::new();
    // A fixed date keeps the file the same from run to run.
    book.set_properties(&DocProperties::new().set_creation_datetime(&ExcelDateTime::from_ymd(year - 1, 10, 1)?));
    let estimate = profile(&mut book, bands)?;
    losses(&mut book, claims)?;
    let sheet = start(&mut book, "History", "Income and prices")?;
    series(sheet, HEADER_ROW, "Premium", &format!("{premiums}{year} est.,{estimate}"), &amount())?;
    series(sheet, HEADER_ROW + 4, "Price index", index, &Format::new().set_num_format("0.00"))?;
    Ok(book.save_to_buffer()?)
}
