//! No work is lost: not to a second window, a crash or a slow frame.

use crate::support::Folder;
use crate::support::driver::Window;
use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use firstloss::study::Study;

const FILE: &str = "team.firstloss";

fn team_folder() -> Folder {
    let folder = Folder::new();
    Study::sample_renewal().save(&folder.path(FILE)).unwrap();
    folder
}

/// A window on the team's study, in which the loss ratio has been changed.
fn editing(folder: &Folder, home: Option<&Folder>, loss_ratio: &str) -> Window {
    let mut window = Window::new(home.map(|home| home.0.path()));
    window.open(&folder.path(FILE));
    window.enter("Loss ratio", loss_ratio);
    window
}

fn loss_ratio(study: &Study) -> f64 {
    study.pricing.portfolio.loss_ratio.unwrap()
}

/// Another window has saved 70%, and this one has just tried to save 80%.
fn overtaken(folder: &Folder) -> Window {
    let mut ours = editing(folder, None, "80");
    editing(folder, None, "70").press(Modifiers::COMMAND, Key::S);
    ours.press(Modifiers::COMMAND, Key::S);
    ours.shows(&["The file has changed", "team, unsaved changes"]);
    assert_eq!(loss_ratio(&folder.study(FILE)), 0.7);
    ours
}

#[test]
fn a_copy_keeps_the_work_of_both_windows() {
    let folder = team_folder();
    let mut ours = overtaken(&folder);
    ours.click("Save a copy…");
    ours.enter("Path of the file", folder.path("mine").to_str().unwrap());
    ours.shows(&["mine, saved"]);
    assert_eq!([FILE, "mine.firstloss"].map(|name| loss_ratio(&folder.study(name))), [0.7, 0.8]);
}

#[test]
fn a_reload_takes_theirs_and_can_be_undone() {
    let folder = team_folder();
    let mut ours = overtaken(&folder);
    ours.click("Reload it");
    ours.shows(&["team, saved"]);
    assert_eq!(loss_ratio(ours.0.state().study()), 0.7);
    ours.press(Modifiers::COMMAND, Key::Z);
    ours.press(Modifiers::COMMAND, Key::S);
    assert_eq!(loss_ratio(&folder.study(FILE)), 0.8);
}

#[test]
fn replacing_spares_a_version_that_came_while_the_question_was_open() {
    let folder = team_folder();
    let mut ours = overtaken(&folder);
    editing(&folder, None, "60").press(Modifiers::COMMAND, Key::S);
    ours.click("Replace it");
    assert_eq!(loss_ratio(&folder.study(FILE)), 0.6);
    ours.click("Replace it");
    ours.shows(&["team, saved"]);
    assert_eq!(loss_ratio(&folder.study(FILE)), 0.8);
}

#[test]
fn a_window_is_not_overtaken_by_its_own_saves_or_by_a_removal() {
    let folder = team_folder();
    let mut window = editing(&folder, None, "80");
    window.0.key_press_modifiers(Modifiers::COMMAND, Key::S);
    window.press(Modifiers::COMMAND, Key::S);
    std::fs::remove_file(folder.path(FILE)).unwrap();
    window.enter("Loss ratio", "75");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(!window.text().contains("has changed"));
    assert_eq!(loss_ratio(&folder.study(FILE)), 0.75);
}

#[test]
fn unsaved_work_is_recovered_under_its_name_but_not_from_a_running_window() {
    let (folder, home) = (team_folder(), Folder::new());
    let mut window = editing(&folder, Some(&home), "80");
    window.0.run_steps(12);
    window.settle();
    assert!(!Window::new(Some(home.0.path())).text().contains("Recover"));
    drop(window);
    editing(&folder, None, "70").press(Modifiers::COMMAND, Key::S);
    let mut window = Window::new(Some(home.0.path()));
    window.click("Recover");
    assert_eq!(loss_ratio(window.0.state().study()), 0.8);
    window.shows(&["team, unsaved changes"]);
    window.press(Modifiers::COMMAND, Key::S);
    window.shows(&["The file has changed"]);
}

#[test]
fn two_windows_both_keep_their_recent_studies() {
    let (folders, home) = ([team_folder(), team_folder()], Folder::new());
    let mut windows = [(); 2].map(|()| Window::new(Some(home.0.path())));
    windows.iter_mut().zip(&folders).for_each(|(window, folder)| window.open(&folder.path(FILE)));
    let stored: serde_json::Value =
        serde_json::from_slice(&std::fs::read(home.path("preferences.json")).unwrap()).unwrap();
    assert_eq!(stored["recent"], serde_json::json!([folders[1].path(FILE), folders[0].path(FILE)]));
}

fn key(key: Key, modifiers: Modifiers) -> Event {
    Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers }
}

/// The keys arrive in one frame, as they do when frames are slow.
fn in_one_frame(window: &mut Window, events: impl IntoIterator<Item = Event>) {
    window.0.input_mut().events.extend(events);
    window.0.run_steps(12);
    window.settle();
}

#[test]
fn a_slow_frame_loses_neither_the_first_letters_of_a_path_nor_the_last() {
    let folder = Folder::new();
    let mut window = Window::new(None);
    window.click("A renewal");
    let path = folder.path("sample.firstloss");
    let letters: Vec<Event> = path.to_str().unwrap().chars().map(|letter| Event::Text(letter.into())).collect();
    let save = key(Key::S, Modifiers::COMMAND);
    in_one_frame(&mut window, [vec![save], letters, vec![key(Key::Enter, Modifiers::NONE)]].concat());
    window.shows(&["sample, saved"]);
    assert!(path.exists());
}

#[test]
fn in_a_slow_frame_each_field_gets_the_letters_that_were_typed_for_it() {
    let mut window = Window::new(None);
    window.click("A renewal");
    window.0.get_by_label("Limit of layer 1").focus();
    window.settle();
    in_one_frame(&mut window, [Event::Text("750k".into()), key(Key::Tab, Modifiers::NONE), Event::Text("600k".into())]);
    assert_eq!(window.0.state().study().pricing.tower().covers[0].layer.to_string(), "750k xs 600k");
}
