//! Each sample file, saved in each messy form, gives the clean result.

use crate::support::*;
use firstloss::notation::fixed;
use firstloss::records::{Records, Role, Shape, TableKind};
use firstloss::study::Study;
use std::io::Write;

type Grid = Vec<Vec<String>>;

fn text(grid: &Grid, separator: &str, end: &str) -> String {
    let cell = |cell: &String| if cell.contains(separator) { format!("\"{cell}\"") } else { cell.clone() };
    grid.iter().map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator) + end).collect()
}

/// With a cover sheet first, and the table away from the corner.
pub fn workbook(grid: &[Vec<String>]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Renewal pack").unwrap();
    let (sheet, day) = (book.add_worksheet(), rust_xlsxwriter::Format::new().set_num_format("dd/mm/yyyy"));
    for (row, column, cell) in grid
        .iter()
        .zip(2..)
        .flat_map(|(cells, row)| cells.iter().zip(1..).map(move |(cell, column)| (row, column, cell)))
    {
        match (cell.parse::<f64>(), rust_xlsxwriter::ExcelDateTime::parse_from_str(cell)) {
            (Ok(number), _) => sheet.write(row, column, number),
            (_, Ok(date)) if cell.len() == 10 => sheet.write_with_format(row, column, &date, &day),
            _ => sheet.write(row, column, cell),
        }
        .unwrap();
    }
    book.save_to_buffer().unwrap()
}

fn open_document(grid: &Grid) -> Vec<u8> {
    let cell = |cell: &String| match cell.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{cell}"/>"#),
        Err(_) => format!(r#"<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>"#),
    };
    let rows: String = grid
        .iter()
        .map(|row| format!("<table:table-row>{}</table:table-row>", row.iter().map(cell).collect::<String>()))
        .collect();
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, text) in [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ] {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn forms(grid: &Grid, clean: &Records) -> Vec<(&'static str, Vec<u8>)> {
    let is_amount = |column: usize| {
        clean.roles().any(|role| role.shape() == Shape::Amount && clean.header(role) == grid[0][column])
    };
    let cells = |change: &dyn Fn(usize, &str) -> String| -> Grid {
        [grid[0].clone()]
            .into_iter()
            .chain(
                grid[1..].iter().map(|row| row.iter().enumerate().map(|(column, cell)| change(column, cell)).collect()),
            )
            .collect()
    };
    let amounts = |change: &dyn Fn(f64) -> String| {
        cells(&|column, cell| if is_amount(column) { change(cell.parse().unwrap()) } else { cell.replace('.', ",") })
    };
    let dates = |format: &'static str| {
        cells(&|_, cell| {
            cell.parse::<jiff::civil::Date>()
                .ok()
                .filter(|_| cell.len() == 10)
                .map_or(cell.into(), |date| date.strftime(format).to_string())
        })
    };
    let headed = |mut grid: Grid, change: &dyn Fn(usize, &str) -> String| {
        grid[0] = grid[0].iter().enumerate().map(|(column, header)| change(column, header)).collect();
        grid
    };
    let translated = |words: [&'static str; 12]| {
        const ENGLISH: [&str; 12] = [
            "Date of loss",
            "Class",
            "Loss",
            "Sum insured",
            "Reporting threshold",
            "Band from",
            "Band to",
            "Risks",
            "Total sum insured",
            "Premium",
            "Year",
            "Index",
        ];
        headed(amounts(&|value| fixed(value, 2).replace(',', " ").replace('.', ",")), &|_, header| {
            words[ENGLISH.iter().position(|word| *word == header).unwrap()].into()
        })
    };
    let french = translated([
        "Date de survenance",
        "Branche",
        "Charge",
        "Capital assuré",
        "Seuil",
        "De",
        "À",
        "Nombre de risques",
        "Capitaux totaux",
        "Primes",
        "Année",
        "Indice",
    ]);
    let german = translated([
        "Schadendatum",
        "Sparte",
        "Schadenhöhe",
        "Versicherungssumme",
        "Meldegrenze",
        "von",
        "bis",
        "Anzahl Risiken",
        "Gesamtversicherungssumme",
        "Prämie",
        "Jahr",
        "Index",
    ]);
    let total = (0..grid[0].len())
        .map(|column| {
            if column == 0 {
                "Total".into()
            } else if is_amount(column) && !grid[0][column].starts_with("Band") {
                grid[1..].iter().map(|row| row[column].parse::<f64>().unwrap()).sum::<f64>().to_string()
            } else {
                String::new()
            }
        })
        .collect();
    let line = |text: &str| vec![text.to_owned()];
    let report: Grid = [
        vec![line("Example Mutual - property"), line("As at 30 September 2026"), line("")],
        grid.clone(),
        vec![line(""), total, line("* Figures are unaudited")],
    ]
    .concat();
    let groups = (0..grid[0].len()).map(|column| ["Details", "Figures", ""][column.min(2)].into()).collect();
    let plain = text(grid, ",", "\n");
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(plain.as_bytes()).unwrap();
    vec![
        ("every cell quoted", grid.iter().map(|row| format!("\"{}\"\n", row.join("\",\""))).collect::<String>().into()),
        (
            "a long remark",
            grid.iter().map(|row| format!("{},the roof and the east wing\n", row.join(","))).collect::<String>().into(),
        ),
        ("times of day", text(&dates("%Y-%m-%dT09:30:00Z"), ",", "\n").into()),
        ("tabs, as pasted", text(grid, "\t", "\r\n").into()),
        ("bars and old Mac line ends", text(grid, "|", "\r").into()),
        ("a byte order mark", format!("\u{feff}{plain}").into()),
        ("UTF-16", format!("\u{feff}{}", text(grid, "\t", "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 without a mark", plain.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("gzip", packed.finish().unwrap()),
        ("French in a Windows code page", encoding_rs::WINDOWS_1252.encode(&text(&french, ";", "\r\n")).0.into()),
        ("German", text(&german, ";", "\n").into()),
        (
            "capitals",
            text(&headed(grid.clone(), &|_, header| header.to_uppercase().replace(' ', "_")), ",", "\n").into(),
        ),
        (
            "points between thousands",
            text(&amounts(&|value| fixed(value, 0).replace(',', ".") + ",00"), ";", "\n").into(),
        ),
        ("apostrophes", text(&amounts(&|value| fixed(value, 0).replace(',', "'")), ";", "\n").into()),
        (
            "quoted euros",
            text(
                &cells(&|column, cell| {
                    if is_amount(column) { format!("€{}", fixed(cell.parse().unwrap(), 0)) } else { cell.into() }
                }),
                ",",
                "\n",
            )
            .into(),
        ),
        (
            "thousands",
            text(
                &headed(
                    cells(&|column, cell| {
                        if is_amount(column) { (cell.parse::<f64>().unwrap() / 1e3).to_string() } else { cell.into() }
                    }),
                    &|column, header| if is_amount(column) { format!("{header} (EUR '000)") } else { header.into() },
                ),
                ",",
                "\n",
            )
            .into(),
        ),
        ("day first", text(&dates("%d/%m/%Y"), ",", "\n").into()),
        ("month first", text(&dates("%-m/%-d/%y"), ",", "\n").into()),
        ("month names", text(&dates("%d-%b-%Y"), ",", "\n").into()),
        ("titles, a total and a footnote", text(&report, ",", "\n").into()),
        ("a two-row header", text(&[vec![groups], grid.clone()].concat(), ",", "\n").into()),
        (
            "blank rows and columns",
            grid.iter().map(|row| format!(",{},\n,,\n", row.join(",,"))).collect::<String>().into(),
        ),
        ("xlsx", workbook(grid)),
        ("xlsx as a report", workbook(&report)),
        ("ods", open_document(grid)),
    ]
}

#[test]
fn every_form_gives_the_clean_result() {
    let mut faults = Vec::new();
    for (kind, source) in Study::sample().sources.into_iter().filter(|(kind, _)| TableKind::ACCOUNT.contains(kind)) {
        let lines = std::str::from_utf8(&source.bytes).unwrap().lines().take(120);
        let grid: Grid = lines.map(|line| line.split(',').map(Into::into).collect()).collect();
        let clean = load(kind, text(&grid, ",", "\n")).unwrap().records;
        assert_eq!(clean.len(), grid.len() - 1);
        for (form, bytes) in forms(&grid, &clean) {
            match load(kind, bytes) {
                Ok(messy) => faults.extend(
                    clean
                        .roles()
                        .filter(|role| clean.values(*role) != messy.records.values(*role))
                        .map(|role| format!("{kind}, {form}: {role} differs")),
                ),
                Err(error) => faults.push(format!("{kind}, {form}: {error}")),
            }
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn a_file_without_a_header_is_read_by_its_content() {
    let claims = load(TableKind::Claims, "2020-01-05,40,1000\n2020-03-09,7,300\n2021-07-01,90,5000\n").unwrap().records;
    assert_eq!(
        (claims.len(), claims.year(2), claims.number(Role::Loss, 2), claims.number(Role::SumInsured, 2)),
        (3, Some(2021), Some(90.0), Some(5000.0))
    );
    assert_eq!(
        load(TableKind::Premiums, "2020;500\n2021;600\n").unwrap().records.premium_by_year().unwrap(),
        [(2020, 500.0), (2021, 600.0)].into()
    );
}

#[test]
fn subtotals_and_an_unlabelled_total_are_not_counted() {
    let text = "class,sum_insured,premium\nA,100,5\nA,200,7\nSubtotal,,12\nB,300,11\nB,400,13\nSubtotal,,24\n,,36\n";
    assert_eq!(load(TableKind::Profile, text).unwrap().records.numbers(Role::Premium).sum::<f64>(), 36.0);
}

#[test]
fn eight_large_losses_that_lie_close_together_are_not_taken_for_claim_numbers() {
    let years = [2017, 2018, 2018, 2016, 2022, 2023, 2023, 2020];
    let losses =
        [337_192_395, 320_107_003, 328_641_446, 280_789_416, 250_064_496, 239_481_049, 236_711_646, 279_404_993];
    let listed = |header: &str, row: &dyn Fn(i32, i64) -> String| {
        let rows: String =
            years.iter().zip(losses).map(|(year, loss)| format!("{year}-08-05,{}\n", row(*year, loss))).collect();
        let folder = Folder::new();
        folder.write("c.csv", format!("Date of loss,{header}\n{rows}"));
        number(&folder.json("price c.csv --layer '10m xs 200m'")["layers"][0]["expected_loss"])
    };
    let alone = listed("Loss", &|_, loss| loss.to_string());
    near(listed("Loss,Share", &|_, loss| format!("{loss},100%")), alone, 1e-9);
    near(
        listed("Claim,Cost", &|year, loss| format!("{}{},{loss}", year - 2000, loss % 900_000 + 100_000)),
        alone,
        1e-9,
    );
}
