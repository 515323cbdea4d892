//! The brief, and the chapters of the memo.

use crate::support::driver::Window;
use crate::support::*;
use firstloss::exhibits::{Brief, Cedants, Report};
use firstloss::pricing::{Cover, Layer, Quote, QuoteUnit};
use firstloss::study::{Analysis, Chapter, Immediate, Study};

fn brief_pages(folder: &Folder, study: &Study) -> usize {
    study.save(&folder.path("s.firstloss")).unwrap();
    folder.json("report s.firstloss --brief --out b.pdf");
    String::from_utf8_lossy(&std::fs::read(folder.path("b.pdf")).unwrap()).matches("/MediaBox").count()
}

#[test]
fn the_brief_has_the_meetings_figures_and_questions() {
    let study = Study::sample_renewal();
    let brief = Brief::of(&Analysis::new(&study, &Immediate::default()), "").unwrap();
    let titles: Vec<&str> = brief.tables.iter().map(|table| table.title.as_str()).collect();
    assert_eq!(titles, ["Quotes, as rate on line", "Rate change", "The largest claims, as if in 2027"]);
    assert_eq!(brief.tables[2].rows, 5);
    assert_eq!(brief.figures[0].text(&brief.currency), "EUR 4.35m");
    says(brief.questions.join(" "), &["F-0977, 2024-11-09, at 640k, left the listing", "premium of 2024 restated"]);
}

#[test]
fn the_brief_is_one_page_even_for_a_tall_tower() {
    let folder = Folder::new();
    let mut study = Study::sample_renewal();
    assert_eq!(brief_pages(&folder, &study), 1);
    let cover = |million: u8| Cover {
        quote: Some(Quote { unit: QuoteUnit::RateOnLine, value: 1.0 / f64::from(million) }),
        ..Layer { limit: 2e6, retention: f64::from(million) * 1e6 }.into()
    };
    study.pricing.tower_mut().covers = (1..16).step_by(2).map(cover).collect();
    assert_eq!(brief_pages(&folder, &study), 1);
    folder.refuses("report s.firstloss --brief --out b.xlsx", 1, &["must end in .pdf"]);
}

#[test]
fn a_memo_on_a_tower_leaves_out_the_market_unless_it_is_chosen() {
    let mut study = Study::sample();
    let runner = Immediate::default();
    let chapters = |study: &Study| {
        let report = Report::of(&Analysis::new(study, &runner), "", false, Cedants::Withheld).unwrap();
        let mut chapters: Vec<Chapter> = report.sections.iter().map(|section| section.chapter).collect();
        chapters.dedup();
        chapters
    };
    assert_eq!(chapters(&study), [Chapter::Curves, Chapter::Data, Chapter::Pricing, Chapter::Renewal]);
    study.memo = Some([Chapter::Market].into());
    assert_eq!(chapters(&study), [Chapter::Market]);
}

#[test]
fn the_window_asks_for_the_memos_chapters() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.press(egui::Modifiers::COMMAND, egui::Key::P);
    window.click("Data and assumptions");
    assert_eq!(window.0.state().study().memo, Some([Chapter::Curves, Chapter::Pricing, Chapter::Renewal].into()));
}

#[test]
fn a_verdict_without_brokerage_or_expenses_says_so() {
    let mut study = Study::sample_renewal();
    let warns = |study: &Study| {
        Brief::of(&Analysis::new(study, &Immediate::default()), "").unwrap().notes.text().contains("no brokerage")
    };
    assert!(!warns(&study));
    study.pricing.rules.loadings = Default::default();
    assert!(warns(&study));
}
