//! The fits in money beside the empirical curve, and how well each does.

use super::limit_library::{FACTOR, Restated, Shelf, factor, factor_chart, round_limits};
use crate::error::{Result, ensure};
use crate::exhibits::{Axis, Cell, Chart, ColourRole, Exhibit, Format, Mark, Table, worded};
use crate::fitting::{AmountSample, Interval, LimitFamily, LimitFit, LimitFits};
use crate::notation::{compact, rough_percent, trimmed};
use crate::note::Note;
use crate::numerics::elementary::{evenly, geometrically};
use crate::study::{Analysis, Outcome, PricingCurve, Shared, Step, steps};

const EMPIRICAL: &str = "Empirical";
/// A fit misses a cover that at least so many claims exceed if it is off by more than this share of their price.
const LEAST_ABOVE: f64 = 10.0;
const TOLERANCE: f64 = 0.2;
/// A cover is judged only if its top is more than so many times the base limit.
const LEAST_SPAN: f64 = 1.5;

#[derive(PartialEq)]
struct Inputs {
    sample: Shared<AmountSample>,
    fits: Shared<LimitFits>,
    overlays: Shelf,
    /// The family in view. By default it is the recommended one.
    family: Option<LimitFamily>,
    base: f64,
    level: f64,
    show_bands: bool,
}

pub fn limit_fits(analysis: &Analysis) -> Outcome<Exhibit> {
    let settings = &analysis.study.curves;
    let inputs = || {
        let sample = steps::amount_sample(analysis)?;
        Ok(Inputs {
            fits: steps::limit_fits(analysis)?,
            overlays: Shelf::overlays(analysis)?,
            family: if let PricingCurve::LimitFit(family) = settings.pricing_curve { Some(family) } else { None },
            base: settings.base_limit.unwrap_or(sample.usual_base()),
            level: settings.fit.band.level,
            show_bands: settings.show_bands,
            sample,
        })
    };
    worded(analysis, Step::quick("Drawing the fits"), inputs, |inputs| inputs.exhibit())
}

fn range_text(interval: Interval) -> String {
    format!("{} to {}", FACTOR.text(interval.lower), FACTOR.text(interval.upper))
}

/// No fit to a listing is recommended for pricing.
fn best_label(sample: &AmountSample) -> &'static str {
    if sample.is_listing() { "Best fit" } else { "Recommended" }
}

fn notes(sample: &AmountSample, fits: &LimitFits) -> Vec<Note> {
    let failed = fits.all.iter().filter_map(|(_, fit)| fit.as_ref().err()).map(|error| Note::done(error.to_string()));
    let loose = fits.found().filter(|fit| !fit.is_fixed);
    let loose = loose
        .map(|fit| Note::done(format!("The claims do not fix the parameters of {}, so it cannot price.", fit.family)));
    sample.notes.iter().cloned().chain(failed).chain(loose).collect()
}

impl Inputs {
    fn fitted(&self, fit: &LimitFit, limit: f64) -> f64 {
        fit.law.factor(self.sample.survivors.least, self.base, limit)
    }

    fn band(&self, fit: &LimitFit, limit: f64) -> Option<Interval> {
        fit.interval(self.level, |law| law.factor(self.sample.survivors.least, self.base, limit))
    }

    /// The empirical factor at a limit, or `None` beyond the largest claim.
    fn empirical(&self, limit: f64) -> Option<f64> {
        let survivors = &self.sample.survivors;
        (limit <= self.sample.quantile(1.0)).then(|| survivors.limited_mean(limit) / survivors.limited_mean(self.base))
    }

    fn exhibit(&self) -> Result<Exhibit> {
        let Self { sample, fits, base, .. } = self;
        let least = sample.survivors.least;
        ensure!(*base > least, "The base limit must lie above {}.", compact(least));
        ensure!(self.level > 0.0 && self.level < 1.0, "The confidence level must lie between 0% and 100%.");
        let mut exhibit = Exhibit::default();
        exhibit.figure(
            "Claims",
            sample.claims(),
            format!("{} at their limit", Format::Count.text(sample.censored() as f64)),
        );
        let shown = fits.get(self.family).map_err(|error| exhibit.note([error])).ok();
        if let Some(fit) = shown {
            let high = 10.0 * base;
            let label = if self.family.is_some() { "Chosen" } else { best_label(sample) };
            exhibit.figure(
                label,
                fit.family.to_string(),
                fit.law.to_string().replace(&fit.family.to_string(), "").trim(),
            );
            exhibit.figure(
                format!("Factor from {} to {}", compact(*base), compact(high)),
                FACTOR.of(self.fitted(fit, high)),
                self.band(fit, high).map(range_text).unwrap_or_default(),
            );
            let claims =
                if least > 0.0 { format!("For the claims above {}", compact(least)) } else { "On this fit".into() };
            exhibit.summary = format!(
                "{claims}, a limit of {} costs {} times one of {}.",
                compact(high),
                trimmed(self.fitted(fit, high), 3),
                compact(*base)
            );
        }
        exhibit.note(shown.and_then(|fit| self.misfit(fit)));
        exhibit.note(notes(sample, fits));
        let chart = self.chart(shown, &mut exhibit);
        exhibit.charts.push(chart);
        exhibit.tables = vec![self.factors_table(shown), comparison_table(fits)];
        Ok(exhibit)
    }

    /// Says so if the fit misprices the cover from the base limit to as high as the claims can speak.
    fn misfit(&self, fit: &LimitFit) -> Option<String> {
        let top = self.sample.quantile(1.0 - LEAST_ABOVE / self.sample.claims().max(LEAST_ABOVE as usize) as f64);
        let (fitted, observed) = (self.fitted(fit, top), self.empirical(top).filter(|_| top > LEAST_SPAN * self.base)?);
        let error = (fitted - 1.0) / (observed - 1.0) - 1.0;
        (error.abs() > TOLERANCE && error.is_finite()).then(|| {
            format!(
                "{} makes the cover from {} to {} {} too {}: a factor of {}, against {} observed.",
                fit.family,
                compact(self.base),
                compact(top),
                rough_percent(error.abs()),
                if error < 0.0 { "cheap" } else { "dear" },
                FACTOR.text(fitted),
                FACTOR.text(observed)
            )
        })
    }

    fn chart(&self, shown: Option<&LimitFit>, exhibit: &mut Exhibit) -> Chart {
        let least = self.sample.survivors.least;
        let title = if least > 0.0 {
            format!("Increased-limit factors of the claims above {}", compact(least))
        } else {
            "Increased-limit factors".into()
        };
        let mut chart = factor_chart(&title, self.base);
        let limits: Vec<f64> = geometrically((self.base / 20.0).max(least), 25.0 * self.base, 160).collect();
        chart.trace(EMPIRICAL, ColourRole::Data, &limits, |limit| self.empirical(limit).unwrap_or(f64::NAN));
        for fit in self.fits.found() {
            let colour = ColourRole::LimitFamily(fit.family);
            let edges = |limit: &f64| {
                self.band(fit, *limit).filter(|_| self.show_bands).map(|band| [*limit, band.lower, band.upper])
            };
            chart.add(fit.family.to_string(), colour, Mark::Band(limits.iter().filter_map(edges).collect()));
            chart.trace(fit.family.to_string(), colour, &limits, |limit| self.fitted(fit, limit));
        }
        for Restated { name, colour, law } in self.overlays.restated(exhibit) {
            let points = limits.iter().filter_map(|limit| Some([*limit, factor(&law, least, self.base, *limit)?]));
            chart.add(name, colour, Mark::Dashes(points.collect()));
        }
        Chart { banded: shown.map(|fit| fit.family.to_string()), ..chart }
    }

    fn factors_table(&self, shown: Option<&LimitFit>) -> Table {
        let row = |limit: f64| -> Vec<Cell> {
            let fitted = self.fits.found().map(|fit| FACTOR.of(self.fitted(fit, limit)));
            let band = shown.filter(|_| limit != self.base).and_then(|fit| self.band(fit, limit)).map(range_text);
            [Format::Amount.of(limit), FACTOR.of(self.empirical(limit))]
                .into_iter()
                .chain(fitted)
                .chain([band.into()])
                .collect()
        };
        let band = shown.map_or("Confidence band".into(), |fit| format!("{}, band", fit.family));
        let headers = ["Limit".into(), EMPIRICAL.into()]
            .into_iter()
            .chain(self.fits.found().map(|fit| fit.family.to_string()))
            .chain([band]);
        let limits = round_limits(self.base).into_iter().filter(|limit| *limit > self.sample.survivors.least);
        Table::new("Factors", headers, limits.map(row))
    }
}

fn comparison_table(fits: &LimitFits) -> Table {
    let row = |fit: &LimitFit| {
        [
            fit.law.to_string().into(),
            fit.parameters.into(),
            Format::Decimals(2).of(fit.log_likelihood),
            Format::Decimals(1).of(fit.aic()),
            Format::Percent.of(fit.distance),
        ]
    };
    Table::new("Fits compared", ["Curve", "Parameters", "Log-likelihood", "AIC", "Widest gap"], fits.found().map(row))
}

pub fn limit_diagnostics(analysis: &Analysis) -> Outcome<Exhibit> {
    let inputs = || Ok((steps::amount_sample(analysis)?, steps::limit_fits(analysis)?));
    worded(analysis, Step::quick("Checking the fits"), inputs, |(sample, fits)| Ok(diagnostics(sample, fits)))
}

fn diagnostics(sample: &AmountSample, fits: &LimitFits) -> Exhibit {
    let survivors = &sample.survivors;
    let mut tail = Chart::new(
        "Claims above each amount",
        Axis::log("Amount", Format::Amount),
        Axis::log("Share of the claims", Format::Percent),
    );
    let mut shares = Chart::new(
        "Fitted against observed",
        Axis::new("Observed share below an amount", Format::Percent),
        Axis::new("Fitted less observed", Format::Percent),
    );
    let amounts: Vec<f64> =
        geometrically(sample.quantile(0.1).max(survivors.least), sample.quantile(1.0).next_down(), 200).collect();
    tail.trace(EMPIRICAL, ColourRole::Data, &amounts, |amount| survivors.survival(amount));
    shares.add("", ColourRole::Faint, Mark::Horizontal(0.0));
    // A fit that plunges would squash the rest.
    let least_share = 0.1 / sample.claims() as f64;
    for fit in fits.found().filter(|fit| fit.distance.is_some()) {
        let colour = ColourRole::LimitFamily(fit.family);
        let fitted = |amount: f64| fit.law.survival_above(survivors.least, amount);
        tail.trace(fit.family.to_string(), colour, &amounts, |amount| {
            Some(fitted(amount)).filter(|share| *share > least_share).unwrap_or(0.0)
        });
        let gap = |amount: f64| [1.0 - survivors.survival(amount), survivors.survival(amount) - fitted(amount)];
        shares.add(
            fit.family.to_string(),
            colour,
            Mark::Line(evenly(0.0, 1.0, 51).map(|share| gap(sample.quantile(share).max(survivors.least))).collect()),
        );
    }
    let mut exhibit =
        Exhibit { charts: vec![tail, shares], tables: vec![comparison_table(fits)], ..Exhibit::default() };
    if let Ok(best) = fits.get(None) {
        exhibit.figure(best_label(sample), best.family.to_string(), "");
        exhibit.figure("AIC", Format::Decimals(1).of(best.aic()), "");
        exhibit.figure("Widest gap", Format::Percent.of(best.distance), "from the empirical curve");
        exhibit.summary = format!(
            "{} fits best by AIC. For a high layer, judge by the right end of the \
             first chart too.",
            best.family
        );
    }
    exhibit.note(notes(sample, fits));
    exhibit
}
