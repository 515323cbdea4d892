//! The settings of the treaty: towers, layers, annual terms, and what inures.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, LAYER, LIMIT, Notation, PERCENT, PERCENTS, TEXT, read_percent, section};
use crate::app::widgets::glossary::explained;
use crate::app::widgets::seeking;
use crate::error::unusable;
use crate::exhibits::views::PricingView;
use crate::notation::{amount, typed_percent};
use crate::pricing::{Cover, Layer, Reinstatements, Tower, Treaty};
use crate::study::steps;
use egui::Ui;

pub const REINSTATEMENTS: Notation<Reinstatements> = Notation {
    write: |prices| match &prices.0[..] {
        [first, rest @ ..] if rest.iter().all(|price| price == first) => {
            format!("{} @ {}", prices.0.len(), typed_percent(*first))
        }
        _ => prices.to_string(),
    },
    read: |text| {
        let text = text.to_lowercase().replace("free", "0%").replace('@', " at ").replace("none", "0 at 0");
        let prices =
            |text: &str| (PERCENTS.read)(text).map_err(|_| unusable!("Write 2 at 100%, or each price: 100%, 50%."));
        let (count, price) = text.split_once(" at ").unwrap_or((&text, "100"));
        // A bare digit is a count, as nobody reinstates at 1%.
        Ok(Reinstatements(match count.trim().parse::<usize>() {
            Ok(count) if count < 10 || (count <= 100 && text.contains(" at ")) => prices(price)?.repeat(count),
            _ => prices(&text)?,
        }))
    },
};

const SHARES: Notation<Layer> = Notation {
    write: |layer| format!("{} xs {}", typed_percent(layer.limit), typed_percent(layer.retention)),
    read: |text| {
        let (limit, retention) =
            text.split_once("xs").ok_or_else(|| unusable!("Write it as shares of the premium, such as 30% xs 80%."))?;
        Ok(Layer { limit: read_percent(limit.trim())?, retention: read_percent(retention.trim())? })
    },
};

pub fn layers(ui: &mut Ui, context: &mut PageContext) {
    section(ui, "Layers", true, |ui| {
        if context.view.pricing == PricingView::Compare {
            let pricing = &mut context.study.pricing;
            ui.push_id(pricing.active, |ui| form::field(ui, "Name of the tower", &mut pricing.tower_mut().name, TEXT));
        }
        if context.study.pricing.is_proposed() {
            form::hint(ui, "These layers follow the data until you change one.");
        }
        let tower = context.study.pricing.tower_mut();
        let mut removed = None;
        for index in 0..tower.covers.len() {
            let layer = &mut tower.covers[index].layer;
            let number = index + 1;
            let error = ui
                .horizontal(|ui| {
                    if ui
                        .add(egui::RadioButton::new(context.view.layer == index, ""))
                        .accessible_name(format!("Look at layer {number}"))
                        .clicked()
                    {
                        context.view.layer = index;
                    }
                    let width = (ui.available_width() - 58.0) / 2.0;
                    let entry = |ui: &mut Ui, name: &str, value: &mut f64, notation: Notation<f64>| {
                        form::entry(
                            ui,
                            &format!("{name} of layer {number}"),
                            width,
                            name,
                            value,
                            &notation.write,
                            &notation.read,
                        )
                    };
                    let before = *layer;
                    let of_limit = entry(ui, "Limit", &mut layer.limit, LIMIT);
                    explained(ui.weak("xs"), "xs");
                    let of_retention = entry(ui, "Retention", &mut layer.retention, AMOUNT);
                    if *layer != before {
                        context.view.layer = index;
                    }
                    if form::remove_button(ui, &format!("Remove layer {number}")) {
                        removed = Some(index);
                    }
                    of_limit.or(of_retention)
                })
                .inner;
            form::complaint(ui, error.or(layer.check().err().map(|error| error.to_string())));
            if let Some(overlap) = tower.overlap(index) {
                form::warning(ui, overlap);
            }
        }
        if let Some(index) = removed {
            tower.covers.remove(index);
        }
        seeking::announce(ui, "Add a layer");
        if ui.button("Add a layer").clicked() {
            add_layer(tower);

            context.view.layer = tower.covers.len() - 1;
        }
        context.view.layer = context.view.layer.min(tower.covers.len().saturating_sub(1));
    });
}

/// Adds a layer on top of the tower, as wide as all below it.
pub fn add_layer(tower: &mut Tower) {
    let top = tower
        .covers
        .iter()
        .map(|cover| cover.layer.finite().exhaustion())
        .reduce(f64::max)
        .filter(|top| *top > 0.0)
        .unwrap_or(1e6);
    tower.covers.push(tower.cover_of(Layer { limit: top, retention: top }));
}

/// The list of the study's towers, in which one is chosen, copied or removed.
pub fn towers(ui: &mut Ui, context: &mut PageContext) {
    let pricing = &mut context.study.pricing;
    let names: Vec<String> = pricing.towers.iter().map(|tower| tower.name.clone()).collect();
    let mut add = false;
    let mut remove = false;
    form::drop_down(ui, "Tower", &names[pricing.active], |ui| {
        for (index, name) in names.iter().enumerate() {
            ui.selectable_value(&mut pricing.active, index, name);
        }
        ui.separator();
        add = ui.selectable_label(false, "Add a copy of this tower").clicked();
        remove = names.len() > 1 && ui.selectable_label(false, "Remove this tower").clicked();
    });
    if add {
        pricing.towers.push(Tower { name: format!("Option {}", names.len() + 1), ..pricing.tower().clone() });
        pricing.active = names.len();
    }
    if remove {
        pricing.towers.remove(std::mem::take(&mut pricing.active));
    }
}

pub fn terms(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let position = (context.study.pricing.active, context.view.layer);
    let Some(cover) = context.cover() else { return };
    section(ui, "Annual terms", open, |ui| {
        ui.push_id(position, |ui| {
            form::hint(ui, format!("Of {}", cover.layer));
            term_fields(ui, cover);
        });
    });
}

pub fn term_fields(ui: &mut Ui, cover: &mut Cover) {
    let terms = &mut cover.terms;
    form::optional(ui, "Reinstatements", "unlimited, free", &mut terms.reinstatements, REINSTATEMENTS);
    form::field(ui, "Annual deductible", &mut terms.deductible, AMOUNT);
    form::optional(ui, "Annual limit", "none", &mut terms.limit, AMOUNT);
    form::field(ui, "Placed share", &mut terms.share, PERCENT);
    form::optional(ui, "Corridor", "such as 2m xs 4m", &mut terms.corridor, LAYER);
    form::optional(ui, "Stop loss", "such as 30% xs 80%", &mut terms.stop_loss, SHARES);
    form::complaint(ui, cover.layer.check().ok().and(Treaty::new(cover.layer, terms, Some(1e30)).err()));
    terms.warnings(cover.layer).into_iter().for_each(|warning| form::warning(ui, warning));
}

pub fn clauses(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let position = (context.study.pricing.active, context.view.layer);
    let Some(cover) = context.cover() else { return };
    section(ui, "Clauses", open, |ui| {
        ui.push_id(position, |ui| {
            let clauses = &mut cover.terms.clauses;
            form::hint(ui, format!("Of {}", cover.layer));
            form::check(ui, "Reinstatements pro rata to time", &mut clauses.pro_rata_time);
            form::field(ui, "No-claims bonus", &mut clauses.no_claims_bonus, PERCENT);
            form::field(ui, "Profit commission", &mut clauses.profit_commission, PERCENT);
            if clauses.profit_commission > 0.0 {
                form::field(ui, "After expenses of", &mut clauses.reinsurer_expenses, PERCENT);
            }
            form::optional(ui, "Minimum premium", "such as 80%", &mut clauses.minimum_premium, PERCENT);
            if clauses.minimum_premium.is_some() {
                form::field(ui, "Income varies by", &mut clauses.subject_premium_doubt, PERCENT);
            }
        });
    });
}

pub fn account(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Subject premium and inuring cover", open, |ui| {
        let known = steps::methods(context.analysis, None).ok().and_then(|methods| methods.basis.subject_premium);
        let pricing = &mut context.study.pricing;
        form::optional(
            ui,
            "Subject premium",
            &known.map_or("not known".into(), amount),
            &mut pricing.subject_premium,
            AMOUNT,
        );
        form::field(ui, "Quota share ceded", &mut pricing.inuring.quota_share, PERCENT);
        form::optional(ui, "Surplus", "such as 8m xs 2m", &mut pricing.inuring.surplus, LAYER);
        form::complaint(ui, pricing.inuring.check().err());
        form::check(ui, "Show events, bases, PML and dates", &mut context.view.shows_every_setting);
    });
}
