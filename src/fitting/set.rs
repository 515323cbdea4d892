//! Fits the members of a curve set: one to all the claims, and one to each class that has claims enough.

use super::sample::{MOST_CLASSES, SHORT};
use super::{
    Banding, Enough, FitSettings, Grouping, Sample, SizeBand, SizeSettings, analyse_size, fit, groups, recommend,
};
use crate::curves::{ExposureCurve, Member, SizeLaw, SizedCurve, concave_hull};
use crate::error::{Error, Result};
use crate::notation::listed;
use crate::note::{Note, Notes, Rank};
use crate::numerics::Xy;
use crate::numerics::elementary::{evenly, geometrically, interpolated, round_significant};
use crate::progress::Progress;
use crate::records::Role;

/// A class has curves of its own with this many claims above the threshold, among [`SHORT`] or more in all.
const LEAST_LARGE_CLAIMS: usize = 10;
/// A model that is a formula in the size is tabulated at this many.
const SIZES: usize = 17;
/// Shares are stored to this many digits, far more than any fit knows.
const DIGITS: usize = 6;

/// The retentions of a set's tables: a quarter apart up to 10%, and then every 2.5 points.
pub fn set_retentions() -> Vec<f64> {
    let small = geometrically(1e-5, 0.1, 41).map(|d| round_significant(d, 2));
    small.chain(evenly(0.125, 0.975, 35).map(|d| round_significant(d, 3))).collect()
}

/// The members, with notes on the classes that have none of their own.
pub fn set_members(
    sample: &Sample,
    sizes: &SizeSettings,
    fitting: &FitSettings,
    progress: &Progress,
) -> Result<(Vec<Member>, Notes)> {
    let sizes = &with_fixed_edges(sample, sizes, progress);
    let mut members = vec![member("All classes".into(), sample, sizes, fitting, progress)?];
    let has_classes = sample.table.as_ref().is_some_and(|table| table.labels_in_use(Role::Class).len() > 1);
    let enough =
        Enough { claims: SHORT, large_claims: LEAST_LARGE_CLAIMS, threshold: fitting.threshold, rank: MOST_CLASSES };
    let classes = has_classes.then(|| groups(sample, Grouping::Class, sizes, enough, progress)).transpose()?;
    let mut notes = Notes::new();
    for class in classes.into_iter().flatten().filter(|class| class.sample.claims() < sample.claims()) {
        let served = format!("The curves of all classes serve {}", listed(&class.parts));
        match enough
            .is_met_by(&class.sample.observations)
            .then(|| member(class.name, &class.sample, sizes, fitting, progress))
        {
            Some(Ok(member)) => members.push(Member { classes: class.parts, ..member }),
            Some(Err(Error::Unusable(cause))) => notes.push(format!("{served}. {cause}")),
            Some(Err(error)) => return Err(error),
            None => notes.push(Note::done(format!("{served}, whose claims are too few."))),
        }
    }
    Ok((members, notes))
}

/// The settings with the edges that all the claims give, so that a band which is left out is the same in each class.
fn with_fixed_edges(sample: &Sample, sizes: &SizeSettings, progress: &Progress) -> SizeSettings {
    let bands = SizeBand::all_of(sample, sizes, progress).unwrap_or_default();
    let edges = bands.iter().skip(1).map(|band| band.edges.low).collect();
    SizeSettings { banding: Banding::Edges, edges, ..sizes.clone() }
}

fn member(
    name: String,
    sample: &Sample,
    sizes: &SizeSettings,
    fitting: &FitSettings,
    progress: &Progress,
) -> Result<Member> {
    let range = sample.range_of_sizes();
    let fitted = if sample.has_sizes() && range.low < range.high {
        by_size(sample, sizes, fitting, progress)?
    } else {
        for_all_sizes(sample, fitting, progress)?
    };
    let warnings = fitted.notes.into_iter().filter(|note| note.rank != Rank::Done).map(|note| note.text).collect();
    Ok(Member {
        name,
        classes: Vec::new(),
        claims: sample.claims(),
        model: fitted.model,
        warnings,
        curves: fitted.curves,
    })
}

struct Fitted {
    model: String,
    curves: Vec<SizedCurve>,
    notes: Notes,
}

fn by_size(sample: &Sample, sizes: &SizeSettings, fitting: &FitSettings, progress: &Progress) -> Result<Fitted> {
    let analysis = analyse_size(sample, sizes, fitting, progress)?;
    let fit = analysis.fit?;
    let sizes: Vec<f64> = match &fit.curves.law {
        SizeLaw::Nodes(nodes) => nodes.iter().map(|node| node.sum_insured).collect(),
        _ => geometrically(analysis.range.low, analysis.range.high, SIZES).collect(),
    };
    let at = |sum_insured: f64| {
        let error =
            |d: f64| Some(fit.interval(sum_insured, fitting.band.level, |curve| curve.share_above(d))?.standard_error);
        Ok(tabulated(sum_insured, &*fit.curves.at(sum_insured)?, error))
    };
    let mut curves: Vec<SizedCurve> = sizes.into_iter().map(at).collect::<Result<_>>()?;
    curves.dedup_by_key(|curve| curve.sum_insured);
    Ok(Fitted { model: fit.form.to_string(), curves, notes: analysis.notes })
}

/// The recommended fit.
fn for_all_sizes(sample: &Sample, fitting: &FitSettings, progress: &Progress) -> Result<Fitted> {
    let recommendation = recommend(sample, fitting.method, None, fitting.band.seed, progress)?;
    let winner = recommendation.winner();
    let settings = FitSettings { threshold: winner.threshold, method: recommendation.method, ..*fitting };
    let fit = fit(sample, winner.family, &settings, progress)?;
    let curve = tabulated(1.0, &*fit.estimate.curve, |d| Some(fit.band(d)?.standard_error));
    Ok(Fitted { model: fit.name(), curves: vec![curve], notes: fit.notes })
}

/// A spliced curve may have a slight dent at its threshold, which a table must not, so that is bridged.
fn tabulated(sum_insured: f64, curve: &dyn ExposureCurve, error: impl Fn(f64) -> Option<f64>) -> SizedCurve {
    let retentions = set_retentions();
    let points = retentions.iter().map(|d| [*d, curve.retained_share(*d)]);
    let hull = concave_hull(&[[0.0; 2]].into_iter().chain(points).chain([[1.0; 2]]).collect::<Vec<Xy>>());
    let above = |d: &f64| round_significant(1.0 - interpolated(&hull, *d).unwrap_or(1.0), DIGITS);
    let errors = retentions.iter().map(|d| error(*d).map(|error| round_significant(error.min(1.0), 3)));
    SizedCurve {
        sum_insured: round_significant(sum_insured, DIGITS),
        shares_above: retentions.iter().map(above).collect(),
        errors: errors.collect::<Option<_>>().unwrap_or_default(),
    }
}
