//! The table of lines and the correlation matrix, edited in place.

use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::exhibit;
use crate::app::widgets::form::{self, AMOUNT, AMOUNTS, NUMBER, Notation, PERCENT, TEXT};
use crate::app::widgets::glossary::explained;
use crate::frontier::{Correlation, Line, same_name};
use crate::study::{Unavailable, steps};
use egui::{Grid, RichText, Ui};

const NAME_WIDTH: f32 = 112.0;
const FIELD_WIDTH: f32 = 100.0;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let scenarios = steps::scenarios(context.analysis).ok();
    // What has been typed is newer than any result.
    let listed =
        context.study.frontier.lines.clone().or_else(|| Some(steps::book_lines(context.analysis).ok()?.to_vec()));
    let matrix = context
        .study
        .frontier
        .correlation
        .clone()
        .or_else(|| Option::clone(&*steps::correlation(context.analysis).ok()?));
    let mut before = listed.unwrap_or_default();
    for line in scenarios.iter().flat_map(|scenarios| &scenarios.lines) {
        before
            .extend(before.iter().all(|listed| !same_name(&listed.name, &line.name)).then(|| Line::named(&line.name)));
    }
    let mut lines = before.clone();
    // It stands below the fields, so that they keep their places while it comes and goes.
    if let Err(unavailable @ Unavailable::Failed(_)) = steps::book_model(context.analysis) {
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
                "Premiums and results come from the scenarios."
            } else {
                "Each line needs a premium, an expected result and its own capital. Type them here, or load them on \
                 the Files tab."
            },
        );
        figures(ui, &mut lines, scenarios.is_some());
        if scenarios.is_none() && ui.button("Add a line").clicked() {
            let name =
                (1..).map(|number| format!("Line {number}")).find(|name| lines.iter().all(|line| line.name != *name));
            lines.push(Line::named(name.unwrap_or_default()));
        }
        if !lines.is_empty() {
            limits(ui, &mut lines);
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

/// The fields of one line in a table.
struct Row<'a> {
    position: usize,
    errors: &'a mut Vec<String>,
}

impl Row<'_> {
    fn name(&self, what: &str) -> String {
        format!("{what} of line {}", self.position + 1)
    }

    fn field<T>(&mut self, ui: &mut Ui, what: &str, width: f32, value: &mut T, notation: Notation<T>)
    where
        T: Clone + PartialEq + Send + Sync + 'static,
    {
        self.errors.extend(form::entry(ui, &self.name(what), width, "", value, &notation.write, &notation.read));
    }

    fn number(&mut self, ui: &mut Ui, what: &str, value: &mut Option<f64>, notation: Notation<f64>) {
        self.errors.extend(form::optional_entry(ui, &self.name(what), FIELD_WIDTH, "", value, &notation));
    }
}

fn table(ui: &mut Ui, headings: &[&str], lines: &mut [Line], mut fields: impl FnMut(&mut Ui, &mut Row, &mut Line)) {
    if lines.is_empty() {
        return;
    }
    let mut errors = Vec::new();
    Grid::new(headings).spacing([4.0, 3.0]).min_col_width(20.0).show(ui, |ui| {
        heading(ui, "Line", NAME_WIDTH);
        headings.iter().for_each(|text| heading(ui, text, FIELD_WIDTH));
        ui.end_row();
        for (position, line) in lines.iter_mut().enumerate() {
            fields(ui, &mut Row { position, errors: &mut errors }, line);
            ui.end_row();
        }
    });
    form::complaint(ui, errors.into_iter().next());
}

fn figures(ui: &mut Ui, lines: &mut Vec<Line>, has_scenarios: bool) {
    let mut removed = None;
    let [first, second] = if has_scenarios { ["Payment delay", "Cat treaty"] } else { ["Premium", "Expected result"] };
    table(ui, &[first, second, "Own capital", "Later years"], lines, |ui, row, line| {
        if has_scenarios {
            ui.label(&line.name);
            row.number(ui, "Delay", &mut line.delay, NUMBER);
            row.field(ui, "Treaty", FIELD_WIDTH, &mut line.cat_treaty, TEXT);
        } else {
            row.field(ui, "Name", NAME_WIDTH, &mut line.name, TEXT);
            row.number(ui, "Premium", &mut line.premium, AMOUNT);
            row.number(ui, "Result", &mut line.result, AMOUNT);
        }
        row.number(ui, "Capital", &mut line.capital, AMOUNT);
        row.field(ui, "Later capital", FIELD_WIDTH, &mut line.later_capital, AMOUNTS);
        if !has_scenarios && form::remove_button(ui, &format!("Remove line {}", row.position + 1)) {
            removed = Some(row.position);
        }
    });
    removed.map(|position| lines.remove(position));
}

fn limits(ui: &mut Ui, lines: &mut [Line]) {
    ui.add_space(10.0);
    ui.label(theme::strong("Limits and costs"));
    form::hint(ui, "Empty ones follow the settings.");
    let headings = ["Least factor", "Greatest factor", "Tied group", "Same way", "Cost of change", "Fall in margin"];
    table(ui, &headings, lines, |ui, row, line| {
        ui.label(&line.name);
        row.number(ui, "Least factor", &mut line.min, NUMBER);
        row.number(ui, "Greatest factor", &mut line.max, NUMBER);
        row.field(ui, "Group", FIELD_WIDTH, &mut line.group, TEXT);
        row.field(ui, "Way", FIELD_WIDTH, &mut line.same_way, TEXT);
        row.number(ui, "Cost of change", &mut line.cost_of_change, PERCENT);
        row.number(ui, "Fall in margin", &mut line.margin_decay, PERCENT);
    });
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
