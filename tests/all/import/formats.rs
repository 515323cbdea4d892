//! What a file says beside its stored values, and layouts that no size of file changes.

use crate::support::pack::{put, workbook};
use crate::support::*;
use firstloss::import::{Source, read};
use firstloss::progress::Progress;
use firstloss::records::{Role, TableKind};
use rust_xlsxwriter::Format;

#[track_caller]
fn column(kind: TableKind, bytes: impl Into<Vec<u8>>, role: Role) -> Vec<f64> {
    load(kind, bytes).unwrap().records.numbers(role).collect()
}

/// A listing with a loss of 1,200 in each format.
fn in_formats(header: &str, formats: &[Format]) -> Vec<u8> {
    workbook(|book| {
        let sheet = book.add_worksheet();
        put(sheet, 0, 0, header);
        for (format, row) in formats.iter().zip(1..) {
            sheet.write_with_format(row, 0, 1200, format).unwrap().write(row, 1, "2021-03-14").unwrap();
        }
    })
}

fn in_codes<const N: usize>(header: &str, codes: [&str; N]) -> Vec<u8> {
    in_formats(header, &codes.map(|code| Format::new().set_num_format(code)))
}

#[test]
fn a_format_gives_a_unit_in_words_and_a_currency_by_its_locale() {
    assert_eq!(
        column(TableKind::Claims, in_codes("Loss|Date", ["#,##0 \"TEUR\"", "#,##0,\"k\""]), Role::Loss),
        [1.2e6, 1200.0]
    );
    let records =
        load(TableKind::Claims, in_codes("Loss|Date", ["[$$-409]0", "[$$-C09]0", "0 [$kr-41D]"])).unwrap().records;
    assert_eq!(records.labels_in_use(Role::Currency), ["USD", "AUD", "SEK"]);
    let records =
        load(TableKind::Claims, in_codes("Loss|Date|Currency\n||GBP\n||CHF", ["[$€-407]0"; 2])).unwrap().records;
    assert_eq!(records.labels_in_use(Role::Currency), ["GBP", "CHF"]);
}

#[test]
fn a_struck_row_is_left_out_and_named() {
    let loaded =
        load(TableKind::Claims, in_formats("Loss|Date", &[Format::new(), Format::new().set_font_strikethrough()]))
            .unwrap();
    assert_eq!(loaded.records.lines, [2]);
    says(loaded.notes.text(), &["line 3 (struck through)"]);
}

#[test]
fn a_column_of_errors_does_not_drop_out_of_a_sum() {
    says(
        load(TableKind::Claims, "Year,Property damage,Business interruption\n2020,5,#REF!\n2021,7,#REF!\n")
            .unwrap_err(),
        &["#REF!"],
    );
}

/// A workbook with one of its parts rewritten.
fn rewritten(bytes: &[u8], part: &str, change: impl Fn(String) -> String) -> Vec<u8> {
    let mut old = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
    let mut new = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for index in 0..old.len() {
        let entry = old.by_index(index).unwrap();
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let text = std::io::read_to_string(entry).unwrap();
        new.start_file(&name, zip::write::SimpleFileOptions::default()).unwrap();
        std::io::Write::write_all(&mut new, if name == part { change(text) } else { text }.as_bytes()).unwrap();
    }
    new.finish().unwrap().into_inner()
}

#[test]
fn a_bare_serial_counts_from_the_workbooks_epoch() {
    let bytes = workbook(|book| put(book.add_worksheet(), 0, 0, "Date|Loss\n43831|5"));
    let of_a_mac =
        rewritten(&bytes, "xl/workbook.xml", |xml| xml.replace("<workbookPr ", "<workbookPr date1904=\"1\" "));
    let days =
        [bytes, of_a_mac].map(|bytes| load(TableKind::Claims, bytes).unwrap().records.date(0).unwrap().to_string());
    assert_eq!(days, ["2020-01-01", "2024-01-02"]);
}

#[test]
fn a_workbook_whose_two_timestamps_differ_is_read() {
    let mut bytes = workbook(|book| put(book.add_worksheet(), 0, 0, "Year|Loss\n2020|5"));
    let headers: Vec<usize> = (0..bytes.len()).filter(|at| bytes[*at..].starts_with(b"PK\x03\x04")).collect();
    headers.into_iter().for_each(|at| bytes[at + 10] ^= 1);
    assert_eq!(column(TableKind::Claims, bytes, Role::Loss), [5.0]);
}

#[test]
fn an_error_names_its_sheet() {
    let bytes = workbook(|book| {
        put(book.add_worksheet().set_name("Cover").unwrap(), 0, 0, "Renewal");
        put(book.add_worksheet().set_name("Large").unwrap(), 0, 0, "Year|Loss\n2020|5\n2021|many\n2022|7");
    });
    says(load(TableKind::Claims, bytes).unwrap_err(), &["\"Large\"", "line 3", "many"]);
}

#[test]
fn markup_is_parsed() {
    let page = "<table><tr><td>Year<td>Loss<!-- <tr><td>2019<td>9 --><tr><td title='a>b'>2020<td>5</table>";
    assert_eq!(column(TableKind::Claims, page, Role::Loss), [5.0]);
    let cell = |kind: &str, text: &str| format!("<Cell><Data ss:Type=\"{kind}\">{text}</Data></Cell>");
    let rows = format!(
        "<Row>{}{}</Row><Row>{}{}</Row>",
        cell("String", "<![CDATA[Loss]]>"),
        cell("String", "Sum insured"),
        cell("Number", "2.375"),
        cell("String", "1.000,50")
    );
    let book = format!(
        "<?xml version=\"1.0\"?><Workbook><Worksheet ss:Name=\"A\"><Table>{rows}</Table></Worksheet></Workbook>"
    );
    assert_eq!(column(TableKind::Claims, book, Role::Loss), [2.375]);
}

#[test]
fn two_stray_quotation_marks_swallow_no_row() {
    let text = "Year\tInsured\tLoss\n2020\t\"Forge\t5\n2021\tDepot\t6\n2022\tPipes 12\"\t7\n";
    says(load(TableKind::Claims, text).unwrap_err(), &["line 2", "quotation mark"]);
}

#[test]
fn an_index_may_be_monthly_or_of_rates() {
    let month = |at: i32| format!("{}M{:02},{}\n", 2020 + at / 12, 1 + at % 12, 100 + at);
    // The first quarter of 2022 has a mean of 125, against 113 a year before.
    let levels = [105.5, 117.5, 117.5 * 125.0 / 113.0];
    all_near(
        &column(TableKind::Index, format!("Month,CPI\n{}", String::from_iter((0..27).map(month))), Role::Index),
        &levels,
        1e-12,
    );
    let year = |at: i32| {
        format!("{},{}\n", 2020 + at, Vec::from_iter((12 * at..27).take(12).map(|at| (100 + at).to_string())).join(","))
    };
    let grid = format!("Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n{}", String::from_iter((0..3).map(year)));
    all_near(&column(TableKind::Index, grid, Role::Index), &levels, 1e-12);
    for rates in ["Year,Inflation %\n2020,2\n2021,10\n2022,-5\n", "Year,Inflation\n2020,2%\n2021,10%\n2022,-5%\n"] {
        all_near(&column(TableKind::Index, rates, Role::Index), &[102.0, 112.2, 106.59], 1e-12);
    }
    says(load(TableKind::Index, "Year,Inflation %\n2020,2\n2022,3\n").unwrap_err(), &["no rate for 2021"]);
}

#[test]
fn further_layouts_of_claims() {
    for (text, total) in [
        ("2021,2022,2023\n200,90,120\n70,80,60\n", 620.0),
        ("Claim no,Accident year,12,24,36\nA1,2021,70,100,120\nB1,2022,200,250,\n", 370.0),
        (
            "Claim no,Accident year,Development year,Incremental incurred\nA1,2021,1,90\nA1,2021,2,40\nB1,2022,1,200\n",
            330.0,
        ),
        ("Claim no,Year,Incurred to Date,Paid to Date\nA1,2021,100,20\nB1,2022,150,30\n", 250.0),
        ("Skadedato;Betalt;Reserve\n3. mai 2021;70;30\n14. desember 2022;5;0\n", 105.0),
        ("Fecha de ocurrencia;Pagado;Incurrido\n3 de enero de 2021;70;100\n", 100.0),
    ] {
        assert_eq!(column(TableKind::Claims, text, Role::Loss).iter().sum::<f64>(), total, "{text}");
    }
}

#[test]
fn size_changes_nothing() {
    let by_measure = |claim: usize| format!("K{claim},2021,Paid,600\n,,Outstanding,400\n,,Incurred,1000\n");
    let by_valuation = |claim: usize| format!("K{claim},2021,400000000000,700000000000,1000\n");
    for claims in [3, 50_000] {
        for text in [
            format!("Claim no,Year,Type,Amount\n{}", String::from_iter((1..=claims).map(by_measure))),
            format!(
                "Claim no,Year,Incurred 31.12.2021,Incurred 31.12.2022,Incurred 31.12.2023\n{}",
                String::from_iter((1..=claims).map(by_valuation))
            ),
        ] {
            assert_eq!(text.len() > 1 << 21, claims > 3);
            assert_eq!(column(TableKind::Claims, text, Role::Loss).iter().sum::<f64>(), 1e3 * claims as f64);
        }
    }
}

#[test]
fn a_reading_of_an_earlier_release_takes_no_new_word_for_an_estimate() {
    let estimates = |doubts: bool| {
        let mut source = Source::from_bytes("p.csv", "Year,Premium\n2024,90\n2025 (est.),95\n2026 (stima),100\n");
        source.options.heeds.doubts = doubts;
        let loaded = read(&source, TableKind::Premiums, &Progress::default()).unwrap().loaded.unwrap();
        Vec::from_iter(loaded.records.estimates().into_keys())
    };
    assert_eq!([estimates(false), estimates(true)], [vec![2025], vec![2025, 2026]]);
}
