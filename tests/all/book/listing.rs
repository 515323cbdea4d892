//! A folder of studies, its totals, and what it lends to the other pages.

use crate::pricing::decision::{cover, premium, straight};
use crate::support::*;
use firstloss::book::{Book, Counting, Exchange, Memory, as_lines, as_market, sample_study};
use firstloss::error::Error;
use firstloss::exhibits::book as exhibits;
use firstloss::progress::Progress;
use firstloss::records::Money;
use firstloss::study::{Analysis, House, Immediate, Status, Study, steps};
use std::path::PathBuf;

/// A layer that expects 1.2m, and that expired at 1.6m.
fn treaty(cedant: &str, segment: &str, status: Status, quote: f64, line: f64) -> Study {
    let mut study = straight(1.6e6);
    study.renewal.expiring.covers = vec![cover(&mut study).expired()];
    study.renewal.expiring.subject_premium = Some(5e6);
    cover(&mut study).set_quote(premium(quote));
    cover(&mut study).line.written = Some(line);
    (study.deal.cedant, study.deal.segment, study.deal.status) = (cedant.into(), segment.into(), status);
    study
}

pub fn save(folder: &Folder, name: &str, study: &Study) {
    std::fs::create_dir_all(folder.path("book")).unwrap();
    study.save(&folder.path(&format!("book/{name}.firstloss"))).unwrap();
}

/// Our premium is 920k, on losses of 600k. Last year's rates would have given 800k.
pub fn small_book() -> Folder {
    let folder = Folder::new();
    save(&folder, "a", &treaty("Ash Mutual", "Fire", Status::Bound, 2e6, 0.1));
    save(&folder, "b", &treaty("Bay Mutual", "Marine", Status::Quoted, 1.8e6, 0.4));
    save(&folder, "c", &treaty("Cove Mutual", "Fire", Status::Lost, 1e6, 0.5));
    folder
}

fn read(folder: &Folder) -> Book {
    Book::read(&folder.path("book"), &mut Memory::default(), &Progress::default()).unwrap()
}

fn exchange(book: &Book) -> Exchange {
    Exchange::of(book, &Money::default())
}

#[test]
fn the_totals_are_of_our_line_of_the_treaties_that_count() {
    let folder = small_book();
    let book = read(&folder);
    let exhibit = exhibits::treaties(&book, &exchange(&book), "");
    all_near(&figures(&exhibit), &[920e3, 600e3, 0.85 * 920e3 - 600e3, 0.15], 1e-6);
    all_near(&numbers_in(table(&exhibit, "Treaties"), 0), &[200e3, 120e3, 50e3, 0.75, 0.25], 1e-6);
    let (by_status, by_segment) = (table(&exhibit, "By status"), table(&exhibit, "By segment"));
    all_near(&numbers_in(by_status, row_of(by_status, "Lost"))[..3], &[1.0, 500e3, 600e3], 1e-6);
    all_near(&numbers_in(by_segment, row_of(by_segment, "Fire"))[..3], &[1.0, 200e3, 120e3], 1e-6);
    says(&exhibit.summary, &["2 treaties", "independent", "One more is listed"]);
    near(figures(&exhibits::treaties(&book, &exchange(&book), "MARINE bay"))[0], 720e3, 1e-9);

    let json = folder.json("book book");
    assert_eq!([&json["treaties"][1]["file"], &json["treaties"][1]["cedant"]], ["b.firstloss", "Bay Mutual"]);
    all_near(&["premium", "expected_loss"].map(|key| number(&json["total"][key])), &[920e3, 600e3], 1e-6);
    assert_eq!(json["not_counted"][0], "c.firstloss");
}

#[test]
fn each_spot_of_the_scatter_leads_to_its_study() {
    let folder = small_book();
    let book = read(&folder);
    let prices = exhibits::prices(&book, &exchange(&book), "", None);
    all_near(prices.exhibit.charts[0].spots.as_flattened(), &[0.3, 0.5, 0.3, 0.45, 0.3, 0.25], 1e-6);
    assert_eq!(prices.files[2], folder.path("book/c.firstloss"));
    says(&prices.exhibit.summary, &["3 layers", "1.5 times"]);
}

#[test]
fn a_damaged_or_newer_study_is_named_and_passed_over() {
    let folder = small_book();
    let whole = std::fs::read(folder.path("book/a.firstloss")).unwrap();
    folder.write("book/cut.firstloss", &whole[..whole.len() / 2]);
    folder.write("book/._a.firstloss", "a resource fork");
    let mut newer = zip::ZipWriter::new(std::fs::File::create(folder.path("book/next.firstloss")).unwrap());
    newer.start_file("study.json", zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut newer, br#"{"format": "firstloss-study", "version": 99, "content": {}}"#).unwrap();
    newer.finish().unwrap();
    save(&folder, "empty", &Study::default());
    let json = folder.json("book book");
    near(number(&json["total"]["premium"]), 920e3, 1e-9);
    says(
        &json["notes"],
        &["cut.firstloss is damaged", "next.firstloss was saved by a newer", "empty.firstloss is passed over"],
    );
    assert_eq!(json["notes"].as_array().unwrap().len(), 3);
    folder.refuses("book nowhere", 1, &["There is no folder nowhere"]);
}

#[test]
fn a_renewed_study_stops_counting_even_if_it_was_bound_afterwards() {
    let folder = Folder::new();
    let mut old = treaty("Ash Mutual", "", Status::Quoted, 2e6, 0.1);
    let renewed = old.renewed(None);
    old.deal.status = Status::Bound;
    cover(&mut old).line.signed = Some(0.08);
    save(&folder, "2026", &old);
    save(&folder, "2027", &renewed);
    let book = read(&folder);
    assert_eq!(
        book.entries.iter().map(|entry| book.counting(entry)).collect::<Vec<_>>(),
        [Counting::Renewed, Counting::Counts]
    );
    says(book.notes().text(), &["A layer without a price adds to the expected loss alone: 2027."]);
}

#[test]
fn currencies_are_added_up_only_at_the_houses_rates() {
    let folder = small_book();
    for (name, currency) in [("a", "USD"), ("b", "EUR"), ("c", "EUR")] {
        let mut study = folder.study(&format!("book/{name}.firstloss"));
        study.money.currency = currency.into();
        save(&folder, name, &study);
    }
    let book = read(&folder);
    assert_eq!(exchange(&book).total(book.counted()).ours.premium, 720e3);
    says(exchange(&book).notes(&book).next().unwrap(), &["leave out a", "no rate from USD to EUR"]);
    let money = Money { currency: "GBP".into(), rates: [("USD".into(), 0.5), ("EUR".into(), 0.75)].into() };
    near(Exchange::of(&book, &money).total(book.counted()).ours.premium, 640e3, 1e-12);
}

#[test]
fn the_memory_knows_a_study_by_its_content() {
    let folder = small_book();
    let premium = || {
        let mut memory = Memory::of(&folder.path("book"), &folder.path("memory"));
        let book = Book::read(&folder.path("book"), &mut memory, &Progress::default()).unwrap();
        exchange(&book).total(book.counted()).ours.premium
    };
    assert_eq!(premium(), 920e3);
    let kept: PathBuf = std::fs::read_dir(folder.path("memory")).unwrap().next().unwrap().unwrap().path();
    std::fs::write(&kept, std::fs::read_to_string(&kept).unwrap().replace("2000000.0", "3000000.0")).unwrap();
    assert_eq!(premium(), 1020e3, "an unchanged study is not priced again");
    save(&folder, "a", &treaty("Ash Mutual", "Fire", Status::Bound, 4e6, 0.1));
    assert_eq!(premium(), 1120e3);
    std::fs::write(&kept, "{").unwrap();
    assert_eq!(premium(), 1120e3);
}

#[test]
fn repricing_saves_nothing_and_can_be_cancelled() {
    let folder = small_book();
    let before = std::fs::read(folder.path("book/b.firstloss")).unwrap();
    let mut house = House::default();
    // The studies' own brokerage stays. Discounting takes a fifth off their losses.
    (house.terms.loadings.interest, house.terms.loadings.delay, house.terms.loadings.brokerage) = (0.25, 1.0, 0.3);
    let (book, progress) = (read(&folder), Progress::default());
    let repriced = Book::repriced(&book.folder, &house, &progress).unwrap();
    let exhibit = exhibits::what_if(&book, &repriced, &[exchange(&book), exchange(&book)]);
    let technical = 0.5 * 0.8 * (1.2e6 + 0.2 * 4e6 * 0.3_f64.sqrt()) / 0.85;
    all_near(&figures(&exhibit), &[600e3, technical, 0.85 * 920e3 - 480e3, 0.0], 1e-4);
    all_near(&numbers_in(&exhibit.tables[0], 0), &[480e3, 480e3, 0.0, -0.2, 132e3, 228e3], 1e-6);
    assert_eq!(std::fs::read(folder.path("book/b.firstloss")).unwrap(), before);
    progress.cancel();
    assert!(matches!(Book::repriced(&book.folder, &house, &progress), Err(Error::Cancelled)));
}

/// In 199 years of 200 there are at most two total losses, where 0.3 are expected.
#[test]
fn the_treaties_become_independent_lines() {
    let folder = small_book();
    let book = read(&folder);
    let entries = exhibits::matching(&book, "");
    let mut study = Study::default();
    as_lines(&book, &entries, &exchange(&book), 0.995, &Progress::default()).unwrap().put_into(&mut study).unwrap();
    let runner = Immediate::default();
    let lines = steps::book(&Analysis::new(&study, &runner)).unwrap();
    let line = &lines.lines[1];
    assert_eq!((lines.lines.len(), line.name.as_str()), (2, "Bay Mutual"));
    all_near(&[line.premium, line.result, line.capital].map(Option::unwrap), &[720e3, 132e3, 0.4 * 6.8e6], 1e-4);
    assert_eq!(study.frontier.correlation.unwrap().cells, [[1.0, 0.0], [0.0, 1.0]]);
}

#[test]
fn the_studies_become_the_markets_cedants() {
    let folder = Folder::new();
    let studies = [0, 1, 3].map(|number| sample_study(number, format!("Number {number}, Ltd")).unwrap());
    studies.iter().enumerate().for_each(|(name, study)| save(&folder, &name.to_string(), study));
    let book = read(&folder);
    let mut study = Study::default();
    as_market(&book, &exhibits::matching(&book, ""), &exchange(&book), &Progress::default())
        .unwrap()
        .put_into(&mut study);
    let runner = Immediate::default();
    let analysis = Analysis::new(&study, &runner);
    let market = steps::prepared_market(&analysis).unwrap();
    assert_eq!((market.pricing_year, market.classes.len()), (2027, 2));
    for (cedant, own) in market.cedants.iter().zip(&studies) {
        let experience = steps::experience(&analysis.beside(&cedant.name, own)).unwrap();
        assert!(cedant.name == own.deal.cedant && cedant.is_in(&Default::default()), "{cedant:?}");
        assert_eq!(cedant.claims_above(1e6), experience.above(1e6).len());
        near(cedant.premium(), experience.years.iter().map(|year| year.premium).sum(), 1e-6);
    }
    assert!(steps::calibration(&analysis).is_ok());
}

#[test]
fn a_changed_exchange_rate_moves_the_book_and_an_assumed_currency_is_named() {
    let folder = small_book();
    let mut foreign = treaty("Dale Mutual", "Fire", Status::Bound, 2e6, 0.5);
    foreign.money.currency = "GBP".into();
    save(&folder, "d", &foreign);
    let book = read(&folder);
    let at = |rate: f64| Exchange::of(&book, &Money { currency: "EUR".into(), rates: [("GBP".into(), rate)].into() });
    let exhibit = exhibits::what_if(&book, &book, &[at(1.0), at(1.5)]);
    near(figures(&exhibit)[0], 600e3 + 1.5 * 600e3, 1e-6);
    assert_eq!(exhibit.figures[0].detail, "1.2m as saved");
    says(exhibit.notes.text(), &["name no currency, and are taken to be in EUR: a and b"]);
}

#[test]
fn the_loss_without_a_quote_stands_beside_the_total() {
    let folder = small_book();
    let mut unquoted = treaty("Dale Mutual", "Fire", Status::Quoted, 2e6, 0.25);
    unquoted.pricing.tower_mut().covers[0].set_quote(None);
    save(&folder, "d", &unquoted);
    let book = read(&folder);
    assert_eq!(exhibits::treaties(&book, &exchange(&book), "").figures[1].detail, "300k of it has no quote");
}
