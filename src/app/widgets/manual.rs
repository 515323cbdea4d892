//! Shows a page of the manual. It knows as much Markdown as the guide uses: headings, paragraphs, lists and tables.

use crate::app::theme::{self, Palette};
use egui::text::{LayoutJob, TextFormat};
use egui::{FontId, Ui};

const SIZE: f32 = 13.5;

pub fn show(ui: &mut Ui, markdown: &str) {
    for block in markdown.replace('\r', "").split("\n\n").map(str::trim) {
        match block.chars().next() {
            None | Some('!') => {}
            Some('#') => heading(ui, block),
            Some('|') => table(ui, block),
            Some('-') => block[1..].split("\n-").for_each(|item| paragraph(ui, &format!("• {item}"))),
            Some(_) => paragraph(ui, block),
        }
    }
}

fn heading(ui: &mut Ui, line: &str) {
    let size = if line.starts_with("###") { 14.5 } else { 17.0 };
    if line.starts_with("##") {
        ui.add_space(6.0);
        ui.label(theme::strong(line.trim_start_matches(['#', ' '])).size(size));
    }
}

/// With its bold words and its code; of a link, only the words.
fn paragraph(ui: &mut Ui, text: &str) {
    let palette = Palette::of(ui);
    let mut job = LayoutJob::default();
    let text = without_links(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    for (stretch, is_bold) in text.split("**").zip([false, true].into_iter().cycle()) {
        for (words, is_code) in stretch.split('`').zip([false, true].into_iter().cycle()) {
            let font = if is_bold { theme::strong_font(SIZE) } else { FontId::proportional(SIZE) };
            let mut format = TextFormat::simple(font, if is_code { palette.accent } else { palette.text });
            format.line_height = Some(1.4 * SIZE);
            job.append(words, 0.0, format);
        }
    }
    ui.add(egui::Label::new(job).wrap());
}

fn without_links(text: &str) -> String {
    let mut parts = text.split("](");
    let first = parts.next().unwrap_or_default();
    let after_targets = parts.map(|part| part.split_once(')').map_or(part, |(_, rest)| rest));
    [first].into_iter().chain(after_targets).collect::<String>().replace('[', "")
}

/// The last column takes the most room. The second line only rules off the header.
fn table(ui: &mut Ui, block: &str) {
    let width = ui.available_width() - 40.0;
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        for (position, line) in block.lines().enumerate().filter(|(position, _)| *position != 1) {
            let cells: Vec<&str> = line.trim().trim_matches('|').split('|').collect();
            let narrow = width * 0.7 / cells.len() as f32;
            let fill = if position % 2 == 0 { Palette::of(ui).card } else { egui::Color32::TRANSPARENT };
            egui::Frame::new().fill(fill).inner_margin(4).show(ui, |ui| {
                ui.horizontal_top(|ui| {
                    for (column, cell) in cells.iter().enumerate() {
                        let text = if position == 0 { format!("**{}**", cell.trim()) } else { (*cell).into() };
                        ui.vertical(|ui| {
                            ui.set_width(if column + 1 == cells.len() { ui.available_width() } else { narrow });
                            paragraph(ui, &text);
                        });
                    }
                });
            });
        }
    });
}
