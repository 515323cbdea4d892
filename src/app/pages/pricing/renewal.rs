//! Last year's terms, and the way from one year's study to the next.

use super::price_field::{self, PriceField, Stage};
use super::{experience, treaty};
use crate::app::commands::{Command, Purpose};
use crate::app::context::PageContext;
use crate::app::theme::Palette;
use crate::app::widgets::dropping::with_offer;
use crate::app::widgets::exhibit::{banner, centred};
use crate::app::widgets::form::{self, AMOUNT, LAYER, PERCENT, primary, section};
use crate::exhibits::views::PricingView;
use crate::notation::{amount, listed, typed_percent};
use crate::pricing::{Cover, Layer};
use crate::records::TableKind;
use crate::study::steps;
use egui::{RichText, Ui};

const PRICE_WIDTH: f32 = 92.0;

pub fn subject(ui: &mut Ui, context: &mut PageContext, _: bool) {
    let covers = &context.study.pricing.tower().covers;
    context.view.renewal_layer.take_if(|layer| *layer >= covers.len());
    let layers = covers.iter().enumerate().map(|(position, cover)| (Some(position), cover.layer.to_string()));
    form::select(
        ui,
        "Shown for",
        &mut context.view.renewal_layer,
        [(None, "The whole tower".into())].into_iter().chain(layers),
    );
}

pub fn expiring(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Expiring terms", open, |ui| {
        price_field::choose_unit(ui, context);
        let subject_premium = steps::expiring_subject_premium(context.analysis).ok().flatten();
        expiring_layers(ui, context, subject_premium);
        let brokerage = typed_percent(context.study.pricing.rules.loadings.brokerage);
        let expiring = &mut context.study.renewal.expiring;
        form::optional(
            ui,
            "Its subject premium",
            &subject_premium.map_or("not known".into(), amount),
            &mut expiring.subject_premium,
            AMOUNT,
        );
        form::optional(ui, "Its brokerage", &brokerage, &mut expiring.brokerage, PERCENT);
        form::field(ui, "Change of cover", &mut expiring.change_of_cover, PERCENT);
    });
}

fn expiring_layers(ui: &mut Ui, context: &mut PageContext, subject_premium: Option<f64>) {
    let field = PriceField { unit: price_field::unit(context), subject_premium, width: PRICE_WIDTH };
    let covers = &mut context.study.renewal.expiring.covers;
    let mut removed = None;
    for (position, cover) in covers.iter_mut().enumerate() {
        let number = position + 1;
        let error = ui
            .horizontal(|ui| {
                let width = ui.available_width() - PRICE_WIDTH - 40.0;
                let of_layer = form::entry(
                    ui,
                    &format!("Expiring layer {number}"),
                    width,
                    "4m xs 1m",
                    &mut cover.layer,
                    &LAYER.write,
                    &LAYER.read,
                );
                let price = field.show(ui, &format!("Price of expiring layer {number}"), Some(cover), Stage::Quote);
                cover.quote = price.change.unwrap_or(cover.quote);
                if form::remove_button(ui, &format!("Remove expiring layer {number}")) {
                    removed = Some(position);
                }
                of_layer.or(price.error)
            })
            .inner;
        form::complaint(ui, error);
        let terms = Some(cover.terms.summary()).filter(|terms| !terms.is_empty()).unwrap_or("no annual terms".into());
        let room = ui.available_width() - 2.0 * ui.spacing().indent;
        let terms = egui::WidgetText::from(RichText::new(terms).small().weak()).into_galley(
            ui,
            Some(egui::TextWrapMode::Truncate),
            room,
            egui::TextStyle::Small,
        );
        egui::CollapsingHeader::new(terms).id_salt(position).show_unindented(ui, |ui| treaty::term_fields(ui, cover));
    }
    if let Some(position) = removed {
        covers.remove(position);
    }
    if ui.button("Add an expiring layer").clicked() {
        let top = covers.iter().map(|cover| cover.layer.finite().exhaustion()).reduce(f64::max).unwrap_or(1e6);
        covers.push(context.study.pricing.tower().cover_of(Layer { limit: top, retention: top }));
    }
}

pub fn inflation(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Inflation", open, |ui| experience::trends(ui, context));
}

pub fn studies(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Last year and next", open, |ui| {
        let is_held = context.study.renewal.last_year.is_some();
        ui.horizontal_wrapped(|ui| {
            if ui.button(if is_held { "Replace last year's study…" } else { "Load last year's study…" }).clicked() {
                context.commands.push(Command::Choose(Purpose::LastYear));
            }
            if is_held && ui.button("Remove it").clicked() {
                context.study.renewal.last_year = None;
            }
            if ui
                .button("Renew this study")
                .on_hover_text("Start next year's study, with this one as its expiring year")
                .clicked()
            {
                context.commands.push(Command::Renew);
            }
        });
    });
}

/// Asks for what a view of the renewal lacks. Gives whether there is nothing else to show.
pub fn ask(ui: &mut Ui, context: &mut PageContext) -> bool {
    let settings = &context.study.renewal;
    let can_be_typed = context.view.pricing == PricingView::RateChange;
    let lacks_last_year = if can_be_typed { settings.expiring.covers.is_empty() } else { settings.last_year.is_none() };
    if lacks_last_year {
        centred(ui, |ui| ask_for_last_year(ui, context, can_be_typed));
    } else if can_be_typed && steps::lacks_expiring_subject_premium(context.fresh_analysis()).is_ok_and(|lacks| lacks) {
        centred(ui, |ui| ask_for_subject_premium(ui, context));
        return true;
    }
    lacks_last_year
}

/// The study gets the figure only once it is confirmed, or the question would vanish at the first digit.
fn ask_for_subject_premium(ui: &mut Ui, context: &mut PageContext) {
    ui.label(RichText::new("The rate change needs the expiring subject premium, to tell growth from rate.").size(14.0));
    let id = ui.scope_id().with("draft");
    let mut draft: Option<f64> = ui.data(|data| data.get_temp(id)).flatten();
    let error = form::optional_entry(ui, "Expiring subject premium", 160.0, "such as 20m", &mut draft, &AMOUNT);
    let is_confirmed = primary(ui, "Use it").clicked() || ui.input(|input| input.key_pressed(egui::Key::Enter));
    if is_confirmed && error.is_none() && draft.is_some() {
        context.study.renewal.expiring.subject_premium = draft.take();
    }
    form::complaint(ui, error);
    ui.data_mut(|data| data.insert_temp(id, draft));
}

fn ask_for_last_year(ui: &mut Ui, context: &mut PageContext, can_be_typed: bool) {
    let text = if can_be_typed {
        "The rate change needs last year's layers and their prices."
    } else {
        "This needs last year's study, to compare this one with."
    };
    ui.label(RichText::new(text).size(14.0));
    if primary(ui, "Open last year's study…").clicked() {
        context.commands.push(Command::Choose(Purpose::LastYear));
    }
    if can_be_typed && ui.button("Type them, starting from this year's layers").clicked() {
        let unpriced = |cover: &Cover| Cover { quote: None, selection: None, ..cover.expired() };
        context.study.renewal.expiring.covers = context.study.pricing.tower().covers.iter().map(unpriced).collect();
    }
}

/// Asks for the new submission on every view, as every price is last year's until the new data comes.
pub fn await_submission(ui: &mut Ui, context: &mut PageContext) {
    let awaited = context.study.awaited_tables();
    let loaded = TableKind::ACCOUNT[..3].iter().filter(|kind| context.study.sources.contains_key(kind)).count();
    if awaited.is_empty() || awaited.len() < loaded {
        return;
    }
    let text = format!(
        "This study still has last year's {}.",
        listed(awaited.iter().map(|kind| kind.to_string().to_lowercase()))
    );
    let text = with_offer(ui, &text, "Drop the new submission on the window.");
    banner(ui, Palette::of(ui).warning, &text, |ui| {
        if ui.button("Load the new submission…").clicked() {
            context.commands.push(Command::Choose(Purpose::Open));
        }
    });
}
