//! Which curve of a set each band of a profile got, and where the set does not speak for the risks.

use super::{Exposure, Rated};
use crate::curves::{Blend, Curve, Part, SetCurves};
use crate::notation::{listed, rough_percent};
use crate::note::{Note, Notes};
use std::collections::{BTreeMap, BTreeSet};

/// A size within this factor of those that a member was fitted to counts as among them.
const NEAR_ENOUGH: f64 = 1.5;
/// A word is said where at least this share of the expected loss lies beyond them.
const NOTABLE_SHARE: f64 = 0.02;
/// Notes go by the thinned risks where there are more than this.
const MOST_RISKS: usize = 2000;

/// The risks of one band and one class.
pub struct BandCurve {
    pub band: String,
    pub class: Option<String>,
    /// The name of the set's member, unless the profile or the user gives them a curve of their own.
    pub member: Option<String>,
    /// The geometric mean of their sums insured, weighted by expected loss.
    pub sum_insured: f64,
    pub expected_loss: f64,
    /// Their curves together.
    pub curve: Blend,
    /// Whether a notable share of their expected loss comes from sizes beyond those that the member was fitted to.
    pub is_beyond: bool,
}

impl Exposure {
    fn is_beyond(&self, curves: &SetCurves, rated: &Rated) -> bool {
        let (value, sizes) = (rated.risk.value, curves.for_class(self.portfolio.class_of(&rated.risk)).sizes());
        rated.risk.own_curve.is_none()
            && sizes.is_some_and(|sizes| value < sizes.low / NEAR_ENOUGH || value > sizes.high * NEAR_ENOUGH)
    }

    /// In the order of the profile. It is empty unless the profile is rated on a set.
    pub fn curves_of_bands(&self) -> Vec<BandCurve> {
        let Some(curves) = self.curve_set() else { return Vec::new() };
        let mut bands = BTreeMap::<_, Vec<&Rated>>::new();
        for rated in self.risks(usize::MAX).0.iter().filter(|rated| rated.risk.expected_loss > 0.0) {
            bands.entry((rated.risk.group, rated.risk.class, rated.risk.own_curve.is_some())).or_default().push(rated);
        }
        bands.values().map(|risks| self.band_curve(curves, risks)).collect()
    }

    fn band_curve(&self, curves: &SetCurves, risks: &[&Rated]) -> BandCurve {
        let first = &risks[0].risk;
        let class = self.portfolio.class_of(first);
        let expected_loss: f64 = risks.iter().map(|rated| rated.risk.expected_loss).sum();
        let weight = |rated: &Rated| rated.risk.expected_loss / expected_loss;
        let part = |rated: &&Rated| Part { weight: weight(rated), curve: Curve::clone(&rated.curve) };
        let share_beyond: f64 =
            risks.iter().filter(|rated| self.is_beyond(curves, rated)).map(|rated| weight(rated)).sum();
        BandCurve {
            band: self.portfolio.groups[first.group].name.clone(),
            class: class.map(Into::into),
            member: first.own_curve.is_none().then(|| curves.set.members[curves.set.member_for(class)].name.clone()),
            sum_insured: risks.iter().map(|rated| weight(rated) * rated.risk.value.ln()).sum::<f64>().exp(),
            expected_loss,
            curve: Blend(risks.iter().map(part).collect()),
            is_beyond: share_beyond >= NOTABLE_SHARE,
        }
    }

    /// What a user should know of the set on this profile.
    pub fn notes_on_set(&self) -> Notes {
        let Some(curves) = self.curve_set() else { return Notes::new() };
        let set = &curves.set;
        let on_the_set = || self.risks(MOST_RISKS).0.iter().filter(|rated| rated.risk.own_curve.is_none());
        let classes: BTreeSet<Option<&str>> = on_the_set().map(|rated| self.portfolio.class_of(&rated.risk)).collect();
        let unknown: Vec<&str> =
            classes.iter().flatten().copied().filter(|class| set.member_for(Some(class)) == 0).collect();
        let on_classes = (!unknown.is_empty() && set.members.len() > 1).then(|| {
            format!(
                "The set {} has no curves for {}, so those of {} serve. A curve of the set that is given a class's name serves \
                 that class.",
                set.name,
                listed(unknown),
                set.members[0].name
            )
        });
        let beyond = on_the_set().filter(|rated| self.is_beyond(curves, rated)).map(|rated| rated.risk.expected_loss);
        let share = beyond.sum::<f64>() / self.portfolio.expected_loss();
        let on_sizes = (share >= NOTABLE_SHARE).then(|| {
            format!(
                "{} of the expected loss is on risks beyond the sizes that their curves in {} were fitted to. They get \
                 the curve of the nearest size. Check that both are in one unit and currency.",
                rough_percent(share),
                set.title()
            )
        });
        let used: BTreeSet<usize> = classes.iter().map(|class| set.member_for(*class)).collect();
        let warnings = used.iter().map(|position| &set.members[*position]).flat_map(|member| {
            member.warnings.iter().map(|text| Note::check(format!("In {}, for {}: {text}", set.title(), member.name)))
        });
        Notes::from_iter(on_sizes).and(on_classes).and(warnings)
    }
}
