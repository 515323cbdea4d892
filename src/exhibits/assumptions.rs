//! What a study's results rest on: its files, its settings and its seeds.

use super::{Cell, Exhibit, Table};
use crate::notation::{listed, trimmed, typed, typed_percent};
use crate::pricing::{RiskLoad, Trend, TrendSource};
use crate::records::{Filter, TableKind};
use crate::study::{Analysis, Study};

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
        TrendSource::File if has_index => "the index file".into(),
        TrendSource::Typed => listed(trend.typed.iter().map(|(year, value)| format!("{year}: {value}"))),
        _ => format!("{} a year", typed_percent(trend.rate)),
    }
}

fn account(analysis: &Analysis) -> Vec<(&'static str, String)> {
    let study = analysis.study;
    let pricing = &analysis.study.pricing;
    let loadings = pricing.rules.loadings;
    let experience = &pricing.experience;
    let has = |kind: TableKind| study.sources.contains_key(&kind);
    let share = |share: f64| if share > 0.0 { typed_percent(share) } else { String::new() };
    let restated = analysis.experience().ok();
    let of_experience = |text: String| if restated.is_some() { text } else { String::new() };
    let of_update = |text: String| if analysis.updated().is_ok() { text } else { String::new() };
    vec![
        ("Pricing curve", analysis.pricing_curve().map(|curve| curve.name.clone()).unwrap_or_default()),
        (
            "Curve fitting",
            format!(
                "{}; threshold {}; {}; bands at {}",
                study.curves.fit.method,
                typed_percent(study.curves.fit.threshold),
                study.curves.sample.weighting,
                typed_percent(study.curves.fit.band.level)
            ),
        ),
        (
            "Loss ratio",
            if study.tariff.feeds_exposure_rating {
                "from the tariff".into()
            } else {
                listed(
                    pricing.portfolio.loss_ratio.map(typed_percent).into_iter().chain(
                        pricing
                            .portfolio
                            .class_loss_ratios
                            .iter()
                            .map(|(class, ratio)| format!("{} for {class}", typed_percent(*ratio))),
                    ),
                )
            },
        ),
        (
            "Curves by class",
            listed(pricing.portfolio.class_curves.iter().map(|(class, curve)| format!("{curve} for {class}"))),
        ),
        ("Bands", if pricing.portfolio.spread { "spread over their ranges" } else { "at their means" }.into()),
        ("Pricing year", restated.as_ref().map(|experience| experience.pricing_year.to_string()).unwrap_or_default()),
        ("Claims restated by", of_experience(trend(&experience.claims_trend, has(TableKind::Index)))),
        (
            "Premiums restated by",
            of_experience(trend(&experience.premium_trend, has(TableKind::Index) || has(TableKind::PremiumIndex))),
        ),
        (
            "Developed so far",
            listed(
                restated
                    .iter()
                    .flat_map(|experience| &experience.years)
                    .filter(|year| year.developed != 1.0)
                    .map(|year| format!("{}: {}", year.year, trimmed(100.0 * year.developed, 3) + "%")),
            ),
        ),
        (
            "Reporting threshold",
            analysis
                .reporting_threshold()
                .map(|threshold| format!("{}; {}", threshold.amounts(), threshold.source()))
                .unwrap_or_default(),
        ),
        ("Default price", of_update(pricing.rules.default_price.to_string())),
        (
            "Starting curve of the update",
            of_update(analysis.starting_curve().map(|curve| curve.name.clone()).unwrap_or_default()),
        ),
        ("How sure the loss ratio is", pricing.rules.priors.loss_ratio.to_string()),
        ("How sure the curve is", pricing.rules.priors.curve.to_string()),
        ("Excluded years", listed(&experience.excluded_years)),
        ("Excluded claims, by line", listed(&experience.excluded_lines)),
        (
            "Blend",
            of_experience(format!("{}; k = {}", pricing.rules.blend, trimmed(pricing.rules.credibility_claims, 4))),
        ),
        ("Inuring quota share", share(pricing.inuring.quota_share)),
        ("Inuring surplus", pricing.inuring.surplus.map(|surplus| surplus.to_string()).unwrap_or_default()),
        (
            "Risk load",
            match loadings.risk_load {
                RiskLoad::Deviation => format!("{} of the standard deviation", typed_percent(loadings.deviation_load)),
                RiskLoad::Capital => format!(
                    "{} of the capital at {}",
                    typed_percent(loadings.cost_of_capital),
                    typed_percent(loadings.level)
                ),
            },
        ),
        (
            "Discounting",
            if loadings.discount() == 1.0 {
                String::new()
            } else {
                format!("{} over {} years", typed_percent(loadings.interest), trimmed(loadings.delay, 4))
            },
        ),
        ("Expenses", share(loadings.expenses)),
        ("Brokerage", share(loadings.brokerage)),
        ("Filter", filter(&study.filter)),
    ]
}

fn others(study: &Study) -> Vec<(&'static str, String)> {
    let model = study.frontier.model;
    let policies = &study.tariff.policies;
    let when = |has_data: bool, text: String| if has_data { text } else { String::new() };
    let has_book =
        study.frontier.lines.is_some() || TableKind::BOOK.iter().any(|kind| study.sources.contains_key(kind));
    vec![
        (
            "Exchange rates",
            listed(study.money.rates.iter().map(|(code, rate)| format!("{code} {}", trimmed(*rate, 6)))),
        ),
        (
            "Market",
            when(
                !study.market.files.is_empty(),
                format!(
                    "retentions {} to {}; loss ratio {}",
                    typed(study.market.retentions.from),
                    typed(study.market.retentions.to),
                    if study.market.calibration.estimate_loss_ratio {
                        "estimated".into()
                    } else {
                        typed_percent(study.market.calibration.loss_ratio)
                    }
                ),
            ),
        ),
        (
            "Frontier",
            when(
                has_book,
                format!(
                    "{}; {} at {}; {}; premium floor {}; tax {}",
                    model.account,
                    model.measure,
                    typed_percent(model.level),
                    model.limits.lever,
                    typed_percent(model.limits.premium_floor),
                    typed_percent(model.tax)
                ),
            ),
        ),
        (
            "Tariff",
            when(
                study.sources.contains_key(&TableKind::Policies),
                format!(
                    "{} held out; cap {}; restated by {}",
                    typed_percent(policies.held_out),
                    policies.cap.map_or("none".into(), typed),
                    if policies.use_index { "the index".into() } else { typed_percent(policies.inflation) }
                ),
            ),
        ),
        (
            "Seeds",
            format!(
                "curves {}, pricing {}, market {}, frontier {}, tariff {}",
                study.curves.fit.band.seed,
                study.pricing.seed,
                study.market.seed,
                study.frontier.search.seed,
                policies.seed
            ),
        ),
        ("Version", format!("Firstloss {}", env!("CARGO_PKG_VERSION"))),
        ("Fingerprint", study.fingerprint()),
    ]
}

pub(super) fn of(analysis: &Analysis) -> Exhibit {
    let files = analysis.study.slots().map(|(slot, source)| {
        let counts = analysis.reading(slot).ok().and_then(|reading| {
            reading.loaded.as_ref().ok().map(|loaded| [loaded.records.len(), loaded.skipped.len()])
        });
        [
            source.name.as_str().into(),
            slot.kind().to_string().into(),
            Cell::from(counts.map(|counts| counts[0])),
            counts.map(|counts| counts[1]).into(),
        ]
    });
    let settings = analysis
        .tower()
        .iter()
        .flat_map(|_| account(analysis))
        .chain(others(analysis.study))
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
