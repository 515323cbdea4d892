//! A model's terms on some rows, without a design matrix. Rows with the same levels form a cell, and their sums are
//! spread over the coefficients once.

use super::factor::{Column, Scale};
use super::{Factor, Factors};
use crate::error::{Result, ensure};
use crate::notation::listed;
use crate::note::Notes;
use crate::numerics::linear::quick_dot;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use std::ops::Range;

/// Each Newton step factors a matrix of this size.
const MOST_COEFFICIENTS: usize = 1000;

/// The cells are summed in this many parts on any number of threads.
const PARTS: usize = 8;

/// And within a part about this many rows at a time, so that they stay in the cache.
const BATCH: usize = 2048;

/// One factor's coefficients. A level without one is rated as the base.
#[derive(Debug, Clone)]
pub(super) struct Term {
    pub factor: usize,
    pub levels: Vec<Option<usize>>,
    /// That of a number.
    pub slope: Option<(usize, Scale)>,
}

/// A linear predictor. Without an intercept it is absent.
#[derive(Debug, Clone, Default)]
pub(super) struct Predictor {
    pub intercept: Option<usize>,
    pub terms: Vec<Term>,
}

fn standardised(value: f64, Scale { centre, spread }: Scale) -> f64 {
    if value.is_nan() { 0.0 } else { (value - centre) / spread }
}

impl Predictor {
    pub fn at(&self, coefficients: &[f64], columns: &[&Column], row: usize) -> f64 {
        let term = |term: &Term| {
            let column = columns[term.factor];
            let level = term
                .levels
                .get(usize::from(column.codes[row]))
                .copied()
                .flatten()
                .map_or(0.0, |position| coefficients[position]);
            level
                + term
                    .slope
                    .map_or(0.0, |(position, scale)| coefficients[position] * standardised(column.values[row], scale))
        };
        self.intercept.map_or(0.0, |position| coefficients[position]) + self.terms.iter().map(term).sum::<f64>()
    }
}

/// A function of `K` linear predictors with its derivatives.
#[derive(Clone, Copy)]
pub(super) struct Local<const K: usize> {
    pub value: f64,
    pub gradient: [f64; K],
    pub hessian: [[f64; K]; K],
}

pub(super) struct Sums {
    pub value: f64,
    pub gradient: DVector<f64>,
    pub hessian: DMatrix<f64>,
}

pub(super) struct Design {
    /// The file's rows, cell by cell.
    pub rows: Vec<u32>,
    /// Where each cell starts among them, and where the last ends.
    starts: Vec<usize>,
    /// Each cell's level of each factor, and each row's standardised number; empty for a factor without.
    codes: Vec<Vec<u16>>,
    numbers: Vec<Vec<f64>>,
    /// Of the mean, of the odds of a sure zero, and of the negative binomial's θ.
    pub predictors: [Predictor; 3],
    pub names: Vec<String>,
    pub notes: Notes,
}

fn is_estimated(factor: &Factor, level: usize) -> bool {
    if factor.linear.is_some() { Some(level) == factor.missing() } else { level != factor.base }
}

/// The levels without a claim. Each is a parameter all the same, estimated at a rate of 0.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct IdleLevels {
    pub levels: usize,
    pub rows: usize,
}

/// Leaves out the rows of levels without a claim, and names those and the levels without rows. Their estimate would be
/// 0, at which the rows add nothing to the likelihood.
pub(super) fn without_idle_levels(
    factors: &Factors,
    used: &[usize],
    mut rows: Vec<u32>,
    y: &[f64],
) -> (Vec<u32>, IdleLevels, Notes) {
    let all_rows = rows.len();
    let mut levels = 0;
    // For each level: whether it has rows, and then whether it has claims.
    let seen = |factor: &usize| {
        let (factor, mut seen) = (&factors.all[*factor], vec![None; factors.all[*factor].levels.len()]);
        for row in
            rows.iter().map(|row| *row as usize).take_while(|_| factor.linear.is_none() || factor.missing().is_some())
        {
            let level = &mut seen[usize::from(factor.column.codes[row])];
            *level = (*level).max(Some(y[row] > 0.0));
        }
        (factor, seen)
    };
    let mut notes = Notes::new();
    for (factor, seen) in used.par_iter().map(seen).collect::<Vec<_>>() {
        for (state, reason) in [(None, "is unseen in the rows fitted"), (Some(false), "has no claim")] {
            let is_idle = |level: &usize| seen[*level] == state && is_estimated(factor, *level);
            let names: Vec<String> =
                (0..seen.len()).filter(is_idle).map(|level| format!("\"{}\"", factor.levels[level].name)).collect();
            levels += if state.is_some() { names.len() } else { 0 };
            if !names.is_empty() {
                notes.push(format!(
                    "In {}, {}{} {reason}, and is rated as the base level.",
                    factor.name,
                    if names.len() > 1 { "each of " } else { "" },
                    listed(names)
                ));
                rows.retain(|row| !is_idle(&factor.column.codes[*row as usize].into()));
            }
        }
    }
    let idle = IdleLevels { levels, rows: all_rows - rows.len() };
    (rows, idle, notes)
}

impl Design {
    /// `terms` has the factors of each predictor that is present.
    pub fn new(factors: &Factors, terms: [Option<&[usize]>; 3], rows: &[u32]) -> Result<Self> {
        let used: Vec<usize> =
            (0..factors.all.len()).filter(|factor| terms.iter().flatten().any(|list| list.contains(factor))).collect();
        // A number has no levels but the missing one.
        let levelled: Vec<usize> = used
            .iter()
            .copied()
            .filter(|factor| factors.all[*factor].linear.is_none() || factors.all[*factor].missing().is_some())
            .collect();
        let (ordered, starts) = sort_into_cells(factors, &levelled, rows);
        let own = |(position, factor): (usize, &Factor)| {
            let codes = starts[..starts.len() - 1]
                .iter()
                .filter(|_| levelled.contains(&position))
                .map(|start| factor.column.codes[ordered[*start] as usize])
                .collect();
            let scale = factor.linear.filter(|_| used.contains(&position));
            (
                codes,
                scale.map_or(Vec::new(), |scale| {
                    ordered.iter().map(|row| standardised(factor.column.values[*row as usize], scale)).collect()
                }),
            )
        };
        let (codes, numbers) = factors.all.par_iter().enumerate().map(own).unzip();

        let mut design = Self {
            rows: ordered,
            starts,
            codes,
            numbers,
            predictors: Default::default(),
            names: Vec::new(),
            notes: Notes::new(),
        };
        for (position, list) in terms.into_iter().enumerate().filter_map(|(position, list)| Some((position, list?))) {
            design.predictors[position] = design.predictor(factors, list);
        }
        ensure!(
            design.names.len() <= MOST_COEFFICIENTS,
            "The model would have more than {MOST_COEFFICIENTS} coefficients. Merge or band levels, or leave a factor \
             out."
        );
        design.drop_aliased();
        Ok(design)
    }

    /// How many coefficients the mean has. They come first.
    pub fn mean_terms(&self) -> usize {
        self.predictors[1..].iter().find_map(|predictor| predictor.intercept).unwrap_or(self.names.len())
    }

    fn coefficient(&mut self, name: String) -> usize {
        self.names.push(name);
        self.names.len() - 1
    }

    fn predictor(&mut self, factors: &Factors, list: &[usize]) -> Predictor {
        let mut predictor = Predictor { intercept: Some(self.coefficient("the base".into())), terms: Vec::new() };
        for (position, factor) in list.iter().map(|position| (*position, &factors.all[*position])) {
            let mut seen = vec![false; factor.levels.len()];
            self.codes[position].iter().for_each(|code| seen[usize::from(*code)] = true);
            let levels = (0..seen.len())
                .map(|level| {
                    (is_estimated(factor, level) && seen[level])
                        .then(|| self.coefficient(format!("{} \"{}\"", factor.name, factor.levels[level].name)))
                })
                .collect();
            predictor.terms.push(Term {
                factor: position,
                levels,
                slope: factor.linear.map(|scale| (self.coefficient(factor.name.clone()), scale)),
            });
        }
        predictor
    }

    /// Drops each coefficient whose column the earlier ones add up to, as Cholesky's method finds it.
    fn drop_aliased(&mut self) {
        let size = self.names.len();
        let mut gram = match self.predictors[1].terms.is_empty() {
            true => self.sums(&vec![0.0; size], |_, [_]| Local { value: 0.0, gradient: [0.0], hessian: [[1.0]] }),
            false => self.sums(&vec![0.0; size], |_, [_, _]| Local {
                value: 0.0,
                gradient: [0.0; 2],
                hessian: [[1.0, 0.0], [0.0, 1.0]],
            }),
        }
        .hessian;
        let diagonal = gram.diagonal();
        let mut positions = Vec::new();
        let mut kept = Vec::new();
        let mut aliased = Vec::new();
        for (position, name) in std::mem::take(&mut self.names).into_iter().enumerate() {
            let stays = gram[(position, position)] > 1e-9 * diagonal[position];
            if stays {
                let pivot = gram.column(position).clone_owned();
                gram.ger(-1.0 / pivot[position], &pivot, &pivot, 1.0);
            }
            let stays = stays || self.predictors.iter().any(|predictor| predictor.intercept == Some(position));
            positions.push(stays.then_some(kept.len()));
            if stays { &mut kept } else { &mut aliased }.push(name);
        }
        for predictor in &mut self.predictors {
            predictor.intercept = predictor.intercept.and_then(|position| positions[position]);
            for term in &mut predictor.terms {
                term.levels.iter_mut().for_each(|level| *level = level.and_then(|position| positions[position]));
                term.slope = term.slope.and_then(|(position, scale)| Some((positions[position]?, scale)));
            }
        }
        self.names = kept;
        self.notes.extend(
            (!aliased.is_empty())
                .then(|| format!("Aliased with other factors, and so given no coefficient: {}.", listed(aliased))),
        );
    }

    /// The sum over the rows of `local`, given a row's position and its first `K` predictors, with the derivatives in the
    /// coefficients.
    pub fn sums<const K: usize>(
        &self,
        coefficients: &[f64],
        local: impl Fn(usize, [f64; K]) -> Local<K> + Sync,
    ) -> Sums {
        let size = coefficients.len();
        let cell_at = |row: usize| self.starts.partition_point(|start| *start < row);
        let part = |part: usize| {
            let mut sums = Sums { value: 0.0, gradient: DVector::zeros(size), hessian: DMatrix::zeros(size, size) };
            let [from, to] = [part, part + 1].map(|part| (part * self.rows.len().div_ceil(BATCH)).div_ceil(PARTS));
            (from..to).for_each(|batch| {
                self.add(
                    cell_at(batch * BATCH)..cell_at(((batch + 1) * BATCH).min(self.rows.len())),
                    coefficients,
                    &local,
                    &mut sums,
                )
            });
            sums
        };
        let mut parts: Vec<Sums> = (0..PARTS).into_par_iter().map(part).collect();
        let mut total = parts.remove(0);
        for part in parts {
            total = Sums {
                value: total.value + part.value,
                gradient: total.gradient + part.gradient,
                hessian: total.hessian + part.hessian,
            };
        }
        total.hessian += total.hessian.transpose();
        total
    }

    /// The Hessian gets half of what it is owed; adding its transpose completes it.
    fn add<const K: usize>(
        &self,
        cells: Range<usize>,
        coefficients: &[f64],
        local: &impl Fn(usize, [f64; K]) -> Local<K>,
        sums: &mut Sums,
    ) {
        let rows = self.starts[cells.start]..self.starts[cells.end];
        let within = |cell: usize| self.starts[cell] - rows.start..self.starts[cell + 1] - rows.start;
        // Each number's predictor, coefficient and values; and for each cell, the predictor and coefficient of its
        // levels.
        let numbers: Vec<(usize, usize, &[f64])> = (0..K)
            .flat_map(|k| self.predictors[k].terms.iter().map(move |term| (k, term)))
            .filter_map(|(k, term)| Some((k, term.slope?.0, &self.numbers[term.factor][rows.clone()])))
            .collect();
        let mut active = Vec::new();
        let mut ends = vec![0];
        let mut linear: [Vec<f64>; K] = std::array::from_fn(|_| vec![0.0; rows.len()]);
        for cell in cells.clone() {
            for (k, predictor) in self.predictors[..K].iter().enumerate() {
                let levels = predictor
                    .terms
                    .iter()
                    .filter_map(|term| term.levels[usize::from(*self.codes[term.factor].get(cell)?)]);
                let first = active.len();
                active.extend(predictor.intercept.into_iter().chain(levels).map(|position| (k, position)));
                linear[k][within(cell)].fill(active[first..].iter().map(|(_, position)| coefficients[*position]).sum());
            }
            ends.push(active.len());
        }
        for (k, position, values) in &numbers {
            let slope = coefficients[*position];
            linear[*k].iter_mut().zip(*values).for_each(|(sum, value)| *sum += slope * value);
        }
        let Derivatives { total, slopes, curvatures } =
            derivatives(linear, |row, predictors| local(rows.start + row, predictors));
        let hessian = &mut sums.hessian;
        sums.value += total;
        for (k, position, values) in &numbers {
            sums.gradient[*position] += quick_dot(&slopes[*k], values);
            let weighted: [Vec<f64>; K] = std::array::from_fn(|l| {
                curvatures[*k][l].iter().zip(*values).map(|(curvature, value)| curvature * value).collect()
            });
            numbers
                .iter()
                .for_each(|(l, other, values)| hessian[(*other, *position)] += 0.5 * quick_dot(&weighted[*l], values));
            for (cell, own) in cells.clone().zip(ends.windows(2)) {
                let totals: [f64; K] = std::array::from_fn(|l| weighted[l][within(cell)].iter().sum());
                active[own[0]..own[1]].iter().for_each(|(l, other)| hessian[(*other, *position)] += totals[*l]);
            }
        }
        for (cell, own) in cells.zip(ends.windows(2)) {
            let own = &active[own[0]..own[1]];
            let sum = |column: &Vec<f64>| column[within(cell)].iter().sum::<f64>();
            let slopes = slopes.each_ref().map(sum);
            let curvatures = curvatures.each_ref().map(|row| row.each_ref().map(sum));
            for (turn, (k, position)) in own.iter().enumerate() {
                sums.gradient[*position] += slopes[*k];
                hessian[(*position, *position)] += 0.5 * curvatures[*k][*k];
                own[..turn].iter().for_each(|(l, other)| hessian[(*other, *position)] += curvatures[*k][*l]);
            }
        }
    }
}

/// A sum over some rows, and each row's derivatives in the `K` predictors.
struct Derivatives<const K: usize> {
    total: f64,
    slopes: [Vec<f64>; K],
    curvatures: [[Vec<f64>; K]; K],
}

/// The slopes overwrite the predictors.
#[inline]
fn derivatives<const K: usize>(
    mut linear: [Vec<f64>; K],
    local: impl Fn(usize, [f64; K]) -> Local<K>,
) -> Derivatives<K> {
    let mut curvatures: [[Vec<f64>; K]; K] = std::array::from_fn(|_| linear.clone());
    let mut total = 0.0;
    for row in 0..linear[0].len() {
        let found = local(row, std::array::from_fn(|k| linear[k][row]));
        total += found.value;
        for k in 0..K {
            linear[k][row] = found.gradient[k];
            (0..K).for_each(|l| curvatures[k][l][row] = found.hessian[k][l]);
        }
    }

    Derivatives { total, slopes: linear, curvatures }
}

/// A counting sort of the rows by their levels. Also gives where each cell starts, with a cut at every batch.
fn sort_into_cells(factors: &Factors, levelled: &[usize], rows: &[u32]) -> (Vec<u32>, Vec<usize>) {
    let mut keys = vec![0_u64; rows.len()];
    let mut cells = 1_u64;
    for factor in levelled.iter().map(|factor| &factors.all[*factor]) {
        keys.iter_mut().zip(rows).for_each(|(key, row)| {
            *key = *key * factor.levels.len() as u64 + u64::from(factor.column.codes[*row as usize])
        });
        cells *= factor.levels.len() as u64;
        if cells > 1 << 20 {
            let mut numbered = foldhash::HashMap::<u64, u64>::default();
            keys.iter_mut().for_each(|key| {
                let next = numbered.len() as u64;
                *key = *numbered.entry(*key).or_insert(next)
            });
            cells = numbered.len() as u64;
        }
    }
    let mut next = vec![0; cells as usize + 1];
    keys.iter().for_each(|key| next[*key as usize + 1] += 1);
    (1..next.len()).for_each(|cell| next[cell] += next[cell - 1]);
    let mut starts = next.clone();
    let mut ordered = vec![0; rows.len()];
    for (key, row) in keys.iter().zip(rows) {
        ordered[next[*key as usize]] = *row;
        next[*key as usize] += 1;
    }
    starts.extend((0..rows.len()).step_by(BATCH));
    starts.sort_unstable();
    starts.dedup();
    (ordered, starts)
}
