//! "Show the working": a price as a list of steps.

use crate::app::context::PageContext;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{exhibit, form, notes};
use crate::exhibits::pricing;
use crate::study::steps;
use egui::{Align, Label, Layout, RichText, Ui};

pub fn switch(ui: &mut Ui, context: &mut PageContext) {
    form::check(ui, "Show the working", &mut context.view.working);
    if let Some(layer) = steps::priced_tower(context.analysis)
        .iter()
        .find_map(|tower| tower.layers.get(context.view.layer))
        .filter(|_| context.view.working)
    {
        context.view.worked.take_if(|approach| !layer.ratings.contains_key(approach));
        let methods = layer.ratings.keys().map(|approach| (Some(*approach), approach.to_string()));
        form::select(
            ui,
            "Of the price by",
            &mut context.view.worked,
            [(None, "The selection".into())].into_iter().chain(methods),
        );
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext, layer: usize) {
    let palette = Palette::of(ui);
    let outcome = pricing::working(context.fresh_analysis(), layer, context.view.worked);
    let overdue = exhibit::is_overdue(ui, context.analysis.is_stale());
    let working = match outcome {
        Ok(working) => working,
        Err(unavailable) => return exhibit::explain_unavailable(ui, &mut context.host(), &unavailable, overdue),
    };
    ui.multiply_opacity(if overdue { 0.45 } else { 1.0 });
    ui.label(RichText::new(&working.summary).size(13.5));
    notes::show(ui, context.commands, &working.notes, 2);
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.set_max_width(ui.available_width().min(1000.0) - 12.0);
        for (table, row) in working.tables.iter().flat_map(|table| (0..table.rows).map(move |row| (table, row))) {
            let [name, formula, numbers, result] = std::array::from_fn(|column| table.cell(row, column).to_string());
            egui::Frame::new().fill(palette.card).corner_radius(6).inner_margin(egui::Margin::symmetric(12, 6)).show(
                ui,
                |ui| {
                    ui.spacing_mut().item_spacing.y = 2.0;
                    ui.horizontal(|ui| {
                        ui.label(theme::strong(&name));
                        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                            ui.label(theme::strong(&result).size(15.0)).accessible_name(format!("{name}: {result}"))
                        });
                    });
                    ui.label(RichText::new(formula).weak());
                    (!numbers.is_empty()).then(|| ui.add(Label::new(format!("= {numbers}")).selectable(true)));
                },
            );
        }
    });
}
