//! What to make of the large claim in view.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, NUMBER, TEXT, section};
use crate::notation::compact;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Adjustment, LargeClaim, Treatment};
use crate::records::find_again;
use crate::study::steps;
use egui::Ui;
use std::mem::discriminant;

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "One claim", open, |ui| {
        let Ok(experience) = steps::experience(context.analysis) else { return };
        let names = experience.large.iter().map(|claim| format!("{}: {}", compact(claim.as_if()), claim.name()));
        context.view.claim = context.view.claim.min(experience.large.len().saturating_sub(1));
        form::select(ui, "Claim", &mut context.view.claim, names.enumerate());
        let adjustments = &mut context.study.pricing.experience.adjustments;
        if let Some(claim) = experience.large.get(context.view.claim) {
            ui.push_id(context.view.claim, |ui| edit(ui, claim, 2.0 * experience.years.len() as f64, adjustments));
        }
        let in_use = experience.large.iter().filter(|claim| claim.adjustment.is_some()).count();
        if in_use < adjustments.len()
            && !context.analysis.is_stale()
            && ui.button("Forget the adjustments that have lapsed").clicked()
        {
            let mut positions = 0..;
            adjustments.retain(|_| {
                let position = positions.next();
                experience.large.iter().any(|claim| claim.adjustment == position)
            });
        }
    });
}

fn edit(ui: &mut Ui, claim: &LargeClaim, usual_period: f64, adjustments: &mut Vec<Adjustment>) {
    // The result in view may be a frame behind the study, so the position that it gives is checked.
    let is_its_own = |position: &usize| {
        adjustments.get(*position).is_some_and(|adjustment| {
            find_again(std::slice::from_ref(&adjustment.claim), std::slice::from_ref(&claim.identity))[0].is_some()
        })
    };
    let position = adjustments
        .iter()
        .position(|adjustment| adjustment.claim == claim.identity)
        .or(claim.adjustment.filter(is_its_own));
    let current = position.map(|position| adjustments[position].treatment);
    let amount = round_significant(claim.as_if(), 2);
    let options = [
        (None, "As it is"),
        (Some(Treatment::Exclude), "Exclude it"),
        (Some(Treatment::Cap(amount)), "Cap it"),
        (Some(Treatment::Replace(amount)), "Replace it"),
        (Some(Treatment::ReturnPeriod(usual_period)), "Give it a return period"),
    ];
    let kind = |treatment: &Option<Treatment>| treatment.as_ref().map(discriminant);
    let mut chosen = options.iter().position(|(option, _)| kind(option) == kind(&current)).unwrap_or(0);
    if form::select(ui, "Treatment", &mut chosen, options.iter().map(|(_, name)| (*name).into()).enumerate()) {
        let reason = position.map(|position| adjustments.remove(position).reason).unwrap_or_default();
        let adjustment =
            options[chosen].0.map(|treatment| Adjustment { claim: claim.identity.clone(), treatment, reason });
        if let Some(adjustment) = adjustment {
            adjustments.insert(position.unwrap_or(adjustments.len()), adjustment);
        }
    } else if let Some(position) = position {
        fields(ui, &mut adjustments[position]);
    }
}

fn fields(ui: &mut Ui, adjustment: &mut Adjustment) {
    let positive = form::Notation {
        read: |text| form::at_least(text, f64::MIN_POSITIVE, "This takes a positive amount."),
        ..AMOUNT
    };
    let years = form::Notation { read: |text| form::at_least(text, 1.0, "This takes a year or more."), ..NUMBER };
    match &mut adjustment.treatment {
        Treatment::Exclude => {}
        Treatment::Cap(most) => form::field(ui, "Capped at", most, positive),
        Treatment::Replace(amount) => form::field(ui, "Replaced by", amount, positive),
        Treatment::ReturnPeriod(period) => form::field(ui, "Return period", period, years),
    }
    form::hinted(ui, "Reason", "the memo prints it", &mut adjustment.reason, TEXT);
}
