//! Submissions as brokers lay them out. Each is read as the plain account that it was made from.

use crate::support::driver::Window;
use crate::support::pack::{put, workbook};
use crate::support::*;
use firstloss::import::{Source, grids};
use firstloss::note::Rank;
use firstloss::records::{Role, TableKind};
use proptest::prelude::*;
use rust_xlsxwriter::Format;
use std::path::PathBuf;

#[track_caller]
fn column(kind: TableKind, bytes: impl Into<Vec<u8>>, role: Role) -> Vec<f64> {
    load(kind, bytes).unwrap().records.numbers(role).collect()
}

const PROFILE: &str = "From|To|Risks|Total sum insured|Premium\n0|1000000|100|50000000|400000\n\
                       1000000|5000000|20|60000000|350000\n5000000|10000000|4|30000000|250000";
const CLAIMS: &str =
    "Claim no|Date of loss|Incurred\nA1|2021-03-14|1500000\nA2|2022-08-20|700000\nA3|2023-01-25|2600000";
const PREMIUMS: &str = "Year|2021|2022|2023|2024 est.\nPremium|900000|1050000|1050000|1200000";

fn submission(folder: &Folder) -> PathBuf {
    let bytes = workbook(|book| {
        put(book.add_worksheet().set_name("Cover").unwrap(), 0, 0, "Property per risk\nRenewal pack");
        for (name, table) in [("Bands", PROFILE), ("Losses", CLAIMS), ("Income", PREMIUMS)] {
            put(book.add_worksheet().set_name(name).unwrap(), 2, 1, table);
        }
    });
    folder.write("pack.xlsx", bytes)
}

#[test]
fn one_workbook_fills_the_account() {
    let folder = Folder::new();
    let pack = submission(&folder);
    let priced = folder.json("price pack.xlsx --layer '1m xs 1m'");
    // The layer pays 1.5m on premiums of 3m, and the estimate is 1.2m.
    near(number(&priced["layers"][0]["methods"]["burning_cost"]["expected_loss"]), 600e3, 1e-9);
    let mut window = Window::new(None);
    window.open(&pack);
    window.shows(&["they reconcile", "4,800,000", "1,000,000", "1,050,000", "1,200,000"]);
}

#[test]
fn a_cell_is_what_its_format_shows() {
    let bytes = workbook(|book| {
        let sheet = book.add_worksheet();
        put(sheet, 0, 0, "Sum insured|Premium (EUR '000)|Loss ratio %\n2000000");
        sheet.write_with_format(1, 1, 45_000, &Format::new().set_num_format("#,##0,")).unwrap();
        sheet.write_with_format(1, 2, 0.65, &Format::new().set_num_format("0%")).unwrap();
    });
    assert_eq!(column(TableKind::Profile, bytes.clone(), Role::Premium), [45_000.0]);
    all_near(&column(TableKind::Profile, bytes, Role::LossRatio), &[0.65], 1e-12);
}

#[test]
fn a_hidden_sheet_does_not_beat_a_visible_one() {
    let bytes = workbook(|book| {
        put(book.add_worksheet().set_name("Old").unwrap().set_hidden(true), 0, 0, "Year|Loss\n2020|1\n2021|2");
        put(book.add_worksheet().set_name("New").unwrap().set_active(true), 0, 0, "Year|Loss\n2020|30\n2021|40");
    });
    assert_eq!(column(TableKind::Claims, bytes, Role::Loss), [30.0, 40.0]);
}

#[test]
fn an_error_cell_is_not_a_blank() {
    let refusal = load(TableKind::Claims, "year,loss\n2020,5\n2021,#REF!\n2022,9\n").err().unwrap();
    says(refusal, &["line 3", "#REF!"]);
}

#[test]
fn a_web_page_named_xls_is_read() {
    let page = "<html><body><table><tr><th>Year</th><th>Loss</th></tr><tr><td>2020</td><td>1&nbsp;500</td></tr>\
                <tr><td>2021</td><td><b>700</b></td></tr></table></body></html>";
    assert_eq!(column(TableKind::Claims, page, Role::Loss), [1500.0, 700.0]);
}

#[test]
fn the_rows_of_one_claim_count_once() {
    for (text, losses) in [
        ("Claim no,Year,Section,Loss\nK1,2020,PD,60\nK1,2020,BI,40\nK2,2021,PD,7\n", [100.0, 7.0]),
        ("Schadennummer;Jahr;Sparte;Schadenaufwand\nK1;2020;Feuer;60\nK1;2020;BU;40\nK2;2021;Feuer;7\n", [100.0, 7.0]),
        (
            "Claim no,Year,Valuation date,Loss\nK1,2020,2022-12-31,90\nK1,2020,2021-12-31,60\nK2,2021,2022-12-31,7\n",
            [90.0, 7.0],
        ),
        ("Claim no,Year,Loss\nK1,2020,60\nK1,2020,60\nK2,2021,7\n", [60.0, 7.0]),
        ("Claim no,Year,Loss\nTBA,2020,60\nTBA,2020,40\n", [60.0, 40.0]),
    ] {
        assert_eq!(column(TableKind::Claims, text, Role::Loss), losses, "{text}");
    }
}

#[test]
fn a_location_stated_for_each_peril_is_one_risk() {
    let text = "Location ID,Peril,Sum insured,Premium\nL1,Fire,900,5\nL1,Wind,900,2\nL2,Fire,400,3\n";
    assert_eq!(column(TableKind::Profile, text, Role::Premium), [7.0, 3.0]);
}

#[test]
fn claims_fall_in_the_treaty_years_of_the_premiums() {
    let folder = Folder::new();
    folder.write("c.csv", "date,loss\n2021-03-14,500\n2021-08-20,300\n");
    folder.write("p.csv", "Period,Premium\n01.07.2020 - 30.06.2021,1000\n01.07.2021 - 30.06.2022,1000\n");
    let priced = folder.json("price c.csv --premiums p.csv --layer '1000 xs 100'");
    let losses: Vec<f64> =
        priced["layers"][0]["years"].as_array().unwrap().iter().map(|y| number(&y["loss"])).collect();
    assert_eq!(losses, [400.0, 200.0]);
}

#[test]
fn an_estimate_for_the_coming_year_is_the_subject_premium() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2021,500\n2022,300\n");
    folder.write("p.csv", "Year,Premium\n2021,1000\n2022,1000\n2023 (est.),1500\n");
    let priced = folder.json("price c.csv --premiums p.csv --layer '1000 xs 100'");
    near(number(&priced["layers"][0]["methods"]["burning_cost"]["expected_loss"]), 1500.0 * 600.0 / 2000.0, 1e-9);
}

#[test]
fn gross_and_net_are_not_added() {
    let folder = Folder::new();
    let bytes = workbook(|book| {
        put(book.add_worksheet(), 0, 0, &format!("Gross profile\n{PROFILE}\n\n\nNet profile\n{PROFILE}"));
    });
    folder.write("b.xlsx", bytes);
    folder.refuses("rate b.xlsx --curve Y3 --loss-ratio 60% --layer '1m xs 1m'", 1, &["gross and net", "--sheet"]);
}

#[test]
fn a_factor_of_a_thousand_is_a_question() {
    let folder = Folder::new();
    folder.write("b.csv", PROFILE.replace('|', ","));
    folder.write("c.csv", CLAIMS.replace('|', ","));
    folder.write("p.csv", "Year,Premium\n2021,1000\n2022,1000\n2023,1000\n");
    folder.refuses("price b.csv c.csv p.csv --layer '1m xs 1m'", 1, &["factor of 1,000", "thousands"]);
}

#[test]
fn every_valuation_is_kept_and_the_latest_is_traced() {
    let text =
        "Claim no,Year,Incurred 31.12.2021,Incurred 31.12.2022,Incurred 31.12.2023\nK1,2020,60,90,80\nK2,2022,,5,7\n";
    let loaded = load(TableKind::Claims, text).unwrap();
    let history =
        |row: usize| loaded.records.histories[row].iter().map(|at| (at.time as i16, at.loss)).collect::<Vec<_>>();
    assert_eq!(history(0), [(2021, 60.0), (2022, 90.0), (2023, 80.0)]);
    assert_eq!(history(1), [(2022, 5.0), (2023, 7.0)]);
    assert_eq!(loaded.trace(1, Some(Role::Loss)).unwrap().1[0].to_string(), "E3");
}

#[test]
fn notes_are_ranked_by_what_they_mean_for_the_price() {
    let loaded = load(TableKind::Claims, "Losses in EUR '000,\nyear,loss\n2020,5\n2021,9\n2022,7\nTotal,30\n").unwrap();
    let rank = |words: &str| loaded.notes.iter().find(|note| note.text.contains(words)).unwrap().rank;
    assert_eq!(rank("units of 1,000"), Rank::Done);
    assert_eq!(rank("its total says 30,000"), Rank::Check);
}

#[test]
fn burn_still_takes_any_measure_of_volume() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2021,900\n2022,900\n");
    folder.write("p.csv", "year,premium\n2021,1\n2022,1\n");
    let priced = folder.json("burn c.csv --premiums p.csv --layer '100 xs 100'");
    near(number(&priced["layers"][0]["expected_loss"]), 100.0, 1e-9);
    says(&priced["notes"], &["in thousands?"]);
}

#[derive(Debug, Clone, Copy)]
enum Layout {
    SheetAYear,
    Stacked,
    SideBySide,
    InSections,
}

/// The claims of the years from 2019 on, and their premiums with the years across the columns.
fn dressed(years: &[Vec<u32>], layout: Layout, margin: u16) -> Vec<u8> {
    let listing = |year: u32, losses: &[u32]| {
        let rows = losses.iter().enumerate().map(|(n, loss)| match layout {
            Layout::InSections => format!("C{year}-{n}|{year}-05-17|{}\nC{year}-{n}|{year}-05-17|77\n", loss - 77),
            _ => format!("C{year}-{n}|{year}-05-17|{loss}\n"),
        });
        let total: u32 = losses.iter().sum();
        format!("Losses {year}\nClaim no|Date of loss|Incurred\n{}Total||{total}", rows.collect::<String>())
    };
    workbook(|book| {
        let income: String = (2019..).zip(years).map(|(year, _)| format!("|{year}")).collect();
        let text = format!("Year{income}\nPremium{}", "|5000000".repeat(years.len()));
        put(book.add_worksheet().set_name("Income").unwrap(), margin.into(), margin, &text);
        let mut sheet = book.add_worksheet();
        for (n, losses) in (0u16..).zip(years) {
            let (top, left) = match layout {
                Layout::SheetAYear => (0, 0),
                Layout::Stacked | Layout::InSections => (20 * n, 0),
                Layout::SideBySide => (0, 4 * n),
            };
            if matches!(layout, Layout::SheetAYear) {
                sheet = book.add_worksheet().set_name(format!("{}", 2019 + n)).unwrap();
            }
            put(sheet, (top + margin).into(), left + margin, &listing(2019 + u32::from(n), losses));
        }
    })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_layout_does_not_change_the_price(
        years in prop::collection::vec(prop::collection::vec(100_000u32..3_000_000, 2..6), 3..6),
        layout in prop::sample::select(vec![Layout::SheetAYear, Layout::Stacked, Layout::SideBySide, Layout::InSections]),
        margin in 0u16..3,
    ) {
        let folder = Folder::new();
        folder.write("pack.xlsx", dressed(&years, layout, margin));
        let priced = folder.json("price pack.xlsx --layer '1m xs 500k' --reporting-threshold 100k");
        let ceded: f64 = years.iter().flatten().map(|loss| (f64::from(*loss) - 5e5).clamp(0.0, 1e6)).sum();
        near(number(&priced["layers"][0]["methods"]["burning_cost"]["expected_loss"]), ceded / years.len() as f64, 1e-9);

        // The cells that a figure is traced to add up to it.
        let source = Source::from_path(&folder.path("pack.xlsx")).unwrap();
        let sheets = grids(&source, &Default::default()).unwrap();
        for (kind, role) in [(TableKind::Claims, Role::Loss), (TableKind::Premiums, Role::Premium)] {
            let loaded = load(kind, source.bytes.to_vec()).unwrap();
            for (row, figure) in loaded.records.numbers(role).enumerate() {
                let (placement, cells) = loaded.trace(row, Some(role)).unwrap();
                let sheet = sheets.iter().find(|sheet| sheet.name == placement.sheet).unwrap();
                assert!(cells.iter().all(|cell| placement.area.contains(*cell)));
                assert_eq!(cells.iter().map(|cell| sheet.cell(*cell).parse::<f64>().unwrap()).sum::<f64>(), figure);
            }
        }
    }
}

#[test]
fn a_stray_file_is_named_and_passed_over_beside_a_whole_account() {
    let folder = Folder::new();
    folder.write("c.csv", "year,loss\n2021,900\n2022,900\n");
    folder.write("r.csv", "sum_insured,premium\n1000,5000\n");
    folder.write("p.csv", "year,premium\n2021,5000\n2022,5000\n");
    folder.write("offices.csv", "Town,Head\nMolde,North\nBodo,South\n");
    let priced = folder.json("price offices.csv c.csv r.csv p.csv --layer '100 xs 100'");
    near(number(&priced["layers"][0]["methods"]["burning_cost"]["expected_loss"]), 100.0, 1e-9);
    says(&priced["notes"], &["No table was recognised in offices.csv"]);
}
