//! The house file: what a team has agreed on for all its studies, and what its book has taught.
//!
//! It holds no claim and no cedant's name. A cedant is known in it only by a mark, the start of a digest, so that its
//! own studies can be given a curve that was learnt without it.

use super::deal::{plain_name, segment_label};
use super::format::Format;
use crate::curves::{CurveSet, CurveSpec, SetCurves};
use crate::disk::write_atomically;
use crate::error::{Result, ensure, unusable};
use crate::import::Source;
use crate::notation::listed;
use crate::note::Note;
use crate::pricing::{CurveKind, HouseCurve, Loadings, PortfolioSettings};
use crate::records::{Money, Yearly};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

const HOUSE: Format = Format { name: "firstloss-house", noun: "house file", version: 1 };

/// The default is no house at all: a study that adopts it stays as it is.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct House {
    pub terms: HouseTerms,
    pub curve_sets: Vec<Arc<CurveSet>>,
    pub segments: Vec<Arc<Segment>>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HouseTerms {
    pub loadings: Loadings,
    /// The currency of the book's totals, and what the others are worth in it.
    pub money: Money,
    /// An index of claims for each currency. That of the empty name serves all the others.
    pub indices: BTreeMap<String, Yearly>,
    pub classes: BTreeMap<String, ClassTerms>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ClassTerms {
    pub loss_ratio: Option<f64>,
    pub curve: Option<CurveSpec>,
}

/// What the accounts of one segment, on one kind of curve, have taught.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Segment {
    pub name: String,
    pub kind: CurveKind,
    /// The currency of its amounts. It is empty if no study named one.
    pub currency: String,
    /// The geometric means of the accounts' typical sums insured and of their thresholds, to two digits.
    pub typical_size: f64,
    pub threshold: f64,
    pub curve: HouseCurve,
    pub folds: Vec<Fold>,
    pub score: Vec<LayerScore>,
}

/// Some of a segment's cedants, with what the others teach.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Fold {
    pub marks: BTreeSet<String>,
    /// There is none where the segment has no other cedant.
    pub curve: Option<HouseCurve>,
}

/// How the layers at one height of their towers fared in their last years, which their prices had not seen.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct LayerScore {
    pub height: String,
    pub layers: usize,
    /// The number of claims that reached them.
    pub claims: usize,
    pub with_house: Forecasts,
    pub without_house: Forecasts,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Forecasts {
    /// The losses over those that were expected, to three digits.
    pub actual_over_expected: f64,
    /// The layers whose number of claims lay within its 95% range.
    pub held: usize,
    /// The sum of the logarithms of the chances that were given to those numbers.
    pub ln_chance: f64,
}

/// What a study has copied of the house.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HouseCopy {
    /// The loadings among them are kept to tell which of the study's the user has changed. The others fill in what the
    /// study and its files leave open.
    pub terms: Arc<HouseTerms>,
    /// What the study's segment has taught.
    pub segments: Vec<Arc<Segment>>,
    /// Whether the user has chosen to price without the house curve.
    pub shuns_curve: bool,
}

impl HouseCopy {
    pub fn is_blank(&self) -> bool {
        *self == Self::default()
    }
}

/// Whether a file says that it is a house file.
pub fn is_house(source: &Source) -> bool {
    HOUSE.is_named_in(&source.bytes)
}

impl House {
    pub fn save(&self, path: &Path) -> Result<()> {
        self.check()?;
        write_atomically(path, |file| HOUSE.write(file, self))
    }

    pub fn read(source: &Source) -> Result<Self> {
        let house: Self = HOUSE.read(&source.name, &source.bytes, |_| ())?;
        house.check().map_err(|error| unusable!("{} cannot be used. {error}", source.name))?;
        Ok(house)
    }

    pub fn check(&self) -> Result<()> {
        self.terms.check()?;
        self.curve_sets.iter().try_for_each(|set| SetCurves::of(set.clone(), 1.0).map(drop))?;
        self.segments.iter().try_for_each(|segment| segment.check())
    }

    /// This house, with each part that `draft` has changed from `known`.
    pub fn with_changes(&self, known: &Self, draft: &Self) -> Self {
        fn pick<T: PartialEq + Clone>([own, known, draft]: [&T; 3]) -> T {
            if draft == known { own } else { draft }.clone()
        }
        let all = [self, known, draft];
        let terms = HouseTerms {
            loadings: pick(all.map(|house| &house.terms.loadings)),
            money: pick(all.map(|house| &house.terms.money)),
            indices: pick(all.map(|house| &house.terms.indices)),
            classes: pick(all.map(|house| &house.terms.classes)),
        };
        Self {
            terms,
            curve_sets: pick(all.map(|house| &house.curve_sets)),
            segments: pick(all.map(|house| &house.segments)),
        }
    }

    /// Names the parts that this house and `draft` have changed from `known`, each in its own way.
    pub fn clashes(&self, known: &Self, draft: &Self) -> Vec<&'static str> {
        let [ours, theirs] = [self.with_changes(known, draft), draft.with_changes(known, self)];
        let parts = [
            (ours.terms.loadings != theirs.terms.loadings, "the loadings"),
            (ours.terms.money != theirs.terms.money, "the exchange rates"),
            (ours.terms.indices != theirs.terms.indices, "the indices"),
            (ours.terms.classes != theirs.terms.classes, "the classes"),
            (ours.curve_sets != theirs.curve_sets, "the curve sets"),
            (ours.segments != theirs.segments, "the house curves"),
        ];
        parts.into_iter().filter(|(clashes, _)| *clashes).map(|(_, part)| part).collect()
    }

    /// Says so where the house has curves, but none for a segment.
    pub fn note_on_unknown_segment(&self, name: &str) -> Option<Note> {
        let known = listed(self.segments.iter().map(|segment| segment.title()));
        let own = if name.is_empty() { "a study without a segment".into() } else { format!("the segment {name}") };
        let text = format!("The house has no curve for {own}. It has one for: {known}.");
        (!self.segments.is_empty() && self.segments_named(name).is_empty()).then(|| Note::check(text))
    }

    /// The segments of a name, one for each kind of curve.
    pub fn segments_named(&self, name: &str) -> Vec<Arc<Segment>> {
        self.segments.iter().filter(|segment| segment.is_named(name)).cloned().collect()
    }
}

impl HouseTerms {
    pub fn check(&self) -> Result<()> {
        self.loadings.check()?;
        for (code, rate) in &self.money.rates {
            ensure!(*rate > 0.0 && rate.is_finite(), "The exchange rate of {code} must be positive.");
            ensure!(!self.money.currency.is_empty(), "The rate of {code} needs the currency of the book.");
        }
        for index in self.indices.values() {
            ensure!(index.len() > 1, "An index needs at least two years.");
            ensure!(index.values().all(|level| *level > 0.0 && level.is_finite()), "An index must be positive.");
            ensure!(
                index.keys().all(|year| (1800..2200).contains(year)),
                "The years of an index lie from 1800 to 2199."
            );
        }
        for (class, ClassTerms { loss_ratio, curve }) in &self.classes {
            let ratio = PortfolioSettings { loss_ratio: *loss_ratio, ..PortfolioSettings::default() }.check();
            ratio
                .and(curve.as_ref().map_or(Ok(()), CurveSpec::check))
                .map_err(|error| unusable!("{class}: {error}"))?;
        }
        Ok(())
    }

    /// The terms of a class, however its name is spaced or capitalised.
    pub fn of_class(&self, name: &str) -> Option<&ClassTerms> {
        let name = plain_name(name);
        self.classes.iter().find(|(class, _)| plain_name(class) == name).map(|(_, terms)| terms)
    }

    pub fn index_for(&self, currency: &str) -> Option<&Yearly> {
        self.indices.get(currency).or(self.indices.get(""))
    }
}

impl Segment {
    fn check(&self) -> Result<()> {
        let amounts = [self.typical_size, self.threshold];
        ensure!(
            amounts.iter().all(|amount| (1e-9..1e30).contains(amount)),
            "An amount of a house curve is out of range."
        );
        self.folds.iter().flat_map(|fold| &fold.curve).chain([&self.curve]).try_for_each(HouseCurve::check)
    }

    pub fn is_named(&self, name: &str) -> bool {
        plain_name(&self.name) == plain_name(name)
    }

    /// Its name, with its kind of business where that is not property.
    pub fn title(&self) -> String {
        let name = segment_label(&self.name);
        if self.kind == CurveKind::Property { name.into() } else { format!("{name}, {}", self.kind) }
    }

    /// The curve for a cedant with these marks, which is never one that it has helped to teach.
    pub fn curve_for(&self, marks: &BTreeSet<String>) -> Option<&HouseCurve> {
        let shared = |fold: &&Fold| fold.marks.intersection(marks).count();
        let own_fold = self.folds.iter().filter(|fold| shared(fold) > 0).max_by_key(shared);
        own_fold.map_or(Some(&self.curve), |fold| fold.curve.as_ref())
    }
}
