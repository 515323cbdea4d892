//! A field for a layer's price, in the unit that the user has chosen to see.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, PERCENT};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Cover, Quote, QuoteUnit};
use egui::Ui;

/// A price that is stored in another unit is shown to so many digits.
const DIGITS: usize = 4;

pub fn unit(context: &PageContext) -> QuoteUnit {
    context.view.quotes.unit.unwrap_or(context.study.pricing.tower().usual_quote_unit())
}

pub fn choose_unit(ui: &mut Ui, context: &mut PageContext) {
    let mut unit = unit(context);
    if form::choose(ui, "Prices as", &mut unit) {
        context.view.quotes.unit = Some(unit);
    }
}

pub struct PriceField {
    pub unit: QuoteUnit,
    pub subject_premium: Option<f64>,
    pub width: f32,
}

#[derive(Clone, Copy)]
pub enum Stage {
    Quote,
    FirmOrder,
}

/// What came of a field in this frame.
pub struct Typed {
    /// The new price, which may be none.
    pub change: Option<Option<Quote>>,
    pub error: Option<String>,
}

impl PriceField {
    pub fn show(&self, ui: &mut Ui, name: &str, cover: Option<&Cover>, stage: Stage) -> Typed {
        let unit = self.unit;
        let [stored, current] = cover.map_or([None; 2], |cover| match stage {
            Stage::Quote => [cover.quote, cover.current_quote()],
            Stage::FirmOrder => [cover.firm_order.as_ref().map(|order| order.price), cover.current_firm_order()],
        });
        let is_converted = stored.is_some_and(|quote| quote.unit != unit);
        let before = cover
            .and_then(|cover| cover.converted(current?, unit, self.subject_premium))
            .map(|value| if is_converted { round_significant(value, DIGITS) } else { value });
        let hint = match (stored, current) {
            (Some(lapsed), None) => format!("was {lapsed}"),
            (_, Some(quote)) => format!("as {}", quote.unit.to_string().to_lowercase()),
            (None, None) => String::new(),
        };
        let mut value = before;
        let error = form::optional_entry(
            ui,
            name,
            self.width,
            &hint,
            &mut value,
            if unit == QuoteUnit::Premium { &AMOUNT } else { &PERCENT },
        );
        Typed { change: (value != before).then(|| value.map(|value| Quote { unit, value })), error }
    }
}
