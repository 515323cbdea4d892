//! The flags of each pricing method, and of the sliding scale.

use super::curve_flags::curve_named;
use super::file_flags::{FileFlags, ThresholdFlag, named_number, one_of};
use super::treaty_flags::TreatyFlags;
use crate::curves::CurveSpec;
use crate::error::{Result, ensure, unusable};
use crate::import::{Source, read_matrix};
use crate::notation::parse;
use crate::note::Notes;
use crate::pricing::{
    CountLaw, CurveBasis, ExperienceSettings, FrequencySettings, Inuring, Pattern, PortfolioSettings, PremiumBasis,
    ScaleUnit, Severity, SeverityFamily, SlidingSettings, Trend, TrendSource, TypedClass, Unknown, YoungYears,
};
use crate::progress::Progress;
use crate::records::TableKind;
use crate::study::Study;
use clap::Args;
use jiff::civil::Date;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct ExposureFlags {
    /// The curve of each row that names none itself
    #[arg(long)]
    pub curve: Option<String>,
    /// For each row without a loss ratio or an expected loss
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    loss_ratio: Option<f64>,
    #[arg(long, value_name = "CLASS=CURVE")]
    class_curve: Vec<String>,
    #[arg(long, value_name = "CLASS=RATIO", value_parser = named_number)]
    class_loss_ratio: Vec<(String, f64)>,
    /// Spread each band over its range, keeping its mean (price always does)
    #[arg(long)]
    spread: bool,
    /// What the curves are drawn on [default: what the profile is banded by]
    #[arg(long, value_name = "BASIS", value_parser = one_of::<CurveBasis>())]
    curve_basis: Option<CurveBasis>,
    /// The chance that a loss which reaches the PML goes on, evenly up to the sum insured
    #[arg(long, value_name = "SHARE", value_parser = parse)]
    pml_failure: Option<f64>,
}

impl ExposureFlags {
    pub fn apply(&self, settings: &mut PortfolioSettings, notes: &mut Notes) -> Result<()> {
        let class_curve = |pair: &String| {
            let (class, text) =
                pair.split_once('=').ok_or_else(|| unusable!("\"{pair}\" should have the form CLASS=CURVE."))?;
            Ok((class.into(), CurveSpec::clone(&curve_named(text, notes)?.curve)))
        };
        self.loss_ratio.into_iter().for_each(|ratio| settings.set_loss_ratio(ratio));
        settings.spread |= self.spread;
        settings.stacks_layers = true;
        settings.curve_basis = self.curve_basis;
        settings.pml_failure = self.pml_failure;
        settings.class_loss_ratios = self.class_loss_ratio.iter().cloned().collect();
        settings.class_curves = self.class_curve.iter().map(class_curve).collect::<Result<_>>()?;
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Experience")]
pub struct ExperienceFlags {
    /// Each year's premium
    #[arg(long, value_name = "FILE")]
    premiums: Option<PathBuf>,
    /// An index for claims and premiums
    #[arg(long, value_name = "FILE")]
    index: Option<PathBuf>,
    /// An index for premiums alone
    #[arg(long, value_name = "FILE")]
    premium_index: Option<PathBuf>,
    /// Changes of the rate level, each with its date or year
    #[arg(long, value_name = "FILE")]
    rate_changes: Option<PathBuf>,
    /// What the premiums are, for rate changes
    #[arg(long, value_name = "BASIS", default_value = "earned", value_parser = one_of::<PremiumBasis>())]
    premium_basis: PremiumBasis,
    /// A flat yearly rate for claims, in place of an index
    #[arg(long, value_parser = parse, allow_hyphen_values = true)]
    claims_inflation: Option<f64>,
    /// A flat yearly rate for premiums, in place of an index [default: the index; without one 0, or for price the
    /// rate of the claims]
    #[arg(long, value_parser = parse, allow_hyphen_values = true, conflicts_with = "premium_index")]
    premium_inflation: Option<f64>,
    /// The pricing year [default: the index's last, or the year after the last premium]
    #[arg(long)]
    year: Option<i16>,
    /// The share known of the youngest year, the one before, and so on, such as 60%,90%,100%
    #[arg(long, value_delimiter = ',', value_parser = parse)]
    development: Vec<f64>,
    /// How young years are developed [default: gross-up; cape-cod for price]
    #[arg(long, value_name = "HOW", value_parser = one_of::<YoungYears>())]
    young_years: Option<YoungYears>,
    /// Let the claims' own deductibles and limits grow with their losses
    #[arg(long)]
    ignore_policy_terms: bool,
    #[arg(long, value_name = "YEARS", value_delimiter = ',')]
    exclude_years: Vec<i16>,
    /// Claims to leave out, by their lines in the file
    #[arg(long, value_name = "LINES", value_delimiter = ',')]
    exclude_lines: Vec<u32>,
    /// A cause of loss that the treaty does not cover (repeatable)
    #[arg(long, value_name = "CAUSE")]
    exclude_cause: Vec<String>,
    /// Count an event once in so many years (repeatable)
    #[arg(long, value_name = "EVENT=YEARS", value_parser = named_number)]
    event_period: Vec<(String, f64)>,
    /// The day up to which the listing runs, such as 2026-09-30 [default for price: the date in its title]
    #[arg(long, value_name = "DATE")]
    as_at: Option<Date>,
    #[command(flatten)]
    threshold: ThresholdFlag,
}

impl ExperienceFlags {
    pub fn study(&self, claims: Option<&Path>, profile: Option<&Path>, files: &FileFlags) -> Result<Study> {
        let mut study = files
            .study(&[&[(TableKind::Claims, claims)][..], &self.files(), &[(TableKind::Profile, profile)]].concat())?;
        self.apply(&mut study.pricing.experience);
        Ok(study)
    }

    pub fn files(&self) -> [(TableKind, Option<&Path>); 4] {
        [
            (TableKind::Premiums, self.premiums.as_deref()),
            (TableKind::Index, self.index.as_deref()),
            (TableKind::PremiumIndex, self.premium_index.as_deref()),
            (TableKind::RateChanges, self.rate_changes.as_deref()),
        ]
    }

    /// A setting whose flag is not given stays as the command's preset has it.
    pub fn apply(&self, settings: &mut ExperienceSettings) {
        let rates = [
            (&mut settings.claims_trend, self.claims_inflation),
            (&mut settings.premium_trend, self.premium_inflation),
        ];
        for (trend, rate) in rates {
            if let Some(rate) = rate {
                *trend = Trend { source: TrendSource::Flat, rate, ..Trend::default() };
            }
        }
        settings.pricing_year = self.year;
        settings.development = Pattern::typed(self.development.clone());
        settings.young_years = self.young_years.unwrap_or(settings.young_years);
        settings.premium_basis = self.premium_basis;
        settings.policy_terms = !self.ignore_policy_terms;
        settings.excluded_years = self.exclude_years.iter().copied().collect();
        settings.excluded_lines = self.exclude_lines.iter().copied().collect();
        settings.excluded_causes = self.exclude_cause.iter().cloned().collect();
        settings.event_periods = self.event_period.iter().cloned().collect();
        settings.as_at = self.as_at;
        self.threshold.apply(settings);
    }
}

#[derive(Args)]
pub struct ModelFlags {
    /// Expected claims a year from the severity (repeat both for several classes)
    #[arg(long, value_parser = parse, required_unless_present = "claims", allow_hyphen_values = true)]
    count: Vec<f64>,
    /// Such as pareto:alpha=2,min=1 or lognormal:mu=12,sigma=1.5
    #[arg(long, required_unless_present = "claims")]
    severity: Vec<Severity>,
    /// The count's variance over its mean; above 1 it is negative binomial
    #[arg(long, default_value = "1", value_parser = parse, allow_hyphen_values = true)]
    variance_ratio: f64,
    /// Fit the count and the severity to these claims instead
    #[arg(long, value_name = "FILE", conflicts_with_all = ["count", "severity", "variance_ratio"])]
    claims: Option<PathBuf>,
    /// Fit the claims above this amount [default: about the hundredth largest]
    #[arg(long, value_parser = parse, requires = "claims")]
    threshold: Option<f64>,
    /// The severity to fit
    #[arg(long, default_value = "pareto", value_parser = one_of::<SeverityFamily>(), requires = "claims")]
    family: SeverityFamily,
    /// The count to fit
    #[arg(long, default_value = "poisson", value_parser = one_of::<CountLaw>(), requires = "claims")]
    count_family: CountLaw,
    #[command(flatten)]
    pub treaty: TreatyFlags,
    #[command(flatten)]
    experience: ExperienceFlags,
    #[command(flatten)]
    files: FileFlags,
}

impl ModelFlags {
    pub fn study(&self) -> Result<Study> {
        ensure!(self.count.len() == self.severity.len(), "Give one --count for each --severity.");
        let mut study = self.experience.study(self.claims.as_deref(), None, &self.files)?;
        let classes = self
            .count
            .iter()
            .zip(&self.severity)
            .map(|(count, severity)| TypedClass { count: *count, severity: *severity })
            .collect();
        study.pricing.frequency = FrequencySettings {
            typed: self.claims.is_none(),
            classes,
            variance_ratio: self.variance_ratio,
            threshold: self.threshold,
            family: self.family,
            counts: self.count_family,
            ..study.pricing.frequency
        };
        self.treaty.apply(&mut study.pricing);
        ensure!(
            self.claims.is_some() || study.pricing.inuring == Inuring::default(),
            "A typed severity is taken as net. Inuring treaties need --claims."
        );
        Ok(study)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Sliding scale")]
pub struct SwingFlags {
    /// The share reported by the end of each year, such as 20%,55%,100%
    #[arg(long, default_value = "100%", value_delimiter = ',', value_parser = parse)]
    pattern: Vec<f64>,
    /// Take the pattern from a cumulative triangle, by chain ladder
    #[arg(long, value_name = "FILE", conflicts_with = "pattern")]
    triangle: Option<PathBuf>,
    /// Fit 1 - exp(-a t^b) to the pattern, and cut it off after this many years
    #[arg(long, value_name = "YEARS")]
    smooth: Option<usize>,
    #[arg(long, default_value = "0", value_parser = parse, allow_hyphen_values = true)]
    interest: f64,
    /// The mean delay from premium to payment
    #[arg(long, default_value = "0", value_parser = parse)]
    settlement_years: f64,
    /// A cumulative payment pattern, which gives that delay
    #[arg(long, value_delimiter = ',', value_parser = parse, conflicts_with = "settlement_years")]
    payment_pattern: Vec<f64>,
    /// The share of the premium that is not for losses
    #[arg(long, default_value = "0", value_parser = parse)]
    loading: f64,
    /// The fixed premium's load on the standard deviation
    #[arg(long, default_value = "0", value_parser = parse)]
    sd_load: f64,
    /// Give one end to solve for the other, or both to value the scale
    #[arg(long, value_parser = parse, required_unless_present = "maximum")]
    minimum: Option<f64>,
    #[arg(long, value_parser = parse)]
    maximum: Option<f64>,
    /// What the minimum and the maximum are given in
    #[arg(long, default_value = "fixed-premium", value_parser = one_of::<ScaleUnit>())]
    scale_in: ScaleUnit,
}

impl SwingFlags {
    pub fn settings(&self) -> Result<SlidingSettings> {
        let triangle = self
            .triangle
            .as_ref()
            .map(|path| Pattern::triangle_of(&read_matrix(&Source::from_path(path)?, &Progress::default())?))
            .transpose()?
            .unwrap_or_default();
        let unknown = match (self.minimum, self.maximum) {
            (Some(_), Some(_)) => Unknown::Worth,
            (Some(_), None) => Unknown::Maximum,
            (None, _) => Unknown::Minimum,
        };
        Ok(SlidingSettings {
            unknown,
            unit: self.scale_in,
            minimum: self.minimum.unwrap_or(0.0),
            maximum: self.maximum.unwrap_or(0.0),
            reporting: Pattern { typed: self.pattern.clone(), triangle, smooth_years: self.smooth },
            payment: Pattern::typed(self.payment_pattern.clone()),
            settlement_years: self.settlement_years,
            interest: self.interest,
            loading: self.loading,
            deviation_load: self.sd_load,
        })
    }
}
