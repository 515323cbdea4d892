//! Memos, workbooks and pictures.

use crate::support::renewal;
use crate::support::*;
use calamine::{Data, Reader, Xlsx};
use firstloss::curves::{CurveSpec, Family};
use firstloss::exhibits::{self, Cedants, Cell, Report};
use firstloss::export;
use firstloss::import::Source;
use firstloss::pricing::Approach;
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Immediate, PricingCurve, Study, steps};
use std::io::{Read, Write};
use std::path::Path;

/// The second and third of a workbook.
const LIVE_SHEETS: [&str; 2] = ["Exposure rating", "Updated exposure"];

/// The sample account, without its market, book and tariff.
fn account(curve: PricingCurve) -> Study {
    let mut study = Study::sample();
    study.sources.retain(|kind, _| TableKind::ACCOUNT.contains(kind));
    study.market.files.clear();
    (study.curves.pricing_curve, study.frontier.structures.retentions, study.frontier.structures.years) =
        (curve, vec![2e6], 2000);
    study.pricing.towers.truncate(1);
    study.pricing.tower_mut().covers.truncate(2);
    study
}

fn save(study: &Study, path: &Path) -> firstloss::error::Result<Report> {
    export::save_report(&Analysis::new(study, &Immediate::default()), "<b>&", Cedants::Withheld, path)
}

#[test]
fn the_command_writes_a_memo_and_a_workbook_of_the_sample() {
    let folder = Folder::new();
    Study::sample().save(&folder.path("deal.firstloss")).unwrap();
    let memo = folder.json("report deal.firstloss --out memo.pdf");
    assert!(std::fs::read(folder.path("memo.pdf")).unwrap().starts_with(b"%PDF"));
    assert_eq!(memo["fingerprint"], Study::sample().fingerprint());
    folder.json("report deal.firstloss --out tables.xlsx");
    let workbook: Xlsx<_> = calamine::open_workbook(folder.path("tables.xlsx")).unwrap();
    says(
        workbook.sheet_names().join("\n"),
        &[
            "Exposure rating",
            "Updated exposure",
            "Prices",
            "Assumptions",
            "Efficient structures",
            "Advice",
            "Rating table",
        ],
    );
    folder.refuses("report deal.firstloss --out memo.doc", 1, &["must end in .pdf or .xlsx"]);
}

#[test]
fn the_fingerprint_follows_the_inputs_and_not_their_folder() {
    let (study, mut moved, mut changed, mut edited) =
        (Study::sample(), Study::sample(), Study::sample(), Study::sample());
    moved.sources.values_mut().for_each(|source| source.path = Some("elsewhere".into()));
    changed.pricing.seed += 1;
    edited.sources.get_mut(&TableKind::Index).unwrap().bytes = b"year,index\n2020,1".to_vec().into();
    assert_eq!([moved, changed, edited].map(|other| other.fingerprint() == study.fingerprint()), [true, false, false]);
}

#[test]
fn the_summary_has_each_verdict_and_warning() {
    let mut study = account(PricingCurve::Own);
    study.pricing.tower_mut().covers[0].quote.as_mut().unwrap().value = 0.1;
    study.pricing.tower_mut().covers[1].layer.retention = 4e6;
    let summary =
        Report::of(&Analysis::new(&study, &Immediate::default()), "", false, Cedants::Withheld).unwrap().summary;
    says(&summary.summary, &["3m xs 2m: The profile alone says", "Too cheap", "5m xs 4m: The profile alone says"]);
    says(summary.notes.text(), &["overlaps"]);
}

#[test]
fn a_users_text_stays_text() {
    let (folder, mut study) = (Folder::new(), account(PricingCurve::Own));
    study.put_source(
        TableKind::Profile.into(),
        Source::from_bytes("=1+1", "sum_insured,premium,class\n9m,1m,=1+1\n8m,1m,<b>&\n"),
    );
    save(&study, &folder.path("t.xlsx")).unwrap();
    let mut workbook: Xlsx<_> = calamine::open_workbook(folder.path("t.xlsx")).unwrap();
    let texts: Vec<Data> =
        workbook.worksheets().iter().flat_map(|(_, cells)| cells.used_cells().map(|cell| cell.2.clone())).collect();
    assert!(["=1+1", "<b>&"].iter().all(|text| texts.contains(&Data::String((*text).into()))));
    for name in workbook.sheet_names() {
        assert!(
            workbook
                .worksheet_formula(&name)
                .unwrap()
                .used_cells()
                .all(|(.., formula)| LIVE_SHEETS.contains(&name.as_str()) && !formula.contains("1+1"))
        );
    }
    let chart =
        exhibits::pricing::exposure(&Analysis::new(&study, &Immediate::default()), 0).unwrap().charts[0].clone();
    export::save_chart(&chart, "EUR", &folder.path("c.svg")).unwrap();
    says(std::fs::read_to_string(folder.path("c.svg")).unwrap(), &["&lt;b&gt;&amp;", "Expected loss (EUR)"]);
    export::save_chart(&chart, "EUR", &folder.path("c.png")).unwrap();
    assert!(std::fs::read(folder.path("c.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn a_report_that_fails_leaves_the_old_file_whole() {
    let folder = Folder::new();
    says(save(&Study::of_first_release(), &folder.write("old.pdf", "kept")).unwrap_err(), &["no result to report"]);
    assert_eq!(std::fs::read(folder.path("old.pdf")).unwrap(), b"kept");
}

#[test]
fn a_report_keeps_the_prices_that_are_known_and_a_cancelled_one_writes_nothing() {
    let (folder, study, runner) = (Folder::new(), renewal::study(), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let tower = steps::priced_tower(&analysis).unwrap();
    export::save_report(&analysis, "", Cedants::Withheld, &folder.path("a.pdf")).unwrap();
    assert!(steps::priced_tower(&analysis).unwrap() == tower);
    runner.progress.cancel();
    let cancelled = export::save_report(&analysis, "", Cedants::Withheld, &folder.write("b.pdf", "kept"));
    assert_eq!(cancelled.unwrap_err(), firstloss::error::Error::Cancelled);
    assert_eq!(std::fs::read(folder.path("b.pdf")).unwrap(), b"kept");
}

#[test]
#[ignore = "needs Poppler and a font with Chinese characters"]
fn a_name_in_another_script_is_set_in_a_font_of_the_system() {
    let (folder, study) = (Folder::new(), renewal::study());
    export::save_brief(&Analysis::new(&study, &Immediate::default()), "火災 2027", &folder.path("b.pdf")).unwrap();
    let run = |program: &str, arguments: &[&str]| {
        let output = std::process::Command::new(program).args(arguments).current_dir(folder.0.path()).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    says(run("pdftotext", &["b.pdf", "-"]), &["火災"]);
    says(run("pdffonts", &["b.pdf"]), &["Inter", "CJK"]);
}

#[test]
fn the_working_adds_up_to_the_price() {
    let (study, runner) = (account(PricingCurve::Recommended), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    for approach in [Approach::BurningCost, Approach::FrequencySeverity, Approach::Blend, Approach::Updated] {
        let steps = exhibits::pricing::working(&analysis, 1, Some(approach)).unwrap().tables[0].clone();
        let mut checked = 0;
        let is_arithmetic = |numbers: String| !numbers.is_empty() && !numbers.contains("min(");
        for row in (0..steps.rows).filter(|row| is_arithmetic(steps.cell(*row, 2).to_string())) {
            let Cell::Number(result, _) = steps.cell(row, 3) else { panic!() };
            let numbers =
                steps.cell(row, 2).to_string().rsplit(" = ").next().unwrap().replace('(', "( ").replace(')', " )");
            near(evaluate(&mut numbers.split(' ').peekable(), 0), result, 5e-3);
            checked += 1;
        }
        assert!(checked >= 5);
    }
}

/// Sums at depth 0, products at 1, and numbers or brackets at 2.
fn evaluate<'a>(words: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>, depth: usize) -> f64 {
    if depth == 2 {
        return match words.next().unwrap() {
            "(" => (evaluate(words, 0), words.next()).0,
            number => firstloss::notation::parse(number).unwrap(),
        };
    }
    let mut value = evaluate(words, depth + 1);
    while let Some(sign) = words.next_if(|word| [["+", "−"], ["×", "÷"]][depth].contains(word)) {
        let other = evaluate(words, depth + 1);
        value = match sign {
            "+" => value + other,
            "−" => value - other,
            "×" => value * other,
            _ => value / other,
        };
    }
    value
}

/// Recalculates a live sheet with some inputs replaced and its stored results removed. Gives the expected losses of the
/// two layers from a row on.
fn recalculated(folder: &Folder, live: usize, row: u32, inputs: &[(&str, f64)]) -> Vec<f64> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.path("live.xlsx")).unwrap()).unwrap();
    let mut edited = zip::ZipWriter::new(std::fs::File::create(folder.path("edited.xlsx")).unwrap());
    for name in archive.file_names().map(|name| name.unwrap().to_string()).collect::<Vec<_>>() {
        let mut text = String::new();
        archive.by_name(&name).unwrap().read_to_string(&mut text).unwrap();
        if name == format!("xl/worksheets/sheet{}.xml", live + 2) {
            let cell = |old: &str| match inputs.iter().find(|(place, _)| old.starts_with(&format!("r=\"{place}\""))) {
                Some((place, value)) => format!(
                    "r=\"{place}\"><v>{value}</v></c>{}",
                    old.split_once("</c>").or(old.split_once("/>")).unwrap().1
                ),
                None => old.split_once("</f><v>").map_or(old.into(), |(formula, rest)| {
                    format!("{formula}</f>{}", rest.split_once("</v>").unwrap().1)
                }),
            };
            text = text.split("<c ").map(cell).collect::<Vec<_>>().join("<c ");
        }
        edited.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        edited.write_all(text.as_bytes()).unwrap();
    }
    edited.finish().unwrap();
    let profile = format!("-env:UserInstallation=file://{}", folder.path("office").display());
    let converted = std::process::Command::new("soffice")
        .args([&profile, "--headless", "--convert-to", "ods", "edited.xlsx"])
        .current_dir(folder.0.path())
        .output()
        .unwrap();
    assert!(converted.status.success());
    let sheet =
        calamine::open_workbook_auto(folder.path("edited.ods")).unwrap().worksheet_range(LIVE_SHEETS[live]).unwrap();
    [row, row + 1].map(|row| calamine::DataType::as_f64(sheet.get_value((row, 3)).unwrap()).unwrap()).into()
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_reprices_the_live_sheet_as_the_app_does() {
    let folder = Folder::new();
    for curve in [PricingCurve::Own, PricingCurve::Fit(Family::Pareto), PricingCurve::BySize] {
        let mut study = account(curve);
        let profile =
            "sum_insured,premium,deductible,policy_limit,share\n3m,2m,0,,1\n12m,1m,100k,8m,1\n30m,1m,0,,40%\n";
        study.put_source(TableKind::Profile.into(), Source::from_bytes("profile", profile));
        save(&study, &folder.path("live.xlsx")).unwrap();
        let agrees = |study: &Study, inputs: &[(&str, f64)], tolerance: f64| {
            let tower = steps::priced_tower(&Analysis::new(study, &Immediate::default())).unwrap();
            recalculated(&folder, 0, 8, inputs)
                .into_iter()
                .zip(&tower.layers)
                .for_each(|(found, layer)| near(found, layer.exposure.as_ref().unwrap().loss, tolerance));
        };
        study.pricing.tower_mut().covers[0].layer.retention = 1.3e6;
        agrees(&study, &[("C9", 1.3e6)], 1e-4);
        (study.curves.pricing_curve, study.curves.own) = (PricingCurve::Own, CurveSpec::swiss_re(4.5));
        agrees(&study, &[("C9", 1.3e6), ("B4", 4.5)], 1e-9);
    }
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_prices_another_layer_on_the_updated_counts() {
    let (folder, mut study) = (Folder::new(), renewal::study());
    save(&study, &folder.path("live.xlsx")).unwrap();
    study.pricing.tower_mut().covers[0].layer.retention = 0.33e6;
    let found = recalculated(&folder, 1, 4, &[("C5", 0.33e6)]);
    found.into_iter().zip(renewal::costs(&study)).for_each(|(found, cost)| near(found, cost, 1e-7));
}

#[test]
#[ignore = "needs Poppler"]
fn the_memo_reads_back_with_its_summary_on_the_first_page() {
    let (folder, study) = (Folder::new(), account(PricingCurve::Recommended));
    save(&study, &folder.path("memo.pdf")).unwrap();
    let text = std::process::Command::new("pdftotext").arg(folder.path("memo.pdf")).arg("-").output().unwrap().stdout;
    let text = String::from_utf8(text).unwrap();
    let (first, rest) = text.split_once('\x0c').unwrap();
    says(
        first,
        &[
            "<b>&",
            "3m xs 2m",
            "Burning cost",
            "Technical premium",
            &study.fingerprint()[..16],
            env!("CARGO_PKG_VERSION"),
        ],
    );
    assert!(rest.starts_with("Pricing"));
    says(rest, &["Seeds", "The working"]);
}

#[test]
#[ignore = "needs LibreOffice"]
fn libreoffice_reprices_a_limits_profile_on_every_kind_of_curve() {
    let folder = Folder::new();
    let typed = [
        "riebesell:z=25%",
        "lognormal:mu=9,sigma=2.2",
        "pareto:alpha=1.3,scale=30k",
        "pareto:alpha=1,min=30k",
        "mixed-exponential:means=10k/2m,weights=0.9/0.1",
    ];
    let table = firstloss::curves::LimitLaw::Table { points: vec![[1e6, 1.0], [3e6, 1.4], [11e6, 1.9]] };
    for curve in typed.map(|text| text.parse().unwrap()).into_iter().chain([table.into()]) {
        let mut study = Study::sample_liability();
        study.curves.own_in_money = curve;
        save(&study, &folder.path("live.xlsx")).unwrap();
        study.pricing.tower_mut().covers[0].layer.retention = 0.8e6;
        let tower = steps::priced_tower(&Analysis::new(&study, &Immediate::default())).unwrap();
        for (sheet, approach) in [(0, Approach::Exposure), (1, Approach::Updated)] {
            let expected: Vec<f64> = tower.layers.iter().map(|layer| layer.ratings[&approach].model.loss).collect();
            all_near(&recalculated(&folder, sheet, 4, &[("C5", 0.8e6)]), &expected[..2], 1e-6);
        }
    }
}

#[test]
fn a_cancelled_export_writes_no_file() {
    let (folder, study, runner) = (Folder::new(), Study::sample_renewal(), Immediate::default());
    let analysis = Analysis::new(&study, &runner);
    let workbook = |name: &str| export::save_report(&analysis, "", Cedants::Withheld, &folder.path(name));
    let table = workbook("a.xlsx").unwrap().summary.tables[0].clone();
    runner.progress.cancel();
    let csv = export::save_table(&table, export::Dialect::PLAIN, &folder.path("b.csv"), &runner.progress);
    assert_eq!([workbook("b.xlsx").err(), csv.err()], [(); 2].map(|()| Some(firstloss::error::Error::Cancelled)));
    assert!(!folder.path("b.xlsx").exists() && !folder.path("b.csv").exists());
}
