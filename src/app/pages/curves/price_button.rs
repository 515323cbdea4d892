//! The button that makes a curve the pricing curve.

use crate::study::PricingCurve;
use egui::Ui;

/// A row about one curve, with the button that makes it the pricing curve at its right.
pub fn with_price_button(
    ui: &mut Ui,
    pricing: &mut PricingCurve,
    curve: PricingCurve,
    name: &str,
    content: impl FnOnce(&mut Ui),
) {
    if price_row(ui, *pricing == curve, name, content) {
        *pricing = curve;
    }
}

/// The same row, which gives whether its button was clicked.
pub fn price_row(ui: &mut Ui, is_pricing: bool, name: &str, content: impl FnOnce(&mut Ui)) -> bool {
    let row = |ui: &mut Ui| {
        let button = egui::Button::new(egui::RichText::new(if is_pricing { "Pricing" } else { "Price" }).small())
            .selected(is_pricing)
            .min_size(egui::vec2(56.0, 20.0));
        let button = ui.add(button).accessible_name(format!("Price with {name}"));
        ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            content(ui);
        });
        button.on_hover_text("Make this the pricing curve").clicked()
    };
    ui.horizontal(|ui| ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), row).inner).inner
}
