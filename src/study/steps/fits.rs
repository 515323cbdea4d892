//! From the claims' destruction rates to fitted exposure curves.

use super::tables::{reporting_threshold, table, table_if_loaded};
use super::{Analysis, Outcome, Prepared, Unavailable, optional};
use crate::curves::Family;
use crate::error::Result;
use crate::fitting::{
    BandMethod, Fit, FitSettings, Method, Recommendation, Sample, SampleSettings, Selection, SizeAnalysis,
    SizeSettings, Uncertainty, analyse_size, empirical_uncertainty, fit, recommend,
};
use crate::pricing::{Adjustment, Treatment};
use crate::records::{ClaimIdentity, ReportingThreshold, Role, TableKind, find_again};
use crate::study::engine::{Shared, Step};
use std::collections::BTreeSet;
use std::sync::Arc;

/// Fits of more claims than this may take longer than a frame or two.
const MANY_CLAIMS: usize = 100_000;

/// Each family's fit, or why there is none.
pub type Fits = Vec<(Family, Outcome<Fit>)>;

#[derive(PartialEq)]
struct SampleInputs {
    claims: Shared<Prepared>,
    threshold: Shared<ReportingThreshold>,
    settings: SampleSettings,
}

#[derive(PartialEq)]
struct SelectionInputs {
    all: Shared<Sample>,
    excluded: Shared<BTreeSet<usize>>,
    selection: Selection,
    is_wary_of_few: bool,
}

#[derive(PartialEq)]
struct FitInputs {
    sample: Shared<Sample>,
    family: Family,
    settings: FitSettings,
}

#[derive(PartialEq)]
struct RankingInputs {
    sample: Shared<Sample>,
    method: Method,
    threshold: Option<f64>,
    seed: u64,
}

#[derive(PartialEq)]
struct SizeInputs {
    sample: Shared<Sample>,
    settings: SizeSettings,
    fitting: FitSettings,
}

/// Every claim that has a destruction rate, whatever the user has selected.
pub fn all_claims(analysis: &Analysis) -> Outcome<Sample> {
    let inputs = || {
        Ok(SampleInputs {
            claims: table(analysis, TableKind::Claims)?,
            threshold: reporting_threshold(analysis)?,
            settings: analysis.study.curves.sample,
        })
    };
    analysis.step(Step::long("Sorting claims"), inputs, |SampleInputs { claims, threshold, settings }, _| {
        let mut sample = Sample::of(&claims.records, threshold, *settings)?;
        sample.notes.extend(claims.notes.iter().cloned());
        Ok(sample)
    })
}

/// The claims that the curves are fitted to.
pub fn sample(analysis: &Analysis) -> Outcome<Sample> {
    let settings = &analysis.study.curves;
    let all = all_claims(analysis)?;
    let excluded = excluded_rows(analysis)?;
    if settings.selection.is_whole() && excluded.is_empty() {
        return Ok(all);
    }
    let step = Step::quick("Selecting claims").long_if(all.claims() > MANY_CLAIMS);
    let inputs = || {
        Ok(SelectionInputs {
            all: all_claims(analysis)?,
            excluded: excluded_rows(analysis)?,
            selection: settings.selection.clone(),
            is_wary_of_few: settings.sample.is_wary_of_few,
        })
    };
    analysis
        .step(step, inputs, |inputs, _| inputs.selection.apply(&inputs.all, &inputs.excluded, inputs.is_wary_of_few))
}

/// The rows of the claims that the user has left out of the curves.
pub fn rows_left_out(analysis: &Analysis) -> Outcome<BTreeSet<usize>> {
    let inputs = || Ok((all_claims(analysis)?, analysis.study.curves.selection.left_out.clone()));
    analysis.step(Step::quick("Finding the claims left out"), inputs, |(all, left_out), _| {
        Ok(left_out.iter().filter_map(|claim| claim.row_in(all.table.as_ref()?)).collect())
    })
}

/// The rows of the claims that are excluded under Pricing, where the fits heed that.
pub fn excluded_rows(analysis: &Analysis) -> Outcome<BTreeSet<usize>> {
    let study = analysis.study;
    let is_heeded =
        |adjustment: &&Adjustment| study.curves.heeds_exclusions && adjustment.treatment == Treatment::Exclude;
    let excluded = study.pricing.experience.adjustments.iter().filter(is_heeded);
    let claims: Vec<ClaimIdentity> = excluded.map(|adjustment| adjustment.claim.clone()).collect();
    let inputs = || Ok((all_claims(analysis)?, claims));
    analysis.step(Step::quick("Finding the excluded claims"), inputs, |(all, claims), _| {
        let table = all.table.iter().filter(|_| !claims.is_empty());
        Ok(table.flat_map(|table| find_again(claims, &table.identities())).flatten().collect())
    })
}

fn fit_step(analysis: &Analysis, step: Step, inputs: impl FnOnce() -> Result<FitInputs, Unavailable>) -> Outcome<Fit> {
    let slow =
        analysis.study.curves.fit.resamples() || sample(analysis).is_ok_and(|sample| sample.claims() > MANY_CLAIMS);
    analysis.step(step.long_if(slow), inputs, |inputs, progress| {
        fit(&inputs.sample, inputs.family, &inputs.settings, progress)
    })
}

pub fn family_fit(analysis: &Analysis, family: Family) -> Outcome<Fit> {
    fit_step(analysis, Step::quick("Fitting").of(family), || {
        Ok(FitInputs { sample: sample(analysis)?, family, settings: analysis.study.curves.fit })
    })
}

/// The fits of the families that are switched on.
pub fn fits(analysis: &Analysis) -> Result<Fits, Unavailable> {
    fits_of(analysis, &analysis.study.curves.families)
}

pub fn fits_of(analysis: &Analysis, families: &BTreeSet<Family>) -> Result<Fits, Unavailable> {
    let asked: Vec<_> = families.iter().map(|family| (*family, family_fit(analysis, *family))).collect();
    asked.into_iter().map(|(family, fit)| Ok((family, optional(fit)?))).collect()
}

pub fn empirical_band(analysis: &Analysis) -> Outcome<Option<Arc<Uncertainty>>> {
    let band = analysis.study.curves.fit.band;
    analysis.step(
        Step::quick("Banding the empirical curve").long_if(band.method == BandMethod::Bootstrap),
        || Ok((sample(analysis)?, band)),
        |(sample, band), progress| empirical_uncertainty(sample, band, progress),
    )
}

/// Ranks the curves over the usual thresholds, or at one.
pub fn recommendation(analysis: &Analysis, threshold: Option<f64>) -> Outcome<Recommendation> {
    let settings = analysis.study.curves.fit;
    let inputs = || {
        Ok(RankingInputs { sample: sample(analysis)?, method: settings.method, threshold, seed: settings.band.seed })
    };
    analysis.step(Step::long("Ranking curves"), inputs, |inputs, progress| {
        recommend(&inputs.sample, inputs.method, inputs.threshold, inputs.seed, progress)
    })
}

pub fn recommended_fit(analysis: &Analysis, threshold: Option<f64>) -> Outcome<Fit> {
    fit_step(analysis, Step::quick("Fitting the recommended curve"), || {
        let sample = sample(analysis)?;
        let recommendation = recommendation(analysis, threshold)?;
        let winner = recommendation.winner();
        let settings =
            FitSettings { threshold: winner.threshold, method: recommendation.method, ..analysis.study.curves.fit };
        Ok(FitInputs { sample, family: winner.family, settings })
    })
}

pub fn size_analysis(analysis: &Analysis) -> Outcome<SizeAnalysis> {
    let curves = &analysis.study.curves;
    let inputs = || Ok(SizeInputs { sample: sample(analysis)?, settings: curves.size.clone(), fitting: curves.fit });
    analysis.step(Step::long("Fitting by size"), inputs, |inputs, progress| {
        analyse_size(&inputs.sample, &inputs.settings, &inputs.fitting, progress)
    })
}

/// Whether the study has claims from which a curve could come.
pub fn has_rates(analysis: &Analysis) -> Result<bool, Unavailable> {
    Ok(table_if_loaded(analysis, TableKind::Claims)?
        .is_some_and(|claims| claims.records.has(Role::SumInsured) || claims.records.has(Role::Rate)))
}
