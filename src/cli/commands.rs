//! Each command: its flags make a study, and the study's results make the report.

use super::curve_flags::{FitFlags, Retentions, curve_named};
use super::file_flags::{FileFlags, ReadFlags, named_number, one_of};
use super::price_flags::{ExperienceFlags, LoadingFlags, ModelFlags, SwingFlags, TreatyFlags};
use super::{Report, json};
use crate::curves::CurveSpec;
use crate::error::{Error, Result, ensure, unusable};
use crate::exhibits::{self, Exhibit, Format};
use crate::fitting::FitSettings;
use crate::import::Source;
use crate::numerics::notation::parse;
use crate::pricing::Approach;
use crate::records::Kind;
use crate::study::{Analysis, Halt, Immediate, Outcome, PricingCurve, SavedCurve, Study, write_atomically};
use clap::Subcommand;
use serde_json::Value;
use std::path::{Path, PathBuf};

#[derive(Subcommand)]
pub enum Command {
    /// Evaluate a curve
    Curve {
        /// swissre:4, Y3, mbbefd:b=0.07,g=650, or the path of a saved or tabulated curve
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
        fit: FitFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price layers on a risk profile, by exposure rating
    Rate {
        profile: PathBuf,
        /// The curve of each row that names none itself
        #[arg(long)]
        curve: Option<String>,
        /// For each row without a loss ratio or an expected loss
        #[arg(long, value_parser = parse, allow_hyphen_values = true)]
        loss_ratio: Option<f64>,
        #[arg(long, value_name = "CLASS=CURVE")]
        class_curve: Vec<String>,
        #[arg(long, value_name = "CLASS=RATIO", value_parser = named_number)]
        class_loss_ratio: Vec<(String, f64)>,
        /// Spread each band over its range, keeping its mean
        #[arg(long)]
        spread: bool,
        #[command(flatten)]
        treaty: TreatyFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price layers on past claims, by burning cost
    #[command(mut_arg("premiums", |premiums| premiums.required(true)))]
    Burn {
        claims: PathBuf,
        #[command(flatten)]
        experience: ExperienceFlags,
        #[command(flatten)]
        treaty: TreatyFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
        #[command(flatten)]
        files: FileFlags,
    },
    /// Price a layer's annual loss from a claim count and a severity
    Aggregate {
        #[command(flatten)]
        model: ModelFlags,
        #[command(flatten)]
        loadings: LoadingFlags,
    },
    /// Balance or value a sliding-scale premium
    Swing {
        #[command(flatten)]
        model: ModelFlags,
        #[command(flatten)]
        scale: SwingFlags,
    },
    /// Show how a file is read
    Read {
        file: PathBuf,
        #[arg(long = "as", value_name = "KIND", value_parser = one_of::<Kind>())]
        kind: Kind,
        #[command(flatten)]
        flags: ReadFlags,
    },
    /// Print every result of a saved study
    Run { study: PathBuf },
}

impl Command {
    pub(super) fn run(&self, runner: &Immediate, as_json: bool) -> Result<Report> {
        let mut notes = Vec::new();
        let study = self.study(&mut notes)?;
        let mut work =
            Work { analysis: Analysis::new(&study, runner), report: Report { notes, ..Report::default() }, as_json };
        for kind in study.sources.keys() {
            let reading = work.analysis.reading(*kind)?;
            work.report.notes.extend(reading.loaded.as_ref().map_err(Clone::clone)?.notes.iter().cloned());
        }
        work.report.json = match self {
            Self::Curve { at, .. } => work.curve(at.get()?),
            Self::Fit { at, save, fit, .. } => work.fit(fit, at.get()?, save.as_deref()),
            Self::Rate { curve, .. } => {
                ensure!(
                    curve.is_some() || !work.analysis.portfolio()?.needs_curve(),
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
            Self::Read { kind, .. } => work.read(*kind),
            Self::Run { .. } => work.everything(),
        }?;
        Ok(work.report)
    }

    fn study(&self, notes: &mut Vec<String>) -> Result<Study> {
        let mut curve = |text: &str| {
            curve_named(text).map(|(saved, remarks)| {
                notes.extend(remarks);
                CurveSpec::clone(&saved.curve)
            })
        };
        let mut study = match self {
            Self::Curve { .. } => Study::default(),
            Self::Fit { claims, fit, files, .. } => {
                Study { curves: fit.settings(), ..files.study(&[(Kind::Claims, Some(claims))])? }
            }
            Self::Rate { profile, loss_ratio, class_curve, class_loss_ratio, spread, files, .. } => {
                let mut study = files.study(&[(Kind::Profile, Some(profile))])?;
                let settings = &mut study.pricing.portfolio;
                (settings.loss_ratio, settings.spread, settings.class_loss_ratios) =
                    (*loss_ratio, *spread, class_loss_ratio.iter().cloned().collect());
                for pair in class_curve {
                    let (class, text) = pair
                        .split_once('=')
                        .ok_or_else(|| unusable!("\"{pair}\" should have the form CLASS=CURVE."))?;
                    settings.class_curves.insert(class.into(), curve(text)?);
                }
                study
            }
            Self::Burn { claims, experience, files, .. } => experience.study(Some(claims), files)?,
            Self::Aggregate { model, .. } | Self::Swing { model, .. } => {
                ensure!(model.treaty.layer.len() == 1, "This command prices one layer at a time.");
                model.study()?
            }
            Self::Read { file, kind, flags } => flags.study(&[(*kind, Some(file))])?,
            Self::Run { study } => return Study::read(&Source::from_path(study)?),
        };
        study.curves.pricing_curve = PricingCurve::Own;
        if let Self::Curve { curve: text, .. } | Self::Rate { curve: Some(text), .. } = self {
            study.curves.own = curve(text)?;
        }
        if let Self::Rate { treaty, .. } | Self::Burn { treaty, .. } = self {
            treaty.apply(&mut study.pricing);
        }
        if let Self::Rate { loadings, .. } | Self::Burn { loadings, .. } | Self::Aggregate { loadings, .. } = self {
            loadings.apply(&mut study.pricing);
        }
        if let Self::Swing { scale, .. } = self {
            study.pricing.sliding = scale.settings()?;
        }
        Ok(study)
    }
}

/// A report in the making. Each method adds its notes and exhibits, and gives its JSON.
struct Work<'a> {
    analysis: Analysis<'a>,
    report: Report,
    as_json: bool,
}

impl Work<'_> {
    /// Exhibits are only worked out where they will be printed.
    fn show(&mut self, exhibit: impl FnOnce(&Analysis) -> Outcome<Exhibit>) -> Result<()> {
        if !self.as_json {
            self.report.exhibits.push(Exhibit::clone(&*exhibit(&self.analysis)?));
        }
        Ok(())
    }

    fn curve(&mut self, at: &[f64]) -> Result<json::Object> {
        let spec = &self.analysis.study.curves.own;
        let curve = spec.build()?;
        let mut exhibit = Exhibit { tables: vec![exhibits::curves::curve_table(&*curve, at)], ..Exhibit::default() };
        exhibit.figure("Curve", spec.to_string(), "");
        exhibit.figure("Mean destruction rate", Format::Percent.of(curve.mean()), "");
        exhibit.figure("Total losses", Format::Percent.of(curve.total_loss_probability()), "of all claims");
        self.report.exhibits.push(exhibit);
        Ok(json::curve(&*curve, at))
    }

    fn fit(&mut self, flags: &FitFlags, at: &[f64], save: Option<&Path>) -> Result<json::Object> {
        let (analysis, report) = (&self.analysis, &mut self.report);
        let fit =
            flags.family.map_or_else(|| analysis.recommended_fit(flags.threshold), |family| analysis.fit(family))?;
        let sample = analysis.sample()?;
        let mut keys = json::fit(&sample, &fit, at);
        let mut exhibit = Exhibit { tables: exhibits::curves::fit_tables(&sample, &[&fit], at), ..Exhibit::default() };
        exhibit.figure("Claims used", sample.claims(), "");
        exhibit.note(fit.notes.iter().chain(&sample.notes));
        if flags.family.is_none() {
            exhibit.summary.clone_from(&analysis.recommendation(flags.threshold)?.reason);
            keys.insert("reason".into(), exhibit.summary.as_str().into());
        }
        if flags.by_class {
            let (settings, mut classes) =
                (FitSettings { threshold: fit.estimate.threshold, ..analysis.study.curves.fit }, json::Object::new());
            for (name, class) in sample.by_class()? {
                let own = crate::fitting::fit(&class, fit.estimate.family, &settings, &Default::default());
                exhibit.note(
                    own.as_ref()
                        .map_or_else(|error| vec![error.to_string()], |own| own.notes.clone())
                        .iter()
                        .map(|note| format!("{name}: {note}")),
                );
                for mut table in own.iter().flat_map(|own| exhibits::curves::fit_tables(&class, &[own], at)) {
                    table.title = format!("{name}: {}", table.title);
                    exhibit.tables.push(table);
                }
                classes.insert(name.into(), own.map_or(Value::Null, |own| json::fit(&class, &own, at).into()));
            }
            keys.insert("classes".into(), classes.into());
        }
        report.exhibits.push(exhibit);
        if let Some(sum_insured) = flags.by_size {
            ensure!(sum_insured > 0.0, "A sum insured must be positive.");
            let size = analysis.size()?;
            report.notes.extend(size.notes.iter().cloned());
            keys.insert("size".into(), json::size(&size, sum_insured, at)?.into());
            self.show(exhibits::curves::sizes)?;
        }
        match save {
            Some(path) if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) => {
                write_atomically(path, |file| {
                    exhibits::curves::tabulated(&*fit.estimate.curve).write_separated(file, b',')
                })?
            }
            Some(path) => SavedCurve::new(fit.name(), fit.estimate.spec()).save(path)?,
            None => {}
        }
        Ok(keys)
    }

    fn layers(&mut self, index: usize, only: Option<Approach>) -> Result<Vec<json::Object>> {
        let (tower, methods) = (self.analysis.tower_by(index, only)?, self.analysis.methods(only)?);
        self.report.notes.extend(tower.layers.iter().flat_map(|layer| &layer.notes).chain(&methods.notes).cloned());
        let mut layers: Vec<json::Object> =
            tower.layers.iter().map(|layer| json::layer(&tower, layer, &methods.basis)).collect();
        for (place, keys) in layers.iter_mut().enumerate().filter(|_| index == self.analysis.study.pricing.active) {
            keys.extend(
                self.analysis
                    .simulation(place, only)?
                    .map(|simulated| ("simulation".into(), json::simulation(&simulated).into())),
            );
        }
        Ok(layers)
    }

    fn priced(&mut self, approach: Approach) -> Result<json::Object> {
        let tower = self.analysis.tower_by(0, Some(approach))?;
        for layer in (0..tower.layers.len())
            .filter(|_| self.analysis.study.pricing.simulated_years.is_some())
            .collect::<Vec<_>>()
        {
            self.show(|analysis| exhibits::pricing::annual(analysis, layer, Some(approach)))?;
        }
        Ok(json::tower(&tower, self.layers(0, Some(approach))?))
    }

    fn aggregate(&mut self) -> Result<json::Object> {
        let (only, model) = (Some(Approach::FrequencySeverity), self.analysis.frequency()?);
        let mut keys = self.layers(0, only)?.remove(0);
        if let Some(fitted) = &model.fitted {
            keys.insert("severity".into(), json::severity(&fitted.fit.severity, model.count()).into());
            keys.insert("claims_fitted".into(), fitted.claims.into());
            self.show(|analysis| exhibits::pricing::frequency(analysis, 0))?;
        }
        self.show(|analysis| exhibits::pricing::annual(analysis, 0, only))?;
        Ok(keys)
    }

    fn swing(&mut self) -> Result<json::Object> {
        let only = Some(Approach::FrequencySeverity);
        self.layers(0, only)?;
        let scale = self.analysis.sliding(0, only)?;
        self.report.notes.extend(scale.notes.iter().cloned());
        self.show(|analysis| exhibits::pricing::sliding(analysis, 0, only))?;
        Ok(json::sliding(&scale))
    }

    fn read(&mut self, kind: Kind) -> Result<json::Object> {
        let reading = self.analysis.reading(kind)?;
        let loaded = reading.loaded.as_ref().map_err(Clone::clone)?;
        let mut exhibit = Exhibit::default();
        exhibit.figure("Rows read", loaded.records.len(), "");
        exhibit.figure("Left out", loaded.skipped.len(), "");
        if !self.as_json {
            exhibit.tables =
                vec![exhibits::data::totals(&loaded.records), exhibits::data::rows(loaded.records.clone())];
        }
        self.report.exhibits.push(exhibit);
        self.report.rows = Some(loaded.records.clone());
        Ok(json::reading(loaded))
    }

    /// What a study cannot give becomes a note, unless it can give nothing.
    fn everything(&mut self) -> Result<json::Object> {
        let (study, at) = (self.analysis.study, exhibits::curves::RETENTIONS);
        let (mut fits, mut towers, mut failures) = (Vec::new(), Vec::new(), Vec::<Halt>::new());
        match self.analysis.sample() {
            Ok(sample) => {
                for (_, fit) in self.analysis.fits()? {
                    match fit {
                        Ok(fit) => fits.push(json::fit(&sample, &fit, &at)),
                        Err(halt) => failures.push(halt),
                    }
                }
                self.report.exhibits.push(Exhibit::clone(&*exhibits::curves::fits(&self.analysis)?));
            }
            Err(halt) => failures.push(halt),
        }
        for index in 0..study.pricing.towers.len() {
            // Quotes, scales and exhibits are of the current tower, so each takes its turn.
            let mut turn = study.clone();
            turn.pricing.active = index;
            let mut work = Work {
                analysis: self.analysis.of(&turn),
                report: std::mem::take(&mut self.report),
                as_json: self.as_json,
            };
            match work.analysis.tower() {
                Ok(_) => towers.push(work.whole_tower()?),
                Err(halt) => failures.push(halt),
            }
            self.report = work.report;
        }
        if let Some(halt) = failures.last().filter(|_| fits.is_empty() && towers.is_empty()) {
            return Err(halt.clone().into());
        }
        self.report.notes.extend(
            failures
                .into_iter()
                .filter(|halt| matches!(halt, Halt::Failed(_)))
                .map(|halt| Error::from(halt).to_string()),
        );
        let curve = self.analysis.pricing_curve().ok().map(|curve| curve.name.clone());
        Ok([
            ("currency", Value::from(self.analysis.currency()?)),
            ("pricing_curve", curve.into()),
            ("fits", fits.into()),
            ("towers", towers.into()),
        ]
        .into_iter()
        .map(|(key, value)| (key.into(), value))
        .collect())
    }

    fn whole_tower(&mut self) -> Result<json::Object> {
        let tower = self.analysis.tower()?;
        let mut layers = self.layers(self.analysis.study.pricing.active, None)?;
        let mut overview = Exhibit::clone(&*exhibits::pricing::tower(&self.analysis, 0)?);
        (overview.figures, overview.summary) = (Vec::new(), format!("Tower: {}", tower.name));
        self.report.exhibits.push(overview);
        for (place, (keys, layer)) in layers.iter_mut().zip(&tower.layers).enumerate() {
            let quote = self.analysis.quote(place)?;
            keys.extend(json::methods(&tower, layer, Option::as_ref(&quote)));
            keys.insert(
                "sliding_scale".into(),
                self.analysis.sliding(place, None).map_or(Value::Null, |scale| json::sliding(&scale).into()),
            );
            if quote.is_some() {
                self.show(|analysis| exhibits::pricing::quote(analysis, place))?;
            }
        }
        let mut keys = json::tower(&tower, layers);
        keys.shift_insert(0, "name".into(), tower.name.as_str().into());
        Ok(keys)
    }
}
