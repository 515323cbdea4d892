//! The questions about a submission, in the window.

use crate::support::driver::Window;
use crate::support::pack::{Account, Pack};
use crate::support::*;
use firstloss::notation::compact;

fn pack(seed: u64) -> Pack {
    let account = Account::drawn(seed);
    let gross = |number: usize, loss: f64| if number % 3 == 1 { 2.0 * loss } else { loss };
    let claims = account.listing("Gross incurred|Net incurred", |claim, number| {
        format!("{}|{}", gross(number, claim.loss), claim.loss)
    });
    account
        .plain()
        .with("Claims", claims)
        .with("Structure", "|Layer 1|Layer 2\nLimit|2000000|7000000\nDeductible|1000000|3000000\nRate|9%|4%")
}

#[test]
fn each_answer_has_its_price_and_is_remembered_for_the_layout() {
    let folder = Folder::new();
    let home = folder.path("home");
    std::fs::create_dir(&home).unwrap();
    let mut window = Window::new(Some(&home));
    window.open(&folder.write("pack.xlsx", pack(1).bytes()));
    window.shows(&["Which loss does the treaty protect?", "provisional"]);
    let cost = |answer: &str| {
        let priced = folder.json(&format!("price pack.xlsx --answer 'claims.loss={answer}'"));
        assert_eq!(of_layers(&priced, "limit"), [2e6, 7e6]);
        compact(of_layers(&priced, "expected_loss").iter().sum())
    };
    for answer in ["Gross incurred", "Net incurred"] {
        window.shows(&[&format!("{answer}: {}", cost(answer))]);
    }
    window.click("Pricing");
    window.shows(&["This price is provisional", "Provisional technical premium"]);
    window.click("Answer");
    window.click(&format!("Gross incurred: {}", cost("Gross incurred")));
    window.click("See the price");
    assert!(!window.text().contains("rovisional"));
    drop(window);

    let mut window = Window::new(Some(&home));
    window.open(&folder.write("next.xlsx", pack(2).bytes()));
    window.shows(&["No question about the reading is open", "Your answer for this layout: Gross incurred"]);
}

#[test]
fn a_question_is_answered_by_the_number_of_its_answer() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    window.open(&folder.write("pack.xlsx", pack(1).bytes()));
    let text = window.text();
    let second = text.lines().filter(|line| line.contains(" incurred: ")).nth(1).unwrap().split(':').next().unwrap();
    window.press(egui::Modifiers::NONE, egui::Key::Num2);
    window.shows(&["No question about the reading is open"]);
    window.click("Claims ✓");
    window.shows(&[&format!("Column of Loss\n{second}")]);
}
