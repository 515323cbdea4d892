//! Everything that a study holds, in the order of a pricing memo.

use super::curves::CurvesInView;
use super::{Exhibit, Format, assumptions, curves, data, frontier, market, pricing, renewal, tariff};
use crate::choice::Choice;
use crate::error::{Error, Result};
use crate::fitting::Grouping;
use crate::frontier::Pick;
use crate::notation::{compact, counted};
use crate::note::Note;
use crate::pricing::YoungYears;
use crate::records::{Business, TableKind};
use crate::study::steps::CurveEffect;
use crate::study::{Analysis, Chapter, Outcome, PricingCurve, Shared, TableSlot, Unavailable, steps};
use std::collections::BTreeSet;

/// The order of a memo's chapters, which starts with the price.
pub const CHAPTERS: [Chapter; 7] = {
    use Chapter::{Curves, Data, Frontier, Market, Pricing, Renewal, Tariff};
    [Pricing, Renewal, Curves, Data, Market, Frontier, Tariff]
};

/// Whether a report tells of the market's cedants one by one. Their data is not the reader's own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Cedants {
    Withheld,
    Named,
}

#[derive(Debug)]
pub struct Section {
    pub chapter: Chapter,
    pub title: String,
    pub exhibit: Exhibit,
}

#[derive(Debug)]
pub struct Report {
    pub title: String,
    pub currency: String,
    market_currency: String,
    pub fingerprint: String,
    /// The tower by each method, the verdicts on its quotes, and every warning on them.
    pub summary: Exhibit,
    pub sections: Vec<Section>,
}

struct Gatherer {
    sections: Vec<Section>,
    failures: Vec<Unavailable>,
    /// The titles of the further views that the data does not allow.
    lacking: Vec<String>,
    chapter: Chapter,
}

impl Gatherer {
    /// Gives whether there was a result.
    fn add(&mut self, title: impl Into<String>, outcome: Outcome<Exhibit>) -> bool {
        let title = title.into();
        match outcome {
            Ok(Shared(exhibit)) => {
                self.sections.push(Section { chapter: self.chapter, title, exhibit: Exhibit::clone(&exhibit) })
            }
            Err(unavailable) => {
                self.failures.push(if let Unavailable::Failed(error) = unavailable {
                    Unavailable::Failed(Error::Unusable(format!("{title} is left out. {error}")))
                } else {
                    unavailable
                });
                return false;
            }
        }
        true
    }

    /// Further views, which many studies have no data for. Only a fault of our own is given its cause.
    fn extra(&mut self, wanted: bool, views: &[(&str, &dyn Fn() -> Outcome<Exhibit>)]) {
        for (title, view) in views.iter().filter(|_| wanted) {
            match view() {
                Err(Unavailable::Failed(Error::Unusable(_) | Error::Question(..))) => {
                    self.lacking.push((*title).into())
                }
                outcome => drop(self.add(*title, outcome)),
            }
        }
    }
}

impl Report {
    pub fn currency_of(&self, section: &Section) -> &str {
        if section.chapter == Chapter::Market || section.title.starts_with(Chapter::Market.label()) {
            &self.market_currency
        } else {
            &self.currency
        }
    }

    /// A memo on a tower keeps to its subject, and has the curves only if its price rests on them. Any other has all that
    /// its study holds.
    pub fn usual_chapters(analysis: &Analysis) -> BTreeSet<Chapter> {
        let is_priced = !matches!(steps::priced_tower(analysis), Err(Unavailable::Needs(..) | Unavailable::Failed(_)));
        let is_apart = |chapter: &Chapter| match chapter {
            Chapter::Market | Chapter::Frontier | Chapter::Tariff => true,
            Chapter::Curves => !rests_on_a_fit(analysis),
            Chapter::Data | Chapter::Pricing | Chapter::Renewal => false,
        };
        CHAPTERS.into_iter().filter(|chapter| !(is_priced && is_apart(chapter))).collect()
    }

    /// Gathers a study's report. With `whole`, it also has the diagnostics that a memo leaves out.
    pub fn of(analysis: &Analysis, title: &str, whole: bool, cedants: Cedants) -> Result<Self> {
        let study = analysis.study;
        let mut all =
            Gatherer { sections: Vec::new(), failures: Vec::new(), lacking: Vec::new(), chapter: Chapter::Curves };
        let is_priced = steps::priced_tower(analysis).map_err(|unavailable| all.failures.push(unavailable)).is_ok();
        let chapters = if whole {
            Chapter::ALL.iter().copied().collect()
        } else {
            study.memo.clone().unwrap_or_else(|| Self::usual_chapters(analysis))
        };
        let order = if whole { Chapter::ALL } else { &CHAPTERS };
        for &chapter in order.iter().filter(|chapter| chapters.contains(chapter)) {
            all.chapter = chapter;
            match chapter {
                Chapter::Curves => match steps::business_so_far(analysis) {
                    Business::Property => add_exposure_curves(&mut all, analysis, whole),
                    Business::Liability => add_limit_curves(&mut all, analysis, whole),
                },
                Chapter::Data => add_inputs(&mut all, analysis, whole, cedants),
                Chapter::Pricing if is_priced => add_pricing(&mut all, analysis, whole),
                Chapter::Renewal if is_priced => add_renewal(&mut all, analysis),
                Chapter::Pricing | Chapter::Renewal => {}
                Chapter::Market => add_market(&mut all, analysis, whole, cedants),
                Chapter::Frontier => add_frontier(&mut all, analysis, whole),
                Chapter::Tariff => add_tariff(&mut all, analysis, whole),
            }
        }
        analysis.check()?;
        let results = all.sections.iter().filter(|section| section.chapter != Chapter::Data).count();
        let errors: Vec<Error> = all
            .failures
            .iter()
            .filter(|unavailable| matches!(unavailable, Unavailable::Failed(_)))
            .cloned()
            .map(Error::from)
            .collect();
        // A workbook always has the library.
        if !is_priced && results <= usize::from(whole) {
            return Err(errors
                .into_iter()
                .next()
                .unwrap_or(Error::Unusable("The study has no result to report. Load some data first.".into())));
        }
        let mut summary = if is_priced {
            summary(analysis)?
        } else {
            Exhibit { summary: "No tower is priced in this study.".into(), ..Exhibit::default() }
        };
        summary.note(errors);
        if whole && !all.lacking.is_empty() {
            summary.notes.push(Note::done(format!("The data does not allow these views: {}.", all.lacking.join("; "))));
        }
        Ok(Self {
            title: title.into(),
            currency: steps::currency(analysis).unwrap_or_default(),
            market_currency: steps::market_currency(analysis).unwrap_or_default(),
            fingerprint: study.fingerprint(),
            summary,
            sections: all.sections,
        })
    }
}

/// Whether some layer's price comes from a curve that was fitted to the claims, or from a curve set.
fn rests_on_a_fit(analysis: &Analysis) -> bool {
    let is_fitted = steps::pricing_curve(analysis)
        .is_ok_and(|curve| !matches!(curve.choice, PricingCurve::Own | PricingCurve::Library(_)));
    is_fitted && matches!(steps::curve_effect(analysis), Ok(CurveEffect::Prices(_)))
}

fn add_limit_curves(all: &mut Gatherer, analysis: &Analysis, whole: bool) {
    all.extra(
        true,
        &[
            ("Fits", &|| curves::limit_fits(analysis)),
            ("Curves against the burning cost", &|| curves::against_burning_cost(analysis)),
        ],
    );
    all.extra(
        whole,
        &[("Diagnostics", &|| curves::limit_diagnostics(analysis)), ("Library", &|| curves::limit_library(analysis))],
    );
}

fn add_exposure_curves(all: &mut Gatherer, analysis: &Analysis, whole: bool) {
    let by = |grouping| curves::groups(analysis, &CurvesInView { grouping, ..CurvesInView::default() });
    let shelved = |set| curves::library(analysis, &CurvesInView { set, ..CurvesInView::default() });
    let set = analysis.study.pricing_set();
    all.extra(set.is_some(), &[("Curve set", &|| shelved(set.cloned()))]);
    // A listing without sums insured has no fits, which is no fault.
    let has_fits = steps::has_rates(analysis) != Ok(false) && all.add("Fits", curves::fits(analysis));
    all.extra(has_fits, &[("Recommendation", &|| curves::ranking(analysis))]);
    all.extra(
        has_fits && whole,
        &[
            ("Diagnostics", &|| curves::diagnostics(analysis)),
            ("By class", &|| by(Grouping::Class)),
            ("By size", &|| by(Grouping::Size)),
        ],
    );
    all.extra(true, &[("Curves against the burning cost", &|| curves::against_burning_cost(analysis))]);
    all.extra(whole, &[("Library", &|| shelved(None))]);
}

fn add_inputs(all: &mut Gatherer, analysis: &Analysis, whole: bool, cedants: Cedants) {
    let study = analysis.study;
    let is_listed = |slot: TableSlot| cedants == Cedants::Named || !matches!(slot, TableSlot::Market(..));
    let is_main = |slot: TableSlot| TableKind::ACCOUNT[..3].iter().any(|kind| slot == (*kind).into());
    all.add("Inputs and settings", Ok(Shared(assumptions::of(analysis, is_listed).into())));
    for slot in study.slots().map(|(slot, _)| slot).filter(|slot| is_listed(*slot) && (whole || is_main(*slot))) {
        let chosen = |exhibit: Shared<Exhibit>| Exhibit {
            tables: exhibit.tables.iter().filter(|table| whole || table.title == data::TOTALS).cloned().collect(),
            ..Exhibit::clone(&exhibit)
        };
        all.add(slot.to_string(), data::table(analysis, slot).map(|exhibit| Shared(chosen(exhibit).into())));
    }
    for adjustments in assumptions::adjustments(study) {
        all.add("Adjusted claims", Ok(Shared(adjustments.into())));
    }
    for corrections in assumptions::corrections(study, is_listed) {
        all.add("Corrections", Ok(Shared(corrections.into())));
    }
}

fn add_pricing(all: &mut Gatherer, analysis: &Analysis, whole: bool) {
    let study = analysis.study;

    if let Some(unit) = study.pricing.tower().quote_unit() {
        all.add("Our line", pricing::decision(analysis, unit));
        all.add("The tower's quotes", pricing::quotes(analysis, unit));
    }
    all.extra(true, &[("Burn table", &|| pricing::burn_table(analysis))]);
    for (layer, cover) in study.pricing.tower().covers.iter().enumerate() {
        let named = |view: &str| format!("{view}, {}", cover.layer);
        all.add(named("The working"), pricing::working(analysis, layer, None));
        let is_updated = steps::priced_tower(analysis).is_ok_and(|tower| tower.layers[layer].is_by_updating());
        all.extra(whole || is_updated, &[(&named("Updated exposure"), &|| pricing::updated(analysis, layer))]);
        all.extra(whole || layer == 0, &[(&named("Index clauses"), &|| pricing::index_clauses(analysis, layer))]);
        all.extra(cover.current_price().is_some(), &[(&named("Quote check"), &|| pricing::quote(analysis, layer))]);
        all.extra(
            whole || layer == 0,
            &[
                (&named("Exposure"), &|| pricing::exposure(analysis, layer)),
                (&named("Burning cost"), &|| pricing::burning(analysis, layer, true)),
            ],
        );
        all.extra(
            whole,
            &[
                (&named("Frequency-severity"), &|| pricing::frequency(analysis, layer)),
                (&named("Annual loss"), &|| pricing::annual(analysis, layer, None)),
                (&named("Sensitivity"), &|| pricing::sensitivity(analysis, layer)),
                (&named("Sliding scale"), &|| pricing::sliding(analysis, layer, None)),
            ],
        );
    }
    let has_triangle = whole || study.pricing.experience.young_years == YoungYears::Schnieper;
    all.extra(true, &[("To ask the broker", &|| pricing::open_points(analysis))]);
    all.extra(true, &[("Large claims", &|| pricing::large_claims(analysis, 0, None))]);
    all.extra(has_triangle, &[("The first layer's triangle", &|| pricing::triangle(analysis, 0))]);
    all.extra(study.pricing.towers.len() > 1, &[("Towers compared", &|| pricing::alternatives(analysis))]);
    let has_own_grid = study.frontier.structures != Default::default();
    all.extra(whole || has_own_grid, &[("Treaty structures", &|| frontier::structures(analysis, None))]);
}

fn add_renewal(all: &mut Gatherer, analysis: &Analysis) {
    let settings = &analysis.study.renewal;
    if !settings.expiring.covers.is_empty() {
        all.add("Rate change", renewal::rate_change(analysis, None));
    }
    if settings.last_year.is_some() {
        all.add("Why our price moved", renewal::price_change(analysis, None));
        all.add("What changed in the data", renewal::data_changes(analysis));
    }
}

fn add_market(all: &mut Gatherer, analysis: &Analysis, whole: bool, cedants: Cedants) {
    let told = |outcome: Outcome<Exhibit>| match cedants {
        Cedants::Named => outcome,
        Cedants::Withheld => market::without_cedants(analysis, outcome),
    };
    let has_market = all.add("Market calibration", told(market::calibration(analysis)));
    all.extra(
        has_market && whole,
        &[
            ("Market curve", &|| told(market::curve(analysis))),
            ("Market by class", &|| told(market::classes(analysis))),
        ],
    );
    all.extra(
        has_market && whole && cedants == Cedants::Named,
        &[
            ("Cedants", &|| market::cedants(analysis)),
            ("Evidence", &|| market::evidence(analysis)),
            ("Influence", &|| market::influence(analysis, None)),
        ],
    );
}

fn add_frontier(all: &mut Gatherer, analysis: &Analysis, whole: bool) {
    let has_book = all.add("Frontier of lines", frontier::frontier(analysis, Pick::SameReturn, None));
    all.extra(
        has_book && whole,
        &[
            ("Contributions", &|| frontier::contributions(analysis, Pick::Today)),
            ("Along the frontier", &|| frontier::along(analysis, 0)),
            ("Grow or shrink", &|| frontier::advice(analysis, 0)),
            ("Few moves", &|| frontier::few_moves(analysis)),
            ("Net fits", &|| frontier::net_fits(analysis, 0)),
        ],
    );
}

fn add_tariff(all: &mut Gatherer, analysis: &Analysis, whole: bool) {
    let has_tariff = all.add("Tariff relativities", tariff::relativities(analysis, "", None));
    all.extra(has_tariff, &[("Ranking", &|| tariff::ranking(analysis))]);
    all.extra(
        has_tariff && whole,
        &[
            ("Policies", &|| tariff::overview(analysis)),
            ("Costs", &|| tariff::costs(analysis)),
            ("Association", &|| tariff::association(analysis)),
            ("Principal components", &|| tariff::components(analysis)),
            ("Tests", &|| tariff::tests(analysis)),
            ("Selection", &|| tariff::selection(analysis)),
            ("Trees", &|| tariff::trees(analysis)),
            ("Models", &|| tariff::models(analysis)),
            ("Two periods", &|| tariff::periods(analysis, "")),
            ("Priced policies", &|| tariff::priced(analysis)),
        ],
    );
    for factor in steps::factors(analysis).iter().flat_map(|factors| &factors.all).filter(|factor| factor.used) {
        all.extra(whole, &[(&format!("One way, {}", factor.name), &|| tariff::one_way(analysis, &factor.name, None))]);
    }
}

fn summary(analysis: &Analysis) -> Result<Exhibit, Unavailable> {
    let tower = steps::priced_tower(analysis)?;
    let of_layer = |layer: usize| {
        let failed = |unavailable| Exhibit { summary: Error::from(unavailable).to_string(), ..Exhibit::default() };
        pricing::tower(analysis, layer).map_or_else(failed, |exhibit| Exhibit::clone(&exhibit))
    };
    let first = of_layer(0);
    let mut summary = Exhibit {
        tables: [pricing::price_table(&tower)]
            .into_iter()
            .chain(tower.layers.first().and_then(|lowest| pricing::methods_table(&tower, lowest)))
            .collect(),
        notes: first.notes.clone(),
        charts: vec![pricing::tower_chart(&tower)],
        ..Exhibit::default()
    };
    summary.figure("Tower", tower.name.as_str(), counted(tower.layers.len(), "layer"));
    summary.figure("Subject premium", Format::Amount.of(tower.subject_premium), "");
    for (label, total, range) in [
        ("Expected loss", tower.total(|price| price.expected_loss), tower.total_range(|range| range.expected_loss)),
        ("Technical premium", tower.total(|price| price.premium.technical), tower.total_range(|range| range.technical)),
    ] {
        summary.figure(label, Format::Estimate.of(total), range.map(|range| range.to_string()).unwrap_or_default());
    }
    let mut sentences = Vec::new();
    for layer in 0..tower.layers.len() {
        let quote = steps::quote_check(analysis, layer).map(|check| {
            Option::as_ref(&check)
                .map(|check| format!("It is quoted at {}. {}", compact(check.standing.premium), check.verdict))
        });
        let verdict = quote.unwrap_or_else(|unavailable| Some(Error::from(unavailable).to_string()));
        sentences.push(format!("{} {}", of_layer(layer).summary, verdict.unwrap_or_default()));
    }
    summary.summary = sentences.join("\n");
    Ok(summary)
}
