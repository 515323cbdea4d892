//! The settings that only some accounts need: events, the basis of each table, PMLs, and dates.

use crate::app::context::PageContext;
use crate::app::widgets::form::{self, AMOUNT, DATE, NUMBER, Notation, PERCENT, section};
use crate::pricing::{CurveBasis, Event, Inuring, MoneyBasis, has_pml};
use crate::records::{Business, Records, Role, TableKind, is_natural_peril};
use crate::study::steps;
use egui::Ui;
use std::collections::BTreeSet;
use std::sync::Arc;

/// A longer list of causes or of events offers its weightiest.
const MOST_LISTED: usize = 12;

const EVENTS: &str = "Events";
const BASES: &str = "Basis of each table";
const PML: &str = "PML";
const DATES: &str = "Dates";

/// Whether a section is one of these, which an account without their subject must ask for.
pub fn is_seldom_shown(section: &str) -> bool {
    [EVENTS, BASES, PML, DATES].contains(&section)
}

fn table(context: &PageContext, kind: TableKind) -> Option<Arc<Records>> {
    steps::table(context.analysis, kind).ok().map(|table| table.records.clone())
}

/// Shows each section whose subject the account has, or that has a setting in use.
pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    let is_asked_for = context.view.shows_every_setting;
    if is_asked_for || has_events(context) {
        section(ui, EVENTS, open, |ui| events(ui, context));
    }
    if is_asked_for || has_bases(context) {
        section(ui, BASES, open, |ui| bases(ui, context));
    }
    if context.business() == Business::Property && (is_asked_for || has_pmls(context)) {
        section(ui, PML, open, |ui| pml(ui, context));
    }
    if is_asked_for || has_dates(context) {
        section(ui, DATES, open, |ui| {
            listing_date(ui, context);
            profile_date(ui, context);
        });
    }
}

fn has_events(context: &PageContext) -> bool {
    let pricing = &context.study.pricing;
    let is_set =
        pricing.tower().covers.iter().any(|cover| cover.terms.event_limit.or(cover.catastrophe_load).is_some());
    is_set
        || !pricing.experience.excluded_causes.is_empty()
        || table(context, TableKind::Claims).is_some_and(|claims| claims.has(Role::Cause))
        || steps::experience(context.analysis).is_ok_and(|experience| !experience.events.is_empty())
}

fn events(ui: &mut Ui, context: &mut PageContext) {
    let position = (context.study.pricing.active, context.view.layer);
    if let Some(cover) = context.cover() {
        ui.push_id(position, |ui| {
            form::hint(ui, format!("Of {}", cover.layer));
            form::optional(ui, "Event limit", "none", &mut cover.terms.event_limit, AMOUNT);
            form::optional(ui, "Catastrophe load", "an amount a year", &mut cover.catastrophe_load, AMOUNT);
        });
    }
    return_periods(ui, context);
    causes(ui, context);
}

fn return_periods(ui: &mut Ui, context: &mut PageContext) {
    let Ok(experience) = steps::experience(context.analysis) else { return };
    let periods = &mut context.study.pricing.experience.event_periods;
    // A period for an event that has left the listing keeps its field, so that it can be cleared.
    let is_its = |name: &String, event: &Event| event.is_called(name);
    let typed =
        periods.keys().filter(|name| experience.events.iter().take(MOST_LISTED).all(|event| !is_its(name, event)));
    let own_name = |event: &Event| periods.keys().find(|name| is_its(name, event)).unwrap_or(&event.name).clone();
    let names: Vec<String> = experience.events.iter().take(MOST_LISTED).map(own_name).chain(typed.cloned()).collect();
    if !names.is_empty() {
        form::hint(ui, "Return periods, in years");
    }
    let years = || Notation { read: |text| form::at_least(text, 1.0, "This takes a year or more."), ..NUMBER };
    for (position, name) in names.into_iter().enumerate() {
        let mut period = periods.remove(&name);
        ui.push_id(position, |ui| form::optional(ui, &name, "as it came", &mut period, years()));
        periods.extend(period.map(|period| (name, period)));
    }
}

fn causes(ui: &mut Ui, context: &mut PageContext) {
    let claims = table(context, TableKind::Claims);
    let settings = &mut context.study.pricing.experience;
    let listed = claims.as_ref().and_then(|claims| claims.labels(Role::Cause)).map_or(&[][..], |labels| &labels.names);
    // Where there are many causes, the natural perils are those that a treaty may exclude.
    let offered = listed.iter().take(1000).filter(|cause| listed.len() <= MOST_LISTED || is_natural_peril(cause));
    let others = offered.filter(|cause| !settings.excludes_cause(cause)).take(MOST_LISTED);
    let causes: BTreeSet<String> = others.chain(&settings.excluded_causes).cloned().collect();
    if !causes.is_empty() {
        form::hint(ui, "Causes that the treaty covers");
    }
    ui.horizontal_wrapped(|ui| {
        causes
            .into_iter()
            .for_each(|cause| form::member(ui, &cause.clone(), &mut settings.excluded_causes, cause, true));
    });
}

fn has_bases(context: &PageContext) -> bool {
    let pricing = &context.study.pricing;
    let is_plain = |kind: &TableKind| {
        table(context, *kind)
            .is_none_or(|table| pricing.bases.netting(&table, pricing.inuring).basis != MoneyBasis::Whole)
    };
    let is_typed = pricing.bases.profile.or(pricing.bases.claims).or(pricing.bases.premiums).is_some();
    is_typed || pricing.inuring != Inuring::default() || !TableKind::ACCOUNT[..3].iter().all(is_plain)
}

pub fn bases(ui: &mut Ui, context: &mut PageContext) {
    let mut lacks_shares = false;
    for (kind, label) in [
        (TableKind::Profile, "The profile is"),
        (TableKind::Claims, "The claims are"),
        (TableKind::Premiums, "The premiums are"),
    ] {
        let Some(table) = table(context, kind) else { continue };
        let bases = &mut context.study.pricing.bases;
        let shown = bases.shown_by(&table);
        let Some(basis) = bases.of_kind(kind) else { continue };
        form::choose_or(ui, label, &format!("{shown}, as read"), basis);
        lacks_shares |= *basis == Some(MoneyBasis::Whole) && !table.has(Role::Share);
    }
    let bases = &mut context.study.pricing.bases;
    if lacks_shares || bases.usual_share.is_some() {
        form::optional(ui, "The cedant's share", "100%", &mut bases.usual_share, PERCENT);
        form::complaint(ui, bases.check().err());
    }
    form::hint(ui, "Inuring cover is taken off each table that is not net.");
}

fn has_pmls(context: &PageContext) -> bool {
    let settings = &context.study.pricing.portfolio;
    settings.curve_basis.is_some()
        || settings.pml_failure.is_some()
        || table(context, TableKind::Profile).is_some_and(|profile| has_pml(&profile))
}

pub fn pml(ui: &mut Ui, context: &mut PageContext) {
    let is_on_pml = steps::portfolio(context.analysis).is_ok_and(|portfolio| portfolio.is_on_pml);
    let settings = &mut context.study.pricing.portfolio;
    let mut basis = settings.curve_basis.unwrap_or(if is_on_pml { CurveBasis::Pml } else { CurveBasis::SumInsured });
    if form::choose(ui, "Curves drawn on", &mut basis) {
        settings.curve_basis = Some(basis);
    }
    if basis == CurveBasis::Pml {
        form::optional(ui, "PML failure", "not known", &mut settings.pml_failure, PERCENT);
        form::complaint(ui, settings.check().err());
    }
}

fn has_dates(context: &PageContext) -> bool {
    let pricing = &context.study.pricing;
    let is_titled = [TableKind::Claims, TableKind::Profile]
        .into_iter()
        .any(|kind| table(context, kind).is_some_and(|table| table.as_at.is_some()));
    let has_part_year =
        steps::experience(context.analysis).is_ok_and(|past| past.years.iter().any(|year| year.covered < 1.0));
    pricing.experience.as_at.or(pricing.portfolio.in_force).is_some() || is_titled || has_part_year
}

/// What holds while no day is typed.
fn untyped_day(context: &PageContext, kind: TableKind) -> Option<String> {
    let stated = table(context, kind)?.as_at.filter(|_| context.study.pricing.experience.heeds_dates);
    Some(stated.map_or("such as 2026-09-30".into(), |day| format!("{day}, in its title")))
}

pub fn listing_date(ui: &mut Ui, context: &mut PageContext) {
    if let Some(hint) = untyped_day(context, TableKind::Claims) {
        form::optional(ui, "Claims as at", &hint, &mut context.study.pricing.experience.as_at, DATE);
    }
}

pub fn profile_date(ui: &mut Ui, context: &mut PageContext) {
    if let Some(hint) = untyped_day(context, TableKind::Profile) {
        form::optional(ui, "Profile in force on", &hint, &mut context.study.pricing.portfolio.in_force, DATE);
    }
}
