//! What a study's results rest on: its files, its settings and its seeds.

use super::{Cell, Exhibit, Format, Table};
use crate::choice::Choice;
use crate::import::{Correction, unpadded};
use crate::notation::{amount, counted, listed, percent, rough_percent, trimmed, typed, typed_percent};
use crate::pricing::{Adjustment, PricedLayer, RiskLoad, Trend, TrendSource};
use crate::records::{Business, Filter, TableKind};
use crate::study::PricingSettings;
use crate::study::steps::ReviewState;
use crate::study::{Analysis, Study, TableSlot, steps};

/// The memo cuts a longer table.
const MOST_ROWS: usize = 30;

fn filter(filter: &Filter) -> String {
    let parts = [
        (!filter.classes.is_empty()).then(|| format!("classes {}", listed(&filter.classes))),
        filter.first_year.map(|year| format!("from {year}")),
        filter.last_year.map(|year| format!("to {year}")),
        filter.least_sum_insured.map(|least| format!("sums insured from {}", typed(least))),
        filter.greatest_sum_insured.map(|most| format!("sums insured to {}", typed(most))),
        filter.least_loss.map(|least| format!("losses from {}", typed(least))),
    ];
    listed(parts.into_iter().flatten())
}

fn trend(trend: &Trend, has_index: bool) -> String {
    match trend.source {
        TrendSource::File | TrendSource::AsClaims if has_index => "the index file".into(),
        TrendSource::AsClaims => "the trend of the claims".into(),
        TrendSource::Typed => listed(trend.typed.iter().map(|(year, value)| format!("{year}: {value}"))),
        _ => format!("{} a year", typed_percent(trend.rate)),
    }
}

/// A setting's name and its value, which is empty where it does not apply.
type Setting = (&'static str, String);

fn when(applies: bool, value: String) -> String {
    if applies { value } else { String::new() }
}

fn share_if_any(share: f64) -> String {
    when(share > 0.0, typed_percent(share))
}

fn account(analysis: &Analysis) -> Vec<Setting> {
    [deal(analysis), exposure(analysis), experience(analysis), particulars(analysis.study), premium(analysis.study)]
        .concat()
}

fn deal(analysis: &Analysis) -> Vec<Setting> {
    let deal = &analysis.study.deal;
    let review = match steps::review(analysis) {
        Ok(ReviewState::Holds(review)) => format!("by {} on {}", review.by, review.on),
        Ok(ReviewState::Lapsed(review)) => {
            format!("lapsed, as an input changed after that by {} on {}", review.by, review.on)
        }
        _ => "none".into(),
    };
    let year = steps::pricing_year(analysis).ok().flatten().map(|year| year.to_string());
    let subject_premium = steps::subject_premium(analysis).ok().flatten();
    vec![
        ("Cedant", deal.cedant.clone()),
        ("Broker", deal.broker.clone()),
        ("Period", deal.period().or(year).unwrap_or_default()),
        ("Segment", deal.segment.clone()),
        ("Status", deal.status.to_string()),
        ("Currency", steps::currency(analysis).ok().filter(|code| !code.is_empty()).unwrap_or("not stated".into())),
        ("Subject premium", subject_premium.map(amount).unwrap_or_default()),
        ("Priced by", deal.priced_by.clone()),
        ("Review", review),
    ]
}

fn in_one_line(settings: impl IntoIterator<Item = Setting>) -> String {
    let stated = settings.into_iter().filter(|(_, value)| !value.is_empty());
    stated.map(|(name, value)| format!("{name}: {value}")).collect::<Vec<_>>().join(" · ")
}

/// The deal for the head of a brief, whose title is the cedant.
pub(super) fn deal_in_short(analysis: &Analysis) -> String {
    let line = in_one_line(deal(analysis).into_iter().filter(|(name, _)| *name != "Cedant"));
    // A line may break only between two of its facts.
    line.replace(' ', "\u{a0}").replace("·\u{a0}", "· ")
}

/// The settings for a brief: without those of methods that give no layer its price, or that every study has.
pub(super) fn in_short(analysis: &Analysis) -> String {
    let is_updated =
        steps::priced_tower(analysis).is_ok_and(|tower| tower.layers.iter().all(PricedLayer::is_by_updating));
    let of_other_methods = ["Pricing curve", "Blend"];
    let routine =
        ["Curve fitting", "Confidence bands", "Pricing year", "How sure the loss ratio is", "How sure the curve is"];
    let is_wanted = |(name, _): &Setting| !(routine.contains(name) || (is_updated && of_other_methods.contains(name)));
    let all = [exposure(analysis), experience(analysis), particulars(analysis.study), premium(analysis.study)];
    in_one_line(all.concat().into_iter().filter(is_wanted))
}

/// The settings that only some accounts need.
fn particulars(study: &Study) -> Vec<Setting> {
    let PricingSettings { experience, portfolio, bases, dismissed, .. } = &study.pricing;
    let tables = [("the profile", bases.profile), ("the claims", bases.claims), ("the premiums", bases.premiums)];
    let loads = study
        .pricing
        .tower()
        .covers
        .iter()
        .filter_map(|cover| Some(format!("{} for {}", typed(cover.catastrophe_load?), cover.layer)));
    vec![
        (
            "Basis",
            listed(tables.into_iter().filter_map(|(table, basis)| Some(format!("{} for {table}", basis?.key())))),
        ),
        ("The cedant's share", listed(bases.usual_share.map(typed_percent))),
        ("Curves drawn on", listed(portfolio.curve_basis)),
        ("PML failure", listed(portfolio.pml_failure.map(typed_percent))),
        ("Profile in force on", listed(portfolio.in_force)),
        ("Claims as at", listed(experience.as_at)),
        ("Yearly rate change", listed(experience.yearly_rate_change.map(typed_percent))),
        ("Excluded causes", listed(&experience.excluded_causes)),
        (
            "Return periods",
            listed(
                experience
                    .event_periods
                    .iter()
                    .map(|(event, years)| format!("{} years for {event}", trimmed(*years, 4))),
            ),
        ),
        ("Catastrophe load", listed(loads)),
        ("Questions dismissed", listed(dismissed)),
    ]
}

fn exposure(analysis: &Analysis) -> Vec<Setting> {
    let study = analysis.study;
    let fit = &study.curves.fit;
    let is_property = steps::business_so_far(analysis) == Business::Property;
    let portfolio = &study.pricing.portfolio;
    let fitting = format!(
        "{}; threshold {}; {}; bands at {}",
        fit.method,
        typed_percent(fit.threshold),
        study.curves.sample.weighting,
        typed_percent(fit.band.level)
    );
    let by_class =
        portfolio.class_loss_ratios.iter().map(|(class, ratio)| format!("{} for {class}", typed_percent(*ratio)));
    let history = steps::loss_history(analysis).ok().flatten().and_then(Result::ok);
    let usual = history
        .map(|history| format!("{}, the cedant's own", percent(history.loss_ratio)))
        .or(portfolio.loss_ratio.map(typed_percent));
    let loss_ratios = listed(usual.into_iter().chain(by_class));
    vec![
        ("Pricing curve", steps::pricing_curve(analysis).map(|curve| curve.name.clone()).unwrap_or_default()),
        ("Curve fitting", when(is_property, fitting)),
        ("Loss ratio", if study.tariff.feeds_exposure_rating { "from the tariff".into() } else { loss_ratios }),
        ("Curves by class", listed(portfolio.class_curves.iter().map(|(class, curve)| format!("{curve} for {class}")))),
        (
            "Confidence bands",
            when(is_property, if portfolio.spread { "spread over their ranges" } else { "at their means" }.into()),
        ),
    ]
}

fn experience(analysis: &Analysis) -> Vec<Setting> {
    let settings = &analysis.study.pricing.experience;
    let rules = &analysis.study.pricing.rules;
    let has = |kind: TableKind| analysis.study.sources.contains_key(&kind);
    let restated = steps::experience(analysis).ok();
    let is_restated = restated.is_some();
    let updated = steps::updated_exposure(analysis).ok();
    let is_updated = updated.is_some();
    let house = updated.and_then(|updated| updated.house_use()).map(|house| {
        format!("of {}, with {} of the weight", counted(house.accounts, "account"), rough_percent(house.weight))
    });
    let has_house_index = steps::trends(analysis).is_ok_and(|trends| trends.years_of_house_index().is_some());
    let claims_trend =
        if has_house_index { "the house's index".into() } else { trend(&settings.claims_trend, has(TableKind::Index)) };
    let young_years = restated.iter().flat_map(|experience| &experience.years).filter(|year| year.developed != 1.0);
    let threshold =
        steps::priced_threshold(analysis).map(|threshold| format!("{}; {}", threshold.course(), threshold.source()));
    let starting_curve = starting_curves(analysis);
    vec![
        ("Pricing year", restated.as_ref().map(|experience| experience.pricing_year.to_string()).unwrap_or_default()),
        ("Claims restated by", when(is_restated, claims_trend)),
        (
            "Premiums restated by",
            when(is_restated, trend(&settings.premium_trend, has(TableKind::Index) || has(TableKind::PremiumIndex))),
        ),
        (
            "Developed so far",
            listed(young_years.map(|year| format!("{}: {}%", year.year, trimmed(100.0 * year.developed, 3)))),
        ),
        (
            "Young years",
            when(is_restated && settings.development != Default::default(), settings.young_years.to_string()),
        ),
        ("Reporting threshold", threshold.unwrap_or_default()),
        ("Default price", when(is_updated, rules.default_price.to_string())),
        ("Starting curve of the update", when(is_updated, starting_curve.unwrap_or_default())),
        ("How sure the loss ratio is", when(house.is_none(), rules.priors.loss_ratio.to_string())),
        ("How sure the curve is", when(house.is_none(), rules.priors.curve.to_string())),
        ("House curve", house.unwrap_or_default()),
        ("Free cover", when(settings.free_cover, "priced from exposure rating".into())),
        ("Excluded years", listed(&settings.excluded_years)),
        ("Excluded claims, by line", listed(&settings.excluded_lines)),
        ("Blend", when(is_restated, format!("{}; k = {}", rules.blend, trimmed(rules.credibility_claims, 4)))),
    ]
}

fn premium(study: &Study) -> Vec<Setting> {
    let inuring = study.pricing.inuring;
    let loadings = study.pricing.rules.loadings;
    let risk_load = match loadings.risk_load {
        RiskLoad::Deviation => format!("{} of the standard deviation", typed_percent(loadings.deviation_load)),
        RiskLoad::Capital => {
            format!("{} of the capital at {}", typed_percent(loadings.cost_of_capital), typed_percent(loadings.level))
        }
    };
    let per_claim = study.pricing.tower().claim_terms();
    let has_pattern = !per_claim.payment_pattern.is_empty();
    let delay =
        if has_pattern { "each layer's own payments".into() } else { format!("{} years", trimmed(loadings.delay, 4)) };
    let discounting = format!("{} over {delay}", typed_percent(loadings.interest));
    vec![
        ("Inuring quota share", share_if_any(inuring.quota_share)),
        ("Inuring surplus", inuring.surplus.map(|surplus| surplus.to_string()).unwrap_or_default()),
        ("Payment pattern", listed(per_claim.payment_pattern.iter().map(|share| typed_percent(*share)))),
        ("Future inflation", when(has_pattern, typed_percent(per_claim.future_inflation))),
        ("Index clause", when(has_pattern, per_claim.index_clause.rule_in_words())),
        ("Risk load", risk_load),
        ("Discounting", when(loadings.interest != 0.0, discounting)),
        ("Expenses", share_if_any(loadings.expenses)),
        ("Brokerage", share_if_any(loadings.brokerage)),
        ("Least margin", share_if_any(loadings.least_margin)),
        ("Filter", filter(&study.filter)),
    ]
}

fn others(analysis: &Analysis) -> Vec<Setting> {
    let study = analysis.study;
    let mut rates = study.money_in(&steps::currency(analysis).unwrap_or_default()).rates;
    let named = steps::currencies(analysis).ok();
    rates.retain(|code, _| {
        study.money.rates.contains_key(code) || named.as_ref().is_some_and(|named| named.contains(code))
    });
    let has_book =
        study.frontier.lines.is_some() || TableKind::BOOK.iter().any(|kind| study.sources.contains_key(kind));
    vec![
        ("Exchange rates", listed(rates.iter().map(|(code, rate)| format!("{code} {}", trimmed(*rate, 6))))),
        ("Market", when(!study.market.files.is_empty(), market(study))),
        ("Frontier", when(has_book, frontier(study))),
        ("Tariff", when(study.sources.contains_key(&TableKind::Policies), tariff(study))),
        ("Seeds", seeds(study)),
        ("Version", format!("Firstloss {}", env!("CARGO_PKG_VERSION"))),
        ("Fingerprint", study.fingerprint()),
    ]
}

fn market(study: &Study) -> String {
    let retentions = study.market.retentions;
    let calibration = &study.market.calibration;
    let loss_ratio =
        if calibration.estimate_loss_ratio { "estimated".into() } else { typed_percent(calibration.loss_ratio) };
    format!("retentions {} to {}; loss ratio {loss_ratio}", typed(retentions.from), typed(retentions.to))
}

fn frontier(study: &Study) -> String {
    let model = study.frontier.model;
    format!(
        "{}; {} at {}; {}; premium floor {}; tax {}",
        model.account,
        model.measure,
        typed_percent(model.level),
        model.limits.lever,
        typed_percent(model.limits.premium_floor),
        typed_percent(model.tax)
    )
}

fn tariff(study: &Study) -> String {
    let policies = &study.tariff.policies;
    let cap = policies.cap.map_or("none".into(), typed);
    let restating = if policies.use_index { "the index".into() } else { typed_percent(policies.inflation) };
    format!("{} held out; cap {cap}; restated by {restating}", typed_percent(policies.held_out))
}

fn seeds(study: &Study) -> String {
    format!(
        "curves {}, pricing {}, market {}, frontier {}, tariff {}",
        study.curves.fit.band.seed,
        study.pricing.seed,
        study.market.seed,
        study.frontier.search.seed,
        study.tariff.policies.seed
    )
}

/// What the user made of single claims, and why.
pub(super) fn adjustments(study: &Study) -> Vec<Exhibit> {
    let row = |adjustment: &Adjustment| {
        [
            adjustment.claim.to_string().into(),
            Format::Amount.of(adjustment.claim.loss),
            adjustment.treatment.to_string().into(),
            adjustment.reason.as_str().into(),
        ]
    };
    let table = |some: &[Adjustment]| {
        Table::new("Adjusted claims", ["Claim", "Reported", "Treatment", "Reason"], some.iter().map(row))
    };
    study
        .pricing
        .experience
        .adjustments
        .chunks(MOST_ROWS)
        .map(|some| Exhibit { tables: vec![table(some)], ..Exhibit::default() })
        .collect()
}

/// The cells that the user corrected. Tables of one file share theirs.
pub(super) fn corrections(study: &Study, lists: impl Fn(TableSlot) -> bool) -> Vec<Exhibit> {
    let mut rows: Vec<[Cell; 5]> = Vec::new();
    for (_, source) in study.slots().filter(|(slot, _)| lists(*slot)) {
        for Correction { sheet, cell, was, now, .. } in &source.options.corrections {
            // It may be a name that the user has struck out.
            let is_wording = !was.is_empty() && ![was, now].iter().any(|text| text.contains(char::is_numeric));
            let row = [
                source.name.as_str().into(),
                sheet.clone().into(),
                cell.to_string().into(),
                if is_wording { "other words".into() } else { unpadded(was).into_owned().into() },
                now.as_str().into(),
            ];
            rows.extend((!rows.contains(&row)).then_some(row));
        }
    }
    let table = |rows: &[[Cell; 5]]| {
        Table::new("Corrected cells", ["File", "Sheet", "Cell", "In the file", "Corrected to"], rows.to_vec()).trimmed()
    };
    rows.chunks(MOST_ROWS).map(|rows| Exhibit { tables: vec![table(rows)], ..Exhibit::default() }).collect()
}

/// `lists` says which files to name.
pub(super) fn of(analysis: &Analysis, lists: impl Fn(TableSlot) -> bool) -> Exhibit {
    let files = analysis.study.slots().filter(|(slot, _)| lists(*slot)).map(|(slot, source)| {
        let counts = steps::reading(analysis, slot).ok().and_then(|reading| {
            reading.loaded.as_ref().ok().map(|loaded| [loaded.records.len(), loaded.skipped.len()])
        });
        [
            source.name.as_str().into(),
            slot.to_string().into(),
            Cell::from(counts.map(|counts| counts[0])),
            counts.map(|counts| counts[1]).into(),
        ]
    });
    let settings = steps::priced_tower(analysis)
        .iter()
        .flat_map(|_| account(analysis))
        .chain(others(analysis))
        .filter(|(_, value)| !value.is_empty())
        .map(|(name, value)| [name.into(), value.into()])
        .collect::<Vec<_>>();
    Exhibit {
        tables: vec![
            Table::new("Assumptions", ["Setting", "Value"], settings),
            Table::new("Files", ["File", "Holds", "Rows read", "Left out"], files),
        ],
        ..Exhibit::default()
    }
}

/// The curves that classes get by their names, and the curve of any other risks.
fn starting_curves(analysis: &Analysis) -> Option<String> {
    let (usual, portfolio) = (steps::starting_curve(analysis).ok()?, steps::portfolio(analysis).ok()?);
    let classes = || portfolio.classes.iter().filter(|class| class.expected_loss > 0.0);
    let proposed = listed(classes().filter_map(|class| Some(format!("c = {} for {}", class.proposed_c?, class.name))));
    Some(match (proposed.is_empty(), classes().all(|class| class.proposed_c.is_some())) {
        (true, _) => usual.name.clone(),
        (false, true) => format!("Swiss Re {proposed}"),
        (false, false) => format!("Swiss Re {proposed}; otherwise {}", usual.name),
    })
}
