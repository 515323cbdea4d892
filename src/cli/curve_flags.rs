//! The flags that name a curve, or say how to fit one.

use super::file_flags::one_of;
use crate::choice::Choice;
use crate::curves::Family;
use crate::error::{Result, ensure};
use crate::exhibits::curves::RETENTIONS;
use crate::fitting::{
    BandMethod, BandSettings, Banding, Deductibles, FitSettings, Method, SampleSettings, SizeModel, SizeSettings,
    Weighting,
};
use crate::import::Source;
use crate::notation::parse;
use crate::note::Notes;
use crate::progress::Progress;
use crate::study::{CurveSettings, SavedCurve};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::path::Path;

/// The curve that a text or a path stands for. Any notes on its file are added to `notes`.
pub fn curve_named(text: &str, notes: &mut Notes) -> Result<SavedCurve> {
    let path = Path::new(text);
    let typed = text.parse::<crate::curves::CurveSpec>();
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
    /// Retentions as shares of the sum insured, such as 0.1,50%
    #[arg(long, value_delimiter = ',', value_parser = parse, allow_hyphen_values = true)]
    at: Vec<f64>,
}

impl Retentions {
    pub fn get(&self) -> Result<&[f64]> {
        ensure!(self.at.iter().all(|d| *d >= 0.0), "A retention cannot be negative.");
        Ok(if self.at.is_empty() { &RETENTIONS } else { &self.at })
    }
}

/// A family, or `None` for the best.
type Wanted = Option<Family>;

fn wanted() -> impl TypedValueParser<Value = Wanted> {
    PossibleValuesParser::new(Family::ALL.iter().map(|family| family.key()).chain(["best"])).map(|key| key.parse().ok())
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
    #[arg(long, default_value = "c", value_parser = one_of::<SizeModel>())]
    size_model: SizeModel,
    /// Edges of the bands of sums insured [default: five of equal counts]
    #[arg(long, value_delimiter = ',', value_parser = parse)]
    size_edges: Vec<f64>,
}

impl FitFlags {
    pub fn settings(&self) -> CurveSettings {
        let band = BandSettings {
            method: self.band,
            level: self.level,
            simultaneous: self.simultaneous,
            resamples: self.resamples,
            seed: self.seed,
        };
        let banding = if self.size_edges.is_empty() { Banding::EqualCounts } else { Banding::Edges };
        CurveSettings {
            sample: SampleSettings { weighting: self.weighting, deductibles: self.deductibles },
            fit: FitSettings {
                method: self.method,
                threshold: self.threshold.unwrap_or(FitSettings::default().threshold),
                band,
            },
            size: SizeSettings {
                model: self.size_model,
                banding,
                edges: self.size_edges.clone(),
                ..SizeSettings::default()
            },
            sum_insured: self.by_size,
            ..CurveSettings::default()
        }
    }
}
