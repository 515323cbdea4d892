//! Gathers a study's results into a report.

use super::curve_flags::FitFlags;
use super::json;
use super::report::Report;
use crate::error::{Error, Result, ensure};
use crate::exhibits::{self, Exhibit, Format};
use crate::export;
use crate::fitting::{Coverage, FitSettings};
use crate::note::Notes;
use crate::pricing::Approach;
use crate::progress::Progress;
use crate::records::{Business, TableKind};
use crate::study::steps::{self, ClassFit};
use crate::study::{Analysis, Outcome, SavedCurve, Unavailable};
use serde_json::Value;
use std::path::Path;

/// Saves a curve, as a table if the file's name ends in `.csv`.
pub(super) fn save_curve(path: &Path, saved: SavedCurve) -> Result<()> {
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) {
        return saved.save(path);
    }
    export::save_table(
        &exhibits::curves::saved_as_table(&saved.curve)?,
        export::Dialect::PLAIN,
        path,
        &Progress::default(),
    )
}

/// A report in the making. Each method adds its notes and exhibits, and gives its JSON.
pub(super) struct Work<'a> {
    pub analysis: Analysis<'a>,
    pub report: Report,
    pub as_json: bool,
}

impl Work<'_> {
    /// Exhibits are only worked out where they will be printed.
    pub fn show(&mut self, exhibit: impl FnOnce(&Analysis) -> Outcome<Exhibit>) -> Result<()> {
        if !self.as_json {
            self.report.exhibits.push(Exhibit::clone(&*exhibit(&self.analysis)?));
        }
        Ok(())
    }

    pub fn curve(&mut self, at: &[f64]) -> Result<json::Object> {
        let spec = &self.analysis.study.curves.own;
        let curve = spec.build()?;
        let mut exhibit = Exhibit { tables: vec![exhibits::curves::curve_table(&*curve, at)], ..Exhibit::default() };
        exhibit.figure("Curve", spec.to_string(), "");
        exhibit.figure("Mean destruction rate", Format::Percent.of(curve.mean()), "");
        exhibit.figure("Total losses", Format::Percent.of(curve.total_loss_probability()), "of all claims");
        self.report.exhibits.push(exhibit);
        Ok(json::curve(&*curve, at))
    }

    pub fn fit(&mut self, flags: &FitFlags, at: &[f64], save: Option<&Path>) -> Result<json::Object> {
        let analysis = &self.analysis;
        let report = &mut self.report;
        let fit = flags.family.of_rates.map_or_else(
            || steps::recommended_fit(analysis, flags.threshold),
            |family| steps::family_fit(analysis, family),
        )?;
        let sample = steps::sample(analysis)?;
        let mut keys = json::fit(&sample, &fit, at);
        keys.insert("reporting_threshold".into(), steps::reporting_threshold(analysis)?.in_use().into());
        let mut exhibit = Exhibit { tables: exhibits::curves::fit_tables(&sample, &[&fit], at), ..Exhibit::default() };
        exhibit.figure("Claims used", sample.claims(), "");
        exhibit.note(fit.notes.iter().chain(&sample.notes));
        if let Coverage::TakenAsFull { .. } = sample.coverage {
            exhibit.note(["Use --reporting-threshold AMOUNT, or --reporting-threshold auto."]);
        }
        if flags.family.of_rates.is_none() {
            exhibit.summary.clone_from(&steps::recommendation(analysis, flags.threshold)?.reason);
            keys.insert("reason".into(), exhibit.summary.as_str().into());
        }
        if flags.by_class {
            let settings = FitSettings { threshold: fit.estimate.threshold, ..analysis.study.curves.fit };
            let mut classes = json::Object::new();
            for ClassFit { name, sample: class, fit: own } in
                &*steps::class_fits(analysis, fit.estimate.family, settings)?
            {
                exhibit.note(
                    own.as_ref()
                        .map_or_else(|error| Notes::from_iter([error]), |own| own.notes.clone())
                        .iter()
                        .map(|note| note.about(name)),
                );
                for mut table in own.iter().flat_map(|own| exhibits::curves::fit_tables(class, &[own], at)) {
                    table.title = format!("{name}: {}", table.title);
                    exhibit.tables.push(table);
                }
                classes.insert(name.into(), own.as_ref().map_or(Value::Null, |own| json::fit(class, own, at).into()));
            }
            keys.insert("classes".into(), classes.into());
        }
        report.exhibits.push(exhibit);
        if let Some(sum_insured) = flags.by_size {
            ensure!(sum_insured > 0.0, "A sum insured must be positive.");
            let size = steps::size_analysis(analysis)?;
            report.notes.extend(size.notes.iter().cloned());
            keys.insert("size".into(), json::size(&size, sum_insured, at, analysis.study.level()?)?.into());
            self.show(|analysis| exhibits::curves::groups(analysis, &Default::default()))?;
        }
        save.map(|path| save_curve(path, SavedCurve::of_fit(&fit, self.analysis.study))).transpose()?;
        Ok(keys)
    }

    fn layers(&mut self, index: usize, only: Option<Approach>) -> Result<Vec<json::Object>> {
        let tower = steps::tower_by(&self.analysis, index, only)?;
        let methods = steps::methods(&self.analysis, only)?;
        let conflicts = tower.layers.iter().filter_map(|layer| layer.conflict.clone());
        self.report.notes.prepend(conflicts);
        self.report
            .notes
            .extend(tower.layers.iter().flat_map(|layer| &layer.notes).chain(methods.notes(&tower)).cloned());
        let mut layers: Vec<json::Object> = tower
            .layers
            .iter()
            .map(|layer| json::layer(&tower, layer, &methods.basis, &self.analysis.study.pricing))
            .collect();
        for (position, keys) in layers.iter_mut().enumerate().filter(|_| index == self.analysis.study.pricing.active) {
            keys.extend(
                steps::simulated_recoveries(&self.analysis, position, only)?
                    .map(|simulated| ("simulation".into(), json::simulation(&simulated).into())),
            );
        }
        Ok(layers)
    }

    pub fn priced(&mut self, approach: Approach) -> Result<json::Object> {
        let tower = steps::tower_by(&self.analysis, 0, Some(approach))?;
        for layer in (0..tower.layers.len())
            .filter(|_| self.analysis.study.pricing.simulated_years.is_some())
            .collect::<Vec<_>>()
        {
            self.show(|analysis| exhibits::pricing::annual(analysis, layer, Some(approach)))?;
        }
        Ok(json::tower(&tower, self.layers(0, Some(approach))?))
    }

    pub fn aggregate(&mut self) -> Result<json::Object> {
        let only = Some(Approach::FrequencySeverity);
        let model = steps::frequency_model(&self.analysis)?;
        let layers = self.layers(0, only)?;
        let count = layers.len();
        let mut keys = if count == 1 { layers[0].clone() } else { self.tower_totals(only)? };
        keys.insert("layers".into(), layers.into());
        if let Some(fitted) = &model.fitted {
            keys.insert("severity".into(), json::severity(&fitted.fit.severity, model.count()).into());
            keys.insert("claims_fitted".into(), fitted.claims.into());
            self.show(|analysis| exhibits::pricing::frequency(analysis, 0))?;
        }
        (0..count).try_for_each(|layer| self.show(|analysis| exhibits::pricing::annual(analysis, layer, only)))?;
        Ok(keys)
    }

    fn tower_totals(&mut self, only: Option<Approach>) -> Result<json::Object> {
        let tower = steps::tower_by(&self.analysis, 0, only)?;
        let expected_loss = tower.total(|price| price.expected_loss);
        let deviation = tower.standard_deviation(self.analysis.study.pricing.seed, &Default::default())?;
        let technical = tower.total(|price| price.premium.technical);
        let mut exhibit = Exhibit { tables: vec![exhibits::pricing::price_table(&tower)], ..Exhibit::default() };
        exhibit.figure("Expected loss, whole tower", Format::Amount.of(expected_loss), "");
        exhibit.figure("Standard deviation", Format::Estimate.of(deviation), "as the layers share their claims");
        exhibit.figure("Technical premium", Format::Amount.of(technical), "");
        self.report.exhibits.push(exhibit);
        Ok(json::object! {
            "expected_loss": expected_loss, "standard_deviation": deviation,
            "pure_premium": tower.total(|price| price.pure_premium), "technical_premium": technical,
        })
    }

    pub fn swing(&mut self) -> Result<json::Object> {
        let only = Some(Approach::FrequencySeverity);
        self.layers(0, only)?;
        let scale = steps::balanced_scale(&self.analysis, 0, only)?;
        self.report.notes.extend(scale.notes.iter().cloned());
        self.show(|analysis| exhibits::pricing::sliding(analysis, 0, only))?;
        Ok(json::sliding(&scale))
    }

    pub fn market(&mut self, with_influence: bool, with_band: bool, save: Option<&Path>) -> Result<json::Object> {
        let calibration = steps::calibration(&self.analysis)?;
        let market = &calibration.panel.market;
        let ticks = &calibration.settings.ticks;
        let overruled = self.analysis.study.market.preparation.overrides.keys();
        let unknown =
            ticks.keys().chain(overruled).filter(|name| market.cedants.iter().all(|cedant| cedant.name != **name));
        self.report.notes.extend(
            unknown.map(|name| format!("The files have no cedant \"{name}\" to take in, leave out or overrule.")),
        );
        self.report.notes.extend(&calibration.notes);
        self.show(exhibits::market::calibration)?;
        if let Some(exhibit) = self.report.exhibits.last_mut() {
            exhibit.tables.insert(0, exhibits::market::cedants_table(market, &calibration.panel.settings, ticks));
        }
        let mut keys = json::market(&calibration);
        if with_influence {
            keys.insert("influence".into(), json::influence(&steps::influences(&self.analysis)?));
            self.show(|analysis| exhibits::market::influence(analysis, None))?;
        }
        if with_band {
            keys.insert(
                "band".into(),
                json::market_band(&*steps::market_band(&self.analysis)?, &exhibits::curves::RETENTIONS).into(),
            );
            keys.insert("prior_deviation".into(), steps::market_prior(&self.analysis)?.deviation.into());
            self.show(exhibits::market::curve)?;
        }
        let spec = &calibration.fit().spec;
        save.map(|path| save_curve(path, SavedCurve::new(format!("Market: {spec}"), spec.clone()))).transpose()?;
        Ok(keys)
    }

    pub fn read(&mut self, kind: TableKind) -> Result<json::Object> {
        let reading = steps::reading(&self.analysis, kind)?;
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

    pub fn export(
        &mut self,
        title: &str,
        path: &Path,
        is_brief: bool,
        cedants: exhibits::Cedants,
    ) -> Result<json::Object> {
        self.analysis.study.spare_inputs(path)?;
        let notes = if is_brief {
            export::save_brief(&self.analysis, title, path)?.notes
        } else {
            export::save_report(&self.analysis, title, cedants, path)?.summary.notes
        };
        self.report.exhibits.push(Exhibit {
            summary: format!("Wrote {}.", path.display()),
            notes,
            ..Exhibit::default()
        });
        Ok(json::object! {"file": path.to_string_lossy(), "fingerprint": self.analysis.study.fingerprint()})
    }

    /// What a study cannot give becomes a note, unless it can give nothing.
    pub fn everything(&mut self) -> Result<json::Object> {
        let mut failures = Vec::<Unavailable>::new();
        let (fits, has_limit_fits) = match steps::business_so_far(&self.analysis) {
            Business::Property => (self.all_fits(&mut failures)?, false),
            Business::Liability => (Vec::new(), self.all_limit_fits(&mut failures)),
        };
        let towers = self.towers(&mut failures)?;
        let is_renewal = !self.analysis.study.renewal.expiring.covers.is_empty()
            && steps::rate_change(&self.analysis).map_err(|unavailable| failures.insert(0, unavailable)).is_ok();
        let renewal = is_renewal.then(|| self.renewal()).transpose()?;
        let market = steps::calibration(&self.analysis).map_err(|unavailable| failures.insert(0, unavailable)).is_ok();
        let market = market.then(|| self.market(false, false, None)).transpose()?;
        let frontier = steps::frontier(&self.analysis).map_err(|unavailable| failures.insert(0, unavailable)).is_ok();
        let frontier = frontier.then(|| self.frontier(None)).transpose()?;
        let tariff =
            steps::chosen_tariff(&self.analysis).map_err(|unavailable| failures.insert(0, unavailable)).is_ok();
        let tariff = tariff.then(|| self.tariff(None)).transpose()?;
        let cause =
            failures.iter().find(|unavailable| matches!(unavailable, Unavailable::Failed(_))).or(failures.last());
        if let Some(unavailable) = cause.filter(|_| {
            fits.is_empty()
                && !has_limit_fits
                && towers.is_empty()
                && [&market, &frontier, &tariff].iter().all(|keys| keys.is_none())
        }) {
            return Err(unavailable.clone().into());
        }
        self.report.notes.extend(
            failures
                .into_iter()
                .filter(|unavailable| matches!(unavailable, Unavailable::Failed(_)))
                .map(|unavailable| Error::from(unavailable).to_string()),
        );
        let curve = steps::pricing_curve(&self.analysis).ok().map(|curve| curve.name.clone());
        Ok([
            ("currency", Value::from(steps::currency(&self.analysis)?)),
            ("pricing_curve", curve.into()),
            ("fits", fits.into()),
            ("towers", towers.into()),
            ("renewal", renewal.into()),
            ("market", market.into()),
            ("frontier", frontier.into()),
            ("tariff", tariff.into()),
        ]
        .into_iter()
        .map(|(key, value)| (key.into(), value))
        .collect())
    }

    fn all_fits(&mut self, failures: &mut Vec<Unavailable>) -> Result<Vec<json::Object>> {
        let mut fits = Vec::new();
        let Ok(sample) = steps::sample(&self.analysis).map_err(|unavailable| failures.push(unavailable)) else {
            return Ok(fits);
        };
        for (_, fit) in steps::fits(&self.analysis)? {
            match fit {
                Ok(fit) => fits.push(json::fit(&sample, &fit, &exhibits::curves::RETENTIONS)),
                Err(unavailable) => failures.push(unavailable),
            }
        }
        self.report.exhibits.push(Exhibit::clone(&*exhibits::curves::fits(&self.analysis)?));
        Ok(fits)
    }

    /// Gives whether there are any fits in money.
    fn all_limit_fits(&mut self, failures: &mut Vec<Unavailable>) -> bool {
        match exhibits::curves::limit_fits(&self.analysis) {
            Ok(exhibit) => self.report.exhibits.push(Exhibit::clone(&exhibit)),
            Err(unavailable) => failures.push(unavailable),
        }
        steps::limit_fits(&self.analysis).is_ok()
    }

    fn towers(&mut self, failures: &mut Vec<Unavailable>) -> Result<Vec<json::Object>> {
        let mut towers = Vec::new();
        let study = self.analysis.study;
        for index in 0..study.pricing.towers.len() {
            // Quotes, scales and exhibits are of the current tower, so each takes its turn.
            let mut turn = study.clone();
            turn.pricing.active = index;
            let mut work = Work {
                analysis: self.analysis.beside(index, &turn),
                report: std::mem::take(&mut self.report),
                as_json: self.as_json,
            };
            match steps::priced_tower(&work.analysis) {
                Ok(_) => towers.push(work.whole_tower()?),
                Err(unavailable) => failures.push(unavailable),
            }
            self.report = work.report;
        }
        Ok(towers)
    }

    pub fn whole_tower(&mut self) -> Result<json::Object> {
        let tower = steps::priced_tower(&self.analysis)?;
        let mut layers = self.layers(self.analysis.study.pricing.active, None)?;
        let mut overview = Exhibit::clone(&*exhibits::pricing::tower(&self.analysis, 0)?);
        overview.figures = Vec::new();
        overview.summary = format!("Tower: {}", tower.name);
        for position in (0..tower.layers.len()).filter(|_| !self.as_json) {
            overview.summary += &format!("\n{}", exhibits::pricing::tower(&self.analysis, position)?.summary);
        }
        let methods = steps::methods(&self.analysis, None)?;
        self.report.exhibits.push(overview);
        for (position, (keys, layer)) in layers.iter_mut().zip(&tower.layers).enumerate() {
            let quote = steps::quote_check(&self.analysis, position)?;
            keys.extend(json::methods(&tower, layer, Option::as_ref(&quote), &self.analysis.study.pricing));
            let update = methods.basis.updated.as_ref().zip(methods.basis.explain(layer, &Progress::default())?);
            keys.insert(
                "update".into(),
                update.map(|(updated, explanation)| json::update(updated, &explanation)).into(),
            );
            keys.insert(
                "sliding_scale".into(),
                steps::balanced_scale(&self.analysis, position, None)
                    .map_or(Value::Null, |scale| json::sliding(&scale).into()),
            );
            if quote.is_some() {
                self.show(|analysis| exhibits::pricing::quote(analysis, position))?;
            }
        }
        let quotes = steps::tower_quotes(&self.analysis).ok().filter(|quotes| quotes.whole.is_some());
        if let Some(unit) = self.analysis.study.pricing.tower().quote_unit().filter(|_| quotes.is_some()) {
            self.show(|analysis| exhibits::pricing::quotes(analysis, unit))?;
        }
        let mut keys = json::tower(&tower, layers);
        keys.insert("quotes".into(), quotes.and_then(|quotes| json::quotes(&quotes)).into());
        keys.shift_insert(0, "name".into(), tower.name.as_str().into());
        Ok(keys)
    }
}
