//! The desk in the window: the book, the house and the deal.

use super::renewal::{figure, window_with};
use crate::book::listing::small_book;
use crate::pricing::decision::straight;
use crate::support::driver::Window;
use crate::support::*;
use egui::{Key, Modifiers};
use firstloss::import::Source;
use firstloss::study::House;

#[test]
fn the_window_starts_on_the_book_and_a_click_opens_a_treaty() {
    let folder = small_book();
    let mut first = Window::new(Some(folder.0.path()));
    first.shows(&["Open my files", "A renewal", "A book of treaties"]);
    first.open(&folder.path("book"));
    drop(first);

    let mut window = Window::new(Some(folder.0.path()));
    assert_eq!(figure(&window, "Our premium"), 920e3);
    window.enter("Search", "fire");
    assert_eq!(figure(&window, "Our premium"), 200e3);
    window.click("Ash Mutual");
    window.enter("Signed line of layer 1", "5");
    assert_eq!(figure(&window, "Our premium"), 100e3);
    window.press(Modifiers::COMMAND, Key::S);
    window.click("Book");
    assert_eq!(figure(&window, "Our premium"), 100e3);
    window.tab("Prices");
    window.shows(&["Chart: Each layer's price against its expected loss"]);
}

#[test]
fn a_deal_is_typed_reviewed_and_changed() {
    let mut window = window_with(&straight(2e6));
    window.tab("Deal");
    window.enter("Firm order of layer 1", "1.6m");
    window.enter("Written line of layer 1", "25");
    assert_eq!((figure(&window, "Our premium"), figure(&window, "Expected profit")), (400e3, 40e3));
    window.enter("Reviewed by", "A reviewer");
    window.click("Mark as reviewed");
    window.choose("Status", "Bound");
    window.shows(&["Withdraw the review"]);
    window.enter("Brokerage of layer 1", "20");
    window.shows(&["The review by A reviewer", "has lapsed", "Walk away from 4m xs 1m"]);
}

#[test]
fn new_studies_take_the_house_and_saved_ones_are_offered_it() {
    let folder = small_book();
    let mut window = Window::new(Some(folder.0.path()));
    window.open(&folder.path("book"));
    window.tab("House");
    window.enter("Interest", "25");
    window.enter("Years to payment", "1");
    window.click("What if the house changed?");
    assert_eq!(figure(&window, "Expected profit"), 302e3);
    assert!(!folder.path("house.json").exists());

    // A colleague saves another part in the meantime.
    let mut theirs = House::default();
    theirs.terms.money.currency = "EUR".into();
    theirs.save(&folder.path("house.json")).unwrap();
    window.click("Save the house");
    let terms = House::read(&Source::from_path(&folder.path("house.json")).unwrap()).unwrap().terms;
    assert_eq!((terms.loadings.interest, terms.money.currency.as_str()), (0.25, "EUR"));
    assert_eq!(window.0.state().study().pricing.rules.loadings.interest, 0.25);

    window.open(&folder.path("book/a.firstloss"));
    window.shows(&["This study lacks the house's loadings", "Technical premium: 1.93m would be 1.54m."]);
    assert_eq!(figure(&window, "Expected profit"), 50e3);
    window.click("Adopt the house");
    assert_eq!(figure(&window, "Expected profit"), 74e3);
    drop(window);
    assert_eq!(Window::new(Some(folder.0.path())).0.state().study().pricing.rules.loadings.interest, 0.25);
}

#[test]
fn a_house_that_cannot_be_read_is_named_and_not_replaced() {
    let folder = Folder::new();
    let newer = r#"{"format": "firstloss-house", "version": 9, "content": {}}"#;
    folder.write("house.json", newer);
    let mut window = Window::new(Some(folder.0.path()));
    window.shows(&["The house is not used", "newer Firstloss"]);
    window.press(Modifiers::COMMAND, Key::Num4);
    window.tab("House");
    window.enter("Brokerage", "10");
    window.click("Save the house");
    assert_eq!(std::fs::read_to_string(folder.path("house.json")).unwrap(), newer);
    window.press(Modifiers::COMMAND, Key::Q);
    window.shows(&["Leave the house unsaved?"]);
}

#[test]
fn the_sample_book_teaches_its_own_house_and_not_the_users() {
    let folder = Folder::new();
    let mut window = Window::new(Some(folder.0.path()));
    window.click("A book of treaties");
    window.shows(&["Our line of 24 treaties"]);
    assert!(!window.text().contains("cannot be trusted"));
    window.view("House", "House curve");
    window.click("Learn from the book");
    window.shows(&["Learnt from: 18 accounts", "Chart: The house curve", "Score on the last three years"]);
    window.click("Save the house");
    window.tab("Treaties");
    window.click("Alder (generated)");
    window.click("Adopt the house");
    window.tab("Price");
    window.shows(&["our 17 similar accounts"]);
    window.choose("House curve", "None");
    window.shows(&["The profile alone says"]);
    window.click("Book");
    window.click("As the Market's cedants");
    assert_eq!(figure(&window, "Cedants"), 30.0);
    window.click("Book");
    window.click("As the Frontier's lines");
    window.shows(&["Chart: Return against capital"]);
    assert!(!folder.path("house.json").exists());
}
