//! The claims in groups, each with its curves.

use super::fits::sample;
use super::{Analysis, Outcome};
use crate::curves::Family;
use crate::error::Result;
use crate::fitting::{
    BandSettings, Difference, Enough, Fit, FitSettings, Group, Grouping, Sample, SizeSettings, Uncertainty,
    empirical_uncertainty, fit, groups, test_difference,
};
use crate::study::engine::{Shared, Step};
use std::sync::Arc;

/// A band of an empirical curve covers the truth too seldom with fewer claims, so a group needs as many to stand alone.
pub const LEAST_OF_A_GROUP: usize = 30;
/// Beyond this many classes or causes, the smallest are pooled however many claims they have.
pub const MOST_GROUPS: usize = 40;

pub struct Grouped {
    pub grouping: Grouping,
    pub groups: Vec<Group>,
    /// The band of each group's empirical curve, where it has claims enough.
    pub bands: Vec<Option<Arc<Uncertainty>>>,
    pub difference: Option<Difference>,
    /// The claims that were grouped.
    pub sample: Shared<Sample>,
}

#[derive(PartialEq)]
struct GroupInputs {
    sample: Shared<Sample>,
    grouping: Grouping,
    sizes: SizeSettings,
    band: BandSettings,
}

pub fn grouped(analysis: &Analysis, grouping: Grouping) -> Outcome<Grouped> {
    let settings = &analysis.study.curves;
    // The model does not bear on the groups, so a change of it must not make them again.
    let sizes = SizeSettings { model: Default::default(), ..settings.size.clone() };
    let inputs = || Ok(GroupInputs { sample: sample(analysis)?, grouping, sizes, band: settings.fit.band });
    analysis.step(Step::long("Grouping the claims").of(grouping), inputs, |inputs, progress| {
        let enough = Enough { claims: LEAST_OF_A_GROUP, large_claims: 0, threshold: 0.0, rank: MOST_GROUPS };
        let groups = groups(&inputs.sample, inputs.grouping, &inputs.sizes, enough, progress)?;
        let band = |group: &Group| empirical_uncertainty(&group.sample, &inputs.band, progress);
        Ok(Grouped {
            grouping: inputs.grouping,
            bands: groups.iter().map(band).collect::<Result<_>>()?,
            difference: test_difference(&groups, inputs.band.seed, progress)?,
            sample: inputs.sample.clone(),
            groups,
        })
    })
}

/// Groups, and the fit of each or why it has none.
pub struct FittedGroups {
    pub grouped: Shared<Grouped>,
    pub fits: Vec<Result<Fit>>,
}

/// Fits the family in view to each group.
pub fn fitted_groups(analysis: &Analysis, grouping: Grouping) -> Outcome<FittedGroups> {
    let settings = &analysis.study.curves;
    let inputs = || Ok((grouped(analysis, grouping)?, settings.examined, settings.fit));
    let step = Step::quick("Fitting each group").of(grouping).long_if(settings.fit.resamples());
    analysis.step(step, inputs, |(grouped, family, settings), progress| {
        let fits = grouped.groups.iter().map(|group| fit(&group.sample, *family, settings, progress)).collect();
        progress.check().map(|()| FittedGroups { grouped: grouped.clone(), fits })
    })
}

pub struct ClassFit {
    pub name: String,
    pub sample: Sample,
    pub fit: Result<Fit>,
}

/// Fits every class apart, however thin it is.
pub fn class_fits(analysis: &Analysis, family: Family, settings: FitSettings) -> Outcome<Vec<ClassFit>> {
    let inputs = || Ok((sample(analysis)?, family, settings));
    analysis.step(Step::long("Fitting by class"), inputs, |(sample, family, settings), progress| {
        let of_class = |(name, sample): (&str, Sample)| {
            progress.check()?;
            Ok(ClassFit { name: name.into(), fit: fit(&sample, *family, settings, progress), sample })
        };
        sample.by_class()?.into_iter().map(of_class).collect()
    })
}
