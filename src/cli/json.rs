//! Results as JSON. docs/command-line.md lists every key.

use crate::choice::Choice;
use crate::curves::{ExposureCurve, nearest_swiss_re};
use crate::fitting::{Fit, Interval, Parameter, Sample, SizeAnalysis, SizeRegression};
use crate::import::Loaded;
use crate::market::{Calibration, Influence, MarketBand, MarketFamily, MarketFit};
use crate::note::Notes;
use crate::numerics::newton::Ending;
use crate::pricing::{
    Basis, Distribution, Explanation, PricedLayer, PricedTower, QuoteCheck, Rating, Severity, SlidingScale,
    TowerQuotes, Updated,
};
use crate::records::{Records, Role, Shape, Values};
use crate::study::PricingSettings;
use crate::study::steps::{PricedQuery, Worth};
use serde_json::{Map, Value, json};
use std::io::Write;

pub type Object = Map<String, Value>;

pub fn keyed<K: ToString, V: Into<Value>>(pairs: impl IntoIterator<Item = (K, V)>) -> Object {
    pairs.into_iter().map(|(key, value)| (key.to_string(), value.into())).collect()
}

/// An object from `"key": value` pairs, whose values are anything that serialises.
macro_rules! object {
    ($($key:literal: $value:expr),* $(,)?) => { $crate::cli::json::keyed([$(($key, serde_json::json!($value))),*]) };
}

pub(super) use object;

pub fn write(out: &mut impl Write, mut keys: Object, rows: Option<&Records>, notes: Notes) -> std::io::Result<()> {
    #[derive(serde::Serialize)]
    struct Whole<'a> {
        #[serde(flatten)]
        keys: Object,
        #[serde(skip_serializing_if = "Option::is_none")]
        rows: Option<Rows<'a>>,
    }
    keys.insert("notes".into(), notes.iter().map(ToString::to_string).collect());
    serde_json::to_writer(&mut *out, &Whole { keys, rows: rows.map(Rows) })?;
    writeln!(out)
}

struct Rows<'a>(&'a Records);

impl serde::Serialize for Rows<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (records, roles): (_, Vec<Role>) = (self.0, self.0.roles().collect());
        let cell = |role: Role, row: usize| match records.values(role) {
            Some(Values::Dates(dates)) => json!(dates[row]),
            Some(Values::Labels(_)) => json!(records.label(role, row)),
            _ if role.shape() == Shape::Year => json!(records.number(role, row).map(|year| year as i64)),
            _ => json!(records.number(role, row)),
        };
        serializer
            .collect_seq((0..records.len()).map(|row| keyed(roles.iter().map(|role| (role.key(), cell(*role, row))))))
    }
}

pub fn reading(loaded: &Loaded) -> Object {
    let records = &loaded.records;
    let skipped: Vec<Object> =
        loaded.skipped.iter().map(|row| object!("line": row.line, "reason": row.reason.to_string())).collect();
    object!("columns": keyed(records.roles().map(|role| (role.key(), records.header(role)))), "skipped": skipped)
}

fn each<T>(at: &[f64], of: impl Fn(f64) -> T) -> Vec<T> {
    at.iter().copied().map(of).collect()
}

pub fn curve(curve: &dyn ExposureCurve, at: &[f64]) -> Object {
    object!(
        "at": at,
        "curve": each(at, |d| curve.retained_share(d)),
        "survival": each(at, |d| curve.survival(d)),
        "mean": curve.mean(),
        "total_loss_probability": curve.total_loss_probability(),
    )
}

pub fn fit(sample: &Sample, fit: &Fit, at: &[f64]) -> Object {
    let estimate = &fit.estimate;
    let parameters = |of: fn(&Parameter) -> Option<f64>| {
        keyed(fit.parameters.iter().map(|parameter| (parameter.name, of(parameter))))
    };
    let band = |of: fn(Interval) -> f64| each(at, |d| fit.band(d).map(of));
    object!(
        "family": estimate.family,
        "threshold": estimate.threshold,
        "claims_used": sample.claims(),
        "claims_fitted": estimate.claims_fitted,
        "converged": estimate.ending != Ending::Stalled,
        "parameters": parameters(|parameter| Some(parameter.value)),
        "parameter_errors": parameters(|parameter| parameter.standard_error),
        "parameter_correlation": fit.correlation,
        "nearest_c": nearest_swiss_re(&*estimate.curve),
        "log_likelihood": estimate.log_likelihood(),
        "at": at,
        "curve": each(at, |d| estimate.curve.retained_share(d)),
        "standard_error": band(|band| band.standard_error),
        "lower": band(|band| band.lower),
        "upper": band(|band| band.upper),
        "empirical": each(at, |d| sample.empirical.retained_share(d)),
    )
}

pub fn size(size: &SizeAnalysis, sum_insured: f64, at: &[f64], level: f64) -> crate::error::Result<Object> {
    let fit = size.fit.as_ref().map_err(Clone::clone)?;
    let curve = fit.curves.at(sum_insured)?;
    let band = |d: f64| fit.interval(sum_insured, level, |curve| curve.retained_share(d));
    let joint = size.joint.as_ref().ok();
    let regressions = size.regressions.map(|lines| {
        lines.map(|SizeRegression { line, .. }| object!("intercept": line.intercept, "slope": line.slope, "r_squared": line.r_squared))
    });
    Ok(object!(
        "sum_insured": sum_insured,
        "curve": each(at, |d| curve.retained_share(d)),
        "lower": each(at, |d| band(d).map(|band| band.lower)),
        "upper": each(at, |d| band(d).map(|band| band.upper)),
        "model": fit.form.model,
        "slope": joint.map(|joint| joint.slope),
        "p_value": joint.map(|joint| joint.p_value),
        "regressions": regressions,
        "scaling": size.scaling.as_ref().ok().map(|scaling| object!("a": scaling.a, "exponent": scaling.exponent)),
    ))
}

fn rating(tower: &PricedTower, layer: &PricedLayer, rating: &Rating, settings: &PricingSettings) -> Object {
    let price = &rating.price;
    let range = rating.loss_range();
    let interval = if settings.prints_whole_range { range } else { rating.sampling_interval };
    object!(
        "expected_loss": price.expected_loss,
        "lower": interval.map(|interval| interval.lower),
        "upper": interval.map(|interval| interval.upper),
        "range_lower": range.map(|range| range.lower),
        "range_upper": range.map(|range| range.upper),
        "rate": tower.rate(price.expected_loss),
        "expected_count": price.expected_count,
        "standard_deviation": price.standard_deviation,
        "value_at_risk": price.value_at_risk,
        "tail_value_at_risk": price.tail_value_at_risk,
        "attachment_probability": price.attachment,
        "exhaustion_probability": price.exhaustion,
        "pure_premium": price.pure_premium,
        "technical_premium": price.premium.technical,
        "rate_on_line": layer.cover.rate_on_line(price.premium.technical),
    )
}

/// The selected price, with the bands and the years where those methods were used.
pub fn layer(tower: &PricedTower, layer: &PricedLayer, basis: &Basis, settings: &PricingSettings) -> Object {
    let mut keys = object!("limit": layer.cover.layer.limit, "retention": layer.cover.layer.retention);
    keys.extend(rating(tower, layer, layer.rating(), settings));
    let model = &layer.rating().model;
    keys.extend(object! {
        "index_factor": model.treaty.per_claim.indexation, "discount": layer.rating().price.discount,
        "payment_pattern": model.paid,
    });
    if let Some((part, exposure)) = layer.exposure.as_ref().zip(basis.exposure.as_ref()) {
        let bands = exposure
            .portfolio
            .groups
            .iter()
            .zip(&part.by_group)
            .map(|(group, loss)| object!("band": group.name, "loss": loss * basis.exposure_volume()));
        keys.insert("bands".into(), bands.collect());
    }
    if let Some((burnt, experience)) = layer.burning.as_ref().zip(basis.experience.as_ref()) {
        let years = experience.years.iter().zip(&burnt.cost.years).map(|(year, cost)| {
            let premium = experience.has_premiums.then_some(year.premium);
            object!(
                "year": year.year,
                "premium": premium,
                "claims": cost.claims,
                "loss": cost.loss,
                "recovery": cost.recovery,
                "rate": premium.map(|premium| cost.recovery / premium),
            )
        });
        keys.insert("years".into(), years.collect());
    }
    keys
}

pub fn tower(tower: &PricedTower, layers: Vec<Object>) -> Object {
    object!("subject_premium": tower.subject_premium, "layers": layers)
}

/// What a layer of a study has beyond its selected price.
pub fn methods(
    tower: &PricedTower,
    layer: &PricedLayer,
    quote: Option<&QuoteCheck>,
    settings: &PricingSettings,
) -> Object {
    let methods =
        keyed(layer.ratings.iter().map(|(approach, own)| (approach.key(), rating(tower, layer, own, settings))));
    let quote = quote.map(|check| {
        object!(
            "premium": check.standing.premium,
            "loss_ratio": check.standing.loss_ratio,
            "margin": check.standing.margin,
            "chance_of_loss": check.chance_of_loss,
            "chance_of_adequacy": check.standing.chance_of_adequacy,
            "implied_c": check.implied_c,
            "implied_alpha": check.implied_alpha.map(|pareto| pareto.alpha),
            "verdict": check.verdict,
        )
    });
    object! {
        "selected": layer.selected, "credibility": layer.credibility.map(|credibility| credibility.weight),
        "methods": methods, "quote": quote,
    }
}

/// The keys of the quoted layers together.
pub fn quotes(quotes: &TowerQuotes) -> Option<Object> {
    let (whole, years) = quotes.whole.zip(quotes.losing_years)?;
    Some(object! {
        "premium": whole.premium, "technical_premium": whole.technical, "loss_ratio": whole.loss_ratio,
        "chance_of_adequacy": whole.chance_of_adequacy, "chance_of_loss": years.chance,
        "loss_in_a_losing_year": years.size,
    })
}

pub fn update(updated: &Updated, explanation: &Explanation) -> Object {
    object!(
        "profile_alone": explanation.steps.profile_alone, "for_number": explanation.steps.number, "for_sizes": explanation.steps.sizes, "for_classes": explanation.steps.classes,
        "for_book": explanation.steps.book, "book_accounts": updated.house_use().map(|house| house.accounts),
        "book_weight": updated.house_use().map(|house| house.weight),
        "claims": updated.listing.claims.len(),
        "expected_claims": updated.claims_expected_before(),
        "share_decided": explanation.share_decided,
        "with_total_loss": explanation.with_total_loss,
        "with_clean_year": explanation.with_clean_year,
    )
}

pub fn unknowns(worth: &Worth) -> Vec<Object> {
    let unknown = |priced: &PricedQuery| object!("text": priced.query.text, "low": priced.low.expected_loss, "high": priced.high.expected_loss);
    worth.queries.iter().map(unknown).collect()
}

pub fn severity(severity: &Severity, count: f64) -> Object {
    let parameters = keyed(severity.family.parameter_names().iter().zip(severity.parameters));
    object!("family": severity.family, "parameters": parameters, "min": severity.min, "count": count)
}

pub fn simulation(simulated: &Distribution) -> Object {
    object!("expected_loss": simulated.mean(), "standard_deviation": simulated.standard_deviation())
}

fn market_fit(fit: &MarketFit, c: f64, family: MarketFamily) -> Object {
    let parameters = match family {
        MarketFamily::SwissRe => object!("c": c),
        MarketFamily::Mbbefd => object!("b": fit.curve.b(), "g": fit.curve.g()),
    };
    object!("parameters": parameters, "loss_ratio": fit.loss_ratio, "rmse": fit.rmse)
}

pub fn market(calibration: &Calibration) -> Object {
    let settings = &calibration.settings;
    let pool = &calibration.pool;
    let cedants = calibration.panel.market.cedants.iter().map(|cedant| {
        let known = |value: f64| cedant.fault.is_none().then_some(value);
        object!(
            "name": cedant.name,
            "included": cedant.is_in(&settings.ticks),
            "reason": cedant.reason(&settings.ticks),
            "enters_at": known(calibration.panel.settings.admission.entry(cedant)),
            "profile_ratio": known(cedant.profile_ratio),
            "eml_converted": cedant.profile.eml_converted,
            "years": cedant.years.iter().map(|year| year.year).collect::<Vec<_>>(),
        )
    });
    let others = calibration.others.iter().map(|pair| market_fit(pair.of(settings.family), pair.c, settings.family));
    let mut keys = market_fit(calibration.fit(), calibration.best.c, settings.family);
    keys.extend(object!(
        "retentions": pool.retentions,
        "burning_cost": pool.burning_cost,
        "exposure_rate": calibration.fit().exposure_rate,
        "cedants": cedants.collect::<Vec<_>>(),
        "other_loss_ratios": others.collect::<Vec<_>>(),
    ));
    keys
}

pub fn influence(influences: &[Influence]) -> Value {
    influences
        .iter()
        .map(|influence| object!("name": influence.name, "c_without": influence.without.as_ref().map(|(c, _)| c)))
        .collect()
}

pub fn market_band(band: &MarketBand, at: &[f64]) -> Object {
    let lower = each(at, |d| band.of_curve(d).low);
    let upper = each(at, |d| band.of_curve(d).high);
    object!("c": band.of_c(), "at": at, "lower": lower, "upper": upper)
}

pub fn sliding(scale: &SlidingScale) -> Object {
    object!(
        "expected_loss": scale.expected_loss,
        "fixed_premium": scale.fixed_premium,
        "minimum_premium": scale.minimum,
        "maximum_premium": scale.maximum,
        "worth": scale.worth,
        "least_minimum_premium": scale.least_minimum,
    )
}
