//! The settings of one file: where it is, what its columns mean, and how to read it.

use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::view::SheetView;
use crate::app::widgets::form::{self, AMOUNT, LINE, TEXT, section};
use crate::choice::Choice;
use crate::import::{Preview, ReadOptions, Source};
use crate::notation::listed;
use crate::records::{Role, Shape, TableKind, YearBasis};
use crate::study::TableSlot;
use crate::vocabulary::MONTHS;
use egui::Ui;

pub fn settings(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    section(ui, "File", true, |ui| file(ui, context, slot));
    let Some(source) = context.source(slot).cloned() else { return };
    if source.is_extract {
        return form::hint(ui, "This study is a shared copy. Choose the file itself to read it in another way.");
    }
    let Ok(reading) = context.reading(slot) else { return };
    let mut options = source.options.clone();
    section(ui, "Columns", true, |ui| columns(ui, slot.kind(), &reading.preview, &mut options));
    let is_split = reading.loaded.as_ref().is_ok_and(|loaded| loaded.records.year_basis == YearBasis::Split);
    section(ui, "Reading", is_split && slot.kind() == TableKind::Premiums, |ui| {
        reading_options(ui, &reading.preview, &mut options);
        if slot.kind() == TableKind::Premiums {
            year_start(ui, &mut options);
        }
    });
    if !options.answers.is_empty()
        && ui.button("Forget my answers").on_hover_text("Ask about this table again, now and for this layout").clicked()
    {
        options = ReadOptions { answers: Default::default(), ..options.unpinned() };
        context.commands.push(Command::RememberAnswers(slot.kind()));
    }
    context.amend(slot, |source| source.options = options);
}

fn file(ui: &mut Ui, context: &mut PageContext, slot: TableSlot) {
    let loaded = context.study.source(slot);
    if let Some(source) = context.source(slot) {
        ui.add(egui::Label::new(&source.name).truncate());
    }
    let loaded = loaded.is_some();
    ui.horizontal(|ui| {
        if ui.button("Choose…").clicked() {
            context.commands.push(Command::Choose(Purpose::Table(slot)));
        }
        if ui.button("Paste").on_hover_text("Read the cells that you copied from a spreadsheet").clicked() {
            context.commands.push(Command::Paste);
        }
        if let Some(roles) = typed_roles(slot)
            && ui.button("Type").on_hover_text("Type a small table from nothing").clicked()
        {
            let name = format!("the typed {}", slot.kind().label().to_lowercase());
            context.view.pending.insert(slot, Source::typed(&name, roles));
            context.view.sheet = SheetView { is_shown: true, ..SheetView::default() };
        }
        if loaded && ui.button("Remove").clicked() {
            context.study.remove_source(slot);
            context.view.pending.remove(&slot);
        }
    });
    let field = ui
        .add(
            egui::TextEdit::singleline(&mut context.view.path)
                .hint_text("or type a path and press Enter")
                .desired_width(f32::INFINITY)
                .margin(egui::vec2(6.0, 3.0)),
        )
        .accessible_name("Path");
    if form::is_entered(ui, &field) && !context.view.path.trim().is_empty() {
        context
            .commands
            .push(Command::UseFile(Purpose::Table(slot), form::typed_path(&std::mem::take(&mut context.view.path))));
    }
}

/// The columns that a typed table starts with.
fn typed_roles(slot: TableSlot) -> Option<&'static [Role]> {
    Some(match slot {
        TableSlot::Own(TableKind::Claims) => &[Role::Date, Role::Loss],
        TableSlot::Own(TableKind::Profile) | TableSlot::PastProfile(_) => &[Role::Lower, Role::Upper, Role::Premium],
        TableSlot::Own(TableKind::Premiums) => &[Role::Year, Role::Premium],
        TableSlot::Own(TableKind::Index | TableKind::PremiumIndex) => &[Role::Year, Role::Index],
        TableSlot::Own(TableKind::RateChanges) => &[Role::Date, Role::RateChange],
        _ => return None,
    })
}

fn columns(ui: &mut Ui, kind: TableKind, preview: &Preview, options: &mut ReadOptions) {
    let usual = |(position, role): &(usize, &Role)| {
        preview.roles.contains_key(role) || *position < 3 || (kind == TableKind::Profile && *position < 4)
    };
    let (shown, others): (Vec<_>, Vec<_>) = kind.roles().iter().enumerate().partition(usual);
    shown.iter().for_each(|(_, role)| column(ui, **role, preview, options));
    if !others.is_empty() {
        egui::CollapsingHeader::new("Other roles")
            .show_unindented(ui, |ui| others.iter().for_each(|(_, role)| column(ui, **role, preview, options)));
    }
}

/// The choice of one role's column, for a page that needs it.
pub fn column_of(ui: &mut Ui, context: &mut PageContext, slot: TableSlot, role: Role) {
    let source = context.source(slot).filter(|source| !source.is_extract);
    if let Some((mut options, reading)) = source.map(|source| source.options.clone()).zip(context.reading(slot).ok()) {
        column(ui, role, &reading.preview, &mut options);
        context.amend(slot, |source| source.options = options);
    }
}

fn column(ui: &mut Ui, role: Role, preview: &Preview, options: &mut ReadOptions) {
    let assignment = preview.roles.get(&role).cloned().unwrap_or_default();
    let names = |columns: &[usize]| columns.iter().map(|column| preview.headers[*column].clone()).collect::<Vec<_>>();
    let current = names(&assignment.columns);
    let mut choose = |columns: Vec<String>| options.give_role(role, columns);
    let text = if current.is_empty() { "None".into() } else { current.join(" + ") };
    form::row(ui, role.label(), |ui| {
        form::drop_down(ui, &format!("Column of {}", role.label()), &text, |ui| {
            if ui.selectable_label(current.is_empty(), "None").clicked() {
                choose(Vec::new());
            }
            for header in &preview.headers {
                ui.horizontal(|ui| {
                    let chosen = current.contains(header);
                    let adds = role.shape() == Shape::Amount && !current.is_empty();
                    if adds
                        && ui
                            .add_enabled(!chosen, egui::Button::new("+").small())
                            .accessible_name(format!("Add {header}"))
                            .on_hover_text("Add this column to the sum")
                            .clicked()
                    {
                        choose([&current[..], std::slice::from_ref(header)].concat());
                    }
                    if ui.selectable_label(chosen, header).clicked() {
                        choose(vec![header.clone()]);
                    }
                });
            }
        })
    });
    if !assignment.rivals.is_empty() {
        form::warning(ui, format!("Could also be {}.", listed(names(&assignment.rivals))));
    }
}

fn reading_options(ui: &mut Ui, preview: &Preview, options: &mut ReadOptions) {
    let layout = |options: &ReadOptions| {
        (options.sheet.clone(), options.separator, options.header_line, options.encoding.clone())
    };
    let before = layout(options);
    if preview.sheets.is_empty() {
        form::choose_or(ui, "Separator", "Detect", &mut options.separator);
        form::optional(ui, "Encoding", "detect", &mut options.encoding, TEXT);
    } else {
        form::select(
            ui,
            "Sheet",
            &mut options.sheet,
            preview.sheets.iter().map(|sheet| (Some(sheet.clone()), sheet.clone())),
        );
    }
    form::optional(ui, "Header line", "detect", &mut options.header_line, LINE);
    // Another layout has other columns.
    if layout(options) != before {
        options.forget_columns();
        options.range = None;
    }
    form::choose_or(ui, "Decimal mark", "Detect", &mut options.decimal_mark);
    form::choose_or(ui, "Dates", "Detect", &mut options.date_order);
    if options.loss_sign.is_some() {
        form::choose_or(ui, "Signs", "Detect", &mut options.loss_sign);
    }
    form::optional(ui, "Unit of amounts", "as the file says", &mut options.unit, AMOUNT);
    form::check(ui, "Leave out unreadable rows", &mut options.skip_bad_rows);
}

fn year_start(ui: &mut Ui, options: &mut ReadOptions) {
    let months = (1..).zip(MONTHS).map(|(month, name)| (Some(month), name.into()));
    form::select(
        ui,
        "Years begin in",
        &mut options.year_starts,
        [(None, "As the file says".into())].into_iter().chain(months),
    );
}
