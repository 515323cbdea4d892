//! The way around the window: its tabs, the search box, the buttons of the notes, and the keyboard.

use crate::support::driver::Window;
use crate::support::*;
use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use firstloss::note::Setting;

fn renewal() -> Window {
    let mut window = Window::new(None);
    window.click("A renewal");
    window
}

#[test]
fn the_window_has_fewer_than_thirty_tabs_and_each_page_of_files_begins_alike() {
    let mut window = Window::sample();
    let mut tabs = 0;
    for page in ["Data", "Pricing", "Curves", "Book", "Market", "Frontier", "Tariff", "Learn"] {
        window.click(page);
        let text = window.text();
        let names: Vec<&str> = text.lines().filter(|line| line.ends_with(" tab")).collect();
        tabs += names.len();
        if ["Market", "Frontier", "Tariff"].contains(&page) {
            assert_eq!(names[0], "Files tab");
            window.tab("Files");
        }
        assert_eq!(window.text().contains("Open a file…"), ["Data", "Market", "Frontier", "Tariff"].contains(&page));
    }
    assert!((20..30).contains(&tabs), "{tabs}");
}

#[test]
fn the_search_opens_a_folded_or_hidden_setting_and_typing_changes_it() {
    let mut window = renewal();
    window.search("least marg");
    assert_eq!(window.focused(), "Least margin");
    window.keys("12");
    assert_eq!(window.0.state().study().pricing.rules.loadings.least_margin, 0.12);
    // The sample has no events, so their section is not shown until it is asked for.
    window.search("event limit");
    window.keys("6m");
    assert_eq!(window.0.state().study().pricing.tower().covers[0].terms.event_limit, Some(6e6));
    window.search("AAD");
    assert_eq!(window.focused(), "Annual deductible");
    window.search("burn table");
    window.shows(&["Years by layers"]);
    window.search("loss ratio");
    assert_eq!(window.focused(), "Loss ratio");
    window.search("no such thing");
    window.shows(&["Nothing has that name"]);
}

#[test]
fn searching_changes_nothing_and_finds_every_setting_that_a_note_leads_to() {
    let mut window = Window::sample();
    let before = window.0.state().study().clone();
    for setting in Setting::ALL {
        window.search(setting.name);
        assert!(window.text().lines().any(|line| line == setting.name), "{}", setting.name);
        assert!(window.0.query_by_label("Search for").is_none(), "{}", setting.name);
    }
    assert!(*window.0.state().study() == before);
}

#[test]
fn an_amber_note_has_its_cure_and_housekeeping_is_folded() {
    let mut window = renewal();
    assert!(!window.text().contains("is the subject premium unless another is typed"));
    window.unfolds(&["is the subject premium unless another is typed"]);
    for cost in ["brokerage", "expenses"] {
        window.search(cost);
        window.keys("0");
    }
    window.tab("Quotes");
    window.shows(&["The verdicts allow for no brokerage"]);
    window.click("Set the brokerage");
    window.keys("10");
    assert_eq!(window.0.state().study().pricing.rules.loadings.brokerage, 0.1);
    assert!(!window.text().contains("The verdicts allow for no brokerage"));
}

#[test]
fn the_loss_ratio_has_no_slider_once_every_class_has_its_own() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    window.open(&folder.write("classes.csv", "class,sum_insured,premium\nShops,2m,1m\nMills,9m,2m\n"));
    window.click("Pricing");
    window.enter("Loss ratio of Shops", "50");
    window.shows(&["Loss ratio slider"]);
    window.enter("Loss ratio of Mills", "70");
    assert!(!window.text().contains("Loss ratio slider"));
}

impl Window {
    #[track_caller]
    fn tab_to(&mut self, name: &str) {
        for _ in 0..25 {
            if self.focused() == name {
                return;
            }
            self.press(Modifiers::NONE, Key::Tab);
        }
        panic!("{name} is more than 25 steps away");
    }

    fn type_path(&mut self, shortcut: Key, path: &std::path::Path) {
        self.press(Modifiers::COMMAND, shortcut);
        self.press(Modifiers::COMMAND, Key::A);
        self.keys(path.to_str().unwrap());
        self.press(Modifiers::NONE, Key::Enter);
    }
}

#[test]
fn the_keyboard_alone_leads_from_a_submission_to_the_brief() {
    let (folder, home) = (Folder::new(), tempfile::tempdir().unwrap());
    std::fs::write(home.path().join("preferences.json"), r#"{"types_paths": true}"#).unwrap();
    let mut window = Window::new(Some(home.path()));
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("sample_data");
    window.type_path(Key::O, &samples.join("renewal.xlsx"));
    window.shows(&["they reconcile"]);
    window.press(Modifiers::COMMAND, Key::Num2);
    window.press(Modifiers::COMMAND, Key::PageDown);
    window.shows(&["Years by layers"]);
    window.search("the tower's quotes");
    window.paste(&std::fs::read_to_string(samples.join("slip.txt")).unwrap());
    window.search("expenses");
    window.keys("3");
    window.search("cedant");
    window.keys("A cedant");
    window.press(Modifiers::NONE, Key::F6);
    window.tab_to("Written line of layer 1");
    window.keys("15");
    window.type_path(Key::B, &folder.path("brief.pdf"));
    let study = window.0.state().study();
    let cover = &study.pricing.tower().covers[0];
    assert_eq!((study.deal.cedant.as_str(), cover.line.written, cover.quote.is_some()), ("A cedant", Some(0.15), true));
    assert!(std::fs::read(folder.path("brief.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn each_other_name_in_the_list_finds_its_entry() {
    let mut window = Window::sample();
    window.press(Modifiers::COMMAND, Key::F);
    let listed = include_str!("../../../assets/search.tsv").lines().map(|line| line.split_once('\t').unwrap());
    let tabs = [("Price", "price"), ("Renewal", "renewal")];
    for (name, others) in listed.chain(tabs) {
        window.press(Modifiers::COMMAND, Key::A);
        window.keys(others.split("; ").last().unwrap());
        let is_its = |line: &str| line.replace('…', "").starts_with(&format!("{name} in "));
        assert!(window.text().lines().any(is_its), "{name}");
    }
}
