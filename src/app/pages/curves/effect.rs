//! Says what the pricing curve does to the tower's price, beside the button that chose it.

use crate::app::context::PageContext;
use crate::app::widgets::form;
use crate::choice::Choice;
use crate::notation::compact;
use crate::pricing::{Approach, Selection};
use crate::study::Unavailable;
use crate::study::steps::{self, CurveEffect};
use egui::Ui;

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    match steps::curve_effect(context.analysis) {
        Ok(CurveEffect::NoProfile) => form::hint(ui, "It will price layers once a risk profile is loaded."),
        Ok(CurveEffect::Overruled) => {
            form::warning(
                ui,
                "It moves no price: every risk has a curve of its own, from the profile or by its class.",
            );
        }
        Ok(CurveEffect::Prices(loss)) => {
            let name =
                steps::pricing_curve(context.analysis).map_or("the pricing curve".into(), |curve| curve.name.clone());
            form::hint(ui, format!("On {name}, the tower's expected loss is {}.", compact(loss)));
        }
        Ok(CurveEffect::Beside { selected, starting, is_from_house, expected_loss, by_exposure }) => {
            let cause = match starting {
                Some(_) if is_from_house => "updated exposure starts from the house curve".into(),
                Some(curve) => {
                    format!("updated exposure starts from {curve}, as a fit to these claims would count them twice")
                }
                None => format!("the layers are priced by {}", selected.label().to_lowercase()),
            };
            let (stays, moves) = (compact(expected_loss), compact(by_exposure));
            form::warning(
                ui,
                format!(
                    "The tower's expected loss stays at {stays}: {cause}. Exposure rating on this curve gives {moves}."
                ),
            );
            if ui.button("Price the tower by exposure rating").clicked() {
                for cover in &mut context.study.pricing.tower_mut().covers {
                    let reason = "Rated on the curve that was chosen on the Curves page".into();
                    cover.selection = Some(Selection { approach: Approach::Exposure, reason, ..Selection::default() });
                }
            }
        }
        Err(Unavailable::Failed(error)) => form::complaint(ui, Some(error)),
        Err(Unavailable::Waiting | Unavailable::Needs(..)) => {}
    }
}
