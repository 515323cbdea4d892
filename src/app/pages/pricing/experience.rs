//! The settings by which past years are made as if today.

use crate::app::commands::{Command, PatternUse, Purpose};
use crate::app::context::PageContext;
use crate::app::widgets::form::{
    self, COUNT, LINE, NUMBER, Notation, PERCENT, PERCENTS, YEAR, YEARLY, YEARS, items, joined, section,
};
use crate::app::widgets::threshold;
use crate::choice::Choice;
use crate::notation::{counted, percent, significant};
use crate::pricing::{
    Experience, ExperienceSettings, Pattern, PremiumBasis, Smoothing, Trend, TrendSource, YoungYears,
};
use crate::records::{Role, TableKind};
use crate::study::steps;
use egui::Ui;
use std::collections::BTreeSet;

const LINES: Notation<BTreeSet<u32>> =
    Notation { write: |lines| joined(lines), read: |text| items(text).map(LINE.read).collect() };

pub fn settings(ui: &mut Ui, context: &mut PageContext, open: bool) {
    section(ui, "Past years as if today", open, |ui| {
        let experience = steps::experience(context.analysis).ok();
        let threshold = steps::priced_threshold(context.analysis).ok();
        let layer = context.cover().map(|cover| cover.per_claim());
        let usual_year = experience.as_ref().map_or(String::new(), |known| known.pricing_year.to_string());
        form::optional(ui, "Pricing year", &usual_year, &mut context.study.pricing.experience.pricing_year, YEAR);
        trends(ui, context);
        let settings = &mut context.study.pricing.experience;
        on_level(ui, experience.as_deref(), settings);
        form::hinted(ui, "Excluded years", "none", &mut settings.excluded_years, YEARS);
        if !settings.excluded_lines.is_empty() {
            form::field(ui, "Excluded lines", &mut settings.excluded_lines, LINES);
        }
        threshold::fields(ui, threshold.as_ref(), settings);
        if let Some(warning) = experience.zip(layer).and_then(|(experience, layer)| experience.incomplete(layer)) {
            form::warning(ui, warning);
        }
        young_years(ui, context);
        options(ui, context);
    });
}

pub fn trends(ui: &mut Ui, context: &mut PageContext) {
    let has_index = context.study.sources.contains_key(&TableKind::Index);
    let has_premium_index = has_index || context.study.sources.contains_key(&TableKind::PremiumIndex);
    let settings = &mut context.study.pricing.experience;
    let of_premiums = if has_premium_index { TrendSource::File } else { TrendSource::AsClaims };
    trend(ui, "Claims", &mut settings.claims_trend, has_index.then_some(TrendSource::File));
    trend(ui, "Premium", &mut settings.premium_trend, Some(of_premiums));
}

pub fn yearly_rate_change(ui: &mut Ui, settings: &mut ExperienceSettings) {
    form::optional(ui, "Yearly rate change", "such as 3%", &mut settings.yearly_rate_change, PERCENT);
}

fn on_level(ui: &mut Ui, experience: Option<&Experience>, settings: &mut ExperienceSettings) {
    let has_changes = experience.iter().flat_map(|known| &known.years).any(|year| year.on_level != 1.0);
    if settings.yearly_rate_change.is_some() || (!has_changes && experience.is_some_and(|known| known.has_premiums)) {
        return yearly_rate_change(ui, settings);
    }
    if has_changes || settings.term_in_months.is_some() || settings.premium_basis == PremiumBasis::Written {
        form::choose(ui, "Premium basis", &mut settings.premium_basis);
        if settings.premium_basis == PremiumBasis::Earned {
            form::optional(ui, "Policy term", "12 months", &mut settings.term_in_months, NUMBER);
        }
    }
}

pub fn young_years(ui: &mut Ui, context: &mut PageContext) {
    let has_valuations =
        steps::table(context.analysis, TableKind::Claims).is_ok_and(|claims| !claims.records.histories.is_empty());
    let settings = &mut context.study.pricing.experience;
    let by_triangle = settings.young_years == YoungYears::Schnieper;
    if !by_triangle {
        pattern(ui, "Development", &mut settings.development, PatternUse::Development, context.commands);
    }
    if settings.development == Pattern::default() && !has_valuations && !by_triangle {
        return;
    }
    let offered = YoungYears::ALL.iter().filter(|how| **how != YoungYears::Schnieper || has_valuations || by_triangle);
    form::select(ui, "Young years", &mut settings.young_years, offered.map(|how| (*how, how.to_string())));
    let position = (context.study.pricing.active, context.view.layer);
    if settings.young_years == YoungYears::BornhuetterFerguson
        && let Some(cover) = context.cover()
    {
        ui.push_id(position, |ui| {
            form::optional(ui, "Prior rate", "by exposure rating", &mut cover.prior_rate, PERCENT)
        });
    }
}

fn options(ui: &mut Ui, context: &mut PageContext) {
    let claims = steps::table(context.analysis, TableKind::Claims);
    let settings = &mut context.study.pricing.experience;
    if claims.is_ok_and(|claims| claims.records.has(Role::Deductible) || claims.records.has(Role::PolicyLimit)) {
        form::check(ui, "Hold each claim's deductible and limit", &mut settings.policy_terms);
    }
    if context.study.sources.contains_key(&TableKind::Profile) {
        form::check(ui, "Free cover, priced from exposure rating", &mut settings.free_cover);
    }
}

/// `given` is the source that needs nothing typed, if there is one.
fn trend(ui: &mut Ui, what: &str, trend: &mut Trend, given: Option<TrendSource>) {
    let mut source = match trend.source {
        TrendSource::File if given != Some(TrendSource::File) => TrendSource::Flat,
        TrendSource::AsClaims => given.unwrap_or(TrendSource::Flat),
        chosen => chosen,
    };
    let offered = given.iter().chain(&[TrendSource::Flat, TrendSource::Typed]);
    if form::select(ui, &format!("{what} trend"), &mut source, offered.map(|source| (*source, source.label().into()))) {
        trend.source = source;
    }
    match source {
        TrendSource::Flat => form::field(ui, &format!("{what} inflation"), &mut trend.rate, PERCENT),
        TrendSource::Typed => {
            form::hinted(ui, &format!("{what} index"), "2024=100, 2025=104", &mut trend.typed, YEARLY)
        }
        TrendSource::File | TrendSource::AsClaims => {}
    }
}

pub fn pattern(ui: &mut Ui, label: &str, pattern: &mut Pattern, position: PatternUse, commands: &mut Vec<Command>) {
    ui.push_id(label, |ui| {
        if pattern.triangle.is_empty() {
            form::hinted(ui, label, "60%, 90%, 100%…", &mut pattern.typed, PERCENTS);
        } else {
            form::row(ui, label, |ui| {
                ui.label(format!("Triangle, {}", counted(pattern.triangle.len(), "year")));
                if form::remove_button(ui, "Remove the triangle") {
                    pattern.triangle.clear();
                }
            });
        }
        form::row(ui, "", |ui| {
            if ui.small_button("From a triangle…").accessible_name(format!("{label} from a triangle")).clicked() {
                commands.push(Command::Choose(Purpose::Triangle(position)));
            }
        });
        if pattern.typed.len() + pattern.triangle.len() > 0 {
            form::optional(ui, "Smooth over years", "as it is", &mut pattern.smooth_years, COUNT);
        }
        match pattern.shares() {
            Ok(shares) if shares.cumulative != pattern.typed => form::hint(
                ui,
                joined(shares.cumulative.iter().map(|share| percent(*share)))
                    + &shares.fitted.map_or(String::new(), |Smoothing { a, b }| {
                        format!(" (a = {}, b = {})", significant(a, 3), significant(b, 3))
                    }),
            ),
            other => form::complaint(ui, other.err()),
        }
    });
}
