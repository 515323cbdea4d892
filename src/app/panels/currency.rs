//! The study's currency and its exchange rates.

use crate::app::context::PageContext;
use crate::app::place::Page;
use crate::app::widgets::form::{self, NUMBER, Notation, section};
use crate::error::{Result, ensure};
use crate::exhibits::views::MarketView;
use crate::notation::trimmed;
use crate::study::steps;
use egui::Ui;

pub const CODE: Notation<String> = Notation { write: String::clone, read: read_code };

fn read_code(code: &str) -> Result<String> {
    ensure!(!code.starts_with(|first: char| first.is_ascii_digit()), "Type a currency's code, such as EUR.");
    Ok(code.to_uppercase())
}

pub fn settings(ui: &mut Ui, context: &mut PageContext) {
    let page = context.view.page;
    let named = if page == Page::Market {
        steps::market_currencies(context.analysis)
    } else {
        steps::currencies(context.analysis)
    }
    .ok();
    let current = context.currency();
    let mut foreign = named.as_deref().cloned().unwrap_or_default();
    foreign.extend(context.study.currencies_of_curves());
    foreign.remove(&current);
    let of_house = context.study.house.terms.money.clone();
    let money = &mut context.study.money;
    section(
        ui,
        "Currency",
        !foreign.is_empty() && (page == Page::Data || context.view.market == MarketView::Files || current.is_empty()),
        |ui| {
            let hint = if current.is_empty() { "such as EUR" } else { &current };
            let before = money.currency.clone();
            form::hinted(ui, "Study's currency", hint, &mut money.currency, CODE);
            // The rates were to the other currency.
            if money.currency != before {
                money.rates.clear();
            }
            for code in foreign.iter().filter(|_| !current.is_empty()) {
                let mut rate = money.rates.get(code).copied();
                let hint = of_house.cross_rate(code, &current).map(|rate| format!("the house's {}", trimmed(rate, 5)));
                form::optional(
                    ui,
                    &format!("1 {code} in {current}"),
                    &hint.unwrap_or("rate needed".into()),
                    &mut rate,
                    NUMBER,
                );
                match rate {
                    Some(rate) => money.rates.insert(code.clone(), rate),
                    None => money.rates.remove(code),
                };
            }
        },
    );
}
