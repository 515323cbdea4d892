//! What is copied or exported arrives in a spreadsheet as it was meant.

use crate::support::driver::Window;
use crate::support::*;
use calamine::{Reader, Xlsx};
use firstloss::exhibits::{Cell, Format, Table};
use firstloss::export::{Convention, Dialect};
use firstloss::import::{Source, read};
use firstloss::progress::Progress;
use firstloss::records::{Role, TableKind};
use proptest::prelude::*;

fn written(dialect: Dialect, cells: [Cell; 2]) -> String {
    let mut text = Vec::new();
    dialect.write(&Table::new("", ["α", "b"], [cells]), &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn each_convention_has_its_marks_and_only_a_file_has_a_byte_order_mark() {
    for (dialect, expected) in [
        (Dialect::PLAIN, "α,b\n1234.5,1.101\n"),
        (Dialect::csv(Convention::English), "\u{feff}α,b\n1234.5,1.101\n"),
        (Dialect::csv(Convention::Continental), "\u{feff}α;b\n1234,5;'1.101\n"),
        (Dialect::csv(Convention::Swiss), "\u{feff}α;b\n1234.5;1.101\n"),
        (Dialect::clipboard(Convention::Continental), "α\tb\n1234,5\t'1.101\n"),
    ] {
        assert_eq!(written(dialect, [Format::Amount.of(1234.5), "1.101".into()]), expected);
    }
}

#[test]
fn a_locale_gives_its_convention() {
    for (names, convention) in [
        ("en-GB C ja_JP.UTF-8 es-MX es-419 es_US POSIX zh-Hans-CN en-IN ar-EG", Convention::English),
        ("de_DE.UTF-8 fr-FR es_ES pt-BR en-DE en_NL en-SE es-AR de_AT@euro sr_RS@latin", Convention::Continental),
        ("de-CH it_CH en-CH de_LI.UTF-8", Convention::Swiss),
    ] {
        names.split(' ').for_each(|name| assert_eq!(Convention::of_locale(name), convention, "{name}"));
    }
}

#[test]
fn text_that_could_be_a_formula_is_defused_and_a_number_is_not() {
    for (text, expected) in
        [("-inf", "'-inf"), ("x;=1+1", "x;'=1+1"), ("@A1", "'@A1"), ("-2.5", "-2.5"), ("a-b", "a-b")]
    {
        assert_eq!(written(Dialect::PLAIN, [text.into(), Cell::Blank]), format!("α,b\n{expected},\n"));
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_cell_starts_a_formula_whichever_separator_is_expected(text in "[=@a,;\t\"\n]{1,8}") {
        for dialect in [Dialect::PLAIN, Dialect::csv(Convention::Continental), Dialect::clipboard(Convention::English)] {
            let file = written(dialect, [text.as_str().into(), text.as_str().into()]);
            for separator in [b',', b';', b'\t'] {
                let mut reader = csv::ReaderBuilder::new().delimiter(separator).flexible(true).from_reader(file.as_bytes());
                prop_assert!(reader.records().flatten().all(|row| row.iter().all(|cell| !cell.starts_with(['=', '@']))));
            }
        }
    }
}

#[test]
fn the_window_copies_and_exports_in_the_chosen_convention_and_keeps_it() {
    let (folder, home) = (Folder::new(), tempfile::tempdir().unwrap());
    let mut window = Window::new(Some(home.path()));
    window.click("Edit");
    window.click("Numbers for spreadsheets");
    window.click(&Convention::Continental.to_string());
    drop(window);
    let mut window = Window::new(Some(home.path()));
    window.open(&folder.write("mine.csv", "loss,sum_insured\n1234.5,10000\n7.25,100\n"));
    says(window.copied_by("Copy"), &["\t1234,5\t10000"]);
    window.click("Export…");
    window.enter("Path of the file", folder.path("table").to_str().unwrap());
    says(std::fs::read_to_string(folder.path("table.csv")).unwrap(), &["\u{feff}", ";1234,5;10000"]);
}

#[test]
fn a_class_code_keeps_its_digits_and_an_amount_its_decimals() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet().write_row(0, 0, ["Loss", "Sum insured", "Class"]).unwrap();
    sheet.write_row_matrix(1, 0, [[1.234, 100.0, 1.101], [2.345, 100.0, 1.102]]).unwrap();
    let source = Source::from_bytes("codes.xlsx", book.save_to_buffer().unwrap());
    let claims = read(&source, TableKind::Claims, &Progress::default()).unwrap().loaded.unwrap().records;
    assert_eq!(claims.numbers(Role::Loss).collect::<Vec<_>>(), [1.234, 2.345]);
    assert_eq!(claims.labels(Role::Class).unwrap().names, ["1.101", "1.102"]);
}

#[test]
fn a_report_does_not_call_yen_euros() {
    let folder = crate::support::renewal::folder();
    let rows = crate::support::renewal::LOSSES.iter().zip((2016..2026).cycle());
    let yen: String = rows.map(|(loss, year)| format!("{year},{},JPY\n", loss * 160_000)).collect();
    folder.write("yen.csv", format!("Year,Loss,Currency\n{yen}"));
    folder.json("price yen.csv bands.csv years.csv --currency EUR --exchange-rate JPY=0.00625 --save a.firstloss");
    folder.json("report a.firstloss --out a.xlsx");
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path("a.xlsx")).unwrap();
    let texts = workbook
        .worksheets()
        .into_iter()
        .map(|(_, cells)| cells.used_cells().map(|(.., cell)| cell.to_string()).collect::<Vec<_>>().join("|"));
    let (in_yen, others): (Vec<String>, Vec<String>) = texts.partition(|text| text.contains("|1408000000|"));
    assert!(!in_yen.is_empty() && in_yen.iter().all(|text| text.contains("not converted") && !text.contains("in EUR")));
    says(others.concat(), &["Amounts in EUR"]);
}
