//! Says which claim is under the pointer, and leaves it out or takes it back on a click.

use crate::app::commands::Command;
use crate::app::context::PageContext;
use crate::app::theme;
use crate::app::widgets::screen::Touch;
use crate::exhibits::curves::{ClaimsInView, PointedClaim, Standing};
use egui::{Label, RichText, Ui};

/// Only the chart of the claims has spots to touch.
pub fn follow(ui: &Ui, context: &mut PageContext, touch: Option<Touch>) {
    let axis = context.view.curves.claim_axis;
    let pointed = touch.and_then(|touch| ClaimsInView::of(context.analysis, axis).ok()?.at_spot(touch.spot));
    let row = pointed.as_ref().map(|claim| claim.row);
    if std::mem::replace(&mut context.view.curves.pointed, row) != row {
        ui.ctx().request_repaint();
    }
    let Some((claim, touch)) = pointed.zip(touch) else { return };
    tooltip(ui, &claim);
    if touch.clicked && claim.standing != Standing::ExcludedUnderPricing {
        context.commands.push(Command::ToggleClaim(claim.row as usize));
    }
}

fn tooltip(ui: &Ui, claim: &PointedClaim) {
    let action = match claim.standing {
        Standing::Fitted | Standing::InTheBody | Standing::OutsideTheRanges => "Click to leave it out",
        Standing::LeftOut => "Left out. Click to take it back",
        Standing::ExcludedUnderPricing => "Excluded under Pricing",
    };
    let id = ui.scope_id().with("claim");
    egui::Tooltip::always_open(ui.ctx().clone(), ui.layer_id(), id, egui::PopupAnchor::Pointer).gap(14.0).show(|ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        for (position, line) in claim.lines.iter().enumerate() {
            ui.add(Label::new(if position == 0 { theme::strong(line) } else { RichText::new(line) }.small()).extend());
        }
        ui.add(Label::new(RichText::new(action).small().weak()).extend());
    });
}
