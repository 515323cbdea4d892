//! The table of lines and the correlation matrix, edited in place.

use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit;
use crate::app::widgets::form::{self, AMOUNT, AMOUNTS, NUMBER, Notation, PERCENT, TEXT};
use crate::app::widgets::glossary::explained;
use crate::frontier::{Correlation, Line, same_name};
use crate::study::Unavailable;
use egui::{Grid, RichText, Ui};

const NAME_WIDTH: f32 = 112.0;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let scenarios = context.analysis.scenarios().ok();
    // What has been typed is newer than any result.
    let listed = context.study.frontier.lines.clone().or_else(|| Some(context.analysis.lines().ok()?.to_vec()));
    let matrix =
        context.study.frontier.correlation.clone().or_else(|| Option::clone(&*context.analysis.correlation().ok()?));
    let mut before = listed.unwrap_or_default();
    for line in scenarios.iter().flat_map(|scenarios| &scenarios.lines) {
        before
            .extend(before.iter().all(|listed| !same_name(&listed.name, &line.name)).then(|| Line::named(&line.name)));
    }
    let mut lines = before.clone();
    // It stands below the fields, so that they keep their places while it comes and goes.
    if let Err(unavailable @ Unavailable::Failed(_)) = context.analysis.book_model() {
        egui::Panel::bottom("fault")
            .frame(egui::Frame::NONE)
            .show_separator_line(false)
            .show(ui, |ui| exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, false));
    }
    egui::ScrollArea::both().id_salt("editors").auto_shrink(false).show(ui, |ui| {
        ui.label(theme::strong("Lines"));
        form::hint(
            ui,
            if scenarios.is_some() {
                "Premiums and results come from the scenarios. Empty bounds follow the settings."
            } else {
                "Each line needs a premium, an expected result and its own capital. Type them here, or load them on \
                 the Files tab."
            },
        );
        table(ui, &mut lines, scenarios.is_some());
        if scenarios.is_none() && ui.button("Add a line").clicked() {
            let name =
                (1..).map(|number| format!("Line {number}")).find(|name| lines.iter().all(|line| line.name != *name));
            lines.push(Line::named(name.unwrap_or_default()));
        }
        let names = |lines: &[Line]| lines.iter().map(|line| line.name.clone()).collect::<Vec<_>>();
        let shown = matrix.clone().unwrap_or_default().arranged(&names(&before));
        let mut edited = if lines.len() == before.len() {
            Correlation { names: names(&lines), ..shown.clone() }
        } else {
            shown.arranged(&names(&lines))
        };
        if lines.len() > 1 {
            ui.add_space(10.0);
            ui.label(theme::strong("Correlations"));
            if scenarios.is_some() && (matrix.is_none() || context.study.frontier.scenarios_alone) {
                form::hint(ui, "Not in use: the lines are added up scenario by scenario.");
            }
            triangle(ui, &mut edited);
        }
        if edited != shown {
            context.study.frontier.correlation = Some(edited);
        }
    });
    if lines != before {
        context.study.frontier.lines = Some(lines);
    }
}

fn heading(ui: &mut Ui, text: &str, width: f32) {
    ui.allocate_ui(egui::vec2(width, 16.0), |ui| {
        explained(ui.add(egui::Label::new(RichText::new(text).small().weak()).truncate()), text)
    });
}

fn table(ui: &mut Ui, lines: &mut Vec<Line>, has_scenarios: bool) {
    let mut errors = Vec::new();
    let mut removed = None;
    Grid::new("lines").spacing([4.0, 3.0]).min_col_width(20.0).show(ui, |ui| {
        let own: &[&str] =
            if has_scenarios { &["Payment delay", "Cat treaty"] } else { &["Premium", "Expected result"] };
        ["Line"]
            .iter()
            .chain(own)
            .chain(&[
                "Own capital",
                "Later years",
                "Least factor",
                "Greatest factor",
                "Tied group",
                "Same way",
                "Cost of change",
                "Fall in margin",
            ])
            .for_each(|text| heading(ui, text, 90.0));
        ui.end_row();
        for (position, line) in lines.iter_mut().enumerate() {
            let name = |what: &str| format!("{what} of line {}", position + 1);
            let text = |ui: &mut Ui, what: &str, width: f32, value: &mut String| {
                form::entry(ui, &name(what), width, "", value, &TEXT.write, &TEXT.read)
            };
            let number = |ui: &mut Ui, what: &str, value: &mut Option<f64>, notation: Notation<f64>| {
                form::optional_entry(ui, &name(what), 88.0, "", value, &notation)
            };
            if has_scenarios {
                ui.label(&line.name);
                errors.extend([
                    number(ui, "Delay", &mut line.delay, NUMBER),
                    text(ui, "Treaty", 88.0, &mut line.cat_treaty),
                ]);
            } else {
                errors.extend([
                    text(ui, "Name", NAME_WIDTH, &mut line.name),
                    number(ui, "Premium", &mut line.premium, AMOUNT),
                    number(ui, "Result", &mut line.result, AMOUNT),
                ]);
            }
            errors.extend([
                number(ui, "Capital", &mut line.capital, AMOUNT),
                form::entry(
                    ui,
                    &name("Later capital"),
                    88.0,
                    "",
                    &mut line.later_capital,
                    &AMOUNTS.write,
                    &AMOUNTS.read,
                ),
                number(ui, "Least factor", &mut line.min, NUMBER),
                number(ui, "Greatest factor", &mut line.max, NUMBER),
                text(ui, "Group", 88.0, &mut line.group),
                text(ui, "Way", 88.0, &mut line.same_way),
                number(ui, "Cost of change", &mut line.cost_of_change, PERCENT),
                number(ui, "Fall in margin", &mut line.margin_decay, PERCENT),
            ]);
            if !has_scenarios && form::remove_button(ui, &format!("Remove line {}", position + 1)) {
                removed = Some(position);
            }
            ui.end_row();
        }
    });
    removed.map(|position| lines.remove(position));
    form::complaint(ui, errors.into_iter().flatten().next());
}

/// Only the cells in view are fields, so a large matrix stays quick.
fn triangle(ui: &mut Ui, matrix: &mut Correlation) {
    const CELL: egui::Vec2 = egui::vec2(72.0, 25.0);
    let size = matrix.names.len();
    let palette = Palette::of(ui);
    let mut error = None;
    let (area, _) = ui.allocate_exact_size(
        egui::vec2(NAME_WIDTH + CELL.x * (size - 1) as f32, CELL.y * size as f32),
        egui::Sense::hover(),
    );
    let position = |row: usize, column: usize| {
        egui::Rect::from_min_size(
            area.min + egui::vec2(NAME_WIDTH + CELL.x * column as f32, CELL.y * row as f32),
            CELL - egui::vec2(4.0, 3.0),
        )
    };
    let label = |ui: &mut Ui, rect: egui::Rect, name: &str| {
        if ui.is_rect_visible(rect) {
            ui.new_child(
                egui::UiBuilder::new().max_rect(rect).layout(egui::Layout::left_to_right(egui::Align::Center)),
            )
            .add(egui::Label::new(RichText::new(name).small().color(palette.weak)).truncate());
        }
    };
    for row in 1..size {
        label(
            ui,
            position(row, 0).with_min_x(area.left()).with_max_x(area.left() + NAME_WIDTH - 4.0),
            &matrix.names[row],
        );
        label(ui, position(0, row - 1), &matrix.names[row - 1]);
        for column in
            (0..row).filter(|column| ui.is_rect_visible(position(row, *column).expand2(CELL))).collect::<Vec<_>>()
        {
            let name = format!("Correlation of lines {} and {}", row + 1, column + 1);
            let mut value = matrix.cells[row][column];
            let mut cell = ui.new_child(egui::UiBuilder::new().id_salt((row, column)).max_rect(position(row, column)));
            error = error.or(form::entry(
                &mut cell,
                &name,
                CELL.x - 4.0,
                "",
                &mut value,
                &|value| crate::notation::trimmed(*value, 4),
                &NUMBER.read,
            ));
            if value != matrix.cells[row][column] {
                matrix.cells[row][column] = value;
                matrix.cells[column][row] = value;
            }
        }
    }
    form::complaint(ui, error);
}
