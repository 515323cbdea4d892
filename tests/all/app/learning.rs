//! The course and the season, in the window.

use crate::exhibits::lessons::numbers_in_words;
use crate::support::driver::Window;
use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use firstloss::notation::compact;
use firstloss::progress::Progress;
use firstloss::season::Season;

impl Window {
    /// The answer to the exercise of the first lesson, from its words.
    fn factorys_loss(&self) -> f64 {
        let text = self.text();
        let question = text.lines().find(|line| line.starts_with("A shop insured for")).unwrap();
        let [shop, loss, factory] = numbers_in_words(question)[..] else { panic!("{question}") };
        loss / shop * factory
    }
}

#[test]
fn a_wrong_answer_gets_a_hint_and_then_the_working_and_progress_survives_a_crash() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::new(Some(home.path()));
    window.click("Take the lessons");
    window.enter("Your answer", &format!("{}k", window.factorys_loss() / 1e6));
    window.shows(&["not the unit", "Hint: Find the shop's"]);
    window.click("Show the working");
    window.enter("Your answer", &compact(window.factorys_loss()));
    window.shows(&["The shop's rate is", "answer one without its working"]);
    window.click("New numbers");
    window.enter("Your answer", &format!("{:.3}", window.factorys_loss() / 1e6));
    window.shows(&["Right, if you mean", "1. A loss ✓"]);
    // The first window is still open, and so has had no chance to store anything on its way out.
    let mut next = Window::new(Some(home.path()));
    next.click("Take the lessons");
    next.shows(&["1. A loss ✓", "Chart: Four claims and a layer"]);
}

#[test]
fn a_learner_drags_the_layer_to_the_top_and_looks_up_a_french_word() {
    let mut window = Window::new(None);
    window.click("Take the lessons");
    window.click("2. A layer");
    window.shows(&["Layer: 4m xs 2m"]);
    let chart = window.0.get_by_label("Chart: Four claims and a layer").rect();
    let top = egui::pos2(chart.left() + 0.87 * chart.width(), chart.top() + 0.3 * chart.height());
    window.0.hover_at(top);
    window.0.drag_at(top);
    window.0.step();
    window.0.hover_at(egui::pos2(top.x, chart.top()));
    window.settle();
    window.0.drop_at(egui::pos2(top.x, chart.top()));
    window.shows(&["Layer: 8m xs 2m", "The layer pays: 10m"]);
    window.click("Glossary");
    window.enter("Search the glossary", "priorite");
    window.shows(&["Retention", "priorité"]);
    assert!(!window.text().contains("Tweedie"));
}

#[test]
fn the_last_lesson_leads_through_the_real_pages_to_a_decision() {
    let mut window = Window::new(None);
    window.search("a whole renewal");
    window.click("Begin the walk");
    let pages = [
        "What reconciles",
        "As sent",
        "What each band gives",
        "Year by year",
        "26 claims above 500k, where it expected 34",
        "by each method",
        "Open questions",
        "Verdict",
        "Premium change: -",
    ];
    for (page, number) in pages.into_iter().zip(1..) {
        window.shows(&[&format!("{number} of 10: "), page]);
        window.click("Next stop");
    }
    window.shows(&["Walk-away"]);
    window.click("Finish");
    window.shows(&["8. A whole renewal ✓", "Start the season"]);
}

#[test]
fn a_season_is_played_in_the_real_pages_and_then_tells_the_truth() {
    let season = Season::of(42, &Progress::default()).unwrap();
    let mut window = Window::new(None);
    window.click("Play a season");
    window.enter("Season number", "42");
    window.click("Start the season");
    let first = &season.submissions[0];
    window.shows(&["Account 1 of 10", &first.cover_note, "Expected loss, 2m xs 1m"]);
    window.enter("Loss ratio", "50");
    window.enter("Your premium", "2.5");
    window.shows(&["A premium of 2.5 cannot be meant"]);
    window.enter("Your premium", "2%");
    window.shows(&["Type an amount", &first.cover_note]);
    window.enter("Your premium", "20k");
    window.shows(&["You won it at 20k"]);
    window.press(Modifiers::NONE, Key::Enter);
    for number in 2..=10 {
        window.shows(&[&format!("Account {number} of 10")]);
        assert!(!window.text().contains("True cost"));
        window.click("Decline");
        window.click(if number < 10 { "Next account" } else { "See the results" });
    }
    window.shows(&[&format!("Your result: {}", compact(20e3 - first.losses)), "A hard market"]);
    window.click("1. Alder Mutual");
    window.shows(&[&format!("True cost, 2m xs 1m: {}", compact(first.true_cost())), "Chart: The true curve"]);
}

#[test]
fn stored_progress_opens_and_a_season_goes_on_without_losing_the_open_study() {
    let home = tempfile::tempdir().unwrap();
    std::fs::write(home.path().join("learning.json"), include_str!("../../fixtures/learning-1.json")).unwrap();
    let mut window = Window::new(Some(home.path()));
    window.click("A renewal");
    window.enter("Loss ratio", "50");
    window.click("Learn");
    window.shows(&["2. A layer ✓", "You have answered 2 of the 10 accounts of season 7"]);
    window.click("Go on");
    window.click("Discard changes");
    window.shows(&["Account 3 of 10"]);
    // The work on an account is kept when the bar has gone, as after a recovery.
    window.search("floods");
    window.keys("300k");
    window.click("Close this bar");
    window.click("Learn");
    window.click("Go on");
    window.shows(&["Account 3 of 10"]);
    assert_eq!(window.0.state().study().pricing.tower().covers[0].catastrophe_load, Some(300e3));
}
