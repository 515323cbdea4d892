//! The flags of `market`.

use super::file_flags::{MoneyFlags, ReadFlags, named_number, one_of};
use crate::error::Result;
use crate::import::Source;
use crate::market::{
    Admission, CalibrationSettings, CedantWeights, EmlFit, MarketFamily, Misfit, Overrides, Preparation, Retentions,
};
use crate::notation::parse;
use crate::records::TableKind;
use crate::study::{MarketFile, MarketSettings, Study};
use clap::Args;
use std::collections::BTreeMap;
use std::path::Path;

#[derive(Args)]
pub struct MarketFlags {
    /// Repeatable, as are the other files. Write NAME=FILE for one cedant's file that has no cedant column
    #[arg(long, value_name = "FILE", required = true)]
    claims: Vec<String>,
    #[arg(long, value_name = "FILE", required = true)]
    premiums: Vec<String>,
    #[arg(long, value_name = "FILE", required = true)]
    profiles: Vec<String>,
    /// An index, or one for each currency
    #[arg(long, value_name = "FILE")]
    index: Vec<String>,
    /// The pricing year [default: the index's last]
    #[arg(long)]
    year: Option<i16>,
    /// The first retention
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    from: f64,
    /// The last retention
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    to: f64,
    /// The distance between retentions, and each layer's limit
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    step: f64,
    /// One or more; the first gives the result
    #[arg(long, value_delimiter = ',', value_parser = parse, required_unless_present = "estimate_loss_ratio", allow_hyphen_values = true)]
    loss_ratio: Vec<f64>,
    #[arg(long)]
    estimate_loss_ratio: bool,
    #[arg(long, default_value = "swissre", value_parser = one_of::<MarketFamily>())]
    family: MarketFamily,
    /// The error that is minimised
    #[arg(long, default_value = "squared", value_parser = one_of::<Misfit>())]
    error: Misfit,
    #[arg(long, default_value = "restated", value_parser = one_of::<Admission>())]
    admission: Admission,
    /// What the cedants' exposure rates are weighted by
    #[arg(long, default_value = "experience", value_parser = one_of::<CedantWeights>())]
    weights: CedantWeights,
    /// Spread each band over its range, keeping its mean
    #[arg(long)]
    spread: bool,
    #[arg(long, default_value = "logarithmic", value_parser = one_of::<EmlFit>())]
    eml_fit: EmlFit,
    /// Calibrate this class alone
    #[arg(long)]
    class: Option<String>,
    /// Let unclassified claims join the class, for retentions above this amount
    #[arg(long, value_name = "AMOUNT", value_parser = parse, requires = "class")]
    unclassified_above: Option<f64>,
    /// Leave out a cedant (repeatable)
    #[arg(long, value_name = "CEDANT")]
    exclude: Vec<String>,
    /// Keep a cedant whose profile seems unreliable, or that has no claim (repeatable)
    #[arg(long, value_name = "CEDANT")]
    include: Vec<String>,
    /// A cedant's reporting threshold, in the market's currency (repeatable)
    #[arg(long, value_name = "CEDANT=AMOUNT", value_parser = named_number)]
    reporting_threshold: Vec<(String, f64)>,
    /// Count a cedant's years without a claim as free of claims, however unlikely (repeatable)
    #[arg(long, value_name = "CEDANT")]
    keep_empty_years: Vec<String>,
    /// Leave them out, however likely (repeatable)
    #[arg(long, value_name = "CEDANT")]
    drop_empty_years: Vec<String>,
    /// Also refit without each cedant
    #[arg(long)]
    pub influence: bool,
    /// Also give a bootstrap band from this many resamples
    #[arg(long)]
    pub resamples: Option<usize>,
    #[arg(long, default_value = "95%", value_parser = parse)]
    level: f64,
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Save the curve; a name that ends in .csv gives a table
    #[arg(long, value_name = "FILE")]
    pub save: Option<std::path::PathBuf>,
    #[command(flatten)]
    money: MoneyFlags,
    #[command(flatten)]
    read: ReadFlags,
}

impl MarketFlags {
    fn overrides(&self) -> BTreeMap<String, Overrides> {
        let mut all = BTreeMap::<String, Overrides>::new();
        for (name, amount) in &self.reporting_threshold {
            all.entry(name.clone()).or_default().threshold = Some(*amount);
        }
        for (names, are_clean) in [(&self.keep_empty_years, true), (&self.drop_empty_years, false)] {
            names.iter().for_each(|name| all.entry(name.clone()).or_default().clean_years = Some(are_clean));
        }
        all
    }

    pub fn study(&self) -> Result<Study> {
        let given = [
            (TableKind::Claims, &self.claims),
            (TableKind::Premiums, &self.premiums),
            (TableKind::Profile, &self.profiles),
            (TableKind::Index, &self.index),
        ];
        let options = self.read.options(&given.map(|(kind, _)| kind))?;
        let mut market = MarketSettings {
            resamples: self.resamples.unwrap_or_default(),
            level: self.level,
            seed: self.seed,
            ..MarketSettings::default()
        };
        for ((kind, text), id) in
            given.iter().flat_map(|(kind, texts)| texts.iter().map(move |text| (*kind, text))).zip(1..)
        {
            let (cedant, path) = text.split_once('=').filter(|_| !Path::new(text).exists()).unwrap_or(("", text));
            market.files.insert(
                id,
                MarketFile {
                    kind,
                    cedant: cedant.into(),
                    source: Source { options: options[&kind].clone(), ..Source::from_path(path.as_ref())? },
                },
            );
        }
        market.preparation = Preparation {
            pricing_year: self.year,
            class: self.class.clone(),
            unclassified_above: self.unclassified_above,
            eml_fit: self.eml_fit,
            overrides: self.overrides(),
        };
        market.retentions = Retentions {
            from: self.from,
            to: self.to,
            step: self.step,
            admission: self.admission,
            spread: self.spread,
        };
        let ticks = self
            .include
            .iter()
            .map(|name| (name.clone(), true))
            .chain(self.exclude.iter().map(|name| (name.clone(), false)))
            .collect();
        market.calibration = CalibrationSettings {
            family: self.family,
            loss_ratio: self.loss_ratio.first().copied().unwrap_or(1.0),
            estimate_loss_ratio: self.estimate_loss_ratio,
            other_loss_ratios: self.loss_ratio.clone(),
            misfit: self.error,
            weights: self.weights,
            ticks,
        };
        Ok(Study { market, money: self.money.money()?, ..Study::of_first_release() })
    }
}
