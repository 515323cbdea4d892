//! Drives the window by its accessible names.

use crate::support::says;
use egui::{Key, Modifiers, OutputCommand, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use firstloss::app::App;
use std::path::Path;

pub struct Window(pub Harness<'static, App>);

/// A name that starts with a dash is a view within the tab before it.
pub const TABS: [(&str, &[&str]); 5] = [
    (
        "Frontier",
        &[
            "Lines",
            "-Net fits",
            "Treaty structures",
            "Files",
            "Frontier",
            "-Line by line",
            "-Grow or shrink",
            "-Few moves",
            "-Return against capital",
        ],
    ),
    (
        "Tariff",
        &[
            "Factors",
            "-Association",
            "-Principal components",
            "Model",
            "-Tests",
            "-Stepwise selection",
            "-Boosted trees",
            "Judgement",
            "-Residuals",
            "-Compare the models",
            "-Two periods",
            "-Priced policies",
            "Files",
            "Policies",
            "-Distribution of costs",
        ],
    ),
    (
        "Market",
        &[
            "Cedants",
            "-The pool by retention",
            "Files",
            "Market curve",
            "-Curve and checks",
            "-By class",
            "-Calibration",
        ],
    ),
    ("Curves", &["Groups", "Tail", "Diagnostics", "Burning cost", "Library", "Explore"]),
    (
        "Pricing",
        &[
            "Quotes",
            "-Quote check",
            "-Another layer",
            "-Sliding scale",
            "Deal",
            "Renewal",
            "-Why our price moved",
            "-What changed in the data",
            "Methods",
            "-Exposure",
            "-Burning cost",
            "-Large claims",
            "-Frequency-severity",
            "Risk",
            "-Sensitivity",
            "Price",
            "-Burn table",
            "-To ask the broker",
            "-Compare towers",
            "-The tower",
        ],
    ),
];

/// These views are offered only where the files have their subject.
const NEED_FILES: [&str; 2] = ["-Net fits", "-By class"];

impl Window {
    pub fn new(home: Option<&Path>) -> Self {
        Self::of(Harness::builder(), home)
    }

    pub fn of(builder: egui_kittest::HarnessBuilder<App>, home: Option<&Path>) -> Self {
        let mut window = Self(
            builder
                .with_size([1280.0, 1400.0])
                .build_eframe(|creation| App::new(&creation.egui_ctx, home.map(Into::into)).unwrap()),
        );
        window.settle();
        window
    }

    pub fn sample() -> Self {
        let mut window = Self::new(None);
        window.click("Open the sample study");
        window
    }

    /// Draws frames until the work is done.
    pub fn settle(&mut self) {
        let mut calm = 0;
        while calm < 6 {
            let was_busy = self.0.state().is_busy();
            self.0.step();
            if was_busy || self.0.state().is_busy() {
                calm = 0;
                std::thread::sleep(std::time::Duration::from_millis(2));
            } else {
                calm += 1;
            }
        }
    }

    pub fn click(&mut self, label: &str) {
        self.0.get_all_by_label(label).next().unwrap().click();
        self.settle();
    }

    /// What a click asks of the system, such as to fill the clipboard.
    pub fn output_of(&mut self, label: &str) -> Option<OutputCommand> {
        self.0.get_by_label(label).click();
        loop {
            self.0.step();
            let command = self.0.output().platform_output.commands.first().cloned();
            if command.is_some() || !self.0.state().is_busy() {
                self.settle();
                return command;
            }
        }
    }

    #[track_caller]
    pub fn copied_by(&mut self, label: &str) -> String {
        let Some(OutputCommand::CopyText(text)) = self.output_of(label) else { panic!("{label} copies no text") };
        text
    }

    pub fn choose(&mut self, list: &str, option: &str) {
        self.0.get_by_role_and_label(Role::ComboBox, list).click();
        self.settle();
        self.click(option);
    }

    pub fn tab(&mut self, name: &str) {
        self.click(&name.strip_prefix('-').map_or(format!("{name} tab"), Into::into));
    }

    pub fn view(&mut self, tab: &str, view: &str) {
        self.tab(tab);
        self.click(view);
    }

    /// Opens the notes that are folded away.
    pub fn unfold(&mut self) {
        let is_fold = |name: &str| name.starts_with("What was done (") || name.contains(" more note");
        let link = self.text().lines().find(|line| is_fold(line)).expect("no notes are folded").to_owned();
        self.click(&link);
    }

    /// Expects some texts once the notes are unfolded.
    #[track_caller]
    pub fn unfolds(&mut self, parts: &[&str]) {
        self.unfold();
        self.shows(parts);
        self.press(Modifiers::NONE, Key::Escape);
    }

    /// Types a name into the search box, and takes the first result.
    pub fn search(&mut self, name: &str) {
        self.press(Modifiers::COMMAND, Key::F);
        self.keys(name);
        self.press(Modifiers::NONE, Key::Enter);
    }

    /// Types into whatever has the focus.
    pub fn keys(&mut self, text: &str) {
        self.0.event(egui::Event::Text(text.into()));
        self.settle();
    }

    /// The name of the control that has the focus.
    pub fn focused(&self) -> String {
        let focused = self.0.root().children_recursive().find(|node| node.is_focused());
        focused.and_then(|node| node.accesskit_node().label()).unwrap_or_default()
    }

    pub fn paste(&mut self, text: &str) {
        self.0.input_mut().events.push(egui::Event::Paste(text.into()));
        self.settle();
    }

    pub fn enter(&mut self, field: &str, text: &str) {
        self.type_in(field, text);
        self.settle();
    }

    /// Without waiting for what it starts.
    pub fn type_in(&mut self, field: &str, text: &str) {
        self.0.get_by_role_and_label(Role::TextInput, field).focus();
        self.0.run_steps(2);
        self.0.get_by_role_and_label(Role::TextInput, field).type_text(text);
        self.0.step();
        self.0.key_press(Key::Enter);
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    pub fn open(&mut self, path: &Path) {
        self.0.state_mut().open(path.into());
        self.settle();
    }

    pub fn text(&self) -> String {
        let nodes = self.0.root().children_recursive().map(|node| node.accesskit_node());
        nodes
            .filter(|node| node.role() != Role::TextRun)
            .flat_map(|node| [node.label(), node.value()])
            .flatten()
            .collect::<Vec<_>>()
            .join("\n")
    }

    #[track_caller]
    pub fn shows(&self, parts: &[&str]) {
        says(self.text(), parts);
    }

    pub fn visit_every_tab(&mut self, check: impl Fn(&str, &str)) {
        for (page, tabs) in TABS {
            self.click(page);
            for tab in tabs {
                if NEED_FILES.contains(tab) && self.0.query_by_label(&tab[1..]).is_none() {
                    continue;
                }
                self.tab(tab);
                let text = self.text();
                assert!(!text.contains("NaN") && !text.contains("fault in Firstloss"), "{tab}: {text}");
                check(tab, &text);
            }
        }
    }
}
