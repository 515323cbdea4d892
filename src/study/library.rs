//! Curves by name: the standard ones, saved fits and users' tables.

use super::file::{Format, sha256};
use super::{CurveSettings, PricingCurve, Study};
use crate::curves::{CurveSpec, LimitCurve, LimitLaw, STANDARD_CURVES};
use crate::disk::write_atomically;
use crate::error::{Result, ensure, unusable};
use crate::fitting::Fit;
use crate::import::{Source, read};
use crate::note::Notes;
use crate::numerics::Xy;
use crate::progress::Progress;
use crate::records::{Records, Role, TableKind};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;

const CURVE: Format = Format { name: "firstloss-curve", noun: "curve", version: 2 };

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SavedCurve {
    pub name: String,
    pub curve: Arc<CurveSpec>,
    /// The SHA-256 of the claims file that it was fitted to, if it was.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fitted_to: Option<String>,
}

impl SavedCurve {
    pub fn new(name: impl Into<String>, curve: CurveSpec) -> Self {
        Self { name: name.into(), curve: Arc::new(curve), fitted_to: None }
    }

    pub fn own_in_money(settings: &CurveSettings) -> Self {
        Self::new(settings.own_in_money.to_string(), CurveSpec::InMoney(settings.own_in_money.clone()))
    }

    /// A fit to the claims of a study.
    pub fn of_fit(fit: &Fit, study: &Study) -> Self {
        Self::new(fit.name(), fit.estimate.spec()).fitted_in(study)
    }

    pub fn fitted_in(self, study: &Study) -> Self {
        Self { fitted_to: study.digest_of_claims(), ..self }
    }

    pub(super) fn is_fitted_to(&self, claims: &Source) -> bool {
        self.fitted_to.as_ref().is_some_and(|digest| *digest == sha256(&claims.bytes))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |file| CURVE.write(file, self))
    }

    /// From a saved curve, a table of retentions and shares, or one of limits and factors; with the notes on its reading.
    pub fn read(source: &Source, progress: &Progress) -> Result<(Self, Notes)> {
        let name = Path::new(&source.name).file_stem().unwrap_or_default().to_string_lossy();
        let (saved, notes) = if source.bytes.trim_ascii_start().starts_with(b"{") {
            (CURVE.read(&source.name, &source.bytes, |_| ())?, Notes::new())
        } else if let Ok(factors) = read(source, TableKind::LimitFactors, progress)?.loaded {
            (Self::new(name, CurveSpec::InMoney(table_of_factors(&factors.records)?)), factors.notes)
        } else {
            let loaded = read(source, TableKind::Curve, progress)?.loaded.map_err(|error| {
                unusable!("{error} A table of increased-limit factors needs the columns Limit and Factor.")
            })?;
            let mut points: Vec<Xy> = loaded
                .records
                .numbers(Role::Retention)
                .zip(loaded.records.numbers(Role::RetainedShare))
                .map(Into::into)
                .collect();
            points.sort_by(|a, b| a[0].total_cmp(&b[0]));

            (Self::new(name, CurveSpec::Table { points }), loaded.notes)
        };
        saved.curve.check().map_err(|error| unusable!("{}: {error}", source.name))?;
        Ok((saved, notes))
    }

    /// The curve that a name, or a text such as `swissre:4`, stands for.
    pub fn find(library: &[Self], text: &str) -> Result<CurveSpec> {
        library
            .iter()
            .find(|saved| saved.name.eq_ignore_ascii_case(text))
            .map_or_else(|| text.parse(), |saved| Ok(CurveSpec::clone(&saved.curve)))
    }
}

fn table_of_factors(records: &Records) -> Result<LimitCurve> {
    let point = |row: usize| {
        Some((records.lines[row], [records.number(Role::PolicyLimit, row)?, records.number(Role::Factor, row)?]))
    };
    let mut rows: Vec<(u32, Xy)> =
        (0..records.len()).filter_map(point).filter(|(_, point)| *point != [0.0; 2]).collect();
    rows.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let (lines, points): (Vec<u32>, Vec<Xy>) = rows.into_iter().unzip();
    let faults: Vec<String> = LimitLaw::table_faults(&points)
        .into_iter()
        .map(|(position, fault)| format!("{}, line {}: {fault}", records.file, lines[position]))
        .collect();
    ensure!(faults.is_empty(), "{}", faults.join(" "));
    let currency = records.labels_in_use(Role::Currency).first().copied().unwrap_or_default().into();
    Ok(LimitCurve { law: LimitLaw::Table { points }, currency, year: None })
}

impl Study {
    pub(super) fn digest_of_claims(&self) -> Option<String> {
        self.sources.get(&TableKind::Claims).map(|claims| sha256(&claims.bytes))
    }

    /// The curves of the library for a limits profile, or else those for sums insured.
    pub fn curves_for(&self, is_liability: bool) -> Vec<SavedCurve> {
        self.named_curves().into_iter().filter(|saved| saved.curve.is_in_money() == is_liability).collect()
    }

    /// The standard curves, then the study's own.
    pub fn named_curves(&self) -> Vec<SavedCurve> {
        STANDARD_CURVES
            .iter()
            .map(|(name, c)| SavedCurve::new(*name, CurveSpec::swiss_re(*c)))
            .chain(self.library.iter().cloned())
            .collect()
    }

    /// Those that its curves in money name.
    pub fn currencies_of_curves(&self) -> impl Iterator<Item = String> {
        let saved = self.library.iter().filter_map(|saved| saved.curve.in_money().ok());
        saved.chain([self.curves.own_in_money.clone()]).map(|curve| curve.currency).filter(|code| !code.is_empty())
    }

    pub(super) fn curve_named(&self, name: &str) -> Result<SavedCurve> {
        let saved = self.named_curves().into_iter().find(|saved| saved.name == name);
        saved.ok_or_else(|| unusable!("The library has no curve \"{name}\". Choose another pricing curve."))
    }

    /// Adds a curve, under a number if its name is taken, and gives the name.
    pub fn add_curve(&mut self, saved: SavedCurve) -> String {
        let named = self.named_curves();
        let mut names = (1..).map(|k| if k == 1 { saved.name.clone() } else { format!("{} ({k})", saved.name) });
        let name =
            names.find(|name| named.iter().all(|other| !other.name.eq_ignore_ascii_case(name))).unwrap_or_default();
        self.library.push(SavedCurve { name: name.clone(), ..saved });
        name
    }

    pub fn remove_curve(&mut self, name: &str) {
        self.library.retain(|saved| saved.name != name);
        self.curves.overlays.remove(name);
        if self.curves.pricing_curve == PricingCurve::Library(name.into()) {
            self.curves.pricing_curve = PricingCurve::Recommended;
        }
    }
}
