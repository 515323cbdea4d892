//! A curve under a name, and the files that it is saved to and read from.

use super::CurveSettings;
use super::curve_set::is_curve_set;
use super::format::{Format, sha256};
use crate::curves::{CurveSpec, LimitCurve, LimitLaw};
use crate::disk::write_atomically;
use crate::error::{Result, ensure, unusable};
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

    pub fn is_fitted_to(&self, claims: &Source) -> bool {
        self.fitted_to.as_ref().is_some_and(|digest| *digest == sha256(&claims.bytes))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        write_atomically(path, |file| CURVE.write(file, self))
    }

    /// Reads a saved curve, a table of retentions and shares, or one of limits and factors. It also gives the notes on
    /// the reading.
    pub fn read(source: &Source, progress: &Progress) -> Result<(Self, Notes)> {
        ensure!(
            !is_curve_set(source),
            "{} is a set of curves by class and size, and one curve is needed here.",
            source.name
        );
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
