//! Which settings bear on each view.

use super::{
    account, another_layer, claim_terms, claims, deal, experience, loss_ratio, methods, open_points, premium, quotes,
    renewal, treaty, updating, working,
};
use crate::app::context::PageContext;
use crate::exhibits::views::PricingView as View;
use egui::Ui;

/// It is told whether to start open.
type Section = fn(&mut Ui, &mut PageContext, bool);

/// Those that a view is about, and those that are folded below them.
struct Sections {
    open: Vec<Section>,
    folded: Vec<Section>,
}

fn layers(ui: &mut Ui, context: &mut PageContext, _: bool) {
    treaty::layers(ui, context);
    working::switch(ui, context);
}

fn of(view: View, context: &PageContext) -> Sections {
    let sections = |open: &[Section], folded: &[Section]| Sections { open: open.into(), folded: folded.into() };
    let method: Section = if updating::is_default(context) { updating::settings } else { methods::exposure };
    match view {
        View::Tower => sections(
            &[layers, claim_terms::settings, method, loss_ratio::classes, treaty::terms],
            &[account::settings, treaty::clauses, methods::blend, premium::loadings, treaty::account],
        ),
        View::Decision => sections(&[deal::settings, quotes::settings, deal::brokerage, premium::loadings], &[]),
        View::BurnTable => sections(&[layers, experience::settings], &[account::settings, treaty::terms]),
        View::OpenPoints => sections(&[open_points::settings], &[]),
        View::Compare => sections(&[layers, treaty::terms], &[]),
        View::IndexClauses => sections(&[layers, claim_terms::settings], &[premium::loadings]),
        View::Quote => sections(&[layers, premium::quote, treaty::terms], &[treaty::clauses, premium::loadings]),
        View::Quotes => sections(
            &[quotes::settings, treaty::terms, premium::loadings],
            &[deal::brokerage, treaty::clauses, claim_terms::settings, treaty::account],
        ),
        View::AnotherLayer => sections(&[another_layer::settings], &[premium::loadings]),
        View::RateChange => sections(&[renewal::subject, renewal::expiring, renewal::studies], &[renewal::inflation]),
        View::PriceChange => sections(&[renewal::subject, renewal::studies], &[]),
        View::DataChanges => sections(&[renewal::studies], &[]),
        View::Sliding => sections(&[layers, premium::sliding], &[treaty::terms]),
        View::Updated => sections(
            &[layers, updating::settings, loss_ratio::classes],
            &[experience::settings, account::settings, treaty::account],
        ),
        View::Exposure => {
            sections(&[layers, methods::exposure, loss_ratio::classes], &[account::settings, treaty::account])
        }
        View::Burning => {
            sections(&[layers, experience::settings], &[account::settings, treaty::terms, treaty::account])
        }
        View::LargeClaims => sections(&[claims::settings], &[account::settings, experience::settings]),
        View::Triangle => sections(&[layers, experience::settings], &[]),
        View::Frequency => sections(&[layers, methods::frequency], &[experience::settings]),
        View::Annual => sections(&[layers, premium::loadings, premium::checks], &[treaty::terms, treaty::clauses]),
        View::Sensitivity => sections(&[layers, method], &[]),
    }
}

pub fn show(ui: &mut Ui, context: &mut PageContext) {
    let Sections { open, folded } = of(context.view.pricing, context);
    open.iter().for_each(|section| section(ui, context, true));
    folded.iter().for_each(|section| section(ui, context, false));
}
