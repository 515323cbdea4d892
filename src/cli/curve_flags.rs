//! The flags that name a curve, or say how to fit one.

use super::file_flags::one_of;
use crate::choice::Choice;
use crate::curves::{CurveSet, CurveSpec, Family};
use crate::error::{Result, ensure};
use crate::exhibits::curves::{RETENTIONS, round_limits};
use crate::fitting::{BandMethod, BandSettings, Banding, Deductibles, LimitFamily, Method, SizeModel, Weighting};
use crate::import::Source;
use crate::notation::parse;
use crate::note::Notes;
use crate::progress::Progress;
use crate::records::Business;
use crate::study::{Analysis, CurveSettings, Immediate, PricingCurve, SavedCurve, Study, is_curve_set, steps};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::Path;
use std::sync::Arc;

/// The curve set that a path leads to, if it does to one.
pub fn set_named(text: &str) -> Result<Option<Arc<CurveSet>>> {
    let path = Path::new(text);
    let source = path.is_file().then(|| Source::from_path(path)).transpose()?;
    source.filter(is_curve_set).map(|source| CurveSet::read(&source)).transpose()
}

/// The curve that a text or a path stands for. Any notes on its file are added to `notes`.
pub fn curve_named(text: &str, notes: &mut Notes) -> Result<SavedCurve> {
    let path = Path::new(text);
    let typed = text.parse::<CurveSpec>();
    let meant_as_file = path.is_file() || (!text.contains(':') && text.contains(['.', '/', '\\']));
    match typed {
        Err(_) if meant_as_file => {
            let (saved, remarks) = SavedCurve::read(&Source::from_path(path)?, &Progress::default())?;
            notes.extend(remarks);
            Ok(saved)
        }
        typed => typed.map(|spec| SavedCurve::new(spec.to_string(), spec)),
    }
}

#[derive(Args)]
pub struct Retentions {
    /// Retentions as shares of the sum insured, such as 0.1,50%; for a curve in money, limits such as 1m,5m
    #[arg(long, value_delimiter = ',', value_parser = parse, allow_hyphen_values = true)]
    at: Vec<f64>,
    /// For a curve in money, the limit whose factor is 1
    #[arg(long, value_name = "LIMIT", value_parser = parse)]
    pub base: Option<f64>,
}

impl Retentions {
    pub fn limits(&self, base: f64) -> Result<Vec<f64>> {
        ensure!(base > 0.0 && self.at.iter().all(|limit| *limit > 0.0), "A limit must be positive.");
        Ok(if self.at.is_empty() { round_limits(base).into() } else { self.at.clone() })
    }

    pub fn get(&self) -> Result<&[f64]> {
        ensure!(self.base.is_none(), "--base is for a curve in money, and this one is of destruction rates.");
        ensure!(self.at.iter().all(|d| *d >= 0.0), "A retention cannot be negative.");
        Ok(if self.at.is_empty() { &RETENTIONS } else { &self.at })
    }
}

/// Both are `None` for the best. Some names are of both kinds.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub of_rates: Option<Family>,
    pub in_money: Option<LimitFamily>,
}

fn wanted() -> impl TypedValueParser<Value = Wanted> {
    let in_money = [LimitFamily::MixedExponential, LimitFamily::Riebesell].map(|family| family.key());
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.key()).chain(in_money).chain(["best"]))
        .map(|key| Wanted { of_rates: key.parse().ok(), in_money: key.parse().ok() })
}

#[derive(Args)]
pub struct FitFlags {
    /// best ranks every family by cross-validated error in layer prices
    #[arg(long, default_value = "best", value_parser = wanted())]
    pub family: Wanted,
    #[arg(long, default_value = "likelihood", value_parser = one_of::<Method>())]
    method: Method,
    /// Fit the claims above this rate [default: 3%; best tries several]
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    pub threshold: Option<f64>,
    #[arg(long, default_value = "delta", value_parser = one_of::<BandMethod>())]
    band: BandMethod,
    #[arg(long, default_value = "95%", value_parser = parse)]
    level: f64,
    /// Make the band hold at every retention at once
    #[arg(long)]
    simultaneous: bool,
    #[arg(long, default_value_t = 1000)]
    resamples: usize,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[arg(long, default_value = "claim", value_parser = one_of::<Weighting>())]
    weighting: Weighting,
    /// How losses relate to their deductibles
    #[arg(long, default_value = "auto", value_parser = one_of::<Deductibles>())]
    deductibles: Deductibles,
    /// Also fit each class apart
    #[arg(long)]
    pub by_class: bool,
    /// Also fit the dependence on size, and give the curve of this sum insured
    #[arg(long, value_name = "SUM_INSURED", value_parser = parse)]
    pub by_size: Option<f64>,
    /// best chooses by cross-validated error in layer prices; c and g are fitted from 0 unless --threshold is given
    #[arg(long, default_value = "best", value_parser = one_of::<SizeModel>())]
    size_model: SizeModel,
    /// Edges of the bands of sums insured [default: five of equal counts]
    #[arg(long, value_delimiter = ',', value_parser = parse)]
    size_edges: Vec<f64>,
}

impl FitFlags {
    /// Whether it asks for nothing that only a fit to destruction rates has.
    pub fn suits_money(&self) -> bool {
        let is_plain = self.method == Method::Likelihood
            && self.band == BandMethod::Delta
            && self.weighting == Weighting::default()
            && !self.simultaneous;
        is_plain && self.threshold.is_none() && !self.by_class && self.by_size.is_none()
    }

    pub fn apply(&self, settings: &mut CurveSettings) {
        settings.sample.weighting = self.weighting;
        settings.sample.deductibles = self.deductibles;
        settings.fit.method = self.method;
        settings.fit.threshold = self.threshold.unwrap_or(settings.fit.threshold);
        settings.fit.band = BandSettings {
            method: self.band,
            level: self.level,
            simultaneous: self.simultaneous,
            resamples: self.resamples,
            seed: self.seed,
        };
        settings.size.model = self.size_model;
        settings.size.has_local_body = self.threshold.is_some() || self.size_model == SizeModel::Scaled;
        settings.size.banding = if self.size_edges.is_empty() { Banding::EqualCounts } else { Banding::Edges };
        settings.size.edges.clone_from(&self.size_edges);
        settings.sum_insured = self.by_size;
    }
}

/// A curve that the window's fields can show becomes the user's own, and any other goes into the library.
pub fn price_with(study: &mut Study, saved: SavedCurve, runner: &Immediate) -> Result<()> {
    let is_typed = saved.fitted_to.is_none();
    let has_sliders = matches!(*saved.curve, CurveSpec::Parametric { family: Family::SwissRe | Family::Mbbefd, .. });
    let business = steps::business_so_far(&Analysis::new(study, runner));
    match business {
        Business::Property => saved.curve.build().map(drop),
        Business::Liability => saved.curve.in_money().map(drop),
    }?;
    study.curves.pricing_curve = PricingCurve::Own;
    match business {
        Business::Property if is_typed && has_sliders => study.curves.own = CurveSpec::clone(&saved.curve),
        Business::Liability if is_typed => study.curves.own_in_money = saved.curve.in_money()?,
        _ => study.curves.pricing_curve = PricingCurve::Library(study.add_curve(saved)),
    }
    Ok(())
}
