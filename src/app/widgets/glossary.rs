//! Explains the trade's words where they appear.

use egui::Response;

/// One term a line: its names with `|` between them, a tab, and its meaning.
const GLOSSARY: &str = include_str!("../../../assets/glossary.tsv");

/// Adds the meaning of a label as its tooltip. What follows a comma in the label does not count.
pub fn explained(response: Response, label: &str) -> Response {
    let term = label.split(',').next().unwrap_or(label);
    let mut entries = GLOSSARY.lines().filter_map(|line| line.split_once('\t')).take_while(|_| response.hovered());
    match entries.find(|(names, _)| names.split('|').any(|name| name.eq_ignore_ascii_case(term))) {
        Some((_, meaning)) => response.on_hover_text(meaning),
        None => response,
    }
}
