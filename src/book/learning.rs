//! Learns each segment's house curve from a folder of studies.
//!
//! A cedant counts once in a segment, by its latest study. It must never be in its own prior, so the curve is also learnt
//! without each cedant in turn. Beyond 32 cedants they are left out in 32 folds, which bounds the work.

use super::folder::{Contents, analysed, each, file_name, has_small_doubts, open, passed_over};
use super::listing::in_short;
use super::score::{Trial, scores};
use super::totals::Exchange;
use crate::error::{Result, ensure, unusable};
use crate::note::{Note, Notes};
use crate::numerics::elementary::round_significant;
use crate::pricing::{Approach, Contribution, CurveKind, HouseCurve};
use crate::progress::Progress;
use crate::study::{Analysis, Deal, Fold, House, Segment, Study, plain_name, steps};
use jiff::civil::Date;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_FOLDS: usize = 32;

#[derive(Debug, Clone)]
pub struct Learnt {
    /// The largest come first.
    pub segments: Vec<Arc<Segment>>,
    /// The notes on the studies that were not used.
    pub notes: Notes,
}

/// A study that can teach.
struct Account {
    path: PathBuf,
    deal: Deal,
    marks: BTreeSet<String>,
    currency: String,
    year: i16,
    kind: CurveKind,
    is_provisional: bool,
}

/// One cedant in one segment.
struct Cedant<'a> {
    latest: &'a Account,
    /// The marks of all its studies there.
    marks: BTreeSet<String>,
}

/// What a cedant's latest study teaches.
struct Teacher<'a> {
    cedant: Cedant<'a>,
    exchange_rate: f64,
    contribution: Contribution,
}

/// The studies are taken on the house's terms, as the next account will be.
pub fn learn(folder: &Path, house: &House, progress: &Progress) -> Result<Learnt> {
    let contents = Contents::of(folder)?;
    ensure!(!contents.studies.is_empty(), "{} has no study to learn from.", folder.display());
    let terms = House { segments: Vec::new(), ..house.clone() };
    let mut learner = Learner { terms: &terms, progress, notes: Notes::from_iter(contents.note) };
    let accounts = learner.accounts(&contents.studies)?;
    let mut by_segment: BTreeMap<(String, CurveKind), Vec<&Account>> = BTreeMap::new();
    accounts.iter().for_each(|own| by_segment.entry((plain_name(&own.deal.segment), own.kind)).or_default().push(own));
    let mut segments = Vec::new();
    for accounts in by_segment.into_values() {
        segments.extend(learner.segment(accounts)?.map(Arc::new));
    }
    segments.sort_by_key(|segment| std::cmp::Reverse(segment.curve.accounts));
    ensure!(!segments.is_empty(), "No study in {} can teach a house curve. {}", folder.display(), learner.notes.text());
    Ok(Learnt { segments, notes: learner.notes })
}

struct Learner<'a> {
    /// The house without its curves.
    terms: &'a House,
    progress: &'a Progress,
    notes: Notes,
}

impl Learner<'_> {
    fn with_study<T>(&self, path: &Path, work: impl FnOnce(&Analysis) -> Result<T>) -> Result<T> {
        analysed(&open(path)?.adopting(self.terms), self.progress, work)
    }

    fn accounts(&mut self, paths: &[PathBuf]) -> Result<Vec<Account>> {
        let read = |path: &PathBuf| self.with_study(path, |analysis| Account::of(path, analysis));
        let found = each(paths, "Reading each study", self.progress, read)?;
        let keep = |(path, found): (&PathBuf, Result<Account>)| {
            found.map_err(|error| self.notes.push(passed_over(path, &error))).ok()
        };
        let accounts: Vec<Account> = paths.iter().zip(found).filter_map(keep).collect();
        let provisional: Vec<String> =
            accounts.iter().filter(|own| own.is_provisional).map(|own| file_name(&own.path)).collect();
        self.notes.extend((!provisional.is_empty()).then(|| {
            format!(
                "These teach on their likeliest reading, though a question about it is open: {}.",
                in_short(&provisional)
            )
        }));
        Ok(accounts)
    }

    /// Gives `None` where none of the accounts can be used after all.
    fn segment(&mut self, accounts: Vec<&Account>) -> Result<Option<Segment>> {
        let exchange = Exchange::among(accounts.iter().map(|own| own.currency.as_str()), &self.terms.terms.money);
        let spelt_alike = |name: &&String| accounts.iter().filter(|own| own.deal.segment == **name).count();
        let name = accounts.iter().map(|own| &own.deal.segment).max_by_key(spelt_alike).cloned().unwrap_or_default();
        let cedants = self.cedants(accounts);
        let teachers = self.teachers(cedants, &exchange)?;
        let Some(first) = teachers.first() else { return Ok(None) };
        let typical = |of: fn(&Contribution) -> f64| {
            let logarithms = teachers.iter().map(|teacher| of(&teacher.contribution).ln());
            round_significant((logarithms.sum::<f64>() / teachers.len() as f64).exp(), 2)
        };
        let all: Vec<&Contribution> = teachers.iter().map(|teacher| &teacher.contribution).collect();
        let segment = Segment {
            name,
            kind: first.contribution.kind,
            currency: exchange.currency,
            typical_size: typical(|own| own.typical_size),
            threshold: typical(|own| own.threshold),
            curve: HouseCurve::learnt_from(&all, self.progress)?,
            folds: self.folds(&teachers)?,
            score: Vec::new(),
        };
        Ok(Some(Segment { score: scores(&self.trials(&segment, &teachers)?), ..segment }))
    }

    /// Two studies are of one cedant if they name the same, or if one names none and they share a listing.
    fn cedants<'a>(&mut self, mut accounts: Vec<&'a Account>) -> Vec<Cedant<'a>> {
        accounts.sort_by_key(|account| std::cmp::Reverse(account.lateness()));
        let mut cedants: Vec<Cedant> = Vec::new();
        let mut earlier = Vec::new();
        for account in accounts {
            let name = plain_name(&account.deal.cedant);
            let is_same = |cedant: &&mut Cedant| match plain_name(&cedant.latest.deal.cedant) {
                other if other.is_empty() || name.is_empty() => !cedant.marks.is_disjoint(&account.marks),
                other => other == name,
            };
            match cedants.iter_mut().find(is_same) {
                Some(cedant) => {
                    cedant.marks.extend(account.marks.iter().cloned());
                    earlier.push(file_name(&account.path));
                }
                None => cedants.push(Cedant { latest: account, marks: account.marks.clone() }),
            }
        }
        self.notes.extend((!earlier.is_empty()).then(|| {
            let files = in_short(&earlier);
            Note::done(format!("A cedant counts once, by its latest study. That leaves out {files}."))
        }));
        // The order of the folds then says nothing of the cedants' names or years.
        cedants.sort_by(|a, b| a.marks.cmp(&b.marks));
        cedants
    }

    fn teachers<'a>(&mut self, cedants: Vec<Cedant<'a>>, exchange: &Exchange) -> Result<Vec<Teacher<'a>>> {
        let found = each(&cedants, "Weighing each account", self.progress, |Cedant { latest, .. }| {
            let no_rate = || unusable!("The house has no rate from {} to {}.", latest.currency, exchange.currency);
            let rate = exchange.rate(&latest.currency).ok_or_else(no_rate)?;
            let weigh = |analysis: &Analysis| steps::updated_exposure(analysis)?.contribution(rate, self.progress);
            Ok((rate, self.with_study(&latest.path, weigh)?))
        })?;
        let mut teachers = Vec::new();
        for (cedant, found) in cedants.into_iter().zip(found) {
            match found {
                Ok((exchange_rate, contribution)) => teachers.push(Teacher { cedant, exchange_rate, contribution }),
                Err(error) => self.notes.push(passed_over(&cedant.latest.path, &error)),
            }
        }
        Ok(teachers)
    }

    fn folds(&self, teachers: &[Teacher]) -> Result<Vec<Fold>> {
        let numbers: Vec<usize> = (0..teachers.len().min(MOST_FOLDS)).collect();
        let fold = |number: &usize| {
            let part =
                |is_in: bool| teachers.iter().enumerate().filter(move |(at, _)| (at % MOST_FOLDS == *number) == is_in);
            let others: Vec<&Contribution> = part(false).map(|(_, teacher)| &teacher.contribution).collect();
            Ok(Fold {
                marks: part(true).flat_map(|(_, teacher)| teacher.cedant.marks.iter().cloned()).collect(),
                curve: (!others.is_empty()).then(|| HouseCurve::learnt_from(&others, self.progress)).transpose()?,
            })
        };
        each(&numbers, "Learning without each cedant", self.progress, fold)?.into_iter().collect()
    }

    /// An account that is too short to be tried has no trials.
    fn trials(&self, segment: &Segment, teachers: &[Teacher]) -> Result<Vec<Trial>> {
        let house = House { segments: vec![segment.clone().into()], ..self.terms.clone() };
        let found = each(teachers, "Keeping score", self.progress, |teacher| {
            let study: Study = open(&teacher.cedant.latest.path)?.adopting(&house);
            analysed(&study, self.progress, |analysis| Trial::all_of(analysis, teacher.exchange_rate))
        })?;
        Ok(found.into_iter().flatten().flatten().collect())
    }
}

impl Account {
    fn of(path: &Path, analysis: &Analysis) -> Result<Self> {
        let study = analysis.study;
        ensure!(study.can_be_updated(), "It lacks a risk profile, the premiums or the large claims.");
        steps::methods(analysis, Some(Approach::Updated))?;
        Ok(Self {
            is_provisional: has_small_doubts(analysis)?,
            path: path.into(),
            deal: study.deal.clone(),
            marks: study.marks(),
            currency: steps::currency(analysis)?,
            year: steps::experience(analysis)?.pricing_year,
            kind: steps::updated_exposure(analysis)?.curve_kind(),
        })
    }

    fn lateness(&self) -> (i16, Option<Date>, &Path) {
        (self.year, self.deal.inception, &self.path)
    }
}
