//! Reports, pictures and help, from the window.

use crate::app::renewal::window_with;
use crate::support::driver::Window;
use crate::support::renewal;
use crate::support::*;
use egui::{Key, Modifiers, OutputCommand};
use firstloss::notation::compact;

#[test]
fn the_tower_is_saved_with_its_prices_and_copied() {
    let (folder, study) = (Folder::new(), renewal::study());
    let mut window = window_with(&study);
    let button = format!("Save the chart {}", study.pricing.tower().name);
    window.click(&button);
    window.click("As SVG…");
    window.enter("Path of the file", folder.path("tower").to_str().unwrap());
    let picture = std::fs::read_to_string(folder.path("tower.svg")).unwrap();
    for layer in &renewal::priced(&study).layers {
        says(
            &picture,
            &[&format!("{}: {} premium", layer.cover.layer, compact(layer.rating().price.premium.technical))],
        );
    }
    window.click(&button);
    let Some(OutputCommand::CopyImage(image)) = window.output_of("Copy the picture") else { panic!("no picture") };
    let drawn = image.pixels.iter().filter(|pixel| **pixel != egui::Color32::WHITE).count();
    assert!(image.size == [1600, 960] && drawn > image.pixels.len() / 10);
}

#[test]
fn a_workbook_of_a_market_asks_about_the_cedants_and_can_be_cancelled() {
    let (folder, mut window) = (Folder::new(), Window::sample());
    window.press(Modifiers::COMMAND, Key::E);
    window.shows(&["Include each cedant's claims and premiums"]);
    window.click("Export the workbook…");
    window.type_in("Path of the file", folder.path("tables").to_str().unwrap());
    window.0.run_steps(2);
    window.shows(&["Writing the report…"]);
    window.click("Cancel the export");
    window.shows(&["Cancelled. No file was written."]);
    assert!(!folder.path("tables.xlsx").exists());
}

#[test]
fn help_has_the_guide_the_shortcuts_and_the_licences() {
    let mut window = Window::new(None);
    window.press(Modifiers::NONE, Key::F1);
    window.shows(&["Tariff", "An underwriter checks a quote"]);
    assert!(["**", "](", "|-"].iter().all(|markup| !window.text().contains(markup)));
    window.click("Shortcuts");
    window.shows(&["Export a brief", "Redo"]);
    window.click("About");
    window.shows(&[&format!("Firstloss {}", env!("CARGO_PKG_VERSION")), "Apache-2.0", "calamine"]);
    window.click("Close");
    assert!(!window.text().contains("calamine"));
}
