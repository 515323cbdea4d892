//! The Help menu's pages, and the details for a bug report.

use super::commands::HelpPage;
use super::menu_items::shortcuts;
use super::state::App;
use super::widgets::{manual, modal};
use crate::choice::Choice;
use crate::notation::listed;
use egui::Context;

const GUIDE: &str = include_str!("../../docs/guide.md");
/// A line for each licence, with the libraries under it. `packaging/notices.py` writes it.
const LIBRARIES: &str = include_str!("../../assets/libraries.tsv");
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Gives the page to show next; `None` once it is closed.
pub fn show(context: &Context, mut page: HelpPage) -> Option<HelpPage> {
    let room = context.viewport_rect().size();
    let (closes, dismissed) = modal::sized(context, "Help", (room.x - 120.0).min(760.0), |ui| {
        let closes = ui.horizontal(|ui| {
            for (other, label) in
                [(HelpPage::Guide, "Guide"), (HelpPage::Shortcuts, "Shortcuts"), (HelpPage::About, "About")]
            {
                ui.selectable_value(&mut page, other, label);
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.button("Close").clicked()).inner
        });
        let text = match page {
            HelpPage::Guide => GUIDE.into(),
            HelpPage::Shortcuts => shortcuts_page(context),
            HelpPage::About => about_page(),
        };
        let height = (room.y - 170.0).min(760.0);
        let area = egui::ScrollArea::vertical().id_salt(page).max_height(height).min_scrolled_height(height);
        area.auto_shrink(false).show(ui, |ui| manual::show(ui, &text));
        closes.inner
    });
    (!closes && !dismissed).then_some(page)
}

fn shortcuts_page(context: &Context) -> String {
    let control = if cfg!(target_os = "macos") { "Cmd" } else { "Ctrl" };
    let of_menus = shortcuts()
        .map(|(label, keys)| format!("| {} | {} |\n", context.format_shortcut(&keys), label.trim_end_matches('…')));
    format!(
        "| keys | do |\n|-|-|\n{}\
         | {control}+V | Paste cells, a slip or a triangle, as the page in view takes them |\n\
         | {control}+1 to {control}+8 | Go to a page, in the order of the rail |\n\
         | {control}+Plus, {control}+Minus, {control}+0 | Zoom in, out and back |\n\
         | {control}+Page Down, {control}+Page Up | Go to the page's next view, or to the one before |\n\
         | F6, Shift+F6 | Go to the result, or to the settings |\n\
         | 1 to 9 | Answer a question about the reading |\n\
         | Tab; Space or Enter | Go to the next control; use it |\n\
         | Up, Down | Move the edge of the tower that has the focus |\n\
         | Escape | Leave a field as it was, or close a box such as this |",
        of_menus.collect::<String>()
    )
}

fn about_page() -> String {
    let rows: String = LIBRARIES.lines().map(|line| format!("| {} |\n", line.replace('\t', " | "))).collect();
    format!(
        "## Firstloss {VERSION}\n\n\
         Exposure curves and per-risk pricing for reinsurance. It sends nothing anywhere.\n\n\
         It is licensed under **MIT** or **Apache-2.0**, at your choice, and comes without warranty. Its typeface, Inter, \
         is under the SIL Open Font License. The packages for Windows and Debian have each library's licence in full, in \
         `NOTICES.txt`.\n\n\
         | licence | libraries |\n|-|-|\n{rows}"
    )
}

impl App {
    /// The text of a bug report. It tells nothing of the study but which kinds of table it has.
    pub(super) fn bug_report(&self, context: &Context) -> String {
        let size = context.viewport_rect().size();
        let study = &self.document.study;
        let lines = [
            format!("Firstloss {VERSION}"),
            format!(
                "System: {} on {}, {} threads",
                std::env::consts::OS,
                std::env::consts::ARCH,
                rayon::current_num_threads()
            ),
            format!("Graphics: {}", self.graphics),
            format!(
                "Window: {:.0} × {:.0} at {:.2} pixels a point, {:?} theme",
                size.x,
                size.y,
                context.pixels_per_point(),
                context.theme()
            ),
            format!("Numbers: {}", self.convention()),
            format!("Page: {}", self.view.page.label()),
            format!("Tables: {}", listed(study.sources.keys())),
            format!("Market files: {}", study.market.files.len()),
            format!("Methods: {}", if study.has_old_methods() { "of the first release" } else { "current" }),
        ];
        lines.join("\n")
    }
}
