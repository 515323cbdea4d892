//! The brief, and the chapters of the memo.

use crate::support::driver::Window;
use crate::support::*;
use firstloss::exhibits::{Brief, Cedants, Report};
use firstloss::pricing::{Approach, Cover, DefaultPrice, Layer, Quote, QuoteUnit, Selection};
use firstloss::records::TableKind;
use firstloss::study::{Analysis, Chapter, Immediate, PricingCurve, Study};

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
    assert_eq!(
        titles,
        ["Quotes, as rate on line", "Our line, with prices as rate on line", "Average burn", "Rate change"]
    );
    assert_eq!(brief.largest_claims.unwrap().rows, 3);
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
fn a_memo_opens_with_the_price_and_has_the_fits_only_if_that_rests_on_them() {
    let mut study = Study::sample();
    let runner = Immediate::default();
    let chapters = |study: &Study| {
        let report = Report::of(&Analysis::new(study, &runner), "", false, Cedants::Withheld).unwrap();
        let mut chapters: Vec<Chapter> = report.sections.iter().map(|section| section.chapter).collect();
        chapters.dedup();
        chapters
    };
    assert_eq!(chapters(&study), [Chapter::Pricing, Chapter::Renewal, Chapter::Data]);
    study.pricing.rules.default_price = DefaultPrice::Blend;
    study.curves.pricing_curve = PricingCurve::Recommended;
    assert_eq!(chapters(&study), [Chapter::Pricing, Chapter::Renewal, Chapter::Curves, Chapter::Data]);
    study.memo = Some([Chapter::Market].into());
    assert_eq!(chapters(&study), [Chapter::Market]);
}

#[test]
fn the_window_asks_for_the_memos_chapters() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.press(egui::Modifiers::COMMAND, egui::Key::P);
    window.click("Data and assumptions");
    assert_eq!(window.0.state().study().memo, Some([Chapter::Pricing, Chapter::Renewal].into()));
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

fn brief(study: &Study) -> Brief {
    Brief::of(&Analysis::new(study, &Immediate::default()), "file").unwrap()
}

#[test]
fn the_brief_says_whose_deal_it_is_and_what_it_assumes() {
    let mut study = crate::pricing::decision::straight(1.25e6);
    (study.deal.cedant, study.money.currency) = ("Ash Mutual".into(), "EUR".into());
    study.deal.inception = Some(jiff::civil::date(2027, 7, 1));
    let brief = brief(&study);
    assert_eq!(brief.title, "Ash Mutual");
    let facts = ["2027-07-01 to 2028-06-30", "Currency: EUR", "Subject premium: 5,000,000", "Review: none"];
    says(brief.deal.replace('\u{a0}', " "), &facts);
    says(brief.recommendation, &["Walk away from 4m xs 1m"]);
    says(brief.assumptions, &["Loss ratio: 60%", "Brokerage: 10%", "Least margin: 5%"]);
}

#[test]
fn an_own_figure_is_on_the_brief_and_its_renewal_says_that_it_is_gone() {
    let mut study = renewal::study();
    let cover = &mut study.pricing.tower_mut().covers[1];
    cover.selection =
        Some(Selection { approach: Approach::Own, reason: "New sprinklers".into(), ..Selection::default() });
    cover.set_own_figure(Some(4e5));
    says(
        brief(&study).summary,
        &["5m xs 3m is by our own figure: 400k, where updated exposure says 6", "New sprinklers"],
    );
    let mut window = crate::app::renewal::window_with(&study.renewed(Some(2026)));
    says(
        brief(window.0.state().study()).notes.text(),
        &["Last year 5m xs 3m was priced at an own figure of 400k (New sprinklers)"],
    );
    window.click("Do without it");
    assert!(!brief(window.0.state().study()).notes.text().contains("own figure"));
}

#[test]
fn nobody_is_asked_why_the_oldest_year_left_a_rolling_listing() {
    let last_year = renewal::study();
    let without = |text: &str, starts: &[&str]| {
        text.lines().filter(|row| !starts.iter().any(|start| row.starts_with(start))).collect::<Vec<_>>().join("\n")
    };
    let questions = |claims_gone: &[&str], premiums_gone: &[&str]| {
        let claims = without(&renewal::listing(&renewal::LOSSES), claims_gone);
        let study = renewal::with(last_year.renewed(Some(2026)), TableKind::Claims, &claims);
        brief(&renewal::with(study, TableKind::Premiums, &without(&renewal::premiums(), premiums_gone)))
            .questions
            .join(" ")
    };
    assert!(!questions(&["2016"], &["2016"]).contains("left the listing"));
    assert!(!questions(&["2016"], &[]).contains("left the listing"));
    says(questions(&["2016", "2017"], &["2016"]), &["2017", "left the listing"]);
}

#[test]
fn the_assumptions_name_the_curve_that_each_class_starts_from() {
    let profile = "class,sum_insured,premium\nResidential,1m,5m\nIndustrial,20m,5m\n";
    let study = crate::support::renewal::with(
        crate::support::renewal::study(),
        firstloss::records::TableKind::Profile,
        profile,
    );
    let folder = Folder::new();
    study.save(&folder.path("a.firstloss")).unwrap();
    assert!(folder.run("report a.firstloss --out a.xlsx").status.success());
    says(unzipped(&folder.path("a.xlsx")), &["Swiss Re c = 1.5 for Residential and c = 4 for Industrial<"]);
}

#[test]
fn the_brief_keeps_a_remark_on_the_price_that_has_no_cure() {
    says(brief(&Study::sample_renewal()).notes.text(), &["5m xs 3m lies below every other method"]);
}
