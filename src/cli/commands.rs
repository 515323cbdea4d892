//! Each command: its flags make a study, and the study's results make the report.

use super::book::{BookFlags, LearnFlags};
use super::curve_flags::{FitFlags, Retentions, curve_named, price_with, set_named};
use super::file_flags::{FileFlags, ReadFlags, ThresholdFlag, one_of};
use super::frontier::FrontierFlags;
use super::market_flags::MarketFlags;
use super::matching::MatchFlags;
use super::price::{PriceFlags, questions_instead};
use super::price_flags::{ExperienceFlags, ExposureFlags, ModelFlags, SwingFlags};
use super::renewal::RenewalFlags;
use super::report::Report;
use super::tariff_flags::TariffFlags;
use super::treaty_flags::{ClaimFlags, LoadingFlags, TreatyFlags};
use super::work::Work;
use crate::choice::Choice;
use crate::curves::CurveSpec;
use crate::error::{Error, Result, ensure, unusable};
use crate::exhibits::{self, Cedants};
use crate::import::Source;
use crate::notation::typed_percent;
use crate::note::Notes;
use crate::pricing::{Approach, USUAL_LOSS_RATIO};
use crate::records::{Business, Role, TableKind};
use crate::study::{Analysis, Chapter, Immediate, PricingCurve, Study, steps};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Arg, Subcommand};
use std::path::{Path, PathBuf};

#[derive(Subcommand)]
pub enum Command {
    /// Price an account by every method, as a new study in the window does
    #[command(mut_arg("layer", |layer| layer.required(false).help("Such as \"4m xs 2m\" (repeatable) [default: a tower that suits the data]")))]
    #[command(mut_arg("loss_ratio", with_usual_loss_ratio))]
    Price(Box<PriceFlags>),
    /// List a folder of studies, with the totals of our line
    Book(BookFlags),
    /// Learn each segment's house curve from a folder of studies
    Learn(LearnFlags),
    /// Evaluate a curve
    Curve {
        /// swissre:4, Y3, mbbefd:b=0.07,g=650, riebesell:z=20%, or the path of a saved or tabulated curve
        curve: String,
        #[command(flatten)]
        at: Retentions,
    },
    /// Fit a curve to claims
    Fit {
        claims: PathBuf,
        #[command(flatten)]
        at: Retentions,
        /// Save the curve; a name that ends in .csv gives a table
        #[arg(long, value_name = "FILE")]
        save: Option<PathBuf>,
        #[command(flatten)]
        threshold: ThresholdFlag,
        #[command(flatten)]
        fit: FitFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price layers on a risk profile, by exposure rating
    Rate {
        profile: PathBuf,
        #[command(flatten)]
        exposure: ExposureFlags,
        #[command(flatten)]
        treaty: TreatyFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
        #[command(flatten)]
        per_claim: ClaimFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price layers on past claims, by burning cost
    #[command(mut_arg("premiums", |premiums| premiums.required(true)))]
    Burn {
        claims: PathBuf,
        /// A risk profile, to tell how much premium an inuring surplus takes
        #[arg(long, value_name = "FILE")]
        profile: Option<PathBuf>,
        #[command(flatten)]
        experience: ExperienceFlags,
        #[command(flatten)]
        treaty: TreatyFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
        #[command(flatten)]
        per_claim: ClaimFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price the annual loss of a layer or a tower from a claim count and a severity
    Aggregate {
        #[command(flatten)]
        model: ModelFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
        #[command(flatten)]
        per_claim: ClaimFlags,
    },
    /// Lay one severity through layers of known cost, and price others on it
    Match(MatchFlags),
    /// Balance or value a sliding-scale premium
    Swing {
        #[command(flatten)]
        model: ModelFlags,
        #[command(flatten)]
        scale: SwingFlags,
    },
    /// Measure the risk-adjusted rate change between two studies
    Renewal(RenewalFlags),
    /// Calibrate one curve to many cedants' burning cost
    Market(MarketFlags),
    /// Find the books of lines that earn most for their capital
    Frontier(FrontierFlags),
    /// Fit a tariff to policies
    Tariff(Box<TariffFlags>),
    /// Show how a file is read
    Read {
        file: PathBuf,
        #[arg(long = "as", value_name = "KIND", value_parser = content())]
        kind: Content,
        #[command(flatten)]
        flags: ReadFlags,
    },
    /// Print every result of a saved study
    Run { study: PathBuf },
    /// Write a saved study's pricing memo or workbook
    Report {
        study: PathBuf,
        /// A name that ends in .pdf or .xlsx
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        /// One page for the meeting, in place of the memo
        #[arg(long)]
        brief: bool,
        /// The chapters of the memo [default: the study's own choice]
        #[arg(long, value_delimiter = ',', value_parser = one_of::<Chapter>(), conflicts_with = "brief")]
        chapters: Vec<Chapter>,
        /// Include the market's cedants by name, with their claims and premiums
        #[arg(long, conflicts_with = "brief")]
        market_data: bool,
    },
}

/// What a file is read as.
#[derive(Clone, Copy)]
pub enum Content {
    Table(TableKind),
    Slip,
}

fn content() -> impl TypedValueParser<Value = Content> {
    let keys = TableKind::ALL.iter().map(|kind| kind.key()).chain(["slip"]);
    PossibleValuesParser::new(keys).map(|key| key.parse().map_or(Content::Slip, Content::Table))
}

fn with_usual_loss_ratio(flag: Arg) -> Arg {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    flag.help(format!("{help} [default: {}]", typed_percent(USUAL_LOSS_RATIO)))
}

impl Command {
    pub(super) fn run(&self, runner: &Immediate, as_json: bool) -> Result<Report> {
        let mut notes = Notes::new();
        let study = self.study(runner, &mut notes)?;
        if let Self::Price(flags) = self {
            let priced = flags
                .completed(study.clone(), runner, &mut notes)
                .and_then(|study| self.work_on(study, notes, runner, as_json));
            return priced.or_else(|error| questions_instead(&study, error, runner));
        }
        let stray = self.study_file().and_then(|file| study.check_settings(&file.display().to_string()).err());
        notes.extend(&stray);
        // `run` gives the first of its failures, which need not be the one that the setting caused.
        let is_run = matches!(self, Self::Run { .. });
        self.work_on(study, notes, runner, as_json).map_err(|error| match (stray, error) {
            (Some(stray), Error::Unusable(cause)) if !is_run && !stray.to_string().contains(&cause) => {
                unusable!("{stray} {cause}")
            }
            (Some(stray), Error::Unusable(_)) => stray,
            (_, error) => error,
        })
    }

    fn study_file(&self) -> Option<&Path> {
        match self {
            Self::Run { study } | Self::Report { study, .. } => Some(study),
            Self::Renewal(flags) => Some(&flags.renewing),
            _ => None,
        }
    }

    fn work_on(&self, mut study: Study, notes: Notes, runner: &Immediate, as_json: bool) -> Result<Report> {
        // A saved curve has a digest of its claims.
        if let Self::Fit { save: None, .. } = self {
            let claims = TableKind::Claims;
            let released = steps::read_and_release(
                &Analysis::new(&study, runner),
                claims.into(),
                &study.sources[&claims],
                &runner.progress,
            )?;
            study.sources.insert(claims, released);
        }
        let mut work =
            Work { analysis: Analysis::new(&study, runner), report: Report { notes, ..Report::default() }, as_json };
        for (slot, _) in study.slots() {
            let reading = steps::reading(&work.analysis, slot)?;
            work.report.notes.extend(reading.loaded.as_ref().map_err(Clone::clone)?.notes.iter().cloned());
        }
        work.report.json = match self {
            Self::Curve { at, .. } if at.base.is_some() || study.curves.own.business() == Business::Liability => {
                work.limit_curve(at)
            }
            Self::Curve { at, .. } => work.curve(at.get()?),
            Self::Fit { at, save, fit, .. } if work.is_fit_in_money(fit) => work.limit_fit(fit, at, save.as_deref()),
            Self::Fit { at, save, fit, .. } => work.fit(fit, at.get()?, save.as_deref()),
            Self::Price(flags) => work.price(flags),
            Self::Rate { exposure, .. } => {
                ensure!(
                    exposure.curve.is_some() || !steps::portfolio(&work.analysis)?.needs_curve(),
                    "The profile does not name a curve for every row. Give one with --curve."
                );
                work.show(|analysis| exhibits::pricing::exposure(analysis, 0))?;
                work.priced(Approach::Exposure)
            }
            Self::Burn { treaty, .. } => {
                (0..treaty.layer.len())
                    .try_for_each(|layer| work.show(|analysis| exhibits::pricing::burning(analysis, layer, false)))?;
                work.priced(Approach::BurningCost)
            }
            Self::Aggregate { .. } => work.aggregate(),
            Self::Swing { .. } => work.swing(),
            Self::Match(flags) => return flags.run(),
            Self::Book(flags) => return flags.run(&runner.progress),
            Self::Learn(flags) => return flags.run(&runner.progress),
            Self::Market(flags) => work.market(flags.influence, flags.resamples.is_some(), flags.save.as_deref()),
            Self::Frontier(flags) => work.frontier(Some(flags)),
            Self::Tariff(flags) => work.tariff(Some(flags)),
            Self::Read { kind: Content::Table(kind), .. } => work.read(*kind),
            Self::Read { kind: Content::Slip, file, flags } => {
                let options = flags.options(&[TableKind::Claims])?.into_values().next().unwrap_or_default();
                return super::slip::read(&Source { options, ..Source::from_path(file)? }, &runner.progress);
            }
            Self::Run { .. } => work.everything(),
            Self::Renewal(_) => work.renewal(),
            Self::Report { study, out, brief, market_data, .. } => {
                let cedants = if *market_data { Cedants::Named } else { Cedants::Withheld };
                work.export(&study.file_stem().unwrap_or_default().to_string_lossy(), out, *brief, cedants)
            }
        }?;
        Ok(work.report)
    }

    fn study(&self, runner: &Immediate, notes: &mut Notes) -> Result<Study> {
        let mut study = match self {
            Self::Curve { .. }
            | Self::Match(_)
            | Self::Book(_)
            | Self::Learn(_)
            | Self::Read { kind: Content::Slip, .. } => Study::of_first_release(),
            Self::Market(flags) => flags.study()?,
            Self::Tariff(flags) => return flags.study(notes),
            Self::Frontier(flags) => flags.study()?,
            Self::Fit { claims, threshold, fit, files, at, .. } => {
                let mut study = files.study(&[(TableKind::Claims, Some(claims))])?;
                fit.apply(&mut study.curves);
                threshold.apply(&mut study.pricing.experience);
                // `--reporting-threshold auto` asks for the cautious recommendation too.
                study.curves.sample.is_wary_of_few = study.pricing.experience.infer_threshold;
                study.curves.base_limit = at.base;
                study
            }
            Self::Rate { profile, exposure, files, .. } => {
                let mut study = files.study(&[(TableKind::Profile, Some(profile))])?;
                // Unlike a study, this command assumes no loss ratio.
                study.pricing.portfolio.loss_ratio = None;
                exposure.apply(&mut study.pricing.portfolio, notes)?;
                study
            }
            Self::Price(flags) => return flags.as_given(runner, notes),
            Self::Burn { claims, profile, experience, files, .. } => {
                experience.study(Some(claims), profile.as_deref(), files)?
            }
            Self::Aggregate { model, .. } => model.study()?,
            Self::Swing { model, .. } => {
                ensure!(model.treaty.layer.len() == 1, "This command prices one layer at a time.");
                model.study()?
            }
            Self::Read { file, kind: Content::Table(kind), flags } => flags.study(&[(*kind, Some(file))])?,
            Self::Renewal(flags) => return flags.study(),
            Self::Run { study } => return Study::read(&Source::from_path(study)?),
            Self::Report { study, chapters, .. } => {
                let study = Study::read(&Source::from_path(study)?)?;
                let chosen = (!chapters.is_empty()).then(|| chapters.iter().copied().collect());
                return Ok(Study { memo: chosen.or(study.memo), ..study });
            }
        };
        study.curves.pricing_curve = match self {
            Self::Fit { fit, .. } => fit.family.in_money.map_or(PricingCurve::Own, PricingCurve::LimitFit),
            _ => PricingCurve::Own,
        };
        if let Self::Rate { exposure: ExposureFlags { curve: Some(text), .. }, .. } = self
            && let Some(set) = set_named(text)?
        {
            study.price_with_set(set);
        } else if let Self::Curve { curve: text, .. }
        | Self::Rate { exposure: ExposureFlags { curve: Some(text), .. }, .. } = self
        {
            let saved = curve_named(text, notes)?;
            match steps::business_so_far(&Analysis::new(&study, runner)) {
                Business::Property => study.curves.own = CurveSpec::clone(&saved.curve),
                Business::Liability => price_with(&mut study, saved, runner)?,
            }
        }
        if let Self::Rate { treaty, .. } | Self::Burn { treaty, .. } = self {
            treaty.apply(&mut study.pricing);
        }
        if let Self::Rate { loadings, .. } | Self::Burn { loadings, .. } | Self::Aggregate { loadings, .. } = self {
            loadings.apply(&mut study.pricing);
        }
        self.excuse_columns(&mut study);
        if let Self::Rate { per_claim, .. } | Self::Burn { per_claim, .. } | Self::Aggregate { per_claim, .. } = self {
            per_claim.apply(&mut study, runner)?;
        }
        if let Self::Swing { scale, .. } = self {
            study.pricing.sliding = scale.settings()?;
        }
        Ok(study)
    }

    /// Names the columns of the claims that this command does not use.
    fn excuse_columns(&self, study: &mut Study) {
        let filter = &study.filter;
        let goes_by_year =
            filter.first_year.or(filter.last_year).is_some() || !study.pricing.experience.yearly_thresholds.is_empty();
        let goes_by_value = filter.least_sum_insured.or(filter.greatest_sum_insured).is_some()
            || study.pricing.inuring.surplus.is_some();
        let unneeded: &[Role] = match self {
            Self::Fit { .. } if !goes_by_year => &[Role::Date, Role::Year, Role::TreatyYear, Role::ClaimsExpenses],
            Self::Burn { .. } if !goes_by_value => &[Role::SumInsured, Role::Rate, Role::Deductible, Role::PolicyLimit],
            _ => &[],
        };
        if let Some(claims) = study.sources.get_mut(&TableKind::Claims) {
            claims.options.unneeded.extend(unneeded);
        }
    }
}
