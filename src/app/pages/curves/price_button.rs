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
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let current = *pricing == curve;
            let button = egui::Button::new(egui::RichText::new(if current { "Pricing" } else { "Price" }).small())
                .selected(current)
                .min_size(egui::vec2(56.0, 20.0));
            if ui
                .add(button)
                .accessible_name(format!("Price with {name}"))
                .on_hover_text("Make this the pricing curve")
                .clicked()
            {
                *pricing = curve;
            }
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
                content(ui);
            });
        })
    });
}
