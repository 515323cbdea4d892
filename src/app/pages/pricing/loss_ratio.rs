//! The loss ratio of the account, and the small table of each class's loss ratio and curve.

use crate::app::context::PageContext;
use crate::app::panels::class_fields;
use crate::app::widgets::form::{self, PERCENT, section};
use crate::notation::rough_percent;
use crate::numerics::elementary::round_significant;
use crate::pricing::{Class, LossHistory, USUAL_LOSS_RATIO};
use crate::records::TableKind;
use crate::study::{PricingCurve, SavedCurve, Study, steps};
use egui::Ui;

/// The slider starts from the cedant's own loss ratio, where the premiums give one. It is not shown where every row has
/// a loss ratio of its own.
pub fn slider(ui: &mut Ui, context: &mut PageContext) {
    if steps::portfolio(context.analysis).is_ok_and(|portfolio| !portfolio.takes_common_loss_ratio) {
        return form::hint(ui, "Each class or row of the profile has its own loss ratio.");
    }
    let history = steps::loss_history(context.analysis).ok().flatten().and_then(Result::ok);
    let has_history =
        steps::table(context.analysis, TableKind::Premiums).is_ok_and(|table| LossHistory::is_in(&table.records));
    let settings = &mut context.study.pricing.portfolio;
    let history = history.filter(|_| settings.follows_history).map(|history| round_significant(history.loss_ratio, 3));
    let before = history.unwrap_or(*settings.loss_ratio.get_or_insert(USUAL_LOSS_RATIO));
    let mut ratio = before;
    form::slider(ui, "Loss ratio", &mut ratio, 0.0..=1.5, PERCENT);
    if ratio != before {
        settings.set_loss_ratio(ratio);
    }
    if history.is_some() {
        form::hint(ui, "The cedant's own, from its past years.");
    } else if has_history && !settings.follows_history && ui.small_button("Take the cedant's own").clicked() {
        settings.follows_history = true;
    }
}

pub fn classes(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let classes = steps::classes_in(context.analysis, &[TableKind::Profile]);
    if classes.is_empty() {
        return;
    }
    let portfolio = steps::portfolio(context.analysis).ok();
    let named = context.named_curves();
    section(ui, "Classes", open, |ui| {
        class_fields::headers(ui);
        for name in classes {
            let class = portfolio.iter().flat_map(|portfolio| &portfolio.classes).find(|class| class.name == name);
            let error = fields(ui, context.study, &name, class, &named);
            form::complaint(ui, error);
        }
    });
}

/// An empty field shows what holds for the class. Gives what is wrong with a field, if anything is.
fn fields(ui: &mut Ui, study: &mut Study, name: &str, class: Option<&Class>, named: &[SavedCurve]) -> Option<String> {
    let priced = class.filter(|class| class.premium > 0.0);
    let usual_ratio = priced.map(|class| rough_percent(class.expected_loss / class.premium)).unwrap_or_default();
    let is_of_house = study.curves.pricing_curve == PricingCurve::Automatic
        && study.house.terms.of_class(name).is_some_and(|terms| terms.curve.is_some());
    let usual_curve = match class.and_then(|class| class.proposed_c) {
        Some(c) => c.to_string(),
        None if is_of_house => "house's".into(),
        None => "as above".into(),
    };
    let settings = &mut study.pricing.portfolio;
    let (mut ratio, mut curve) = (settings.class_loss_ratios.remove(name), settings.class_curves.remove(name));
    let error = class_fields::row(ui, name, &mut ratio, &mut curve, named, [&usual_ratio, &usual_curve]);
    settings.class_loss_ratios.extend(ratio.map(|ratio| (name.into(), ratio)));
    settings.class_curves.extend(curve.map(|curve| (name.into(), curve)));
    error
}
