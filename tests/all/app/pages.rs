//! The window, as people use it.

use crate::support::driver::{TABS, Window};
use crate::support::*;
use egui::{Key, Modifiers, accesskit::Role};
use egui_kittest::{
    Harness,
    kittest::{NodeT, Queryable},
};
use firstloss::notation::compact;
use firstloss::records::TableKind;

#[test]
fn from_claims_to_a_price() {
    let (folder, mut window) = (Folder::new(), Window::new(None));
    window.click("Open my files");
    window.enter("Path", folder.path("claims.csv").to_str().unwrap());
    window.shows(&["Rows read: 1,376"]);
    window.open(&folder.path("profile.csv"));
    window.click("Curves");
    window.enter("Threshold", "5");
    let fit = folder.json("fit claims.csv --family pareto --threshold 5% --save fit.json");
    window.shows(&[&format!("α = {:.4} ±", number(&fit["parameters"]["alpha"]))]);
    window.click("Price with Pareto");
    window.click("Pricing");
    window.enter("Limit of layer 1", "750k");
    window.view("Methods", "Exposure");
    let rated = folder.json("rate profile.csv --curve fit.json --loss-ratio 65% --layer '750k xs 1m'");
    window.shows(&[&format!("Expected loss, 750k xs 1m: {}", compact(number(&rated["layers"][0]["expected_loss"])))]);
}

#[test]
fn dragging_an_edge_moves_both_its_layers_and_undo_takes_it_back() {
    let mut window = Window::sample();
    let layers = |window: &Window| [0, 1].map(|index| window.0.state().study().pricing.tower().covers[index].layer);
    let (before, edge) = (layers(&window), window.0.get_by_label("Top of layer 1, on the chart").rect().center());
    window.0.hover_at(edge);
    window.0.drag_at(edge);
    for up in [20.0, 40.0, 60.0] {
        window.0.step();
        window.0.hover_at(edge - egui::vec2(0.0, up));
    }
    window.0.drop_at(edge - egui::vec2(0.0, 60.0));
    window.settle();
    let after = layers(&window);
    assert!(after[0].limit > before[0].limit);
    assert_eq!((after[0].exhaustion(), after[1].exhaustion()), (after[1].retention, before[1].exhaustion()));
    window.shows(&[&format!("Expected loss, {}: EUR", after[0])]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(layers(&window), before);
}

#[test]
fn every_tab_has_a_chart_in_the_sample_and_says_what_it_needs_without() {
    let mut sample = Window::sample();
    sample.click("Tariff");
    sample.tab("Factors");
    // Principal components need a second number.
    sample.0.get_by_role_and_label(Role::CheckBox, "Turnover").click();
    sample.settle();
    sample.visit_every_tab(|tab, text| {
        assert!(
            text.contains("Chart: ")
                || text.contains("This needs last year's study")
                || (["Files", "Lines"].contains(&tab)
                    && ["Household", "Rows read"].iter().any(|part| text.contains(part))),
            "{tab}: {text}"
        )
    });
    let mut empty = Window::new(None);
    empty.click("Open my files");
    empty.visit_every_tab(|tab, text| assert!(tab == "Library" || text.contains(" needs "), "{tab}: {text}"));
}

#[test]
fn bad_input_is_explained_and_what_was_loaded_stays() {
    let (folder, mut window) = (Folder::new(), Window::sample());
    let loaded = window.0.state().study().clone();
    for (content, message) in [
        ("", "bad.csv is empty"),
        ("a,b\nx,2\n", "no column recognised as loss"),
        ("loss,sum_insured\n5,100\nabc,100\n7,100\n", "line 3, column \"loss\""),
    ] {
        window.open(&folder.write("bad.csv", content));
        window.shows(&[message]);
        assert_eq!(window.0.state().study(), &loaded);
    }
    window.open(&folder.write("torn.firstloss", "PK"));
    window.shows(&["torn.firstloss is damaged"]);
    window.click("Dismiss");
    window.click("Market");
    window.open(&folder.path("bad.csv"));
    window.shows(&["line 3, column \"loss\""]);
    window.click("Drop this file");
    window.click("Pricing");
    window.enter("Limit of layer 1", "lots");
    window.shows(&["\"lots\" is not a number", "Expected loss, 3m xs 2m"]);
    window.enter("Limit of layer 1", "-1m");
    window.shows(&["must be positive"]);
    assert!(!window.text().contains("Technical premium: "));
    window.click("Data");
    window.click("Leave such rows out");
    window.shows(&["Rows read: 2", "Left out: 1"]);
    window.click("Curves");
    window.shows(&["Too few claims"]);
    window.visit_every_tab(|_, _| {});
}

#[test]
fn pasted_cells_are_read_after_a_question_and_columns_can_be_corrected() {
    let mut window = Window::new(None);
    window.click("Open my files");
    window.0.event(egui::Event::Paste("Loss\tOther\n1.234\t7\n2.500\t8\n".into()));
    window.settle();
    window.click("Comma: 1.234,56");
    window.shows(&["Loss, all rows: 3,734"]);
    window.click("Column of Loss");
    window.click("Add Other");
    window.shows(&["Loss, all rows: 3,749"]);
}

#[test]
fn text_in_any_script_is_shown() {
    let (folder, mut window) = (Folder::new(), Window::of(Harness::builder().allow_missing_glyphs(), None));
    window.open(&folder.write("損害.csv", "loss,sum_insured,class\n5,100,火災\n7,100,حريق\n"));
    window.shows(&["火災", "حريق"]);
}

#[test]
fn unticking_a_cedant_refits_and_one_click_prices_with_the_curve() {
    let mut window = Window::sample();
    window.click("Market");
    window.tab("Cedants");
    window.shows(&["Cedant 14 moves the curve most", "In the pool: 17"]);
    window.0.get_by_role_and_label(Role::CheckBox, "Cedant 14").click();
    window.settle();
    window.shows(&["In the pool: 16"]);
    window.click("Price with this curve");
    window.tab("Methods");
    window.shows(&["Market: Swiss Re c = 4."]);
}

#[test]
fn a_typed_book_gets_its_frontier_and_an_invalid_matrix_is_mended() {
    let mut window = Window::new(None);
    window.click("Open my files");
    window.click("Frontier");
    window.tab("Lines");
    for (line, capital) in [(1, "30"), (2, "40"), (3, "120")] {
        window.click("Add a line");
        for (field, value) in [("Premium", "100"), ("Result", "5"), ("Capital", capital)] {
            window.enter(&format!("{field} of line {line}"), value);
        }
    }
    window.tab("Frontier");
    window.click("Today's book");
    window.shows(&["Capital: 130", "The frontier is exact"]);
    window.tab("Lines");
    window.enter("Correlation of lines 2 and 1", "0.9");
    window.enter("Correlation of lines 3 and 1", "-0.9");
    window.click("Use the nearest valid matrix");
    window.tab("Frontier");
    window.unfolds(&["The nearest valid one is used"]);
}

#[test]
fn a_treaty_structure_opens_in_pricing() {
    let mut window = Window::sample();
    window.click("Frontier");
    window.tab("Treaty structures");
    window.enter("Retentions", "4m");
    window.enter("Limits", "26m");
    window.click("Efficient structure");
    window
        .0
        .get_all_by_role(Role::Button)
        .find(|node| node.accesskit_node().label().is_some_and(|label| label.starts_with("26m xs 4m")))
        .unwrap()
        .click();
    window.settle();
    window.shows(&["Expected loss, 26m xs 4m"]);
    assert_eq!(window.0.state().study().pricing.towers.len(), 3);
}

#[test]
fn levels_are_merged_and_the_tariff_feeds_exposure_rating() {
    let mut window = Window::sample();
    window.click("Tariff");
    window.tab("Factors");
    for level in ["Electrical", "Joinery"] {
        window.click("Level to merge");
        window.0.get_by_role_and_label(Role::Button, level).click();
        window.settle();
    }
    window.shows(&["Electrical & Joinery", "Levels: 5"]);
    window.tab("Judgement");
    window.click("Priced policies");
    window.click("Use in exposure rating");
    window.unfolds(&["expected losses from the Tweedie tariff"]);
}

#[test]
fn the_data_and_learn_pages_work_empty_with_the_sample_and_after_a_failed_load() {
    let (folder, mut empty, mut failed) = (Folder::new(), Window::new(None), Window::sample());
    empty.click("Open my files");
    failed.open(&folder.write("bad.csv", "a,b\nx,2\n"));
    for (mut window, claims) in
        [(empty, "This needs claims"), (Window::sample(), "Rows read"), (failed, "no column recognised")]
    {
        window.search("claims");
        window.shows(&[claims]);
        window.click("Learn");
        for (lesson, number) in firstloss::exhibits::lessons::COURSE.iter().zip(1..) {
            window.click(&format!("{number}. {}", lesson.title()));
            window.shows(&["Chart: ", "Exercise"]);
        }
    }
}

#[test]
fn every_control_has_a_name_and_is_reached_by_the_tab_key() {
    const CONTROLS: [Role; 7] =
        [Role::Button, Role::TextInput, Role::CheckBox, Role::RadioButton, Role::Slider, Role::ComboBox, Role::Link];
    let mut window = Window::sample();
    for (page, tabs) in
        TABS.into_iter().chain([("Data", &["-Claims ✓"][..]), ("Learn", &["-3. A curve", "-A renewal season"])])
    {
        window.click(page);
        for tab in tabs {
            window.tab(tab);
            let nodes = window.0.root().children_recursive().map(|node| node.accesskit_node());
            let mut unreached: Vec<_> = nodes
                .filter(|node| CONTROLS.contains(&node.role()) && !node.is_disabled())
                .map(|node| (node.id(), node.role(), node.label().unwrap_or_default()))
                .collect();
            assert!(
                unreached.len() > 10 && unreached.iter().all(|(.., name)| !name.is_empty()),
                "{page}, {tab}: {unreached:?}"
            );
            for _ in 0..2 * unreached.len() + 60 {
                window.0.key_press(Key::Tab);
                window.0.step();
                let focused = window
                    .0
                    .root()
                    .children_recursive()
                    .find(|node| node.is_focused())
                    .map(|node| node.accesskit_node().id());
                unreached.retain(|(id, ..)| Some(*id) != focused);
                if unreached.is_empty() {
                    break;
                }
            }
            assert!(unreached.is_empty(), "{page}, {tab}: {unreached:?}");
        }
    }
}

#[test]
fn the_theme_the_zoom_and_the_size_are_kept() {
    let home = tempfile::tempdir().unwrap();
    let mut window = Window::new(Some(home.path()));
    window.click("View");
    window.click("Light theme");
    window.0.ctx.set_zoom_factor(1.25);
    window.settle();
    drop(window);
    let stored: serde_json::Value =
        serde_json::from_slice(&std::fs::read(home.path().join("preferences.json")).unwrap()).unwrap();
    assert!(numbers(&stored["size"])[0] >= 1280.0);
    assert_eq!((Window::new(Some(home.path())).0.ctx.zoom_factor(), &stored["dark"]), (1.25, &false.into()));
    std::fs::write(home.path().join("preferences.json"), include_str!("../../fixtures/preferences-1.json")).unwrap();
    let window = Window::new(Some(home.path()));
    window.shows(&["deal.firstloss"]);
    assert_eq!(window.0.ctx.zoom_factor(), 1.5);
}

#[test]
fn a_quote_gets_a_verdict() {
    let mut window = Window::sample();
    window.view("Quotes", "Quote check");
    window.enter("Quoted rate", "2");
    window.shows(&["Too cheap", "Implied c"]);
    window.enter("Quoted rate", "8");
    let ratio = window.text().lines().find(|line| line.starts_with("Expected loss ratio: ")).unwrap().to_owned();
    window.enter("Placed share", "50");
    window.shows(&[&ratio]);
    for (typed, prices) in
        [("2", &[1.0, 1.0][..]), ("1@50", &[0.5]), ("100, free", &[1.0, 0.0]), ("50", &[0.5]), ("none", &[])]
    {
        window.enter("Reinstatements", typed);
        assert_eq!(window.0.state().study().pricing.tower().covers[0].terms.reinstatements.as_ref().unwrap().0, prices);
    }
    window.tab("Price");
    window.enter("Loss ratio", "5");
    window.shows(&["the claims have overruled it"]);
    window.click("Show the working");
    window.shows(&["Technical premium: "]);
}

#[test]
fn changes_are_saved_on_request_and_a_changed_source_is_offered() {
    let (folder, home) = (Folder::new(), tempfile::tempdir().unwrap());
    let (path, mut study) = (folder.path("deal.firstloss"), firstloss::study::Study::sample());
    study
        .sources
        .insert(TableKind::Premiums, firstloss::import::Source::from_path(&folder.path("premiums.csv")).unwrap());
    study.save(&path).unwrap();
    let mut window = Window::new(Some(home.path()));
    window.open(&path);
    window.enter("Loss ratio", "80");
    window.press(Modifiers::COMMAND, Key::N);
    window.click("Save");
    assert!(window.0.state().study().sources.is_empty());
    drop(window);
    folder.write("premiums.csv", "year,premium\n2024,100\n");
    let mut window = Window::new(Some(home.path()));
    window.click("deal.firstloss");
    assert_eq!(window.0.state().study().pricing.portfolio.loss_ratio, Some(0.8));
    window.click("Data");
    window.click("Premiums ✓");
    window.click("Reload it");
    window.shows(&["Rows read: 1\n"]);
}

#[test]
fn the_calibration_shows_one_curve_and_names_the_cedant_that_moves_it_most() {
    let mut window = Window::sample();
    window.click("Market");
    window.shows(&["Market curve: c = ", "of Swiss Re's family", "Cedant 14 moves the curve most"]);
    assert!(!window.text().contains("or b = "));
}

#[test]
fn a_market_file_of_the_users_takes_the_samples_market_away() {
    let (folder, mut window) = (Folder::new(), Window::sample());
    window.click("Market");
    window.open(&folder.write("market_premiums.csv", "Cedant,Year,Premium\nAlpha,2024,9000000\n"));
    window.open(&folder.write("market_claims.csv", "Cedant,Year,Loss\nAlpha,2024,2000000\n"));
    let files = window.0.state().study().market.files.values().map(|file| file.source.name.clone());
    assert_eq!(Vec::from_iter(files), ["market_premiums.csv", "market_claims.csv"]);
    assert!(window.0.state().study().sources.contains_key(&TableKind::Profile));
}
